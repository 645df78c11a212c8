// What eccentricity adds to each mode of the clock, over a wide stretch of time, in units of |H_22|:
//
//     [N^{lm}_p(e) - N^{lm}_p(0)] exp(-i (m/2) arg N^{22}_2(0)) / |N^{22}_2(0)|,     at 2PN order and the saturated y.
//
// A mode is not divided by its own circular amplitude, which can vanish. The amplitudes are computed at eight times
// only, and are polynomials in the logarithm of the time that is left.
#pragma once

#include "../inspiral/term_amplitudes.hpp"
#include "whole_signal.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// The least power that a term needs, over the tolerance times the whole power. What lies below it falls off
/// geometrically, in about two tails for each mode, and more slowly as e grows.
template <class V>
V least_share(const V& e) {
  return power(minor_axis(e), 3) * (1 - e / 2) / 8;
}

/// The harmonics of one mode, from p = low on.
template <class Real>
struct Series {
  int low = 0;
  std::vector<Envelope<Real>> values;

  [[nodiscard]] int high() const { return low + static_cast<int>(values.size()) - 1; }
  [[nodiscard]] const Envelope<Real>& at(int p) const { return values[static_cast<std::size_t>(p - low)]; }
};

/// What a table must hold.
template <class Real>
struct SidebandRequest {
  ModeSet modes;
  Real tolerance;
  Effects effects;
  int least_p;  ///< every |p| up to this, however faint
  std::size_t max_harmonics;
};

template <class Real>
class Sidebands {
 public:
  /// By row. The values are coefficients of powers of variable().
  std::array<Series<Real>, mode_count> series;

  Sidebands(const Caller& caller, const WholeSignal<Real>& signal, const Real& from, const Real& to,
            const SidebandRequest<Real>& request)
      : horizon_(signal.circular_from + 30 * signal.trajectory.mass),
        first_(log(horizon_ - from)),
        width_(log(horizon_ - to) - first_) {
    const AtPoints<Real> x = grid_.points(0, 1);
    AtPoints<Binary<Real>> binaries, circular;
    for (std::size_t j = 0; j < line_points; ++j) {
      const Real t = std::clamp(Real(horizon_ - exp(first_ + width_ * x[j])), from, to);
      const std::size_t piece = signal.shape.find(t);
      circular[j] = signal.trajectory.binary;
      circular[j].y = saturated(PieceView<Real>(signal.trajectory.path, piece).value(of_y, t));
      binaries[j] = circular[j];
      binaries[j].e = greater(PieceView<Real>(signal.shape, piece).value(of_unfaded_e, t), 0);
    }
    if (binaries[0].e == 0) return;
    TermAmplitudes<Real, true> amplitudes;
    compute(caller, amplitudes, binaries, request);
    normalise(amplitudes, circular, request);
  }

  template <class V>
  [[nodiscard]] V variable(const V& t) const {
    return (log(V(horizon_ - t)) - first_) * (2 / width_) - 1;
  }

 private:
  using V = LanesOf<Real>;
  static constexpr int order = highest_order;

  static Term term_of(std::size_t row, int p) { return {{mode_table[row].l, mode_table[row].m, p}, row, true, true}; }

  static Envelope<Real> envelope_of(std::span<const std::complex<Real>> values, std::size_t i) {
    Envelope<Real> envelope;
    for (std::size_t j = 0; j < line_points; ++j) {
      envelope.re[j] = values[i * line_points + j].real();
      envelope.im[j] = values[i * line_points + j].imag();
    }
    return envelope;
  }

  /// Outward in |p|. Each side of a mode stops once it is past its first few terms, faint, and falling.
  void compute(const Caller& caller, TermAmplitudes<Real, true>& amplitudes, const AtPoints<Binary<Real>>& binaries,
               const SidebandRequest<Real>& request) {
    const Real spread = 1 / power(minor_axis(binaries[0].e), 3);
    if (const Real expected = 3 * spread * std::popcount(request.modes);
        expected > static_cast<Real>(request.max_harmonics))
      refuse_count(caller, "the estimated number of harmonics", static_cast<double>(expected), request.max_harmonics);
    AtPoints<Real> least, whole{};
    for (std::size_t j = 0; j < line_points; ++j) least[j] = request.tolerance * least_share(binaries[j].e) / 4;
    std::array<std::vector<Envelope<Real>>, series_count> sides;
    std::array<Real, series_count> last{};
    std::vector<Term> terms;
    for_each_lane(request.modes, [&](int row) { terms.push_back(term_of(static_cast<std::size_t>(row), 0)); });
    std::size_t count = 0;
    for (int size = 0; !terms.empty(); ++size) {
      ECCMODES_DETAIL_WORK(1024);
      count += terms.size();
      if (count > request.max_harmonics + static_cast<std::size_t>(request.least_p) * series_count)
        refuse_count(caller, "the number of harmonics so far", static_cast<double>(count), request.max_harmonics);
      const auto values = amplitudes.at(binaries, terms, order, request.effects);
      for (std::size_t i = 0; i < values.size(); ++i) whole[i % line_points] += norm(values[i]);
      std::vector<Term> next;
      for (std::size_t i = 0; i < terms.size(); ++i) {
        const auto [l, m, p] = terms[i].harmonic;
        const std::size_t side = series_of(terms[i].row, p < 0);
        sides[side].push_back(envelope_of(values, i));
        Real excess = 0, power = 0;
        for (std::size_t j = 0; j < line_points; ++j) {
          power += norm(values[i * line_points + j]);
          excess = greater(excess, norm(values[i * line_points + j]) - least[j] * whole[j]);
        }
        const bool rises = power > std::exchange(last[side], power) && size > 1;
        if (size < request.least_p || size < (p < 0 ? spread - 1 : m * spread + 1) || excess > 0 ||
            (rises && size < 16 * spread))
          next.push_back(term_of(terms[i].row, p < 0 ? p - 1 : p + 1));
        if (p == 0) next.push_back(term_of(terms[i].row, -1));
      }
      terms = std::move(next);
    }
    for (std::size_t row = 0; row < mode_count; ++row) {
      const auto &below = sides[series_of(row, true)], &above = sides[series_of(row, false)];
      series[row] = {-static_cast<int>(below.size()), {below.rbegin(), below.rend()}};
      series[row].values.insert(series[row].values.end(), above.begin(), above.end());
    }
  }

  void normalise(TermAmplitudes<Real, true>& amplitudes, const AtPoints<Binary<Real>>& circular,
                 const SidebandRequest<Real>& request) {
    std::vector<Term> terms{term_of(find_mode(2, 2), 2)};
    for_each_lane(request.modes, [&](int row) {
      terms.push_back(term_of(static_cast<std::size_t>(row), mode_table[static_cast<std::size_t>(row)].m));
    });
    const auto values = amplitudes.at(circular, terms, order, request.effects);
    Envelope<Real> half_turn;
    AtPoints<Real> per_size;
    for (std::size_t j = 0; j < line_points; ++j) {
      per_size[j] = 1 / sqrt(norm(values[j]));
      half_turn.re[j] = sqrt((1 + values[j].real() * per_size[j]) / 2);
      half_turn.im[j] = -values[j].imag() * per_size[j] / (2 * half_turn.re[j]);
    }
    for (std::size_t i = 1; i < terms.size(); ++i) {
      const int m = terms[i].harmonic.m;
      Series<Real>& own = series[terms[i].row];
      Envelope<Real>& main = own.values[static_cast<std::size_t>(m - own.low)];
      for (std::size_t j = 0; j < line_points; ++j) {
        main.re[j] -= values[i * line_points + j].real();
        main.im[j] -= values[i * line_points + j].imag();
      }
      for (std::size_t j = 0; j < line_points; j += width_of<V>) {
        const Complex<V> factor =
            turned(load_points<V>(half_turn, j), m) * Complex<V>{load_points<V>(per_size, j), V(0)};
        for (Envelope<Real>& value : own.values) store_points(load_points<V>(value, j) * factor, value, j);
      }
      for (Envelope<Real>& value : own.values) value = {grid_.polynomial(value.re), grid_.polynomial(value.im)};
    }
  }

  const ChebyshevGrid<Real, line_points>& grid_ = ChebyshevGrid<Real, line_points>::get();
  Real horizon_;
  Real first_;
  Real width_;
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
