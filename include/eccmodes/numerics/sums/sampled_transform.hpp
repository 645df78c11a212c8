// The sums of z_j exp(-2 pi i f t_j) dt over samples at even times, for any number of columns z, at any frequencies.
//
// The samples come with lanes across the times. They go through one FFT for each segment, with lanes across the
// columns, and a short kernel interpolates between its bins. Its memory is bounded: a long segment is cut up, many
// columns are taken in batches, and tables are handed on when their room is full.
#pragma once

#include <memory>
#include <optional>

#include "bin_table.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

template <class Real>
class SampledTransform {
 public:
  using V = LanesOf<Real>;
  /// Sets the columns from `first` on, at times that rise across the lanes.
  using Sampler = std::function<void(const V& t, std::size_t first, std::span<Complex<V>> z)>;

  /// For rising f >= 0, of which there must be some. The segments must outlive it, and are sampled in their order.
  SampledTransform(const std::vector<Segment<Real>>& segments, ColumnShape columns, std::span<const Real> f,
                   const Resolution<Real>& resolution)
      : columns_(columns), kernel_(resolution.kernel) {
    const std::size_t longest = std::max(longest_fft / std::bit_ceil(columns.count), most_held / (2 * least_batch));
    const auto most = static_cast<std::size_t>(kernel_.fill * static_cast<Real>(longest));
    for (const Segment<Real>& segment : segments) {
      for (std::size_t j = 0; j < segment.count && segment.highest > f.front(); j += most) {
        tables_.emplace_back(segment, j, std::min(most, segment.count - j), resolution, f.front(), f.back());
        length_ = std::max(length_, tables_.back().length);
      }
    }
  }

  /// The number of columns to take at once.
  [[nodiscard]] std::size_t batch() const { return std::clamp(most_held / length_, least_batch, largest_batch); }

  /// Calls take(terms) once or more, for the batch from `first` on. All those terms add up to its sums.
  void transform(std::size_t first, const Sampler& sampler, const std::function<void(const MoreTerms<Real>&)>& take) {
    if (tables_.empty()) return take({});
    const std::size_t count = std::min(batch(), columns_.count - first);
    const RowLayout layout{{count, columns_.spectra}, count > most_without_lanes ? lanes : 1};
    std::size_t wanted = 0, largest = 0;
    for (const BinTable<Real>& table : tables_) wanted += table.rows(), largest = std::max(largest, table.rows());
    const std::size_t room = std::min(wanted, std::max(2 * most_held / layout.stride(), largest));
    // One allocation for all: the heap of glibc then keeps its size between calls, which saves their page faults.
    const std::size_t of_samples = 2 * length_ * layout.padded();
    Real* const samples = aligned(of_samples + room * layout.stride() + lanes);
    for (auto held = tables_.begin(), next = held; held != tables_.end(); held = next) {
      for (std::size_t used = 0; next != tables_.end() && used + next->rows() <= room; used += next->rows(), ++next) {
        Real* const memory = samples + of_samples + used * layout.stride();
        layout.across == 1 ? tabulate<Real>(*next, layout, first, sampler, samples, memory)
                           : tabulate<C>(*next, layout, first, sampler, samples, memory);
      }
      take([some = std::span(held, next)](std::span<const Real> f, const ColumnSums<Real>& sums) {
        ECCMODES_DETAIL_STAGE("sampled: interpolation");
        for (const BinTable<Real>& table : some) table.add(f, sums);
      });
    }
  }

 private:
  using C = RegisterOf<Real>;
  static constexpr auto width = static_cast<std::size_t>(width_of<V>);
  static constexpr auto lanes = static_cast<std::size_t>(width_of<C>);

  static constexpr std::size_t longest_fft = 1 << 16;  // of one column; it then takes 1 MB, and stays in the cache
  static constexpr std::size_t most_held = 1 << 17;    // bins of all columns, in the FFT and in the tables: 2 MB each
  static constexpr std::size_t least_batch = 8;        // it fills the widest lanes
  static constexpr std::size_t most_without_lanes = 2;

  Real* aligned(std::size_t size) {
    if (size > capacity_) memory_.reset(new Real[size + lanes]), capacity_ = size;
    return memory_.get() + (lanes - reinterpret_cast<std::uintptr_t>(memory_.get()) / sizeof(Real) % lanes);
  }

  /// The lanes U go across a block of columns.
  template <class U>
  void tabulate(BinTable<Real>& table, const RowLayout& layout, std::size_t first, const Sampler& sampler,
                Real* samples, Real* memory) {
    sample<U>(table, layout, first, sampler, samples);
    ECCMODES_DETAIL_STAGE("sampled: FFT");
    if (!fft_ || fft_->size() != table.length) fft_.emplace(table.length);
    table.template fill<U>(layout, *fft_, samples, memory);
  }

  template <class U>
  void sample(const BinTable<Real>& table, const RowLayout& layout, std::size_t first, const Sampler& sampler,
              Real* samples) const {
    ECCMODES_DETAIL_STAGE("sampled: samples");
    constexpr auto across = static_cast<std::size_t>(width_of<U>);
    const Segment<Real>& segment = table.segment;
    const std::size_t count = table.count, middle = count / 2, length = table.length, columns = layout.columns.count;
    for (std::size_t column = 0; column < columns; column += across)
      std::fill_n(samples + 2 * (column * length + (count - middle) * across), 2 * across * (length - count), 0);
    std::vector<Complex<V>> z;
    z.resize(layout.padded(), {V(0), V(0)});
    for (std::size_t j = 0; j < count; j += width) {
      const V index = lesser(V(lane_numbers<V>() + static_cast<Real>(j)), static_cast<Real>(count - 1));
      const V t = segment.first + segment.step * (index + static_cast<Real>(table.first));
      const V place = (index - static_cast<Real>(middle)) * (1 / static_cast<Real>(length));
      const V weight = segment.weight(t) * kernel_.correction(place) * (segment.step / 2);
      sampler(t, first, std::span(z).first(columns));
      for (std::size_t column = 0; column < columns; column += across) {
        for (std::size_t part = 0; part < 2; ++part) {
          const auto rows = across_columns<U>(
              [&](std::size_t k) { return V(weight * (part == 0 ? z[column + k].re : z[column + k].im)); });
          for (std::size_t i = 0; i < std::min(width, count - j); ++i)
            store(rows[i], samples + 2 * column * length + (2 * ((j + i - middle) & (length - 1)) + part) * across);
        }
      }
    }
  }

  /// From the lanes of(k) of each column in a block.
  template <class U, class F>
  ECCMODES_DETAIL_INLINE static std::array<U, width> across_columns(F of) {
    std::array<U, width> rows;
    if constexpr (width_of<U> == 1) {
      store(of(0), rows.data());
    } else {
      for (std::size_t k = 0; k < lanes; ++k) {
        const V column = of(k);
        rows[k].part[0] = column.part[0], rows[k + lanes].part[0] = column.part[1];
      }
      transpose(&rows[0]), transpose(&rows[lanes]);
    }
    return rows;
  }

  ColumnShape columns_;
  const Kernel<Real>& kernel_;
  std::vector<BinTable<Real>> tables_;
  std::size_t length_ = 1;  ///< of the longest FFT
  std::optional<Fft<Real>> fft_;
  std::unique_ptr<Real[]> memory_;  // NOLINT(modernize-avoid-c-arrays): a vector would be cleared
  std::size_t capacity_ = 0;
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
