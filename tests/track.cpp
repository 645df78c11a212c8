// Selection along a track.
#include "support/catch.hpp"

using namespace eccmodes;

TEST_CASE("a track meets the tolerance at every node", "[track]") {
  std::vector<Binary<double>> nodes;
  nodes.reserve(25);
  for (int k = 0; k < 25; ++k) nodes.push_back({0.8 - 0.03 * k, 0.1 + 0.01 * k, 0.3});
  const auto track = select_along(nodes, 1e-4);
  std::map<Harmonic, std::vector<std::size_t>> needed;
  for (std::size_t k = 0; k < nodes.size(); ++k) {
    for (const auto& [h, value] : select_harmonics(nodes[k], 1e-4)) needed[h].push_back(k);
    std::vector<Harmonic> active;
    for (const auto& [h, first, last] : track) {
      if (first <= k && k <= last) active.push_back(h);
    }
    CHECK(strain_error(nodes[k], active) <= 1e-4);
  }
  std::vector<TrackHarmonic> expected;
  expected.reserve(needed.size());
  for (const auto& [h, at] : needed) expected.push_back({h, at.front(), at.back()});
  CHECK((track == expected));
  const auto moving = select_along(nodes, 1e-2, [](std::size_t k) {
    return SelectionOptions<double>{.modes = {k < 9 ? Mode{2, 0} : Mode{3, 3}}};
  });
  CHECK((moving.front().last == 8 && moving.back().first >= 9));
  CHECK(select_along(std::vector<Binary<float>>{}, 1e-3F).empty());
  nodes[20].y = -1;
  CHECK_REFUSED(select_along(nodes, 1e-4), "binaries[20]: y = -1");
}
