// The share of the power that a list of harmonics leaves out.
#pragma once

#include "../amplitudes/batches.hpp"
#include "power_sweep.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

template <class Real>
Real omitted_share(PowerProblem<Real> problem, std::span<const Listed> harmonics) {
  if constexpr (std::is_same_v<Real, float>) {
    if (may_cancel(problem)) return static_cast<Real>(omitted_share(in_double(problem), harmonics));
  }
  using Power = Wide<Real>;
  lift_tiny_y(problem);
  const SummedPower<Real> all = total_power(problem);
  if (all.value == 0) return 0;
  CompensatedSum<Power> kept;
  const Listed* previous = nullptr;
  const auto add = [&](const Listed& at, const std::complex<Real>& value) {
    const bool repeated = previous != nullptr && previous->magnitude == at.magnitude && previous->series == at.series;
    previous = &at;
    if (repeated || !contains(problem.modes, at.row()) || value == std::complex<Real>()) return;
    const Power plain = square(Power(value.real()) * all.gain) + square(Power(value.imag()) * all.gain);
    const ModeRow mode = mode_table[at.row()];
    const std::int64_t p =
        at.negative() ? -at.magnitude : std::min<std::int64_t>(at.magnitude, std::numeric_limits<int>::max());
    kept.add(problem.weight == nullptr
                 ? plain
                 : problem.weighted(plain, problem.weight_of({mode.l, mode.m, static_cast<int>(p)})));
  };
  evaluate_list(problem.caller, problem.binary, harmonics, problem.order, problem.effects, add);
  return static_cast<Real>(greater(Power((all.value - kept.value()) / all.value), 0));
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
