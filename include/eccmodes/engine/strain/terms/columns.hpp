// All that the two transforms know of what they sum: columns, which are slow amplitudes on the phases of one
// trajectory.
//
// Terms with the same m and p share a phase, and add up to one harmonic. With its two amplitudes a0 and a1 in a column,
// it gives that column's outputs
//
//     first = Re(a0 exp(-i Phi)),     second = Im(a1 exp(-i Phi)),     Phi = m (lambda - ell - phi) + p ell,
//
// less pi/2 in Phi for odd m. The two are h+ and hx or a part of them, the two parts of a mode, their derivatives, or
// what a detector records. With that Phi the amplitudes of an inspiral are real below 1.5PN order.
#pragma once

#include <memory>

#include "mode_samples.hpp"
#include "twist.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// A harmonic in one column.
template <class Real>
struct SeenHarmonic {
  int m;
  int p;
  std::size_t column;
  std::size_t group;  ///< as in Subintervals
  /// The real parts of a0 and a1, and then their imaginary parts.
  std::array<AtPoints<Real>, 4> amplitude;
};

template <class Real>
class Columns : public TermsInTime<Real> {
 public:
  using V = LanesOf<Real>;

  const ColumnShape shape;
  const Real unit;  ///< about the size of the factors, to divide by where amplitudes could leave a type's range
  const Real phi;   ///< in turns
  /// Against the time of the output, how much earlier the source was as the output shows it. It is null for none.
  const Piecewise<Real, 1>* delay = nullptr;

  Columns(const Intervals<Real>& layout, ColumnShape columns, const Real& size, const Real& azimuth)
      : TermsInTime<Real>(layout), shape(columns), unit(size), phi(azimuth) {}

  /// The harmonics of some terms of an interval, at times in it: by m, then p, then column. `for_spectrum` gives the
  /// amplitudes that stationary phase needs, and then t must be Chebyshev points.
  virtual void sample(std::size_t interval, std::span<const Term> terms, const AtPoints<Real>& t, bool for_spectrum,
                      std::vector<SeenHarmonic<Real>>& out) = 0;

  /// The columns from `first` on, at times as in ModeSamples. They are zero outside the intervals.
  virtual void at(const V& t, std::size_t first, std::span<Complex<V>> z) = 0;

  /// So many columns after the first are its derivatives. For each, the next gives that of a harmonic's phase.
  [[nodiscard]] virtual std::size_t derivatives() const { return 0; }
  [[nodiscard]] virtual HarmonicPhase<Real> slope_of_phase(std::size_t /*column*/, int /*m*/, int /*p*/,
                                                           const Real& /*t*/) const {
    return {};
  }

  /// The number of the four parts of an amplitude that can differ from zero.
  [[nodiscard]] std::size_t parts() const { return this->is_complex ? 4 : 2; }

  /// The constant part of Phi, in turns.
  [[nodiscard]] Real offset(int m) const { return -static_cast<Real>(m) * phi - static_cast<Real>(m % 2) / 4; }
};

/// Envelopes through a view. Both must outlive it.
template <class Real>
class Projected final : public Columns<Real> {
 public:
  using V = LanesOf<Real>;

  LinkFactors<Real> factors;

  Projected(Envelopes<Real>& envelopes, const View<Real>& view)
      : Columns<Real>(envelopes, view.columns, view.unit(), view.phi),
        factors(envelopes.trajectory.frame, view, envelopes.modes),
        envelopes_(envelopes),
        modes_(envelopes, !view.harmonics.empty()) {
    if (view.precesses) this->is_complex = true;
  }

  void terms_of(std::size_t interval, std::vector<Term>& terms) override { envelopes_.terms_of(interval, terms); }

  void sample(std::size_t interval, std::span<const Term> terms, const AtPoints<Real>& t, bool for_spectrum,
              std::vector<SeenHarmonic<Real>>& out) override {
    values_.resize(terms.size());
    envelopes_.sample(interval, terms, t, values_);
    ECCMODES_DETAIL_STAGE("terms: projection");
    out.clear();
    if (factors.view.precesses && !twist_) twist_.emplace(this->trajectory, factors, this->twist);
    if (twist_) twist_->move_to(t, for_spectrum);
    const bool nutates = twist_ && twist_->is_wide();
    if (nutates) envelopes_.nutate(interval, terms, t, by_nutation_ = values_);
    for (std::size_t i = 0; i < terms.size(); ++i) {
      const auto [l, m, p] = terms[i].harmonic;
      const std::size_t row = terms[i].row, shift = factors.view.shift_of(m, p);
      if (m % 2 != 0) divide_by_i(values_[i]);  // that factor goes to the phase
      if (m % 2 != 0 && nutates) divide_by_i(by_nutation_[i]);
      if (twist_) twist_->take(terms[i].harmonic, values_[i], nutates ? &by_nutation_[i] : nullptr);
      for (std::size_t k = factors.first[row]; k < factors.first[row + 1]; ++k) {
        const std::size_t column = factors.links[k].column + shift;
        if (out.empty() || std::tie(out.back().m, out.back().p, out.back().column) != std::tie(m, p, column))
          out.push_back({m, p, column, this->group_of(row), {}});
        twist_ ? twist_->add(k, out.back().amplitude) : add(factors.links[k], values_[i], out.back().amplitude);
      }
      if (factors.view.has_every_m) add_mirrors(row, l, out);
    }
  }

  void at(const V& t, std::size_t first, std::span<Complex<V>> z) override {
    std::fill(z.begin(), z.end(), Complex<V>{V(0), V(0)});
    if (factors.view.has_every_m) {
      std::array<Complex<V>, mode_count> h;
      h.fill({V(0), V(0)});
      modes_.at(t, [&](const Term& term, const Complex<V>& part) { h[term.row] = h[term.row] + part; });
      return factors.add_to_every_m(t, h, 0 - first, z);
    }
    if (const auto& all = factors.view.harmonics; !all.empty())
      modes_.least = all[first], modes_.most = all[first + z.size() - 1];
    modes_.at(t, [&, is_ready = false](const Term& term, const Complex<V>& h) mutable {
      if (!std::exchange(is_ready, true)) factors.move_to(t);
      factors.add(term.row, h, factors.view.shift_of(term.harmonic.m, term.harmonic.p) - first, z);
    });
  }

 private:
  using U = PointLanes<Real>;

  static void divide_by_i(Envelope<Real>& value) {
    for (std::size_t j = 0; j < envelope_points; j += width_of<U>) {
      const auto [re, im] = load_points<U>(value, j);
      store_points(Complex<U>{im, -re}, value, j);
    }
  }

  /// Puts the columns with s < 0 before those from 0 to l, which are the last.
  void add_mirrors(std::size_t row, int l, std::vector<SeenHarmonic<Real>>& out) const {
    out.resize(out.size() + static_cast<std::size_t>(l));
    const auto middle = std::copy_backward(out.end() - 2 * l - 1, out.end() - l, out.end());
    for (int s = 1; s <= l; ++s) {
      (middle[-s] = middle[s]).column -= 2 * static_cast<std::size_t>(s);
      const Real sign = factors.sign_of_mirror(row, s);
      for (std::size_t k = 0; k < 4; ++k) {
        for (Real& x : middle[-s].amplitude[k]) x *= k % 2 == 0 ? sign : Real(-sign);
      }
    }
  }

  static void add(const Link<Real>& link, const Envelope<Real>& value, std::array<AtPoints<Real>, 4>& to) {
    for (std::size_t j = 0; j < envelope_points; j += width_of<U>) {
      const auto [re, im] = load_points<U>(value, j);
      for (std::size_t k = 0; k < 4; ++k)
        store_points(U(load_points<U>(to[k], j) + link.factor[k % 2] * (k < 2 ? re : im)), to[k], j);
    }
  }

  Envelopes<Real>& envelopes_;
  ModeSamples<Real> modes_;
  std::optional<Twist<Real>> twist_;
  std::vector<Envelope<Real>> values_;
  std::vector<Envelope<Real>> by_nutation_;
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
