// exp(2 pi i x) on lanes. The standard library has no vector form, and an angle in turns needs no division to reduce.
#pragma once

#include "../approximation/polynomial.hpp"
#include "../base/complex_lanes.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// With this many terms the error is 5e-5, and with that many it is a few epsilon of double.
inline constexpr std::size_t quick_turn_terms = 5;
inline constexpr std::size_t full_turn_terms = 12;

/// cos(2 pi r), or sin(2 pi r) / r, in powers of u = r^2 <= 1/4: Taylor's series, economised by Chebyshev's method.
template <class Real, std::size_t terms>
constexpr std::array<Real, terms> turn_series(bool sine) {
  constexpr std::size_t taylor = 18;
  constexpr long double turn = 2 * std::numbers::pi_v<long double>;
  std::array<long double, taylor> c{sine ? turn : 1};
  std::array<std::array<long double, taylor>, taylor> t{{{1}, {-1, 8}}};  // T_k(8u - 1)
  for (std::size_t k = 1; k < taylor; ++k) {
    const auto power = static_cast<long double>(2 * k + (sine ? 1 : 0));
    c[k] = -c[k - 1] * turn * turn / (power * (power - 1));
    for (std::size_t j = 0; k > 1 && j <= k; ++j)
      t[k][j] = (j > 0 ? 16 * t[k - 1][j - 1] : 0) - 2 * t[k - 1][j] - t[k - 2][j];
  }
  for (std::size_t k = taylor - 1; k >= terms; --k) {
    for (std::size_t j = 0; j < k; ++j) c[j] -= c[k] / t[k][k] * t[k][j];
  }
  // The sine must vanish at half a turn, or a phasor would jump there by its error.
  long double at_half = 0;
  for (std::size_t k = terms; k-- > 0;) at_half = at_half / 4 + c[k];
  if (sine) c[1] -= 4 * at_half;
  std::array<Real, terms> rounded{};
  for (std::size_t k = 0; k < terms; ++k) rounded[k] = static_cast<Real>(c[k]);
  return rounded;
}

/// x less the nearest whole number, for |x| < 1 / (2 epsilon).
template <class V>
ECCMODES_DETAIL_INLINE V part_of_turn(const V& x) {
  using Real = ScalarOf<V>;
  if constexpr (width_of<V> == 1) {
    return x - round(x);
  } else {
    const Real shift = 3 / (2 * epsilon<Real>());
    V whole = x + shift;
#if ECCMODES_DETAIL_REORDERED
    asm("" : "+m"(whole));  // or the two shifts would cancel
#endif
    return x - (whole - shift);
  }
}

/// For |r| <= 1/2.
template <std::size_t terms, class V>
ECCMODES_DETAIL_INLINE Complex<V> phasor_of_part(const V& r) {
  using Real = ScalarOf<V>;
  if constexpr (width_of<V> == 1) {
    return phasor(V(2 * pi<Real>() * r));
  } else {
    static constexpr auto cosine = turn_series<Real, terms>(false);
    static constexpr auto sine = turn_series<Real, terms>(true);
    const V u = r * r;
    return {horner<terms>(cosine.data(), u), r * horner<terms>(sine.data(), u)};
  }
}

template <class V>
ECCMODES_DETAIL_INLINE Complex<V> turn_phasor(const V& turns) {
  return phasor_of_part<full_turn_terms>(part_of_turn(turns));
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
