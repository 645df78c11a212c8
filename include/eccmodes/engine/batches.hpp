// Lists of harmonics, with lanes across p or across binaries.
#pragma once

#include "amplitudes.hpp"
#include "spectrum_sweep.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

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
void evaluate_list(const Caller& caller, const Binary<Real>& binary, std::span<const Listed> rest, int order,
                   Emit emit) {
  using V = LanesOf<Real>;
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

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
