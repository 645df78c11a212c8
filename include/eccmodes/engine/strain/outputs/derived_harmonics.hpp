// The derivative of a strain, as one more set of amplitudes on the same phases:
//
//     d(a exp(-i Phi)) = (da - i a dPhi) exp(-i Phi),     at fixed t.
//
// da and dPhi are differences with a signal that has been moved by a small step. Both are slow, so the step can be
// large enough for rounding not to matter, and no choice of the synthesis enters them.
#pragma once

#include "../terms/seen_harmonics.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

template <class Real>
class DerivedHarmonics final : public SeenHarmonics<Real> {
 public:
  DerivedHarmonics(Envelopes<Real>& envelopes, const View<Real>& view, Envelopes<Real>& moved,
                   const View<Real>& moved_view, const Real& step)
      : SeenHarmonics<Real>(envelopes, view.unit(), view.phi),
        base_(envelopes, view),
        moved_(moved, moved_view),
        step_(step) {
    this->is_complex = true;
  }

  void terms_of(std::size_t interval, std::vector<Term>& terms) override {
    // At e = 0 only the moved signal has sidebands.
    base_.terms_of(interval, terms);
    moved_.terms_of(moved_.interval_at(this->middle_of(interval)), more_);
    if (more_.size() > terms.size()) terms.swap(more_);
  }

  void sample(std::size_t interval, std::span<const Term> terms, const AtPoints<Real>& t, bool for_spectrum,
              std::vector<SeenHarmonic<Real>>& out) override {
    base_.sample(interval, terms, t, for_spectrum, out);
    moved_.sample(moved_.interval_at(this->middle_of(interval)), terms, t, for_spectrum, moved_values_);
    const Phases phases = phases_at(base_.trajectory, t), moved_phases = phases_at(moved_.trajectory, t);
    Real noise = 0;
    for (std::size_t k = 0; k < out.size(); ++k)
      noise += derive(out[k], moved_values_[k], t, {&phases, &moved_phases}, for_spectrum);
    this->noise = noise;
  }

 private:
  using V = PointLanes<Real>;
  using Phases = AtPoints<OrbitPhases<Real>>;

  /// Turns a harmonic into its derivative, and returns the rounding error of that.
  Real derive(SeenHarmonic<Real>& harmonic, const SeenHarmonic<Real>& moved, const AtPoints<Real>& t,
              const std::array<const Phases*, 2>& phases, bool for_spectrum) const {
    const int m = harmonic.m;
    AtPoints<Real> turned, later{}, gain{};
    Real turns = 0;
    for (std::size_t j = 0; j < envelope_points; ++j) {
      const HarmonicPhase<Real> a = (*phases[0])[j](m, harmonic.p), b = (*phases[1])[j](m, harmonic.p);
      turned[j] = 2 * pi<Real>() * (b.turns - a.turns);
      turns = greater(turns, abs(a.turns) + abs(a.frequency * t[j]));
      if (!for_spectrum) continue;
      // Stationary phase holds f, not t. The stationary point moves, and the factor 1 / sqrt(F') changes. Where a
      // harmonic turns, it has a form of its own, so 1 / F' is rounded off there.
      const Real orbit = (*phases[0])[j](1, 1).chirp / 8, size = abs(a.chirp) + abs(orbit);
      if (size == 0) continue;
      const Real x = a.chirp / size, per_chirp = x * x * x / (size * (power(x, 4) + power(Real(orbit / size), 4)));
      later[j] = (a.frequency - b.frequency) * per_chirp;
      gain[j] = (a.chirp - b.chirp - a.bend * later[j]) * per_chirp / 2;
    }
    const Complex<Real> offset = phasor(Real(2 * pi<Real>() * (base_.offset(m) - moved_.offset(m))));
    const auto& grid = ChebyshevGrid<Real, envelope_points>::get();
    Real size = 0;
    for (std::size_t k = 0; k < 2; ++k) {
      AtPoints<Real>&re = harmonic.amplitude[k], &im = harmonic.amplitude[k + 2];
      const Envelope<Real> slope = for_spectrum ? Envelope<Real>{grid.slope(re), grid.slope(im)} : Envelope<Real>{};
      const Real per_time = for_spectrum ? Real(2 / (t.back() - t.front())) : Real(0);
      for (std::size_t j = 0; j < envelope_points; j += width_of<V>) {
        const Complex<V> a{load_points<V>(re, j), load_points<V>(im, j)};
        const Complex<V> b =
            Complex<V>{load_points<V>(moved.amplitude[k], j), load_points<V>(moved.amplitude[k + 2], j)} *
            Complex<V>{offset.re, offset.im};
        const Complex<V> change = Complex<V>{b.re - a.re, b.im - a.im} +
                                  a * Complex<V>{load_points<V>(gain, j), -load_points<V>(turned, j)} +
                                  load_points<V>(slope, j) * Complex<V>{per_time * load_points<V>(later, j), V(0)};
        store_points(V(change.re / step_), re, j);
        store_points(V(change.im / step_), im, j);
        size = greater(size, highest(V(greater(a.re, -a.re) + greater(a.im, -a.im))));
      }
    }
    constexpr int roundings = 64;  // of a phase, and of the sums behind an amplitude
    return roundings * epsilon<Real>() * (roundings + 2 * pi<Real>() * turns) * size / abs(step_);
  }

  Projected<Real> base_;
  Projected<Real> moved_;
  Real step_;
  std::vector<Term> more_;
  std::vector<SeenHarmonic<Real>> moved_values_;
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
