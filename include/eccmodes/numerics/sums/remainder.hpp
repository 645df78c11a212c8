// A bound on the power beyond the last p seen, from the decay law of Eq. (47).
#pragma once

#include "../base/lane_functions.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// Follows a power P(p) that ends up falling as p^k exp(-2 alpha p), with k below `exponent`.
template <class Power>
class DecayEnvelope {
 public:
  using Powers = LanesOf<Power>;

  DecayEnvelope(const Power& alpha, int exponent) : alpha_(alpha), exponent_(static_cast<Power>(exponent)) {}

  /// Earlier values count too, carried forward at the bare exponential rate, so that a mode that passes through zero
  /// does not look finished.
  void observe(const Powers& next_block) {
    if (over_block_ < 0) {
      to_block_end_ = exp(2 * alpha_ * (lane_numbers<Powers>() - (width_of<Powers> - 1)));
      over_block_ = width_of<Powers> == 1 ? exp(-2 * alpha_) : square(lane(to_block_end_, width_of<Powers> / 2 - 1));
    }
    level_ = greater(level_ * over_block_, highest(next_block * to_block_end_));
  }

  /// A bound on the sum of P beyond `last`, or a huge number while p^k may still outgrow the exponential.
  [[nodiscard]] Power bound(const Power& last) const {
    // (1 + j / last)^k <= exp(j k / last), which leaves a geometric series, and 1 / (exp(x) - 1) <= 1 / x.
    const Power rate = 2 * alpha_ - exponent_ / last;
    return rate * last > 1 && 2 * last > exponent_ ? 2 * level_ / rate : unbounded();
  }

  static Power unbounded() { return std::numeric_limits<Power>::max() / 16; }

 private:
  Powers to_block_end_ = Powers(0);
  Power over_block_ = -1;  ///< until the first block
  Power alpha_;
  Power exponent_;
  Power level_ = 0;
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
