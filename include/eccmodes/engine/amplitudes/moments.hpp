// The moments of a mode over p, from its central moments.
#pragma once

#include "../../formulas/amplitudes/central_moments.hpp"
#include "../../types/mode_moments.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

template <int l, int m, class Real>
Moments<Real> moments_of(Lm<l, m> mode, const Symbols<Real>& b, int order) {
  // Below this e the central moments are e^2 times a constant. They are taken there, where they do not underflow.
  const Real e = greater(b.e, square(epsilon<Real>()));
  const Real shrink = b.e / e;
  const ExpansionPoint<Real> at(e, b.s, b.nu);
  const Real c0 = central_moment<0>(mode, at, b.y, order);
  const Real c1 = central_moment<1>(mode, at, b.y, order);
  const Real c2 = central_moment<2>(mode, at, b.y, order);
  const Real factor = ModeRow{l, m}.leading_order() <= order ? amplitude_factor(mode, b, order) : Real(0);
  if constexpr (m == 0) {
    const Real scale = square(factor * shrink);
    // Where the (2,0) mode loses its term in e, at y near 0.48, both sums are rounding error. Their ratio is >= 1.
    return {scale * greater(c0, 0), 0, scale * greater(c2, 0), 0, c0 > 0 && c2 > c0 ? sqrt(c2 / c0) : Real(1)};
  } else {
    const Real scale = square(factor);
    const Real shift = c1 * square(shrink);
    const Real variance = c2 / c0 - square(c1 * shrink / c0);
    return {scale * c0, scale * (m * c0 + shift), scale * (m * m * c0 + 2 * m * shift + c2 * square(shrink)),
            m + shift / c0, shrink * sqrt(greater(variance, 0))};
  }
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
