// Solar masses, hertz and megaparsecs.
#pragma once

#include "binary.hpp"
#include "formulas/orbit.hpp"
#include "modes.hpp"

namespace eccmodes {

/// A binary as an observer describes it. Masses and frequency are in one frame: the detector's, as a rule.
template <class Real>
struct Source {
  Real m1 = 0;  ///< in solar masses
  Real m2 = 0;
  Real e = 0;
  /// omega / 2 pi, in Hz. A circular binary's (2,2) mode is at twice this.
  Real orbital_frequency = 0;
  Real chi1 = 0;
  Real chi2 = 0;
};

}  // namespace eccmodes

namespace eccmodes::detail::inline ECCMODES_TARGET {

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

}  // namespace eccmodes::detail::inline ECCMODES_TARGET

namespace eccmodes::inline ECCMODES_TARGET {

/// G M / c^3 for a mass in solar masses: the unit of time of orbital_elements().
template <detail::Supported Real>
[[nodiscard]] Real mass_in_seconds(const Real& mass) {
  detail::require(mass >= 0, "mass_in_seconds", "mass", mass, "finite and >= 0");
  return Real(detail::in_seconds(detail::Wide<Real>(mass)));
}

/// With y from Eq. (3).
template <detail::Supported Real>
[[nodiscard]] Binary<Real> make_binary(const Source<Real>& source) {
  using namespace detail;
  using W = Wide<Real>;
  constexpr Caller caller = "make_binary";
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

/// omega / 2 pi in Hz, Eq. (31), for a total mass in solar masses.
template <class Real>
[[nodiscard]] Real orbital_frequency(const Binary<Real>& binary, const detail::Given<Real>& total_mass) {
  return Real(
      detail::FrequencyLadder<detail::Wide<Real>>("orbital_frequency", binary, total_mass, Order::one_pn).orbital);
}

/// (p + m k) n / 2 pi in Hz, with its sign.
template <class Real>
[[nodiscard]] Real harmonic_frequency(const Binary<Real>& binary, const detail::Given<Real>& total_mass,
                                      Harmonic harmonic, Order order = Order::one_pn) {
  constexpr detail::Caller caller = "harmonic_frequency";
  detail::checked(caller, Mode{harmonic.l, harmonic.m});
  return Real(detail::FrequencyLadder<detail::Wide<Real>>(caller, binary, total_mass, order)(harmonic));
}

/// h0 of Eq. (7), for a total mass in solar masses and a luminosity distance in Mpc.
template <class Real>
[[nodiscard]] Real strain_scale(const Binary<Real>& binary, const detail::Given<Real>& total_mass,
                                const detail::Given<Real>& distance) {
  using namespace detail;
  using W = Wide<Real>;
  constexpr Caller caller = "strain_scale";
  check(caller, binary);
  require_positive(caller, "total_mass", total_mass);
  require_positive(caller, "distance", distance);
  const Symbols<W> b = wide_symbols_of(binary);
  const W mass_over_distance = in_seconds(W(total_mass)) / (W(distance) * megaparsec_in_seconds<W>());
  return Real(4 * sqrt(pi<W>() / 5) * mass_over_distance * b.nu * b.s2 * b.y * b.y);
}

/// The strain error that costs `log_likelihood_error` at a signal-to-noise ratio, Eq. (29).
template <detail::Supported Real>
[[nodiscard]] Real tolerance_for_snr(const Real& snr, const detail::Given<Real>& log_likelihood_error = 1) {
  using namespace detail;
  constexpr Caller caller = "tolerance_for_snr";
  require_positive(caller, "snr", snr);
  require_positive(caller, "log_likelihood_error", log_likelihood_error);
  const Real tolerance = log_likelihood_error / snr / snr;
  require(tolerance > 0 && tolerance < 1, caller, "log_likelihood_error / snr^2", tolerance, "in (0, 1)");
  return tolerance;
}

}  // namespace eccmodes::inline ECCMODES_TARGET
