// Many amplitudes at once, into memory that the caller owns. All input is checked before anything is written.
#pragma once

#include "amplitudes.hpp"
#include "engine/batches.hpp"
#include "harmonic_list.hpp"

namespace eccmodes {
inline namespace ECCMODES_TARGET {

/// out[i] is the amplitude of harmonics[i].
template <class Real>
void amplitudes(const Binary<Real>& binary, const HarmonicList& harmonics, detail::Output<Real> out,
                Order order = Order::one_pn) {
  using namespace detail;
  constexpr Caller caller = "amplitudes";
  check(caller, binary);
  check_size(caller, "out.size()", out.size(), harmonics.size());
  evaluate_list(caller, binary, ListAccess::sorted(harmonics), checked(caller, order),
                [&](const Listed& at, const std::complex<Real>& value) { out[at.index] = value; });
}

/// With n values of p in the range, out[i * n + (p - range.min)] is harmonic p of modes_at(order)[i].
template <class Real>
void amplitudes_in_range(const Binary<Real>& binary, PRange range, detail::Output<Real> out,
                         Order order = Order::one_pn) {
  using namespace detail;
  constexpr Caller caller = "amplitudes_in_range";
  check(caller, binary);
  const int y_order = checked(caller, order);
  if (range.max < range.min) refuse(caller, "range.max", range.max, Text("at least range.min = ") << range.min);
  const ModeSet modes = modes_through(y_order);
  const std::int64_t low = range.min;
  const std::int64_t high = range.max;
  const auto count = static_cast<std::size_t>(high - low + 1);
  check_size(caller, "out.size()", out.size(), count * static_cast<std::size_t>(std::popcount(modes)));
  const std::int64_t last = std::max(high, -low);
  check_work(caller, binary.e, last);

  std::fill(out.begin(), out.end(), std::complex<Real>());
  const Ellipse<Real> orbit(binary.e);
  SpectrumSweep<Real> sweep(orbit, binary, y_order, SeriesSet(modes, y_order, low < 0),
                            std::max({low, -high, std::int64_t{1}}), last);
  while (sweep.position() <= last && !underflows(orbit, sweep.position())) {
    const std::int64_t first = sweep.position();
    const auto& values = sweep.advance();
    std::complex<Real>* mode_out = out.data();
    for_each_lane(modes, [&](int row) {
      for (const int sign : {1, -1}) {
        const bool mirrored = sign < 0 && mode_table[static_cast<std::size_t>(row)].m == 0;
        const Canonical at{first, series_of(static_cast<std::size_t>(row), sign < 0 && !mirrored), mirrored};
        for (int i = 0; i < sweep.width; ++i) {
          const std::int64_t p = sign * (first + i);
          if (p < low || p > high) continue;
          const Real across = has_tail(at.series, y_order) ? lane(values[across_channel[at.series]], i) : Real(0);
          mode_out[p - low] = value_of(at, lane(values[at.series], i), across);
        }
      }
      mode_out += count;
    });
  }
}

/// out[i * n + k] is the amplitude of harmonics[i] at binary k of n. `binaries` is any contiguous container.
template <class Binaries>
void amplitudes_along(const Binaries& binaries, const HarmonicList& harmonics,
                      detail::Output<detail::RealOfAll<Binaries>> out, Order order = Order::one_pn) {
  using namespace detail;
  using Real = RealOfAll<Binaries>;
  constexpr Caller caller = "amplitudes_along";
  const std::span<const Binary<Real>> all(std::data(binaries), std::size(binaries));
  const std::span<const Listed> sorted = ListAccess::sorted(harmonics);
  const int y_order = checked(caller, order);
  check_size(caller, "out.size()", out.size(), harmonics.size() * all.size());
  for (std::size_t k = 0; k < all.size(); ++k) {
    const Caller element(caller.function, "binaries", k);
    check(element, all[k]);
    if (!sorted.empty()) check_work(element, all[k].e, sorted.back().magnitude);
  }
  if (sorted.empty()) return;
  constexpr auto width = static_cast<std::size_t>(width_of<LanesOf<Real>>);
  const std::size_t whole = all.size() / width * width;
  for (std::size_t k = 0; k < whole; k += width) {
    evaluate_across(&all[k], static_cast<int>(width), sorted, y_order, &out[k], all.size());
  }
  if (whole < all.size()) {
    std::array<Binary<Real>, width> padded;
    for (std::size_t i = 0; i < width; ++i) padded[i] = all[std::min(whole + i, all.size() - 1)];
    evaluate_across(padded.data(), static_cast<int>(all.size() - whole), sorted, y_order, &out[whole], all.size());
  }
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes
