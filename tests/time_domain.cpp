// The modes in time, against their harmonics and the orbit.
#include <numeric>

#include "support/accuracy.hpp"
#include "support/catch.hpp"

using namespace eccmodes;

TEMPLATE_TEST_CASE("the time-domain modes are the sums of their harmonics", "[time_domain]", ALL_TYPES) {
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

TEST_CASE("the exact phase factor is that of the orbit, and the expanded one its expansion", "[time_domain]") {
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

TEST_CASE("K keeps its digits at periastron as e -> 1", "[time_domain]") {
  const Binary<double> binary{0.999999, 0.2, 0.3};
  for (const Mode mode : modes_at()) {
    const double peak = magnitude(k_mode(binary, mode, 0)) + magnitude(k_mode(binary, mode, 1e-3));
    for (const double u : {0.0, 1e-3, 0.1})
      CHECK(error_in_eps(k_mode(binary, mode, u), k_mode(convert<Quad>(binary), mode, u), peak) <= 32);
  }
}
