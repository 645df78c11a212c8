// The black hole that a merger leaves, and how it rings. Its mass is in units of the binary's.
#pragma once

#include <algorithm>

#include "../../numerics/approximation/polynomial.hpp"
#include "../orbit/symbols.hpp"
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
struct Tone {
  Real omega;
  Real gamma;
};

/// Of mode k of the tables, for a hole of unit mass. Past the range of the fit, -0.8225 to 0.99, the spin is held.
template <class Real>
Tone<Real> fundamental_tone(std::size_t k, const Real& spin) {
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
/// orbit's frame then turns about that spin, at the difference of the (2,2) and (2,1) tones, and in that frame the
/// (2,2) tone is lower (arXiv:2301.06558). Those models jump from the prograde tones to the retrograde ones where the
/// spin lies in the plane. Here the two are blended.
template <class Real>
struct TiltedRemnant {
  Real spin;     ///< its size
  Real turning;  ///< the rate at which the frame turns, over that size
  Tone<Real> tone;

  TiltedRemnant(const AlignedRemnant<Real>& aligned, const Real& in_plane) {
    const Real whole = sqrt(square(aligned.spin) + square(in_plane) + epsilon<Real>()), tilt = aligned.spin / whole;
    spin = lesser(whole, Exact<Real>()(99, 100));
    turning = 0;
    tone = {0, 0};
    for (const int sense : {1, -1}) {
      const Real share = smooth_step(Real((1 + sense * tilt) / 2)) / aligned.mass;
      const Tone<Real> main = fundamental_tone(0, Real(sense * spin));
      const Real split = sense * (main.omega - fundamental_tone(1, Real(sense * spin)).omega);
      turning += share * lesser(Real(abs(split) / whole), 1);
      tone = {tone.omega + share * (main.omega - 2 * (sense - tilt) * split), tone.gamma + share * main.gamma};
    }
  }
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
