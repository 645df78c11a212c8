// Other codes' parameters.
#include "support/catch.hpp"

using namespace eccmodes;

TEMPLATE_TEST_CASE("other parameters follow their definitions, and lead back", "[parameters]", ALL_TYPES) {
  using Real = TestType;
  const Binary<Real> binary{Real(3) / 5, Real(1) / 4, Real(1) / 3, Real(1) / 2, -1};
  const auto other = parameters_of(binary);
  CHECK(error_in_eps(other.nu, Real(Real(3) / 16)) <= 4);
  CHECK(error_in_eps(other.chi_eff, Real(Real(1) / 8)) <= 8);
  CHECK(error_in_eps(other.dchi, Real(Real(5) / 8)) <= 4);
  CHECK(error_in_eps(other.x, Real(Real(1) / 25)) <= 4);
  CHECK(error_in_eps(other.mean_motion, Real(Real(16) / 19 / 125)) <= 8);
  const Description<Real> common{
      .e_squared = other.e_squared, .nu = other.nu, .chi_eff = other.chi_eff, .dchi = other.dchi};
  std::array<Description<Real>, 4> ways{common, common, common, common};
  ways[0].x = other.x;
  ways[1].mean_motion = other.mean_motion;
  ways[2].orbital_frequency = other.orbital_frequency;
  ways[3].orbital_frequency = orbital_frequency(binary, 30);
  ways[3].total_mass = 30;
  for (const auto& way : ways) {
    const Binary<Real> back = binary_from(way);
    for (const auto field :
         {&Binary<Real>::e, &Binary<Real>::y, &Binary<Real>::q, &Binary<Real>::chi1, &Binary<Real>::chi2}) {
      CHECK(error_in_eps(back.*field, binary.*field) <= 16);
    }
  }
  CHECK_REFUSED(binary_from(common), "y, x, mean_motion and orbital_frequency = 0");
  CHECK_REFUSED(binary_from(Description<Real>{.q = 1, .nu = 0, .y = 0}), "q and nu = 2");
  CHECK_REFUSED(binary_from(Description<Real>{.chi_eff = 1, .dchi = 1, .y = 0}), "chi1 of chi_eff and dchi = 2");
  CHECK_REFUSED(binary_from(Description<Real>{.mean_motion = 1}), "y = ");
}
