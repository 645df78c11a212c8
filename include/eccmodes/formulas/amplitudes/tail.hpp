// The tail, Eq. (56).
#pragma once

#include "fourier_amplitudes.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// 11/6 - 2 c_lm as a fraction. The c_lm are those of the tail integrals of the radiative moments.
constexpr std::pair<int, int> tail_constant(ModeRow mode) {
  const int l = mode.l;
  const int unit = 60 * l * (l + 1) * (l + 2);  // a multiple of every denominator below
  int c = mode.is_current() ? unit * (l - 1) / (l * (l + 1)) : 60 * (2 * l * l + 5 * l + 4);
  for (int k = 1; k <= mode.leading_order(); ++k) c += unit / k;
  return {11 * unit / 6 - 2 * c, unit};
}

/// A complex term, `along` + i `across`, in the units in which formulas/amplitudes/fourier_amplitudes.hpp gives the
/// mode.
template <class V>
struct Parts {
  V along;
  V across;
};

/// The tail on a leading term. `log_term` is 3 log(x / x0) + 2 log(|p| / 2).
template <class S, class V>
ECCMODES_DETAIL_INLINE Parts<V> tail(std::pair<int, int> constant, const Symbols<S>& b, const V& p,
                                     const V& leading_term, const V& log_term) {
  const auto half_turn = pi<ScalarOf<S>>();
  const V common = power(b.s * b.y, 3) * p * leading_term;
  return {if_less(p, 0, -half_turn, half_turn) * common,
          (log_term + Exact<S>()(constant.first, constant.second)) * common};
}

/// Every term through y^order. Those above y^top are not compiled.
template <int top, int l, int m, class S, class H, class V>
ECCMODES_DETAIL_INLINE Parts<V> whole(Lm<l, m> mode, const Symbols<S>& b, const H& h, int order,
                                      [[maybe_unused]] const V& log_term) {
  const V without_tail = instantaneous<top>(mode, b, h, order);
  if constexpr (ModeRow{l, m}.tail_order() <= top) {
    if (order >= ModeRow{l, m}.tail_order()) {
      constexpr auto constant = tail_constant({l, m});
      const Parts<V> extra = tail(constant, b, h.p, V(leading(mode, b, h)), log_term);
      return {without_tail + extra.along, extra.across};
    }
  }
  return {without_tail, V(0)};
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
