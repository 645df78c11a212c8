// The terms that neutron stars, and spins in the orbital plane, add to the rates of radiation_reaction.hpp.
#pragma once

#include "black_hole_terms.hpp"
#include "neutron_stars.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

// clang-format off

/// The quadrupoles beyond those of black holes, and the spins in the plane. Index 4 is that of Morras, Pratten and
/// Schmidt (arXiv:2502.03929), but that a circular orbit stays circular. Index 6 is that of SpinTaylorT4, for e = 0.
template <class Real>
void add_quadrupoles_and_tilts(RateCoefficients<Real>& c, const BodyPair<Real>& bodies) {
  const Exact<Real> Q;
  const InE2Of<Real> P;
  const Vector<Real> U = bodies[0].u + bodies[1].u, V = bodies[0].u - bodies[1].u;
  const Real nu = bodies[0].X * bodies[1].X, dV = Q(7, 6) * flat(V, V);
  Real dQ = -flat(U, U) / 2;
  c.a6.c[0] += (Q(10879, 105) + Q(1505, 9) * nu) * flat(bodies[0].u, bodies[1].u);
  for (const auto& [x, lambda, kappa, u] : bodies) {
    const Real K = (kappa - 1) * (u.z * u.z - flat(u, u) / 2);
    dQ += K;
    c.a6.c[0] += (Q(5815, 70) + Q(1127, 90) * x - Q(4859, 90) * x * x) * flat(u, u)
                 + (Q(1318, 35) - Q(292, 15) * x + Q(688, 5) * x * x) * K;
  }
  c.a4 += dQ * P(32, Q(432, 5), Q(63, 5)) + dV * P(Q(2, 5), Q(6, 5), Q(3, 20));
  c.b4 += dQ * P(Q(3752, 15), Q(1190, 3), 37) + dV * P(6, 9, Q(3, 4));
  c.k4 += dQ * P(Q(3, 2));
}

/// a14 / T and a20 / T^2, in hundredths. They are no post-Newtonian coefficients: each pair makes one model of the point
/// masses follow NRTidalv3 (arXiv:2311.07456).
struct TidalFit {
  int a14;
  int a20;
};

inline constexpr TidalFit tides_of_inspiral{6200, 580};

/// Adiabatic tides. Index 10 is that of pyEFPEHM (arXiv:2604.11903), at any e. Index 12 (Vines, Flanagan and Hinderer,
/// arXiv:1101.1673), the tail at index 13 and the fitted terms are for e = 0.
template <class Real>
struct TidalCoefficients {
  typename RateCoefficients<Real>::InE2 a10, a10_w, b10, b10_s, k10;
  Real a12, a13, a14, a20;

  TidalCoefficients(const BodyPair<Real>& bodies, TidalFit fit) {
    const Exact<Real> Q;
    const InE2Of<Real> P;
    const Real nu = bodies[0].X * bodies[1].X, A = static_tide(bodies);
    const Real B = 16 * (power(bodies[0].X, 5) * bodies[0].lambda + power(bodies[1].X, 5) * bodies[1].lambda);
    const Real T = (144 * A + 12 * B) / 5;
    a10 = A * P(Q(144, 5), Q(836, 5), Q(31047, 160), Q(14937, 320), Q(943, 640))
          + B * P(Q(12, 5), Q(351, 10), Q(549, 8), Q(381, 16), Q(99, 128));
    a10_w = A * P(-6, Q(137, 20), -Q(635, 32), -Q(431, 320), Q(67, 160));
    b10 = A * P(Q(2049, 10), Q(45143, 40), Q(186103, 160), Q(283703, 1280), Q(135, 32))
          + B * P(Q(306, 5), Q(4383, 10), Q(2241, 4), Q(4581, 32), Q(117, 32));
    b10_s = A * P(110, Q(7391, 40), Q(4057, 160), -Q(221, 160));
    k10 = A * P(Q(45, 32), Q(135, 64), Q(45, 256));
    a12 = A * (Q(4421, 140) - Q(571, 10) * nu) + B * (Q(38, 35) + Q(751, 10) * nu);
    a13 = 4 * pi<Real>() * T;
    a14 = Q(fit.a14, 100) * T;
    a20 = Q(fit.a20, 100) * T * T;
  }
};

// clang-format on

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
