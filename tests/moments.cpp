// Norms and moments against the sums and integrals that define them, and the estimates built on them.
#include "support/catch.hpp"

using namespace eccmodes;

namespace {

template <class Real>
Real power_of(const std::complex<Real>& z) {
  return z.real() * z.real() + z.imag() * z.imag();
}

/// The sums of |N|^2, (p - m) |N|^2 and (p - m)^2 |N|^2.
template <class Real>
std::map<Mode, std::array<Real, 3>> summed(const Binary<Real>& binary, Order order) {
  const int p_max =
      12 + static_cast<int>((15 - std::log(eps<Real>) * 0.7) / static_cast<double>(decay_exponent(binary.e)));
  const auto modes = modes_at(order);
  std::vector<std::complex<Real>> n(modes.size() * static_cast<std::size_t>(2 * p_max + 1));
  amplitudes_in_range(binary, {-p_max, p_max}, n, order);
  std::map<Mode, std::array<Real, 3>> sums;
  auto value = n.begin();
  for (const Mode mode : modes) {
    auto& sum = sums[mode] = {Real(0), Real(0), Real(0)};
    for (int p = -p_max; p <= p_max; ++p, ++value) {
      const Real offset = p - mode.m;
      sum = {sum[0] + power_of(*value), sum[1] + offset * power_of(*value),
             sum[2] + offset * offset * power_of(*value)};
    }
  }
  return sums;
}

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

TEMPLATE_TEST_CASE("norms are the sums of the squared amplitudes", "[moments]", ALL_TYPES) {
  using Real = TestType;
  using Reference = std::conditional_t<(sizeof(Real) <= 8), Quad, Fifty>;
  Random random(5);
  for (const double e : {1e-8, 1e-3, 0.3, 0.7, 0.92}) {
    if (e > 0.9 && sizeof(Real) > 8) continue;
    const auto binary = random.binary<Real>(e);
    for (const Order order : all_orders) {
      Reference all = 0;
      for (const auto& [mode, sums] : summed(convert<Reference>(binary), order)) {
        CAPTURE(e, order, mode.l, mode.m);
        all += (mode.m == 0 ? 1 : 2) * sums[0];
        CHECK(error_in_eps(norm_squared(binary, {mode.l, -mode.m}, order), sums[0]) <= 64 / (1 - e));
      }
      CHECK(error_in_eps(norm_squared(binary, order), all) <= 64 / (1 - e));
    }
  }
}

TEST_CASE("norms hold near e = 1, at large y, and where they vanish", "[moments]") {
  const Binary<double> binary{0.999, 0.55, 0.1, 0.3, 0.2};
  for (const auto& [mode, sums] :
       summed(convert<long double>(Binary<double>{0.995, 0.55, 0.1}), Order::one_and_half_pn)) {
    CAPTURE(mode.l, mode.m);
    CHECK(error_in_eps(norm_squared(Binary<double>{0.995, 0.55, 0.1}, mode, Order::one_and_half_pn), sums[0]) <=
          64 / 0.005);
    CHECK(error_in_eps(norm_squared(binary, mode), norm_squared(convert<Quad>(binary), mode)) <= 64);
  }
  const Binary<double> strong{1e-4, 0.57, 0.01};
  CHECK(error_in_eps(norm_squared(strong, {2, 2}), summed(convert<Quad>(strong), Order::one_pn).at({2, 2})[0]) <= 64);
  CHECK(norm_squared(Binary<double>{0, 0.2, 0.5}, {2, 0}, Order::one_and_half_pn) == 0);
  CHECK(norm_squared(Binary<double>{0.5, 0.2, 1}, {3, 3}, Order::one_and_half_pn) == 0);
  CHECK(norm_squared(binary, {4, 4}, Order::half_pn) == 0);
  const Binary<double> cancelled{0.5, 0.5, 0.25, 1};  // here only the correction is left of the (2,1) mode
  CHECK(norm_squared(cancelled, {2, 1}) == 0);
  CHECK(error_in_eps(norm_squared(cancelled, {2, 1}, Order::one_and_half_pn),
                     summed(convert<Quad>(cancelled), Order::one_and_half_pn).at({2, 1})[0]) <= 128);
  CHECK(mentions(refusal<std::length_error>([] {
                   return norm_squared(Binary<double>{0.999999, 0.2}, Order::one_and_half_pn);
                 }),
                 "1e8"));
}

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

TEMPLATE_TEST_CASE("the Chebyshev counts spend the tolerance exactly", "[estimates]", ALL_TYPES) {
  using Real = TestType;
  const auto binary = convert<Real>(Binary<double>{0.625, 0.25, 0.125});
  const Real tolerance = Real(1) / 1024;
  // Eqs. (39) and (41): a mode that keeps n harmonics around its mean loses at most (2 sigma / n)^2 of its power.
  Real loss = 0;
  Real norm = 0;
  for (const auto& [mode, count] : estimate_counts(binary, tolerance)) {
    const auto f = moments(binary, mode);
    const Real width = mode.m == 0 ? 2 * count : count;
    loss += (mode.m == 0 ? 1 : 2) * f.m0 * 4 * f.standard_deviation * f.standard_deviation / (width * width);
    norm += (mode.m == 0 ? 1 : 2) * f.m0;
  }
  CHECK(error_in_eps(Real(loss / norm), tolerance) <= 32);
  const auto alone = estimate_counts(binary, tolerance, {{3, 3}});
  REQUIRE(alone.size() == 1);
  CHECK(error_in_eps(alone[0].count, Real(64 * moments(binary, {3, 3}).standard_deviation)) <= 16);
  CHECK(estimate_counts(Binary<Real>{}, tolerance).at(2).count == 0);
}

TEMPLATE_TEST_CASE("alpha does not cancel, and the tail estimates follow the sum", "[estimates]", ALL_TYPES) {
  using Real = TestType;
  for (const double x : {1e-30, 1e-8, 0.1, 0.3749, 0.375, 0.5, 0.8, 0.999, 0.9999999}) {
    const Real e = Real(x);
    const Precise s = sqrt(1 - convert<Precise>(e) * convert<Precise>(e));
    // The type's own log adds its error: up to 4 eps in cpp_bin_float, which rounds after each term of the series.
    const Real beta = e / (1 + Real(static_cast<double>(s)));
    const double own_log = error_in_eps(Real(log(beta)), Precise(log(convert<Precise>(beta))));
    CAPTURE(x);
    CHECK(error_in_eps(decay_exponent(e), Precise(log((1 + s) / convert<Precise>(e)) - s)) <= 3 + own_log);
  }
  const Real alpha = Real(1) / 8;
  for (const int n : {-1, 0, 3}) {
    const auto sum_from = [&](double p0) {
      double sum = 0;
      for (int k = 0; k < 400; ++k) sum += std::pow(p0 + k, 2 * n - 1) * std::exp(-(p0 + k) / 4);
      return sum;
    };
    // The first term left out is (2n - 1)(2n - 2) / (2 alpha p0)^2.
    CHECK(std::abs(static_cast<double>(estimate_tail_sum(n, alpha, 200)) / sum_from(200) - 1) < 25.0 / (50 * 50));
    const auto start = static_cast<double>(estimate_tail_start(n, alpha, Real(1e-30)));
    CHECK(std::abs(std::log(sum_from(start) / 1e-30)) < 2);
  }
  CHECK(estimate_tail_start(3, decay_exponent(Real(0)), Real(0.5)) == 0);
  CHECK(estimate_tail_sum(3, decay_exponent(Real(0)), 1) == 0);
  CHECK(estimate_p_range(Real(0.5), Real(1e-4)) == PRange{-8, 29});
}

TEST_CASE("the window of Eq. (52) follows the modes", "[estimates]") {
  CHECK(estimate_p_range(0.99, 0.1).min == -81);
  CHECK(estimate_p_range(0.0, 1e-4) == PRange{1, 4});
  CHECK(estimate_p_range(0.0, 1e-4, {{3, -3}}) == PRange{3, 3});
  const double alpha = decay_exponent(0.8);
  CHECK(estimate_p_range(0.8, 1e-6, {{3, 3}}) ==
        PRange{static_cast<int>(std::floor(3 - estimate_tail_start(-1, alpha, 1e-6))),
               static_cast<int>(std::ceil(3 + estimate_tail_start(2, alpha, 1e-6)))});
  CHECK(estimate_p_range(0.8, 1e-6, {{2, 0}}).min == 1);
  CHECK_REFUSED(estimate_p_range(0.5, 1e-4, {{5, 5}}), "modes[0]");
  CHECK_REFUSED(estimate_tail_start(1, -1.0, 0.1), "alpha = -1");
  CHECK(mentions(refusal<std::length_error>([] { return estimate_p_range(1 - 1e-9, 1e-4); }), "int"));
}
