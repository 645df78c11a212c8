// The strain of an inspiral: against direct sums of the amplitudes, Fourier transforms, and LALSuite.
#include <numeric>

#include "support/catch.hpp"
#include "support/spectra.hpp"
#include "support/table.hpp"

namespace {

/// From a selection at each time, far within the tolerance. Nothing is interpolated but the track.
template <class Real>
std::vector<Polarizations<Real>> summed_directly(const Inspiral<Real>& inspiral, const Real& total_mass,
                                                 const std::vector<Real>& times, double tolerance, Order order,
                                                 const Observer<double>& observer = oblique) {
  std::vector<Polarizations<Real>> h;
  for (const Real& t : times) {
    const Binary<Real> binary = inspiral.binary(t);
    const auto now = polarizations(select_harmonics(binary, Real(tolerance / 1000), {.order = order}),
                                   {inspiral(t).mean_anomaly, inspiral(t).mean_phase},
                                   {observer.direction.theta, observer.direction.phi});
    const Real h0 = strain_scale(binary, total_mass, observer.distance);
    h.push_back({h0 * now.plus, h0 * now.cross});
  }
  return h;
}

/// Times that crowd toward the end, as the orbits do.
std::vector<double> along(const Inspiral<double>& inspiral, std::size_t size) {
  std::vector<double> t = evenly(1, 0, size);
  for (double& x : t) x = inspiral.end() * (1 - std::pow(x, 4));
  return t;
}

/// Each harmonic starts at its own frequency, inside the band. This takes from each what the first ramp takes.
void taper_start(const Inspiral<double>& inspiral, double total_mass, double duration, const std::vector<double>& f,
                 Spectrum<double>& spectrum) {
  const auto times = evenly(0, duration, 400);
  std::vector<Rates<double>> orbit;
  orbit.reserve(times.size());
  for (const double t : times) orbit.push_back(rates(inspiral.binary(t)));
  for (const Harmonic h : select_harmonics(inspiral.binary(0), 1e-7).harmonics()) {
    std::vector<double> passed;
    passed.reserve(orbit.size());
    for (const auto& rate : orbit)
      passed.push_back(std::abs(h.m * rate.mean_phase + (h.p - h.m) * rate.mean_anomaly) /
                       (two_pi * mass_in_seconds(total_mass)));
    const auto first = std::lower_bound(f.begin(), f.end(), passed.front() * (1 - 1e-12));
    const std::vector<double> band(first, std::lower_bound(first, f.end(), passed.back()));
    const auto alone = in_frequency(inspiral, band, {.harmonics = {h}});
    for (std::size_t i = 0, k = 0; i < band.size(); ++i) {
      while (passed[k + 1] < band[i]) ++k;
      const double lost =
          1 - ramp(std::lerp(times[k], times[k + 1], (band[i] - passed[k]) / (passed[k + 1] - passed[k])) / duration);
      auto& [plus, cross] = spectrum[static_cast<std::size_t>(first - f.begin()) + i];
      plus -= lost * alone[i].plus;
      cross -= lost * alone[i].cross;
    }
  }
}

}  // namespace

TEST_CASE("the strain in time is the sum of the amplitudes along the track", "[waveform]") {
  Random random(40);
  for (int trial = 0; trial < 25; ++trial) {
    const Source<double> source{10,
                                trial % 6 == 0 ? 10 : random.log_uniform(1, 30),
                                trial % 8 == 1 ? 0 : random.uniform(0, 0.85),
                                2,
                                random.uniform(-1, 1),
                                random.uniform(-1, 1)};
    const auto inspiral = evolve(source, {.phases = {random.uniform(0, 6), random.uniform(0, 6)}});
    const double tolerance = std::pow(10.0, -2 - 2 * (trial % 5));
    const Order order = all_orders.at(static_cast<std::size_t>(trial / 5));
    const Observer<double> observer{
        100, {std::array{0.0, std::numbers::pi / 2, 2.5}.at(static_cast<std::size_t>(trial % 3)), 4.0}};
    const auto times = along(inspiral, 200);
    CAPTURE(trial);
    // The mismatch is within the tolerance from every direction.
    CHECK(error_power(in_time(inspiral, times, {tolerance, order}, observer),
                      summed_directly(inspiral, source.m1 + source.m2, times, tolerance, order, observer)) <
          2 * tolerance);
  }
}

TEST_CASE("the tolerance holds at every time", "[waveform]") {
  for (const auto& [e, tolerance] : {std::pair(0.3, 1e-4), std::pair(0.7, 1e-8), std::pair(0.95, 1e-3)}) {
    const auto inspiral = evolve(Source<double>{10, 2, e, 1, 0.5});
    detail::Schedule<double> schedule("test", detail::InspiralAccess::of(inspiral), {tolerance}, {});
    std::vector<detail::Term> terms;
    for (std::size_t interval = 0; interval < schedule.intervals(); ++interval) {
      schedule.terms_of(interval, terms);
      std::vector<Harmonic> whole;
      for (const auto& term : terms) {
        if (term.at_start && term.at_end) whole.push_back(term.harmonic);
      }
      for (const double t :
           evenly(schedule.trajectory.intervals[interval], schedule.trajectory.intervals[interval + 1], 6)) {
        CHECK(strain_error(inspiral.binary(t), whole) <= 0.75 * tolerance);  // the rest is for interpolation
      }
    }
  }
}

TEMPLATE_TEST_CASE("each type gives both strains to its own tolerance", "[waveform]", WAVEFORM_TYPES) {
  using Real = TestType;
  using W = detail::Wide<Real>;
  const double tolerance = std::is_same_v<Real, float> ? 1e-9 : std::is_same_v<Real, double> ? 2e-11 : 1e-24;
  const auto inspiral =
      evolve(Source<Real>{2, 1, Real(1) / 8, 16}, {.end_frequency = 24, .phase_tolerance = tolerance});
  const auto wide = evolve(Source<W>{2, 1, W(1) / 8, 16}, {.end_frequency = 24, .phase_tolerance = tolerance});
  const auto times = evenly<Real>(0, 25, 9);
  const Observer<double> observer{400, {0.75, 0.25}};
  CHECK(error_power(in_time(inspiral, times, {tolerance}, observer),
                    summed_directly(wide, W(3), {times.begin(), times.end()}, tolerance, Order::one_pn, observer)) <
        tolerance);

  // One harmonic, whose stationary time and chirp are those of the orbit.
  const auto frequencies = evenly<Real>(33, 47, 5);
  const auto h = in_frequency(inspiral, frequencies, {.tolerance = tolerance, .harmonics = {{2, 2, 2}}}, {400, {0, 0}});
  Spectrum<W> expected;
  for (const W& f : std::vector<W>(frequencies.begin(), frequencies.end())) {
    const W t = wide.time_of_frequency(f / 2);
    const Binary<W> b = wide.binary(t);
    const auto rate = rates(b);
    const W chirp = f * 3 * (rate.y / b.y - b.e * rate.e / (1 - b.e * b.e)) / mass_in_seconds(W(3));
    const W size = strain_scale(b, 3, 400) * amplitude(b, {2, 2, 2}).real() *
                   spin_weighted_harmonic({2, 2}, Direction<W>{}).real() / (2 * sqrt(chirp));
    const W phase = 2 * wide(t).mean_phase - detail::pi<W>() * (2 * f * t - W(1) / 4);
    expected.push_back({{size * cos(phase), size * sin(phase)}, {size * sin(phase), -size * cos(phase)}});
  }
  CHECK(error_power(h, expected) < tolerance);
}

TEST_CASE("the modes add up to the polarizations", "[waveform]") {
  const auto inspiral = evolve(Source<double>{5, 10, 0.5, 8, 0.3, -0.6});
  const auto times = along(inspiral, 100);
  const StrainOptions<double> options{1e-12, all_orders.back()};
  std::vector<Polarizations<double>> sum(times.size());
  std::vector<std::complex<double>> mode(times.size());
  for (const auto [l, size] : modes_at(options.order)) {
    for (int m = -size; m <= size; m += std::max(2 * size, 1)) {
      time_domain_mode(inspiral, 400, {l, m}, times, mode, options);
      for (std::size_t i = 0; i < times.size(); ++i) {
        const auto term = mode[i] * spin_weighted_harmonic({l, m}, oblique.direction);
        sum[i] = {sum[i].plus + term.real(), sum[i].cross - term.imag()};
      }
    }
  }
  CHECK(error_power(sum, in_time(inspiral, times, options)) < 1e-12);
}

TEST_CASE("the spectrum is the transform of the tapered strain", "[waveform][slow]") {
  // The errors of stationary phase itself, which docs/waveform.md gives to one digit.
  for (const auto& [m1, m2, e, top, documented] : std::vector<std::array<double, 5>>{{1.5, 1.3, 0.1, 512, 6e-7},
                                                                                     {1.5, 1.3, 0.4, 512, 6e-7},
                                                                                     {1.5, 1.3, 0.7, 512, 3e-6},
                                                                                     {10, 5, 0.1, 150, 6e-5},
                                                                                     {10, 5, 0.4, 150, 8e-5},
                                                                                     {10, 5, 0.7, 150, 5e-4},
                                                                                     {30, 20, 0.1, 45, 3e-4},
                                                                                     {30, 20, 0.4, 45, 4e-4}}) {
    const auto inspiral = evolve(Source<double>{m1, m2, e, m1 < 20 ? 10.0 : 5.0});
    const double last_ramp =
        inspiral.end() - inspiral.time_of_frequency(0.7 * inspiral.orbital_frequency(inspiral.end()));
    const auto size = std::bit_ceil(static_cast<std::size_t>(inspiral.end() * 4096) + 1);
    const auto [f, expected] = by_fft(inspiral, {1e-6}, size, 4096, {inspiral.end() / 2, last_ramp}, {20, top});
    auto spectrum = in_frequency(inspiral, f, {1e-6});
    taper_start(inspiral, m1 + m2, inspiral.end() / 2, f, spectrum);
    CAPTURE(m1, e);
    CHECK(error_power(spectrum, expected) / 2 < documented * 7 / 6);
  }
}

TEST_CASE("a harmonic whose frequency turns, and changes sign, has its uniform form", "[waveform]") {
  const auto inspiral = evolve(Source<double>{100, 0.2, 0.5, 1.3});
  for (const Order order : {Order::one_pn, Order::one_and_half_pn}) {
    const StrainOptions<double> one{.order = order, .harmonics = {{2, 2, -1}}};
    // It starts at -0.87 Hz, turns near -1.8 Hz, and ends at +13 Hz.
    for (const auto& band : {std::pair(1.4, 4.0), std::pair(0.0, 0.7)}) {
      const auto [f, expected] = by_fft(inspiral, one, 1U << 18U, 64, {200, 0.3}, band);
      CAPTURE(band.first);
      CHECK(error_power(in_frequency(inspiral, f, one), expected) / 2 < 2.5e-6);  // docs/waveform.md
    }
  }
}

TEST_CASE("circular inspirals are those of LALSuite", "[waveform]") {
  const Observer<double> observer{400, {0.8, std::numbers::pi / 2}};
  std::vector<double> x;
  std::vector<Polarizations<double>> t4;
  for (const auto& row : read_table("lalsuite-spin-taylor-t4.csv")) {
    x.push_back(row[0]);
    t4.push_back({row[1], row[2]});
  }
  const auto spinning = evolve(Source<double>{5, 10, 0, 10, 0.4, -0.3}, {Phasing::three_pn, {0, 0.3}});
  CHECK(error_power(in_time(spinning, x, {1e-12}, observer), t4) < 1e-10);  // LALSuite's integrator is good to 1e-5 rad

  // TaylorF2 has t = 0 where y is infinite, and its phase at f_ref is -2 phiRef - pi/4, with no term in f t.
  const auto newtonian = evolve(Source<double>{5, 10, 0, 10}, {Phasing::newtonian, {0, 0.3}});
  const double merger = mass_in_seconds(15.0) * 5 / 256 * 9 / 2 * std::pow(newtonian(0).y, -8);
  x.clear();
  Spectrum<double> f2;
  for (const auto& row : read_table("lalsuite-taylor-f2.csv")) {
    x.push_back(row[0]);
    const auto shift = std::polar(1.0, -two_pi * (row[0] - 20) * merger);
    f2.push_back({shift * std::complex(row[1], row[2]), shift * std::complex(row[3], row[4])});
  }
  CHECK(error_power(in_frequency(newtonian, x, {1e-12, Order::newtonian}, observer), f2) < 1e-12);
}

TEST_CASE("a tiny step in a parameter moves the strain by less than the tolerance", "[waveform]") {
  const auto frequencies = evenly(20, 600, 2000);

  for (const double from : {0.0, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6}) {
    // Bisect onto a change of the selection.
    const auto count = [](double e) {
      const auto inspiral = evolve(Source<double>{10, 5, e, 10});
      detail::Schedule<double> schedule("test", detail::InspiralAccess::of(inspiral), {}, {});
      std::vector<detail::Term> terms;
      schedule.terms_of(2, terms);
      return terms.size();
    };
    double low = from;
    double high = from + 0.05;
    REQUIRE(count(low) != count(high));
    while (high - low > 1e-13) (count((low + high) / 2) == count(low) ? low : high) = (low + high) / 2;
    const auto at = [&](double e) { return in_frequency(evolve(Source<double>{10, 5, e, 10}), frequencies); };
    CHECK(error_power(at(low), at(high)) / 2 < 3.5e-6);  // docs/waveform.md
    CHECK(error_power(at(low), at(high)) > 1e-14);       // the step was found
  }
}

TEST_CASE("samples may come in any order and number", "[waveform]") {
  const auto inspiral = evolve(Source<double>{10, 5, 0.6, 10});
  const double top = highest_frequency(inspiral);
  const auto times = evenly(-1, inspiral.end() + 1, 1001);
  const auto frequencies = evenly(0, 1.1 * top, 1001);
  const auto h = in_time(inspiral, times);
  const auto spectrum = in_frequency(inspiral, frequencies);
  CHECK((h.front().plus == 0 && h.back().cross == 0 && spectrum[0].plus.imag() == 0 && spectrum[0].cross.imag() == 0));
  const auto edge_on = in_frequency(inspiral, frequencies, {}, {1, {std::numbers::pi / 2}});
  CHECK((edge_on[909].plus != 0.0 && edge_on[910].plus == 0.0 && spectrum[910].plus == 0.0));
  Random random(41);
  std::array<std::vector<double>, 2> picked;
  std::vector<Polarizations<double>> expected;
  Spectrum<double> expected_spectrum;
  for (int k = 0; k < 300; ++k) {
    const auto i = static_cast<std::size_t>(random.integer(0, 100)) * 10;
    picked[0].push_back(times[i]);
    expected.push_back(h[i]);
    picked[1].push_back(k % 2 == 0 ? frequencies[i] : -frequencies[i]);
    expected_spectrum.push_back(
        k % 2 == 0 ? spectrum[i]
                   : Spectrum<double>::value_type{std::conj(spectrum[i].plus), std::conj(spectrum[i].cross)});
  }
  CHECK(error_power(in_time(inspiral, picked[0]), expected) < 1e-24);
  const double faint_rounding = eps<float> * eps<float>;  // faint harmonics are summed in float, in any order
  CHECK(error_power(in_frequency(inspiral, picked[1]), expected_spectrum) < faint_rounding);
  CHECK(error_power(in_frequency(inspiral, {frequencies[50]}), Spectrum<double>{spectrum[50]}) < faint_rounding);
  for (const double m1 : evenly(5, 15, 20))
    CHECK(in_frequency(evolve(Source<double>{m1, 5, 0, 10}), {20.0}, {.modes = {{2, 2}}})[0].plus != 0.0);
  CHECK((in_time(inspiral, {}).empty() && in_frequency(inspiral, {}).empty()));
  CHECK(in_time(inspiral, {inspiral.end()})[0].plus != 0);
  CHECK(in_frequency(evolve(Source<double>{5, 5, 0.3, 10}), {50.0}, {.modes = {{3, 3}}})[0].plus == 0.0);
}

TEST_CASE("extreme sources give right strains", "[waveform][slow]") {
  const double year = 3.15e7;
  for (const auto& [source, span] : {std::pair(Source<double>{1e6, 10, 0.5, 4e-4, 0.9}, 4 * year),
                                     std::pair(Source<double>{3e5, 1e6, 0.6, 1e-5}, 40 * year),
                                     std::pair(Source<double>{10, 10, 0.99, 0.01}, year)}) {
    CAPTURE(source.m1);
    const auto inspiral = evolve(source, {.end_time = span});
    const auto times = along(inspiral, 60);
    CHECK(error_power(in_time(inspiral, times),
                      summed_directly(inspiral, source.m1 + source.m2, times, 1e-3, Order::one_pn)) < 1e-4);
    const double top = std::min(highest_frequency(inspiral) / 4, 500 * source.orbital_frequency);
    const auto frequencies = evenly(2.1 * source.orbital_frequency, top, 24);
    CHECK(error_power(in_frequency(inspiral, frequencies),
                      term_by_term(inspiral, source.m1 + source.m2, frequencies, 1e-6)) < 2e-4);
  }
}

TEST_CASE("bad requests for a strain leave the output as it was", "[waveform]") {
  const auto inspiral = evolve(Source<double>{10, 5, 0.6, 10});
  std::vector<double> x{30, 0.5, 40};
  std::vector<Polarizations<double>> h(3, {7, 7});
  Spectrum<double> spectrum(3, {7, 7});
  const auto both = [&](const Observer<double>& observer, const StrainOptions<double>& options,
                        const std::string& part) {
    CHECK(mentions(refusal<std::logic_error>([&] { return time_domain_strain(inspiral, observer, x, h, options), 0; }),
                   part));
    CHECK(mentions(
        refusal<std::logic_error>([&] { return frequency_domain_strain(inspiral, observer, x, spectrum, options), 0; }),
        part));
    for (std::size_t i = 0; i < 3; ++i) CHECK((h[i].plus == 7 && spectrum[i].cross == 7.0));
  };
  for (const double distance : {0.0, -1.0, std::nan(""), 1e-320}) both({distance}, {}, "distance = ");
  both({1, {std::nan("")}}, {}, "theta = nan");
  both(oblique, {0}, "tolerance = 0");
  both(oblique, {.max_harmonics = 20}, "max_harmonics = 20");
  both(oblique, {.harmonics = {{2, 2, 2}, {9, 9, 1}}}, "harmonics[1]");
  x[1] = std::nan("");
  both(oblique, {}, "[1]: the value = nan");
  x.pop_back();
  both(oblique, {}, "out.size() = 3");
  CHECK_REFUSED(in_frequency(evolve(Source<double>{0.6, 0.6, 0, 1e-4}, {.end_time = 1e8}), {2e-4}),
                "transform the time domain");
}

TEST_CASE("the constant memory of a circular inspiral is Favata's, less what came before the start", "[waveform]") {
  const auto inspiral = evolve(Source<double>{10, 5, 0, 10}, {.phasing = Phasing::newtonian});
  const auto times = along(inspiral, 50);
  const auto with = in_time(inspiral, times, {.order = Order::newtonian, .memory = true});
  const auto without = in_time(inspiral, times, {.order = Order::newtonian});
  const auto alone = in_time(inspiral, times, {.harmonics = {{2, 0, 0}, {4, 0, 0}}, .memory = true});
  const double pattern = (-5 / (7 * std::sqrt(6.0)) * spin_weighted_harmonic({2, 0}, oblique.direction) -
                          1 / (252 * std::sqrt(2.0)) * spin_weighted_harmonic({4, 0}, oblique.direction))
                             .real();
  const auto scale = [&](double t) { return strain_scale(inspiral.binary(t), 15, oblique.distance); };
  for (std::size_t i = 0; i < times.size(); ++i) {
    const double expected = pattern * (scale(times[i]) - scale(0));
    CHECK(std::abs(with[i].plus - without[i].plus - expected) < 1e-10 * scale(times[i]));  // the error of the track
    CHECK(std::abs(alone[i].plus - expected) < 1e-10 * scale(times[i]));
    CHECK(with[i].cross == without[i].cross);
  }
}

TEST_CASE("the strain takes the oscillatory memory and the scale of the tails", "[waveform]") {
  const auto inspiral = evolve(Source<double>{10, 5, 0.7, 5, 0.3});
  const std::vector<Harmonic> list{{2, 2, 0}, {3, -1, 0}, {3, 3, 5}};
  const StrainOptions<double> options{1e-12, Order::two_pn, {}, list, 10, true, TailScale::periastron};
  const auto times = along(inspiral, 50);
  std::vector<Polarizations<double>> expected;
  for (const double t : times) {
    std::vector<HarmonicAmplitude<double>> terms;
    terms.reserve(list.size());
    for (const Harmonic h : list)
      terms.push_back({h, strain_scale(inspiral.binary(t), 15, 400) *
                              amplitude(inspiral.binary(t), h, Order::two_pn, {true, TailScale::periastron})});
    expected.push_back(polarizations(terms, {inspiral(t).mean_anomaly, inspiral(t).mean_phase}, oblique.direction));
  }
  CHECK(error_power(in_time(inspiral, times, options), expected) < 1e-12);
}

TEST_CASE("a faint harmonic that turns late, or stands still, does not disturb the spectrum", "[waveform]") {
  // The harmonics with p < 0 turn just before the end, at frequencies near those at which they start.
  const auto late =
      evolve(Source<double>{2.98, 4.6, 0.935, 0.304, 1, 0.256}, {.phasing = Phasing::one_and_half_pn, .end_y = 0.57});
  const auto frequencies = evenly(0.005, 2, 400);
  const auto expected = term_by_term(late, 2.98 + 4.6, frequencies, 6.6e-11, Phasing::one_and_half_pn);
  CHECK(error_power(in_frequency(late, frequencies, {6.6e-9}), expected) < 1e-6);
  const auto without_advance =
      evolve(Source<double>{10, 5, 0.6, 10}, {.phasing = Phasing::newtonian, .phases = {0.3, 1}});
  CHECK(in_frequency(without_advance, {0.0}, {.order = Order::two_pn, .harmonics = {{2, 2, 0}}})[0].plus == 0.0);
}
