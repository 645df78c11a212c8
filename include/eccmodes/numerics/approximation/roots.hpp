// A bracketed root, by Boost.Math.
#pragma once

// Boost names template parameters I, which <complex.h> defines as a macro.
#pragma push_macro("I")
#undef I
#include <boost/math/tools/toms748_solve.hpp>
#pragma pop_macro("I")

#include <functional>

#include "../base/scalar.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// Where f is zero between a and b, in either order. If rounding has hidden the change of sign, the better end.
template <class Real>
Real root_between(const std::function<Given<Real>(const Given<Real>&)>& f, Real a, Real b) {
  if (b < a) std::swap(a, b);
  const Real at_a = f(a);
  const Real at_b = f(b);
  if (a == b || at_a == 0 || at_b == 0 || (at_a < 0) == (at_b < 0)) return abs(at_a) <= abs(at_b) ? a : b;
  const Real resolution = epsilon<Real>() * (abs(a) + abs(b));
  const auto close = [&](const Real& low, const Real& high) { return high - low <= resolution; };
  std::uintmax_t steps = 2 * std::numeric_limits<Real>::digits;
  const auto [low, high] = boost::math::tools::toms748_solve(std::cref(f), a, b, at_a, at_b, close, steps);
  return low + (high - low) / 2;
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
