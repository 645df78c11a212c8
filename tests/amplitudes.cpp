// Single amplitudes against independent references, and at the edges of their domain.
#include <boost/math/special_functions/bessel.hpp>
#include <climits>
#include <fstream>
#include <sstream>

#include "support/accuracy.hpp"
#include "support/catch.hpp"
#include "support/references.hpp"

using namespace eccmodes;

namespace {

/// Exact in float, so that one reference serves every type.
Binary<double> sample_binary(double e) { return {static_cast<float>(e), 0.3125, 0.28125, 0.625, -0.375}; }

template <class Real>
void check_against(const Binary<double>& exact, const std::map<Harmonic, ReferenceTerms>& reference) {
  const Binary<Real> binary = convert<Real>(exact);
  Random random(1);
  const double bound = 16 / (1 - exact.e);
  CAPTURE(exact.e, std::numeric_limits<Real>::digits);
  for (const Order order : std::span(all_orders).first(4)) {  // second_order.cpp has the last
    const auto wide = both_signs(telling_p(exact.e, random), order);
    const auto peak = peaks(wide, batch(exact, wide, order));
    std::vector<Harmonic> list;
    list.reserve(reference.size());
    for (const auto& entry : reference) list.push_back(entry.first);
    const auto values = batch(binary, list, order);
    for (std::size_t i = 0; i < list.size(); ++i) {
      const auto [l, m, p] = list[i];
      CAPTURE(order, l, m, p);
      const auto& expected = reference.at(list[i]).through.at(static_cast<std::size_t>(order));
      const double scale = peak.count({l, m}) != 0 ? peak.at({l, m}) : 0;
      if (scale == 0) {
        CHECK(magnitude(expected) < 1e-55);
        CHECK(magnitude(values[i]) == 0);
        continue;
      }
      CHECK(error_in_eps(values[i], expected, scale) <= bound);
      if (sizeof(Real) <= 8) CHECK(error_in_eps(amplitude(binary, list[i], order), expected, scale) <= bound);
    }
  }
}

void check_in_all_types(double e, const std::vector<int>& magnitudes) {
  const Binary<double> binary = sample_binary(e);
  const auto reference = reference_amplitudes(convert<Precise>(binary), magnitudes);
  [&]<class... Real>(std::tuple<Real...>*) {
    (check_against<Real>(binary, reference), ...);
  }(static_cast<std::tuple<ALL_TYPES>*>(nullptr));
}

}  // namespace

TEST_CASE("amplitudes equal the quadrature of the multipole moments", "[amplitudes]") {
  for (const double e : {0.0, 1e-8, 1e-3, 0.1, 0.5}) check_in_all_types(e, {1, 2, 3, 4, 5, 6, 7, 11, 40});
  check_in_all_types(0.9, {1, 2, 3, 4, 5, 9, 30, 70, 130});
}

TEST_CASE("amplitudes equal the quadrature of the multipole moments near e = 1", "[amplitudes][slow]") {
  check_in_all_types(0.99, {1, 4, 150, 2000});
  check_in_all_types(0.999, {1, 5, 2500});
}

TEST_CASE("amplitudes equal the printed formulas across the peaks at e = 0.999", "[amplitudes][slow]") {
  const Binary<double> exact = sample_binary(0.999);
  Random random(2);
  const auto wide = both_signs(telling_p(exact.e, random), Order::one_pn);
  const auto peak = peaks(wide, batch(exact, wide, Order::one_pn));
  for (const int size : {17, 20000, 80000}) {
    const auto printed = printed_at(convert<Precise>(exact), size);
    for (const Harmonic h : both_signs({size}, Order::one_pn)) {
      CAPTURE(h.l, h.m, h.p);
      const Precise value = printed[h.p > 0 ? 0 : 1].one_pn(h.l, h.m);
      const auto expected = h.m % 2 == 0 ? std::complex<Precise>(value) : std::complex<Precise>(0, value);
      const double scale = peak.at({h.l, h.m}) / (1 - exact.e);
      CHECK(error_in_eps(amplitude(convert<float>(exact), h), expected, scale) <= 16);
      CHECK(error_in_eps(amplitude(exact, h), expected, scale) <= 16);
      CHECK(error_in_eps(amplitude(convert<Quad>(exact), h), expected, scale) <= 16);
    }
  }
}

TEMPLATE_TEST_CASE("random binaries are within the stated error", "[amplitudes]", float, double) {
  Random random(3);
  for (int trial = 0; trial < 75; ++trial) {
    const double e = trial % 3 == 0 ? random.log_uniform(1e-8, 0.1) : 1 - random.log_uniform(0.003, 1);
    const auto binary = random.binary<TestType>(e);
    const Order order = all_orders.at(static_cast<std::size_t>(trial % 5));
    const auto list = both_signs(telling_p(e, random), order);
    const ErrorTally errors = amplitude_errors(binary, list, batch(convert<Quad>(binary), list, order), order);
    CAPTURE(trial, e, errors.worst.l, errors.worst.m, errors.worst.p);
    CHECK(errors.largest <= (order == Order::two_pn ? 32 : 16) / (1 - e));
  }
}

TEST_CASE("a mode keeps its digits where the spins nearly cancel the masses", "[amplitudes]") {
  const Binary<double> quadrupole{0.1, 0.3, 0.6, 0.9, 0.0185};
  const Binary<double> octupole{0.1, 0.3, 0.9, -0.85, -0.8351};
  for (const auto& [binary, h, order] : {std::tuple(quadrupole, Harmonic{2, 1, 1}, Order::one_pn),
                                         std::tuple(octupole, Harmonic{3, 2, 2}, Order::one_and_half_pn)}) {
    const auto expected =
        reference_amplitudes(convert<Precise>(binary), {h.p}).at(h).through.at(static_cast<std::size_t>(order));
    CHECK(magnitude(expected) < 1e-5);
    CHECK(error_in_eps(amplitude(binary, h, order), expected) <= 16);
  }
}

TEST_CASE("where one order cancels another, the error is a share of the leading term", "[amplitudes]") {
  const Binary<double> spinning{1e-4, 0.375, 1.28125, 0.7325, 0.9375};
  const Binary<double> close{1e-4, 0.475, 0.25};
  for (const auto& [binary, h, lowest] : {std::tuple(spinning, Harmonic{2, 1, 1}, Order::half_pn),
                                          std::tuple(close, Harmonic{2, 0, 1}, Order::newtonian)}) {
    const auto expected = reference_amplitudes(convert<Precise>(binary), {h.p}).at(h).through;
    const double leading = magnitude(expected.at(static_cast<std::size_t>(lowest)));
    const Order order = h.m == 1 ? Order::one_and_half_pn : Order::one_pn;
    const auto& whole = expected.at(static_cast<std::size_t>(order));
    CHECK(magnitude(whole) < leading / 50);
    CHECK(error_in_eps(amplitude(binary, h, order), whole, leading) <= 16);
  }
}

TEST_CASE("the tail and the spin-orbit terms are available alone", "[amplitudes]") {
  const Binary<double> binary = sample_binary(0.5);
  for (const auto& [h, terms] : reference_amplitudes(convert<Precise>(binary), {2, 5})) {
    CAPTURE(h.l, h.m, h.p);
    const double scale = magnitude(tail_amplitude(binary, {h.l, h.m, 5}));
    CHECK(error_in_eps(tail_amplitude(binary, h), terms.tail, scale) <= 64);
    CHECK(error_in_eps(spin_orbit_amplitude(binary, h), terms.spin_orbit, 0.05) <= 32);
  }
  // x0 enters as 3 i p (sy)^3 log(x / x0) times the leading term.
  const double x = (1 - binary.e * binary.e) * binary.y * binary.y;
  const Harmonic h{3, 3, 4};
  const auto shift = std::complex(0.0, 3 * h.p * std::pow(x, 1.5)) * amplitude(binary, h, Order::half_pn);
  CHECK(error_in_eps(tail_amplitude(binary, h, x / std::exp(1.0)), tail_amplitude(binary, h) + shift) <= 16);
  CHECK(tail_amplitude(Binary<double>{.e = 0.5}, h, 0.1) == 0.0);
  CHECK_REFUSED(tail_amplitude(binary, h, 0), "x0 = 0");
}

TEST_CASE("amplitudes agree with the reference tables", "[amplitudes]") {
  for (const auto& [file, order, bound, rows] :
       {std::tuple("/amplitudes-1pn.csv", Order::one_pn, 1e-30, 260),
        std::tuple("/amplitudes-1p5pn.csv", Order::one_and_half_pn, 1e-8, 75)}) {
    std::ifstream table(std::string(ECCMODES_TEST_DATA) + file);
    std::string line;
    std::getline(table, line);
    int count = 0;
    for (; std::getline(table, line); ++count) {
      std::vector<Quad> x;
      std::istringstream fields(line);
      for (std::string field; std::getline(fields, field, ',');) x.emplace_back(field.c_str());
      const Harmonic h{static_cast<int>(x.at(5)), static_cast<int>(x.at(6)), static_cast<int>(x.at(7))};
      CAPTURE(line);
      CHECK(magnitude(amplitude(Binary<Quad>{x[0], x[1], x[2], x[3], x[4]}, h, order) -
                      std::complex(x.at(8), x.at(9))) < bound);
    }
    CHECK(count == rows);
  }
}

TEMPLATE_TEST_CASE("far out, amplitudes keep their relative accuracy until they underflow", "[amplitudes]", float,
                   double) {
  for (const double e : {0.01, 0.5, 0.9}) {
    const Binary<double> exact = sample_binary(e);
    const double limit = -std::log(static_cast<double>(std::numeric_limits<TestType>::min()));
    for (const double exponent : {limit / 4, limit - 15}) {
      const int p = static_cast<int>(exponent / decay_exponent(e));
      const auto printed = printed_at(convert<Precise>(exact), p)[0];
      for (const auto [l, m] : modes_at()) {
        CAPTURE(e, l, m, p);
        const auto value = amplitude(convert<TestType>(exact), {l, m, p});
        // exp(-alpha p) magnifies the rounding of alpha by alpha p.
        CHECK(error_in_eps(value.real() + value.imag(), printed.one_pn(l, m)) <= 4 * exponent + 32);
      }
    }
    CHECK(magnitude(amplitude(convert<TestType>(exact), {4, 4, static_cast<int>(1.6 * limit / decay_exponent(e))})) ==
          0);
  }
}

TEST_CASE("a zero of J_0 does no harm", "[amplitudes]") {
  const Binary<double> binary{.e = 30.634606468431975 / 40, .y = 0.2, .q = 0.1};
  const Precise expected = sqrt(Precise(2) / 3) * precise_bessel(40, 40 * Precise(binary.e));
  CHECK(error_in_eps(amplitude(binary, {2, 0, 40}, Order::newtonian).real(), expected) <= 16);
}

TEST_CASE("single amplitudes reach e = 0.999999 and |p| = 1e9", "[amplitudes]") {
  const Binary<double> binary{.e = 0.999999, .y = 0.2, .q = 0.1};
  const int p = 1'000'000'000;
  // The leading term of the uniform expansion of J_p(pe). Its relative error is of order 1/p.
  const double alpha = decay_exponent(binary.e);
  const double s = std::sqrt((1 - binary.e) * (1 + binary.e));
  const double j = std::sqrt(alpha / s) * boost::math::cyl_bessel_k(1.0 / 3, alpha * p) / std::numbers::pi;
  CHECK(std::abs(amplitude(binary, {2, 0, p}, Order::newtonian).real() / (std::sqrt(2.0 / 3) * j) - 1) < 1e-9);
  for (const Harmonic h : {Harmonic{2, 2, p}, Harmonic{2, 2, -p}, Harmonic{5, 5, p}, Harmonic{3, 3, INT_MIN}}) {
    const auto expected = amplitude(convert<long double>(binary), h, Order::one_and_half_pn);
    const double scale = magnitude(amplitude(binary, {h.l, h.m, p}, Order::one_and_half_pn));
    CHECK(error_in_eps(amplitude(binary, h, Order::one_and_half_pn), expected, scale) <= 4096);
    const Binary<float> narrow = convert<float>(binary);
    CHECK(error_in_eps(amplitude(narrow, h, Order::one_and_half_pn),
                       amplitude(convert<double>(narrow), h, Order::one_and_half_pn), scale) <= 4096);
  }
  const Binary<double> extreme{.e = 1 - 0x1p-53, .y = 0.2};
  CHECK(mentions(refusal<std::length_error>([&] { return amplitude(extreme, {2, 2, p}); }), "2^26"));
}

TEMPLATE_TEST_CASE("edges of the domain give right answers", "[amplitudes]", ALL_TYPES) {
  using Real = TestType;
  using B = Binary<Real>;
  const Real y = Real(1) / 4;
  const Real q = Real(1) / 8;
  const auto circular = amplitude(B{0, y, q}, {2, 2, 2});
  const Real tiny = sizeof(Real) <= 8 ? std::numeric_limits<Real>::denorm_min() : Real(1e-300);
  for (const Real& e : {Real(-0.0), tiny}) CHECK(amplitude(B{e, y, q}, {2, 2, 2}) == circular);
  for (const Harmonic h : both_signs({1, 2, 3, 4, 5, 6, 100, INT_MAX}, Order::one_and_half_pn)) {
    if (h.p > h.m || h.m == 0) CHECK(magnitude(amplitude(B{0, y, q}, h, Order::one_and_half_pn)) == 0);
  }
  const Real e = Real(1e-12);
  CHECK(error_in_eps(amplitude(B{e, 0, q}, {2, 0, 1}).real(), Real(e / sqrt(Real(6)) * (1 - e * e / 8))) <=
        4 + 1e-50 / eps<Real>);

  const Real half = Real(1) / 2;
  CHECK(amplitude(B{half, 0, q}, {2, 2, 3}, Order::one_and_half_pn) ==
        amplitude(B{half, y, q}, {2, 2, 3}, Order::newtonian));
  CHECK(magnitude(amplitude(B{half, y, q}, {2, 2, 0})) == 0);
  CHECK(magnitude(amplitude(B{half, y, q}, {2, 2, INT_MIN})) == 0);
  CHECK(magnitude(amplitude(B{half, y, q}, {2, -2, INT_MIN})) == 0);
  CHECK(magnitude(amplitude(B{half, y, q}, {5, 5, 5})) == 0);
  CHECK(magnitude(amplitude(B{half, y, 1}, {3, 3, 3})) == 0);

  // The odd modes are proportional to (1 - q) / (1 + q).
  const auto test_mass = amplitude(B{half, y, 0}, {3, 3, 3});
  const Real ulp = std::numeric_limits<Real>::epsilon();
  CHECK(error_in_eps(amplitude(B{half, y, 1 + ulp}, {3, 3, 3}), test_mass * Real(-ulp / (2 + ulp))) <= 4);
  CHECK(error_in_eps(amplitude(B{half, y, Real(1e37), half, half}, {3, 3, 3}), -test_mass) <= 4 + 2e-37 / eps<Real>);
}

TEST_CASE("amplitudes obey the mirror and the exchange symmetry", "[amplitudes]") {
  Random random(4);
  for (int trial = 0; trial < 200; ++trial) {
    const auto b = random.binary(random.uniform(0, 0.9));
    const auto [l, m] = modes_at(Order::one_and_half_pn).at(static_cast<std::size_t>(random.integer(0, 14)));
    const int p = random.integer(-8, 12);
    CAPTURE(trial, l, m, p);
    const auto value = amplitude(b, {l, m, p}, Order::one_and_half_pn);
    CHECK(amplitude(b, {l, -m, -p}, Order::one_and_half_pn) == (l % 2 == 0 ? 1.0 : -1.0) * std::conj(value));
    const auto exchanged =
        amplitude(Binary<double>{b.e, b.y, 1 / b.q, b.chi2, b.chi1}, {l, m, p}, Order::one_and_half_pn);
    CHECK(error_in_eps(exchanged, (m % 2 == 0 ? 1.0 : -1.0) * value, 1) <= 16);
  }
}

TEMPLATE_TEST_CASE("bad input is refused with its name and value", "[amplitudes]", ALL_TYPES) {
  using Real = TestType;
  using B = Binary<Real>;
  const B good{Real(0.5), Real(0.25), Real(0.5), 0, 0};
  for (const auto& [field, name, outside] :
       {std::tuple(&B::e, "e = ", 1.0), std::tuple(&B::y, "y = ", 0.578), std::tuple(&B::q, "q = ", -1e-9),
        std::tuple(&B::chi1, "chi1 = ", 1.001), std::tuple(&B::chi2, "chi2 = ", 1.001)}) {
    for (const Real& bad :
         {Real(outside), Real(-1.5), std::numeric_limits<Real>::quiet_NaN(), std::numeric_limits<Real>::infinity()}) {
      B binary = good;
      binary.*field = bad;
      CHECK(mentions(refusal([&] {
                       return amplitude(binary, {2, 2, 2});
                     }),
                     std::string("eccmodes::amplitude: ") + name));
    }
  }
  CHECK(refusal([] {
          return amplitude(B{Real(1.5)}, {2, 2, 2});
        }) == "eccmodes::amplitude: e = 1.5, but it must be in [0, 1)");
  for (const Mode mode : {Mode{1, 1}, Mode{2, 3}, Mode{6, 1}, Mode{7, 7}, Mode{INT_MIN, INT_MIN}}) {
    CHECK_REFUSED(amplitude(good, {mode.l, mode.m, 1}), "mode = (");
  }
  CHECK_REFUSED(amplitude(good, {2, 2, 2}, static_cast<Order>(5)), "order = 5");
}
