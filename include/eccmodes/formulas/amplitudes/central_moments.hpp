// The moments of the modes over p, Eqs. (D4), (D9) and (D10), without the factor that amplitude_factor() gives.
#pragma once

#include "closed_norms.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {
namespace printed {

// clang-format off
template <int l, int m>
constexpr auto m0(Lm<l, m> mode) { return norm(mode); }

/// Eq. (D4c). It differs from Eq. (D7) at y^4, and it is the one that goes with Eqs. (D9c) and (D10c).
constexpr InPowersOfY m0(Lm<2, 2> mode) {
  return {norm(mode).y0,
          norm(mode).y2,
          Q(-81, 196) - Q(51, 98) * nu - Q(289, 1764) * nu2
              + (Q(-171, 98) - Q(85, 147) * nu + Q(289, 882) * nu2) * e2
              + (Q(-361, 196) + Q(323, 294) * nu - Q(289, 1764) * nu2) * e4
              + over_s * (Q(46525, 1764) - Q(23081, 882) * nu + Q(12389, 1764) * nu2
                          + (Q(2774, 441) - Q(8375, 882) * nu + Q(5377, 882) * nu2) * e2
                          + (Q(-14057, 3528) - Q(1513, 441) * nu + Q(5437, 3528) * nu2) * e4)};
}

// Eq. (D9), times (1 - e^2)^2.
template <int l>
constexpr Q m1(Lm<l, 0> /*mode*/) { return 0; }
constexpr Q m1(Lm<2, 1> /*mode*/) { return Q(4, 9) + Q(4, 3) * e2 + Q(1, 6) * e4; }
constexpr InPowersOfY m1(Lm<2, 2> /*mode*/) {
  return {8 + 7 * e2,
          Q(-226, 21) + Q(440, 21) * nu + (Q(991, 21) + Q(485, 21) * nu) * e2 + (Q(2155, 84) - Q(65, 42) * nu) * e4
              - 30 * s3,
          Q(-5767, 441) - Q(10751, 441) * nu + Q(6050, 441) * nu2
              + (Q(-28703, 252) + Q(10061, 126) * nu + Q(613, 28) * nu2) * e2
              + (Q(-2413, 392) + Q(15297, 392) * nu - Q(295, 588) * nu2) * e4
              + (Q(-17845, 588) + Q(23353, 1764) * nu - Q(3853, 3528) * nu2) * e6
              + s3 * (65 - 29 * nu + (-5 - 16 * nu) * e2)};
}
constexpr Q m1(Lm<3, 1> /*mode*/) { return Q(1, 504) + Q(11, 168) * e2 + Q(67, 448) * e4; }
constexpr Q m1(Lm<3, 2> /*mode*/) { return Q(40, 63) + Q(1145, 252) * e2 + Q(545, 168) * e4 + Q(115, 672) * e6; }
constexpr Q m1(Lm<3, 3> /*mode*/) { return Q(405, 56) + Q(3695, 168) * e2 + Q(4645, 1344) * e4; }
constexpr Q m1(Lm<4, 2> /*mode*/) { return Q(40, 3969) - Q(5, 252) * e2 + Q(2725, 10584) * e4 + Q(1385, 14112) * e6; }
constexpr Q m1(Lm<4, 4> /*mode*/) { return Q(5120, 567) + Q(22205, 378) * e2 + Q(29125, 756) * e4 + Q(1045, 504) * e6; }

// Eq. (D10), times (1 - e^2)^(7/2).
constexpr InPowersOfY m2(Lm<2, 0> /*mode*/) {
  return {e2 * (Q(1, 3) + Q(1, 12) * e2),
          e2 * (Q(-61, 21) - Q(11, 63) * nu + (Q(-709, 84) + Q(41, 84) * nu) * e2 + (Q(-97, 84) + Q(13, 126) * nu) * e4),
          e2 * (Q(3721, 588) + Q(671, 882) * nu + Q(121, 5292) * nu2
                + (Q(126041, 2352) - Q(1789, 1176) * nu - Q(2251, 21168) * nu2) * e2
                + (Q(22285, 392) - Q(8059, 1176) * nu + Q(2071, 10584) * nu2) * e4
                + (Q(5465, 1176) - Q(5395, 7056) * nu + Q(2785, 84672) * nu2) * e6)};
}
constexpr Q m2(Lm<2, 1> /*mode*/) { return Q(4, 9) + Q(38, 9) * e2 + Q(23, 6) * e4 + Q(1, 4) * e6; }
constexpr InPowersOfY m2(Lm<2, 2> /*mode*/) {
  return {16 + Q(97, 2) * e2 + Q(49, 8) * e4,
          Q(304, 21) + Q(880, 21) * nu + (Q(16453, 42) + Q(5213, 42) * nu) * e2 + (Q(19939, 56) - Q(23, 56) * nu) * e4
              + (Q(825, 56) - Q(209, 84) * nu) * e6 - 12 * (8 + 7 * e2) * s3,
          Q(80824, 441) + Q(8360, 441) * nu + Q(12100, 441) * nu2
              + (Q(1885, 3528) + Q(750569, 1764) * nu + Q(104915, 1176) * nu2) * e2
              + (Q(34091653, 14112) + Q(1393739, 7056) * nu + Q(152581, 14112) * nu2) * e4
              + (Q(807595, 1764) - Q(283519, 2352) * nu + Q(46639, 7056) * nu2) * e6
              + (Q(84159, 6272) - Q(267, 49) * nu + Q(34873, 56448) * nu2) * e8
              - s3 * (Q(556, 7) + Q(880, 7) * nu + (Q(5636, 7) + Q(466, 7) * nu) * e2
                      + (Q(4339, 14) - Q(275, 7) * nu) * e4)};
}
constexpr Q m2(Lm<3, 0> /*mode*/) { return e2 * (Q(1, 84) + Q(37, 336) * e2 + Q(59, 672) * e4 + Q(9, 1792) * e6); }
constexpr Q m2(Lm<3, 1> /*mode*/) { return Q(1, 504) + Q(127, 1008) * e2 + Q(995, 1344) * e4 + Q(97, 896) * e6; }
constexpr Q m2(Lm<3, 2> /*mode*/) {
  return Q(80, 63) + Q(1295, 72) * e2 + Q(68885, 2016) * e4 + Q(46595, 4032) * e6 + Q(1315, 3584) * e8;
}
constexpr Q m2(Lm<3, 3> /*mode*/) { return Q(1215, 56) + Q(7045, 48) * e2 + Q(44375, 448) * e4 + Q(13285, 2688) * e6; }
constexpr Q m2(Lm<4, 0> /*mode*/) {
  return e2 * (Q(1, 7056) + Q(27, 3136) * e2 + Q(3379, 56448) * e4 + Q(349, 50176) * e6);
}
constexpr Q m2(Lm<4, 2> /*mode*/) {
  return Q(80, 3969) - Q(1115, 15876) * e2 + Q(1625, 1323) * e4 + Q(67465, 42336) * e6 + Q(3145, 28224) * e8;
}
constexpr Q m2(Lm<4, 4> /*mode*/) {
  return Q(20480, 567) + Q(1102895, 2592) * e2 + Q(16004785, 24192) * e4 + Q(8704825, 48384) * e6
         + Q(581405, 129024) * e8;
}
// clang-format on

constexpr InPowersOfY in_powers(const InPowersOfY& f) { return f; }
constexpr InPowersOfY in_powers(const Polynomial& f) { return {f, 0, 0}; }

/// The sum of (p - m)^k |N|^2. As e -> 0 the power gathers at p = m, and for k > 0 this vanishes exactly.
template <int k, int l, int m>
constexpr InPowersOfY central_moment(Lm<l, m> mode) {
  const InPowersOfY a = in_powers(m0(mode));
  if constexpr (k == 0) {
    return a;
  } else {
    const InPowersOfY b = in_powers(m1(mode));
    const InPowersOfY c = k == 2 ? in_powers(m2(mode)) : a;
    const auto shift = [](const Q& zeroth, const Q& first, const Q& second) {
      return k == 1 ? first * over_s4 - m * zeroth : second * over_s7 - m * (2 * first * over_s4 - m * zeroth);
    };
    return {shift(a.y0, b.y0, c.y0), shift(a.y2, b.y2, c.y2), shift(a.y4, b.y4, c.y4)};
  }
}

}  // namespace printed

template <int k, int l, int m, class Real>
Real central_moment(Lm<l, m> /*mode*/, const ExpansionPoint<Real>& at, const Real& y, int order) {
  constexpr printed::InPowersOfY terms = printed::central_moment<k>(Lm<l, m>{});
  static constexpr Expanded y0 = terms.y0.expand();
  static constexpr Expanded y2 = terms.y2.expand();
  static constexpr Expanded y4 = terms.y4.expand();
  return order < 2 ? at(y0) : at(y0) + y * y * (at(y2) + y * y * at(y4));
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
