// The weights of a detector and of a direction.
#include "support/catch.hpp"
#include "support/sky_average.hpp"

using namespace eccmodes;

TEST_CASE("weights follow the detector and the direction", "[weights]") {
  const auto binary = make_binary(Source<double>{.m1 = 10, .m2 = 5, .e = 0.6, .orbital_frequency = 0.5});
  const auto noise = [](double f) { return f < 20 ? HUGE_VAL : 1e-46 * f; };
  const auto weight = noise_weight(binary, 15, noise);
  CHECK(error_in_eps(weight({2, 2, -50}), 1e46 / -harmonic_frequency(binary, 15, {2, 2, -50})) <= 4);
  const auto heard = select_harmonics(binary, 1e-3, {.weight = weight});
  REQUIRE(!heard.empty());
  for (const auto& [h, value] : heard) CHECK(std::abs(harmonic_frequency(binary, 15, h)) >= 20);
  const Binary<float> narrow = convert<float>(binary);
  CHECK(select_harmonics(narrow, 1e-3F, {.weight = noise_weight(narrow, 15, noise)}).harmonics() == heard.harmonics());
  CHECK_REFUSED(noise_weight(binary, 15, [](double) { return 0.0; })({2, 2, 2}), "S(");

  for (const Mode mode : modes_at(Order::one_and_half_pn)) {
    CHECK(error_in_eps(sky_average([&](Direction<double> d) {
                         return direction_weight(d)({mode.l, mode.m, 1});
                       }),
                       1.0) <= 32);
  }
  for (const auto& line : select_harmonics(binary, 1e-9, {.weight = direction_weight(Direction<double>{})}).summary()) {
    CHECK(line.mode.m == 2);
  }
}
