// The parameters of a binary. Binary itself is in types/binary.hpp.
#pragma once

#include "engine/binary.hpp"

namespace eccmodes {
inline namespace ECCMODES_TARGET {

/// The q <= 1 with symmetric mass ratio nu. A nu that rounding has put just above 1/4 gives 1.
template <detail::Supported Real>
[[nodiscard]] Real mass_ratio_from_nu(const Real& nu) {
  using namespace detail;
  require(nu >= 0 && 4 * nu <= 1 + 8 * epsilon<Real>(), "mass_ratio_from_nu", "nu", nu, "in [0, 1/4]");
  return 4 * nu >= 1 ? Real(1) : 4 * nu / square(1 + sqrt(1 - 4 * nu));
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes
