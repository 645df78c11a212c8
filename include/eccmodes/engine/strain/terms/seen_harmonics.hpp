// All that the synthesis knows of what it sums: slow amplitudes on the phases of one trajectory.
//
// Terms with the same m and p share a phase, and add up to one harmonic. With its two amplitudes a0 and a1, it gives
//
//     first = Re(a0 exp(-i Phi)),     second = Im(a1 exp(-i Phi)),     Phi = m (lambda - ell - phi) + p ell,
//
// less pi/2 in Phi for odd m. The two are h+ and hx, the two parts of a mode, their derivatives, or what a detector
// records. With that Phi the amplitudes of an inspiral are real below 1.5PN order.
#pragma once

#include <memory>

#include "twist.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

template <class Real>
struct SeenHarmonic {
  int m;
  int p;
  /// The real parts of a0 and a1, and then their imaginary parts.
  std::array<AtPoints<Real>, 4> amplitude;
};

/// Part of an interval, with the amplitudes of its harmonics at Chebyshev points.
template <class Real>
struct Subinterval {
  AtPoints<Real> t;
  std::vector<SeenHarmonic<Real>> harmonics;  ///< by m, then p
  Real size;                                  ///< the root of the sum of the squared amplitudes, where that is least
};

/// The pairs (m, p) that each get a row of the output, in order. With none, all harmonics add up in one row.
struct Rows {
  std::vector<std::pair<int, int>> pairs;

  [[nodiscard]] std::size_t size() const { return std::max<std::size_t>(pairs.size(), 1); }
  [[nodiscard]] std::size_t of(int m, int p) const {
    return static_cast<std::size_t>(std::lower_bound(pairs.begin(), pairs.end(), std::pair(m, p)) - pairs.begin());
  }
  [[nodiscard]] bool spans(int m, int p) const {
    return pairs.front() <= std::pair(m, p) && std::pair(m, p) <= pairs.back();
  }

  /// The first of them, as many as can be transformed at once if each has so many samples.
  [[nodiscard]] Rows fitting(std::size_t samples) const {
    constexpr std::size_t most_samples = 1 << 18;  // their transforms take 50 MB, and up to 200 under a small tolerance
    const std::size_t count = std::min(std::max<std::size_t>(most_samples / (samples + 1), 1), pairs.size());
    return {{pairs.begin(), pairs.begin() + static_cast<std::ptrdiff_t>(count)}};
  }
};

template <class Real>
class SeenHarmonics : public Intervals<Real> {
 public:
  Real unit;  ///< about the size of the factors in the amplitudes, to divide by where they could leave a type's range
  Real phi;   ///< in turns
  Real noise = 0;  ///< the rounding error of the amplitudes that were sampled last, where that is not slight
  /// Against the time of the output, how much earlier the source was as the output shows it. It is null for none.
  const Piecewise<Real, 1>* delay = nullptr;

  SeenHarmonics(const Intervals<Real>& layout, const Real& size, const Real& azimuth)
      : Intervals<Real>(layout), unit(size), phi(azimuth) {}
  SeenHarmonics(const SeenHarmonics&) = delete;
  SeenHarmonics& operator=(const SeenHarmonics&) = delete;
  virtual ~SeenHarmonics() = default;

  /// The terms of an interval, by m, then p, then l.
  virtual void terms_of(std::size_t interval, std::vector<Term>& terms) = 0;

  /// The harmonics of some of those terms, at times in the interval. `for_spectrum` gives the amplitudes that
  /// stationary phase needs, and then t must be Chebyshev points.
  virtual void sample(std::size_t interval, std::span<const Term> terms, const AtPoints<Real>& t, bool for_spectrum,
                      std::vector<SeenHarmonic<Real>>& out) = 0;

  /// The number of the four parts of an amplitude that can differ from zero.
  [[nodiscard]] std::size_t parts() const { return this->is_complex ? 4 : 2; }

  /// The constant part of Phi, in turns.
  [[nodiscard]] Real offset(int m) const { return -static_cast<Real>(m) * phi - static_cast<Real>(m % 2) / 4; }

  /// Calls f(subinterval) for subintervals that cover the interval, in order, and over which polynomials hold the
  /// amplitudes. It skips those for which wanted(from, to) is false.
  template <class Wanted, class F>
  void for_each_subinterval(std::size_t interval, const std::vector<Term>& terms, bool for_spectrum, Wanted wanted,
                            F f) {
    Real from = this->ends[interval];
    const Real shortest = (this->ends[interval + 1] - from) / static_cast<Real>(this->most_subintervals);
    for (waiting_.assign(1, this->ends[interval + 1]); !waiting_.empty();) {
      const Real to = waiting_.back();
      if (wanted(from, to)) {
        now_.t = ChebyshevGrid<Real, envelope_points>::get().points(from, to);
        sample(interval, terms, now_.t, for_spectrum, now_.harmonics);
        const Real middle = from + (to - from) / 2;
        if (!measure() && to - from > shortest && from < middle && middle < to) {
          waiting_.push_back(middle);
          continue;
        }
        f(now_);
      }
      from = to;
      waiting_.pop_back();
    }
  }

 private:
  /// Sets the size of the subinterval. True if the last term of the Chebyshev series, which bounds the error, is small
  /// enough.
  bool measure() {
    using V = PointLanes<Real>;
    const Real per_unit = 1 / unit;
    AtPoints<Real> power{};
    Real unresolved = 0;
    for (const SeenHarmonic<Real>& harmonic : now_.harmonics) {
      for (const AtPoints<Real>& a : std::span(harmonic.amplitude).first(parts())) {
        for (std::size_t j = 0; j < envelope_points; j += width_of<V>)
          store_points(V(load_points<V>(power, j) + square(V(per_unit * load_points<V>(a, j)))), power, j);
        unresolved += square(Real(per_unit * ((a[0] - a[7]) / 2 + (a[6] - a[1]) + (a[2] - a[5]) + (a[4] - a[3]))));
      }
    }
    // The power of a single mode can pass through zero. There its error is measured against the power nearby.
    constexpr int deepest_dip = 16;
    const Real least = greater(*std::min_element(power.begin(), power.end()),
                               *std::max_element(power.begin(), power.end()) / deepest_dip);
    now_.size = sqrt(least) * unit;
    return unresolved / square(Real(envelope_points - 1)) <=
           this->interpolation_share * least + square(Real(per_unit * noise));
  }

  Subinterval<Real> now_;
  std::vector<Real> waiting_;  ///< the ends of the subintervals to come, the next last
};

/// Envelopes as an observer sees them, or one of their modes.
template <class Real>
class Projected final : public SeenHarmonics<Real> {
 public:
  /// Both must outlive it.
  Projected(Envelopes<Real>& envelopes, const View<Real>& view)
      : SeenHarmonics<Real>(envelopes, view.unit(), view.phi), envelopes_(envelopes), view_(view) {
    if (!view.twisted) return;
    twist_ = std::make_unique<Twist<Real>>(envelopes.trajectory, *view.twisted);
    this->is_complex = true;
  }

  void terms_of(std::size_t interval, std::vector<Term>& terms) override {
    envelopes_.terms_of(interval, terms);
    if (view_.is_one_mode) std::erase_if(terms, [&](const Term& term) { return !view_.sees(term.row); });
  }

  void sample(std::size_t interval, std::span<const Term> terms, const AtPoints<Real>& t, bool for_spectrum,
              std::vector<SeenHarmonic<Real>>& out) override {
    values_.resize(terms.size());
    envelopes_.sample(interval, terms, t, values_);
    ECCMODES_DETAIL_STAGE("terms: projection");
    out.clear();
    out.reserve(terms.size());
    if (twist_) twist_->move_to(t, for_spectrum, terms);
    for (std::size_t first = 0, last = 0; first < terms.size(); first = last) {
      const auto [l, m, p] = terms[first].harmonic;
      for (; last < terms.size() && terms[last].harmonic.m == m && terms[last].harmonic.p == p; ++last) {
        if (m % 2 == 0) continue;  // or else the factor i goes to the phase
        for (std::size_t j = 0; j < envelope_points; j += width_of<V>) {
          const auto [re, im] = load_points<V>(values_[last], j);
          store_points(Complex<V>{im, -re}, values_[last], j);
        }
      }
      out.push_back({m, p, {}});
      const auto own = terms.subspan(first, last - first);
      const auto values = std::span(values_).subspan(first, last - first);
      twist_ ? twist_->project(own, values, out.back().amplitude) : project(own, values, out.back().amplitude);
    }
  }

 private:
  using V = PointLanes<Real>;

  void project(std::span<const Term> terms, std::span<const Envelope<Real>> values,
               std::array<AtPoints<Real>, 4>& out) const {
    for (std::size_t j = 0; j < envelope_points; j += width_of<V>) {
      std::array<V, 4> sum{V(0), V(0), V(0), V(0)};
      for (std::size_t i = 0; i < terms.size(); ++i) {
        const auto& [first, second] = view_.factor[terms[i].row];
        const auto [re, im] = load_points<V>(values[i], j);
        sum = {sum[0] + first * re, sum[1] + second * re, sum[2] + first * im, sum[3] + second * im};
      }
      for (std::size_t k = 0; k < sum.size(); ++k) store_points(sum[k], out[k], j);
    }
  }

  Envelopes<Real>& envelopes_;
  const View<Real>& view_;
  std::unique_ptr<Twist<Real>> twist_;
  std::vector<Envelope<Real>> values_;
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
