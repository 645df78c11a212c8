// The C wrapper. Its source is compiled as part of this file, which spares a second build of the library.
#include "c/eccmodes_c.cpp"  // NOLINT(bugprone-suspicious-include)
#include "support/catch.hpp"
#include "support/whole_signals.hpp"

TEST_CASE("the C wrapper gives batches, inspirals and strains", "[examples]") {
  const std::array<eccmodes_binary, 2> binaries{{{0.7, 0.2, 0.25, 0, 0}, {0.1, 0.3, 2, 0.5, 0}}};
  const std::array<eccmodes_harmonic, 2> harmonics{{{2, 2, 3}, {2, -1, -1}}};
  std::array<double, 8> n{};
  REQUIRE(eccmodes_amplitudes_along(binaries.data(), 2, ECCMODES_ONE_PN, harmonics.data(), 2, n.data(), nullptr) ==
          ECCMODES_OK);
  CHECK(error_in_eps(std::complex(n[6], n[7]), amplitude(Binary<double>{0.1, 0.3, 2, 0.5}, {2, -1, -1})) <= 16);

  const eccmodes_source source{10, 5, 0.4, 10, 0.3, 0, 1, 2};
  const eccmodes_evolve_options options{0, 40, 0, 9, 0, 0, 0};
  const auto expected =
      evolve(Source<double>{10, 5, 0.4, 10, 0.3},
             {.phasing = Phasing::three_pn, .phases = {1, 2}, .end_frequency = 40, .start_frequency = 9});
  eccmodes_inspiral* inspiral = nullptr;
  eccmodes_message message{};
  CHECK(eccmodes_evolve(&source, 8, nullptr, &inspiral, &message) == ECCMODES_BAD_INPUT);
  REQUIRE(eccmodes_evolve(&source, 6, &options, &inspiral, &message) == ECCMODES_OK);
  eccmodes_span span{};
  eccmodes_state state{};
  CHECK(eccmodes_inspiral_span(inspiral, &span, nullptr) == ECCMODES_OK);
  CHECK((span.start == expected.start() && span.end == expected.end() && span.ending == ECCMODES_REACHED_FREQUENCY));
  CHECK(eccmodes_inspiral_state(inspiral, 1, &state, nullptr) == ECCMODES_OK);
  CHECK(state.mean_anomaly == expected(1).mean_anomaly);

  const eccmodes_observer observer{oblique.distance, oblique.direction.theta, oblique.direction.phi};
  const std::vector<double> x{1, 50};
  CHECK(eccmodes_time_domain_strain(inspiral, &observer, ECCMODES_ONE_PN, 1e-4, x.data(), 2, n.data(), &n[4],
                                    nullptr) == ECCMODES_OK);
  CHECK(n[4] == in_time(expected, x)[0].cross);
  CHECK(eccmodes_frequency_domain_strain(inspiral, &observer, ECCMODES_ONE_PN, 1e-4, x.data(), 2, n.data(), &n[4],
                                         nullptr) == ECCMODES_OK);
  CHECK(std::complex(n[2], n[3]) == in_frequency(expected, x)[1].plus);
  CHECK(eccmodes_time_domain_strain(inspiral, &observer, ECCMODES_ONE_PN, 1e-4, x.data(), 2, nullptr, n.data(),
                                    &message) == ECCMODES_BAD_INPUT);
  CHECK(mentions(message.text, "plus is a null pointer"));
  eccmodes_inspiral_free(inspiral);
}

TEST_CASE("the C wrapper passes results and errors on", "[examples]") {
  const eccmodes_binary binary{0.7, 0.2, 0.25, 0.1, -0.3};
  const auto expected =
      select_harmonics(Binary<double>{0.7, 0.2, 0.25, 0.1, -0.3}, 1e-4, {.order = Order::one_and_half_pn});
  eccmodes_selection selection{};
  eccmodes_message message{};
  REQUIRE(eccmodes_select(&binary, ECCMODES_ONE_AND_HALF_PN, 1e-4, &selection, &message) == ECCMODES_OK);
  REQUIRE(selection.size == expected.size());
  eccmodes_term term = selection.terms[3];
  CHECK(std::complex(term.re, term.im) == expected[3].value);
  term.re = term.im = 0;
  CHECK(eccmodes_amplitudes(&binary, ECCMODES_ONE_AND_HALF_PN, &term, 1, nullptr) == ECCMODES_OK);
  CHECK(error_in_eps(std::complex(term.re, term.im), expected[3].value) <= 16);

  const eccmodes_binary huge{0.999999, 0.2, 0.25, 0, 0};
  CHECK(eccmodes_select(&huge, ECCMODES_ONE_PN, 1e-4, &selection, &message) == ECCMODES_TOO_LARGE);
  CHECK(selection.size == expected.size());
  CHECK(eccmodes_select(&binary, 9, 1e-4, &selection, &message) == ECCMODES_BAD_INPUT);
  CHECK(mentions(message.text, "order = 9"));
  CHECK(eccmodes_norm_squared(&binary, ECCMODES_ONE_PN, 2, 2, nullptr, &message) == ECCMODES_BAD_INPUT);
  CHECK(eccmodes_amplitudes(nullptr, ECCMODES_ONE_PN, &term, 1, nullptr) == ECCMODES_BAD_INPUT);
  eccmodes_selection_free(&selection);
  CHECK(selection.terms == nullptr);
}

TEST_CASE("the C wrapper gives whole signals, with precession and tides", "[examples]") {
  const eccmodes_source source{9, 1.4, 0.2, 30, 0.3, 0, 1, 2};
  const eccmodes_bodies bodies{0.4, 0.1, 0, 0.05, 0, 300, 0, 2};
  const BodyOptions<double> same{0.4, 0.1, 0, 0.05, 0, 300, {}, 2};
  const eccmodes_coalesce_options options{25, nullptr, 1, 0};
  const auto expected = coalesce(Source<double>{9, 1.4, 0.2, 30, 0.3}, {{1, 2}, 25, same, {}, Origin::peak});
  eccmodes_coalescence* signal = nullptr;
  REQUIRE(eccmodes_coalesce(&source, &bodies, &options, &signal, nullptr) == ECCMODES_OK);
  eccmodes_times times{};
  eccmodes_state state{};
  eccmodes_orientation orientation{};
  CHECK(eccmodes_coalescence_times(signal, &times, nullptr) == ECCMODES_OK);
  CHECK((times.start == expected.start() && times.source == expected.source() && times.peak == 0));
  CHECK(eccmodes_coalescence_state(signal, -0.1, &state, &orientation, nullptr) == ECCMODES_OK);
  CHECK((state.e == expected(-0.1).e && orientation.normal[1] == expected.orientation(-0.1).normal[1]));

  const eccmodes_observer observer{oblique.distance, oblique.direction.theta, oblique.direction.phi};
  const double t = -0.1, f = 300;
  std::array<double, 4> n{};
  CHECK(eccmodes_coalescence_time_domain_strain(signal, &observer, 1e-4, &t, 1, n.data(), &n[2], nullptr) ==
        ECCMODES_OK);
  CHECK(n[2] == in_time(expected, {t})[0].cross);
  CHECK(eccmodes_coalescence_frequency_domain_strain(signal, &observer, 1e-4, &f, 1, n.data(), &n[2], nullptr) ==
        ECCMODES_OK);
  CHECK(std::complex(n[0], n[1]) == in_frequency(expected, {f})[0].plus);
  CHECK(eccmodes_coalescence_mode(signal, oblique.distance, 2, -1, 1e-4, &t, 1, n.data(), nullptr) == ECCMODES_OK);
  CHECK(std::complex(n[0], n[1]) == mode_of(expected, {2, -1}, {t})[0]);
  eccmodes_coalescence_free(signal);

  const eccmodes_source late{36, 29, 0.2, 0, 0.3, 0, 1, 2};
  REQUIRE(eccmodes_coalesce_at(&late, nullptr, -500, nullptr, &signal, nullptr) == ECCMODES_OK);
  CHECK(eccmodes_coalescence_times(signal, &times, nullptr) == ECCMODES_OK);
  CHECK(times.peak == coalesce(Source<double>{36, 29, 0.2, 0, 0.3}, {.phases = {1, 2}, .reference_time = -500}).peak());
  eccmodes_coalescence_free(signal);

  const std::vector<double> samples = evenly(0, 199, 200);
  const eccmodes_circular_mode mode{2, 2, samples.data()};
  const eccmodes_circular_modes circular{samples.data(), 100, &mode, 1};
  const eccmodes_coalesce_options with_modes{0, &circular, 0, 0};
  eccmodes_message message{};
  CHECK(eccmodes_coalesce(&source, nullptr, &with_modes, &signal, &message) == ECCMODES_BAD_INPUT);
  CHECK(mentions(message.text, "no peak"));

  eccmodes_inspiral* inspiral = nullptr;
  REQUIRE(eccmodes_evolve_bodies(&source, &bodies, 7, nullptr, &inspiral, nullptr) == ECCMODES_OK);
  CHECK(eccmodes_inspiral_orientation(inspiral, 0.1, &orientation, nullptr) == ECCMODES_OK);
  CHECK(orientation.chi2[0] ==
        evolve(Source<double>{9, 1.4, 0.2, 30, 0.3}, {.phases = {1, 2}, .bodies = same}).orientation(0.1).chi2[0]);
  eccmodes_inspiral_free(inspiral);
}
