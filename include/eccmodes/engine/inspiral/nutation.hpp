// The frame of a precessing orbit about a stationary point, and what its nutation does to the phases there.
//
// The rates depend on the spins. So the phases carry a faint wave, which is as fast as one spin turns against the
// other. Stationary phase sees only their derivatives at one time, and once the wave turns by a radian in T, those are
// far larger than its true effect. So it is taken out of them, and counts as part of the amplitude. It is found as the
// phase less that of spins which stand still from the point on.
#pragma once

#include "continued_frame.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// For lanes of points. The unit of time is T, and angles are in radians.
template <class V>
class Nutation {
 public:
  using Real = ScalarOf<V>;

  struct Angles {
    V phase;
    V anomaly;

    [[nodiscard]] V of(const Harmonic& harmonic) const {
      return static_cast<Real>(harmonic.m) * phase + static_cast<Real>(harmonic.p - harmonic.m) * anomaly;
    }
  };

  struct Sample {
    std::array<V, 4> rotation;
    V nutated;    ///< this and the next are since the point
    Angles wave;  ///< its slope is 0 there too
  };

  V own;  ///< the nutation at the point: the z of u_1 - u_2
  std::vector<Sample> samples;
  Angles second;  ///< this and the next are derivatives of the wave at the point
  Angles third;

  /// For rising `times` about t. The wave nearly doubles the cost of a twist, and is 0 unless asked for.
  void find(ContinuedFrame<Real>& frame, const V& t, const V& T, std::span<const V> times, bool with_wave) {
    const FrameState<V> here = frame.state_at(t);
    own = here[2] - here[5], second = third = {V(0), V(0)};
    samples.resize(times.size());
    const auto keep = [&](std::size_t k) {
      const FrameState<V> then = frame.state_at(V(t + times[k] * T));
      samples[k] = {{then[6], then[7], then[8], then[9]}, then[2] - then[5] - own, {V(0), V(0)}};
      return then;
    };
    if (with_wave) return find_wave({frame, t, T, here}, times, keep);
    for (std::size_t k = 0; k < times.size(); ++k) keep(k);
  }

 private:
  /// The wave at a time s is s times the integral of `push` since the point, plus that of `rest`.
  struct Parts {
    V push;  ///< what other spins add to the second derivative of the phase, through the radiation reaction
    Angles rest;

    [[nodiscard]] Parts plus(const V& factor, const Parts& more) const {
      return {push + factor * more.push,
              {rest.phase + factor * more.rest.phase, rest.anomaly + factor * more.rest.anomaly}};
    }
  };

  /// Those integrands. The orbit is held as it is at the point.
  class Forces {
   public:
    V follows;  ///< how much of a push the anomaly takes

    Forces(ContinuedFrame<Real>& frame, const V& t, const V& T, const FrameState<V>& here)
        : frame_(frame), t_(t), T_(T), unit_(T * (1 / frame.trajectory.mass)) {
      const auto [e, y] = values_at<2>(frame.trajectory.path, of_e, t);
      orbit_ = {e, y, V(0), V(0), V(0)}, own_ = frame.dynamics().orbit_rates(State<V>{orbit_, here}).orbit;
      const V ratio = own_[of_anomaly] / own_[of_phase];  // 1 / (1 + k), where k goes as omega^(2/3)
      follows = ratio * (1 + 2 * ratio) * (Real(1) / 3);
    }

    [[nodiscard]] Parts at(const V& time) const { return at(time, frame_.state_at(V(t_ + time * T_))); }

    [[nodiscard, gnu::noinline]] Parts at(const V& time, const FrameState<V>& then) const {
      const OrbitValues<V> rates = frame_.dynamics().orbit_rates(State<V>{orbit_, then}).orbit;
      const V push = 3 * unit_ * unit_ * own_[of_phase] * (chirp_of(orbit_, rates) - chirp_of(orbit_, own_));
      return {push,
              {unit_ * (rates[of_phase] - own_[of_phase]) - time * push,
               unit_ * (rates[of_anomaly] - own_[of_anomaly]) - follows * time * push}};
    }

   private:
    ContinuedFrame<Real>& frame_;
    V t_;
    V T_;
    V unit_;  ///< T in M
    OrbitValues<V> orbit_;
    OrbitValues<V> own_;
  };

  /// keep(k) sets the rest of a sample, and gives its frame. Simpson's rule holds a wave of two radians a step to 1%.
  template <class Keep>
  void find_wave(const Forces& forces, std::span<const V> times, Keep keep) {
    const Parts none{V(0), {V(0), V(0)}};
    const auto integral = [&](const V& from, const Parts& first, const V& to, const Parts& last) {
      return none.plus((to - from) * (Real(1) / 6), first.plus(V(4), forces.at((from + to) / 2)).plus(V(1), last));
    };
    const auto wave_at = [&](const V& time, const Parts& sums) -> Angles {
      return {sums.rest.phase + time * sums.push, sums.rest.anomaly + forces.follows * time * sums.push};
    };
    // The sums run from the first time. Each lane has its point in a step of its own.
    Parts last = forces.at(times[0], keep(0)), sums = none, to_point = none;
    V before = times[0];
    for (std::size_t k = 1; k < times.size(); ++k) {
      const Parts first = std::exchange(last, forces.at(times[k], keep(k)));
      const Parts step = integral(times[k - 1], first, times[k], last);
      samples[k].wave = wave_at(times[k], sums = sums.plus(V(1), step));
      to_point = to_point.plus(if_less(V(0), times[k], 0, 1), step), before = if_less(V(0), times[k], before, times[k]);
    }
    to_point = to_point.plus(V(1), integral(before, forces.at(before), V(0), none));
    for (std::size_t k = 0; k < times.size(); ++k) {
      const Angles &all = samples[k].wave, part = wave_at(times[k], to_point);
      samples[k].wave = {all.phase - part.phase, all.anomaly - part.anomaly};
    }

    constexpr int parts = 64;  // of T; central differences then hold a wave of ten radians in T to 0.4%
    const V time(Real(1) / parts);
    const Parts earlier = forces.at(-time), later = forces.at(time);
    const Angles back = wave_at(-time, earlier), ahead = wave_at(time, later);  // of slopes, so without the pushes
    const V jerk = (later.push - earlier.push) * (parts / 2);
    second = {(ahead.phase - back.phase) * (parts / 2), (ahead.anomaly - back.anomaly) * (parts / 2)};
    third = {(ahead.phase + back.phase) * (parts * parts) + jerk,
             (ahead.anomaly + back.anomaly) * (parts * parts) + forces.follows * jerk};
  }
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
