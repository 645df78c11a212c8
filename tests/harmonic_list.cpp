// Lists prepared for batches.
#include "support/catch.hpp"

using namespace eccmodes;

TEST_CASE("a list keeps the caller's order and repeats", "[harmonic_list]") {
  const std::vector<Harmonic> given{{3, -1, 9}, {2, 2, -4}, {2, 0, 0}, {3, -1, 9}};
  const HarmonicList list(given);
  CHECK(std::vector(list.begin(), list.end()) == given);
  CHECK(HarmonicList().empty());
  CHECK_REFUSED(HarmonicList({{2, 2, 1}, {2, 3, 1}}), "harmonics[1]: mode = (2,3)");
}
