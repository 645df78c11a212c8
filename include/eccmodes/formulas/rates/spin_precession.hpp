// How the spins and the orbital plane turn, averaged over an orbit, with M = 1:
//
//     du_i/dt = (Omega_i - Omega) x u_i,        dR/dt = R (0, Omega) / 2.
//
// The u_i stand in a frame whose z axis is the orbital angular momentum, and which never turns about it. The quaternion
// R takes that frame to the inertial one. Euler's angles would fail where L lies along J, and where J vanishes.
#pragma once

#include "neutron_stars.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// u_1, u_2 and R, in this order.
template <class V>
using FrameState = std::array<V, 10>;

template <class V>
ECCMODES_DETAIL_INLINE Vector<V> spin_in(const FrameState<V>& state, std::size_t body) {
  return {state[3 * body], state[3 * body + 1], state[3 * body + 2]};
}

template <class V>
ECCMODES_DETAIL_INLINE std::array<Vector<V>, 2> spins_in(const FrameState<V>& state) {
  return {spin_in(state, 0), spin_in(state, 1)};
}

template <class V>
ECCMODES_DETAIL_INLINE Quaternion<V> rotation_in(const FrameState<V>& state) {
  return {state[6], {state[7], state[8], state[9]}};
}

/// Omega_i and Omega.
template <class V>
struct Turning {
  std::array<Vector<V>, 2> spin;
  Vector<V> frame;
  /// The rate at which each u_i would go round z if it were alone. The frame's answer to it is part of that.
  std::array<V, 2> own;
};

/// At e = 0 these are the equations of LALSuite's SpinTaylorT4. Through index 4 they are those of arXiv:2502.03929,
/// index 5 is the orbit average of the Hamiltonian of arXiv:0711.1048, and index 6 is for e = 0, times s^3.
template <class V>
ECCMODES_DETAIL_INLINE Turning<V> turning_of(const BodyPair<ScalarOf<V>>& bodies, const FrameState<V>& state,
                                             const V& s, const V& y, int order) {
  using Real = ScalarOf<V>;
  const Exact<Real> Q;
  const Real nu = bodies[0].X * bodies[1].X;
  const auto kept = [order](int n) { return Real(n <= order ? 1 : 0); };
  const V e2 = 1 - s * s, y4 = kept(4) * y, y5 = kept(5) * y * y, y6 = kept(6) * y * y * y;  // over y^3
  Turning<V> turning;
  Vector<V> torque{V(0), V(0), V(0)};
  for (std::size_t i = 0; i < 2; ++i) {
    const Real &x = bodies[i].X, &x_other = bodies[1 - i].X, &kappa = bodies[i].kappa;
    const Vector<V> own = spin_in(state, i), other = spin_in(state, 1 - i);
    // clang-format off
    const V along_z = kept(3) * (3 + x) / 2
                      - y4 * Q(3, 2) * (other.z + kappa * own.z)
                      + y5 * (x * (3 - Q(31, 24) * nu) + x_other * (Q(9, 8) - Q(5, 4) * nu)
                              + (x * (12 - Q(16, 3) * nu) + x_other * (Q(15, 2) - 4 * nu)) * e2)
                      + y6 * Q(1, 4) * ((9 - 4 * x - x * x) * own.z - (3 + 3 * x + x * x) * (2 * other.z + 3 * kappa * own.z));
    // clang-format on
    const V along_other = y4 * Q(1, 2) + y6 * (x * (1 + x) / 2);
    turning.spin[i] = V(x_other * power(s, 3) * power(y, 5)) * (along_other * other + Vector<V>{V(0), V(0), along_z});
    torque = torque + V(x) * cross(turning.spin[i], own);
  }
  const V over_L = y / (nu + y5 * nu * (nu + (9 - 5 * nu) / 6 * s * s));
  turning.frame = {torque.y * over_L, -torque.x * over_L, V(0)};
  for (std::size_t i = 0; i < 2; ++i)
    turning.own[i] = turning.spin[i].z * (1 + bodies[i].X * spin_in(state, i).z * over_L);
  return turning;
}

template <class V>
ECCMODES_DETAIL_INLINE FrameState<V> frame_rates(const FrameState<V>& state, const Turning<V>& turning) {
  const Vector<V> first = cross(turning.spin[0] - turning.frame, spin_in(state, 0));
  const Vector<V> second = cross(turning.spin[1] - turning.frame, spin_in(state, 1));
  const auto [w, v] = rotation_in(state) * Quaternion<V>{V(0), V(ScalarOf<V>(1) / 2) * turning.frame};
  return {first.x, first.y, first.z, second.x, second.y, second.z, w, v.x, v.y, v.z};
}

/// An upper bound on the rate at which anything turns.
template <class Real>
Real fastest(const Turning<Real>& turning) {
  const auto& [first, second] = turning.spin;
  return sqrt(greater(dot(first, first), dot(second, second))) + sqrt(dot(turning.frame, turning.frame));
}

/// From index 6 on, the rate of the mean phase is s^3 y^3 (1 + y^6 times this).
template <class V>
V lag_of_phase(const BodyPair<ScalarOf<V>>& bodies, const std::array<Vector<V>, 2>& u) {
  const Vector<V> G = V(3 + bodies[0].X) * u[0] + V(3 + bodies[1].X) * u[1];
  return -flat(G, G) / 16;
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
