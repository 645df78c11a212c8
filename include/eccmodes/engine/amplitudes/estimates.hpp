// What the estimates of the decay in p share.
#pragma once

#include "../input/checks.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

template <class Real>
void check_decay_rate(const Caller& caller, const Real& alpha) {
  const bool infinite = !is_finite(alpha) && ECCMODES_DETAIL_FINITE_MATH == 0 && alpha > 0;  // that of e = 0
  if (!infinite) require(alpha > 0, caller, "alpha", alpha, "> 0");
}

/// Eqs. (50) and (51).
template <class Real>
Real start_of_decay(int n, const Real& alpha, const Real& tolerance) {
  const Real leading = -(log(-expm1(-2 * alpha)) + log(tolerance)) / (2 * alpha);
  return leading + (2 * static_cast<Real>(n) - 1) / (2 * alpha) * log1p(leading);
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
