// Kepler's equation. Boost.Math's root finders would do the iteration, but the accuracy lies in the residual and in
// the starting point, and with those Newton's method needs no safeguard.
#pragma once

#include "ellipse.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// The angle moved into [-pi, pi]. sin and cos reduce their argument exactly, which subtracting turns would not.
template <class Real>
Real principal_angle(const Real& angle) {
  return abs(angle) <= pi<Real>() ? angle : atan2(sin(angle), cos(angle));
}

/// u - sin u, by its series where the difference would cancel.
template <class Real>
Real angle_minus_sine(const Real& u) {
  if (abs(u) > 2) return u - sin(u);
  int last = 3;
  for (Real size = 1; size > epsilon<Real>(); last += 2) size *= u * u / static_cast<Real>((last + 1) * (last + 2));
  Real sum = 1;
  for (int k = last; k > 3; k -= 2) sum = 1 - sum * u * u / static_cast<Real>(k * (k - 1));
  return sum * u * u * u / 6;
}

/// 1 - e cos u, given 1 - e.
template <class Real>
Real radial_factor(const Real& e, const Real& one_minus_e, const Real& u) {
  return one_minus_e + 2 * e * square(sin(u / 2));
}

/// The u in [-pi, pi] with u - e sin u = ell, for ell in [-pi, pi].
template <class Real>
Real solve_kepler(const Real& e, const Real& ell) {
  const Real mean = abs(ell);
  const Real gap = 1 - e;
  // Four bounds from above; the last holds because u - sin u >= u^3 / 12 up to pi. The residual is convex, so the
  // iterates fall toward the root, and a step that is not a fall is rounding error.
  Real u = lesser(lesser(pi<Real>(), mean + e), mean / gap);
  if (2 * e > 1) u = lesser(u, cube_root(Real(12 * mean / e)));
  for (int iteration = 0; iteration < 100; ++iteration) {
    const Real step = (gap * u - mean + e * angle_minus_sine(u)) / radial_factor(e, gap, u);
    u -= step;
    if (step <= 2 * epsilon<Real>() * u) break;
  }
  return ell < 0 ? -u : u;
}

/// v - u on an ellipse with the given beta and 1 - beta, Eq. (B4). It is periodic, so v needs no unwrapping.
template <class Real>
Real true_minus_eccentric(const Real& beta, const Real& one_minus_beta, const Real& u) {
  return 2 * atan2(beta * sin(u), radial_factor(beta, one_minus_beta, u));
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
