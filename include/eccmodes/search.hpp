// The search for the fewest harmonics. Internal.
//
// |p| rises until the power beyond it is known to be less than that of the weakest harmonic kept, so that nothing
// further out could be chosen, and is known well enough that its uncertainty cannot change the count.
#pragma once

#include "numerics/candidate_pool.hpp"
#include "power_sweep.hpp"
#include "selection_types.hpp"

namespace eccmodes::detail::inline ECCMODES_TARGET {

template <class Real>
class Search {
  using Power = Wide<Real>;
  using Pool = CandidatePool<Real>;

 public:
  Search(const PowerProblem<Real>& problem, const Ellipse<Real>& orbit, const Power& tolerance)
      : problem_(problem),
        sweep_(problem, orbit),
        tolerance_(tolerance),
        alpha_(Power(orbit.alpha)),
        block_rows_(static_cast<std::size_t>(std::popcount(sweep_.series().channels))),
        pool_(expected_rows()) {
    // If each of the harmonics examined lay below the floor, together they would hold half of what may be left out.
    const Power length = problem.weight != nullptr ? sweep_.last_p(orbit) : expected_length(alpha_, tolerance);
    floor_share_ = tolerance / (2 * static_cast<Power>(block_rows_) * length);
  }

  /// Beyond this |p| the unweighted power is far below the tolerance.
  static Power expected_length(const Power& alpha, const Power& tolerance) {
    return 2 * reach + (12 - rough_log(tolerance) / 2) / alpha;
  }

  Selection<Real> run() {
    const auto eps = Power(epsilon<Real>());
    const Power certainty = ldexp(Power(1), -std::numeric_limits<Real>::digits / 3);
    // The weakest harmonic kept, as a share of what may be left out, is about this. It only saves work.
    const Power typical = lesser(alpha_, 1) / 8;
    Power try_below = typical * lesser(Power(1) / 2 + 8 * alpha_, 2);
    while (true) {
      pool_.raise_floor(floor_share_ * sweep_.total());
      sweep_.advance([&](std::size_t series, int first, const auto& powers,
                         const auto& values) __attribute__((always_inline)) {
        if (pool_.offer(static_cast<int>(series), first, powers, values[series]) && has_tail(series, problem_.order)) {
          pool_.attach(values[across_channel[series]]);
        }
      });
      const auto rest = sweep_.remainder();
      const Power budget = tolerance_ * sweep_.total();
      const Power allowance = budget - rest.high;
      const bool may_end = rest.high <= try_below * budget && rest.high - rest.low <= certainty * budget;
      if (may_end && budget == 0) return SelectionAccess::make<Real>({}, 0, sweep_.last(), problem_.order);
      const bool full = pool_.nearly_full(block_rows_);
      if (may_end || (full && allowance > 0)) {
        const auto cut = pool_.cut(allowance, typical * allowance);
        const bool settled = cut.omitted <= allowance && rest.high < cut.smallest &&
                             cut.omitted + cut.smallest + rest.low > budget + tolerance_ * rest.high;
        if (may_end && (settled || rest.high <= eps * budget)) return collect(cut, rest.likely);
        // What is seen later can only raise the threshold.
        if (cut.omitted <= allowance) pool_.raise_floor(cut.below);
        if (may_end) try_below = lesser(rest.high / 2, cut.smallest) / budget;
      }
      if (full) pool_.compact(block_rows_);
    }
  }

 private:
  /// Enough, as a rule, for the storage never to move. What is reserved and not written takes no memory.
  [[nodiscard]] std::size_t expected_rows() const {
    const Power per_series = (1 - 3 * rough_log(tolerance_)) / (4 * alpha_ * width_of<LanesOf<Real>>);
    return block_rows_ * (2 + static_cast<std::size_t>(lesser(per_series, 100'000)));
  }

  Selection<Real> collect(const typename Pool::Cut& cut, const Power& beyond) {
    const auto& rows = pool_.apply(cut);
    // Each series gets its stretch of the result, and those with p < 0 fill theirs backward.
    std::array<std::ptrdiff_t, series_count> cursor{};
    for (const auto& row : rows) {
      if (row.series >= 0)
        cursor[static_cast<std::size_t>(row.series)] += std::popcount(lanes_above(row.powers(), cut.below));
    }
    std::ptrdiff_t size = 0;
    for (std::size_t series = 0; series < series_count; ++series) {
      const std::ptrdiff_t start = size;
      size += cursor[series];
      cursor[series] = series % 2 == 0 ? size - 1 : start;
    }
    std::vector<HarmonicAmplitude<Real>> items(static_cast<std::size_t>(size));
    for (std::size_t k = 0; k < rows.size(); ++k) {
      const auto& row = rows[k];
      if (row.series < 0) continue;
      const auto series = static_cast<std::size_t>(row.series);
      const ModeRow mode = mode_table[series / 2];
      const bool complex = has_tail(series, problem_.order);
      const int step = series % 2 == 0 ? -1 : 1;
      const int first = row.first;
      std::ptrdiff_t at = cursor[series];
      for_each_lane(
          lanes_above(row.powers(), cut.below), [&](int i) __attribute__((always_inline)) {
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
    return SelectionAccess::make(std::move(items), error, sweep_.last(), problem_.order);
  }

  const PowerProblem<Real>& problem_;
  PowerSweep<Real> sweep_;
  Power tolerance_;
  Power alpha_;
  std::size_t block_rows_;
  Pool pool_;
  Power floor_share_;
};

}  // namespace eccmodes::detail::inline ECCMODES_TARGET
