// The fewest harmonics that meet a tolerance.
#pragma once

#include "engine/selection/selection.hpp"
#include "selection_types.hpp"

namespace eccmodes {
inline namespace ECCMODES_TARGET {

/// The smallest tolerance that select_harmonics accepts: 64 epsilon.
template <detail::Supported Real>
[[nodiscard]] Real min_tolerance() {
  return detail::smallest_tolerance<Real>();
}

/// The smallest set of harmonics whose strain error, Eq. (28), is within the tolerance: Eq. (46). Of harmonics with
/// equal power, the first in (l, m, p) order is taken.
template <class Real>
[[nodiscard]] Selection<Real> select_harmonics(const Binary<Real>& binary, const detail::Given<Real>& tolerance,
                                               const SelectionOptions<detail::Given<Real>>& options) {
  auto [items, error, searched, order] = detail::select("select_harmonics", binary, tolerance, options);
  return detail::SelectionAccess::make(std::move(items), error, searched, order);
}

/// The same with the default options. It compiles no formula above 1PN order. The tolerance's type is deduced so that
/// `select_harmonics<double>` names one function, the one above.
template <class Real, std::convertible_to<Real> Tolerance>
[[nodiscard]] Selection<Real> select_harmonics(const Binary<Real>& binary, const Tolerance& tolerance) {
  constexpr auto top = static_cast<int>(Order::one_pn);
  auto [items, error, searched, order] =
      detail::select<top>("select_harmonics", binary, static_cast<Real>(tolerance), {});
  return detail::SelectionAccess::make(std::move(items), error, searched, order);
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes
