// The harmonic p = 0, and the memory (Favata, arXiv:1108.3121; Ebersold et al., arXiv:1906.06263).
#pragma once

#include "tail.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

inline constexpr int first_order_at_p_zero = 3;

/// N^{lm}_0 for m > 0. Without memory only (2,2) has it, at y^4. The memory's source turns with the periastron, so its
/// integral over time divides by k, which lowers its order.
template <class S>
[[gnu::noinline]] Parts<S> amplitude_at_p_zero(ModeRow mode, const Symbols<S>& b, int order) {
  const Exact<S> Q;
  const S& e = b.e;
  const S e2 = e * e;
  const S y3 = power(b.y, 3);
  const S y4 = order >= 4 ? S(y3 * b.y) : S(0);
  const int lm = 10 * mode.l + mode.m;
  Parts<S> n{lm == 22 ? S(45 * e2 * y4) : S(0), S(0)};
  if (!b.memory || order < first_order_at_p_zero) return n;

  // N is i times this for even m, and minus this for odd m.
  const S even = b.nu / b.s2 * (y3 + Q(1, 6) * (7 * b.chi_eff + b.dmu_dchi) * y4);
  const S odd = b.nu / b.s2 * b.dmu * y4;
  // clang-format off
  if (lm == 22) n.across = -Q(1, 126) * e2 * (13 + 2 * e2) * even;
  if (lm == 42) n.across = -Q.root(5) / 7560 * e2 * (13 + 2 * e2) * even;
  if (lm == 44) n.across = Q.root(35) * Q(5, 24192) * e2 * e2 * even;
  if (lm == 31) n.across = Q.root(14) / 15120 * e * (4928 + e2 * (7614 + 653 * e2)) * odd;
  if (lm == 33) n.across = Q.root(210) / 272160 * e * e2 * (1076 + 79 * e2) * odd;
  if (lm == 51) n.across = Q.root(385) / 332640 * e * (344 + e2 * (612 + 59 * e2)) * odd;
  if (lm == 53) n.across = Q.root(330) / 1710720 * e * e2 * (248 + 7 * e2) * odd;
  if (lm == 55) n.across = -Q.root(66) * Q(5, 38016) * e * e2 * e2 * odd;
  // clang-format on
  return n;
}

/// The rate of the constant memory, d(x H^{l0}) / dt for l = 2 and 4, at leading order and with M = 1.
template <class Real>
std::array<Real, 2> memory_rates(const Symbols<Real>& b) {
  const Exact<Real> Q;
  const Real e2 = b.e * b.e;
  const Real common = b.nu * power(b.s, 3) * power(b.y, 10);
  return {-Q.root(6) / 126 * (192 + e2 * (580 + 73 * e2)) * common,
          -Q.root(2) / 5040 * (128 + e2 * (396 + 51 * e2)) * common};
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
