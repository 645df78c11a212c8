// Finds the fewest items whose omitted powers stay within an allowance, by a threshold and with no full sort.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <span>
#include <vector>

#include "../base/huge_pages.hpp"
#include "../base/lanes.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

template <class Real>
class CandidatePool {
 public:
  using V = LanesOf<Real>;
  using Power = Wide<Real>;
  using Powers = LanesOf<Power>;

  /// Items first, first + 1, ... of a series. In an even series the items count downward, from -first.
  struct Row {
    int series;
    int first;
    // Unaligned storage: an over-aligned allocation costs more than the whole of a small selection saves.
    std::array<Power, width_of<V>> power;
    std::array<Real, width_of<V>> value;

    Row(int of_series, int at, const Powers& powers, const V& values) : series(of_series), first(at) {
      store(powers, power.data());
      store(values, value.data());
    }
    [[nodiscard]] ECCMODES_DETAIL_INLINE Powers powers() const { return load<Powers>(power.data()); }
    [[nodiscard]] int item(int i) const { return series % 2 == 0 ? -(first + i) : first + i; }
  };

  /// A division into the items that are kept and those that are left out.
  struct Cut {
    Power omitted;   ///< the sum of what is left out
    Power smallest;  ///< the smallest item kept, or a bound below it
    Power below;     ///< what is left out: all items up to this, and the last `dropped` of the bracket
    std::size_t dropped;
  };

  explicit CandidatePool(std::size_t expected_rows) { reserve_large(rows_, expected_rows); }

  /// Items up to this power are known to be left out. A row of them is not stored.
  void raise_floor(const Power& floor) { floor_ = greater(floor_, floor); }

  /// True if the row was stored.
  ECCMODES_DETAIL_INLINE bool offer(int series, int first, const Powers& powers, const V& values) {
    if (lanes_above(powers, floor_) == 0) {
      discarded_ = discarded_ + powers;
      return false;
    }
    rows_.emplace_back(series, first, powers, values);
    return true;
  }

  /// Stores values that go with the row before, as a row of no power.
  void attach(const V& values) { rows_.emplace_back(-1, 0, Powers(0), values); }

  /// True if fewer than `rows` more would fit without the storage growing.
  [[nodiscard]] bool nearly_full(std::size_t rows) const { return rows_.size() + rows > rows_.capacity(); }

  [[nodiscard]] std::size_t lanes() const { return rows_.size() * width_of<V>; }

  /// Raises the floor about as far as leaves more than `count` items above it, and returns the sum of the others.
  /// If there are not that many, it does nothing and returns 0.
  Power keep_more_than(std::size_t count) {
    const auto above = [&](const Power& level) {
      std::size_t found = 0;
      for (const Row& row : rows_) found += static_cast<std::size_t>(std::popcount(lanes_above(row.powers(), level)));
      return found;
    };
    std::size_t found = above(floor_);
    if (found <= count) return 0;
    Power high = floor_;
    for (const Row& row : rows_) high = greater(high, highest(row.powers()));
    constexpr int most_passes = 64;  // equal items cannot be told apart by a floor
    for (int pass = 0; pass < most_passes && found - count > count / 4 + 1; ++pass) {
      const Power middle = sqrt(greater(floor_, high * epsilon<Power>())) * sqrt(high);
      const std::size_t left = above(middle);
      (left > count ? floor_ : high) = middle;
      if (left > count) found = left;
    }
    return open_all(floor_, floor_, floor_)[0];
  }

  /// Frees the rows that the floor has overtaken, and leaves room to go on.
  void compact(std::size_t spare_rows) {
    bool keep = false;
    std::size_t kept = 0;
    for (const Row& row : rows_) {
      if (row.series >= 0) keep = lanes_above(row.powers(), floor_) != 0;
      if (keep) {
        rows_[kept++] = row;
      } else {
        discarded_ = discarded_ + row.powers();
      }
    }
    rows_.erase(rows_.begin() + static_cast<std::ptrdiff_t>(kept), rows_.end());
    if (nearly_full(kept / 4 + spare_rows)) reserve_large(rows_, kept + kept / 2 + spare_rows);
  }

  /// Leaves out as many items as the allowance covers: the smallest first, and of equal ones the last in
  /// (series, item) order. If it does not even cover the items below the floor, `omitted` exceeds it.
  /// `guess` is where the threshold is looked for first.
  Cut cut(const Power& allowance, const Power& guess) {
    // Gallop from the guess, then bisect, until few items lie in between. Their number is at most their sum over `low`.
    const Power few = 8 + static_cast<Power>(rows_.size()) / 64;
    Power low = floor_;
    Power high = greater(allowance, low);
    Power middle = lesser(greater(guess, low), high);
    Power stride = 2;
    auto [sum_low, lower_half, between] = open_all(low, middle, high);
    for (int pass = 0; pass < 48; ++pass) {
      const bool rise = sum_low + lower_half <= allowance;
      (rise ? low : high) = middle;
      sum_low += rise ? lower_half : Power(0);
      between = rise ? between - lower_half : lower_half;
      if (between <= few * low) break;
      const Power halfway = sqrt(greater(low, high * epsilon<Power>())) * sqrt(high);
      middle = rise ? lesser(halfway, low * stride) : greater(halfway, high / stride);
      stride = lesser(stride * stride, 1 / epsilon<Power>());
      lower_half = narrow(low, middle, high);
    }

    bracket_.clear();
    bracket_.reserve(16);
    for (Row* row : open_) {
      for_each_lane(lanes_within(row->powers(), low, high), [&](int i) {
        bracket_.push_back({row->power[static_cast<std::size_t>(i)], row, i});
      });
    }
    const auto goes_later = [](const Item& a, const Item& b) {
      if (a.power != b.power) return a.power > b.power;
      if (a.row->series != b.row->series) return a.row->series < b.row->series;
      return a.row->item(a.index) < b.row->item(b.index);
    };
    Cut cut{sum_low, high, low, 0};
    Power added = 0;
    Item* const first = bracket_.data();
    Item* last = first + bracket_.size();
    for (std::make_heap(first, last, goes_later); last != first; std::pop_heap(first, last--, goes_later)) {
      if (sum_low + (added + first->power) > allowance) {
        cut.smallest = first->power;
        break;
      }
      added += first->power;
      ++cut.dropped;
    }
    cut.omitted = sum_low + added;
    return cut;
  }

  /// Applies the latest cut. Afterwards the items kept are those above cut.below.
  const std::vector<Row>& apply(const Cut& cut) {
    for (const Item& item : std::span(bracket_).last(cut.dropped))
      item.row->power[static_cast<std::size_t>(item.index)] = 0;
    return rows_;
  }

 private:
  struct Item {
    Power power;
    Row* row;
    int index;
  };

  ECCMODES_DETAIL_INLINE static Powers within(const Powers& powers, const Power& low, const Power& high) {
    return if_less(Powers(low), powers, if_less(Powers(high), powers, 0, powers), 0);
  }

  ECCMODES_DETAIL_INLINE static unsigned lanes_within(const Powers& powers, const Power& low, const Power& high) {
    return lanes_above(powers, low) & ~lanes_above(powers, high);
  }

  /// The sums of the powers up to `low`, in (low, middle] and in (low, high].
  std::array<Power, 3> open_all(const Power& low, const Power& middle, const Power& high) {
    open_.resize(rows_.size());
    Powers below = discarded_;
    Powers lower_half(0);
    Powers between(0);
    for (std::size_t k = 0; k < rows_.size(); ++k) {
      const Powers powers = rows_[k].powers();
      below = below + if_less(Powers(low), powers, 0, powers);
      lower_half = lower_half + within(powers, low, middle);
      between = between + within(powers, low, high);
      open_[k] = &rows_[k];
    }
    return {total(below), total(lower_half), total(between)};
  }

  /// The sum of the powers in (low, middle]. Rows with none in (low, high] are not looked at again.
  Power narrow(const Power low, const Power middle, const Power high) {  // NOLINT(performance-unnecessary-value-param)
    Powers sum(0);
    std::size_t kept = 0;
    for (std::size_t k = 0; k < open_.size(); ++k) {
      Row* row = open_[k];
      __builtin_prefetch(&open_[std::min(k + 16, open_.size() - 1)]->power[width_of<V> / 2]);
      const Powers powers = row->powers();
      sum = sum + within(powers, low, middle);
      open_[kept] = row;
      kept += lanes_within(powers, low, high) != 0 ? 1U : 0U;
    }
    open_.erase(open_.begin() + static_cast<std::ptrdiff_t>(kept), open_.end());
    return total(sum);
  }

  Powers discarded_ = Powers(0);
  Power floor_ = 0;
  std::vector<Row> rows_;
  std::vector<Row*> open_;
  std::vector<Item> bracket_;
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
