// The bins of the FFT of some columns, and their spectra at any frequencies between those.
#pragma once

#include "../special/turns.hpp"
#include "column_sums.hpp"
#include "fft.hpp"
#include "resolution.hpp"
#include "segment.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// The most columns that are transformed at once.
inline constexpr std::size_t largest_batch = 64;

/// A row of a table. For each block of columns it has the two parts of each spectrum, with lanes across the block.
struct RowLayout {
  ColumnShape columns;
  std::size_t across = 1;  ///< the columns of a block

  [[nodiscard]] std::size_t padded() const { return (columns.count + across - 1) / across * across; }
  [[nodiscard]] std::size_t stride() const { return 2 * columns.spectra_each() * padded(); }
};

template <class Real>
class BinTable {
 public:
  const Segment<Real>& segment;
  const std::size_t first;  ///< this and the next say which of its samples the FFT takes
  const std::size_t count;
  const std::size_t length;

  /// It serves the frequencies from `lowest` >= 0 to `highest`.
  BinTable(const Segment<Real>& of, std::size_t from, std::size_t samples, const Resolution<Real>& resolution,
           const Real& lowest, const Real& highest)
      : segment(of),
        first(from),
        count(samples),
        length(resolution.length_for(samples)),
        kernel_(resolution.kernel),
        share_(resolution.share) {
    const Real size = static_cast<Real>(length), top = lesser(highest, segment.highest) * segment.step;
    wraps_ = 2 * top > 1 + 4 * epsilon<Real>();
    low_ = wraps_ ? Real(-size / 2) : Real(lowest * segment.step * size), high_ = size * lesser(top, Real(1) / 2);
    first_bin_ = static_cast<std::int64_t>(floor(low_)) + first_tap - 1;
  }

  [[nodiscard]] std::size_t rows() const {
    return static_cast<std::size_t>(static_cast<std::int64_t>(high_) - first_bin_) + kernel_taps;
  }

  /// Transforms halves of the samples, block after block and with the middle one first. The memory needs room for its
  /// rows, and one register more.
  template <class U>
  void fill(const RowLayout& layout, const Fft<Real>& fft, Real* samples, Real* memory) {
    constexpr auto across = static_cast<std::size_t>(width_of<U>);
    for (std::size_t column = 0; column < layout.columns.count; column += across)
      fft.template transform<U>(samples + 2 * column * length);
    layout_ = layout, data_ = memory, is_split_ = layout.columns.spectra == Spectra::split;
    const Real of_rest = is_split_ ? weight_of_rest<U>(fft, samples) : Real(1);
    if (of_rest == 0) layout_.columns.spectra = Spectra::direct;
    const Spectra spectra = layout_.columns.spectra;
    const std::size_t stride = stride_ = layout_.stride(), each = layout_.columns.spectra_each(), size = rows();
    for (std::size_t column = 0; column < layout.columns.count; column += across) {
      const Real* const bins = samples + 2 * column * length;
      for (std::size_t k = 0; k < size; ++k) {
        const std::size_t bin = k + static_cast<std::size_t>(first_bin_);
        const Real *own = bins + 2 * across * fft.row_of(bin), *mirror = bins + 2 * across * fft.row_of(0 - bin);
        const auto put = [to = memory + k * stride + 2 * each * column](const Complex<U>& z, std::size_t at) {
          store(z.re, to + at), store(z.im, to + at + across);
        };
        // The halves of Z(f) and of conj Z(-f).
        const Complex<U> a{load<U>(own), load<U>(own + across)}, b{load<U>(mirror), -load<U>(mirror + across)};
        if (spectra == Spectra::one_sided) put(a + a, 0);
        if (spectra == Spectra::direct) put(b, 0);
        if (spectra == Spectra::of_outputs) put(b + a, 0), put(b - a, 2 * across);
        if (spectra == Spectra::split) put(b, 0), put(U(of_rest) * a, 2 * across);
      }
    }
    std::fill_n(memory + size * stride, lanes, 0);  // which a register that is wider than a row reads
  }

  /// As MoreTerms. Its three ways agree to rounding, so no value depends on the other frequencies.
  void add(std::span<const Real> f, const ColumnSums<Real> sums) const {
    const std::size_t middle = first + count / 2;
    const Real step = segment.step, centre = segment.first + step * static_cast<Real>(middle), half = Real(1) / 2;
    const bool is_quick = kernel_.fill > half;  // the quick phasor is a tenth as wrong as that kernel
    Cell cell;
    for (std::size_t i = 0; i < f.size() && f[i] < segment.highest; i += width) {
      const V at = load_padded<V>(f.subspan(i)), cycles = wraps_ ? part_of_turn(V(at * step)) : V(at * step);
      const V place = lesser(greater(V(cycles * static_cast<Real>(length)), low_), high_) - half;
      const V x = 2 * part_of_turn(place), row = place - x * half + static_cast<Real>(first_tap - first_bin_);
      const V turns = lesser(greater(part_of_turn(V(at * -centre)), -half), half);  // far above any signal it is noise
      Complex<V> delay = is_quick ? phasor_of_part<quick_turn_terms>(turns) : phasor_of_part<full_turn_terms>(turns);
      if (lane(at, width_of<V> - 1) >= segment.flat_below)
        delay = if_less(at, segment.highest, 1, 0) * delay * segment.gain(at);
      const Real least = wraps_ ? lowest(row) : lane(row, 0),
                 span = (wraps_ ? highest(row) : lane(row, width_of<V> - 1)) - least;
      const Target to{sums, i, delay};
      if (span == 0 && width > 1) {
        add_in_cell(row_at(least), x, cell, to);
      } else if (span <= widest_span) {
        add_near(row_at(least), row - least, static_cast<std::size_t>(span), kernel_.weights(x), to);
      } else {
        add_far(row, kernel_.weights(x), to);
      }
    }
  }

 private:
  using V = LanesOf<Real>;
  using C = RegisterOf<Real>;
  using Weights = std::array<V, kernel_taps>;
  static constexpr auto width = static_cast<std::size_t>(width_of<V>);
  static constexpr auto lanes = static_cast<std::size_t>(width_of<C>);
  static constexpr int widest_span = 8;  // in bins; frequencies that lie further apart are quicker one by one
  static constexpr int first_tap = 1 - static_cast<int>(kernel_taps) / 2;

  /// The sums at the frequencies at hand.
  struct Target {
    ColumnSums<Real> sums;
    std::size_t i;
    Complex<V> delay;

    ECCMODES_DETAIL_INLINE void add(std::size_t spectrum, const Complex<V>& value) const {
      Real *const re = sums.of(sums.first + spectrum) + i, *const im = re + sums.stride;
      store(V(load<V>(re) + value.re * delay.re - value.im * delay.im), re);
      store(V(load<V>(im) + value.re * delay.im + value.im * delay.re), im);
    }
  };

  /// The polynomials between two bins, for each place in a row.
  struct Cell {
    const Real* rows = nullptr;
    std::array<std::array<C, kernel_taps>, (width > 1 ? 4 * largest_batch / lanes : 4)> powers;
  };

  /// In a split, the rest is often too faint to be worth its time. It fades out as its power falls below the share that
  /// may be lost. Bins are judged also beyond the frequencies at hand, so that no value depends on those.
  template <class U>
  [[nodiscard]] Real weight_of_rest(const Fft<Real>& fft, const Real* samples) const {
    constexpr auto across = static_cast<std::size_t>(width_of<U>);
    constexpr std::size_t judged_bins = 4;  // one in so many; a harmonic chirps through more in a segment
    const auto weights = kernel_.weights(Real(-1));
    std::array<Real, 2> power{};  // at positive frequencies, which hold the rest, and at negative ones
    for (std::size_t side = 0; side < 2; ++side) {
      U sums(0);
      for (std::size_t bin = side * length / 2; bin < (side + 1) * length / 2; bin += judged_bins) {
        for (std::size_t column = 0; column < layout_.columns.count; column += across) {
          Complex<U> z{U(0), U(0)};
          for (std::size_t k = 0; k + 1 < kernel_taps; ++k) {
            const std::size_t row = fft.row_of(bin + k + static_cast<std::size_t>(first_tap));
            const Real* const own = samples + 2 * (column * length + across * row);
            z = z + U(weights[k]) * Complex<U>{load<U>(own), load<U>(own + across)};
          }
          sums = sums + (z.re * z.re + z.im * z.im);
        }
      }
      power[side] = total(sums);
    }
    const Real rest = power[0], least = share_ * power[1] * 3 / 4;
    return rest >= 2 * least ? Real(1) : smooth_step(Real(rest / least - 1));
  }

  [[nodiscard]] const Real* row_at(const Real& row) const {
    return data_ + static_cast<std::size_t>(static_cast<std::int64_t>(row)) * stride_;
  }

  /// At many frequencies between two bins, those are quicker than the weights.
  ECCMODES_DETAIL_INLINE void add_in_cell(const Real* rows, const V& x, Cell& cell, const Target& to) const {
    for (std::size_t j = 0; j < stride_ && rows != cell.rows; j += lanes)
      cell.powers[j / lanes] = kernel_.polynomial([&](std::size_t k) { return load<C>(rows + k * stride_ + j); });
    cell.rows = rows;
    const auto part = [&](std::size_t j) __attribute__((always_inline)) {
      const Real* const powers = reinterpret_cast<const Real*>(cell.powers[j / lanes].data()) + j % lanes;
      V sum(powers[(kernel_taps - 1) * lanes]);
      ECCMODES_DETAIL_UNROLL(8)
      for (std::size_t k = 2; k <= kernel_taps; ++k) sum = sum * x + powers[(kernel_taps - k) * lanes];
      return sum;
    };
    if (stride_ <= 4) {
      to.add(0, {part(0), part(1)});
      if (to.sums.count > 1) to.add(1, {part(2), part(3)});
      return;
    }
    add_spectra(
        to, [&, across = layout_.across ](std::size_t one, std::size_t other) __attribute__((always_inline)) {
          return std::array<Complex<V>, 2>{{{part(one), part(one + across)}, {part(other), part(other + across)}}};
        });
  }

  /// With lanes across frequencies that lie within a few bins. Each takes all of their rows, some with a weight of 0.
  ECCMODES_DETAIL_INLINE void add_near(const Real* rows, const V& later, std::size_t span, const Weights& own,
                                       const Target& to) const {
    std::array<V, kernel_taps + widest_span> weights;
    std::copy(own.begin(), own.end(), weights.begin());
    for (std::size_t shift = 1; shift <= span; ++shift) {
      const V least(static_cast<Real>(shift));
      weights[kernel_taps - 1 + shift] = V(0);
      for (std::size_t k = kernel_taps - 1 + shift; k >= shift; --k)
        weights[k] = if_less(later, least, weights[k], weights[k - 1]);
      weights[shift - 1] = if_less(later, least, weights[shift - 1], 0);
    }
    const std::size_t stride = stride_, across = layout_.across;
    add_spectra(
        to, [&](std::size_t one, std::size_t other) __attribute__((always_inline)) {
          std::array<Complex<V>, 2> both{{{V(0), V(0)}, {V(0), V(0)}}};
          const Real *a = rows + one, *b = rows + other;
          for (std::size_t k = 0; k < kernel_taps + span; ++k, a += stride, b += stride) {
            both[0] = both[0] + weights[k] * Complex<V>{a[0], a[across]};
            both[1] = both[1] + weights[k] * Complex<V>{b[0], b[across]};
          }
          return both;
        });
  }

  /// With lanes across a row, for each frequency by itself.
  [[gnu::noinline]] void add_far(const V& row, const Weights& weights, const Target& to) const {
    const std::size_t stride = stride_, across = layout_.across;
    std::array<V, 4 * largest_batch> values;
    for (std::size_t j = 0; j < stride; j += lanes) {
      for (std::size_t half = 0; half < width / lanes; ++half) {
        std::array<C, lanes> each;
        ECCMODES_DETAIL_UNROLL(8)
        for (std::size_t n = 0; n < lanes; ++n) {
          const auto own = static_cast<int>(half * lanes + n);
          const Real* const rows = row_at(lane(row, own)) + j;
          each[n] = C(0);
          ECCMODES_DETAIL_UNROLL(8)
          for (std::size_t k = 0; k < kernel_taps; ++k)
            each[n] = each[n] + lane(weights[k], own) * load<C>(rows + k * stride);
        }
        transpose(each.data());
        ECCMODES_DETAIL_UNROLL(8)
        for (std::size_t n = 0; n < lanes; ++n) part_of(values[j + n], static_cast<int>(half)) = part_of(each[n], 0);
      }
    }
    add_spectra(
        to, [&](std::size_t one, std::size_t other) __attribute__((always_inline)) {
          return std::array<Complex<V>, 2>{
              {{values[one], values[one + across]}, {values[other], values[other + across]}}};
        });
  }

  /// two_from() interpolates two spectra side by side, from their places in a row.
  template <class TwoFrom>
  ECCMODES_DETAIL_INLINE void add_spectra(const Target& to, TwoFrom two_from) const {
    const std::size_t across = layout_.across, each = layout_.columns.spectra_each(),
                      spectra = each * layout_.columns.count;
    const auto place_of = [&](std::size_t column) {
      return 2 * each * column - (2 * each - 1) * (column & (across - 1));
    };
    for (std::size_t k = 0; k < spectra; k += 2) {
      const std::size_t place = place_of(k >> (each - 1));
      const auto [one, other] =
          two_from(place, each == 2 ? place + 2 * across : place_of(std::min(k + 1, spectra - 1)));
      if (is_split_ && each == 1) {
        to.add(2 * k, one), to.add(2 * k + 1, other);
      } else if (is_split_) {  // those of u give the first output of both columns, and those of v the second
        const std::size_t output = k / 2 % 2;
        to.add(k - output, one), to.add(k + 2 - output, output == 0 ? other : -other);
      } else {
        to.add(k, one);
        if (k + 1 < spectra) to.add(k + 1, other);
      }
    }
  }

  const Kernel<Real>& kernel_;
  Real share_;
  bool is_split_ = false;
  bool wraps_;  ///< the frequencies go past the Nyquist frequency, and come round
  Real low_;    ///< this and the next bound them, in bins
  Real high_;
  std::int64_t first_bin_;
  RowLayout layout_;
  std::size_t stride_ = 0;
  const Real* data_ = nullptr;
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
