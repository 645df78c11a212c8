#include "mixed_flags.hpp"

using namespace eccmodes;

// NOLINTNEXTLINE(bugprone-throwing-static-initialization): a lambda becomes a pointer without throwing
const Part PART_NAME{
    [](const Binary<double>& binary, Order order) { return select_harmonics(binary, 1e-6, {.order = order}); },
    [](const Binary<double>& binary, const HarmonicList& list, Order order) {
      std::vector<std::complex<double>> values(list.size());
      amplitudes(binary, list, values, order);
      for (const Harmonic h : list) values.push_back(amplitude(binary, h, order));
      return values;
    }};
