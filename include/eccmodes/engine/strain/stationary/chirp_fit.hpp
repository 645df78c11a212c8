// The stationary-phase term of one harmonic over an interval of time, as polynomials in frequency.
//
// At the time where a harmonic's frequency F(t) is f, it gives G = conj(a) / (2 sqrt|F'|) exp(2 pi i (Phi - f t +-
// 1/8)), with Phi in turns and the sign of F'. No time is solved for: F and G are computed at the points of the
// interval, and interpolated as functions of F.
#pragma once

#include "../terms/seen_harmonics.hpp"
#include "band.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// A harmonic at the points of an interval.
template <class Real>
struct ChirpPoints {
  const AtPoints<Real>& t;
  const std::array<AtPoints<Real>, 4>& amplitude;
  std::size_t parts;  ///< of the amplitudes, that can differ from zero
  AtPoints<HarmonicPhase<Real>> phase;

  [[nodiscard]] Real rise() const { return phase.back().frequency - phase.front().frequency; }

  [[nodiscard]] bool is_monotonic() const {
    bool monotonic = true;
    for (std::size_t j = 1; j < envelope_points; ++j)
      monotonic = monotonic && (phase[j].frequency - phase[j - 1].frequency) * rise() > 0;
    return monotonic;
  }

  [[nodiscard]] Band<Real> band(std::span<const Real> samples) const {
    const Real &first = phase.front().frequency, &last = phase.back().frequency;
    return {samples, lesser(first, last), greater(first, last)};
  }

  /// The largest of its amplitudes.
  [[nodiscard]] Real size() const {
    using V = PointLanes<Real>;
    V size(0);
    for (const AtPoints<Real>& part : std::span(amplitude).first(parts)) {
      for (std::size_t j = 0; j < envelope_points; j += width_of<V>) {
        const V a = load_points<V>(part, j);
        size = greater(size, greater(a, -a));
      }
    }
    return highest(size);
  }

  /// In turns.
  [[nodiscard]] Real rounding_of_phase() const {
    return 256 * epsilon<Real>() *
           (abs(phase.back().turns) + abs(phase.back().frequency * t.back()) +
            abs(phase.front().frequency * t.front()));
  }
};

/// |F'|. Where a turn lies just outside the inspiral, it is held at what the peak of the uniform form corresponds to.
template <class Real>
ECCMODES_DETAIL_INLINE Real effective_chirp(const HarmonicPhase<Real>& at) {
  constexpr int cube_ratio = 146;
  const Real chirp = abs(at.chirp);
  return cube_ratio * chirp * chirp * chirp >= at.bend * at.bend
             ? chirp
             : square(cube_root(Real(abs(at.bend)))) / cube_root(Real(cube_ratio));
}

/// The polynomials through points where the frequency is monotonic, and bounds on their errors.
template <class Real>
class ChirpFit {
 public:
  Chirp<Real> chirp;
  Real amplitude_error;  ///< in the units of the harmonic's amplitudes
  Real phase_error;      ///< in turns

  /// `offset` is SeenHarmonics::offset().
  ECCMODES_DETAIL_INLINE ChirpFit(const ChirpPoints<Real>& harmonic, Care care, const Real& offset)
      : chirp{0,
              0,
              harmonic.phase.front().frequency + harmonic.rise() / 2,
              2 / harmonic.rise(),
              harmonic.parts == 4,
              care,
              {},
              {}} {
    AtPoints<Real> x;
    AtPoints<Real> gain;
    for (std::size_t j = 0; j < envelope_points; ++j) {
      const HarmonicPhase<Real>& at = harmonic.phase[j];
      x[j] = (at.frequency - chirp.centre) * chirp.scale;
      chirp.phase[j] = at.turns - at.frequency * harmonic.t[j];
      gain[j] = effective_chirp(at);
    }
    using V = PointLanes<Real>;
    for (std::size_t j = 0; j < envelope_points; j += width_of<V>) {
      const V factor = 1 / (2 * sqrt(load_points<V>(gain, j)));
      store_points(factor, gain, j);
      for (std::size_t k = 0; k < harmonic.parts; ++k)
        store_points(V((k < 2 ? factor : -factor) * load_points<V>(harmonic.amplitude[k], j)), chirp.amplitude[k], j);
    }
    const Interpolator<Real, envelope_points> through(x);
    chirp.phase = through(chirp.phase);
    chirp.phase[0] = part_of_turn(chirp.phase[0]) + offset + Real(harmonic.rise() > 0 ? 1 : -1) / 8;
    phase_error = error_from_slopes(harmonic.t);
    const auto parts = std::span(chirp.amplitude).first(harmonic.parts);
    amplitude_error =
        (care == Care::full ? fit_in_full(parts, through) : fit_cubics(parts, x)) / lesser(gain.front(), gain.back());
  }

 private:
  /// The slope of the phase is -t, which checks its polynomial for nothing. An interpolant on these points is wrong by
  /// a fourteenth of the error in its slope at the ends.
  [[nodiscard]] Real error_from_slopes(const AtPoints<Real>& t) const {
    const auto wrong_slope = [&](const Real& x, const Real& time) -> Real {
      return abs(with_derivatives<2>(chirp.phase.data(), chirp_terms, x)[1] + time / chirp.scale);
    };
    return greater(wrong_slope(-1, t.front()), wrong_slope(1, t.back())) / (2 * (envelope_points - 1));
  }

  /// This and the next turn values into coefficients, and return a bound on the error of that.
  static Real fit_in_full(std::span<AtPoints<Real>> parts, const Interpolator<Real, envelope_points>& through) {
    constexpr int leading_coefficient = 1 << (envelope_points - 2);  // of the last Chebyshev polynomial
    Real error = 0;
    for (AtPoints<Real>& a : parts) error = greater(error, abs((a = through(a)).back()) / leading_coefficient);
    return error;
  }

  static Real fit_cubics(std::span<AtPoints<Real>> parts, const AtPoints<Real>& x) {
    const Interpolator<Real, quick_chirp_terms> cubic({x[0], x[2], x[5], x[7]});
    Real error = 0;
    for (AtPoints<Real>& a : parts) {
      const auto c = cubic({a[0], a[2], a[5], a[7]});
      for (const std::size_t j : {1U, 3U, 4U, 6U})
        error = greater(error, abs(horner<quick_chirp_terms>(c.data(), x[j]) - a[j]));
      std::copy(c.begin(), c.end(), a.begin());
    }
    return error;
  }
};

/// Carries a harmonic a little past the start or the end of the strain, at point j, and lets it fall to nothing there.
/// Otherwise a sample would come and go at once as the edge passes it. The width is far below sqrt|F'|, which is all
/// that stationary phase can resolve.
template <class Real>
void add_edge(const SeenHarmonic<Real>& harmonic, std::size_t j, const Real& t, const HarmonicPhase<Real>& at,
              const Real& offset, ChirpSum<Real>& sum) {
  const Real root = sqrt(effective_chirp(at));
  const bool rises = at.chirp > 0;
  const Real width = (rises == (j != 0) ? root : -root) / 4096;
  const Real outer = at.frequency + width;
  const Band<Real> band(sum.samples(), lesser(at.frequency, outer), greater(at.frequency, outer));
  if (band.empty()) return;
  Chirp<Real> chirp{0, 0, at.frequency, 1 / width, true, Care::full, {}, {}};
  chirp.phase[0] = part_of_turn(Real(at.turns - at.frequency * t)) + offset + Real(rises ? 1 : -1) / 8;
  chirp.phase[1] = -t * width;
  for (std::size_t k = 0; k < 4; ++k) {
    const Real a = (k < 2 ? harmonic.amplitude[k][j] : -harmonic.amplitude[k][j]) / (2 * root);
    chirp.amplitude[k] = {a, 0, -3 * a, 2 * a};
  }
  band.add(chirp, sum);
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
