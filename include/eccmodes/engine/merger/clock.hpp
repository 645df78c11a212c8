// A circular binary, as the clock of an eccentric one.
//
// Its coordinate u is its time tau from the start of the plunge on. Before that, u is whatever suits the clock.
#pragma once

#include "../../formulas/merger/circular_model.hpp"
#include "../../numerics/approximation/chebyshev.hpp"
#include "../inspiral/trajectory.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

inline constexpr std::size_t clock_nodes = 16;

template <class Real>
using ClockGrid = ChebyshevGrid<Real, clock_nodes>;

template <class Real>
using AtNodes = std::array<Real, clock_nodes>;

/// An inspiral that runs on logarithms has this many units of u to a factor e in y. Its pieces are a factor 2 in time.
inline constexpr int units_per_log = 1024;
inline constexpr int units_per_piece = 88;

template <class Real>
class Clock {
 public:
  /// At the nodes of an interval.
  struct Reading {
    AtNodes<Real> y;
    AtNodes<Real> log_y_rate;  ///< by u
    AtNodes<Real> tau_rate;
  };

  ModeSet modes = 0;
  /// Rising, through the ringdown. The clock is smooth between them, and before the first in pieces of units_per_piece.
  std::vector<Real> breaks;
  /// The u before which it only extrapolates.
  Real known_from = std::numeric_limits<Real>::lowest();

  Clock() = default;
  Clock(const Clock&) = delete;
  Clock& operator=(const Clock&) = delete;
  virtual ~Clock() = default;

  /// Intervals and nodes lie within one piece.
  [[nodiscard]] virtual Real y_at(const Real& u) const = 0;
  [[nodiscard]] virtual Reading read(const Real& from, const Real& to) const = 0;
  /// H_lm of each of its modes, in the order of their rows.
  virtual void envelopes(const AtNodes<Real>& u, const AtNodes<Real>& y,
                         std::span<Complex<AtNodes<Real>>> out) const = 0;

  /// The piece that follows u, or else the one that leads to it.
  [[nodiscard]] std::pair<Real, Real> piece_at(const Real& u, bool following) const {
    const auto after = following ? std::upper_bound(breaks.begin(), breaks.end(), u)
                                 : std::lower_bound(breaks.begin(), breaks.end(), u);
    if (after != breaks.begin()) return {after[-1], *after};
    Real back = greater(Real(floor((breaks.front() - u) / units_per_piece) - 1), 0);
    const auto edge = [&](const Real& count) -> Real { return breaks.front() - count * units_per_piece; };
    while (following ? edge(back + 1) > u : edge(back + 1) >= u) back += 1;
    return {edge(back + 1), edge(back)};
  }

  /// Where it has this y before the peak, or else 0.
  [[nodiscard]] Real place_of(const Real& y) const {
    Real before = breaks.front();
    if (const Real first = y_at(before); y <= first) return before + units_per_log * log(y / first);
    for (const Real& u : breaks) {
      if (u <= 0 && y_at(u) >= y)
        return root_between<Real>([&](const Real& at) -> Real { return y_at(at) - y; }, before, u);
      before = u;
    }
    return 0;
  }

  /// Makes u a break. One that is so near that the piece would be lost in rounding serves as well.
  Real break_at(const Real& u) {
    while (breaks.front() > u) breaks.insert(breaks.begin(), breaks.front() - units_per_piece);
    const auto after = std::upper_bound(breaks.begin(), breaks.end() - 1, u);
    for (const Real& other : {after[-1], *after}) {
      if (abs(other - u) * 10'000 < 1) return other;
    }
    return *breaks.insert(after, u);
  }

 protected:
  using V = LanesOf<Real>;

  /// From the rate of Lambda, where u is tau.
  static Reading reading_of(const AtNodes<Real>& rate, const Real& from, const Real& to) {
    const AtNodes<Real> powers = ClockGrid<Real>::get().polynomial(rate), x = ClockGrid<Real>::get().points(-1, 1);
    Reading reading;
    for (std::size_t j = 0; j < clock_nodes; j += width_of<V>) {
      const V omega = load<V>(&rate[j]);
      const V slope = with_derivatives<2>(powers.data(), clock_nodes, load<V>(&x[j]))[1] * 2 / (to - from);
      store(exp(V(log(omega) / 3)), &reading.y[j]);
      store(V(slope / (3 * omega)), &reading.log_y_rate[j]);
    }
    reading.tau_rate.fill(1);
    return reading;
  }
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
