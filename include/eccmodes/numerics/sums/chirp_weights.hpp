// Stationary phase for an amplitude B W whose factor W is fast: the weights of samples of W about the stationary point.
//
// Let T^-2 and eps T^-3 be the second and third derivative of the phase, and sigma = -i for a chirp that rises and i
// for one that falls. A digit counts derivatives by t. Then B W becomes (Klein, Cornish and Yunes, arXiv:1408.5158)
//
//     B W + sigma [B T^2 W2 / 2 + (T B1 - eps B / 2) T W1] - [B T^4 W4 / 8 + (T B1 / 2 - 5 eps B / 12) T^3 W3],
//
// and differences over five samples give the derivatives of W.
//
// That fails once W turns by a radian in T. The weights of 33 samples are right for any wave exp(i x t / T) up to x
// = 4. Such a wave only moves the stationary point, so with u = i sigma x it gets the factor
//
//     [1 - eps u / 2 + 17 eps^2 u^2 / 88] exp(-sigma [u^2 / 2 - eps u^3 / 6 + 7 eps^2 u^4 / 132]).
//
// The terms in eps^2 are those of a frequency that goes as (-t)^(-3/8).
#pragma once

#include "../approximation/wave_stencil.hpp"
#include "../special/turns.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// Times are in a unit that is near T, so that many chirps can share their samples.
template <class V>
struct ChirpScales {
  V sign;  ///< 1 for a chirp that rises
  V rho;   ///< T^2
  V eps;   ///< eps T
};

/// Those of the times from -2 to 2.
template <class V>
ECCMODES_DETAIL_INLINE std::array<Complex<V>, 5> five_weights(const ChirpScales<V>& scales, const Complex<V>& B,
                                                              const Complex<V>& B1) {
  using Real = ScalarOf<V>;
  const auto& [sign, rho, eps] = scales;
  const auto by_sigma = [s = sign](const Complex<V>& z) { return Complex<V>{s * z.im, -s * z.re}; };
  // The factors of the derivatives of W; those of the first two are over 12.
  const Complex<V> first = V(Real(1) / 12) * by_sigma(rho * B1 - V(eps / 2) * B);
  const Complex<V> second = V(rho * (Real(1) / 24)) * by_sigma(B);
  const Complex<V> third = V(-rho / 2) * (rho * B1 - V(eps * (Real(5) / 6)) * B), fourth = V(-rho * rho / 8) * B;
  const Complex<V> odd = V(8) * first - third, far_odd = V(Real(1) / 2) * third - first;
  const Complex<V> even = V(16) * second - V(4) * fourth, far_even = fourth - second;
  return {far_even - far_odd, even - odd, B - V(2) * (even + far_even), even + odd, far_even + far_odd};
}

/// Those of 33 even times, for B = 1.
template <class V>
class WideWeights {
 public:
  static constexpr int reach = 16;
  static constexpr std::size_t size = 2 * reach + 1;

  std::array<V, size> times;
  std::array<Complex<V>, size> weights;
  Complex<V> mean_time;  ///< under the weights

  /// They lie about 0, or earlier so as to end within the `room`.
  void lay(const V& step, const V& room) {
    step_ = step, lag_ = reach - reach / sqrt(sqrt(1 + power(V(reach * step / room), 4)));
    for (std::size_t k = 0; k < size; ++k) times[k] = (static_cast<Real>(k) - reach - lag_) * step;
  }

  [[gnu::noinline]] void weigh(const ChirpScales<V>& scales) {
    const V per_step = scales.sign / step_, half_rho = scales.sign * scales.rho / 2;
    const auto factor = [&](const Real& theta) {
      const V u = per_step * theta, x = scales.eps * u;
      const V phase = lag_ * theta + half_rho * u * u * (1 + x * (x * (Real(7) / 66) - Real(1) / 3));
      return V(1 + x * (x * (Real(17) / 88) - Real(1) / 2)) * turn_phasor(V(phase * (1 / (2 * pi<Real>()))));
    };
    weights = WaveStencil<Real, reach>::get().template weights<V>(factor);
    mean_time = {V(0), V(0)};
    for (std::size_t k = 0; k < size; ++k) mean_time = mean_time + times[k] * weights[k];
  }

 private:
  using Real = ScalarOf<V>;

  V step_;
  V lag_;  ///< of the middle time, in steps
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
