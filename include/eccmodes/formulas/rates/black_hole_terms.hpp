// The terms of the rates of two black holes with aligned spins; radiation_reaction.hpp has the equations.
//
// Each function adds the coefficients of one physical effect. Morras, Pratten and Schmidt (arXiv:2502.03929) collect
// all through index 6 in these variables, and the comment on each function names where it first stands.
#pragma once

#include "../../numerics/approximation/polynomial.hpp"
#include "../orbit/symbols.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// Each coefficient is a polynomial in e^2. One named a4_w is the factor of w = (1 - s) / s in a4, and likewise with s,
/// 1 / s and lg = log((1 + s) / (8 y)) - gamma. S is a real, or lanes. With n = 1 they are values at one e.
template <class S, std::size_t n = 6>
struct RateCoefficients {
  using InE2 = ShortPolynomial<S, n>;

  InE2 a0, a2, a3, a4, a4_w, a5, a5_over_s, a6, a6_w, a6_lg;
  InE2 b0, b2, b3, b4, b4_s, b5, b5_s, b6, b6_s, b6_lg;
  InE2 k4, k5, k6, k6_s;
  S a7 = S(0);
  S k3 = S(0);
};

/// P(c0, c1, ...) is c0 + c1 e^2 + ...
template <class S>
struct InE2Of {
  auto operator()(const auto&... c) const { return typename RateCoefficients<S>::InE2{{S(ScalarOf<S>(c))...}}; }
};

/// The same at one e. Spins that precess change at every step, so their terms are not worth keeping as polynomials.
template <class S>
struct AtE2 {
  S e2;

  ECCMODES_DETAIL_INLINE ShortPolynomial<S, 1> operator()(const auto&... c) const {
    const std::array coefficients{ScalarOf<S>(c)...};
    return {{horner<sizeof...(c)>(coefficients.data(), e2)}};
  }
};

/// The terms are linear in these products of the aligned spins, with D = dmu dchi.
template <class S>
struct SpinProducts {
  S chi, D, chi_chi, chi_D, dchi_dchi;

  static SpinProducts of(const S& chi_eff, const S& dchi, const ScalarOf<S>& dmu) {
    return {chi_eff, dmu * dchi, chi_eff * chi_eff, dmu * chi_eff * dchi, dchi * dchi};
  }
  [[nodiscard]] SpinProducts less(const SpinProducts<ScalarOf<S>>& b) const {
    return {chi - b.chi, D - b.D, chi_chi - b.chi_chi, chi_D - b.chi_D, dchi_dchi - b.dchi_dchi};
  }
};

// clang-format off

/// Point masses, without their tails: Arun, Blanchet, Iyer and Sinha (arXiv:0908.3854).
template <class S>
void add_point_masses(RateCoefficients<S>& c, const Symbols<S>& bodies) {
  const Exact<S> Q;
  const InE2Of<S> P;
  const S nu = bodies.nu, nu2 = nu * nu, nu3 = nu2 * nu, g = 5 - 2 * nu, pi2 = square(pi<ScalarOf<S>>());
  c.a0 += P(Q(32, 5), Q(28, 5));
  c.a2 += P(-Q(1486, 105), Q(12296, 105), Q(3007, 84)) - nu * P(Q(88, 5), Q(5258, 45), Q(244, 9));
  c.a4 += P(Q(34103, 2835), -Q(489191, 1890), Q(2098919, 7560), Q(53881, 2520))
          + nu * P(Q(13661, 315), -Q(209729, 630), -Q(2928257, 2520), -Q(7357, 90))
          + nu2 * P(Q(944, 45), Q(147443, 270), Q(34679, 45), Q(9392, 135));
  c.a4_w += g * P(Q(16, 5), Q(266, 5), -Q(859, 10), -13);
  c.a6 += P(Q(16447322263, 21829500), Q(33232226053, 10914750), -Q(227539553251, 58212000), -Q(300856627, 67375),
            -Q(243511057, 887040))
          + nu * P(-Q(56198689, 34020), -Q(588778, 1701), Q(124929721, 12960), Q(1588607, 432), Q(4179523, 15120))
          + nu2 * P(Q(541, 140), -Q(846121, 1260), Q(148514441, 30240), Q(12594313, 3780), Q(83701, 3780))
          - nu3 * P(Q(1121, 81), Q(392945, 324), Q(2198212, 405), Q(44338, 15), Q(1876, 15))
          + pi2 * (P(Q(512, 15), Q(3664, 15), Q(872, 5), Q(46, 5))
                   + nu * P(Q(902, 15), Q(2747, 40), -Q(41287, 960), -Q(369, 80)));
  c.a6_w += P(-Q(616471, 1575), Q(2385427, 1050), Q(8364697, 4200), -Q(167385119, 25200), -Q(65279, 168))
            + nu * P(Q(9874, 315), -Q(274234, 45), Q(1900517, 630), Q(4272491, 504), Q(510361, 1260))
            + nu2 * P(Q(632, 15), Q(70946, 45), -Q(47443, 90), -Q(43607, 18), -Q(5623, 45))
            + pi2 * nu * P(-Q(41, 30), Q(4223, 240), -Q(32267, 960), -Q(123, 160));

  c.b0 += P(Q(608, 15), Q(242, 15));
  c.b2 += P(-Q(1878, 35), Q(59834, 105), Q(13929, 140)) - nu * P(Q(8168, 45), Q(7753, 15), Q(3328, 45));
  c.b4 += P(-Q(949877, 945), -Q(3082783, 1260), Q(23289859, 7560), Q(420727, 1680))
          + nu * P(Q(18763, 21), -Q(988423, 420), -Q(13018711, 2520), -Q(362071, 1260))
          + nu2 * P(Q(1504, 5), Q(64433, 20), Q(127411, 45), Q(1642, 9));
  c.b4_s += g * P(Q(2672, 15), Q(2321, 5), Q(113, 3));
  c.b6 += P(Q(61669369961, 4365900), Q(66319591307, 21829500), -Q(1149383987023, 58212000), Q(40262284807, 4312000),
            Q(302322169, 887040))
          + nu * P(Q(50099023, 56700), Q(28141879, 450), Q(11499615139, 453600), -Q(5028323, 280), -Q(1921387, 5040))
          + nu2 * P(-Q(4088921, 1260), -Q(21283907, 1512), Q(61093675, 2016), Q(24757667, 1260), Q(41179, 108))
          - nu3 * P(Q(61001, 243), Q(86910509, 9720), Q(2223241, 90), Q(11792069, 1215), Q(386792, 1215))
          + pi2 * (P(Q(24608, 45), Q(89024, 45), Q(42884, 45), Q(191, 5))
                   + nu * P(Q(779, 5), -Q(139031, 480), -Q(271871, 960), -Q(6519, 320)));
  c.b6_s += P(-Q(22713049, 7875), Q(178791374, 7875), Q(5321445613, 189000), Q(186961, 168))
            - nu * P(Q(11053982, 945), Q(38295557, 630), Q(26478311, 756), Q(289691, 252))
            + nu2 * P(Q(108664, 45), Q(681989, 45), Q(450212, 45), Q(3197, 9))
            + pi2 * nu * P(Q(8323, 90), Q(94177, 480), Q(2501, 1440));

  c.k4 += P(Q(27, 2), Q(51, 4)) - nu * P(7, Q(13, 2));
  c.k6 += P(Q(105, 2), Q(573, 4), Q(39, 2)) - nu * P(Q(625, 4), Q(357, 2), Q(55, 4))
          + pi2 * nu * P(Q(123, 32), Q(123, 128)) + nu2 * P(7, 40, Q(65, 8));
  c.k6_s += 3 * g * P(1, 2);
}

/// The tails of point masses, from the same paper, as series in e^2. Those at index 3, and the rest of those at index
/// 6, are the exact sums of tail_sums.hpp. a7 is for circular orbits, from the phasing of LALSuite's TaylorF2.
template <class S>
void add_tails(RateCoefficients<S>& c, const Symbols<S>& bodies) {
  const Exact<S> Q;
  const InE2Of<S> P;
  const S nu = bodies.nu, pi = detail::pi<ScalarOf<S>>();
  c.a5 += pi * P(-Q(4159, 105), Q(207671, 210), Q(8382869, 6720), Q(8437609, 120960), -Q(2015183, 1548288),
                 Q(38077159, 387072000))
          - pi * nu * P(Q(756, 5), Q(452008, 315), Q(6035543, 5040), Q(253177, 3780), -Q(850489, 5806080),
                        -Q(1888651, 72576000));
  c.a6_lg += P(Q(54784, 525), Q(392048, 525), Q(93304, 175), Q(4922, 175));
  c.a7 = c.a7 + pi * (-Q(883, 126) + Q(71735, 189) * nu + Q(73196, 189) * nu * nu);

  c.b5 += pi * P(-Q(55691, 105), Q(9904271, 1680), Q(20340815, 4032), Q(217413779, 967680), -Q(5100511, 1843200),
                 Q(3311197679, 18579456000))
          - pi * nu * P(Q(610144, 315), Q(11228233, 1260), Q(1059865, 216), Q(151238443, 725760), -Q(388079, 1036800),
                        -Q(292454, 10000000));
  c.b6_lg += P(Q(2633056, 1575), Q(9525568, 1575), Q(4588588, 1575), Q(20437, 175));
}

/// Linear in the spins, with their tails. Index 3 is that of Klein et al. (arXiv:1801.08542, 2106.10291), indices 5 and
/// 6 are those of Morras et al., and a7 is for circular orbits, from the phasing of TaylorF2.
template <class S, std::size_t n, class Polynomial>
void add_spin_orbit(RateCoefficients<S, n>& c, const Polynomial& P, const ScalarOf<S>& nu, const SpinProducts<S>& spins) {
  const Exact<S> Q;
  const ScalarOf<S> nu2 = nu * nu, pi = detail::pi<ScalarOf<S>>();
  const S &chi = spins.chi, &D = spins.D;
  const S with_s = chi * (12 - Q(14, 3) * nu) + D * (4 - Q(2, 3) * nu);
  c.a3 -= chi * P(Q(752, 15), 138, Q(611, 30)) + D * P(Q(152, 15), Q(154, 15), -Q(17, 30));
  c.a5 -= chi * (P(Q(5861, 45), Q(968539, 630), Q(4856917, 2520), Q(64903, 560))
                 - nu * P(Q(4004, 15), Q(259643, 135), Q(943721, 540), Q(5081, 45)))
          + D * (P(Q(21611, 315), Q(55415, 126), Q(72631, 360), -Q(909, 560))
                 - nu * P(Q(632, 15), Q(36239, 135), Q(12151, 108), -Q(143, 45)));
  c.a5_over_s += with_s * P(0, -Q(118, 5), Q(823, 20), Q(37, 10));
  c.a6 -= pi * chi * P(Q(3008, 15), Q(21263, 15), Q(52387, 60), Q(253973, 8640), -Q(82103, 69120))
          + pi * D * P(Q(592, 15), Q(1897, 15), -Q(461, 60), -Q(42581, 8640), -Q(3803, 34560));
  c.a7 = c.a7 + chi * (-Q(4323559, 5670) + Q(87341, 42) * nu - Q(17840, 27) * nu2)
         + D * (-Q(1932041, 5670) + Q(40289, 90) * nu - Q(10819, 135) * nu2);

  c.b3 -= chi * P(Q(3272, 9), Q(26263, 45), Q(812, 15)) + D * P(Q(3328, 45), Q(1993, 45), -Q(23, 15));
  c.b5 -= chi * (P(Q(13103, 35), Q(548929, 63), Q(6215453, 840), Q(87873, 280))
                 - nu * P(Q(289208, 135), Q(61355, 6), Q(1725437, 270), Q(13177, 45)))
          + D * (P(Q(32857, 105), Q(1396159, 630), Q(203999, 280), -Q(5681, 1120))
                 - nu * P(Q(52916, 135), Q(126833, 90), Q(56368, 135), -Q(376, 45)));
  c.b5_s -= with_s * P(Q(296, 3), Q(2309, 10), Q(313, 30));
  c.b6 -= pi * chi * P(Q(92444, 45), Q(377077, 45), Q(7978379, 2160), Q(5258749, 51840))
          + pi * D * P(Q(19748, 45), Q(37477, 45), Q(95561, 2160), -Q(631523, 51840));

  c.k3 = c.k3 - (7 * chi + D) / 2;
  c.k5 -= chi * (P(26, Q(105, 4)) - nu * P(8, Q(49, 4))) + D * (P(8, Q(15, 4)) - nu * P(Q(1, 2), Q(7, 4)));
}

/// Quadratic in the spins, with the quadrupoles of black holes. Index 4 is that of Klein et al., and index 6 that of
/// Morras et al.
template <class S, std::size_t n, class Polynomial>
void add_spin_spin(RateCoefficients<S, n>& c, const Polynomial& P, const ScalarOf<S>& nu, const SpinProducts<S>& spins) {
  const Exact<S> Q;
  const S &chi_chi = spins.chi_chi, &chi_D = spins.chi_D, &dchi_dchi = spins.dchi_dchi;
  const S with_s = chi_chi * (61 - 12 * nu) + 26 * chi_D + dchi_dchi * (1 - 8 * nu);
  c.a4 += chi_chi * P(32, Q(432, 5), Q(63, 5)) + dchi_dchi * P(Q(2, 5), Q(6, 5), Q(3, 20));
  c.a6 += chi_chi * (P(Q(30596, 105), Q(115078, 45), Q(4476649, 2520), Q(17019, 140))
                     - nu * P(Q(688, 5), Q(3962, 3), Q(53267, 45), Q(1343, 15)))
          + chi_D * P(Q(3134, 15), Q(30421, 45), -Q(111, 5), -Q(149, 40))
          + dchi_dchi * (P(Q(39, 5), Q(659, 15), Q(1769, 90), Q(19, 10))
                         - nu * P(Q(1163, 15), Q(2399, 15), -Q(2021, 72), Q(3, 10)));
  c.a6_w += with_s * P(-Q(4, 15), Q(103, 30), -Q(787, 120), -Q(3, 20));

  c.b4 += chi_chi * P(Q(3752, 15), Q(1190, 3), 37) + dchi_dchi * P(6, 9, Q(3, 4));
  c.b6 += chi_chi * (P(Q(1468414, 945), Q(47715853, 3780), Q(4255831, 504), Q(414027, 1120))
                     - nu * P(Q(57844, 45), Q(21865, 3), Q(222533, 45), Q(1287, 5)))
          + chi_D * P(Q(176426, 135), Q(387212, 135), Q(2562, 5), -Q(33, 32))
          + dchi_dchi * (P(Q(8887, 135), Q(161077, 540), Q(14827, 90), Q(283, 32))
                         - nu * P(Q(13127, 27), Q(185723, 270), Q(45373, 360), Q(117, 20)));
  c.b6_s += with_s * P(Q(812, 45), Q(2297, 60), Q(61, 180));

  c.k4 += chi_chi * P(Q(3, 2));
  c.k6 += chi_chi * (P(Q(181, 8), Q(369, 16)) - nu * P(Q(5, 2), Q(29, 4))) + chi_D * P(Q(43, 4), Q(21, 8))
          + dchi_dchi * (P(Q(1, 8), -Q(3, 16)) - nu * P(Q(7, 2)));
}

// clang-format on

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
