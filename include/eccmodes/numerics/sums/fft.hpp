// The discrete Fourier transform of a power of 2 of rows, each lane by itself. Boost.Math has no FFT.
#pragma once

#include <array>
#include <vector>

#include "../base/complex_lanes.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

template <class Real>
class Fft {
 public:
  explicit Fft(std::size_t size) : row_of_(size) {
    std::vector<Complex<Real>> roots(size / 4, {1, 0});
    for (std::size_t known = 1; known < size; known *= 2) {
      for (std::size_t k = 0; k < known; ++k) row_of_[known + k] = row_of_[k] + size / (2 * known);
      if (4 * known >= size) continue;
      const Complex<Real> root = phasor(Real(-2 * pi<Real>() * static_cast<Real>(known) / static_cast<Real>(size)));
      for (std::size_t k = 0; k < known; ++k) roots[known + k] = roots[k] * root;
    }
    // Each pass has roots of its own: g++ 12 turns a read of every n-th one into vector loads past the end.
    roots_.reserve(size / 3 + 1);
    for (std::size_t quarter = size / 4; quarter > 0; quarter /= 4) {
      for (const Complex<Real>& root : std::span(roots).first(quarter))
        roots_.push_back({root, root * root, root * root * root});
      for (std::size_t k = 1; k < quarter / 4; ++k) roots[k] = roots[4 * k];
    }
  }

  [[nodiscard]] std::size_t size() const { return row_of_.size(); }

  /// Where transform() leaves the sum of z_j exp(-2 pi i j k / size), for any k.
  [[nodiscard]] std::size_t row_of(std::size_t k) const { return row_of_[k & (size() - 1)]; }

  /// In place. A row has the lanes V of the real parts, and then those of the imaginary parts.
  template <class V>
  void transform(Real* rows) const {
    constexpr auto width = static_cast<std::size_t>(width_of<V>);
    using Z = Complex<V>;
    const auto get = [rows](std::size_t k) __attribute__((always_inline)) {
      return Z{load<V>(rows + 2 * k * width), load<V>(rows + (2 * k + 1) * width)};
    };
    const auto put = [rows](const Z& z, std::size_t k) __attribute__((always_inline)) {
      store(z.re, rows + 2 * k * width), store(z.im, rows + (2 * k + 1) * width);
    };
    // By decimation in frequency, and two stages at a time, which halves the passes through memory.
    const std::size_t size = this->size();
    const auto* roots = roots_.data();
    for (std::size_t quarter = size / 4; quarter > 0; roots += quarter, quarter /= 4) {
      ECCMODES_DETAIL_WORK(size);
      for (std::size_t first = 0; first < size; first += 4 * quarter) {
        for (std::size_t k = 0; k < quarter; ++k) {
          const auto root = [&](std::size_t n) __attribute__((always_inline)) {
            return Z{roots[k][n].re, roots[k][n].im};
          };
          const Z once = root(0), twice = root(1), thrice = root(2);
          const std::size_t a = first + k, b = a + quarter, c = b + quarter, d = c + quarter;
          const Z even = get(a) + get(c), odd = get(b) + get(d), u = get(a) - get(c), v = get(b) - get(d);
          put(even + odd, a);
          put((even - odd) * twice, b);
          put(Z{u.re + v.im, u.im - v.re} * once, c);
          put(Z{u.re - v.im, u.im + v.re} * thrice, d);
        }
      }
    }
    for (std::size_t k = 0; std::countr_zero(size) % 2 == 1 && k < size; k += 2) {
      const Z u = get(k), v = get(k + 1);
      put(u + v, k);
      put(u - v, k + 1);
    }
  }

 private:
  std::vector<std::size_t> row_of_;
  std::vector<std::array<Complex<Real>, 3>> roots_;  ///< each with its square and its cube
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
