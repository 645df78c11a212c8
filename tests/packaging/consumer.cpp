#include <eccmodes/eccmodes.hpp>

static_assert(ECCMODES_VERSION >= 10000);

int main() {
  // On a circular Newtonian orbit, N^22_2 = 2.
  const bool circular = std::abs(eccmodes::amplitude(eccmodes::Binary<double>{}, {2, 2, 2}) - 2.0) < 1e-14;
  return circular && eccmodes::debye_expansion(0.5, 100).value > 0 ? 0 : 1;
}
