// What a selection tells of itself.
#include "support/catch.hpp"

using namespace eccmodes;

TEST_CASE("a selection describes itself", "[selection_types]") {
  const Binary<double> binary{.e = 0.7, .y = 0.2, .q = 0.25};
  const auto selection = select_harmonics(binary, 1e-4);
  CHECK(selection.size() == 179);
  std::map<Mode, std::vector<int>> by_mode;
  for (const auto& [h, value] : selection) by_mode[{h.l, h.m}].push_back(h.p);
  REQUIRE(selection.summary().size() == by_mode.size());
  for (const auto& [mode, count, range] : selection.summary()) {
    CHECK(count == by_mode.at(mode).size());
    CHECK(range == PRange{by_mode.at(mode).front(), by_mode.at(mode).back()});
    CHECK(selection.of({mode.l, -mode.m}).size() == count);
    CHECK(range.max <= selection.searched().max);
  }
  CHECK(selection.of({5, 5}).empty());
  CHECK(select_harmonics(binary, 1e-4, {.modes = {{3, -3}, {2, 2}, {3, 3}}}).harmonics() ==
        select_harmonics(binary, 1e-4, {.modes = {{2, 2}, {3, 3}}}).harmonics());
}
