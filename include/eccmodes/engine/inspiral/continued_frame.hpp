// The frame of a precessing orbit at any time, also past the two ends of its trajectory.
//
// A spectrum at one frequency gathers the rotation over many cycles, and must not depend on where the signal was cut.
// So the equations of an inspiral go on, as far as they are asked to. None of its endings stops them. Instead their
// clock slows down as the chirp runs away, and the frame comes smoothly to rest.
#pragma once

#include <memory>

#include "collocation.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// The equations without the two phases, by a clock that has half its pace where the chirp is 1 / per_chirp.
template <class V>
struct SlowedClock : NoBaseline<V> {
  ScalarOf<V> per_chirp;

  [[nodiscard]] OrbitValues<V> rates(const ScalarOf<V>& nu, const Expansion<V>& series,
                                     const OrbitValues<V>& orbit) const {
    constexpr int sharpness = 8;  // the pace is then 1 to within 1e-4 up to a third of that chirp
    const OrbitValues<V> own = NoBaseline<V>::rates(nu, series, orbit);
    const V pace = 1 / (1 + power(V(per_chirp * chirp_of(orbit, own)), sharpness));
    return {pace * own[of_e], pace * own[of_y], V(0), V(0), pace};
  }
};

/// All that lies past one end.
template <class Real>
class Continuation {
 public:
  /// The direction is 1 or -1. The dynamics must outlive it.
  Continuation(const Trajectory<Real>& trajectory, const Dynamics<Real>& dynamics, const Real& end, int direction)
      : dynamics_(dynamics), per_second_(static_cast<Real>(direction) / trajectory.mass) {
    constexpr int runaway = 12;  // a twist reads the frame until the chirp has grown about threefold
    const auto [e, y] = values_at<2>(trajectory.path, of_e, end);
    now_ = {{e, y, 0, 0, 0}, values_at<frame_functions>(trajectory.frame, 0, end)};
    per_chirp_ = 1 / (runaway * chirp_of(now_.orbit, dynamics_.orbit_rates(now_).orbit));
    frame_.terms = step_nodes, frame_.breaks = {0};
  }

  /// The frame, by the seconds from the end. Its pieces do not depend on how far it has been asked for.
  const Frame<Real>& reaching(const Real& seconds) {
    while (frame_.breaks.back() < seconds) take_step();
    return frame_;
  }

 private:
  using V = LanesOf<Real>;

  /// As in Evolution. Where the series allow no step, the frame stays as it is for ever.
  [[gnu::noinline]] void take_step() {
    constexpr int least_parts = 1 << 16;
    const OrbitValues<Real> rates = dynamics_.orbit_rates(now_, SlowedClock<Real>{{}, per_chirp_}).orbit;
    const Real pace = greater(Real(16 * abs(chirp_of(now_.orbit, rates))),
                              Real(rates[of_time] * fastest(dynamics_.turning(now_)) / 2));
    const Real from = frame_.breaks.back(), length = caution_ / (pace * abs(per_second_));
    const bool is_stuck = caution_ * least_parts < 1 || !is_finite(length) || !(from + length > from);
    if (!is_stuck && !solve(length * per_second_)) {
      caution_ /= 2;
      return;
    }
    caution_ = lesser(Real(caution_ * 9 / 8), 1);
    FrameState<AtNodes<Real>> powers{};
    for (std::size_t i = 0; i < frame_functions; ++i) {
      if (!is_stuck) powers[i] = StepGrid<Real>::get().polynomial(step_.gain.frame[i]);
      powers[i][0] += now_.frame[i];
    }
    if (is_stuck) return frame_.append(from, std::numeric_limits<Real>::max(), from, 0, powers);
    frame_.append(from, from + length, from + length / 2, 2 / length, powers);
    now_ = step_.at_node(step_nodes - 1);
  }

  bool solve(const Real& length) {
    constexpr int parts = 100'000'000;  // a twist is far less precise
    const Real any = std::numeric_limits<Real>::max(), frame = Real(1) / parts;
    const Real e = now_.orbit[of_e] / parts + std::numeric_limits<Real>::min(), y = now_.orbit[of_y] / parts;
    AtBlocks<SlowedClock<V>, Real> clock;
    clock.fill({{}, per_chirp_});
    step_.from = 0, step_.to = length;
    return collocation_.template solve<SlowedClock<V>>(step_, 0, now_, clock, [&](const OrbitStep<Real>& /*step*/) {
      return StepTolerance<Real>{e, y, frame, {e, y, any, any, any}, frame};
    });
  }

  const Dynamics<Real>& dynamics_;
  Collocation<Real> collocation_{dynamics_};
  Real per_second_;
  Real per_chirp_;
  Real caution_ = 1;  ///< the share of the longest step that is tried
  State<Real> now_;
  OrbitStep<Real> step_;
  Frame<Real> frame_;
};

/// The trajectory must outlive it.
template <class Real>
class ContinuedFrame {
 public:
  const Trajectory<Real>& trajectory;

  explicit ContinuedFrame(const Trajectory<Real>& of) : trajectory(of) {}

  /// Those of an inspiral.
  [[nodiscard]] const Dynamics<Real>& dynamics() {
    if (!dynamics_) {
      dynamics_ = std::make_unique<Dynamics<Real>>(pair_of(trajectory.bodies), symbols_of(trajectory.binary),
                                                   trajectory.order, true, tides_of_inspiral);
    }
    return *dynamics_;
  }

  /// The four parts of the quaternion.
  template <class V>
  [[nodiscard]] std::array<V, 4> rotation_at(const V& t) {
    return at<4>(of_rotation, t);
  }

  template <class V>
  [[nodiscard]] FrameState<V> state_at(const V& t) {
    return at<frame_functions>(0, t);
  }

 private:
  /// As values_at().
  template <std::size_t count, class V>
  [[nodiscard]] std::array<V, count> at(std::size_t first, const V& t) {
    const std::array ends{trajectory.frame.breaks.front(), trajectory.frame.breaks.back()};
    auto values = values_at<count>(trajectory.frame, first, lesser(greater(t, ends[0]), ends[1]));
    for (std::size_t side = 0; side < 2; ++side) {
      const V past = side == 0 ? V(ends[0] - t) : V(t - ends[1]);
      if (!(highest(past) > 0)) continue;
      if (!sides_[side])
        sides_[side] = std::make_unique<Continuation<Real>>(trajectory, dynamics(), ends[side], side == 0 ? -1 : 1);
      const auto beyond = values_at<count>(sides_[side]->reaching(highest(past)), first, greater(past, 0));
      for (std::size_t i = 0; i < count; ++i) values[i] = if_less(V(0), past, beyond[i], values[i]);
    }
    return values;
  }

  std::unique_ptr<Dynamics<Real>> dynamics_;
  std::array<std::unique_ptr<Continuation<Real>>, 2> sides_;
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
