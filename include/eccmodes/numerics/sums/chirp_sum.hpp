// Sums many terms a(f) exp(2 pi i psi(f)) over rising f, where a and psi are polynomials on a band of their own. The
// columns of a term share its psi.
//
// This is the inner loop of the frequency domain. It works on a block of f at a time, which stays in the cache.
#pragma once

#include <algorithm>
#include <memory>
#include <vector>

#include "../special/turns.hpp"
#include "column_sums.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

inline constexpr std::size_t chirp_terms = 8;
inline constexpr std::size_t quick_chirp_terms = 4;

/// How much care a term needs.
enum class Care {
  full,
  quick,  ///< the amplitudes have quick_chirp_terms, and an error of 5e-5 does no harm
  faint   ///< the same, and it is so faint that float will do for all but its phase
};

/// What the columns of a term share. Its polynomials are in x = (f - centre) scale.
template <class Real>
struct Chirp {
  std::size_t first;  ///< the samples that it fills
  std::size_t last;
  Real centre;
  Real scale;
  bool complex;  ///< if not, the imaginary parts are left out
  Care care;
  std::array<Real, chirp_terms> phase;
};

template <class Real>
struct ChirpAmplitude {
  std::size_t column;
  /// The real parts of those of the two outputs, and then their imaginary parts.
  std::array<std::array<Real, chirp_terms>, 4> parts;
};

template <class Real>
class ChirpSum {
 public:
  const ColumnShape columns;

  /// It takes `batch` columns at once. Amplitudes over `unit` must be within the range of float.
  ChirpSum(std::span<const Real> f, const Real& unit, const SpectrumSink<Real>& sink, ColumnShape all,
           std::size_t batch)
      : columns(all), batch_(std::min(batch, all.count)), unit_(unit), f_(f), sink_(sink) {}

  [[nodiscard]] std::span<const Real> samples() const { return f_; }

  /// The columns must rise.
  void add(const Chirp<Real>& chirp, std::span<const ChirpAmplitude<Real>> amplitudes) {
    const std::size_t terms = chirp.care == Care::full ? chirp_terms : quick_chirp_terms, each = columns.spectra_each();
    const std::size_t outputs = columns.spectra == Spectra::one_sided ? 1 : 2;
    const std::size_t size = amplitudes.size() * outputs * terms * (chirp.complex ? 2 : 1);
    if (used_ + size > room_ || chirps_.size() == most_chirps) {
      for (std::size_t first = 0; first < columns.count && used_ > 0; first += batch_) flush(first);
      if (used_ > 0) next_ = 0, has_flushed_ = true;
      chirps_.clear(), spectra_.clear(), used_ = 0;
      // All at once, and not cleared: only what is used costs memory. Beside a block twice as large, the heap of glibc
      // keeps its size between calls, which saves their page faults.
      if (size > room_) powers_.reset(new Real[2 * (room_ = std::max(size, most_powers))]);
    }
    chirps_.push_back({chirp, &powers_[used_], spectra_.size(), spectra_.size() + amplitudes.size() * outputs});
    for (const auto& [column, parts] : amplitudes) {
      for (std::size_t k = 0; k < outputs; ++k) {
        spectra_.push_back(column * each + k);
        for (std::size_t part = k; part < (chirp.complex ? 4 : 2); part += 2, used_ += terms) {
          for (std::size_t j = 0; j < terms; j += quick_chirp_terms) {
            std::array<Real, quick_chirp_terms> some;
            for (std::size_t i = 0; i < some.size(); ++i)
              some[i] = outputs == 2 ? parts[part][j + i] : Real(parts[part][j + i] - parts[part + 1][j + i]);
            std::copy(some.begin(), some.end(), &powers_[used_ + j]);
          }
        }
      }
    }
  }

  /// Gives the sink the terms so far of the batch from a column on, and some more. The batches must rise, and one may
  /// come again with further terms. The first time, every sample is covered.
  void flush(std::size_t column, const MoreTerms<Real>& more = {}) {
    ECCMODES_DETAIL_STAGE("stationary: sums");
    const std::size_t count = std::min(batch_, columns.count - column), each = columns.spectra_each();
    const bool is_new = std::exchange(next_, column + count) <= column, again = has_flushed_ || !is_new;
    std::vector<Held*> waiting, active;
    for (Held& held : std::span(chirps_).first(is_new ? chirps_.size() : 0)) {
      held.from = held.to;
      while (held.to < held.end && spectra_[held.to] < next_ * each) ++held.to;
      if (held.from < held.to) waiting.push_back(&held);
    }
    std::sort(waiting.begin(), waiting.end(),
              [](const Held* a, const Held* b) { return a->first != b->first ? a->first > b->first : a > b; });
    const ColumnSums<Real> sums = exact_.sums(column * each, count * each);
    for (std::size_t start = 0; start < f_.size(); start += block) {
      const std::span<const Real> f = f_.subspan(start, std::min(block, f_.size() - start));
      for (; !waiting.empty() && waiting.back()->first < start + f.size(); waiting.pop_back())
        active.push_back(waiting.back());
      ECCMODES_DETAIL_WORK((count + active.size()) * f.size());
      if (active.empty() && again && !more) continue;
      std::fill_n(sums.data, 2 * sums.count * sums.stride, 0);
      add_active(active, start, f, sums);
      std::erase_if(active, [&](const Held* held) { return held->last <= start + f.size(); });
      if (more) more(f, sums);
      ECCMODES_DETAIL_STAGE("writing the output");
      for (std::size_t k = column; k < column + count; ++k) {
        const Real *const first = sums.of(k * each), *const last = sums.of(k * each + each - 1);
        sink_(k, start, f.size(), {first, last, first + sums.stride, last + sums.stride}, again);
      }
    }
  }

 private:
  using V = LanesOf<Real>;
  static constexpr auto width = static_cast<std::size_t>(width_of<V>);
  static constexpr std::size_t block = width == 1 ? 32 : 512;
  static constexpr std::size_t most_powers = (std::size_t{1} << 21) / sizeof(Real);  // 2 MB
  static constexpr std::size_t most_chirps = 8192;                                   // 1 MB in double
  static constexpr bool has_faint = std::is_same_v<Real, double>;
  using Faint = std::conditional_t<has_faint, float, Real>;

  /// It has spectra_ from `begin` to `end`, and those of the batch at hand are from `from` to `to`.
  struct Held : Chirp<Real> {
    const Real* powers;
    std::size_t begin;
    std::size_t end;
    std::size_t from = begin;
    std::size_t to = begin;
  };

  template <class T>
  struct Work {
    alignas(LanesOf<T>) std::array<T, block> x;
    std::array<T, block> turn;
    std::vector<LanesOf<T>> memory;

    /// The padding keeps the rows from sharing their places in the cache.
    ColumnSums<T> sums(std::size_t first, std::size_t count) {
      memory.resize(2 * count * (block / width + 1));
      return {first, count, reinterpret_cast<T*>(memory.data()), block + width};
    }
  };

  void add_active(std::span<Held* const> active, std::size_t start, std::span<const Real> f,
                  const ColumnSums<Real>& sums) {
    block_f_ = f.data();
    if (f.size() % width != 0) {
      std::fill_n(std::copy(f.begin(), f.end(), padded_.begin()), width - f.size() % width, f.back());
      block_f_ = padded_.data();
    }
    ColumnSums<Faint> faint{};
    for (const Held* held : active) {
      const std::size_t first = std::max(held->first, start) - start, last = std::min(held->last - start, f.size());
      const auto add = [&]<bool quick, class T>(std::bool_constant<quick>, Work<T>& work, const ColumnSums<T>& to) {
        held->complex ? add_to_block<quick, true>(*held, first, last, work, to)
                      : add_to_block<quick, false>(*held, first, last, work, to);
      };
      if (held->care == Care::full) {
        add(std::false_type(), exact_, sums);
      } else if (held->care == Care::quick || !has_faint) {
        add(std::true_type(), exact_, sums);
      } else {
        if (faint.count == 0) {
          faint = faint_.sums(sums.first, sums.count);
          std::fill_n(faint.data, 2 * faint.count * faint.stride, 0);
        }
        add(std::true_type(), faint_, faint);
      }
    }
    for (std::size_t i = 0; i < 2 * faint.count * faint.stride; i += width)
      store(V(load<V>(sums.data + i) + unit_ * widen(load<LanesOf<Faint>>(faint.data + i))), sums.data + i);
  }

  /// In two passes, each short enough for the processor to overlap its rounds. The second is in the type T.
  template <bool quick, bool complex, class T>
  [[gnu::noinline]] void add_to_block(const Held& chirp, std::size_t first, std::size_t last, Work<T>& work,
                                      const ColumnSums<T> sums) {
    using U = LanesOf<T>;
    constexpr std::size_t terms = quick ? quick_chirp_terms : chirp_terms;
    const std::size_t from = first / width * width;
    const std::size_t to = (last - 1) / width * width;  // the last lanes start here
    const Real scale = chirp.scale;
    const Real shift = chirp.centre * scale;
    const Real* const f = block_f_;
    const auto phase = chirp.phase;
    const auto prepare = [&](std::size_t i, const V& at) __attribute__((always_inline)) {
      const V x = at * scale - shift;
      const V turn = part_of_turn(horner<chirp_terms>(phase.data(), x));
      if constexpr (std::is_same_v<T, Real>) {
        store(x, &work.x[i]);
        store(turn, &work.turn[i]);
      } else {
        store_narrowed(x, &work.x[i]);
        store_narrowed(turn, &work.turn[i]);
      }
    };
    // The first and the last lanes may lie outside the band, where the polynomials could overflow.
    const auto prepare_edge = [&](std::size_t i) {
      prepare(i, lesser(greater(load<V>(f + i), f[first]), f[last - 1]));
    };
    prepare_edge(from);
    for (std::size_t i = from + width; i < to; i += width) prepare(i, load<V>(f + i));
    if (to != from) prepare_edge(to);

    const auto phasor_at = [&](std::size_t i, auto masked) __attribute__((always_inline)) {
      Complex<U> z = phasor_of_part<(quick ? quick_turn_terms : full_turn_terms)>(load<U>(&work.turn[i]));
      if constexpr (!masked) return z;
      const U at = lane_numbers<U>() + static_cast<T>(i);
      return if_less(at, static_cast<T>(first), 0, if_less(at, static_cast<T>(last), 1, 0)) * z;
    };
    const auto for_each_phasor = [&](auto take) __attribute__((always_inline)) {
      take(from, phasor_at(from, std::true_type()));
      for (std::size_t i = from + width; i < to; i += width) take(i, phasor_at(i, std::false_type()));
      if (to != from) take(to, phasor_at(to, std::true_type()));
    };
    using Amplitude = std::array<T, complex ? 2 * terms : terms>;
    const auto amplitude_of = [&, per_unit = std::is_same_v<T, Real> ? Real(1) : Real(1 / unit_)](std::size_t k) {
      Amplitude a;
      for (std::size_t j = 0; j < a.size(); ++j)
        a[j] = static_cast<T>(chirp.powers[(k - chirp.begin) * a.size() + j] * per_unit);
      return a;
    };
    const auto add = [&](const Amplitude& a, T* own, std::size_t i, const Complex<U>& z)
        __attribute__((always_inline)) {
      const U x = load<U>(&work.x[i]), re = horner<terms>(a.data(), x);
      Complex<U> sum{load<U>(own + i) + re * z.re, load<U>(own + sums.stride + i) + re * z.im};
      if constexpr (complex) {
        const U im = horner<terms>(&a[terms], x);
        sum = {sum.re - im * z.im, sum.im + im * z.re};
      }
      store(sum.re, own + i), store(sum.im, own + sums.stride + i);
    };
    // Two spectra take each phasor as it is made. More share a row of them.
    if (chirp.to == chirp.from + 2) {
      const std::array both{amplitude_of(chirp.from), amplitude_of(chirp.from + 1)};
      const std::array own{sums.of(spectra_[chirp.from]), sums.of(spectra_[chirp.from + 1])};
      return for_each_phasor([&](std::size_t i, const Complex<U>& z) __attribute__((always_inline)) {
        add(both[0], own[0], i, z), add(both[1], own[1], i, z);
      });
    }
    std::array<Complex<U>, block / width> phasors;
    for_each_phasor([&](std::size_t i, const Complex<U>& z) { phasors[i / width] = z; });
    for (std::size_t k = chirp.from; k < chirp.to; ++k) {
      const Amplitude a = amplitude_of(k);
      T* const own = sums.of(spectra_[k]);
      for (std::size_t i = from; i <= to; i += width) add(a, own, i, phasors[i / width]);
    }
  }

  Work<Real> exact_;
  Work<Faint> faint_;
  std::array<Real, block> padded_;
  std::size_t batch_;
  Real unit_;
  const Real* block_f_ = nullptr;
  std::span<const Real> f_;
  const SpectrumSink<Real>& sink_;
  std::vector<Held> chirps_;
  std::vector<std::size_t> spectra_;
  std::unique_ptr<Real[]> powers_;  // NOLINT(modernize-avoid-c-arrays): a vector would be cleared
  std::size_t room_ = 0;
  std::size_t used_ = 0;
  std::size_t next_ = 0;  ///< the first column whose terms have not been given
  bool has_flushed_ = false;
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
