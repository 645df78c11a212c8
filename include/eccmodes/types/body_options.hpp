// What a Source does not say of its two bodies, and how they lie in space.
#pragma once

#include <array>
#include <optional>

namespace eccmodes {

template <class Real>
struct BodyOptions {
  /// The spins in the orbital plane, at the source, as in LALSuite: x points from body 2 to body 1, on the mean orbit.
  Real chi1x = 0;
  Real chi1y = 0;
  Real chi2x = 0;
  Real chi2y = 0;
  /// The tidal deformabilities (2/3) k2 (R/m)^5. A black hole has 0.
  Real lambda1 = 0;
  Real lambda2 = 0;
  /// The spin-induced quadrupoles. A black hole has 1. By default they follow from lambda.
  std::optional<Real> kappa1{};
  std::optional<Real> kappa2{};
};

/// In the inertial frame, whose z axis is the orbital angular momentum at the source.
template <class Real>
struct Orientation {
  std::array<Real, 3> chi1{};
  std::array<Real, 3> chi2{};
  std::array<Real, 3> normal{};  ///< the direction of the orbital angular momentum
  /// The unit quaternion (w, x, y, z) that takes the co-precessing frame to the inertial one.
  std::array<Real, 4> frame{};
};

}  // namespace eccmodes
