// The sums of z_j exp(-2 pi i f t_j) over samples at even times, for any number of columns z, at any frequencies.
//
// The samples come with lanes across the times. They go through one FFT for each segment, with lanes across the
// columns, and a short kernel interpolates between its bins.
#pragma once

#include <algorithm>
#include <memory>
#include <optional>

#include "../special/turns.hpp"
#include "column_sums.hpp"
#include "fft.hpp"
#include "resolution.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

template <class Real>
struct Segment {
  using V = LanesOf<Real>;

  Real first;  ///< the time of the first sample
  Real step;
  std::size_t count;
  std::function<V(const V& t)> weight;         ///< of the samples
  std::function<Complex<V>(const V& f)> gain;  ///< of their sums
  Real flat_below;                             ///< the gain is 1 below this frequency, and 0 from the next on
  Real highest;
};

template <class Real>
class SampledTransform {
 public:
  using V = LanesOf<Real>;
  /// Sets the columns from `first` on, at times that rise across the lanes.
  using Sampler = std::function<void(const V& t, std::size_t first, std::span<Complex<V>> z)>;

  /// For rising f >= 0, of which there must be some. The segments are sampled in their order.
  SampledTransform(const std::vector<Segment<Real>>& segments, ColumnShape columns, std::span<const Real> f,
                   const Resolution<Real>& resolution)
      : columns_(columns), resolution_(resolution), lowest_(f.front()), highest_(f.back()) {
    const std::size_t longest = std::max(longest_fft / std::bit_ceil(columns.count), most_held / least_batch);
    const auto most = static_cast<std::size_t>(resolution.kernel.fill * static_cast<Real>(longest));
    for (const Segment<Real>& segment : segments) {
      for (std::size_t j = 0; j < segment.count && segment.highest > lowest_; j += most)
        add_run(segment, j, std::min(most, segment.count - j));
    }
    batch_ = std::clamp(most_held / length_, least_batch, largest_batch);
  }

  /// The number of columns to take at once.
  [[nodiscard]] std::size_t batch() const { return batch_; }

  /// Calls take(terms) once or more, for the batch from `first` on. All those terms add up to its sums.
  void transform(std::size_t first, const Sampler& sampler, const std::function<void(const MoreTerms<Real>&)>& take) {
    first_ = first, count_ = std::min(batch_, columns_.count - first);
    across_ = count_ > most_without_lanes ? lanes : 1;
    padded_ = (count_ + across_ - 1) / across_ * across_;
    stride_ = 2 * columns_.spectra_each() * padded_;
    values_.resize(stride_ + lanes);
    std::size_t wanted = 0;
    for (const Run& run : runs_) wanted += run.rows * stride_;
    // One allocation for all: the heap of glibc then keeps its size between calls, which saves their page faults.
    const std::size_t room = std::min(wanted, std::max(2 * most_held, (length_ + 2 * kernel_taps) * stride_));
    Real* const work = aligned(2 * length_ * padded_ + room + lanes);
    Real* const tables = work + 2 * length_ * padded_;
    auto held = runs_.begin(), next = held;
    do {
      for (std::size_t used = 0; next != runs_.end() && used + next->rows * stride_ <= room; ++next) {
        next->table = tables + std::exchange(used, used + next->rows * stride_);
        across_ == 1 ? tabulate<Real>(*next, sampler, work) : tabulate<C>(*next, sampler, work);
      }
      const auto add_held = [this, some = std::span(held, next)](std::span<const Real> f,
                                                                 const ColumnSums<Real>& sums) {
        for (const Run& run : some) add(run, f, sums);
      };
      take(held == next ? MoreTerms<Real>() : add_held);
    } while ((held = next) != runs_.end());
  }

 private:
  using C = RegisterOf<Real>;
  using Weights = std::array<V, kernel_taps>;
  static constexpr auto width = static_cast<std::size_t>(width_of<V>);
  static constexpr auto lanes = static_cast<std::size_t>(width_of<C>);

  static constexpr std::size_t longest_fft = 1 << 16;  // of one column; it then takes 1 MB, and stays in the cache
  static constexpr std::size_t most_held = 1 << 17;    // bins of all columns, in the FFT and in the tables: 2 MB each
  static constexpr std::size_t least_batch = 8;        // it fills the widest lanes
  static constexpr std::size_t largest_batch = 64;
  static constexpr std::size_t most_without_lanes = 2;
  static constexpr std::size_t widest_span = 8;  // in bins; frequencies that lie further apart are quicker one by one
  static constexpr int first_tap = 1 - static_cast<int>(kernel_taps) / 2;

  /// The part of a segment that one FFT takes.
  struct Run {
    const Segment<Real>* segment;
    std::size_t first;
    std::size_t count;
    std::size_t length;
    Real low;  ///< this and the next bound the frequencies, in bins
    Real high;
    std::int64_t first_bin;
    std::size_t rows;
    /// A row for each bin. For each block of columns it has the two parts of each spectrum.
    Real* table;
  };

  void add_run(const Segment<Real>& segment, std::size_t first, std::size_t count) {
    const std::size_t length = resolution_.length_for(count);
    const Real size = static_cast<Real>(length), top = lesser(highest_, segment.highest) * segment.step;
    const bool wraps = 2 * top > 1 + 4 * epsilon<Real>();
    const Real low = wraps ? Real(-size / 2) : Real(lowest_ * segment.step * size),
               high = size * lesser(top, Real(1) / 2);
    const auto first_bin = static_cast<std::int64_t>(floor(low)) + first_tap - 1;
    const auto rows = static_cast<std::size_t>(static_cast<std::int64_t>(high) - first_bin) + kernel_taps;
    runs_.push_back({&segment, first, count, length, low, high, first_bin, rows, nullptr});
    length_ = std::max(length_, length);
  }

  Real* aligned(std::size_t size) {
    if (size > capacity_) memory_.reset(new Real[(capacity_ = size) + lanes]);
    return memory_.get() + (lanes - reinterpret_cast<std::uintptr_t>(memory_.get()) / sizeof(Real) % lanes);
  }

  /// The lanes U go across a block of columns.
  template <class U>
  void tabulate(const Run& run, const Sampler& sampler, Real* work) {
    constexpr auto across = static_cast<std::size_t>(width_of<U>);
    sample<across>(run, sampler, work);
    ECCMODES_DETAIL_STAGE("sampled: FFT");
    const Spectra spectra = columns_.spectra;
    const std::size_t stride = stride_, each = columns_.spectra_each();
    if (!fft_ || fft_->size() != run.length) fft_.emplace(run.length);
    for (std::size_t column = 0; column < count_; column += across) {
      Real* const rows = work + 2 * column * run.length;
      fft_->template transform<U>(rows);
      for (std::size_t k = 0; k < run.rows; ++k) {
        const std::size_t bin = k + static_cast<std::size_t>(run.first_bin);
        const Real *own = rows + 2 * across * fft_->row_of(bin), *mirror = rows + 2 * across * fft_->row_of(0 - bin);
        Real* const to = run.table + k * stride + 2 * each * column;
        const auto put = [to](const Complex<U>& z, std::size_t at) {
          store(z.re, to + at), store(z.im, to + at + across);
        };
        // The halves of Z(f) and of conj Z(-f).
        const Complex<U> a{load<U>(own), load<U>(own + across)}, b{load<U>(mirror), -load<U>(mirror + across)};
        if (spectra == Spectra::one_sided) put(a + a, 0);
        if (spectra == Spectra::direct) put(b, 0);
        if (spectra == Spectra::of_outputs) put(b + a, 0), put(b - a, 2 * across);
        if (spectra == Spectra::split) put(b, 0), put(a, 2 * across);
      }
    }
    std::fill_n(run.table + run.rows * stride_, lanes, 0);  // which lanes that are wider than a row read
  }

  /// The middle sample comes first, and those before it last.
  template <std::size_t across>
  void sample(const Run& run, const Sampler& sampler, Real* work) {
    ECCMODES_DETAIL_STAGE("sampled: samples");
    const Segment<Real>& segment = *run.segment;
    const std::size_t middle = run.count / 2, length = run.length;
    for (std::size_t column = 0; column < count_; column += across)
      std::fill_n(work + 2 * (column * length + (run.count - middle) * across), 2 * across * (length - run.count), 0);
    std::vector<Complex<V>> z(padded_, {V(0), V(0)});
    for (std::size_t j = 0; j < run.count; j += width) {
      const V index = lesser(V(lane_numbers<V>() + static_cast<Real>(j)), static_cast<Real>(run.count - 1));
      const V t = segment.first + segment.step * (index + static_cast<Real>(run.first));
      const V place = (index - static_cast<Real>(middle)) * (1 / static_cast<Real>(length));
      const V weight = segment.weight(t) * resolution_.kernel.correction(place) * (segment.step / 2);
      sampler(t, first_, std::span(z).first(count_));
      for (std::size_t column = 0; column < count_; column += across) {
        for (std::size_t part = 0; part < 2; ++part) {
          const auto of = [&](std::size_t k) { return V(weight * (part == 0 ? z[column + k].re : z[column + k].im)); };
          const auto rows = across_columns<across>(of);
          for (std::size_t i = 0; i < std::min(width, run.count - j); ++i)
            store(rows[i], work + 2 * column * length + (2 * ((j + i - middle) & (length - 1)) + part) * across);
        }
      }
    }
  }

  /// From the lanes of(k) of each column in a block.
  template <std::size_t across, class F>
  ECCMODES_DETAIL_INLINE static auto across_columns(F of) {
    std::array<std::conditional_t<across == 1, Real, C>, width> rows;
    if constexpr (across == 1) {
      store(of(0), rows.data());
    } else {
      for (std::size_t k = 0; k < across; ++k) {
        const V column = of(k);
        rows[k].part[0] = column.part[0], rows[k + across].part[0] = column.part[1];
      }
      transpose(&rows[0]), transpose(&rows[across]);
    }
    return rows;
  }

  void add(const Run run, std::span<const Real> f, const ColumnSums<Real> sums) {
    ECCMODES_DETAIL_STAGE("sampled: interpolation");
    const Segment<Real>& segment = *run.segment;
    const Real centre = segment.first + segment.step * static_cast<Real>(run.first + run.count / 2);
    const bool is_quick = resolution_.kernel.fill * 2 > 1;  // the quick phasor is a tenth as wrong as that kernel
    std::array<std::array<C, kernel_taps>, (3 + lanes) / lanes> cell{};
    const Real* known = nullptr;
    for (std::size_t i = 0; i < f.size() && f[i] < segment.highest; i += width) {
      const V at = load_padded<V>(f.subspan(i));
      const V cycles = run.low < 0 ? part_of_turn(V(at * segment.step)) : V(at * segment.step);
      const V place = lesser(greater(V(cycles * static_cast<Real>(run.length)), run.low), run.high) - Real(1) / 2;
      const V x = part_of_turn(place), row = place - x + static_cast<Real>(first_tap - run.first_bin);
      const V turns = part_of_turn(V(at * -centre));
      Complex<V> delay = is_quick ? phasor_of_part<quick_turn_terms>(turns) : phasor_of_part<full_turn_terms>(turns);
      if (lane(at, width_of<V> - 1) >= segment.flat_below) delay = delay * segment.gain(at);
      const bool wraps = run.low < 0;
      const Real least = wraps ? lowest(row) : lane(row, 0),
                 span = (wraps ? highest(row) : lane(row, width_of<V> - 1)) - least;
      const Real* const rows = run.table + index_of(least) * stride_;
      if (span == 0 && width > 1 && stride_ <= 4) {
        // Between two bins each part is one polynomial. For one column that is quicker than the weights.
        for (std::size_t j = 0; j < stride_ && rows != known; j += lanes)
          cell[j / lanes] =
              resolution_.kernel.polynomial([&](std::size_t k) { return load<C>(rows + k * stride_ + j); });
        known = rows;
        const auto part = [&, at = V(x + x) ](std::size_t j) __attribute__((always_inline)) {
          V sum(lane(cell[j / lanes].back(), static_cast<int>(j % lanes)));
          ECCMODES_DETAIL_UNROLL(8)
          for (std::size_t k = kernel_taps - 1; k > 0; --k)
            sum = sum * at + lane(cell[j / lanes][k - 1], static_cast<int>(j % lanes));
          return sum;
        };
        add_delayed({part(0), part(1)}, delay, sums, 0, i);
        if (sums.count > 1) add_delayed({part(2), part(3)}, delay, sums, 1, i);
      } else if (span <= widest_span) {
        add_near(rows, row - least, index_of(span), resolution_.kernel.weights(V(x + x)), delay, sums, i);
      } else {
        add_far(run.table, row, resolution_.kernel.weights(V(x + x)), delay, sums, i);
      }
    }
  }

  static std::size_t index_of(const Real& x) { return static_cast<std::size_t>(static_cast<std::int64_t>(x)); }

  /// With lanes across frequencies that lie within a few bins. Each takes all of their rows, most with a weight of 0.
  ECCMODES_DETAIL_INLINE void add_near(const Real* rows, const V& later, std::size_t span, const Weights& own,
                                       const Complex<V>& delay, const ColumnSums<Real>& sums, std::size_t i) const {
    std::array<V, kernel_taps + widest_span> weights;
    std::copy(own.begin(), own.end(), weights.begin());
    for (std::size_t shift = 1; shift <= span; ++shift) {
      const V least(static_cast<Real>(shift));
      weights[kernel_taps - 1 + shift] = V(0);
      for (std::size_t k = kernel_taps - 1 + shift; k >= shift; --k)
        weights[k] = if_less(later, least, weights[k], weights[k - 1]);
      weights[shift - 1] = if_less(later, least, weights[shift - 1], 0);
    }
    const auto two_from =
        [&, stride = stride_, across = across_ ](std::size_t first, std::size_t second) __attribute__((always_inline)) {
      std::array<Complex<V>, 2> both{{{V(0), V(0)}, {V(0), V(0)}}};
      const Real *a = rows + first, *b = rows + second;
      for (std::size_t k = 0; k < kernel_taps + span; ++k, a += stride, b += stride) {
        both[0] = both[0] + weights[k] * Complex<V>{a[0], a[across]};
        both[1] = both[1] + weights[k] * Complex<V>{b[0], b[across]};
      }
      return both;
    };
    add_spectra(delay, sums, i, two_from);
  }

  /// With lanes across a row of the table, for each frequency by itself.
  [[gnu::noinline]] void add_far(const Real* table, const V& row, const Weights& weights, const Complex<V>& delay,
                                 const ColumnSums<Real>& sums, std::size_t i) {
    const std::size_t stride = stride_, across = across_;
    V* const values = values_.data();
    for (std::size_t j = 0; j < stride; j += lanes) {
      for (std::size_t half = 0; half < width / lanes; ++half) {
        std::array<C, lanes> each;
        ECCMODES_DETAIL_UNROLL(8)
        for (std::size_t n = 0; n < lanes; ++n) {
          const auto own = static_cast<int>(half * lanes + n);
          const Real* const rows = table + index_of(lane(row, own)) * stride + j;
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
        delay, sums, i, [&](std::size_t first, std::size_t second) __attribute__((always_inline)) {
          return std::array<Complex<V>, 2>{
              {{values[first], values[first + across]}, {values[second], values[second + across]}}};
        });
  }

  ECCMODES_DETAIL_INLINE static void add_delayed(const Complex<V>& value, const Complex<V>& delay,
                                                 const ColumnSums<Real>& sums, std::size_t k, std::size_t i) {
    Real *const re = sums.of(sums.first + k) + i, *const im = re + sums.stride;
    store(V(load<V>(re) + value.re * delay.re - value.im * delay.im), re);
    store(V(load<V>(im) + value.re * delay.im + value.im * delay.re), im);
  }

  /// two_from() interpolates two spectra side by side, from their places in a row of the table.
  template <class TwoFrom>
  ECCMODES_DETAIL_INLINE void add_spectra(const Complex<V>& delay, const ColumnSums<Real> sums, std::size_t i,
                                          TwoFrom two_from) const {
    const auto add = [&](const Complex<V>& value, std::size_t k) __attribute__((always_inline)) {
      add_delayed(value, delay, sums, k, i);
    };
    const std::size_t across = across_, each = columns_.spectra_each();
    const auto place_of = [&](std::size_t column) {
      return 2 * each * column - (2 * each - 1) * (column & (across - 1));
    };
    const bool is_split = columns_.spectra == Spectra::split;
    for (std::size_t k = 0; k < sums.count; k += 2) {
      const std::size_t place = place_of(k >> (each - 1));
      const auto [first, second] =
          two_from(place, each == 2 ? place + 2 * across : place_of(std::min(k + 1, sums.count - 1)));
      if (is_split) {  // those of u give the first output of both columns, and those of v the second
        const std::size_t output = k / 2 % 2;
        add(first, k - output), add(output == 0 ? second : -second, k + 2 - output);
      } else {
        add(first, k);
        if (k + 1 < sums.count) add(second, k + 1);
      }
    }
  }

  ColumnShape columns_;
  Resolution<Real> resolution_;
  Real lowest_;
  Real highest_;
  std::vector<Run> runs_;
  std::size_t length_ = 1;  ///< of the longest FFT
  std::size_t batch_;
  std::optional<Fft<Real>> fft_;
  std::unique_ptr<Real[]> memory_;  // NOLINT(modernize-avoid-c-arrays): a vector would be cleared
  std::size_t capacity_ = 0;

  std::size_t first_ = 0;  ///< this and the rest are of the batch at hand
  std::size_t count_ = 0;
  std::size_t across_ = 1;  ///< the columns of a block
  std::size_t padded_ = 0;  ///< the columns of all blocks
  std::size_t stride_ = 0;  ///< of a table
  std::vector<V> values_;   ///< a row of the table, at the frequencies at hand
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
