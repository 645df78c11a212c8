// The amplitude N^{lm}_p of one harmonic, whole or by its 1.5PN parts.
#pragma once

#include "binary.hpp"
#include "engine/amplitudes.hpp"
#include "modes.hpp"

namespace eccmodes {
inline namespace ECCMODES_TARGET {

/// N^{lm}_p of Eq. (10), with every term through the order. The tail is that of x0 = x.
template <class Real>
[[nodiscard]] std::complex<Real> amplitude(const Binary<Real>& binary, Harmonic harmonic, Order order = Order::one_pn) {
  using namespace detail;
  constexpr Caller caller = "amplitude";
  check(caller, binary);
  const Canonical at = canonical(caller, harmonic);
  const int y_order = checked(caller, order);
  check_work(caller, binary.e, at.magnitude);
  const Ellipse<Real> orbit(binary.e);
  if (vanishes(at, y_order) || underflows(orbit, at.magnitude)) return {};
  const auto p = static_cast<Real>(at.magnitude);
  Request request;
  request.add(at.series);
  Channels<Real> reduced;
  evaluate_spectrum(orbit, symbols_of(binary), y_order, request, p, reduced);
  const auto [along, across] = parts_of(at.series, reduced, half_decay(orbit, p), y_order);
  return value_of(at, along, across);
}

/// The tail of Eq. (56) on the leading, non-spinning term of any mode, with x0 = x = (1 - e^2) y^2.
template <class Real>
[[nodiscard]] std::complex<Real> tail_amplitude(const Binary<Real>& binary, Harmonic harmonic) {
  return detail::tail_term<Real>(binary, harmonic, nullptr);
}

/// The same with the x0 > 0 of Eq. (57).
template <class Real>
[[nodiscard]] std::complex<Real> tail_amplitude(const Binary<Real>& binary, Harmonic harmonic,
                                                const detail::Given<Real>& x0) {
  return detail::tail_term(binary, harmonic, &x0);
}

/// The spin-orbit term in y^3, Eqs. (F1) and (F3). It is zero outside (2,0), (2,2), (3,0) and (3,2).
template <class Real>
[[nodiscard]] std::complex<Real> spin_orbit_amplitude(const Binary<Real>& binary, Harmonic harmonic) {
  using namespace detail;
  constexpr Caller caller = "spin_orbit_amplitude";
  check(caller, binary);
  const auto term = []<int l, int m>(Lm<l, m> mode, [[maybe_unused]] const Symbols<Real>& b,
                                     [[maybe_unused]] const auto& table) -> Parts<Real> {
    if constexpr (ModeRow{l, m}.spin_order() == highest_order) return {spin_orbit(mode, b, table), 0};
    return {0, 0};
  };
  return single_term(caller, binary, canonical(caller, harmonic), first_order_with_logs, term);
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes
