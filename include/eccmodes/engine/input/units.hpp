// The constants of nature, and the frequencies of harmonics in hertz.
#pragma once

#include "../../formulas/orbit/quasi_keplerian.hpp"
#include "binary.hpp"
#include "modes.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

inline constexpr int speed_of_light = 299'792'458;  // m/s

/// G M / c^3 in seconds, from the nominal solar mass parameter 1.3271244e20 m^3/s^2 of IAU 2015 Resolution B3.
template <class Real>
Real in_seconds(const Real& solar_masses) {
  return solar_masses * (13'271'244 * power(Real(10), 13) / power(Real(speed_of_light), 3));
}

/// The light travel time of a megaparsec. A parsec is 648000 / pi au, and 1 au is 149597870700 m.
template <class Real>
Real megaparsec_in_seconds() {
  return 648'000 / pi<Real>() * Real(1'495'978'707) * 100'000'000 / speed_of_light;
}

template <class Real>
Binary<Real> binary_of(const Caller& caller, const Source<Real>& source) {
  using W = Wide<Real>;
  require_positive(caller, "m1", source.m1);
  require(source.m2 >= 0, caller, "m2", source.m2, "finite and >= 0");
  require(source.orbital_frequency >= 0, caller, "orbital_frequency", source.orbital_frequency, "finite and >= 0");
  check_eccentricity(caller, source.e);
  const W m_omega = 2 * pi<W>() * W(source.orbital_frequency) * in_seconds(W(W(source.m1) + W(source.m2)));
  const Binary<Real> binary{source.e, Real(cube_root(m_omega) / minor_axis(W(source.e))), source.m2 / source.m1,
                            source.chi1, source.chi2};
  require(3 * binary.y * binary.y < 1, caller, "y", binary.y, "below 1/sqrt(3): lower the frequency, the masses or e");
  check(caller, binary);
  return binary;
}

/// The frequency in Hz of each harmonic of one binary.
template <class Real>
struct FrequencyLadder {
  Real orbital;
  Real k;

  template <class Narrow>
  FrequencyLadder(const Caller& caller, const Binary<Narrow>& binary, const Narrow& total_mass, Order order) {
    check(caller, binary);
    require_positive(caller, "total_mass", total_mass);
    const Symbols<Real> b = wide_symbols_of(binary);
    orbital = mean_frequency(b) / (2 * pi<Real>() * in_seconds(Real(total_mass)));
    k = periastron_advance(b, checked(caller, order));
  }

  /// n is taken as omega / (1 + k), of which Eq. (2b) is the expansion. Then harmonic p = m is exactly at m omega.
  Real operator()(Harmonic h) const {
    const auto m = static_cast<Real>(h.m);
    return orbital * (m + (static_cast<Real>(h.p) - m) / (1 + k));
  }
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
