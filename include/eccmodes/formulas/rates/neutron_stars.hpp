// Fits to neutron stars: the quadrupole and the size that go with a deformability, and where a signal ends.
#pragma once

#include <array>

#include "../../numerics/base/rotations.hpp"
#include "../orbit/symbols.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// One body, with M = 1.
template <class Real>
struct Body {
  Real X;  ///< its mass
  Real lambda;
  Real kappa;
  Vector<Real> u;  ///< X chi, with z along the orbital angular momentum
};

template <class Real>
using BodyPair = std::array<Body<Real>, 2>;

/// Yagi and Yunes (arXiv:1608.02582), with LALSuite's extension to lambda = 0.
template <class Real>
Real quadrupole_of(const Real& lambda) {
  const Exact<Real> Q;
  if (lambda < 1) {
    constexpr std::int64_t unit = 10'000'000'000'000'000;
    return 1 + lambda * (Q(4276888667232440, unit) -
                         lambda * (Q(3243365269850680, unit) - lambda * Q(1107439432180572, unit)));
  }
  const Real x = log(lambda);
  return exp(Q(194, 1000) +
             x * (Q(9163, 100'000) + x * (Q(4812, 100'000) - x * (Q(4283, 1'000'000) - x * Q(1245, 10'000'000)))));
}

/// From the compactness of Maselli et al. (arXiv:1304.2052), which is held at that of a black hole.
template <class Real>
Real radius_of(const Body<Real>& body) {
  const Exact<Real> Q;
  const Real x = log(greater(body.lambda, Q(1, 1000)));
  return body.X / lesser(Real(Q(371, 1000) - x * (Q(391, 10'000) - x * Q(1056, 1'000'000))), Q(1, 2));
}

/// The bodies touch at periastron where y^2 (1 + e) times this is 1.
template <class Real>
Real contact_distance(const BodyPair<Real>& bodies) {
  return radius_of(bodies[0]) + radius_of(bodies[1]);
}

/// 16 sum of X_i^4 X_j lambda_i: the strength of the static tide.
template <class Real>
Real static_tide(const BodyPair<Real>& b) {
  return 16 * b[0].X * b[1].X * (power(b[0].X, 3) * b[0].lambda + power(b[1].X, 3) * b[1].lambda);
}

/// The orbit's angular frequency at which two stars merge: Gonzalez et al. (arXiv:2210.16366), for circular orbits.
template <class Real>
Real merger_rate(const BodyPair<Real>& b) {
  const Exact<Real> Q;
  const Real nu = b[0].X * b[1].X, c = 3 * static_tide(b) / 16, d = 1 - 4 * nu,
             S = b[0].X * b[0].u.z + b[1].X * b[1].u.z;
  const Real above =
      1 + Q(485, 10'000) * (1 + Q(18, 10) * d) * c + Q(586, 100'000'000) * (1 + Q(59999, 100) * d) * c * c;
  const Real below = 1 + Q(1, 10) * (1 + Q(78, 10) * d) * c + Q(186, 1'000'000) * (1 + Q(8476, 100) * d) * c * c;
  return pi<Real>() * Q(22, 100) * nu * (1 + Q(8, 10) * d) * (1 + (1 - Q(199, 100) * d) * S / 4) * above / below;
}

/// True if the hole's tide overcomes the star's gravity, at r = R (3 m_hole / m_star)^(1/3), while a circular orbit of
/// Kerr's metric there is still stable.
template <class Real>
bool is_torn_apart(const Body<Real>& star, const Body<Real>& hole) {
  const Real r = radius_of(star) * cube_root(Real(3 * hole.X / star.X)) / hole.X, a = hole.u.z / hole.X;
  return star.lambda > 0 && r > 1 && r * r - 6 * r + 8 * a * sqrt(r) - 3 * a * a > 0;
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
