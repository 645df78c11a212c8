// The derivatives of a spectrum, against differences of spectra and of strains in time.
#include <numeric>

#include "support/differences.hpp"

namespace {

Spectrum<double> difference_of_spectra(const WholeDraw& base, std::size_t which, double step,
                                       const std::vector<double>& f, double tolerance) {
  return difference(base, which, step,
                    [&](const WholeDraw& draw) { return in_frequency(draw.signal(), f, {tolerance}, draw.observer); });
}

/// Those of the default derivatives over their norms, in white noise above twice the source's frequency. The judge is
/// the FFT of a difference of strains in time, at a tight tolerance.
std::vector<double> default_errors_of(const WholeDraw& base, std::span<const std::size_t> which) {
  const auto signal = base.signal();
  const double rate = 2 * highest_frequency(signal, {1e-6}), length = signal.end() - signal.start();
  const auto size = static_cast<std::size_t>(1.02 * length * rate);
  const double first = signal.start() - length / 100, cycles = length * base.source.orbital_frequency;
  const auto times = evenly(first, first + static_cast<double>(size - 1) / rate, size);
  std::vector<Parameter> parameters;
  std::vector<Sampled> expected;
  for (const std::size_t k : which) {
    const double step = k < 2 || k == 8 || k == 9 ? 1e-4 / cycles : 1e-5;
    const auto slope = difference(
        base, k, step, [&](const WholeDraw& draw) { return in_time(draw.signal(), times, {1e-12}, draw.observer); });
    expected.push_back(transformed(slope, first, rate, {2 * base.source.orbital_frequency, rate / 2}));
    parameters.push_back(all_parameters[k]);
  }
  const std::vector<double>& f = expected[0].first;
  Spectrum<double> rows(which.size() * f.size());
  frequency_domain_derivatives(base.source, base.options, base.observer, parameters, f, rows);
  std::vector<double> errors;
  for (auto row = rows.begin(); const Sampled& one : expected) {
    const auto from = std::exchange(row, row + std::ssize(f));
    errors.push_back(std::sqrt(error_power(Spectrum<double>(from, row), one.second)));
  }
  return errors;
}

/// The same for an inspiral, or for part of a whole signal, over which the frequency rises eightfold. The judge is
/// tapered at both ends, so the harmonics stop at p = 3, and the band lies between their tapers.
template <bool is_whole = false>
std::vector<double> errors_in_band(const WholeDraw& base, std::span<const std::size_t> which) {
  const double lowest = base.source.orbital_frequency / 4, rate = 56 * lowest;
  const StrainOptions<double> some{.harmonics = {{2, 1, 1}, {2, 2, 1}, {2, 2, 2}, {2, 2, 3}, {3, 2, 2}, {3, 3, 3}}};
  const auto options = [&](const WholeDraw& draw) {
    std::conditional_t<is_whole, CoalesceOptions<double>, EvolveOptions<double>> own{
        .phases = draw.options.phases, .start_frequency = lowest, .bodies = draw.options.bodies};
    if constexpr (!is_whole) own.end_frequency = 8 * lowest;
    return own;
  };
  const auto make = [&](const WholeDraw& draw) {
    if constexpr (is_whole)
      return coalesce(draw.source, options(draw));
    else
      return evolve(draw.source, options(draw));
  };
  const auto signal = make(base);
  const double first = signal.time_of_frequency(1.001 * lowest), last = signal.time_of_frequency(7.99 * lowest);
  const double rise = signal.time_of_frequency(1.15 * lowest) - first,
               fall = last - signal.time_of_frequency(6.5 * lowest);
  const auto size = static_cast<std::size_t>((last - first) * rate);
  const auto times = evenly(first, first + static_cast<double>(size - 1) / rate, size);
  std::vector<double> errors;
  for (const std::size_t k : which) {
    const double step = k < 4 || k == 8 || k == 9 ? 1e-3 / ((last - first) * lowest) : 1e-4;
    auto slope = difference(base, k, step,
                            [&](const WholeDraw& draw) { return in_time(make(draw), times, some, draw.observer); });
    slope = tapered(slope, times, ramps_between(first, last, {rise, fall}));
    const auto [f, expected] = transformed(slope, first, rate, {3.7 * lowest, 5.5 * lowest});
    Spectrum<double> row(f.size());
    frequency_domain_derivatives(base.source, options(base), base.observer, std::array{all_parameters[k]}, f, row,
                                 some);
    errors.push_back(std::sqrt(error_power(row, expected)));
  }
  return errors;
}

/// The errors of the derivatives over their norms.
std::vector<double> errors_of(const WholeDraw& draw, std::size_t count) {
  const double tolerance = 1e-12;  // the differences include the change in what a spectrum leaves out
  const auto f = band_of(draw, 200);
  Spectrum<double> rows(count * f.size());
  frequency_domain_derivatives(draw.source, draw.options, draw.observer, std::span(all_parameters).first(count), f,
                               rows, {tolerance});
  std::vector<double> errors;
  for (std::size_t k = 0; k < count; ++k) {
    const auto row = std::span(rows).subspan(k * f.size(), f.size());
    // A spectrum leaves out precession that is fainter than its tolerance, so a first tilt takes a longer step.
    const double step = is_tilt(k) && draw.options.bodies.chi1x == 0 ? 5e-4
                        : k < 2 || k == 8 || k == 9                  ? 1e-6
                        : k > 14                                     ? 1e-4
                                                                     : 1e-5;
    errors.push_back(std::sqrt(
        error_power(Spectrum<double>(row.begin(), row.end()), difference_of_spectra(draw, k, step, f, tolerance))));
  }
  return errors;
}

}  // namespace

TEST_CASE("the derivatives of a spectrum are its differences, also at e = 0 and with aligned spins", "[derivatives]") {
  for (const double e : {0.0, 0.15}) {
    for (const double chi1x : {0.0, 0.4}) {
      const WholeDraw draw{{40, 25, e, 8, 0.3, -0.1}, {.phases = {1, 2}, .bodies = {chi1x}}, oblique};
      const std::vector<double> errors = errors_of(draw, 15);
      CAPTURE(e, chi1x, errors);
      for (std::size_t k = 0; k < errors.size(); ++k) {
        if (e > 0 || all_parameters[k] != Parameter::mean_anomaly) CHECK(errors[k] < 1e-4);
      }
    }
  }
}

TEST_CASE("the derivatives of a spectrum are its differences, over a prior", "[derivatives][slow]") {
  Random random(63);
  std::vector<double> of_tilts;
  for (int trial = 0; trial < 60; ++trial) {
    WholeDraw draw = whole_draw(random, static_cast<Kind>(trial % 3), 0.3, random.log_uniform(5000, 50'000));
    draw.source.e += 0.01;
    const std::vector<double> errors = errors_of(draw, trial % 3 == 2 ? 17 : 15);
    for (std::size_t k = 0; k < errors.size(); ++k) {
      CAPTURE(trial, k);
      if (is_tilt(k)) of_tilts.push_back(errors[k]);
      // The tilt of a light body changes the strain by a hundredth as much, so both ways of taking it are less precise.
      CHECK(errors[k] < (is_tilt(k) ? 2e-3 : 1e-4));
    }
  }
  std::sort(of_tilts.begin(), of_tilts.end());
  CHECK(of_tilts[of_tilts.size() * 85 / 100] < 1e-4);
}

TEST_CASE("the default derivative by a light body's tilt holds, also where it has no spin", "[derivatives]") {
  for (const double chi1x : {0.0, 0.4}) {
    const WholeDraw draw{{10, 1.4, 0.1, 10}, {.bodies = {chi1x}}, oblique};
    CAPTURE(chi1x);
    for (const double error : default_errors_of(draw, std::array<std::size_t, 2>{6, 7})) CHECK(error < 0.01);
  }
}

TEST_CASE("the default derivatives by the direction and by a tilt hold face-on", "[derivatives]") {
  for (const double theta : {0.0, 0.03, 3.1}) {
    const WholeDraw draw{{33, 30, 0.2, 6, 0.3, -0.8}, {}, {400, {theta, 1}}};
    CAPTURE(theta);
    for (const double error : default_errors_of(draw, std::array<std::size_t, 2>{4, 13})) CHECK(error < 0.01);
  }
}

TEST_CASE("the derivative by the direction holds face-on in a list of modes that lacks (2,1)", "[derivatives]") {
  const WholeDraw draw{{33, 30, 0.3, 6, 0.3, -0.8}, {}, {400, {0.002, 1}}};
  const auto f = band_of(draw, 200);
  const std::vector<Mode> modes{{2, 2}, {3, 3}};
  const auto expected = difference(draw, 13, 1e-4, [&](const WholeDraw& moved) {
    return in_frequency(moved.signal(), f, {.tolerance = 1e-12, .modes = modes}, moved.observer);
  });
  Spectrum<double> row(f.size());
  frequency_domain_derivatives(draw.source, draw.options, draw.observer, std::array{Parameter::theta}, f, row,
                               {.modes = modes});
  CHECK(error_power(row, expected) < StrainOptions<double>().tolerance);
}

TEST_CASE("the default tolerance bounds each derivative's error beside its own size", "[derivatives][slow]") {
  Random random(66);
  std::vector<double> all;
  int sources = 0, inexact_sources = 0;
  for (; sources < 150; ++sources) {
    WholeDraw draw = whole_draw(random, static_cast<Kind>(sources % 2), 0.4, random.log_uniform(3000, 150'000));
    if (sources % 4 < 2) draw.options.origin = Origin::source;
    if (sources % 5 == 0) draw.source.chi2 = draw.options.bodies.chi2x = draw.options.bodies.chi2y = 0;
    for (double* chi : {&draw.source.chi1, &draw.source.chi2}) *chi *= 0.99;  // leaves room for the steps
    std::vector<std::size_t> which(15);
    std::iota(which.begin(), which.end(), 0);
    if (draw.source.e == 0) which.erase(which.begin() + 10);  // the anomaly does nothing
    const std::vector<double> errors = default_errors_of(draw, which);
    CAPTURE(sources, errors);
    const double worst = *std::max_element(errors.begin(), errors.end());
    CHECK(worst < 0.05);
    inexact_sources += worst > 0.01 ? 1 : 0;
    all.insert(all.end(), errors.begin(), errors.end());
  }
  std::sort(all.begin(), all.end());
  CAPTURE(inexact_sources, all[all.size() / 2], all.back());
  CHECK(all[all.size() * 99 / 100] < 0.01);
  CHECK(100 * inexact_sources <= sources);
}

TEST_CASE("the derivatives of an inspiral are those of its strain in time", "[derivatives][slow]") {
  Random random(68);
  std::vector<double> all;
  for (int trial = 0; trial < 40; ++trial) {
    WholeDraw draw = whole_draw(random, static_cast<Kind>(trial % 2), 0.1, random.log_uniform(20'000, 1'000'000));
    for (double* chi : {&draw.source.chi1, &draw.source.chi2}) *chi *= 0.99;
    const auto errors = errors_in_band(draw, std::array<std::size_t, 9>{0, 2, 4, 5, 6, 7, 8, 11, 13});
    all.insert(all.end(), errors.begin(), errors.end());
  }
  std::sort(all.begin(), all.end());
  CAPTURE(all[all.size() / 2]);
  CHECK(all[all.size() * 99 / 100] < 0.01);
  CHECK(all.back() < 0.05);
}

TEST_CASE("the derivatives hold over a hundred thousand cycles, where the phases are rounded", "[derivatives][slow]") {
  for (const double chi1x : {0.0, 0.4}) {
    const WholeDraw draw{{14, 1.4, 0.02, 1.8, 0.1}, {.bodies = {chi1x}}, oblique};
    CAPTURE(chi1x);
    for (const double error : errors_in_band(draw, std::array<std::size_t, 3>{6, 10, 13})) CHECK(error < 0.01);
  }
}

TEST_CASE("the derivative by a light body's tilt holds before the part that is transformed directly",
          "[derivatives][slow]") {
  const WholeDraw draw{{14, 1.4, 0.02, 1.25, 0.1}, {}, oblique};
  CHECK(errors_in_band<true>(draw, std::array<std::size_t, 1>{6})[0] < 0.01);
  // At the largest mass ratio that spin turns by four radians in the time that a stationary point gathers.
  const WholeDraw uneven{{27.9, 1.4, 0.02, 0.7, -0.2, 0.1}, {.bodies = {0.4, 0.2, 0.3, 0.2}}, oblique};
  CHECK(errors_in_band<true>(uneven, std::array<std::size_t, 1>{7})[0] < 0.01);
}

TEST_CASE("the default derivatives of an inspiral have the harmonics that they need", "[derivatives]") {
  Random random(67);
  for (int trial = 0; trial < 20; ++trial) {
    WholeDraw draw = whole_draw(random, static_cast<Kind>(trial % 2), 0.4, random.log_uniform(30'000, 300'000));
    draw.source.e = trial < 4 ? draw.source.e / 30 + 1e-4 : draw.source.e + 0.01;
    const auto f = band_of(draw, 200);
    for (const Parameter parameter : {Parameter::m1, Parameter::e, Parameter::mean_anomaly, Parameter::theta}) {
      const auto slope = [&](double tolerance) {
        Spectrum<double> row(f.size());
        frequency_domain_derivatives(draw.source, EvolveOptions<double>{.bodies = draw.options.bodies}, draw.observer,
                                     std::array{parameter}, f, row, {tolerance});
        return row;
      };
      CAPTURE(trial, parameter);
      CHECK(error_power(slope(1e-4), slope(1e-10)) < 1e-4);
    }
  }
}

TEST_CASE("a derivative is the same in any list of parameters, and at negative frequencies", "[derivatives]") {
  const WholeDraw draw{{12, 2, 0.01, 15, 0.2}, {.bodies = {0.4}}, oblique};
  std::vector<double> f = band_of(draw, 100);
  const std::array list{Parameter::time,     Parameter::chi2x, Parameter::e,  Parameter::mean_phase,
                        Parameter::distance, Parameter::e,     Parameter::phi};
  Spectrum<double> rows(list.size() * f.size(), {std::nan(""), 0}), one(f.size());
  frequency_domain_derivatives(draw.source, draw.options, oblique, list, f, rows);
  for (double& x : f) x = -x;
  for (auto row = rows.begin(); const Parameter parameter : list) {
    frequency_domain_derivatives(draw.source, draw.options, oblique, std::array{parameter}, f, one);
    for (auto& [plus, cross] : one) plus = conj(plus), cross = conj(cross);
    const auto from = std::exchange(row, row + std::ssize(f));
    CAPTURE(parameter);
    CHECK(error_power(Spectrum<double>(from, row), one) < 1e-4 / 64);
  }
}

TEST_CASE("derivatives that are too large to hold at once come in batches", "[derivatives]") {
  // So many harmonics take two batches. Only the light body's tilts precess fast, so the plan changes back and forth.
  const WholeDraw draw{{11.5, 1.5, 0.7, 4, 0.2}, {.start_frequency = 2}, oblique};
  const auto f = band_of(draw, 100);
  std::vector<Parameter> list(all_parameters.begin(), all_parameters.end() - 2);
  std::rotate(list.begin(), list.begin() + 6, list.end());
  Spectrum<double> rows(list.size() * f.size(), {std::nan(""), 0}), one(f.size());
  frequency_domain_derivatives(draw.source, draw.options, oblique, list, f, rows);
  for (auto row = rows.begin(); const Parameter parameter : list) {
    frequency_domain_derivatives(draw.source, draw.options, oblique, std::array{parameter}, f, one);
    const auto from = std::exchange(row, row + std::ssize(f));
    CAPTURE(parameter);
    CHECK(error_power(Spectrum<double>(from, row), one) < 1e-4 / 64);
  }

  list.back() = Parameter::reference_time;  // which this source lacks
  std::fill(rows.begin(), rows.end(), Polarizations<std::complex<double>>{1, 1});
  CHECK(mentions(refusal([&] { frequency_domain_derivatives(draw.source, draw.options, oblique, list, f, rows); }),
                 "a parameter"));
  CHECK(std::all_of(rows.begin(), rows.end(), [](const auto& x) { return x.plus == 1.0 && x.cross == 1.0; }));
}

TEST_CASE("a derivative by a tilt is the same where a turn of the spins implies it", "[derivatives]") {
  Random random(69);
  for (int trial = 0; trial < 60; ++trial) {
    WholeDraw draw = whole_draw(random, Kind::precessing, 0.3, random.log_uniform(2000, 20'000));
    auto& spins = draw.options.bodies;
    for (double* chi : {&spins.chi1x, &spins.chi1y, &spins.chi2x, &spins.chi2y})
      *chi *= std::array{0.0, 0.03, 1.0, 1.0}.at(static_cast<std::size_t>(random.integer(0, 3)));
    const auto f = band_of(draw, 100);
    const auto tilts = std::span(all_parameters).subspan(4, 4);
    Spectrum<double> rows(tilts.size() * f.size(), {std::nan(""), 0}), one(f.size());
    frequency_domain_derivatives(draw.source, draw.options, draw.observer, tilts, f, rows);
    for (auto row = rows.begin(); const Parameter tilt : tilts) {
      frequency_domain_derivatives(draw.source, draw.options, draw.observer, std::array{tilt}, f, one);
      const auto from = std::exchange(row, row + std::ssize(f));
      CAPTURE(trial, tilt);
      CHECK(error_power(Spectrum<double>(from, row), one) < 1e-4 / 64);
    }
  }
}

TEST_CASE("the derivative by lambda holds on the way from a black hole to a neutron star", "[derivatives]") {
  for (const double lambda : {0.0099, 0.012, 0.05, 0.3, 0.9, 0.9999, 1.001}) {
    const WholeDraw draw{
        {1.5, 1.3, 0.1, 150}, {.bodies = {.lambda1 = lambda, .lambda2 = 500}, .ignore_disruption = true}, oblique};
    const auto f = band_of(draw, 200);
    Spectrum<double> row(f.size());
    frequency_domain_derivatives(draw.source, draw.options, oblique, std::array{Parameter::lambda1}, f, row, {1e-12});
    CAPTURE(lambda);
    // Its own step of 3e-6 is one-sided, and the taper changes over 1e-2.
    CHECK(std::sqrt(error_power(row, difference_of_spectra(draw, 15, 5e-5 / lambda, f, 1e-12))) < 2 * 3e-6 / 1e-2);
  }
}

TEST_CASE("central differences of the default spectrum do not depend on their step", "[derivatives][slow]") {
  Random random(64);
  constexpr int trials = 600;
  int rough_sources = 0, rough_differences = 0;
  for (int trial = 0; trial < trials; ++trial) {
    WholeDraw draw =
        whole_draw(random, trial % 3 == 0 ? Kind::aligned : Kind::precessing, 0.3, random.log_uniform(3000, 50'000));
    draw.source.e += 0.01;
    const auto f = band_of(draw, 200);
    const int before = rough_differences;
    for (std::size_t k = 0; k < 15; ++k) {
      const auto by = [&](double step) { return difference_of_spectra(draw, k, step, f, 1e-4); };
      rough_differences += error_power(by(1e-5), by(1e-6)) > 1e-6 ? 1 : 0;
    }
    rough_sources += rough_differences > before ? 1 : 0;
  }
  CAPTURE(rough_sources, rough_differences);

  CHECK(200 * rough_differences <= 15 * trials);
  CHECK(50 * rough_sources <= trials);  // in any of the fifteen; merger_priors.cpp bounds the largest jump
}

TEST_CASE("the Fisher matrix of distance and time has the SNR and the bandwidth", "[derivatives]") {
  const Source<double> source{12, 7, 0.2, 10};
  const auto f = evenly(25, 125, 401);
  const std::vector<double> noise(f.size(), 1e-46);
  const std::array parameters{Parameter::distance, Parameter::time};
  Spectrum<double> rows(2 * f.size());
  const StrainOptions<double> same{.harmonics = harmonics_of(evolve(source))};  // a derivative would select more
  frequency_domain_derivatives(source, EvolveOptions<double>{}, oblique, parameters, f, rows, same);
  const auto h = in_frequency(evolve(source), f, same);
  double power = 0, spread = 0;
  for (std::size_t i = 0; i < f.size(); ++i) {
    const double part = (i % 400 == 0 ? 0.5 : 1) * (norm(h[i].plus) + norm(h[i].cross)) / noise[i];
    power += part, spread += part * std::pow(two_pi * f[i], 2);
  }
  const std::vector<Detector<double>> network{{0.6, 0.8, noise}, {-0.8, 0.6, noise}};
  const std::vector<double> matrix = fisher_matrix(rows, f, network);
  // An inspiral's own spectrum is summed in float at this tolerance.
  CHECK(std::abs(matrix[0] * 400 * 400 / power - 1) + std::abs(matrix[3] / spread - 1) < 100 * eps<float>);
  CHECK(std::abs(matrix[1]) < 100 * eps<double> * std::sqrt(matrix[0] * matrix[3]));
  const std::array wrong{Parameter::reference_time, Parameter::e};
  CHECK_REFUSED((frequency_domain_derivatives(source, CoalesceOptions<double>{}, oblique, wrong, f, rows), 0),
                "reference_time");
}
