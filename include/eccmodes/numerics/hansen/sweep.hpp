// Evaluates reduced functions of p over consecutive whole p, a block of lanes at a time.
//
// A Bessel run costs O(sqrt(p)). Past first_smooth_p() its results are analytic in p, with the nearest singularity at
// p = 0, so on a panel [p, 1.4 p] interpolation at Chebyshev points gains a factor 12 for each node, and the cost of
// a harmonic no longer grows. Boost.Math's interpolators take neither lanes nor many functions on shared nodes.
#pragma once

#include <cstdint>

#include "bessel_window.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// Of the `channels` functions, those in the bit mask are evaluated: evaluate(p, values) stores their reduced values.
template <class Real, std::size_t channels, class Evaluate>
class Sweep {
 public:
  using V = LanesOf<Real>;
  using Values = std::array<V, channels>;
  static constexpr int width = width_of<V>;

  /// `last` is a hint: no panel is prepared for a handful of values.
  Sweep(const Ellipse<Real>& orbit, int reach, std::uint64_t mask, const Evaluate& evaluate, std::int64_t first,
        std::int64_t last)
      : orbit_(orbit), reach_(reach), mask_(mask), evaluate_(evaluate), next_(first), last_(last) {}

  /// The first p of the next block.
  [[nodiscard]] std::int64_t position() const { return next_; }

  /// The whole values, decay included, at position() + 0, 1, ... Valid until the next call.
  const Values& advance() {
    const V p = static_cast<Real>(next_) + lane_numbers<V>();
    const V decay = half_decay(orbit_, p, reach_);
    if (next_ >= panel_end_ && panel_pays()) start_panel();
    if (next_ < panel_end_) {
      interpolate(p);
    } else {
      evaluate_(p, values_);
    }
    for_each_channel([&](std::size_t c) { values_[c] = restore_decay(values_[c], decay); });
    next_ += width;
    ECCMODES_DETAIL_WORK(64);
    return values_;
  }

 private:
  static constexpr int nodes = (negligible_exponent<Real> * 5 / 12 + 2) / 2 * 2;
  static constexpr int node_blocks = (nodes + width - 1) / width;
  static constexpr int least_panel = 2 * node_blocks * width;

  template <class F>
  ECCMODES_DETAIL_INLINE void for_each_channel(F f) const {
    for (std::uint64_t bits = mask_; bits != 0; bits &= bits - 1) f(static_cast<std::size_t>(std::countr_zero(bits)));
  }

  [[nodiscard]] std::int64_t panel_length() const { return next_ * 2 / 5 / width * width; }

  [[nodiscard]] bool panel_pays() const {
    return panel_length() >= least_panel && last_ - next_ >= least_panel &&
           static_cast<Real>(next_) >= first_smooth_p(orbit_, reach_);
  }

  [[gnu::noinline]] void start_panel() {
    if (panel_end_ == 0) {
      for (std::size_t j = 0; j < nodes; ++j) {
        unit_nodes_[j] = square(sin(pi<Real>() * static_cast<Real>(2 * j + 1) / (4 * nodes)));
      }
    }
    const auto length = static_cast<Real>(panel_length());
    panel_end_ = next_ + panel_length();
    // With this unit of length, products over all nodes stay near 1.
    unit_ = 4 / length;
    const Real start = static_cast<Real>(next_) - Real(1) / 2;
    for (std::size_t j = 0; j < nodes; ++j) node_p_[j] = start + length * unit_nodes_[j];

    for (int block = 0; block < node_blocks; ++block) {
      const V p =
          gather<V>([&](int i) { return node_p_[static_cast<std::size_t>(std::min(block * width + i, nodes - 1))]; });
      V product(1);
      for (const Real& node : node_p_) {
        const V distance = (p - node) * unit_;
        product = product * if_less(V(0), distance * distance, distance, 1);
      }
      const V weight = 1 / product;
      evaluate_(p, values_);
      for_each_channel([&](std::size_t c) { weighted_[c][static_cast<std::size_t>(block)] = weight * values_[c]; });
    }
  }

  /// Lagrange's form, which is backward stable and needs no division.
  void interpolate(const V& p) {
    std::array<V, nodes> basis;
    V product(1);
    for (std::size_t j = 0; j < nodes; ++j) {
      basis[j] = product;
      product = product * ((p - node_p_[j]) * unit_);
    }
    product = V(1);
    for (std::size_t j = nodes; j-- > 0;) {
      basis[j] = basis[j] * product;
      product = product * ((p - node_p_[j]) * unit_);
    }
    for_each_channel([&](std::size_t c) {
      const auto term = [&](int j) __attribute__((always_inline)) {
        return lane(weighted_[c][static_cast<std::size_t>(j / width)], j % width) * basis[static_cast<std::size_t>(j)];
      };
      V even = term(0);
      V odd = term(1);
      ECCMODES_DETAIL_UNROLL(8)
      for (int j = 2; j < nodes; j += 2) {
        even = even + term(j);
        odd = odd + term(j + 1);
      }
      values_[c] = even + odd;
    });
  }

  const Ellipse<Real>& orbit_;
  int reach_;
  std::uint64_t mask_;
  Evaluate evaluate_;
  std::int64_t next_;
  std::int64_t last_;
  std::int64_t panel_end_ = 0;
  Real unit_ = 0;
  std::array<Real, nodes> unit_nodes_;  ///< Chebyshev points on [0, 1]
  std::array<Real, nodes> node_p_{};
  std::array<std::array<V, node_blocks>, channels> weighted_;
  Values values_;
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
