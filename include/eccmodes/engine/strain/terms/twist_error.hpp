// Whether an orbit precesses too fast for the plain twist of twist.hpp.
#pragma once

#include "../../../numerics/special/wigner.hpp"
#include "harmonic_phase.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// The mean squared error that the five times of a twist leave in the (2,2) mode, for any observer. It goes as the
/// sixth difference of W over steps of T, which is taken at eight times between the first two `times`. The last is that
/// of the peak. With a `moved` orbit it is that of their difference, over the power of that.
template <class Real>
Real error_of_twist(const Trajectory<Real>& orbit, const std::array<Real, 3>& times,
                    const Trajectory<Real>* moved = nullptr) {
  if (!(moved != nullptr ? *moved : orbit).precesses()) return 0;
  const Real &from = times[0], &to = times[1], &peak = times[2];
  using V = PointLanes<Real>;
  using Row = std::array<Complex<V>, 5>;
  constexpr std::array difference{1, -6, 15, -20, 15, -6, 1};
  constexpr int smallness = 25;  // of the error, beside the difference
  std::array<WignerElement<Real>, 5> elements;
  for (int s = -2; auto& element : elements) element = {2, 2, s++, Real(1)};
  const auto factors = [&](const Trajectory<Real>& of, const V& t) {
    const auto [w, x, y, z] =
        of.precesses() ? values_at<4>(of.frame, of_rotation, t) : std::array{V(1), V(0), V(0), V(0)};
    const RotorPowers<V> rotor({w, -z}, {-y, x}, 4);
    Row W;
    for (std::size_t i = 0; i < W.size(); ++i) W[i] = elements[i](rotor);
    return W;
  };
  AtPoints<Real> t;
  const Real ratio = pow((peak - to) / (peak - from), Real(1) / (2 * envelope_points));
  for (Real left = (peak - from) / ratio; Real & one : t) one = peak - (left *= ratio * ratio);
  const PhasesAtPoints<Real> phases(orbit, t);
  Real error = 0;
  for (std::size_t j = 0; j < envelope_points; j += width_of<V>) {
    const V middle = load_points<V>(t, j);
    const V own = 1 / sqrt(V(4 * pi<Real>() * magnitude(phases(1, 1, j).chirp) + 16 / square(V(peak - middle))));
    const V T = lesser(own, Real((orbit.end() - from) / 6));  // in a shorter signal, the difference is scaled up
    Row sums;
    sums.fill({V(0), V(0)});
    V whole(sqrt(std::numeric_limits<Real>::min())), wrong(0);
    for (std::size_t k = 0; k < difference.size(); ++k) {
      const V at = greater(lesser(V(middle - 3 * T), V(orbit.end() - 6 * T)), from) + static_cast<Real>(k) * T;
      Row W = factors(orbit, at);
      if (moved != nullptr) {
        const Row other = factors(*moved, at);
        const V turned = 2 * (values_at<1>(moved->path, of_phase, at)[0] - values_at<1>(orbit.path, of_phase, at)[0]);
        for (std::size_t i = 0; i < W.size(); ++i) W[i] = other[i] - W[i] * Complex<V>{V(1), turned};
      }
      for (std::size_t i = 0; i < W.size(); ++i)
        sums[i] = sums[i] + V(Real(difference[k])) * W[i], whole = whole + square(W[i].re) + square(W[i].im);
    }
    for (const auto& [re, im] : sums) wrong = wrong + re * re + im * im;
    error += total(V(wrong / whole * power(V(own / T), 12)));
  }
  return error * difference.size() / (envelope_points * smallness * smallness);
}

/// How much of a signal is taken some other way, as that error rises from an eighth of the tolerance to a half.
template <class Real>
Real fast_share_of(const Real& error, const Real& tolerance) {
  return smooth_step(Real((8 * error / tolerance - 1) / 3));
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
