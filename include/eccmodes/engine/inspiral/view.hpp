// How the modes of a source reach the two outputs of a strain.
#pragma once

#include "../../types/strain_options.hpp"
#include "../orbit/sky.hpp"
#include "trajectory.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// The factors that take each mode to the two outputs.
template <class Real>
struct View {
  std::array<std::array<Real, 2>, mode_count> factor{};
  std::array<Real, mode_count> loudness{};  ///< the power that each mode sends this way, in any unit
  Real phi = 0;                             ///< in turns

  /// Towards an observer, as h+ and hx. The angle may have a narrower type.
  template <class Narrow>
  View(const Real& scale, const Direction<Narrow>& direction)
      : phi(principal_angle(Real(direction.phi)) / (2 * pi<Real>())) {
    const SkyFactors<Real> sky(direction.theta);
    for (std::size_t row = 0; row < mode_count; ++row) {
      const Real mirror = static_cast<Real>(parity(mode_table[row].l)) * sky.mirror[row];
      factor[row] = {scale * (mirror + sky.own[row]), scale * (mirror - sky.own[row])};
      loudness[row] = square(mirror) + square(sky.own[row]);
    }
  }

  /// One mode, as its real and imaginary part.
  View(const Real& scale, Mode mode) {
    const Real own = mode.m >= 0 ? scale : Real(0);
    const Real mirror = mode.m <= 0 ? Real(static_cast<Real>(parity(mode.l)) * scale) : Real(0);
    factor[find_mode(mode.l, mode.m)] = {own + mirror, own - mirror};
  }

  /// The same view, fainter by this factor.
  [[nodiscard]] View times(const Real& share) const {
    View fainter = *this;
    for (auto& [first, second] : fainter.factor) first *= share, second *= share;
    return fainter;
  }

  /// The size of the factors, by which to divide where amplitudes could leave the range of a type.
  [[nodiscard]] Real unit() const {
    Real largest = 0;
    for (const auto& [first, second] : factor) largest = greater(largest, abs(first) + abs(second));
    return largest * epsilon<Real>() > std::numeric_limits<Real>::min() ? largest : Real(1);
  }

  /// The constant part of Phi, in turns.
  [[nodiscard]] Real offset(int m) const { return -static_cast<Real>(m) * phi - static_cast<Real>(m % 2) / 4; }
};

/// h0 of Eq. (7) over x.
template <class Real, class Narrow>
Real strain_over_x(const Caller& caller, const Trajectory<Real>& trajectory, const Narrow& distance) {
  require_positive(caller, "distance", distance);
  const Real scale = 4 * sqrt(pi<Real>() / 5) * symbols_of(trajectory.binary).nu * trajectory.mass /
                     (Real(distance) * megaparsec_in_seconds<Real>());
  require(scale * scale < Real(std::numeric_limits<Narrow>::max()), caller, "distance", distance,
          "large enough for the strain to be finite");
  return scale;
}

template <class Real>
View<Wide<Real>> view_of(const Caller& caller, const Trajectory<Wide<Real>>& trajectory,
                         const Observer<Real>& observer) {
  check(caller, observer.direction);
  return {strain_over_x(caller, trajectory, observer.distance), observer.direction};
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
