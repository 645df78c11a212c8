// The power |N|^2 over rising |p|, with its running sum and a bound on what is still to come. Internal.
//
// Powers count each pair (l, m, p), (l, -m, -p) once, so they add up to half the norm of Eq. (27).
#pragma once

#include <functional>
#include <optional>

#include "formulas/norms.hpp"
#include "numerics/remainder.hpp"
#include "spectrum_sweep.hpp"

namespace eccmodes::detail::inline ECCMODES_TARGET {

/// What is summed, already checked.
template <class Real>
struct PowerProblem {
  Caller caller;
  Binary<Real> binary;
  int order;
  ModeSet modes;
  const std::function<Wide<Real>(Harmonic)>* weight = nullptr;
  std::optional<Wide<Real>> max_weight{};

  [[nodiscard]] Wide<Real> weight_of(Harmonic h) const {
    Wide<Real> w = (*weight)(h);
    if (is_finite(w) && w >= 0 && (!max_weight || w <= *max_weight)) return w;
    Text range = "finite and >= 0";
    if (max_weight) range << ", and at most max_weight = " << *max_weight;
    refuse(caller, Text("weight({") << h.l << ", " << h.m << ", " << h.p << "})", w, range);
  }
};

/// The closed forms of the unweighted total.
template <class Real>
struct ClosedPower {
  Wide<Real> value = 0;
  bool whole = true;  ///< false if they lack some terms, and only give the size

  ClosedPower(const Binary<Real>& binary, int order, ModeSet modes) {
    const auto b = wide_symbols_of(binary);
    const ExpansionPoint<Wide<Real>> at(b.e, b.s, b.nu);
    for_each_mode(modes, [&]<int l, int m>(Lm<l, m> mode, std::size_t /*row*/) {
      value += closed_norm(mode, b, at, order) / (m == 0 ? 2 : 1);
      whole = whole && has_closed_norm({l, m}, order);
    });
  }
};

/// Leaves out the modes whose amplitudes are all zero, such as those with odd m at equal masses.
template <class Real>
ModeSet radiating(const Binary<Real>& binary, int order, ModeSet modes) {
  if (binary.q != 1 && binary.y != 0 && binary.e != 0) return modes;
  for (std::size_t row = 0; row < mode_count; ++row) {
    const ModeRow mode = mode_table[row];
    const bool by_spins = order >= mode.spin_order() && binary.chi1 != binary.chi2;
    const bool silent = (mode.m == 0 && binary.e == 0) || (mode.leading_order() > 0 && binary.y == 0) ||
                        (mode.m % 2 != 0 && binary.q == 1 && !by_spins);
    if (silent) modes &= ~(ModeSet{1} << row);
  }
  return modes;
}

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

  /// No sweep goes past this p.
  static constexpr int longest = 1 << 30;

  PowerSweep(const PowerProblem<Real>& problem, const Ellipse<Real>& orbit)
      : problem_(problem),
        set_(problem.modes, problem.order),
        closed_(problem.binary, problem.order, problem.modes),
        sweep_(orbit, problem.binary, problem.order, set_, 1, longest),
        // |N|^2 grows at most as p^(2l - 3) before the exponential, Eq. (E8), and faster by p^2 with a correction.
        envelope_(Power(orbit.alpha), 2 * (problem.order < 2 ? 4 : problem.order + 3)),
        end_(last_p(orbit)) {
    // Amplitudes whose squares would underflow are magnified.
    using Limits = std::numeric_limits<Power>;
    if (closed_.value * power(epsilon<Power>(), 4) < Limits::min()) gain_ = ldexp(Power(1), Limits::max_exponent / 2);
    exact_ = closed_.whole && problem.weight == nullptr && gain_ == 1;
  }

  /// Where the power has fallen by about exp(-680), or the amplitudes underflow.
  static Power last_p(const Ellipse<Real>& orbit) {
    return 2 * reach + (std::is_same_v<Real, float> ? 100 : 340) / Power(orbit.alpha);
  }

  /// Takes one more block of |p|, and calls visit(series, first |p|, powers, channels) for each series.
  template <class Visit>
  ECCMODES_DETAIL_INLINE void advance(Visit visit) {
    const auto first = static_cast<int>(sweep_.position());
    if (first > longest) refuse<std::length_error>(problem_.caller, "the range of p", first, "at most 2^30");
    const auto& values = sweep_.advance();
    Powers plain(0);
    Powers weighted(0);
    set_.for_each([&](std::size_t series) __attribute__((always_inline)) {
      Powers powers = square(widen(values[series]) * gain_);
      if (has_tail(series, problem_.order)) powers = powers + square(widen(values[across_channel[series]]) * gain_);
      plain = plain + powers;
      if (problem_.weight != nullptr) {
        powers = powers * weights(series, first);
        weighted = weighted + powers;
      }
      visit(series, first, powers, values);
    });
    envelope_.observe(plain);
    seen_.add(detail::total(problem_.weight != nullptr ? weighted : plain));
    if (problem_.weight != nullptr) require_finite(problem_.caller, "the weighted power", seen_.value());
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
    if (p >= end_) return {0, 0, 0};
    const Power unbounded = envelope_.unbounded();
    Power high = envelope_.bound(p);
    if (problem_.weight != nullptr) {
      const bool bounded = problem_.max_weight && high < unbounded / greater(*problem_.max_weight, 1);
      high = bounded ? high * *problem_.max_weight : unbounded;
    }
    if (!exact_) return {0, high / 4, high};
    // The closed norm gives the remainder outright, until rounding errors swamp the difference.
    const Power rest = closed_.value - seen_.value();
    const Power noise = 256 * Power(epsilon<Real>()) * closed_.value;
    if (high < noise) return {0, high / 4, high};
    high = lesser(high, rest + noise);
    const Power low = lesser(greater(rest - noise, 0), high);
    return {low, lesser(greater(rest, low), high), high};
  }

 private:
  [[nodiscard]] [[gnu::noinline]] Powers weights(std::size_t series, int first) const {
    const ModeRow mode = mode_table[series / 2];
    std::array<Power, width_of<Powers>> w;
    int p = first;
    for (Power& one : w) one = problem_.weight_of({mode.l, mode.m, series % 2 == 0 ? -p++ : p++});
    return load<Powers>(w.data());
  }

  const PowerProblem<Real>& problem_;
  SeriesSet set_;
  ClosedPower<Real> closed_;
  SpectrumSweep<Real> sweep_;
  DecayEnvelope<Power> envelope_;
  Power end_;
  Power gain_ = 1;
  CompensatedSum<Power> seen_;
  bool exact_ = false;
};

/// A total power, times gain^2.
template <class Real>
struct SummedPower {
  Wide<Real> value;
  Wide<Real> gain;
};

/// Sums until what is left is below the rounding error, unless there is a closed form.
template <class Real>
SummedPower<Real> total_power(const PowerProblem<Real>& problem) {
  if (problem.modes == 0) return {0, 1};
  const Ellipse<Real> orbit(problem.binary.e);
  PowerSweep<Real> sweep(problem, orbit);
  if (sweep.is_exact()) return {sweep.total(), 1};
  const bool to_the_end = problem.weight != nullptr && !problem.max_weight;
  const Wide<Real> length =
      to_the_end ? sweep.last_p(orbit) : (negligible_exponent<Real> + 20) / (2 * Wide<Real>(orbit.alpha));
  if (length > 100'000'000) {
    refuse<std::length_error>(problem.caller, "the number of terms in the sum over p", ceil(length), "at most 1e8");
  }
  do {
    sweep.advance([](auto&&... /*block*/) {});
  } while (4 * sweep.remainder().high > Wide<Real>(epsilon<Real>()) * sweep.total());
  return {sweep.total(), sweep.gain()};
}

}  // namespace eccmodes::detail::inline ECCMODES_TARGET
