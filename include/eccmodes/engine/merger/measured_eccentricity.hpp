// The eccentricity and the mean anomaly that the (2,2) mode shows: Shaikh et al. (arXiv:2302.11257), Eqs. (4) to (10).
//
// They are defined by the mode's frequency at the maxima and minima of its size. Here that comes from the harmonics of
// the source's own orbit, with no waveform.
#pragma once

#include "../../formulas/merger/eccentric_terms.hpp"
#include "../../numerics/approximation/roots.hpp"
#include "../../types/coalesce_options.hpp"
#include "../amplitudes/batches.hpp"
#include "../inspiral/equations.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

template <class Real>
class MeasuredOrbit {
 public:
  Real e = 0;

  /// `omega` is M times the angular frequency.
  MeasuredOrbit(const Caller& caller, Binary<Real> binary, const Real& omega) {
    const Real s = minor_axis(binary.e), y = cube_root(omega) / s;
    if (!(y < largest_y()))
      refuse<OutsideModel>(caller, "the source's y", y,
                           "below 0.45, for whole orbits to follow: lower the frequency, the masses or e");
    if (binary.e * 100 > 99) refuse<OutsideModel>(caller, "e", binary.e, "at most 0.99");
    binary.y = saturated(y);
    find_rates(binary, y);
    if (binary.e == 0) return;
    find_harmonics(caller, binary);
    periastron_ = extremum_near(0);
    const Real fast = sqrt(frequency_at(periastron_)), slow = sqrt(greater(frequency_at(extremum_near(pi<Real>())), 0));
    const Real of_frequency = (fast - slow) / (fast + slow),
               third = atan2(2 * of_frequency, one_minus_square(of_frequency)) / 3;
    e = 2 * sin(third);  // Eq. (8), with the angle counted from pi / 2
  }

  static Real largest_y() { return Real(45) / 100; }

  /// It grows evenly in time from one periastron to the next, while ell speeds up.
  [[nodiscard]] Real measured_anomaly(const Real& anomaly) const {
    const Real x = wrapped(anomaly - periastron_);
    return x + speeding_ * x * (2 * pi<Real>() - x) / 2;
  }

  [[nodiscard]] Real model_anomaly(const Real& measured) const {
    const Real x = wrapped(measured), b = 1 + pi<Real>() * speeding_;
    return wrapped(periastron_ + 2 * x / (b + sqrt(b * b - 2 * speeding_ * x)));
  }

 private:
  static Real wrapped(const Real& angle) { return angle - 2 * pi<Real>() * floor(angle / (2 * pi<Real>())); }

  void find_rates(const Binary<Real>& binary, const Real& y) {
    const Symbols<Real> b = symbols_of(binary);
    const RadiationReaction<Real> reaction(b, 6);
    const EccentricFit<Real> fit = eccentric_fit(b);
    const auto ratio = [&](const Real& at_e, const Real& at_y) {
      const Real series_y = saturated(at_y);
      return radial_ratio(reaction.terms(at_e, minor_axis(at_e), series_y), Real(0), Real(at_e * at_e), series_y, fit);
    };
    const auto late = Lateness<Real>::at(ratio(0, y), b.y);
    swing_ = b.e * late(fit.v1, fit.v2, fit.v3);
    stretch_ = b.e * late(fit.r1, fit.r2, fit.r3);
    ratio_ = ratio(b.e, y);
    const Rates<Real> rate = rates_from(reaction(b.e, b.s, b.y), b.nu, b.e, b.s, y);
    const Real step = y / rate.y / 1'000'000, next_e = b.e + step * rate.e, next_y = y + step * rate.y;
    const Real n = rate.mean_phase * ratio_,
               next_n = power(Real(minor_axis(next_e) * next_y), 3) * ratio(next_e, next_y);
    speeding_ = std::clamp(Real((next_n - n) / (step * n * n)), Real(-1) / 4, Real(1) / 4);
  }

  void find_harmonics(const Caller& caller, const Binary<Real>& binary) {
    reach_ = 8 + static_cast<int>(20 / Ellipse<Real>(binary.e).alpha);
    std::vector<Listed> list;
    for (int size = 0; size <= reach_; ++size) {
      for (int p = -size; p <= size; p += std::max(2 * size, 1))
        list.push_back({canonical(caller, {2, 2, p}), static_cast<std::size_t>(p + reach_)});
    }
    harmonics_.resize(list.size());
    evaluate_list(caller, binary, list, highest_order, {},
                  [&](const Listed& at, const std::complex<Real>& value) { harmonics_[at.index] = value; });
  }

  /// The derivative by ell of the logarithm of the mode, without its 2 lambda.
  [[nodiscard]] std::complex<Real> log_slope(const Real& anomaly) const {
    const std::complex<Real> turn = to_std(phasor(Real(-anomaly)));
    std::complex<Real> sum, slope;
    for (int p = reach_; p >= -reach_; --p) {
      const std::complex<Real>& value = harmonics_.data()[p + reach_];
      sum = sum * turn + value;
      slope = slope * turn + static_cast<Real>(p - 2) * value;
    }
    return std::complex<Real>(0, -1) * slope / sum -
           std::complex<Real>(stretch_ * sin(anomaly), 4 * swing_ * cos(anomaly));
  }

  [[nodiscard]] Real frequency_at(const Real& anomaly) const { return 2 - ratio_ * log_slope(anomaly).imag(); }

  [[nodiscard]] Real extremum_near(const Real& anomaly) const {
    return root_between<Real>([&](const Real& at) { return log_slope(at).real(); }, anomaly - 1, anomaly + 1);
  }

  Real ratio_ = 1;     ///< the radial frequency over the orbital one
  Real speeding_ = 0;  ///< dn/dt over n^2
  Real swing_ = 0;
  Real stretch_ = 0;
  Real periastron_ = 0;
  int reach_ = 0;
  std::vector<std::complex<Real>> harmonics_;
};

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
  if (!inverse) {
    const MeasuredOrbit<Real> orbit = orbit_at(given.e);
    return {orbit.e, orbit.measured_anomaly(given.mean_anomaly)};
  }
  const auto excess = [&](const Real& e) -> Real { return orbit_at(e).e - given.e; };
  const Real least_s = cube_root(omega) / MeasuredOrbit<Real>::largest_y() * (1 + sqrt(epsilon<Real>()));
  const Real limit = lesser(sqrt(greater(one_minus_square(least_s), 0)), Real(99) / 100);
  Real low = 0, high = lesser(given.e, limit);
  while (excess(high) < 0) {
    if (high == limit)
      refuse<OutsideModel>(caller, "e", given.e, Text("at most ") << orbit_at(limit).e << " at this frequency");
    low = std::exchange(high, lesser(Real(high * (2 - high)), limit));
  }
  const Real e = root_between<Real>(excess, low, high);
  return {e, orbit_at(e).model_anomaly(given.mean_anomaly)};
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
