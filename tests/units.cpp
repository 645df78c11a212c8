// Physical units and frequencies.
#include "support/catch.hpp"

using namespace eccmodes;

TEMPLATE_TEST_CASE("units follow the IAU constants", "[units]", ALL_TYPES) {
  using Real = TestType;
  const Precise& pi = boost::math::constants::pi<Precise>();
  const Precise c = 299792458, sun = Precise("1.3271244e20") / (c * c * c);
  const Precise megaparsec = Precise("149597870700e6") * 648000 / pi / c,
                x = pow(2 * pi * 10 * 40 * sun, Precise(2) / 3);
  CHECK(error_in_eps(mass_in_seconds(Real(1)), sun) <= 4);
  CHECK(std::abs(static_cast<double>(sun) / 4.925490947641267e-6 - 1) < 1e-15);
  const auto binary =
      make_binary(Source<Real>{.m1 = 32, .m2 = 8, .e = Real(0.5), .orbital_frequency = 10, .chi1 = Real(0.25)});
  CHECK(error_in_eps(binary.y, Precise(sqrt(x / 0.75))) <= 4);
  CHECK((binary.q == Real(0.25) && binary.chi1 == Real(0.25)));
  CHECK(error_in_eps(orbital_frequency(binary, 40), Precise(10)) <= 16);
  CHECK(error_in_eps(harmonic_frequency(binary, 40, {2, 2, 2}), Precise(20)) <= 16);
  CHECK(error_in_eps(harmonic_frequency(binary, 40, {3, -1, -7}), Precise(-10 * (7 + 4 * x) / (1 + 4 * x))) <= 16);
  CHECK(error_in_eps(harmonic_frequency(binary, 40, {3, 1, 7}, Order::half_pn), Precise(70)) <= 16);
  CHECK(error_in_eps(strain_scale(binary, 40, 500),
                     Precise(4 * sqrt(pi / 5) * 40 * sun * 4 / 25 * x / (500 * megaparsec))) <= 16);
  CHECK(error_in_eps(tolerance_for_snr(Real(100)), Precise("1e-4")) <= 2);
  // The second line of Eq. (31).
  CHECK(std::abs(static_cast<double>(orbital_frequency(Binary<Real>{0, Real(0.2)}, 20)) - 12.9) < 0.05);
  CHECK_REFUSED(make_binary(Source<Real>{.m1 = 30, .m2 = 30, .orbital_frequency = 500}), "lower the frequency");
  CHECK_REFUSED(make_binary(Source<Real>{}), "m1 = 0");
  CHECK_REFUSED(strain_scale(binary, 40, 0), "distance = 0");
  CHECK_REFUSED(tolerance_for_snr(Real(1)), "snr^2");
}

TEST_CASE("the 1.5PN periastron advance has the spin-orbit term of a test mass in Kerr", "[units]") {
  // There the ratio of the radial to the azimuthal frequency is sqrt(1 - 6 x + 8 chi x^(3/2) + ...).
  const Binary<double> binary{.y = 1e-3, .q = 0, .chi1 = 0.7};
  const double ratio = harmonic_frequency(binary, 1, {2, 0, 1}, Order::one_and_half_pn) / orbital_frequency(binary, 1);
  CHECK(std::abs(ratio - std::sqrt(1 - 6e-6 + 8 * 0.7e-9)) < 2e-11);
}
