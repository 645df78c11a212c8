// The modes of each order. Mode, Harmonic, PRange and Order are in types/harmonic.hpp.
#pragma once

#include "engine/input/modes.hpp"

namespace eccmodes {
inline namespace ECCMODES_TARGET {

/// The modes with m >= 0 that contribute at an order, in (l, m) order.
[[nodiscard]] inline std::vector<Mode> modes_at(Order order = Order::one_pn) {
  return detail::list_modes(detail::modes_through(detail::checked("modes_at", order)));
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes
