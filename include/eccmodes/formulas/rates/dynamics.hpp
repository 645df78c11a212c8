// The equations of motion of every signal, as pure functions of its state, with M = 1. V is any scalar, or lanes.
//
// The terms are the same for an inspiral and a whole signal, and a new one is added here. What differs is how their
// series become rates. NoBaseline sums them as they stand, by t. formulas/merger/eccentric_terms.hpp takes them as
// ratios to a quasi-circular baseline, by that baseline's coordinate.
#pragma once

#include <optional>

#include "radiation_reaction.hpp"
#include "spin_precession.hpp"

namespace eccmodes::detail {

/// The functions of an orbit. A trajectory holds those before the time.
enum OrbitFunction : std::size_t { of_e, of_y, of_anomaly, of_phase, of_time, orbit_functions };

inline namespace ECCMODES_TARGET {

template <class V>
using OrbitValues = std::array<V, orbit_functions>;

template <class V>
struct State {
  OrbitValues<V> orbit;
  FrameState<V> frame;
};

/// The post-Newtonian series at one state.
template <class V>
struct Expansion {
  V e;  ///< this and the next two are what the series were taken at
  V s;
  V y;
  RateTerms<V> terms;        ///< all but the tides
  RateSeries<V> aligned;     ///< the sums for black holes that keep the reference spins
  RateSeries<V> precession;  ///< what the true spins add to those
  RateSeries<V> matter;      ///< what quadrupoles and tides add
  V tidal_k;
  V lag;  ///< of the mean phase, over its rate

  [[nodiscard]] RateSeries<V> sums() const { return aligned + precession + matter; }
};

template <class V>
struct OrbitRates {
  OrbitValues<V> orbit;  ///< that of e is the rate of its logarithm, which is finite at e = 0
  RateSeries<V> sums;
};

/// A third of the rate of log omega, from Eq. (3).
template <class V>
V chirp_of(const OrbitValues<V>& orbit, const OrbitValues<V>& rates) {
  return rates[of_y] / orbit[of_y] - square(orbit[of_e]) * rates[of_e] / one_minus_square(orbit[of_e]);
}

/// The equations at the head of radiation_reaction.hpp.
template <class V>
struct NoBaseline {
  [[nodiscard]] static V faded(const V& e) { return e; }
  [[nodiscard]] static V series_y(const V& y) { return y; }
  [[nodiscard]] static V turning_y(const V& y) { return y; }
  [[nodiscard]] static V in_plane_factor() { return V(1); }
  [[nodiscard]] static Turning<V> settled(const Turning<V>& turning, const FrameState<V>& /*frame*/) { return turning; }

  [[nodiscard]] static OrbitValues<V> rates(const ScalarOf<V>& nu, const Expansion<V>& series,
                                            const OrbitValues<V>& /*orbit*/) {
    const auto [a, b, k] = series.sums();
    const V omega = power(V(series.s * series.y), 3), loss = nu * omega * power(series.y, 5);
    return {-loss * b / 2, loss * series.y * a, omega / (1 + k), omega * (1 + series.lag), V(1)};
  }
};

template <class Real>
class Dynamics {
 public:
  const BodyPair<Real> bodies;
  /// Its spins are the reference spins. Unless they precess, they must be those of the state.
  const RadiationReaction<Real> black_holes;
  /// The highest power of y in the series.
  const int order;
  const bool precesses;

  Dynamics(const BodyPair<Real>& pair, const Symbols<Real>& reference, int highest_power, bool precess, TidalFit fit)
      : bodies(pair), black_holes(reference), order(highest_power), precesses(precess) {
    if (pair[0].lambda > 0 || pair[1].lambda > 0) tides_.emplace(pair, fit);
  }

  template <class V, class Baseline = NoBaseline<V>>
  [[nodiscard]] Expansion<V> expansion(const State<V>& x, const Baseline& baseline = {}) const {
    const V e = baseline.faded(x.orbit[of_e]), s = minor_axis(e);
    const V& y = baseline.series_y(x.orbit[of_y]);
    const RateSeries<V> none{V(0), V(0), V(0)};
    Expansion<V> series{e, s, y, black_holes.terms(e, s, y), none, none, none, V(0), V(0)};
    series.aligned = summed(series.terms, order, y);
    if (precesses) add_precession(series, spins_in(x.frame), baseline.in_plane_factor());
    if (tides_ || bodies[0].kappa != 1 || bodies[1].kappa != 1) add_matter(series, spins_in(x.frame));
    return series;
  }

  template <class V, class Baseline = NoBaseline<V>>
  [[nodiscard]] OrbitRates<V> orbit_rates(const State<V>& x, const Baseline& baseline = {}) const {
    const Expansion<V> series = expansion(x, baseline);
    return {baseline.rates(black_holes.nu(), series, x.orbit), series.sums()};
  }

  /// By t. frame_rates() makes the rates of the spins and the frame from it.
  template <class V, class Baseline = NoBaseline<V>>
  [[nodiscard]] ECCMODES_DETAIL_INLINE Turning<V> turning(const State<V>& x, const Baseline& baseline = {}) const {
    const V s = minor_axis(baseline.faded(x.orbit[of_e]));
    return baseline.settled(turning_of(bodies, x.frame, s, baseline.turning_y(x.orbit[of_y]), order), x.frame);
  }

 private:
  template <class V>
  [[gnu::noinline]] void add_precession(Expansion<V>& series, const std::array<Vector<V>, 2>& u, const V& sixth) const {
    const AtE2<V> P{series.e * series.e};
    const auto change =
        SpinProducts<V>::of(u[0].z + u[1].z, u[0].z - u[1].z, bodies[0].X - bodies[1].X).less(black_holes.spins());
    RateCoefficients<V, 1> c;
    add_spin_orbit(c, P, black_holes.nu(), change);
    add_spin_spin(c, P, black_holes.nu(), change);
    add_spins_in_plane(c, P, bodies, u, sixth);
    series.precession = add_terms(series, c);
    if (order >= 6) series.lag = lag_of_phase(bodies, u) * power(series.y, 6);
  }

  template <class V>
  [[gnu::noinline]] void add_matter(Expansion<V>& series, const std::array<Vector<V>, 2>& u) const {
    RateCoefficients<V, 1> c;
    add_spin_quadrupoles(c, AtE2<V>{series.e * series.e}, bodies, u);
    series.matter = add_terms(series, c);
    if (!tides_) return;
    const RateSeries<V> tides = tidal_sums(*tides_, series.e, series.s, series.y);
    series.matter = series.matter + tides;
    series.tidal_k = tides.k;
  }

  /// Returns their sums.
  template <class V>
  RateSeries<V> add_terms(Expansion<V>& series, const RateCoefficients<V, 1>& c) const {
    const RateTerms<V> terms = terms_of(c, series.e, series.s, V(1 / (1 + series.s)));
    for (std::size_t n = 0; n < terms.size(); ++n) series.terms[n] = series.terms[n] + terms[n];
    return summed(terms, order, series.y);
  }

  std::optional<TidalCoefficients<Real>> tides_;
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
