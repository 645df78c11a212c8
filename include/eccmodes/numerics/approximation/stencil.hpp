// The polynomial through the samples nearest to a place, as a weight for each. Boost.Math's interpolators hold one
// function each, and are made for all samples at once.
#pragma once

#include <algorithm>
#include <array>
#include <span>

#include "../base/scalar.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

inline constexpr std::size_t stencil_size = 8;

template <class Real>
class Stencil {
 public:
  std::size_t first;

  /// The places rise, and those before `least` are not used. If there are fewer than stencil_size, it takes them all.
  Stencil(std::span<const Real> places, const Real& at, std::size_t least = 0)
      : size_(std::min(stencil_size, places.size())) {
    const auto after = static_cast<std::size_t>(std::upper_bound(places.begin(), places.end(), at) - places.begin());
    first = std::min(std::max(after, least + size_ / 2) - size_ / 2, places.size() - size_);
    const Real unit = 1 / (places[first + 1] - places[first]);  // keeps the products in range
    for (std::size_t k = 0; k < size_; ++k) {
      Real above = 1, below = 1;
      for (std::size_t i = 0; i < size_; ++i) {
        if (i != k) above *= unit * (at - places[first + i]), below *= unit * (places[first + k] - places[first + i]);
      }
      weight_[k] = above / below;
    }
  }

  /// From sample(i), for the i of the places.
  template <class F>
  [[nodiscard]] auto of(F sample) const {
    auto sum = sample(first);
    const auto offset = sum;
    for (std::size_t k = 1; k < size_; ++k) sum += weight_[k] * (sample(first + k) - offset);
    return sum;
  }

 private:
  std::size_t size_;
  std::array<Real, stencil_size> weight_;
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
