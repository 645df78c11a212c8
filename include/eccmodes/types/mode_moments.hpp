// How the power of a mode is distributed over p.
#pragma once

namespace eccmodes {

template <class Real>
struct Moments {
  Real m0 = 0;  ///< Eq. (D4)
  Real m1 = 0;  ///< Eq. (D9)
  Real m2 = 0;  ///< Eq. (D10)
  /// Eq. (33). They describe the shape of the mode, so they stand where its power vanishes, as at q = 1 for odd m.
  Real mean = 0;
  Real standard_deviation = 0;
};

}  // namespace eccmodes
