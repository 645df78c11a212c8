// The checks of modes and orders.
#pragma once

#include <span>
#include <vector>

#include "../../formulas/amplitudes/mode_table.hpp"
#include "../../types/harmonic.hpp"
#include "checks.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// The order as a power of y.
inline int checked(const Caller& caller, Order order, Order highest = Order::two_pn) {
  if (order > highest && order <= Order::two_pn) {
    refuse(caller, "order", order == Order::two_pn ? "two_pn" : "one_and_half_pn",
           "at most one_pn: this function does not reach 1.5PN order");
  }
  if (order < Order::newtonian || order > highest) refuse(caller, "order", static_cast<int>(order), "a value of Order");
  return static_cast<int>(order);
}

inline Effects checked(const Caller& caller, Effects effects) {
  if (effects.tail_scale != TailScale::frequency && effects.tail_scale != TailScale::periastron) {
    refuse(caller, "tail_scale", static_cast<int>(effects.tail_scale), "a value of TailScale");
  }
  return effects;
}

[[noreturn, gnu::cold]] inline void refuse_mode(const Caller& caller, Mode mode, ModeSet allowed) {
  Text range = "one of";
  for (std::size_t row = 0; row < mode_count; ++row) {
    if (contains(allowed, row)) range << " (" << mode_table[row].l << "," << mode_table[row].m << ")";
  }
  refuse(caller, "mode", Text("(") << mode.l << "," << mode.m << ")", range << ", with either sign of m");
}

/// The row of the mode table.
inline std::size_t checked(const Caller& caller, Mode mode, ModeSet allowed = modes_through(highest_order)) {
  const std::size_t row = find_mode(mode.l, mode.m);
  if (!contains(allowed, row)) refuse_mode(caller, mode, allowed);
  return row;
}

/// Those of the modes that do not vanish at the order. No modes means all.
inline ModeSet checked(const Caller& caller, std::span<const Mode> modes, int order) {
  static constexpr std::array through{modes_through(0), modes_through(1), modes_through(2), modes_through(3),
                                      modes_through(4)};
  ModeSet set = modes.empty() ? ~ModeSet{0} : 0;
  for (std::size_t i = 0; i < modes.size(); ++i) set |= ModeSet{1} << checked({caller.function, "modes", i}, modes[i]);
  return set & through[static_cast<std::size_t>(order)];
}

inline std::vector<Mode> list_modes(ModeSet set) {
  std::vector<Mode> modes;
  for (std::size_t row = 0; row < mode_count; ++row) {
    if (contains(set, row)) modes.push_back({mode_table[row].l, mode_table[row].m});
  }
  return modes;
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
