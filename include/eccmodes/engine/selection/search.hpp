// The search for the fewest harmonics.
//
// |p| rises until the power beyond it is known to be less than that of the weakest harmonic kept, so that nothing
// further out could be chosen, and is known well enough that its uncertainty cannot change the count.
#pragma once

#include "../../numerics/sums/candidate_pool.hpp"
#include "../../types/selection_options.hpp"
#include "power_sweep.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// What a Selection holds.
template <class Real>
struct Selected {
  std::vector<HarmonicAmplitude<Real>> items;
  Real error;
  int searched;
  int order;
};

[[noreturn, gnu::cold]] inline void refuse_count(const Caller& caller, const char* name, double count,
                                                 std::size_t limit) {
  refuse<std::length_error>(caller, name, std::round(count), Text("at most max_harmonics = ") << limit);
}

template <class Real>
class Search {
  using Power = Wide<Real>;
  using Pool = CandidatePool<Real>;
  using Cut = typename Pool::Cut;
  using Remainder = typename PowerSweep<Real>::Remainder;

 public:
  Search(const PowerProblem<Real>& problem, const Formulas<Real>& formulas, const Ellipse<Real>& orbit,
         const Power& tolerance)
      : problem_(problem),
        sweep_(problem, formulas, orbit, !may_cancel(problem)),
        tolerance_(tolerance),
        alpha_(Power(orbit.alpha)),
        limit_(problem.max_harmonics),
        block_rows_(static_cast<std::size_t>(std::popcount(sweep_.series().channels))),
        pool_(expected_rows()) {
    // If each of the harmonics examined lay below the floor, together they would hold half of what may be left out.
    const Power length = problem.weight != nullptr ? sweep_.last_p(orbit) : expected_length(alpha_, tolerance);
    floor_share_ = tolerance / (2 * static_cast<Power>(block_rows_) * length);
  }

  /// Beyond this |p| the unweighted power is far below the tolerance.
  static Power expected_length(const Power& alpha, const Power& tolerance) {
    constexpr int past_the_peaks = 12;  // in alpha p, where the powers of p have lost to the exponential
    return 2 * reach_at(0) + (past_the_peaks - rough_log(tolerance) / 2) / alpha;
  }

  /// Near e = 0 the power at p < 0 is about e^4 (e^2 + y^2 / 6) / 50 of the total. Where that is far below the
  /// tolerance, the closed norm accounts for it, if it is exact enough, and those amplitudes need not be computed.
  static bool may_skip_negative_p(const PowerProblem<Real>& problem, const Power& tolerance) {
    const auto e2 = square(Power(problem.binary.e));
    return problem.order <= 2 && !may_cancel(problem) && 10 * e2 < 1 &&
           e2 * e2 * (e2 + square(Power(problem.binary.y)) / 6) < 4 * tolerance &&
           tolerance * certainty() > 1024 * Power(epsilon<Real>());
  }

  /// The result means nothing if rescaling() is not zero afterwards. A search of positive p alone may also give up, and
  /// is then empty.
  Selected<Real> run() {
    if (problem_.order >= first_order_at_p_zero) examine_p_zero();
    while (true) {
      examine_next_block();
      if (sweep_.overflowed()) return nothing();
      const Remainder rest = sweep_.remainder();
      const bool pool_is_full = pool_.nearly_full(block_rows_);

      if (may_end(rest)) {
        if (budget() == 0) return nothing();
        const Cut cut = cut_pool(rest);
        if (is_settled(cut, rest) || is_negligible(rest))
          return rescaling() == 0 ? collect(cut, rest.likely) : nothing();
        next_try_ = lesser(rest.high / 2, cut.smallest) / budget();
      } else if (pool_is_full && allowance(rest) > 0) {
        cut_pool(rest);  // only to raise the floor, so that make_room() can free the rows below it
      }

      if (problem_.positive_only && sweep_.last() >= longest_one_sided) return nothing();
      if (pool_is_full) make_room(rest);
    }
  }

  [[nodiscard]] int rescaling() const { return sweep_.rescaling(); }

 private:
  static constexpr int longest_one_sided = 16;

  /// The power that may be left out.
  [[nodiscard]] Power budget() const { return tolerance_ * sweep_.total(); }

  /// What the harmonics seen so far may lose, if all that is still to come is lost too.
  [[nodiscard]] Power allowance(const Remainder& rest) const { return budget() - rest.high; }

  /// The remainder is small enough, and known well enough, for a cut to have a chance of being the last.
  [[nodiscard]] bool may_end(const Remainder& rest) const {
    return rest.high <= next_try_ * budget() && is_certain(rest);
  }

  /// Divides the harmonics seen so far. What comes later can only raise the threshold, so what a cut within the
  /// allowance leaves out is left out for good.
  Cut cut_pool(const Remainder& rest) {
    const Cut cut = pool_.cut(allowance(rest), weakest_share() * allowance(rest));
    if (cut.omitted <= allowance(rest)) pool_.raise_floor(cut.below);
    return cut;
  }

  /// The weakest harmonic kept, as a share of the budget, is about this: the powers left out fall by exp(-2 alpha) a
  /// step, in about four series. Like first_try(), it only saves work.
  [[nodiscard]] Power weakest_share() const { return lesser(alpha_, 1) / 8; }

  /// A cut costs a pass over the pool, so none is tried until the remainder is this share of the budget. At small e a
  /// block takes the remainder down so far that an early try pays.
  [[nodiscard]] Power first_try() const { return weakest_share() * lesser(Power(1) / 2 + 8 * alpha_, 2); }

  /// Each is the first lane of a row of its own.
  [[gnu::noinline]] void examine_p_zero() {
    sweep_.take_p_zero([&](std::size_t row, const Power& power, const Parts<Real>& parts) {
      const auto powers = gather<LanesOf<Power>>([&](int i) { return i == 0 ? power : Power(0); });
      if (pool_.offer(static_cast<int>(series_of(row, false)), 0, powers, parts.along)) pool_.attach(parts.across);
    });
  }

  ECCMODES_DETAIL_INLINE void examine_next_block() {
    pool_.raise_floor(floor_share_ * sweep_.total());
    sweep_.advance([&](std::size_t series, int first, const auto& powers,
                       const auto& values) __attribute__((always_inline)) {
      if (pool_.offer(static_cast<int>(series), first, powers, values[series]) && has_tail(series, problem_.order)) {
        pool_.attach(values[across_channel[series]]);
      }
    });
  }

  /// The strain error is reported to a third of the type's digits, so the remainder must be known to that.
  static Power certainty() { return ldexp(Power(1), -(std::numeric_limits<Real>::digits / 3)); }
  [[nodiscard]] bool is_certain(const Remainder& rest) const { return rest.high - rest.low <= certainty() * budget(); }

  /// The cut meets the tolerance, nothing further out beats what it keeps, and one harmonic fewer would fail.
  [[nodiscard]] bool is_settled(const Cut& cut, const Remainder& rest) const {
    return cut.omitted <= allowance(rest) && rest.high < cut.smallest &&
           cut.omitted + cut.smallest + rest.low > budget() + tolerance_ * rest.high;
  }

  /// Ends a tie, which no further harmonic could settle.
  [[nodiscard]] bool is_negligible(const Remainder& rest) const {
    return rest.high <= Power(epsilon<Real>()) * budget();
  }

  /// A selection within the limit lies among the `limit_` strongest harmonics, so the pool need hold no more. If the
  /// others already outweigh any budget that can come, there is no such selection.
  [[gnu::noinline]] void make_room(const Remainder& rest) {
    if (pool_.lanes() / 2 > limit_) {
      const Power omitted = pool_.keep_more_than(limit_);
      if (omitted > tolerance_ * sweep_.highest_total(rest) && rescaling() == 0) refuse_excess();
    }
    pool_.compact(block_rows_);
  }

  [[noreturn]] void refuse_excess() const {
    refuse<std::length_error>(problem_.caller, "the number of harmonics", Text("more than ") << limit_,
                              Text("at most max_harmonics = ") << limit_);
  }

  [[nodiscard]] Selected<Real> nothing() const { return {{}, 0, sweep_.last(), problem_.order}; }

  /// Enough, as a rule, for the storage never to move. What is reserved and not written takes no memory.
  [[nodiscard]] std::size_t expected_rows() const {
    constexpr int width = width_of<LanesOf<Real>>;
    constexpr int most_per_series = 100'000;
    if (problem_.positive_only) return block_rows_ * (longest_one_sided / width + 2);
    const Power per_series = (1 - 3 * rough_log(tolerance_)) / (4 * alpha_ * width);
    const std::size_t rows = block_rows_ * static_cast<std::size_t>(lesser(per_series, most_per_series));
    return 2 * block_rows_ + std::min(rows / 3, limit_ / width) * 3 + 2;
  }

  Selected<Real> collect(const Cut& cut, const Power& beyond) {
    const auto& rows = pool_.apply(cut);
    // Each series gets its stretch of the result, and those with p < 0 fill theirs backward.
    std::array<int, series_count> counts{};
    for (const auto& row : rows) {
      if (row.series >= 0)
        counts[static_cast<std::size_t>(row.series)] += std::popcount(lanes_above(row.powers(), cut.below));
    }
    std::array<std::ptrdiff_t, series_count> cursor;
    std::ptrdiff_t size = 0;
    sweep_.series().for_each([&](std::size_t series) __attribute__((always_inline)) {
      const std::ptrdiff_t start = size;
      size += counts[series];
      cursor[series] = series % 2 == 0 ? size - 1 : start;
    });
    if (static_cast<std::size_t>(size) > limit_) {
      if (cut.omitted > budget()) refuse_excess();
      refuse_count(problem_.caller, "the number of harmonics", static_cast<double>(size), limit_);
    }
    auto items = large_vector<HarmonicAmplitude<Real>>(static_cast<std::size_t>(size));
    for (std::size_t k = 0; k < rows.size(); ++k) {
      const auto& row = rows[k];
      if (row.series < 0) continue;
      const auto series = static_cast<std::size_t>(row.series);
      const unsigned kept = lanes_above(row.powers(), cut.below);
      if (kept == 0) continue;
      const ModeRow mode = mode_table[series / 2];
      const bool complex = has_tail(series, problem_.order) || row.first == 0;
      const int step = series % 2 == 0 ? -1 : 1;
      const int first = row.first;
      std::ptrdiff_t at = cursor[series];
      for_each_lane(
          kept, [&](int i) __attribute__((always_inline)) {
            const auto j = static_cast<std::size_t>(i);
            auto& item = items[static_cast<std::size_t>(at)];
            item.harmonic = {mode.l, mode.m, step * (first + i)};
            item.value = to_std(with_phase(series / 2, row.value[j], complex ? rows[k + 1].value[j] : Real(0)));
            at += step;
          });
      cursor[series] = at;
    }
    const Power total = sweep_.total() + (sweep_.is_exact() ? Power(0) : beyond);
    const auto error = static_cast<Real>(lesser((cut.omitted + beyond) / total, tolerance_));
    return {std::move(items), error, sweep_.last(), problem_.order};
  }

  const PowerProblem<Real>& problem_;
  PowerSweep<Real> sweep_;
  Power tolerance_;
  Power alpha_;
  std::size_t limit_;
  std::size_t block_rows_;
  Pool pool_;
  Power floor_share_;
  Power next_try_ = first_try();  ///< the remainder, as a share of the budget, at which the next cut is tried
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
