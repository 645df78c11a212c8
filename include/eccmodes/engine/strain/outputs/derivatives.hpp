// The derivatives of a spectrum: how their columns are transformed, and make up each derivative.
#pragma once

#include "../../../numerics/sums/delayed_sums.hpp"
#include "derived_columns.hpp"
#include "spectra.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// Gives the sink some derivatives. `time` is that of the aligned signal's t = 0.
template <class Real>
void transform_derivatives(const SpectrumPlan<Real>& plan, const View<Real>& view,
                           const std::vector<Derivative<Real>>& rows, const Real& time, std::span<const Real> f,
                           const SpectrumSink<Real>& sink) {
  std::vector<const Moved<Real>*> columns{nullptr};
  for (const Derivative<Real>& derivative : rows) {
    for (const auto& [one, weight] : derivative.parts) {
      if (std::count(columns.begin(), columns.end(), one) == 0) columns.push_back(one);
    }
  }
  std::deque<EarlyPart<Real>> early;
  const auto see = [&](Envelopes<Real>& share) {
    std::vector<MovedEnvelopes<Real>> all;
    for (const Moved<Real>* one : std::span(columns).subspan(1)) {
      all.push_back({*one, !one->envelopes              ? share
                           : &share == plan.whole.get() ? *one->envelopes
                                                        : early.emplace_back(*one->envelopes, *plan.early)});
    }
    return std::make_unique<DerivedColumns<Real>>(share, view, std::move(all));
  };
  DelayedSums<Real> shift(f, time);
  plan.transform(see, f, [&](std::size_t column, std::size_t from, std::size_t count, const auto& sums, bool again) {
    for (const auto& [row, parts, growth, lateness] : rows) {
      const bool has_base = parts.empty() || lateness != 0;
      const auto has_come = [&](const auto& part) {
        return std::count(columns.data(), &columns[column], part.first) > 0;
      };
      const bool adds = again || (column > 0 && (has_base || std::any_of(parts.begin(), parts.end(), has_come)));
      if (column == 0 && has_base) sink(row, from, count, shift.times(sums, from, count, growth, lateness), adds);
      for (const auto& [one, weight] : parts) {
        if (one == columns[column]) sink(row, from, count, shift.times(sums, from, count, weight, 0), adds);
      }
    }
  });
}

/// The sink's columns are the parameters.
template <class Real, class Options>
void sum_derivatives(const Recipe<Real, Options>& recipe, const Observer<Real>& observer,
                     std::span<const Parameter> parameters, std::span<const Real> f, const StrainOptions<Real>& options,
                     const SpectrumSink<Real>& sink) {
  constexpr Caller caller = "frequency_domain_derivatives";
  constexpr bool is_whole = Recipe<Real, Options>::is_whole;
  constexpr int longest_direct = 400;  // in the q of TransitionWindow: 60,000 cycles; a wide twist is then quicker
  const auto aligned = recipe.aligned_signal(caller);
  const Trajectory<Real>& orbit = trajectory_in(aligned.first);
  const View<Real> view = view_of(caller, orbit, observer);
  SpectrumPlan<Real> plan = spectrum_plan(caller, aligned.first, options, view.loudness, Share::of_sidebands);
  if (!is_whole && plan.direct) refuse(caller, "the number of orbits of the inspiral", "under 2", "at least 2");
  plan.may_use_float = false;
  MovedSignals<Real, Options> moved(caller, recipe, observer, options, aligned, *plan.whole, view.loudness);
  const Real tolerance = stationary_tolerance(Share::of_sidebands, options.tolerance), start = start_of(aligned.first);
  if (is_whole && !plan.early) moved.choose_implied(parameters);  // in a longer signal, columns cost more than orbits

  // Those that precess too fast for a twist at five times are transformed by themselves, from earlier on.
  const std::array times{start, plan.early ? plan.early->ends.back() : start, Real(0)};
  const auto is_fast = [&](const Trajectory<Real>* other) {
    return times[1] > start && error_of_twist(orbit, times, other) > tolerance;
  };
  const bool all_are_fast = is_fast(nullptr);
  [[maybe_unused]] bool was_fast = false;  // the window of a whole signal's plan
  moved.in_batches(parameters, [&](const std::vector<Derivative<Real>>& batch) {
    std::array<std::vector<Derivative<Real>>, 2> rows;
    for (const Derivative<Real>& one : batch)
      rows[all_are_fast || (is_tilt(parameters[one.row]) && is_fast(one.orbit())) ? 1 : 0].push_back(one);
    for (const bool fast : {false, true}) {
      if (rows[fast ? 1 : 0].empty()) continue;
      if constexpr (is_whole) {
        if (std::exchange(was_fast, fast) != fast)
          divide(plan, aligned.first, {aligned.first, tolerance, Real(fast ? longest_direct : 0)});
        if (fast && plan.early) plan.early->twist.wide = 1;
      }
      transform_derivatives(plan, view, rows[fast ? 1 : 0], Real(aligned.second + recipe.shift), f, sink);
    }
  });
}

/// at(k, i) gives references to the two outputs of parameter k at frequency i.
template <class Real, class Options, class At>
void derivatives_at_frequencies(const Recipe<Wide<Real>, Options>& recipe, const Observer<Real>& observer,
                                std::span<const Parameter> parameters, std::span<const Real> frequencies,
                                const StrainOptions<Real>& options, At at) {
  const SortedSamples<Wide<Real>> samples("frequency_domain_derivatives", "frequencies", frequencies, true);
  sum_derivatives(recipe, widened(observer), parameters, samples.keys(), widened(options),
                  frequency_sink(samples, frequencies, at));
}

ECCMODES_DETAIL_COMPILED(void sum_derivatives(const Recipe<double, EvolveOptions<double>>&, const Observer<double>&,
                                              std::span<const Parameter>, std::span<const double>,
                                              const StrainOptions<double>&, const SpectrumSink<double>&))
ECCMODES_DETAIL_COMPILED(void sum_derivatives(const Recipe<double, CoalesceOptions<double>>&, const Observer<double>&,
                                              std::span<const Parameter>, std::span<const double>,
                                              const StrainOptions<double>&, const SpectrumSink<double>&))

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
