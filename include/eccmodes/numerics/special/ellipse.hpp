// The functions of the eccentricity that the recurrences use, each without cancellation.
#pragma once

#include "../base/lane_functions.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// 1 - x^2. The formulas raise it to high powers, so each range takes the form that rounds least.
template <class S>
S one_minus_square(const S& x) {
  return if_less(x, ScalarOf<S>(3) / 4, 1 - x * x, (1 - x) * (1 + x));
}

/// sqrt(1 - e^2).
template <class S>
S minor_axis(const S& e) {
  return sqrt(one_minus_square(e));
}

/// alpha = atanh(s) - s, Eq. (48). Where beta is zero or subnormal, a finite value whose exp(-alpha) underflows.
template <class S>
S decay_rate(const S& e, const S& s) {
  using Real = ScalarOf<S>;
  using Limits = std::numeric_limits<Real>;
  const Real boundary = Real(3) / 8;
  S direct(0);
  S halved(0);
  if (lowest(e) < boundary) {
    const S beta = e / (1 + s);
    direct = if_less(beta, Limits::min(), -2 * static_cast<Real>(Limits::min_exponent),
                     -log(greater(beta, Limits::min())) - s);
  }
  if (highest(e) >= boundary) {
    // atanh(s) = 2 atanh(h) and 2h - s = h (1 - e), so all terms are positive. Here h^2 <= 5/11 < 2^(-9/8).
    const S h2 = (1 - e) / (1 + e);
    halved = s * h2 * (1 + 2 * atanh_series<(Limits::digits - 4) * 8 / 9 + 1>(h2) / (1 + e));
  }
  return if_less(e, boundary, direct, halved);
}

/// The same for any e > 0, subnormal or not.
template <class Real>
Real exact_decay_rate(const Real& e) {
  const Real s = minor_axis(e);
  return e < epsilon<Real>() ? log(1 + s) - log(e) - s : decay_rate(e, s);
}

/// S is a real, or lanes with one orbit each.
template <class S>
struct Ellipse {
  S e;
  S s;      ///< sqrt(1 - e^2)
  S beta;   ///< e / (1 + s), Eq. (B3)
  S beta2;  ///< beta^2
  S gamma;  ///< 1 - beta^2
  S alpha;  ///< Eq. (48); alpha + s = -log(beta)

  explicit Ellipse(const S& eccentricity)
      : e(eccentricity),
        s(minor_axis(e)),
        beta(e / (1 + s)),
        beta2(beta * beta),
        gamma(if_less(beta2, ScalarOf<S>(1) / 3, 1 - beta2, 2 * s / (1 + s))),
        alpha(decay_rate(e, s)) {}
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
