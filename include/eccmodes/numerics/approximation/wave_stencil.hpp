// Even samples of a function, as a sum of as many waves exp(i theta k), whose theta are fixed.
//
// An operator that multiplies each wave by a smooth function of theta can then be applied at the middle sample. A plain
// DFT would take the samples as periodic. These theta leave out a gap about pi and crowd toward it, as Chebyshev points
// do, so the sum converges for anything slower. Boost.Math has no such interpolation.
#pragma once

#include <array>

#include "../base/complex_lanes.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// Samples and waves are both numbered from -reach to reach.
template <class Real, int reach>
class WaveStencil {
 public:
  static constexpr std::size_t size = 2 * reach + 1;

  /// In radians a sample. That of the middle wave is 0.
  std::array<Real, size> theta;

  static const WaveStencil& get() {
    static const WaveStencil stencil;
    return stencil;
  }

  /// Calls put(n, amplitude) for each wave, once it has read sample(k) for each k. Both count from 0.
  template <class V, class Sample, class Put>
  void decompose(Sample sample, Put put) const {
    std::array<Complex<V>, half + 1> sums, differences;
    for (std::size_t k = 0; k <= half; ++k)
      sums[k] = sample(half + k) + sample(half - k), differences[k] = sample(half + k) - sample(half - k);
    for (std::size_t n = 0; n <= half; ++n) {
      Complex<V> even{V(0), V(0)}, odd = even;
      for (std::size_t k = 0; k <= half; ++k)
        even = even + V(weights_[n][k].re) * sums[k], odd = odd + V(weights_[n][k].im) * differences[k];
      put(half + n, even + Complex<V>{-odd.im, odd.re});
      if (n > 0) put(half - n, even - Complex<V>{-odd.im, odd.re});
    }
  }

 private:
  static constexpr std::size_t half = reach;
  static constexpr int gap =
      8;  // over the reach; a wider one converges sooner, but magnifies rounding more than tenfold

  /// The weights of a wave are the Fourier coefficients of its Lagrange polynomial, which is 0 at every other theta.
  WaveStencil() {
    const auto turn = [](std::size_t k) -> Real { return 2 * pi<Real>() * static_cast<Real>(k % size) / size; };
    for (std::size_t n = 0; n <= half; ++n) {
      const Real sine = cos(Real(gap) / (2 * reach)) * sin(turn(n) / 2);
      theta[half + n] = 2 * atan2(sine, Real(sqrt(1 - sine * sine)));
      theta[half - n] = -theta[half + n];
    }
    for (std::size_t n = 0; n <= half; ++n) {
      for (std::size_t j = 0; j < size; ++j) {
        Real value = Real(1) / size;
        for (std::size_t i = 0; i < size; ++i)
          value *=
              i == half + n ? Real(1) : Real(sin((turn(j) - theta[i]) / 2) / sin((theta[half + n] - theta[i]) / 2));
        for (std::size_t k = 0; k <= half; ++k)
          weights_[n][k] = weights_[n][k] + Real(k == 0 ? value / 2 : value) * phasor(Real(-turn(j * k)));
      }
    }
  }

  std::array<std::array<Complex<Real>, half + 1>, half + 1> weights_{};
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
