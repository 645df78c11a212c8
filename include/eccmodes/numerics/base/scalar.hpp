// What generic code needs to know of a real type.
#pragma once

#include <bit>
#include <cmath>
#include <concepts>
#include <cstdint>
#include <limits>
#include <numbers>
#include <type_traits>

#include "target.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

// Boost's types bring their own overloads, which argument-dependent lookup finds.
using std::abs, std::atan2, std::ceil, std::cos, std::exp, std::expm1, std::floor, std::frexp, std::ldexp, std::log,
    std::log1p, std::pow, std::round, std::sin, std::sqrt;

template <class T>
concept Vectorised = std::same_as<T, float> || std::same_as<T, double>;

/// Boost.Math's autodiff_fvar, which carries derivatives. Users include its header themselves.
template <class T>
concept Differentiable = requires {
  typename T::root_type;
  T::order_sum;
};

/// The highest derivative that a type carries. A term that is negligible in a value, such as e^2 at e = 0, need not be
/// negligible in its derivatives, so sums run this many terms further.
template <class T>
inline constexpr int derivative_order = 0;

template <Differentiable T>
inline constexpr int derivative_order<T> = static_cast<int>(T::order_sum);

/// The value without its derivatives.
template <class T>
decltype(auto) plain(const T& x) {
  if constexpr (Differentiable<T>) {
    return static_cast<typename T::root_type>(x);
  } else {
    return x;
  }
}

/// Boost.Math's autodiff lacks it.
template <Differentiable T>
T log1p(const T& x) {
  const T rounded = log(1 + x);
  return (rounded - plain(rounded)) + log1p(plain(x));
}

template <class T>
concept Supported = Vectorised<T> || std::same_as<T, long double> ||
    (std::is_class_v<T>&& std::numeric_limits<T>::radix == 2 && !std::numeric_limits<T>::is_integer &&
     std::is_same_v<decltype(std::declval<T>() * std::declval<T>()), T>);

/// The type of powers and their sums. The square of a float amplitude can underflow, and a million of them do not
/// add up accurately in float.
template <class Real>
using Wide = std::conditional_t<std::is_same_v<Real, float>, double, Real>;

/// A parameter of type T that takes no part in deduction, so that 1e-4 serves as a tolerance in any type.
template <class T>
using Given = std::type_identity_t<T>;

template <class Real>
Real epsilon() {
  return std::numeric_limits<Real>::epsilon();
}

/// Not from Boost.Math, whose constants would add more than a second to every user's compile.
template <class Real>
Real pi() {
  if constexpr (std::is_floating_point_v<Real>) {
    return std::numbers::pi_v<Real>;
  } else if constexpr (Differentiable<Real>) {
    return pi<typename Real::root_type>();
  } else {
    return atan2(Real(0), Real(-1));
  }
}

/// A whole number such that exp(-negligible_exponent) is below the rounding error of Real.
template <class Real>
inline constexpr int negligible_exponent = std::numeric_limits<Real>::digits * 7 / 10 + 1;

/// By the series of Brent and McMillan, whose error is about exp(-4n). See pi() for why this is not Boost's.
template <class Real>
Real euler_constant() {
  if constexpr (std::is_floating_point_v<Real>) {
    return std::numbers::egamma_v<Real>;
  } else {
    constexpr int n = negligible_exponent<Real> / 4 + 1;
    Real term = 1;
    Real weight = -log(Real(n));
    Real numerator = weight;
    Real denominator = 1;
    for (int k = 1; k <= 4 * n; ++k) {
      term *= Real(n * n) / (k * k);
      weight += Real(1) / k;
      numerator += term * weight;
      denominator += term;
    }
    return numerator / denominator;
  }
}

/// Reads the bits, because -ffast-math turns std::isfinite into `true`.
template <class Real>
bool is_finite(const Real& x) {
  if constexpr (ECCMODES_DETAIL_FINITE_MATH != 0) {
    constexpr std::uint64_t exponent = std::uint64_t{0x7ff} << 52U;
    const volatile auto bits = std::bit_cast<std::uint64_t>(static_cast<double>(x));
    return (bits & exponent) != exponent;
  } else {
    return abs(x) <= std::numeric_limits<Real>::max();
  }
}

template <class T>
T square(const T& x) {
  return x * x;
}

/// x^n for a small n >= 0. Boost.Math's pow<n> takes neither lanes nor an n that varies.
template <class T>
T power(const T& x, int n) {
  if (n == 0) return T(1);
  T result = x;
  for (int k = 1; k < n; ++k) result = result * x;
  return result;
}

/// x^n for any n, by squaring. It is 1 for n <= 0.
template <class T>
T raised(T x, std::int64_t n) {
  T result(1);
  for (; n > 0; n /= 2, x = x * x) {
    if (n % 2 != 0) result = result * x;
  }
  return result;
}

/// log(x) to within 1, for sizing, and for normal x > 0.
template <class Real>
Real rough_log(const Real& x) {
  int exponent = 0;
  if constexpr (std::is_same_v<Real, double>) {  // spares a call to the C library
    exponent = static_cast<int>(std::bit_cast<std::uint64_t>(x) >> 52U) - 1022;
  } else {
    frexp(x, &exponent);
  }
  return static_cast<Real>(exponent) * (Real(7) / 10);
}

/// For x >= 0. Not every Boost type has cbrt. Newton's step mends the rounding of the exponent 1/3.
template <class Real>
Real cube_root(const Real& x) {
  const Real root = pow(x, Real(1) / 3);
  return root > 0 ? (2 * root + x / (root * root)) / 3 : root;
}

/// Kahan's summation, for sums of millions of terms. Boost.Math's sums a whole series, not terms as they come.
template <class Real>
class CompensatedSum {
 public:
  void add(const Real& x) {
    const Real term = x - lost_;
    const Real sum = sum_ + term;
    lost_ = (sum - sum_) - term;
    sum_ = sum;
  }
  [[nodiscard]] const Real& value() const { return sum_; }

 private:
  Real sum_ = 0;
  Real lost_ = 0;
};

/// (-1)^n.
constexpr int parity(int n) { return n % 2 == 0 ? 1 : -1; }

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
