// The power of a mode, and of the whole strain.
#pragma once

#include "binary.hpp"
#include "engine/selection/norms.hpp"
#include "modes.hpp"

namespace eccmodes {
inline namespace ECCMODES_TARGET {

/// The sum over all p of |amplitude|^2, Eq. (26).
template <class Real>
[[nodiscard]] Real norm_squared(const Binary<Real>& binary, Mode mode, Order order = Order::one_pn,
                                Effects effects = {}) {
  using namespace detail;
  constexpr Caller caller = "norm_squared";
  check(caller, plain(binary));
  const int y_order = checked(caller, order);
  const ModeSet one = ModeSet{1} << checked(caller, mode) & modes_through(y_order);
  return static_cast<Real>(strain_norm(caller, binary, y_order, checked(caller, effects), one) / (mode.m == 0 ? 1 : 2));
}

/// The same over all modes, with both signs of m, Eq. (25).
template <class Real>
[[nodiscard]] Real norm_squared(const Binary<Real>& binary, Order order = Order::one_pn, Effects effects = {}) {
  using namespace detail;
  constexpr Caller caller = "norm_squared";
  check(caller, plain(binary));
  const int y_order = checked(caller, order);
  return static_cast<Real>(strain_norm(caller, binary, y_order, checked(caller, effects), modes_through(y_order)));
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes
