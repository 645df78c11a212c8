// The amplitude N^{lm}_p of one harmonic, whole or by its 1.5PN parts.
#pragma once

#include "binary.hpp"
#include "engine/amplitudes/amplitudes.hpp"
#include "modes.hpp"

namespace eccmodes {
inline namespace ECCMODES_TARGET {

/// N^{lm}_p of Eq. (10), with every term through the order, and with memory or another scale for the tails.
/// Here and elsewhere `Level` is Order. It is deduced so that `amplitude<double>` names one function, the next.
template <class Real, std::same_as<Order> Level>
[[nodiscard]] std::complex<Real> amplitude(const Binary<Real>& binary, Harmonic harmonic, Level order,
                                           Effects effects) {
  using namespace detail;
  constexpr Caller caller = "amplitude";
  check(caller, plain(binary));
  const Canonical at = canonical(caller, harmonic);
  const auto [along, across] = single_amplitude(caller, binary, at, checked(caller, order), checked(caller, effects));
  return value_of(at, along, across);
}

/// The same with no memory, and the tails of x0 = x.
template <class Real>
[[nodiscard]] std::complex<Real> amplitude(const Binary<Real>& binary, Harmonic harmonic, Order order = Order::one_pn) {
  return amplitude(binary, harmonic, order, {});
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
  return detail::spin_orbit_term(binary, harmonic);
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes
