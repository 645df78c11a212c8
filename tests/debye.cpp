// Debye's series against Boost's Bessel function.
#include "support/catch.hpp"
#include "support/references.hpp"

using namespace eccmodes;

TEMPLATE_TEST_CASE("Debye's series gains five orders", "[debye]", ALL_TYPES) {
  const Precise e = 0.75;
  for (const int p : {100, 400}) {
    CAPTURE(p);
    const auto debye = debye_expansion(TestType(0.75), p);
    const Precise j = precise_bessel(p, p * e), dj = j / e - precise_bessel(p + 1, p * e);
    // The first terms left out have u_5 and v_5, which are near 2600 at this e.
    const double bound = 3000 / std::pow(p, 5) / eps<TestType> + p;
    CHECK(error_in_eps(debye.value, j) <= bound);
    CHECK(error_in_eps(debye.derivative, dj) <= bound);
    CHECK(std::abs(static_cast<double>(convert<Precise>(debye.leading) / j) - 1) < 1.0 / p);
    CHECK(debye_expansion(TestType(0.75), -p).derivative == -debye.derivative);
    for (const int sign : {1, -1}) {
      const Precise ratio = precise_bessel(p + 3 * sign, p * e) / precise_bessel(p - sign, p * e);
      CHECK(error_in_eps(debye_ratio(TestType(0.75), sign * p, 3, -1), ratio) <= 100.0 / (p * p) / eps<TestType>);
    }
  }
  CHECK(debye_expansion(TestType(0), 3).value == 0);
  CHECK_REFUSED(debye_expansion(TestType(0.5), 0), "p = 0");
}
