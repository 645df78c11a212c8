// Weights for even samples of a function, whose sum applies an operator at the middle sample.
//
// The operator multiplies each wave exp(i theta k) by a smooth function of theta, and the weights are exact for as many
// waves as there are samples. Those of a plain DFT would take the samples as periodic. These theta leave out a gap
// about pi and crowd toward it, as Chebyshev points do, so the sum converges for anything slower. Boost.Math has no
// such interpolation.
#pragma once

#include <array>

#include "../base/complex_lanes.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// There are so many samples to each side of the middle one.
template <class Real, int reach>
class WaveStencil {
 public:
  static constexpr std::size_t size = 2 * reach + 1;

  static const WaveStencil& get() {
    static const WaveStencil stencil;
    return stencil;
  }

  /// factor(theta) is the operator's, in radians a sample.
  template <class V, class Factor>
  [[nodiscard]] std::array<Complex<V>, size> weights(Factor factor) const {
    std::array<Complex<V>, size> all;
    std::array<Complex<V>, half + 1> sums, differences;
    for (std::size_t n = 0; n <= half; ++n) {
      const Complex<V> own = factor(theta_[half + n]), mirror = factor(theta_[half - n]);
      sums[n] = own + mirror, differences[n] = own - mirror;
    }
    for (std::size_t k = 0; k <= half; ++k) {
      Complex<V> even{V(0), V(0)}, odd = even;
      for (std::size_t n = 0; n <= half; ++n)
        even = even + V(shares_[k][n].re) * sums[n], odd = odd + V(shares_[k][n].im) * differences[n];
      all[half - k] = even - Complex<V>{-odd.im, odd.re}, all[half + k] = even + Complex<V>{-odd.im, odd.re};
    }
    return all;
  }

 private:
  static constexpr std::size_t half = reach;
  static constexpr int gap =
      8;  // over the reach; a wider one converges sooner, but magnifies rounding more than tenfold

  /// The shares of a wave in the weights are the Fourier coefficients of its Lagrange polynomial, which is 0 at every
  /// other theta.
  WaveStencil() {
    const auto turn = [](std::size_t k) -> Real { return 2 * pi<Real>() * static_cast<Real>(k % size) / size; };
    for (std::size_t n = 0; n <= half; ++n) {
      const Real sine = cos(Real(gap) / (2 * reach)) * sin(turn(n) / 2);
      theta_[half + n] = 2 * atan2(sine, Real(sqrt(1 - sine * sine)));
      theta_[half - n] = -theta_[half + n];
    }
    for (std::size_t n = 0; n <= half; ++n) {
      for (std::size_t j = 0; j < size; ++j) {
        Real value = Real(1) / size;
        for (std::size_t i = 0; i < size; ++i)
          value *=
              i == half + n ? Real(1) : Real(sin((turn(j) - theta_[i]) / 2) / sin((theta_[half + n] - theta_[i]) / 2));
        for (std::size_t k = 0; k <= half; ++k)
          shares_[k][n] = shares_[k][n] + Real(n == 0 ? value / 2 : value) * phasor(Real(-turn(j * k)));
      }
    }
  }

  std::array<Real, size> theta_;
  std::array<std::array<Complex<Real>, half + 1>, half + 1> shares_{};
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
