// Sums many terms a(f) exp(2 pi i psi(f)) over rising f, where a and psi are polynomials on a band of their own.
//
// This is the inner loop of the frequency domain. It works on a block of f at a time, which stays in the first cache.
#pragma once

#include <algorithm>
#include <functional>
#include <span>
#include <vector>

#include "turns.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

inline constexpr std::size_t chirp_terms = 8;
inline constexpr std::size_t quick_chirp_terms = 4;

/// One term of two sums. Its polynomials are in x = (f - centre) scale.
template <class Real>
struct Chirp {
  std::size_t first;  ///< the samples that it fills
  std::size_t last;
  Real centre;
  Real scale;
  bool complex;  ///< if not, the imaginary parts are left out
  bool quick;    ///< the amplitudes have quick_chirp_terms, and an error of 5e-5 does no harm
  std::array<Real, chirp_terms> phase;
  /// The real parts of the two amplitudes, and then their imaginary parts.
  std::array<std::array<Real, chirp_terms>, 4> amplitude;
};

/// Takes the sums at samples first, first + 1, ...: their real parts, and then their imaginary parts. With `again` they
/// add to what it was given before.
template <class Real>
using ChirpSink =
    std::function<void(std::size_t first, std::size_t count, const std::array<const Real*, 4>& sums, bool again)>;

template <class Real>
class ChirpSum {
 public:
  ChirpSum(std::span<const Real> f, const ChirpSink<Real>& sink) : f_(f), sink_(sink) {
    constexpr std::size_t usual = 1536;
    chirps_.reserve(usual);
  }

  [[nodiscard]] std::span<const Real> samples() const { return f_; }

  void add(const Chirp<Real>& chirp) {
    constexpr std::size_t most_held = (std::size_t{1} << 23) / sizeof(Chirp<Real>);
    if (chirps_.size() == most_held) flush();
    chirps_.push_back(chirp);
  }

  /// Gives the terms so far to the sink. The first time, that covers every sample.
  void flush() {
    std::vector<const Chirp<Real>*> waiting(chirps_.size());
    std::transform(chirps_.begin(), chirps_.end(), waiting.begin(), [](const Chirp<Real>& chirp) { return &chirp; });
    std::sort(waiting.begin(), waiting.end(),
              [](const auto* a, const auto* b) { return a->first != b->first ? a->first > b->first : a > b; });
    std::vector<const Chirp<Real>*> active;
    for (std::size_t start = 0; start < f_.size(); start += block) {
      const std::size_t count = std::min(block, f_.size() - start);
      for (; !waiting.empty() && waiting.back()->first < start + count; waiting.pop_back())
        active.push_back(waiting.back());
      ECCMODES_DETAIL_WORK((1 + active.size()) * count);
      if (active.empty() && again_) continue;
      block_f_ = &f_[start];
      if (count < block) {
        std::fill(std::copy_n(block_f_, count, padded_.begin()), padded_.end(), f_[start]);
        block_f_ = padded_.data();
      }
      for (auto& sum : sums_) sum.fill(0);
      for (const Chirp<Real>* chirp : active) {
        const std::size_t first = std::max(chirp->first, start) - start;
        const std::size_t last = std::min(chirp->last - start, count);
        if (chirp->quick) {
          chirp->complex ? add_to_block<true, true>(*chirp, first, last)
                         : add_to_block<true, false>(*chirp, first, last);
        } else {
          chirp->complex ? add_to_block<false, true>(*chirp, first, last)
                         : add_to_block<false, false>(*chirp, first, last);
        }
      }
      std::erase_if(active, [&](const auto* chirp) { return chirp->last <= start + count; });
      sink_(start, count, {sums_[0].data(), sums_[1].data(), sums_[2].data(), sums_[3].data()}, again_);
    }
    chirps_.clear();
    again_ = true;
  }

 private:
  using V = LanesOf<Real>;
  static constexpr auto width = static_cast<std::size_t>(width_of<V>);
  static constexpr std::size_t block = width == 1 ? 32 : 512;
  using Buffer = std::array<Real, block>;

  /// In two passes, each short enough for the processor to overlap its rounds.
  template <bool quick, bool complex>
  [[gnu::noinline]] void add_to_block(const Chirp<Real>& chirp, std::size_t first, std::size_t last) {
    constexpr std::size_t terms = quick ? quick_chirp_terms : chirp_terms;
    const std::size_t from = first / width * width;
    const std::size_t to = (last + width - 1) / width * width;
    const Real scale = chirp.scale;
    const Real shift = chirp.centre * scale;
    const Real* const f = block_f_;
    const auto phase = chirp.phase;
    const auto prepare = [&](std::size_t i, const V& at) __attribute__((always_inline)) {
      const V x = at * scale - shift;
      store(x, &x_[i]);
      store(part_of_turn(horner<chirp_terms>(phase.data(), x)), &turn_[i]);
    };
    // The first and the last lanes may lie outside the band, where the polynomials could overflow.
    const std::size_t inner_from = from + width;
    const std::size_t inner_to = to - width;
    const auto prepare_edge = [&](std::size_t i) {
      prepare(i, lesser(greater(load<V>(f + i), f[first]), f[last - 1]));
    };
    prepare_edge(from);
    for (std::size_t i = inner_from; i < inner_to; i += width) prepare(i, load<V>(f + i));
    prepare_edge(inner_to);

    const auto add = [&](std::size_t i, auto masked) __attribute__((always_inline)) {
      Complex<V> z = phasor_of_part < quick ? quick_turn_terms : full_turn_terms > (load<V>(&turn_[i]));
      if constexpr (masked) {
        const V at = lane_numbers<V>() + static_cast<Real>(i);
        const V inside = if_less(at, static_cast<Real>(first), 0, if_less(at, static_cast<Real>(last), 1, 0));
        z = {z.re * inside, z.im * inside};
      }
      const V x = load<V>(&x_[i]);
      ECCMODES_DETAIL_UNROLL(2)
      for (std::size_t k = 0; k < 2; ++k) {
        const V re = horner<terms>(chirp.amplitude[k].data(), x);
        Complex<V> sum{load<V>(&sums_[k][i]) + re * z.re, load<V>(&sums_[k + 2][i]) + re * z.im};
        if constexpr (complex) {
          const V im = horner<terms>(chirp.amplitude[k + 2].data(), x);
          sum = {sum.re - im * z.im, sum.im + im * z.re};
        }
        store(sum.re, &sums_[k][i]);
        store(sum.im, &sums_[k + 2][i]);
      }
    };
    add(from, std::true_type());
    for (std::size_t i = inner_from; i < inner_to; i += width) add(i, std::false_type());
    if (inner_to != from) add(inner_to, std::true_type());
  }

  alignas(vector_bytes) alignas(Real) Buffer padded_;
  Buffer x_;
  Buffer turn_;
  std::array<Buffer, 4> sums_;
  const Real* block_f_ = nullptr;
  std::span<const Real> f_;
  const ChirpSink<Real>& sink_;
  std::vector<Chirp<Real>> chirps_;
  bool again_ = false;
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
