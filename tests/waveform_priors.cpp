// The strain of an inspiral over a whole prior. No result may depend on where a step, a panel or an edge falls.
#include "support/spectra.hpp"

namespace {

constexpr double default_tolerance = StrainOptions<double>().tolerance;

struct Draw {
  Source<double> source;
  EvolveOptions<double> evolution;
  StrainOptions<double> options;
  Observer<double> observer;

  [[nodiscard]] Inspiral<double> ending_at_zero() const {
    const auto inspiral = evolve(source, evolution);
    return inspiral.shifted(-inspiral.end());
  }
  [[nodiscard]] Spectrum<double> spectrum() const {
    return in_frequency(ending_at_zero(), evenly(20, 275, 256), options, observer);
  }
  [[nodiscard]] std::vector<Polarizations<double>> strain() const {
    return in_time(ending_at_zero(), evenly(-0.2, -0.001, 64), options, observer);
  }
};

Draw drawn(Random& random) {
  const double e = random.integer(0, 9) == 0 ? 0 : random.uniform(0, 0.4);
  return {{random.log_uniform(1.2, 50), random.log_uniform(1.2, 50), e, 10, random.uniform(-0.8, 0.8),
           random.uniform(-0.8, 0.8)},
          {.phases = {random.uniform(0, 6), random.uniform(0, 6)}, .start_frequency = 10},
          {},
          {400, {random.uniform(0, 3.14), random.uniform(0, 6)}}};
}

}  // namespace

TEST_CASE("both strains are continuous in every parameter and option", "[waveform][slow]") {
  Random random(42);
  for (int trial = 0; trial < 2100; ++trial) {
    Draw draw = drawn(random);
    auto& [source, evolution, options, observer] = draw;
    if (trial % 4 == 1) evolution.end_frequency = 10 * random.log_uniform(1.01, 8);
    if (trial % 4 == 2) evolution.end_y = random.uniform(0.36, 0.4);
    if (trial % 4 == 3) evolution.start_time = -random.log_uniform(1e-12, 1), evolution.start_frequency = 9;
    std::vector numbers{&source.m1, &source.m2, &source.e, &source.chi1, &source.chi2, &source.orbital_frequency};
    numbers.insert(numbers.end(), {&evolution.phases.mean_anomaly, &evolution.phases.mean_phase, &options.tolerance,
                                   &evolution.phase_tolerance, &observer.direction.theta, &observer.direction.phi});
    for (auto* option : {&evolution.start_frequency, &evolution.start_time, &evolution.end_frequency, &evolution.end_y})
      if (option->has_value()) numbers.push_back(&**option);
    const Draw before = draw;
    const auto which = static_cast<std::size_t>(random.integer(0, static_cast<int>(numbers.size()) - 1));
    double& number = *numbers[which];
    const double step = random.log_uniform(1e-16, 1e-11);
    number = &number == &source.orbital_frequency || number == 0 ? number + 10 * step : number * (1 - step);
    CAPTURE(trial, which, step);
    CHECK(error_power(draw.spectrum(), before.spectrum()) < default_tolerance);
    CHECK(error_power(draw.strain(), before.strain()) < default_tolerance);
  }
}

TEST_CASE("an inspiral that is traced back from any later time has the same strains", "[waveform][slow]") {
  Random random(43);
  for (int trial = 0; trial < 2000; ++trial) {
    const Draw draw = drawn(random);
    const auto inspiral = evolve(draw.source, draw.evolution);
    const double t = inspiral.end() * (trial % 2 == 0 ? random.uniform(0, 0.99) : random.log_uniform(1e-17, 0.1));
    Draw later = draw;
    later.source.e = inspiral(t).e;
    later.source.orbital_frequency = std::max(inspiral.orbital_frequency(t), 10.0);
    later.evolution.phases = {inspiral(t).mean_anomaly, inspiral(t).mean_phase};
    CAPTURE(trial, t);
    CHECK(error_power(later.spectrum(), draw.spectrum()) < default_tolerance);
    CHECK(error_power(later.strain(), draw.strain()) < default_tolerance);
  }
}

TEST_CASE("the spectrum is the sum of its terms, over a prior", "[waveform]") {
  Random random(44);
  for (int trial = 0; trial < 40; ++trial) {
    Draw draw = drawn(random);
    draw.source.m1 /= 2, draw.source.m2 /= 2;  // at least two orbits
    const auto inspiral = evolve(draw.source, draw.evolution);
    const auto f = evenly(20.3, 1.9 * inspiral.orbital_frequency(inspiral.end()), 16);
    CAPTURE(trial);
    CHECK(error_power(in_frequency(inspiral, f), term_by_term(inspiral, draw.source.m1 + draw.source.m2, f, 1e-6)) <
          default_tolerance);
  }
}

TEST_CASE("a start at or just below the source changes nothing", "[waveform]") {
  const auto f = evenly(20, 275, 256);
  for (const Source<double>& source :
       {Source<double>{16.1, 6.5, 0.28, 10}, {48.9, 47.9, 0.37, 10}, {1.4, 1.2, 0, 10}}) {
    const auto plain = in_frequency(evolve(source), f);
    for (const double gap : {0.0, 1e-15, 1e-12, 1e-9, 1e-7}) {
      CAPTURE(source.m1, gap);
      CHECK(error_power(in_frequency(evolve(source, {.start_frequency = 10 * (1 - gap)}), f), plain) <
            default_tolerance);
    }
  }
}

TEST_CASE("a signal of under one orbit has the spectrum of its samples", "[waveform]") {
  const auto inspiral = evolve(Source<double>{60, 50, 0.5, 10});
  REQUIRE(inspiral(inspiral.end()).mean_phase < two_pi);
  const double rate = 4000 / inspiral.end();
  auto h = in_time(inspiral, evenly(0.5 / rate, 3999.5 / rate, 4000));  // the midpoint rule
  h.resize(1U << 15U);
  const auto [f, expected] = transformed(h, 0.5 / rate, rate, {0, 500});
  CHECK(error_power(in_frequency(inspiral, f), expected) < default_tolerance);
}

TEST_CASE("a source past its end is outside the model, and a wrong one is not", "[waveform]") {
  CHECK(mentions(refusal<OutsideModel>([] { return evolve(Source<double>{170, 60, 0.3, 10}); }), "before the end"));
  const auto is_only_bad_input = [](const Source<double>& source) {
    return refusal([&] { return refusal<OutsideModel>([&] { return evolve(source); }); });
  };
  CHECK(mentions(is_only_bad_input({-1, 60, 0.3, 10}), "m1 = -1"));
}

TEST_CASE("an inspiral through nodes knows about how wrong its spectrum is", "[waveform]") {
  Random random(44);
  int fine = 0, coarse = 0;
  for (int trial = 0; trial < 60; ++trial) {
    const Source<double> source{random.uniform(8, 30), random.uniform(4, 8), random.uniform(0, 0.5), 10};
    const auto truth = evolve(source);
    const bool is_even_in_time = trial % 2 == 0;
    const auto size = static_cast<std::size_t>(random.log_uniform(20, is_even_in_time ? 20'000 : 300));
    auto t = evenly(truth.start(), truth.end(), size);
    const double rise = truth.orbital_frequency(truth.end()) / source.orbital_frequency;
    for (std::size_t i = 1; i + 1 < size && !is_even_in_time; ++i)
      t[i] = truth.time_of_frequency(source.orbital_frequency * std::pow(rise, t[i] / truth.end()));
    std::vector<double> e, y, anomaly, phase;
    for (const double at : t) {
      const auto state = truth(at);
      e.push_back(state.e), y.push_back(state.y), anomaly.push_back(state.mean_anomaly),
          phase.push_back(state.mean_phase);
    }
    const Inspiral<double> own({source.m1, source.m2, 0, 0, t, e, y, anomaly, phase});
    const auto f = evenly(15.0031, 400, 10'000);
    const double error = std::sqrt(error_power(in_frequency(own, f), in_frequency(truth, f)));
    CAPTURE(trial, size, error);
    CHECK(std::min(error, 0.1) < 2 * own.interpolation_error() + 1e-2 / 8);  // the last is that of any interpolation
    CHECK(truth.interpolation_error() == 0);
    fine += own.interpolation_error() < 5e-3 ? 1 : 0, coarse += error > 1e-2 ? 1 : 0;
  }
  CHECK((fine > 15 && coarse > 15));
}
