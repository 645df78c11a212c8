// The Bessel sums that the square of the logarithm brings, in the notation of hansen_plan.hpp.
//
// With log = log(t' / t), x = beta^2, E_j = log(1 - x) + 1 + 1/2 + ... + 1/j and T_j = the sum of x^k / (j + k), k >=
// 0:
//
//     log^2   = -2 Li_2(x) + sum over j >= 1 of beta^j (2/j) (E_j + T_j - 2/j) (z^j + z^-j),
//     log / t = sum over j >= 0 of beta^j E_j z^j - sum over j >= 1 of beta^j T_j z^-j.
//
// T_j is stable only downward, against the direction of the Bessel run. So the run is recorded, and summed afterwards.
#pragma once

#include "../base/scratch.hpp"
#include "../special/dilogarithm.hpp"
#include "bessel_window.hpp"
#include "hansen_plan.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

template <class V>
struct SecondLogs {
  Centred<V, squared_log_reach> squared;
  V over_t;
  V over_t_prime;
};

/// Keeps the w_n of a run.
template <class V>
class RunRecord {
 public:
  using Real = ScalarOf<V>;

  template <int reach>
  void start(const RunLimits<V, reach>& limits, const V& p) {
    first_ = limits.first;
    higher_from_ = std::min(std::max(limits.higher_from, first_), -reach);
    mirror_end_ = if_less(p, limits.mirror_end, limits.mirror_end + 1, 0);
    last_ = std::max({limits.last, static_cast<int>(highest(mirror_end_)), reach});
    w_ = scratch_.take(place(last_ + 1));
    std::fill(w_ + place(std::max(limits.last + 1, reach)), w_ + place(last_ + 1), Real(0));
  }

  ECCMODES_DETAIL_INLINE void operator()(int n, const V& w) { store(w, w_ + place(n)); }

  /// After fill_window().
  template <int reach, class S>
  [[gnu::noinline]] SecondLogs<V> sums(const Ellipse<S>& orbit, const V& p, const BesselWindow<V, reach>& window) {
    add_mirror_image<reach>(orbit, p, window.mirror_factor);
    Scratch<Weights<S>, 128> scratch;
    const int most = std::max(last_, -higher_from_) + inverse_log_shift;
    const Weights<S>* weights = tabulate(orbit, most, scratch.take(static_cast<std::size_t>(most) + 1));
    const Sides lower = one_side<1>(orbit, window, weights);
    const Sides higher = one_side<-1>(orbit, window, weights);
    const S constant = -2 * gather<S>([&](int i) { return dilogarithm(lane(orbit.beta2, i), lane(orbit.gamma, i)); });
    const auto& f = window.j.plain;
    SecondLogs<V> logs;
    for (int n = -squared_log_reach; n <= squared_log_reach; ++n)
      logs.squared[n] = constant * f[n] + (lower.squared[n] + higher.squared[-n]);
    logs.over_t = weights[0].harmonic * f[-inverse_log_shift] + higher.harmonic - lower.lerch;
    logs.over_t_prime = higher.lerch - lower.harmonic - weights[0].harmonic * f[inverse_log_shift];
    return logs;
  }

 private:
  static constexpr auto width = static_cast<std::size_t>(width_of<V>);

  template <class S>
  struct Weights {
    S harmonic;  ///< E_j
    S lerch;     ///< T_j
    S squared;
  };

  /// The sums over j >= 1 of beta^j weight_j f[n + j], with the indices of f counted toward one side.
  struct Sides {
    Centred<V, squared_log_reach> squared;
    V harmonic;  ///< at n = inverse_log_shift
    V lerch;     ///< at n = -inverse_log_shift
  };

  [[nodiscard]] std::size_t place(int n) const { return static_cast<std::size_t>(n - first_) * width; }

  /// Past order 0, in the scale of the terms before it. Each lane has its own p.
  template <int reach, class S>
  void add_mirror_image(const Ellipse<S>& orbit, const V& p, const V& first_factor) {
    for (int i = 0; i < width_of<V>; ++i) {
      const auto end = static_cast<int>(lane(mirror_end_, i));
      if (end == 0) continue;
      const auto order_zero = static_cast<int>(lane(p, i));
      const Real step = -lane(orbit.beta2, i);
      Real factor = lane(first_factor, i);
      Real* const w = w_ + i;
      for (int k = std::max(order_zero + 1, reach); k <= std::min(end, 2 * order_zero - first_); ++k, factor *= step) {
        w[place(k)] = factor * w[place(2 * order_zero - k)];
      }
    }
  }

  template <class S>
  static const Weights<S>* tabulate(const Ellipse<S>& orbit, int most, Weights<S>* weights) {
    const S& x = orbit.beta2;
    const S log_gamma = log(orbit.gamma);
    weights[0].harmonic = log_gamma;
    for (int j = 1; j <= most; ++j) weights[j].harmonic = weights[j - 1].harmonic + 1 / static_cast<Real>(j);

    // The last T is a series where that is short, and otherwise what the first terms leave of -log(1 - x).
    const S decay = 2 * (orbit.alpha + orbit.s);
    const Real slow = 2 / static_cast<Real>(most);
    S lerch(0);
    if (highest(decay) >= slow) {
      const auto terms = static_cast<std::int64_t>(negligible_exponent<Real> /
                                                   lowest(if_less(decay, slow, S(highest(decay)), decay))) +
                         2 + derivative_order<Real>;
      for (std::int64_t k = terms; k >= 0; --k) lerch = lerch * x + 1 / static_cast<Real>(most + k);
    }
    if (lowest(decay) < slow) {
      S rest = -log_gamma;
      S x_power = if_less(decay, slow, x, 1);
      const S factor = x_power;
      for (int j = 1; j < most; ++j, x_power = x_power * factor) rest = rest - x_power * (1 / static_cast<Real>(j));
      lerch = if_less(decay, slow, rest / x_power, lerch);
    }
    for (int j = most; j >= 1; --j) {
      const Real inverse = 1 / static_cast<Real>(j);
      if (j < most) lerch = lerch * x + inverse;
      weights[j].lerch = lerch;
      weights[j].squared = 2 * inverse * (weights[j].harmonic + lerch - 2 * inverse);
    }
    return weights;
  }

  template <int side, int reach, class S>
  Sides one_side(const Ellipse<S>& orbit, const BesselWindow<V, reach>& window, const Weights<S>* weights) const {
    constexpr int shift = inverse_log_shift;
    Sides sums{{}, V(0), V(0)};
    sums.squared.items.fill(V(0));
    // The term k is beta^(k - reach) f[k]. On the side of higher orders that holds beta^(2k - 2 reach).
    const auto add = [&](int k, const V& term) __attribute__((always_inline)) {
      ECCMODES_DETAIL_UNROLL(5)
      for (int n = -squared_log_reach; n <= squared_log_reach; ++n)
        sums.squared[n] = sums.squared[n] + weights[k - n].squared * term;
      sums.harmonic = sums.harmonic + weights[k - shift].harmonic * term;
      sums.lerch = sums.lerch + weights[k + shift].lerch * term;
    };
    if constexpr (side > 0) {
      for (int k = last_; k >= reach; --k) add(k, load<V>(w_ + place(k)));
    } else {
      S factor(1);
      for (int k = reach; k <= -higher_from_; ++k, factor = factor * orbit.beta2)
        add(k, factor * load<V>(w_ + place(-k)));
    }
    const V& unit = side > 0 ? window.lower_unit : window.higher_unit;
    const auto finish = [&](V& sum, int n, S Weights<S>::*weight) {
      sum = sum * unit;
      for (int k = reach - 1; k > n; --k) sum = orbit.beta * sum + weights[k - n].*weight * window.j.plain[side * k];
      sum = orbit.beta * sum;
    };
    for (int n = -squared_log_reach; n <= squared_log_reach; ++n) finish(sums.squared[n], n, &Weights<S>::squared);
    finish(sums.harmonic, shift, &Weights<S>::harmonic);
    finish(sums.lerch, -shift, &Weights<S>::lerch);
    return sums;
  }

  V mirror_end_;
  Scratch<Real, 192 * width> scratch_;
  Real* w_ = nullptr;
  int first_ = 0;
  int higher_from_ = 0;
  int last_ = 0;
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
