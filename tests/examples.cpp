// The parts of the examples that users may copy: the inspiral, and the C wrapper.
#include "c/eccmodes_c.h"
#include "inspiral.hpp"
#include "support/catch.hpp"

using namespace eccmodes;

TEST_CASE("the inspiral equals the direct time-domain modes along its track", "[examples]") {
  const Inspiral track = evolve({.e = 0.6, .y = 0.2, .q = 0.4}, 0.3, 48);
  const Direction<double> direction{0.8, 0.3};
  for (const double tolerance : {1e-4, 1e-12}) {
    const auto h = waveform(track, tolerance, 16, direction);
    double error = 0;
    double power = 0;
    for (std::size_t k = 0; k < h.size(); ++k) {
      const auto direct = polarizations(track.binaries[k], track.phases[k], direction);
      error += std::norm(std::complex(h[k].plus - direct.plus, h[k].cross - direct.cross));
      power += std::norm(std::complex(direct.plus, direct.cross));
    }
    // The tolerance holds on average over the sky and over time. This is one direction, and nodes crowd at periastron.
    CHECK(error / power < 2 * tolerance);
  }
  // Peters' equations conserve y^2 e^(12/19) (1 + 121 e^2 / 304)^(870/2299).
  const auto invariant = [](const Binary<double>& b) {
    return b.y * b.y * std::pow(b.e, 12.0 / 19) * std::pow(1 + 121 * b.e * b.e / 304, 870.0 / 2299);
  };
  CHECK(std::abs(invariant(track.binaries.back()) / invariant(track.binaries.front()) - 1) < 1e-8);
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
