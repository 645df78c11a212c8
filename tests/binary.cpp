// The parameters of a binary.
#include "support/catch.hpp"

using namespace eccmodes;

TEST_CASE("nu converts to q", "[binary]") {
  CHECK(mass_ratio_from_nu(0.25000000000000006) == 1);
  CHECK(mass_ratio_from_nu(0.0) == 0);
  CHECK(error_in_eps(mass_ratio_from_nu(0.16), 0.25) <= 2);
  CHECK(error_in_eps(mass_ratio_from_nu(1e-20), 1e-20) <= 2);
  CHECK_REFUSED(mass_ratio_from_nu(0.2501), "nu = 0.2501");
}
