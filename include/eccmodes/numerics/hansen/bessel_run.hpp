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

/// Up to this reach, lanes hold either one orbit and many p, or many orbits and one p. In that case p needs no lanes.
/// A wider window takes any orbit and any p in each lane.
inline constexpr int widest_for_one_p = 5;
template <class V, class S, int reach>
using HarmonicOf = std::conditional_t<(width_of<S> > 1 && reach <= widest_for_one_p), ScalarOf<V>, V>;

template <class P, class V>
ECCMODES_DETAIL_INLINE P harmonic_of(const V& p) {
  if constexpr (std::is_same_v<P, V>) return p;
  return P(lane(p, 0));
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

/// The recurrence, and the sum over the mirror image, which every stretch of a run feeds.
template <class V, class S, int reach>
class Recurrence {
  using Real = ScalarOf<V>;
  using P = HarmonicOf<V, S, reach>;

 public:
  V w = V(0);
  V d = V(0);
  int n;
  Real x;  ///< n, as a real

  ECCMODES_DETAIL_INLINE Recurrence(const Ellipse<S>& orbit, const V& p, const RunLimits<V, reach>& limits,
                                    bool with_logs)
      : n(limits.first),
        x(static_cast<Real>(n)),
        beta2_(orbit.beta2),
        gamma_(orbit.gamma),
        kappa_((1 + beta2_) / p),
        mirror_stop_(lesser(harmonic_of<P>(p), 2 * harmonic_of<P>(p) - (reach - 1))),
        mirror_base_(2 * harmonic_of<P>(p) + log_reach_of(reach)),
        mirror_from_(limits.mirror_from),
        with_logs_(with_logs) {}

  /// From n to n + 1. gamma is 1 - beta^2.
  ECCMODES_DETAIL_INLINE void advance() {
    if (n >= mirror_from_) add_mirror_image();
    d = (d - gamma_ * d) - (kappa_ * x) * w;
    w = w + d;
    ++n;
    x += 1;
  }

  [[nodiscard]] ECCMODES_DETAIL_INLINE OuterSums<V> mirror() const {
    return {mirror_.plain, mirror_.weighted, (1 + beta2_) * mirror_.weighted - beta2_ * mirror_.difference};
  }

 private:
  /// Horner's rule in -beta^2. Lanes with one p stop together, and share the weight.
  ECCMODES_DETAIL_INLINE void add_mirror_image() {
    constexpr bool one_p = width_of<P> == 1;
    if (one_p && !(x < lane(mirror_stop_, 0))) return;
    const auto add = [&](V & sum, const V& term) __attribute__((always_inline)) {
      if constexpr (one_p) {
        sum = term - beta2_ * sum;
      } else {
        sum = if_less(V(x), mirror_stop_, term - beta2_ * sum, sum);
      }
    };
    add(mirror_.plain, w);
    if (!with_logs_) return;
    const P weight = reciprocal(greater(P(mirror_base_ - x), 1));
    add(mirror_.weighted, weight * w);
    add(mirror_.difference, weight * d);
  }

  S beta2_;
  S gamma_;
  V kappa_;
  P mirror_stop_;
  P mirror_base_;
  int mirror_from_;
  bool with_logs_;
  OuterSums<V> mirror_;  ///< its `difference` holds the sum over d_n
};

/// A run has three stretches: the orders above the window, the window, and the orders below it.
/// Without `with_logs`, only the plain sums are formed. Each w_n is given to the record.
template <class V, class S, int reach, class Record>
void run_bessel(const Ellipse<S>& orbit, const V& p, bool with_logs, BesselRun<V, reach>& run, Record& record) {
  using Real = ScalarOf<V>;
  constexpr int log_reach = log_reach_of(reach);
  const RunLimits<V, reach> limits(orbit, p);
  record.start(limits, p);
  ECCMODES_DETAIL_WORK(limits.last - limits.first);
  Recurrence<V, S, reach> at(orbit, p, limits, with_logs);

  // Above the window, n <= -reach. Each lane gets its seed where its own run starts.
  const S beta2 = orbit.beta2;
  V total(0);
  OuterSums<V> higher;  // its `difference` holds the sum over d_n
  for (;; at.advance()) {
    if (at.n <= limits.last_seed) at.w = if_less(V(at.x), limits.seed_at, 0, greater(at.w, epsilon<Real>()));
    if (with_logs && at.n >= limits.higher_from) {
      const Real weight = 1 / (log_reach - at.x);
      higher.plain = beta2 * higher.plain + at.w;
      higher.weighted = beta2 * higher.weighted + weight * at.w;
      higher.difference = beta2 * higher.difference + weight * at.d;
    }
    if (at.n == -reach) break;
    record(at.n, at.w);
    total = total + at.w;
  }
  run.total = total;
  run.higher = {higher.plain, higher.weighted, orbit.gamma * higher.weighted + beta2 * higher.difference};

  // The window, whose terms are kept one by one.
  for (;; at.advance()) {
    run.w[at.n] = at.w;
    run.d[at.n] = at.d;
    if (at.n == reach) break;
    record(at.n, at.w);
  }

  // Below the window, n >= reach. Each lane stops at order 0, which is n = p.
  const auto first_to_stop =
      static_cast<int>(lesser(lowest(harmonic_of<HarmonicOf<V, S, reach>>(p)), static_cast<Real>(limits.last + 1)));
  OuterSums<V> lower;
  while (at.n <= limits.last) {
    if (at.n > first_to_stop) {
      at.w = if_less(p, at.x, 0, at.w);
      at.d = if_less(p, at.x, 0, at.d);
    }
    record(at.n, at.w);
    const Real weight = with_logs ? 1 / (at.x + log_reach) : Real(0);
    lower.plain = lower.plain + at.w;
    lower.weighted = lower.weighted + weight * at.w;
    at.advance();
    lower.difference = lower.difference - weight * at.d;
  }
  run.lower = lower;
  run.mirror = at.mirror();
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
