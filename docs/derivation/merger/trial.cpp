// The library's own signals under trial values of the fitted numbers, for trial.py.
#include <eccmodes/merger.hpp>

namespace {

using namespace eccmodes;
using Fit = detail::EccentricFit<double>;

/// The members of a Fit that eccentric_table.hpp sets.
constexpr std::size_t fitted_terms = offsetof(Fit, tides) / sizeof(double);

Coalescence<double> trial_signal(const detail::Bodies<double>& bodies, double e, double frequency,
                                 const CoalesceOptions<double>& options, const Fit& fit) {
  return detail::CoalescenceAccess::make<double>(
      detail::coalesced<double>("trial", bodies, e, frequency, options, fit));
}

}  // namespace

/// `source` is q, chi1, chi2, e, the mean anomaly, omega, and omega at the start. `modes` are pairs (l, m), and `out`
/// has a row for each. The times count from the peak, and all is in units of M. Returns e at the plunge, or -1 for a
/// source outside the model.
extern "C" double trial_modes(const double* terms, const double* source, const int* modes, std::size_t mode_count,
                              const double* t, std::size_t size, std::complex<double>* out) try {
  const double mass = 1 / mass_in_seconds(1.0), turn = 2 * std::numbers::pi;
  std::array<double, fitted_terms> values{};
  std::copy_n(terms, values.size(), values.begin());
  const auto signal = trial_signal(
      {mass * source[0] / (1 + source[0]), mass / (1 + source[0]), source[1], source[2]}, source[3], source[5] / turn,
      {.phases = {source[4], 0}, .start_frequency = source[6] / turn, .origin = Origin::peak},
      std::apply([](auto... each) { return Fit{each...}; }, values));
  for (std::size_t k = 0; k < mode_count; ++k)
    time_domain_mode(signal, 1e-14, {modes[2 * k], modes[2 * k + 1]}, {t, size}, {out + k * size, size}, {1e-6});
  return signal(detail::plunge_checkpoint).e;
} catch (const std::domain_error&) {
  return -1;
}

/// Both polarizations of a circular binary that is given at 20 Hz, for each pair (theta, phi) of `views`. `terms` are
/// a14, a20 and in_plane in hundredths, and `source` the first ten members of Bodies and the start frequency.
extern "C" void trial_spectra(const int* terms, const double* source, const double* views, std::size_t view_count,
                              const double* f, std::size_t size, Polarizations<std::complex<double>>* out) {
  const double* x = source;
  const detail::Bodies<double> bodies{x[0], x[1], x[2], x[3], {x[4], x[5], x[6], x[7], x[8], x[9]}};
  Fit fit = detail::eccentric_fit(detail::symbols_of(detail::binary_of(bodies)));
  fit.tides = {terms[0], terms[1]};
  fit.in_plane = terms[2];
  const auto signal = trial_signal(bodies, 0, 10, {.start_frequency = x[10], .origin = Origin::peak}, fit);
  for (std::size_t k = 0; k < view_count; ++k)
    frequency_domain_strain(signal, {1, {views[2 * k], views[2 * k + 1]}}, {f, size}, {out + k * size, size});
}
