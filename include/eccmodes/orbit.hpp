// The quasi-Keplerian orbit, Eqs. (1) to (4), with G = c = M = 1.
#pragma once

#include "binary.hpp"
#include "engine/orbit/orbit.hpp"
#include "modes.hpp"

namespace eccmodes {

/// Eq. (2).
template <class Real>
struct OrbitalElements {
  Real a = 0;  ///< infinite at y = 0
  Real n = 0;
  Real e_r = 0;
  Real e_phi = 0;
  Real k = 0;
};

/// Eqs. (1) and (4). The angles are continuous: they grow from orbit to orbit.
template <class Real>
struct OrbitState {
  Real u = 0;
  Real r = 0;  ///< infinite at y = 0
  Real v = 0;
  Real phi = 0;
  Real lambda = 0;
  Real w_phi = 0;
};

}  // namespace eccmodes

namespace eccmodes {
inline namespace ECCMODES_TARGET {

/// Solves Kepler's equation, Eq. (1d), for u.
template <detail::Supported Real>
[[nodiscard]] Real eccentric_anomaly(const Real& e, const detail::Given<Real>& mean_anomaly) {
  using namespace detail;
  check_eccentricity("eccentric_anomaly", e);
  require_finite("eccentric_anomaly", "mean_anomaly", mean_anomaly);
  return unwound(e, mean_anomaly, solve_kepler(e, principal_angle(mean_anomaly)));
}

/// Below 1PN order, those of a Kepler orbit.
template <class Real>
[[nodiscard]] OrbitalElements<Real> orbital_elements(const Binary<Real>& binary, Order order = Order::one_pn) {
  using namespace detail;
  constexpr Caller caller = "orbital_elements";
  check(caller, binary);
  const int y_order = checked(caller, order, Order::one_pn);
  const Symbols<Real> b = symbols_of(binary);
  const Real y2 = y2_at(b, y_order);
  return {semi_major_axis(b, y2), mean_motion(b, y2), radial_eccentricity(b, y2).e, checked_e_phi(caller, b, y_order).e,
          periastron_advance(b, y_order)};
}

template <class Real>
[[nodiscard]] OrbitState<Real> orbit_state(const Binary<Real>& binary, const detail::Given<Real>& mean_anomaly,
                                           Order order = Order::one_pn) {
  using namespace detail;
  constexpr Caller caller = "orbit_state";
  check(caller, binary);
  require_finite(caller, "mean_anomaly", mean_anomaly);
  const int y_order = checked(caller, order, Order::one_pn);
  const Symbols<Real> b = symbols_of(binary);
  const Real y2 = y2_at(b, y_order);
  const auto angular = checked_e_phi(caller, b, y_order);
  const auto radial = radial_eccentricity(b, y2);
  const Real u = solve_kepler(b.e, principal_angle(mean_anomaly));
  const Real ahead = v_minus_ell(b.e, angular.e, Real(sqrt(angular.s2)), u);
  const Real turns = 1 + periastron_advance(b, y_order);
  return {.u = unwound(b.e, mean_anomaly, u),
          .r = semi_major_axis(b, y2) * radial_factor(radial.e, Real(radial.s2 / (1 + radial.e)), u),
          .v = mean_anomaly + ahead,
          .phi = turns * (mean_anomaly + ahead),
          .lambda = turns * mean_anomaly,
          .w_phi = turns * ahead};
}

ECCMODES_DETAIL_COMPILED(OrbitState<double> orbit_state(const Binary<double>&, const double&, Order))
ECCMODES_DETAIL_COMPILED(OrbitalElements<double> orbital_elements(const Binary<double>&, Order))
ECCMODES_DETAIL_COMPILED(double eccentric_anomaly(const double&, const double&))

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes
