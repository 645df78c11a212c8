// Lets Ctrl-C end a long call. This comes before the library, whose long loops report their work through the macro.
#pragma once

#include <nanobind/nanobind.h>

#include <chrono>

namespace binding {

[[gnu::noinline]] inline void check_signals() {
  using Clock = std::chrono::steady_clock;
  thread_local Clock::time_point last_check;
  if (Clock::now() - last_check < std::chrono::milliseconds(100)) return;  // the GIL may take 5 ms to get
  const nanobind::gil_scoped_acquire gil;
  last_check = Clock::now();
  if (PyErr_CheckSignals() != 0) throw nanobind::python_error();
}

inline void report_work(std::size_t steps) {
  thread_local std::size_t unchecked = 0;
  unchecked += steps;
  if (unchecked < 200'000) return;
  unchecked = 0;
  check_signals();
}

}  // namespace binding

#define ECCMODES_DETAIL_WORK(steps) binding::report_work(static_cast<std::size_t>(steps))
