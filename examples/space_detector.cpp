// Which harmonics does a space detector see from a galactic binary at e = 0.95, whose orbit lies far below its band?
#include <cstdio>
#include <eccmodes/eccmodes.hpp>

namespace {

/// A toy noise curve, in 1/Hz: S(f) = 2e-40 [1 + (3 mHz / f)^4] [1 + (f / 20 mHz)^2].
double noise(double f) { return 2e-40 * (1 + std::pow(3e-3 / f, 4)) * (1 + std::pow(f / 20e-3, 2)); }

}  // namespace

int main() {
  using namespace eccmodes;
  const Source<double> source{.m1 = 10, .m2 = 8, .e = 0.95, .orbital_frequency = 5e-6};
  const double mass = source.m1 + source.m2;
  const Binary<double> binary = make_binary(source);

  const auto report = [&](const char* title, const Selection<double>& selection) {
    std::printf("%s: %zu harmonics, from a search to |p| = %d\n", title, selection.size(), selection.searched().max);
    for (const auto& [mode, count, range] : selection.summary()) {
      const auto millihertz = [&, mode = mode](int p) {
        return 1e3 * harmonic_frequency(binary, mass, {mode.l, mode.m, p});
      };
      std::printf("  (%d,%d): %4zu harmonics, p = %d to %d, %.3f to %.3f mHz\n", mode.l, mode.m, count, range.min,
                  range.max, millihertz(range.min), millihertz(range.max));
    }
  };
  report("99% of the strain's power", select_harmonics(binary, 1e-2));
  report("99% of the squared signal-to-noise ratio",
         select_harmonics(binary, 1e-2, {.weight = noise_weight(binary, mass, noise)}));
}
