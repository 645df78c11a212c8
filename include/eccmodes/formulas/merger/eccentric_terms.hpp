// How an eccentric binary differs from the circular one that is its clock. Both pass through the same y, at another
// pace.
//
// Post-Newtonian series say well how the two differ, and badly how either ends. So each series is a ratio to its
// circular value, at a y that saturates, and has fitted terms that grow toward the plunge. With E = (F e)^2 and s^2 = 1
// - E:
//
//     dt/dtau = 1 / (s^3 G)        dlambda/dtau = Omega / G        dell/dtau = Omega r / G
//     G = (a / a_circular) exp(E (late(a) + a1e E n^3.5))
//         dlog e / dlog y = -F (b / 2a) exp(late(b) + b1e E n^3.5)
#pragma once

#include <tuple>

#include "../rates/radiation_reaction.hpp"
#include "circular_model.hpp"
#include "eccentric_table.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// The fitted numbers of one pair of bodies.
template <class Real>
struct EccentricFit {
  Real w8, w10, w8e;  ///< of the radial frequency
  Real a1, a2, a3, a1e;
  Real b1, b2, b3, b1e;
  Real v1, v2, v3, r1, r2, r3;                ///< of the swing within an orbit
  Real tc, ts, t0, tc2, ts2, uc, us;          ///< of the time of the plunge
  Real pc, ps, p0, pc2, ps2, oc, os, qc, qs;  ///< of its phase
  TidalFit tides = {10'030, 410};             ///< from docs/derivation/merger/fit_tides.py
};

inline constexpr std::size_t eccentric_names = 33;

template <class Real>
EccentricFit<Real> eccentric_fit_from(const std::array<Real, eccentric_names>& x) {
  return std::apply([](const auto&... each) { return EccentricFit<Real>{each...}; }, x);
}

template <class Real>
EccentricFit<Real> eccentric_fit(const Symbols<Real>& b) {
  const Real d = 1 - 4 * b.nu, chi = b.chi_eff;
  const std::vector<Real> basis{1, d, chi, d * chi, chi * chi, d * d, d * chi * chi, b.dmu * (b.dchi - b.dmu * chi)};
  return eccentric_fit_from(fitted<eccentric_names>(eccentric_table, basis, eccentric_unit));
}

/// The last stages, in tau.
inline constexpr int plunge_is_set = -150;
inline constexpr int start_of_fade = -60;
inline constexpr int plunge_is_felt = -20;

/// The y inside every series. It stays below 1/2.
template <class V>
V saturated(const V& y) {
  return y / sqrt(sqrt(sqrt(1 + power(V(4 * y * y), 4))));
}

/// F, by which the eccentricity is gone at the peak.
template <class V>
V fade(const V& tau) {
  return smooth_step(V(tau / start_of_fade));
}

/// r, the radial frequency over the orbital one. Its square is 1 / (1 + k)^2, expanded. That vanishes near the last
/// stable orbit, as it does for a test mass, and is then kept just above 0.
template <class V>
V radial_ratio(const RateTerms<V>& terms, const V& tidal_k, const V& E, const V& y,
               const EccentricFit<ScalarOf<V>>& fit) {
  const V &k2 = terms[2].k, &k3 = terms[3].k, &k4 = terms[4].k, &k5 = terms[5].k, &k6 = terms[6].k;
  const V x2 = y * y * Exact<V>()(100, 9);
  // clang-format off
  const V W = 1 + y * y * (-2 * k2
                  + y * (-2 * k3
                  + y * (-2 * k4 + 3 * k2 * k2
                  + y * (-2 * k5 + 6 * k2 * k3
                  + y * (-2 * k6 + 6 * k2 * k4 + 3 * k3 * k3 - 4 * k2 * k2 * k2)))))
              + power(x2, 4) * (fit.w8 + fit.w10 * x2 + fit.w8e * E) - 2 * tidal_k;
  // clang-format on
  const V floor2 = 4 * power(V(y * y), 4), larger = sqrt(W * W + floor2) + greater(W, -W);
  return sqrt(if_less(W, 0, floor2 / larger, larger) / 2);  // (W + sqrt(W^2 + floor^2)) / 2
}

/// Functions of n = 1 - r at e = 0, which says for any spin how near the last stable orbit is.
template <class V>
struct Lateness {
  V first;   ///< n^3.5
  V second;  ///< n^6
  V third;   ///< n^6 (y / 0.4)^4, which goes on rising past that orbit

  static Lateness at(const V& circular_ratio, const V& y) {
    const V n = greater(V(1 - circular_ratio), 0), cube = n * n * n;
    return {cube * sqrt(n), cube * cube, square(V(cube * square(V(y * 5 / 2))))};
  }
  V operator()(const ScalarOf<V>& x1, const ScalarOf<V>& x2, const ScalarOf<V>& x3) const {
    return x1 * first + x2 * second + x3 * third;
  }
};

/// When, and at what phase, the bodies merge depends on where in its orbit the last cycle finds them.
template <class Real>
class PlungeShift {
 public:
  /// From the orbit at tau = plunge_is_set.
  PlungeShift(const EccentricFit<Real>& fit, const Real& e, const Real& anomaly) {
    const Real c = e * cos(anomaly), s = e * sin(anomaly);
    const Real c2 = c * c - s * s, s2 = 2 * c * s;
    time_ = {fit.uc * c + fit.us * s, fit.tc * c + fit.ts * s + fit.t0 * e * e + fit.tc2 * c2 + fit.ts2 * s2};
    phase_ = {fit.oc * c + fit.os * s, fit.pc * c + fit.ps * s + fit.p0 * e * e + fit.pc2 * c2 + fit.ps2 * s2};
    last_phase_ = fit.qc * c + fit.qs * s;
  }

  [[nodiscard]] Real time(const Real& tau) const { return risen(time_, tau); }
  [[nodiscard]] Real phase(const Real& tau) const { return risen(phase_, tau) + last_phase_ * (1 - fade(tau)); }

 private:
  using Parts = std::array<Real, 2>;  ///< one that comes early, and one over the whole plunge

  static Real risen(const Parts& parts, const Real& tau) {
    const Real since = tau - start_of_plunge;
    return parts[0] * smooth_step(Real(since / (plunge_is_set - start_of_plunge))) +
           parts[1] * smooth_step(Real(since / (plunge_is_felt - start_of_plunge)));
  }

  Parts time_;
  Parts phase_;
  Real last_phase_;
};

/// Near the plunge, phase and size swing within an orbit by more than 2PN amplitudes say. So mode m is multiplied by
/// exp(-2 i m v sin ell + r cos ell), with v = e late(v) and r = e late(r). This is its coefficient of exp(i k ell).
template <class V>
V swing_coefficient(int m, int k, const V& v, const V& r, int terms) {
  using Real = ScalarOf<V>;
  const V up = r / 2 - static_cast<Real>(m) * v, down = r / 2 + static_cast<Real>(m) * v;
  const int size = std::abs(k);
  V sum(1);
  for (int n = (terms - size) / 2; n > 0; --n) sum = 1 + sum * up * down * (1 / static_cast<Real>(n * (n + size)));
  for (int n = 1; n <= size; ++n) sum = sum * (k > 0 ? up : down) * (1 / static_cast<Real>(n));
  return sum;
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
