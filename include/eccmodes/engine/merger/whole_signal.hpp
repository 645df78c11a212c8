// What a Coalescence holds, and how the legs of a passage become its polynomials in time.
#pragma once

#include "../../types/coalesce_options.hpp"
#include "passage.hpp"

namespace eccmodes::detail {

/// The functions of WholeSignal::shape: e before it is faded, F, and the v and r of swing_coefficient().
enum ShapeFunction : std::size_t { of_unfaded_e, of_fade, of_swing, of_stretch, shape_functions };

/// Plain data, the same for every instruction set. Times are in seconds.
template <class Real>
struct WholeSignal {
  Trajectory<Real> trajectory;  ///< its path may begin before the start, and it has no panels
  /// These two have the pieces of the path. The second has the two parts of H_lm, for each mode in the order of the
  /// rows.
  Piecewise<Real, shape_functions> shape;
  std::vector<Piecewise<Real, 2>> circular;
  unsigned modes = 0;
  Real start = 0;
  Real full_from = 0;
  Real source = 0;
  Real peak = 0;
  Real circular_from = 0;  ///< where the eccentricity has faded
  std::optional<Remnant<Real>> remnant;
  bool is_disrupted = false;
};

inline namespace ECCMODES_TARGET {

/// How a signal of two neutron stars ends. From their merger frequency to 1.2 times that it fades out, over three
/// cycles. `depth` goes to 0 with the smaller lambda, below 1, so that nothing jumps on the way to a black hole.
template <class Real>
struct Taper {
  Real depth = 0;
  Real rate = 1;  ///< of the orbit, where it starts

  /// The share of the three cycles that has passed.
  [[nodiscard]] Real progress(const Real& y) const { return depth * step(y); }
  [[nodiscard]] Real left(const Real& y) const { return 1 - depth * smooth_step(step(y)); }

  [[nodiscard]] Real step(const Real& y) const { return smooth_step(Real((y * y * y / rate - 1) * 5)); }
};

template <class Real>
class SignalWriter {
 public:
  /// t = 0 is at `origin` of the legs' time, and `phase_shift` is added to their phase.
  SignalWriter(const Caller& caller, WholeSignal<Real>& signal, const Clock<Real>& clock, const Taper<Real>& taper,
               const Real& origin, const Real& phase_shift)
      : caller_(caller),
        signal_(signal),
        clock_(clock),
        taper_(taper),
        origin_(origin),
        phase_shift_(phase_shift),
        envelopes_(static_cast<std::size_t>(std::popcount(clock.modes))) {
    signal.modes = clock.modes;
    signal.trajectory.path.terms = signal.shape.terms = clock_nodes;
    signal.circular.assign(envelopes_.size(), {clock_nodes, {}, {}});
  }

  [[nodiscard]] Real seconds(const Real& t) const { return (t - origin_) * signal_.trajectory.mass; }

  /// Legs come in order.
  void add(const Leg<Real>& leg) {
    const Real last_t = leg.first_t + leg.t.back();
    check_phase(caller_, "the mean phase", Real(leg.first_phase + phase_shift_));
    check_phase(caller_, "the angular frequency times t", Real(leg.omega().back() * (last_t - origin_)));
    Polynomials p{leg, {}};
    std::size_t i = 0;
    for (const auto* values : {&leg.t, &leg.y, &leg.e, &leg.anomaly, &leg.phase, &leg.swing, &leg.stretch})
      p.powers[i++] = grid_.polynomial(*values);
    add_part(p, {-1, 0}, {1, leg.t.back()}, 0);
  }

 private:
  using V = LanesOf<Real>;
  enum : std::size_t { t_of, y_of, e_of, anomaly_of, phase_of, swing_of, stretch_of, count };

  /// In the leg's own variable x.
  struct Polynomials {
    const Leg<Real>& leg;
    std::array<AtNodes<Real>, count> powers;
  };

  struct Point {
    Real x;
    Real t;
  };

  /// The x of the Chebyshev points in t, by Newton's method.
  [[nodiscard]] AtNodes<Real> places(const AtNodes<Real>& time, const Point& from, const Point& to) const {
    const AtNodes<Real> t = grid_.points(from.t, to.t);
    AtNodes<Real> x = grid_.points(from.x, to.x);
    for (std::size_t j = 0; j < clock_nodes; j += width_of<V>) {
      V at = load<V>(&x[j]), low(from.x), high(to.x);
      for (int round = 0; round < std::numeric_limits<Real>::digits; ++round) {
        const auto [value, slope] = with_derivatives<2>(time.data(), clock_nodes, at);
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

  /// A part is halved until polynomials in t hold its phase, and its frequency rises by less than a half.
  void add_part(const Polynomials& p, const Point& from, const Point& to, int depth) {  // NOLINT(misc-no-recursion)
    const Leg<Real>& leg = p.leg;
    const AtNodes<Real> x = places(p.powers[t_of], from, to);
    std::array<AtNodes<Real>, count> at;
    for (std::size_t j = 0; j < clock_nodes; j += width_of<V>) {
      for (std::size_t i = y_of; i < count; ++i)
        store(horner<clock_nodes>(p.powers[i].data(), load<V>(&x[j])), &at[i][j]);
    }
    const auto omega = [&](std::size_t j) { return power(Real(minor_axis(at[e_of][j]) * at[y_of][j]), 3); };
    const bool tapers = taper_.progress(leg.y.back()) > 0, is_late = leg.to > start_of_plunge || tapers;
    const Real strict = greater(Real(1) / 10'000'000, 256 * epsilon<Real>() * leg.phase.back());
    const Real allowed = is_late && !tapers ? Real(1) / 100'000 : strict;
    if (depth < 6 && (ClockGrid<Real>::unresolved(grid_.series(at[phase_of])) > allowed ||
                      (!is_late && 2 * omega(clock_nodes - 1) > 3 * omega(0)))) {
      const Real half = (from.x + to.x) / 2;
      const Point middle{half, horner<clock_nodes>(p.powers[t_of].data(), half)};
      add_part(p, from, middle, depth + 1);
      add_part(p, middle, to, depth + 1);
      return;
    }
    write(leg, x, at, from.t, to.t);
  }

  void write(const Leg<Real>& leg, const AtNodes<Real>& x, std::array<AtNodes<Real>, count>& at, const Real& from,
             const Real& to) {
    Trajectory<Real>& trajectory = signal_.trajectory;
    const Real first = trajectory.path.breaks.empty() ? seconds(leg.first_t + from) : trajectory.end(),
               last = seconds(leg.first_t + to);
    if (!(last > first)) return;  // lost in the rounding of t
    const auto append = [&](auto& piecewise, const auto& powers) {
      piecewise.append(first, last, seconds(leg.first_t + (from + to) / 2), 2 / ((to - from) * trajectory.mass),
                       powers);
    };
    AtNodes<Real> u, F, faded, left;
    for (std::size_t j = 0; j < clock_nodes; ++j) {
      u[j] = (leg.from + leg.to + (leg.to - leg.from) * x[j]) / 2;
      F[j] = fade(u[j]);
      faded[j] = F[j] * at[e_of][j];
      at[swing_of][j] *= faded[j];
      at[stretch_of][j] *= faded[j];
      left[j] = taper_.left(at[y_of][j]);
    }
    const auto of = [&](const AtNodes<Real>& values) { return grid_.polynomial(values); };
    std::array path{of(faded), of(at[y_of]), of(at[anomaly_of]), of(at[phase_of])};
    path[of_anomaly][0] += leg.first_anomaly;
    path[of_phase][0] += leg.first_phase + phase_shift_;
    append(trajectory.path, path);
    append(signal_.shape, std::array{of(at[e_of]), of(F), of(at[swing_of]), of(at[stretch_of])});
    clock_.envelopes(u, at[y_of], envelopes_);
    for (std::size_t k = 0; k < envelopes_.size(); ++k) {
      auto& [re, im] = envelopes_[k];
      for (std::size_t j = 0; j < clock_nodes; ++j) re[j] *= left[j], im[j] *= left[j];
      append(signal_.circular[k], std::array{of(re), of(im)});
    }
    if (leg.to <= 0) signal_.circular_from = last;
  }

  const ClockGrid<Real>& grid_ = ClockGrid<Real>::get();
  Caller caller_;
  WholeSignal<Real>& signal_;
  const Clock<Real>& clock_;
  Taper<Real> taper_;
  Real origin_;
  Real phase_shift_;
  std::vector<Complex<AtNodes<Real>>> envelopes_;
};

/// The rate of the mean phase over 2 pi, in Hz.
template <class Real>
Real frequency_at(const WholeSignal<Real>& signal, const Real& t) {
  const Path<Real>& path = signal.trajectory.path;
  return PieceView<Real>(path, path.find(t)).template derivatives<2>(of_phase, t)[1] / (2 * pi<Real>());
}

template <class Real>
void check_inside(const Caller& caller, const WholeSignal<Real>& signal, const Real& t) {
  if (!is_finite(t) || t < signal.start || t > signal.trajectory.end())
    refuse(caller, "t", t,
           Text("in [") << signal.start << ", " << signal.trajectory.end() << "], the span of the signal");
}

/// The first time at which the orbit has the frequency.
template <class Real>
Real time_at_frequency(const Caller& caller, const WholeSignal<Real>& signal, const Real& frequency) {
  require_positive(caller, "orbital_frequency", frequency);
  const auto excess = [&](const Real& t) -> Real { return frequency_at(signal, t) - frequency; };
  Real before = signal.start;
  for (const Real& t : signal.trajectory.path.breaks) {
    if (t <= signal.start || excess(signal.start) > 0) continue;
    if (excess(t) >= 0) return root_between<Real>(excess, before, t);
    before = t;
  }
  refuse(caller, "orbital_frequency", frequency,
         Text("in [") << frequency_at(signal, signal.start) << ", " << frequency_at(signal, signal.trajectory.end())
                      << "], the span of the signal");
}

template <class Real>
void shift(const Caller& caller, WholeSignal<Real>& signal, const Real& seconds) {
  require_finite(caller, "seconds", seconds);
  for (const Real& t : signal.trajectory.path.breaks)
    check_phase(caller, "the angular frequency times t",
                Real(2 * pi<Real>() * frequency_at(signal, t) * (t + seconds)));
  signal.trajectory.path.shift(seconds);
  signal.trajectory.frame.shift(seconds);
  signal.shape.shift(seconds);
  for (auto& mode : signal.circular) mode.shift(seconds);
  for (Real* t : {&signal.start, &signal.full_from, &signal.source, &signal.peak, &signal.circular_from}) *t += seconds;
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
