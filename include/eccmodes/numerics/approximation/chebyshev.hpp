// Functions on [-1, 1], held as their values at the extrema of a Chebyshev polynomial.
//
// Boost.Math's chebyshev_transform needs FFTW, and its splines need far more points for the same digits.
#pragma once

#include <array>

#include "polynomial.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

template <class Real, std::size_t n>
class ChebyshevGrid {
 public:
  using Values = std::array<Real, n>;

  /// The tables are constant, and made once.
  static const ChebyshevGrid& get() {
    static const ChebyshevGrid grid;
    return grid;
  }

  /// The points of an interval, from its first end to its last, both exact.
  [[nodiscard]] Values points(const Real& first, const Real& last) const {
    Values t;
    for (std::size_t j = 0; j < n; ++j) t[j] = first + (last - first) * fraction_[j];
    t[n - 1] = last;
    return t;
  }

  /// The coefficients of T_0, T_1, ...
  [[nodiscard]] Values series(const Values& values) const { return apply(to_series_, values); }

  /// The integral from -1 to each point.
  [[nodiscard]] Values integral(const Values& values) const { return apply(to_integral_, values); }

  /// The derivative at each point.
  [[nodiscard]] Values slope(const Values& values) const { return apply(to_slope_, values); }

  /// The coefficients of 1, x, ... of a series. They lose no digits, as long as the series falls fast.
  [[nodiscard]] Values powers(const Values& series) const { return apply(to_powers_, series); }

  /// The polynomial through the values.
  [[nodiscard]] Values polynomial(const Values& values) const { return powers(series(values)); }

  /// The same in half the time, with 2^n times the rounding error. That does for amplitudes, and not for phases.
  [[nodiscard]] Values rough_polynomial(const Values& values) const { return apply(to_polynomial_, values); }

  /// The weights of the values in their polynomial at x, by the barycentric formula.
  [[nodiscard]] Values weights_at(const Real& x) const {
    Values weights;
    Real sum = 0;
    for (std::size_t j = 0; j < n; ++j) weights[j] = 2 * fraction_[j] - 1 - x;
    if (const auto own = std::find(weights.begin(), weights.end(), Real(0)); own != weights.end()) {
      weights = {};
      *own = 1;
      return weights;
    }
    for (std::size_t j = 0; j < n; ++j)
      weights[j] = Real((j % 2 == 0 ? 1 : -1) * (j % (n - 1) == 0 ? 1 : 2)) / weights[j];
    for (const Real& weight : weights) sum += weight;
    for (Real& weight : weights) weight /= sum;
    return weights;
  }

  /// A bound on what the series leaves out.
  static Real unresolved(const Values& series) { return abs(series[n - 1]) + abs(series[n - 2]) / 4; }

 private:
  using Matrix = std::array<Values, n>;  ///< row j is the image of unit vector j

  ChebyshevGrid() {
    constexpr std::size_t last = n - 1;
    std::array<Real, 2 * last> cosine;
    for (std::size_t k = 0; k < cosine.size(); ++k) cosine[k] = cos(pi<Real>() * static_cast<Real>(k) / Real(last));
    const auto t = [&](std::size_t k, std::size_t j) { return cosine[k * (last - j) % cosine.size()]; };  // T_k(x_j)
    const auto antiderivative = [&](std::size_t k, std::size_t j) -> Real {
      if (k < 2) return t(k + 1, j) / static_cast<Real>(k == 0 ? 1 : 4);
      return t(k + 1, j) / static_cast<Real>(2 * k + 2) - t(k - 1, j) / static_cast<Real>(2 * k - 2);
    };
    Matrix series_integral;
    for (std::size_t k = 0; k < n; ++k) {
      fraction_[k] = (1 + t(1, k)) / 2;
      for (std::size_t j = 0; j < n; ++j) {
        to_series_[j][k] = t(k, j) * 2 / static_cast<Real>(last * (j % last == 0 ? 2 : 1) * (k % last == 0 ? 2 : 1));
        series_integral[k][j] = antiderivative(k, j) - antiderivative(k, 0);
        to_powers_[k][j] =
            k < 2 ? Real(j == k ? 1 : 0) : (j > 0 ? 2 * to_powers_[k - 1][j - 1] : Real(0)) - to_powers_[k - 2][j];
      }
    }
    for (std::size_t j = 0; j < n; ++j) {
      to_integral_[j] = apply(series_integral, to_series_[j]);
      const Values& through = to_polynomial_[j] = powers(to_series_[j]);
      for (std::size_t k = 0; k < n; ++k) to_slope_[j][k] = with_derivatives<2>(through.data(), n, t(1, k))[1];
    }
  }

  ECCMODES_DETAIL_INLINE static Values apply(const Matrix& matrix, const Values& x) {
    using V = std::conditional_t<(width_of<LanesOf<Real>> > n), Lanes<double, n>, LanesOf<Real>>;
    Values result;
    for (std::size_t i = 0; i < n; i += width_of<V>) {
      V even(0);
      V odd(0);
      for (std::size_t j = 0; j < n; j += 2) {
        even = even + x[j] * load<V>(&matrix[j][i]);
        odd = odd + x[j + 1] * load<V>(&matrix[j + 1][i]);
      }
      store(V(even + odd), &result[i]);
    }
    return result;
  }

  Values fraction_;
  Matrix to_series_;
  Matrix to_integral_;
  Matrix to_slope_;
  Matrix to_powers_;
  Matrix to_polynomial_;
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
