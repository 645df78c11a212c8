// The passage of an eccentric binary along its clock: e, the time and the two phases as functions of u, with M = 1.
//
// The pieces are those of the clock, or halves of them, wherever the source lies. So no piece is ever a sliver, and two
// descriptions of one binary go through the same steps. Only e feeds back, and is found by Picard's iteration.
#pragma once

#include <deque>

#include "../../formulas/merger/eccentric_terms.hpp"
#include "clock.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// One piece. The arrays are at its Chebyshev nodes, and t and the phases count from its start.
template <class Real>
struct Leg {
  Real from;
  Real to;
  AtNodes<Real> y;
  AtNodes<Real> e;  ///< before it is faded
  AtNodes<Real> t;
  AtNodes<Real> anomaly;
  AtNodes<Real> phase;
  AtNodes<Real> unhurried;  ///< the rate of y without matter, over that with it
  AtNodes<Real> swing;      ///< late(v)
  AtNodes<Real> stretch;    ///< late(r)
  Real first_t = 0;
  Real first_anomaly = 0;
  Real first_phase = 0;

  [[nodiscard]] AtNodes<Real> u() const { return ClockGrid<Real>::get().points(from, to); }

  /// One of the arrays, anywhere.
  [[nodiscard]] Real at(const AtNodes<Real>& values, const Real& place) const {
    if (place == from || place == to) return place == from ? values.front() : values.back();
    return horner<clock_nodes>(ClockGrid<Real>::get().polynomial(values).data(),
                               Real((2 * place - from - to) / (to - from)));
  }

  /// The orbit's angular frequency, before the fade.
  [[nodiscard]] AtNodes<Real> omega() const {
    AtNodes<Real> values;
    for (std::size_t j = 0; j < clock_nodes; ++j) values[j] = power(Real(minor_axis(e[j]) * y[j]), 3);
    return values;
  }
};

template <class Real>
class Passage {
 public:
  /// Rising. Their first_t is the caller's to set.
  std::deque<Leg<Real>> legs;

  Passage(const Caller& caller, const Clock<Real>& clock, const Bodies<Real>& bodies, const EccentricFit<Real>& fit)
      : caller_(caller), clock_(clock), fit_(fit), holes_(symbols_of(binary_of(bodies)), order) {
    if (!bodies.have_matter()) return;
    BodyPair<Real> pair = pair_of(bodies);
    for (Body<Real>& body : pair) body.u.x = body.u.y = 0;
    stars_.emplace(symbols_of(binary_of(bodies)), order, pair, fit.tides);
  }

  /// The first leg.
  void begin(const Real& u, const Real& e, const Phases<Real>& phases) {
    Leg<Real>& leg = legs.emplace_back(leg_at(u, e, true, true));
    leg.first_anomaly = phases.mean_anomaly - leg.at(leg.anomaly, u);
    leg.first_phase = phases.mean_phase - leg.at(leg.phase, u);
  }

  void go_on() {
    const Leg<Real>& last = legs.back();
    Leg<Real>& leg = legs.emplace_back(leg_at(last.to, last.e.back(), true, false));
    leg.first_anomaly = last.first_anomaly + last.anomaly.back();
    leg.first_phase = last.first_phase + last.phase.back();
    leg.first_t = last.first_t + last.t.back();
  }

  void go_back() {
    const Leg<Real>& next = legs.front();
    Leg<Real>& leg = legs.emplace_front(leg_at(next.from, next.e.front(), false, false));
    leg.first_anomaly = next.first_anomaly - leg.anomaly.back();
    leg.first_phase = next.first_phase - leg.phase.back();
    leg.first_t = next.first_t - leg.t.back();
  }

  [[nodiscard]] const Leg<Real>& leg_of(const Real& u) const {
    return *std::partition_point(legs.begin(), legs.end() - 1, [&](const Leg<Real>& leg) { return leg.to < u; });
  }

 private:
  using V = LanesOf<Real>;
  using Grid = ClockGrid<Real>;
  using Reading = typename Clock<Real>::Reading;
  static constexpr int order = 6;  // index 7 is known for circular orbits only

  /// What does not depend on e.
  struct Circular {
    V y;  ///< saturated
    V fade;
    V a;
    Lateness<V> late;
  };

  /// The longest piece that can be solved, with e given at u. Unless it is the `first`, it ends or starts there.
  Leg<Real> leg_at(const Real& u, const Real& e, bool forward, bool first) {
    Leg<Real> leg;
    std::tie(leg.from, leg.to) = clock_.piece_at(u, forward);
    for (int depth = 0; depth < 40 && legs.size() < 10'000; ++depth) {
      ECCMODES_DETAIL_WORK(1024);
      if ((first || u == (forward ? leg.from : leg.to)) && solve(leg, u, e)) return leg;
      const Real middle = (leg.from + leg.to) / 2;
      (u < middle || (u == middle && !forward) ? leg.to : leg.from) = middle;
    }
    refuse<OutsideModel>(caller_, "e on the way to the start or the plunge", e,
                         "lower: the series of the rates fail there");
  }

  bool solve(Leg<Real>& leg, const Real& u, const Real& e) const {
    const Reading reading = clock_.read(leg.from, leg.to);
    const AtNodes<Real> tau = leg.u();
    std::array<Circular, clock_nodes / width_of<V>> circular;
    for (std::size_t j = 0; j < clock_nodes; j += width_of<V>) {
      const V y = saturated(load<V>(&reading.y[j]));
      const RateTerms<V> terms = holes_.terms(V(0), V(1), y);
      const auto late = Lateness<V>::at(radial_ratio(terms, V(0), V(0), y, fit_), y);
      circular[j / width_of<V>] = {y, fade(load<V>(&tau[j])), summed(terms, order, y).a, late};
      store(late(fit_.v1, fit_.v2, fit_.v3), &leg.swing[j]);
      store(late(fit_.r1, fit_.r2, fit_.r3), &leg.stretch[j]);
    }
    leg.y = reading.y;
    AtNodes<Real> log_e = grid_.integral(reading.log_y_rate);  // the guess is that of a nearly circular orbit
    for (Real& x : log_e) x *= -(leg.to - leg.from) * 19 / 12 * one_minus_square(e);
    Real tolerance = 0;
    for (int round = 0;; ++round) {
      const Real at_u = leg.at(log_e, u);
      AtNodes<Real> slope;
      for (std::size_t j = 0; j < clock_nodes; j += width_of<V>) {
        const V now = e * exp(lesser(V(load<V>(&log_e[j]) - at_u), 4));
        if (round == 100 || !(highest(now) < 1) || !evaluate(leg, reading, circular[j / width_of<V>], j, now, slope))
          return false;
      }
      const Real before = log_e.back();
      log_e = grid_.integral(slope);
      if (round == 0) tolerance = tolerance_for(leg, e);
      if (abs(log_e.back() - before) * e * e <= tolerance * one_minus_square(e) / 8 &&
          abs(log_e.back() - before) * 10'000'000 <= 1)
        break;
    }
    for (AtNodes<Real>* gain : {&leg.t, &leg.anomaly, &leg.phase}) *gain = grid_.integral(*gain);
    const auto holds = [&](const AtNodes<Real>& gain, const Real& scale) {
      return Grid::unresolved(grid_.series(gain)) <= tolerance * scale;
    };
    const int leeway = leg.to > start_of_plunge ? 100 : 1;  // by then ell is the phase of faint terms only
    return holds(leg.t, leg.t.back()) && holds(leg.phase, leg.phase.back()) &&
           holds(leg.anomaly, leeway * leg.phase.back());
  }

  /// A relative one. It holds the phase to 1e-5 rad, and in the inspiral the chirp too.
  [[nodiscard]] Real tolerance_for(const Leg<Real>& leg, const Real& e) const {
    const Real radians = grid_.integral(leg.phase).back();
    const Real wanted =
        lesser(Real(1 / (100'000 * radians)), leg.to > start_of_plunge ? Real(1) / 100'000 : Real(1) / 1'000'000'000);
    return greater(wanted, 64 * epsilon<Real>() / one_minus_square(e));
  }

  /// Stores e, and the slopes by the piece's own variable. False where a series has failed.
  bool evaluate(Leg<Real>& leg, const Reading& reading, const Circular& circular, std::size_t j, const V& unfaded,
                AtNodes<Real>& log_e_slope) const {
    const auto& [y, F, a_circular, late] = circular;
    const V e = F * unfaded, E = e * e, s = minor_axis(e);
    RateTerms<V> terms = holes_.terms(e, s, y);
    RateSeries<V> sums = summed(terms, order, y);
    const V a_of_holes = sums.a;
    V tidal_k(0);
    if (stars_) {
      terms = stars_->terms(e, s, y);
      const RateSeries<V> tides = stars_->tidal_sums(e, s, y), whole = summed(terms, order, y) + tides;
      sums = {sums.a + F * (whole.a - sums.a), whole.b, whole.k};
      tidal_k = tides.k;
    }
    const V G = sums.a / a_circular * exp(V(E * (late(fit_.a1, fit_.a2, fit_.a3) + fit_.a1e * E * late.first)));
    if (!(lowest(G) > 0) || !is_finite(total(G))) return false;
    const Real half = (leg.to - leg.from) / 2;
    const V pace = half * load<V>(&reading.tau_rate[j]) / G, turning = pace * power(load<V>(&reading.y[j]), 3);
    const V decay = F * sums.b / (2 * sums.a) * exp(V(late(fit_.b1, fit_.b2, fit_.b3) + fit_.b1e * E * late.first));
    store(unfaded, &leg.e[j]);
    store(V(a_of_holes / sums.a), &leg.unhurried[j]);
    store(V(-half * decay * load<V>(&reading.log_y_rate[j])), &log_e_slope[j]);
    store(V(pace / power(s, 3)), &leg.t[j]);
    store(turning, &leg.phase[j]);
    store(V(turning * radial_ratio(terms, tidal_k, E, y, fit_)), &leg.anomaly[j]);
    return true;
  }

  const Grid& grid_ = Grid::get();
  Caller caller_;
  const Clock<Real>& clock_;
  EccentricFit<Real> fit_;
  RadiationReaction<Real> holes_;
  std::optional<RadiationReaction<Real>> stars_;
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
