// The strain of an inspiral, at rising times or frequencies.
#pragma once

#include "../inspiral/constant_memory.hpp"
#include "requests.hpp"
#include "short_signal.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

template <class Real>
void sum_in_time(const Caller& caller, const Trajectory<Real>& trajectory, const View<Real>& view,
                 const StrainOptions<Real>& options, std::span<const Real> times, const TimeSink<Real>& sink) {
  Schedule<Real> schedule(caller, trajectory, options, view.loudness);
  if (schedule.memory_modes != 0 && trajectory.precesses())
    refuse(caller, "memory", "true",
           "false in the time domain of a precessing orbit, whose constant memory is not modelled");
  auto memory = schedule.memory_modes != 0 ? constant_memory(schedule, view) : Piecewise<Real, 1>{};
  TimeSynthesis<Real>(schedule, view, times, sink, std::move(memory)).run();
}

template <class Real>
void sum_in_frequency(const Caller& caller, const Trajectory<Real>& trajectory, const View<Real>& view,
                      const StrainOptions<Real>& options, std::span<const Real> f, const ChirpSink<Real>& sink) {
  const Real short_share = share_of_short_signal(trajectory);
  if (short_share < 1) check_chirp(caller, trajectory);
  Schedule<Real> schedule(caller, trajectory, options, view.loudness);
  ChirpSum<Real> sum(f, view.unit() * trajectory.mass, sink);
  if (short_share < 1) StationaryPhase<Real>(schedule, view.times(1 - short_share), sum).run();
  sum.flush(short_share > 0 ? ShortSignal<Real>(schedule, view.times(short_share)) : MoreTerms<Real>());
}

ECCMODES_DETAIL_COMPILED(void sum_in_time(const Caller&, const Trajectory<double>&, const View<double>&,
                                          const StrainOptions<double>&, std::span<const double>,
                                          const TimeSink<double>&))
ECCMODES_DETAIL_COMPILED(void sum_in_frequency(const Caller&, const Trajectory<double>&, const View<double>&,
                                               const StrainOptions<double>&, std::span<const double>,
                                               const ChirpSink<double>&))

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
