// Norms: closed where they can be, and summed otherwise.
#pragma once

#include "power_sweep.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// Over the modes and their mirror images, as in Eq. (25).
template <class Real>
Wide<Real> strain_norm(const Caller& caller, const Binary<Real>& binary, int order, Effects effects, ModeSet modes) {
  ModeSet summed = 0;
  for_each_lane(radiating(binary, order, modes), [&](int row) {
    if (!has_closed_norm(mode_table[static_cast<std::size_t>(row)], order)) summed |= ModeSet{1} << row;
  });
  PowerProblem<Real> problem{caller, binary, order, summed, effects};
  const auto [value, gain] = total_power(problem);
  return 2 * (ClosedPower<Real>::template of<highest_order>({caller, binary, order, modes & ~summed, effects}).value +
              value / gain / gain);
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
