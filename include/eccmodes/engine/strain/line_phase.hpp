// The phase of a line and its derivatives, and the band of samples that a stretch of it fills.
#pragma once

#include "../../numerics/sums/chirp_sum.hpp"
#include "../input/samples.hpp"
#include "lines.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// Phi in turns, the frequency in Hz, and its first two derivatives.
template <class Real>
struct LinePhase {
  Real turns;
  Real frequency;
  Real chirp;
  Real bend;
};

/// What the phases of all lines at one time follow from.
template <class Real>
class OrbitPhases {
 public:
  OrbitPhases() = default;
  OrbitPhases(const Trajectory<Real>& trajectory, const Real& t) {
    const PieceView<Real> piece(trajectory.smooth(), trajectory.smooth().find(t));
    anomaly_ = piece.template derivatives<4>(of_anomaly, t);
    periastron_ = piece.template derivatives<4>(of_phase, t);
    const Real per_radian = 1 / (2 * pi<Real>());
    for (std::size_t k = 0; k < 4; ++k) {
      periastron_[k] = (periastron_[k] - anomaly_[k]) * per_radian;
      anomaly_[k] *= per_radian;
    }
    // With no advance of the periastron, a line with p = 0 is constant. Rounding must not give it a band.
    if (abs(periastron_[1]) * 1'000'000'000'000 < abs(anomaly_[1])) periastron_ = {periastron_[0], 0, 0, 0};
  }

  /// Without View::offset().
  [[nodiscard]] ECCMODES_DETAIL_INLINE LinePhase<Real> operator()(int m, int p) const {
    const auto at = [&](std::size_t k) -> Real {
      return static_cast<Real>(m) * periastron_[k] + static_cast<Real>(p) * anomaly_[k];
    };
    return {at(0), at(1), at(2), at(3)};
  }

 private:
  std::array<Real, 4> anomaly_;
  std::array<Real, 4> periastron_;
};

template <class Real>
AtPoints<OrbitPhases<Real>> phases_at(const Trajectory<Real>& trajectory, const AtPoints<Real>& t) {
  AtPoints<OrbitPhases<Real>> phases;
  for (std::size_t j = 0; j < line_points; ++j) phases[j] = {trajectory, t[j]};
  return phases;
}

/// The samples of a band [low, high) of signed frequency. A line of frequency F puts G(F) into the spectrum at F, and
/// conj(G(F)) at -F; the samples are at |f|.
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
