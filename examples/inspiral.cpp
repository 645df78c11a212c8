// Writes h+(t) and hx(t) of an eccentric inspiral as CSV.
#include <cstdio>
#include <eccmodes/waveform.hpp>

#include "write_strain.hpp"

namespace {

constexpr const char* usage = R"(Usage: inspiral [options]
Evolves a binary at 3.5PN order until y = 1/sqrt(6), and writes its strain as CSV.

  --m1 X, --m2 X      masses, in solar masses                            (30, 10)
  --chi1 X, --chi2 X  aligned spins, in [-1, 1]                          (0, 0)
  --e X               eccentricity at the start, in [0, 1)               (0.7)
  --frequency X       orbital frequency at the start, in Hz              (2.5)
  --distance X        luminosity distance, in Mpc                        (400)
  --theta X           inclination, in radians                            (0.8)
  --tolerance X       share of the power that may be left out            (1e-4)
  --order N           post-Newtonian order of the amplitudes             (1)
  --rate X            samples a second; 0 is twice the highest frequency (0)
  --help              print this text
)";

}  // namespace

int main(int argc, char** argv) try {
  using namespace eccmodes;
  const Arguments arguments = parse({{"--m1", "30"},
                                     {"--m2", "10"},
                                     {"--chi1", "0"},
                                     {"--chi2", "0"},
                                     {"--e", "0.7"},
                                     {"--frequency", "2.5"},
                                     {"--distance", "400"},
                                     {"--theta", "0.8"},
                                     {"--tolerance", "1e-4"},
                                     {"--order", "1"},
                                     {"--rate", "0"}},
                                    argc, argv);
  if (arguments.contains("--help")) return std::fputs(usage, stdout) < 0 ? 2 : 0;
  const auto get = [&](const char* name) { return number<double>(arguments, name); };

  const auto inspiral =
      evolve(Source<double>{get("--m1"), get("--m2"), get("--e"), get("--frequency"), get("--chi1"), get("--chi2")});
  const StrainOptions<double> options{.tolerance = get("--tolerance"), .order = order(arguments)};
  write_strain(inspiral, 0, arguments, options);
} catch (const std::exception& error) {
  std::fprintf(stderr, "inspiral: %s\n", error.what());
  return 2;
}
