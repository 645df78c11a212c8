// From steps along the baseline to what a whole signal holds: polynomials in time.
#pragma once

#include "merger_model.hpp"
#include "whole_signal.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

template <class Real>
class Resampling {
 public:
  /// t = 0 is at the place `origin`.
  Resampling(const Caller& caller, const MergerOrbit<Real>& orbit, const Real& mass, const Real& origin)
      : caller_(caller), orbit_(orbit), model_(orbit.model), mass_(mass), first_t_(orbit.steps().size()) {
    // Times count from the last step, near which they must be finest.
    Real t = 0;
    for (std::size_t k = first_t_.size(); k-- > 0;) first_t_[k] = t -= orbit.steps()[k].gain.orbit[of_time].back();
    origin_ = time_at(origin);
  }

  /// In seconds.
  [[nodiscard]] Real seconds_at(const Real& u) const { return time_at(u) * mass_; }

  /// A signal with the path, the frame, the shape and the circular modes.
  [[nodiscard]] WholeSignal<Real> signal(Trajectory<Real> bodies) && {
    ECCMODES_DETAIL_STAGE("orbit: resampling");
    signal_.trajectory = std::move(bodies);
    signal_.modes = model_.baseline->modes;
    signal_.taper_end = seconds_at(orbit_.steps().front().from);  // if a shallow taper is over before the start
    signal_.cut_share = model_.cut_share();
    Trajectory<Real>& trajectory = signal_.trajectory;
    trajectory.binary = model_.binary;
    trajectory.path.terms = trajectory.frame.terms = signal_.shape.terms = places_.terms = step_nodes;
    signal_.circular.assign(envelopes_.size(), {step_nodes, {}, {}});
    const auto make_room = [](auto& piecewise, std::size_t pieces) {
      piecewise.breaks.reserve(pieces + 1);
      piecewise.data.reserve(pieces * piecewise.stride());
    };
    const std::size_t likely = first_t_.size() + 8;
    make_room(trajectory.path, likely), make_room(places_, likely),
        make_room(trajectory.frame, model_.dynamics.precesses ? likely : 0);
    for (std::size_t k = 0; k < first_t_.size() && orbit_.steps()[k].to <= model_.end; ++k) add_step(k);
    trajectory.unheard = model_.taper.depth * (trajectory.end() - signal_.taper_end);
    intervals_.push_back(trajectory.start());
    for (Real u = orbit_.steps().front().from; u < model_.end;) {
      const auto [from, to] = model_.breaks.interval_at(u, true);
      if (!model_.tapers(from, to)) divide(from, to);
      if (to == model_.taper_end) intervals_.insert(intervals_.end(), taper_ends_.begin(), taper_ends_.end());
      u = to;
    }
    make_room(signal_.shape, trajectory.intervals.size());
    for (auto& mode : signal_.circular) make_room(mode, trajectory.intervals.size());
    for (std::size_t k = 1; k < trajectory.intervals.size(); ++k)
      add_interval(trajectory.intervals[k - 1], trajectory.intervals[k]);
    return std::move(signal_);
  }

 private:
  using V = LanesOf<Real>;
  static constexpr auto width = static_cast<std::size_t>(width_of<V>);

  /// A step, as polynomials in its own variable x.
  struct Polynomials {
    const OrbitStep<Real>& step;
    Real first_t;
    State<AtNodes<Real>> powers;
  };

  struct Point {
    Real x;
    Real t;  ///< since the start of the step
  };

  [[nodiscard]] Real time_at(const Real& u) const {
    const auto& steps = orbit_.steps();
    const auto step = std::partition_point(steps.begin(), steps.end() - 1, [&](const auto& one) { return one.to < u; });
    return first_t_[static_cast<std::size_t>(step - steps.begin())] + step->interpolate(step->gain.orbit[of_time], u) -
           origin_;
  }

  static Real omega_of(const Real& e, const Real& y) { return power(Real(minor_axis(e) * y), 3); }

  void add_step(std::size_t k) {
    const OrbitStep<Real>& step = orbit_.steps()[k];
    const OrbitValues<Real> last = step.at_node(step_nodes - 1).orbit;
    const Real first_t = first_t_[k] - origin_, duration = step.gain.orbit[of_time].back();
    check_phase(caller_, "the mean phase", step.first.orbit[of_phase]);
    check_phase(caller_, "the angular frequency times t",
                Real(omega_of(last[of_e], last[of_y]) * (first_t + duration)));
    Polynomials p{step, first_t, {}};
    for (std::size_t i = 0; i < orbit_functions; ++i) p.powers.orbit[i] = grid_.polynomial(step.gain.orbit[i]);
    for (std::size_t i = 0; i < frame_functions && model_.dynamics.precesses; ++i)
      p.powers.frame[i] = grid_.rough_polynomial(step.gain.frame[i]);
    add_piece(p, {-1, 0}, {1, duration}, 0);
  }

  /// The x of the Chebyshev nodes in t, by Newton's method.
  [[nodiscard]] AtNodes<Real> places(const AtNodes<Real>& time, const Point& from, const Point& to) const {
    const AtNodes<Real> t = grid_.points(from.t, to.t);
    AtNodes<Real> x = grid_.points(from.x, to.x);
    for (std::size_t j = 0; j < step_nodes; j += width) {
      V at = load<V>(&x[j]), low(from.x), high(to.x);
      for (int round = 0; round < std::numeric_limits<Real>::digits; ++round) {
        const auto [value, slope] = with_derivatives<2>(time.data(), step_nodes, at);
        const V excess = value - load<V>(&t[j]), next = at - excess / slope;
        low = if_less(excess, 0, at, low);
        high = if_less(excess, 0, high, at);
        const V slack(sqrt(epsilon<Real>())), moved = next - at;
        at = if_less(next, low - slack, (low + high) / 2, if_less(high + slack, next, (low + high) / 2, next));
        if (highest(V(moved * moved)) < epsilon<Real>()) break;
      }
      store(at, &x[j]);
    }
    return x;
  }

  static AtNodes<Real> values_of(const AtNodes<Real>& powers, const AtNodes<Real>& x) {
    AtNodes<Real> values;
    for (std::size_t j = 0; j < step_nodes; j += width)
      store(horner<step_nodes>(powers.data(), load<V>(&x[j])), &values[j]);
    return values;
  }

  /// A piece is halved until polynomials in t hold its phase, and in the inspiral until it is no wider than an
  /// interval.
  void add_piece(const Polynomials& p, const Point& from, const Point& to, int depth) {  // NOLINT(misc-no-recursion)
    constexpr int deepest = 6;
    const OrbitStep<Real>& step = p.step;
    const AtNodes<Real> x = places(p.powers.orbit[of_time], from, to);
    std::array<AtNodes<Real>, path_functions> at;
    for (std::size_t i = 0; i < path_functions; ++i) at[i] = values_of(p.powers.orbit[i], x);
    const auto omega = [&](std::size_t j) {
      return omega_of(step.first.orbit[of_e] + at[of_e][j], step.first.orbit[of_y] + at[of_y][j]);
    };
    // The late part is transformed directly, and so needs no derivatives of its phase. Stars end where that has not
    // begun.
    const bool tapers = model_.tapers(step.from, step.to);
    const bool is_late = step.to > start_of_plunge || tapers;
    const Real strict = greater(Real(1) / 10'000'000, 256 * epsilon<Real>() * step.gain.orbit[of_phase].back());
    const Real allowed = is_late && !tapers ? Real(1) / 100'000 : strict;
    if (depth < deepest && (StepGrid<Real>::unresolved(grid_.series(at[of_phase])) > allowed ||
                            (!is_late && is_too_wide(omega(0), omega(step_nodes - 1))))) {
      const Real half = (from.x + to.x) / 2;
      const Point middle{half, horner<step_nodes>(p.powers.orbit[of_time].data(), half)};
      add_piece(p, from, middle, depth + 1);
      add_piece(p, middle, to, depth + 1);
    } else if (write(p, x, at, from.t, to.t) && tapers) {
      taper_ends_.push_back(signal_.trajectory.end());
    }
  }

  /// Eight points hold the envelopes while the frequency rises by a half.
  static bool is_too_wide(const Real& first_omega, const Real& last_omega) { return 2 * last_omega > 3 * first_omega; }

  /// False if the piece is lost in the rounding of t.
  bool write(const Polynomials& p, const AtNodes<Real>& x, std::array<AtNodes<Real>, path_functions> at,
             const Real& from, const Real& to) {
    const OrbitStep<Real>& step = p.step;
    Trajectory<Real>& trajectory = signal_.trajectory;
    const Real first = trajectory.path.breaks.empty() ? (p.first_t + from) * mass_ : trajectory.end(),
               last = (p.first_t + to) * mass_;
    if (!(last > first)) return false;
    const auto append = [&](auto& piecewise, auto values, const auto& origin) {
      for (std::size_t i = 0; i < values.size(); ++i) (values[i] = grid_.polynomial(values[i]))[0] += origin[i];
      piecewise.append(first, last, (p.first_t + (from + to) / 2) * mass_, 2 / ((to - from) * mass_), values);
    };
    AtNodes<Real> u;
    for (std::size_t j = 0; j < step_nodes; ++j) u[j] = (step.to - step.from) * (1 + x[j]) / 2;
    append(places_, std::array{u, at[of_e]}, std::array{step.from, step.first.orbit[of_e]});
    for (std::size_t j = 0; j < step_nodes && step.to > start_of_fade; ++j)
      at[of_e][j] = fade(Real(step.from + u[j])) * (step.first.orbit[of_e] + at[of_e][j]) - step.first.orbit[of_e];
    append(trajectory.path, at, step.first.orbit);
    if (model_.dynamics.precesses) {
      FrameState<AtNodes<Real>> frame;
      for (std::size_t i = 0; i < frame_functions; ++i) frame[i] = values_of(p.powers.frame[i], x);
      append(trajectory.frame, frame, step.first.frame);
    }
    if (step.to <= 0) signal_.circular_from = last;
    if (step.to <= model_.taper_end) signal_.taper_end = last;
    return true;
  }

  /// The ends of the intervals within one of the baseline. They halve it, whatever the steps are, so
  /// they stay in place when precession takes another step.
  void divide(const Real& from, const Real& to) {  // NOLINT(misc-no-recursion)
    const Real first = greater(from, orbit_.steps().front().from);
    if (to <= first) return;
    const auto omega = [&](const Real& u) { return omega_of(orbit_.at(u, of_e), orbit_.at(u, of_y)); };
    if (to <= start_of_plunge && is_too_wide(1, pow(omega(to) / omega(first), (to - from) / (to - first)))) {
      divide(from, (from + to) / 2);
      divide((from + to) / 2, to);
      return;
    }
    // Where a piece of the path ends there too, its own rounding of the time is taken.
    const Path<Real>& path = signal_.trajectory.path;
    const Real t = seconds_at(to), slack = sqrt(epsilon<Real>()) * (t - intervals_.back());
    const std::size_t k = path.find(t - slack);
    intervals_.push_back(abs(path.breaks[k + 1] - t) <= slack ? path.breaks[k + 1] : t);
  }

  void add_interval(const Real& from, const Real& to) {
    const AtNodes<Real> t = grid_.points(from, to);
    AtNodes<Real> u, y;
    std::array<AtNodes<Real>, shape_functions> shape;
    for (std::size_t j = 0; j < step_nodes; j += width) {
      const auto [place, e] = values_at<2>(places_, 0, load<V>(&t[j]));
      const V true_y = values_at<1>(signal_.trajectory.path, of_y, load<V>(&t[j]))[0], series_y = saturated(true_y);
      const auto shapes = Nearness<V>::at(model_.dynamics.black_holes.circular_terms(series_y), series_y, model_.fit);
      const V F = fade(place);
      const auto [phase, phase_by_m, size, size_by_m] = Modulation<V>::at(F * e, shapes, model_.fit);
      const std::array<V, shape_functions> values{e, F, phase, phase_by_m, size, size_by_m};
      for (std::size_t i = 0; i < shape_functions; ++i) store(values[i], &shape[i][j]);
      store(place, &u[j]);
      store(true_y, &y[j]);
    }
    const auto append = [&](auto& piecewise, auto values) {
      for (AtNodes<Real>& one : values) one = grid_.rough_polynomial(one);
      piecewise.append(from, to, from + (to - from) / 2, 2 / (to - from), values);
    };
    append(signal_.shape, shape);
    model_.baseline->envelopes(u, y, envelopes_);
    for (std::size_t k = 0; k < envelopes_.size(); ++k) {
      auto& [re, im] = envelopes_[k];
      for (std::size_t j = 0; j < step_nodes && model_.taper.depth > 0; ++j) {
        const Real left = model_.taper.left(y[j]);
        re[j] *= left, im[j] *= left;
      }
      append(signal_.circular[k], std::array{re, im});
    }
  }

  const StepGrid<Real>& grid_ = StepGrid<Real>::get();
  Caller caller_;
  const MergerOrbit<Real>& orbit_;
  const MergerModel<Real>& model_;
  Real mass_;
  std::vector<Real> first_t_;  ///< of each step
  Real origin_ = 0;
  WholeSignal<Real> signal_;
  Piecewise<Real, 2> places_;  ///< u, and e before it is faded, on the pieces of the path
  std::vector<Real>& intervals_ = signal_.trajectory.intervals;
  std::vector<Real> taper_ends_;  ///< within the taper, each piece is an interval
  std::vector<Complex<AtNodes<Real>>> envelopes_ =
      std::vector<Complex<AtNodes<Real>>>(static_cast<std::size_t>(std::popcount(model_.baseline->modes)));
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
