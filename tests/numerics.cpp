// The numerics, each against its definition.
#include <boost/math/special_functions/bessel.hpp>
#include <eccmodes/numerics/approximation/wave_stencil.hpp>
#include <numeric>

#include "support/catch.hpp"

using namespace eccmodes;

TEMPLATE_TEST_CASE("functions of lanes equal those of the standard library", "[numerics]", float, double) {
  using V = detail::LanesOf<TestType>;
  Random random(20);
  for (int trial = 0; trial < 300; ++trial) {
    const V x = detail::gather<V>([&](int) { return static_cast<TestType>(random.uniform(-80, 3)); });
    const V y = detail::gather<V>([&](int) { return static_cast<TestType>(random.log_uniform(1e-30, 1e30)); });
    for (int i = 0; i < detail::width_of<V>; ++i) {
      CHECK(error_in_eps(detail::lane(detail::exp(x), i), std::exp(static_cast<long double>(detail::lane(x, i)))) <= 2);
      CHECK(error_in_eps(detail::lane(detail::log(y), i), std::log(static_cast<long double>(detail::lane(y, i)))) <= 2);
      CHECK((detail::lanes_above(x, TestType(-40)) >> i & 1U) == (detail::lane(x, i) > -40 ? 1U : 0U));
    }
  }
}

TEST_CASE("the Bessel window holds J of the orders near p", "[numerics]") {
  for (const double e : {1e-3, 0.4, 0.95}) {
    const detail::Ellipse<double> orbit(e);
    for (const int p : {1, 2, 4, 5, 6, 30}) {
      detail::BesselWindow<double, 5> window;
      detail::fill_window(orbit, double(p), true, window);
      const auto exact = [&](int n) { return boost::math::cyl_bessel_j(p - n, p * static_cast<long double>(e)); };
      for (int n = -4; n <= 4; ++n) {
        CAPTURE(e, p, n);
        const double value = detail::restore_decay(window.j.plain[n], detail::half_decay(orbit, double(p), 5));
        // The rounding of alpha is raised to the power p.
        CHECK(error_in_eps(value, exact(n), magnitude(exact(n)) + magnitude(exact(n - 1))) <= 16 + 2 * p * orbit.alpha);
      }
    }
  }
}

TEST_CASE("Hansen coefficients equal their integrals", "[numerics]") {
  const detail::Ellipse<double> orbit(0.6);
  const long double e = orbit.e;
  for (const int p : {-3, 1, 7}) {
    detail::BesselWindow<double, 5> window;
    detail::fill_window(orbit, std::abs(double(p)), true, window);
    detail::Table<2, double, double> table(orbit, window, std::abs(double(p)), p < 0);
    detail::evaluate_through<2>(table, 2);
    constexpr int points = 256;
    long double plain = 0;
    long double logarithmic = 0;
    for (int k = 0; k < points; ++k) {
      const long double u = (2 * k + 1 - points) * std::numbers::pi_v<long double> / points;
      const long double v = 2 * atan(sqrt((1 + e) / (1 - e)) * std::tan(u / 2));
      const long double weight = p * p * pow(1 - e * cos(u), 3) / points;
      plain += weight * cos(p * (u - e * sin(u)) - 2 * v);
      logarithmic -= weight * (v - u) * sin(p * (u - e * sin(u)) - 2 * v);
    }
    const double decay = detail::half_decay(orbit, std::abs(double(p)), 5);
    CHECK(error_in_eps(detail::restore_decay(table.X<2, 2>(), decay), plain, 1) <= 16);
    CHECK(error_in_eps(detail::restore_decay(table.L<2, 2>(), decay), logarithmic, 1) <= 16);
  }
}

TEST_CASE("the candidate pool cuts where a sort does", "[numerics]") {
  using V = detail::LanesOf<double>;
  Random random(21);
  for (const double allowance : {1e-9, 1e-4, 0.3}) {
    detail::CandidatePool<double> pool(4);
    std::vector<double> all;
    for (int row = 0; row < 200; ++row) {
      const V powers = detail::gather<V>([&](int) { return all.emplace_back(random.log_uniform(1e-14, 1)); });
      pool.offer(1, row * detail::width_of<V>, powers, powers);
    }
    std::sort(all.begin(), all.end());
    double omitted = 0;
    std::size_t first_kept = 0;
    while (omitted + all[first_kept] <= allowance) omitted += all[first_kept++];
    const auto cut = pool.cut(allowance, allowance / 8);
    CHECK(error_in_eps(cut.omitted, omitted) <= 16);
    CHECK((all[first_kept - 1] <= cut.smallest && cut.smallest <= all[first_kept]));
    CHECK(pool.keep_more_than(all.size()) == 0);
    const double shed = pool.keep_more_than(40);
    CHECK(shed >= std::accumulate(all.begin(), all.end() - 52, 0.0));
    CHECK(shed < std::accumulate(all.begin(), all.end() - 40, 0.0));
  }
}

TEST_CASE("the decay envelope bounds the rest of a sum", "[numerics]") {
  using V = detail::LanesOf<double>;
  const auto term = [](int p) { return std::pow(p, 5) * std::exp(-0.1 * p); };
  detail::DecayEnvelope<double> envelope(0.05, 8);
  for (int first = 1; first < 400; first += detail::width_of<V>) {
    envelope.observe(detail::gather<V>([&](int i) { return term(first + i); }));
    const int last = first + detail::width_of<V> - 1;
    double rest = 0;
    for (int p = last + 1; p < 2000; ++p) rest += term(p);
    CHECK(envelope.bound(last) >= rest);
    if (last > 200) CHECK(envelope.bound(last) <= 4 * rest);
  }
}

TEST_CASE("compensated sums and double words keep what rounding drops", "[numerics]") {
  detail::CompensatedSum<double> sum;
  sum.add(1);
  for (int k = 0; k < 1 << 16; ++k) sum.add(0x1p-60);
  CHECK(sum.value() == 1 + 0x1p-44);
  using Word = detail::DoubleWord<double>;
  CHECK((Word{1 + 0x1p-30} * (1 - 0x1p-30) + Word{-1}).value() == -0x1p-60);
}

TEST_CASE("a stencil of waves gives a function of a wave's frequency, and keeps a constant", "[numerics]") {
  for (const std::size_t reach : {16U, 32U, 64U, 128U}) {
    std::vector<detail::Complex<double>> weights(2 * reach + 1);
    detail::WaveStencil<double>::get(reach).weigh<double>([](double theta) { return detail::phasor(theta * theta); },
                                                          weights);
    for (int eighths = -20; eighths <= 20; ++eighths) {
      const double theta = eighths / 8.0;
      std::complex<double> sum;
      for (auto k = -static_cast<double>(reach); const auto& weight : weights)
        sum += detail::to_std(weight) * std::polar(1.0, theta * k++);
      CAPTURE(reach, theta);
      // The corner of that function at pi limits the convergence to exp(-8), for the gap of 8 / reach about it.
      CHECK(abs(sum - std::polar(1.0, theta * theta)) < (theta == 0 ? 1000 * eps<double> : std::exp(-8.0)));
    }
  }
}
