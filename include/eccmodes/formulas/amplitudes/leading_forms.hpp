// The leading forms of the amplitudes at large |p|, Eqs. (E8) and (E9), without the factor of amplitude_factor().
#pragma once

#include "../orbit/symbols.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// N / D^LO = (newtonian p^n + y^2 correction p^(n+1)) e^(-m sign p), times i for odd m.
template <class Real>
struct LeadingForm {
  int n;
  Real newtonian;
  Real correction = 0;
};

// clang-format off
/// Eq. (E8), p -> +infinity.
template <int l, int m, class Real>
LeadingForm<Real> form_above(Lm<l, m> /*mode*/, const Symbols<Real>& b) {
  const Exact<Real> Q;
  const Real s3 = b.s * b.s2;
  if constexpr (l == 2 && m == 0) return {0, Q.root(2, 3), -Q.root(2, 3) * (26 - b.nu) / 7 * s3};
  if constexpr (l == 2 && m == 1) return {1, Q(4, 3) * s3};
  if constexpr (l == 2 && m == 2) return {1, 4 * s3, Q(4, 21) * (1 - 3 * b.nu) * s3 * s3};
  if constexpr (l == 3 && m == 0) return {1, Q.root(1, 42) * s3};
  if constexpr (l == 3 && m == 1) return {1, -Q(5, 3) / Q.root(14) * s3};
  if constexpr (l == 3 && m == 2) return {2, Q(2, 3) * Q.root(5, 7) * s3 * s3};
  if constexpr (l == 3 && m == 3) return {2, -4 * Q.root(5, 42) * s3 * s3};
  if constexpr (l == 4 && m == 0) return {1, -Q(5, 42) / Q.root(2) * s3};
  if constexpr (l == 4 && m == 2) return {2, -Q(4, 63) * Q.root(5) * s3 * s3};
  if constexpr (l == 4 && m == 4) return {3, -Q(4, 9) * Q.root(5, 7) * s3 * s3 * s3};
}

/// Eq. (E9), p -> -infinity.
template <int l, int m, class Real>
LeadingForm<Real> form_below(Lm<l, m> /*mode*/, const Symbols<Real>& b) {
  const Exact<Real> Q;
  const Real s3 = b.s * b.s2;
  if constexpr (l == 2 && m == 0) return {0, Q.root(2, 3), Q.root(2, 3) * (26 - b.nu) / 7 * s3};
  if constexpr (l == 2 && m == 1) return {0, Q(1, 3)};
  if constexpr (l == 2 && m == 2) return {-1, Q(5, 4) / s3, -(Q(73, 12) - Q(7, 4) * b.nu)};
  if constexpr (l == 3 && m == 0) return {1, Q.root(1, 42) * s3};
  if constexpr (l == 3 && m == 1) return {0, -Q(5, 12) / Q.root(14)};
  if constexpr (l == 3 && m == 2) return {0, Q(5, 24) * Q.root(5, 7)};
  if constexpr (l == 3 && m == 3) return {-1, -Q(35, 16) * Q.root(5, 42) / s3};
  if constexpr (l == 4 && m == 0) return {1, Q(5, 42) / Q.root(2) * s3};
  if constexpr (l == 4 && m == 2) return {-1, Q.root(5) / 36 * (1 - Q(9, 4) * b.e * b.e) / s3};
  if constexpr (l == 4 && m == 4) return {-1, -Q(35, 64) * Q.root(5, 7) / s3};
}
// clang-format on

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
