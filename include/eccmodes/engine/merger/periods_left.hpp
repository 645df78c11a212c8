// Whether a source is far enough from its merger for its eccentricity to be measured.
#pragma once

#include "coalescence.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// The nearest that the built-in model covers, of the same total mass. A higher mass ratio would only last longer.
template <class Real>
Bodies<Real> nearest_fitted(Bodies<Real> bodies) {
  const Real mass = bodies.m1 + bodies.m2, lightest = mass / (1 + largest_mass_ratio);
  if (lesser(bodies.m1, bodies.m2) < lightest) {
    bodies.m1 = bodies.m1 < bodies.m2 ? lightest : mass - lightest;
    bodies.m2 = mass - bodies.m1;
  }
  const Real largest = Exact<Real>()(largest_spin_percent, 100);
  for (Real* chi : {&bodies.chi1, &bodies.chi2}) *chi = std::clamp(*chi, Real(-largest), largest);
  return bodies;
}

/// True if a whole period of the radius is left before the peak, or the orbit is round.
template <class Real>
bool has_period_left(const Caller& caller, const Bodies<Real>& bodies, const Real& e, const Real& frequency,
                     const Real& mean_anomaly) {
  const CoalesceOptions<Real> options{.phases = {mean_anomaly, 0}};
  check(caller, bodies);
  check_orbit(caller, e, options.phases);
  require_positive(caller, "orbital_frequency", frequency);
  const Real chi_eff = symbols_of(binary_of(bodies)).chi_eff;
  const Real safe_y = (31 + 3 * chi_eff) / 100;  // below it a period is always left, so no orbit need be made
  if (e == 0 || y_of(e, frequency, total_mass(bodies)) < safe_y) return true;
  const auto [orbit, source, failure] =
      orbit_to_peak<Real>({caller, nearest_fitted(bodies), e, frequency, options, nullptr, std::nullopt});
  // An orbit that is refused for its eccentric plunge still serves for a count. One that stops short began too late.
  if (!orbit || orbit->steps().empty() || orbit->steps().back().to < 0) return false;
  return orbit->at(0, of_anomaly) - orbit->at(source, of_anomaly) >= 2 * pi<Real>();
}

ECCMODES_DETAIL_COMPILED(bool has_period_left(const Caller&, const Bodies<double>&, const double&, const double&,
                                              const double&))

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
