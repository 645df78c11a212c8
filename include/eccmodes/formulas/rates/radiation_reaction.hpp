// The rates of an inspiral, averaged over an orbit, for two black holes with aligned spins and M = 1:
//
//     dy/dt = nu s^3 y^9 sum a_n y^n           d(e^2)/dt = -nu s^3 y^8 e^2 sum b_n y^n
//     dlambda/dt = s^3 y^3                     dell/dt = s^3 y^3 / (1 + sum k_n y^n)
//
// They are those of Morras, Pratten and Schmidt (arXiv:2502.03929), after Klein et al. (arXiv:1801.08542, 2106.10291)
// and Arun et al. (arXiv:0908.3854), but with two of the tails as exact sums. Here e^2 is taken out of the b_n.
#pragma once

#include "../../numerics/approximation/polynomial.hpp"
#include "tail_sums.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// The three sums.
template <class V>
struct RateSeries {
  V a;
  V b;
  V k;
};

/// The coefficients of one pair of bodies. Each is a polynomial in e^2; one named a4_w is the factor of w in a4.
template <class Real>
class RadiationReaction {
 public:
  /// `order` is the highest n kept. Of the symbols, only the masses and spins count.
  RadiationReaction(const Symbols<Real>& bodies, int order) : nu_(bodies.nu), order_(order) {
    const Exact<Real> Q;
    const auto P = [](const auto&... c) { return InE2{{Real(c)...}}; };
    const Real nu = bodies.nu, nu2 = nu * nu, nu3 = nu2 * nu, g = 5 - 2 * nu;
    const Real chi = bodies.chi_eff, D = bodies.dmu_dchi, chi2 = chi * chi, dchi2 = square(bodies.dchi);
    const Real pi = detail::pi<Real>(), pi2 = pi * pi;
    const Real spin_orbit = chi * (12 - Q(14, 3) * nu) + D * (4 - Q(2, 3) * nu);
    const Real spin_spin = chi2 * (61 - 12 * nu) + 26 * chi * D + dchi2 * (1 - 8 * nu);

    // clang-format off
    a0 = P(Q(32, 5), Q(28, 5));
    a2 = P(-Q(1486, 105), Q(12296, 105), Q(3007, 84)) - nu * P(Q(88, 5), Q(5258, 45), Q(244, 9));
    a3 = -chi * P(Q(752, 15), 138, Q(611, 30)) - D * P(Q(152, 15), Q(154, 15), -Q(17, 30));
    a4 = P(Q(34103, 2835), -Q(489191, 1890), Q(2098919, 7560), Q(53881, 2520))
         + nu * P(Q(13661, 315), -Q(209729, 630), -Q(2928257, 2520), -Q(7357, 90))
         + nu2 * P(Q(944, 45), Q(147443, 270), Q(34679, 45), Q(9392, 135)) + chi2 * P(32, Q(432, 5), Q(63, 5))
         + dchi2 * P(Q(2, 5), Q(6, 5), Q(3, 20));
    a4_w = g * P(Q(16, 5), Q(266, 5), -Q(859, 10), -13);
    a5 = pi * P(-Q(4159, 105), Q(207671, 210), Q(8382869, 6720), Q(8437609, 120960), -Q(2015183, 1548288),
             Q(38077159, 387072000))
         - pi * nu * P(Q(756, 5), Q(452008, 315), Q(6035543, 5040), Q(253177, 3780), -Q(850489, 5806080),
             -Q(1888651, 72576000))
         - chi * (P(Q(5861, 45), Q(968539, 630), Q(4856917, 2520), Q(64903, 560))
             - nu * P(Q(4004, 15), Q(259643, 135), Q(943721, 540), Q(5081, 45)))
         - D * (P(Q(21611, 315), Q(55415, 126), Q(72631, 360), -Q(909, 560))
             - nu * P(Q(632, 15), Q(36239, 135), Q(12151, 108), -Q(143, 45)));
    a5_over_s = spin_orbit * P(0, -Q(118, 5), Q(823, 20), Q(37, 10));
    a6 = P(Q(16447322263, 21829500), Q(33232226053, 10914750), -Q(227539553251, 58212000), -Q(300856627, 67375),
             -Q(243511057, 887040))
         + nu * P(-Q(56198689, 34020), -Q(588778, 1701), Q(124929721, 12960), Q(1588607, 432), Q(4179523, 15120))
         + nu2 * P(Q(541, 140), -Q(846121, 1260), Q(148514441, 30240), Q(12594313, 3780), Q(83701, 3780))
         - nu3 * P(Q(1121, 81), Q(392945, 324), Q(2198212, 405), Q(44338, 15), Q(1876, 15))
         + pi2 * (P(Q(512, 15), Q(3664, 15), Q(872, 5), Q(46, 5))
             + nu * P(Q(902, 15), Q(2747, 40), -Q(41287, 960), -Q(369, 80)))
         - pi * chi * P(Q(3008, 15), Q(21263, 15), Q(52387, 60), Q(253973, 8640), -Q(82103, 69120))
         - pi * D * P(Q(592, 15), Q(1897, 15), -Q(461, 60), -Q(42581, 8640), -Q(3803, 34560))
         + chi2 * (P(Q(30596, 105), Q(115078, 45), Q(4476649, 2520), Q(17019, 140))
             - nu * P(Q(688, 5), Q(3962, 3), Q(53267, 45), Q(1343, 15)))
         + chi * D * P(Q(3134, 15), Q(30421, 45), -Q(111, 5), -Q(149, 40))
         + dchi2 * (P(Q(39, 5), Q(659, 15), Q(1769, 90), Q(19, 10))
             - nu * P(Q(1163, 15), Q(2399, 15), -Q(2021, 72), Q(3, 10)));
    a6_w = (P(-Q(616471, 1575), Q(2385427, 1050), Q(8364697, 4200), -Q(167385119, 25200), -Q(65279, 168))
               + nu * P(Q(9874, 315), -Q(274234, 45), Q(1900517, 630), Q(4272491, 504), Q(510361, 1260))
               + nu2 * P(Q(632, 15), Q(70946, 45), -Q(47443, 90), -Q(43607, 18), -Q(5623, 45))
               + pi2 * nu * P(-Q(41, 30), Q(4223, 240), -Q(32267, 960), -Q(123, 160)))
           + spin_spin * P(-Q(4, 15), Q(103, 30), -Q(787, 120), -Q(3, 20));
    a6_lg = P(Q(54784, 525), Q(392048, 525), Q(93304, 175), Q(4922, 175));
    a7 = pi * (-Q(883, 126) + Q(71735, 189) * nu + Q(73196, 189) * nu2)
         + chi * (-Q(4323559, 5670) + Q(87341, 42) * nu - Q(17840, 27) * nu2)
         + D * (-Q(1932041, 5670) + Q(40289, 90) * nu - Q(10819, 135) * nu2);

    b0 = P(Q(608, 15), Q(242, 15));
    b2 = P(-Q(1878, 35), Q(59834, 105), Q(13929, 140)) - nu * P(Q(8168, 45), Q(7753, 15), Q(3328, 45));
    b3 = -chi * P(Q(3272, 9), Q(26263, 45), Q(812, 15)) - D * P(Q(3328, 45), Q(1993, 45), -Q(23, 15));
    b4 = P(-Q(949877, 945), -Q(3082783, 1260), Q(23289859, 7560), Q(420727, 1680))
         + nu * P(Q(18763, 21), -Q(988423, 420), -Q(13018711, 2520), -Q(362071, 1260))
         + nu2 * P(Q(1504, 5), Q(64433, 20), Q(127411, 45), Q(1642, 9)) + chi2 * P(Q(3752, 15), Q(1190, 3), 37)
         + dchi2 * P(6, 9, Q(3, 4));
    b4_s = g * P(Q(2672, 15), Q(2321, 5), Q(113, 3));
    b5 = pi * P(-Q(55691, 105), Q(9904271, 1680), Q(20340815, 4032), Q(217413779, 967680), -Q(5100511, 1843200),
             Q(3311197679, 18579456000))
         - pi * nu * P(Q(610144, 315), Q(11228233, 1260), Q(1059865, 216), Q(151238443, 725760), -Q(388079, 1036800),
             -Q(292454, 10000000))
         - chi * (P(Q(13103, 35), Q(548929, 63), Q(6215453, 840), Q(87873, 280))
             - nu * P(Q(289208, 135), Q(61355, 6), Q(1725437, 270), Q(13177, 45)))
         - D * (P(Q(32857, 105), Q(1396159, 630), Q(203999, 280), -Q(5681, 1120))
             - nu * P(Q(52916, 135), Q(126833, 90), Q(56368, 135), -Q(376, 45)));
    b5_s = -spin_orbit * P(Q(296, 3), Q(2309, 10), Q(313, 30));
    b6 = P(Q(61669369961, 4365900), Q(66319591307, 21829500), -Q(1149383987023, 58212000), Q(40262284807, 4312000),
             Q(302322169, 887040))
         + nu * P(Q(50099023, 56700), Q(28141879, 450), Q(11499615139, 453600), -Q(5028323, 280), -Q(1921387, 5040))
         + nu2 * P(-Q(4088921, 1260), -Q(21283907, 1512), Q(61093675, 2016), Q(24757667, 1260), Q(41179, 108))
         - nu3 * P(Q(61001, 243), Q(86910509, 9720), Q(2223241, 90), Q(11792069, 1215), Q(386792, 1215))
         + pi2 * (P(Q(24608, 45), Q(89024, 45), Q(42884, 45), Q(191, 5))
             + nu * P(Q(779, 5), -Q(139031, 480), -Q(271871, 960), -Q(6519, 320)))
         - pi * chi * P(Q(92444, 45), Q(377077, 45), Q(7978379, 2160), Q(5258749, 51840))
         - pi * D * P(Q(19748, 45), Q(37477, 45), Q(95561, 2160), -Q(631523, 51840))
         + chi2 * (P(Q(1468414, 945), Q(47715853, 3780), Q(4255831, 504), Q(414027, 1120))
             - nu * P(Q(57844, 45), Q(21865, 3), Q(222533, 45), Q(1287, 5)))
         + chi * D * P(Q(176426, 135), Q(387212, 135), Q(2562, 5), -Q(33, 32))
         + dchi2 * (P(Q(8887, 135), Q(161077, 540), Q(14827, 90), Q(283, 32))
             - nu * P(Q(13127, 27), Q(185723, 270), Q(45373, 360), Q(117, 20)));
    b6_s = (P(-Q(22713049, 7875), Q(178791374, 7875), Q(5321445613, 189000),
               Q(186961, 168)) - nu * P(Q(11053982, 945), Q(38295557, 630), Q(26478311, 756), Q(289691, 252))
               + nu2 * P(Q(108664, 45), Q(681989, 45), Q(450212, 45), Q(3197, 9))
               + pi2 * nu * P(Q(8323, 90), Q(94177, 480), Q(2501, 1440)))
           + spin_spin * P(Q(812, 45), Q(2297, 60), Q(61, 180));
    b6_lg = P(Q(2633056, 1575), Q(9525568, 1575), Q(4588588, 1575), Q(20437, 175));

    k3 = -(7 * chi + D) / 2;
    k4 = P(Q(27, 2), Q(51, 4)) - nu * P(7, Q(13, 2)) + P(Q(3, 2) * chi2);
    k5 = -chi * (P(26, Q(105, 4)) - nu * P(8, Q(49, 4))) - D * (P(8, Q(15, 4)) - nu * P(Q(1, 2), Q(7, 4)));
    k6 = P(Q(105, 2), Q(573, 4), Q(39, 2)) - nu * P(Q(625, 4), Q(357, 2), Q(55, 4))
         + pi2 * nu * P(Q(123, 32), Q(123, 128)) + nu2 * P(7, 40, Q(65, 8))
         + chi2 * (P(Q(181, 8), Q(369, 16)) - nu * P(Q(5, 2), Q(29, 4))) + chi * D * P(Q(43, 4), Q(21, 8))
         + dchi2 * (P(Q(1, 8), -Q(3, 16)) - nu * P(Q(7, 2)));
    k6_s = 3 * g * P(1, 2);
    // clang-format on
  }

  [[nodiscard]] const Real& nu() const { return nu_; }

  /// b6 has the term (1460336/23625) (1 - s) / e^2, which stands here without the cancellation.
  template <class V>
  RateSeries<V> operator()(const V& e, const V& s, const V& y) const {
    const Exact<Real> Q;
    const V e2 = e * e;
    const V over_s = 1 / s;
    const V over_one_plus_s = 1 / (1 + s);
    const V w = e2 * over_s * over_one_plus_s;  // (1 - s) / s
    const V lg = log((1 + s) / (8 * y)) - gamma_;
    const TailFluxes<V> tail = tail_fluxes(s);
    RateSeries<V> sum{V(0), V(0), V(0)};
    const auto add = [&](int n, const V& a, const V& b, const V& k) __attribute__((always_inline)) {
      if (n <= order_) sum = {sum.a * y + a, sum.b * y + b, sum.k * y + k};
    };
    // clang-format off
    add(7, V(a7), V(0), V(0));
    add(6, a6(e2) + w * a6_w(e2) + lg * a6_lg(e2) - Q(32 * 428, 5 * 105) * tail.Gl,
           b6(e2) + s * b6_s(e2) + Q(1460336, 23625) * over_one_plus_s + lg * b6_lg(e2) - Q(64 * 428, 5 * 105) * tail.Fl_excess,
           k6(e2) + s * k6_s(e2));
    add(5, a5(e2) + over_s * a5_over_s(e2), b5(e2) + s * b5_s(e2), k5(e2));
    add(4, a4(e2) + w * a4_w(e2), b4(e2) + s * b4_s(e2), k4(e2));
    add(3, a3(e2) + Q(32, 5) * tail.Gt, b3(e2) + Q(64, 5) * tail.Ft_excess, V(k3));
    add(2, a2(e2), b2(e2), V(3));
    add(1, V(0), V(0), V(0));
    add(0, a0(e2), b0(e2), V(0));
    // clang-format on
    return sum;
  }

  /// The Newtonian sums.
  [[nodiscard]] RateSeries<Real> leading(const Real& e) const { return {a0(Real(e * e)), b0(Real(e * e)), 0}; }

 private:
  using InE2 = ShortPolynomial<Real, 6>;

  Real nu_;
  int order_;
  Real gamma_ = euler_constant<Real>();
  InE2 a0, a2, a3, a4, a4_w, a5, a5_over_s, a6, a6_w, a6_lg;
  InE2 b0, b2, b3, b4, b4_s, b5, b5_s, b6, b6_s, b6_lg;
  InE2 k4, k5, k6, k6_s;
  Real a7, k3;
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
