// The strain error of a list of harmonics that the user supplies.
#pragma once

#include "batches.hpp"
#include "engine/selection/list_error.hpp"
#include "selection.hpp"

namespace eccmodes {
inline namespace ECCMODES_TARGET {

/// Eq. (28), under the order, modes and weight of the options. A harmonic stands for its mirror image too, and counts
/// once however often it is listed. Harmonics of other modes count for nothing.
template <class Real>
[[nodiscard]] Real strain_error(const Binary<Real>& binary, const HarmonicList& harmonics,
                                const SelectionOptions<detail::Given<Real>>& options = {}) {
  return detail::omitted_share(detail::checked("strain_error", binary, options), detail::ListAccess::sorted(harmonics));
}

ECCMODES_DETAIL_COMPILED(double strain_error(const Binary<double>&, const HarmonicList&,
                                             const SelectionOptions<double>&))

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes
