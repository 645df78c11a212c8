// The eccentricity and the mean anomaly that the (2,2) mode shows: Shaikh et al. (arXiv:2302.11257), Eqs. (4) to (10).
//
// They are defined by the mode's frequency at the maxima and minima of its size. Here that comes from the harmonics of
// the source's own orbit, with no waveform.
#pragma once

#include "../../formulas/merger/eccentric_terms.hpp"
#include "../../numerics/approximation/roots.hpp"
#include "../../types/coalesce_options.hpp"
#include "../amplitudes/batches.hpp"
#include "../inspiral/evolution.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

template <class Real>
class MeasuredOrbit {
 public:
  Real e = 0;

  /// `omega` is M times the angular frequency.
  MeasuredOrbit(const Caller& caller, Binary<Real> binary, const Real& omega) {
    const Real s = minor_axis(binary.e), y = cube_root(omega) / s;
    binary.y = saturated(y);
    find_rates(binary, y);
    if (binary.e == 0) return;
    binary.y = amplitude_y(binary.e, y);
    find_harmonics(caller, binary);
    // The mode's size peaks within the passage, which narrows as e grows. At apastron it is flat, and past e = 0.7 no
    // longer least, so that is taken half an orbit later. The frequency is stationary there.
    const Real passage = power(Real(sqrt(1 - binary.e)), 3);
    periastron_ =
        root_between<Real>([&](const Real& at) { return log_slope(at).real(); }, lag_ - passage, lag_ + passage);
    const Real fast = sqrt(frequency_at(periastron_)), slow = sqrt(greater(frequency_at(periastron_ + pi<Real>()), 0));
    const Real of_frequency = (fast - slow) / (fast + slow),
               third = atan2(2 * of_frequency, one_minus_square(of_frequency)) / 3;
    e = 2 * sin(third);  // Eq. (8), with the angle counted from pi / 2
  }

  /// It grows evenly in time from one periastron to the next, while ell speeds up.
  [[nodiscard]] Real measured_anomaly(const Real& anomaly) const {
    const Real x = within_turn(anomaly - periastron_);
    return x + speeding_ * x * (2 * pi<Real>() - x) / 2;
  }

  [[nodiscard]] Real model_anomaly(const Real& measured) const {
    const Real x = within_turn(measured), b = 1 + pi<Real>() * speeding_;
    return within_turn(periastron_ + 2 * x / (b + sqrt(b * b - 2 * speeding_ * x)));
  }

 private:
  void find_rates(const Binary<Real>& binary, const Real& y) {
    const Symbols<Real> b = symbols_of(binary);
    const RadiationReaction<Real> reaction(b);
    const EccentricFit<Real> fit = eccentric_fit(b);
    const auto ratio = [&](const Real& at_e, const Real& at_y) {
      const Real series_y = saturated(at_y);
      return radial_ratio(reaction.terms(at_e, minor_axis(at_e), series_y), Real(0), Real(at_e * at_e), series_y, fit);
    };
    modulation_ = Modulation<Real>::at(b.e, Nearness<Real>::at(reaction.terms(Real(0), Real(1), b.y), b.y, fit), fit);
    ratio_ = ratio(b.e, y);
    const Rates<Real> rate = rates_of(binary, whole_signal_order);
    const Real step = b.y / rate.y / 1'000'000, next_e = b.e + step * rate.e, next_y = y + step * rate.y;
    const Real n = power(Real(b.s * y), 3) * ratio_,
               next_n = power(Real(minor_axis(next_e) * next_y), 3) * ratio(next_e, next_y);
    speeding_ = std::clamp(Real((next_n - n) / (step * n * n)), Real(-1) / 4, Real(1) / 4);
  }

  void find_harmonics(const Caller& caller, const Binary<Real>& binary) {
    lag_ = lag_of_tails(binary.e, binary.y);
    constexpr int foldings = 32;  // of the harmonics; at apastron their sum is far smaller than they are
    reach_ = 8 + static_cast<int>(foldings / Ellipse<Real>(binary.e).alpha);
    std::vector<Listed> list;
    for (int size = 0; size <= reach_; ++size) {
      for (int p = -size; p <= size; p += std::max(2 * size, 1))
        list.push_back({canonical(caller, {2, 2, p}), static_cast<std::size_t>(p + reach_)});
    }
    harmonics_.resize(list.size());
    evaluate_list(caller, binary, list, highest_order, {false, TailScale::periastron},
                  [&](const Listed& at, const std::complex<Real>& value) { harmonics_[at.index] = value; });
  }

  /// The derivative by ell of the logarithm of the mode, without its 2 lambda.
  [[nodiscard]] std::complex<Real> log_slope(const Real& anomaly) const {
    const std::complex<Real> turn = to_std(phasor(Real(lag_ - anomaly)));
    std::complex<Real> sum, slope;
    for (int p = reach_; p >= -reach_; --p) {
      const std::complex<Real>& value = harmonics_.data()[p + reach_];
      sum = sum * turn + value;
      slope = slope * turn + static_cast<Real>(p - 2) * value;
    }
    return std::complex<Real>(0, -1) * slope / sum -
           std::complex<Real>(modulation_.size * sin(anomaly), 4 * modulation_.phase * cos(anomaly));
  }

  [[nodiscard]] Real frequency_at(const Real& anomaly) const { return 2 - ratio_ * log_slope(anomaly).imag(); }

  Real ratio_ = 1;     ///< the radial frequency over the orbital one
  Real speeding_ = 0;  ///< dn/dt over n^2
  Modulation<Real> modulation_{};
  Real lag_ = 0;
  Real periastron_ = 0;
  int reach_ = 0;
  std::vector<std::complex<Real>> harmonics_;
};

/// The largest e that can be measured at this M omega, or a negative number. Whole orbits must follow, so y is below
/// 0.45.
template <class Real>
Real largest_measurable_e(const Real& omega) {
  const Real least_s = cube_root(omega) * 100 / 45;
  return least_s < 1 ? lesser(minor_axis(least_s), Real(99) / 100) : Real(-1);
}

/// In a tight orbit the measured e can pass a maximum. This is `e`, or a place below that maximum if it comes first.
/// None has been seen at e < 1/2 or y < 1/4. The places that are tried do not depend on `e`.
template <class Real, class Measured>
Real rising_up_to(const Real& e, const Real& omega, const Measured& measured) {
  const Real step = Real(1) / 256, v = cube_root(omega), limit = largest_measurable_e(omega);  // the step is in y
  const auto e_at = [&](const Real& y) { return lesser(minor_axis(Real(v / y)), limit); };
  Real y = greater(Real(1) / 4, v / minor_axis(Real(1) / 2)), sure = e_at(y), last = -1;
  for (Real before = sure; sure < e; y += step) {
    if (last >= 0 && before == limit) break;
    const Real next = measured(e_at(y));
    if (next <= std::exchange(last, next)) return sure;
    sure = std::exchange(before, e_at(y));
  }
  return e;
}

/// With `inverse`, the given pair is the measured one, and the result is the model's.
template <class Real>
Eccentricity<Real> converted_eccentricity(const Caller& caller, const Bodies<Real>& bodies, const Real& frequency,
                                          const Eccentricity<Real>& given, bool inverse) {
  check(caller, bodies);
  check_eccentricity(caller, given.e);
  require_positive(caller, "orbital_frequency", frequency);
  check_phase(caller, "mean_anomaly", given.mean_anomaly);
  const Real omega = 2 * pi<Real>() * frequency * total_mass(bodies);
  const auto orbit_at = [&](const Real& e) {
    Binary<Real> binary = binary_of(bodies);
    binary.e = e;
    return MeasuredOrbit<Real>(caller, binary, omega);
  };
  const auto rising = [&](const Real& e) {
    return rising_up_to(e, omega, [&](const Real& at) { return orbit_at(at).e; });
  };
  Real limit = largest_measurable_e(omega);
  const auto refuse_e = [&](const Real& largest) {
    refuse_outside(caller, Cause::unmeasurable, "e", given.e, rounded_down(largest),
                   Text("at most ") << rounded_down(largest) << " at this frequency, for whole orbits to follow");
  };
  if (limit < 0) {
    refuse_frequency(caller, Cause::unmeasurable, frequency, "whole orbits must follow", [&](const Real& other) {
      return largest_measurable_e(Real(omega * other / frequency)) >= given.e;
    });
  }
  if (!inverse) {
    // In a tight orbit the frequency at apastron can fall to zero, where the measured e reaches 1.
    const auto is_below_one = [](const MeasuredOrbit<Real>& orbit) { return orbit.e < 1 - sqrt(epsilon<Real>()); };
    limit = rising(lesser(given.e, limit));
    if (given.e <= limit) {
      if (const MeasuredOrbit<Real> orbit = orbit_at(given.e); is_below_one(orbit))
        return {orbit.e, orbit.measured_anomaly(given.mean_anomaly)};
    }
    const auto accepts = [&](const Real& e) { return is_below_one(orbit_at(e)); };
    refuse_e(nearest_accepted<Real>(accepts, limit, limit).value_or(0));
  }
  const auto excess = [&](const Real& e) -> Real { return orbit_at(e).e - given.e; };
  Real low = 0, high = lesser(given.e, limit);
  for (;; low = std::exchange(high, lesser(Real(high * (2 - high)), limit))) {
    if (const Real top = rising(high); top < high) limit = high = top;
    if (excess(high) >= 0) break;
    if (high == limit) refuse_e(orbit_at(limit).e);
  }
  const Real e = root_between<Real>(excess, low, high);
  return {e, orbit_at(e).model_anomaly(given.mean_anomaly)};
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
