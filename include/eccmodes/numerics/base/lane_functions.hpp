// Elementary functions of lanes. Neither the standard library nor Boost.Math has vector forms of these.
#pragma once

#include <array>

#include "lanes.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// The bits of a register of Real.
template <Vectorised Real>
struct Bits {
  using Word = std::conditional_t<sizeof(Real) == 4, std::int32_t, std::int64_t>;
  using Words [[gnu::vector_size(vector_bytes)]] = Word;
  using Integers [[gnu::vector_size(4 * Lanes<Real>::per_register)]] = std::int32_t;
  static constexpr int mantissa = std::numeric_limits<Real>::digits - 1;
  static constexpr Word one = std::bit_cast<Word>(Real(1));
};

// ln 2, split so that a small integer times the first part is exact.
template <Vectorised Real>
inline constexpr Real ln2_head = Real(355) / 512;
template <Vectorised Real>
inline constexpr auto ln2_rest = static_cast<Real>(-2.12194440054690582767878541823431924e-4L);

/// The sum of x^k / (2k + 3) over k < terms, which is (atanh(t) - t) / t^3 at x = t^2.
template <int terms, class V>
V atanh_series(const V& x) {
  using Real = ScalarOf<V>;
  // Even and odd powers go separately, which halves the chain of dependent operations.
  const V x2 = x * x;
  V even(0);
  V odd(0);
  if constexpr (Vectorised<Real>) {
    ECCMODES_DETAIL_UNROLL(32)
    for (int k = (terms - 1) / 2; k >= 0; --k) {
      even = even * x2 + 1 / static_cast<Real>(4 * k + 3);
      odd = odd * x2 + 1 / static_cast<Real>(4 * k + 5);
    }
    return even + x * odd;
  } else {
    for (int k = terms - 1; k >= 0; --k) even = even * x + 1 / static_cast<Real>(2 * k + 3);
    return even;
  }
}

/// exp(x) for x up to a few units. Where the result would be subnormal it is the smallest normal number instead.
template <class Real, int count>
Lanes<Real, count> exp(const Lanes<Real, count>& x) {
  using B = Bits<Real>;
  using Register = typename Lanes<Real>::Register;
  constexpr int lowest_power = std::numeric_limits<Real>::min_exponent;
  constexpr Real ln2 = ln2_head<Real> + ln2_rest<Real>;
  static constexpr auto taylor = [] {
    std::array<Real, sizeof(Real) == 4 ? 8 : 14> c{};
    std::int64_t factorial = 1;
    for (std::size_t k = 0; k < c.size(); factorial *= static_cast<std::int64_t>(++k)) {
      c[k] = 1 / static_cast<Real>(factorial);
    }
    return c;
  }();
  return Lanes<Real, count>::map(
      [](Register a) {
        // The offset makes the argument of the conversion positive, so that truncation rounds to nearest.
        const auto n =
            __builtin_convertvector(a * (1 / ln2) + (Real(1) / 2 - lowest_power), typename B::Integers) + lowest_power;
        const Register k = __builtin_convertvector(n, Register);
        const Register r = a - k * ln2_head<Real> - k * ln2_rest<Real>;
        // Even and odd powers go separately, which halves the chain of dependent operations.
        const Register r2 = r * r;
        Register even = taylor[taylor.size() - 2] - Register{}, odd = taylor.back() - Register{};
        ECCMODES_DETAIL_UNROLL(8)
        for (std::size_t j = taylor.size() - 2; j > 2; j -= 2)
          even = even * r2 + taylor[j - 2], odd = odd * r2 + taylor[j - 1];
        const Register sum = 1 + (r + r2 * (even + r * odd));
        const auto scale = __builtin_convertvector(n, typename B::Words) * (typename B::Word{1} << B::mantissa);
        return sum * std::bit_cast<Register>(scale + B::one);
      },
      greater(x, lowest_power * ln2));
}

/// log(x) for normal x > 0.
template <class Real, int count>
Lanes<Real, count> log(const Lanes<Real, count>& x) {
  using B = Bits<Real>;
  using V = Lanes<Real, count>;
  using Register = typename V::Register;
  // x = 2^k m, with m within a factor of about sqrt(2) from 1.
  const auto exponent = [](Register a) {
    return (std::bit_cast<typename B::Words>(a) - std::bit_cast<typename B::Word>(Real(181) / 256)) >> B::mantissa;
  };
  const auto as_real = [&](Register a) {
    return __builtin_convertvector(__builtin_convertvector(exponent(a), typename B::Integers), Register);
  };
  const auto mantissa = [&](Register a) {
    const auto shift = exponent(a) * (typename B::Word{1} << B::mantissa);
    return std::bit_cast<Register>(std::bit_cast<typename B::Words>(a) - shift);
  };
  const V k = V::map(as_real, x);
  const V m = V::map(mantissa, x);
  const V t = (m - 1) / (m + 1);
  const V rest = t * t * t * atanh_series<B::mantissa / 5>(t * t);
  return k * ln2_head<Real> + (2 * t + (2 * rest + k * ln2_rest<Real>));
}

template <class Real, int count>
Lanes<Real, count> sqrt(const Lanes<Real, count>& x) {
  // Compilers do not vectorise std::sqrt, which may set errno. Recent clang has the first builtin in place of the
  // others.
#if defined(__SSE2__)
  if constexpr (std::is_same_v<Real, double>) {
#if __has_builtin(__builtin_elementwise_sqrt)
    return Lanes<Real, count>::map([](typename Lanes<Real>::Register a) { return __builtin_elementwise_sqrt(a); }, x);
#elif defined(__AVX512F__)
    return Lanes<Real, count>::map(
        [](typename Lanes<Real>::Register a) {
          asm("vsqrtpd %0, %0" : "+v"(a));  // the compilers' builtins differ
          return a;
        },
        x);
#elif defined(__AVX__)
    return Lanes<Real, count>::map([](typename Lanes<Real>::Register a) { return __builtin_ia32_sqrtpd256(a); }, x);
#else
    return Lanes<Real, count>::map([](typename Lanes<Real>::Register a) { return __builtin_ia32_sqrtpd(a); }, x);
#endif
  }
#endif
  return gather<Lanes<Real, count>>([&](int i) { return std::sqrt(lane(x, i)); });
}

/// 1 / x, to two roundings, for x of moderate size. Two registers share one division, the slowest operation there is.
template <class V>
ECCMODES_DETAIL_INLINE V reciprocal(const V& x) {
  if constexpr (std::is_same_v<V, Lanes<double>>) {
    const auto shared = 1 / (x.part[0] * x.part[1]);
    V result;
    result.part[0] = shared * x.part[1];
    result.part[1] = shared * x.part[0];
    return result;
  } else {
    return 1 / x;
  }
}

/// sqrt(x), or up to 6% more, for sizing loops. Halving the bits halves the exponent.
template <class V>
V rough_sqrt(const V& x) {
  if constexpr (width_of<V> == 1) {
    return sqrt(x);
  } else {
    using B = Bits<ScalarOf<V>>;
    using Register = typename V::Register;
    return V::map(
        [](Register a) { return std::bit_cast<Register>((std::bit_cast<typename B::Words>(a) >> 1) + B::one / 2); }, x);
  }
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
