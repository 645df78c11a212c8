// Solar masses, hertz and megaparsecs.
#pragma once

#include "binary.hpp"
#include "engine/input/units.hpp"
#include "modes.hpp"

namespace eccmodes {
inline namespace ECCMODES_TARGET {

/// G M / c^3 for a mass in solar masses: the unit of time of orbital_elements().
template <detail::Supported Real>
[[nodiscard]] Real mass_in_seconds(const Real& mass) {
  detail::require(mass >= 0, "mass_in_seconds", "mass", mass, "finite and >= 0");
  return Real(detail::in_seconds(detail::Wide<Real>(mass)));
}

/// With y from Eq. (3).
template <detail::Supported Real>
[[nodiscard]] Binary<Real> make_binary(const Source<Real>& source) {
  return detail::binary_of("make_binary", source);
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

ECCMODES_DETAIL_COMPILED(Binary<double> make_binary(const Source<double>&))
ECCMODES_DETAIL_COMPILED(double orbital_frequency(const Binary<double>&, const double&))
ECCMODES_DETAIL_COMPILED(double harmonic_frequency(const Binary<double>&, const double&, Harmonic, Order))
ECCMODES_DETAIL_COMPILED(double strain_scale(const Binary<double>&, const double&, const double&))

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes
