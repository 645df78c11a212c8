// The amplitudes of an inspiral's strain, as smooth functions of time.
//
// Harmonics with the same m and p share a phase, and add up to one line. With its two amplitudes a0 and a1, it gives
//
//     first = Re(a0 exp(-i Phi)),     second = Im(a1 exp(-i Phi)),     Phi = m (lambda - ell - phi) + p ell - (pi/2 for
//     odd m).
//
// The two are h+ and hx, or the two parts of a mode. With that Phi the amplitudes are real, unless there are tails.
#pragma once

#include "../../numerics/approximation/chebyshev.hpp"
#include "../amplitudes/batches.hpp"
#include "../orbit/sky.hpp"
#include "schedule.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

inline constexpr std::size_t line_points = 8;

template <class Real>
using AtPoints = std::array<Real, line_points>;

/// The factors that take each mode to the two outputs.
template <class Real>
struct View {
  std::array<std::array<Real, 2>, mode_count> factor{};
  std::array<Real, mode_count> loudness{};  ///< the power that each mode sends this way, in any unit
  Real phi = 0;                             ///< in turns

  /// Towards an observer, as h+ and hx. The angle may have a narrower type.
  template <class Narrow>
  View(const Real& scale, const Direction<Narrow>& direction)
      : phi(principal_angle(Real(direction.phi)) / (2 * pi<Real>())) {
    const SkyFactors<Real> sky(direction.theta);
    for (std::size_t row = 0; row < mode_count; ++row) {
      const Real mirror = static_cast<Real>(parity(mode_table[row].l)) * sky.mirror[row];
      factor[row] = {scale * (mirror + sky.own[row]), scale * (mirror - sky.own[row])};
      loudness[row] = square(mirror) + square(sky.own[row]);
    }
  }

  /// One mode, as its real and imaginary part.
  View(const Real& scale, Mode mode) {
    const Real own = mode.m >= 0 ? scale : Real(0);
    const Real mirror = mode.m <= 0 ? Real(static_cast<Real>(parity(mode.l)) * scale) : Real(0);
    factor[find_mode(mode.l, mode.m)] = {own + mirror, own - mirror};
  }

  /// The size of the factors, by which to divide where amplitudes could leave the range of a type.
  [[nodiscard]] Real unit() const {
    Real largest = 0;
    for (const auto& [first, second] : factor) largest = greater(largest, abs(first) + abs(second));
    return largest * epsilon<Real>() > std::numeric_limits<Real>::min() ? largest : Real(1);
  }

  /// The constant part of Phi, in turns.
  [[nodiscard]] Real offset(int m) const { return -static_cast<Real>(m) * phi - static_cast<Real>(m % 2) / 4; }
};

/// h0 of Eq. (7) over x.
template <class Real, class Narrow>
Real strain_over_x(const Caller& caller, const Trajectory<Real>& trajectory, const Narrow& distance) {
  require_positive(caller, "distance", distance);
  const Real scale = 4 * sqrt(pi<Real>() / 5) * symbols_of(trajectory.bodies).nu * trajectory.mass /
                     (Real(distance) * megaparsec_in_seconds<Real>());
  require(scale * scale < Real(std::numeric_limits<Narrow>::max()), caller, "distance", distance,
          "large enough for the strain to be finite");
  return scale;
}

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

  LineSampler(const Schedule<Real>& schedule, const View<Real>& view) : schedule_(schedule), view_(view) {}

  /// The number of the four parts of Line::amplitude that can differ from zero.
  [[nodiscard]] std::size_t parts() const { return schedule_.order >= mode_table[0].tail_order() ? 4 : 2; }

  /// Calls f(span) for spans that cover the panel, in order. It skips those for which wanted(from, to) is false.
  template <class Wanted, class F>
  void for_each_span(std::size_t panel, const std::vector<Term>& terms, Wanted wanted, F f) {
    constexpr int most_spans = 4096;  // a jump in the caller's nodes is never resolved
    const std::vector<Real>& panels = schedule_.trajectory.panels;
    const Real shortest = (panels[panel + 1] - panels[panel]) / most_spans;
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
    constexpr auto width = static_cast<std::size_t>(width_of<LanesOf<Real>>);
    std::array<Binary<Real>, std::max(width, line_points)> binaries;
    std::array<AtPoints<Real>, 4> weight;  // of a term, by its two flags
    for (std::size_t j = 0; j < line_points; ++j) {
      const Binary<Real>& binary = binaries[j] = binary_at(schedule_.trajectory, t[j]);
      const Real x = one_minus_square(binary.e) * binary.y * binary.y;
      weight[1][j] = x * schedule_.rise(panel, t[j]);
      weight[2][j] = x - weight[1][j];
      weight[3][j] = x;
    }
    std::fill(binaries.begin() + line_points, binaries.end(), binaries[0]);
    list(terms);
    values_.resize(terms.size() * line_points);
    for (std::size_t j = 0; j < line_points && !terms.empty(); j += width) {
      evaluate_across(&binaries[j], static_cast<int>(std::min(width, line_points)), listed_, schedule_.order,
                      schedule_.effects, &values_[j], line_points);
    }
    lines.clear();
    for (std::size_t i = 0; i < terms.size(); ++i) {
      const auto& [harmonic, row, at_start, at_end] = terms[i];
      if (lines.empty() || lines.back().m != harmonic.m || lines.back().p != harmonic.p)
        lines.push_back({harmonic.m, harmonic.p, {}});
      auto& amplitude = lines.back().amplitude;
      const AtPoints<Real>& share = weight[(at_start ? 2U : 0U) + (at_end ? 1U : 0U)];
      const auto [first, second] = view_.factor[row];
      const bool odd = harmonic.m % 2 != 0;  // then the factor i goes to the phase
      for (std::size_t j = 0; j < line_points; ++j) {
        const std::complex<Real>& value = values_[i * line_points + j];
        const Real re = share[j] * (odd ? value.imag() : value.real());
        const Real im = share[j] * (odd ? -value.real() : value.imag());
        amplitude[0][j] += first * re;
        amplitude[1][j] += second * re;
        amplitude[2][j] += first * im;
        amplitude[3][j] += second * im;
      }
    }
  }

 private:
  /// By |p|, as the batches take them.
  void list(std::span<const Term> terms) {
    listed_.resize(terms.size());
    for (std::size_t i = 0; i < terms.size(); ++i) {
      const int p = terms[i].harmonic.p;
      listed_[i] = {{std::abs(p), series_of(terms[i].row, p < 0), false}, i};
    }
    std::sort(listed_.begin(), listed_.end(),
              [](const Listed& a, const Listed& b) { return a.magnitude < b.magnitude; });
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
    return unresolved <= schedule_.interpolation_share * least;
  }

  const Schedule<Real>& schedule_;
  const View<Real>& view_;
  Span<Real> span_;
  std::vector<Listed> listed_;
  std::vector<std::complex<Real>> values_;
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
