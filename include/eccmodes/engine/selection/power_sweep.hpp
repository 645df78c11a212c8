// The power |N|^2 over rising |p|, with its running sum and a bound on what is still to come.
#pragma once

#include "../../numerics/sums/remainder.hpp"
#include "../amplitudes/series_sweep.hpp"
#include "power_problem.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

template <class Real>
[[noreturn, gnu::cold]] void refuse_length(const PowerProblem<Real>& problem, double length) {
  refuse<std::length_error>(problem.caller, "the estimated number of harmonics to search in each mode",
                            std::round(length),
                            Text("at most ") << problem.longest() << " (max_harmonics sets this limit)");
}

/// The formulas, through some order. A program compiles only those that it can reach.
template <class Real>
struct Formulas {
  KernelFunction<Real> kernel;
  ClosedPower<Real> (*closed)(const PowerProblem<Real>&);

  template <int top>
  static Formulas through() {
    if constexpr (top == highest_order) {
      return {evaluate_series, ClosedPower<Real>::template of<top>};
    } else {
      return {series_kernel<top>, ClosedPower<Real>::template of<top>};
    }
  }
};

template <class Real>
class PowerSweep {
 public:
  using Power = Wide<Real>;
  using Powers = LanesOf<Power>;

  /// What lies beyond the last p is between `low` and `high`.
  struct Remainder {
    Power low;
    Power likely;
    Power high;
  };

  PowerSweep(const PowerProblem<Real>& problem, const Formulas<Real>& formulas, const Ellipse<Real>& orbit,
             bool trust_closed_form)
      : problem_(problem),
        set_(problem.modes, problem.order, !problem.positive_only),
        closed_(formulas.closed(problem)),
        sweep_(orbit, problem.binary, problem.order, problem.effects, set_, 1, problem.longest(), formulas.kernel),
        // |N|^2 grows at most as p^(2l - 3) before the exponential, Eq. (E8), and faster by p^2 with a correction.
        envelope_(Power(orbit.alpha), 2 * (problem.order < 2 ? 4 : problem.order + 3)),
        end_(last_p(orbit)) {
    // Amplitudes whose squares would underflow are magnified.
    using Limits = std::numeric_limits<Power>;
    if ((closed_.value + closed_.lacking) * power(epsilon<Power>(), 4) < Limits::min())
      gain_ = ldexp(Power(1), Limits::max_exponent / 4 * 3);
    exact_ = trust_closed_form && closed_.whole && problem.weight == nullptr && gain_ == 1;
  }

  /// Where the power has fallen by about exp(-680), or the amplitudes underflow.
  static Power last_p(const Ellipse<Real>& orbit) {
    return 2 * reach_at(0) + (std::is_same_v<Real, float> ? 100 : 340) / Power(orbit.alpha);
  }

  /// Takes the harmonics with p = 0, and calls visit(row, power, parts) for those that there are.
  template <class Visit>
  void take_p_zero(Visit visit) {
    if (problem_.order < first_order_at_p_zero) return;
    const Symbols<Real> symbols = symbols_of(problem_.binary, problem_.order, problem_.effects);
    constexpr ModeSet without_memory = ModeSet{1} << find_mode(2, 2);
    for_each_lane(problem_.modes & (symbols.memory ? ~ModeSet{0} : without_memory), [&](int i) {
      const ModeRow mode = mode_table[static_cast<std::size_t>(i)];
      const Parts<Real> parts = amplitude_at_p_zero(mode, symbols, problem_.order);
      Power power = square(Power(parts.along) * gain_) + square(Power(parts.across) * gain_);
      if (power == 0) return;
      if (problem_.weight != nullptr) {
        const Power weight = problem_.weight_of({mode.l, mode.m, 0});
        any_weighted_ = any_weighted_ || weight > 0;
        seen_plain_ += std::exchange(power, problem_.weighted(power, weight));
      }
      seen_.add(power);
      visit(static_cast<std::size_t>(i), power, parts);
    });
  }

  /// Takes one more block of |p|, and calls visit(series, first |p|, powers, channels) for each series.
  template <class Visit>
  ECCMODES_DETAIL_INLINE void advance(Visit visit) {
    const auto first = static_cast<int>(sweep_.position());
    if (first > problem_.longest()) refuse_length(problem_, first);
    const auto& values = sweep_.advance();
    Powers plain(0);
    Powers weighted(0);
    set_.for_each([&](std::size_t series) __attribute__((always_inline)) {
      Powers powers = square(widen(values[series]) * gain_);
      if (has_tail(series, problem_.order)) powers = powers + square(widen(values[across_channel[series]]) * gain_);
      plain = plain + powers;
      if (problem_.weight != nullptr) {
        powers = weigh(powers, series, first);
        weighted = weighted + powers;
      }
      visit(series, first, powers, values);
    });
    if (!problem_.positive_only) envelope_.observe(plain);
    seen_.add(detail::total(problem_.weight != nullptr ? weighted : plain));
    if (problem_.weight != nullptr) seen_plain_ += detail::total(plain);
  }

  /// The weighted sum is too large to go on with.
  [[nodiscard]] bool overflowed() const {
    return problem_.weight != nullptr &&
           (!is_finite(seen_.value()) || seen_.value() > std::numeric_limits<Power>::max() * square(epsilon<Power>()));
  }

  /// By what power of 2 the weights should be shifted, if the sum so far is near either end of the type's range.
  [[nodiscard]] int rescaling() const {
    using Limits = std::numeric_limits<Power>;
    constexpr int step = Limits::max_exponent < 1 << 20 ? static_cast<int>(Limits::max_exponent) : 1 << 20;
    if (problem_.weight == nullptr) return 0;
    if (overflowed()) return -step;
    return any_weighted_ && seen_.value() * power(epsilon<Power>(), 4) < Limits::min() ? step : 0;
  }

  /// A bound on what the total will come to.
  [[nodiscard]] Power highest_total(const Remainder& rest) const {
    if (exact_) return total();
    const bool bounded = problem_.weight == nullptr || problem_.max_weight;
    if (!bounded || !closed_.whole || gain_ != 1) return total() + rest.high;
    const Power plain =
        closed_.value * (1 + sqrt(Power(epsilon<Real>()))) - (problem_.weight != nullptr ? seen_plain_ : total());
    const bool weighted = problem_.weight != nullptr && problem_.max_weight.has_value();
    return total() + lesser(rest.high, weighted ? problem_.weighted(plain, *problem_.max_weight) : plain);
  }

  [[nodiscard]] int last() const { return static_cast<int>(sweep_.position() - 1); }
  [[nodiscard]] const SeriesSet& series() const { return set_; }

  /// The factor by which amplitudes were multiplied before squaring.
  [[nodiscard]] const Power& gain() const { return gain_; }

  /// The total if it has a closed form, and otherwise the sum so far.
  [[nodiscard]] const Power& total() const { return exact_ ? closed_.value : seen_.value(); }
  [[nodiscard]] bool is_exact() const { return exact_; }

  [[nodiscard]] Remainder remainder() const {
    const auto p = static_cast<Power>(last());
    if (p >= end_ && !problem_.positive_only) return {0, 0, 0};
    const Power unbounded = envelope_.unbounded();
    Power high = problem_.positive_only ? unbounded : envelope_.bound(p);
    if (problem_.weight != nullptr) {
      if (!problem_.max_weight) return {0, unbounded, unbounded};
      if (*problem_.max_weight == 0) return {0, 0, 0};
      // Until a weight counts, even a bound that underflows leaves the search open.
      high = high < unbounded && any_weighted_ ? lesser(problem_.weighted(high, *problem_.max_weight), unbounded)
                                               : unbounded;
    }
    if (!exact_) return {0, high / 4, high};
    // The closed norm gives the remainder outright, until rounding errors swamp the difference.
    const Power rest = closed_.value - seen_.value();
    const Power noise = 256 * Power(epsilon<Real>()) * closed_.value;
    if (high < noise || (rest < -noise && !problem_.positive_only)) return {0, high / 4, high};
    high = lesser(high, rest + noise);
    const Power low = lesser(greater(rest - noise, 0), high);
    return {low, lesser(greater(rest, low), high), high};
  }

 private:
  [[gnu::noinline]] Powers weigh(const Powers& powers, std::size_t series, int first) {
    const ModeRow mode = mode_table[series / 2];
    std::array<Power, width_of<Powers>> w;
    int p = first;
    for (Power& one : w) one = problem_.weight_of({mode.l, mode.m, series % 2 == 0 ? -p++ : p++});
    const auto weights = load<Powers>(w.data());
    any_weighted_ = any_weighted_ || (lanes_above(powers, 0) & lanes_above(weights, 0)) != 0;
    if (problem_.weight_shift == 0) return powers * weights;
    return gather<Powers>([&](int i) { return problem_.weighted(lane(powers, i), lane(weights, i)); });
  }

  const PowerProblem<Real>& problem_;
  SeriesSet set_;
  ClosedPower<Real> closed_;
  SeriesSweep<Real> sweep_;
  DecayEnvelope<Power> envelope_;
  Power end_;
  Power gain_ = 1;
  Power seen_plain_ = 0;
  CompensatedSum<Power> seen_;
  bool exact_ = false;
  bool any_weighted_ = false;  ///< some harmonic had both power and weight
};

/// How far a weighted sweep must go: to the end, unless max_weight bounds the rest and some weight is found to
/// compare it with. That is looked for at every low |p|, and then at every thousandth.
template <class Real>
bool must_sweep_to_the_end(const PowerProblem<Real>& problem, const Ellipse<Real>& orbit) {
  if (problem.weight == nullptr || !problem.max_weight) return problem.weight != nullptr;
  if (*problem.max_weight == 0 || PowerSweep<Real>::last_p(orbit) <= problem.longest()) return false;
  constexpr int dense = 1 << 18;
  constexpr int stride = 1000;
  const SeriesSet set(problem.modes, problem.order);
  bool found = false;
  for (int p = 1; p <= problem.longest() && !found; p += p < dense ? 1 : stride) {
    set.for_each([&](std::size_t series) {
      const ModeRow mode = mode_table[series / 2];
      ECCMODES_DETAIL_WORK(1);
      found = found || problem.weight_of({mode.l, mode.m, series % 2 == 0 ? -p : p}) > 0;
    });
  }
  return !found;
}

/// Of a sum over p, unless max_harmonics allows more.
inline constexpr int most_terms = 100'000'000;

template <class Real>
void check_terms(const Caller& caller, const Real& terms, int limit) {
  if (terms > limit)
    refuse<std::length_error>(caller, "the number of terms in the sum over p", Real(ceil(terms)),
                              Text("at most ") << limit);
}

/// A total power, times gain^2.
template <class Real>
struct SummedPower {
  Wide<Real> value;
  Wide<Real> gain;
};

/// Sums until what is left is below the rounding error, unless there is a closed form. It may shift the weights.
template <class Real>
SummedPower<Real> total_power(PowerProblem<Real>& problem) {
  SummedPower<Real> sum{0, 1};
  if (problem.modes == 0) return sum;
  const Ellipse<Real> orbit(problem.binary.e);
  problem.max_harmonics = std::max(problem.max_harmonics, std::size_t{most_terms / 4});
  with_weights_in_range(problem, [&] {
    PowerSweep<Real> sweep(problem, Formulas<Real>::template through<highest_order>(), orbit, true);
    if (!sweep.is_exact()) {
      sweep.take_p_zero([](auto&&... /*harmonic*/) {});
      const Wide<Real> length = must_sweep_to_the_end(problem, orbit)
                                    ? sweep.last_p(orbit)
                                    : (negligible_exponent<Real> + 20) / (2 * Wide<Real>(orbit.alpha));
      check_terms(problem.caller, length, problem.longest());
      do {
        sweep.advance([](auto&&... /*block*/) {});
      } while (!sweep.overflowed() && 4 * sweep.remainder().high > Wide<Real>(epsilon<Real>()) * sweep.total());
    }
    sum = {sweep.total(), sweep.gain()};
    return sweep.rescaling();
  });
  return sum;
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
