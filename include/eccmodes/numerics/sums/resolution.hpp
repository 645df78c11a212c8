// What an accuracy asks of a transform from samples: their rate, the length of their FFT, and the kernel that
// interpolates between its bins.
#pragma once

#include "../approximation/chebyshev.hpp"
#include "../base/lane_functions.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

inline constexpr std::size_t kernel_taps = 8;

/// Kaiser and Bessel's, I_0(beta sqrt(1 - (u / 4)^2)) exp(-beta) for u bins. It serves samples that fill a share of
/// their FFT, once they are divided by its own transform.
template <class Real>
class Kernel {
 public:
  const Real fill;

  explicit Kernel(const Real& share) : fill(share) {
    const auto& grid = ChebyshevGrid<Real, 2 * terms>::get();
    for (std::size_t k = 0; k < reach; ++k) {
      auto values = grid.points(static_cast<Real>(reach - 1 - k), static_cast<Real>(reach - k));
      for (Real& u : values) u = bessel_i0_of_square(square(beta_) * (1 - square(Real(u / reach)))) * exp(-beta_);
      values = grid.polynomial(values);
      for (std::size_t j = 0; j < terms; ++j) even_[k][j] = values[2 * j], odd_[k][j] = values[2 * j + 1];
    }
  }

  /// Those of the bins from -3 to 4, at an x that runs from -1 at bin 0 to 1 at bin 1.
  template <class V>
  [[nodiscard]] ECCMODES_DETAIL_INLINE std::array<V, kernel_taps> weights(const V& x) const {
    const V x2 = x * x;
    std::array<V, kernel_taps> all;
    ECCMODES_DETAIL_UNROLL(4)
    for (std::size_t k = 0; k < reach; ++k) {
      const V even = horner<terms>(even_[k].data(), x2), odd = horner<terms>(odd_[k].data(), x2);
      all[k] = even + x * odd, all[kernel_taps - 1 - k] = even - x * odd;
    }
    return all;
  }

  /// The coefficients of the sum of weights(x)[k] value(k), as a polynomial in x.
  template <class Value>
  [[nodiscard]] ECCMODES_DETAIL_INLINE auto polynomial(Value value) const {
    using V = decltype(value(0));
    std::array<V, 2 * terms> powers;
    powers.fill(V(0));
    for (std::size_t k = 0; k < reach; ++k) {
      const V sum = value(k) + value(kernel_taps - 1 - k), difference = value(k) - value(kernel_taps - 1 - k);
      for (std::size_t j = 0; j < terms; ++j)
        powers[2 * j] = powers[2 * j] + even_[k][j] * sum,
                   powers[2 * j + 1] = powers[2 * j + 1] + odd_[k][j] * difference;
    }
    return powers;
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
  static constexpr std::size_t reach = kernel_taps / 2;
  static constexpr std::size_t terms = 4;  // of each parity

  /// Boost.Math's header would add a second to every program's build, for a series that cannot cancel.
  static Real bessel_i0_of_square(const Real& x2) {
    Real sum = 1, term = 1;
    for (int k = 1; term > epsilon<Real>() * sum; ++k) sum += term *= x2 / (4 * k * k);
    return sum;
  }

  /// Its transform has fallen to a ripple just before the first alias of the samples.
  Real beta_ = pi<Real>() * reach * (2 - fill) * 99 / 100;
  std::array<std::array<Real, terms>, reach> even_;  ///< this and the next are the polynomials of the first taps
  std::array<std::array<Real, terms>, reach> odd_;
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
  Real share;  ///< of the power, that each approximation may cost

  /// Of the FFT.
  [[nodiscard]] std::size_t length_for(std::size_t samples) const {
    return std::bit_ceil(static_cast<std::size_t>(ceil(static_cast<Real>(samples) / kernel.fill)));
  }
};

/// The most samples of an FFT, in 32nds of its length.
inline constexpr std::size_t fullest_fft = 27;

/// For a mean squared error of `share` times the power. The kernels have errors of 5e-4, 1e-7 and 5e-9.
template <class Real>
Resolution<Real> resolution_for(const Real& share) {
  const Real fill = Real(fullest_fft) / 32;
  static const std::array kernels{Kernel<Real>(fill), Kernel<Real>(fill / 2), Kernel<Real>(fill / 4)};
  std::size_t k = 0;
  while (k + 1 < kernels.size() && 4 * square(kernels[k].error()) > share) ++k;
  return {Real(5) / 4, 1 / (2 * sqrt(sqrt(120 * share))), kernels[k], share};
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
