// The checks of the bodies, and the forms in which the formulas take them.
#pragma once

#include "../../types/bodies.hpp"
#include "units.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// Of a Source or of InspiralNodes, in the working type.
template <class Given>
auto bodies_of(const Given& given) {
  using W = Wide<decltype(given.m1)>;
  return Bodies<W>{W(given.m1), W(given.m2), W(given.chi1), W(given.chi2)};
}

/// In seconds.
template <class Real>
Real total_mass(const Bodies<Real>& bodies) {
  return in_seconds(Real(bodies.m1 + bodies.m2));
}

/// With e = y = 0.
template <class Real>
Binary<Real> binary_of(const Bodies<Real>& bodies) {
  return {0, 0, bodies.m2 / bodies.m1, bodies.chi1, bodies.chi2};
}

template <class Real>
void check(const Caller& caller, const Bodies<Real>& bodies) {
  require_positive(caller, "m1", bodies.m1);
  require_positive(caller, "m2", bodies.m2);
  require_positive(caller, "m1 + m2", total_mass(bodies));
  check(caller, binary_of(bodies));
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
