// Published limits: the circular amplitudes, and the energy flux.
#include <boost/math/special_functions/bessel.hpp>

#include "support/catch.hpp"

using namespace eccmodes;

namespace {

/// In units of (32/5) nu^2 x^5.
Quad flux(const Binary<Quad>& binary, Order order, int p_max) {
  const auto modes = modes_at(order);
  std::vector<std::complex<Quad>> n(modes.size() * static_cast<std::size_t>(2 * p_max + 1));
  amplitudes_in_range(binary, {-p_max, p_max}, n, order);
  const Quad k = order >= Order::one_pn ? Quad(3 * binary.y * binary.y) : Quad(0);
  Quad sum = 0;
  auto value = n.begin();
  for (const auto [l, m] : modes) {
    for (int p = -p_max; p <= p_max; ++p, ++value) {
      const Quad rate = (p + m * k) / (1 + k);
      if (m > 0 || p > 0) sum += rate * rate * (value->real() * value->real() + value->imag() * value->imag());
    }
  }
  return sum / 16;
}

}  // namespace

TEMPLATE_TEST_CASE("circular orbits give the published amplitudes", "[physics]", ALL_TYPES) {
  using Z = std::complex<Precise>;
  const Binary<TestType> binary = convert<TestType>(Binary<double>{0, 0.25, 0.25, 0.5, -0.75});
  const Precise y = 0.25, y2 = y * y, y3 = y2 * y, nu = Precise(4) / 25, d = Precise(3) / 5;
  const Precise chi = 0.25, dchi = Precise(11) / 20, top = d * (1 - 2 * nu) * y3;
  const auto root = [](int x) { return Precise(sqrt(Precise(x))); };
  const std::map<Mode, Z> halves{
      {{2, 2},
       Z(1 + (55 * nu - 107) * y2 / 42 + (2 * boost::math::constants::pi<Precise>() - chi - d * dchi / 3) * y3)},
      {{2, 1}, Z(0, (d * y - 3 * dchi * y2 / 2 + d * (20 * nu - 17) / 28 * y3) / 3)},
      {{3, 1}, Z(0, d / (12 * root(14)) * (y - (8 + 2 * nu) * y3 / 3))},
      {{3, 3}, Z(0, -3 * root(15) / root(14) / 4 * d * (y + (2 * nu - 4) * y3))},
      {{4, 1}, Z(0, top / (84 * root(10)))},
      {{4, 3}, Z(0, -9 * top / (4 * root(70)))},
      {{5, 1}, Z(0, top / (288 * root(385)))},
      {{5, 3}, Z(0, -9 * top * root(3) / root(110) / 32)},
      {{5, 5}, Z(0, 625 * top / (96 * root(66)))}};
  for (const auto& [mode, half] : halves) {
    CAPTURE(mode.l, mode.m);
    CHECK(error_in_eps(amplitude(binary, {mode.l, mode.m, mode.m}, Order::one_and_half_pn), half * Precise(2)) <= 16);
  }
}

TEST_CASE("the flux is that of Peters and Mathews, and of Blanchet and Schaefer", "[physics]") {
  for (const double eccentricity : {0.0, 0.3, 0.75}) {
    CAPTURE(eccentricity);
    const Quad e = eccentricity, e2 = e * e, s2 = 1 - e2, q = 0.25, nu = Quad(4) / 25, y = 1e-8;
    const Quad newtonian = (1 + e2 * (Quad(73) / 24 + e2 * 37 / 96)) / (s2 * s2 * s2 * sqrt(s2));
    CHECK(error_in_eps(flux({e, y, q}, Order::newtonian, 400), newtonian) <= 64);
    const Quad next =
        (-Quad(1247) / 336 - 35 * nu / 12 + e2 * (Quad(10475) / 672 - 1081 * nu / 36) +
         e2 * e2 * (Quad(10043) / 384 - 311 * nu / 12) + e2 * e2 * e2 * (Quad(2179) / 1792 - 851 * nu / 576)) /
        (s2 * s2 * s2 * s2 * sqrt(s2));
    // The difference quotient leaves terms of relative order y^2 = 1e-16.
    const Quad quotient = (flux({e, y, q}, Order::one_pn, 400) - newtonian) / (s2 * y * y);
    CHECK(magnitude(Quad(quotient / next - 1)) < 1e-13);
  }
}

TEST_CASE("the tail flux is that of Arun et al.", "[physics]") {
  const Quad e = 0.01, e2 = e * e, y = 1e-7, x = (1 - e2) * y * y;
  const Quad series = 1 + e2 * (Quad(2335) / 192 + e2 * (Quad(42955) / 768 + e2 * 6204647 / 36864));
  // The next term, of relative order y, is extrapolated away.
  const auto quotient = [&](const Quad& scale) {
    const Binary<Quad> binary{e, y * scale, 0.25};
    return Quad((flux(binary, Order::one_and_half_pn, 30) - flux(binary, Order::one_pn, 30)) /
                (x * sqrt(x) * scale * scale * scale));
  };
  const Quad limit = 2 * quotient(1) - quotient(2);
  CHECK(magnitude(Quad(limit / (4 * boost::math::constants::pi<Quad>()) - series)) < 1e-11);
}

TEST_CASE("each harmonic carries the power g(p, e) of Peters and Mathews", "[physics]") {
  const long double e = 0.625;
  const Binary<double> binary{.e = 0.625};
  for (int p = 1; p <= 20; ++p) {
    const auto j = [&](int n) { return boost::math::cyl_bessel_j(p + n, p * e); };
    const long double first = j(-2) - 2 * e * j(-1) + 2 * j(0) / p + 2 * e * j(1) - j(2),
                      second = j(-2) - 2 * j(0) + j(2);
    const long double g =
        p * p * p * p * (first * first + (1 - e * e) * second * second + 4 * j(0) * j(0) / (3 * p * p)) / 32;
    double sum = 0;
    for (const Harmonic h : {Harmonic{2, 2, p}, Harmonic{2, 2, -p}, Harmonic{2, 0, p}})
      sum += std::norm(amplitude(binary, h));
    CHECK(error_in_eps(p * p * sum / 16, g) <= 64);
  }
}
