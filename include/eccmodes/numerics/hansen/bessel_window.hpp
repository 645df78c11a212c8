// The Bessel functions of order near p, and the infinite sums of Eq. (C3), from one run of the recurrence.
//
// Everything here is "reduced": it lacks the factor that restore_decay() supplies. So nothing underflows before the
// end, and what is left varies slowly with p.
#pragma once

#include "bessel_run.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// The square root of the factor that reduced values lack: beta^(p - min(p, reach)) exp(s p), for p > 0.
/// With derivatives it is the whole factor, since the root has none at e = 0.
template <class V, class S>
V half_decay(const Ellipse<S>& orbit, const V& p, int whole_reach) {
  const auto reach = static_cast<ScalarOf<V>>(whole_reach);
  if constexpr (Differentiable<V>) {
    if (8 * orbit.beta > 1) return exp(orbit.s * lesser(p, reach) - orbit.alpha * greater(V(p - reach), 0));
    // The derivatives of alpha are infinite at e = 0, and those of a power of beta are not.
    return exp(orbit.s * lesser(p, reach)) *
           raised(V(orbit.beta * exp(orbit.s)), static_cast<std::int64_t>(p) - whole_reach);
  } else {
    const ScalarOf<V> half = ScalarOf<V>(1) / 2;
    return exp((half * orbit.s) * lesser(p, reach) - (half * orbit.alpha) * greater(p - reach, 0));
  }
}

template <class V>
ECCMODES_DETAIL_INLINE V restore_decay(const V& reduced, const V& half_decay) {
  if constexpr (Differentiable<V>) return reduced * half_decay;
  return (reduced * half_decay) * half_decay;
}

/// With f[n] = J_{p-n}(pe): f itself, and its differences with either neighbour. The differences are small as e -> 1,
/// so they come from the run and not from a subtraction.
template <class V, int half>
struct WithDifferences {
  Centred<V, half> plain;
  Centred<V, half> down;  ///< f[n] - beta f[n-1]
  Centred<V, half> up;    ///< f[n] - beta f[n+1]
};

/// One side of the window. Its index k is n on the side of lower orders and -n on the other.
template <class V, int reach>
struct WindowSide {
  V sum;  ///< of beta^(k - reach) f[k], k >= reach
  /// The same with the weight 1 / (k - j), at index j. `up` points away from the window.
  WithDifferences<V, log_reach_of(reach)> logs;
};

template <class V, int reach>
struct BesselWindow {
  WithDifferences<V, reach> j;
  WindowSide<V, reach> lower;
  WindowSide<V, reach> higher;
  // What takes the terms of OuterSums to those of a WindowSide.
  V lower_unit;
  V higher_unit;
  V mirror_factor;
};

/// The recurrence turns the sums with weight 1 / (k + log_reach) into those with every other shift. `edge` is
/// f[reach] and `step` is the outward difference at reach - 1; the sign of kappa tells the side.
template <class V, class S, int reach>
void shift_side(const Ellipse<S>& orbit, const V& kappa, const OuterSums<V>& sums, const V& edge, const V& step,
                WindowSide<V, reach>& side) {
  constexpr int log_reach = log_reach_of(reach);
  using Real = ScalarOf<V>;
  V weighted = sums.weighted;
  V difference = sums.difference;
  side.sum = sums.plain;
  ECCMODES_DETAIL_UNROLL(9)
  for (int j = -log_reach; j <= log_reach; ++j) {
    const Real weight = 1 / static_cast<Real>(reach - j);
    if (j > -log_reach) weighted = weight * edge + (weighted - difference);
    const V source = kappa * (sums.plain + static_cast<Real>(j) * weighted);
    if (j > -log_reach) difference = (weight * orbit.beta) * step + orbit.beta2 * difference + source;
    side.logs.plain[j] = weighted;
    side.logs.up[j] = difference;
    side.logs.down[j] = orbit.gamma * weighted - difference + source;
  }
}

/// For p < reach, overwrites f[n], n > p, with factor^(n-p) f[2p - n].
template <class V, class S, int reach>
// NOLINTNEXTLINE(performance-unnecessary-value-param): the stores to `f` cannot change a copy
[[gnu::noinline]] void reflect_at_order_zero(const V p, const S factor, Centred<V, reach>& f) {
  // The lanes with p <= q are all written, so q runs downward and the right one comes last.
  ECCMODES_DETAIL_UNROLL(5)
  for (int q = reach - 1; q >= 1; --q) {
    if (width_of<HarmonicOf<V, S, reach>> == 1 && lane(p, 0) != static_cast<ScalarOf<V>>(q)) continue;
    S scale = factor;
    ECCMODES_DETAIL_UNROLL(5)
    for (int n = q + 1; n <= reach; ++n, scale = scale * factor) {
      f[n] = if_less(p, static_cast<ScalarOf<V>>(q + 1), scale * f[2 * q - n], f[n]);
    }
  }
}

/// p >= 1, and whole unless it is at least first_smooth_p(). The sides are filled only `with_logs`.
template <class V, class S, int reach, class Record = NoRecord>
[[gnu::noinline]] void fill_window(const Ellipse<S>& orbit, const V& p, bool with_logs, BesselWindow<V, reach>& window,
                                   Record&& record = {}) {
  using Real = ScalarOf<V>;
  BesselRun<V, reach> run;
  run_bessel(orbit, p, with_logs, run, record);

  const bool folded = lowest(p) < reach;
  V mirror_in_w = -orbit.beta2;
  V mirror_in_j = -orbit.beta2;
  if (folded) {
    reflect_at_order_zero(p, -orbit.beta2, run.w);
    mirror_in_j = if_less(p, reach, -orbit.beta, mirror_in_j);
    for (int q = 2; q < reach; ++q) {
      mirror_in_w = if_less(p, static_cast<Real>(q), -orbit.beta2 * mirror_in_w, mirror_in_w);
      mirror_in_j = if_less(p, static_cast<Real>(q), -orbit.beta * mirror_in_j, mirror_in_j);
    }
  }
  V inside = run.w[-reach] + run.w[reach - 1];
  ECCMODES_DETAIL_UNROLL(5)
  for (int n = 1; n < reach; ++n) inside = inside + (run.w[-n] + run.w[n - 1]);
  const V unit = 1 / (inside + (run.total + (run.lower.plain + mirror_in_w * run.mirror.plain)));

  // Reduced, J_{p-n} is beta^(min(p, reach) - n) w_n over the sum of all w.
  auto& j = window.j;
  V ladder = unit;
  ECCMODES_DETAIL_UNROLL(13)
  for (int n = reach; n >= -reach; --n) {
    if (n < reach)
      ladder = n < 1 ? orbit.beta * ladder : if_less(V(static_cast<Real>(n)), p, orbit.beta * ladder, ladder);
    j.plain[n] = ladder * run.w[n];
    if (n > -reach) j.down[n] = ladder * (orbit.gamma * run.w[n] + orbit.beta2 * run.d[n]);
    if (n < reach) j.up[n] = -ladder * run.d[n + 1];
  }
  if (folded) {
    reflect_at_order_zero(p, S(-1), j.plain);
    for (int n = 2; n <= reach; ++n) {
      const auto x = static_cast<Real>(n);
      j.down[n] = if_less(p, x, j.plain[n] - orbit.beta * j.plain[n - 1], j.down[n]);
      j.up[n - 1] = if_less(p, x, j.plain[n - 1] - orbit.beta * j.plain[n], j.up[n - 1]);
    }
  }
  if (!with_logs) return;

  window.lower_unit = unit;
  window.higher_unit = ladder;
  window.mirror_factor = mirror_in_j;
  const V kappa = (1 + orbit.beta2) / p;
  const OuterSums<V> lower{unit * (run.lower.plain + mirror_in_j * run.mirror.plain),
                           unit * (run.lower.weighted + mirror_in_j * run.mirror.weighted),
                           unit * (run.lower.difference + mirror_in_j * run.mirror.difference)};
  const OuterSums<V> higher{ladder * run.higher.plain, ladder * run.higher.weighted, ladder * run.higher.difference};
  shift_side(orbit, kappa, lower, j.plain[reach], j.up[reach - 1], window.lower);
  shift_side(orbit, -kappa, higher, j.plain[-reach], j.down[1 - reach], window.higher);
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
