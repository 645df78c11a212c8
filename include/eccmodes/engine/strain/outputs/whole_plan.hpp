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
class WholeSignalPlan final : public SpectrumPlan<Real> {
 public:
  const TransitionWindow<Real> window;

  /// `held` is the window of another signal, which is close to this one.
  WholeSignalPlan(const Caller& caller, const WholeSignal<Real>& signal, const StrainOptions<Real>& options,
                  const std::array<Real, mode_count>& loudness, Share share, const WholeSignalPlan* held = nullptr)
      : window(held != nullptr ? held->window : checked_window(caller, signal, options.tolerance)),
        modes_(caller, signal, options, loudness, share) {
    constexpr int least_part = 1000;  // within so small a part of the ramp, the early share is below 1e-8
    if (held != nullptr ? !held->early_ : (window.to - signal.start) * least_part <= window.to - window.from) return;
    early_.emplace(modes_, window.from, window.to, [this](const PointLanes<Real>& t) { return 1 - window.share(t); });
  }

  Envelopes<Real>& whole() override { return modes_; }
  Envelopes<Real>* early() override { return early_ ? &*early_ : nullptr; }
  std::vector<Segment<Real>> direct(Columns<Real>& columns) override {
    return LateSegments<Real>(columns, window, modes_.signal).segments;
  }

 private:
  static TransitionWindow<Real> checked_window(const Caller& caller, const WholeSignal<Real>& signal,
                                               const Real& tolerance) {
    check_selection_tolerance(caller, tolerance);
    return {signal, tolerance};
  }

  EccentricModes<Real> modes_;
  std::optional<EarlyPart<Real>> early_;
};

/// `loudness` is that of View.
template <class Real>
std::unique_ptr<SpectrumPlan<Real>> spectrum_plan(const Caller& caller, const WholeSignal<Real>& signal,
                                                  const StrainOptions<Real>& options,
                                                  const std::array<Real, mode_count>& loudness,
                                                  Share share = Share::of_all) {
  return std::make_unique<WholeSignalPlan<Real>>(caller, signal, options, loudness, share);
}

ECCMODES_DETAIL_COMPILED(void sum_in_time(const Caller&, const WholeSignal<double>&, const View<double>&,
                                          const StrainOptions<double>&, std::span<const double>,
                                          const TimeSink<double>&))
ECCMODES_DETAIL_COMPILED(std::unique_ptr<SpectrumPlan<double>> spectrum_plan(const Caller&, const WholeSignal<double>&,
                                                                             const StrainOptions<double>&,
                                                                             const std::array<double, mode_count>&,
                                                                             Share))

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
