// Sources that hardly evolve.
#include "support/catch.hpp"

using namespace eccmodes;

TEMPLATE_TEST_CASE("the harmonics of a population add up to Peters' power", "[population]", float, double,
                   long double) {
  using Real = TestType;
  std::vector<Source<Real>> sources;
  sources.reserve(11);
  for (int k = 0; k < 11; ++k) sources.push_back({1, Real(k + 1) / 4, Real(k) / 32, Real(1) / 1024});
  const std::vector<Real> distances(sources.size(), Real(1) / 128);
  std::vector<Harmonic> list;
  for (int p = 1; p < 40; ++p) list.insert(list.end(), {{2, 0, p}, {2, 2, p}, {2, -2, p}});
  std::vector<HarmonicSignal<detail::Wide<Real>>> signals(list.size() * sources.size());
  std::vector<Real> snr(signals.size());
  harmonic_signals(sources, distances, list, signals, Order::newtonian);
  harmonic_snrs(
      sources, distances, list, 8, [](auto f) { return f * f; }, snr, Order::newtonian);
  for (std::size_t k = 0; k < sources.size(); ++k) {
    const auto binary = convert<long double>(make_binary(sources[k]));
    const auto [e2, nu, chi_eff, dchi, x, mean_motion, frequency] = parameters_of(binary);
    long double power = 0;
    long double strain = 0;
    for (std::size_t i = k; i < signals.size(); i += sources.size()) {
      power += signals[i].power;
      strain += pow(static_cast<long double>(snr[i]) * signals[i].frequency / 4, 2);
    }
    CHECK(error_in_eps(Real(power * 1e30L), 1e30L * 32 / 5 * nu * nu * pow(x, 5) *
                                                (1 + e2 * 73 / 24 + e2 * e2 * 37 / 96) / pow(1 - e2, 3.5L)) <= 64);
    const long double h0 = strain_scale(binary, sources[k].m1 + sources[k].m2, distances[k]);
    CHECK(error_in_eps(Real(strain / (h0 * h0)),
                       norm_squared(binary, Order::newtonian) / (4 * std::numbers::pi_v<long double>)) <= 64);
  }
  const std::vector<Real> before = snr;
  CHECK_REFUSED((harmonic_snrs(
                     sources, distances, list, 8, [](auto f) { return 1 - 64 * f; }, snr),
                 0),
                "but it must be > 0");
  sources[7].e = 1;
  CHECK_REFUSED((harmonic_snrs(
                     sources, distances, list, 8, [](auto f) { return f; }, snr),
                 0),
                "sources[7]: e = 1");
  CHECK(snr == before);
}
