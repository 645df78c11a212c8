// An element D^l_(m,s) of Wigner's matrix, as a polynomial in a unit quaternion. Boost.Math has none.
//
// With a = w + i z and b = y - i x, it is a^(m+s) b^(m-s) times a real polynomial in |a|^2 and |b|^2. A negative power
// stands for one of the conjugate. For s = 2 it is the spin-weighted harmonic, over sqrt((2l + 1) / 4 pi).
#pragma once

#include <array>

#include "../base/complex_lanes.hpp"
#include "spin_weighted.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// The powers of a and b that the elements share.
template <class V>
struct RotorPowers {
  std::array<Complex<V>, 2 * max_spherical_degree + 1> a;
  std::array<Complex<V>, 2 * max_spherical_degree + 1> b;
  V a_squared;
  V b_squared;

  ECCMODES_DETAIL_INLINE RotorPowers(const Complex<V>& of_a, const Complex<V>& of_b, int highest_power)
      : a_squared(square(of_a.re) + square(of_a.im)), b_squared(square(of_b.re) + square(of_b.im)) {
    a[0] = b[0] = {V(1), V(0)};
    for (std::size_t k = 1; k <= static_cast<std::size_t>(highest_power); ++k)
      a[k] = a[k - 1] * of_a, b[k] = b[k - 1] * of_b;
  }
};

template <class Real>
class WignerElement {
 public:
  /// Zero.
  WignerElement() = default;

  WignerElement(int l, int m, int s, const Real& factor)
      : a_power_(m + s), b_power_(m - s), degree_(l + std::min(m, -s) + std::min(0, s - m)) {
    const Real norm =
        factor * sqrt(static_cast<Real>(binomial(2 * l, l + s)) / static_cast<Real>(binomial(2 * l, l + m)));
    for (int j = 0, k = std::max(0, m - s); j <= degree_; ++j, ++k)
      c_[static_cast<std::size_t>(j)] =
          norm * static_cast<Real>(parity(k) * binomial(l - s, k) * binomial(l + s, k + s - m));
  }

  template <class V>
  ECCMODES_DETAIL_INLINE Complex<V> operator()(const RotorPowers<V>& rotor) const {
    V sum(c_[0]);
    V b_power(1);
    for (std::size_t j = 1; j <= static_cast<std::size_t>(degree_); ++j) {
      b_power = b_power * rotor.b_squared;
      sum = sum * rotor.a_squared + c_[j] * b_power;
    }
    const Complex<V>& a = rotor.a[static_cast<std::size_t>(std::abs(a_power_))];
    const Complex<V>& b = rotor.b[static_cast<std::size_t>(std::abs(b_power_))];
    return Complex<V>{sum * a.re, (a_power_ < 0 ? -sum : sum) * a.im} * Complex<V>{b.re, b_power_ < 0 ? -b.im : b.im};
  }

 private:
  int a_power_ = 0;
  int b_power_ = 0;
  int degree_ = 0;
  std::array<Real, max_spherical_degree + 1> c_{};
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
