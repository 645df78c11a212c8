// The quasi-circular baseline of a whole signal: a circular binary of the same masses and aligned spins.
//
// Its coordinate u is its time tau from the start of the plunge on. Before that, u is whatever suits the baseline.
#pragma once

#include "../../formulas/merger/eccentric_terms.hpp"
#include "../inspiral/collocation.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// An inspiral that runs on logarithms has this many units of u to a factor e in y. Its intervals are a factor 2 in
/// time.
inline constexpr int units_per_log = 1024;
inline constexpr int units_per_interval = 88;

/// A ringdown is followed until it has fallen by so many factors of e.
inline constexpr int ringdown_foldings = 12;

/// The places between which a baseline is smooth. Before the first they come every units_per_interval.
template <class Real>
struct Breaks {
  std::vector<Real> u;  ///< rising, through the ringdown

  /// The interval that follows a place, or else the one that leads to it.
  [[nodiscard]] std::pair<Real, Real> interval_at(const Real& place, bool following) const {
    const auto after =
        following ? std::upper_bound(u.begin(), u.end(), place) : std::lower_bound(u.begin(), u.end(), place);
    if (after != u.begin()) return {after[-1], *after};
    Real back = greater(Real(floor((u.front() - place) / units_per_interval) - 1), 0);
    const auto edge = [&](const Real& count) -> Real { return u.front() - count * units_per_interval; };
    while (following ? edge(back + 1) > place : edge(back + 1) >= place) back += 1;
    return {edge(back + 1), edge(back)};
  }

  /// Returns the new break. One that is so near that the interval would be lost in rounding serves as well.
  Real add(const Real& place) {
    while (u.front() > place) u.insert(u.begin(), u.front() - units_per_interval);
    const auto after = std::upper_bound(u.begin(), u.end() - 1, place);
    for (const Real& other : {after[-1], *after}) {
      if (abs(other - place) * 10'000 < 1) return other;
    }
    return *u.insert(after, place);
  }
};

template <class Real>
class Baseline {
 public:
  using Reading = BaselinePoint<AtNodes<Real>>;

  ModeSet modes = 0;
  Breaks<Real> breaks;
  /// The u before which it only extrapolates, and what limits it there.
  Real known_from = std::numeric_limits<Real>::lowest();
  const char* why_unknown = "";

  Baseline() = default;
  Baseline(const Baseline&) = delete;
  Baseline& operator=(const Baseline&) = delete;
  virtual ~Baseline() = default;

  [[nodiscard]] virtual Real y_at(const Real& u) const = 0;
  /// At the nodes of a step within one interval.
  [[nodiscard]] virtual Reading read(const Real& from, const Real& to) const = 0;
  /// H_lm of each of its modes, in the order of their rows, within one interval.
  virtual void envelopes(const AtNodes<Real>& u, const AtNodes<Real>& y,
                         std::span<Complex<AtNodes<Real>>> out) const = 0;

  /// Where it has this y before the peak, or else 0.
  [[nodiscard]] Real place_of_y(const Real& y) const {
    Real before = breaks.u.front();
    if (const Real first = y_at(before); y <= first) return before + units_per_log * log(y / first);
    for (const Real& u : breaks.u) {
      if (u <= 0 && y_at(u) >= y)
        return root_between<Real>([&](const Real& at) -> Real { return y_at(at) - y; }, before, u);
      before = u;
    }
    return 0;
  }

  /// Where it has this tau.
  [[nodiscard]] Real place_of_time(const Real& tau) const {
    const auto& grid = StepGrid<Real>::get();
    for (Real to = start_of_plunge, later = to; tau < later;) {
      const Real from = breaks.interval_at(to, false).first, half = (to - from) / 2;
      const AtNodes<Real> gain = grid.integral(read(from, to).tau_rate), powers = grid.polynomial(gain);
      const Real first = later - half * gain.back();
      const auto excess = [&](const Real& x) -> Real {
        return first + half * horner<step_nodes>(powers.data(), x) - tau;
      };
      if (first <= tau) return from + half * (1 + root_between<Real>(excess, -1, 1));
      to = from, later = first;
    }
    return tau;
  }

 protected:
  using V = LanesOf<Real>;

  /// From the rate of Lambda, where u is tau.
  static Reading reading_of(const AtNodes<Real>& rate, const Real& from, const Real& to) {
    const auto& grid = StepGrid<Real>::get();
    const AtNodes<Real> powers = grid.polynomial(rate), x = grid.points(-1, 1);
    Reading reading;
    reading.u = grid.points(from, to);
    for (std::size_t j = 0; j < step_nodes; j += width_of<V>) {
      const V omega = load<V>(&rate[j]);
      const V slope = with_derivatives<2>(powers.data(), step_nodes, load<V>(&x[j]))[1] * 2 / (to - from);
      store(exp(V(log(omega) / 3)), &reading.y[j]);
      store(V(slope / (3 * omega)), &reading.log_y_rate[j]);
    }
    reading.tau_rate.fill(1);
    return reading;
  }
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
