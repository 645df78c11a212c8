// Moves the spectra of columns to a later time, on their way to a sink.
#pragma once

#include <vector>

#include "../special/turns.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// Its frequencies are those of the sink.
template <class Real>
class DelayedSums {
 public:
  DelayedSums(std::span<const Real> f, const Real& seconds) : f_(f), seconds_(seconds) {}

  /// Those of a times a column less b times its rate, at that later time. They last until the next call.
  std::array<const Real*, 4> times(const std::array<const Real*, 4>& sums, std::size_t from, std::size_t count,
                                   const Real& a, const Real& b) {
    const std::size_t blocks = (count + width - 1) / width, size = blocks * width;
    if (std::exchange(from_, from) != from) delays_.clear();
    for (std::size_t i = delays_.size(); i < blocks; ++i)
      delays_.push_back(turn_phasor(V(load_padded<V>(f_.subspan(from + i * width)) * -seconds_)));
    out_.resize(4 * size);
    for (std::size_t i = 0; i < size; i += width) {
      const V f = load_padded<V>(f_.subspan(from + i));
      const Complex<V> factor = delays_[i / width] * Complex<V>{V(a), f * (-2 * pi<Real>() * b)};
      for (std::size_t k = 0; k < 2; ++k) {
        const auto [re, im] = factor * Complex<V>{load<V>(sums[k] + i), load<V>(sums[k + 2] + i)};
        store(re, &out_[k * size + i]), store(im, &out_[(k + 2) * size + i]);
      }
    }
    return {out_.data(), &out_[size], &out_[2 * size], &out_[3 * size]};
  }

 private:
  using V = LanesOf<Real>;
  static constexpr auto width = static_cast<std::size_t>(width_of<V>);

  std::span<const Real> f_;
  Real seconds_;
  std::size_t from_ = 0;
  std::vector<Complex<V>> delays_;
  std::vector<Real> out_;
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
