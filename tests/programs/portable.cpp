// A short run for other compilers, libraries and processors, under the macros that other headers leave defined.
#include <complex.h>  // NOLINT: it defines I, as in any program that includes LALSuite

#include <cstdio>
#include <vector>

#ifdef WINDOWS_MACROS
#define small char
#define near
#define far
#define interface struct
#endif

#include <eccmodes/merger.hpp>

using namespace eccmodes;

template <class Real>
bool selects_well() {
  const Binary<Real> binary{.e = Real(7) / 10, .y = Real(1) / 5, .q = Real(1) / 4};
  const auto selection = select_harmonics(binary, Real(1) / 10000);
  const auto all = select_harmonics(binary, min_tolerance<Real>(), {.order = Order::one_and_half_pn});
  long double sum = 0;
  for (const auto& item : all) sum += 2 * static_cast<long double>(std::norm(item.value));
  const Real missing = 1 - static_cast<Real>(sum) / norm_squared(binary, Order::one_and_half_pn);
  const auto track = select_along(std::vector{binary}, Real(1) / 10000);
  return selection.size() == 179 && harmonics_of(track) == selection.harmonics() &&
         selection[0].harmonic < selection[1].harmonic && std::abs(missing) < 2 * min_tolerance<Real>();
}

/// Against the strain that comes straight from the orbit, and the stationary phase of a circular one.
bool synthesises_well() {
  const auto inspiral = evolve(Source<double>{10, 5, 0.4, 10});
  const std::vector<double> x{2, 50};
  std::vector<Polarizations<double>> h(2);
  time_domain_strain(inspiral, {1, {1, 0}}, x, h, {.tolerance = 1e-12});
  const auto state = inspiral(2);
  const double direct = polarizations(inspiral.binary(2), {state.mean_anomaly, state.mean_phase}, {1, 0}).plus;

  const auto circular = evolve(Source<double>{5, 5, 0, 10}, {.phasing = Phasing::newtonian});
  std::vector<Polarizations<std::complex<double>>> spectrum(2);
  frequency_domain_strain(circular, {1}, x, spectrum, {.tolerance = 1e-12, .order = Order::newtonian});
  const double mass = mass_in_seconds(10.0);
  const double size = std::sqrt(5.0 / 96) * std::pow(mass, 5.0 / 6) * std::pow(50, -7.0 / 6) /
                      std::cbrt(std::numbers::pi * std::numbers::pi) / 1.029271250543e14;
  return std::abs(h[0].plus / strain_scale(inspiral.binary(2), 15, 1) - direct) < 1e-5 &&
         std::abs(std::abs(spectrum[1].plus) / size - 1) < 1e-6;
}

/// Against a Fourier sum over the strain in time.
bool merges_well() {
  const auto signal = coalesce(Source<double>{60, 30, 0.1, 10}, {.bodies = {.chi1x = 0.5}});
  std::vector<double> t(static_cast<std::size_t>((signal.end() - signal.start()) * 2048));
  for (std::size_t i = 0; i < t.size(); ++i) t[i] = signal.start() + static_cast<double>(i) / 2048;
  std::vector<Polarizations<double>> h(t.size());
  std::vector<Polarizations<std::complex<double>>> spectrum(1);
  time_domain_strain(signal, {1, {1, 0}}, t, h);
  frequency_domain_strain(signal, {1, {1, 0}}, std::vector{100.0}, spectrum);
  std::complex<double> sum;
  for (std::size_t i = 0; i < t.size(); ++i) sum += h[i].plus * std::polar(1.0 / 2048, -200 * std::numbers::pi * t[i]);
  return std::abs(sum / spectrum[0].plus - 1.0) < 1e-2;  // the root of the tolerance
}

int main() {
  const bool good = selects_well<float>() && selects_well<double>() && selects_well<long double>() &&
                    synthesises_well() && merges_well();
  std::puts(good ? "ok" : "WRONG");
  return good ? 0 : 1;
}
