// Many amplitudes at once, into memory that the caller owns. All input is checked before anything is written.
#pragma once

#include "amplitudes.hpp"
#include "engine/amplitudes/batches.hpp"
#include "harmonic_list.hpp"

namespace eccmodes {
inline namespace ECCMODES_TARGET {

/// out[i] is the amplitude of harmonics[i].
template <class Real, std::same_as<Order> Level>
void amplitudes(const Binary<Real>& binary, const HarmonicList& harmonics, detail::Output<Real> out, Level order,
                Effects effects) {
  using namespace detail;
  constexpr Caller caller = "amplitudes";
  check(caller, plain(binary));
  check_size(caller, "out.size()", out.size(), harmonics.size());
  evaluate_list(caller, binary, ListAccess::sorted(harmonics), checked(caller, order), checked(caller, effects),
                [&](const Listed& at, const std::complex<Real>& value) { out[at.index] = value; });
}

/// With n values of p in the range, out[i * n + (p - range.min)] is harmonic p of modes_at(order)[i].
template <class Real, std::same_as<Order> Level>
void amplitudes_in_range(const Binary<Real>& binary, PRange range, detail::Output<Real> out, Level order,
                         Effects effects) {
  using namespace detail;
  constexpr Caller caller = "amplitudes_in_range";
  check(caller, plain(binary));
  if (range.max < range.min) refuse(caller, "range.max", range.max, Text("at least range.min = ") << range.min);
  evaluate_range(caller, binary, range, checked(caller, order), checked(caller, effects), out);
}

/// out[i * n + k] is the amplitude of harmonics[i] at binary k of n. `binaries` is any contiguous container.
template <class Binaries, std::same_as<Order> Level>
void amplitudes_along(const Binaries& binaries, const HarmonicList& harmonics,
                      detail::Output<detail::RealOfAll<Binaries>> out, Level order, Effects effects) {
  using namespace detail;
  constexpr Caller caller = "amplitudes_along";
  const std::span<const Binary<RealOfAll<Binaries>>> all(std::data(binaries), std::size(binaries));
  const std::span<const Listed> sorted = ListAccess::sorted(harmonics);
  check_size(caller, "out.size()", out.size(), harmonics.size() * all.size());
  for (std::size_t k = 0; k < all.size(); ++k) {
    const Caller element(caller.function, "binaries", k);
    check(element, plain(all[k]));
    if (!sorted.empty()) check_work(element, all[k].e, sorted.back().magnitude);
  }
  evaluate_along(all, sorted, checked(caller, order), checked(caller, effects), out);
}

// The same three with no memory, and the tails of x0 = x.

template <class Real>
void amplitudes(const Binary<Real>& binary, const HarmonicList& harmonics, detail::Output<Real> out,
                Order order = Order::one_pn) {
  amplitudes(binary, harmonics, out, order, {});
}

template <class Real>
void amplitudes_in_range(const Binary<Real>& binary, PRange range, detail::Output<Real> out,
                         Order order = Order::one_pn) {
  amplitudes_in_range(binary, range, out, order, {});
}

template <class Binaries>
void amplitudes_along(const Binaries& binaries, const HarmonicList& harmonics,
                      detail::Output<detail::RealOfAll<Binaries>> out, Order order = Order::one_pn) {
  amplitudes_along(binaries, harmonics, out, order, {});
}

ECCMODES_DETAIL_COMPILED(void amplitudes(const Binary<double>&, const HarmonicList&, detail::Output<double>, Order,
                                         Effects))

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes
