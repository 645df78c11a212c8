// Checks a selection, and runs its search.
#pragma once

#include "search.hpp"
#include "weighted_count.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

template <class Real>
Real smallest_tolerance() {
  return 64 * epsilon<Real>();
}

template <class Real>
void check_selection_tolerance(const Caller& caller, const Real& tolerance) {
  check_tolerance(caller, tolerance);
  if (tolerance < smallest_tolerance<Real>()) {
    refuse(caller, "tolerance", tolerance, Text("at least ") << smallest_tolerance<Real>() << " in this precision");
  }
}

/// Refuses a search that is clearly too large. In a close case the search itself finds out.
template <int top, class Real>
void check_search_size(const PowerProblem<Real>& problem, const Formulas<Real>& formulas, const Ellipse<Real>& orbit,
                       const Wide<Real>& tolerance) {
  using Power = Wide<Real>;
  const Real stand_in = Real(9) / 10;  // up to here a search is so short that it is its own estimate
  if (orbit.e <= stand_in) return;
  const std::size_t limit = problem.max_harmonics;
  const Power length = must_sweep_to_the_end(problem, orbit)
                           ? PowerSweep<Real>::last_p(orbit)
                           : Search<Real>::expected_length(Power(orbit.alpha), tolerance);
  const bool may_be_too_many = length * 2 * std::popcount(problem.modes) > static_cast<Power>(limit);
  constexpr int safety = 3;
  if (problem.weight == nullptr && may_be_too_many) {
    // From e = 0.9 on, the count is about proportional to 1 / alpha, apart from a harmonic or two in each series.
    PowerProblem<Real> model = problem;
    model.binary.e = stand_in;
    model.max_harmonics = std::numeric_limits<std::size_t>::max();
    const Ellipse<Real> model_orbit(stand_in);
    const auto count = static_cast<double>(Search<Real>(model, formulas, model_orbit, tolerance).run().items.size());
    const auto growth = static_cast<double>(model_orbit.alpha / orbit.alpha);
    if ((count - 4 * std::popcount(problem.modes)) * growth > safety * static_cast<double>(limit)) {
      refuse_count(problem.caller, "the estimated number of harmonics", count * growth, limit);
    }
  }
  // No count can be estimated for a weight with no bound, and a loose tolerance can need a long search for few
  // harmonics.
  if (length > problem.longest()) refuse_length(problem, static_cast<double>(length));
  if constexpr (top == highest_order) {  // a selection with no options has no weight
    constexpr int worth_sampling = 1 << 15;
    if (problem.weight == nullptr || !may_be_too_many || length < worth_sampling) return;
    const auto count = static_cast<double>(least_weighted_count(problem, formulas, orbit, tolerance, length));
    if (count > safety * static_cast<double>(limit))
      refuse_count(problem.caller, "the estimated number of harmonics", count, limit);
  }
}

/// Undoes lift_tiny_y(). At equal masses the modes with odd m start with their spin terms.
template <class Real>
[[gnu::cold]] void lower_amplitudes(Selected<Real>& selected, const Real& ratio, bool equal_masses) {
  for (auto& [harmonic, value] : selected.items) {
    const ModeRow mode{harmonic.l, harmonic.m};
    const int order = equal_masses && mode.m % 2 != 0 ? mode.spin_order() : mode.leading_order();
    for (int k = 0; k < order; ++k) value *= ratio;
  }
}

/// The order is at most `top`. The problem is used up.
template <int top = highest_order, class Real>
Selected<Real> solve(PowerProblem<Real>& problem, const Wide<Real>& tolerance) {
  Selected<Real> selected{{}, 0, 0, problem.order};
  if (problem.modes == 0) return selected;
  if constexpr (std::is_same_v<Real, float>) {
    if (may_cancel(problem)) {
      PowerProblem<double> wider = in_double(problem);
      const auto wide = solve<top>(wider, tolerance);
      selected.items.reserve(wide.items.size());
      for (const auto& [harmonic, value] : wide.items) selected.items.push_back({harmonic, std::complex<Real>(value)});
      return {std::move(selected.items), static_cast<Real>(wide.error), wide.searched, wide.order};
    }
  }
  const Real ratio = lift_tiny_y(problem);
  const Ellipse<Real> orbit(problem.binary.e);
  const auto formulas = Formulas<Real>::template through<top>();
  check_search_size<top>(problem, formulas, orbit, tolerance);
  const auto attempt = [&] {
    Search<Real> search(problem, formulas, orbit, tolerance);
    selected = search.run();
    return search.rescaling();
  };
  problem.positive_only = Search<Real>::may_skip_negative_p(problem, tolerance);
  with_weights_in_range(problem, attempt);
  if (std::exchange(problem.positive_only, false) && selected.items.empty()) attempt();
  if (ratio != 1) lower_amplitudes(selected, ratio, problem.binary.q == 1);
  return selected;
}

template <int top = highest_order, class Real>
Selected<Real> select(const Caller& caller, const Binary<Real>& binary, const Real& tolerance,
                      const SelectionOptions<Real>& options) {
  PowerProblem<Real> problem = checked(caller, binary, options);
  check_selection_tolerance(caller, tolerance);
  return solve<top>(problem, Wide<Real>(tolerance));
}

ECCMODES_DETAIL_COMPILED(Selected<double> select<2>(const Caller&, const Binary<double>&, const double&,
                                                    const SelectionOptions<double>&))
ECCMODES_DETAIL_COMPILED(Selected<double> select<highest_order>(const Caller&, const Binary<double>&, const double&,
                                                                const SelectionOptions<double>&))
ECCMODES_DETAIL_COMPILED(Selected<double> solve<highest_order>(PowerProblem<double>&, const double&))

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
