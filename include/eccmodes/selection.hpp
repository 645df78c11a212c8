// The fewest harmonics that meet a tolerance.
#pragma once

#include "search.hpp"

namespace eccmodes::inline ECCMODES_TARGET {

/// The smallest tolerance that select_harmonics accepts: 64 epsilon.
template <detail::Supported Real>
[[nodiscard]] Real min_tolerance() {
  return 64 * detail::epsilon<Real>();
}

}  // namespace eccmodes::inline ECCMODES_TARGET

namespace eccmodes::detail::inline ECCMODES_TARGET {

template <class Real>
void check_selection_tolerance(const Caller& caller, const Real& tolerance) {
  check_tolerance(caller, tolerance);
  if (tolerance < min_tolerance<Real>()) {
    refuse(caller, "tolerance", tolerance, Text("at least ") << min_tolerance<Real>() << " in this precision");
  }
}

/// The options must outlive the result.
template <class Real>
PowerProblem<Real> checked(const Caller& caller, const Binary<Real>& binary, const SelectionOptions<Real>& options) {
  check(caller, binary);
  const int order = checked(caller, options.order);
  if (options.max_weight)
    require(*options.max_weight >= 0, caller, "max_weight", *options.max_weight, "finite and >= 0");
  const ModeSet modes = radiating(binary, order, checked(caller, std::span(options.modes), order));
  return {caller, binary, order, modes, options.weight ? &options.weight : nullptr, options.max_weight};
}

[[noreturn, gnu::cold]] inline void refuse_count(const Caller& caller, const char* name, double count,
                                                 std::size_t limit) {
  refuse<std::length_error>(caller, name, std::round(count), Text("at most max_harmonics = ") << limit);
}

/// Refuses a search that is clearly too large. One at e <= 0.9 is so short that it is its own estimate.
template <class Real>
void check_search_size(const PowerProblem<Real>& problem, const Ellipse<Real>& orbit, const Wide<Real>& tolerance,
                       std::size_t limit) {
  using Power = Wide<Real>;
  const Real stand_in = Real(9) / 10;
  if (orbit.e <= stand_in) return;
  const bool weighted = problem.weight != nullptr;
  const Power length = weighted && !problem.max_weight ? PowerSweep<Real>::last_p(orbit)
                                                       : Search<Real>::expected_length(Power(orbit.alpha), tolerance);
  if (!weighted && length * series_count > static_cast<Power>(limit)) {
    // From e = 0.9 on, the count is proportional to 1 / alpha to within a few percent.
    PowerProblem<Real> small = problem;
    small.binary.e = stand_in;
    const Ellipse<Real> small_orbit(stand_in);
    const auto count = static_cast<double>(Search<Real>(small, small_orbit, tolerance).run().size()) *
                       static_cast<double>(small_orbit.alpha / orbit.alpha);
    if (20 * count > 21 * static_cast<double>(limit)) {
      refuse_count(problem.caller, "the estimated number of harmonics", count, limit);
    }
  }
  // No count can be estimated for an unknown weight, and a loose tolerance can need a long search for few harmonics.
  const Power longest = lesser(4 * static_cast<Power>(std::max(limit, SelectionOptions<Real>().max_harmonics)),
                               static_cast<Power>(PowerSweep<Real>::longest));
  if (length > longest) {
    refuse<std::length_error>(problem.caller, "the estimated number of harmonics to search in each mode",
                              std::round(static_cast<double>(length)),
                              Text("at most ")
                                  << static_cast<std::size_t>(longest) << " (max_harmonics sets this limit)");
  }
}

template <class Real>
Selection<Real> select(const Caller& caller, const Binary<Real>& binary, const Real& tolerance,
                       const SelectionOptions<Real>& options) {
  const PowerProblem<Real> problem = checked(caller, binary, options);
  check_selection_tolerance(caller, tolerance);
  if (problem.modes == 0) return SelectionAccess::make<Real>({}, 0, 0, problem.order);
  const Ellipse<Real> orbit(binary.e);
  check_search_size(problem, orbit, Wide<Real>(tolerance), options.max_harmonics);
  Selection<Real> selection = Search<Real>(problem, orbit, Wide<Real>(tolerance)).run();
  if (selection.size() > options.max_harmonics) {
    refuse_count(caller, "the number of harmonics", static_cast<double>(selection.size()), options.max_harmonics);
  }
  return selection;
}

}  // namespace eccmodes::detail::inline ECCMODES_TARGET

namespace eccmodes::inline ECCMODES_TARGET {

/// The smallest set of harmonics whose strain error, Eq. (28), is within the tolerance: Eq. (46). Of harmonics with
/// equal power, the first in (l, m, p) order is taken.
template <class Real>
[[nodiscard]] Selection<Real> select_harmonics(const Binary<Real>& binary, const detail::Given<Real>& tolerance,
                                               const SelectionOptions<detail::Given<Real>>& options = {}) {
  return detail::select("select_harmonics", binary, tolerance, options);
}

}  // namespace eccmodes::inline ECCMODES_TARGET
