// The envelopes of a strain as one observer sees them, as smooth functions of time.
//
// Harmonics with the same m and p share a phase, and add up to one line. With its two amplitudes a0 and a1, it gives
//
//     first = Re(a0 exp(-i Phi)),     second = Im(a1 exp(-i Phi)),     Phi = m (lambda - ell - phi) + p ell,
//
// less pi/2 in Phi for odd m. The two are h+ and hx, or the two parts of a mode. With that Phi the amplitudes are real
// below 1.5PN order.
#pragma once

#include <memory>

#include "twist.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

template <class Real>
struct Line {
  int m;
  int p;
  /// The real parts of a0 and a1, and then their imaginary parts.
  std::array<AtPoints<Real>, 4> amplitude;
};

/// A stretch of time within a panel, with the amplitudes of its lines at Chebyshev points.
template <class Real>
struct Span {
  AtPoints<Real> t;
  std::vector<Line<Real>> lines;  ///< by m, then p
  Real size;                      ///< the root of the sum of the squared amplitudes, where that is least
};

template <class Real>
class LineSampler {
 public:
  using Grid = ChebyshevGrid<Real, line_points>;

  /// `for_spectrum` gives the spans of a precessing orbit the amplitudes that stationary phase needs.
  LineSampler(Envelopes<Real>& envelopes, const View<Real>& view, bool for_spectrum = false)
      : envelopes_(envelopes), view_(view), for_spectrum_(for_spectrum) {
    if (view.twisted) twist_ = std::make_unique<Twist<Real>>(envelopes.trajectory, *view.twisted);
  }

  /// The number of the four parts of Line::amplitude that can differ from zero.
  [[nodiscard]] std::size_t parts() const { return envelopes_.is_complex || twist_ ? 4 : 2; }

  /// Calls f(span) for spans that cover the panel, in order. It skips those for which wanted(from, to) is false.
  template <class Wanted, class F>
  void for_each_span(std::size_t panel, const std::vector<Term>& terms, Wanted wanted, F f) {
    const std::span<const Real> panels = envelopes_.ends;
    const Real shortest = (panels[panel + 1] - panels[panel]) / static_cast<Real>(envelopes_.most_spans);
    Real from = panels[panel];
    for (std::vector<Real> ends{panels[panel + 1]}; !ends.empty();) {
      const Real to = ends.back();
      if (wanted(from, to)) {
        span_.t = Grid::get().points(from, to);
        sample(panel, terms, span_.t, span_.lines);
        const Real middle = from + (to - from) / 2;
        if (!measure() && to - from > shortest && from < middle && middle < to) {
          ends.push_back(middle);
          continue;
        }
        f(span_);
      }
      from = to;
      ends.pop_back();
    }
  }

  /// The lines of the terms, at any times in their panel.
  void sample(std::size_t panel, std::span<const Term> terms, const AtPoints<Real>& t, std::vector<Line<Real>>& lines) {
    values_.resize(terms.size());
    envelopes_.sample(panel, terms, t, values_);
    lines.clear();
    if (twist_) return twist(terms, t, lines);
    for (std::size_t i = 0; i < terms.size(); ++i) {
      const Harmonic& harmonic = terms[i].harmonic;
      if (lines.empty() || lines.back().m != harmonic.m || lines.back().p != harmonic.p)
        lines.push_back({harmonic.m, harmonic.p, {}});
      auto& amplitude = lines.back().amplitude;
      const auto [first, second] = view_.factor[terms[i].row];
      const bool odd = harmonic.m % 2 != 0;  // then the factor i goes to the phase
      for (std::size_t j = 0; j < line_points; ++j) {
        const Real re = odd ? values_[i].im[j] : values_[i].re[j];
        const Real im = odd ? -values_[i].re[j] : values_[i].im[j];
        amplitude[0][j] += first * re;
        amplitude[1][j] += second * re;
        amplitude[2][j] += first * im;
        amplitude[3][j] += second * im;
      }
    }
  }

 private:
  void twist(std::span<const Term> terms, const AtPoints<Real>& t, std::vector<Line<Real>>& lines) {
    twist_->move_to(t, for_spectrum_);
    for (std::size_t first = 0, last = 0; first < terms.size(); first = last) {
      const auto [l, m, p] = terms[first].harmonic;
      for (; last < terms.size() && terms[last].harmonic.m == m && terms[last].harmonic.p == p; ++last) {
        if (m % 2 == 0) continue;
        std::swap(values_[last].re, values_[last].im);
        for (Real& im : values_[last].im) im = -im;
      }
      lines.push_back({m, p, {}});
      twist_->project(terms.subspan(first, last - first), std::span(values_).subspan(first, last - first),
                      lines.back().amplitude);
    }
  }

  /// Sets the size of the span. True if the last term of the Chebyshev series, which bounds the error, is small enough.
  bool measure() {
    const Real unit = 1 / view_.unit();
    AtPoints<Real> power{};
    Real unresolved = 0;
    for (const Line<Real>& line : span_.lines) {
      for (const AtPoints<Real>& a : std::span(line.amplitude).first(parts())) {
        for (std::size_t j = 0; j < line_points; ++j) power[j] += square(Real(unit * a[j]));
        unresolved += square(Real(unit * ((a[0] - a[7]) / 2 + (a[6] - a[1]) + (a[2] - a[5]) + (a[4] - a[3])) / 7));
      }
    }
    // The power of a single mode can pass through zero. There its error is measured against the power nearby.
    const Real least =
        greater(*std::min_element(power.begin(), power.end()), *std::max_element(power.begin(), power.end()) / 16);
    span_.size = sqrt(least) / unit;
    return unresolved <= envelopes_.interpolation_share * least;
  }

  Envelopes<Real>& envelopes_;
  const View<Real>& view_;
  bool for_spectrum_;
  std::unique_ptr<Twist<Real>> twist_;
  Span<Real> span_;
  std::vector<Envelope<Real>> values_;
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
