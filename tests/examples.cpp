// The C wrapper. Its source is compiled as part of this file, which spares a second build of the library.
#include "c/eccmodes_c.cpp"  // NOLINT(bugprone-suspicious-include)
#include "support/catch.hpp"
#include "support/waveforms.hpp"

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
