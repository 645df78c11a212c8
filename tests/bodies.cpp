// Inspirals with precessing spins and with neutron stars. tests/python holds them against LALSuite too.
#include "support/spectra.hpp"
#include "support/table.hpp"

namespace {

using Triple = std::array<double, 3>;

double distance_between(const Triple& a, const Triple& b) { return std::hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]); }

}  // namespace

TEST_CASE("spins, frame and phases are those of the reference inspirals that precess", "[bodies]") {
  const auto rows = read_table("precessing.csv");
  REQUIRE(rows.size() == 15);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const auto &first = rows[i / 5 * 5], &row = rows[i];
    const auto inspiral = evolve(source_of(Binary<double>{first[4], first[5], row[0], first[10], first[13]}),
                                 {.bodies = {first[8], first[9], first[11], first[12], 0, 0, row[1], row[2]}});
    const auto [e, y, mean_anomaly, mean_phase] = inspiral(row[3]);
    const auto [chi1, chi2, normal, frame] = inspiral.orientation(row[3]);
    const detail::Quaternion<double> R{row[14], {row[15], row[16], row[17]}};
    CAPTURE(i);
    CHECK(std::abs(e - row[4]) + std::abs(y - row[5]) <
          1e-8);  // the table's 11 digits, as the last orbits magnify them
    CHECK(std::abs(mean_anomaly - row[6]) + std::abs(mean_phase - row[7]) < EvolveOptions<double>().phase_tolerance);
    for (std::size_t k = 0; k < 4; ++k) CHECK(std::abs(frame[k] - row[14 + k]) < 1e-7);
    CHECK(distance_between(chi1, std::bit_cast<Triple>(R.turn({row[8], row[9], row[10]}))) < 1e-7);
    CHECK(distance_between(chi2, std::bit_cast<Triple>(R.turn({row[11], row[12], row[13]}))) < 1e-7);
    CHECK(distance_between(normal, std::bit_cast<Triple>(R.turn({0, 0, 1}))) < 1e-7);
  }
}

TEST_CASE("a precessing inspiral that is traced back comes to where it began", "[bodies]") {
  const auto forward = evolve(Source<double>{12, 3, 0.5, 6, 0.2, -0.4}, {.bodies = {0.6, 0.1, -0.3, 0.5}});
  const double t = 0.9 * forward.end();
  const auto [e, y, mean_anomaly, mean_phase] = forward(t);
  const auto there = forward.orientation(t);
  const auto to_own =
      (std::bit_cast<detail::Quaternion<double>>(there.frame) * detail::about_z(mean_phase)).conjugate();
  const auto a = to_own.turn(std::bit_cast<detail::Vector<double>>(there.chi1));
  const auto b = to_own.turn(std::bit_cast<detail::Vector<double>>(there.chi2));
  const auto back = evolve(Source<double>{12, 3, e, forward.orbital_frequency(t), a.z, b.z},
                           {.phases = {mean_anomaly, mean_phase}, .start_time = -t, .bodies = {a.x, a.y, b.x, b.y}});
  CHECK(std::abs(back(-t).mean_phase) < 2 * EvolveOptions<double>().phase_tolerance);
  CHECK(std::abs(back.binary(-t).chi1 - 0.2) + std::abs(back.binary(-t).chi2 + 0.4) < 1e-7);
}

TEST_CASE("the strain goes over into the aligned one as the spins leave the plane", "[bodies]") {
  const auto f = evenly(20, 200, 300), t = evenly(0, 1, 300);
  // In the second source L lies against J.
  for (const Source<double>& source : {Source<double>{10, 5, 0.3, 10, 0.4, -0.3}, {20, 1.5, 0.2, 10, -0.9, 0}}) {
    const auto aligned = evolve(source, {.phases = {1, 2}});
    const auto tilted = evolve(source, {.phases = {1, 2}, .bodies = {1e-12, 0, 0, 1e-12}});
    CHECK(error_power(in_time(tilted, t, {1e-10}), in_time(aligned, t, {1e-10})) < 1e-10);
    CHECK(error_power(in_frequency(tilted, f, {1e-10}), in_frequency(aligned, f, {1e-10})) < 1e-10);
  }
}

TEST_CASE("the inertial modes of a precessing inspiral add up to its polarizations", "[bodies]") {
  const auto inspiral = evolve(Source<double>{4, 14, 0.3, 12, 0.2, -0.3}, {.bodies = {0.3, 0.2, -0.5, 0.6}});
  const auto t = evenly(0, inspiral.end(), 60);
  CHECK(error_power(from_modes(inspiral, 4, t, 1e-9), in_time(inspiral, t, {1e-9})) < 1e-9);
}

TEST_CASE("the spectrum of a precessing inspiral is the transform of its strain", "[bodies][slow]") {
  // In the second, J passes close to zero. The band lies above every start, and below the last taper.
  for (const auto& [chi1, chi1x] : {std::pair(0.0, 0.5), std::pair(-0.6, 0.05), std::pair(-0.3, 0.9)}) {
    const auto inspiral = evolve(Source<double>{11.5, 1.5, 0.05, 8, chi1}, {.bodies = {chi1x, 0, 0, 0.2}});
    const double last_ramp =
        inspiral.end() - inspiral.time_of_frequency(0.7 * inspiral.orbital_frequency(inspiral.end()));
    const auto [f, expected] = by_fft(inspiral, {1e-6}, 1U << 17U, 2048, {inspiral.end() / 8, last_ramp}, {45, 100});
    CAPTURE(chi1);
    CHECK(error_power(in_frequency(inspiral, f, {1e-6}), expected) / 2 < 2e-4);
  }
}

TEST_CASE("the tolerance holds the spectrum of an inspiral that precesses fast", "[bodies]") {
  const auto inspiral = evolve(Source<double>{30, 1, 0, 2, -0.3}, {.end_frequency = 6, .bodies = {0.9}});
  const StrainOptions<double> options{.tolerance = 1e-7, .modes = {{2, 2}}};
  const auto ramps = std::pair(inspiral.time_of_frequency(2.2), inspiral.end() - inspiral.time_of_frequency(5));
  const auto [f, expected] = by_fft(inspiral, options, 1U << 16U, 32, ramps, {5, 8});
  CHECK(error_power(in_frequency(inspiral, f, options), expected) < options.tolerance);
  CHECK(error_power(in_frequency(inspiral, f, {.modes = options.modes}), expected) < StrainOptions<double>().tolerance);
}

TEST_CASE("the spectrum of an inspiral does not jump as its twist becomes wide", "[bodies]") {
  const auto inspiral = evolve(Source<double>{30, 1, 0, 2, -0.3}, {.end_frequency = 3, .bodies = {0.9}});
  const auto f = evenly(4.1, 5.9, 100);
  const auto at = [&](double tolerance) {
    return in_frequency(inspiral, f, {.tolerance = tolerance, .harmonics = {{2, 2, 2}}});
  };
  constexpr int steps = 100;
  const double whole = error_power(at(1e-2), at(1e-4));
  CHECK(whole > 1e-4);
  for (int k = 0; k < steps; ++k) {
    const auto tolerance = [](int step) { return 1e-4 * std::pow(100, 1.0 * step / steps); };
    CHECK(100 * error_power(at(tolerance(k)), at(tolerance(k + 1))) < whole);
  }
}

TEST_CASE("tides advance the periastron as a static tide does", "[bodies]") {
  // Each orbit, by 30 pi k2 (m2 / m1) (R / p)^5 (1 + 3 e^2 / 2 + e^4 / 8), where k2 R^5 = (3/2) lambda m1^5 and p = 1 /
  // y^2.
  const double e = 0.6, y = 0.2, lambda = 1000, x1 = 0.4;
  const auto inspiral = evolve(source_of(Binary<double>{e, y, 1.5}),
                               {.phasing = Phasing::newtonian, .end_time = 1e-3, .bodies = {.lambda1 = lambda}});
  const double k = inspiral(1e-3).mean_phase / inspiral(1e-3).mean_anomaly - 1;
  const double expected =
      15 * 1.5 * (1.5 * lambda * std::pow(x1, 5)) * std::pow(y, 10) * (1 + 1.5 * e * e + std::pow(e, 4) / 8);
  CHECK(std::abs(k / expected - 1) < 1e-7);  // what y gains in that time
}

TEST_CASE("an inspiral of neutron stars ends where they touch, or else at y = 1/sqrt(6)", "[bodies]") {
  const Source<double> source{1.5, 1.3, 0, 100};
  const auto large = evolve(source, {.bodies = {.lambda1 = 800, .lambda2 = 1200}});
  CHECK(large.ending() == Ending::contact);
  CHECK(std::abs(2 * large.orbital_frequency(large.end()) - 1368) < 0.5);  // LALSuite's SimInspiralContactFrequency
  CHECK(evolve(source, {.bodies = {.lambda1 = 300, .lambda2 = 450}}).ending() == Ending::reached_y);
}

TEST_CASE("impossible bodies are refused by name", "[bodies]") {
  const Source<double> source{1.5, 1.3, 0.1, 100, 0.8};
  CHECK_REFUSED(evolve(source, {.bodies = {.chi1x = 0.7}}), "the size of (chi1x, chi1y, chi1) = 1.06");
  CHECK_REFUSED(evolve(source, {.bodies = {.chi2y = std::nan("")}}), "chi2y");
  CHECK_REFUSED(evolve(source, {.bodies = {.lambda2 = -1}}), "lambda2 = -1");
  CHECK_REFUSED(evolve(source, {.bodies = {.kappa1 = std::nan("")}}), "kappa1 = nan");
  CHECK(mentions(refusal<OutsideModel>([] {
                   return evolve(Source<double>{1.5, 1.3, 0.8, 100}, {.bodies = {.lambda1 = 800, .lambda2 = 1200}});
                 }),
                 "in contact"));
  CHECK_REFUSED(in_time(evolve(source, {.bodies = {.chi2x = 0.1}}), {0.1}, {.memory = true}), "precessing");
}
