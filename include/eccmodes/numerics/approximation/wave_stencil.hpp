// Weights for even samples of a function, whose sum applies an operator at the middle sample.
//
// The operator multiplies each wave exp(i theta k) by a smooth function of theta, and the weights are exact for as many
// waves as there are samples. Those of a plain DFT would take the samples as periodic. These theta leave out a gap
// about pi and crowd toward it, as Chebyshev points do, so the sum converges for anything slower. Boost.Math has no
// such interpolation.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "../base/complex_lanes.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// The samples to each side of the middle one: a power of two between these.
inline constexpr std::size_t least_reach = 16, most_reach = 128;

template <class Real>
class WaveStencil {
 public:
  template <std::size_t least = least_reach>
  static const WaveStencil& get(std::size_t reach) {
    if constexpr (least < most_reach) {
      if (reach > least) return get<2 * least>(reach);
    }
    static const WaveStencil stencil(least);
    return stencil;
  }

  /// Sets all 2 reach + 1 weights. factor(theta) is the operator's, in radians a sample.
  template <class V, class Factor>
  void weigh(Factor factor, std::span<Complex<V>> weights) const {
    std::array<Complex<V>, most_reach + 1> sums, differences;
    for (std::size_t n = 0; n <= reach_; ++n) {
      const Complex<V> own = factor(theta_[reach_ + n]), mirror = factor(theta_[reach_ - n]);
      sums[n] = own + mirror, differences[n] = own - mirror;
    }
    const Complex<Real>* share = shares_.data();
    for (std::size_t k = 0; k <= reach_; ++k) {
      Complex<V> even{V(0), V(0)}, odd = even;
      for (std::size_t n = 0; n <= reach_; ++n, ++share)
        even = even + V(share->re) * sums[n], odd = odd + V(share->im) * differences[n];
      const Complex<V> turned{-odd.im, odd.re};
      weights[reach_ - k] = even - turned, weights[reach_ + k] = even + turned;
    }
  }

 private:
  /// The shares of a wave in the weights are the Fourier coefficients of its Lagrange polynomial, which is 0 at every
  /// other theta.
  explicit WaveStencil(std::size_t reach)
      : reach_(reach), theta_(2 * reach + 1), shares_((reach + 1) * (reach + 1), {0, 0}) {
    constexpr int gap = 8;  // over the reach; a wider one converges sooner, but magnifies rounding more than tenfold
    const std::size_t size = theta_.size();
    const auto turn = [&](std::size_t k) -> Real {
      return 2 * pi<Real>() * static_cast<Real>(k) / static_cast<Real>(size);
    };
    for (std::size_t n = 0; n <= reach; ++n) {
      const Real sine = cos(Real(gap / static_cast<Real>(2 * reach))) * sin(Real(turn(n) / 2));
      theta_[reach + n] = 2 * atan2(sine, Real(sqrt(1 - sine * sine)));
      theta_[reach - n] = -theta_[reach + n];
    }
    const auto product = [&](const Real& at, std::size_t but) {
      Real value = 1;
      for (std::size_t i = 0; i < size; ++i) value *= i == but ? Real(1) : Real(sin(Real((at - theta_[i]) / 2)));
      return value;
    };
    std::vector<Complex<Real>> roots(size);
    for (std::size_t j = 0; j < size; ++j) roots[j] = phasor(Real(-turn(j)));
    for (std::size_t n = 0; n <= reach; ++n) {
      const Real whole = product(theta_[reach + n], reach + n) * static_cast<Real>(n == 0 ? 2 * size : size);
      for (std::size_t j = 0; j < size; ++j) {
        const Real value = product(turn(j), reach + n) / whole;
        for (std::size_t k = 0; k <= reach; ++k)
          shares_[k * (reach + 1) + n] = shares_[k * (reach + 1) + n] + value * roots[j * k % size];
      }
    }
  }

  std::size_t reach_;
  std::vector<Real> theta_;
  std::vector<Complex<Real>> shares_;  ///< by sample, and then by wave
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
