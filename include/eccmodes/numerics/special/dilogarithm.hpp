// The dilogarithm on [0, 1), Eq. (D8). Boost.Math has none.
#pragma once

#include "../base/scalar.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// Li_2(x) for 0 <= x <= 1/2. The terms are added smallest first.
template <class Real>
Real dilogarithm_series(const Real& x) {
  int terms = 1 + derivative_order<Real>;
  for (Real size = x; size > epsilon<Real>(); size *= x) ++terms;
  Real sum = 0;
  for (int k = terms; k >= 1; --k) sum = sum * x + 1 / static_cast<Real>(k * k);
  return sum * x;
}

/// `complement` is 1 - x, which the caller knows more accurately than a subtraction would give it.
template <class Real>
Real dilogarithm(const Real& x, const Real& complement) {
  if (x <= complement) return dilogarithm_series(x);
  return square(pi<Real>()) / 6 - log1p(-complement) * log(complement) - dilogarithm_series(complement);
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
