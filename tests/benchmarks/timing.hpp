// Each benchmark library exports its cases as C functions, which speed.py calls in turn.
#pragma once

#include <chrono>
#include <cstddef>

inline constexpr double benchmark_y = 0.2;
inline constexpr double benchmark_q = 0.1;
inline constexpr double benchmark_tolerance = 1e-4;

/// Seconds for one call of f(e), with a new e each time. What f returns is kept, so that the work is not optimised
/// away.
template <class F>
double seconds_per_call(double e, int calls, double* result, F f) {
  const auto start = std::chrono::steady_clock::now();
  for (int i = calls - 1; i >= 0; --i) *static_cast<volatile double*>(result) = static_cast<double>(f(e - i * 6e-8));
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count() / calls;
}

#define BENCHMARK_CASE(name) extern "C" [[gnu::visibility("default")]] double name(double e, int calls, double* result)
