// The modes as functions of time, directly from the orbit, through 1PN order.
#pragma once

#include "engine/amplitudes/time_domain.hpp"
#include "orbit.hpp"

namespace eccmodes {
inline namespace ECCMODES_TARGET {

/// K^{lm} of Eq. (A1), at the eccentric anomaly u.
template <class Real>
[[nodiscard]] std::complex<Real> k_mode(const Binary<Real>& binary, Mode mode, const detail::Given<Real>& u,
                                        Order order = Order::one_pn) {
  using namespace detail;
  constexpr Caller caller = "k_mode";
  check(caller, binary);
  require_finite(caller, "u", u);
  const std::size_t row = checked(caller, mode);
  return for_sign_of_m(mode, Instant<Real>(binary, checked(caller, order, Order::one_pn), u).mode(row));
}

/// F^{lm} of Eq. (11), which is periodic in the mean anomaly.
template <class Real>
[[nodiscard]] std::complex<Real> f_mode(const Binary<Real>& binary, Mode mode, const detail::Given<Real>& mean_anomaly,
                                        Order order = Order::one_pn, PhaseFactor form = PhaseFactor::expanded) {
  return detail::direct_mode("f_mode", binary, mode, Phases<Real>{mean_anomaly, mean_anomaly}, order, form);
}

/// H^{lm} / h0 of Eq. (6).
template <class Real>
[[nodiscard]] std::complex<Real> h_mode(const Binary<Real>& binary, Mode mode,
                                        const Phases<detail::Given<Real>>& phases, Order order = Order::one_pn,
                                        PhaseFactor form = PhaseFactor::expanded) {
  return detail::direct_mode("h_mode", binary, mode, phases, order, form);
}

ECCMODES_DETAIL_COMPILED(std::complex<double> k_mode(const Binary<double>&, Mode, const double&, Order))

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes
