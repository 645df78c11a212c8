// Writes h+(t) and hx(t) as CSV, for the options --rate, --distance and --theta.
#pragma once

#include <cstdio>
#include <eccmodes/waveform.hpp>

#include "command_line.hpp"

template <class Signal>
void write_strain(const Signal& signal, double first, const Arguments& arguments,
                  const eccmodes::StrainOptions<double>& options) {
  const auto get = [&](const char* name) { return number<double>(arguments, name); };
  const double rate = get("--rate") != 0 ? get("--rate") : 2 * highest_frequency(signal, options),
               duration = signal.end() - first;
  if (rate < 0 || rate * duration > 2e7)
    reject(arguments, "--rate", "a positive rate that gives at most 2e7 samples in " + std::to_string(duration) + " s");
  std::vector<double> times(static_cast<std::size_t>(rate * duration) + 1);
  for (std::size_t k = 0; k < times.size(); ++k)
    times[k] = std::min(first + static_cast<double>(k) / rate, signal.end());
  std::vector<eccmodes::Polarizations<double>> h(times.size());
  time_domain_strain(signal, {.distance = get("--distance"), .direction = {.theta = get("--theta")}}, times, h,
                     options);

  std::puts("seconds,e,y,plus,cross");
  for (std::size_t k = 0; k < h.size(); ++k) {
    const auto state = signal(times[k]);
    std::printf("%.7f,%.6f,%.6f,%.6e,%.6e\n", times[k], state.e, state.y, h[k].plus, h[k].cross);
  }
  if (std::fflush(stdout) != 0) throw std::runtime_error("could not write the output");
}
