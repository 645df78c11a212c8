// The paper's estimates of where a mode's power lies.
#include "support/catch.hpp"
#include "support/sums.hpp"

using namespace eccmodes;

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
