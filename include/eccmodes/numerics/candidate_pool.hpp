// Finds the fewest items whose omitted powers stay within an allowance, by a threshold and with no full sort.
#pragma once

#include <algorithm>
#include <cstddef>
#include <tuple>
#include <vector>

#include "lanes.hpp"

namespace eccmodes::detail::inline ECCMODES_TARGET {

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
    Power largest;   ///< a bound on each item left out
    Power smallest;  ///< the smallest item kept, or a bound below it
    Power below;     ///< what is left out: all items up to this, and the first `dropped` of the bracket
    std::size_t dropped;
  };

  explicit CandidatePool(std::size_t expected_rows) { rows_.reserve(expected_rows); }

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
    if (nearly_full(kept / 4 + spare_rows)) rows_.reserve(kept + kept / 2 + spare_rows);
  }

  /// Leaves out as many items as the allowance covers: the smallest first, and of equal ones the last in
  /// (series, item) order. If it does not even cover the items below the floor, `omitted` exceeds it.
  Cut cut(const Power& allowance) {
    // Bisect on the threshold until few items lie in between. Their number is at most their sum over `low`.
    const Power discarded = total(discarded_);
    const auto few = static_cast<Power>(8 + rows_.size() / 16);
    Power low = floor_;
    Power high = greater(allowance, low);
    Power sum_low = -1;
    Power sum_high = std::numeric_limits<Power>::max();
    for (int pass = 0; pass < 40 && sum_high - few * low > greater(sum_low, 0); ++pass) {
      const Power middle = sqrt(greater(low, high * epsilon<Power>())) * sqrt(high);
      const Power sum = discarded + sum_up_to(middle);
      (sum <= allowance ? low : high) = middle;
      (sum <= allowance ? sum_low : sum_high) = sum;
    }
    if (sum_low < 0) sum_low = discarded + sum_up_to(low);

    bracket_.clear();
    bracket_.reserve(32);
    for (Row& row : rows_) {
      const Powers powers = row.powers();
      for_each_lane(lanes_above(powers, low) & ~lanes_above(powers, high), [&](int i) {
        bracket_.push_back({row.power[static_cast<std::size_t>(i)], &row, i});
      });
    }
    std::sort(bracket_.begin(), bracket_.end(), [](const Item& a, const Item& b) {
      if (a.power != b.power) return a.power < b.power;
      return std::pair(a.row->series, a.row->item(a.index)) > std::pair(b.row->series, b.row->item(b.index));
    });
    Cut cut{sum_low, low, high, low, 0};
    Power added = 0;
    for (const Item& item : bracket_) {
      if (sum_low + (added + item.power) > allowance) {
        cut.smallest = item.power;
        break;
      }
      added += item.power;
      cut.largest = item.power;
      ++cut.dropped;
    }
    cut.omitted = sum_low + added;
    return cut;
  }

  /// Applies the latest cut. Afterwards the items kept are those above cut.below.
  const std::vector<Row>& apply(const Cut& cut) {
    for (std::size_t k = 0; k < cut.dropped; ++k) bracket_[k].row->power[static_cast<std::size_t>(bracket_[k].index)] = 0;
    return rows_;
  }

 private:
  struct Item {
    Power power;
    Row* row;
    int index;
  };

  [[nodiscard]] Power sum_up_to(const Power& threshold) const {
    Powers sum(0);
    for (const Row& row : rows_) {
      const Powers powers = row.powers();
      sum = sum + if_less(Powers(threshold), powers, 0, powers);
    }
    return total(sum);
  }

  Powers discarded_ = Powers(0);
  Power floor_ = 0;
  std::vector<Row> rows_;
  std::vector<Item> bracket_;
};

}  // namespace eccmodes::detail::inline ECCMODES_TARGET
