// The strain of an inspiral, at rising times or frequencies.
#pragma once

#include "../../inspiral/constant_memory.hpp"
#include "../sampled/short_signal.hpp"
#include "../terms/twist_error.hpp"
#include "polarizations.hpp"
#include "spectrum_plan.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

template <class Real>
void sum_in_time(const Caller& caller, const Trajectory<Real>& trajectory, const View<Real>& view,
                 const StrainOptions<Real>& options, std::span<const Real> times, const TimeSink<Real>& sink) {
  Schedule<Real> schedule(caller, trajectory, options, view.loudness);
  if (schedule.memory_modes != 0 && trajectory.precesses())
    refuse(caller, "memory", "true",
           "false in the time domain of a precessing orbit, whose constant memory is not modelled");
  const auto memory = schedule.memory_modes != 0 ? constant_memory(schedule, view) : Piecewise<Real, 1>{};
  sum_in_time(schedule, view, times, sink, memory);
}

/// Stationary phase takes all of an inspiral, unless that is very short. `loudness` is that of View.
template <class Real>
SpectrumPlan<Real> spectrum_plan(const Caller& caller, const Trajectory<Real>& trajectory,
                                 const StrainOptions<Real>& options, const std::array<Real, mode_count>& loudness,
                                 Share groups = Share::of_all) {
  const Real share = share_of_short_signal(trajectory);
  if (share < 1) check_chirp(caller, trajectory);
  SpectrumPlan<Real> plan{std::make_unique<Schedule<Real>>(caller, trajectory, options, loudness, groups)};
  plan.may_use_float = !trajectory.precesses();
  const Real &start = trajectory.start(), &end = trajectory.end();
  constexpr int patience = 4;  // a wide twist is slow, so it waits until a plain one would miss the tolerance
  TwistChoice<Real>& twist = plan.whole->twist;
  if (groups == Share::of_sidebands) twist = twist_for_derivatives(trajectory);
  if (twist.wide < 1)
    twist.wide =
        fast_share_of(error_of_twist(trajectory, {start, end, 2 * end - start}), Real(patience * options.tolerance));
  if (share > 0) plan.direct = [share](Columns<Real>& columns) { return short_segments(columns, share); };
  const auto weight = [rest = 1 - share](const PointLanes<Real>&) { return PointLanes<Real>(rest); };
  if (share > 0 && share < 1) plan.early = std::make_unique<EarlyPart<Real>>(*plan.whole, start, end, weight);
  return plan;
}

ECCMODES_DETAIL_COMPILED(void sum_in_time(const Caller&, const Trajectory<double>&, const View<double>&,
                                          const StrainOptions<double>&, std::span<const double>,
                                          const TimeSink<double>&))
ECCMODES_DETAIL_COMPILED(SpectrumPlan<double> spectrum_plan(const Caller&, const Trajectory<double>&,
                                                            const StrainOptions<double>&,
                                                            const std::array<double, mode_count>&, Share))

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
