// The black hole that a merger leaves, and how it rings. Its mass is in units of the binary's.
#pragma once

#include <algorithm>

#include "../../numerics/approximation/polynomial.hpp"
#include "../rates/spin_precession.hpp"
#include "circular_table.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

template <class Real>
struct AlignedRemnant {
  Real mass;
  Real spin;  ///< along the orbital angular momentum
};

/// A ringing exp(-i omega t - gamma t).
template <class Real>
struct QuasinormalMode {
  Real omega;
  Real gamma;
};

/// Of mode k of the tables, for a hole of unit mass. Past the range of the fit, -0.8225 to 0.99, the spin is held.
template <class Real>
QuasinormalMode<Real> fundamental_mode(std::size_t k, const Real& spin) {
  const Real x = std::clamp(Real((sqrt(greater(Real(1 - spin), 0)) * 40 - 29) / 25), Real(-1), Real(1));
  const auto column = [&](std::size_t i) {
    std::array<Real, ringing_terms> c;
    for (std::size_t n = 0; n < c.size(); ++n)
      c[n] = static_cast<Real>(ringing_table[n * (ringing_table.size() / c.size()) + i]);
    return Real(chebyshev_sum<ringing_terms>(c.data(), x) / rate_unit);
  };
  return {column(2 * k), -column(2 * k + 1)};
}

/// The remnant of a precessing binary keeps the bodies' spin in the plane, as in IMRPhenomTPHM (arXiv:2105.05872). The
/// orbit's frame then turns about that spin, at the difference of the (2,2) and (2,1) quasinormal modes, and in that
/// frame the (2,2) frequency is lower (arXiv:2301.06558). Those models jump from the prograde quasinormal modes to the
/// retrograde ones where the spin lies in the plane. Here the two are blended.
template <class Real>
struct TiltedRemnant {
  Real spin;     ///< its size
  Real turning;  ///< the rate at which the frame turns, over that size
  QuasinormalMode<Real> ringing;

  TiltedRemnant(const AlignedRemnant<Real>& aligned, const Real& in_plane) {
    const Real whole = sqrt(square(aligned.spin) + square(in_plane) + epsilon<Real>()), tilt = aligned.spin / whole;
    spin = lesser(whole, Exact<Real>()(99, 100));
    turning = 0;
    ringing = {0, 0};
    for (const int sense : {1, -1}) {
      const Real share = smooth_step(Real((1 + sense * tilt) / 2)) / aligned.mass;
      const QuasinormalMode<Real> main = fundamental_mode(0, Real(sense * spin));
      const Real split = sense * (main.omega - fundamental_mode(1, Real(sense * spin)).omega);
      turning += share * lesser(Real(abs(split) / whole), 1);
      ringing = {ringing.omega + share * (main.omega - 2 * (sense - tilt) * split), ringing.gamma + share * main.gamma};
    }
  }
};

/// How the ringdown of a precessing binary departs from that of its baseline.
template <class Real>
struct Ringdown {
  std::array<Real, 2> X;  ///< the masses of the bodies
  Real peak_y;
  Real aligned_spin;
  Real spin;  ///< this and the next are those of TiltedRemnant
  Real turning;
  Real longer;      ///< it rings for so much longer,
  Real more_phase;  ///< and through so many more radians

  /// From the bodies, and their spins at the peak.
  static Ringdown of(const AlignedRemnant<Real>& aligned, const BodyPair<Real>& bodies, const FrameState<Real>& frame,
                     const Real& y) {
    const Vector<Real> S = bodies[0].X * spin_in(frame, 0) + bodies[1].X * spin_in(frame, 1);
    const TiltedRemnant<Real> plain(aligned, 0), tilted(aligned, sqrt(flat(S, S)));
    const Real longer = plain.ringing.gamma / tilted.ringing.gamma;
    return {{bodies[0].X, bodies[1].X},
            y,
            aligned.spin,
            tilted.spin,
            tilted.turning,
            longer,
            longer * tilted.ringing.omega / plain.ringing.omega};
  }

  /// How far it has taken over.
  template <class V>
  static V share(const V& tau) {
    constexpr int settling_time = 10;  // about that of the damping
    return 1 - exp(-square(V(tau / settling_time)));
  }

  /// Everything comes to turn as one, about the remnant's spin.
  template <class V>
  [[nodiscard]] Turning<V> turning_of(Turning<V> inspiral, const FrameState<V>& frame, const V& share) const {
    Vector<V> S = V(X[0]) * spin_in(frame, 0) + V(X[1]) * spin_in(frame, 1);
    S.z = aligned_spin;
    const Vector<V> late = V(share * turning) * S;
    for (Vector<V>& one : inspiral.spin) one = V(1 - share) * one + late;
    for (V& one : inspiral.own) one = (1 - share) * one + late.z;
    inspiral.frame = V(1 - share) * inspiral.frame + Vector<V>{late.x, late.y, V(0)};
    return inspiral;
  }
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
