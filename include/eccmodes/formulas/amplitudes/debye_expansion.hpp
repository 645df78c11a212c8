// Debye's expansion of J_p(pe), Eqs. (E1) and (E6).
#pragma once

// Boost names template parameters I, which <complex.h> defines as a macro.
#pragma push_macro("I")
#undef I
#include <boost/math/tools/rational.hpp>
#pragma pop_macro("I")

#include "../orbit/symbols.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// D^LO of Eq. (E1c), without its exponential.
template <class Real>
Real debye_scale(const Real& s, const Real& abs_p) {
  return 1 / sqrt(2 * pi<Real>() * abs_p * s);
}

// Both series take t = 1/s and x = t/|p|. u_k(t) is t^k times a polynomial in t^2, and so is v_k(t).

template <class Real, std::size_t size>
Real in_t2(const Real& t, const int (&coefficients)[size]) {  // NOLINT(modernize-avoid-c-arrays): takes a braced list
  return boost::math::tools::evaluate_even_polynomial(coefficients, t);
}

/// The braces of Eq. (E1a), through u_4.
template <class Real>
Real debye_u(const Real& t, const Real& x) {
  const Real u1 = in_t2(t, {3, -5}) / 24;
  const Real u2 = in_t2(t, {81, -462, 385}) / 1152;
  const Real u3 = in_t2(t, {30375, -369603, 765765, -425425}) / 414720;
  const Real u4 = in_t2(t, {4465125, -94121676, 349922430, -446185740, 185910725}) / 39813120;
  return 1 + x * (u1 + x * (u2 + x * (u3 + x * u4)));
}

/// The braces of Eq. (E1b), through v_4.
template <class Real>
Real debye_v(const Real& t, const Real& x) {
  const Real v1 = in_t2(t, {-9, 7}) / 24;
  const Real v2 = in_t2(t, {-135, 594, -455}) / 1152;
  const Real v3 = in_t2(t, {-42525, 451737, -883575, 475475}) / 414720;
  const Real v4 = in_t2(t, {-5740875, 111234708, -396578754, 493152660, -202076875}) / 39813120;
  return 1 + x * (v1 + x * (v2 + x * (v3 + x * v4)));
}

/// The logarithm of Eq. (E6): of J_{p+n}(pe) / J_{p+n0}(pe).
template <class Real>
Real log_bessel_ratio(const Real& s, const Real& log_beta, const Real& p, const Real& n, const Real& n0) {
  const Real outward = p < 0 ? n0 - n : n - n0;
  return outward * log_beta - ((n - n0) * (n + n0) + outward / s) / (2 * abs(p) * s);
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
