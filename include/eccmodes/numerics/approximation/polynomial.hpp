// Polynomials in powers of x, lowest first. Boost.Math's evaluate on no lanes, and its class allocates.
#pragma once

#include <array>

#include "../base/lanes.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

template <class V>
ECCMODES_DETAIL_INLINE V horner(const ScalarOf<V>* c, std::size_t terms, const V& x) {
  V sum(c[terms - 1]);
  for (std::size_t k = terms - 1; k-- > 0;) sum = sum * x + c[k];
  return sum;
}

/// Unrolled.
template <std::size_t terms, class V>
ECCMODES_DETAIL_INLINE V horner(const ScalarOf<V>* c, const V& x) {
  V sum(c[terms - 1]);
  ECCMODES_DETAIL_UNROLL(16)
  for (std::size_t k = 2; k <= terms; ++k) sum = sum * x + c[terms - k];
  return sum;
}

/// The sum of c_k T_k(x), by Clenshaw's recurrence. Boost.Math's takes no lanes.
template <std::size_t terms, class V>
V chebyshev_sum(const ScalarOf<V>* c, const V& x) {
  const V twice = x + x;
  V last(0);
  V sum(0);
  for (std::size_t k = terms - 1; k > 0; --k) last = std::exchange(sum, twice * sum + (c[k] - last));
  return x * sum + (c[0] - last);
}

/// The value and the first `count` - 1 derivatives.
template <std::size_t count, class V>
ECCMODES_DETAIL_INLINE std::array<V, count> with_derivatives(const ScalarOf<V>* c, std::size_t terms, const V& x) {
  std::array<V, count> d;
  d.fill(V(0));
  for (std::size_t k = terms; k-- > 0;) {
    ECCMODES_DETAIL_UNROLL(4)
    for (std::size_t j = count - 1; j > 0; --j) d[j] = d[j] * x + d[j - 1];
    d[0] = d[0] * x + c[k];
  }
  for (std::size_t j = 2, factorial = 2; j < count; factorial *= ++j) d[j] = d[j] * static_cast<ScalarOf<V>>(factorial);
  return d;
}

/// Rises from 0 at x = 0 to 1 at x = 1, with two derivatives that vanish at both, and is constant outside.
template <class V>
ECCMODES_DETAIL_INLINE V smooth_step(const V& at) {
  const V x = lesser(greater(at, 0), 1);
  return x * x * x * (10 + x * (6 * x - 15));
}

/// Rises from 0 at x = 0 to 1 at x = 1/2, and falls back to 0 at x = 1. It is 8/15 of the slope of smooth_step().
template <class V>
ECCMODES_DETAIL_INLINE V smooth_bump(const V& at) {
  const V x = lesser(greater(at, 0), 1);
  return square(V(4 * x * (1 - x)));
}

/// The same polynomial in powers of x - origin.
template <class Real, std::size_t n>
std::array<Real, n> recentred(std::array<Real, n> c, const Given<Real>& origin) {
  for (std::size_t k = 0; k + 1 < n; ++k) {
    for (std::size_t j = n - 1; j > k; --j) c[j - 1] += origin * c[j];
  }
  return c;
}

/// Interpolation through n distinct points in about [-1, 1], by Newton's differences. Many functions share the
/// divisions.
template <class Real, std::size_t n>
class Interpolator {
 public:
  using Values = std::array<Real, n>;

  explicit Interpolator(const Values& x) : x_(x) {
    ECCMODES_DETAIL_UNROLL(8)
    for (std::size_t k = 1; k < n; ++k) {
      ECCMODES_DETAIL_UNROLL(8)
      for (std::size_t j = k; j < n; ++j) inverse_gap_[k][j] = 1 / (x[j] - x[j - k]);
    }
  }

  /// The coefficients.
  Values operator()(Values c) const {
    ECCMODES_DETAIL_UNROLL(8)
    for (std::size_t k = 1; k < n; ++k) {
      ECCMODES_DETAIL_UNROLL(8)
      for (std::size_t j = n - 1; j >= k; --j) c[j] = (c[j] - c[j - 1]) * inverse_gap_[k][j];
    }
    ECCMODES_DETAIL_UNROLL(8)
    for (std::size_t k = n - 1; k > 0; --k) {
      ECCMODES_DETAIL_UNROLL(8)
      for (std::size_t j = k; j < n; ++j) c[j - 1] -= x_[k - 1] * c[j];
    }
    return c;
  }

 private:
  Values x_;
  std::array<Values, n> inverse_gap_;
};

/// A short polynomial as a value, for formulas. Its coefficients may be lanes.
template <class Real, std::size_t n>
struct ShortPolynomial {
  std::array<Real, n> c{};

  friend ShortPolynomial operator+(ShortPolynomial a, const ShortPolynomial& b) {
    for (std::size_t k = 0; k < n; ++k) a.c[k] = a.c[k] + b.c[k];
    return a;
  }
  friend ShortPolynomial operator*(const Real& factor, ShortPolynomial a) {
    for (Real& one : a.c) one = one * factor;
    return a;
  }
  friend ShortPolynomial operator-(const ShortPolynomial& a) { return Real(-1) * a; }
  friend ShortPolynomial operator-(const ShortPolynomial& a, const ShortPolynomial& b) { return a + -b; }
  ShortPolynomial& operator+=(const ShortPolynomial& b) { return *this = *this + b; }
  ShortPolynomial& operator-=(const ShortPolynomial& b) { return *this = *this - b; }

  template <class V>
  ECCMODES_DETAIL_INLINE V operator()(const V& x) const {
    if constexpr (n == 1) {
      return c[0];
    } else {
      return horner<n>(c.data(), x);
    }
  }
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
