// The slightly moved signals whose differences from a base make up its derivatives.
#pragma once

#include <deque>
#include <map>

#include "../inspiral/schedule.hpp"
#include "eccentric_modes.hpp"
#include "recipe.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// If only the observer has moved, it has no envelopes.
template <class Real>
struct Moved {
  Real step;
  Real lateness = 0;  ///< of the peak of a whole signal, over the step
  /// The seconds by which an inspiral ends later. Its own column takes them, since in a narrow band they nearly cancel
  /// its change of phase.
  Real delay = 0;
  Real gain = 0;  ///< by which its h0 is larger, relatively
  std::unique_ptr<View<Real>> view{};
  std::unique_ptr<Envelopes<Real>> envelopes{};
  bool adds_terms = false;   ///< at e = 0 only a signal that is moved in e has sidebands
  bool moves_orbit = false;  ///< if not, its phases are those of the base to the last bit
  Real ahead = 0;            ///< and its bodies may be further on by this angle, if it is only sampled
};

/// A sum of the changes toward some moved signals, plus the base's spectrum times growth - 2 pi i f lateness.
template <class Real>
struct Derivative {
  std::size_t row;  ///< of the output
  std::vector<std::pair<const Moved<Real>*, Real>> parts{};
  Real growth = 0;
  Real lateness = 0;

  /// That of the first moved signal, or null if it has the base's.
  [[nodiscard]] const Trajectory<Real>* orbit() const {
    return !parts.empty() && parts[0].first->envelopes ? &parts[0].first->envelopes->trajectory : nullptr;
  }
};

inline constexpr std::array tilts{Parameter::chi1x, Parameter::chi1y, Parameter::chi2x, Parameter::chi2y};

inline bool is_tilt(Parameter parameter) { return std::count(tilts.begin(), tilts.end(), parameter) > 0; }

template <class Real, class Options>
class MovedSignals {
 public:
  static constexpr bool is_whole = Recipe<Real, Options>::is_whole;
  using Signal = std::conditional_t<is_whole, WholeSignal<Real>, Trajectory<Real>>;

  /// The base is the recipe's aligned signal, with its envelopes and the loudness of its view. All must outlive this.
  MovedSignals(const Caller& caller, const Recipe<Real, Options>& recipe, const Observer<Real>& observer,
               const StrainOptions<Real>& options, const std::pair<Signal, Real>& aligned, Envelopes<Real>& base,
               const std::array<Real, mode_count>& loudness)
      : caller_(caller),
        recipe_(recipe),
        observer_(observer),
        options_(options),
        aligned_(aligned),
        base_(base),
        loudness_(loudness) {}

  /// A turn of both spins about the orbit's axis needs no new orbit, so it gives one derivative by a tilt from the
  /// others. The one that weighs most in the turn has the least of their errors.
  void choose_implied(std::span<const Parameter> parameters) {
    constexpr int least_parts = 100;  // a fainter tilt would magnify rounding
    const auto weight = [&](Parameter tilt) -> Real {
      return abs(turning(tilt)) * square(tilt <= Parameter::chi1y ? recipe_.bodies.m1 : recipe_.bodies.m2);
    };
    Parameter heaviest = tilts[0];
    for (const Parameter tilt : tilts) {
      if (turning(tilt) != 0 && std::count(parameters.begin(), parameters.end(), tilt) == 0) return;
      if (weight(tilt) > weight(heaviest)) heaviest = tilt;
    }
    if (least_parts * abs(turning(heaviest)) > 1) implied_ = heaviest;
  }

  /// Calls take(derivatives) for batches of the parameters, so that few moved signals are held at once. All are made
  /// before the first call, so none is refused once output has been written.
  template <class Take>
  void in_batches(std::span<const Parameter> parameters, Take take) {
    std::vector<Term> terms;
    base_.terms_of(0, terms);              // the first interval has the most
    std::size_t last = parameters.size();  // where the last batch starts; only the others are made twice
    std::vector<Derivative<Real>> rows;
    for (const bool is_trial : {true, false}) {
      for (std::size_t first = 0, end = last; first < end; first += rows.size()) {
        rows.clear(), moved_.clear(), signals_.clear();
        while (first + rows.size() < end && has_room(terms.size()))
          rows.push_back(derivative_by(parameters[first + rows.size()], first + rows.size()));
        if (first + rows.size() == parameters.size()) last = first;
        if (!is_trial || first == last) take(rows);
      }
    }
  }

 private:
  /// For one more moved signal like those so far. Each has an orbit, and like the base a column of so many terms.
  [[nodiscard]] bool has_room(std::size_t terms) const {
    constexpr std::size_t room = 3'500'000;              // bytes; the transforms take about 6 MB more
    constexpr std::size_t for_term = 5, for_sample = 4;  // values at the points; the first is measured
    if (moved_.empty()) return true;
    const std::size_t count = moved_.size(), links = moved_.begin()->second.view->links.size();
    const std::size_t samples = base_.twist.wide > 0 ? 2 * base_.twist.reach * links : 0;
    std::size_t numbers = 0;
    for (const Signal& signal : signals_)
      numbers += trajectory_in(signal).path.data.capacity() + trajectory_in(signal).frame.data.capacity();
    numbers += numbers / count + (count + 2) * (for_term * terms + for_sample * samples) * envelope_points;
    return numbers * sizeof(Real) <= room;
  }

  [[nodiscard]] Derivative<Real> derivative_by(Parameter parameter, std::size_t place) {
    constexpr int round_steps = 10;  // a nearly round orbit moves so little that rounding would show
    Derivative<Real> row{place};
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
    return row;
  }

  /// Over a large change. The amplitudes are then linear to 1e-5, and the rounding of a phase of 1e4 rad costs as much.
  static Real relative_step() { return Real(3) / 10'000'000; }

  /// The rate of a tilt, as both spins turn about the orbit's axis.
  [[nodiscard]] Real turning(Parameter tilt) const {
    const BodyOptions<Real>& spins = recipe_.bodies.more;
    return tilt == Parameter::chi1x   ? -spins.chi1y
           : tilt == Parameter::chi1y ? spins.chi1x
           : tilt == Parameter::chi2x ? -spins.chi2y
                                      : spins.chi2x;
  }

  /// The mean phase moves the observer with the bodies, which is the same as turning the spins back.
  const Moved<Real>& moved(Parameter parameter, int steps) {
    const auto [place, is_new] = moved_.try_emplace({parameter, steps});
    Moved<Real>& one = place->second;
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
    const auto [number, large] = recipe.place_of(caller_, parameter, radians);
    const Real value = *number, step = steps * large * relative_step();
    one.adds_terms = parameter == Parameter::e && value == 0;
    // At the edge of the model, the step goes the other way. Along the edge of the spins, it must also be short.
    const std::array<Real, 4> tries{step, Real(-step), Real(step / large), Real(-step / large)};
    const bool is_spin = is_tilt(parameter) || parameter == Parameter::chi1 || parameter == Parameter::chi2;
    for (std::size_t k = 0;; ++k) {
      try {
        one.step = (*number = value + tries.at(k)) - value;
        make(recipe, one);
        return one;
      } catch (const std::domain_error&) {
        if (k == (is_spin ? 3U : 1U)) throw;
      }
    }
  }

  /// The harmonics are those of the base, so it needs no loudness.
  [[nodiscard]] auto view_towards(const Trajectory<Real>& orbit, const Direction<Real>& direction) const {
    return std::make_unique<View<Real>>(strain_over_x(caller_, orbit, observer_.distance), direction,
                                        orbit.precesses());
  }

  void make(const Recipe<Real, Options>& recipe, Moved<Real>& one) {
    auto [made, time] = recipe.aligned_signal(caller_);
    if (trajectory_in(made).precesses() && !orbit_.precesses()) {
      // The orbit is even in the spins in the plane, so at first only its frame moves.
      Frame<Real> frame = std::move(trajectory_in(made).frame);
      std::tie(made, time) = aligned_;
      trajectory_in(made).frame = std::move(frame);
    } else {
      if (is_whole) one.lateness = (time - aligned_.second) / one.step;
      if (!is_whole) one.delay = time - aligned_.second;
      one.moves_orbit = true;
    }
    const Signal& signal = signals_.emplace_back(std::move(made));
    const Trajectory<Real>& orbit = trajectory_in(signal);
    one.gain = strain_over_x(caller_, orbit, Real(1)) / strain_over_x(caller_, orbit_, Real(1)) - 1;
    one.view = view_towards(orbit, observer_.direction);
    if constexpr (is_whole) {
      one.envelopes = std::make_unique<EccentricModes<Real>>(caller_, signal, options_, loudness_, Share::of_sidebands,
                                                             static_cast<const EccentricModes<Real>*>(&base_));
    } else {
      one.envelopes = std::make_unique<Schedule<Real>>(static_cast<const Schedule<Real>&>(base_), signal);
    }
  }

  Caller caller_;
  const Recipe<Real, Options>& recipe_;
  const Observer<Real>& observer_;
  const StrainOptions<Real>& options_;
  const std::pair<Signal, Real>& aligned_;
  Envelopes<Real>& base_;
  const std::array<Real, mode_count>& loudness_;
  const Trajectory<Real>& orbit_ = base_.trajectory;
  std::optional<Parameter> implied_;
  std::deque<Signal> signals_;
  std::map<std::pair<Parameter, int>, Moved<Real>> moved_;  ///< by so many steps
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
