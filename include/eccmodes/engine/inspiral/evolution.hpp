// Integrates the radiation reaction, by collocation at Chebyshev points.
//
// The strain needs the phases, and two derivatives of them, at every time and to 1e-12 of their size. A step of
// collocation gives that directly, as one polynomial for each 25% in frequency, and evaluates its 16 points on lanes.
// Boost.Odeint's dense output is of fifth order, and would need thousands of scalar steps. The tests compare with it.
#pragma once

#include "../../formulas/rates/radiation_reaction.hpp"
#include "../../numerics/approximation/chebyshev.hpp"
#include "trajectory.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

inline constexpr std::size_t path_terms = 16;

inline int checked(const Caller& caller, Phasing phasing) {
  if (phasing < Phasing::newtonian || phasing > Phasing::three_and_half_pn) {
    refuse(caller, "phasing", static_cast<int>(phasing), "a value of Phasing");
  }
  return static_cast<int>(phasing);
}

/// By t / M.
template <class V>
ECCMODES_DETAIL_INLINE Rates<V> rates_from(const RateSeries<V>& sums, const ScalarOf<V>& nu, const V& e, const V& s,
                                           const V& y) {
  const V omega = power(V(s * y), 3);
  const V loss = nu * omega * power(y, 5);
  return {-loss * e * sums.b / 2, loss * y * sums.a, omega / (1 + sums.k), omega};
}

template <class Real>
Rates<Real> rates_of(const Binary<Real>& binary, int order) {
  const Symbols<Real> b = symbols_of(binary);
  if (b.y == 0) return {};
  return rates_from(RadiationReaction<Real>(b, order)(b.e, b.s, b.y), b.nu, b.e, b.s, b.y);
}

template <class Real>
class Evolution {
 public:
  Evolution(const Caller& caller, const Trajectory<Real>& trajectory, const EvolveOptions<Real>& options)
      : caller_(caller),
        options_(options),
        mass_(trajectory.mass),
        end_y_(options.end_y.value_or(1 / sqrt(Real(6)))),
        reaction_(symbols_of(trajectory.binary), checked(caller, options.phasing)) {}

  /// Fills in the path and the ending.
  void run(const Real& e, const Real& y, Trajectory<Real>& trajectory) {
    const State source{0, {e, y, options_.phases.mean_anomaly, options_.phases.mean_phase}};
    if (const auto [margin, why] = nearest_end(e, y, true); margin <= 0) refuse_start(y, why);
    Path<Real>& path = trajectory.path;
    path.terms = path_terms;
    if (options_.start_frequency || options_.start_time) {
      std::vector<Step> earlier;
      const Ending why = march(source, false, [&](const Step& step) { earlier.push_back(step); });
      if (why != Ending::reached_frequency && why != Ending::reached_time) {
        const bool by_frequency = options_.start_frequency.has_value();
        refuse<OutsideModel>(caller_, by_frequency ? "start_frequency" : "start_time",
                             options_.start_frequency.value_or(options_.start_time.value_or(0)),
                             "later than where a series of the radiation reaction changes sign");
      }
      for (auto step = earlier.rbegin(); step != earlier.rend(); ++step) append(*step, path);
    }
    trajectory.ending = march(source, true, [&](const Step& step) { append(step, path); });
    if (path.data.empty()) refuse_start(y, trajectory.ending);
  }

 private:
  using V = LanesOf<Real>;
  using Grid = ChebyshevGrid<Real, path_terms>;
  using Values = typename Grid::Values;

  struct State {
    Real t;
    std::array<Real, path_functions> x;
  };

  struct Step {
    State from;
    Real to;
    Real last_time;  ///< `to`, or in the last step the end as its own polynomials place it
    Real centre;     ///< the polynomials are in x = (t - centre) scale
    Real scale;
    std::array<Values, path_functions> slope;   ///< by x, at the points
    std::array<Values, path_functions> gain;    ///< since `from`, at the points
    std::array<Values, path_functions> powers;  ///< the polynomials
    RateSeries<Values> sums;                    ///< at the points

    [[nodiscard]] Real at(std::size_t function, std::size_t j) const { return from.x[function] + gain[function][j]; }
    [[nodiscard]] State last() const {
      constexpr std::size_t j = path_terms - 1;
      return {to, {at(of_e, j), at(of_y, j), at(of_anomaly, j), at(of_phase, j)}};
    }
    [[nodiscard]] Real value(std::size_t function, const Real& t) const {
      return horner<path_terms>(powers[function].data(), Real((t - centre) * scale));
    }
  };

  /// Steps until the first end. Calls keep(step) for each.
  template <class Keep>
  Ending march(State now, bool forward, Keep keep) {
    const std::optional<Real>& last_time = forward ? options_.end_time : options_.start_time;
    if (const auto [margin, why] = nearest_end(now.x[of_e], now.x[of_y], forward); margin <= 0) return why;
    Real caution = 1;  // the share of the longest step that is tried
    Step step;
    while (!last_time || now.t != *last_time) {
      if (++steps_ > options_.max_steps) {
        refuse<std::length_error>(caller_, "the number of steps", steps_,
                                  Text("at most max_steps = ") << options_.max_steps);
      }
      Real to = now.t + (forward ? caution : -caution) * longest_step(now);
      if (last_time && (to < *last_time) != forward && !is_sliver(now.t, *last_time, to)) to = *last_time;
      if (to == now.t) check_phase(caller_, "the frequency times t", Real(2 * largest_phase<Real>()));
      if (!collocate(now, to, step)) {
        caution /= 2;
        continue;
      }
      caution = lesser(Real(caution * 9 / 8), 1);
      auto end = find_end(step, forward);
      const Real& stop = end ? end->first : to;
      if (last_time && stop != *last_time && (stop < *last_time) != forward) end = {*last_time, Ending::reached_time};
      if (end && end->first == now.t) return end->second;
      if (end && !shorten(step, *end, forward)) continue;
      now = step.last();
      check_phase(caller_, "the mean phase", now.x[of_phase]);
      check_phase(caller_, "the angular frequency times t", Real(angular_frequency(now) * now.t));
      keep(step);
      if (end) return end->second;
    }
    return Ending::reached_time;
  }

  /// Over so small a share of a step, the chirp would be lost in the rounding errors of the phase.
  static bool is_sliver(const Real& from, const Real& end, const Real& to) {
    return 16 * abs(end - from) < abs(to - from);
  }

  /// Makes the step stop at the end. It is taken anew, because part of a long one would have the rounding errors of the
  /// whole. False if that fails.
  bool shorten(Step& step, const std::pair<Real, Ending>& end, bool forward) const {
    if (is_sliver(step.from.t, end.first, step.to)) {
      keep_sliver(step, end.first);
    } else if (!collocate(State(step.from), end.first, step)) {
      return false;
    }
    if (end.second == Ending::reached_time) return true;
    const Real margin = (step.to - step.from.t) / 10'000;
    step.last_time = end_between(step, forward, step.to - margin, step.to + margin).first;
    return true;
  }

  /// A sliver keeps the slopes of its whole step, and with them the chirp. They are integrated in powers of the time
  /// since its start, so that rounding errors are those of the sliver's own gain.
  void keep_sliver(Step& step, const Real& to) const {
    step.to = step.last_time = to;
    step.centre = step.from.t;
    for (std::size_t function = 0; function < path_functions; ++function) {
      const Values slope = recentred(grid_.powers(grid_.series(step.slope[function])), -1);
      Values& powers = step.powers[function];
      powers[0] = step.from.x[function];
      for (std::size_t k = 1; k < path_terms; ++k) powers[k] = slope[k - 1] / static_cast<Real>(k);
      step.gain[function].back() = step.value(function, to) - powers[0];
    }
  }

  [[nodiscard]] Real angular_frequency(const State& at) const {
    return 2 * pi<Real>() * frequency_of(at.x[of_e], at.x[of_y], mass_);
  }

  /// The time in which log omega rises by 3/16 at its present rate. That is half of the time left to a circular binary.
  [[nodiscard]] Real longest_step(const State& at) const {
    const Real &e = at.x[of_e], &y = at.x[of_y];
    const Real s = minor_axis(e);
    const Rates<Real> rate = rates_from(reaction_(e, s, y), reaction_.nu(), e, s, y);
    const Real growth = 3 * (rate.y / y - e * rate.e / (s * s)) / mass_;
    return 1 / greater(Real(growth * 16 / 3), angular_frequency(at) / (2 * largest_phase<Real>()));
  }

  /// An error in e or y shifts all that follows in time, and the phase by the last angular frequency times that shift.
  [[nodiscard]] Real relative_tolerance(const State& at, const Real& to) const {
    constexpr int safety = 64;  // the time left goes as y^-8, and the errors of the steps add up
    const Real span = abs(to) + 2 * abs(to - at.t);
    const Real wanted = options_.phase_tolerance * mass_ / (safety * power(end_y_, 3) * span);
    return greater(lesser(wanted, Real(1) / 1'000'000), 4 * epsilon<Real>() / one_minus_square(at.x[of_e]));
  }

  /// Picard's iteration. False if the step is too long for it to converge, or for the polynomials to hold the result.
  bool collocate(const State& from, const Real& to, Step& step) const {
    const Real tolerance = relative_tolerance(from, to);
    const Real half_width = (to - from.t) / (2 * mass_);
    const auto is_small = [&](std::size_t function, const Real& error) {
      return abs(error) <= tolerance * from.x[function] + std::numeric_limits<Real>::min();
    };
    step.from = from;
    step.to = step.last_time = to;
    step.centre = from.t + (to - from.t) / 2;
    step.scale = 2 / (to - from.t);
    for (Values& gain : step.gain) gain.fill(0);
    const auto& slope = step.slope;
    constexpr int most_rounds = std::numeric_limits<Real>::digits;
    bool settled = false;
    for (int round = 0; !settled; ++round) {
      if (round == most_rounds || !evaluate(step, half_width)) return false;
      settled = true;
      for (const std::size_t function : {of_e, of_y}) {
        const Real before = step.gain[function].back();
        step.gain[function] = grid_.integral(slope[function]);
        settled = settled && is_small(function, step.gain[function].back() - before);
      }
    }
    for (const std::size_t function : {of_anomaly, of_phase}) step.gain[function] = grid_.integral(slope[function]);
    for (std::size_t function = 0; function < path_functions; ++function) {
      const Values series = grid_.series(step.gain[function]);
      const Real unresolved = abs(series[path_terms - 1]) + abs(series[path_terms - 2]) / 4;
      const bool is_phase = function >= of_anomaly;
      if (is_phase ? !(unresolved <= 8 * tolerance * abs(step.gain[function].back())) : !is_small(function, unresolved))
        return false;
      step.powers[function] = grid_.powers(series);
      step.powers[function][0] += from.x[function];
    }
    return true;
  }

  /// The derivatives by x at all points. False if a point has left the domain.
  bool evaluate(Step& step, const Real& half_width) const {
    auto& slope = step.slope;
    for (std::size_t j = 0; j < path_terms; j += width_of<V>) {
      const V e = step.from.x[of_e] + load<V>(&step.gain[of_e][j]);
      const V y = step.from.x[of_y] + load<V>(&step.gain[of_y][j]);
      if (!is_finite(total(V(e + y))) || lowest(e) < 0 || highest(e) >= 1 || lowest(y) <= 0 || highest(y) >= 1)
        return false;
      const V s = minor_axis(e);
      const RateSeries<V> sums = reaction_(e, s, y);
      const Rates<V> rate = rates_from(sums, reaction_.nu(), e, s, y);
      store(V(half_width * rate.e), &slope[of_e][j]);
      store(V(half_width * rate.y), &slope[of_y][j]);
      store(V(half_width * rate.mean_anomaly), &slope[of_anomaly][j]);
      store(V(half_width * rate.mean_phase), &slope[of_phase][j]);
      store(sums.a, &step.sums.a[j]);
      store(sums.b, &step.sums.b[j]);
      store(sums.k, &step.sums.k[j]);
    }
    return true;
  }

  /// How far the orbit is from the nearest end, as a number that falls through 0 there, and which end that is.
  /// A zero of dy/dt is approached for ever, and at one of 1 + k the rate of ell has a pole. So those two series end
  /// the inspiral at a hundredth of their leading terms.
  [[nodiscard]] std::pair<Real, Ending> nearest_end(const Real& e, const Real& y, bool forward,
                                                    const RateSeries<Real>& sums) const {
    const RateSeries<Real> leading = reaction_.leading(e);
    const Real hundredth = Real(1) / 100;
    std::pair<Real, Ending> nearest{sums.a / leading.a - hundredth, Ending::y_series};
    const auto consider = [&](const Real& margin, Ending why) {
      if (margin < nearest.first) nearest = {margin, why};
    };
    if (e > 0) consider(sums.b / leading.b, Ending::e_series);
    consider(1 + sums.k - hundredth, Ending::k_series);
    if (forward) consider(1 - y / end_y_, Ending::reached_y);
    if (const std::optional<Real>& limit = forward ? options_.end_frequency : options_.start_frequency) {
      consider((frequency_of(e, y, mass_) / *limit - 1) * (forward ? -1 : 1), Ending::reached_frequency);
    }
    return nearest;
  }

  [[nodiscard]] std::pair<Real, Ending> nearest_end(const Real& e, const Real& y, bool forward) const {
    return nearest_end(e, y, forward, reaction_(e, minor_axis(e), y));
  }

  /// The time and the kind of the first end within a step.
  [[nodiscard]] std::optional<std::pair<Real, Ending>> find_end(const Step& step, bool forward) const {
    const auto is_past = [&](std::size_t j) {
      return nearest_end(step.at(of_e, j), step.at(of_y, j), forward, {step.sums.a[j], step.sums.b[j], step.sums.k[j]})
                 .first <= 0;
    };
    std::size_t j = 1;
    while (j < path_terms && !is_past(j)) ++j;
    if (j == path_terms) return {};
    const Values times = grid_.points(step.from.t, step.to);
    return end_between(step, forward, times[j - 1], times[j]);
  }

  [[nodiscard]] std::pair<Real, Ending> end_between(const Step& step, bool forward, const Real& a,
                                                    const Real& b) const {
    const auto end_at = [&](const Real& t) { return nearest_end(step.value(of_e, t), step.value(of_y, t), forward); };
    const Real t = root_between<Real>([&](const Real& at) { return end_at(at).first; }, a, b);
    return std::pair(t, end_at(t).second);
  }

  static void append(const Step& step, Path<Real>& path) {
    if (path.breaks.empty()) path.breaks.push_back(lesser(step.from.t, step.last_time));
    path.breaks.push_back(greater(step.from.t, step.last_time));
    path.data.insert(path.data.end(), {step.centre, step.scale});
    for (const Values& powers : step.powers) path.data.insert(path.data.end(), powers.begin(), powers.end());
  }

  [[noreturn]] void refuse_start(const Real& y, Ending why) const {
    Text range = "before the end of the inspiral, ";
    if (why == Ending::reached_y) {
      range << "y = " << end_y_ << ": lower the frequency, the masses or e";
    } else if (why == Ending::reached_frequency) {
      range << "end_frequency = " << options_.end_frequency.value_or(0);
    } else {
      range << "where a series of the radiation reaction changes sign";
    }
    refuse<OutsideModel>(caller_, "the source's y", y, range);
  }

  const Grid& grid_ = Grid::get();
  Caller caller_;
  const EvolveOptions<Real>& options_;
  Real mass_;
  Real end_y_;
  RadiationReaction<Real> reaction_;
  std::size_t steps_ = 0;
};

template <class Real>
Trajectory<Real> evolved(const Caller& caller, const Bodies<Real>& bodies, const Real& e, const Real& frequency,
                         const EvolveOptions<Real>& options) {
  Trajectory<Real> trajectory = trajectory_of(caller, bodies);
  check_eccentricity(caller, e);
  require_positive(caller, "orbital_frequency", frequency);
  check_phase(caller, "mean_anomaly", options.phases.mean_anomaly);
  check_phase(caller, "mean_phase", options.phases.mean_phase);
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
  const Real y = cube_root(Real(2 * pi<Real>() * frequency * trajectory.mass)) / minor_axis(e);
  if (!(y > 0 && 3 * y * y < 1) || !is_finite(y)) {
    refuse<OutsideModel>(caller, "the source's y", y,
                         "before the end of the inspiral: lower the frequency, the masses or e");
  }
  Evolution<Real>(caller, trajectory, options).run(e, y, trajectory);
  constexpr int probes_per_step = 4;
  lay_panels(trajectory, probes_per_step);
  return trajectory;
}

ECCMODES_DETAIL_COMPILED(Trajectory<double> evolved(const Caller&, const Bodies<double>&, const double&, const double&,
                                                    const EvolveOptions<double>&))
ECCMODES_DETAIL_COMPILED(Rates<double> rates_of(const Binary<double>&, int))

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
