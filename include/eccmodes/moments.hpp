// How the power of a mode is distributed over p.
#pragma once

#include "binary.hpp"
#include "engine/amplitudes/moments.hpp"
#include "modes.hpp"

namespace eccmodes {
inline namespace ECCMODES_TARGET {

/// The sums of p^n |N|^2, Eq. (34), for the modes of Table I. At 1PN order those of (2,2) are the paper's, which differ
/// from the sums at order y^4; see docs/conventions.md.
template <class Real>
[[nodiscard]] Moments<Real> moments(const Binary<Real>& binary, Mode mode, Order order = Order::one_pn) {
  using namespace detail;
  constexpr Caller caller = "moments";
  check(caller, binary);
  const int y_order = checked(caller, order, Order::one_pn);
  Moments<Wide<Real>> wide;
  for_each_mode<2>(ModeSet{1} << checked(caller, mode),
                   [&](auto lm, std::size_t /*row*/) { wide = moments_of(lm, wide_symbols_of(binary), y_order); });
  const Wide<Real> sign = mode.m < 0 ? -1 : 1;  // Eq. (35)
  return {Real(wide.m0), Real(sign * wide.m1), Real(wide.m2), Real(sign * wide.mean), Real(wide.standard_deviation)};
}

ECCMODES_DETAIL_COMPILED(Moments<double> moments(const Binary<double>&, Mode, Order))

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes
