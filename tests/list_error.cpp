// The strain error of a caller's list.
#include "support/catch.hpp"

using namespace eccmodes;

TEMPLATE_TEST_CASE("the strain error of a list counts each harmonic once", "[list_error]", ALL_TYPES) {
  using Real = TestType;
  const auto binary = convert<Real>(Binary<double>{0.5, 0.25, 0.25, 0.5, 0});
  for (const Order order : {Order::one_pn, Order::one_and_half_pn}) {
    const auto selection = select_harmonics(binary, Real(1e-3), {.order = order});
    auto list = selection.harmonics();
    for (const auto& [h, value] : selection) list.push_back({h.l, -h.m, -h.p});
    CHECK(magnitude(Real(strain_error(binary, list, {.order = order}) - selection.strain_error())) <=
          64 * eps<Real> + 1e-3 * std::cbrt(eps<Real>));
  }
  CHECK(strain_error(binary, {}) == 1);
  CHECK(strain_error(binary, {{2, 2, 2}}, {.modes = {{3, 3}}}) == 1);
}
