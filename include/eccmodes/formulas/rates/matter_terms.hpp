// The terms that neutron stars, and spins in the orbital plane, add to the rates of radiation_reaction.hpp.
#pragma once

#include "black_hole_terms.hpp"
#include "neutron_stars.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

// clang-format off

/// Index 4 of a mass quadrupole dQ: Morras, Pratten and Schmidt (arXiv:2502.03929).
template <class S>
void add_quadrupole(RateCoefficients<S, 1>& c, const AtE2<S>& P, const S& dQ) {
  const Exact<S> Q;
  c.a4 += dQ * P(32, Q(432, 5), Q(63, 5));
  c.b4 += dQ * P(Q(3752, 15), Q(1190, 3), 37);
  c.k4 += dQ * P(Q(3, 2));
}

/// The spins of black holes in the orbital plane. Index 4 is that of Morras et al., but that a circular orbit stays
/// circular. Index 6 is that of SpinTaylorT4, for e = 0, times `sixth`.
template <class S>
void add_spins_in_plane(RateCoefficients<S, 1>& c, const AtE2<S>& P, const BodyPair<ScalarOf<S>>& bodies,
                        const std::array<Vector<S>, 2>& u, const S& sixth) {
  const Exact<S> Q;
  const Vector<S> U = u[0] + u[1], V = u[0] - u[1];
  const S dV = Q(7, 6) * flat(V, V);
  add_quadrupole(c, P, S(-Q(1, 2) * flat(U, U)));
  c.a4 += dV * P(Q(2, 5), Q(6, 5), Q(3, 20));
  c.b4 += dV * P(6, 9, Q(3, 4));
  c.a6 += sixth * flat(u[0], u[1]) * P(Q(10879, 105) + Q(1505, 9) * bodies[0].X * bodies[1].X);
  for (std::size_t i = 0; i < 2; ++i) {
    const ScalarOf<S>& x = bodies[i].X;
    c.a6 += sixth * flat(u[i], u[i]) * P(Q(5815, 70) + Q(1127, 90) * x - Q(4859, 90) * x * x);
  }
}

/// The spin-induced quadrupoles beyond those of black holes. Index 6 is that of SpinTaylorT4, for e = 0.
template <class S>
void add_spin_quadrupoles(RateCoefficients<S, 1>& c, const AtE2<S>& P, const BodyPair<ScalarOf<S>>& bodies,
                          const std::array<Vector<S>, 2>& u) {
  const Exact<S> Q;
  for (std::size_t i = 0; i < 2; ++i) {
    const ScalarOf<S>& x = bodies[i].X;
    const S K = (bodies[i].kappa - 1) * (u[i].z * u[i].z - Q(1, 2) * flat(u[i], u[i]));
    add_quadrupole(c, P, K);
    c.a6 += K * P(Q(1318, 35) - Q(292, 15) * x + Q(688, 5) * x * x);
  }
}

/// a14 / T and a20 / T^2, in hundredths. They are no post-Newtonian coefficients: each pair makes one model of the
/// point masses follow NRTidalv3 (arXiv:2311.07456).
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
