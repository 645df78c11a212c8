// Integrates the radiation reaction, by collocation at Chebyshev points.
//
// The strain needs the phases, and two derivatives of them, at every time and to 1e-12 of their size. A step of
// collocation gives that directly, as one polynomial for each 25% in frequency, and evaluates its 16 points on lanes.
// Boost.Odeint's dense output is of fifth order, and would need thousands of scalar steps. The tests compare with it.
#pragma once

#include "../../numerics/approximation/chebyshev.hpp"
#include "equations.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

inline constexpr std::size_t path_terms = 16;

template <class Real>
class Evolution {
 public:
  Evolution(const Caller& caller, const Trajectory<Real>& trajectory, const EvolveOptions<Real>& options)
      : caller_(caller),
        options_(options),
        mass_(trajectory.mass),
        end_y_(options.end_y.value_or(1 / sqrt(Real(6)))),
        equations_(trajectory.bodies, options.phases.mean_phase, checked(caller, options.phasing)),
        contact_(trajectory.bodies.have_tides() ? contact_distance(equations_.bodies) : Real(0)) {}

  /// Fills in the path, the frame and the ending.
  void run(const Real& e, const Real& y, Trajectory<Real>& trajectory) {
    State source{0, {e, y, options_.phases.mean_anomaly, options_.phases.mean_phase}};
    const FrameState<Real> frame = frame_state_of(equations_.bodies);
    std::copy(frame.begin(), frame.end(), &source.x[path_functions]);
    if (const auto [margin, why] = nearest_end(source.x, true); margin <= 0) refuse_start(y, why);
    trajectory.path.terms = trajectory.frame.terms = path_terms;
    if (options_.start_frequency || options_.start_time) {
      std::vector<Piece> earlier;
      const Ending why = march(source, false, [&](const Piece& piece) { earlier.push_back(piece); });
      if (why != Ending::reached_frequency && why != Ending::reached_time) {
        const bool by_frequency = options_.start_frequency.has_value();
        refuse<OutsideModel>(caller_, by_frequency ? "start_frequency" : "start_time",
                             options_.start_frequency.value_or(options_.start_time.value_or(0)),
                             "later than where a series of the radiation reaction changes sign");
      }
      for (auto piece = earlier.rbegin(); piece != earlier.rend(); ++piece) append(*piece, trajectory);
    }
    trajectory.ending = march(source, true, [&](const Piece& piece) { append(piece, trajectory); });
    if (trajectory.path.data.empty()) refuse_start(y, trajectory.ending);
  }

 private:
  using V = LanesOf<Real>;
  using Grid = ChebyshevGrid<Real, path_terms>;
  using Values = typename Grid::Values;

  using Functions = std::array<Values, std::tuple_size_v<Unknowns<Real>>>;

  struct State {
    Real t;
    Unknowns<Real> x;
  };

  /// What is kept of a step.
  struct Piece {
    State from;
    Real last_time;  ///< the end of the step, or in the last one the end as its own polynomials place it
    Real centre;     ///< the polynomials are in x = (t - centre) scale
    Real scale;
    Functions powers;

    [[nodiscard]] Real value(std::size_t function, const Real& t) const {
      return horner<path_terms>(powers[function].data(), Real((t - centre) * scale));
    }
  };

  struct Step : Piece {
    Real to;
    Functions slope;          ///< by x, at the points
    Functions gain;           ///< since `from`, at the points
    RateSeries<Values> sums;  ///< at the points
  };

  [[nodiscard]] Unknowns<Real> at_point(const Step& step, std::size_t j) const {
    Unknowns<Real> x = step.from.x;
    for (std::size_t function = 0; function < equations_.functions; ++function) x[function] += step.gain[function][j];
    return x;
  }

  /// Steps until the first end. Calls keep(step) for each.
  Ending march(State now, bool forward, const std::function<void(const Piece&)>& keep) {
    const std::optional<Real>& last_time = forward ? options_.end_time : options_.start_time;
    if (const auto [margin, why] = nearest_end(now.x, forward); margin <= 0) return why;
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
      now = {step.to, at_point(step, path_terms - 1)};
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
    for (std::size_t function = 0; function < equations_.functions; ++function) {
      const Values slope = recentred(grid_.polynomial(step.slope[function]), -1);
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
  /// Nothing turns by more than two radians in it.
  [[nodiscard]] Real longest_step(const State& at) const {
    const Real &e = at.x[of_e], &y = at.x[of_y];
    const Real s = minor_axis(e);
    const Rates<Real> rate = rates_from(equations_.sums(at.x), reaction_.nu(), e, s, y);
    Real pace = 16 * (rate.y / y - e * rate.e / (s * s));
    if (equations_.precess) pace = greater(pace, equations_.fastest_turning(at.x) / 2);
    return 1 / greater(Real(pace / mass_), angular_frequency(at) / (2 * largest_phase<Real>()));
  }

  /// An error in e or y shifts all that follows in time, and the phase by the last angular frequency times that shift.
  [[nodiscard]] Real relative_tolerance(const State& at, const Real& to) const {
    constexpr int safety = 64;  // the time left goes as y^-8, and the errors of the steps add up
    const Real span = abs(to) + 2 * abs(to - at.t);
    const Real wanted = options_.phase_tolerance * mass_ / (safety * power(end_y_, 3) * span);
    return greater(lesser(wanted, Real(1) / 1'000'000), 4 * epsilon<Real>() / one_minus_square(at.x[of_e]));
  }

  static bool is_phase(std::size_t function) { return function == of_anomaly || function == of_phase; }

  /// Picard's iteration. False if the step is too long for it to converge, or for the polynomials to hold the result.
  bool collocate(const State& from, const Real& to, Step& step) const {
    const Real tolerance = relative_tolerance(from, to);
    const Real half_width = (to - from.t) / (2 * mass_);
    const auto is_small = [&](std::size_t function, const Real& error) {
      constexpr int allowance = 16;  // the spins act on the rates only from 1.5PN order on
      const Real size = function < path_functions ? from.x[function] : Real(allowance);
      return abs(error) <= tolerance * size + std::numeric_limits<Real>::min();
    };
    step.from = from;
    step.to = step.last_time = to;
    step.centre = from.t + (to - from.t) / 2;
    step.scale = 2 / (to - from.t);
    for (Values& gain : std::span(step.gain).first(equations_.functions)) gain.fill(0);
    const auto& slope = step.slope;
    constexpr int most_rounds = std::numeric_limits<Real>::digits;
    bool settled = false;
    for (int round = 0; !settled; ++round) {
      if (round == most_rounds || !evaluate(step, half_width)) return false;
      settled = true;
      for (std::size_t function = 0; function < equations_.functions; ++function) {
        if (is_phase(function)) continue;
        const Real before = step.gain[function].back();
        step.gain[function] = grid_.integral(slope[function]);
        settled = settled && is_small(function, step.gain[function].back() - before);
      }
    }
    for (const std::size_t function : {of_anomaly, of_phase}) step.gain[function] = grid_.integral(slope[function]);
    for (std::size_t function = 0; function < equations_.functions; ++function) {
      const Values series = grid_.series(step.gain[function]);
      const Real unresolved = Grid::unresolved(series);
      if (is_phase(function) ? !(unresolved <= 8 * tolerance * abs(step.gain[function].back()))
                             : !is_small(function, unresolved))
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
      RateSeries<V> sums = reaction_(e, s, y);
      if (equations_.precess) sums = sums + spin_sums(step, j);
      const Rates<V> rate = rates_from(sums, reaction_.nu(), e, s, y);
      store(V(half_width * rate.e), &slope[of_e][j]);
      store(V(half_width * rate.y), &slope[of_y][j]);
      store(V(half_width * rate.mean_anomaly), &slope[of_anomaly][j]);
      store(V(half_width * rate.mean_phase), &slope[of_phase][j]);
      store(sums.a, &step.sums.a[j]);
      store(sums.b, &step.sums.b[j]);
      store(sums.k, &step.sums.k[j]);
    }
    if (equations_.precess) evaluate_frame(step, half_width);
    return true;
  }

  /// Point by point, which keeps the spin terms quick to compile for those who never need them.
  [[nodiscard, gnu::noinline]] RateSeries<V> spin_sums(const Step& step, std::size_t first) const {
    RateSeries<std::array<Real, width_of<V>>> sums;
    for (std::size_t i = 0; i < sums.a.size(); ++i) {
      const auto [a, b, k] = equations_.spin_sums(at_point(step, first + i));
      sums.a[i] = a, sums.b[i] = b, sums.k[i] = k;
    }
    return {load<V>(sums.a.data()), load<V>(sums.b.data()), load<V>(sums.k.data())};
  }

  [[gnu::noinline]] void evaluate_frame(Step& step, const Real& half_width) const {
    for (std::size_t j = 0; j < path_terms; ++j) {
      const Unknowns<Real> x = at_point(step, j);
      const FrameState<Real> rates = equations_.frame_rates_at(x);
      for (std::size_t i = 0; i < frame_functions; ++i) step.slope[path_functions + i][j] = half_width * rates[i];
      step.slope[of_phase][j] *= equations_.phase_factor(x);
    }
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
    if (forward && contact_ > 0) consider(1 - y * y * (1 + e) * contact_, Ending::contact);
    if (const std::optional<Real>& limit = forward ? options_.end_frequency : options_.start_frequency) {
      consider((frequency_of(e, y, mass_) / *limit - 1) * (forward ? -1 : 1), Ending::reached_frequency);
    }
    return nearest;
  }

  [[nodiscard]] std::pair<Real, Ending> nearest_end(const Unknowns<Real>& x, bool forward) const {
    return nearest_end(x[of_e], x[of_y], forward, equations_.sums(x));
  }

  /// The time and the kind of the first end within a step.
  [[nodiscard]] std::optional<std::pair<Real, Ending>> find_end(const Step& step, bool forward) const {
    const auto is_past = [&](std::size_t j) {
      const Real e = step.from.x[of_e] + step.gain[of_e][j], y = step.from.x[of_y] + step.gain[of_y][j];
      return nearest_end(e, y, forward, {step.sums.a[j], step.sums.b[j], step.sums.k[j]}).first <= 0;
    };
    std::size_t j = 1;
    while (j < path_terms && !is_past(j)) ++j;
    if (j == path_terms) return {};
    const Values times = grid_.points(step.from.t, step.to);
    return end_between(step, forward, times[j - 1], times[j]);
  }

  [[nodiscard]] std::pair<Real, Ending> end_between(const Step& step, bool forward, const Real& a,
                                                    const Real& b) const {
    const auto end_at = [&](const Real& t) {
      Unknowns<Real> x = step.from.x;
      for (std::size_t function = 0; function < equations_.functions; ++function) {
        if (!is_phase(function)) x[function] = step.value(function, t);
      }
      return nearest_end(x, forward);
    };
    const Real t = root_between<Real>([&](const Real& at) { return end_at(at).first; }, a, b);
    return std::pair(t, end_at(t).second);
  }

  void append(const Piece& piece, Trajectory<Real>& trajectory) const {
    const Real from = lesser(piece.from.t, piece.last_time), to = greater(piece.from.t, piece.last_time);
    const std::span<const Values> powers = piece.powers;
    trajectory.path.append(from, to, piece.centre, piece.scale, powers.first(path_functions));
    if (equations_.precess)
      trajectory.frame.append(from, to, piece.centre, piece.scale, powers.subspan(path_functions));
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
  InspiralEquations<Real> equations_;
  const RadiationReaction<Real>& reaction_ = equations_.reaction;
  Real contact_;  ///< 0 for two black holes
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
  check_apart(caller, bodies, e, y);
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

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
