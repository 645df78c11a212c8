// Checks a request for the strain of an inspiral, and runs it.
#pragma once

#include "../inspiral/constant_memory.hpp"
#include "outputs.hpp"
#include "short_signal.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// Calls write(i, first, second) once for each time.
template <class Real, class Write>
void write_in_time(const Caller& caller, const Trajectory<Wide<Real>>& trajectory, const View<Wide<Real>>& view,
                   std::span<const Real> times, const StrainOptions<Real>& options, Write write) {
  using W = Wide<Real>;
  const SortedSamples<W> samples(caller, "times", times, false);
  Schedule<W> schedule(caller, trajectory, widened(options), view.loudness);
  auto memory = schedule.memory_modes != 0 ? constant_memory(schedule, view) : Piecewise<W, 1>{};
  TimeSynthesis<W>(schedule, view, samples.keys(), time_sink<Real>(samples, write), std::move(memory)).run();
}

/// at(i) gives references to the two outputs of frequency i.
template <class Real, class At>
void write_in_frequency(const Caller& caller, const Trajectory<Wide<Real>>& trajectory, const View<Wide<Real>>& view,
                        std::span<const Real> frequencies, const StrainOptions<Real>& options, At at) {
  using W = Wide<Real>;
  const SortedSamples<W> samples(caller, "frequencies", frequencies, true);
  const W short_share = share_of_short_signal(trajectory);
  if (short_share < 1) check_chirp(caller, trajectory);
  Schedule<W> schedule(caller, trajectory, widened(options), view.loudness);
  const ChirpSink<W> sink = frequency_sink(samples, frequencies, at);
  ChirpSum<W> sum(samples.keys(), view.unit() * trajectory.mass, sink);
  if (short_share < 1) StationaryPhase<W>(schedule, view.times(1 - short_share), sum).run();
  sum.flush(short_share > 0 ? ShortSignal<W>(schedule, view.times(short_share)) : MoreTerms<W>());
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
