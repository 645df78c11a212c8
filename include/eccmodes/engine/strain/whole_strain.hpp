// The strain of a whole signal, at rising times or frequencies.
#pragma once

#include "../merger/eccentric_modes.hpp"
#include "late_transform.hpp"
#include "requests.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

template <class Real>
void sum_in_time(const Caller& caller, const WholeSignal<Real>& signal, const View<Real>& view,
                 const StrainOptions<Real>& options, std::span<const Real> times, const TimeSink<Real>& sink) {
  EccentricModes<Real> modes(caller, signal, options, view.loudness);
  TimeSynthesis<Real>(modes, view, times, sink).run();
}

template <class Real>
void sum_in_frequency(const Caller& caller, const WholeSignal<Real>& signal, const View<Real>& view,
                      const StrainOptions<Real>& options, std::span<const Real> f, const ChirpSink<Real>& sink) {
  EccentricModes<Real> modes(caller, signal, options, view.loudness);
  if (f.empty()) return;
  const HandOver<Real> hand_over(signal, options.tolerance);
  ChirpSum<Real> sum(f, view.unit() * signal.trajectory.mass, sink, 256);
  if (hand_over.to - signal.start > (hand_over.to - hand_over.from) / 1000) {
    EarlyPart<Real> early(modes, hand_over);
    StationaryPhase<Real>(early, view, sum).run();
  }
  sum.flush(LateTransform<Real>(modes, view, hand_over, signal.peak));
}

ECCMODES_DETAIL_COMPILED(void sum_in_time(const Caller&, const WholeSignal<double>&, const View<double>&,
                                          const StrainOptions<double>&, std::span<const double>,
                                          const TimeSink<double>&))
ECCMODES_DETAIL_COMPILED(void sum_in_frequency(const Caller&, const WholeSignal<double>&, const View<double>&,
                                               const StrainOptions<double>&, std::span<const double>,
                                               const ChirpSink<double>&))

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
