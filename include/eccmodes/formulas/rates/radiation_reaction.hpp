// The rates of an inspiral, averaged over an orbit, with M = 1:
//
//     dy/dt = nu s^3 y^9 sum a_n y^n           d(e^2)/dt = -nu s^3 y^8 e^2 sum b_n y^n
//     dlambda/dt = s^3 y^3                     dell/dt = s^3 y^3 / (1 + sum k_n y^n)
//
// Here e^2 is taken out of the b_n. Each coefficient is a sum of terms, which stand with their sources in
// black_hole_terms.hpp and matter_terms.hpp.
#pragma once

#include "matter_terms.hpp"
#include "tail_sums.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// The three sums.
template <class V>
struct RateSeries {
  V a;
  V b;
  V k;

  ECCMODES_DETAIL_INLINE friend RateSeries operator+(const RateSeries& x, const RateSeries& y) {
    return {x.a + y.a, x.b + y.b, x.k + y.k};
  }
};

/// a_n, b_n and k_n, at index n.
template <class V>
using RateTerms = std::array<RateSeries<V>, 8>;

/// The sums through an index. The terms above it drop out by a factor 0, since a branch makes g++ copy every
/// coefficient to the stack.
template <class V>
ECCMODES_DETAIL_INLINE RateSeries<V> summed(const RateTerms<V>& terms, int order, const V& y) {
  RateSeries<V> sum{V(0), V(0), V(0)};
  ECCMODES_DETAIL_UNROLL(8)
  for (int n = 7; n >= 0; --n) {
    const auto& [a, b, k] = terms[static_cast<std::size_t>(n)];
    const V carry = n < order ? y : V(0);
    sum = {sum.a * carry + a, sum.b * carry + b, sum.k * carry + k};
  }
  return sum;
}

/// The terms of some coefficients. `more` has what is no polynomial, at the indices 2, 3 and 6.
template <class V, class S, std::size_t n>
ECCMODES_DETAIL_INLINE RateTerms<V> terms_of(const RateCoefficients<S, n>& c, const V& e, const V& s,
                                             const V& over_one_plus_s, const RateTerms<V>& more = {},
                                             const V& lg = V(0)) {
  const V e2 = e * e;
  const V over_s = 1 / s;
  const V w = e2 * over_s * over_one_plus_s;  // (1 - s) / s
  // clang-format off
  return {{{c.a0(e2), c.b0(e2), V(0)},
           {V(0), V(0), V(0)},
           {c.a2(e2), c.b2(e2), more[2].k},
           {c.a3(e2) + more[3].a, c.b3(e2) + more[3].b, V(c.k3)},
           {c.a4(e2) + w * c.a4_w(e2), c.b4(e2) + s * c.b4_s(e2), c.k4(e2)},
           {c.a5(e2) + over_s * c.a5_over_s(e2), c.b5(e2) + s * c.b5_s(e2), c.k5(e2)},
           {c.a6(e2) + w * c.a6_w(e2) + lg * c.a6_lg(e2) + more[6].a,
            c.b6(e2) + s * c.b6_s(e2) + lg * c.b6_lg(e2) + more[6].b,
            c.k6(e2) + s * c.k6_s(e2)},
           {V(c.a7), V(0), V(0)}}};
  // clang-format on
}

/// The sums of the tides, which join the others at every order.
template <class V>
[[gnu::noinline]] RateSeries<V> tidal_sums(const TidalCoefficients<ScalarOf<V>>& c, const V& e, const V& s,
                                           const V& y) {
  const V e2 = e * e, y2 = y * y, y10 = power(y2, 5), w = e2 / (s * (1 + s));
  return {y10 * (c.a10(e2) + w * c.a10_w(e2) + y2 * (c.a12 + y * (c.a13 + y * c.a14)) + y10 * c.a20),
          y10 * (c.b10(e2) + s * c.b10_s(e2)), y10 * c.k10(e2)};
}

/// The terms of two black holes with fixed, aligned spins.
template <class Real>
class RadiationReaction {
 public:
  /// Of the symbols, only the masses and spins count.
  explicit RadiationReaction(const Symbols<Real>& bodies)
      : nu_(bodies.nu), spins_(SpinProducts<Real>::of(bodies.chi_eff, bodies.dchi, bodies.dmu)) {
    add_point_masses(c_, bodies);
    add_tails(c_, bodies);
    add_spin_orbit(c_, InE2Of<Real>(), nu_, spins_);
    add_spin_spin(c_, InE2Of<Real>(), nu_, spins_);
    circular_ = terms(Real(0), Real(1), Real(1));
  }

  [[nodiscard]] const Real& nu() const { return nu_; }
  [[nodiscard]] const SpinProducts<Real>& spins() const { return spins_; }

  /// Out of line, so that it is compiled once. b6 has the term (1460336/23625) (1 - s) / e^2, which stands here without
  /// the cancellation.
  template <class V>
  [[nodiscard, gnu::noinline]] RateTerms<V> terms(const V& e, const V& s, const V& y) const {
    const Exact<Real> Q;
    const V lg = log((1 + s) / (8 * y)) - gamma_;
    const TailFluxes<V> tail = tail_fluxes(s);
    const V over_one_plus_s = 1 / (1 + s);
    const RateSeries<V> none{V(0), V(0), V(0)};
    const RateSeries<V> third{Q(32, 5) * tail.Gt, Q(64, 5) * tail.Ft_excess, V(0)};
    const RateSeries<V> sixth{-Q(32 * 428, 5 * 105) * tail.Gl,
                              Q(1460336, 23625) * over_one_plus_s - Q(64 * 428, 5 * 105) * tail.Fl_excess, V(0)};
    return terms_of(c_, e, s, over_one_plus_s, {{none, none, {V(0), V(0), V(3)}, third, none, none, sixth, none}}, lg);
  }

  /// Those at e = 0, which depend on y only through its logarithm.
  template <class V>
  [[nodiscard]] ECCMODES_DETAIL_INLINE RateTerms<V> circular_terms(const V& y) const {
    RateTerms<V> all;
    for (std::size_t n = 0; n < all.size(); ++n) all[n] = {V(circular_[n].a), V(circular_[n].b), V(circular_[n].k)};
    const V log_y = log(y);
    all[6].a = all[6].a - log_y * c_.a6_lg.c[0], all[6].b = all[6].b - log_y * c_.b6_lg.c[0];
    return all;
  }

  /// The Newtonian sums.
  [[nodiscard]] RateSeries<Real> leading(const Real& e) const { return {c_.a0(Real(e * e)), c_.b0(Real(e * e)), 0}; }

 private:
  Real nu_;
  SpinProducts<Real> spins_;
  Real gamma_ = euler_constant<Real>();
  RateCoefficients<Real> c_;
  RateTerms<Real> circular_;  ///< at y = 1
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
