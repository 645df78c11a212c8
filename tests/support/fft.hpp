#pragma once

#include <array>
#include <complex>
#include <numbers>
#include <vector>

/// The sums of x[j] exp(+2 pi i j k / n), for n a power of 2.
inline void fft(std::vector<std::complex<double>>& x) {  // NOLINT(misc-no-recursion)
  if (x.size() == 1) return;
  std::array<std::vector<std::complex<double>>, 2> halves;
  for (auto& half : halves) half.reserve(x.size() / 2);
  for (std::size_t i = 0; i < x.size(); ++i) halves.at(i % 2).push_back(x[i]);
  for (auto& half : halves) fft(half);
  for (std::size_t k = 0; k < x.size() / 2; ++k) {
    const auto odd =
        std::polar(1.0, 2 * std::numbers::pi * static_cast<double>(k) / static_cast<double>(x.size())) * halves[1][k];
    x[k] = halves[0][k] + odd;
    x[k + x.size() / 2] = halves[0][k] - odd;
  }
}
