// The power of a mode, and of the whole strain.
#pragma once

#include "power_sweep.hpp"

namespace eccmodes::detail::inline ECCMODES_TARGET {

/// Over the modes and their mirror images, as in Eq. (25).
template <class Real>
Wide<Real> strain_norm(const Caller& caller, const Binary<Real>& binary, int order, ModeSet modes) {
  ModeSet summed = 0;
  for_each_lane(radiating(binary, order, modes), [&](int row) {
    if (!has_closed_norm(mode_table[static_cast<std::size_t>(row)], order)) summed |= ModeSet{1} << row;
  });
  const auto [value, gain] = total_power(PowerProblem<Real>{caller, binary, order, summed});
  return 2 * (ClosedPower<Real>(binary, order, modes & ~summed).value + value / gain / gain);
}

}  // namespace eccmodes::detail::inline ECCMODES_TARGET

namespace eccmodes::inline ECCMODES_TARGET {

/// The sum over all p of |amplitude|^2, Eq. (26).
template <class Real>
[[nodiscard]] Real norm_squared(const Binary<Real>& binary, Mode mode, Order order = Order::one_pn) {
  using namespace detail;
  constexpr Caller caller = "norm_squared";
  check(caller, binary);
  const int y_order = checked(caller, order);
  const ModeSet one = ModeSet{1} << checked(caller, mode) & modes_through(y_order);
  return static_cast<Real>(strain_norm(caller, binary, y_order, one) / (mode.m == 0 ? 1 : 2));
}

/// The same over all modes, with both signs of m, Eq. (25).
template <class Real>
[[nodiscard]] Real norm_squared(const Binary<Real>& binary, Order order = Order::one_pn) {
  using namespace detail;
  constexpr Caller caller = "norm_squared";
  check(caller, binary);
  const int y_order = checked(caller, order);
  return static_cast<Real>(strain_norm(caller, binary, y_order, modes_through(y_order)));
}

}  // namespace eccmodes::inline ECCMODES_TARGET
