// The modes that the library has, and the order at which each of their terms enters. An order is a power of y.
#pragma once

#include <algorithm>
#include <array>
#include <utility>

#include "../../numerics/hansen/hansen_plan.hpp"
#include "../orbit/symbols.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

inline constexpr int highest_order = 4;

struct ModeRow {
  int l;
  int m;

  /// A mass moment radiates the mode if l + m is even, and a current moment if it is odd.
  [[nodiscard]] constexpr bool is_current() const { return (l + m) % 2 != 0; }
  /// The power of r in the leading moment.
  [[nodiscard]] constexpr int rank() const { return is_current() ? l - 1 : l; }
  [[nodiscard]] constexpr int leading_order() const { return is_current() ? l - 1 : l - 2; }  // Eq. (14)
  [[nodiscard]] constexpr int correction_order() const { return leading_order() + 2; }
  [[nodiscard]] constexpr int spin_order() const { return is_current() ? l : l + 1; }  // Eq. (58)
  [[nodiscard]] constexpr int tail_order() const { return leading_order() + 3; }       // Eq. (56)
};

// In (l, m) order.
// clang-format off
inline constexpr auto mode_table = std::to_array<ModeRow>({
    {2, 0}, {2, 1}, {2, 2},
    {3, 0}, {3, 1}, {3, 2}, {3, 3},
    {4, 0}, {4, 1}, {4, 2}, {4, 3}, {4, 4},
    {5, 0}, {5, 1}, {5, 2}, {5, 3}, {5, 4}, {5, 5},
    {6, 0},         {6, 2},         {6, 4},         {6, 6},
});
// clang-format on

inline constexpr std::size_t mode_count = mode_table.size();

/// The row of (l, |m|), or mode_count.
constexpr std::size_t find_mode(int l, int m) {
  std::size_t i = 0;
  while (i < mode_count && (mode_table[i].l != l || (mode_table[i].m != m && -mode_table[i].m != m))) ++i;
  return i;
}

/// Bit i stands for row i.
using ModeSet = unsigned;
static_assert(mode_count < std::numeric_limits<ModeSet>::digits,
              "eccmodes: ModeSet needs a bit for each row, and one more");

constexpr bool contains(ModeSet modes, std::size_t row) { return (modes >> row & 1U) != 0; }

/// How many modes of the set come before the row.
constexpr std::size_t place_in(ModeSet modes, std::size_t row) {
  return static_cast<std::size_t>(std::popcount(modes & ((ModeSet{1} << row) - 1)));
}

/// The modes that do not vanish at an order.
constexpr ModeSet modes_through(int order) {
  ModeSet modes = 0;
  for (std::size_t i = 0; i < mode_count; ++i)
    modes |= static_cast<ModeSet>(mode_table[i].leading_order() <= order) << i;
  return modes;
}

/// Calls f(Lm<l, m>{}, row) for each mode of the set. Modes that start above `max_order` are not compiled.
template <int max_order = highest_order, class F>
void for_each_mode(ModeSet modes, F&& f) {
  const auto visit = [&]<std::size_t i>(std::integral_constant<std::size_t, i>) {
    if constexpr (mode_table[i].leading_order() <= max_order) {
      if (contains(modes, i)) f(Lm<mode_table[i].l, mode_table[i].m>{}, i);
    }
  };
  [&]<std::size_t... i>(std::index_sequence<i...>) { (visit(std::integral_constant<std::size_t, i>{}), ...); }
  (std::make_index_sequence<mode_count>{});
}

/// The half width of the Bessel window that an order needs.
constexpr int reach_at(int order) { return order < 4 ? 5 : 6; }

/// The Hansen coefficients of the formulas through order `top`. Order k needs the first steps_through[k] steps. Those
/// after the last of these serve the modes with m = 0, and so only p > 0.
template <int top>
struct StagedPlan {
  HansenPlan<(top < 4 ? 160 : 304)> plan;
  std::array<std::size_t, top + 1> steps_through{};

  constexpr StagedPlan() {
    for (int order = 0; order <= top; ++order) {
      for (const ModeRow& mode : mode_table) {
        if (mode.m > 0) add_terms(mode, order);
      }
      if (order == 4) {  // the second correction of (2,2)
        for (const Integral& x :
             {hansen_integral(0, 2), hansen_integral(1, 2, 1), hansen_integral(3, 2, 1), hansen_integral(2, 2, 2)})
          plan.add(x);
      }
      steps_through[static_cast<std::size_t>(order)] = plan.size;
    }
    if (top == 4) {  // below this order, the modes with m = 0 use J_p and its derivative directly
      for (const int n : {1, 2, 3, 4, 6}) plan.add(hansen_integral(n, 0));
      plan.add(hansen_integral(2, 0, 1));
    }
  }

 private:
  constexpr void add_terms(const ModeRow& mode, int order) {
    if (mode.leading_order() == order) plan.add(hansen_integral(mode.rank(), mode.m));
    if (mode.correction_order() != order) return;
    plan.add(hansen_integral(mode.rank(), mode.m, 1));
    for (int n = std::max(mode.m - 1, mode.rank() - 2); n <= mode.rank() + 2; ++n) plan.add(hansen_integral(n, mode.m));
  }
};

template <int top>
inline constexpr StagedPlan<top> staged_plan;

template <int top>
struct PlanThrough {
  static constexpr auto plan = staged_plan<top>.plan;
};

/// The first order whose formulas hold the infinite sums.
inline constexpr int first_order_with_logs = 2;

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
