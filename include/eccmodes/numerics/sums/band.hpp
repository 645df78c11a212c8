// Where a chirp of either sign of frequency goes in a ChirpSum.
#pragma once

#include "../base/sorted_keys.hpp"
#include "chirp_sum.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// The samples of a band [low, high) of signed frequency. A harmonic of frequency F puts G(F) into the spectrum at F,
/// and conj(G(F)) at -F; the samples are at |f|.
template <class Real>
class Band {
 public:
  Band(std::span<const Real> f, const Real& low, const Real& high) {
    if (high > f.front() && low <= f.back()) direct_ = {count_below(f, low), count_below(f, high)};
    if (-low >= f.front() && -high < f.back())
      mirrored_ = {count_through(f, Real(-high)), count_through(f, Real(-low))};
  }

  [[nodiscard]] bool empty() const { return direct_.first >= direct_.second && mirrored_.first >= mirrored_.second; }

  /// It uses up the amplitudes.
  void add(Chirp<Real> chirp, std::span<ChirpAmplitude<Real>> amplitudes, ChirpSum<Real>& sum) const {
    std::tie(chirp.first, chirp.last) = direct_;
    if (chirp.first < chirp.last && !amplitudes.empty()) sum.add(chirp, amplitudes);
    std::tie(chirp.first, chirp.last) = mirrored_;
    if (chirp.first >= chirp.last || amplitudes.empty() || sum.columns.spectra == Spectra::direct) return;
    chirp.centre = -chirp.centre;
    chirp.scale = -chirp.scale;
    for (Real& c : chirp.phase) c = -c;
    for (auto& [column, parts] : amplitudes) {
      if (sum.columns.spectra == Spectra::split) ++column;
      for (std::size_t k = 0; k < chirp_terms; ++k) parts[1][k] = -parts[1][k], parts[2][k] = -parts[2][k];
    }
    sum.add(chirp, amplitudes);
  }

 private:
  std::pair<std::size_t, std::size_t> direct_{};
  std::pair<std::size_t, std::size_t> mirrored_{};
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
