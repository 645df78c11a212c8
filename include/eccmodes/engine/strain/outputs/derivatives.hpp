// The derivatives of a spectrum: which signals are compared, and how their columns make up each derivative.
#pragma once

#include <map>

#include "../../../numerics/sums/delayed_sums.hpp"
#include "../../merger/recipe.hpp"
#include "derived_columns.hpp"
#include "spectra.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// It makes every moved signal at once, so that nothing is refused once output has been written.
template <class Real, class Options>
class Derivatives {
 public:
  Derivatives(const Recipe<Real, Options>& recipe, const Observer<Real>& observer,
              std::span<const Parameter> parameters, const StrainOptions<Real>& options)
      : recipe_(recipe),
        observer_(observer),
        options_(options),
        aligned_(recipe.aligned_signal(caller)),
        view_(view_of(caller, orbit_, observer)),
        plan_(spectrum_plan(caller, signal_, options, view_.loudness, Share::of_sidebands)) {
    if (!is_whole && plan_.direct) refuse(caller, "the number of orbits of the inspiral", "under 2", "at least 2");
    plan_.may_use_float = false;
    if constexpr (is_whole) {
      const TransitionWindow<Real> usual(signal_, tolerance_);
      divide(plan_, signal_, usual), early_times_[1] = usual.to;
      if (!plan_.early) choose_implied(parameters);
    }
    for (const Parameter parameter : parameters) add_row(parameter);
  }

  /// The sink's columns are the parameters.
  void transform(std::span<const Real> f, const SpectrumSink<Real>& sink) {
    constexpr int longest_direct = 400;  // in the q of TransitionWindow: 60,000 cycles; a wide twist is then quicker
    transform(false, f, sink);
    if constexpr (is_whole) divide(plan_, signal_, {signal_, tolerance_, longest_direct});
    transform(true, f, sink);
  }

 private:
  static constexpr Caller caller = "frequency_domain_derivatives";
  static constexpr bool is_whole = Recipe<Real, Options>::is_whole;
  static constexpr std::array tilts{Parameter::chi1x, Parameter::chi1y, Parameter::chi2x, Parameter::chi2y};
  static constexpr int for_sidebands = 32;  // stationary phase holds those less well than the (2,2) mode
  using Signal = std::conditional_t<is_whole, WholeSignal<Real>, Trajectory<Real>>;

  /// If only the observer has moved, it has no signal and no envelopes.
  struct Moved {
    Real step;
    Real lateness = 0;  ///< of its peak or its end, over the step
    std::unique_ptr<Signal> signal{};
    std::optional<View<Real>> view{};
    std::unique_ptr<Envelopes<Real>> envelopes{};
    bool adds_terms = false;
    bool moves_orbit = false;
    Real ahead = 0;
  };

  /// A derivative is a sum of those of the aligned signal, plus its spectrum times growth - 2 pi i f lateness.
  struct Row {
    std::vector<std::pair<const Moved*, Real>> parts{};
    Real growth = 0;
    Real lateness = 0;
    bool is_fast = false;  ///< it precesses too fast for a twist at five times
  };

  /// Over a large change. The amplitudes are then linear to 1e-5, and the rounding of a phase of 1e4 rad costs as much.
  static Real relative_step() { return Real(3) / 10'000'000; }

  void add_row(Parameter parameter) {
    constexpr int round_steps = 10;  // a nearly round orbit moves so little that rounding would show
    Row row;
    if (parameter == Parameter::distance) {
      row.growth = -1 / observer_.distance;
    } else if (parameter == Parameter::time) {
      row.lateness = 1;
    } else if (parameter == Parameter::mean_phase) {  // the spins count from the bodies, so the whole source turns
      row.parts = {{&moved(Parameter::phi, 1), -1}};
    } else if (parameter == implied_) {
      row.parts = {{&moved(Parameter::mean_phase, 1), -1 / turning(parameter)}};
      for (const Parameter other : tilts) {
        if (other != parameter && turning(other) != 0)
          row.parts.emplace_back(&moved(other, 1), -turning(other) / turning(parameter));
      }
    } else if (parameter == Parameter::e && is_nearly_round(recipe_.e)) {
      // The phases go as e^2, so here one difference is not enough. Richardson's step takes its error out.
      row.parts = {{&moved(parameter, round_steps), 2}, {&moved(parameter, 2 * round_steps), -1}};
    } else {
      row.parts = {{&moved(parameter, 1), 1}};
    }
    for (const auto& [one, weight] : row.parts) row.lateness += weight * one->lateness;
    const auto is_fast = [&](const Trajectory<Real>* moved) {
      return error_of_twist(orbit_, early_times_, moved) > tolerance_;
    };
    row.is_fast =
        (plan_.early || !is_whole) && (is_fast(nullptr) || (std::count(tilts.begin(), tilts.end(), parameter) > 0 &&
                                                            is_fast(&trajectory_in(*row.parts[0].first->signal))));
    rows_.push_back(std::move(row));
  }

  /// The rate of a tilt, as both spins turn about the orbit's axis.
  [[nodiscard]] Real turning(Parameter tilt) const {
    const BodyOptions<Real>& spins = recipe_.bodies.more;
    return tilt == Parameter::chi1x   ? -spins.chi1y
           : tilt == Parameter::chi1y ? spins.chi1x
           : tilt == Parameter::chi2x ? -spins.chi2y
                                      : spins.chi2x;
  }

  /// Such a turn needs no new orbit, so it gives one derivative by a tilt from the others. That saves time where the
  /// signal is short. The one that weighs most in the turn has the least of their errors.
  void choose_implied(std::span<const Parameter> parameters) {
    Real heaviest = 0;
    for (const Parameter tilt : tilts) {
      const Real size = abs(turning(tilt)),
                 weight = size * (tilt <= Parameter::chi1y ? recipe_.bodies.m1 : recipe_.bodies.m2);
      if (size > 0 && std::count(parameters.begin(), parameters.end(), tilt) == 0) return implied_.reset();
      constexpr int least_parts = 100;  // a fainter tilt would magnify rounding
      if (least_parts * size > 1 && weight > heaviest) heaviest = weight, implied_ = tilt;
    }
  }

  /// The mean phase moves the observer with the bodies, which is the same as turning the spins back.
  const Moved& moved(Parameter parameter, int steps) {
    const auto [place, is_new] = moved_.try_emplace({parameter, steps});
    Moved& one = place->second;
    if (!is_new) return one;
    if (parameter == Parameter::theta || parameter == Parameter::phi || parameter == Parameter::mean_phase) {
      Direction<Real> direction{observer_.direction.theta, principal_angle(observer_.direction.phi)};
      Real& angle = parameter == Parameter::theta ? direction.theta : direction.phi;
      const Real before = std::exchange(angle, Real(angle + relative_step()));
      one.step = angle - before;
      if (parameter == Parameter::mean_phase) one.ahead = one.step;
      one.view = view_towards(orbit_, direction);
      return one;
    }
    Recipe<Real, Options> recipe = recipe_;
    const Real radians = phase_at(orbit_, orbit_.end()) - phase_at(orbit_, orbit_.start());
    const auto [number, large] = recipe.place_of(caller, parameter, radians);
    const Real value = *number, step = steps * large * relative_step();
    one.adds_terms = parameter == Parameter::e && value == 0;
    try {
      one.step = (*number = value + step) - value;
      make(recipe, one);
    } catch (const std::domain_error&) {  // at the edge of the model, the step goes the other way
      one.step = (*number = value - step) - value;
      make(recipe, one);
    }
    return one;
  }

  /// The harmonics are those of the base, so it needs no loudness.
  [[nodiscard]] View<Real> view_towards(const Trajectory<Real>& orbit, const Direction<Real>& direction) const {
    return {strain_over_x(caller, orbit, observer_.distance), direction, orbit.precesses()};
  }

  void make(const Recipe<Real, Options>& recipe, Moved& one) const {
    auto [made, time] = recipe.aligned_signal(caller);
    if (trajectory_in(made).precesses() && !orbit_.precesses()) {
      // The orbit is even in the spins in the plane, so at first only its frame moves.
      Frame<Real> frame = std::move(trajectory_in(made).frame);
      made = signal_, time = aligned_.second;
      trajectory_in(made).frame = std::move(frame);
    } else {
      one.lateness = (time - aligned_.second) / one.step, one.moves_orbit = true;
    }
    const Signal& signal = *(one.signal = std::make_unique<Signal>(std::move(made)));
    one.view = view_towards(trajectory_in(signal), observer_.direction);
    if constexpr (is_whole) {
      one.envelopes =
          std::make_unique<EccentricModes<Real>>(caller, signal, options_, view_.loudness, Share::of_sidebands,
                                                 static_cast<const EccentricModes<Real>*>(plan_.whole.get()));
    } else {
      one.envelopes = std::make_unique<Schedule<Real>>(static_cast<const Schedule<Real>&>(*plan_.whole), signal);
    }
  }

  /// Of the rows that are fast, or of the others.
  void transform(bool fast, std::span<const Real> f, const SpectrumSink<Real>& sink) const {
    if (std::none_of(rows_.begin(), rows_.end(), [&](const Row& row) { return row.is_fast == fast; })) return;
    std::vector<const Moved*> columns{nullptr};
    for (const Row& row : rows_) {
      for (const auto& [one, weight] : row.parts) {
        if (row.is_fast == fast && std::find(columns.begin(), columns.end(), one) == columns.end())
          columns.push_back(one);
      }
    }
    std::deque<EarlyPart<Real>> early;
    const auto see = [&](Envelopes<Real>& share) {
      std::vector<MovedEnvelopes<Real>> all;
      for (const Moved* one : std::span(columns).subspan(1)) {
        Envelopes<Real>& own = !one->envelopes               ? share
                               : &share == plan_.whole.get() ? *one->envelopes
                                                             : early.emplace_back(*one->envelopes, *plan_.early);
        all.push_back({own, *one->view, one->step, one->adds_terms, one->moves_orbit, one->ahead});
      }
      return std::make_unique<DerivedColumns<Real>>(share, view_, std::move(all), fast);
    };
    DelayedSums<Real> shift(f, aligned_.second + recipe_.shift);
    plan_.transform(see, f, [&](std::size_t column, std::size_t from, std::size_t count, const auto& sums, bool again) {
      for (std::size_t row = 0; row < rows_.size(); ++row) {
        const auto& [parts, growth, lateness, is_fast] = rows_[row];
        if (is_fast != fast) continue;
        const bool has_base = parts.empty() || lateness != 0;
        const auto has_come = [&](const auto& part) {
          return std::count(&columns[0], &columns[column], part.first) > 0;
        };
        const bool adds = again || (column > 0 && (has_base || std::any_of(parts.begin(), parts.end(), has_come)));
        if (column == 0 && has_base) sink(row, from, count, shift.times(sums, from, count, growth, lateness), adds);
        for (const auto& [one, weight] : parts) {
          if (one == columns[column]) sink(row, from, count, shift.times(sums, from, count, weight, 0), adds);
        }
      }
    });
  }

  Recipe<Real, Options> recipe_;
  Observer<Real> observer_;
  StrainOptions<Real> options_;
  std::pair<Signal, Real> aligned_;
  const Signal& signal_ = aligned_.first;
  const Trajectory<Real>& orbit_ = trajectory_in(signal_);
  View<Real> view_;
  SpectrumPlan<Real> plan_;
  Real tolerance_ = options_.tolerance / for_sidebands;  ///< of stationary phase
  /// For error_of_twist(): those that stationary phase would take, and the peak or the end, which is at t = 0.
  std::array<Real, 3> early_times_{start_of(signal_), start_of(signal_) / 8, 0};
  std::optional<Parameter> implied_;
  std::map<std::pair<Parameter, int>, Moved> moved_;  ///< by so many steps
  std::vector<Row> rows_;
};

template <class Real, class Options>
void sum_derivatives(const Recipe<Real, Options>& recipe, const Observer<Real>& observer,
                     std::span<const Parameter> parameters, std::span<const Real> f, const StrainOptions<Real>& options,
                     const SpectrumSink<Real>& sink) {
  Derivatives<Real, Options>(recipe, observer, parameters, options).transform(f, sink);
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
