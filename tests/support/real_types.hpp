// The real types that are tested, and error measures in units of their epsilon.
#pragma once

#include <boost/multiprecision/cpp_bin_float.hpp>
#include <cmath>
#include <complex>
#include <eccmodes/binary.hpp>
#include <eccmodes/modes.hpp>
#include <limits>
#include <random>

#ifdef ECCMODES_HAVE_FLOAT128
#include <boost/multiprecision/float128.hpp>
using Quad = boost::multiprecision::float128;
#else
using Quad = boost::multiprecision::cpp_bin_float_quad;
#endif

// Without these, an unqualified call on a long double finds the C function, and rounds to double.
using std::abs, std::atan, std::atan2, std::cos, std::exp, std::log, std::pow, std::sin, std::sqrt;

using Fifty = boost::multiprecision::cpp_bin_float_50;

/// For references: it leaves 50 digits after a finite difference.
using Precise = boost::multiprecision::number<boost::multiprecision::cpp_bin_float<130>>;

/// Exact, if To is the wider type. Boost cannot convert between all of its types directly.
template <class To, class From>
To convert(const From& x) {
  if constexpr (std::is_same_v<To, From> || std::is_arithmetic_v<From> || std::is_arithmetic_v<To>) {
    return static_cast<To>(x);
  } else {
    To sum = 0;
    for (From rest = x; abs(rest) > std::numeric_limits<long double>::min();) {
      const auto part = static_cast<long double>(rest);
      sum += part;
      rest -= part;
    }
    return sum;
  }
}

template <class To, class From>
std::complex<To> convert(const std::complex<From>& z) {
  return {convert<To>(z.real()), convert<To>(z.imag())};
}

template <class To, class From>
eccmodes::Binary<To> convert(const eccmodes::Binary<From>& b) {
  return {convert<To>(b.e), convert<To>(b.y), convert<To>(b.q), convert<To>(b.chi1), convert<To>(b.chi2)};
}

template <class Real>
double magnitude(const Real& x) {
  return std::abs(static_cast<double>(x));
}

template <class Real>
double magnitude(const std::complex<Real>& z) {
  return std::hypot(static_cast<double>(z.real()), static_cast<double>(z.imag()));
}

template <class Real>
// NOLINTNEXTLINE(bugprone-throwing-static-initialization): an epsilon fits a double
const double eps = static_cast<double>(std::numeric_limits<Real>::epsilon());

template <class T>
struct RealPart {
  using Type = T;
};

template <class T>
struct RealPart<std::complex<T>> {
  using Type = T;
};

/// |value - reference| / scale, in units of the epsilon of value. A NaN gives infinity, so that it fails any bound
/// and survives std::max.
template <class Value, class Reference>
double error_in_eps(const Value& value, const Reference& reference, double scale) {
  const double difference = magnitude(Reference(convert<typename RealPart<Reference>::Type>(value) - reference));
  if (std::isnan(difference) || std::isnan(scale)) return std::numeric_limits<double>::infinity();
  return difference == 0 ? 0 : difference / scale / eps<typename RealPart<Value>::Type>;
}

/// The same, relative to the reference.
template <class Value, class Reference>
double error_in_eps(const Value& value, const Reference& reference) {
  return error_in_eps(value, reference, magnitude(reference));
}

/// A relative error for values too small for double. A NaN gives infinity here too.
template <class Real>
double relative_gap(const std::complex<Real>& estimate, const std::complex<Real>& exact) {
  const Real size = abs(exact.real()) + abs(exact.imag());
  const auto gap =
      static_cast<double>((abs(estimate.real() - exact.real()) + abs(estimate.imag() - exact.imag())) / size);
  return std::isnan(gap) ? std::numeric_limits<double>::infinity() : gap;
}

inline constexpr std::array all_orders{eccmodes::Order::newtonian, eccmodes::Order::half_pn, eccmodes::Order::one_pn,
                                       eccmodes::Order::one_and_half_pn, eccmodes::Order::two_pn};

/// The same numbers with every standard library, which the standard distributions do not give.
class Random {
 public:
  explicit Random(unsigned seed) : engine_(seed) {}

  double uniform(double low, double high) {
    return low + (high - low) * static_cast<double>(engine_() >> 11U) * 0x1p-53;
  }
  double log_uniform(double low, double high) { return std::exp(uniform(std::log(low), std::log(high))); }
  int integer(int low, int high) { return low + static_cast<int>(engine_() % static_cast<unsigned>(high - low + 1)); }

  /// In the range where the post-Newtonian series is of use.
  template <class Real = double>
  eccmodes::Binary<Real> binary(double e) {
    return convert<Real>(
        eccmodes::Binary<double>{e, uniform(0.02, 0.4), log_uniform(0.02, 4), uniform(-1, 1), uniform(-1, 1)});
  }

 private:
  std::mt19937_64 engine_;
};
