// The derivatives of a strain, as further columns on the same phases:
//
//     d(a exp(-i Phi)) = (da - i a dPhi) exp(-i Phi),     at fixed t.
//
// da and dPhi are differences with a signal that has been moved by a small step. Both are slow, so the step can be
// large enough for rounding not to matter, and no choice of the synthesis enters them.
#pragma once

#include "../../merger/moved_signals.hpp"
#include "../terms/columns.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// With the share of its envelopes that is transformed. Those are the base's, if it has none.
template <class Real>
struct MovedEnvelopes {
  const Moved<Real>& signal;
  Envelopes<Real>& envelopes;
};

/// The rounding errors of a difference of some amplitudes, and of what a difference of their phases adds.
template <class Real>
class RoundingOfChange {
 public:
  void add(const AtPoints<Real>& re, const AtPoints<Real>& im, const PhasesAtPoints<Real>& phases, int m, int p,
           const AtPoints<Real>& t) {
    for (std::size_t j = 0; j < envelope_points; j += width_of<V>) {
      const V turns = magnitude(phases(m, p, j).turns) + magnitude(V(phases(m, p, j).frequency * load_points<V>(t, j)));
      const V size = magnitude(load_points<V>(re, j)) + magnitude(load_points<V>(im, j));
      sizes_ = sizes_ + size, turns_ = turns_ + size * turns;
    }
  }

  [[nodiscard]] Real of(const MovedEnvelopes<Real>& moved) const {
    constexpr int of_amplitude = 4096, of_turn = 24;  // in epsilon; the first is for the sums behind an amplitude
    return epsilon<Real>() * width_of<V> / envelope_points *
           highest(V(of_amplitude * sizes_ + Real(moved.signal.moves_orbit ? of_turn : 0) * turns_));
  }

 private:
  using V = PointLanes<Real>;

  V sizes_ = V(0);
  V turns_ = V(0);
};

/// The terms of a signal, and then da - i a dPhi for each moved one, in a table of rows of its own.
template <class Real>
class ChangedEnvelopes final : public Envelopes<Real> {
 public:
  ChangedEnvelopes(Envelopes<Real>& base, std::span<const MovedEnvelopes<Real>> moved)
      : Envelopes<Real>(static_cast<const Intervals<Real>&>(base)),
        base_(base),
        moved_(moved),
        noise_(moved.size() + 1) {
    this->is_complex = true, this->noise = noise_;
  }

  /// Those that any of the signals has.
  void common_terms(std::size_t interval, std::vector<Term>& terms) {
    base_.terms_of(interval, terms);
    for (const MovedEnvelopes<Real>& one : moved_) {
      if (one.signal.adds_terms) one.envelopes.terms_of(one.envelopes.interval_at(this->middle_of(interval)), more_);
      if (one.signal.adds_terms && more_.size() > terms.size()) terms.swap(more_);
    }
  }

  void terms_of(std::size_t interval, std::vector<Term>& terms) override {
    common_terms(interval, terms);
    count_ = terms.size();
    for (std::size_t k = 0; k < moved_.size(); ++k) {
      for (std::size_t i = 0; i < count_ && &moved_[k].envelopes != &base_; ++i)
        terms.emplace_back(Term(terms[i])).row += (k + 1) * mode_count;
    }
  }

  /// Of all the terms that were given last.
  void sample(std::size_t interval, std::span<const Term> terms, const AtPoints<Real>& t,
              std::span<Envelope<Real>> out) override {
    using V = PointLanes<Real>;
    base_.sample(interval, terms.first(count_), t, out.first(count_));
    const PhasesAtPoints<Real> phases(this->trajectory, t);
    RoundingOfChange<Real> rounding;
    for (std::size_t i = 0; i < count_; ++i)
      rounding.add(out[i].re, out[i].im, phases, terms[i].harmonic.m, terms[i].harmonic.p, t);
    for (std::size_t k = 0; k < moved_.size(); ++k) noise_[k + 1] = rounding.of(moved_[k]);
    for (std::size_t first = count_; first < terms.size(); first += count_) {
      Envelopes<Real>& moved = moved_[this->group_of(terms[first].row) - 1].envelopes;
      moved.sample(moved.interval_at(this->middle_of(interval)), terms.first(count_), t, out.subspan(first, count_));
      const PhasesAtPoints<Real> moved_phases(moved.trajectory, t);
      for (std::size_t j = 0; j < envelope_points; j += width_of<V>) {
        for (std::size_t i = 0; i < count_; ++i) {
          const auto [l, m, p] = terms[i].harmonic;
          const Complex<V> a = load_points<V>(out[i], j);
          const V turned = 2 * pi<Real>() * (moved_phases(m, p, j).turns - phases(m, p, j).turns);
          store_points(load_points<V>(out[first + i], j) - a - turned * Complex<V>{-a.im, a.re}, out[first + i], j);
        }
      }
    }
  }

 private:
  Envelopes<Real>& base_;
  std::span<const MovedEnvelopes<Real>> moved_;
  std::vector<Real> noise_;
  std::vector<Term> more_;
  std::size_t count_ = 0;
};

/// The signal's own column, and then one for each moved signal. The views have one column.
template <class Real>
class DerivedColumns final : public Columns<Real> {
 public:
  using V = LanesOf<Real>;

  DerivedColumns(Envelopes<Real>& envelopes, const View<Real>& view, std::vector<MovedEnvelopes<Real>> moved)
      : Columns<Real>(envelopes, {moved.size() + 1}, view.unit(), view.phi),
        moved_(std::move(moved)),
        base_(envelopes, view),
        changes_(envelopes, moved_),
        modes_(changes_, false),
        noise_(moved_.size() + 1) {
    this->is_complex = true, this->noise = noise_;
    for (const MovedEnvelopes<Real>& one : moved_)
      seen_.emplace_back(one.envelopes, *one.signal.view).twist = this->twist;
  }

  void terms_of(std::size_t interval, std::vector<Term>& terms) override { changes_.common_terms(interval, terms); }

  void sample(std::size_t interval, std::span<const Term> terms, const AtPoints<Real>& t, bool for_spectrum,
              std::vector<SeenHarmonic<Real>>& out) override {
    base_.sample(interval, terms, t, for_spectrum, values_);
    const std::size_t columns = this->shape.count;
    out.resize(values_.size() * columns);
    const PhasesAtPoints<Real> phases(this->trajectory, t);
    RoundingOfChange<Real> rounding;
    for (std::size_t i = 0; i < values_.size(); ++i) {
      const auto& [m, p, column, group, a] = out[i * columns] = values_[i];
      rounding.add(a[0], a[2], phases, m, p, t), rounding.add(a[1], a[3], phases, m, p, t);
    }
    for (std::size_t k = 0; k < seen_.size(); ++k) {
      Projected<Real>& moved = seen_[k];
      moved.sample(moved.interval_at(this->middle_of(interval)), terms, t, for_spectrum, moved_values_);
      const PhasesAtPoints<Real> moved_phases(moved.trajectory, t);
      noise_[k + 1] = rounding.of(moved_[k]) / abs(moved_[k].signal.step);
      for (std::size_t i = 0; i < values_.size(); ++i) {
        SeenHarmonic<Real>& change = out[i * columns + k + 1] = moved_values_[i];
        change.column = change.group = k + 1;
        derive(change, values_[i], t, {&phases, &moved_phases}, for_spectrum);
      }
    }
  }

  [[nodiscard]] std::size_t derivatives() const override { return moved_.size(); }

  [[nodiscard]] HarmonicPhase<Real> slope_of_phase(std::size_t column, int m, int p, const Real& t) const override {
    const auto a = OrbitPhases<Real>(this->trajectory, t)(m, p);
    const auto b = OrbitPhases<Real>(seen_[column - 1].trajectory, t)(m, p);
    const Real& step = moved_[column - 1].signal.step;
    return {(b.turns - a.turns) / step, (b.frequency - a.frequency) / step, (b.chirp - a.chirp) / step,
            (b.bend - a.bend) / step};
  }

  /// The factors of the links are moved too.
  void at(const V& t, std::size_t first, std::span<Complex<V>> z) override {
    h_.resize((seen_.size() + 1) * mode_count, {V(0), V(0)});
    for (std::size_t table = 0; table < h_.size(); table += mode_count) {
      for (const Link<Real>& link : base_.factors.links) h_[table + link.row] = {V(0), V(0)};
    }
    modes_.at(t, [&](const Term& term, const Complex<V>& h) { h_[term.row] = h_[term.row] + h; });
    LinkFactors<Real>& own = base_.factors;
    // Under precession, slight turns about three axes serve every moved frame.
    const V inside = greater(t, this->trajectory.start()), turn(Real(1) / 10'000'000), none(0);
    const Quaternion<V> rotation = own.view.precesses ? own.rotation_at(inside) : Quaternion<V>{};
    const std::array<Vector<V>, 3> axes{{{turn, none, none}, {none, turn, none}, {none, none, turn}}};
    std::array<Complex<V>, 3> turned{};
    for (std::size_t j = 0; j < axes.size() && own.view.precesses; ++j)
      own.turn_to(Quaternion<V>{V(1), axes[j]} * rotation), turned[j] = column_of(own, 0);
    own.view.precesses ? own.turn_to(rotation) : own.move_to(t);
    const Complex<V> base = z[0] = column_of(own, 0);
    for (std::size_t k = std::max<std::size_t>(first, 1); k < first + z.size(); ++k) {
      LinkFactors<Real>& factors = seen_[k - 1].factors;
      const Moved<Real>& moved = moved_[k - 1].signal;
      Complex<V> change;
      if (own.view.precesses && moved.ahead == 0) {
        const Vector<V> by = V(1 / turn) * (factors.rotation_at(inside) * rotation.conjugate()).v;
        change = column_of(own, k) + V(moved.gain) * base + by.x * (turned[0] - base) + by.y * (turned[1] - base) +
                 by.z * (turned[2] - base);
      } else {
        for (const Link<Real>& link : factors.links) {
          const Real angle = static_cast<Real>(mode_table[link.row].m) * moved.ahead;
          Complex<V>& h = h_[k * mode_count + link.row];
          h = (h_[link.row] + h) * Complex<V>{1 - angle * angle / 2, -angle};
        }
        factors.move_to(t), change = column_of(factors, k) - base;
      }
      z[k - first] = V(1 / moved.step) * change;
    }
  }

 private:
  using U = PointLanes<Real>;

  /// Of one table of modes in h_.
  [[nodiscard]] ECCMODES_DETAIL_INLINE Complex<V> column_of(const LinkFactors<Real>& factors, std::size_t table) const {
    Complex<V> sum{V(0), V(0)};
    for (const Link<Real>& link : factors.links) factors.add(link.row, h_[table * mode_count + link.row], 0, {&sum, 1});
    return sum;
  }

  /// Turns a moved harmonic into its derivative.
  void derive(SeenHarmonic<Real>& moved, const SeenHarmonic<Real>& base, const AtPoints<Real>& t,
              const std::array<const PhasesAtPoints<Real>*, 2>& phases, bool for_spectrum) const {
    const auto& [m, p, column, group, amplitude] = moved;
    const Real per_step = 1 / moved_[column - 1].signal.step, delay = moved_[column - 1].signal.delay;
    const Real turn = base_.offset(m) - seen_[column - 1].offset(m);
    const Complex<Real> offset = turn == 0 ? Complex<Real>{1, 0} : turn_phasor(turn);
    std::array<AtPoints<Real>, 4> slope{};
    for (std::size_t k = 0; k < 4 && for_spectrum; ++k)
      slope[k] = ChebyshevGrid<Real, envelope_points>::get().slope(base.amplitude[k]);
    for (std::size_t j = 0; j < envelope_points; j += width_of<U>) {
      const HarmonicPhase<U> a = (*phases[0])(m, p, j), b = (*phases[1])(m, p, j);
      U later(0), gain(0);
      if (for_spectrum) {
        // Stationary phase holds f, not t. The stationary point moves, and the factor 1 / sqrt(F') changes. Where a
        // harmonic turns, it has a form of its own, so 1 / F' is rounded off there.
        const U orbit = (*phases[0])(1, 1, j).chirp / 8, size = magnitude(a.chirp) + magnitude(orbit);
        const U per_size = 1 / size, x = a.chirp * per_size;
        const U per_chirp =
            if_less(U(0), size, x * x * x * per_size / (power(x, 4) + power(U(orbit * per_size), 4)), 0);
        later = (a.frequency - b.frequency) * per_chirp;
        gain = (a.chirp - b.chirp - a.bend * later) * per_chirp / 2;
        later = later * (2 / (t.back() - t.front()));
      }
      for (std::size_t k = 0; k < 2; ++k) {
        const auto of = [&](const auto& x) { return Complex<U>{load_points<U>(x[k], j), load_points<U>(x[k + 2], j)}; };
        const Complex<U> own = of(base.amplitude);
        const auto [re, im] =
            U(per_step) *
            (of(moved.amplitude) * Complex<U>{offset.re, offset.im} - own +
             own * Complex<U>{gain, 2 * pi<Real>() * (a.turns - b.turns + delay * a.frequency)} + later * of(slope));
        store_points(re, moved.amplitude[k], j), store_points(im, moved.amplitude[k + 2], j);
      }
    }
  }

  std::vector<MovedEnvelopes<Real>> moved_;
  Projected<Real> base_;
  std::deque<Projected<Real>> seen_;  ///< the moved signals
  ChangedEnvelopes<Real> changes_;
  ModeSamples<Real> modes_;
  std::vector<Real> noise_;
  std::vector<SeenHarmonic<Real>> values_;
  std::vector<SeenHarmonic<Real>> moved_values_;
  std::vector<Complex<V>> h_;  ///< the modes, and then their changes
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
