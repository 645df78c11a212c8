// Writes h+(t) and hx(t) of a whole eccentric signal as CSV.
#include <eccmodes/merger.hpp>

#include "write_strain.hpp"

namespace {

constexpr const char* usage = R"(Usage: merger [options]
Writes the strain of a binary as CSV, through merger and ringdown, with its peak at t = 0.

  --m1 X, --m2 X            masses, in solar masses                            (36, 29)
  --chi1 X, --chi2 X        spins along the orbit, in [-0.99, 0.99]            (0.3, 0)
  --chi1x X, --chi1y X      the first spin in the orbital plane                (0, 0)
  --chi2x X, --chi2y X      the second spin in the orbital plane               (0, 0)
  --lambda1 X, --lambda2 X  tidal deformabilities                              (0, 0)
  --e X                     eccentricity at the start, in [0, 1)               (0.4)
  --frequency X             orbital frequency at the start, in Hz              (7)
  --distance X              luminosity distance, in Mpc                        (400)
  --theta X                 inclination, in radians                            (0.8)
  --tolerance X             share of the power that may be left out            (1e-4)
  --rate X                  samples a second; 0 is twice the highest frequency (0)
  --help                    print this text
)";

}  // namespace

int main(int argc, char** argv) try {
  using namespace eccmodes;
  Arguments defaults{{"--m1", "36"},       {"--m2", "29"},        {"--chi1", "0.3"},  {"--e", "0.4"},
                     {"--frequency", "7"}, {"--distance", "400"}, {"--theta", "0.8"}, {"--tolerance", "1e-4"}};
  for (const char* name : {"--chi2", "--chi1x", "--chi1y", "--chi2x", "--chi2y", "--lambda1", "--lambda2", "--rate"})
    defaults[name] = "0";
  const Arguments arguments = parse(defaults, argc, argv);
  if (arguments.contains("--help")) return std::fputs(usage, stdout) < 0 ? 2 : 0;
  const auto get = [&](const char* name) { return number<double>(arguments, name); };

  const Source<double> source{get("--m1"), get("--m2"), get("--e"), get("--frequency"), get("--chi1"), get("--chi2")};
  const BodyOptions<double> bodies{get("--chi1x"), get("--chi1y"),   get("--chi2x"),
                                   get("--chi2y"), get("--lambda1"), get("--lambda2")};
  const auto signal = coalesce(source, {.bodies = bodies, .origin = Origin::peak});
  write_strain(signal, signal.full_from(), arguments, {.tolerance = get("--tolerance")});
} catch (const std::exception& error) {
  std::fprintf(stderr, "merger: %s\n", error.what());
  return 2;
}
