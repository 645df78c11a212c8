// What a spectrum can be differentiated by.
#pragma once

namespace eccmodes {

/// Each is the member of that name, in its own unit, but for `time`: a shift of the whole signal to later times, in
/// seconds.
enum class Parameter {
  m1,
  m2,
  chi1,
  chi2,
  chi1x,
  chi1y,
  chi2x,
  chi2y,
  lambda1,
  lambda2,
  kappa1,
  kappa2,
  e,
  orbital_frequency,
  reference_time,
  mean_anomaly,
  mean_phase,
  distance,
  theta,
  phi,
  time
};

}  // namespace eccmodes
