// The band of samples that an interval of a harmonic fills.
#pragma once

#include "../../../numerics/sums/chirp_sum.hpp"
#include "../../input/samples.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// The samples of a band [low, high) of signed frequency. A harmonic of frequency F puts G(F) into the spectrum at F,
/// and conj(G(F)) at -F; the samples are at |f|.
template <class Real>
class Band {
 public:
  Band(std::span<const Real> f, const Real& low, const Real& high) {
    if (f.empty()) return;
    if (high > f.front() && low <= f.back()) direct_ = {count_below(f, low), count_below(f, high)};
    if (-low >= f.front() && -high < f.back())
      mirrored_ = {count_through(f, Real(-high)), count_through(f, Real(-low))};
  }

  [[nodiscard]] bool empty() const { return direct_.first >= direct_.second && mirrored_.first >= mirrored_.second; }

  /// The two sums are the spectrum of the first output, and that of the second over i.
  void add(Chirp<Real>& chirp, ChirpSum<Real>& sum) const {
    std::tie(chirp.first, chirp.last) = direct_;
    if (chirp.first < chirp.last) sum.add(chirp);
    std::tie(chirp.first, chirp.last) = mirrored_;
    if (chirp.first >= chirp.last) return;
    chirp.centre = -chirp.centre;
    chirp.scale = -chirp.scale;
    for (auto* negated : {&chirp.phase, &chirp.amplitude[1], &chirp.amplitude[2]}) {
      for (Real& c : *negated) c = -c;
    }
    sum.add(chirp);
  }

 private:
  std::pair<std::size_t, std::size_t> direct_{};
  std::pair<std::size_t, std::size_t> mirrored_{};
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
