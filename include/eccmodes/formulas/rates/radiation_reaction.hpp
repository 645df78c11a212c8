// The rates of an inspiral, averaged over an orbit, for two black holes with aligned spins and M = 1:
//
//     dy/dt = nu s^3 y^9 sum a_n y^n           d(e^2)/dt = -nu s^3 y^8 e^2 sum b_n y^n
//     dlambda/dt = s^3 y^3                     dell/dt = s^3 y^3 / (1 + sum k_n y^n)
//
// Here e^2 is taken out of the b_n. Each coefficient is a sum of terms, which stand with their sources in
// black_hole_terms.hpp.
#pragma once

#include "black_hole_terms.hpp"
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

/// a_n, b_n and k_n, at index n.
template <class V>
using RateTerms = std::array<RateSeries<V>, 8>;

/// The sums through an index.
template <class V>
ECCMODES_DETAIL_INLINE RateSeries<V> summed(const RateTerms<V>& terms, int order, const V& y) {
  RateSeries<V> sum{V(0), V(0), V(0)};
  ECCMODES_DETAIL_UNROLL(8)
  for (int n = 7; n >= 0; --n) {
    const auto& [a, b, k] = terms[static_cast<std::size_t>(n)];
    if (n <= order) sum = {sum.a * y + a, sum.b * y + b, sum.k * y + k};
  }
  return sum;
}

/// The rates of one pair of bodies.
template <class Real>
class RadiationReaction {
 public:
  /// `order` is the highest n kept. Of the symbols, only the masses and spins count.
  RadiationReaction(const Symbols<Real>& bodies, int order) : nu_(bodies.nu), order_(order) {
    add_point_masses(c_, bodies);
    add_tails(c_, bodies);
    add_spin_orbit(c_, bodies);
    add_spin_spin(c_, bodies);
  }

  [[nodiscard]] const Real& nu() const { return nu_; }

  template <class V>
  RateSeries<V> operator()(const V& e, const V& s, const V& y) const {
    return summed(terms(e, s, y), order_, y);
  }

  /// b6 has the term (1460336/23625) (1 - s) / e^2, which stands here without the cancellation.
  template <class V>
  [[nodiscard]] ECCMODES_DETAIL_INLINE RateTerms<V> terms(const V& e, const V& s, const V& y) const {
    const Exact<Real> Q;
    const auto& c = c_;
    const V e2 = e * e;
    const V over_s = 1 / s;
    const V over_one_plus_s = 1 / (1 + s);
    const V w = e2 * over_s * over_one_plus_s;  // (1 - s) / s
    const V lg = log((1 + s) / (8 * y)) - gamma_;
    const TailFluxes<V> tail = tail_fluxes(s);
    // clang-format off
    return {{{c.a0(e2), c.b0(e2), V(0)},
             {V(0), V(0), V(0)},
             {c.a2(e2), c.b2(e2), V(3)},
             {c.a3(e2) + Q(32, 5) * tail.Gt, c.b3(e2) + Q(64, 5) * tail.Ft_excess, V(c.k3)},
             {c.a4(e2) + w * c.a4_w(e2), c.b4(e2) + s * c.b4_s(e2), c.k4(e2)},
             {c.a5(e2) + over_s * c.a5_over_s(e2), c.b5(e2) + s * c.b5_s(e2), c.k5(e2)},
             {c.a6(e2) + w * c.a6_w(e2) + lg * c.a6_lg(e2) - Q(32 * 428, 5 * 105) * tail.Gl,
              c.b6(e2) + s * c.b6_s(e2) + Q(1460336, 23625) * over_one_plus_s + lg * c.b6_lg(e2)
                  - Q(64 * 428, 5 * 105) * tail.Fl_excess,
              c.k6(e2) + s * c.k6_s(e2)},
             {V(c.a7), V(0), V(0)}}};
    // clang-format on
  }

  /// The Newtonian sums.
  [[nodiscard]] RateSeries<Real> leading(const Real& e) const { return {c_.a0(Real(e * e)), c_.b0(Real(e * e)), 0}; }

 private:
  Real nu_;
  int order_;
  Real gamma_ = euler_constant<Real>();
  RateCoefficients<Real> c_;
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
