// Sums many terms a(f) exp(2 pi i psi(f)) over rising f, where a and psi are polynomials on a band of their own.
//
// This is the inner loop of the frequency domain. It works on a block of f at a time, which stays in the first cache.
#pragma once

#include <algorithm>
#include <functional>
#include <span>
#include <vector>

#include "../special/turns.hpp"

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

/// One term of two sums. Its polynomials are in x = (f - centre) scale.
template <class Real>
struct Chirp {
  std::size_t first;  ///< the samples that it fills
  std::size_t last;
  Real centre;
  Real scale;
  bool complex;  ///< if not, the imaginary parts are left out
  Care care;
  std::array<Real, chirp_terms> phase;
  /// The real parts of the two amplitudes, and then their imaginary parts.
  std::array<std::array<Real, chirp_terms>, 4> amplitude;
};

/// Takes the sums of one row at samples first, first + 1, ...: their real parts, and then their imaginary parts. With
/// `again` they add to what it was given before.
template <class Real>
using ChirpSink = std::function<void(std::size_t row, std::size_t first, std::size_t count,
                                     const std::array<const Real*, 4>& sums, bool again)>;

/// Adds to the sums at some samples, in the same order.
template <class Real>
using MoreTerms = std::function<void(std::span<const Real> f, const std::array<Real*, 4>& sums)>;

template <class Real>
class ChirpSum {
 public:
  /// The row that takes the next terms.
  std::size_t row = 0;

  /// Amplitudes over `unit` must be within the range of float. There is room for `usual` terms at first.
  ChirpSum(std::span<const Real> f, const Real& unit, const ChirpSink<Real>& sink, std::size_t rows, std::size_t usual)
      : unit_(unit), f_(f), sink_(sink), rows_(rows) {
    for (Row& one : rows_) one.chirps.reserve(usual / rows);
  }

  [[nodiscard]] std::span<const Real> samples() const { return f_; }

  void add(const Chirp<Real>& chirp) {
    constexpr std::size_t most_held = (std::size_t{1} << 23) / sizeof(Chirp<Real>);
    if (rows_[row].chirps.size() * rows_.size() >= most_held) flush();
    rows_[row].chirps.push_back(chirp);
  }

  /// Gives the row's terms so far to the sink. The first time, that covers every sample.
  void flush(const MoreTerms<Real>& more = {}) {
    ECCMODES_DETAIL_STAGE("stationary: sums");
    auto& [chirps, again] = rows_[row];
    std::vector<const Chirp<Real>*> waiting(chirps.size());
    std::transform(chirps.begin(), chirps.end(), waiting.begin(), [](const Chirp<Real>& chirp) { return &chirp; });
    std::sort(waiting.begin(), waiting.end(),
              [](const auto* a, const auto* b) { return a->first != b->first ? a->first > b->first : a > b; });
    std::vector<const Chirp<Real>*> active;
    for (std::size_t start = 0; start < f_.size(); start += block) {
      const std::size_t count = std::min(block, f_.size() - start);
      for (; !waiting.empty() && waiting.back()->first < start + count; waiting.pop_back())
        active.push_back(waiting.back());
      ECCMODES_DETAIL_WORK((1 + active.size()) * count);
      if (active.empty() && again && !more) continue;
      block_f_ = &f_[start];
      if (count < block) {
        std::fill(std::copy_n(block_f_, count, padded_.begin()), padded_.end(), f_[start]);
        block_f_ = padded_.data();
      }
      for (auto& sum : exact_.sums) sum.fill(0);
      bool any_faint = false;
      for (const Chirp<Real>* chirp : active) {
        const std::size_t first = std::max(chirp->first, start) - start;
        const std::size_t last = std::min(chirp->last - start, count);
        if constexpr (has_faint) {
          if (chirp->care == Care::faint) {
            if (!std::exchange(any_faint, true)) faint_.sums = {};
            chirp->complex ? add_to_block<true, true>(*chirp, first, last, faint_)
                           : add_to_block<true, false>(*chirp, first, last, faint_);
            continue;
          }
        }
        if (chirp->care != Care::full) {
          chirp->complex ? add_to_block<true, true>(*chirp, first, last, exact_)
                         : add_to_block<true, false>(*chirp, first, last, exact_);
        } else {
          chirp->complex ? add_to_block<false, true>(*chirp, first, last, exact_)
                         : add_to_block<false, false>(*chirp, first, last, exact_);
        }
      }
      if (any_faint) gather_faint();
      std::erase_if(active, [&](const auto* chirp) { return chirp->last <= start + count; });
      auto& sums = exact_.sums;
      if (more) more(f_.subspan(start, count), {sums[0].data(), sums[1].data(), sums[2].data(), sums[3].data()});
      ECCMODES_DETAIL_STAGE("writing the output");
      sink_(row, start, count, {sums[0].data(), sums[1].data(), sums[2].data(), sums[3].data()}, again);
    }
    chirps.clear();
    again = true;
  }

 private:
  using V = LanesOf<Real>;
  static constexpr auto width = static_cast<std::size_t>(width_of<V>);
  static constexpr std::size_t block = width == 1 ? 32 : 512;
  static constexpr bool has_faint = std::is_same_v<Real, double>;
  using Faint = std::conditional_t<has_faint, float, Real>;

  struct Row {
    std::vector<Chirp<Real>> chirps;
    bool again = false;
  };

  template <class T>
  struct alignas(vector_bytes) alignas(T) Work {
    std::array<T, block> x;
    std::array<T, block> turn;
    std::array<std::array<T, block>, 4> sums;
  };

  void gather_faint() {
    for (std::size_t k = 0; k < exact_.sums.size(); ++k) {
      for (std::size_t i = 0; i < block; i += width) {
        store(V(load<V>(&exact_.sums[k][i]) + unit_ * widen(load<LanesOf<Faint>>(&faint_.sums[k][i]))),
              &exact_.sums[k][i]);
      }
    }
  }

  /// In two passes, each short enough for the processor to overlap its rounds. The second is in the type T.
  template <bool quick, bool complex, class T>
  [[gnu::noinline]] void add_to_block(const Chirp<Real>& chirp, std::size_t first, std::size_t last, Work<T>& work) {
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
    prepare_edge(to);

    std::array<std::array<T, terms>, complex ? 4 : 2> amplitude;
    const Real per_unit = std::is_same_v<T, Real> ? Real(1) : Real(1 / unit_);
    for (std::size_t k = 0; k < amplitude.size(); ++k) {
      for (std::size_t j = 0; j < terms; ++j) amplitude[k][j] = static_cast<T>(chirp.amplitude[k][j] * per_unit);
    }
    const auto add = [&](std::size_t i, auto masked) __attribute__((always_inline)) {
      Complex<U> z = phasor_of_part<(quick ? quick_turn_terms : full_turn_terms)>(load<U>(&work.turn[i]));
      if constexpr (masked) {
        const U at = lane_numbers<U>() + static_cast<T>(i);
        const U inside = if_less(at, static_cast<T>(first), 0, if_less(at, static_cast<T>(last), 1, 0));
        z = {z.re * inside, z.im * inside};
      }
      const U x = load<U>(&work.x[i]);
      ECCMODES_DETAIL_UNROLL(2)
      for (std::size_t k = 0; k < 2; ++k) {
        const U re = horner<terms>(amplitude[k].data(), x);
        Complex<U> sum{load<U>(&work.sums[k][i]) + re * z.re, load<U>(&work.sums[k + 2][i]) + re * z.im};
        if constexpr (complex) {
          const U im = horner<terms>(amplitude[k + 2].data(), x);
          sum = {sum.re - im * z.im, sum.im + im * z.re};
        }
        store(sum.re, &work.sums[k][i]);
        store(sum.im, &work.sums[k + 2][i]);
      }
    };
    add(from, std::true_type());
    for (std::size_t i = from + width; i < to; i += width) add(i, std::false_type());
    if (to != from) add(to, std::true_type());
  }

  Work<Real> exact_;
  Work<Faint> faint_;
  std::array<Real, block> padded_;
  Real unit_;
  const Real* block_f_ = nullptr;
  std::span<const Real> f_;
  const ChirpSink<Real>& sink_;
  std::vector<Row> rows_;
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
