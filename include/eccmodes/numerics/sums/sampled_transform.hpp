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
  SampledTransform(const std::vector<Segment<Real>>& segments, ColumnCount columns, std::span<const Real> f,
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
    stride_ = 4 * padded_;
    values_.resize(stride_ + lanes);
    cell_.resize(kernel_terms * values_.size());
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
  static constexpr auto width = static_cast<std::size_t>(width_of<V>);
  static constexpr auto lanes = static_cast<std::size_t>(width_of<C>);

  static constexpr std::size_t longest_fft = 1 << 16;  // of one column; it then takes 1 MB, and stays in the cache
  static constexpr std::size_t most_held = 1 << 17;    // bins of all columns, in the FFT and in the tables: 2 MB each
  static constexpr std::size_t least_batch = 8;        // it fills the widest lanes
  static constexpr std::size_t largest_batch = 64;
  static constexpr std::size_t most_without_lanes = 2;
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
    /// A row for each bin k, with Z(k) and conj Z(-k) as four parts, each for a block of columns.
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
    if (!fft_ || fft_->size() != run.length) fft_.emplace(run.length);
    for (std::size_t column = 0; column < count_; column += across) {
      Real* const rows = work + 2 * column * run.length;
      fft_->template transform<U>(rows);
      for (std::size_t k = 0; k < run.rows; ++k) {
        const std::size_t bin = k + static_cast<std::size_t>(run.first_bin);
        const Real *own = rows + 2 * across * fft_->row_of(bin), *mirror = rows + 2 * across * fft_->row_of(0 - bin);
        Real* const to = run.table + k * stride_ + 4 * column;
        store(load<U>(own), to), store(load<U>(own + across), to + across);
        store(load<U>(mirror), to + 2 * across), store(U(-load<U>(mirror + across)), to + 3 * across);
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

  void add(const Run& run, std::span<const Real> f, const ColumnSums<Real>& sums) {
    ECCMODES_DETAIL_STAGE("sampled: interpolation");
    const Segment<Real>& segment = *run.segment;
    const Real centre = segment.first + segment.step * static_cast<Real>(run.first + run.count / 2);
    const bool is_quick = resolution_.kernel.fill * 2 > 1;  // the quick phasor is a tenth as wrong as that kernel
    const Real* known = nullptr;
    for (std::size_t i = 0; i < f.size() && f[i] < segment.highest; i += width) {
      const V at = load_padded<V>(f.subspan(i));
      const V cycles = run.low < 0 ? part_of_turn(V(at * segment.step)) : V(at * segment.step);
      const V place = lesser(greater(V(cycles * static_cast<Real>(run.length)), run.low), run.high) - Real(1) / 2;
      const V x = part_of_turn(place), row = place - x + static_cast<Real>(first_tap - run.first_bin);
      if (const Real last = highest(row); width > 1 && lowest(row) == last) {
        const Real* const rows = run.table + static_cast<std::size_t>(last) * stride_;
        if (std::exchange(known, rows) != rows) find_cell(rows);
        interpolate_in_cell(x + x);
      } else {
        interpolate(run.table, row, x + x);
      }
      const V turns = part_of_turn(V(at * -centre));
      Complex<V> delay = is_quick ? phasor_of_part<quick_turn_terms>(turns) : phasor_of_part<full_turn_terms>(turns);
      if (lane(at, width_of<V> - 1) >= segment.flat_below) delay = delay * segment.gain(at);
      add_values(delay, sums, i);
    }
  }

  /// Sets values_, with lanes across a row of the table for each frequency.
  ECCMODES_DETAIL_INLINE void interpolate(const Real* table, const V& row, const V& x) {
    std::array<std::array<Real, width>, kernel_taps> weight;
    for (std::size_t k = 0; k < kernel_taps; ++k)
      store(horner<kernel_terms>(resolution_.kernel.taps[k].data(), x), weight[k].data());
    const std::size_t stride = stride_;
    std::array<const Real*, width> rows;
    for (std::size_t i = 0; i < width; ++i)
      rows[i] = table + static_cast<std::size_t>(static_cast<std::int64_t>(lane(row, static_cast<int>(i)))) * stride;
    V* const values = values_.data();
    for (std::size_t j = 0; j < stride; j += lanes) {
      for (std::size_t half = 0; half < width / lanes; ++half) {
        std::array<C, lanes> sums;
        ECCMODES_DETAIL_UNROLL(8)
        for (std::size_t i = 0; i < lanes; ++i) {
          const std::size_t own = half * lanes + i;
          sums[i] = weight[0][own] * load<C>(rows[own] + j);
          ECCMODES_DETAIL_UNROLL(8)
          for (std::size_t k = 1; k < kernel_taps; ++k)
            sums[i] = sums[i] + weight[k][own] * load<C>(rows[own] + k * stride + j);
        }
        transpose(sums.data());
        ECCMODES_DETAIL_UNROLL(8)
        for (std::size_t i = 0; i < lanes; ++i) part_of(values[j + i], static_cast<int>(half)) = part_of(sums[i], 0);
      }
    }
  }

  /// Between two bins, each part of a row is one polynomial. That is quicker where many frequencies lie there.
  void find_cell(const Real* rows) {
    for (std::size_t j = 0; j < stride_; j += lanes) {
      for (std::size_t r = 0; r < kernel_terms; ++r) {
        C sum(0);
        for (std::size_t k = 0; k < kernel_taps; ++k)
          sum = sum + resolution_.kernel.taps[k][r] * load<C>(rows + k * stride_ + j);
        store(sum, &cell_[j * kernel_terms + r * lanes]);
      }
    }
  }

  ECCMODES_DETAIL_INLINE void interpolate_in_cell(const V& x) {
    const Real* const cell = cell_.data();
    V* const values = values_.data();
    for (std::size_t j = 0, end = stride_; j < end; ++j) {
      const Real* const c = cell + j / lanes * lanes * kernel_terms + j % lanes;
      V sum(c[(kernel_terms - 1) * lanes]);
      ECCMODES_DETAIL_UNROLL(8)
      for (std::size_t r = 2; r <= kernel_terms; ++r) sum = sum * x + c[(kernel_terms - r) * lanes];
      values[j] = sum;
    }
  }

  /// With Z the sum over z / 2, that over the first output is Z(f) + conj Z(-f), and that over the second divided by i
  /// is conj Z(-f) - Z(f).
  ECCMODES_DETAIL_INLINE void add_values(const Complex<V>& delay, const ColumnSums<Real> sums, std::size_t i) const {
    const std::size_t across = across_;
    const V* const values = values_.data();
    const auto of = [&](std::size_t column, std::size_t side) __attribute__((always_inline)) {
      const V* const parts = values + 4 * column - 3 * (column & (across - 1)) + 2 * side * across;
      return Complex<V>{parts[0], parts[across]};
    };
    const auto add = [&](const Complex<V>& value, std::size_t column, std::size_t output)
        __attribute__((always_inline)) {
      Real *const re = sums.of(sums.first + column, output) + i, *const im = re + 2 * sums.stride;
      store(V(load<V>(re) + value.re * delay.re - value.im * delay.im), re);
      store(V(load<V>(im) + value.re * delay.im + value.im * delay.re), im);
    };
    for (std::size_t u = 0, v = 1; u < sums.count && columns_.is_split; u += 2, v += 2)
      add(of(u, 1), u, 0), add(of(v, 1), u, 1), add(of(u, 0), v, 0), add(-of(v, 0), v, 1);
    for (std::size_t k = 0; k < sums.count && !columns_.is_split; ++k) {
      const Complex<V> own = of(k, 0), mirror = of(k, 1);
      add(mirror + own, k, 0), add(mirror - own, k, 1);
    }
  }

  ColumnCount columns_;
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
  std::vector<Real> cell_;
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
