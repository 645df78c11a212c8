// The constant memory of an inspiral: the integral of its rate from the start.
#pragma once

#include "../../formulas/amplitudes/memory.hpp"
#include "../../numerics/approximation/chebyshev.hpp"
#include "schedule.hpp"
#include "view.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// What it adds to the first output, with a piece for each interval. It adds nothing to the second.
template <class Real>
Piecewise<Real, 1> constant_memory(const Schedule<Real>& schedule, const View<Real>& view) {
  constexpr std::size_t terms = 16;
  const auto& grid = ChebyshevGrid<Real, terms>::get();
  const Trajectory<Real>& trajectory = schedule.trajectory;
  // A mode with m = 0 is its own mirror image, which the view counts too.
  const auto share = [&](int l) {
    const auto link =
        std::find_if(view.links.begin(), view.links.end(), [&](const auto& x) { return x.row == find_mode(l, 0); });
    return link != view.links.end() && contains(schedule.memory_modes, link->row) ? Real(link->factor[0] / 2) : Real(0);
  };
  Piecewise<Real, 1> memory{terms, trajectory.intervals, {}};
  Real so_far = 0;
  for (std::size_t interval = 0; interval < schedule.intervals(); ++interval) {
    const Real& from = trajectory.intervals[interval];
    const Real& to = trajectory.intervals[interval + 1];
    auto values = grid.points(from, to);
    for (Real& value : values) {
      const auto [of_20, of_40] = memory_rates(symbols_of(binary_at(trajectory, value)));
      value = (share(2) * of_20 + share(4) * of_40) * (to - from) / (2 * trajectory.mass);
    }
    values = grid.integral(values);
    auto powers = grid.polynomial(values);
    powers[0] += std::exchange(so_far, so_far + values.back());
    memory.open(from, to);
    memory.data.insert(memory.data.end(), powers.begin(), powers.end());
  }
  return memory;
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
