// The projection of each mode onto a direction.
#pragma once

#include "../../numerics/special/kepler.hpp"
#include "../../numerics/special/spin_weighted.hpp"
#include "../../types/angles.hpp"
#include "../input/modes.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

template <class Real>
void check(const Caller& caller, const Direction<Real>& direction) {
  require_finite(caller, "theta", direction.theta);
  require_finite(caller, "phi", direction.phi);
}

/// The harmonics of (l, m) and (l, -m) at phi = 0, for each row of the mode table.
template <class Real>
struct SkyFactors {
  std::array<Real, mode_count> own{};
  std::array<Real, mode_count> mirror{};

  /// The angle may have a narrower type, whose pi is the south pole. The factors of other modes are 0.
  template <class Narrow>
  explicit SkyFactors(const Narrow& theta, ModeSet modes = ~ModeSet{0}) {
    const HalfAngle<Real> half(abs(theta) == pi<Narrow>() ? pi<Real>() : Real(theta));
    for (std::size_t row = 0; row < mode_count; ++row) {
      if (!contains(modes, row)) continue;
      own[row] = spin_weighted_polar(mode_table[row].l, mode_table[row].m, half);
      mirror[row] = spin_weighted_polar(mode_table[row].l, -mode_table[row].m, half);
    }
  }
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
