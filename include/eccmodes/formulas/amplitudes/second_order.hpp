// The terms in y^4 of the modes that start earlier, without their tails. docs/derivation/second_order.py derives them.
//
// N gains coefficient(mode) s^(leading order) y^4 times each of these. Beside the X and L of amplitudes.hpp they need
//
//     M<n, m> = p^n (average of (i (v - u))^2 r^n exp(-imv + ip ell)).
//
// Both bodies are black holes, so the spin-spin terms hold only chi_eff^2.
#pragma once

#include "mode_table.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

// clang-format off
/// The part in y^4 of the square of the semi-major axis, as it enters (2,0) and (2,2).
template <class S>
S size_term(const Symbols<S>& b) {
  const Exact<S> Q;
  return 9 * b.nu - Q(25, 2) - b.chi_eff * b.chi_eff + b.s2 * b.s2 * (Q(155, 168) - b.nu * (Q(37, 24) + Q(3, 56) * b.nu));
}

template <class S, class H>
auto second_order(Lm<2, 0> /*mode*/, const Symbols<S>& b, const H& h) {
  const Exact<S> Q;
  const S &s = b.s, &s2 = b.s2, &nu = b.nu;
  const S g = 5 - 2 * nu;
  return -Q(1, 2) * (Q(3, 2) * s * s2 * g * h.p * h.template L<2, 0>()
                     + Q(1, 504) * s2 * s2 * s2 * (-434 + nu * (487 + 695 * nu)) * h.p * (h.p * h.J())
                     + s2 * (Q(1, 7) * (152 + 90 * nu) - b.chi_eff * b.chi_eff - Q(9, 2) * s * g
                             - Q(1, 252) * s2 * (998 + nu * (1385 - 311 * nu))) * h.p * h.template X<1, 0>()
                     + (size_term(b) + s2 * (Q(1, 14) * (43 - 38 * nu) + s * g)) * h.template X<2, 0>()
                     + Q(1, 24) * s2 * s2 * nu * (15 - nu) * h.p * h.template X<3, 0>());
}

template <class S, class H>
auto second_order(Lm<2, 2> /*mode*/, const Symbols<S>& b, const H& h) {
  const Exact<S> Q;
  const S &s = b.s, &s2 = b.s2, &nu = b.nu;
  const S s3 = s * s2, s4 = s2 * s2, spin2 = b.chi_eff * b.chi_eff;
  const S advance = 81 - 54 * nu + 6 * spin2 - Q(1, 7) * s2 * (243 - 148 * nu);
  return 18 * h.template M<2, 2>()
         + Q(44, 7) * s2 * (2 + nu) * h.p * h.template L<1, 2>()
         + (Q(1, 14) * s3 * (125 - 102 * nu) * h.p - (Q(1, 2) * advance + 18 * s) - 72 * h.inverse_p) * h.template L<2, 2>()
         + 4 * s * (4 - nu) * h.template L<3, 2>()
         + 9 * h.inverse_p * h.template L<4, 2>()
         + Q(1, 7) * s4 * (53 - 54 * nu) * h.p * (h.p * h.template X<0, 2>())
         + ((Q(1, 378) * s * s4 * (109 - nu * (1028 + 88 * nu)) * h.p
             + s2 * (Q(1, 21) * (-195 + nu * (760 - 70 * nu) + 7 * spin2) - Q(1, 14) * s * (19 - 218 * nu)
                     + Q(1, 63) * s2 * (37 - nu * (70 - 52 * nu)))) * h.p
            - Q(88, 7) * s2 * (2 + nu)) * h.template X<1, 2>()
         + ((Q(5, 126) * s2 * s4 * mass_factor<6>(b) * h.p
             + s3 * (Q(1, 84) * (1903 - nu * (1082 - 42 * nu)) + Q(10, 7) * s * mass_factor<4>(b)
                     - Q(5, 126) * s2 * (19 - nu * (63 - 11 * nu)))) * h.p
            + (size_term(b) + Q(1, 4) * s * (-331 + 58 * nu + 6 * spin2) + Q(1, 14) * s2 * (743 - nu * (262 - 28 * nu))
               - Q(1, 28) * s3 * (103 - 92 * nu))
            + (advance + 36 * s + 36 * h.inverse_p) * h.inverse_p) * h.template X<2, 2>()
         + (Q(1, 252) * s4 * (49 - nu * (648 - 112 * nu)) * h.p
            + (-Q(1, 6) * s * (51 - nu * (14 - 2 * nu) + 4 * spin2) + Q(1, 7) * s2 * (69 + 10 * nu)
               - Q(1, 63) * s3 * (60 - nu * (76 + 11 * nu)))
            + (4 * s * (4 - nu) - 45) * h.inverse_p) * h.template X<3, 2>()
         - Q(1, 8) * advance * h.inverse_p * h.template X<4, 2>();
}

// Spin-orbit terms. `advance` is the one of the periastron advance, times dmu.

template <class S, class H>
auto second_order(Lm<2, 1> /*mode*/, const Symbols<S>& b, const H& h) {
  const Exact<S> Q;
  const S &s = b.s, &s2 = b.s2, &nu = b.nu, &dchi = b.dchi;
  const S chi = b.dmu * b.chi_eff, advance = 7 * chi + b.dmu * b.dmu_dchi + 9 * dchi;
  return s * (Q(1, 2) * advance * h.p * h.template L<1, 1>()
              + Q(3, 28) * s2 * (6 * chi + (43 - 9 * nu) * dchi) * h.p * (h.p * h.template X<0, 1>())
              + ((Q(1, 14) * s * s2 * (3 * chi - (3 - 20 * nu) * dchi) * h.p
                  + (2 * chi + 6 * dchi - Q(1, 6) * s * advance + Q(1, 28) * s2 * (2 * chi - (23 + 38 * nu) * dchi))) * h.p
                 - advance) * h.template X<1, 1>()
              + s * (chi + Q(3, 4) * (4 - nu) * dchi) * h.p * h.template X<2, 1>()
              + Q(1, 6) * advance * h.template X<3, 1>());
}

template <int m, class S, class H>
  requires(m % 2 != 0)
auto second_order(Lm<3, m> /*mode*/, const Symbols<S>& b, const H& h) {
  const Exact<S> Q;
  const S &s = b.s, &s2 = b.s2, &nu = b.nu, &dchi = b.dchi;
  const S chi = b.dmu * b.chi_eff, dd = b.dmu * b.dmu_dchi, advance = 7 * chi + dd;
  auto n = Q(m, 2) * advance * h.template L<3, m>()
           + s2 * (Q(9 - m * m, 2) * chi + Q(3, 2) * dd) * h.p * h.template X<2, m>()
           + (Q(m, 12) * s * s2 * (chi - (1 - 6 * nu) * dchi) * h.p
              + advance * (Q(1, 2) - Q(m * m, 10) * s - Q(3 * m, 2) * h.inverse_p)) * h.template X<3, m>()
           + Q(m, 2) * s * chi * h.template X<4, m>()
           + Q(m, 10) * advance * h.inverse_p * h.template X<5, m>();
  if constexpr (m == 1) n = n + Q(8, 3) * s2 * s2 * (chi - mass_factor<4>(b) * dchi) * h.p * (h.p * h.template X<1, 1>());
  return n;
}

// Corrections of relative order y^2.

template <class S>
S current_octupole_term(const Symbols<S>& b) {
  return b.s * (-5 + b.nu * (16 - 3 * b.nu) + Exact<S>()(1, 6) * b.s2 * (19 - b.nu * (63 - 11 * b.nu)));
}

template <class S, class H>
auto second_order(Lm<3, 0> /*mode*/, const Symbols<S>& b, const H& h) {
  const Exact<S> Q;
  return -Q(1, 2) * h.p * (-Q(1, 9) * b.s * b.s2 * (79 - b.nu * (242 - 2 * b.nu)) * h.p * h.template X<1, 0>()
                           + current_octupole_term(b) * h.template X<2, 0>());
}

template <class S, class H>
auto second_order(Lm<3, 2> /*mode*/, const Symbols<S>& b, const H& h) {
  const Exact<S> Q;
  const S &s = b.s, &s2 = b.s2, &nu = b.nu;
  const S sigma = mass_factor<4>(b);
  return -6 * s * sigma * h.p * h.template L<2, 2>()
         - Q(1, 9) * s * s2 * (31 - nu * (86 + 34 * nu)) * h.p * (h.p * h.template X<1, 2>())
         + ((-Q(4, 15) * s2 * s2 * mass_factor<6>(b) * h.p + (current_octupole_term(b) + 3 * s2 * sigma)) * h.p
            + 18 * s * sigma) * h.template X<2, 2>()
         - Q(2, 3) * s2 * (4 - nu) * sigma * h.p * h.template X<3, 2>()
         - Q(3, 2) * s * sigma * h.template X<4, 2>();
}

template <int m, class S, class H>
  requires(m % 2 == 0)
auto second_order(Lm<4, m> /*mode*/, const Symbols<S>& b, const H& h) {
  const Exact<S> Q;
  const S &s = b.s, &s2 = b.s2, &nu = b.nu;
  const S sigma = mass_factor<4>(b);
  const S of_x3 = Q(1, 11) * (-163 + nu * (496 - 12 * nu)) + Q(m * m, 55) * (44 + nu * (-143 + 33 * nu));
  auto n = s2 * of_x3 * h.p * h.template X<3, m>()
           + (-Q(21 * m, 220) * s * s2 * mass_factor<6>(b) * h.p
              + ((Q(m * m, 2) * s - 4) * sigma + Q(1, 66) * s2 * (195 - nu * (623 - 51 * nu)))
              + 12 * m * sigma * h.inverse_p) * h.template X<4, m>();
  if constexpr (m < 4) n = n + Q(16 - m * m, 44) * s2 * s2 * mass_factor<6>(b) * h.p * (h.p * h.template X<2, m>());
  if constexpr (m > 0) {
    n = n - m * sigma * (3 * h.template L<4, m>()
                         + Q(1, 5) * s * (4 - nu) * h.template X<5, m>()
                         + Q(1, 2) * h.inverse_p * h.template X<6, m>());
  }
  return m == 0 ? -Q(1, 24) * n : n;  // Eq. (E3h) has another coefficient
}
// clang-format on

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
