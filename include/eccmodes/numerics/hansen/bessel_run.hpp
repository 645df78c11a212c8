// One run of Miller's recurrence over the orders of J(pe), for p > 0.
//
// With w_n = beta^n J_{p-n}(pe), d_n = w_n - w_{n-1} and kappa = (1 + beta^2) / p,
//
//     d_{n+1} = beta^2 d_n - kappa n w_n,        w_{n+1} = w_n + d_{n+1},        sum of all w_n = exp(-alpha p).
//
// The run starts where w is negligible, at n < 0, and J is the growing solution from there on, so any seed serves and
// the sum normalises it. Carrying d (Reinsch's form) keeps the digits as e -> 1, where the two solutions merge. Past
// order 0 the recurrence would be unstable, so those terms come from the mirror image w_{p+k} = (-beta^2)^k w_{p-k}.
//
// boost::math::cyl_bessel_j costs O(p) for each order, has no lanes, and loses digits near the zeros of J_0.
#pragma once

#include <algorithm>
#include <array>

#include "../special/ellipse.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

// Orders p - reach ... p + reach are kept one by one. The others enter only through sums.

/// The sums with a logarithm are available for shifts of up to this.
constexpr int log_reach_of(int reach) { return reach - 2; }

/// An array with indices -half ... half.
template <class V, int half>
struct Centred {
  std::array<V, 2 * half + 1> items;

  ECCMODES_DETAIL_INLINE V& operator[](int n) { return *(items.data() + half + n); }
  ECCMODES_DETAIL_INLINE const V& operator[](int n) const { return *(items.data() + half + n); }
};

/// Lanes hold either one orbit and many p, or many orbits and one p. In that case p needs no lanes.
template <class V, class S>
using HarmonicOf = std::conditional_t<(width_of<S> > 1), ScalarOf<V>, V>;

template <class S, class V>
ECCMODES_DETAIL_INLINE HarmonicOf<V, S> harmonic_of(const V& p) {
  if constexpr (width_of < S >> 1) {
    return lane(p, 0);
  } else {
    return p;
  }
}

/// Sums over a sequence a_k, k >= reach, that runs away from the window.
template <class V>
struct OuterSums {
  V plain = V(0);       ///< of a_k
  V weighted = V(0);    ///< of a_k / (k + log_reach)
  V difference = V(0);  ///< of (a_k - a_{k+1}) / (k + log_reach)
};

/// The outcome of a run, not yet normalised.
template <class V, int reach>
struct BesselRun {
  Centred<V, reach> w;
  Centred<V, reach> d;
  V total;              ///< of w_n for n < -reach
  OuterSums<V> higher;  ///< a_k = beta^(2k - 2 reach) w_{-k}
  OuterSums<V> lower;   ///< a_k = w_k, as far as order 0
  OuterSums<V> mirror;  ///< a_k = w_k past order 0, divided by (-beta^2)^max(1, reach - p)
};

/// From this p on, order 0 lies outside the run. Then p need not be whole, and all results are smooth in p.
template <class Real>
Real first_smooth_p(const Ellipse<Real>& orbit, int reach) {
  return (negligible_exponent<Real> + 2) / orbit.s + static_cast<Real>(reach);
}

/// A bound on the steps of a run, apart from a part that grows only as sqrt(p).
template <class Real>
Real steps_toward_order_zero(const Real& e, const Real& p) {
  return lesser(p, negligible_exponent<Real> / minor_axis(e));
}

/// The stretch of n where w_n counts.
template <class V, int reach>
struct RunLimits {
  V seed_at;        ///< for each lane; one limit for all would overflow the lanes that need a shorter run
  V mirror_end;     ///< for each lane, where the mirror image stops counting
  int first;        ///< the lowest seed_at
  int last_seed;    ///< the highest
  int higher_from;  ///< from here on, beta^(-2n) w_n counts
  int mirror_from;  ///< from here on, the mirror image of w_n counts
  int last;

  template <class S>
  RunLimits(const Ellipse<S>& orbit, const V& p) {
    using Real = ScalarOf<V>;
    const Real depth = negligible_exponent<Real>;
    const Real third = Real(1) / 3;
    // At n = -k, log w falls at the rate of about k / sqrt((p s)^2 + (k/3)(2p + k/3)): a Gaussian for large p s, an
    // Airy function as e -> 1. The first guess of k is the one for e = 0. The sum of w is over 7 times its peak
    // wherever this estimate is tight, hence the 2.
    const V ps = p * orbit.s;
    const V guess = third * rough_sqrt(2 * depth * p) + 2 * depth / 9;
    seed_at = -rough_sqrt(2 * (depth - 2) * rough_sqrt(ps * ps + guess * (2 * p + guess))) - 1;
    first = static_cast<int>(lowest(seed_at));
    if (std::numeric_limits<Real>::max_exponent >= 1024 && first >= -100) {  // too few steps to overflow
      seed_at = V(static_cast<Real>(first));
      last_seed = first;
    } else {
      last_seed = static_cast<int>(highest(seed_at));
    }

    // For n > 0, |J| <= 1 bounds w_n by beta^n. Before the turning point n = p (1 - e) the Gaussian is a bound too.
    const S per_fold = 1 / (orbit.alpha + orbit.s);
    constexpr int further = derivative_order<V>;
    const V geometric = (depth + p * orbit.alpha) * per_fold + (1 + further);
    const V gaussian = rough_sqrt(2 * depth * ps) + reach;
    const V end = if_less(gaussian, p * (1 - orbit.e), lesser(gaussian, geometric), geometric);
    last = static_cast<int>(highest(lesser(end, p))) + 1;

    const auto from = [this](const Real& n) { return n < static_cast<Real>(first) ? first : static_cast<int>(n) - 1; };
    higher_from = from(-(reach + further) - depth / 2 * highest(per_fold));
    // The mirror image k steps past order 0 is also below beta^(2k). Inside the window it must be smaller still.
    const V nearer = lesser(end, p + (depth / 2 * per_fold + (1 + further)));
    mirror_end = if_less(p, reach, nearer + 3, nearer);
    mirror_from = from(lowest(if_less(p, mirror_end, 2 * p - mirror_end, static_cast<Real>(last + reach + 2))));
  }
};

/// For a run of which only the sums are wanted.
struct NoRecord {
  void start(const auto& /*limits*/, const auto& /*p*/) {}
  void operator()(int /*n*/, const auto& /*w*/) {}
};

/// Without `with_logs`, only the plain sums are formed. Each w_n is given to the record.
template <class V, class S, int reach, class Record>
void run_bessel(const Ellipse<S>& orbit, const V& p, bool with_logs, BesselRun<V, reach>& run, Record& record) {
  constexpr int log_reach = log_reach_of(reach);
  using Real = ScalarOf<V>;
  const RunLimits<V, reach> limits(orbit, p);
  record.start(limits, p);
  ECCMODES_DETAIL_WORK(limits.last - limits.first);
  const S beta2 = orbit.beta2;
  const S gamma = orbit.gamma;
  const V kappa = (1 + beta2) / p;
  using P = HarmonicOf<V, S>;
  const P own_p = harmonic_of<S>(p);
  const P mirror_stop = lesser(own_p, 2 * own_p - (reach - 1));
  const P mirror_base = 2 * own_p + log_reach;
  V w(0);
  V d(0);
  V total(0);
  OuterSums<V> higher;  // until the end, `difference` holds the sum over d_n, here and in `mirror`
  OuterSums<V> lower;
  OuterSums<V> mirror;

  int n = limits.first;
  auto x = static_cast<Real>(n);
  const auto advance = [&]() __attribute__((always_inline)) {
    if (n >= limits.mirror_from) {
      // Lanes with one p stop together, and share the weight.
      const auto update = [&](V & sum, const V& term) __attribute__((always_inline)) {
        if constexpr (width_of<P> == 1) {
          sum = term - beta2 * sum;
        } else {
          sum = if_less(V(x), mirror_stop, term - beta2 * sum, sum);
        }
      };
      if (width_of < P >> 1 || x < lane(mirror_stop, 0)) {
        update(mirror.plain, w);
        if (with_logs) {
          const P weight = reciprocal(greater(P(mirror_base - x), 1));
          update(mirror.weighted, weight * w);
          update(mirror.difference, weight * d);
        }
      }
    }
    d = (d - gamma * d) - (kappa * x) * w;
    w = w + d;
    ++n;
    x += 1;
  };

  while (true) {
    if (n <= limits.last_seed) w = if_less(V(x), limits.seed_at, 0, greater(w, epsilon<Real>()));
    if (with_logs && n >= limits.higher_from) {
      const Real weight = 1 / (log_reach - x);
      higher.plain = beta2 * higher.plain + w;
      higher.weighted = beta2 * higher.weighted + weight * w;
      higher.difference = beta2 * higher.difference + weight * d;
    }
    if (n == -reach) break;
    record(n, w);
    total = total + w;
    advance();
  }
  while (true) {
    run.w[n] = w;
    run.d[n] = d;
    if (n == reach) break;
    record(n, w);
    advance();
  }
  const auto first_to_stop = static_cast<int>(lesser(lowest(own_p), static_cast<Real>(limits.last + 1)));
  while (n <= limits.last) {
    if (n > first_to_stop) {
      w = if_less(p, x, 0, w);
      d = if_less(p, x, 0, d);
    }
    record(n, w);
    const Real weight = with_logs ? 1 / (x + log_reach) : Real(0);
    lower.plain = lower.plain + w;
    lower.weighted = lower.weighted + weight * w;
    advance();
    lower.difference = lower.difference - weight * d;
  }

  run.total = total;
  run.higher = {higher.plain, higher.weighted, gamma * higher.weighted + beta2 * higher.difference};
  run.lower = lower;
  run.mirror = {mirror.plain, mirror.weighted, (1 + beta2) * mirror.weighted - beta2 * mirror.difference};
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
