#include <eccmodes/eccmodes.hpp>

static_assert(ECCMODES_VERSION >= 10000);

// Programs may take these by name, so further overloads must not make them ambiguous.
[[maybe_unused]] constexpr auto one_amplitude = &eccmodes::amplitude<double>;
[[maybe_unused]] constexpr auto one_selection = &eccmodes::select_harmonics<double>;

int main() {
  // On a circular Newtonian orbit, N^22_2 = 2.
  const bool circular = std::abs(eccmodes::amplitude(eccmodes::Binary<double>{}, {2, 2, 2}) - 2.0) < 1e-14;
  return circular && eccmodes::debye_expansion(0.5, 100).value > 0 ? 0 : 1;
}
