// The phase of a harmonic, and its derivatives.
#pragma once

#include "../../inspiral/envelopes.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// Phi in turns, the frequency in Hz, and its first two derivatives.
template <class Real>
struct HarmonicPhase {
  Real turns;
  Real frequency;
  Real chirp;
  Real bend;
};

/// What the phases of all harmonics at one time follow from.
template <class Real>
class OrbitPhases {
 public:
  OrbitPhases() = default;
  OrbitPhases(const Trajectory<Real>& trajectory, const Real& t)
      : OrbitPhases(PieceView<Real>(trajectory.smooth(), trajectory.smooth().find(t)), t) {}

  /// Without SeenHarmonics::offset().
  [[nodiscard]] ECCMODES_DETAIL_INLINE HarmonicPhase<Real> operator()(int m, int p) const {
    const auto at = [&](std::size_t k) -> Real {
      return static_cast<Real>(m) * periastron_[k] + static_cast<Real>(p) * anomaly_[k];
    };
    return {at(0), at(1), at(2), at(3)};
  }

  /// For the end of a band. Inlined copies may round differently, and two bands would then drop or share a sample.
  [[nodiscard, gnu::noinline]] Real frequency_at_edge(int m, int p) const { return (*this)(m, p).frequency; }

  /// Of the derivatives by t of ell and of lambda.
  OrbitPhases(const std::array<Real, 4>& anomaly, const std::array<Real, 4>& phase) {
    const Real per_radian = 1 / (2 * pi<Real>());
    for (std::size_t k = 0; k < 4; ++k) {
      periastron_[k] = (phase[k] - anomaly[k]) * per_radian;
      anomaly_[k] = anomaly[k] * per_radian;
    }
    // With no advance of the periastron, a harmonic with p = 0 is constant. Rounding must not give it a band.
    if (abs(periastron_[1]) * 1'000'000'000'000 < abs(anomaly_[1])) periastron_ = {periastron_[0], 0, 0, 0};
  }

 private:
  OrbitPhases(const PieceView<Real>& piece, const Real& t)
      : OrbitPhases(piece.template derivatives<4>(of_anomaly, t), piece.template derivatives<4>(of_phase, t)) {}

  std::array<Real, 4> anomaly_;
  std::array<Real, 4> periastron_;
};

/// Which piece of the path the first and the last of some times take, where they lie at a break.
enum class AtBreaks {
  inward,  ///< two paths whose breaks differ by a little then agree on the piece
  later    ///< two subintervals then agree on the frequency between them, and neither drop nor share a sample there
};

/// At times in any order.
template <class Real>
AtPoints<OrbitPhases<Real>> phases_at(const Trajectory<Real>& trajectory, const AtPoints<Real>& t,
                                      AtBreaks rule = AtBreaks::inward) {
  using V = PointLanes<Real>;
  const Path<Real>& path = trajectory.smooth();
  const auto [first, last] = std::minmax_element(t.begin(), t.end());
  constexpr int reach = 64;  // a piece is extrapolated by at most one part in so many
  AtPoints<std::size_t> pieces;
  const std::size_t middle = path.find(t[envelope_points / 2]);
  const auto holds = [&](std::size_t k, const Real& at) {
    if (rule == AtBreaks::later) return path.breaks[k] <= at && at < path.breaks[k + 1];
    return abs(2 * at - path.breaks[k] - path.breaks[k + 1]) * reach <=
           (path.breaks[k + 1] - path.breaks[k]) * (reach + 2);
  };
  if (holds(middle, *first) && holds(middle, *last)) {
    pieces.fill(middle);
  } else {
    for (std::size_t j = 0; j < envelope_points; ++j) {
      const std::size_t k = path.find(t[j]), inward = k < middle ? k + 1 : k > middle ? k - 1 : k;
      pieces[j] = (t[j] == *first || t[j] == *last) && holds(inward, t[j]) ? inward : k;
    }
  }
  AtPoints<OrbitPhases<Real>> phases;
  for (std::size_t j = 0; j < envelope_points;) {
    const std::size_t block = j - j % width_of<V>, piece = pieces[j];
    const V at = load_points<V>(t, block);
    const auto anomaly = PieceView<Real>(path, piece).template derivatives<4>(of_anomaly, at);
    const auto phase = PieceView<Real>(path, piece).template derivatives<4>(of_phase, at);
    for (; j < block + width_of<V> && pieces[j] == piece; ++j) {
      const auto one = [i = static_cast<int>(j - block)](const std::array<V, 4>& x) {
        return std::array{lane(x[0], i), lane(x[1], i), lane(x[2], i), lane(x[3], i)};
      };
      phases[j] = {one(anomaly), one(phase)};
    }
  }
  return phases;
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
