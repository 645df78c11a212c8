// What a signal is made from, and how each parameter moves that.
#pragma once

#include "../../types/parameter.hpp"
#include "../inspiral/evolution.hpp"
#include "coalescence.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// All that makes a signal. The options are EvolveOptions or CoalesceOptions, and their `bodies` are not used.
template <class Real, class Options>
struct Recipe {
  Bodies<Real> bodies;
  Real e;
  Real frequency;
  Options options;
  Real shift = 0;  ///< in seconds

  static constexpr bool is_whole = std::is_same_v<Options, CoalesceOptions<Real>>;

  /// With its peak or its end at t = 0, where times are finest, and the time that this moment has in the signal itself.
  [[nodiscard]] auto aligned_signal(const Caller& caller) const {
    if constexpr (is_whole) {
      Options at_peak = options;
      at_peak.origin = Origin::peak;
      WholeSignal<Real> signal = coalesced(caller, bodies, e, frequency, at_peak);
      signal.cut_share = 0;  // a ringdown that is too faint to count may still change quickly
      const Real peak = options.origin == Origin::peak ? Real(0) : Real(-signal.source);
      return std::pair(std::move(signal), peak);
    } else {
      Trajectory<Real> trajectory = evolved(caller, bodies, e, frequency, options);
      const Real end = trajectory.end();
      detail::shift(caller, trajectory, Real(-end));
      return std::pair(std::move(trajectory), end);
    }
  }

  /// The number that a parameter of the source stands for, and a change in it that counts as large. The orbit turns
  /// by so many radians.
  std::pair<Real*, Real> place_of(const Caller& caller, Parameter parameter, const Real& radians) {
    BodyOptions<Real>& more = bodies.more;
    const auto lightness = [&](const Real& m) -> Real { return (bodies.m1 + bodies.m2) / m; };
    // Matter acts weakly and almost linearly, so its steps are long, and longer still for a light body.
    const auto lambda = [&](Real& x, const Real& m) {
      // But a taper grows quickly, and the step must not cross 1, where the ringdown ends.
      if (is_whole && x < 1 && Taper<Real>::depth_for(x) > 0) return std::pair(&x, Real(2 * x < 1 ? 10 : -10));
      return std::pair(&x, Real(100 * lesser(power(Real(lightness(m) / 2), 3), 10) * greater(x, 10)));
    };
    const auto kappa = [](std::optional<Real>& x, const Real& of) {
      if (!x) x = quadrupole_of(of);
      return std::pair(&*x, Real(100 * greater(abs(*x), 1)));
    };
    // A spin moves the strain by about its body's share of the mass, a tilt by the square of that, and the anomaly by
    // e. So that rounding does not show, their steps are longer. The last two also grow with a long phase, as far as
    // they are linear to a thousandth.
    constexpr int short_orbit = 50'000, longest = 300;
    const auto longer = [&](const Real& light) {
      return lesser(Real(light * greater(Real(radians / short_orbit), light)), longest);
    };
    const auto spin = [&](Real& x, const Real& m) { return std::pair(&x, lesser(lightness(m), longest)); };
    const auto tilt = [&](Real& x, const Real& m) { return std::pair(&x, longer(lightness(m))); };
    std::optional<Real> none;
    std::optional<Real>& tau = [&]() -> std::optional<Real>& {
      if constexpr (is_whole) return options.reference_time;
      return none;
    }();
    // clang-format off
    switch (parameter) {
      case Parameter::m1: return {&bodies.m1, bodies.m1};
      case Parameter::m2: return {&bodies.m2, bodies.m2};
      case Parameter::chi1: return spin(bodies.chi1, bodies.m1);
      case Parameter::chi2: return spin(bodies.chi2, bodies.m2);
      case Parameter::chi1x: return tilt(more.chi1x, bodies.m1);
      case Parameter::chi1y: return tilt(more.chi1y, bodies.m1);
      case Parameter::chi2x: return tilt(more.chi2x, bodies.m2);
      case Parameter::chi2y: return tilt(more.chi2y, bodies.m2);
      case Parameter::lambda1: return lambda(more.lambda1, bodies.m1);
      case Parameter::lambda2: return lambda(more.lambda2, bodies.m2);
      case Parameter::kappa1: return kappa(more.kappa1, more.lambda1);
      case Parameter::kappa2: return kappa(more.kappa2, more.lambda2);
      case Parameter::e: return {&e, 1};
      case Parameter::mean_anomaly: return {&options.phases.mean_anomaly, 10 * longer(1)};
      case Parameter::orbital_frequency: if (!tau) return {&frequency, frequency}; break;
      case Parameter::reference_time: if (tau) return {&*tau, -*tau}; break;
      default: break;
    }
    // clang-format on
    refuse(caller, "a parameter", static_cast<int>(parameter),
           "a value of Parameter, and of orbital_frequency and reference_time the one that the source has");
  }
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
