// The modes of the orbit's frame at given times, with lanes across the times. They know nothing of the observer.
#pragma once

#include <numeric>

#include "../../../numerics/special/spin_weighted.hpp"
#include "../../../numerics/special/turns.hpp"
#include "subintervals.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

template <class Real>
class ModeSamples {
 public:
  using V = LanesOf<Real>;

  std::pair<int, int> least{0, std::numeric_limits<int>::min()}, most{max_spherical_degree + 1, 0};  ///< of m and p

  /// With `singly`, no two terms are summed, and only those from `least` to `most` are given.
  ModeSamples(Envelopes<Real>& envelopes, bool singly) : envelopes_(envelopes), singly_(singly), piece_(envelopes, 1) {}

  /// Calls take(term, h) for parts h of the modes, which add up to them. Each begins with that term, and has only its
  /// row. The times must rise across the lanes, and the work is least if they rise from call to call.
  template <class Take>
  void at(const V& t, Take take) {
    const Real &start = envelopes_.ends.front(), &end = envelopes_.ends.back();
    const V never(std::numeric_limits<Real>::max());
    Real next = lowest(if_less(t, start, never, t));
    if (next > end) return;
    const Real per_radian = 1 / (2 * pi<Real>());
    const auto [ell, lambda] = values_at<2>(envelopes_.trajectory.path, of_anomaly, lesser(greater(t, start), end));
    const V anomaly = part_of_turn(V(ell * per_radian)), periastron = part_of_turn(V((lambda - ell) * per_radian));
    // Most phases are a product of two of these powers, of exp(-i lambda) and of exp(i ell).
    std::array<Complex<V>, max_spherical_degree + 1> of_m;
    std::array<Complex<V>, most_sidebands + 1> below;
    const auto raise = [](auto& powers, const V& turns) {
      powers[0] = {V(1), V(0)}, powers[1] = turn_phasor(turns);
      for (std::size_t k = 2; k < powers.size(); ++k) powers[k] = powers[k / 2] * powers[k - k / 2];
    };
    raise(of_m, V(-periastron - anomaly)), raise(below, anomaly);
    const Complex<V> step{below[1].re, -below[1].im};
    while (next <= end) {
      if (!(from_ <= next && is_before(next, to_))) move_to(next);
      ECCMODES_DETAIL_WORK((1 + terms_.size()) * width_of<V>);
      const V is_later = to_ < end ? if_less(t, to_, 0, 1) : if_less(V(end), t, 1, 0);
      const V inside = if_less(t, from_, 0, 1 - is_later), x = inside * ((t - from_) * (2 / (to_ - from_)) - 1);
      for (const auto& [term, first, count] : runs_) {
        const auto [l, m, p] = term.harmonic;
        if (singly_ && (std::pair(m, p) < least || most < std::pair(m, p))) continue;
        const auto a = std::span(order_).subspan(first, count);
        Complex<V> sum = envelopes_.is_complex ? sum_of<true>(a, x, step) : sum_of<false>(a, x, step);
        if (!envelopes_.is_complex && m % 2 != 0) sum = {-sum.im, sum.re};
        const auto [re, im] = below.data()[std::min(std::abs(p - m), most_sidebands)];
        take(term, inside * sum *
                       (std::abs(p - m) <= most_sidebands
                            ? of_m.data()[m] * Complex<V>{re, p < m ? im : -im}
                            : turn_phasor(V(-static_cast<Real>(m) * periastron - static_cast<Real>(p) * anomaly))));
      }
      next = lowest(if_less(V(0), is_later, t, never));
    }
  }

 private:
  static constexpr int most_sidebands = 6;

  /// Terms of one row whose p follow each other.
  struct Run {
    Term term;
    std::size_t first;  ///< in order_
    std::size_t count;
  };

  [[nodiscard]] bool is_before(const Real& t, const Real& to) const { return t < to || to == envelopes_.ends.back(); }

  /// By Horner's rule in exp(-i ell).
  template <bool complex>
  ECCMODES_DETAIL_INLINE Complex<V> sum_of(std::span<const std::size_t> run, const V& x, const Complex<V>& step) const {
    Complex<V> sum{V(0), V(0)};
    for (std::size_t k = run.size(); k-- > 0;) {
      const Envelope<Real>& a = values_[run[k]];
      const V re = horner<envelope_points>(a.re.data(), x);
      const V im = complex ? horner<envelope_points>(a.im.data(), x) : V(0);
      sum = {re + sum.re * step.re - sum.im * step.im, im + sum.re * step.im + sum.im * step.re};
    }
    return sum;
  }

  void move_to(const Real& t) {
    ECCMODES_DETAIL_STAGE("terms: envelopes");
    const std::size_t interval = envelopes_.interval_at(t);
    if (interval != interval_) take_terms(interval);
    if (std::exchange(interval_, interval) != interval || t < to_) piece_.begin(interval);
    const auto sample = [&] {
      envelopes_.sample(interval, terms_, piece_.t, std::span(values_).first(terms_.size()));
      for (std::size_t i = 0; i < terms_.size(); ++i) {
        const std::size_t group = envelopes_.group_of(terms_[i].row);
        piece_.measure(group, values_[i].re), piece_.measure(group, values_[i].im);
      }
    };
    piece_.next([&](const Real&, const Real& to) { return is_before(t, to); }, sample);
    from_ = piece_.t.front(), to_ = piece_.t.back();
    const auto& grid = ChebyshevGrid<Real, envelope_points>::get();
    runs_.clear();
    for (std::size_t k = 0; k < order_.size(); ++k) {
      const Term& term = terms_[order_[k]];
      auto& [re, im] = values_[order_[k]];
      if (term.row >= mode_count && is_faint(term, values_[order_[k]])) continue;
      re = grid.rough_polynomial(envelopes_.is_complex || term.harmonic.m % 2 == 0 ? re : im);
      if (envelopes_.is_complex) im = grid.rough_polynomial(im);
      const auto follows = [&](const Run& run) {
        return run.term.row == term.row && run.term.harmonic.p + static_cast<int>(run.count) == term.harmonic.p;
      };
      if (singly_ || runs_.empty() || !follows(runs_.back())) runs_.push_back({term, k, 0});
      ++runs_.back().count;
    }
  }

  /// The terms of derivatives are selected for those that have only sidebands. The others need far fewer.
  [[nodiscard]] bool is_faint(const Term& term, const Envelope<Real>& value) const {
    using U = PointLanes<Real>;
    constexpr int ends = 8;  // of runs that come near the limit, and share the error
    U most(0);
    for (std::size_t j = 0; j < envelope_points; j += width_of<U>)
      most = greater(most, U(square(load_points<U>(value.re, j)) + square(load_points<U>(value.im, j))));
    return ends * highest(most) <=
           envelopes_.interpolation_share * square(piece_.groups[envelopes_.group_of(term.row)].size);
  }

  /// Sorts them by row, by counting.
  void take_terms(std::size_t interval) {
    envelopes_.terms_of(interval, terms_);
    order_.resize(terms_.size());
    if (values_.size() < terms_.size()) values_.resize(terms_.size());
    places_.assign(terms_.empty() ? 0 : (terms_.back().row / mode_count + 1) * mode_count, 0);
    for (const Term& term : terms_) ++places_[term.row];
    std::exclusive_scan(places_.begin(), places_.end(), places_.begin(), std::size_t{0});
    for (std::size_t i = 0; i < terms_.size(); ++i) order_[places_[terms_[i].row]++] = i;
  }

  Envelopes<Real>& envelopes_;
  bool singly_;
  Subintervals<Real> piece_;
  std::size_t interval_ = std::numeric_limits<std::size_t>::max();
  Real from_ = 0;
  Real to_ = std::numeric_limits<Real>::lowest();
  std::vector<Term> terms_;
  std::vector<Envelope<Real>> values_;  ///< at the points, and then as coefficients of powers
  std::vector<std::size_t> places_;
  std::vector<std::size_t> order_;
  std::vector<Run> runs_;
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
