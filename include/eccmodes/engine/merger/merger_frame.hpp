// The spins and the frame along a whole signal. They follow the orbit of the aligned spins, and do not act back on it.
//
// Each step is a collocation, as in engine/inspiral/evolution.hpp.
#pragma once

#include "../../formulas/merger/remnant.hpp"
#include "clock.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// How long the frame takes, after the peak, to turn as the remnant's does. In units of M.
inline constexpr int settling_time = 10;

template <class Real>
class MergerFrame {
 public:
  /// The trajectory may grow, and must have its path wherever the frame is asked to go.
  MergerFrame(const Caller& caller, Trajectory<Real>& trajectory, const BodyPair<Real>& bodies, const Real& source)
      : caller_(caller), trajectory_(trajectory), bodies_(bodies), t_(source), state_(frame_state_of(bodies)) {
    trajectory.frame.terms = clock_nodes;
  }

  /// This comes first.
  void go_back_to(const Real& start) {
    std::vector<Step> steps;
    Real t = t_;
    for (FrameState<Real> state = state_; t > start;) steps.push_back(step(t, state, start));
    for (auto one = steps.rbegin(); one != steps.rend(); ++one) keep(*one);
  }

  void go_on_to(const Real& end) {
    while (t_ < end) keep(step(t_, state_, end));
  }

  /// The size of the bodies' spin in the orbital plane, now.
  [[nodiscard]] Real spin_in_plane() const {
    const Vector<Real> S = bodies_[0].X * spin_in(state_, 0) + bodies_[1].X * spin_in(state_, 1);
    return sqrt(flat(S, S));
  }

  /// From now on everything comes to turn as one, about the remnant's spin.
  void ring_down(const Real& aligned_spin, const Real& turning, const Real& end) {
    ringdown_ = {t_, aligned_spin, turning};
    go_on_to(lesser(Real(t_ + settling_time * trajectory_.mass), end));
    go_on_to(end);
  }

 private:
  using V = LanesOf<Real>;
  using Functions = std::array<AtNodes<Real>, frame_functions>;
  static constexpr int order = 6;

  struct Step {
    Real from;
    Real to;
    Functions powers;
  };

  struct Ringdown {
    Real peak;
    Real aligned_spin;
    Real turning;
  };

  /// The orbit at some times, and how far the ringdown has taken over.
  template <class T>
  struct Drive {
    T s;
    T y;
    T settled;
  };

  template <class T>
  [[nodiscard]] Drive<T> drive_at(const T& t) const {
    const auto [e, y] = values_at<2>(trajectory_.path, of_e, ringdown_ ? T(ringdown_->peak) : t);
    return {minor_axis(greater(e, 0)), y,
            ringdown_ ? smooth_step(T((t - ringdown_->peak) / (settling_time * trajectory_.mass))) : T(0)};
  }

  template <class T>
  [[nodiscard]] Turning<T> turning(const FrameState<T>& state, const Drive<T>& drive) const {
    Turning<T> turning = turning_of(bodies_, state, drive.s, drive.y, order);
    if (!ringdown_) return turning;
    Vector<T> spin = T(bodies_[0].X) * spin_in(state, 0) + T(bodies_[1].X) * spin_in(state, 1);
    spin.z = ringdown_->aligned_spin;
    const Vector<T> late = T(drive.settled * ringdown_->turning) * spin;
    for (Vector<T>& one : turning.spin) one = T(1 - drive.settled) * one + late;
    turning.frame = T(1 - drive.settled) * turning.frame + Vector<T>{late.x, late.y, T(0)};
    return turning;
  }

  /// Moves t and the state toward the limit, by about three radians of whatever turns fastest.
  Step step(Real& t, FrameState<Real>& state, const Real& limit) {
    constexpr std::size_t most_steps = 200'000;
    if (++steps_ > most_steps)
      refuse<std::length_error>(caller_, "the number of steps of the precession", steps_,
                                "at most 200000: start later");
    Real length = lesser(Real(3 * trajectory_.mass / fastest(turning(state, drive_at(t)))), 2 * last_length_);
    for (;; length /= 2) {
      ECCMODES_DETAIL_WORK(4096);
      Step next{t, abs(limit - t) <= length ? limit : t + (limit > t ? length : -length), {}};
      length = lesser(length, abs(limit - t));
      if (!collocate(next, state, length < trajectory_.mass)) continue;
      t = next.to;
      if (t != limit) last_length_ = length;
      return next;
    }
  }

  /// Leaves the state at the end of the step, unless the step is too long.
  bool collocate(Step& step, FrameState<Real>& state, bool is_short) const {
    const Real tolerance = Real(1) / 10'000'000, half = (step.to - step.from) / (2 * trajectory_.mass);
    const AtNodes<Real> t = grid_.points(step.from, step.to);
    std::array<Drive<V>, clock_nodes / width_of<V>> drives;
    for (std::size_t j = 0; j < clock_nodes; j += width_of<V>) drives[j / width_of<V>] = drive_at(load<V>(&t[j]));
    Functions gain{}, slope;
    Real change = 1;
    for (int round = 0; change > tolerance; ++round) {
      if (round == 40 || change > 100) return false;
      for (std::size_t j = 0; j < clock_nodes; j += width_of<V>) {
        FrameState<V> now;
        for (std::size_t i = 0; i < frame_functions; ++i) now[i] = state[i] + load<V>(&gain[i][j]);
        const FrameState<V> rates = frame_rates(now, turning(now, drives[j / width_of<V>]));
        for (std::size_t i = 0; i < frame_functions; ++i) store(V(half * rates[i]), &slope[i][j]);
      }
      change = 0;
      for (std::size_t i = 0; i < frame_functions; ++i) {
        const Real before = gain[i].back();
        gain[i] = grid_.integral(slope[i]);
        change += abs(gain[i].back() - before);
      }
    }
    for (std::size_t i = 0; i < frame_functions; ++i) {
      const AtNodes<Real> series = grid_.series(gain[i]);
      if (!is_short && ClockGrid<Real>::unresolved(series) > 10 * tolerance) return false;
      step.powers[i] = grid_.powers(series);
      step.powers[i][0] += state[i];
    }
    for (std::size_t i = 0; i < frame_functions; ++i) state[i] += gain[i].back();
    return true;
  }

  void keep(const Step& step) {
    trajectory_.frame.append(lesser(step.from, step.to), greater(step.from, step.to), (step.from + step.to) / 2,
                             2 / (step.to - step.from), step.powers);
  }

  const ClockGrid<Real>& grid_ = ClockGrid<Real>::get();
  Caller caller_;
  Trajectory<Real>& trajectory_;
  BodyPair<Real> bodies_;
  Real t_;
  FrameState<Real> state_;
  std::optional<Ringdown> ringdown_;
  Real last_length_ = std::numeric_limits<Real>::max() / 4;
  std::size_t steps_ = 0;
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
