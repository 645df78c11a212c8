// The symbols in which the norms and moments are typed as printed. See numerics/approximation/exact_polynomial.hpp.
#pragma once

#include "../../numerics/approximation/exact_polynomial.hpp"
#include "../orbit/symbols.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {
namespace printed {

using Q = Polynomial;  ///< Q(a, b) is the fraction a / b

inline constexpr Polynomial nu = Polynomial::monomial(0, 1);
inline constexpr Polynomial nu2 = Polynomial::monomial(0, 2);
inline constexpr Polynomial s = Polynomial::monomial(1, 0);
inline constexpr Polynomial s2 = Polynomial::monomial(2, 0);
inline constexpr Polynomial s3 = Polynomial::monomial(3, 0);
inline constexpr Polynomial s4 = Polynomial::monomial(4, 0);
inline constexpr Polynomial over_s = Polynomial::monomial(-1, 0);
inline constexpr Polynomial over_s4 = Polynomial::monomial(-4, 0);
inline constexpr Polynomial over_s7 = Polynomial::monomial(-7, 0);
inline constexpr Polynomial e2 = 1 - s2;
inline constexpr Polynomial e4 = e2 * e2;
inline constexpr Polynomial e6 = e4 * e2;
inline constexpr Polynomial e8 = e4 * e4;

/// The terms in 1, y^2 and y^4 of a mode that has a correction at 1PN order.
struct InPowersOfY {
  Polynomial y0;
  Polynomial y2;
  Polynomial y4;
};

}  // namespace printed
}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
