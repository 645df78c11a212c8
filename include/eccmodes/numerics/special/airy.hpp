// Airy's function and its derivative, by Boost.Math.
#pragma once

#include <utility>

#include "../base/target.hpp"

// With the compiled target, users are spared Boost's header, which takes over a second.
#if !defined(ECCMODES_DETAIL_PREBUILT) || defined(ECCMODES_DETAIL_BUILDING)
// Boost names template parameters I, which <complex.h> defines as a macro.
#pragma push_macro("I")
#undef I
#include <boost/math/special_functions/airy.hpp>
#pragma pop_macro("I")
#endif

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// It is used in double for every type: it serves an asymptotic form, whose own error is far larger.
template <class Real>
std::pair<Real, Real> airy_and_slope(Real x);

#if !defined(ECCMODES_DETAIL_PREBUILT) || defined(ECCMODES_DETAIL_BUILDING)
template <class Real>
std::pair<Real, Real> airy_and_slope(Real x) {
  using namespace boost::math;
  const policies::policy<policies::promote_double<false>> unpromoted;
  return {airy_ai(x, unpromoted), airy_ai_prime(x, unpromoted)};
}
#endif

ECCMODES_DETAIL_COMPILED(std::pair<double, double> airy_and_slope(double))

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
