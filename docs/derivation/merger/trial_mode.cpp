// The library's own (2,2) mode under trial values of the eccentric terms, for fit_eccentric.py.
#include <eccmodes/merger.hpp>

/// `source` is q, chi1, chi2, e, the mean anomaly and omega. The times count from the peak, and all is in units of M.
/// Returns e at the plunge, or -1 for a source outside the model.
extern "C" double trial_mode(const double* terms, const double* source, const double* t, std::size_t size, std::complex<double>* out) try {
  using namespace eccmodes;
  const double mass = 1 / mass_in_seconds(1.0), frequency = source[5] / (2 * std::numbers::pi);
  const detail::Bodies<double> bodies{mass * source[0] / (1 + source[0]), mass / (1 + source[0]), source[1], source[2]};
  std::array<double, detail::eccentric_names> values{};
  std::copy_n(terms, values.size(), values.begin());
  const CoalesceOptions<double> options{.phases = {source[4], 0}, .start_frequency = 0.9 * frequency, .origin = Origin::peak};
  const auto signal = detail::CoalescenceAccess::make<double>(
      detail::coalesced<double>("trial_mode", bodies, source[3], frequency, options, detail::eccentric_fit_from(values)));
  time_domain_mode(signal, 1e-14, {2, 2}, {t, size}, {out, size}, {.tolerance = 1e-7});
  return signal(detail::plunge_is_set).e;
} catch (const std::domain_error&) {
  return -1;
}
