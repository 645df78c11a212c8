// The phase of a harmonic, and its derivatives.
#pragma once

#include "../../../numerics/sums/uniform_form.hpp"
#include "../../inspiral/envelopes.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// That of m (lambda - ell) + p ell.
template <class V>
using HarmonicPhase = ChirpPhase<V>;

/// What the phases of all harmonics at one time, or at lanes of them, follow from.
template <class V>
struct OrbitPhases {
  using Real = ScalarOf<V>;

  std::array<V, 4> anomaly;
  std::array<V, 4> periastron;

  OrbitPhases() = default;
  OrbitPhases(const Trajectory<Real>& trajectory, const Real& t)
      : OrbitPhases(PieceView<Real>(trajectory.smooth(), trajectory.smooth().find(t)), t) {}

  ECCMODES_DETAIL_INLINE OrbitPhases(const PieceView<Real>& piece, const V& t)
      : anomaly(piece.template derivatives<4>(of_anomaly, t)), periastron(piece.template derivatives<4>(of_phase, t)) {
    const Real per_radian = 1 / (2 * pi<Real>());
    for (std::size_t k = 0; k < 4; ++k)
      periastron[k] = (periastron[k] - anomaly[k]) * per_radian, anomaly[k] = anomaly[k] * per_radian;
    // With no advance of the periastron, a harmonic with p = 0 is constant. Rounding must not give it a band.
    const V advance = magnitude(periastron[1]) * 1'000'000'000'000;
    for (std::size_t k = 1; k < 4; ++k) periastron[k] = if_less(advance, magnitude(anomaly[1]), 0, periastron[k]);
  }

  [[nodiscard]] ECCMODES_DETAIL_INLINE HarmonicPhase<V> operator()(int m, int p) const {
    const Real a = static_cast<Real>(m), b = static_cast<Real>(p);
    return {a * periastron[0] + b * anomaly[0], a * periastron[1] + b * anomaly[1], a * periastron[2] + b * anomaly[2],
            a * periastron[3] + b * anomaly[3]};
  }
};

/// Which piece of the path the first and the last of some times take, where they lie at a break.
enum class AtBreaks {
  inward,  ///< two paths whose breaks differ by a little then agree on the piece
  later    ///< two subintervals then agree on the frequency between them, and neither drop nor share a sample there
};

/// Those at some points, in any order.
template <class Real>
class PhasesAtPoints {
 public:
  using V = PointLanes<Real>;

  PhasesAtPoints() = default;
  [[gnu::noinline]] PhasesAtPoints(const Trajectory<Real>& trajectory, const AtPoints<Real>& t,
                                   AtBreaks rule = AtBreaks::inward) {
    const Path<Real>& path = trajectory.smooth();
    const auto [first, last] = std::minmax_element(t.begin(), t.end());
    constexpr int reach = 64;  // a piece is extrapolated by at most one part in so many
    const std::size_t middle = path.find(t[envelope_points / 2]);
    const auto holds = [&](std::size_t k, const Real& at) {
      if (rule == AtBreaks::later) return path.breaks[k] <= at && at < path.breaks[k + 1];
      return abs(2 * at - path.breaks[k] - path.breaks[k + 1]) * reach <=
             (path.breaks[k + 1] - path.breaks[k]) * (reach + 2);
    };
    AtPoints<Real> pieces;
    pieces.fill(static_cast<Real>(middle));
    const bool is_one_piece = holds(middle, *first) && holds(middle, *last);
    for (std::size_t j = 0; j < envelope_points && !is_one_piece; ++j) {
      const std::size_t k = path.find(t[j]), inward = k < middle ? k + 1 : k > middle ? k - 1 : k;
      pieces[j] = static_cast<Real>((t[j] == *first || t[j] == *last) && holds(inward, t[j]) ? inward : k);
    }
    for (std::size_t j = 0; j < envelope_points; j += width) {
      const V own = load_points<V>(pieces, j), none(static_cast<Real>(path.size()));
      OrbitPhases<V>& all = blocks_[j / width];
      all.anomaly.fill(V(0)), all.periastron.fill(V(0));
      for (Real k = lowest(own); k < lane(none, 0); k = lowest(if_less(V(k), own, own, none))) {
        const OrbitPhases<V> next(PieceView<Real>(path, static_cast<std::size_t>(k)), load_points<V>(t, j));
        for (std::size_t i = 0; i < 4; ++i) {
          all.anomaly[i] = if_less(own, k, all.anomaly[i], next.anomaly[i]);
          all.periastron[i] = if_less(own, k, all.periastron[i], next.periastron[i]);
        }
      }
    }
  }

  /// Lanes from point j on.
  [[nodiscard]] ECCMODES_DETAIL_INLINE HarmonicPhase<V> operator()(int m, int p, std::size_t j) const {
    return blocks_[j / width](m, p);
  }

  /// One point, for the end of a band. Inlined copies may round differently, and two bands would then drop or share a
  /// sample.
  [[nodiscard, gnu::noinline]] HarmonicPhase<Real> at(int m, int p, std::size_t j) const {
    const auto [turns, frequency, chirp, bend] = (*this)(m, p, j);
    const auto i = static_cast<int>(j % width);
    return {lane(turns, i), lane(frequency, i), lane(chirp, i), lane(bend, i)};
  }

 private:
  static constexpr auto width = static_cast<std::size_t>(width_of<V>);

  std::array<OrbitPhases<V>, envelope_points / width> blocks_;
};

/// The highest |F| of any harmonic in each interval, at its ends and between them.
template <class Real>
std::vector<Real> highest_harmonic_frequencies(TermsInTime<Real>& source) {
  using V = PointLanes<Real>;
  std::vector<Term> terms;
  std::vector<Real> most(source.intervals());
  for (std::size_t interval = 0; interval < source.intervals(); ++interval) {
    source.terms_of(interval, terms);
    const PhasesAtPoints<Real> phases(source.trajectory, source.points_of(interval));
    V size(0);
    for (const Term& term : terms) {
      for (std::size_t j = 0; j < envelope_points; j += width_of<V>)
        size = greater(size, magnitude(phases(term.harmonic.m, term.harmonic.p, j).frequency));
    }
    most[interval] = highest(size);
  }
  return most;
}

template <class Real>
Real highest_harmonic_frequency(TermsInTime<Real>& source) {
  const std::vector<Real> most = highest_harmonic_frequencies(source);
  return *std::max_element(most.begin(), most.end());
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
