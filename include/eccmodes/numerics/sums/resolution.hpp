// What an accuracy asks of a transform from samples: their rate, the length of their FFT, and the kernel that
// interpolates between its bins.
#pragma once

#include "../approximation/chebyshev.hpp"
#include "../base/lane_functions.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

inline constexpr std::size_t kernel_taps = 8;
inline constexpr std::size_t kernel_terms = 8;

/// Kaiser and Bessel's, I_0(beta sqrt(1 - (u / 4)^2)) exp(-beta) for u bins. It serves samples that fill a share of
/// their FFT, once they are divided by its own transform.
template <class Real>
class Kernel {
 public:
  const Real fill;
  /// Tap k is that of bin k - 3, as a polynomial in an x that runs from -1 at bin 0 to 1 at bin 1.
  std::array<std::array<Real, kernel_terms>, kernel_taps> taps;

  explicit Kernel(const Real& share) : fill(share) {
    const auto& grid = ChebyshevGrid<Real, kernel_terms>::get();
    for (Real bin = 1 - reach; auto& tap : taps) {
      tap = grid.points(-bin, 1 - bin);
      for (Real& u : tap) u = bessel_i0_of_square(square(beta_) * (1 - square(Real(u / reach)))) * exp(-beta_);
      tap = grid.polynomial(tap);
      bin += 1;
    }
  }

  /// The inverse of its transform, at a place from the middle of the samples, over the length of the FFT.
  template <class V>
  [[nodiscard]] V correction(const V& place) const {
    const V root = sqrt(V(square(beta_) - square(V(2 * pi<Real>() * reach * place))));
    return root * exp(V(beta_ - root)) * (Real(1) / reach);
  }

  /// Relative to its size, for the first and the last sample. That of the others is far less.
  [[nodiscard]] Real error() const { return correction(Real(fill / 2)) * reach * exp(-beta_); }

 private:
  static constexpr int reach = kernel_taps / 2;

  /// Boost.Math's header would add a second to every program's build, for a series that cannot cancel.
  static Real bessel_i0_of_square(const Real& x2) {
    Real sum = 1, term = 1;
    for (int k = 1; term > epsilon<Real>() * sum; ++k) sum += term *= x2 / (4 * k * k);
    return sum;
  }

  /// Its transform has fallen to a ripple just before the first alias of the samples.
  Real beta_ = pi<Real>() * reach * (2 - fill) * 99 / 100;
};

template <class Real>
struct Resolution {
  /// The Nyquist frequency over the highest one, for a smooth signal. A segment falls off over its last eighth, and a
  /// harmonic has a width of its own.
  Real margin;
  /// Samples for each radian of the highest frequency, where straight lines join them. Those lose (omega step)^4 / 120
  /// of the power, and most of that lies below half the highest frequency.
  Real per_radian;
  const Kernel<Real>& kernel;

  /// Of the FFT.
  [[nodiscard]] std::size_t length_for(std::size_t samples) const {
    return std::bit_ceil(static_cast<std::size_t>(ceil(static_cast<Real>(samples) / kernel.fill)));
  }
};

/// The most samples of an FFT, in 32nds of its length.
inline constexpr int fullest_fft = 27;

/// For a mean squared error of `share` times the power. The kernels have errors of 5e-4, 1e-7 and 5e-9.
template <class Real>
Resolution<Real> resolution_for(const Real& share) {
  const Real fill = Real(fullest_fft) / 32;
  static const std::array kernels{Kernel<Real>(fill), Kernel<Real>(fill / 2), Kernel<Real>(fill / 4)};
  std::size_t k = 0;
  while (k + 1 < kernels.size() && 4 * square(kernels[k].error()) > share) ++k;
  return {Real(5) / 4, 1 / (2 * sqrt(sqrt(120 * share))), kernels[k]};
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
