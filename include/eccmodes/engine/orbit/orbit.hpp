// The checks and the angles of the quasi-Keplerian orbit.
#pragma once

#include "../../formulas/orbit/quasi_keplerian.hpp"
#include "../../numerics/special/kepler.hpp"
#include "../../types/angles.hpp"
#include "../input/checks.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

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

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
