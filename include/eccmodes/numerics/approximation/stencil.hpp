// The polynomial through the samples nearest to a place, as a weight for each. Boost.Math's interpolators hold one
// function each, and are made for all samples at once.
#pragma once

#include <algorithm>
#include <array>
#include <span>

#include "../base/lanes.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

inline constexpr std::size_t stencil_size = 8;

/// Lanes all take the samples of the lowest.
template <class V>
class Stencil {
  using Real = ScalarOf<V>;

 public:
  std::size_t first;

  /// The places rise, and those before `least` are not used. If there are fewer than stencil_size, it takes them all.
  Stencil(std::span<const Real> places, const V& at, std::size_t least = 0)
      : size_(std::min(stencil_size, places.size())) {
    const auto after =
        static_cast<std::size_t>(std::upper_bound(places.begin(), places.end(), lowest(at)) - places.begin());
    first = std::min(std::max(after, least + size_ / 2) - size_ / 2, places.size() - size_);
    const Real unit = 1 / (places[first + 1] - places[first]);  // keeps the products in range
    for (std::size_t k = 0; k < size_; ++k) {
      V above(1);
      Real below = 1;
      for (std::size_t i = 0; i < size_; ++i) {
        if (i != k)
          above = above * (unit * (at - places[first + i])), below *= unit * (places[first + k] - places[first + i]);
      }
      weight_[k] = above / below;
    }
  }

  /// From sample(i), for the i of the places.
  template <class F>
  [[nodiscard]] auto of(F sample) const {
    const auto offset = sample(first);
    std::conditional_t<width_of<V> == 1, std::remove_const_t<decltype(offset)>, V> sum = offset;
    for (std::size_t k = 1; k < size_; ++k) sum = sum + weight_[k] * (sample(first + k) - offset);
    return sum;
  }

 private:
  std::size_t size_;
  std::array<V, stencil_size> weight_;
};

/// Several functions that are known at the same places, each lane from its own stencil. One without values is 0.
template <class V, std::size_t n>
std::array<V, n> interpolated(std::span<const ScalarOf<V>> places,
                              const std::array<std::span<const ScalarOf<V>>, n>& functions, const V& at) {
  std::array<V, n> values;
  values.fill(V(0));
  for (ScalarOf<V> from = lowest(at);;) {
    const Stencil<V> stencil(places, greater(at, from));
    for (std::size_t k = 0; k < n; ++k) {
      if (!functions[k].empty())
        values[k] = if_less(at, from, values[k], stencil.of([&](std::size_t i) { return functions[k][i]; }));
    }
    const ScalarOf<V> last = highest(at);
    if (stencil.first + stencil_size >= places.size() || !(places[stencil.first + stencil_size / 2] <= last))
      return values;
    from = lowest(if_less(at, places[stencil.first + stencil_size / 2], last, at));
  }
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
