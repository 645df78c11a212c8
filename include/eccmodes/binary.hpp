// The binary at one point of its inspiral.
#pragma once

#include "checks.hpp"
#include "formulas/symbols.hpp"

namespace eccmodes {

template <class Real>
struct Binary {
  static_assert(detail::Supported<Real>,
                "eccmodes: Real must be float, double, long double, or a binary Boost.Multiprecision type without "
                "expression templates. In place of __float128 use boost::multiprecision::float128.");

  Real e = 0;     ///< time eccentricity in harmonic coordinates, in [0, 1)
  Real y = 0;     ///< (M omega)^(1/3) / sqrt(1 - e^2), Eq. (3); y >= 0 and y^2 < 1/3
  Real q = 1;     ///< m2 / m1, any value >= 0
  Real chi1 = 0;  ///< dimensionless spins along the orbital angular momentum, in [-1, 1]
  Real chi2 = 0;
};

}  // namespace eccmodes

namespace eccmodes::detail::inline ECCMODES_TARGET {

template <class Real>
inline void check(const Caller& caller, const Binary<Real>& binary) {
  check_eccentricity(caller, binary.e);
  require(binary.y >= 0 && 3 * binary.y * binary.y < 1, caller, "y", binary.y, "in [0, 1/sqrt(3))");
  require(binary.q >= 0, caller, "q", binary.q, "finite and >= 0");
  require(abs(binary.chi1) <= 1, caller, "chi1", binary.chi1, "in [-1, 1]");
  require(abs(binary.chi2) <= 1, caller, "chi2", binary.chi2, "in [-1, 1]");
}

template <class Real>
Symbols<Real> symbols_of(const Binary<Real>& b) {
  return make_symbols(b.e, minor_axis(b.e), b.y, b.q, b.chi1, b.chi2);
}

/// For closed forms, which cost little and would overflow a float on the way.
template <class Real>
Symbols<Wide<Real>> wide_symbols_of(const Binary<Real>& b) {
  using W = Wide<Real>;
  return symbols_of(Binary<W>{W(b.e), W(b.y), W(b.q), W(b.chi1), W(b.chi2)});
}

template <class B>
struct RealOf {};

template <class Real>
struct RealOf<Binary<Real>> {
  using Type = Real;
};

/// The real type of a contiguous container of binaries.
template <class Binaries>
using RealOfAll = typename RealOf<std::remove_cvref_t<decltype(*std::data(std::declval<const Binaries&>()))>>::Type;

}  // namespace eccmodes::detail::inline ECCMODES_TARGET

namespace eccmodes::inline ECCMODES_TARGET {

/// The q <= 1 with symmetric mass ratio nu. A nu that rounding has put just above 1/4 gives 1.
template <detail::Supported Real>
[[nodiscard]] Real mass_ratio_from_nu(const Real& nu) {
  using namespace detail;
  require(nu >= 0 && 4 * nu <= 1 + 8 * epsilon<Real>(), "mass_ratio_from_nu", "nu", nu, "in [0, 1/4]");
  return 4 * nu >= 1 ? Real(1) : 4 * nu / square(1 + sqrt(1 - 4 * nu));
}

}  // namespace eccmodes::inline ECCMODES_TARGET
