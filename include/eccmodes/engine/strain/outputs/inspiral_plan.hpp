// The strain of an inspiral, at rising times or frequencies.
#pragma once

#include "../../inspiral/constant_memory.hpp"
#include "../sampled/short_signal.hpp"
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

/// Stationary phase takes all of an inspiral, unless that is very short.
template <class Real>
class InspiralPlan final : public SpectrumPlan<Real> {
 public:
  const Real short_share;
  Schedule<Real> schedule;

  InspiralPlan(const Caller& caller, const Trajectory<Real>& trajectory, const StrainOptions<Real>& options,
               const std::array<Real, mode_count>& loudness, Share groups = Share::of_all)
      : short_share(checked_share(caller, trajectory)), schedule(caller, trajectory, options, loudness, groups) {
    this->may_use_float = !trajectory.precesses();
    if (short_share == 0 || short_share == 1) return;
    const auto weight = [share = 1 - short_share](const PointLanes<Real>&) { return PointLanes<Real>(share); };
    early_.emplace(schedule, trajectory.start(), trajectory.end(), weight);
  }

  /// With the choices of another plan, whose inspiral is long, and close to this one.
  InspiralPlan(const InspiralPlan& held, const Trajectory<Real>& trajectory)
      : short_share(0), schedule(held.schedule, trajectory) {}

  Envelopes<Real>& whole() override { return schedule; }
  Envelopes<Real>* early() override { return short_share == 0 ? &whole() : early_ ? &*early_ : nullptr; }
  std::vector<Segment<Real>> direct(Columns<Real>& columns) override {
    return short_share > 0 ? short_segments(columns, short_share) : std::vector<Segment<Real>>();
  }

 private:
  static Real checked_share(const Caller& caller, const Trajectory<Real>& trajectory) {
    const Real share = share_of_short_signal(trajectory);
    if (share < 1) check_chirp(caller, trajectory);
    return share;
  }

  std::optional<EarlyPart<Real>> early_;
};

/// `loudness` is that of View.
template <class Real>
std::unique_ptr<SpectrumPlan<Real>> spectrum_plan(const Caller& caller, const Trajectory<Real>& trajectory,
                                                  const StrainOptions<Real>& options,
                                                  const std::array<Real, mode_count>& loudness,
                                                  Share share = Share::of_all) {
  return std::make_unique<InspiralPlan<Real>>(caller, trajectory, options, loudness, share);
}

ECCMODES_DETAIL_COMPILED(void sum_in_time(const Caller&, const Trajectory<double>&, const View<double>&,
                                          const StrainOptions<double>&, std::span<const double>,
                                          const TimeSink<double>&))
ECCMODES_DETAIL_COMPILED(std::unique_ptr<SpectrumPlan<double>> spectrum_plan(const Caller&, const Trajectory<double>&,
                                                                             const StrainOptions<double>&,
                                                                             const std::array<double, mode_count>&,
                                                                             Share))

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
