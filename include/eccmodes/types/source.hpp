// The binary at one point of its inspiral: in the paper's symbols, and as an observer describes it.
#pragma once

#include "../numerics/base/scalar.hpp"

namespace eccmodes {

template <class Real>
struct Binary {
  static_assert(
      detail::Supported<Real>,
      "eccmodes: Real must be float, double, long double, autodiff_fvar, or a binary Boost.Multiprecision type without "
      "expression templates. In place of __float128 use boost::multiprecision::float128.");

  Real e = 0;     ///< time eccentricity in harmonic coordinates, in [0, 1)
  Real y = 0;     ///< (M omega)^(1/3) / sqrt(1 - e^2), Eq. (3); y >= 0 and y^2 < 1/3
  Real q = 1;     ///< m2 / m1, any value >= 0
  Real chi1 = 0;  ///< dimensionless spins along the orbital angular momentum, in [-1, 1]
  Real chi2 = 0;
};

/// A binary as an observer describes it. Masses and frequency are in one frame: the detector's, as a rule.
template <class Real>
struct Source {
  Real m1 = 0;  ///< in solar masses
  Real m2 = 0;
  Real e = 0;
  /// omega / 2 pi, in Hz. A circular binary's (2,2) mode is at twice this.
  Real orbital_frequency = 0;
  Real chi1 = 0;
  Real chi2 = 0;
};

}  // namespace eccmodes
