// Complex numbers over lanes, for which std::complex is not defined.
#pragma once

#include <complex>

#include "lanes.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

template <class V>
struct Complex {
  V re;
  V im;

  ECCMODES_DETAIL_INLINE friend Complex operator*(const Complex& a, const Complex& b) {
    return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
  }
  ECCMODES_DETAIL_INLINE friend Complex operator+(const Complex& a, const Complex& b) {
    return {a.re + b.re, a.im + b.im};
  }
  ECCMODES_DETAIL_INLINE friend Complex operator-(const Complex& a, const Complex& b) {
    return {a.re - b.re, a.im - b.im};
  }
  ECCMODES_DETAIL_INLINE friend Complex operator-(const Complex& z) { return {-z.re, -z.im}; }
  ECCMODES_DETAIL_INLINE friend Complex operator*(const V& x, const Complex& z) { return {x * z.re, x * z.im}; }
};

template <class V>
Complex<V> phasor(const V& angle) {
  return {gather<V>([&](int i) { return cos(lane(angle, i)); }), gather<V>([&](int i) { return sin(lane(angle, i)); })};
}

/// z^n for |z| = 1 and either sign of n.
template <class V>
Complex<V> turned(Complex<V> z, std::int64_t n) {
  if (n < 0) z.im = -z.im;
  Complex<V> result{V(1), V(0)};
  for (auto bits = static_cast<std::uint64_t>(n < 0 ? -n : n); bits != 0; bits >>= 1U) {
    if ((bits & 1U) != 0) result = result * z;
    if (bits > 1) z = z * z;
  }
  return result;
}

template <class Real>
ECCMODES_DETAIL_INLINE std::complex<Real> to_std(const Complex<Real>& z) {
  return {z.re, z.im};
}

/// Writes the first `count` lanes.
template <class V>
ECCMODES_DETAIL_INLINE void store_complex(const Complex<V>& z, int count, std::complex<ScalarOf<V>>* out) {
  if constexpr (width_of<V> != 1) {
    if (count == width_of<V>) {
      // The standard lays std::complex out as two reals.
      auto* to = reinterpret_cast<typename V::Unaligned*>(out);
      [&]<int... i>(std::integer_sequence<int, i...>) {
        constexpr int n = V::per_register;
        for (int k = 0; k < (V::two ? 2 : 1); ++k) {
          const typename V::Register re = z.re.part[k];
          const typename V::Register im = z.im.part[k];
          (to++)->value = typename V::Register{(i % 2 == 0 ? re : im)[i / 2]...};
          (to++)->value = typename V::Register{(i % 2 == 0 ? re : im)[n / 2 + i / 2]...};
        }
      }
      (std::make_integer_sequence<int, V::per_register>{});
      return;
    }
  }
  for (int i = 0; i < count; ++i) out[i] = std::complex<ScalarOf<V>>(lane(z.re, i), lane(z.im, i));
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
