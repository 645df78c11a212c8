// Writes h+(t) and hx(t) of an eccentric inspiral as CSV. The phasing is leading order; see inspiral.hpp.
#include "inspiral.hpp"

#include <cstdio>

int main() {
  using namespace eccmodes;
  const Source<double> source{.m1 = 30, .m2 = 10, .e = 0.7, .orbital_frequency = 2.5};
  const double mass = source.m1 + source.m2;
  const double distance = 400;  // Mpc

  const Inspiral track = evolve(make_binary(source), 0.36, 64);
  const auto h = waveform(track, 1e-4, 16, {.theta = 0.8});

  std::puts("seconds,e,y,plus,cross");
  for (std::size_t k = 0; k < h.size(); ++k) {
    const Binary<double>& binary = track.binaries[k];
    const double h0 = strain_scale(binary, mass, distance);
    std::printf("%.7f,%.6f,%.6f,%.6e,%.6e\n", track.time[k] * mass_in_seconds(mass), binary.e, binary.y, h0 * h[k].plus,
                h0 * h[k].cross);
  }
}
