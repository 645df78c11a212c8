// The moments of the power over p, against sums and integrals.
#include "support/catch.hpp"
#include "support/sums.hpp"

using namespace eccmodes;

namespace {

/// Eqs. (D4c), (D9c) and (D10c) by quadrature. With K = K0 + y^2 K1 and the phase v + y^2 phi1, the paper cuts the
/// derivative at y^2: D = K' - 2i (K v' + y^2 K0 phi1').
std::array<Fifty, 3> integrated_22(const Binary<Fifty>& b) {
  using Z = std::complex<Fifty>;
  const int points = 400;
  const Fifty h = 1e-17, s = sqrt(1 - b.e * b.e), nu = b.q / ((1 + b.q) * (1 + b.q));
  std::array<Fifty, 3> sums{};
  for (int i = 0; i < points; ++i) {
    const Fifty u = boost::math::constants::pi<Fifty>() * (2 * i + 1) / (2 * points), r = 1 - b.e * cos(u);
    const Fifty v_rate = s / (r * r), phi1_rate = 3 * (v_rate - 1) + s * (4 - nu) * b.e * (cos(u) - b.e) / (r * r * r);
    const Z k = k_mode(b, {2, 2}, u);
    const Z d = (k_mode(b, {2, 2}, u + h) - k_mode(b, {2, 2}, u - h)) * Fifty(1 / (2 * h * r)) -
                Z(0, 2) * (k * v_rate + k_mode(b, {2, 2}, u, Order::newtonian) * Fifty(b.y * b.y * phi1_rate));
    sums = {sums[0] + power_of(k) * r / points, sums[1] + (k * std::conj(d)).imag() * r / points,
            sums[2] + power_of(d) * r / points};
  }
  return sums;
}
}  // namespace

TEMPLATE_TEST_CASE("moments are the sums over p", "[moments]", ALL_TYPES) {
  using Real = TestType;
  using Reference = std::conditional_t<(sizeof(Real) <= 8), Quad, Fifty>;
  Random random(6);
  for (const double e : {1e-8, 1e-3, 0.4, 0.97}) {
    if (e > 0.9 && sizeof(Real) > 8) continue;
    const auto binary = random.binary<Real>(e);
    for (const Order order : {Order::half_pn, Order::one_pn}) {
      for (const auto& [mode, c] : summed(convert<Reference>(binary), order)) {
        // The sums in the same type are too coarse for a standard deviation of 1e-8.
        if ((mode == Mode{2, 2} && order == Order::one_pn) || (std::is_same_v<Real, Fifty> && e < 0.1)) continue;
        CAPTURE(e, order, mode.l, mode.m);
        const int m = mode.m;
        const auto f = moments(binary, mode, order);
        const Reference shift = m == 0 ? Reference(0) : Reference(c[1] / c[0]);
        CHECK(error_in_eps(f.m0, c[0]) <= 128);
        CHECK(error_in_eps(f.m1, Reference((m + shift) * c[0])) <= 128);
        CHECK(error_in_eps(f.m2, Reference(c[2] + (m * m + 2 * m * shift) * c[0])) <= 128);
        CHECK(error_in_eps(f.mean, Reference(m + shift)) <= 128);
        CHECK(error_in_eps(f.standard_deviation, Reference(sqrt(c[2] / c[0] - shift * shift))) <= 128);
        const auto mirror = moments(binary, {mode.l, -m}, order);
        CHECK((mirror.m1 == -f.m1 && mirror.m2 == f.m2 && mirror.mean == -f.mean));
      }
    }
  }
}

TEST_CASE("the moments of (2,2) are the paper's integrals", "[moments]") {
  for (const double e : {1e-8, 0.3, 0.97}) {
    const Binary<double> binary{e, 0.35, 0.3};
    const auto expected = integrated_22(convert<Fifty>(binary));
    const auto f = moments(binary, {2, 2});
    const Fifty mean = expected[1] / expected[0];
    CAPTURE(e);
    CHECK(error_in_eps(f.m0, expected[0]) <= 128);
    CHECK(error_in_eps(f.m1, expected[1]) <= 128);
    CHECK(error_in_eps(f.m2, expected[2]) <= 128);
    CHECK(error_in_eps(f.standard_deviation, Fifty(sqrt(expected[2] / expected[0] - mean * mean))) <= 128);
  }
}

TEST_CASE("the mean and the standard deviation exist where the power does not", "[moments]") {
  const auto circular = moments(Binary<double>{0, 0.2, 0.5}, {4, 0});
  CHECK((circular.m0 == 0 && circular.mean == 0));
  CHECK(error_in_eps(circular.standard_deviation, 1.0) <= 4);
  const auto equal = moments(Binary<double>{0, 0.2, 1}, {3, -3});
  CHECK((equal.m0 == 0 && equal.mean == -3 && equal.standard_deviation == 0));
  const auto sigma = [](double e) { return moments(Binary<double>{e, 0.2, 0.5}, {2, 2}).standard_deviation / e; };
  CHECK(error_in_eps(sigma(1e-250), sigma(1e-10)) <= 8);
  CHECK_REFUSED(moments(Binary<double>{}, {2, 2}, Order::one_and_half_pn), "does not reach 1.5PN");
  CHECK(moments(Binary<double>{0.5, 0.2, 0.5}, {5, 5}).m2 == 0);
}
