// The constants of the quasi-Keplerian orbit, Eq. (2), with M = 1. `y2` is y^2 at 1PN order and 0 below it.
#pragma once

#include "symbols.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// M omega, from Eq. (3).
template <class Real>
Real mean_frequency(const Symbols<Real>& b) {
  return power(b.s * b.y, 3);
}

/// Eq. (2a).
template <class Real>
Real semi_major_axis(const Symbols<Real>& b, const Real& y2) {
  return (1 + (-1 + b.nu / 3 + (3 - b.nu / 3) * b.e * b.e) * y2) / (b.s2 * b.y * b.y);
}

/// Eq. (2b).
template <class Real>
Real mean_motion(const Symbols<Real>& b, const Real& y2) {
  return mean_frequency(b) * (1 - 3 * y2);
}

/// An eccentricity with e'^2 = e^2 (1 + (1 - e^2) shift), and 1 - e'^2 without a subtraction from 1.
template <class Real>
struct ShiftedEccentricity {
  Real e;
  Real s2;

  ShiftedEccentricity(const Symbols<Real>& b, const Real& shift)
      : e(b.e * sqrt(1 + b.s2 * shift)), s2(b.s2 * (1 - b.e * b.e * shift)) {}
};

/// Eq. (2c).
template <class Real>
ShiftedEccentricity<Real> radial_eccentricity(const Symbols<Real>& b, const Real& y2) {
  return {b, (8 - 3 * b.nu) * y2};
}

/// Eq. (2d).
template <class Real>
ShiftedEccentricity<Real> angular_eccentricity(const Symbols<Real>& b, const Real& y2) {
  return {b, (8 - 2 * b.nu) * y2};
}

/// Eq. (2e), then the spin-orbit term that goes with Eq. (F3), and the 2PN term.
template <class Real>
Real periastron_advance(const Symbols<Real>& b, int order) {
  if (order < 2) return 0;
  Real k = 3;
  if (order >= 3) k -= b.y * (7 * b.chi_eff + b.dmu_dchi) / 2;
  if (order >= 4) k += b.y * b.y * (54 - 28 * b.nu + (51 - 26 * b.nu) * b.e * b.e + 6 * b.chi_eff * b.chi_eff) / 4;
  return b.y * b.y * k;
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
