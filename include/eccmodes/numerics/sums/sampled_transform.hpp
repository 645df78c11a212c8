// The sums of a_j exp(-2 pi i f t_j) and b_j exp(-2 pi i f t_j) over real samples at even times, at any frequencies.
//
// With z = a + i b, and f near bin k of an FFT of length N, the sum of z is a Taylor series in the distance x from that
// bin. Its coefficients are the FFTs of z_j j^r, which run side by side in lanes. Boost.Math has no FFT.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "../special/turns.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

template <class Real>
class SampledTransform {
 public:
  /// `error` bounds that of each term, relative to its sample.
  SampledTransform(const Real& first_time, const Real& step, std::span<const Real> a, std::span<const Real> b,
                   const Real& error)
      : rows_(length_for(a.size(), error)),
        centre_(first_time + step * floor(static_cast<Real>(a.size()) / 2)),
        bins_per_hz_(step * static_cast<Real>(rows_.size())),
        is_quick_(error * 5000 > 1) {
    const std::size_t size = rows_.size(), middle = a.size() / 2;
    // The powers of the angle lie across the lanes, and come from those of its square and its fourth power.
    using V = TermLanes;
    static constexpr std::array<int, terms> factorials{1, 1, 2, 6, 24, 120, 720, 5040};
    for (std::size_t r = 0; r < terms; r += width_of<V>) {
      const auto lanes = [&](auto f) {
        return gather<V>([&](int i) { return static_cast<Real>(f(r + static_cast<std::size_t>(i))); });
      };
      const V divisor = 1 / lanes([](std::size_t n) { return 2 * factorials[n]; });
      const V ones = lanes([](std::size_t n) { return n & 1U; }), twos = lanes([](std::size_t n) { return n & 2U; }),
              fours = lanes([](std::size_t n) { return n & 4U; });
      for (std::size_t j = 0; j < a.size(); ++j) {
        const V angle((static_cast<Real>(j) - static_cast<Real>(middle)) * (2 * pi<Real>() / static_cast<Real>(size))),
            angle2 = angle * angle;
        const V weight = if_less(V(0), ones, angle, 1) * if_less(V(0), twos, angle2, 1) *
                         if_less(V(0), fours, angle2 * angle2, 1) * divisor;
        Row& row = rows_[(j + size - middle) & (size - 1)];
        store(V(weight * a[j]), &row.re[r]);
        store(V(weight * b[j]), &row.im[r]);
      }
    }
    transform();
  }

  /// Adds the sum over a, and that over b divided by i: their real parts, and then their imaginary parts. For rising f
  /// >= 0.
  void add(std::span<const Real> f, const std::array<Real*, 4>& sums) const {
    using V = LanesOf<Real>;
    constexpr auto width = static_cast<std::size_t>(width_of<V>);
    Cell cell{};
    Real bin = -1;
    for (std::size_t i = 0; i < f.size(); i += width) {
      const std::size_t count = std::min(width, f.size() - i);
      const V at = count == width
                       ? load<V>(&f[i])
                       : gather<V>([&](int k) { return f[i + std::min(static_cast<std::size_t>(k), count - 1)]; });
      const V place = at * bins_per_hz_;
      const V x = part_of_turn(place);
      const V bins = place - x;
      const auto move_to = [&](const Real& wanted) {
        if (wanted != bin) cell = cell_of(bin = wanted);
      };
      std::array<V, 4> value;
      if (const Real last = lane(bins, width_of<V> - 1); last - lane(bins, 0) < 4 && last < last + 1) {
        move_to(lane(bins, 0));
        value = evaluate(cell, x);
        while (bin < last) {
          move_to(bin + 1);
          const std::array<V, 4> next = evaluate(cell, x);
          for (std::size_t part = 0; part < 4; ++part) value[part] = if_less(bins, bin, value[part], next[part]);
        }
      } else {
        std::array<std::array<Real, 4>, width> each;
        for (std::size_t k = 0; k < width; ++k) {
          move_to(lane(bins, static_cast<int>(k)));
          each[k] = evaluate(cell, lane(x, static_cast<int>(k)));
        }
        for (std::size_t part = 0; part < 4; ++part)
          value[part] = gather<V>([&](int k) { return each[static_cast<std::size_t>(k)][part]; });
      }
      const V turns = part_of_turn(V(at * -centre_));
      const Complex<V> delay =
          is_quick_ ? phasor_of_part<quick_turn_terms>(turns) : phasor_of_part<full_turn_terms>(turns);
      for (std::size_t part = 0; part < 2; ++part) {
        const Complex<V> term = Complex<V>{value[part], value[part + 2]} * delay;
        add_lanes(term.re, count, sums[part] + i);
        add_lanes(term.im, count, sums[part + 2] + i);
      }
    }
  }

 private:
  static constexpr std::size_t terms = 8;
  using Terms = std::array<Real, terms>;
  using Row = Complex<Terms>;
  using TermLanes = std::conditional_t<(width_of<LanesOf<Real>> > terms), Lanes<double, terms>, LanesOf<Real>>;
  using Cell = std::array<std::array<Real, 4>, terms>;  ///< the coefficients of the four outputs

  /// The first term left out is at most (pi n / 2 N)^8 / 8!.
  static std::size_t length_for(std::size_t samples, const Real& error) {
    constexpr int factorial = 40320;
    std::size_t size = std::bit_ceil(std::max<std::size_t>(samples, 4));
    const auto ratio = [&] { return static_cast<Real>(samples) / static_cast<Real>(size); };
    while (size < 8 * samples && power(Real(pi<Real>() / 2 * ratio()), terms) > error * factorial) size *= 2;
    return size;
  }

  template <class V>
  ECCMODES_DETAIL_INLINE static void add_lanes(const V& v, std::size_t count, Real* to) {
    if (count == width_of<V>) return store(V(load<V>(to) + v), to);
    for (std::size_t k = 0; k < count; ++k) to[k] += lane(v, static_cast<int>(k));
  }

  template <class V>
  ECCMODES_DETAIL_INLINE static std::array<V, 4> evaluate(const Cell& cell, const V& x) {
    std::array<V, 4> sum{V(0), V(0), V(0), V(0)};
    ECCMODES_DETAIL_UNROLL(8)
    for (std::size_t r = 1; r <= terms; ++r) {
      ECCMODES_DETAIL_UNROLL(4)
      for (std::size_t part = 0; part < 4; ++part) sum[part] = sum[part] * x + cell[terms - r][part];
    }
    return sum;
  }

  /// By decimation in frequency, which leaves bin k in the row whose bits are those of k reversed.
  void transform() {
    using V = TermLanes;
    const std::size_t size = rows_.size();
    std::vector<Complex<Real>> roots(size / 4, {1, 0});
    row_of_.assign(size, 0);
    for (std::size_t known = 1; known < size; known *= 2) {
      for (std::size_t k = 0; k < known; ++k) row_of_[known + k] = row_of_[k] + size / (2 * known);
      if (4 * known >= size) continue;
      const Complex<Real> root = phasor(Real(-2 * pi<Real>() * static_cast<Real>(known) / static_cast<Real>(size)));
      for (std::size_t k = 0; k < known; ++k) roots[known + k] = roots[k] * root;
    }
    const auto get = [](const Row& row, std::size_t r) { return Complex<V>{load<V>(&row.re[r]), load<V>(&row.im[r])}; };
    const auto put = [](const Complex<V>& z, Row& row, std::size_t r) {
      store(z.re, &row.re[r]), store(z.im, &row.im[r]);
    };
    const auto less = [](const Complex<V>& a, const Complex<V>& b) { return Complex<V>{a.re - b.re, a.im - b.im}; };
    // Two stages at a time, which halves the passes through memory. The table is thinned after each pass: g++ 12 turns
    // a read of every n-th root into vector loads past its end.
    std::size_t quarter = size / 4;
    for (; quarter > 0; quarter /= 4) {
      ECCMODES_DETAIL_WORK(size);
      for (Row* first = rows_.data(); first != rows_.data() + size; first += 4 * quarter) {
        for (std::size_t k = 0; k < quarter; ++k) {
          const Complex<V> once{roots[k].re, roots[k].im}, twice = once * once, thrice = once * twice;
          Row &a = first[k], &b = first[k + quarter], &c = first[k + 2 * quarter], &d = first[k + 3 * quarter];
          for (std::size_t r = 0; r < terms; r += width_of<V>) {
            const Complex<V> even = get(a, r) + get(c, r), odd = get(b, r) + get(d, r);
            const Complex<V> u = less(get(a, r), get(c, r)), v = less(get(b, r), get(d, r));
            put(even + odd, a, r);
            put(less(even, odd) * twice, b, r);
            put(Complex<V>{u.re + v.im, u.im - v.re} * once, c, r);
            put(Complex<V>{u.re - v.im, u.im + v.re} * thrice, d, r);
          }
        }
      }
      if (quarter == 2) break;
      for (std::size_t k = 1; k < quarter / 4; ++k) roots[k] = roots[4 * k];
    }
    for (std::size_t k = 0; quarter == 2 && k < size; k += 2) {
      for (std::size_t r = 0; r < terms; r += width_of<V>) {
        const Complex<V> u = get(rows_[k], r), v = get(rows_[k + 1], r);
        put(u + v, rows_[k], r);
        put(less(u, v), rows_[k + 1], r);
      }
    }
  }

  /// With Z the sum over z / 2, that over a is Z(f) + conj Z(-f), and that over b / i is conj Z(-f) - Z(f).
  [[nodiscard]] ECCMODES_DETAIL_INLINE Cell cell_of(const Real& bin) const {
    const std::size_t size = rows_.size();
    const auto period = static_cast<Real>(size);
    const auto k = static_cast<std::size_t>(bin < period ? bin : Real(bin - period * floor(bin / period))) & (size - 1);
    const Row &own = rows_[row_of_[k]], &mirror = rows_[row_of_[(size - k) & (size - 1)]];
    Cell cell;
    ECCMODES_DETAIL_UNROLL(8)
    for (std::size_t r = 0; r < terms; ++r) {
      const Complex<Real> of_a{own.re[r] + mirror.re[r], own.im[r] - mirror.im[r]};
      const Complex<Real> of_b{mirror.re[r] - own.re[r], -mirror.im[r] - own.im[r]};
      const Real sign = r % 4 < 2 ? 1 : -1;  // times (-i)^r
      if (r % 2 == 0) {
        cell[r] = {sign * of_a.re, sign * of_b.re, sign * of_a.im, sign * of_b.im};
      } else {
        cell[r] = {sign * of_a.im, sign * of_b.im, -sign * of_a.re, -sign * of_b.re};
      }
    }
    return cell;
  }

  std::vector<Row> rows_;
  std::vector<std::size_t> row_of_;
  Real centre_;
  Real bins_per_hz_;
  bool is_quick_;
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
