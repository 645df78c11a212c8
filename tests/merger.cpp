// Whole signals: against their own FFT, the post-Newtonian inspiral, and known remnants. tests/python has other models.
#include <numeric>

#include "support/whole_signals.hpp"

TEST_CASE("a whole signal is as its source says at t = 0", "[merger]") {
  const auto signal = coalesce(Source<double>{36, 29, 0.2, 5, 0.3}, {.phases = {1, 2}, .start_frequency = 4});
  const auto [e, y, mean_anomaly, mean_phase] = signal(0);
  CHECK(std::abs(e - 0.2) + std::abs(mean_anomaly - 1) + std::abs(mean_phase - 2) < 1e-9);  // the tolerance of a leg
  CHECK(std::abs(signal.orbital_frequency(0) / 5 - 1) + std::abs(signal.time_of_frequency(4) / signal.full_from() - 1) <
        1e-7);
  CHECK((signal.start() < signal.full_from() && signal.source() == 0 && signal.peak() < signal.end()));
  const auto t = evenly(signal.peak() - 0.01, signal.peak() + 0.01, 201);
  const auto h = mode_of(signal, {2, 2}, t);
  const auto top = std::max_element(h.begin(), h.end(), [](auto a, auto b) { return norm(a) < norm(b); });
  CHECK(std::abs(t[static_cast<std::size_t>(top - h.begin())] - signal.peak()) < mass_in_seconds(65.0));
  const auto ends = mode_of(signal, {2, 2}, {signal.start() - 1, signal.start(), signal.end(), signal.end() + 1});
  CHECK((ends[0] == 0.0 && abs(ends[1]) < 64 * eps<double> * abs(*top) && ends[3] == 0.0));
  CHECK(abs(ends[2]) < 1e-4 * abs(*top));
  CHECK(error_power(in_time(signal.shifted(-signal.peak()), {0.0}), in_time(signal, {signal.peak()})) < 1e-20);
}

TEST_CASE("far from the merger a whole signal is the post-Newtonian inspiral", "[merger]") {
  const double y = 0.02;
  for (const double e : {0.0, 0.3, 0.8}) {
    const Source<double> source = source_of(Binary<double>{e, y, 0.3, 0.7, -0.5});
    const auto whole = coalesce(source, {.phases = {1, 2}});
    const double t = 1e-3 * whole.peak();
    const auto inspiral = evolve(source, {.phasing = Phasing::three_pn, .phases = {1, 2}, .end_time = t});
    CAPTURE(e);
    const double next_order = 1000 * std::pow(y, 7) + 1e-9;  // and the tolerance of a leg
    CHECK(std::abs((whole(t).y - y) / (inspiral(t).y - y) - 1) < 100 * next_order);
    CHECK(std::abs((whole(t).mean_anomaly - 1) / (inspiral(t).mean_anomaly - 1) - 1) < next_order);
    const auto times = evenly(0, 2 / source.orbital_frequency, 100);
    const StrainOptions<double> options{1e-9, Order::two_pn, whole.modes()};
    CHECK(error_power(in_time(whole, times, options), in_time(inspiral, times, options)) <
          std::pow(y, 4));  // the fitted 1PN term
  }
}

TEST_CASE("the spectrum of a whole signal is the transform of its strain", "[merger]") {
  Random random(50);
  for (int trial = 0; trial < 18; ++trial) {
    const auto kind = static_cast<Kind>(trial % 3);
    const WholeDraw draw = whole_draw(random, kind, trial < 6 ? 0.1 : 0.45, trial < 6 ? 1000 : 20'000);
    CAPTURE(trial);
    CHECK(mismatch_with_fft(draw.signal(), draw.observer, 2 * draw.source.orbital_frequency) <
          (kind == Kind::aligned ? 1e-4 : 2e-4));
  }
}

TEST_CASE("a whole signal meets its tolerance, and its harmonics add up to it", "[merger]") {
  for (const auto& [e, frequency] : {std::pair(0.1, 10.0), std::pair(0.5, 4.0), std::pair(0.85, 0.5)}) {
    const auto signal = coalesce(Source<double>{30, 6, e, frequency, 0.5, -0.2});
    for (const auto& times : {evenly(0, 2 / frequency, 400), evenly(signal.peak() - 0.1, signal.end(), 400)}) {
      const auto exact = in_time(signal, times, {1e-11});
      CAPTURE(e, times[0]);
      for (const double tolerance : {1e-2, 1e-4, 1e-7})
        CHECK(error_power(in_time(signal, times, {tolerance}), exact) < tolerance);
      CHECK(error_power(in_time(signal, times, {.harmonics = harmonics_of(signal)}), exact) < 1e-4);
    }
  }
}

TEST_CASE("the modes of a precessing whole signal add up to its polarizations", "[merger]") {
  const auto signal = coalesce(Source<double>{12, 40, 0.2, 8, 0.2, -0.3}, {.bodies = {0.3, 0.2, -0.5, 0.6}});
  const auto t = evenly(signal.peak() - 0.2, signal.end(), 200);
  CHECK(error_power(from_modes(signal, 4, t, 1e-9), in_time(signal, t, {1e-9})) < 1e-9);
}

TEST_CASE("exchanging the bodies turns the signal by half an orbit", "[merger]") {
  const auto t = evenly(0, 3, 500);
  for (const double m2 : {30.0, 30 - 1e-9, 7.0}) {
    const auto one = coalesce(Source<double>{30, m2, 0.2, 7, 0.6, -0.3}, {.bodies = {0.2, 0.1, 0, -0.4}});
    const auto other = coalesce(Source<double>{m2, 30, 0.2, 7, -0.3, 0.6},
                                {.phases = {0, std::numbers::pi}, .bodies = {0, 0.4, -0.2, -0.1}});
    CHECK(error_power(in_time(one, t), in_time(other, t)) < 1e-12);
  }
}

TEST_CASE("equal black holes leave the remnant of numerical relativity, and it rings at its tone", "[merger]") {
  const auto signal = coalesce(source_of(Binary<double>{0, 0.25, 1}));
  const Remnant<double> remnant = signal.remnant().value_or(Remnant<double>());
  CHECK(std::abs(mass_in_seconds(remnant.mass) - 0.9516) + std::abs(remnant.spin - 0.6864) < 1e-3);
  const auto h = mode_of(signal, {2, 2}, {signal.peak() + 70, signal.peak() + 71});
  CHECK(std::abs(std::log(h[1] / h[0]) * 0.9516 + std::complex(0.0813, 0.5267)) < 1e-3);
}

TEST_CASE("a precessing remnant keeps the spin in the plane, and rings at that spin's tone", "[merger]") {
  const Source<double> source = source_of(Binary<double>{0, 0.25, 0.25});
  const auto signal = coalesce(source, {.bodies = {.chi1x = 0.8}});
  const auto [mass, spin] = signal.remnant().value_or(Remnant<double>());
  const double aligned = coalesce(source).remnant().value_or(Remnant<double>()).spin;
  CHECK(std::abs(spin - std::hypot(aligned, 0.64 * 0.8)) < 0.01);  // the spin also tilts a little

  // Seen along the remnant's spin, there is only its (2,2) tone, for which Berti, Cardoso and Will (2006) have a fit.
  const auto late = signal.orientation(signal.peak() + 60);
  const double along = std::inner_product(late.chi1.begin(), late.chi1.end(), late.normal.begin(), 0.0);
  std::array<double, 3> J{};
  for (std::size_t k = 0; k < 3; ++k) J[k] = 0.64 * (late.chi1[k] - along * late.normal[k]) + aligned * late.normal[k];
  const Observer<double> observer{1, {std::atan2(std::hypot(J[0], J[1]), J[2]), std::atan2(J[1], J[0])}};
  const auto h = in_time(signal, {signal.peak() + 70, signal.peak() + 71}, {.modes = {{2, 2}}}, observer);
  const double omega = -std::arg(std::complex(h[1].plus, -h[1].cross) / std::complex(h[0].plus, -h[0].cross));
  CHECK(std::abs(omega * mass_in_seconds(mass) / (1.5251 - 1.1568 * std::pow(1 - spin, 0.1292)) - 1) <
        0.02);  // that fit's error
}

TEST_CASE("two neutron stars end at their merger frequency, with no ringdown", "[merger]") {
  const auto signal = coalesce(Source<double>{1.5, 1.3, 0, 100}, {.bodies = {.lambda1 = 800, .lambda2 = 1200}});
  CHECK(std::abs(2 * signal.orbital_frequency(signal.peak()) - 1484) <
        1);  // LALSuite's SimNRTunedTidesMergerFrequency_v3
  // The (4,4) mode has faded at 2.4 times that frequency, and two black holes would ring at the last of these.
  const std::vector f{1000.0, 4000.0, 6000.0};
  const auto without_tides = coalesce(Source<double>{1.5, 1.3, 0, 100});
  const auto stars = in_frequency(signal, f), holes = in_frequency(without_tides, f);
  const auto main_mode = [](const auto& of) { return abs(in_frequency(of, {3000.0}, {.modes = {{2, 2}}})[0].plus); };
  CHECK(main_mode(signal) < main_mode(without_tides) / 20);
  CHECK(abs(stars[0].plus) > abs(holes[0].plus) / 2);
  CHECK(abs(stars[1].plus) < abs(holes[1].plus) / 20);
  CHECK(abs(stars[2].plus) < abs(holes[2].plus) / 100);
  CHECK_FALSE(signal.remnant());
}

TEST_CASE("a neutron star that would be torn apart is refused, unless that is ignored", "[merger]") {
  CHECK_FALSE(coalesce(Source<double>{9, 1.4, 0.1, 20}, {.bodies = {.lambda2 = 500}}).is_disrupted());
  const Source<double> spinning{5, 1.4, 0.1, 20, 0.8};
  CHECK(mentions(refusal<OutsideModel>([&] { return coalesce(spinning, {.bodies = {.lambda2 = 500}}); }),
                 "lambda2 = 500"));
  CHECK(coalesce(spinning, {.bodies = {.lambda2 = 500}, .ignore_disruption = true}).is_disrupted());
}

TEST_CASE("float gives the whole signal of double", "[merger]") {
  const auto narrow = coalesce(Source<float>{36, 29, 0.25F, 8, 0.5F}, {.bodies = {.chi2x = 0.5}});
  const auto wide = coalesce(Source<double>{36, 29, 0.25, 8, 0.5}, {.bodies = {.chi2x = 0.5}});
  const Observer<double> observer{400, {0.75, 0.25}};
  CHECK(error_power(in_frequency(narrow, evenly<float>(16, 272, 17), {}, observer),
                    in_frequency(wide, evenly(16, 272, 17), {}, observer)) < eps<float> * eps<float>);
}

TEST_CASE("the source may lie anywhere before the plunge, and a round one anywhere before the peak", "[merger]") {
  const auto outside = [](const Source<double>& source) {
    return refusal<OutsideModel>([&] { return coalesce(source); });
  };
  CHECK(outside({250, 250, 0, 11}).empty());
  CHECK(mentions(outside({250, 250, 0, 12}), "that of the peak"));
  CHECK(outside({250, 250, 0.05, 4.5}).empty());
  CHECK(mentions(outside({250, 250, 0.05, 8}), "plunges"));
  CHECK(mentions(outside({100, 100, 0.5, 6}), "e at the plunge"));
  CHECK(mentions(outside({42, 2, 0, 5}), "the mass ratio = 21"));
  CHECK(mentions(outside({30, 30, 0, 5, 0, -0.96}), "chi2 = -0.96"));
  CHECK(outside({40, 2, 0.1, 5, 0.95, -0.95}).empty());
}

TEST_CASE("bad requests of a whole signal are refused by name", "[merger]") {
  const Source<double> source{36, 29, 0.2, 10};
  const auto signal = coalesce(source);
  CHECK_REFUSED(coalesce(Source<double>{36, 29, 1, 10}), "coalesce: e = 1");
  CHECK_REFUSED(coalesce(Source<double>{36, 29, 0, 1e-12}), "phase");
  CHECK_REFUSED(coalesce(source, {.start_frequency = -1}), "start_frequency = -1");
  CHECK_REFUSED(coalesce(Source<double>{1.5, 1.3, 0, 800}, {.bodies = {.lambda1 = 800, .lambda2 = 1200}}),
                "in contact");
  CHECK_REFUSED(signal(signal.end() + 1), "the span of the signal");
  CHECK_REFUSED(in_time(signal, {0.1}, {.order = Order::newtonian}), "order = 0");
  CHECK_REFUSED(in_time(signal, {0.1}, {.memory = true}), "memory");
  CHECK_REFUSED(in_frequency(signal, {30.0}, {.modes = {{5, 5}}}), "(4,4)");
  CHECK_REFUSED(mode_of(signal, {2, 0}, {0.1}), "mode = (2,0)");
  CHECK(mentions(refusal<std::length_error>([&] { return in_time(signal, {0.1}, {.max_harmonics = 10}); }),
                 "max_harmonics = 10"));
}

TEST_CASE("the measured eccentricity is the model's in the Newtonian limit, and has an inverse", "[merger]") {
  Random random(51);
  for (int trial = 0; trial < 40; ++trial) {
    const double y = trial % 2 == 0 ? 1e-3 : random.uniform(0.1, 0.33), anomaly = random.uniform(0.1, 6.2);
    const Source<double> source =
        source_of(Binary<double>{random.uniform(0, 0.9), y, random.uniform(0.1, 1), random.uniform(-0.5, 0.9)});
    const auto measured = measured_eccentricity(source, anomaly);
    CAPTURE(trial, source.e);
    if (y == 1e-3) CHECK(std::abs(measured.e - source.e) + std::abs(measured.mean_anomaly - anomaly) < 10 * y * y);
    Source<double> seen = source;
    seen.e = measured.e;
    const auto back = model_eccentricity(seen, measured.mean_anomaly);
    CHECK(std::abs(back.e - source.e) + std::abs(back.mean_anomaly - anomaly) < std::sqrt(eps<double>));
  }
}
