// The integrator of every signal: one step of the dynamics, by collocation at Chebyshev nodes.
//
// The strain needs the phases, and two derivatives of them, at every time and to 1e-12 of their size. A step of
// collocation gives that directly, as one polynomial for each 25% in frequency, and evaluates its 16 nodes on lanes.
// Boost.Odeint's dense output is of fifth order, and would need thousands of scalar steps. The tests compare with it.
#pragma once

#include "../../numerics/approximation/chebyshev.hpp"
#include "../../numerics/special/turns.hpp"
#include "trajectory.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

inline constexpr std::size_t step_nodes = 16;

template <class Real>
using StepGrid = ChebyshevGrid<Real, step_nodes>;

template <class Real>
using AtNodes = std::array<Real, step_nodes>;

/// A baseline for each block of lanes among the nodes.
template <class Baseline, class Real>
using AtBlocks = std::array<Baseline, step_nodes / width_of<LanesOf<Real>>>;

template <class Real>
ECCMODES_DETAIL_INLINE Real weighted_sum(const AtNodes<Real>& weights, const AtNodes<Real>& values) {
  using V = LanesOf<Real>;
  V sum(0);
  for (std::size_t j = 0; j < step_nodes; j += width_of<V>) sum = sum + load<V>(&weights[j]) * load<V>(&values[j]);
  return total(sum);
}

template <class Real>
struct OrbitStep {
  Real from;  ///< in the independent variable
  Real to;
  State<Real> first;
  State<AtNodes<Real>> gain;  ///< since `from`. That of the frame is 0 unless it precesses

  /// Lanes from node j on.
  template <class V = Real>
  [[nodiscard]] ECCMODES_DETAIL_INLINE State<V> at_node(std::size_t j) const {
    State<V> x;
    for (std::size_t i = 0; i < orbit_functions; ++i) x.orbit[i] = first.orbit[i] + load<V>(&gain.orbit[i][j]);
    for (std::size_t i = 0; i < frame_functions; ++i) x.frame[i] = first.frame[i] + load<V>(&gain.frame[i][j]);
    return x;
  }

  /// Those of the values at the nodes.
  [[nodiscard]] AtNodes<Real> weights_at(const Real& place) const {
    return StepGrid<Real>::get().weights_at(place == from ? Real(-1)
                                            : place == to ? Real(1)
                                                          : Real((2 * place - from - to) / (to - from)));
  }

  [[nodiscard]] Real interpolate(const AtNodes<Real>& values, const Real& place) const {
    return place == from ? values.front() : weighted_sum(weights_at(place), values);
  }

  [[nodiscard]] State<Real> at(const Real& place) const {
    const AtNodes<Real> weights = weights_at(place);
    State<Real> x = first;
    for (std::size_t i = 0; i < orbit_functions; ++i) x.orbit[i] += weighted_sum(weights, gain.orbit[i]);
    for (std::size_t i = 0; i < frame_functions; ++i) x.frame[i] += weighted_sum(weights, gain.frame[i]);
    return x;
  }
};

/// The errors that a step may have. Only e, y and the frame act back on the rates, so only they need to settle.
template <class Real>
struct StepTolerance {
  Real settled_e;
  Real settled_y;
  Real settled_frame;
  OrbitValues<Real> orbit;  ///< this and the next bound what the polynomials leave out
  Real frame;
};

/// Picard's iteration. One of these serves a whole march.
template <class Real>
class Collocation {
 public:
  /// Of the last step, at its nodes. The slopes are by a variable that runs from -1 to 1.
  State<AtNodes<Real>> slope;
  RateSeries<AtNodes<Real>> sums;

  /// Without `turns_frame` the spins precess, but the rotation to the inertial frame is left as it is.
  explicit Collocation(const Dynamics<Real>& dynamics, bool turns_frame = true)
      : dynamics_(dynamics), frame_functions_(turns_frame ? frame_functions : of_rotation) {}

  /// Fills in a step whose ends are set, and in which the state is `known` at `place`. tolerance(step) gives a
  /// StepTolerance, from the first rough gains. False if the step is too long to converge, or for the polynomials to
  /// hold.
  template <class Baseline, class Tolerance>
  bool solve(OrbitStep<Real>& step, const Real& place, const State<Real>& known,
             const AtBlocks<Baseline, Real>& baseline, Tolerance tolerance) {
    ECCMODES_DETAIL_WORK(1024);
    step.first = known;
    step.gain = {};
    place_ = place, to_place_ = step.weights_at(place);
    StepTolerance<Real> allowed{};
    bool settled = false;
    for (int round = 0; !settled; ++round) {
      if (round == most_rounds || !find_orbit_slopes(step, baseline)) return false;
      const auto [change_of_e, change_of_y] = integrate_orbit(step);
      if (round == 0) allowed = tolerance(step), weigh_spins(known, allowed.settled_frame);
      Real change_of_frame = 0;
      for (int k = 0; dynamics_.precesses && k < frame_rounds; ++k) {
        const Real change = integrate_frame(step, baseline, k == 0);
        change_of_frame += change;
        if (change <= allowed.settled_frame) break;
      }
      settled = change_of_e <= allowed.settled_e && change_of_y <= allowed.settled_y &&
                change_of_frame <= spin_leverage * allowed.settled_frame;
    }
    for (std::size_t j = 0; j < step_nodes; ++j) slope.orbit[of_e][j] *= known.orbit[of_e] + step.gain.orbit[of_e][j];
    return count_from_start(step.first.orbit, step.gain.orbit, [&](std::size_t i) { return allowed.orbit[i]; }) &&
           (!dynamics_.precesses ||
            count_from_start(step.first.frame, step.gain.frame, [&](std::size_t) { return allowed.frame; }));
  }

 private:
  using V = LanesOf<Real>;
  static constexpr auto width = static_cast<std::size_t>(width_of<V>);
  static constexpr int most_rounds = std::numeric_limits<Real>::digits;
  /// The frame needs more rounds than the orbit. They are cheap, and the orbit hardly feels each.
  static constexpr int frame_rounds = 3;
  /// The spins act on the orbit only from 1.5PN order on, so it may lag behind them by this many tolerances.
  static constexpr int spin_leverage = 16;

  /// False if a node has left the domain.
  template <class Baseline>
  bool find_orbit_slopes(const OrbitStep<Real>& step, const AtBlocks<Baseline, Real>& baseline) {
    const Real half = (step.to - step.from) / 2;
    for (std::size_t j = 0; j < step_nodes; j += width) {
      const State<V> x = step.template at_node<V>(j);
      const V &e = x.orbit[of_e], &y = x.orbit[of_y];
      if (!is_finite(total(V(e + y))) || highest(e) >= 1 || lowest(y) <= 0 || highest(y) >= 1) return false;
      const OrbitRates<V> rates = dynamics_.orbit_rates(x, baseline[j / width]);
      if (!(lowest(rates.orbit[of_time]) > 0)) return false;
      for (std::size_t i = 0; i < orbit_functions; ++i) store(V(half * rates.orbit[i]), &slope.orbit[i][j]);
      store(rates.sums.a, &sums.a[j]);
      store(rates.sums.b, &sums.b[j]);
      store(rates.sums.k, &sums.k[j]);
    }
    return true;
  }

  /// From the known place.
  [[nodiscard]] ECCMODES_DETAIL_INLINE AtNodes<Real> integral(const OrbitStep<Real>& step,
                                                              const AtNodes<Real>& slopes) const {
    AtNodes<Real> gain = grid_.integral(slopes);
    if (place_ == step.from) return gain;
    const Real offset = place_ == step.to ? gain.back() : weighted_sum(to_place_, gain);
    for (Real& x : gain) x -= offset;
    return gain;
  }

  /// Returns how far the two ends moved.
  ECCMODES_DETAIL_INLINE static Real replace(AtNodes<Real>& gain, const AtNodes<Real>& next) {
    const Real change = abs(next.front() - gain.front()) + abs(next.back() - gain.back());
    gain = next;
    return change;
  }

  /// e goes through its logarithm, which hardly depends on e, and so settles sooner.
  std::pair<Real, Real> integrate_orbit(OrbitStep<Real>& step) const {
    constexpr int largest_log = 4;  // keeps a round that has gone astray finite
    AtNodes<Real> e = integral(step, slope.orbit[of_e]);
    for (std::size_t j = 0; j < step_nodes; j += width)
      store(V(step.first.orbit[of_e] * (exp(lesser(load<V>(&e[j]), largest_log)) - 1)), &e[j]);
    for (const std::size_t i : {of_anomaly, of_phase, of_time}) step.gain.orbit[i] = integral(step, slope.orbit[i]);
    return {replace(step.gain.orbit[of_e], e), replace(step.gain.orbit[of_y], integral(step, slope.orbit[of_y]))};
  }

  /// A faint spin must settle to a share of itself too, or the derivatives by it would be wrong.
  void weigh_spins(const State<Real>& known, const Real& settled) {
    constexpr int parts = 10'000;
    for (std::size_t body = 0; body < 2 && dynamics_.precesses; ++body) {
      const Vector<Real> u = spin_in(known.frame, body);
      weight_[body] = greater(Real(parts * settled / (abs(u.x) + abs(u.y) + abs(u.z) + epsilon<Real>())), 1);
    }
  }

  /// Each spin mostly goes round z, and that part is solved exactly, by an integrating factor. Rounds are then needed
  /// only for what the spins do to each other. `is_first` is for the first on an orbit.
  template <class Baseline>
  [[gnu::noinline]] Real integrate_frame(OrbitStep<Real>& step, const AtBlocks<Baseline, Real>& baseline,
                                         bool is_first) {
    for (std::size_t j = 0; j < step_nodes; j += width) {
      const State<V> x = step.template at_node<V>(j);
      const Turning<V> turning = dynamics_.turning(x, baseline[j / width]);
      const FrameState<V> rates = frame_rates(x.frame, turning);
      const V time = load<V>(&slope.orbit[of_time][j]);
      for (std::size_t i = 0; i < frame_functions; ++i) store(V(time * rates[i]), &slope.frame[i][j]);
      for (std::size_t body = 0; body < 2 && is_first; ++body) store(V(time * turning.own[body]), &own_rate_[body][j]);
    }
    Real change = 0;
    for (std::size_t body = 0; body < 2; ++body) change += weight_[body] * integrate_spin(step, body, is_first);
    for (std::size_t i = of_rotation; i < frame_functions_; ++i)
      change += replace(step.gain.frame[i], integral(step, slope.frame[i]));
    return change;
  }

  /// Its part in the plane is w = x + i y, and dw = i w dangle + rest.
  ECCMODES_DETAIL_INLINE Real integrate_spin(OrbitStep<Real>& step, std::size_t body, bool is_first) {
    const std::size_t x = 3 * body, y = x + 1, z = x + 2;
    const auto both =
        [](const AtNodes<Real>& re, const AtNodes<Real>& im, std::size_t j) __attribute__((always_inline)) {
      return Complex<V>{load<V>(&re[j]), load<V>(&im[j])};
    };
    auto& factor = own_turn_[body];
    if (is_first) {
      const AtNodes<Real> angle = integral(step, own_rate_[body]);
      for (std::size_t j = 0; j < step_nodes; j += width)
        factor[j / width] = turn_phasor(V(load<V>(&angle[j]) * (1 / (2 * pi<Real>()))));
    }
    const Complex<V> known{step.first.frame[x], step.first.frame[y]};
    Complex<AtNodes<Real>> next;
    for (std::size_t j = 0; j < step_nodes; j += width) {
      const Complex<V> w = known + both(step.gain.frame[x], step.gain.frame[y], j), &turn = factor[j / width];
      const Complex<V> rest =
          both(slope.frame[x], slope.frame[y], j) - load<V>(&own_rate_[body][j]) * Complex<V>{-w.im, w.re};
      const auto [re, im] = rest * Complex<V>{turn.re, -turn.im};
      store(re, &next.re[j]), store(im, &next.im[j]);
    }
    next = {integral(step, next.re), integral(step, next.im)};
    for (std::size_t j = 0; j < step_nodes; j += width) {
      const auto [re, im] = factor[j / width] * (known + both(next.re, next.im, j)) - known;
      store(re, &next.re[j]), store(im, &next.im[j]);
    }
    return replace(step.gain.frame[x], next.re) + replace(step.gain.frame[y], next.im) +
           replace(step.gain.frame[z], integral(step, slope.frame[z]));
  }

  /// Moves the zero of the gains from the known place to the start. False if one is not resolved.
  template <std::size_t n, class Allowed>
  bool count_from_start(std::array<Real, n>& first, std::array<AtNodes<Real>, n>& gain, Allowed allowed) const {
    for (std::size_t i = 0; i < n; ++i) {
      if (!(StepGrid<Real>::unresolved(grid_.series(gain[i])) <= allowed(i))) return false;
      const Real offset = gain[i].front();
      first[i] += offset;
      for (Real& x : gain[i]) x -= offset;
    }
    return true;
  }

  const StepGrid<Real>& grid_ = StepGrid<Real>::get();
  const Dynamics<Real>& dynamics_;
  std::size_t frame_functions_;
  Real place_ = 0;
  AtNodes<Real> to_place_;            ///< as in OrbitStep::weights_at()
  std::array<Real, 2> weight_{1, 1};  ///< of the change of each spin
  std::array<AtNodes<Real>, 2> own_rate_;
  std::array<AtBlocks<Complex<V>, Real>, 2> own_turn_;
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
