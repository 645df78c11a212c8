// 2PN order, the memory, and the scale of the tails.
#include <boost/math/special_functions/spherical_harmonic.hpp>
#include <numeric>

#include "support/accuracy.hpp"
#include "support/catch.hpp"
#include "support/references.hpp"
#include "support/sky_average.hpp"
#include "support/table.hpp"

using namespace eccmodes;

namespace {

void check_second_order(double eccentricity) {
  Random random(50);
  const Binary<double> exact{static_cast<float>(eccentricity), 0.3125, 0.28125, 0.625, -0.375};
  std::vector<int> magnitudes = telling_p(exact.e, random);
  magnitudes.push_back(0);
  std::vector<Harmonic> list;
  std::vector<std::complex<Fifty>> expected;
  for (const auto& [harmonic, value] : second_order_amplitudes(convert<Fifty>(exact), magnitudes)) {
    if (exact.e == 0 && harmonic.m == 0) continue;  // no peak to compare with
    list.push_back(harmonic);
    expected.push_back(value);
  }
  const auto check = [&]<class Real>(const Real& /*type*/) {
    const ErrorTally errors = amplitude_errors(convert<Real>(exact), list, expected, Order::two_pn);
    CAPTURE(exact.e, eps<Real>, errors.worst.l, errors.worst.m, errors.worst.p);
    CHECK(errors.largest <= 32 / (1 - exact.e));
  };
  check(0.0F);
  check(0.0);
  check(0.0L);
#ifndef ECCMODES_TEST_VECTOR_TYPES
  check(Quad(0));
#endif
}

/// The coefficients of y^4 in the fluxes of energy and angular momentum, over their circular Newtonian values.
std::array<long double, 2> second_order_fluxes(Binary<long double> binary) {
  binary.y = 0.5;
  const long double s = sqrt(1 - binary.e * binary.e);
  const auto [e2, nu, chi, dchi, x, n, frequency] = parameters_of(binary);
  const long double k3 = -(7 * chi + (1 - binary.q) / (1 + binary.q) * dchi) / 2;
  const long double k4 = (54 - 28 * nu + (51 - 26 * nu) * e2) / 4 + 3 * chi * chi / 2;
  std::array<long double, 2> sums{};
  for (const auto [l, m] : modes_at()) {
    std::vector<Harmonic> list;
    for (int p = m == 0 ? 1 : -400; p < 400; ++p) list.push_back({l, m, p});
    std::array<std::vector<std::complex<long double>>, 5> through;
    for (std::size_t k = 0; k < 5; ++k) through.at(k) = batch(binary, list, all_orders.at(k));
    for (std::size_t i = 0; i < list.size(); ++i) {
      const auto term = [&](std::size_t k) {
        return (through.at(k)[i] - (k > 0 ? through.at(k - 1)[i] : 0)) * std::ldexp(1.0L, static_cast<int>(k));
      };
      const long double p = list[i].p;
      const std::array<long double, 5> rate{p, 0, 3 * (m - p), k3 * (m - p), (k4 - 9) * (m - p)};  // (p + mk) / (1 + k)
      for (std::size_t a = 0; a < 5; ++a) {
        for (std::size_t b = 0; a + b < 5; ++b) {
          const long double power = (term(a) * std::conj(term(b))).real();
          sums[1] += m * rate.at(4 - a - b) * power;
          for (std::size_t c = 0; a + b + c < 5; ++c) sums[0] += rate.at(c) * rate.at(4 - a - b - c) * power;
        }
      }
    }
  }
  return {sums[0] * pow(s, 7) / 16, sums[1] * pow(s, 4) / 16};
}

}  // namespace

TEST_CASE("2PN amplitudes equal the quadrature of the moments", "[second_order]") {
  for (const double e : {0.0, 1e-5, 0.3, 0.7}) check_second_order(e);
}

TEST_CASE("2PN amplitudes equal the quadrature of the moments near e = 1", "[second_order][slow]") {
  for (const double e : {0.9, 0.99, 0.999}) check_second_order(e);
}

TEST_CASE("2PN amplitudes agree with the reference table", "[second_order]") {
  for (const auto& x : read_table("amplitudes-2pn.csv")) {
    const Harmonic h{static_cast<int>(x[5]), static_cast<int>(x[6]), static_cast<int>(x[7])};
    CHECK(std::abs(amplitude(Binary<double>{x[0], x[1], x[2], x[3], x[4]}, h, Order::two_pn) -
                   std::complex(x[8], x[9])) < 2e-12);
  }
}

TEST_CASE("the terms in y^4 have the published circular limits", "[second_order]") {
  using Z = std::complex<long double>;
  const Binary<long double> binary{0, 0.5, 0.25, 0.5, -0.75};
  const long double nu = 0.16L, d = 0.6L, chi = 0.25L, sigma = -0.55L, ds = d * (chi - d * sigma) / 2,
                    pi = std::numbers::pi_v<long double>;
  const long double s4 = 1 - 3 * nu, s6 = 1 - 5 * nu + 5 * nu * nu, xi = ds + s4 * sigma;
  const auto root = [](long double x) { return sqrt(x); };
  const Z i(0, 1);
  const std::map<Mode, Z> halves{
      {{2, 2}, -2173.0L / 1512 - 1069 * nu / 216 + 2047 * nu * nu / 1512 + chi * chi},
      {{2, 1}, i / 3.0L * (d * Z(pi, -0.5L - 2 * log(2.0L)) - 43 * ds / 7 - (79 - 139 * nu) * sigma / 14)},
      {{3, 1}, i / (12 * root(14)) * (d * Z(pi, -1.4L - 2 * log(2.0L)) + ds / 2 + 5 * s4 * sigma / 2)},
      {{3, 3},
       -0.75L * i * root(15.0L / 14) * (d * Z(3 * pi, -4.2L + 6 * log(1.5L)) - 7 * ds / 2 - 3 * s4 * sigma / 2)},
      {{3, 2}, -root(35) * (193 - 725 * nu + 365 * nu * nu) / 1890},
      {{4, 2}, -root(5) * (1311 - 4025 * nu + 285 * nu * nu) / 20790},
      {{4, 4}, 4 * root(35) * (1779 - 6365 * nu + 2625 * nu * nu) / 10395},
      {{4, 1}, i * xi * root(10) / 336.0L},
      {{4, 3}, i * xi * root(70) * (-9.0L / 112)},
      {{5, 2}, s6 * 2 / (27 * root(55))},
      {{5, 4}, s6 * -32 / (9 * root(165))},
      {{6, 2}, s6 * 2 / (297 * root(65))},
      {{6, 4}, s6 * -128 * root(78) / 19305},
      {{6, 6}, s6 * 54 / (5 * root(143))}};
  for (const auto& [mode, half] : halves) {
    CAPTURE(mode.l, mode.m);
    const Harmonic h{mode.l, mode.m, mode.m};
    const Z lower = amplitude(binary, h, Order::one_and_half_pn);
    CHECK(error_in_eps(amplitude(binary, h, Order::two_pn), lower + half / 8.0L,
                       magnitude(lower) + magnitude(half) / 8) <= 32);
  }
}

TEST_CASE("the 2PN fluxes are those of Arun et al., with spins", "[second_order]") {
  for (const long double e : {0.0L, 0.25L, 0.625L}) {
    const long double nu = 0.16L, chi = 0.25L, dchi = 0.55L, gs = (5 - 2 * nu) * sqrt(1 - e * e);
    const auto P = [&](std::initializer_list<long double> c) {
      return std::accumulate(std::rbegin(c), std::rend(c), 0.0L,
                             [&](long double sum, long double one) { return sum * e * e + one; });
    };
    const long double energy =
        P({-203471.0L / 9072, -3807197.0L / 18144, -268447.0L / 24192, 1307105.0L / 16128, 86567.0L / 64512}) +
        nu * P({12799.0L / 504, 116789.0L / 2016, -2465027.0L / 8064, -416945.0L / 2688, -9769.0L / 4608}) +
        nu * nu * P({65.0L / 18, 5935.0L / 54, 247805.0L / 864, 185305.0L / 1728, 21275.0L / 6912}) +
        gs * P({3.5L, 1285.0L / 48, 1013.0L / 64, 37.0L / 96}) +
        chi * chi * P({2, 101.0L / 4, 1999.0L / 96, 59.0L / 64}) +
        dchi * dchi * P({1.0L / 16, 19.0L / 32, 69.0L / 128, 9.0L / 256});
    const long double momentum = P({-135431.0L / 9072, -598435.0L / 6048, 30271.0L / 3456, 30505.0L / 16128}) +
                                 nu * P({11287.0L / 504, 9497.0L / 672, -106381.0L / 1344, -2201.0L / 448}) +
                                 nu * nu * P({65.0L / 18, 773.0L / 12, 569.0L / 8, 1519.0L / 288}) +
                                 gs * P({2, 67.0L / 8, 7.0L / 8}) + chi * chi * P({2, 87.0L / 8, 63.0L / 32}) +
                                 dchi * dchi * P({1.0L / 16, 3.0L / 16, 3.0L / 128});
    const auto sums = second_order_fluxes({e, 0, 0.25, 0.5, -0.75});
    CAPTURE(e);
    CHECK(error_in_eps(sums[0], energy, 200) <= 64 / (1 - e));  // the size of its terms
    CHECK(error_in_eps(sums[1], momentum, 200) <= 64 / (1 - e));
  }
}

TEST_CASE("the memory is the integral of the flux over the sky", "[second_order]") {
  // At so small a y only the leading term of the flux counts, to a relative y^2.
  const Binary<double> binary{0.5, 1e-5, 0.25, 0.5, -0.75};
  const Binary<double> spinless{binary.e, binary.y, binary.q};
  const auto [e2, nu, chi, dchi, x, n, frequency] = parameters_of(binary, Order::two_pn);
  std::map<int, std::vector<HarmonicAmplitude<double>>> by_p;
  for (const auto [l, size] : modes_at(Order::half_pn)) {
    for (int m = -size; m <= size; m += std::max(2 * size, 1)) {
      for (int p = -45; p <= 45; ++p) by_p[p].push_back({{l, m, p}, amplitude(spinless, {l, m, p}, Order::half_pn)});
    }
  }
  std::map<std::pair<double, double>, double> flux;
  const auto source = [&, nu = nu, x = x, n = n](Mode mode, bool imaginary) {
    const double average = sky_average([&](Direction<double> to) {
      const auto [known, is_new] = flux.try_emplace({to.theta, to.phi}, 0);
      for (auto terms = by_p.begin(); is_new && terms != by_p.end(); ++terms) {
        std::complex<double> sum;
        for (const auto& [h, value] : terms->second) sum += value * spin_weighted_harmonic({h.l, h.m}, to);
        known->second += std::norm(sum * (terms->first * n * x));
      }
      const auto harmonic =
          std::conj(boost::math::spherical_harmonic(static_cast<unsigned>(mode.l), mode.m, to.theta, to.phi));
      return known->second * (imaginary ? harmonic.imag() : harmonic.real());
    });
    return -16 * std::numbers::pi * sqrt(std::numbers::pi / 5 / ((mode.l + 2) * (mode.l + 1) * mode.l * (mode.l - 1))) *
           nu * average;
  };
  const double k = binary.y * binary.y * (3 - binary.y * (7 * chi + 0.6 * dchi) / 2);
  for (const Mode mode : {Mode{2, 2}, {4, 2}, {4, 4}, {3, 1}, {3, 3}, {5, 1}, {5, 3}, {5, 5}}) {
    const Harmonic h{mode.l, mode.m, 0};
    const auto memory = amplitude(binary, h, Order::two_pn, {.memory = true}) - amplitude(binary, h, Order::two_pn);
    const auto expected =
        std::complex(source(mode, false), source(mode, true)) / std::complex(0.0, -mode.m * k * n * x);
    CAPTURE(mode.l, mode.m);
    CHECK(relative_gap(memory, expected) < (mode.m % 2 == 0 ? 1e3 * x : binary.y));  // odd m lack the next order
  }
  const auto rates = detail::memory_rates(detail::symbols_of(binary));
  CHECK(std::abs(rates[0] / source({2, 0}, false) - 1) < 100 * x);
  CHECK(std::abs(rates[1] / source({4, 0}, false) - 1) < 100 * x);
  CHECK(amplitude(binary, {2, 2, 0}, Order::one_pn, {.memory = true}) == 0.0);
}

TEST_CASE("every route gives the same memory and tails", "[second_order]") {
  const Binary<double> binary{0.6, 0.3, 0.25, 0.5, -0.75};
  const Effects effects{true, TailScale::periastron};
  for (const Order order : {Order::one_and_half_pn, Order::two_pn}) {
    const auto modes = modes_at(order);
    std::vector<Harmonic> list;
    for (const auto [l, m] : modes) {
      for (int p = -200; p <= 200; ++p) list.push_back({l, m, p});
    }
    std::array<std::vector<std::complex<double>>, 3> routes;
    routes.fill(std::vector<std::complex<double>>(list.size()));
    amplitudes(binary, list, routes[0], order, effects);
    amplitudes_in_range(binary, {-200, 200}, routes[1], order, effects);
    amplitudes_along(std::array{binary}, list, routes[2], order, effects);
    const auto peak = peaks(list, routes[0]);
    double worst = 0;
    long double norm = 0;
    for (std::size_t i = 0; i < list.size(); ++i) {
      const auto [l, m, p] = list[i];
      auto expected = amplitude(binary, list[i], order, {.memory = true});
      if (l + 1 + (l + m) % 2 <= static_cast<int>(order))
        expected += tail_amplitude(binary, list[i], 0.09) - tail_amplitude(binary, list[i]);
      for (const auto& values : routes) worst = std::max(worst, error_in_eps(values[i], expected, peak.at({l, m})));
      norm += (m == 0 ? 1 : 2) * std::norm(expected);
    }
    CHECK(worst <= 32 / (1 - binary.e));
    CHECK(error_in_eps(norm_squared(binary, order, effects), norm) <= 64 / (1 - binary.e));
    const SelectionOptions<double> options{.order = order, .memory = true, .tail_scale = TailScale::periastron};
    const auto selection = select_harmonics(binary, 1e-12, options);
    for (const auto& [h, value] : selection)
      CHECK(error_in_eps(value, amplitude(binary, h, order, effects), peak.at({h.l, h.m})) <= 80);
    CHECK(std::count_if(selection.begin(), selection.end(), [](const auto& x) { return x.harmonic.p == 0; }) >= 3);
    CHECK(std::abs(strain_error(binary, selection.harmonics(), options) - selection.strain_error()) < 64 * eps<double>);
    const Harmonic far{2, 2, 300};
    CHECK(relative_gap(asymptotic_amplitude(binary, far, order, effects), amplitude(binary, far, order, effects)) <
          1e-8);
  }
  CHECK_REFUSED(amplitude(binary, {2, 2, 2}, Order::two_pn, {false, static_cast<TailScale>(2)}), "tail_scale = 2");
  CHECK_REFUSED(moments(binary, {2, 2}, Order::two_pn), "order = two_pn");
}

TEST_CASE("the scale of periastron keeps the tails bounded", "[second_order]") {
  const auto gain = [](double e, TailScale scale) {
    const Binary<double> binary{e, 0.3};
    return norm_squared(binary, Order::one_and_half_pn, {.tail_scale = scale}) / norm_squared(binary);
  };
  CHECK(gain(0.999, TailScale::frequency) > 3.5);
  CHECK(gain(0.999, TailScale::periastron) < 1.5);
  CHECK(std::abs(gain(0.999, TailScale::periastron) / gain(0.99, TailScale::periastron) - 1) < 0.05);
}

TEST_CASE("the current hexadecapole keeps its digits where the spins cancel the masses", "[second_order]") {
  const Binary<double> binary{0.1, 0.3, 0.7, 0.9, -0.2214};
  const auto exact = amplitude(convert<Quad>(binary), {4, 3, 3}, Order::two_pn);
  CHECK(magnitude(exact) < 1e-4 * magnitude(amplitude(binary, {4, 3, 3}, Order::one_and_half_pn)));
  CHECK(error_in_eps(amplitude(binary, {4, 3, 3}, Order::two_pn), exact) <= 32);
}
