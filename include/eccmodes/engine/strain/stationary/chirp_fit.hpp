// The stationary-phase term of one harmonic over an interval of time, as polynomials in frequency.
//
// At the time where a harmonic's frequency F(t) is f, it gives G = conj(a) / (2 sqrt|F'|) exp(2 pi i (Phi - f t +-
// 1/8)), with Phi in turns and the sign of F'. No time is solved for: F and G are computed at the points of the
// interval, and interpolated as functions of F. All but a is the same for every column.
#pragma once

#include "../../../numerics/sums/band.hpp"
#include "../terms/columns.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// |F'|. Where a turn lies just outside the inspiral, it is held at what the peak of the uniform form corresponds to.
template <class V>
ECCMODES_DETAIL_INLINE V effective_chirp(const HarmonicPhase<V>& at) {
  using Real = ScalarOf<V>;
  constexpr int cube_ratio = 146;
  const V chirp = magnitude(at.chirp), least_cube = at.bend * at.bend * (Real(1) / cube_ratio);
  if (lowest(V(chirp * chirp * chirp - least_cube)) >= 0) return chirp;
  return greater(chirp, gather<V>([&](int i) -> Real { return square(cube_root(Real(abs(lane(at.bend, i))))); }) /
                            cube_root(Real(cube_ratio)));
}

/// A harmonic at the points of an interval.
template <class Real>
struct ChirpPoints {
  using V = PointLanes<Real>;

  const AtPoints<Real>& t;
  AtPoints<Real> frequency;
  AtPoints<Real> turns;
  AtPoints<Real> chirp;

  ChirpPoints(const AtPoints<Real>& times, const PhasesAtPoints<Real>& phases, int m, int p) : t(times) {
    for (std::size_t j = 0; j < envelope_points; j += width_of<V>) {
      const HarmonicPhase<V> at = phases(m, p, j);
      store_points(at.frequency, frequency, j), store_points(at.turns, turns, j);
      store_points(effective_chirp(at), chirp, j);
    }
  }

  [[nodiscard]] Real rise() const { return frequency.back() - frequency.front(); }

  [[nodiscard]] bool is_monotonic() const {
    bool monotonic = true;
    for (std::size_t j = 1; j < envelope_points; ++j) monotonic &= (frequency[j] - frequency[j - 1]) * rise() > 0;
    return monotonic;
  }

  /// In turns.
  [[nodiscard]] Real rounding_of_phase() const {
    return 256 * epsilon<Real>() *
           (abs(turns.back()) + abs(frequency.back() * t.back()) + abs(frequency.front() * t.front()));
  }
};

/// The polynomials through points where the frequency is monotonic, and bounds on their errors.
template <class Real>
class ChirpFit {
 public:
  Chirp<Real> chirp;
  Real phase_error;  ///< in turns

  /// Of the columns' parts() and offset().
  ECCMODES_DETAIL_INLINE ChirpFit(const ChirpPoints<Real>& at, std::size_t parts, const Real& offset, bool is_quick)
      : chirp{0,
              0,
              at.frequency.front() + at.rise() / 2,
              2 / at.rise(),
              parts == 4,
              is_quick ? Care::quick : Care::full,
              {}},
        through_(places_of(at)) {
    for (std::size_t j = 0; j < envelope_points; j += width) {
      store_points(V(load_points<V>(at.turns, j) - load_points<V>(at.frequency, j) * load_points<V>(at.t, j)),
                   chirp.phase, j);
      store_points(V(1 / (2 * sqrt(load_points<V>(at.chirp, j)))), gain_, j);
    }
    chirp.phase = through_(chirp.phase);
    chirp.phase[0] = part_of_turn(chirp.phase[0]) + offset + Real(at.rise() > 0 ? 1 : -1) / 8;
    // The slope of the phase is -t, which checks its polynomial for nothing. An interpolant on these points is wrong by
    // a fourteenth of the error in its slope at the ends.
    const auto wrong_slope = [&](const Real& x, const Real& time) -> Real {
      return abs(with_derivatives<2>(chirp.phase.data(), chirp_terms, x)[1] + time * at.rise() / 2);
    };
    phase_error =
        greater(wrong_slope(-1, at.t.front()), wrong_slope(1, at.t.back())) * (Real(1) / (2 * (envelope_points - 1)));
    if (is_quick) find_cubics();
  }

  /// Returns a bound on the error, in the units of the harmonic's amplitudes.
  ECCMODES_DETAIL_INLINE Real fit(const std::array<AtPoints<Real>, 4>& amplitude, ChirpAmplitude<Real>& out) const {
    constexpr int leading_coefficient = 1 << (envelope_points - 2);  // of the last Chebyshev polynomial
    V error(0);
    for (std::size_t k = 0; k < (chirp.complex ? 4 : 2); ++k) {
      AtPoints<Real> a;
      for (std::size_t j = 0; j < envelope_points; j += width)
        store_points(V(Real(k < 2 ? 1 : -1) * load_points<V>(gain_, j) * load_points<V>(amplitude[k], j)), a, j);
      if (chirp.care == Care::full)
        error = greater(error, abs((out.parts[k] = through_(a)).back()) / leading_coefficient);
      for (std::size_t j = 0; j < envelope_points && chirp.care != Care::full; j += width) {
        V powers(0), left = load_points<V>(a, j);
        for (std::size_t i = 0; i < quick_chirp_terms; ++i) {
          powers = powers + a[knots[i]] * load_points<V>(cubic_[i], j);
          left = left - a[knots[i]] * load_points<V>(cubic_values_[i], j);
        }
        store_points(powers, out.parts[k], j);
        error = greater(error, magnitude(left));
      }
    }
    return highest(error) / lesser(gain_.front(), gain_.back());
  }

 private:
  using V = PointLanes<Real>;
  static constexpr auto width = static_cast<std::size_t>(width_of<V>);
  static constexpr std::array<std::size_t, quick_chirp_terms> knots{0, 2, 5, 7};  // the other points check a cubic

  const AtPoints<Real>& places_of(const ChirpPoints<Real>& at) {
    for (std::size_t j = 0; j < envelope_points; j += width)
      store_points(V((load_points<V>(at.frequency, j) - chirp.centre) * chirp.scale), x_, j);
    return x_;
  }

  /// Those of Lagrange: each is 1 at its knot, and 0 at the others.
  void find_cubics() {
    ECCMODES_DETAIL_UNROLL(4)
    for (std::size_t i = 0; i < quick_chirp_terms; ++i) {
      const Real &own = x_[knots[i]], &a = x_[knots[(i + 1) % 4]], &b = x_[knots[(i + 2) % 4]],
                 &c = x_[knots[(i + 3) % 4]];
      const Real size = 1 / ((own - a) * (own - b) * (own - c));
      const AtPoints<Real> powers{-a * b * c, a * b + (a + b) * c, -(a + b + c), 1};
      for (std::size_t j = 0; j < envelope_points; j += width) {
        const V x = load_points<V>(x_, j);
        store_points(V(size * gather<V>([&](int k) { return powers[j + static_cast<std::size_t>(k)]; })), cubic_[i], j);
        store_points(V(size * (x - a) * (x - b) * (x - c)), cubic_values_[i], j);
      }
    }
  }

  AtPoints<Real> x_;
  Interpolator<Real, envelope_points> through_;
  AtPoints<Real> gain_;
  std::array<AtPoints<Real>, quick_chirp_terms> cubic_;
  std::array<AtPoints<Real>, quick_chirp_terms> cubic_values_;
};

/// Carries a harmonic a little past the start or the end of the strain, at point j, and lets it fall to nothing there.
/// Otherwise a sample would come and go at once as the edge passes it. The width is far below sqrt|F'|, which is all
/// that stationary phase can resolve.
template <class Real>
void add_edge(std::span<const SeenHarmonic<Real>> columns, std::size_t j, const Real& t, const HarmonicPhase<Real>& at,
              const Real& offset, ChirpSum<Real>& sum) {
  const Real root = sqrt(effective_chirp(at));
  const bool rises = at.chirp > 0;
  const Real width = (rises == (j != 0) ? root : -root) / 4096, outer = at.frequency + width;
  const Band<Real> band(sum.samples(), lesser(at.frequency, outer), greater(at.frequency, outer));
  if (band.empty()) return;
  const Real turns = part_of_turn(Real(at.turns - at.frequency * t)) + offset + Real(rises ? 1 : -1) / 8;
  std::vector<ChirpAmplitude<Real>> amplitudes;
  for (const SeenHarmonic<Real>& harmonic : columns) {
    amplitudes.push_back({harmonic.column, {}});
    for (std::size_t k = 0; k < 4; ++k) {
      const Real a = (k < 2 ? harmonic.amplitude[k][j] : -harmonic.amplitude[k][j]) / (2 * root);
      amplitudes.back().parts[k] = {a, 0, -3 * a, 2 * a};
    }
  }
  band.add({0, 0, at.frequency, 1 / width, true, Care::full, {turns, -t * width}}, amplitudes, sum);
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
