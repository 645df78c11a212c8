// The strain error of a list of harmonics that the user supplies.
#pragma once

#include "batches.hpp"
#include "selection.hpp"

namespace eccmodes::inline ECCMODES_TARGET {

/// Eq. (28), under the order, modes and weight of the options. A harmonic stands for its mirror image too, and counts
/// once however often it is listed. Harmonics of other modes count for nothing.
template <class Real>
[[nodiscard]] Real strain_error(const Binary<Real>& binary, const HarmonicList& harmonics,
                                const SelectionOptions<detail::Given<Real>>& options = {}) {
  using namespace detail;
  using Power = Wide<Real>;
  const PowerProblem<Real> problem = checked("strain_error", binary, options);
  const SummedPower<Real> all = total_power(problem);
  if (all.value == 0) return 0;
  CompensatedSum<Power> kept;
  const Listed* previous = nullptr;
  evaluate_list(
      problem.caller, binary, harmonics, problem.order, [&](const Listed& at, const std::complex<Real>& value) {
        const bool repeated =
            previous != nullptr && previous->magnitude == at.magnitude && previous->series == at.series;
        previous = &at;
        if (repeated || !contains(problem.modes, at.row()) || value == std::complex<Real>()) return;
        Power weight = 1;
        if (problem.weight != nullptr) {
          const ModeRow mode = mode_table[at.row()];
          const std::int64_t p =
              at.negative() ? -at.magnitude : std::min<std::int64_t>(at.magnitude, std::numeric_limits<int>::max());
          weight = problem.weight_of({mode.l, mode.m, static_cast<int>(p)});
        }
        kept.add(weight * (square(Power(value.real()) * all.gain) + square(Power(value.imag()) * all.gain)));
      });
  return static_cast<Real>(greater(Power((all.value - kept.value()) / all.value), 0));
}

}  // namespace eccmodes::inline ECCMODES_TARGET
