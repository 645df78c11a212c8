// Many amplitudes at once, into memory that the caller owns. All input is checked before anything is written.
#pragma once

#include "amplitudes.hpp"
#include "harmonic_list.hpp"
#include "spectrum_sweep.hpp"

namespace eccmodes::detail::inline ECCMODES_TARGET {

template <class Real>
using Output = std::span<std::complex<Given<Real>>>;

/// The harmonics at the front of the list that share one |p|. Adds what they need to the request.
inline std::span<const Listed> take_group(std::span<const Listed>& rest, int order, Request& request) {
  std::size_t size = 0;
  for (; size < rest.size() && rest[size].magnitude == rest[0].magnitude; ++size) {
    if (!vanishes(rest[size], order)) request.add(rest[size].series);
  }
  const std::span<const Listed> group = rest.first(size);
  rest = rest.subspan(size);
  return group;
}

/// Lanes across the distinct |p| of the list. Calls emit(listed, amplitude) for each harmonic.
template <class Real, class Emit>
void evaluate_list(const Caller& caller, const Binary<Real>& binary, const HarmonicList& list, int order, Emit emit) {
  using V = LanesOf<Real>;
  std::span<const Listed> rest = ListAccess::sorted(list);
  if (!rest.empty()) check_work({caller.function, "harmonics", rest.back().index}, binary.e, rest.back().magnitude);
  const Ellipse<Real> orbit(binary.e);
  const Symbols<Real> symbols = symbols_of(binary);
  for (; !rest.empty() && underflows(orbit, rest.back().magnitude); rest = rest.first(rest.size() - 1)) {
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
    evaluate_spectrum(orbit, symbols, order, request, p, reduced);
    const V decay = half_decay(orbit, p);
    for (std::size_t i = 0; i < used; ++i) {
      for (const Listed& at : groups[i]) {
        if (vanishes(at, order)) {
          emit(at, std::complex<Real>());
          continue;
        }
        const auto [along, across] = parts_of(at.series, reduced, decay, order);
        emit(at, value_of(at, lane(along, static_cast<int>(i)), lane(across, static_cast<int>(i))));
      }
    }
  }
}

/// Lanes across one full block of binaries. Of harmonic h, the first `used` values go to out[h * stride + 0, 1, ...].
template <class Real>
void evaluate_across(const Binary<Real>* binaries, int used, std::span<const Listed> rest, int order,
                     std::complex<Real>* out, std::size_t stride) {
  using V = LanesOf<Real>;
  using B = Binary<Real>;
  const auto field = [&](Real B::*member) { return gather<V>([&](int i) { return binaries[i].*member; }); };
  const Ellipse<V> orbit(field(&B::e));
  const auto symbols = make_symbols(orbit.e, orbit.s, field(&B::y), field(&B::q), field(&B::chi1), field(&B::chi2));
  while (!rest.empty()) {
    Request request;
    const std::span<const Listed> group = take_group(rest, order, request);
    const V p(static_cast<Real>(group[0].magnitude));
    Channels<V> reduced;
    if ((request.positive | request.negative) != 0) evaluate_spectrum(orbit, symbols, order, request, p, reduced);
    const V decay = half_decay(orbit, p);
    for (const Listed at : group) {
      const auto [along, across] =
          vanishes(at, order) ? Parts<V>{V(0), V(0)} : parts_of(at.series, reduced, decay, order);
      store_complex(rectangular(at, along, across), used, out + at.index * stride);
    }
  }
}

}  // namespace eccmodes::detail::inline ECCMODES_TARGET

namespace eccmodes::inline ECCMODES_TARGET {

/// out[i] is the amplitude of harmonics[i].
template <class Real>
void amplitudes(const Binary<Real>& binary, const HarmonicList& harmonics, detail::Output<Real> out,
                Order order = Order::one_pn) {
  using namespace detail;
  constexpr Caller caller = "amplitudes";
  check(caller, binary);
  check_size(caller, "out.size()", out.size(), harmonics.size());
  evaluate_list(caller, binary, harmonics, checked(caller, order),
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

}  // namespace eccmodes::inline ECCMODES_TARGET
