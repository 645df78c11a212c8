// Every spectrum beyond h+ and hx, at the edges of what it accepts. The sanitizers run these under a cap on memory.
#include <eccmodes/bank.hpp>
#include <eccmodes/derivatives.hpp>

#include "support/whole_signals.hpp"

namespace {

using Values = std::vector<std::complex<double>>;

template <class T>
T one_of(Random& random, std::initializer_list<T> choices) {
  return choices.begin()[random.integer(0, static_cast<int>(choices.size()) - 1)];
}

/// A draw of the usual prior, of which each part is now and then moved to an end of its range.
WholeDraw edge_draw(Random& random) {
  const auto kind = static_cast<Kind>(random.integer(0, 2));
  WholeDraw draw = whole_draw(random, kind, 0.5, random.log_uniform(kind == Kind::stars ? 3000 : 400, 30'000));
  auto& [source, options, observer] = draw;
  const auto sometimes = [&] { return random.integer(0, 3) == 0; };
  const double mass = source.m1 + source.m2;
  if (sometimes()) source.m2 = mass / one_of(random, {2.0, 21.0}), source.m1 = mass - source.m2;
  if (sometimes()) source.e = one_of(random, {0.0, 1e-300, 1e-9, 0.6});
  if (sometimes() && kind == Kind::aligned) source.chi1 = one_of(random, {-0.99, 0.99}), source.chi2 = source.chi1;
  if (sometimes() && kind == Kind::precessing)
    source.chi1 = options.bodies.chi1y = 0, options.bodies.chi1x = one_of(random, {1e-12, 1 - 1e-12});
  if (sometimes() && kind == Kind::stars) options.bodies.lambda1 = one_of(random, {0.0, 0.01, 0.5, 0.995, 1.0, 5000.0});
  if (sometimes()) observer.direction.theta = one_of(random, {0.0, two_pi / 4, two_pi / 2});
  if (sometimes()) options.origin = Origin::source;
  if (sometimes()) options.start_frequency = source.orbital_frequency * one_of(random, {0.7, 1.0, 100.0});
  if (sometimes()) options.max_duration = mass_in_seconds(mass) * one_of(random, {1e-3, 2000.0});
  if (sometimes()) {
    options.reference_time = one_of(random, {-1e-9, -20.0, -300.0, -500.0});
    options.start_frequency = std::exchange(source.orbital_frequency, 0), source.e /= 4;
  }
  options.ignore_disruption = true;
  return draw;
}

/// In any order and of either sign, with repeats, zero, and some that lie far outside the signal.
std::vector<double> edge_frequencies(Random& random, const Coalescence<double>& signal, double mass) {
  const double lowest = 2 * signal.orbital_frequency(signal.full_from());
  std::vector<double> f{0, 1e-300, lowest, lowest, -lowest, highest_frequency(signal), 1e6 / mass};
  for (int k = random.integer(60, 90); k > 0; --k)
    f.push_back(random.log_uniform(lowest, 0.1 / mass) * one_of(random, {1, 1, -1}));
  return f;
}

bool are_finite(const Values& h) {
  return std::all_of(h.begin(), h.end(), [](const auto& z) { return std::isfinite(norm(z)); });
}

bool are_finite(const Spectrum<double>& h) {
  return std::all_of(h.begin(), h.end(), [](const auto& z) { return std::isfinite(norm(z.plus) + norm(z.cross)); });
}

/// A detector that turns by a few radians, and whose delay swings at up to some speed about some offset.
struct Swing {
  double middle, rate, speed, offset;

  [[nodiscard]] double delay_at(double t) const { return offset + speed / rate * std::sin(rate * (t - middle) + 1); }

  template <class Signal>
  [[nodiscard]] Spectrum<double> recorded(const Signal& signal, const Observer<double>& observer,
                                          const std::vector<double>& t, const std::vector<double>& f) const {
    std::vector<double> plus, cross, delay;
    for (const double x : t) {
      plus.push_back(std::cos(rate * (x - middle))), cross.push_back(std::sin(rate * (x - middle)));
      delay.push_back(delay_at(x));
    }
    Values h(f.size());
    frequency_domain_response(signal, observer, {t, plus, cross, delay}, f, h);
    Spectrum<double> both;
    for (const auto& z : h) both.push_back({z, 0});
    return both;
  }
};

/// Samples from exactly the start to the end, beside some that reach well past both.
template <class Signal>
void check_exact_span(Random& random, const Signal& signal, const Observer<double>& observer,
                      const std::vector<double>& f) {
  constexpr std::size_t size = 40;
  const double length = signal.end() - signal.start(), step = length / (size - 1), rate = 2 / length;
  Swing swing{signal.start() + length / 2, rate, one_of(random, {0.0, 1e-4, 1e-2, -1e-2}), 0};
  swing.offset = step * one_of(random, {-0.5, 0.0, 0.5, 0.999}) - swing.delay_at(signal.end());
  const auto wide = swing.recorded(signal, observer, evenly(signal.start() - length, signal.end() + length, 200), f);
  CAPTURE(swing.speed, swing.offset / step);
  CHECK(error_power(swing.recorded(signal, observer, evenly(signal.start(), signal.end(), size), f), wide) < 1e-4 / 64);
}

template <class Signal>
void check_rows(const Signal& signal, const Observer<double>& observer, const std::vector<double>& f) {
  const auto [m, p, rows] = frequency_domain_harmonics(signal, observer, f);
  CHECK(error_power(sum_of(rows, f.size()), in_frequency(signal, f, {}, observer)) < 1e-4 / 64);
  CHECK(error_power(sum_by_m(signal, f, {}, observer, 0), in_frequency(signal, f, {}, observer)) < 1e-4 / 64);

  std::vector<double> t(rows.size());
  harmonic_times(signal, f, m, p, t);
  CHECK(std::all_of(t.begin(), t.end(), [&](double x) { return signal.start() <= x && x <= signal.end(); }));

  Values modes(modes_of(signal).size() * f.size(), std::nan(""));
  frequency_domain_modes(signal, observer.distance, f, modes);
  CHECK(are_finite(modes));
}

/// Returns how many of the draws are outside the model, or past a limit.
int check_edges(Random random, int draws) {
  int refused = 0;
  for (int trial = 0; trial < draws; ++trial) {
    const WholeDraw draw = edge_draw(random);
    CAPTURE(trial);
    Spectrum<double> row(1);
    const std::vector<BankSource<double>> bank{{draw.source, draw.options, draw.observer}};
    const bool is_refused = !refusal<std::logic_error>([&] { return highest_frequency(draw.signal()); }).empty();
    CHECK(frequency_domain_bank(bank, std::vector{100.0}, row).size() == (is_refused ? 1 : 0));
    refused += is_refused ? 1 : 0;
    if (is_refused) continue;

    const auto signal = draw.signal();
    const auto f = edge_frequencies(random, signal, mass_in_seconds(draw.source.m1 + draw.source.m2));
    check_rows(signal, draw.observer, f);
    check_exact_span(random, signal, draw.observer, f);

    const auto unused = draw.options.reference_time ? Parameter::orbital_frequency : Parameter::reference_time;
    std::vector<Parameter> parameters;
    while (parameters.size() < 3) {
      const auto one = static_cast<Parameter>(random.integer(0, static_cast<int>(Parameter::time)));
      if (one != unused) parameters.push_back(one);
    }
    Spectrum<double> slopes(parameters.size() * f.size(), {std::nan(""), 0});
    CAPTURE(parameters);
    frequency_domain_derivatives(draw.source, draw.options, draw.observer, parameters, f, slopes);
    CHECK(are_finite(slopes));

    const auto inspiral = [&] {
      const auto [source, phases, bodies] = signal.source_at(signal.start());
      return evolve(source, {.phases = phases, .bodies = bodies});
    };
    if (!refusal<OutsideModel>(inspiral).empty()) continue;  // a short signal starts after an inspiral's end
    check_rows(inspiral(), draw.observer, f);
    check_exact_span(random, inspiral(), draw.observer, f);
  }
  return refused;
}

}  // namespace

TEST_CASE("every spectrum holds at the edges of a prior", "[spectra]") { CHECK(check_edges(Random(70), 60) < 12); }

TEST_CASE("every spectrum holds at the edges of a whole prior", "[spectra][slow]") {
  CHECK(check_edges(Random(71), 1000) < 200);
}

TEST_CASE("samples from start to end give the merger that a detector in space records", "[spectra]") {
  for (const auto& [m1, m2, frequency, phase] :
       {std::array{36.0, 29.0, 0.02, 3.0}, std::array{20.0, 15.0, 0.03, 5.0}}) {
    const auto signal = coalesce(Source<double>{m1, m2, 0.1, frequency});
    const double rate = two_pi / 3.156e7;
    const Swing orbit{(1 - phase - two_pi / 4) / rate, rate, 499 * rate, 0};
    const auto f = evenly(30, 300, 200);
    // The band passes within a second, in which the detector's patterns and its speed are constant.
    double peak = signal.peak();
    for (int round = 0; round < 5; ++round) peak = signal.peak() + orbit.delay_at(peak);
    REQUIRE(peak > signal.end());
    const double angle = rate * (peak - orbit.middle), doppler = 1 - orbit.speed * std::cos(angle + 1);
    auto sent = f;
    for (double& x : sent) x /= doppler;
    auto expected = in_frequency(signal.shifted(-signal.peak()), sent);
    for (std::size_t i = 0; i < f.size(); ++i) {
      const auto h = std::cos(angle) * expected[i].plus + std::sin(angle) * expected[i].cross;
      expected[i] = {h * std::polar(1 / doppler, -two_pi * f[i] * peak), 0};
    }
    CHECK(error_power(orbit.recorded(signal, oblique, evenly(signal.start(), signal.end(), 200), f), expected) <
          1e-4 / 64);
  }
}

TEST_CASE("samples of a detector that are sparse, uneven or rough give a finite spectrum, or are refused",
          "[spectra]") {
  Random random(72);
  const auto signal = coalesce(Source<double>{20, 15, 0.2, 8}, {.origin = Origin::peak});
  const auto f = evenly(10, 500, 50);
  const double length = signal.end() - signal.start();
  int refused = 0;
  for (int trial = 0; trial < 200; ++trial) {
    std::vector t{signal.start()}, delay{one_of(random, {0.0, 0.01, -0.01, length})};
    const double widest = length / one_of(random, {1, 3, 30}), narrowest = widest * one_of(random, {0.9, 0.1, 1e-9});
    const double speed = one_of(random, {1e-6, 0.0999});
    while (t.back() < signal.end() + delay.back()) {
      const double step = random.log_uniform(narrowest, widest);
      t.push_back(t.back() + step), delay.push_back(delay.back() + step * speed * one_of(random, {-1, 1, 1}));
    }
    const std::vector<double> pattern(t.size(), 1);
    Values h(f.size(), 7);
    const auto record = [&] {
      return frequency_domain_response(signal, oblique, {t, pattern, pattern, delay}, f, h), 0;
    };
    const bool is_refused = !refusal(record).empty();
    CAPTURE(trial);
    CHECK((is_refused ? h == Values(f.size(), 7) : are_finite(h)));
    refused += is_refused ? 1 : 0;
  }
  CHECK((20 < refused && refused < 130));  // two thirds are uneven, and half are fast
}

TEST_CASE("a gap in a detector's samples of more than their spacing is refused", "[spectra]") {
  const auto signal = coalesce(Source<double>{20, 15, 0.2, 8});
  const auto t = evenly(signal.start(), signal.end(), 100);
  for (const double steps : {-1.01, 1.01, 1e15})
    CHECK_REFUSED((Swing{0, 1, 0, steps * (t[1] - t[0])}.recorded(signal, oblique, t, {30.0})), "cover");
  CHECK_REFUSED((Swing{0, 1e-15, 0, 1e14}.recorded(signal, oblique, {0, 2e14}, {30.0})), "the detector's t");
}

TEST_CASE("rows that are too many to transform at once still add up to the spectrum", "[spectra]") {
  const Source<double> source{39, 26, 0.7, 1.5};
  const auto f = evenly(10, 400, 20);
  const auto check = [&](const auto& signal) {
    const auto rows = frequency_domain_harmonics(signal, oblique, f, {1e-7});
    CHECK(rows.m.size() > 300);
    CHECK(error_power(sum_of(rows.values, f.size()), in_frequency(signal, f, {1e-7})) < 1e-7 / 64);
  };
  check(coalesce(source));
  check(evolve(source, {.end_time = 0.5}));
}

TEST_CASE("a detector's patterns may have any size", "[spectra]") {
  const auto inspiral = evolve(Source<double>{12, 8, 0.7, 4});
  const auto f = evenly(10, 200, 50);
  const auto recorded = [&](double size) {
    const std::vector t{inspiral.start(), inspiral.end()}, pattern{size, size};
    Values h(f.size());
    frequency_domain_response(inspiral, oblique, {t, pattern, pattern}, f, h);
    Spectrum<double> scaled;
    for (const auto& z : h) scaled.push_back({z / size, 0});
    return scaled;
  };
  for (const double size : {1e-100, 1e100}) CHECK(error_power(recorded(size), recorded(1)) < 1e-4 / 64);
}

TEST_CASE("an output may lie over the input", "[spectra]") {
  const auto signal = coalesce(Source<double>{12, 5, 0.3, 10});
  const auto f = evenly(20, 400, 600);
  const std::vector m{2, 3}, p{2, 4};
  std::vector<double> times(2 * f.size()), shared = f;
  shared.resize(times.size());
  harmonic_times(signal, f, m, p, times);
  harmonic_times(signal, std::span(shared).first(f.size()), m, p, shared);
  CHECK(shared == times);

  // An array of complex numbers is also one of their parts.
  const auto check = [&](std::size_t size, const auto& fill) {
    Values apart(size), over(size);
    const std::span input(reinterpret_cast<double*>(over.data()), f.size());
    std::copy(f.begin(), f.end(), input.begin());
    fill(f, apart), fill(input, over);
    CHECK(over == apart);
  };
  const std::vector t{signal.start(), signal.end()}, pattern{0.5, 0.5};
  using Input = std::span<const double>;
  check(modes_of(signal).size() * f.size(), [&](Input x, Values& h) { frequency_domain_modes(signal, 400, x, h); });
  check(f.size(), [&](Input x, Values& h) { frequency_domain_response(signal, oblique, {t, pattern, pattern}, x, h); });
  check(f.size(), [&](Input x, Values& h) { time_domain_mode(signal.shifted(30), 400, {2, 2}, x, h); });
}
