// All that fixes the dynamics of a whole signal, and its orbit as steps along the baseline, with M = 1.
#pragma once

#include <deque>
#include <memory>

#include "baseline.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// It never changes.
template <class Real>
class MergerModel {
 public:
  const std::shared_ptr<const Baseline<Real>> baseline;
  const Binary<Real> binary;  ///< with the baseline's spins
  const EccentricFit<Real> fit;
  const Dynamics<Real> dynamics;
  Breaks<Real> breaks = baseline->breaks;
  Taper<Real> taper;
  Real peak = 0;  ///< this and the next three are values of u
  Real taper_start = 0;
  Real taper_end = 0;
  Real end = breaks.u.back();

  MergerModel(std::shared_ptr<const Baseline<Real>> circular, const Binary<Real>& aligned, const Bodies<Real>& bodies,
              const EccentricFit<Real>& numbers)
      : baseline(std::move(circular)),
        binary(aligned),
        fit(numbers),
        dynamics(pair_of(bodies), symbols_of(binary), whole_signal_order, bodies.precess(), fit.tides) {
    const Real lambda = lesser(bodies.more.lambda1, bodies.more.lambda2);
    taper.depth = Taper<Real>::depth_for(lambda);
    if (taper.depth == 0) return;
    // The fit can fail at spins that no star has. The taper must end while the baseline still rises.
    const BodyPair<Real> stars = pair_of(Bodies<Real>{bodies.m1, bodies.m2, binary.chi1, binary.chi2, bodies.more});
    const Real highest = power(baseline->y_at(0), 3);
    taper.rate = lesser(merger_rate(stars), highest / taper.last_over_first());
    taper.rate += (1 - taper.arrival()) * (highest - taper.rate);
    taper_start = breaks.add(baseline->place_of_y(cube_root(taper.rate)));
    taper_end = breaks.add(baseline->place_of_y(cube_root(Real(taper.rate * taper.last_over_first()))));
    peak = taper.depth * taper_start;
    if (lambda >= 1) end = taper_end;
  }

  [[nodiscard]] bool tapers(const Real& from, const Real& to) const { return taper_start <= from && to <= taper_end; }

  /// As in WholeSignal. It leaves 0 once what is left of the ringdown is as faint as the end of a whole one.
  [[nodiscard]] Real cut_share() const {
    return smooth_step(Real(1 - (1 - taper.depth) * exp(Real(ringdown_foldings))));
  }
};

/// The orbit, as far as it has been asked for. Steps are only ever added, at either end. They divide the intervals of
/// the baseline evenly, wherever the source lies, so none is a sliver.
template <class Real>
class MergerOrbit {
 public:
  const MergerModel<Real> model;

  /// It has no step until begin(). A survey is coarse, and only finds the spins.
  MergerOrbit(const Caller& caller, MergerModel<Real> of, bool is_survey)
      : model(std::move(of)), caller_(caller), is_survey_(is_survey), collocation_(model.dynamics, !is_survey) {}
  MergerOrbit(const MergerOrbit&) = delete;
  MergerOrbit& operator=(const MergerOrbit&) = delete;
  ~MergerOrbit() = default;

  /// Rising. Their times count from the source.
  [[nodiscard]] const std::deque<OrbitStep<Real>>& steps() const { return steps_; }

  [[nodiscard]] const OrbitStep<Real>& step_at(const Real& u) const {
    return *std::partition_point(steps_.begin(), steps_.end() - 1, [&](const auto& step) { return step.to < u; });
  }
  [[nodiscard]] State<Real> at(const Real& u) const { return step_at(u).at(u); }
  [[nodiscard]] Real at(const Real& u, OrbitFunction function) const {
    const OrbitStep<Real>& step = step_at(u);
    return step.first.orbit[function] + step.interpolate(step.gain.orbit[function], u);
  }

  /// This and the next two are false where the series of the rates fail.
  bool begin(const Real& u, const State<Real>& state) {
    const auto [from, to] = model.breaks.interval_at(u, true);
    const Real time_rate =
        model.baseline->read(from, to).tau_rate[step_nodes / 2] / power(minor_axis(state.orbit[of_e]), 3);
    return take_step(from, to, u, state, time_rate, nullptr) && (steps_.push_back(step_), true);
  }

  /// On to u. `ringdown` is that of OnBaseline.
  bool go_on_to(const Real& u, const Ringdown<Real>* ringdown = nullptr) {
    while (steps_.back().to < u) {
      const OrbitStep<Real>& last = steps_.back();
      const Real to = model.breaks.interval_at(last.to, true).second;
      if (!take_step(last.to, to, last.to, last.at_node(step_nodes - 1), time_rate_of(last), ringdown)) return false;
      steps_.push_back(step_);
    }
    return true;
  }

  /// One step. At a high e in a tight orbit, the series for the rate of y falls to zero on the way back. The orbit then
  /// begins where that has come down to a small share of its leading term, and earliest() says where.
  bool go_back() {
    if (earliest_) return false;
    const OrbitStep<Real>& next = steps_.front();
    const Real from = model.breaks.interval_at(next.from, false).first;
    if (!take_step(from, next.from, next.from, next.first, time_rate_of(next), nullptr)) {
      earliest_ = next.from;
      return false;
    }
    steps_.push_front(step_);
    constexpr int least_share = 16;
    AtNodes<Real> margin;
    for (std::size_t j = 0; j < step_nodes; ++j) {
      const Real e = step_.first.orbit[of_e] + step_.gain.orbit[of_e][j];
      margin[j] = least_share * collocation_.sums.a[j] / model.dynamics.black_holes.leading(e).a - 1;
    }
    if (margin.front() < lesser(margin.back(), 0) && step_.to <= start_of_plunge)
      earliest_ = root_between<Real>([&](const Real& u) { return step_.interpolate(margin, u); }, step_.from, step_.to);
    return true;
  }

  bool go_back_to(const Real& u) {
    while (steps_.front().from > u) {
      if (!go_back()) return false;
    }
    return true;
  }

  [[nodiscard]] const std::optional<Real>& earliest() const { return earliest_; }

 private:
  using V = LanesOf<Real>;
  static constexpr auto width = static_cast<std::size_t>(width_of<V>);

  static Real time_rate_of(const OrbitStep<Real>& step) {
    return step.gain.orbit[of_time].back() / (step.to - step.from);
  }

  /// Sets step_ to the longest even part of the interval that holds the place, and can be solved.
  bool take_step(const Real& from, const Real& to, const Real& place, State<Real> state, const Real& time_rate,
                 const Ringdown<Real>* ringdown) {
    constexpr std::size_t most_steps = 200'000;
    if (steps_.size() == most_steps)
      refuse<std::length_error>(caller_, "the number of steps", most_steps + 1, "at most 200000: start later");
    constexpr int most_radians = 10;  // of the fastest spin in a step; its nodes would not resolve more
    constexpr int most_halvings = 30;
    Real parts = 1;
    if (model.dynamics.precesses && ringdown == nullptr)
      parts = ceil(fastest(model.dynamics.turning(state)) * time_rate * (to - from) / most_radians);
    for (int k = 0; k < most_halvings; ++k, parts *= 2) {
      const Real length = (to - from) / parts, index = lesser(Real(floor((place - from) / length)), parts - 1);
      step_.from = from + index * length;
      step_.to = index + 1 == parts ? to : from + (index + 1) * length;
      if (!(length * 1'000'000'000 > 1)) return false;
      const auto reading = model.baseline->read(step_.from, step_.to);
      AtBlocks<OnBaseline<V>, Real> baseline;
      for (std::size_t j = 0; j < step_nodes; j += width) {
        const BaselinePoint<V> point{load<V>(&reading.u[j]), load<V>(&reading.y[j]), load<V>(&reading.log_y_rate[j]),
                                     load<V>(&reading.tau_rate[j])};
        baseline[j / width] = {point, model.dynamics.black_holes, model.fit, model.taper, ringdown};
      }
      state.orbit[of_y] = step_.interpolate(reading.y, place);
      if (collocation_.solve(step_, place, state, baseline, is_survey_ ? survey_tolerance : tolerance_of)) return true;
    }
    return false;
  }

  /// It holds the spins to about 1e-5, since a round gains far more than a digit by the time it has settled.
  static StepTolerance<Real> survey_tolerance(const OrbitStep<Real>& step) {
    const Real coarse = Real(1) / 10'000, any = std::numeric_limits<Real>::max();
    const auto of_gain = [&](OrbitFunction i) -> Real {
      return coarse * (step.gain.orbit[i].back() - step.gain.orbit[i].front());
    };
    return {coarse, any, coarse, {any, any, any, of_gain(of_phase), of_gain(of_time)}, coarse};
  }

  /// It holds the phase to 1e-5 rad, and in the inspiral the chirp too. The fits are coarser than any of this.
  static StepTolerance<Real> tolerance_of(const OrbitStep<Real>& step) {
    const auto gain = [&](OrbitFunction i) -> Real { return step.gain.orbit[i].back() - step.gain.orbit[i].front(); };
    const bool is_late = step.to > start_of_plunge;
    const Real &e = step.first.orbit[of_e], &y = step.first.orbit[of_y], fine = Real(1) / 10'000'000;
    const Real wanted = lesser(Real(100 * fine / gain(of_phase)), is_late ? 100 * fine : fine / 100);
    const Real relative = greater(wanted, 64 * epsilon<Real>() / one_minus_square(e));
    const Real leeway = is_late ? 100 : 1;  // by then ell is the phase of faint terms only
    // e acts on the phases through e^2 / (1 - e^2), and y is the baseline's own.
    const Real of_e_itself = e * fine / greater(Real(8 * e * e * fine / (relative * one_minus_square(e))), 1);
    // A slight tilt is held to a share of itself, for the derivatives by it.
    const auto [first, second] = spins_in(step.first.frame);
    const Real tilt = abs(first.x) + abs(first.y) + abs(second.x) + abs(second.y);
    const Real of_frame = greater(Real(fine * lesser(Real(20 * tilt), 1)), 16 * epsilon<Real>());
    return {greater(of_e_itself, 4 * epsilon<Real>() * e) + std::numeric_limits<Real>::min(),
            y,
            of_frame,
            {1, 1, leeway * relative * gain(of_phase), relative * gain(of_phase), relative * gain(of_time)},
            10 * fine};
  }

  Caller caller_;
  bool is_survey_;
  Collocation<Real> collocation_;
  std::deque<OrbitStep<Real>> steps_;
  OrbitStep<Real> step_;
  std::optional<Real> earliest_;
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
