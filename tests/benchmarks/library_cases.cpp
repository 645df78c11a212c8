// The library's side of the benchmark. It is built once for each compiler and set of flags.
#include <eccmodes/eccmodes.hpp>

#include "timing.hpp"

#ifdef BENCHMARK_QUAD
#include "../support/real_types.hpp"
#endif

namespace {

using namespace eccmodes;

template <class Real>
double selection(double e, int calls, double* result, Order order = Order::one_pn) {
  return seconds_per_call(e, calls, result, [order](double x) {
    const Binary<Real> binary{Real(x), Real(benchmark_y), Real(benchmark_q)};
    return select_harmonics(binary, Real(benchmark_tolerance), {.order = order}).size();
  });
}

}  // namespace

BENCHMARK_CASE(select_double) { return selection<double>(e, calls, result); }

#ifdef BENCHMARK_QUAD
BENCHMARK_CASE(select_quad) { return selection<Quad>(e, calls, result); }
BENCHMARK_CASE(select_float) { return selection<float>(e, calls, result); }
BENCHMARK_CASE(select_two) { return selection<double>(e, calls, result, Order::two_pn); }
BENCHMARK_CASE(select_one_and_half) { return selection<double>(e, calls, result, Order::one_and_half_pn); }

/// One amplitude near the peak of (2,2).
BENCHMARK_CASE(single) {
  const int p = 2 + static_cast<int>(1 / decay_exponent(e));
  return seconds_per_call(e, calls, result, [p](double x) {
    return amplitude(Binary<double>{x, benchmark_y, benchmark_q}, {2, 2, p}).real();
  });
}

/// Ten modes at one p, which comes in place of e, along 1000 orbits.
BENCHMARK_CASE(along) {
  std::vector<Binary<double>> orbits(1000);
  for (std::size_t k = 0; k < orbits.size(); ++k)
    orbits[k] = {0.7 - 0.6 * static_cast<double>(k) / 999, benchmark_y, benchmark_q};
  std::vector<Harmonic> list;
  for (const auto [l, m] : modes_at()) list.push_back({l, m, static_cast<int>(e)});
  std::vector<std::complex<double>> out(list.size() * orbits.size());
  return seconds_per_call(e, calls, result, [&](double /*e*/) {
    amplitudes_along(orbits, list, out);
    return out.back().real();
  });
}

/// Polarizations at 1024 phases.
BENCHMARK_CASE(waveform) {
  const auto chosen = select_harmonics(Binary<double>{e, benchmark_y, benchmark_q}, benchmark_tolerance);
  std::vector<Phases<double>> phases(1024);
  for (std::size_t k = 0; k < phases.size(); ++k)
    phases[k] = {0.01 * static_cast<double>(k), 0.011 * static_cast<double>(k)};
  std::vector<Polarizations<double>> out(phases.size());
  return seconds_per_call(e, calls, result, [&](double /*e*/) {
    polarizations(chosen, phases, {1, 1}, out);
    return out.back().plus;
  });
}

extern "C" [[gnu::visibility("default")]] void window(double e, int* range) {
  const PRange estimate = estimate_p_range(e, benchmark_tolerance);
  range[0] = estimate.min;
  range[1] = estimate.max;
}
#endif
