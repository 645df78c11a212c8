// The amplitudes N^{lm}_p, for m >= 0. Each is real for even m, and i times the value given here for odd m.
//
// The modes with m = 0 stand as in Eq. (E3), for p > 0. For the others Eq. (C2) cancels as e -> 1 and Eq. (E3) as
// e -> 0, so they stand in Hansen coefficients, which are the same Bessel sums regrouped (docs/formulas.md):
//
//     X<n, m> = p^n (average of r^n exp(-imv + ip ell)),       L<n, m> = the same with the weight i (v - u).
//
// H is whatever supplies them. docs/derivation/amplitudes.py derives each line.
#pragma once

#include "second_order.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// The number in front of each mode. Those of Table I reproduce Eq. (C2).
template <int l, int m, class S>
ScalarOf<S> coefficient(Lm<l, m> /*mode*/, const Exact<S>& Q) {
  if constexpr (l == 2 && m == 0) return Q.root(2, 3);
  if constexpr (l == 2 && m == 1) return Q(2, 3);
  if constexpr (l == 2 && m == 2) return Q(1, 2);
  if constexpr (l == 3 && m == 0) return Q.root(1, 42);
  if constexpr (l == 3 && m == 1) return Q.root(14) / 84;
  if constexpr (l == 3 && m == 2) return Q.root(35) / 84;
  if constexpr (l == 3 && m == 3) return -Q.root(210) / 252;
  if constexpr (l == 4 && m == 0) return Q.root(1, 98);
  if constexpr (l == 4 && m == 1) return Q.root(10) / 420;
  if constexpr (l == 4 && m == 2) return Q.root(5) / 504;
  if constexpr (l == 4 && m == 3) return -Q.root(70) / 1260;
  if constexpr (l == 4 && m == 4) return -Q.root(35) / 1008;
  if constexpr (l == 5 && m == 0) return -Q.root(462) / 33264;
  if constexpr (l == 5 && m == 1) return Q.root(385) / 55440;
  if constexpr (l == 5 && m == 2) return Q.root(55) / 11880;
  if constexpr (l == 5 && m == 3) return -Q.root(330) / 47520;
  if constexpr (l == 5 && m == 4) return -Q.root(165) / 23760;
  if constexpr (l == 5 && m == 5) return Q.root(66) / 15840;
  if constexpr (l == 6 && m == 0) return -Q.root(273) / 648648;
  if constexpr (l == 6 && m == 2) return Q.root(65) / 308880;
  if constexpr (l == 6 && m == 4) return -Q.root(78) / 308880;
  if constexpr (l == 6 && m == 6) return Q.root(143) / 308880;
}

/// The Hansen coefficient of the leading moment, or what Eq. (E3) has in its place.
template <int l, int m, class H>
ECCMODES_DETAIL_INLINE auto shape(Lm<l, m> /*mode*/, const H& h) {
  if constexpr (m > 0 || l > 4) {
    return h.template X<ModeRow{l, m}.rank(), m>();
  } else if constexpr (l < 4) {
    return h.J();  // Eqs. (E3a), (E3d)
  } else {
    return h.J() - Exact<decltype(h.p)>()(5, 6) * h.p * h.edJ();  // Eq. (E3h)
  }
}

/// What multiplies the shape, apart from the masses: (sy)^(l-2) for a mass moment, (sy)^(l-1) s p for a current one.
template <int l, int m, class S, class H>
ECCMODES_DETAIL_INLINE auto scale(Lm<l, m> mode, const Symbols<S>& b, const H& h, const S& masses) {
  constexpr ModeRow row{l, m};
  const S common = coefficient(mode, Exact<S>()) * masses * power(b.s * b.y, row.leading_order());
  if constexpr (row.is_current()) {
    return (common * b.s) * h.p;
  } else {
    return common;
  }
}

template <int l, int m, class S>
S masses(Lm<l, m> /*mode*/, const Symbols<S>& b) {
  return mass_factor<ModeRow{l, m}.leading_order() + 2>(b);
}

// The corrections: y^2 times each of these adds to the shape.

/// Eq. (E3a).
template <class S, class H>
auto correction(Lm<2, 0> /*mode*/, const Symbols<S>& b, const H& h) {
  const Exact<S> Q;
  return -(Q(9, 14) + Q(17, 42) * b.nu + b.e * b.e * (Q(19, 14) - Q(17, 42) * b.nu)) * h.J()  //
         - b.s2 * (Q(26, 7) - Q(1, 7) * b.nu) * h.p * h.edJ();
}

// clang-format off
/// Eqs. (C2c) and (C3).
template <class S, class H>
auto correction(Lm<2, 2> /*mode*/, const Symbols<S>& b, const H& h) {
  const Exact<S> Q;
  const S &s = b.s, &s2 = b.s2, &nu = b.nu;
  return -6 * h.template L<2, 2>()
         - Q(22, 21) * s2 * (2 + nu) * h.p * h.template X<1, 2>()
         + (-Q(5, 21) * s * s2 * (1 - 3 * nu) * h.p
            + (-2 + 3 * s + s2 * (Q(19, 14) - Q(17, 42) * nu))
            + 12 * h.inverse_p) * h.template X<2, 2>()
         - Q(2, 3) * s * (4 - nu) * h.template X<3, 2>()
         - Q(3, 2) * h.inverse_p * h.template X<4, 2>();
}

template <class S, class H>
auto correction(Lm<2, 1> /*mode*/, const Symbols<S>& b, const H& h) {
  const Exact<S> Q;
  const S &s = b.s, &s2 = b.s2, &nu = b.nu;
  return -3 * h.template L<1, 1>()
         - Q(3, 14) * s2 * (13 + 2 * nu) * h.p * h.template X<0, 1>()
         + (-Q(5, 28) * s * s2 * (1 - 2 * nu) * h.p
            + (-4 + nu + s + s2 * (Q(33, 14) - Q(5, 7) * nu))
            + 6 * h.inverse_p) * h.template X<1, 1>()
         - Q(1, 2) * s * (4 - nu) * h.template X<2, 1>()
         - h.inverse_p * h.template X<3, 1>();
}

template <class S, class H>
auto correction(Lm<3, 1> /*mode*/, const Symbols<S>& b, const H& h) {
  const Exact<S> Q;
  const S &s = b.s, &s2 = b.s2, &nu = b.nu;
  return -3 * h.template L<3, 1>()
         + Q(4, 9) * s2 * s2 * (1 - 2 * nu) * h.p * (h.p * h.template X<1, 1>())
         - Q(1, 12) * s2 * (122 - nu) * h.p * h.template X<2, 1>()
         + (-Q(1, 9) * s * s2 * (1 - 2 * nu) * h.p
            + (-3 + Q(3, 5) * s + s2 * (Q(13, 6) - Q(1, 3) * nu))
            + 9 * h.inverse_p) * h.template X<3, 1>()
         - Q(1, 4) * s * (4 - nu) * h.template X<4, 1>()
         - Q(3, 5) * h.inverse_p * h.template X<5, 1>();
}

template <class S, class H>
auto correction(Lm<3, 3> /*mode*/, const Symbols<S>& b, const H& h) {
  const Exact<S> Q;
  const S &s = b.s, &s2 = b.s2, &nu = b.nu;
  return -9 * h.template L<3, 3>()
         - Q(1, 12) * s2 * (26 + 23 * nu) * h.p * h.template X<2, 3>()
         + (-Q(1, 3) * s * s2 * (1 - 2 * nu) * h.p
            + (-3 + Q(27, 5) * s + s2 * (Q(13, 6) - Q(1, 3) * nu))
            + 27 * h.inverse_p) * h.template X<3, 3>()
         - Q(3, 4) * s * (4 - nu) * h.template X<4, 3>()
         - Q(9, 5) * h.inverse_p * h.template X<5, 3>();
}

// The spin-orbit terms of the mass quadrupole, whole.

/// Eq. (F1a).
template <class S, class H>
auto spin_orbit(Lm<2, 0> /*mode*/, const Symbols<S>& b, const H& h) {
  const Exact<S> Q;
  const S chi = b.chi_eff, dd = b.dmu_dchi;
  return Q.root(2, 3) * power(b.y, 3) * (Q(1, 3) * (7 * chi + dd) * h.J()
                                         + Q(1, 2) * b.s2 * (3 * chi + dd) * h.p * h.edJ());
}

/// Eq. (F3), with the factor y^3 that it lacks in print.
template <class S, class H>
auto spin_orbit(Lm<2, 2> /*mode*/, const Symbols<S>& b, const H& h) {
  const Exact<S> Q;
  const S &s = b.s, &s2 = b.s2;
  const S chi = b.chi_eff, dd = b.dmu_dchi, advance = 7 * chi + dd;
  return power(b.y, 3) * (Q(1, 2) * advance * h.template L<2, 2>()
                          - Q(1, 2) * s2 * (13 * chi - dd) * h.p * h.template X<1, 2>()
                          + (Q(1, 6) * s * s2 * (19 * chi - dd) * h.p
                             + (Q(6, 5) * s2 * chi + (Q(1, 6) - Q(1, 4) * s) * advance)
                             + (Q(12, 5) * s * chi - advance) * h.inverse_p) * h.template X<2, 2>()
                          + (Q(1, 8) * advance - Q(1, 5) * s * chi) * h.inverse_p * h.template X<4, 2>());
}
// clang-format on

/// Eqs. (F1b) and (F1c): in the current octupole the spins only add to the factor of the masses.
template <int m, class S, class H>
auto spin_orbit(Lm<3, m> mode, const Symbols<S>& b, const H& h) {
  return scale(mode, b, h, S(2 * b.y * b.nu_chi_sum)) * shape(mode, h);
}

template <int l, int m, class S, class H>
ECCMODES_DETAIL_INLINE auto leading(Lm<l, m> mode, const Symbols<S>& b, const H& h) {
  return scale(mode, b, h, masses(mode, b)) * shape(mode, h);
}

template <int l, int m, class S>
ECCMODES_DETAIL_INLINE S masses_with_spin(Lm<l, m> mode, const Symbols<S>& b, [[maybe_unused]] int order) {
  constexpr ModeRow row{l, m};
  if constexpr (row.is_current() && row.spin_order() <= highest_order) {
    if (order >= row.spin_order()) return l == 2 ? b.quadrupole : l == 3 ? b.octupole : b.hexadecapole;
  }
  return masses(mode, b);
}

/// All terms through y^order but the tail. Those above y^top are not compiled.
template <int top, int l, int m, class S, class H>
ECCMODES_DETAIL_INLINE auto instantaneous(Lm<l, m> mode, const Symbols<S>& b, const H& h, int order) {
  constexpr ModeRow row{l, m};
  auto n = scale(mode, b, h, masses_with_spin(mode, b, order)) * shape(mode, h);
  if constexpr (row.correction_order() <= std::min(top, 3)) {
    if (order >= row.correction_order())
      n = n + scale(mode, b, h, masses(mode, b) * b.y * b.y) * correction(mode, b, h);
  }
  if constexpr (row.spin_order() == 3 && !row.is_current() && top >= 3) {
    if (order >= 3) n = n + spin_orbit(mode, b, h);
  }
  if constexpr (row.correction_order() <= 4 && top >= 4) {
    if (order >= 4)
      n = n +
          coefficient(mode, Exact<S>()) * power(b.s, row.leading_order()) * power(b.y, 4) * second_order(mode, b, h);
  }
  return n;
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
