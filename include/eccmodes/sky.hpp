// Directions, and how the modes project onto them.
#pragma once

#include "engine/orbit/sky.hpp"
#include "modes.hpp"

namespace eccmodes {
inline namespace ECCMODES_TARGET {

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

ECCMODES_DETAIL_COMPILED(std::complex<double> spin_weighted_harmonic(Mode, const Direction<double>&))

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes
