// All the modes that are asked for at +p and -p, from one Bessel run. Single values, batches and selection end here.
#pragma once

#include "../../formulas/amplitudes/memory.hpp"
#include "../../numerics/hansen/hansen.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// A series is one mode at one sign of p. Series are numbered in (l, m, p) order.
constexpr std::size_t series_of(std::size_t row, bool negative) { return 2 * row + (negative ? 0 : 1); }

inline constexpr std::size_t series_count = 2 * mode_count;

/// Channel `series` holds its amplitudes. A mode with a tail is complex, and has a second channel, given here.
inline constexpr auto across_channel = [] {
  std::array<std::size_t, series_count + 1> channel{series_count};
  for (std::size_t i = 0; i < series_count; ++i) {
    channel[i + 1] = channel[i] + (mode_table[i / 2].tail_order() <= highest_order ? 1 : 0);
  }
  return channel;
}();

inline constexpr std::size_t channel_count = across_channel.back();
static_assert(channel_count <= 64, "eccmodes: SeriesSet and Sweep hold a set of channels in 64 bits; widen both");

template <class V>
using Channels = std::array<V, channel_count>;

constexpr bool has_tail(std::size_t series, int order) { return mode_table[series / 2].tail_order() <= order; }

/// The modes wanted at each sign of p. Those with m = 0 are never wanted at p < 0.
struct Request {
  ModeSet positive = 0;
  ModeSet negative = 0;

  constexpr void add(std::size_t series) { (series % 2 == 0 ? negative : positive) |= ModeSet{1} << series / 2; }
};

/// For the orders through `top`.
template <int top, class V, class S>
using Table = HansenTable<PlanThrough<top>, reach_at(top), V, S>;

template <int top, class T>
void evaluate_through(T& table, int order) {
  constexpr auto& end = staged_plan<top>.steps_through;
  if constexpr (top == 4) {
    table.template evaluate<0, end[4]>();
  } else {
    table.template evaluate<0, end[0]>();
    if (order >= 1) table.template evaluate<end[0], end[1]>();
    if (order >= 2) table.template evaluate<end[1], end[2]>();
    if constexpr (top == 3) {
      if (order == 3) table.template evaluate<end[2], end[3]>();
    }
  }
}

/// 2PN order needs a wider window and more sums, so it has a kernel of its own, and the lower orders pay nothing for
/// it.
template <int top, class V, class S>
[[gnu::noinline]] void series_kernel(const Ellipse<S>& orbit, const Symbols<S>& symbols, int given_order,
                                     Request request, const V& p, Channels<V>& out) {
  // NOLINTNEXTLINE(performance-unnecessary-copy-initialization): the stores to `out` cannot change a copy
  const Symbols<S> b = symbols;
  const int order = top == 4 ? top : given_order;
  BesselWindow<V, reach_at(top)> window;
  SecondLogs<V> logs;
  if constexpr (top == 4) {
    RunRecord<V> record;
    fill_window(orbit, p, true, window, record);
    logs = record.sums(orbit, p, window);
  } else {
    fill_window(orbit, p, order >= first_order_with_logs, window);
  }
  V log_term(0);
  if constexpr (top >= 3) {
    if (order >= 3) log_term = 2 * log(p / 2) + b.tail_shift;
  }
  for (const bool negative : {false, true}) {
    const ModeSet modes = negative ? request.negative : request.positive;
    if (modes == 0) continue;
    Table<top, V, S> table(orbit, window, p, negative, top == 4 ? &logs : nullptr);
    evaluate_through<top>(table, order);
    if constexpr (top == 4) {
      if (!negative) table.template evaluate<staged_plan<top>.steps_through[top], PlanThrough<top>::plan.size>();
    }
    for_each_mode<top>(modes, [&]<int l, int m>(Lm<l, m> mode, std::size_t row) {
      const std::size_t series = series_of(row, negative);
      const Parts<V> parts = whole<top>(mode, b, table, order, log_term);
      out[series] = parts.along;
      if constexpr (ModeRow{l, m}.tail_order() <= top) out[across_channel[series]] = parts.across;
    });
  }
}

/// Reduced amplitudes, for modes that do not vanish at this order.
template <class V, class S>
void evaluate_series(const Ellipse<S>& orbit, const Symbols<S>& symbols, int order, Request request, const V& p,
                     Channels<V>& out) {
  (order < 4 ? series_kernel<3, V, S> : series_kernel<4, V, S>)(orbit, symbols, order, request, p, out);
}

/// evaluate_series() over p, or a kernel for fewer orders.
template <class Real>
using KernelFunction = void (*)(const Ellipse<Real>&, const Symbols<Real>&, int, Request, const LanesOf<Real>&,
                                Channels<LanesOf<Real>>&);

ECCMODES_DETAIL_COMPILED(void evaluate_series(const Ellipse<double>&, const Symbols<double>&, int, Request,
                                              const double&, Channels<double>&))
ECCMODES_DETAIL_COMPILED(void evaluate_series(const Ellipse<double>&, const Symbols<double>&, int, Request,
                                              const Lanes<double>&, Channels<Lanes<double>>&))

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
