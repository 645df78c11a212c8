// From a description to a binary.
#pragma once

#include "../../types/description.hpp"
#include "units.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

inline void check_at_most_one(const Caller& caller, const char* names, int given) {
  if (given > 1) refuse(caller, Text("the number given of ") << names, given, "at most 1");
}

/// Rounding may carry a maximal spin just past 1.
template <class Real>
void set_spins(const Caller& caller, Binary<Real>& binary, const Real& chi_eff, const Real& dchi) {
  require_finite(caller, "chi_eff", chi_eff);
  require_finite(caller, "dchi", dchi);
  const auto spin = [&](const char* name, const Real& weighted, const Real& mass_share) -> Real {
    const Real slack = 4 * epsilon<Real>() * (abs(chi_eff) + abs(dchi) + mass_share);
    if (abs(weighted) > mass_share + slack) refuse(caller, name, Real(weighted / mass_share), "in [-1, 1]");
    return mass_share == 0 ? Real(0) : std::clamp(Real(weighted / mass_share), Real(-1), Real(1));
  };
  binary.chi1 = spin("the chi1 of chi_eff and dchi", (chi_eff + dchi) / 2, 1 / (1 + binary.q));
  binary.chi2 = spin("the chi2 of chi_eff and dchi", (chi_eff - dchi) / 2, binary.q / (1 + binary.q));
}

/// Solves (s y)^3 = n (1 + k(y)). From y = 0 the iteration rises to the lowest root, and gains about a bit each round.
template <class Real>
Real y_of_mean_motion(Binary<Real> binary, const Real& n, int order) {
  Symbols<Real> b = symbols_of(binary);
  for (int round = 0; round < 4 * std::numeric_limits<Real>::digits && b.y < 1; ++round) {
    const Real next = cube_root(Real(n * (1 + periastron_advance(b, order)))) / b.s;
    if (next == std::exchange(b.y, next)) break;
  }
  return b.y;
}

template <class Real>
Real y_of(const Caller& caller, const Description<Real>& given, const Binary<Real>& binary, int order) {
  const int count =
      (given.y ? 1 : 0) + (given.x ? 1 : 0) + (given.mean_motion ? 1 : 0) + (given.orbital_frequency ? 1 : 0);
  if (count != 1) refuse(caller, "the number given of y, x, mean_motion and orbital_frequency", count, "1");
  if (given.total_mass) require_positive(caller, "total_mass", *given.total_mass);
  const Real mass = given.total_mass ? in_seconds(*given.total_mass) : Real(1);
  const auto not_negative = [&](const char* name, const std::optional<Real>& value) {
    require(*value >= 0, caller, name, *value, "finite and >= 0");
    return *value;
  };
  if (given.y) return *given.y;
  if (given.x) return sqrt(not_negative("x", given.x)) / minor_axis(binary.e);
  if (given.mean_motion)
    return y_of_mean_motion(binary, Real(mass * not_negative("mean_motion", given.mean_motion)), order);
  return cube_root(Real(2 * pi<Real>() * mass * not_negative("orbital_frequency", given.orbital_frequency))) /
         minor_axis(binary.e);
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
