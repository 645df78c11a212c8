// Kepler's equation, the orbit, the time-domain modes, and units.
#include <numeric>

#include "support/accuracy.hpp"
#include "support/catch.hpp"

using namespace eccmodes;

TEMPLATE_TEST_CASE("Kepler's equation is solved to a few ulp", "[orbit]", ALL_TYPES) {
  using Real = TestType;
  const Real pi = boost::math::constants::pi<Real>(), ulp = std::numeric_limits<Real>::epsilon();
  std::vector<std::pair<Real, Real>> points{{Real(0.995), Real(0.4)}, {Real(0.999), Real(-0.3)}, {Real(0.9), Real(1e9)},
                                            {1 - ulp, Real(1e-20)},   {1 - ulp, 2 * pi},         {Real(0), Real(2)}};
  for (const Real& ell : {pi, Real(-pi), Real(pi + 2 * ulp), Real(pi - 2 * ulp), Real(-pi - 2 * ulp)})
    points.emplace_back(Real(0.999), ell);
  Random random(12);
  for (int i = 0; i < 150; ++i)
    points.emplace_back(Real(1 - random.log_uniform(1e-6, 1)), Real(random.log_uniform(1e-12, 20)));
  for (const auto& [e, ell] : points) {
    if (!std::is_arithmetic_v<Real> && e == 1 - ulp && ell > 6) continue;  // Boost's sine does not reduce exactly
    const Real u = eccentric_anomaly(e, ell);
    // Newton's method in far more digits polishes the answer; only the true root is a fixed point of it.
    const Precise big_e = convert<Precise>(e);
    Precise root = convert<Precise>(u);
    for (int k = 0; k < 3; ++k) root -= (root - big_e * sin(root) - convert<Precise>(ell)) / (1 - big_e * cos(root));
    CAPTURE(magnitude(e), magnitude(ell));
    CHECK(error_in_eps(u, root) <= 4);
  }
  CHECK(eccentric_anomaly(Real(0.9), 0) == 0);
  CHECK_REFUSED(eccentric_anomaly(Real(0.5), std::numeric_limits<Real>::infinity()), "mean_anomaly = ");
}

TEMPLATE_TEST_CASE("the orbit follows Eqs. (1), (2) and (4)", "[orbit]", ALL_TYPES) {
  using Real = TestType;
  const auto binary = convert<Real>(Binary<double>{0.75, 0.25, 0.25});
  const Precise e = 0.75, y2 = 0.0625, nu = Precise(4) / 25, s2 = 1 - e * e, k = 3 * y2;
  const Precise a = (1 + (-1 + nu / 3 + (3 - nu / 3) * e * e) * y2) / (s2 * y2);
  const Precise e_r = e * sqrt(1 + s2 * (8 - 3 * nu) * y2), e_phi = e * sqrt(1 + s2 * (8 - 2 * nu) * y2);
  const auto elements = orbital_elements(binary);
  CHECK(error_in_eps(elements.a, a) <= 4);
  CHECK(error_in_eps(elements.n, Precise(s2 * y2 * sqrt(s2 * y2) * (1 - k))) <= 4);
  CHECK(error_in_eps(elements.e_r, e_r) <= 4);
  CHECK(error_in_eps(elements.e_phi, e_phi) <= 4);
  CHECK(error_in_eps(elements.k, k) <= 4);
  const Precise turn = 2 * boost::math::constants::pi<Precise>();
  for (const double ell : {-40.0, -3.125, 0.0078125, 1.0, 3.25, 7.0}) {
    CAPTURE(ell);
    const auto state = orbit_state(binary, Real(ell));
    Precise u = convert<Precise>(state.u);
    u -= (u - e * sin(u) - ell) / (1 - e * cos(u));
    const Precise v = 2 * atan(sqrt((1 + e_phi) / (1 - e_phi)) * tan(u / 2)) + turn * round(u / turn);
    CHECK(error_in_eps(state.r, Precise(a * (1 - e_r * cos(u)))) <= 16);
    CHECK(error_in_eps(state.v, v) <= 16);
    CHECK(error_in_eps(state.phi, Precise((1 + k) * v)) <= 16);
    CHECK(error_in_eps(state.lambda, Precise((1 + k) * ell)) <= 4);
    CHECK(error_in_eps(state.w_phi, Precise((1 + k) * (v - ell)), 1) <= 16);
  }
  const auto unbound = convert<Real>(Binary<double>{0.95, 0.4, 0.25});
  CHECK_REFUSED(orbital_elements(unbound), "e_phi = 1.0");
  CHECK_REFUSED(orbit_state(unbound, 1), "e_phi");
  CHECK_REFUSED(f_mode(unbound, {2, 2}, 1, Order::one_pn, PhaseFactor::exact), "e_phi");
  CHECK(magnitude(f_mode(unbound, {2, 2}, 1)) > 0);
  CHECK(orbital_elements(unbound, Order::newtonian).e_phi == unbound.e);
  CHECK_REFUSED(orbit_state(binary, 1, Order::one_and_half_pn), "1.5PN");
}

TEMPLATE_TEST_CASE("the time-domain modes are the sums of their harmonics", "[orbit]", ALL_TYPES) {
  using Real = TestType;
  using Z = std::complex<Fifty>;
  const Binary<double> exact{0.375, 0.25, 0.25, 0.5, -0.5};
  const Phases<Real> phases{Real(-8.5), Real(3.25)};
  std::vector<int> all(sizeof(Real) <= 8 ? 70 : 200);
  std::iota(all.begin(), all.end(), 1);
  for (const Order order : {Order::half_pn, Order::one_pn}) {
    std::map<Mode, Z> sums;
    const auto list = both_signs(all, order);
    const auto values = batch(convert<Fifty>(exact), list, order);
    for (std::size_t i = 0; i < list.size(); ++i) {
      const Fifty angle = -list[i].m * 11.75 + list[i].p * 8.5;
      sums[{list[i].l, list[i].m}] += values[i] * Z(cos(angle), sin(angle));
    }
    for (const auto& [mode, sum] : sums) {
      CAPTURE(order, mode.l, mode.m);
      const double scale = std::sqrt(norm_squared(exact, mode, order));
      CHECK(error_in_eps(h_mode(convert<Real>(exact), mode, phases, order), sum, scale) <= 64);
      const Z mirror = std::conj(sum) * Fifty(mode.l % 2 == 0 ? 1 : -1);
      CHECK(error_in_eps(h_mode(convert<Real>(exact), {mode.l, -mode.m}, phases, order), mirror, scale) <= 64);
    }
  }
}

TEST_CASE("the exact phase factor is that of the orbit, and the expanded one its expansion", "[orbit]") {
  const Binary<double> binary{0.6, 0.2, 0.3};
  const auto state = orbit_state(binary, 2.5);
  for (const Mode mode : modes_at()) {
    const auto expected = std::polar(1.0, -mode.m * state.phi) * k_mode(binary, mode, state.u);
    CHECK(error_in_eps(h_mode(binary, mode, {2.5, state.lambda}, Order::one_pn, PhaseFactor::exact), expected) <= 64);
  }
  const auto gap = [](double y) {
    const Binary<double> b{0.6, y, 0.3};
    return std::abs(f_mode(b, {2, 2}, 0.7, Order::one_pn, PhaseFactor::exact) - f_mode(b, {2, 2}, 0.7));
  };
  CHECK(std::abs(gap(0.02) / gap(0.01) - 16) < 0.1);
}

TEST_CASE("K keeps its digits at periastron as e -> 1", "[orbit]") {
  const Binary<double> binary{0.999999, 0.2, 0.3};
  for (const Mode mode : modes_at()) {
    const double peak = magnitude(k_mode(binary, mode, 0)) + magnitude(k_mode(binary, mode, 1e-3));
    for (const double u : {0.0, 1e-3, 0.1})
      CHECK(error_in_eps(k_mode(binary, mode, u), k_mode(convert<Quad>(binary), mode, u), peak) <= 32);
  }
}

TEMPLATE_TEST_CASE("units follow the IAU constants", "[orbit]", ALL_TYPES) {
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

TEST_CASE("the 1.5PN periastron advance has the spin-orbit term of a test mass in Kerr", "[orbit]") {
  // There the ratio of the radial to the azimuthal frequency is sqrt(1 - 6 x + 8 chi x^(3/2) + ...).
  const Binary<double> binary{.y = 1e-3, .q = 0, .chi1 = 0.7};
  const double ratio = harmonic_frequency(binary, 1, {2, 0, 1}, Order::one_and_half_pn) / orbital_frequency(binary, 1);
  CHECK(std::abs(ratio - std::sqrt(1 - 6e-6 + 8 * 0.7e-9)) < 2e-11);
}
