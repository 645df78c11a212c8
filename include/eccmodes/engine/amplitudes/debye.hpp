// The checks and the scaling that the expansions in 1/p share.
#pragma once

#include "../../formulas/amplitudes/debye_expansion.hpp"
#include "../input/checks.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

inline void check_large_p(const Caller& caller, int p) {
  if (p == 0) refuse(caller, "p", p, "other than 0 in an expansion in 1/p");
}

template <class Real>
void check_not_circular(const Caller& caller, const Real& e) {
  require(e > 0 && e < 1, caller, "e", e, "in (0, 1)");
}

/// factor exp(-alpha |p|) / e^k, in one exponential, so that neither part overflows or underflows by itself.
template <class Real>
Real times_decay(const Real& factor, const Real& e, const Real& abs_p, int k) {
  if (e == 0) {  // exp(-alpha) tends to e exp(1) / 2
    return abs_p == static_cast<Real>(k) ? factor * power(Real(exp(Real(1)) / 2), k) : Real(0);
  }
  const Real half = exp(-(exact_decay_rate(e) * abs_p + static_cast<Real>(k) * log(e)) / 2);
  return factor * half * half;
}

/// Asymptotic series are huge where they do not apply.
template <class Real>
Real narrow_result(const Caller& caller, const Wide<Real>& value) {
  const bool fits = abs(value) <= Wide<Real>(std::numeric_limits<Real>::max());
  require(fits, caller, "the result", value, "finite: the expansion does not apply to these arguments");
  return static_cast<Real>(value);
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
