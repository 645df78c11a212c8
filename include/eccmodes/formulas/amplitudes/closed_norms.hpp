// The norms of the modes, Eqs. (D4) and (D7), without the factor that amplitude_factor() gives.
#pragma once

#include "../../numerics/special/dilogarithm.hpp"
#include "fourier_amplitudes.hpp"
#include "printed.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {
namespace printed {

// clang-format off
/// Eq. (D4a), with e^2 / (1 + s) written as 1 - s.
constexpr InPowersOfY norm(Lm<2, 0> /*mode*/) {
  return {Q(2, 3) * (1 - s) * over_s,
          e2 * (Q(38, 21) - Q(34, 63) * nu + over_s * (Q(-30, 7) + Q(40, 63) * nu))
              + (1 - s) * over_s * (Q(-6, 7) - Q(34, 63) * nu),
          Q(2, 5292) * (27 + 17 * nu) * (27 + 17 * nu) * (1 - s) * over_s
              + e2 * (Q(-57, 49) - Q(170, 441) * nu + Q(289, 1323) * nu2
                      + (Q(-361, 294) + Q(323, 441) * nu - Q(289, 2646) * nu2) * e2
                      + over_s * (Q(1081, 147) + Q(143, 147) * nu - Q(331, 1323) * nu2
                                  + (Q(2363, 294) - Q(313, 147) * nu + Q(809, 5292) * nu2) * e2))};
}

/// Eq. (D7), without its logarithm and dilogarithm.
constexpr InPowersOfY norm(Lm<2, 2> /*mode*/) {
  return {5 * over_s - 1,
          Q(9, 7) + Q(17, 21) * nu + (Q(19, 7) - Q(17, 21) * nu) * e2
              + over_s * (Q(-65, 3) + Q(29, 3) * nu + (Q(5, 3) + Q(16, 3) * nu) * e2),
          Q(72999, 196) - Q(2851, 98) * nu + Q(6767, 1764) * nu2
              + (Q(5625, 98) + Q(4115, 147) * nu - Q(3239, 882) * nu2) * e2
              + (Q(-361, 196) + Q(323, 294) * nu - Q(289, 1764) * nu2) * e4
              + over_s * (Q(-611195, 1764) + Q(2119, 882) * nu + Q(5333, 1764) * nu2
                          + (Q(223463, 441) - Q(117743, 882) * nu + Q(11677, 882) * nu2) * e2
                          + (Q(-141737, 3528) + Q(11234, 441) * nu - Q(5147, 3528) * nu2) * e4)};
}

// Eqs. (D4b) and (D4d) to (D4j).
constexpr Q norm(Lm<2, 1> /*mode*/) { return Q(2, 9) * (2 + e2) * over_s; }
constexpr Q norm(Lm<3, 0> /*mode*/) { return e2 * over_s * (Q(1, 84) + Q(1, 336) * e2); }
constexpr Q norm(Lm<3, 1> /*mode*/) { return Q(1, 14) * s2 + over_s * (Q(-5, 72) + Q(145, 1008) * e2); }
constexpr Q norm(Lm<3, 2> /*mode*/) { return over_s * (Q(20, 63) + Q(485, 504) * e2 + Q(35, 288) * e4); }
constexpr Q norm(Lm<3, 3> /*mode*/) { return Q(5, 42) * s2 + over_s * (Q(55, 24) + Q(115, 48) * e2); }
constexpr Q norm(Lm<4, 0> /*mode*/) {
  return over_s * (Q(1, 98) - Q(179, 7056) * e2 + Q(67, 3136) * e4) - Q(1, 98) * s4;
}
constexpr Q norm(Lm<4, 2> /*mode*/) {
  return over_s * (Q(65, 3969) - Q(485, 15876) * e2 + Q(25, 392) * e4) - Q(5, 441) * s4;
}
constexpr Q norm(Lm<4, 4> /*mode*/) {
  return over_s * (Q(5165, 2268) + Q(119765, 18144) * e2 + Q(1035, 896) * e4) - Q(5, 252) * s4;
}

// Not in the paper: docs/derivation/amplitudes.py.
constexpr Q norm(Lm<4, 1> /*mode*/) {
  return over_s * (Q(1, 17640) + Q(127, 35280) * e2 + Q(199, 9408) * e4 + Q(97, 31360) * e6);
}
constexpr Q norm(Lm<4, 3> /*mode*/) {
  return over_s * (Q(81, 280) + Q(1409, 720) * e2 + Q(1775, 1344) * e4 + Q(2657, 40320) * e6);
}
constexpr Q norm(Lm<5, 1> /*mode*/) {
  return over_s * (Q(-187, 103680) + Q(15061, 2280960) * e2 - Q(15589, 1824768) * e4 + Q(11771, 2027520) * e6)
         + Q(5, 2772) * s3 * s3;
}
constexpr Q norm(Lm<5, 3> /*mode*/) {
  return over_s * (Q(451, 69120) - Q(7327, 1244160) * e2 + Q(26575, 995328) * e4 + Q(389413, 12165120) * e6)
         + Q(5, 2376) * s3 * s3;
}
constexpr Q norm(Lm<5, 5> /*mode*/) {
  return over_s * (Q(35459, 13824) + Q(443417, 27648) * e2 + Q(1121267, 110592) * e4 + Q(14359, 24576) * e6)
         + Q(1, 264) * s3 * s3;
}

// From docs/derivation/second_order.py.
constexpr Q norm(Lm<5, 0> /*mode*/) {
  return over_s * (Q(1, 299376) * e2 + Q(1, 4928) * e4 + Q(3379, 2395008) * e6
                   + Q(349, 2128896) * e8);
}
constexpr Q norm(Lm<5, 2> /*mode*/) {
  return over_s * (Q(16, 40095) - Q(223, 160380) * e2 + Q(65, 2673) * e4
                   + Q(13493, 427680) * e6 + Q(629, 285120) * e8);
}
constexpr Q norm(Lm<5, 4> /*mode*/) {
  return over_s * (Q(4096, 13365) + Q(1544053, 427680) * e2 + Q(3200957, 570240) * e4
                   + Q(348193, 228096) * e6 + Q(10571, 276480) * e8);
}
constexpr Q norm(Lm<6, 0> /*mode*/) {
  return over_s * (Q(100, 297297) - Q(129599, 85621536) * e2 + Q(101825, 38054016) * e4
                   - Q(1571249, 684972288) * e6 + Q(641467, 608864256) * e8)
         - Q(100, 297297) * s4 * s4;
}
constexpr Q norm(Lm<6, 2> /*mode*/) {
  return over_s * (Q(157, 441045) - Q(67943, 56453760) * e2 + Q(2564183, 978531840) * e4
                   - Q(5107847, 1957063680) * e6 + Q(11904847, 5218836480) * e8)
         - Q(5, 14157) * s4 * s4;
}
constexpr Q norm(Lm<6, 4> /*mode*/) {
  return over_s * (Q(10394, 735075) + Q(300061, 47044800) * e2 - Q(265781, 12545280) * e4
                   + Q(10077713, 125452800) * e6 + Q(2735419, 173961216) * e8)
         - Q(2, 4719) * s4 * s4;
}
constexpr Q norm(Lm<6, 6> /*mode*/) {
  return over_s * (Q(8077, 2475) + Q(100569329, 2851200) * e2 + Q(38051839, 760320) * e4
                   + Q(284088191, 22809600) * e6 + Q(258827, 811008) * e8)
         - Q(1, 1287) * s4 * s4;
}
// clang-format on

}  // namespace printed

/// The masses, spins and power of y in front of a mode.
template <int l, int m, class Real>
Real amplitude_factor(Lm<l, m> mode, const Symbols<Real>& b, int order) {
  return masses_with_spin(mode, b, order) * power(b.y, ModeRow{l, m}.leading_order());
}

/// Whether closed_norm() holds every term of the mode through y^order.
constexpr bool has_closed_norm(ModeRow mode, int order) { return order <= 2 || order < mode.correction_order(); }

/// The sum over p of |N^{lm}_p|^2. Without has_closed_norm() it is that of the terms through y^2.
template <int l, int m, class Real>
Real closed_norm(Lm<l, m> mode, const Symbols<Real>& b, const ExpansionPoint<Real>& at, int order) {
  if constexpr (ModeRow{l, m}.leading_order() > 0) {
    static constexpr Expanded form = printed::norm(Lm<l, m>{}).expand();
    return square(amplitude_factor(mode, b, order)) * at(form);
  } else {
    constexpr printed::InPowersOfY terms = printed::norm(Lm<l, m>{});
    static constexpr Expanded y0 = terms.y0.expand();
    static constexpr Expanded y2 = terms.y2.expand();
    static constexpr Expanded discriminant = (4 * terms.y0 * terms.y4 - terms.y2 * terms.y2).expand();
    const Real newtonian = at(y0);
    if (order < 2) return newtonian;
    const Real y_squared = b.y * b.y;
    Real logs = 0;
    if constexpr (m == 2) {
      const Real gamma = 2 * b.s / (1 + b.s);
      logs = 48 * (15 - (4 - b.nu) * b.s) * log1p(Real(at.x / 2)) +
             72 * newtonian * dilogarithm(square(Real(b.e / (1 + b.s))), gamma);
    }
    if constexpr (Differentiable<Real>) {  // the form below divides by a term that vanishes at e = 0
      static constexpr Expanded y4 = terms.y4.expand();
      return newtonian + y_squared * (at(y2) + y_squared * (at(y4) + logs));
    }
    if (newtonian < std::numeric_limits<Real>::min()) return newtonian;
    // The three orders cancel at large y, so the square is completed.
    const Real rest = at(discriminant) / (4 * newtonian) + logs;
    return newtonian * square(1 + y_squared * at(y2) / (2 * newtonian)) + y_squared * y_squared * rest;
  }
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
