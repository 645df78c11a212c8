// Where the binary and the observer are, and what is seen.
#pragma once

namespace eccmodes {

/// Where the binary is: ell and lambda. At fixed e and y, lambda = (1 + k) ell plus a constant.
template <class Real>
struct Phases {
  Real mean_anomaly = 0;
  Real mean_phase = 0;
};

/// The form of exp(-im(ell + W_phi)) in Eq. (11). The two differ beyond 1PN order.
enum class PhaseFactor {
  expanded,  ///< Eqs. (19) and (D5), cut at the order asked for. The amplitudes are the Fourier coefficients of this.
  exact      ///< Eqs. (1b) and (15) as they stand. It needs e_phi < 1.
};

/// From the source toward the observer. theta is the angle from the orbital angular momentum.
template <class Real>
struct Direction {
  Real theta = 0;
  Real phi = 0;
};

template <class Real>
struct Polarizations {
  Real plus = 0;
  Real cross = 0;
};

}  // namespace eccmodes
