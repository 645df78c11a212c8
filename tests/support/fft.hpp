#pragma once

#include <complex>
#include <numbers>
#include <vector>

/// The sums of x[j] exp(+2 pi i j k / n), for n a power of 2.
inline void fft(std::vector<std::complex<double>>& x) {
  const std::size_t half = x.size() / 2;
  std::vector<std::complex<double>> roots(half), next(x.size());
  for (std::size_t k = 0; k < half; ++k)
    roots[k] = std::polar(1.0, std::numbers::pi * static_cast<double>(k) / static_cast<double>(half));
  // x[k * stride + j] is term k of the transform of every stride-th sample from j on.
  for (std::size_t stride = half; stride > 0; stride /= 2, x.swap(next)) {
    for (std::size_t first = 0; first < half; first += stride) {
      for (std::size_t j = 0; j < stride; ++j) {
        const auto even = x[2 * first + j], odd = roots[first] * x[2 * first + stride + j];
        next[first + j] = even + odd, next[half + first + j] = even - odd;
      }
    }
  }
}
