// Norms against sums of the amplitudes.
#include "support/catch.hpp"
#include "support/sums.hpp"

using namespace eccmodes;

TEMPLATE_TEST_CASE("norms are the sums of the squared amplitudes", "[norms]", ALL_TYPES) {
  using Real = TestType;
  using Reference = std::conditional_t<(sizeof(Real) <= 8), Quad, Fifty>;
  Random random(5);
  for (const double e : {1e-8, 1e-3, 0.3, 0.7, 0.97}) {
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

TEST_CASE("norms hold near e = 1, at large y, and where they vanish", "[norms]") {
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
                 "at most 100000000"));
}
