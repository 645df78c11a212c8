// Airy's function and its derivative, by Boost.Math.
#pragma once

// Boost names template parameters I, which <complex.h> defines as a macro.
#pragma push_macro("I")
#undef I
#include <boost/math/special_functions/airy.hpp>
#pragma pop_macro("I")

#include <utility>

#include "target.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// In double for every type: it serves an asymptotic form, whose own error is far larger.
inline std::pair<double, double> airy_and_slope(double x) {
  using namespace boost::math;
  const policies::policy<policies::promote_double<false>> in_double;
  return {airy_ai(x, in_double), airy_ai_prime(x, in_double)};
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
