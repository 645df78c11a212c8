// Spin-weighted harmonics.
#include "support/catch.hpp"
#include "support/sky_average.hpp"

using namespace eccmodes;

TEST_CASE("spin-weighted harmonics are orthonormal", "[sky]") {
  for (int l = 2; l <= 8; ++l) {
    for (int m = -l; m <= l; ++m) {
      for (int other = std::max(2, std::abs(m)); other <= l; ++other) {
        const double overlap = sky_average([&](Direction<double> d) {
          return (spin_weighted_harmonic({l, m}, d) * std::conj(spin_weighted_harmonic({other, m}, d))).real();
        });
        CHECK(error_in_eps(4 * std::numbers::pi * overlap, l == other ? 1.0 : 0.0, 1) <= 64);
      }
    }
  }
  CHECK_REFUSED(spin_weighted_harmonic({2, 3}, Direction<double>{}), "m = 3");
  CHECK_REFUSED(spin_weighted_harmonic({9, 3}, Direction<double>{}), "l = 9");
}

TEMPLATE_TEST_CASE("spin-weighted harmonics have the usual signs, and are exact at the poles", "[sky]", ALL_TYPES) {
  using Real = TestType;
  const Precise& pi = boost::math::constants::pi<Precise>();
  const Precise c = cos(Precise(1)), s = sin(Precise(1));
  const std::map<Mode, Precise> known{{{2, 2}, sqrt(5 / (64 * pi)) * (1 + c) * (1 + c)},
                                      {{2, -1}, sqrt(5 / (16 * pi)) * s * (1 - c)},
                                      {{3, 3}, -sqrt(21 / (128 * pi)) * s * (1 + c) * (1 + c)},
                                      {{3, 2}, sqrt(7 / (64 * pi)) * (3 * c - 2) * (1 + c) * (1 + c)},
                                      {{4, 4}, sqrt(63 / (256 * pi)) * s * s * (1 + c) * (1 + c)}};
  for (const auto& [mode, polar] : known) {
    const std::complex<Precise> expected(polar * cos(Precise(mode.m) / 2), polar * sin(Precise(mode.m) / 2));
    CHECK(error_in_eps(spin_weighted_harmonic(mode, Direction<Real>{1, Real(0.5)}), expected, 1) <= 4);
  }
  for (int m = -5; m <= 5; ++m) {
    CHECK((magnitude(spin_weighted_harmonic({5, m}, Direction<Real>{0, 1})) == 0) == (m != 2));
    CHECK((magnitude(spin_weighted_harmonic({5, m}, Direction<Real>{boost::math::constants::pi<Real>(), 1})) == 0) ==
          (m != -2));
  }
}
