// The spectrum of an inspiral that is too short for stationary phase: the exact transform of the straight lines between
// dense samples of its strain.
#pragma once

#include "../../../numerics/sums/sampled_transform.hpp"
#include "../stationary/stationary_phase.hpp"
#include "time_synthesis.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// The share of the spectrum that is taken this way. It falls smoothly from all at one orbit to nothing at two.
template <class Real>
Real share_of_short_signal(const Trajectory<Real>& trajectory) {
  const Real orbits =
      (phase_at(trajectory, trajectory.end()) - phase_at(trajectory, trajectory.start())) / (2 * pi<Real>());
  const Real x = std::clamp(Real(2 - orbits), Real(0), Real(1));
  return x * x * (3 - 2 * x);
}

template <class Real>
class ShortSignal {
 public:
  /// One for each of the first rows, as many as fit, with this share of its strain.
  static std::vector<MoreTerms<Real>> of(SeenHarmonics<Real>& harmonics, const Rows& rows, const Real& share) {
    const Real &start = harmonics.ends.front(), &end = harmonics.ends.back();
    const std::size_t steps = steps_for(harmonics);
    std::vector<Real> t(steps + 1, end);
    for (std::size_t j = 0; j < steps; ++j)
      t[j] = lesser(Real(start + (end - start) * static_cast<Real>(j) / static_cast<Real>(steps)), end);
    std::vector<MoreTerms<Real>> transforms;
    for (SampledOutputs<Real>& samples : synthesised<Real>(harmonics, rows.fitting(t.size()), t)) {
      for (std::vector<Real>& output : samples) {
        output.resize(t.size());
        for (Real& x : output) x *= share;
      }
      transforms.emplace_back(ShortSignal(harmonics, std::move(samples)));
    }
    return transforms;
  }

  /// As MoreTerms. Each sample stands for a triangle, of which those at the two ends have only the inner half.
  void operator()(std::span<const Real> f, const std::array<Real*, 4>& sums) const {
    std::vector<Real> plain(4 * f.size());
    const auto part = [&](std::size_t k) { return &plain[k * f.size()]; };
    transform_.add(f, {part(0), part(1), part(2), part(3)});
    for (std::size_t i = 0; i < f.size(); ++i) {
      const Complex<Real> half = half_triangle(2 * pi<Real>() * f[i] * step_);
      const Complex<Real> before = Complex<Real>{half.re, -half.im} * turn_phasor(Real(-f[i] * ends_[0]));
      const Complex<Real> after = half * turn_phasor(Real(-f[i] * ends_[1]));
      const auto outer = [&](std::size_t k) {
        return before * Complex<Real>{samples_[k].front(), 0} + after * Complex<Real>{samples_[k].back(), 0};
      };
      const std::array<Real, 4> lacking{outer(0).re, outer(1).im, outer(0).im, -outer(1).re};
      for (std::size_t k = 0; k < 4; ++k) sums[k][i] += step_ * (2 * half.re * part(k)[i] - lacking[k]);
    }
  }

 private:
  ShortSignal(const Intervals<Real>& layout, SampledOutputs<Real> samples)
      : ends_{layout.ends.front(), layout.ends.back()},
        samples_(std::move(samples)),
        step_((ends_[1] - ends_[0]) / static_cast<Real>(samples_[0].size() - 1)),
        transform_(ends_[0], step_, samples_[0], samples_[1], sqrt(layout.interpolation_share) / 4) {}

  /// Straight lines lose (omega step)^4 / 120 of the power, and most of that lies below half the highest frequency.
  static std::size_t steps_for(SeenHarmonics<Real>& harmonics) {
    constexpr int finest = 1 << 16;
    const Real radians =
        2 * pi<Real>() * highest_harmonic_frequency(harmonics) * (harmonics.ends.back() - harmonics.ends.front());
    const Real wanted = radians / (2 * sqrt(sqrt(120 * harmonics.interpolation_share)));
    return std::bit_ceil(static_cast<std::size_t>(greater(lesser(wanted, finest), radians)) + 16) - 1;
  }

  /// The integral of (1 - x) exp(-i angle x) from 0 to 1.
  static Complex<Real> half_triangle(const Real& angle) {
    if (angle == 0) return {Real(1) / 2, 0};
    const Real real = 2 * square(Real(sin(angle / 2) / angle));
    const bool cancels = 100 * angle < 1;
    return {real, cancels ? Real(angle * (angle * angle / 20 - 1) / 6) : Real((sin(angle) / angle - 1) / angle)};
  }

  std::array<Real, 2> ends_;
  SampledOutputs<Real> samples_;
  Real step_;
  SampledTransform<Real> transform_;
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
