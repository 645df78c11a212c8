// The derivatives of a spectrum: how each parameter moves a signal, and which signals are compared.
#pragma once

#include "../../../types/parameter.hpp"
#include "../../inspiral/evolution.hpp"
#include "../../merger/coalescence.hpp"
#include "derived_columns.hpp"
#include "spectra.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// All that makes a signal. The options are EvolveOptions or CoalesceOptions, and their `bodies` are not used.
template <class Real, class Options>
struct Recipe {
  Bodies<Real> bodies;
  Real e;
  Real frequency;
  Options options;
  Real shift = 0;  ///< in seconds

  static constexpr bool is_whole = std::is_same_v<Options, CoalesceOptions<Real>>;

  /// With its peak or its end at t = 0, where times are finest, and the time that this moment has in the signal itself.
  [[nodiscard]] auto aligned_signal(const Caller& caller) const {
    if constexpr (is_whole) {
      Options at_peak = options;
      at_peak.origin = Origin::peak;
      WholeSignal<Real> signal = coalesced(caller, bodies, e, frequency, at_peak);
      signal.cut_share = 0;  // a ringdown that is too faint to count may still change quickly
      const Real peak = options.origin == Origin::peak ? Real(0) : Real(-signal.source);
      return std::pair(std::move(signal), peak);
    } else {
      Trajectory<Real> trajectory = evolved(caller, bodies, e, frequency, options);
      const Real end = trajectory.end();
      detail::shift(caller, trajectory, Real(-end));
      return std::pair(std::move(trajectory), end);
    }
  }

  /// The number that a parameter of the source stands for, and a change in it that counts as large.
  std::pair<Real*, Real> place_of(const Caller& caller, Parameter parameter) {
    BodyOptions<Real>& more = bodies.more;
    // Matter acts weakly and almost linearly, so its steps are long, and longer still for a light body.
    const auto lambda = [&](Real& x, const Real& m) {
      // But a taper grows quickly, and the step must not cross 1, where the ringdown ends.
      if (is_whole && x < 1 && Taper<Real>::depth_for(x) > 0) return std::pair(&x, Real(2 * x < 1 ? 10 : -10));
      const Real lightness = lesser(power(Real((bodies.m1 + bodies.m2) / (2 * m)), 3), 10);
      return std::pair(&x, Real(100 * lightness * greater(x, 10)));
    };
    const auto kappa = [](std::optional<Real>& x, const Real& of) {
      if (!x) x = quadrupole_of(of);
      return std::pair(&*x, Real(100 * greater(abs(*x), 1)));
    };
    std::optional<Real> none;
    std::optional<Real>& tau = [&]() -> std::optional<Real>& {
      if constexpr (is_whole) return options.reference_time;
      return none;
    }();
    // clang-format off
    switch (parameter) {
      case Parameter::m1: return {&bodies.m1, bodies.m1};
      case Parameter::m2: return {&bodies.m2, bodies.m2};
      case Parameter::chi1: return {&bodies.chi1, 1};
      case Parameter::chi2: return {&bodies.chi2, 1};
      case Parameter::chi1x: return {&more.chi1x, 1};
      case Parameter::chi1y: return {&more.chi1y, 1};
      case Parameter::chi2x: return {&more.chi2x, 1};
      case Parameter::chi2y: return {&more.chi2y, 1};
      case Parameter::lambda1: return lambda(more.lambda1, bodies.m1);
      case Parameter::lambda2: return lambda(more.lambda2, bodies.m2);
      case Parameter::kappa1: return kappa(more.kappa1, more.lambda1);
      case Parameter::kappa2: return kappa(more.kappa2, more.lambda2);
      case Parameter::e: return {&e, 1};
      case Parameter::mean_anomaly: return {&options.phases.mean_anomaly, 10};
      case Parameter::mean_phase: return {&options.phases.mean_phase, 10};
      case Parameter::orbital_frequency: if (!tau) return {&frequency, frequency}; break;
      case Parameter::reference_time: if (tau) return {&*tau, -*tau}; break;
      default: break;
    }
    // clang-format on
    refuse(caller, "a parameter", static_cast<int>(parameter),
           "a value of Parameter, and of orbital_frequency and reference_time the one that the source has");
  }
};

/// Both polarizations at each frequency.
template <class Real>
using SpectrumRow = std::vector<std::array<std::complex<Real>, 2>>;

template <class Real, class Options>
class Derivatives {
 public:
  /// The frequencies must outlive it.
  Derivatives(const Recipe<Real, Options>& recipe, const Observer<Real>& observer, std::span<const Real> frequencies,
              const StrainOptions<Real>& options)
      : recipe_(recipe),
        observer_(observer),
        options_(options),
        frequencies_(frequencies),
        samples_(caller, "frequencies", frequencies, true),
        aligned_(recipe.aligned_signal(caller)),
        view_(view_of(caller, trajectory_in(signal_), observer)),
        plan_(make_plan()),
        spectrum_(frequencies.size()),
        delays_(frequencies.size()) {
    plan_->transform(view_, samples_.keys(), sink_for(spectrum_));
    for (std::size_t i = 0; i < delays_.size(); ++i)
      delays_[i] = to_std(turn_phasor(Real(-frequencies[i] * (aligned_.second + recipe.shift))));
  }

  [[nodiscard]] SpectrumRow<Real> by(Parameter parameter) {
    Slope slope = parameter == Parameter::distance
                      ? Slope{SpectrumRow<Real>(spectrum_.size()), -1 / observer_.distance, 0}
                  : parameter == Parameter::time ? Slope{SpectrumRow<Real>(spectrum_.size()), 0, 1}
                  : parameter == Parameter::theta || parameter == Parameter::phi ? by_direction(parameter)
                                                                                 : by_source(parameter);
    for (std::size_t i = 0; i < spectrum_.size(); ++i) {
      const Complex<Real> factor{slope.growth, -2 * pi<Real>() * frequencies_[i] * slope.lateness};
      const auto of = [](const std::complex<Real>& z) { return Complex<Real>{z.real(), z.imag()}; };
      for (std::size_t k = 0; k < 2; ++k)
        slope.aligned[i][k] = to_std((of(slope.aligned[i][k]) + factor * of(spectrum_[i][k])) * of(delays_[i]));
    }
    return std::move(slope.aligned);
  }

 private:
  static constexpr Caller caller = "frequency_domain_derivatives";
  static constexpr bool is_whole = Recipe<Real, Options>::is_whole;
  using Signal = std::conditional_t<is_whole, WholeSignal<Real>, Trajectory<Real>>;
  using Plan = std::conditional_t<is_whole, WholeSignalPlan<Real>, InspiralPlan<Real>>;

  /// The derivative is that of the aligned signal, plus the spectrum times growth - 2 pi i f lateness.
  struct Slope {
    SpectrumRow<Real> aligned;
    Real growth;
    Real lateness;
  };

  /// Over a large change. The amplitudes are then linear to 1e-5, and the rounding of a phase of 1e4 rad costs as much.
  static Real relative_step() { return Real(3) / 10'000'000; }

  [[nodiscard]] std::unique_ptr<Plan> make_plan() const {
    if constexpr (is_whole) {
      return std::make_unique<Plan>(caller, signal_, options_, view_.loudness, Share::of_all);
    } else {
      auto plan = std::make_unique<Plan>(caller, signal_, options_, view_.loudness);
      if (plan->short_share > 0) refuse(caller, "the number of orbits of the inspiral", "under 2", "at least 2");
      if (recipe_.e < nearly_round()) plan->schedule.add_first_sidebands();
      plan->may_use_float = false;
      return plan;
    }
  }

  static Real nearly_round() { return Real(1) / 50; }

  SpectrumSink<Real> sink_for(SpectrumRow<Real>& row) const {
    return frequency_sink(samples_, frequencies_,
                          [&row](std::size_t, std::size_t i) { return std::tie(row[i][0], row[i][1]); });
  }

  SpectrumRow<Real> difference(SpectrumPlan<Real>& moved, const View<Real>& moved_view, const Real& step) {
    SpectrumRow<Real> row(spectrum_.size());
    const auto derive = [&](Envelopes<Real>& share, bool is_early) {
      const MovedEnvelopes<Real> one{is_early ? *moved.early() : moved.whole(), moved_view, step, recipe_.e == 0};
      return std::make_unique<DerivedColumns<Real>>(share, view_, std::vector{one});
    };
    plan_->transform(derive, samples_.keys(), sink_for(row));
    return row;
  }

  Slope by_direction(Parameter parameter) {
    Direction<Real> direction = observer_.direction;
    direction.phi = principal_angle(direction.phi);
    Real& angle = parameter == Parameter::theta ? direction.theta : direction.phi;
    const Real before = std::exchange(angle, Real(angle + relative_step()));
    return {difference(*plan_, view_of(caller, trajectory_in(signal_), Observer<Real>{observer_.distance, direction}),
                       angle - before),
            0, 0};
  }

  Slope by_source(Parameter parameter) {
    Slope slope = by_source(parameter, 1);
    if (parameter != Parameter::e || recipe_.e >= nearly_round()) return slope;
    // The phases go as e^2, so here one difference is not enough. Richardson's step takes its error out.
    const Slope coarse = by_source(parameter, 2);
    for (std::size_t i = 0; i < spectrum_.size(); ++i) {
      for (std::size_t k = 0; k < 2; ++k) slope.aligned[i][k] += slope.aligned[i][k] - coarse.aligned[i][k];
    }
    slope.lateness += slope.lateness - coarse.lateness;
    return slope;
  }

  /// At the edge of the model, the step goes the other way.
  Slope by_source(Parameter parameter, int steps) {
    Recipe<Real, Options> moved = recipe_;
    const auto [place, large] = moved.place_of(caller, parameter);
    const Real value = *place, step = steps * large * relative_step();
    try {
      *place = value + step;
      return toward(moved, *place - value);
    } catch (const std::domain_error&) {
      *place = value - step;
      return toward(moved, *place - value);
    }
  }

  Slope toward(const Recipe<Real, Options>& moved, const Real& step) {
    auto [signal, time] = moved.aligned_signal(caller);
    if (trajectory_in(signal).precesses() && !trajectory_in(signal_).precesses()) {
      // The orbit is even in the spins in the plane, so at first only its frame moves.
      Frame<Real> frame = trajectory_in(signal).frame;
      signal = signal_, time = aligned_.second;
      if constexpr (is_whole) {
        signal.trajectory.frame = std::move(frame);
      } else {
        signal.frame = std::move(frame);
      }
    }
    const View<Real> view = view_of(caller, trajectory_in(signal), observer_);
    std::optional<Plan> plan;
    if constexpr (is_whole) {
      plan.emplace(caller, signal, options_, view_.loudness, Share::of_all, plan_.get());
    } else {
      plan.emplace(*plan_, signal);
    }
    return {difference(*plan, view, step), 0, (time - aligned_.second) / step};
  }

  Recipe<Real, Options> recipe_;
  Observer<Real> observer_;
  StrainOptions<Real> options_;
  std::span<const Real> frequencies_;
  SortedSamples<Real> samples_;
  std::pair<Signal, Real> aligned_;
  const Signal& signal_ = aligned_.first;
  View<Real> view_;
  std::unique_ptr<Plan> plan_;
  SpectrumRow<Real> spectrum_;  ///< of the aligned signal
  std::vector<std::complex<Real>> delays_;
};

/// All rows are made before any is written, since a moved source may be refused.
template <class Real, class Options>
std::vector<SpectrumRow<Real>> derivatives_of(const Recipe<Real, Options>& recipe, const Observer<Real>& observer,
                                              std::span<const Parameter> parameters, std::span<const Real> frequencies,
                                              const StrainOptions<Real>& options) {
  Derivatives<Real, Options> derivatives(recipe, observer, frequencies, options);
  std::vector<SpectrumRow<Real>> rows;
  for (const Parameter parameter : parameters) rows.push_back(derivatives.by(parameter));
  return rows;
}

ECCMODES_DETAIL_COMPILED(std::vector<SpectrumRow<double>> derivatives_of(
    const Recipe<double, EvolveOptions<double>>&, const Observer<double>&, std::span<const Parameter>,
    std::span<const double>, const StrainOptions<double>&))
ECCMODES_DETAIL_COMPILED(std::vector<SpectrumRow<double>> derivatives_of(
    const Recipe<double, CoalesceOptions<double>>&, const Observer<double>&, std::span<const Parameter>,
    std::span<const double>, const StrainOptions<double>&))

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
