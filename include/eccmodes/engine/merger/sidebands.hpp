// What eccentricity adds to each mode of the baseline, over a wide interval of time, in units of |H_22|:
//
//     [N^{lm}_p(e) - N^{lm}_p(0)] exp(-i (m/2) arg N^{22}_2(0)) / |N^{22}_2(0)|,     at 2PN order and amplitude_y().
//
// A mode is not divided by its own circular amplitude, which can vanish. The amplitudes are computed at eight times
// only, and are polynomials in the logarithm of the time that is left.
#pragma once

#include "../../formulas/merger/eccentric_terms.hpp"
#include "../amplitudes/amplitudes.hpp"
#include "../inspiral/envelopes.hpp"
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
  AtPoints<Real> cut{};  ///< of a table: the power below which a harmonic may be missing

  [[nodiscard]] int high() const { return low + static_cast<int>(values.size()) - 1; }
  [[nodiscard]] const Envelope<Real>& at(int p) const { return values[static_cast<std::size_t>(p - low)]; }
};

/// What a table must hold.
template <class Real>
struct SidebandRequest {
  ModeSet modes;
  Real tolerance;
  TailScale tail_scale;
  int least_p;  ///< every |p| up to this, however faint
  std::size_t max_harmonics;
  Share share;
};

/// The 2PN amplitudes at eight orbits. Lanes that are wider than that take several |p| at once.
template <class Real>
class AmplitudesAtPoints {
  using V = LanesOf<Real>;
  static constexpr auto width = static_cast<std::size_t>(width_of<V>);

 public:
  static constexpr int sizes_at_once = static_cast<int>(std::max<std::size_t>(width / envelope_points, 1));

  static_assert(reach_at(highest_order) > widest_for_one_p);

  AmplitudesAtPoints(const Binary<Real>& bodies, const AtPoints<Real>& e, const AtPoints<Real>& y) {
    blocks_.reserve((envelope_points + width - 1) / width);
    for (std::size_t j = 0; j < envelope_points; j += width) {
      const auto lanes = [&](const AtPoints<Real>& x) {
        return gather<V>([&](int i) { return x[(j + static_cast<std::size_t>(i)) % envelope_points]; });
      };
      const Ellipse<V> orbit(lanes(e));
      blocks_.emplace_back(orbit, make_symbols(orbit.e, orbit.s, lanes(y), V(bodies.q), V(bodies.chi1), V(bodies.chi2),
                                               highest_order, {false, TailScale::periastron}));
    }
  }

  /// For |p| = first and the sizes_at_once - 1 after it.
  void evaluate(int first, Request request) {
    const V p = gather<V>([&](int i) {
      const int size = first + i / static_cast<int>(envelope_points);
      return static_cast<Real>(size);
    });
    for (auto& block : blocks_) {
      series_kernel<highest_order>(block.orbit, block.symbols, highest_order, request, p, block.reduced);
      block.decay = half_decay(block.orbit, p, reach_at(highest_order));
    }
  }

  /// Of |p| = first + k.
  [[nodiscard]] Envelope<Real> of(std::size_t series, int k) const {
    return collect(series / 2, k,
                   [&](const Block& at) { return parts_of(series, at.reduced, at.decay, highest_order); });
  }

  [[nodiscard]] Envelope<Real> at_p_zero(std::size_t row) const {
    return collect(row, 0,
                   [&](const Block& at) { return amplitude_at_p_zero(mode_table[row], at.symbols, highest_order); });
  }

 private:
  struct Block {
    Ellipse<V> orbit;
    Symbols<V> symbols;
    Channels<V> reduced;
    V decay;

    Block(const Ellipse<V>& of, const Symbols<V>& with) : orbit(of), symbols(with) {}
  };

  template <class PartsOf>
  [[nodiscard]] Envelope<Real> collect(std::size_t row, int k, PartsOf parts) const {
    Complex<std::array<Real, std::max(width, envelope_points)>> all;
    for (std::size_t j = 0; j < envelope_points; j += width) {
      const auto [along, across] = parts(blocks_[j / width]);
      const Complex<V> value = with_phase(row, along, across);
      store(value.re, &all.re[j]);
      store(value.im, &all.im[j]);
    }
    Envelope<Real> envelope;
    std::copy_n(&all.re[static_cast<std::size_t>(k) * envelope_points], envelope_points, envelope.re.begin());
    std::copy_n(&all.im[static_cast<std::size_t>(k) * envelope_points], envelope_points, envelope.im.begin());
    return envelope;
  }

  std::vector<Block> blocks_;
};

/// N^{lm}_m of a circular orbit. Each is a short polynomial in y, so eight orbits serve a whole signal.
template <class Real>
class CircularAmplitudes {
 public:
  CircularAmplitudes(const Binary<Real>& bodies, const SidebandRequest<Real>& request) {
    const auto& grid = ChebyshevGrid<Real, envelope_points>::get();
    AmplitudesAtPoints<Real> amplitudes(bodies, {}, grid.points(0, Real(1) / 2));
    constexpr int at_once = AmplitudesAtPoints<Real>::sizes_at_once;
    for (int first = 1; first <= mode_table.back().l; first += at_once) {
      Request wanted;
      for_each_lane(request.modes | ModeSet{1} << find_mode(2, 2), [&](int row) {
        if (const int k = mode_table.data()[row].m - first; 0 <= k && k < at_once) wanted.positive |= ModeSet{1} << row;
      });
      if (wanted.positive != 0) amplitudes.evaluate(first, wanted);
      for_each_lane(wanted.positive, [&](int bit) {
        const auto row = static_cast<std::size_t>(bit);
        const auto [re, im] = amplitudes.of(series_of(row, false), mode_table[row].m - first);
        powers_[row] = {grid.polynomial(re), grid.polynomial(im)};
      });
    }
  }

  template <class V>
  [[nodiscard]] Complex<V> operator()(std::size_t row, const V& y) const {
    return {horner<envelope_points>(powers_[row].re.data(), V(4 * y - 1)),
            horner<envelope_points>(powers_[row].im.data(), V(4 * y - 1))};
  }

 private:
  std::array<Envelope<Real>, mode_count> powers_;
};

/// The orbit at the points of a table.
template <class Real>
class TablePoints {
 public:
  AtPoints<Real> e;
  AtPoints<Real> y;     ///< that of the amplitudes
  Real unresolved = 0;  ///< what polynomials in variable() leave out of those two, half way between the points

  /// `end` is where the sidebands fade, with e or in a taper.
  TablePoints(const WholeSignal<Real>& signal, const Real& from, const Real& to, const Real& end)
      : horizon_(end + past_the_fade * signal.trajectory.mass),
        first_(log(horizon_ - from)),
        width_(log(horizon_ - to) - first_) {
    const auto& grid = ChebyshevGrid<Real, envelope_points>::get();
    const auto orbit_at = [&](const V& x) {
      const V t = lesser(greater(V(horizon_ - (horizon_ - from) * exp(V(width_ * (1 + x) / 2))), from), to);
      const V unfaded = greater(values_at<1>(signal.shape, of_unfaded_e, t)[0], 0);
      return std::pair(unfaded, amplitude_y(unfaded, values_at<1>(signal.trajectory.path, of_y, t)[0]));
    };
    const AtPoints<Real> x = grid.points(-1, 1);
    for (std::size_t j = 0; j < envelope_points; j += width_of<V>) {
      const auto [e_there, y_there] = orbit_at(load_points<V>(x, j));
      store_points(e_there, e, j);
      store_points(y_there, y, j);
    }
    // In the plunge e drops between two points, and the last terms of its series can still be small by chance.
    AtPoints<Real> between = x;
    for (std::size_t j = 1; j < envelope_points; ++j) between[j] = (x[j - 1] + x[j]) / 2;
    const AtPoints<Real> e_powers = grid.rough_polynomial(e), y_powers = grid.rough_polynomial(y);
    for (std::size_t j = 0; j < envelope_points; j += width_of<V>) {
      const V at = load_points<V>(between, j);
      const auto [e_there, y_there] = orbit_at(at);
      const V in_e = (horner<envelope_points>(e_powers.data(), at) - e_there) / one_minus_square(e[0]);
      const V in_y = horner<envelope_points>(y_powers.data(), at) - y_there;
      unresolved = greater(unresolved, highest(V(magnitude(in_e) + magnitude(in_y))));
    }
  }

  /// From -1 to 1.
  template <class T>
  [[nodiscard]] T variable(const T& t) const {
    return (log(T(horizon_ - t)) - first_) * (2 / width_) - 1;
  }

 private:
  using V = PointLanes<Real>;

  static constexpr int past_the_fade = 30;  // in M; the logarithm is then about even in the frequency, to the end

  Real horizon_;
  Real first_;
  Real width_;
};

template <class Real>
class Sidebands {
 public:
  TablePoints<Real> points;
  /// By row. The values are coefficients of powers of the points' variable.
  std::array<Series<Real>, mode_count> series;

  Sidebands(const Caller& caller, const TablePoints<Real>& at, const Binary<Real>& bodies,
            const CircularAmplitudes<Real>& circular, const SidebandRequest<Real>& request)
      : points(at) {
    compute(caller, bodies, request);
    normalise(circular, request);
  }

 private:
  using V = PointLanes<Real>;
  static constexpr auto width = static_cast<std::size_t>(width_of<V>);

  static AtPoints<Real> power_of(const Envelope<Real>& value) {
    AtPoints<Real> power;
    for (std::size_t j = 0; j < envelope_points; ++j) power[j] = square(value.re[j]) + square(value.im[j]);
    return power;
  }

  /// Outward in |p|. Each side of a mode stops once it is past its first few terms, faint, and falling.
  void compute(const Caller& caller, const Binary<Real>& bodies, const SidebandRequest<Real>& request) {
    const Real spread = 1 / power(minor_axis(points.e[0]), 3);  // of p, about the peak at m times this
    if (const Real expected = 3 * spread * std::popcount(request.modes);
        expected > static_cast<Real>(request.max_harmonics))
      refuse_count(caller, "the estimated number of harmonics", static_cast<double>(expected), request.max_harmonics);
    constexpr int margin = 4;        // below the least power that is heard, for what the modulation adds
    constexpr int latest_peak = 16;  // times the spread; a later rise is rounding
    AtPoints<Real> least;
    for (std::size_t j = 0; j < envelope_points; ++j)
      least[j] = request.tolerance * least_share(points.e[j]) * strictness_of(request.share, points.e[j]) / margin;
    std::array<AtPoints<Real>, mode_count> whole{};
    std::array<Real, series_count> last{};
    std::array<std::vector<Envelope<Real>>, mode_count> below;
    AmplitudesAtPoints<Real> amplitudes(bodies, points.e, points.y);
    Request open{request.modes, 0};
    std::size_t count = 0;
    for_each_lane(request.modes, [&](int bit) {
      const auto row = static_cast<std::size_t>(bit);
      series[row].low = mode_table[row].m == 0 ? 1 : 0;
      series[row].values.reserve(static_cast<std::size_t>(8 * spread) + 8);
      if (mode_table[row].m == 0) return;
      series[row].values.push_back(amplitudes.at_p_zero(row));
      open.negative |= ModeSet{1} << row;
    });
    const auto add = [&](std::size_t row, bool negative, int size, const Envelope<Real>& value) {
      (negative ? below[row] : series[row].values).push_back(value);
      const AtPoints<Real> power = power_of(value);
      AtPoints<Real>& group = whole[group_of(request.share, row)];
      Real excess = 0, sum = 0;
      for (std::size_t j = 0; j < envelope_points; ++j) {
        group[j] += power[j], sum += power[j];
        excess = greater(excess, power[j] - least[j] * group[j]);
      }
      const bool rises = sum > std::exchange(last[series_of(row, negative)], sum) && size > 1;
      const int m = mode_table[row].m;
      if (size < request.least_p || size < (negative ? spread - 1 : m * spread + 1) || excess > 0 ||
          (rises && size < latest_peak * spread))
        return;
      (negative ? open.negative : open.positive) &= ~(ModeSet{1} << row);
    };
    for (int first = 1; (open.positive | open.negative) != 0; first += amplitudes.sizes_at_once) {
      ECCMODES_DETAIL_WORK(1024);
      amplitudes.evaluate(first, open);
      for (int k = 0; k < amplitudes.sizes_at_once; ++k) {
        for (const bool negative : {false, true}) {
          for_each_lane(negative ? open.negative : open.positive, [&](int bit) {
            const auto row = static_cast<std::size_t>(bit);
            add(row, negative, first + k, amplitudes.of(series_of(row, negative), k));
            ++count;
          });
        }
      }
      if (count > request.max_harmonics + static_cast<std::size_t>(request.least_p) * series_count)
        refuse_count(caller, "the number of harmonics so far", static_cast<double>(count), request.max_harmonics);
    }
    for (std::size_t row = 0; row < mode_count; ++row) {
      for (std::size_t j = 0; j < envelope_points; ++j)
        series[row].cut[j] = least[j] * whole[group_of(request.share, row)][j];
      series[row].low -= static_cast<int>(below[row].size());
      series[row].values.insert(series[row].values.begin(), below[row].rbegin(), below[row].rend());
    }
  }

  void normalise(const CircularAmplitudes<Real>& circular, const SidebandRequest<Real>& request) {
    for (std::size_t j = 0; j < envelope_points; j += width) {
      const V y = load_points<V>(points.y, j);
      const Complex<V> dominant = circular(find_mode(2, 2), y);
      const V per_size = 1 / sqrt(square(dominant.re) + square(dominant.im));
      const V half_cosine = sqrt((1 + dominant.re * per_size) / 2);
      const Complex<V> half_turn{half_cosine, -dominant.im * per_size / (2 * half_cosine)};
      const V lag = request.tail_scale == TailScale::frequency ? lag_of_tails(load_points<V>(points.e, j), y) : V(0);
      const Complex<V> lag_turn = turn_phasor(V(lag / (2 * pi<Real>())));
      for_each_lane(request.modes, [&](int bit) {
        const auto row = static_cast<std::size_t>(bit);
        const int m = mode_table[row].m;
        Series<Real>& own = series[row];
        const Complex<V> factor = turned(half_turn, m) * Complex<V>{per_size, V(0)};
        Complex<V> lagged = factor * turned(lag_turn, own.low);
        for (Envelope<Real>& value : own.values)
          store_points(load_points<V>(value, j) * std::exchange(lagged, lagged * lag_turn), value, j);
        store_points(V(load_points<V>(own.cut, j) * per_size * per_size), own.cut, j);
        if (m == 0) return;
        Envelope<Real>& main = own.values[static_cast<std::size_t>(m - own.low)];
        store_points(load_points<V>(main, j) + Complex<V>{-factor.re, -factor.im} * circular(row, y), main, j);
      });
    }
    const auto& grid = ChebyshevGrid<Real, envelope_points>::get();
    for (Series<Real>& own : series) {
      if (!own.values.empty()) own.cut = grid.rough_polynomial(own.cut);
      for (Envelope<Real>& value : own.values)
        value = {grid.rough_polynomial(value.re), grid.rough_polynomial(value.im)};
    }
  }
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
