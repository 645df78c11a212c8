// Norms: closed where they can be, and summed otherwise.
#pragma once

#include "power_sweep.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// A mode can vanish where its derivatives do not, so this sum skips no mode, and its length depends on e alone.
template <class Real>
Real power_with_derivatives(const PowerProblem<Real>& problem) {
  constexpr int powers_of_p = 60;  // in 2 alpha p: how much later the highest modes and their derivatives fall off
  const Ellipse<Real> orbit(problem.binary.e);
  const auto length = reach_at(problem.order) + derivative_order<Real> +
                      (negligible_exponent<Real> + powers_of_p) / (2 * plain(orbit.alpha));
  check_terms(problem.caller, length, most_terms);
  const SeriesSet set(problem.modes, problem.order);
  const auto last = static_cast<std::int64_t>(length) + 1;
  SeriesSweep<Real> sweep(orbit, problem.binary, problem.order, problem.effects, set, 1, last, evaluate_series);
  CompensatedSum<Real> sum;
  for_each_lane(problem.modes, [&](int row) {
    const auto [along, across] =
        amplitude_at_p_zero(mode_table[static_cast<std::size_t>(row)],
                            symbols_of(problem.binary, problem.order, problem.effects), problem.order);
    sum.add(along * along + across * across);
  });
  while (sweep.position() <= last) {
    const auto& values = sweep.advance();
    for (std::uint64_t bits = set.channels; bits != 0; bits &= bits - 1)
      sum.add(square(values[static_cast<std::size_t>(std::countr_zero(bits))]));
  }
  return sum.value();
}

/// Over the modes and their mirror images, as in Eq. (25).
template <class Real>
Wide<Real> strain_norm(const Caller& caller, const Binary<Real>& binary, int order, Effects effects, ModeSet modes) {
  ModeSet summed = 0;
  for_each_lane(Differentiable<Real> ? modes : radiating(binary, order, modes), [&](int row) {
    if (!has_closed_norm(mode_table[static_cast<std::size_t>(row)], order)) summed |= ModeSet{1} << row;
  });
  const Wide<Real> closed =
      ClosedPower<Real>::template of<highest_order>({caller, binary, order, modes & ~summed, effects}).value;
  if (summed == 0) return 2 * closed;
  PowerProblem<Real> problem{caller, binary, order, summed, effects};
  if constexpr (Differentiable<Real>) {
    return 2 * (closed + power_with_derivatives(problem));
  } else {
    const auto [value, gain] = total_power(problem);
    return 2 * (closed + value / gain / gain);
  }
}

ECCMODES_DETAIL_COMPILED(double strain_norm(const Caller&, const Binary<double>&, int, Effects, ModeSet))

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
