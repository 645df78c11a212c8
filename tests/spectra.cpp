// Spectra by m, of modes, harmonics and moving detectors, and banks of spectra.
#include <cstring>
#include <eccmodes/bank.hpp>
#include <eccmodes/spectra.hpp>

#include "support/whole_signals.hpp"

namespace {

using Row = std::vector<std::complex<double>>;

/// h+ and hx from the modes at f and at -f.
template <class Signal>
Spectrum<double> sum_of_modes(const Signal& signal, const std::vector<double>& f, const Observer<double>& observer) {
  std::vector<double> both = f;
  for (const double x : f) both.push_back(-x);
  const std::vector<Mode> modes = modes_of(signal);
  Row rows(modes.size() * both.size()), h(both.size());
  frequency_domain_modes(signal, observer.distance, both, rows);
  for (std::size_t k = 0; k < rows.size(); ++k)
    h[k % h.size()] += rows[k] * spin_weighted_harmonic(modes[k / h.size()], observer.direction);
  Spectrum<double> sum;
  for (std::size_t i = 0; i < f.size(); ++i) {
    const auto mirror = conj(h[f.size() + i]);
    sum.push_back({(h[i] + mirror) / 2.0, (h[i] - mirror) * std::complex(0.0, 0.5)});
  }
  return sum;
}

template <class Signal>
Spectrum<double> sum_of_rows(const Signal& signal, const std::vector<double>& f, const Observer<double>& observer) {
  return sum_of(frequency_domain_harmonics(signal, observer, f).values, f.size());
}

/// A detector that turns and swings as the Earth does, but in four times the signal's duration.
struct Carousel {
  std::vector<double> t, plus, cross, delay;
  double turn, swing;

  Carousel(double start, double end)
      : t(evenly(start, end, 200)), turn(two_pi / (4 * (end - start))), swing(1e-5 / turn) {
    for (const double x : t)
      plus.push_back(cos(2 * turn * x)), cross.push_back(sin(2 * turn * x)), delay.push_back(delay_at(x));
  }

  [[nodiscard]] double delay_at(double x) const { return swing * sin(turn * x + 1); }
  [[nodiscard]] Response<double> response() const { return {t, plus, cross, delay}; }
};

}  // namespace

TEST_CASE("the modes and the harmonics in frequency add up to the spectrum", "[spectra]") {
  Random random(60);
  for (int trial = 0; trial < 12; ++trial) {
    const WholeDraw draw = whole_draw(random, static_cast<Kind>(trial % 3), 0.3, trial < 3 ? 2000 : 40'000);
    const auto f = band_of(draw, 300);
    const auto check = [&](const auto& signal) {
      const auto exact = in_frequency(signal, f, {.tolerance = 1e-7}, draw.observer);
      CHECK(error_power(sum_of_modes(signal, f, draw.observer), exact) < 1e-4);
      CHECK(error_power(sum_of_rows(signal, f, draw.observer), in_frequency(signal, f, {}, draw.observer)) < 1e-8);
    };
    CAPTURE(trial);
    check(draw.signal());
    if (trial >= 3) check(evolve(draw.source, {.bodies = draw.options.bodies}));
  }
  const auto spinning = coalesce(Source<double>{200, 100, 0.1, 3, 0.9, 0.9});
  const auto f = evenly(5, 400, 800);
  CHECK(error_power(sum_of_rows(spinning, f, oblique), in_frequency(spinning, f)) < 1e-8);
}

TEST_CASE("the rows by m give the spectrum of the bodies further on", "[spectra]") {
  Random random(65);
  for (int trial = 0; trial < 36; ++trial) {
    const WholeDraw draw = whole_draw(random, static_cast<Kind>(trial % 3), 0.6, random.log_uniform(20'000, 100'000));
    const double d = random.uniform(0, two_pi), tolerance = trial % 2 == 0 ? 1e-4 : 1e-9;
    WholeDraw further = draw;
    further.options.phases.mean_phase += d;
    BodyOptions<double>& b = further.options.bodies;
    for (const auto& [x, y] : {std::tie(b.chi1x, b.chi1y), std::tie(b.chi2x, b.chi2y)})
      std::tie(x, y) = std::pair(x * cos(d) + y * sin(d), y * cos(d) - x * sin(d));
    auto f = band_of(draw, 300);
    for (std::size_t i = 0; i < f.size(); i += 3) f[i] = -f[i];
    const auto check = [&](auto make) {
      const auto signal = make(draw);
      const auto error = [&](const WholeDraw& expected, double angle) {
        return error_power(sum_by_m(signal, f, {tolerance}, draw.observer, angle),
                           in_frequency(make(expected), f, {tolerance}, draw.observer));
      };
      CHECK(error(draw, 0) < tolerance / 64);
      CHECK(error(further, d) < tolerance);
    };
    CAPTURE(trial);
    check([](const WholeDraw& x) { return x.signal(); });
    const std::optional<double> end =
        trial < 6 ? std::optional(trial * 0.3 / draw.source.orbital_frequency + 1e-3) : std::nullopt;
    check([&](const WholeDraw& x) {
      return evolve(x.source, {.phases = x.options.phases, .end_time = end, .bodies = x.options.bodies});
    });
  }
}

TEST_CASE("each row by m has the modes with that m, and those with m < 0 are faint", "[spectra]") {
  const auto signal = coalesce(Source<double>{36, 12, 0.2, 10, 0.3}, {.bodies = {.chi1x = 0.4}});
  const auto f = evenly(20, 512, 500);
  REQUIRE(m_values_of(signal) == std::vector{-5, -4, -3, -2, -1, 0, 1, 2, 3, 4, 5});
  Spectrum<double> rows(11 * f.size());
  frequency_domain_strain_by_m(signal, oblique, f, rows);
  CHECK(error_power(sum_of({rows.end() - 6 * std::ssize(f), rows.end()}, f.size()), in_frequency(signal, f)) < 1e-6);

  const StrainOptions<double> some{.tolerance = 1e-8, .modes = {{3, 3}, {4, -3}, {2, 1}}};
  REQUIRE(m_values_of(signal, some) == std::vector{-3, -1, 1, 3});
  CHECK_REFUSED((frequency_domain_strain_by_m(signal, oblique, f, rows, some), 0), "out.size()");
  rows.resize(4 * f.size());
  frequency_domain_strain_by_m(signal, oblique, f, rows, some);
  rows.erase(rows.begin() + std::ssize(f), rows.end() - std::ssize(f));
  CHECK(error_power(sum_of(rows, f.size()), in_frequency(signal, f, {.tolerance = 1e-10, .modes = {{3, 3}, {4, 3}}})) <
        1e-6);
}

TEST_CASE("the rows with m < 0 fade in with e, and what they lack is within the tolerance", "[spectra]") {
  const auto f = evenly(0, 512, 2049);
  int silent = 0;
  for (const double e : evenly(0, 0.55, 56)) {
    const auto signal = coalesce(Source<double>{36, 29, e, 6, 0.3}, {.bodies = {.chi1x = 0.4}});
    const StrainOptions<double> usual{.harmonics = harmonics_of(signal)},
        tight{.tolerance = 1e-10, .harmonics = usual.harmonics};
    Spectrum<double> rows(11 * f.size()), expected = rows;
    frequency_domain_strain_by_m(signal, oblique, f, rows, usual);
    frequency_domain_strain_by_m(signal, oblique, f, expected, tight);
    const std::ptrdiff_t negative = 5 * std::ssize(f);
    silent += std::all_of(rows.begin(), rows.begin() + negative, [](const auto& h) { return h.plus == 0.0; }) ? 1 : 0;
    std::copy(expected.begin() + negative, expected.end(), rows.begin() + negative);
    CAPTURE(e);
    CHECK(error_power(rows, expected) < 1e-4 / 64);
  }
  CHECK((0 < silent && silent < 56));
}

TEST_CASE("without negative m, the other rows stay as they are", "[spectra]") {
  const Source<double> source{12, 4, 0.3, 10, 0.3};
  const auto f = evenly(20, 512, 700);
  const auto check = [&](const auto& signal) {
    const std::size_t size = m_values_of(signal, {}, false).size() * f.size();
    Spectrum<double> all(m_values_of(signal).size() * f.size()), some(size, {std::nan(""), 0});
    frequency_domain_strain_by_m(signal, oblique, f, all);
    frequency_domain_strain_by_m(signal, oblique, f, some, {}, false);
    all.erase(all.begin(), all.end() - std::ssize(some));
    CHECK(error_power(some, all) < 1e-4 / 64);  // the row with m = 0 loses what turns the other way
    for (auto* rows : {&all, &some}) rows->erase(rows->begin(), rows->begin() + std::ssize(f));
    CHECK(std::sqrt(error_power(some, all)) < 100 * eps<float>);  // in which faint harmonics are summed
    some.resize(size / f.size());
    CHECK_REFUSED((frequency_domain_strain_by_m(signal, oblique, std::array{-30.0}, some, {}, false), 0), "negative_m");
  };
  check(coalesce(source, {.bodies = {.chi1x = 0.4}}));
  check(evolve(source));
}

TEST_CASE("a mode at frequencies of one sign is that among both signs", "[spectra]") {
  const auto signal = coalesce(Source<double>{12, 4, 0.5, 6, 0.3}, {.bodies = {.chi1x = 0.4}});
  const std::size_t count = modes_of(signal).size(), size = 301;
  const auto both = evenly(-300, 300, 2 * size);
  Row all(count * both.size()), half(count * size);
  frequency_domain_modes(signal, 400, both, all);
  for (const std::size_t first : {std::size_t{0}, size}) {
    frequency_domain_modes(signal, 400, std::span(both).subspan(first, size), half);
    double error = 0, power = 0;
    for (std::size_t k = 0; k < half.size(); ++k)
      error += norm(half[k] - all[k / size * both.size() + first + k % size]), power += norm(half[k]);
    CHECK(std::sqrt(error / power) < 1e4 * eps<double>);  // that of a phase of so many radians
  }
}

TEST_CASE("a mode in frequency is the transform of the mode in time", "[spectra]") {
  const auto signal = coalesce(Source<double>{30, 10, 0.2, 8, 0.3}, {.bodies = {.chi1x = 0.5}});
  constexpr std::size_t size = 1 << 16;
  const double rate = 4096;
  REQUIRE(signal.end() - signal.start() < size / rate);
  const auto f = evenly(-rate / 2, rate / 2 - rate / size, size);
  const std::vector<Mode> modes = modes_of(signal);
  Row rows(modes.size() * size);
  frequency_domain_modes(signal, oblique.distance, f, rows, {.tolerance = 1e-6});
  double error = 0, power = 0;
  for (std::size_t k = 0; k < modes.size(); ++k) {
    Row h = mode_of(signal, modes[k], evenly(signal.start(), signal.start() + (size - 1) / rate, size), 1e-6);
    fft(h);
    for (std::size_t i = 0; i < size; ++i) {
      const auto expected = h[(size + size / 2 - i) % size] * std::polar(1 / rate, -two_pi * f[i] * signal.start());
      error += norm(rows[k * size + i] - expected), power += norm(expected);
    }
  }
  CHECK(error / power / 2 < 2e-4);  // as for the strain
}

TEST_CASE("a harmonic has each frequency at its time", "[spectra]") {
  const auto signal = coalesce(Source<double>{12, 5, 0.4, 6});
  const std::vector m{2, 2, 3}, p{2, 4, 1};
  const std::vector f{30.0, 45.0, 60.0};
  std::vector<double> t(9);
  harmonic_times(signal, f, m, p, t);
  for (std::size_t k = 0; k < t.size(); ++k) {
    const auto phase = [&](double at) {
      return m[k / 3] * signal(at).mean_phase + (p[k / 3] - m[k / 3]) * signal(at).mean_anomaly;
    };
    CAPTURE(k);
    CHECK(std::abs((phase(t[k] + 1e-6) - phase(t[k] - 1e-6)) / (2e-6 * two_pi * f[k % 3]) - 1) < 1e-6);
  }
  CHECK_REFUSED((harmonic_times(signal, f, m, p, std::span(t).first(8)), 0), "out.size()");
}

TEST_CASE("the spectrum of a moving detector is the transform of what it records", "[spectra]") {
  Random random(61);
  for (int trial = 0; trial < 6; ++trial) {
    const WholeDraw draw = whole_draw(random, static_cast<Kind>(trial % 3), 0.4, 100'000);
    const auto signal = draw.signal();
    const Carousel detector(signal.start(), signal.end());
    const double rate = 2 * highest_frequency(signal);
    const auto size = static_cast<std::size_t>((signal.end() - signal.start()) * rate) + 2;
    const auto t = evenly(signal.start(), signal.start() + static_cast<double>(size - 1) / rate, size);
    auto emitted = t;
    for (double& x : emitted) x -= detector.delay_at(x);
    auto h = in_time(signal, emitted, {}, draw.observer);
    for (std::size_t i = 0; i < size; ++i)
      h[i] = {h[i].plus * cos(2 * detector.turn * t[i]) + h[i].cross * sin(2 * detector.turn * t[i]), 0};
    const auto [f, expected] = transformed(h, signal.start(), rate, {2 * draw.source.orbital_frequency, rate / 2});
    Row recorded(f.size());
    frequency_domain_response(signal, draw.observer, detector.response(), f, recorded);
    Spectrum<double> found;
    for (const auto& value : recorded) found.push_back({value, 0});
    CAPTURE(trial);
    CHECK(error_power(found, expected) / 2 < 1e-4);
  }
}

TEST_CASE("samples of a detector that do not cover the signal are refused", "[spectra]") {
  const auto signal = coalesce(Source<double>{12, 5, 0.2, 10});
  const std::vector f{30.0};
  Row out{7};
  for (const Carousel& detector : {Carousel(signal.full_from(), signal.end()), Carousel(signal.start(), signal.peak())})
    CHECK_REFUSED((frequency_domain_response(signal, oblique, detector.response(), f, out), 0), "cover");
  CHECK(out[0] == 7.0);
}

TEST_CASE("a bank has the bits of single calls on any number of threads, and marks what it refuses", "[spectra]") {
  Random random(62);
  std::vector<BankSource<double>> sources;
  for (int k = 0; k < 12; ++k) {
    const WholeDraw draw = whole_draw(random, static_cast<Kind>(k % 3), 0.3, 20'000);
    sources.push_back({draw.source, draw.options, draw.observer});
  }
  sources[4].source.m1 = 30 * sources[4].source.m2;
  const auto f = evenly(10, 1000, 50);
  for (const std::size_t threads : {1U, 3U}) {
    Spectrum<double> rows(sources.size() * f.size(), {1, 1});
    CHECK(frequency_domain_bank(sources, f, rows, {}, threads) == std::vector<std::size_t>{4});
    for (std::size_t k = 0; k < sources.size(); ++k) {
      const auto& [source, options, observer] = sources[k];
      const auto one = k == 4 ? Spectrum<double>(f.size()) : in_frequency(coalesce(source, options), f, {}, observer);
      CAPTURE(threads, k);
      CHECK(std::memcmp(one.data(), &rows[k * f.size()], sizeof one[0] * f.size()) == 0);
    }
  }
  sources[7].source.e = 2;
  Spectrum<double> rows(sources.size() * f.size(), {1, 1});
  CHECK_REFUSED(frequency_domain_bank(sources, f, rows), "e = 2");
  CHECK(rows[0].plus == 1.0);
}
