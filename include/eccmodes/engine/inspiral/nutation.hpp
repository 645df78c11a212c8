// The frame of a precessing orbit about a stationary point, and what its nutation does to the phases there.
//
// The rates depend on the spins. So the phases carry a ripple, which is as fast as one spin turns against the
// other. Stationary phase sees only their derivatives at one time, and once the ripple turns by a radian in T, those
// are far larger than its true effect. So it is taken out of them, and counts as part of the amplitude. It is found as
// the phase less that of spins which stand still from the point on.
#pragma once

#include "../../numerics/sums/uniform_form.hpp"
#include "continued_frame.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// For lanes of points. The unit of time is T, and angles are in radians.
template <class V>
class Nutation {
 public:
  using Real = ScalarOf<V>;

  /// For rising `times` about t. The ripple nearly doubles the cost of a twist, and stays in the phases unless asked
  /// for.
  void find(ContinuedFrame<Real>& frame, const V& t, const V& T, std::span<const V> times, bool with_ripple) {
    const FrameState<V> here = frame.state_at(t);
    own_ = here[2] - here[5], T_ = T, second_ = {V(0), V(0)}, bend_.reset();
    samples_.resize(times.size());
    const auto keep = [&](std::size_t k) {
      FrameState<V> then = frame.state_at(V(t + times[k] * T));
      samples_[k] = {{then[6], then[7], then[8], then[9]}, then[2] - then[5] - own_, {V(0), V(0)}};
      return then;
    };
    if (with_ripple) return find_ripple({frame, t, T, here}, times, keep);
    for (std::size_t k = 0; k < times.size(); ++k) keep(k);
  }

  /// The nutation at the point: the z of u_1 - u_2.
  [[nodiscard]] const V& own() const { return own_; }

  /// At times[k].
  [[nodiscard]] const std::array<V, 4>& rotation(std::size_t k) const { return samples_[k].rotation; }

  /// What the nutation and the ripple have added to an amplitude by times[k].
  [[nodiscard]] ECCMODES_DETAIL_INLINE Complex<V> change(std::size_t k, const Harmonic& harmonic,
                                                         const Complex<V>& amplitude,
                                                         const Complex<V>& by_nutation) const {
    return samples_[k].nutated * by_nutation +
           samples_[k].ripple.of(harmonic) * Complex<V>{amplitude.im, -amplitude.re};
  }

  /// From a harmonic's phase at the point, which is in turns and seconds.
  [[nodiscard]] ChirpPhase<V> without_ripple(const Harmonic& harmonic, ChirpPhase<V> at) const {
    if (!bend_) return at;
    const V per_unit = 1 / (2 * pi<Real>() * T_ * T_);
    at.chirp = at.chirp - per_unit * second_.of(harmonic), at.bend = per_unit * bend_->of(harmonic) / T_;
    return at;
  }

  /// Stationary phase divides by the root of the chirp with its ripple, and this undoes that.
  [[nodiscard]] V gain(const Harmonic& harmonic, const V& per_chirp) const {
    return 1 + per_chirp * second_.of(harmonic) / 2;
  }

 private:
  struct Angles {
    V phase;
    V anomaly;

    [[nodiscard]] V of(const Harmonic& harmonic) const {
      return static_cast<Real>(harmonic.m) * phase + static_cast<Real>(harmonic.p - harmonic.m) * anomaly;
    }
  };

  struct Sample {
    std::array<V, 4> rotation;
    V nutated;      ///< this and the next are since the point
    Angles ripple;  ///< its slope is 0 there too
  };

  /// The ripple at a time s is s times the integral of `push` since the point, plus that of `rest`.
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
        : frame_(frame), t_(t), T_(T), here_(here), unit_(T * (1 / frame.trajectory.mass)) {
      const auto [e, y] = values_at<2>(frame.trajectory.path, of_e, t);
      orbit_ = {e, y, V(0), V(0), V(0)}, own_ = rates_at(orbit_, here);
      const V ratio = own_[of_anomaly] / own_[of_phase];  // 1 / (1 + k), where k goes as omega^(2/3)
      follows = ratio * (1 + 2 * ratio) * (Real(1) / 3);
    }

    [[nodiscard]] Parts at(const V& time) const { return at(time, frame_.state_at(V(t_ + time * T_))); }

    [[nodiscard]] Parts at(const V& time, const FrameState<V>& then) const {
      const OrbitValues<V> rates = rates_at(orbit_, then);
      const V push = 3 * unit_ * unit_ * own_[of_phase] * (chirp_of(orbit_, rates) - chirp_of(orbit_, own_));
      return {push,
              {unit_ * (rates[of_phase] - own_[of_phase]) - time * push,
               unit_ * (rates[of_anomaly] - own_[of_anomaly]) - follows * time * push}};
    }

    /// From the rates, by the midpoint rule. The pieces of so fast a path are short, and their own third derivative is
    /// rough with rounding.
    [[nodiscard]] Angles still_bend() const {
      constexpr int parts = 8;  // of T
      Angles sum{-2 * own_[of_phase], -2 * own_[of_anomaly]};
      for (const int sign : {-1, 1}) {
        const auto after = [&](const V& step, const OrbitValues<V>& rates) {
          return rates_at({orbit_[of_e] * exp(V(step * rates[of_e])), orbit_[of_y] + step * rates[of_y]}, here_);
        };
        const V step = unit_ * (static_cast<Real>(sign) / parts);
        const OrbitValues<V> rates = after(step, after(step / 2, own_));
        sum = {sum.phase + rates[of_phase], sum.anomaly + rates[of_anomaly]};
      }
      return {sum.phase * unit_ * (parts * parts), sum.anomaly * unit_ * (parts * parts)};
    }

   private:
    [[nodiscard, gnu::noinline]] OrbitValues<V> rates_at(const OrbitValues<V>& orbit,
                                                         const FrameState<V>& spins) const {
      return frame_.dynamics().orbit_rates(State<V>{orbit, spins}).orbit;
    }

    ContinuedFrame<Real>& frame_;
    V t_;
    V T_;
    FrameState<V> here_;
    V unit_;  ///< T in M
    OrbitValues<V> orbit_;
    OrbitValues<V> own_;
  };

  /// keep(k) sets the rest of a sample, and gives its frame. Simpson's rule holds a ripple of two radians a step to 1%.
  template <class Keep>
  void find_ripple(const Forces& forces, std::span<const V> times, Keep keep) {
    const Parts none{V(0), {V(0), V(0)}};
    const auto integral = [&](const V& from, const Parts& first, const V& to, const Parts& last) {
      return none.plus((to - from) * (Real(1) / 6), first.plus(V(4), forces.at((from + to) / 2)).plus(V(1), last));
    };
    const auto ripple_at = [&](const V& time, const Parts& sums) -> Angles {
      return {sums.rest.phase + time * sums.push, sums.rest.anomaly + forces.follows * time * sums.push};
    };
    // The sums run from the first time. Each lane has its point in a step of its own.
    Parts last = forces.at(times[0], keep(0)), sums = none, to_point = none;
    V before = times[0];
    for (std::size_t k = 1; k < times.size(); ++k) {
      const Parts first = std::exchange(last, forces.at(times[k], keep(k)));
      const Parts step = integral(times[k - 1], first, times[k], last);
      samples_[k].ripple = ripple_at(times[k], sums = sums.plus(V(1), step));
      to_point = to_point.plus(if_less(V(0), times[k], 0, 1), step), before = if_less(V(0), times[k], before, times[k]);
    }
    to_point = to_point.plus(V(1), integral(before, forces.at(before), V(0), none));
    for (std::size_t k = 0; k < times.size(); ++k) {
      const Angles &all = samples_[k].ripple, part = ripple_at(times[k], to_point);
      samples_[k].ripple = {all.phase - part.phase, all.anomaly - part.anomaly};
    }

    constexpr int parts = 64;  // of T; a central difference then holds a ripple of ten radians in T to 0.4%
    const V time(Real(1) / parts);
    const Angles back = ripple_at(-time, forces.at(-time)),
                 ahead = ripple_at(time, forces.at(time));  // without the pushes
    second_ = {(ahead.phase - back.phase) / (2 * time), (ahead.anomaly - back.anomaly) / (2 * time)};
    bend_ = forces.still_bend();
  }

  V own_;
  V T_;
  std::vector<Sample> samples_;
  Angles second_;               ///< that derivative of the ripple at the point
  std::optional<Angles> bend_;  ///< the third of the phases without it, if it was taken out
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
