// An inspiral: steps of the dynamics in t, from the source to its first end.
#pragma once

#include "collocation.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

inline int checked(const Caller& caller, Phasing phasing) {
  if (phasing < Phasing::newtonian || phasing > Phasing::three_and_half_pn) {
    refuse(caller, "phasing", static_cast<int>(phasing), "a value of Phasing");
  }
  return static_cast<int>(phasing);
}

/// The options as the working type takes them.
template <class Real>
EvolveOptions<Wide<Real>> widened(const EvolveOptions<Real>& x) {
  return {x.phasing,         x.phases,     x.end_y,           x.end_frequency, x.end_time,
          x.start_frequency, x.start_time, x.phase_tolerance, x.max_steps,     x.bodies};
}

/// Of black holes with aligned spins.
template <class Real>
Rates<Real> rates_of(const Binary<Real>& binary, int order) {
  if (binary.y == 0) return {};
  const Body<Real> hole{0, 0, 1, {0, 0, 0}};
  const Dynamics<Real> dynamics({hole, hole}, symbols_of(binary), order, false, {});
  const OrbitValues<Real> rates = dynamics.orbit_rates(State<Real>{{binary.e, binary.y}, {}}).orbit;
  return {binary.e * rates[of_e], rates[of_y], rates[of_anomaly], rates[of_phase]};
}

template <class Real>
class Evolution {
 public:
  Evolution(const Caller& caller, const Trajectory<Real>& trajectory, const EvolveOptions<Real>& options)
      : caller_(caller),
        options_(options),
        bodies_(trajectory.bodies),
        mass_(trajectory.mass),
        end_y_(options.end_y.value_or(1 / sqrt(Real(6)))),
        dynamics_(pair_of(bodies_), symbols_of(trajectory.binary), checked(caller, options.phasing), bodies_.precess(),
                  tides_of_inspiral),
        contact_(bodies_.have_tides() ? contact_distance(dynamics_.bodies) : Real(0)) {}

  /// Fills in the path, the frame and the ending.
  void run(const Real& e, const Real& frequency, Trajectory<Real>& trajectory) {
    if (const auto why = ended_at(e, frequency)) refuse_source(e, frequency, *why);
    const State<Real> source = state_of(bodies_, e, y_of(e, frequency, mass_), options_.phases);
    trajectory.order = dynamics_.order;
    trajectory.path.terms = trajectory.frame.terms = step_nodes;
    if (options_.start_frequency || options_.start_time) {
      std::vector<Polynomials> earlier;
      const Ending why = march(source, false, [&](const Polynomials& step) { earlier.push_back(step); });
      if (why != Ending::reached_frequency && why != Ending::reached_time) refuse_start(earlier, frequency);
      for (auto step = earlier.rbegin(); step != earlier.rend(); ++step) append(*step, trajectory);
    }
    trajectory.ending = march(source, true, [&](const Polynomials& step) { append(step, trajectory); });
    if (trajectory.path.data.empty()) refuse_source(e, frequency, trajectory.ending);
  }

 private:
  /// What is kept of a step. Times are in seconds.
  struct Polynomials {
    Real from;
    Real to;
    Real centre;  ///< they are in x = (t - centre) scale
    Real scale;
    State<AtNodes<Real>> powers;
  };

  using End = std::pair<Real, Ending>;

  /// Calls f with the same function of each state, for those that are kept.
  template <class F, class... States>
  void for_each_function(F f, States&... x) const {
    for (std::size_t i = 0; i < path_functions; ++i) f(x.orbit[i]...);
    for (std::size_t i = 0; i < frame_functions && dynamics_.precesses; ++i) f(x.frame[i]...);
  }

  /// Steps until the first end. Calls keep(step) for each.
  Ending march(State<Real> now, bool forward, const std::function<void(const Polynomials&)>& keep) {
    const std::optional<Real>& last_time = forward ? options_.end_time : options_.start_time;
    if (const auto [margin, why] = nearest_end(now, forward); margin <= 0) return why;
    Real caution = 1;  // the share of the longest step that is tried
    for (Real t = 0; !last_time || t != *last_time; t = kept_.to) {
      if (++steps_ > options_.max_steps) {
        refuse<std::length_error>(caller_, "the number of steps", steps_,
                                  Text("at most max_steps = ") << options_.max_steps);
      }
      kept_.to = t;
      Real to = t + (forward ? caution : -caution) * longest_step(now);
      if (last_time && (to < *last_time) != forward && !is_sliver(t, *last_time, to)) to = *last_time;
      if (to == t) check_phase(caller_, "the frequency times t", Real(2 * largest_phase<Real>()));
      if (!solve(now, t, to)) {
        caution /= 2;
        continue;
      }
      caution = lesser(Real(caution * 9 / 8), 1);
      auto end = find_end(forward);
      const Real& stop = end ? end->first : to;
      if (last_time && stop != *last_time && (stop < *last_time) != forward) end = {*last_time, Ending::reached_time};
      if (end && end->first == t) return end->second;
      if (end && !shorten(now, *end, forward)) {
        kept_.to = t;
        continue;
      }
      now = end ? state_at(kept_.to) : step_.at_node(step_nodes - 1);
      check_phase(caller_, "the mean phase", now.orbit[of_phase]);
      check_phase(caller_, "the angular frequency times t", Real(angular_frequency(now) * kept_.to));
      keep(kept_);
      if (end) return end->second;
    }
    return Ending::reached_time;
  }

  /// Sets step_ and kept_, unless the step is too long.
  bool solve(const State<Real>& now, const Real& from, const Real& to) {
    const Real tolerance = relative_tolerance(now, from, to), least = std::numeric_limits<Real>::min();
    const auto allowed = [&](const OrbitStep<Real>& step) {
      constexpr int for_phases = 8,
                    for_frame = 16;  // a phase does not act back, and the spins only from 1.5PN order on
      const auto of_gain = [&](std::size_t i) -> Real {
        return for_phases * tolerance * abs(step.gain.orbit[i].back());
      };
      const Real e = tolerance * now.orbit[of_e] + least, y = tolerance * now.orbit[of_y],
                 frame = for_frame * tolerance;
      return StepTolerance<Real>{e, y, frame, {e, y, of_gain(of_anomaly), of_gain(of_phase), of_gain(of_time)}, frame};
    };
    step_.from = 0;
    step_.to = (to - from) / mass_;
    if (!collocation_.template solve<NoBaseline<LanesOf<Real>>>(step_, 0, now, {}, allowed)) return false;
    kept_.from = from, kept_.to = to, kept_.centre = from + (to - from) / 2, kept_.scale = 2 / (to - from);
    const auto keep = [&](AtNodes<Real>& powers, const AtNodes<Real>& gain, const Real& first) {
      powers = grid_.polynomial(gain);
      powers[0] += first;
    };
    for_each_function(keep, kept_.powers, step_.gain, step_.first);
    return true;
  }

  /// Within the last step.
  [[nodiscard]] State<Real> state_at(const Real& t) const {
    State<Real> x = step_.first;
    const Real at = (t - kept_.centre) * kept_.scale;
    for_each_function([&](Real& value, const auto& powers) { value = horner<step_nodes>(powers.data(), at); }, x,
                      kept_.powers);
    return x;
  }

  /// Over so small a share of a step, the chirp would be lost in the rounding errors of the phase.
  static bool is_sliver(const Real& from, const Real& end, const Real& to) {
    return 16 * abs(end - from) < abs(to - from);
  }

  /// Makes the step stop at the end. It is taken anew, because part of a long one would have the rounding errors of the
  /// whole. False if that fails.
  bool shorten(const State<Real>& first, const End& end, bool forward) {
    if (is_sliver(kept_.from, end.first, kept_.to)) {
      keep_sliver(end.first);
    } else if (!solve(first, Real(kept_.from), end.first)) {
      return false;
    }
    if (end.second == Ending::reached_time) return true;
    const Real margin = (kept_.to - kept_.from) / 10'000;  // within which the new polynomials place the end
    kept_.to = end_between(forward, kept_.to - margin, kept_.to + margin).first;
    return true;
  }

  /// A sliver keeps the slopes of its whole step, and with them the chirp. They are integrated in powers of the time
  /// since its start, so that rounding errors are those of the sliver's own gain.
  void keep_sliver(const Real& to) {
    kept_.to = to;
    kept_.centre = kept_.from;
    const auto integrate = [&](AtNodes<Real>& powers, const AtNodes<Real>& slopes, const Real& first) {
      const AtNodes<Real> slope = recentred(grid_.polynomial(slopes), -1);
      powers[0] = first;
      for (std::size_t k = 1; k < step_nodes; ++k) powers[k] = slope[k - 1] / static_cast<Real>(k);
    };
    for_each_function(integrate, kept_.powers, collocation_.slope, step_.first);
  }

  [[nodiscard]] Real angular_frequency(const State<Real>& at) const {
    return 2 * pi<Real>() * frequency_of(at.orbit[of_e], at.orbit[of_y], mass_);
  }

  /// The time in which log omega rises by 3/16 at its present rate. That is half of the time left to a circular binary.
  /// Nothing turns by more than two radians in it.
  [[nodiscard]] Real longest_step(const State<Real>& at) const {
    Real pace = 16 * chirp_of(at.orbit, dynamics_.orbit_rates(at).orbit);
    if (dynamics_.precesses) pace = greater(pace, fastest(dynamics_.turning(at)) / 2);
    return 1 / greater(Real(pace / mass_), angular_frequency(at) / (2 * largest_phase<Real>()));
  }

  /// An error in e or y shifts all that follows in time, and the phase by the last angular frequency times that shift.
  [[nodiscard]] Real relative_tolerance(const State<Real>& at, const Real& from, const Real& to) const {
    constexpr int safety = 64;  // the time left goes as y^-8, and the errors of the steps add up
    const Real duration = abs(to) + 2 * abs(to - from);
    const Real wanted = options_.phase_tolerance * mass_ / (safety * power(end_y_, 3) * duration);
    return greater(lesser(wanted, Real(1) / 1'000'000), 4 * epsilon<Real>() / one_minus_square(at.orbit[of_e]));
  }

  /// How far the orbit is from the nearest end, as a number that falls through 0 there, and which end that is.
  /// A zero of dy/dt is approached for ever, and at one of 1 + k the rate of ell has a pole. So those two series end
  /// the inspiral at a hundredth of their leading terms.
  [[nodiscard]] End nearest_end(const Real& e, const Real& y, bool forward, const RateSeries<Real>& sums) const {
    const RateSeries<Real> leading = dynamics_.black_holes.leading(e);
    const Real hundredth = Real(1) / 100;
    End nearest{sums.a / leading.a - hundredth, Ending::y_series};
    const auto consider = [&](const Real& margin, Ending why) {
      if (margin < nearest.first) nearest = {margin, why};
    };
    if (e > 0) consider(sums.b / leading.b, Ending::e_series);
    consider(1 + sums.k - hundredth, Ending::k_series);
    if (forward) consider(1 - y / end_y_, Ending::reached_y);
    if (forward && contact_ > 0) consider(1 - y * y * (1 + e) * contact_, Ending::contact);
    if (const std::optional<Real>& limit = forward ? options_.end_frequency : options_.start_frequency) {
      consider((frequency_of(e, y, mass_) / *limit - 1) * (forward ? -1 : 1), Ending::reached_frequency);
    }
    return nearest;
  }

  [[nodiscard]] End nearest_end(const State<Real>& x, bool forward) const {
    return nearest_end(x.orbit[of_e], x.orbit[of_y], forward, dynamics_.orbit_rates(x).sums);
  }

  /// The time and the kind of the first end within the last step.
  [[nodiscard]] std::optional<End> find_end(bool forward) const {
    const auto is_past = [&](std::size_t j) {
      const auto at = [&](std::size_t i) -> Real { return step_.first.orbit[i] + step_.gain.orbit[i][j]; };
      const auto& [a, b, k] = collocation_.sums;
      return nearest_end(at(of_e), at(of_y), forward, {a[j], b[j], k[j]}).first <= 0;
    };
    std::size_t j = 1;
    while (j < step_nodes && !is_past(j)) ++j;
    if (j == step_nodes) return {};
    const AtNodes<Real> times = grid_.points(kept_.from, kept_.to);
    return end_between(forward, times[j - 1], times[j]);
  }

  [[nodiscard]] End end_between(bool forward, const Real& a, const Real& b) const {
    const Real t = root_between<Real>([&](const Real& at) { return nearest_end(state_at(at), forward).first; }, a, b);
    return {t, nearest_end(state_at(t), forward).second};
  }

  void append(const Polynomials& step, Trajectory<Real>& trajectory) const {
    const Real from = lesser(step.from, step.to), to = greater(step.from, step.to);
    trajectory.path.append(from, to, step.centre, step.scale, std::span(step.powers.orbit).first(path_functions));
    if (dynamics_.precesses) trajectory.frame.append(from, to, step.centre, step.scale, step.powers.frame);
  }

  /// The end that a source lies past, if any.
  [[nodiscard]] std::optional<Ending> ended_at(const Real& e, const Real& frequency) const {
    const Real y = y_of(e, frequency, mass_);
    if (touch(bodies_, e, y)) return Ending::contact;
    if (!(y > 0 && y < end_y_)) return Ending::reached_y;
    const auto [margin, why] = nearest_end(state_of(bodies_, e, y, options_.phases), true);
    return margin > 0 ? std::optional<Ending>() : why;
  }

  [[noreturn]] void refuse_source(const Real& e, const Real& frequency, Ending why) const {
    const auto accepts = [&](const Real& other) { return !ended_at(e, other); };
    if (why == Ending::contact)
      refuse_frequency(caller_, Cause::contact, frequency, "the bodies are in contact", accepts);
    if (why != Ending::reached_y && why != Ending::reached_frequency)
      refuse_frequency(caller_, Cause::series, frequency, "a series of the radiation reaction changes sign", accepts);
    const Text end = why == Ending::reached_y
                         ? Text("the source's y must be before the end of the inspiral")
                         : Text("the source must be before the end of the inspiral, at end_frequency = ")
                               << options_.end_frequency.value_or(0);
    refuse_frequency(caller_, Cause::after_end, frequency, end, accepts);
  }

  /// From the steps that led back to where a series failed.
  [[noreturn]] void refuse_start(const std::vector<Polynomials>& earlier, const Real& frequency) const {
    const char* range = "later than where a series of the radiation reaction changes sign";
    const Real t = earlier.empty() ? Real(0) : earlier.back().to;
    if (!options_.start_frequency)
      refuse_outside(caller_, Cause::series, "start_time", options_.start_time.value_or(0), t, range);
    const Real lowest = earlier.empty() ? frequency : Real(angular_frequency(state_at(t)) / (2 * pi<Real>()));
    refuse_outside(caller_, Cause::series, "start_frequency", options_.start_frequency.value_or(0), lowest, range);
  }

  const StepGrid<Real>& grid_ = StepGrid<Real>::get();
  Caller caller_;
  const EvolveOptions<Real>& options_;
  const Bodies<Real>& bodies_;
  Real mass_;
  Real end_y_;
  Dynamics<Real> dynamics_;
  Real contact_;  ///< 0 for two black holes
  Collocation<Real> collocation_{dynamics_};
  OrbitStep<Real> step_;  ///< this and the next are the last step
  Polynomials kept_;
  std::size_t steps_ = 0;
};

template <class Real>
Trajectory<Real> evolved(const Caller& caller, const Bodies<Real>& bodies, const Real& e, const Real& frequency,
                         const EvolveOptions<Real>& options) {
  Trajectory<Real> trajectory = trajectory_of(caller, bodies);
  check_orbit(caller, e, options.phases);
  require_positive(caller, "orbital_frequency", frequency);
  require_positive(caller, "phase_tolerance", options.phase_tolerance);
  if (const auto& y = options.end_y) require(*y > 0 && 3 * *y * *y < 1, caller, "end_y", *y, "in (0, 1/sqrt(3))");
  if (const auto& f = options.end_frequency) require_positive(caller, "end_frequency", *f);
  if (const auto& t = options.end_time)
    require(*t > 0 || (*t == 0 && (options.start_time || options.start_frequency)), caller, "end_time", *t,
            "finite and > 0");
  if (const auto& t = options.start_time) require(*t <= 0, caller, "start_time", *t, "finite and <= 0");
  if (const auto& f = options.start_frequency) {
    require(*f > 0 && *f <= frequency, caller, "start_frequency", *f, "in (0, orbital_frequency]");
  }
  Evolution<Real>(caller, trajectory, options).run(e, frequency, trajectory);
  constexpr int probes_per_step = 4;
  lay_intervals(trajectory, probes_per_step);
  return trajectory;
}

ECCMODES_DETAIL_COMPILED(Rates<double> rates_of(const Binary<double>&, int))
ECCMODES_DETAIL_COMPILED(Trajectory<double> evolved(const Caller&, const Bodies<double>&, const double&, const double&,
                                                    const EvolveOptions<double>&))

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
