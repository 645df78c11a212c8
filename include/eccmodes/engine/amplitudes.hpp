// One term of one harmonic, and the limits on its work.
#pragma once

#include "binary.hpp"
#include "symmetry.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// Only 1 - e < 1e-12 can pass this limit.
template <class Real>
inline void check_work(const Caller& caller, const Real& e, std::int64_t magnitude) {
  constexpr int longest_run = 1 << 26;
  if (magnitude > longest_run && steps_toward_order_zero(e, static_cast<Real>(magnitude)) > longest_run) {
    refuse<std::length_error>(caller, "|p|", magnitude, Text("at most 2^26 when e is as close to 1 as ") << e);
  }
}

/// True if the amplitude is zero with no need of a run.
template <class Real>
bool underflows(const Ellipse<Real>& orbit, std::int64_t magnitude) {
  return orbit.alpha * static_cast<Real>(magnitude - reach) >
         200 - static_cast<Real>(std::numeric_limits<Real>::min_exponent);
}

/// One term of one harmonic: term(mode, symbols, table) gives its two reduced channels.
template <class Real, class Term>
std::complex<Real> single_term(const Caller& caller, const Binary<Real>& binary, const Canonical& at, int order,
                               Term term) {
  check_work(caller, binary.e, at.magnitude);
  const Ellipse<Real> orbit(binary.e);
  if (at.magnitude == 0 || underflows(orbit, at.magnitude)) return {};
  const auto p = static_cast<Real>(at.magnitude);
  BesselWindow<Real> window;
  fill_window(orbit, p, order >= first_order_with_logs, window);
  Table<Real, Real> table(orbit, window, p, at.negative());
  evaluate_through(table, order);
  Parts<Real> parts{0, 0};
  for_each_mode(at.mode(), [&](auto mode, std::size_t /*row*/) { parts = term(mode, symbols_of(binary), table); });
  const Real decay = half_decay(orbit, p);
  return value_of(at, restore_decay(parts.along, decay), restore_decay(parts.across, decay));
}

template <class Real>
std::complex<Real> tail_term(const Binary<Real>& binary, Harmonic harmonic, const Real* x0) {
  constexpr Caller caller = "tail_amplitude";
  check(caller, binary);
  const Canonical at = canonical(caller, harmonic);
  if (x0 != nullptr) require_positive(caller, "x0", *x0);
  if (binary.y == 0) return {};
  const int order = mode_table[at.row()].leading_order();
  return single_term(caller, binary, at, order, [&](auto mode, const Symbols<Real>& b, const auto& table) {
    const Real shift = x0 == nullptr ? Real(0) : 3 * (2 * log(b.y) + log(b.s2) - log(*x0));
    return tail(mode, b, table, Real(shift + 2 * log(abs(table.p) / 2)));
  });
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
