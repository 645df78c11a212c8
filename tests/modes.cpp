// Modes and orders.
#include "support/catch.hpp"

using namespace eccmodes;

TEST_CASE("each order has the modes of Eq. (14)", "[modes]") {
  for (const Order order : all_orders) {
    std::vector<Mode> expected;
    for (int l = 2; l <= 8; ++l) {
      for (int m = 0; m <= l; ++m) {
        if (l - 2 + (l + m) % 2 <= static_cast<int>(order)) expected.push_back({l, m});
      }
    }
    CHECK(modes_at(order) == expected);
  }
  CHECK_REFUSED(modes_at(static_cast<Order>(-1)), "order = -1");
  CHECK((Harmonic{2, 2, -1} < Harmonic{2, 2, 1} && Harmonic{2, 2, 9} < Harmonic{3, 0, 1}));
}
