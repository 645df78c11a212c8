// Directions, and how the modes project onto them.
#pragma once

#include "modes.hpp"
#include "numerics/kepler.hpp"
#include "numerics/spin_weighted.hpp"

namespace eccmodes {

/// From the source toward the observer. theta is the angle from the orbital angular momentum.
template <class Real>
struct Direction {
  Real theta = 0;
  Real phi = 0;
};

}  // namespace eccmodes

namespace eccmodes::detail::inline ECCMODES_TARGET {

template <class Real>
void check(const Caller& caller, const Direction<Real>& direction) {
  require_finite(caller, "theta", direction.theta);
  require_finite(caller, "phi", direction.phi);
}

/// The harmonics of (l, m) and (l, -m) at phi = 0, for each row of the mode table.
template <class Real>
struct SkyFactors {
  std::array<Real, mode_count> own;
  std::array<Real, mode_count> mirror;

  /// The angle may have a narrower type, whose pi is the south pole.
  template <class Narrow>
  explicit SkyFactors(const Narrow& theta) {
    const HalfAngle<Real> half(abs(theta) == pi<Narrow>() ? pi<Real>() : Real(theta));
    for (std::size_t row = 0; row < mode_count; ++row) {
      own[row] = spin_weighted_polar(mode_table[row].l, mode_table[row].m, half);
      mirror[row] = spin_weighted_polar(mode_table[row].l, -mode_table[row].m, half);
    }
  }
};

}  // namespace eccmodes::detail::inline ECCMODES_TARGET

namespace eccmodes::inline ECCMODES_TARGET {

/// The harmonic of spin weight -2, orthonormal over the sphere, for 2 <= l <= 8 and |m| <= l.
template <detail::Supported Real>
[[nodiscard]] std::complex<Real> spin_weighted_harmonic(Mode mode, const Direction<Real>& direction) {
  using namespace detail;
  constexpr Caller caller = "spin_weighted_harmonic";
  check(caller, direction);
  if (mode.l < 2 || mode.l > max_spherical_degree) refuse(caller, "l", mode.l, "in [2, 8]");
  if (mode.m < -mode.l || mode.m > mode.l) refuse(caller, "m", mode.m, "in [-l, l]");
  return spin_weighted_polar(mode.l, mode.m, HalfAngle<Real>(direction.theta)) *
         unit_phasor(Real(static_cast<Real>(mode.m) * principal_angle(direction.phi)));
}

}  // namespace eccmodes::inline ECCMODES_TARGET
