// Stationary phase for an amplitude B W whose factor W is fast: the weights of samples of W about the stationary point.
//
// Let T^-2 and eps T^-3 be the second and third derivative of the phase, and sigma = -i for a chirp that rises and i
// for one that falls. A digit counts derivatives by t. Then B W becomes (Klein, Cornish and Yunes, arXiv:1408.5158)
//
//     B W + sigma [B T^2 W2 / 2 + (T B1 - eps B / 2) T W1] - [B T^4 W4 / 8 + (T B1 / 2 - 5 eps B / 12) T^3 W3],
//
// and differences over five samples give the derivatives of W.
//
// That fails once W turns by a radian in T. Wide weights are right for any wave exp(i x t / T): with 33 samples, up to
// x = 4. Such a wave only moves the stationary point, so with u = i sigma x it gets the factor
//
//     [1 - eps u / 2 + 17 eps^2 u^2 / 88] exp(-sigma [u^2 / 2 - eps u^3 / 6 + 7 eps^2 u^4 / 132]).
//
// The terms in eps^2 are those of a frequency that goes as (-t)^(-3/8). So is the next in the exponent,
// -119 eps^3 u^5 / 7260, which counts only for waves that need more than 33 samples.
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

/// The least reach of WideWeights that holds such waves to about a percent of their size, or else the most.
template <class Real>
std::size_t reach_for(const Real& x) {
  std::size_t reach = least_reach;
  while (reach < most_reach && 2 * x * x > static_cast<Real>(reach)) reach *= 2;
  return reach;
}

/// Those of 33 or more even times, for B = 1.
template <class V>
class WideWeights {
 public:
  std::vector<V> times;
  std::vector<Complex<V>> weights;
  Complex<V> mean_time;  ///< under the weights

  /// For waves up to about x. The step is as long as those allow, so that the stationary points of slower chirps stay
  /// among the times: at the least reach, from 4/5 down to 3/5. They lie about 0, or earlier so as to end within
  /// `room`.
  void lay(std::size_t reach, const V& x, const V& room) {
    const Real half = static_cast<Real>(reach), scale = sqrt(Real(static_cast<Real>(least_reach) / half));
    step_ = (3 + 1 / (1 + power(V(x * (2 * scale / 5)), 4))) * (scale / 5);
    lag_ = half - half / sqrt(sqrt(1 + power(V(half * step_ / room), 4)));
    times.resize(2 * reach + 1), weights.resize(times.size());
    for (std::size_t k = 0; k < times.size(); ++k) times[k] = (static_cast<Real>(k) - half - lag_) * step_;
  }

  [[gnu::noinline]] void weigh(const ChirpScales<V>& scales) {
    const V per_step = scales.sign / step_, half_rho = scales.sign * scales.rho / 2;
    const Real fifth = times.size() > 2 * least_reach + 1 ? Real(119) / 3630 : Real(0);
    const auto factor = [&](const Real& theta) {
      const V u = per_step * theta, x = scales.eps * u;
      // The ratio of the sixth term to the fifth. With its square, their sum stays bounded.
      const V next = x * (Real(10) / 33);
      const V fourth = Real(7) / 66 - fifth * x / (1 + next * (1 + next));
      const V phase = lag_ * theta + half_rho * u * u * (1 + x * (x * fourth - Real(1) / 3));
      return V(1 + x * (x * (Real(17) / 88) - Real(1) / 2)) * turn_phasor(V(phase * (1 / (2 * pi<Real>()))));
    };
    WaveStencil<Real>::get(times.size() / 2).template weigh<V>(factor, weights);
    mean_time = {V(0), V(0)};
    for (std::size_t k = 0; k < times.size(); ++k) mean_time = mean_time + times[k] * weights[k];
  }

 private:
  using Real = ScalarOf<V>;

  V step_;
  V lag_;  ///< of the middle time, in steps
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
