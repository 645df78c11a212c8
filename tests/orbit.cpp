// Kepler's equation and the orbit.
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
