// How the power of a mode is distributed over p.
#pragma once

#include "binary.hpp"
#include "formulas/moments.hpp"
#include "modes.hpp"

namespace eccmodes {

template <class Real>
struct Moments {
  Real m0 = 0;  ///< Eq. (D4)
  Real m1 = 0;  ///< Eq. (D9)
  Real m2 = 0;  ///< Eq. (D10)
  /// Eq. (33). They describe the shape of the mode, so they stand where its power vanishes, as at q = 1 for odd m.
  Real mean = 0;
  Real standard_deviation = 0;
};

}  // namespace eccmodes

namespace eccmodes::detail::inline ECCMODES_TARGET {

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

}  // namespace eccmodes::detail::inline ECCMODES_TARGET

namespace eccmodes::inline ECCMODES_TARGET {

/// The sums of p^n |N|^2, Eq. (34), for the modes of Table I. At 1PN order those of (2,2) are the paper's, which differ
/// from the sums at order y^4; see docs/conventions.md.
template <class Real>
[[nodiscard]] Moments<Real> moments(const Binary<Real>& binary, Mode mode, Order order = Order::one_pn) {
  using namespace detail;
  constexpr Caller caller = "moments";
  check(caller, binary);
  const int y_order = checked(caller, order, Order::one_pn);
  Moments<Wide<Real>> wide;
  for_each_mode<2>(ModeSet{1} << checked(caller, mode),
                   [&](auto lm, std::size_t /*row*/) { wide = moments_of(lm, wide_symbols_of(binary), y_order); });
  const Wide<Real> sign = mode.m < 0 ? -1 : 1;  // Eq. (35)
  return {Real(wide.m0), Real(sign * wide.m1), Real(wide.m2), Real(sign * wide.mean), Real(wide.standard_deviation)};
}

}  // namespace eccmodes::inline ECCMODES_TARGET
