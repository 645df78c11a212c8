// The library's own (2,2) mode under trial values of the fitted terms, for fit_eccentric.py and fit_tides.py.
#include <eccmodes/merger.hpp>

/// `source` is q, chi1, chi2, e, the mean anomaly and omega. The times count from the peak, and all is in units of M.
/// Returns e at the plunge, or -1 for a source outside the model.
extern "C" double trial_mode(const double* terms, const double* source, const double* t, std::size_t size,
                             std::complex<double>* out) try {
  using namespace eccmodes;
  const double mass = 1 / mass_in_seconds(1.0), frequency = source[5] / (2 * std::numbers::pi);
  const detail::Bodies<double> bodies{mass * source[0] / (1 + source[0]), mass / (1 + source[0]), source[1], source[2]};
  std::array<double, detail::eccentric_names> values{};
  std::copy_n(terms, values.size(), values.begin());
  const CoalesceOptions<double> options{
      .phases = {source[4], 0}, .start_frequency = 0.9 * frequency, .origin = Origin::peak};
  const auto signal = detail::CoalescenceAccess::make<double>(detail::coalesced<double>(
      "trial_mode", bodies, source[3], frequency, options, detail::eccentric_fit_from(values)));
  time_domain_mode(signal, 1e-14, {2, 2}, {t, size}, {out, size}, {.tolerance = 1e-7});
  return signal(detail::plunge_is_set).e;
} catch (const std::domain_error&) {
  return -1;
}

/// h+ of a circular binary from 20 Hz, face-on. `terms` is a14 and a20 in hundredths, and `source` the masses, the
/// spins and the two lambdas.
extern "C" void trial_spectrum(const int* terms, const double* source, const double* f, std::size_t size,
                               std::complex<double>* out) {
  using namespace eccmodes;
  const detail::Bodies<double> bodies{
      source[0], source[1], source[2], source[3], {.lambda1 = source[4], .lambda2 = source[5]}};
  auto fit = detail::eccentric_fit(detail::symbols_of(detail::binary_of(bodies)));
  fit.tides = {terms[0], terms[1]};
  const auto signal = detail::CoalescenceAccess::make<double>(
      detail::coalesced<double>("trial_spectrum", bodies, 0, 10, {.origin = Origin::peak}, fit));
  std::vector<Polarizations<std::complex<double>>> h(size);
  frequency_domain_strain(signal, {1}, {f, size}, h);
  std::transform(h.begin(), h.end(), out, [](const auto& both) { return both.plus; });
}
