// The phase of a line, and its derivatives.
#pragma once

#include "../inspiral/envelopes.hpp"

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

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
