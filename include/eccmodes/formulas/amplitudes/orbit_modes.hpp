// The modes in the time domain, K^{lm} of Eq. (A1).
#pragma once

#include <complex>

#include "fourier_amplitudes.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// A point of the orbit. Near periastron, as e -> 1, the printed numerators cancel to the size of r^2 or r^3. So
/// e cos u is written as 1 - r, and e^2 as 1 - s^2, which leaves no large terms.
template <class Real>
struct OrbitPoint {
  Real r;  ///< 1 - e cos u
  Real c;  ///< e cos u
  Real n;  ///< e sin u
};

// clang-format off
/// The leading term, without its masses and its power of y.
template <int l, int m, class Real>
std::complex<Real> k_leading(Lm<l, m> /*mode*/, const Symbols<Real>& b, const OrbitPoint<Real>& at) {
  const Exact<Real> Q;
  const Real &s = b.s, &s2 = b.s2, &r = at.r, &c = at.c, &n = at.n;
  const auto times = [](const Real& factor, const Real& re, const Real& im) {
    return std::complex<Real>(factor * re, factor * im);
  };
  if constexpr (l == 2 && m == 0) return times(Q.root(2, 3) / r, c, 0);
  if constexpr (l == 2 && m == 1) return times(Q(2, 3) * s2 / (r * r), 0, 1);
  if constexpr (l == 2 && m == 2) return times(1 / (r * r), 2 * s2 - r * c, 2 * s * n);
  if constexpr (l == 3 && m == 0) return times(-s * s2 / (Q.root(42) * power(r, 3)), 0, n);
  if constexpr (l == 3 && m == 1) return times(s / (Q.root(14) * r * r), -n * r, s * (Q(1, 6) - c));
  if constexpr (l == 3 && m == 2) return times(Q.root(5, 7) * s * s2 / (6 * power(r, 3)), 4 * s, n);
  if constexpr (l == 3 && m == 3) {
    return times(-Q.root(5, 42) * s / power(r, 3), -n * (4 * s2 + r * r), s * (4 * s2 - Q(5, 2) * r + 3 * r * r));
  }
  if constexpr (l == 4 && m == 0) {
    return times(s2 / (7 * Q.root(2) * power(r, 3)), Q(5, 6) * n * n + c * (r * r - Q(5, 6) * r), 0);
  }
  if constexpr (l == 4 && m == 2) {
    return times(Q.root(5) * s2 / (21 * power(r, 3)), s2 * (2 * r - Q(1, 2)) - r * (Q(5, 6) + r * c),
                 s * n * (Q(1, 2) + 2 * r));
  }
  if constexpr (l == 4 && m == 4) {
    return times(Q.root(5, 7) * s2 / power(r, 4),
                 -Q(4, 3) * s2 * s2 + s2 * r * (Q(3, 4) - Q(4, 3) * r) + r * r * (Q(5, 36) + Q(1, 6) * r * c),
                 -s * n * (Q(4, 3) * s2 + r * (Q(1, 6) + Q(2, 3) * r)));
  }
}

/// The term in y^2 of Eqs. (A1a) and (A1c).
template <int m, class Real>
std::complex<Real> k_correction(Lm<2, m> /*mode*/, const Symbols<Real>& b, const OrbitPoint<Real>& at) {
  const Exact<Real> Q;
  const Real &s = b.s, &s2 = b.s2, &nu = b.nu, &r = at.r, &c = at.c, &n = at.n;
  const Real a = 14 - s2 * (Q(19, 2) - Q(17, 6) * nu);
  const Real common = 1 / (7 * power(r, 3));
  if constexpr (m == 0) {
    return {Q.root(2, 3) * common * (s2 * (26 - nu) * (n * n - c * r) - a * c * r * r), Real(0)};
  } else {
    return {common * (s2 * s2 * (Q(82, 3) - 5 * nu) - s2 * r * (54 - 29 * nu + 2 * a) + a * c * r * r),
            common * s * n * (s2 * (Q(79, 3) - 2 * nu) - r * (14 - 14 * nu + 2 * a))};
  }
}
// clang-format on

/// The term in y^2 of the phase v + 3 y^2 (v - ell), Eq. (19).
template <class Real>
Real phase_correction(const Symbols<Real>& b, const OrbitPoint<Real>& at, const Real& v_minus_ell) {
  return 3 * v_minus_ell + b.s * (4 - b.nu) * at.n / at.r;
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
