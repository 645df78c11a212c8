// One harmonic, or one term of it, and the limits on its work.
#pragma once

#include "../input/binary.hpp"
#include "symmetry.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// Only 1 - e < 1e-12 can pass this limit.
template <class Real>
inline void check_work(const Caller& caller, const Real& e, std::int64_t magnitude) {
  constexpr int longest_run = 1 << 26;
  if (magnitude > longest_run && steps_toward_order_zero(plain(e), plain(static_cast<Real>(magnitude))) > longest_run) {
    refuse<std::length_error>(caller, "|p|", magnitude, Text("at most 2^26 when e is as close to 1 as ") << plain(e));
  }
}

/// True if the amplitude is zero with no need of a run.
template <class Real>
bool underflows(const Ellipse<Real>& orbit, std::int64_t magnitude, int order) {
  return orbit.alpha * static_cast<Real>(magnitude - reach_at(order) - derivative_order<Real>) >
         200 - static_cast<Real>(std::numeric_limits<Real>::min_exponent);
}

/// The two channels of one harmonic.
template <class Real>
Parts<Real> single_amplitude(const Caller& caller, const Binary<Real>& binary, const Canonical& at, int order,
                             Effects effects) {
  check_work(caller, binary.e, at.magnitude);
  const Ellipse<Real> orbit(binary.e);
  const Symbols<Real> symbols = symbols_of(binary, order, effects);
  if (needs_no_run(at, order) || underflows(orbit, at.magnitude, order)) return without_run(at, symbols, order);
  const auto p = static_cast<Real>(at.magnitude);
  Request request;
  request.add(at.series);
  Channels<Real> reduced;
  evaluate_series(orbit, symbols, order, request, p, reduced);
  return parts_of(at.series, reduced, half_decay(orbit, p, reach_at(order)), order);
}

template <class Real>
std::complex<Real> tail_term(const Binary<Real>& binary, Harmonic harmonic, const Real* x0) {
  constexpr Caller caller = "tail_amplitude";
  check(caller, plain(binary));
  const Canonical at = canonical(caller, harmonic);
  if (x0 != nullptr) require_positive(caller, "x0", plain(*x0));
  if (at.magnitude == 0 || (binary.y == 0 && x0 != nullptr)) return {};
  const ModeRow mode = mode_table[at.row()];
  const Real leading_term = single_amplitude(caller, binary, at, mode.leading_order(), {}).along;
  const Symbols<Real> b = symbols_of(binary);
  const auto size = static_cast<Real>(at.magnitude);
  const Real shift = x0 == nullptr ? Real(0) : 3 * (2 * log(b.y) + log(b.s2) - log(*x0));
  const auto [along, across] =
      tail(tail_constant(mode), b, at.negative() ? Real(-size) : size, leading_term, Real(shift + 2 * log(size / 2)));
  return value_of(at, along, across);
}

template <class Real>
std::complex<Real> spin_orbit_term(const Binary<Real>& binary, Harmonic harmonic) {
  constexpr Caller caller = "spin_orbit_amplitude";
  constexpr int order = 3;
  check(caller, plain(binary));
  const Canonical at = canonical(caller, harmonic);
  check_work(caller, binary.e, at.magnitude);
  const Ellipse<Real> orbit(binary.e);
  if (at.magnitude == 0 || underflows(orbit, at.magnitude, order)) return {};
  const auto p = static_cast<Real>(at.magnitude);
  BesselWindow<Real, reach_at(order)> window;
  fill_window(orbit, p, true, window);
  Table<order, Real, Real> table(orbit, window, p, at.negative());
  evaluate_through<order>(table, first_order_with_logs);
  Real reduced = 0;
  for_each_mode<order>(at.mode(), [&]<int l, int m>([[maybe_unused]] Lm<l, m> mode, std::size_t /*row*/) {
    if constexpr (ModeRow{l, m}.spin_order() == order) reduced = spin_orbit(mode, symbols_of(binary), table);
  });
  return value_of(at, restore_decay(reduced, half_decay(orbit, p, reach_at(order))), Real(0));
}

ECCMODES_DETAIL_COMPILED(Parts<double> single_amplitude(const Caller&, const Binary<double>&, const Canonical&, int,
                                                        Effects))
ECCMODES_DETAIL_COMPILED(std::complex<double> tail_term(const Binary<double>&, Harmonic, const double*))
ECCMODES_DETAIL_COMPILED(std::complex<double> spin_orbit_term(const Binary<double>&, Harmonic))

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
