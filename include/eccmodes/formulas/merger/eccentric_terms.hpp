// How a whole signal differs from its quasi-circular baseline. Both pass through the same y, at another pace.
//
// Post-Newtonian series say well how the two differ, and badly how either ends. So each series is a ratio to its value
// on the baseline, at a y that saturates, and has fitted terms that grow toward the plunge. With the baseline's time
// tau and frequency Omega = y^3, and with E = (F e)^2 = 1 - s^2:
//
//     dt/dtau = exp(T) / (s^3 G)        dlambda/dtau = exp(P) Omega / G        dell/dtau = r Omega / G
//     dlog e / dlog y = -F (b / 2a) exp(B)                G = (a / a_baseline) exp(A)
//
// docs/merger.md has every factor.
#pragma once

#include "../rates/dynamics.hpp"
#include "circular_model.hpp"
#include "eccentric_table.hpp"
#include "taper.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// The highest power of y in the series of a whole signal. Index 7 is known for circular orbits only.
inline constexpr int whole_signal_order = 6;

/// The last stages, in tau. By the checkpoint the last orbits have begun, and e is judged there.
inline constexpr int plunge_checkpoint = -150;
inline constexpr int start_of_fade = -60;
inline constexpr int end_of_forcing = -20;

/// The y inside every series. It stays below 1/2.
template <class V>
V saturated(const V& y) {
  return y / sqrt(sqrt(sqrt(1 + power(V(4 * y * y), 4))));
}

/// The y inside the amplitudes. Their series go with the speed at periastron, which is twice y as e goes to 1. Held
/// below 1/2 as well, it leaves a close passage no louder than a merger.
template <class V>
V amplitude_y(const V& e, const V& y) {
  const V speed = sqrt(1 + 3 * e * e);
  return saturated(V(speed * y)) / speed;
}

/// The two scales of the tails differ by this lag in ell, which TailScale::frequency adds. A whole signal takes it as
/// the phase that it is. To first order, as the amplitudes have it, it would also swell the high harmonics.
template <class V>
V lag_of_tails(const V& e, const V& y) {
  return -3 * power(V(minor_axis(e) * y), 3) * log(one_minus_square(e));
}

/// x while it is small, and never as large as the limit. It keeps each fitted term tame where the fit has no data.
template <class V>
V limited(const V& x, const ScalarOf<V>& limit) {
  return limit * x / sqrt(limit * limit + x * x);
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
  const V x2 = y * y * Exact<V>()(100, 9);  // (y / 0.3)^2
  // clang-format off
  const V W = 1 + y * y * (-2 * k2
                  + y * (-2 * k3
                  + y * (-2 * k4 + 3 * k2 * k2
                  + y * (-2 * k5 + 6 * k2 * k3
                  + y * (-2 * k6 + 6 * k2 * k4 + 3 * k3 * k3 - 4 * k2 * k2 * k2)))))
              + power(x2, 4) * (fit.w8 + fit.w10 * x2 + fit.w8e * E) - 2 * tidal_k;
  // clang-format on
  const V floor2 = 4 * power(V(y * y), 4), larger = sqrt(W * W + floor2) + magnitude(W);
  return sqrt(if_less(W, 0, floor2 / larger, larger) / 2);  // (W + sqrt(W^2 + floor^2)) / 2
}

/// The shapes of the fitted terms. n = 1 - r on the baseline says, for any spin, how near the last stable orbit is.
template <class V>
struct Nearness {
  V ratio;   ///< r itself
  V first;   ///< n^3.5, which is of 3.5PN order
  V second;  ///< n^6
  V third;   ///< n^6 (y / 0.4)^4, which goes on rising past that orbit

  /// From the terms at e = 0, and the saturated y.
  static Nearness at(const RateTerms<V>& circular, const V& y, const EccentricFit<ScalarOf<V>>& fit) {
    const V ratio = radial_ratio(circular, V(0), V(0), y, fit), n = greater(V(1 - ratio), 0), cube = n * n * n;
    return {ratio, cube * sqrt(n), cube * cube, square(V(cube * square(V(y * 5 / 2))))};
  }
  V operator()(const ScalarOf<V>& x1, const ScalarOf<V>& x2 = 0, const ScalarOf<V>& x3 = 0) const {
    return x1 * first + x2 * second + x3 * third;
  }
};

/// Near the plunge, phase and size vary within an orbit by more than 2PN amplitudes say. So mode m is multiplied by
/// exp(-2 i m v sin ell + r cos ell), with v = phase + (1 - 2 / m) phase_by_m and r = size + (m - 2) size_by_m.
template <class V>
struct Modulation {
  V phase;
  V phase_by_m;
  V size;
  V size_by_m;

  /// e is the faded one.
  static Modulation at(const V& e, const Nearness<V>& shapes, const EccentricFit<ScalarOf<V>>& fit) {
    const ScalarOf<V> most = Exact<V>()(1, 2);  // twice what any signal of the fit needs
    const auto term = [&](const V& shape, const ScalarOf<V>& limit) { return limited(V(e * shape), limit); };
    return {term(shapes(fit.v1, fit.v2, fit.v3), most), term(shapes(fit.vm1, fit.vm2), most / 2),
            term(shapes(fit.r1, fit.r2), most), term(shapes(fit.rm1), most / 4)};
  }

  /// The factors of exp(i ell) and exp(-i ell) in the exponent, for m > 0.
  [[nodiscard]] std::array<V, 2> exponents(int m) const {
    const auto order = static_cast<ScalarOf<V>>(m);
    const V mv = order * phase + (order - 2) * phase_by_m, r = size + (order - 2) * size_by_m;
    return {r / 2 - mv, r / 2 + mv};
  }
};

/// The coefficient of exp(i k ell) in the modulation, from so many terms of its series.
template <class V>
V modulation_coefficient(const std::array<V, 2>& exponents, int k, int terms) {
  using Real = ScalarOf<V>;
  const auto& [up, down] = exponents;
  const int size = std::abs(k);
  V sum(1);
  for (int n = (terms - size) / 2; n > 0; --n) sum = 1 + sum * up * down * (1 / static_cast<Real>(n * (n + size)));
  for (int n = 1; n <= size; ++n) sum = sum * (k > 0 ? up : down) * (1 / static_cast<Real>(n));
  return sum;
}

/// The baseline at one place of its coordinate u, which is tau from the start of the plunge on.
template <class V>
struct BaselinePoint {
  V u;
  V y;
  V log_y_rate;  ///< by u, as is the next
  V tau_rate;
};

/// The equations above, by u, at one point of the baseline. It takes the place of NoBaseline in Dynamics.
template <class V>
class OnBaseline {
 public:
  using Real = ScalarOf<V>;

  OnBaseline() = default;

  /// `ringdown` is for tau > 0 of a binary that precesses, and otherwise null. All three must outlive this.
  OnBaseline(const BaselinePoint<V>& at, const RadiationReaction<Real>& black_holes, const EccentricFit<Real>& fit,
             const Taper<Real>& taper, const Ringdown<Real>* ringdown)
      : fit_(&fit), ringdown_(ringdown), at_(at), y_(saturated(at.y)), F_(fade(at.u)), delay_(taper.delay(at.y)) {
    const RateTerms<V> circular = black_holes.circular_terms(y_);
    a_ = summed(circular, whole_signal_order, y_).a;
    near_ = Nearness<V>::at(circular, y_, fit);
    settled_ = ringdown != nullptr ? Ringdown<Real>::share(at.u) : V(0);
  }

  [[nodiscard]] V faded(const V& e) const { return F_ * e; }
  [[nodiscard]] const V& series_y(const V& /*y*/) const { return y_; }
  [[nodiscard]] V turning_y(const V& /*y*/) const { return ringdown_ != nullptr ? V(ringdown_->peak_y) : at_.y; }

  /// These terms help early and overshoot late.
  [[nodiscard]] V in_plane_factor() const { return 1 + Exact<V>()(fit_->in_plane, 100) * y_ * y_; }

  [[nodiscard]] Turning<V> settled(const Turning<V>& turning, const FrameState<V>& frame) const {
    return ringdown_ != nullptr ? ringdown_->turning_of(turning, frame, settled_) : turning;
  }

  [[nodiscard]] OrbitValues<V> rates(const Real& /*nu*/, const Expansion<V>& series,
                                     const OrbitValues<V>& orbit) const {
    const EccentricFit<Real>& fit = *fit_;
    const auto& [e, s, y, terms, aligned, precession, matter, tidal_k, lag] = series;
    const V E = e * e;
    // The spins that act back enter through an exponential, which keeps the pace positive where their series grow.
    const V tidal_ratio = limited(V(matter.a / aligned.a), largest_tidal_ratio);
    const V a =
        aligned.a * (1 + F_ * tidal_ratio) * exp(limited(V(F_ * precession.a / aligned.a), largest_spin_exponent));
    const V b = aligned.b + precession.b + aligned.b * limited(V(matter.b / aligned.b), largest_tidal_ratio);
    const V A = limited(V(E * (near_(fit.a1, fit.a2) + E * near_(fit.a1e))), largest_exponent);
    const V B = limited(V(near_(fit.b1, fit.b2) + E * near_(fit.b1e)), 2 * largest_exponent);

    const V slowness = at_.tau_rate * a_ / a * exp(-A) + delay_ * at_.log_y_rate;  // dtau/du over G
    const V turning = slowness * power(at_.y, 3);
    OrbitValues<V> rates{-F_ * b / (2 * a) * exp(B) * at_.log_y_rate, at_.y * at_.log_y_rate,
                         turning * radial_ratio(terms, tidal_k, E, y, fit), turning * (1 + F_ * lag),
                         slowness / power(s, 3)};
    if (ringdown_ != nullptr) {
      rates[of_time] = rates[of_time] * (1 + settled_ * (ringdown_->longer - 1));
      rates[of_phase] = rates[of_phase] * (1 + settled_ * (ringdown_->more_phase - 1));
    } else if (highest(at_.u) > start_of_plunge && lowest(at_.u) < 0) {
      const auto [T, P] = forcing(orbit[of_e], orbit[of_anomaly]);
      rates[of_time] = rates[of_time] * exp(T);
      rates[of_phase] = rates[of_phase] * exp(P);
    }
    return rates;
  }

 private:
  /// Tides speed the inspiral up by at most this much more. Their series would rush through the merger in an instant.
  static constexpr int largest_tidal_ratio = 4;
  static constexpr int largest_spin_exponent = 4;
  /// Of each fitted exponential.
  static constexpr int largest_exponent = 1;

  /// T and P. When, and at what phase, the bodies merge depends on where in its orbit the plunge finds them.
  [[nodiscard, gnu::noinline]] std::array<V, 2> forcing(const V& e, const V& anomaly) const {
    const EccentricFit<Real>& fit = *fit_;
    const V led = anomaly + fit.lead * power(at_.y, 3) * near_.ratio * (plunge_checkpoint - at_.u);
    const Complex<V> first = Complex<V>{e, V(0)} * turn_phasor(V(led / (2 * pi<Real>()))), second = first * first;
    const auto window = [&](int from, int to) { return smooth_bump(V((at_.u - Real(from)) / Real(to - from))); };
    const V early = window(start_of_plunge, plunge_checkpoint), whole = window(start_of_plunge, end_of_forcing),
            last = window(start_of_fade, 0);
    const auto& [c, s] = first;
    const auto& [c2, s2] = second;
    const V T = early * fit.us * s + whole * (fit.tc * c + fit.ts * s + fit.t0 * e * e + fit.tc2 * c2);
    const V P = early * (fit.oc * c + fit.os * s) + last * (fit.qc * c + fit.qs * s) +
                whole * (fit.pc * c + fit.ps * s + fit.pc2 * c2 + fit.ps2 * s2);
    return {limited(T, largest_exponent), limited(P, largest_exponent)};
  }

  const EccentricFit<Real>* fit_;
  const Ringdown<Real>* ringdown_;
  BaselinePoint<V> at_;
  V y_;
  V F_;
  V delay_;
  V a_;  ///< of the baseline
  Nearness<V> near_;
  V settled_;
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
