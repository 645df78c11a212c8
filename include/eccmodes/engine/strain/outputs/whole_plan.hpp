// The strain of a whole signal, at rising times or frequencies.
#pragma once

#include "../../merger/eccentric_modes.hpp"
#include "../sampled/late_transform.hpp"
#include "polarizations.hpp"
#include "spectrum_plan.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

template <class Real>
void sum_in_time(const Caller& caller, const WholeSignal<Real>& signal, const View<Real>& view,
                 const StrainOptions<Real>& options, std::span<const Real> times, const TimeSink<Real>& sink) {
  EccentricModes<Real> modes(caller, signal, options, view.loudness);
  sum_in_time(modes, view, times, sink);
}

/// Stationary phase takes the early part of a whole signal, and a direct transform the late part.
template <class Real>
void divide(SpectrumPlan<Real>& plan, const WholeSignal<Real>& signal, const TransitionWindow<Real>& window) {
  constexpr int least_part = 1000;  // within so small a part of the ramp, the early share is below 1e-8
  const auto weight = [window](const PointLanes<Real>& t) { return 1 - window.share(t); };
  plan.early = (window.to - signal.start) * least_part <= window.to - window.from
                   ? nullptr
                   : std::make_unique<EarlyPart<Real>>(*plan.whole, window.from, window.to, weight);
  plan.direct = [window, &signal](Columns<Real>& columns) {
    return LateSegments<Real>(columns, window, signal).segments;
  };
}

/// `loudness` is that of View.
template <class Real>
SpectrumPlan<Real> spectrum_plan(const Caller& caller, const WholeSignal<Real>& signal,
                                 const StrainOptions<Real>& options, const std::array<Real, mode_count>& loudness,
                                 Share share = Share::of_all) {
  ECCMODES_DETAIL_STAGE("planning");
  SpectrumPlan<Real> plan{std::make_unique<EccentricModes<Real>>(caller, signal, options, loudness, share)};
  divide(plan, signal, {signal, stationary_tolerance(share, options.tolerance)});
  return plan;
}

ECCMODES_DETAIL_COMPILED(void sum_in_time(const Caller&, const WholeSignal<double>&, const View<double>&,
                                          const StrainOptions<double>&, std::span<const double>,
                                          const TimeSink<double>&))
ECCMODES_DETAIL_COMPILED(SpectrumPlan<double> spectrum_plan(const Caller&, const WholeSignal<double>&,
                                                            const StrainOptions<double>&,
                                                            const std::array<double, mode_count>&, Share))

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
