// The spectrum of an inspiral that is too short for stationary phase: the exact transform of the straight lines between
// dense samples of its strain.
#pragma once

#include "../../../numerics/sums/sampled_transform.hpp"
#include "../terms/harmonic_phase.hpp"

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

/// The integral of (1 - x) exp(-i angle x) from 0 to 1.
template <class Real>
Complex<Real> half_triangle(const Real& angle) {
  if (angle == 0) return {Real(1) / 2, 0};
  const Real real = 2 * square(Real(sin(angle / 2) / angle));
  return {real, 100 * angle < 1 ? Real(angle * (angle * angle / 20 - 1) / 6) : Real((sin(angle) / angle - 1) / angle)};
}

/// Each sample stands for a triangle, of which those at the two ends have only the inner half.
template <class Real>
std::vector<Segment<Real>> short_segments(TermsInTime<Real>& source, const Real& share) {
  using V = LanesOf<Real>;
  constexpr int finest = 1 << 16;
  const Real &start = source.ends.front(), &end = source.ends.back();
  const Real radians = 2 * pi<Real>() * highest_harmonic_frequency(source) * (end - start);
  const Real wanted = radians * resolution_for(source.interpolation_share).per_radian;
  const std::size_t steps = std::bit_ceil(static_cast<std::size_t>(greater(lesser(wanted, finest), radians)) + 16) - 1;
  const Real step = (end - start) / static_cast<Real>(steps);
  const auto segment = [&](const Real& first, std::size_t count, int before, int after) -> Segment<Real> {
    const auto gain = [=](const V& f) {
      std::array<Complex<Real>, width_of<V>> halves;
      for (int i = 0; auto& half : halves) half = half_triangle(Real(2 * pi<Real>() * lane(f, i++) * step));
      return Complex<V>{static_cast<Real>(after + before) * gather<V>([&](int i) { return halves.data()[i].re; }),
                        static_cast<Real>(after - before) * gather<V>([&](int i) { return halves.data()[i].im; })};
    };
    return {first, step, count, [share](const V&) { return V(share); }, gain, 0, std::numeric_limits<Real>::max()};
  };
  return {segment(start, 1, 0, 1), segment(start + step, steps - 1, 1, 1), segment(end, 1, 1, 0)};
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
