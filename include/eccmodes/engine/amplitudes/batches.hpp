// Lists of harmonics, with lanes across p or across binaries.
#pragma once

#include "amplitudes.hpp"
#include "series_sweep.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

template <class Real>
using Output = std::span<std::complex<Given<Real>>>;

/// The harmonics at the front of the list that share one |p|. Adds what they need to the request.
inline std::span<const Listed> take_group(std::span<const Listed>& rest, int order, Request& request) {
  std::size_t size = 0;
  for (; size < rest.size() && rest[size].magnitude == rest[0].magnitude; ++size) {
    if (!needs_no_run(rest[size], order)) request.add(rest[size].series);
  }
  const std::span<const Listed> group = rest.first(size);
  rest = rest.subspan(size);
  return group;
}

/// Lanes across the distinct |p| of the list. Calls emit(listed, amplitude) for each harmonic.
template <class Real, class Emit>
void evaluate_list(const Caller& caller, const Binary<Real>& binary, std::span<const Listed> rest, int order,
                   Effects effects, Emit emit) {
  using V = LanesOf<Real>;
  if (!rest.empty()) check_work({caller.function, "harmonics", rest.back().index}, binary.e, rest.back().magnitude);
  const Ellipse<Real> orbit(binary.e);
  const Symbols<Real> symbols = symbols_of(binary, order, effects);
  for (; !rest.empty() && underflows(orbit, rest.back().magnitude, order); rest = rest.first(rest.size() - 1)) {
    emit(rest.back(), std::complex<Real>());
  }
  while (!rest.empty()) {
    std::array<std::span<const Listed>, width_of<V>> groups;
    Request request;
    std::size_t used = 0;
    while (used < groups.size() && !rest.empty()) groups[used++] = take_group(rest, order, request);
    const V p = gather<V>([&](int i) {
      return static_cast<Real>(
          std::max<std::int64_t>(groups[std::min(static_cast<std::size_t>(i), used - 1)][0].magnitude, 1));
    });
    Channels<V> reduced;
    evaluate_series(orbit, symbols, order, request, p, reduced);
    const V decay = half_decay(orbit, p, reach_at(order));
    for (std::size_t i = 0; i < used; ++i) {
      for (const Listed& at : groups[i]) {
        if (needs_no_run(at, order)) {
          const auto [along, across] = without_run(at, symbols, order);
          emit(at, value_of(at, along, across));
          continue;
        }
        const auto [along, across] = parts_of(at.series, reduced, decay, order);
        emit(at, value_of(at, lane(along, static_cast<int>(i)), lane(across, static_cast<int>(i))));
      }
    }
  }
}

/// All modes of the order over a range of p, one after the other.
template <class Real>
void evaluate_range(const Caller& caller, const Binary<Real>& binary, PRange range, int order, Effects effects,
                    Output<Real> out) {
  const ModeSet modes = modes_through(order);
  const std::int64_t low = range.min;
  const std::int64_t high = range.max;
  const auto count = static_cast<std::size_t>(high - low + 1);
  check_size(caller, "out.size()", out.size(), count * static_cast<std::size_t>(std::popcount(modes)));
  const std::int64_t last = std::max(high, -low);
  check_work(caller, binary.e, last);

  std::fill(out.begin(), out.end(), std::complex<Real>());
  if (low <= 0 && 0 <= high && order >= first_order_at_p_zero) {
    const Symbols<Real> symbols = symbols_of(binary, order, effects);
    auto at = static_cast<std::size_t>(-low);
    for_each_lane(modes, [&](int i) {
      const auto row = static_cast<std::size_t>(i);
      const auto [along, across] = amplitude_at_p_zero(mode_table[row], symbols, order);
      out[std::exchange(at, at + count)] = to_std(with_phase(row, along, across));
    });
  }
  const Ellipse<Real> orbit(binary.e);
  SeriesSweep<Real> sweep(orbit, binary, order, effects, SeriesSet(modes, order, low < 0),
                          std::max({low, -high, std::int64_t{1}}), last, evaluate_series);
  while (sweep.position() <= last && !underflows(orbit, sweep.position(), order)) {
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
          const Real across = has_tail(at.series, order) ? lane(values[across_channel[at.series]], i) : Real(0);
          mode_out[p - low] = value_of(at, lane(values[at.series], i), across);
        }
      }
      mode_out += count;
    });
  }
}

/// Lanes across one full block of binaries. Of harmonic h, the first `used` values go to out[h * stride + 0, 1, ...].
template <class Real>
void evaluate_across(const Binary<Real>* binaries, int used, std::span<const Listed> rest, int order, Effects effects,
                     std::complex<Real>* out, std::size_t stride) {
  using V = LanesOf<Real>;
  using B = Binary<Real>;
  const auto field = [&](Real B::*member) { return gather<V>([&](int i) { return binaries[i].*member; }); };
  const Ellipse<V> orbit(field(&B::e));
  const auto symbols =
      make_symbols(orbit.e, orbit.s, field(&B::y), field(&B::q), field(&B::chi1), field(&B::chi2), order, effects);
  while (!rest.empty()) {
    Request request;
    const std::span<const Listed> group = take_group(rest, order, request);
    const V p(static_cast<Real>(group[0].magnitude));
    Channels<V> reduced;
    if ((request.positive | request.negative) != 0) evaluate_series(orbit, symbols, order, request, p, reduced);
    const V decay = half_decay(orbit, p, reach_at(order));
    for (const Listed at : group) {
      const auto [along, across] =
          needs_no_run(at, order) ? without_run(at, symbols, order) : parts_of(at.series, reduced, decay, order);
      store_complex(rectangular(at, along, across), used, out + at.index * stride);
    }
  }
}

/// Any number of binaries. The last block is filled up with copies.
template <class Real>
void evaluate_along(std::span<const Binary<Real>> all, std::span<const Listed> sorted, int order, Effects effects,
                    Output<Real> out) {
  constexpr auto width = static_cast<std::size_t>(width_of<LanesOf<Real>>);
  for (std::size_t k = 0; k < all.size() && !sorted.empty(); k += width) {
    const std::size_t used = std::min(width, all.size() - k);
    if (used == width) {
      evaluate_across(&all[k], static_cast<int>(used), sorted, order, effects, &out[k], all.size());
    } else {
      std::array<Binary<Real>, width> padded;
      for (std::size_t i = 0; i < width; ++i) padded[i] = all[k + std::min(i, used - 1)];
      evaluate_across(padded.data(), static_cast<int>(used), sorted, order, effects, &out[k], all.size());
    }
  }
}

ECCMODES_DETAIL_COMPILED(void evaluate_range(const Caller&, const Binary<double>&, PRange, int, Effects,
                                             Output<double>))
ECCMODES_DETAIL_COMPILED(void evaluate_across(const Binary<double>*, int, std::span<const Listed>, int, Effects,
                                              std::complex<double>*, std::size_t))

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
