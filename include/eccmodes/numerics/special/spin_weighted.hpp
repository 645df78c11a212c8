// Spin-weighted spherical harmonics of weight -2. Boost.Math has only weight 0.
#pragma once

#include <algorithm>
#include <complex>

#include "../base/scalar.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// Wigner's sum alternates, and loses about a bit for each unit of l.
inline constexpr int max_spherical_degree = 8;

/// Boost.Math's is not constexpr, and gives a real.
constexpr std::int64_t binomial(int n, int k) {
  std::int64_t result = 1;
  for (int i = 1; i <= k; ++i) result = result * (n - k + i) / i;
  return result;
}

template <class Real>
std::complex<Real> unit_phasor(const Real& angle) {
  return {cos(angle), sin(angle)};
}

/// The polar angle as Wigner's sum needs it.
template <class Real>
struct HalfAngle {
  Real cosine;
  Real sine;

  /// The nearest real to pi counts as the south pole, so that what vanishes there is exactly zero.
  explicit HalfAngle(const Real& theta)
      : cosine(abs(theta) == pi<Real>() ? Real(0) : cos(theta / 2)), sine(sin(theta / 2)) {}
};

/// The harmonic at phi = 0. A polynomial in the half angle, with no division at the poles.
template <class Real>
Real spin_weighted_polar(int l, int m, const HalfAngle<Real>& theta) {
  Real sum = 0;
  for (int k = std::max(0, m - 2); k <= std::min(l + m, l - 2); ++k) {
    const auto weight = static_cast<Real>(parity(k) * binomial(l - 2, k) * binomial(l + 2, k + 2 - m));
    sum += weight * power(theta.cosine, 2 * l + m - 2 - 2 * k) * power(theta.sine, 2 * k + 2 - m);
  }
  const auto ratio =
      static_cast<Real>((2 * l + 1) * binomial(2 * l, l + 2)) / static_cast<Real>(binomial(2 * l, l + m));
  return sqrt(ratio / (4 * pi<Real>())) * sum;
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
