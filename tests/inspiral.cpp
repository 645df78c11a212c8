// The evolution, against tables, Peters' solution, the amplitudes' own fluxes and another integrator.
#include <boost/numeric/odeint/stepper/runge_kutta_fehlberg78.hpp>

#include "support/catch.hpp"
#include "support/table.hpp"
#include "support/waveforms.hpp"

TEST_CASE("the phases are those of the reference inspirals", "[inspiral]") {
  const auto rows = read_table("inspirals.csv");
  REQUIRE(rows.size() == 15);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const auto &first = rows[i / 5 * 5], &row = rows[i];
    const auto inspiral = evolve(source_of(Binary<double>{first[4], first[5], row[0], row[1], row[2]}));
    const auto [e, y, mean_anomaly, mean_phase] = inspiral(row[3]);
    CAPTURE(i);
    CHECK(std::abs(e - row[4]) + std::abs(y - row[5]) < 1e-9);  // the table has 11 digits
    CHECK(std::abs(mean_anomaly - row[6]) + std::abs(mean_phase - row[7]) < 1e-6);
  }
}

TEMPLATE_TEST_CASE("Newtonian phasing is Peters' solution", "[inspiral]", WAVEFORM_TYPES) {
  using Real = TestType;
  using W = detail::Wide<Real>;
  const EvolveOptions<Real> options{.phasing = Phasing::newtonian, .phase_tolerance = eps<W>};
  const Source<Real> source{8, 8, 0, 8};
  const auto circular = evolve(source, options);
  const W mass = mass_in_seconds(W(16));
  const W y = make_binary(Source<W>{8, 8, 0, 8}).y;
  const W last_y = 1 / sqrt(W(6));
  CHECK(error_in_eps(circular.end(), W(mass * 5 / 64 * (pow(y, -8) - pow(last_y, -8)))) < 64);
  CHECK(error_in_eps(circular(circular.end()).mean_phase, W((pow(y, -5) - pow(last_y, -5)) / 8)) <
        4096);  // at rounded t

  const auto eccentric = evolve(Source<Real>{8, 2, Real(7) / 8, 1}, options);
  const auto invariant = [&](const W& t) {
    const Binary<Real> b = eccentric.binary(t);
    return Real(b.y * b.y * pow(b.e, Real(12) / 19) * pow(1 + 121 * b.e * b.e / 304, Real(870) / 2299));
  };
  for (const W& t : evenly<W>(0, eccentric.end(), 7)) CHECK(error_in_eps(invariant(t), invariant(0)) < 256);
}

TEST_CASE("the tails of the rates are the sums over the harmonics", "[inspiral]") {
  for (const long double e : {1e-7L, 0.05L, 0.6L, 0.9L, 0.98L}) {
    const long double s = sqrt((1 - e) * (1 + e));
    std::array<long double, 4> sums{};
    for (const auto& [h, value] :
         select_harmonics(Binary<long double>{e}, 1e-17L, {.order = Order::newtonian, .weight = [&](Harmonic x) {
                                                             return pow(x.p + 0.0L, 4) * (x.p == x.m ? e * e : 1);
                                                           }})) {
      const long double p = h.p;
      const long double tail = std::numbers::pi_v<long double> / 8 * pow(s, 7) * p * abs(p) * std::norm(value);
      const long double logs = pow(s, 10) / 16 * p * p * p * std::norm(value) * log(s * s * s * abs(p) / 2);
      const long double excess = s * s * (h.p == h.m ? -h.m / (1 + s) : (s * p - h.m) / (e * e));
      sums = {sums[0] + h.m * tail, sums[1] + excess * tail, sums[2] + h.m * logs, sums[3] + excess * logs};
    }
    const auto fit = detail::tail_fluxes(s);
    CAPTURE(e);
    // The fit's stated error, of each function's largest value.
    CHECK(abs(fit.Gt - sums[0]) < 1e-14 * 56);
    CHECK(abs(fit.Ft_excess - sums[1]) < 1e-14 * 171);
    CHECK(abs(fit.Gl - sums[2]) < 1e-14 * 67);
    CHECK(abs(fit.Fl_excess - sums[3]) < 1e-14 * 295);
  }
}

TEST_CASE("evolve agrees with Boost.Odeint on the public rates, forward and back", "[inspiral]") {
  Random random(30);
  for (int trial = 0; trial < 16; ++trial) {
    Binary<double> binary = random.binary(trial == 0 ? 0.99 : random.uniform(0, 0.9));
    binary.y = random.uniform(0.12, 0.2);
    const auto phasing = static_cast<Phasing>(7 - trial % 8);
    const Source<double> source = source_of(binary);
    const auto inspiral =
        evolve(source, {.phasing = phasing, .phases = {1, 2}, .start_frequency = 0.7 * source.orbital_frequency});
    using State = std::array<double, 4>;
    const auto system = [&](const State& x, State& slope, double /*t*/) {
      const auto [e, y, mean_anomaly, mean_phase] =
          rates(Binary<double>{x[0], x[1], binary.q, binary.chi1, binary.chi2}, phasing);
      slope = {e, y, mean_anomaly, mean_phase};
    };
    for (const double last : {inspiral.start(), 0.9 * inspiral.end()}) {
      State x{binary.e, binary.y, 1, 2};
      boost::numeric::odeint::runge_kutta_fehlberg78<State> stepper;
      for (int k = 0; k < 100; ++k) stepper.do_step(system, x, 0.0, last / 100);
      CAPTURE(trial, last);
      CHECK(std::abs(inspiral(last).mean_anomaly - x[2]) + std::abs(inspiral(last).mean_phase - x[3]) < 1e-5);
    }
    CHECK(error_in_eps(inspiral.orbital_frequency(inspiral.start()), 0.7 * source.orbital_frequency) <
          64 / (1 - binary.e));
  }
}

TEST_CASE("the rate of a circular orbit is that of TaylorF2, up to terms in y^8", "[inspiral]") {
  for (const auto& row : read_table("lalsuite-taylor-f2-rate.csv")) {
    // TaylorF2 expands dt/dy, where this library expands dy/dt. The first term of the difference holds
    // a2 a6, which is about 100 y^8 log(y).
    CHECK(std::abs(rates(Binary<double>{0, row[0], 2}).y * row[1] - 1) < -150 * std::log(row[0]) * std::pow(row[0], 8));
  }
}

TEST_CASE("an inspiral says where and why it ended", "[inspiral]") {
  const Source<double> source{10, 5, 0.4, 10, 0.3};
  const auto whole = evolve(source);
  CHECK((whole.start() == 0 && whole.ending() == Ending::reached_y));
  const double y_per_rounding = rates(whole.binary(whole.end())).y * whole.end() / mass_in_seconds(15.0);
  CHECK(error_in_eps(whole(whole.end()).y, 1 / std::sqrt(6.0), y_per_rounding) < 2);
  const auto to_frequency = evolve(source, {.end_frequency = 30});
  CHECK(to_frequency.ending() == Ending::reached_frequency);
  CHECK(error_in_eps(whole.time_of_frequency(30), to_frequency.end()) < 1024);
  CHECK(whole.time_of_frequency(10) == 0);
  CHECK(error_in_eps(to_frequency.time_of_frequency(30), to_frequency.end()) < 4);
  const auto to_time = evolve(source, {.end_time = 1, .start_time = -2});
  CHECK((to_time.start() == -2 && to_time.end() == 1 && to_time.ending() == Ending::reached_time));

  const auto change_at_end = [](const Inspiral<double>& inspiral, double Rates<double>::*rate) {
    const Binary<double> last = inspiral.binary(inspiral.end());
    return rates(last, Phasing::two_and_half_pn).*rate / rates(last, Phasing::newtonian).*rate;
  };
  const EvolveOptions<double> far_in{.phasing = Phasing::two_and_half_pn, .end_y = 0.55};
  const auto turned = evolve(Source<double>{10, 10, 0.3, 10, 1, 1}, far_in);
  CHECK(turned.ending() == Ending::e_series);
  CHECK(std::abs(change_at_end(turned, &Rates<double>::e)) < 1e-9);
  const auto stalled = evolve(Source<double>{10, 10, 0, 10, 1, 1}, far_in);
  CHECK(stalled.ending() == Ending::y_series);
  CHECK(std::abs(change_at_end(stalled, &Rates<double>::y) - 0.01) < 1e-9);
}

TEST_CASE("an inspiral from nodes passes through them, and follows the track between", "[inspiral]") {
  const auto evolved = evolve(Source<double>{10, 5, 0.4, 10, 0.3});
  std::array<std::vector<double>, 5> columns;
  for (const double log_f : evenly(0, std::log(14), 200)) {
    const double t = evolved.time_of_frequency(10 * std::exp(log_f));
    const auto [e, y, mean_anomaly, mean_phase] = evolved(t);
    std::size_t k = 0;
    for (const double x : {t, e, y, mean_anomaly, mean_phase}) columns.at(k++).push_back(x);
  }
  auto& [t, e, y, mean_anomaly, mean_phase] = columns;
  const auto make = [&] {
    return Inspiral<double>({10, 5, 0.3, 0, columns[0], columns[1], columns[2], columns[3], columns[4]});
  };
  const auto own = make();
  CHECK((own.start() == t.front() && own.end() == t.back() && own.ending() == Ending::last_node));
  CHECK(error_in_eps(own(t[77]).mean_phase, mean_phase[77]) < 4);
  const auto times = evenly(0, own.end(), 2000);
  const auto frequencies = evenly(20.1, 500, 2000);
  CHECK(error_power(in_time(own, times, {1e-10}), in_time(evolved, times, {1e-10})) < 1e-10);
  CHECK(error_power(in_frequency(own, frequencies, {1e-8}),
                    in_frequency(evolve(Source<double>{10, 5, 0.4, 10, 0.3}, {.end_time = own.end()}), frequencies,
                                 {1e-8})) < 1e-8);

  Random random(31);  // rounded to 1e-6, as in a text file
  for (double& phase : mean_phase) phase += random.uniform(-1e-6, 1e-6);
  CHECK(error_power(in_frequency(make(), frequencies), in_frequency(own, frequencies)) < 1e-4);

  std::swap(t[3], t[4]);
  CHECK_REFUSED(make(), "nodes[4]: t = ");
  std::swap(t[3], t[4]);
  mean_anomaly[9] = std::nan("");
  CHECK_REFUSED(make(), "nodes[9]: mean_anomaly = nan");
  y.pop_back();
  CHECK_REFUSED(make(), "y.size() = 199");
}

TEST_CASE("bad sources are refused", "[inspiral]") {
  const Source<double> good{10, 5, 0.4, 10};
  for (double Source<double>::*field :
       {&Source<double>::m1, &Source<double>::m2, &Source<double>::e, &Source<double>::orbital_frequency,
        &Source<double>::chi1, &Source<double>::chi2}) {
    for (const double bad : {std::nan(""), -2.0, HUGE_VAL}) {
      Source<double> source = good;
      source.*field = bad;
      CHECK_REFUSED(evolve(source), "eccmodes::evolve: ");
    }
  }
  CHECK_REFUSED(evolve(Source<double>{10, 5, 0, 160}), "before the end of the inspiral");
  CHECK_REFUSED(evolve(Source<double>{10, 5, 0, 1e4}), "before the end of the inspiral");
  CHECK_REFUSED(evolve(good, {.end_frequency = 5}), "end_frequency = 5");
  CHECK_REFUSED(evolve(good, {.start_frequency = 11}), "start_frequency = 11");
  CHECK_REFUSED(evolve(good, {.start_frequency = 1e-9}), "eccmodes::evolve: ");
  CHECK_REFUSED(evolve(Source<double>{0.6, 0.6, 0, 1e-3}), "held to 1e-3 rad");
  CHECK_REFUSED(evolve(Source<double>{1, 1, 0, 1e-200}), "held to 1e-3 rad");
  CHECK(evolve(Source<double>{0.6, 0.6, 0, 1e-3}, {.end_time = 1e8}).end() == 1e8);
  CHECK(mentions(refusal<std::length_error>([&] { return evolve(good, {.max_steps = 3}); }), "max_steps = 3"));
  CHECK_REFUSED(evolve(good)(-1), "t = -1");
  CHECK_REFUSED(evolve(good).time_of_frequency(5), "orbital_frequency = 5");
}
