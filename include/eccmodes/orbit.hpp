// The quasi-Keplerian orbit, Eqs. (1) to (4), with G = c = M = 1.
#pragma once

#include "binary.hpp"
#include "formulas/orbit.hpp"
#include "modes.hpp"
#include "numerics/kepler.hpp"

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

/// Where the binary is: ell and lambda. At fixed e and y, lambda = (1 + k) ell plus a constant.
template <class Real>
struct Phases {
  Real mean_anomaly = 0;
  Real mean_phase = 0;
};

}  // namespace eccmodes

namespace eccmodes::detail::inline ECCMODES_TARGET {

template <class Real>
void check(const Caller& caller, const Phases<Real>& phases) {
  require_finite(caller, "mean_anomaly", phases.mean_anomaly);
  require_finite(caller, "mean_phase", phases.mean_phase);
}

template <class Real>
Real y2_at(const Symbols<Real>& b, int order) {
  return order >= 2 ? b.y * b.y : Real(0);
}

template <class Real>
ShiftedEccentricity<Real> checked_e_phi(const Caller& caller, const Symbols<Real>& b, int order) {
  const auto angular = angular_eccentricity(b, y2_at(b, order));
  require(angular.s2 > 0, caller, "e_phi", angular.e,
          "below 1: the 1PN orbit, Eq. (2d), does not exist once e^2 (8 - 2 nu) y^2 >= 1");
  return angular;
}

/// v - ell on the ellipse of eccentricity e', with s' = sqrt(1 - e'^2).
template <class Real>
Real v_minus_ell(const Real& e, const Real& shifted_e, const Real& shifted_s, const Real& u) {
  const Real gap = shifted_s * shifted_s / (1 + shifted_e);
  return e * sin(u) +
         true_minus_eccentric(Real(shifted_e / (1 + shifted_s)), Real((gap + shifted_s) / (1 + shifted_s)), u);
}

/// u, given the u that belongs to ell moved into [-pi, pi].
template <class Real>
Real unwound(const Real& e, const Real& ell, const Real& principal_u) {
  return abs(ell) <= pi<Real>() ? principal_u : ell + e * sin(principal_u);
}

}  // namespace eccmodes::detail::inline ECCMODES_TARGET

namespace eccmodes::inline ECCMODES_TARGET {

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

}  // namespace eccmodes::inline ECCMODES_TARGET
