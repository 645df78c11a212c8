// Debye's expansion of J_p(pe), Eqs. (E1) and (E6).
#pragma once

#include "symbols.hpp"

namespace eccmodes::detail::inline ECCMODES_TARGET {

/// D^LO of Eq. (E1c), without its exponential.
template <class Real>
Real debye_scale(const Real& s, const Real& abs_p) {
  return 1 / sqrt(2 * pi<Real>() * abs_p * s);
}

// Both series take t = 1/s and x = t/|p|.

// clang-format off
/// The braces of Eq. (E1a), through u_4.
template <class Real>
Real debye_u(const Real& t, const Real& x) {
  const Real t2 = t * t;
  const Real u1 = (3 - 5 * t2) / 24;
  const Real u2 = (81 + t2 * (-462 + t2 * 385)) / 1152;
  const Real u3 = (30375 + t2 * (-369603 + t2 * (765765 - t2 * 425425))) / 414720;
  const Real u4 = (4465125 + t2 * (-94121676 + t2 * (349922430 + t2 * (-446185740 + t2 * 185910725)))) / 39813120;
  return 1 + x * (u1 + x * (u2 + x * (u3 + x * u4)));
}

/// The braces of Eq. (E1b), through v_4.
template <class Real>
Real debye_v(const Real& t, const Real& x) {
  const Real t2 = t * t;
  const Real v1 = (-9 + 7 * t2) / 24;
  const Real v2 = (-135 + t2 * (594 - t2 * 455)) / 1152;
  const Real v3 = (-42525 + t2 * (451737 + t2 * (-883575 + t2 * 475475))) / 414720;
  const Real v4 = (-5740875 + t2 * (111234708 + t2 * (-396578754 + t2 * (493152660 - t2 * 202076875)))) / 39813120;
  return 1 + x * (v1 + x * (v2 + x * (v3 + x * v4)));
}
// clang-format on

/// The logarithm of Eq. (E6): of J_{p+n}(pe) / J_{p+n0}(pe).
template <class Real>
Real log_bessel_ratio(const Real& s, const Real& log_beta, const Real& p, const Real& n, const Real& n0) {
  const Real outward = p < 0 ? n0 - n : n - n0;
  return outward * log_beta - ((n - n0) * (n + n0) + outward / s) / (2 * abs(p) * s);
}

}  // namespace eccmodes::detail::inline ECCMODES_TARGET
