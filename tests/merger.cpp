// Whole signals: against their own FFT, the post-Newtonian inspiral, and known remnants. tests/python has other models.
#include <numeric>

#include "support/whole_signals.hpp"

TEST_CASE("a whole signal is as its source says at t = 0", "[merger]") {
  const auto signal = coalesce(Source<double>{36, 29, 0.2, 5, 0.3}, {.phases = {1, 2}, .start_frequency = 4});
  const auto [e, y, mean_anomaly, mean_phase] = signal(0);
  CHECK(std::abs(e - 0.2) + std::abs(mean_anomaly - 1) + std::abs(mean_phase - 2) < 1e-9);  // the tolerance of a step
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
    const double next_order = 1000 * std::pow(y, 7) + 1e-9;  // and the tolerance of a step
    CHECK(std::abs((whole(t).y - y) / (inspiral(t).y - y) - 1) < 100 * next_order);
    CHECK(std::abs((whole(t).mean_anomaly - 1) / (inspiral(t).mean_anomaly - 1) - 1) < next_order);
    const auto times = evenly(0, 2 / source.orbital_frequency, 100);
    const StrainOptions<double> options{1e-9, Order::two_pn, whole.modes()};
    CHECK(error_power(in_time(whole, times, options), in_time(inspiral, times, options)) <
          std::pow(y, 4));  // the fitted 1PN term
    // That term is a factor which all sidebands share.
    const auto ratio = [&](int p) {
      const StrainOptions<double> one{1e-9, Order::two_pn, {}, {{2, 2, p}}};
      return in_time(whole, {0.0}, one)[0].plus / in_time(inspiral, {0.0}, one)[0].plus;
    };
    for (const int p : {-2, 1, 4, 5, 6}) CHECK((e == 0 || std::abs(ratio(p) / ratio(3) - 1) < 100 * std::pow(y, 4)));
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
  CHECK(error_power(from_modes(signal, 5, t, 1e-9), in_time(signal, t, {1e-9})) < 1e-9);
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

TEST_CASE("equal black holes leave the remnant of numerical relativity, and it rings at its quasinormal frequency",
          "[merger]") {
  const auto signal = coalesce(source_of(Binary<double>{0, 0.25, 1}));
  const Remnant<double> remnant = signal.remnant().value_or(Remnant<double>());
  CHECK(std::abs(mass_in_seconds(remnant.mass) - 0.9516) + std::abs(remnant.spin - 0.6864) < 1e-3);
  const auto h = mode_of(signal, {2, 2}, {signal.peak() + 70, signal.peak() + 71});
  CHECK(std::abs(std::log(h[1] / h[0]) * 0.9516 + std::complex(0.0813, 0.5267)) < 1e-3);
}

TEST_CASE("a precessing remnant keeps the spin in the plane, and rings at that spin's frequency", "[merger]") {
  const Source<double> source = source_of(Binary<double>{0, 0.25, 0.25});
  const auto signal = coalesce(source, {.bodies = {.chi1x = 0.8}});
  const auto [mass, spin] = signal.remnant().value_or(Remnant<double>());
  const double aligned = coalesce(source).remnant().value_or(Remnant<double>()).spin;
  CHECK(std::abs(spin - std::hypot(aligned, 0.64 * 0.8)) < 0.01);  // the spin also tilts a little

  // Seen along the remnant's spin, there is only its (2,2) quasinormal mode, for which Berti, Cardoso and Will (2006)
  // have a fit.
  const auto late = signal.orientation(signal.peak() + 60);
  const double along = std::inner_product(late.chi1.begin(), late.chi1.end(), late.normal.begin(), 0.0);
  std::array<double, 3> J{};
  for (std::size_t k = 0; k < 3; ++k) J[k] = 0.64 * (late.chi1[k] - along * late.normal[k]) + aligned * late.normal[k];
  const Observer<double> observer{1, {std::atan2(std::hypot(J[0], J[1]), J[2]), std::atan2(J[1], J[0])}};
  // The mirror mode beats against it, so the frequency is a mean over several beats.
  const auto h = in_time(signal, evenly(signal.peak() + 55, signal.peak() + 85, 31), {.modes = {{2, 2}}}, observer);
  double omega = 0;
  for (std::size_t i = 1; i < h.size(); ++i)
    omega -= std::arg(std::complex(h[i].plus, -h[i].cross) / std::complex(h[i - 1].plus, -h[i - 1].cross)) / 30;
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

TEST_CASE("a refusal names its true cause, and a limit that is accepted", "[merger]") {
  Source<double> source;
  CoalesceOptions<double> options;
  const auto check = [&](Cause cause, const std::string& parameter, double* place) {
    CAPTURE(source.m1, source.e, parameter);
    std::optional<OutsideModel> found;
    try {
      static_cast<void>(coalesce(source, options));
    } catch (const OutsideModel& error) {
      found = error;
    }
    REQUIRE(found);
    const OutsideModel error = found.value_or(OutsideModel(""));
    CHECK((error.cause == cause && error.parameter == parameter));
    if (place == nullptr) return;
    CHECK(error.value == std::exchange(*place, error.limit));
    CHECK_NOTHROW(coalesce(source, options));
  };
  source = {30, 20, 0.5, 40};
  check(Cause::eccentric_plunge, "orbital_frequency", &source.orbital_frequency);
  source = {250, 250, 0.05, 14};
  check(Cause::after_peak, "orbital_frequency", &source.orbital_frequency);
  source = {30, 30, 0, 5, 0, -0.995};
  check(Cause::spin, "chi2", &source.chi2);
  source = {42, 2, 0, 5};
  check(Cause::mass_ratio, "the mass ratio", nullptr);
  source = {30, 20, 0, 10, 0.9};
  check(Cause::quadrupole, "kappa1", &options.bodies.kappa1.emplace(-200));
  source = {30, 20, 0.8}, options = {.reference_time = -500};
  check(Cause::eccentric_plunge, "e", &source.e);
}

TEST_CASE("a round source may lie at any frequency, and a nearly round one is nearly the same", "[merger]") {
  CHECK(coalesce(Source<double>{300, 300, 0, 10}, {.origin = Origin::peak}).source() <= 0);
  const auto f = evenly(20, 200, 50);
  for (const double frequency : {10.0, 20.0, 30.0}) {
    const auto at = [&](double e) { return in_frequency(coalesce(Source<double>{150, 110, e, frequency}), f); };
    CHECK(error_power(at(1e-9), at(0)) < 1e-6);  // a hundredth of the tolerance
  }
  CHECK_NOTHROW(coalesce(Source<double>{40, 2, 0.1, 5, 0.99, -0.99}));
  CHECK_REFUSED(coalesce(Source<double>{1e-150, 1e-150, 0, 1e152}), "m1 + m2");
}

TEST_CASE("an eccentric signal with neutron stars ends smoothly", "[merger]") {
  const auto stars = [](double e, double lambda1, double lambda2) {
    return coalesce(
        Source<double>{1.4, 1.4, e, 150},
        {.bodies = {.lambda1 = lambda1, .lambda2 = lambda2}, .origin = Origin::peak, .ignore_disruption = true});
  };
  const double mass = mass_in_seconds(2.8);
  const auto t = evenly(-300 * mass, 150 * mass, 900);
  CHECK(error_power(in_time(stars(0.4, 1 - 1e-9, 400), t), in_time(stars(0.4, 1, 400), t)) < 1e-12);
  const auto tight = stars(0.5, 400, 400);
  for (const double tolerance : {1e-4, 1e-7})
    CHECK(error_power(in_time(tight, t, {tolerance}), in_time(tight, t, {1e-11})) < tolerance);
  const auto h = mode_of(stars(0, 0, 5000), {2, 2}, {-10 * mass, -5 * mass, 0.0});
  CHECK(std::max(abs(h[1]), abs(h[2])) < 1.25 * abs(h[0]));  // as much as two black holes gain in 40 M
}

TEST_CASE("a source at a reference time is the source at that time's frequency", "[merger]") {
  const CoalesceOptions<double> options{
      .phases = {1, 2}, .start_frequency = 9, .bodies = {0.3, 0.4}, .reference_time = -500};
  const auto signal = coalesce(Source<double>{36, 29, 0.2, 0, 0.3}, options);
  const auto [source, phases, bodies] = signal.source_at(0);
  CHECK(std::abs(source.e - 0.2) + std::abs(phases.mean_anomaly - 1) + std::abs(bodies.chi1y - 0.4) < 1e-8);
  const auto f = evenly(20, 400, 100);
  CHECK(error_power(in_frequency(coalesce(source, {phases, 9, bodies}), f), in_frequency(signal, f)) < 1e-8);
  const auto round = coalesce(Source<double>{36, 29}, {.reference_time = -500});
  CHECK(std::abs(round.peak() / mass_in_seconds(65.0) - 500) < 1e-6);
  CHECK_REFUSED(coalesce(source, options), "left out");
  CHECK_REFUSED(coalesce(Source<double>{36, 29}, {.reference_time = 500}), "reference_time = 500");
}

TEST_CASE("a signal starts as early as its longest duration allows", "[merger]") {
  const auto lasting = [](double seconds) {
    return coalesce(
        Source<double>{11.5, 1.5, 0.145, 10},
        {.start_frequency = 5, .origin = Origin::peak, .max_duration = seconds, .latest_start_frequency = 10});
  };
  CHECK(std::abs(lasting(62).start() + 62) < 1e-6);
  for (const auto& [seconds, frequency] : {std::pair(1000, 5), std::pair(4, 10)})
    CHECK(std::abs(lasting(seconds).orbital_frequency(lasting(seconds).full_from()) - frequency) < 1e-6);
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
  CHECK_REFUSED(in_frequency(signal, {30.0}, {.modes = {{6, 6}}}), "(5,5)");
  CHECK_REFUSED(mode_of(signal, {3, 0}, {0.1}), "mode = (3,0)");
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

TEST_CASE("the measured eccentricity rises with e wherever it answers", "[merger][slow]") {
  Random random(58);
  for (int trial = 0; trial < 24; ++trial) {
    const double q = random.log_uniform(1, 20);
    Source<double> source =
        trial == 0
            ? Source<double>{10, 10, 0, 0.1}
            : Source<double>{
                  20 * q / (1 + q),           20 / (1 + q), 0, random.log_uniform(1, 25), random.uniform(-0.99, 0.5),
                  random.uniform(-0.99, 0.99)};
    double last = -1;
    int answered = 0;
    for (const double e : evenly(0, 0.97, 98)) {
      source.e = e;
      CAPTURE(trial, e);
      double measured = 0;
      if (!refusal<OutsideModel>([&] { return measured = measured_eccentricity(source).e; }).empty()) {
        last = 2;
        continue;
      }
      CHECK(measured > std::exchange(last, measured));
      source.e = measured;
      if (++answered % 8 == 0) CHECK(std::abs(model_eccentricity(source).e - e) < std::sqrt(eps<double>));
    }
    CHECK(answered > (trial == 0 ? 97 : 60));
  }
}

TEST_CASE("a source is measurable while its signal has a period of the radius left", "[merger]") {
  Random random(66);
  int refused = 0, late = 0;
  for (int trial = 0; trial < 600; ++trial) {
    const double chi = trial % 3 == 0 ? random.uniform(-0.99, 0.99) : trial % 3 == 1 ? 0.99 : -0.99;
    const double anomaly = random.uniform(0, two_pi), e = random.uniform(0.01, trial % 4 == 0 ? 0.7 : 0.2);
    const auto source = source_of(Binary<double>{e, random.uniform(0.27, 0.42), random.log_uniform(0.05, 1), chi, chi});
    CAPTURE(trial);
    double periods = 0;
    const auto count = [&] {
      const auto signal = coalesce(source, {.phases = {anomaly, 0}});
      return periods = (signal(signal.peak()).mean_anomaly - anomaly) / two_pi;
    };
    if (!refusal<OutsideModel>(count).empty()) {
      ++refused;
      continue;
    }
    CHECK(is_measurable(source, anomaly) == (periods >= 1));
    late += periods < 1 ? 1 : 0;
  }
  CHECK(refused < 100);  // they plunge before they are round
  CHECK((late > 100 && late < 400));
}

TEST_CASE("is_measurable answers where there is no signal, and refuses only bad input", "[merger]") {
  CHECK(!is_measurable(Source<double>{150, 120, 0.1, 10}));
  CHECK(!is_measurable(Source<float>{1500, 1200, 0.1F, 10}));         // after the peak
  CHECK(is_measurable(Source<double>{1500, 1200, 0, 10}));            // a round orbit's e is 0 anywhere
  CHECK(is_measurable(Source<double>{1.4, 1.4, 0.1, 1e-9}));          // too long to be made
  CHECK(is_measurable(source_of(Binary<double>{0.9, 0.315, 0.25})));  // its plunge is too eccentric
  for (const double q : {1e-3, 1e3}) {
    CHECK(is_measurable(source_of(Binary<double>{0.1, 0.345, q, 1, 1})));
    CHECK(!is_measurable(source_of(Binary<double>{0.1, 0.44, q, -1, -1})));
  }
  CHECK_THROWS_AS(is_measurable(Source<double>{30, 20, 1, 10}), std::domain_error);
  CHECK_THROWS_AS(is_measurable(Source<double>{30, 20, 0.1, 0}), std::domain_error);
  CHECK_THROWS_AS(is_measurable(Source<double>{-30, 20, 0.1, 10}), std::domain_error);
  CHECK_THROWS_AS(is_measurable(Source<double>{30, 20, 0.1, 10}, std::nan("")), std::domain_error);
}

TEST_CASE("a source after two stars have touched or merged is refused, with a limit that works", "[merger]") {
  const auto outside = [](const Source<double>& source, const CoalesceOptions<double>& options) {
    try {
      static_cast<void>(coalesce(source, options));
    } catch (const OutsideModel& error) {
      return error;
    }
    return OutsideModel("accepted");
  };
  const Source<double> stars{1.4, 1.3, 0.1};
  CoalesceOptions<double> options{.bodies = {.lambda1 = 800, .lambda2 = 1000}, .reference_time = -50};
  const OutsideModel late = outside(stars, options);
  CHECK(late.cause == Cause::contact);
  CHECK(std::string(late.parameter) == "reference_time");

  // The limit is where the same source, given at its frequency, is in contact too.
  options.reference_time = late.limit;
  const auto signal = coalesce(stars, options);
  auto [source, phases, bodies] = signal.source_at(signal.source());
  CHECK(outside(source, {.bodies = bodies}).cause == Cause::unstated);
  source.orbital_frequency *= 1.02;
  CHECK(outside(source, {.bodies = bodies}).cause == Cause::contact);

  // At this mass ratio the stars merge before their radii touch.
  CHECK(outside({2.6, 0.13, 0.6, 140}, {.bodies = {.lambda1 = 480, .lambda2 = 190}}).cause == Cause::after_peak);
}
