// How a signal of two neutron stars ends. From their merger frequency to 1.2 times that it fades out.
#pragma once

#include "../../numerics/approximation/polynomial.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

template <class Real>
struct Taper {
  /// The frequency rises by one part in so many.
  static constexpr int narrowness = 5;
  /// Of the (2,2) mode, which the orbit lingers for. A quicker fade would spread the spectrum to high frequencies.
  static constexpr int cycles = 3;

  Real depth = 0;
  Real rate = 1;  ///< of the orbit, where it starts

  /// From the smaller lambda. It goes to 0 between 1 and 1/100, so that nothing jumps on the way to a black hole.
  static Real depth_for(const Real& lambda) { return smooth_step(Real((100 * lambda - 1) / 99)); }

  /// While it is too shallow to matter, a taper moves from the peak, at 0, to its place, at 1. The intervals that it
  /// needs then grow from nothing.
  [[nodiscard]] Real arrival() const {
    constexpr int shallowness = 250;  // sooner would be steep, and later would move the strain by over its tolerance
    return smooth_step(Real(shallowness * depth));
  }

  static Real last_over_first() { return 1 + Real(1) / narrowness; }

  /// From 0 at its start to 1 at its end.
  template <class V>
  [[nodiscard]] V progress(const V& y) const {
    return (y * y * y / rate - 1) * narrowness;
  }

  /// The share of the modes that is left.
  template <class V>
  [[nodiscard]] V left(const V& y) const {
    return 1 - depth * smooth_step(smooth_step(progress(y)));
  }

  /// The time that the cycles add, by log y.
  template <class V>
  [[nodiscard]] V delay(const V& y) const {
    return depth * cycles * pi<Real>() * 15 / 8 * 3 * narrowness / rate * smooth_bump(progress(y));
  }
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
