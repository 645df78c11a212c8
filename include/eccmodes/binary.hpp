// The parameters of a binary. Binary itself is in types/source.hpp.
#pragma once

#include "engine/input/binary.hpp"

namespace eccmodes {
inline namespace ECCMODES_TARGET {

/// The q <= 1 with symmetric mass ratio nu. A nu that rounding has put just above 1/4 gives 1.
template <detail::Supported Real>
[[nodiscard]] Real mass_ratio_from_nu(const Real& nu) {
  return detail::q_of_nu("mass_ratio_from_nu", nu);
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes
