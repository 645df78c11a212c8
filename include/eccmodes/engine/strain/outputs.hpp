// Carries the two outputs of a strain to the caller's memory, in the caller's order.
#pragma once

#include "../../numerics/sums/chirp_sum.hpp"
#include "time_synthesis.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// The options as the working type takes them.
template <class Real>
StrainOptions<Wide<Real>> widened(const StrainOptions<Real>& options) {
  const auto& [tolerance, order, modes, harmonics, max_harmonics, memory, tail_scale] = options;
  return {tolerance, order, modes, harmonics, max_harmonics, memory, tail_scale};
}

template <class Real>
Observer<Wide<Real>> widened(const Observer<Real>& observer) {
  return {Wide<Real>(observer.distance), {Wide<Real>(observer.direction.theta), Wide<Real>(observer.direction.phi)}};
}

/// Calls write(i, first, second) once for each time.
template <class Real, class Write>
TimeSink<Wide<Real>> time_sink(const SortedSamples<Wide<Real>>& samples, Write write) {
  using W = Wide<Real>;
  return [&samples, write](std::size_t /*row*/, std::size_t from, std::span<const W> first, std::span<const W> second) {
    samples.for_each(from, first.size(),
                     [&](std::size_t k, std::size_t i) { write(i, Real(first[k]), Real(second[k])); });
  };
}

/// at(row, i) gives references to the two outputs of frequency i.
template <class Real, class At>
ChirpSink<Wide<Real>> frequency_sink(const SortedSamples<Wide<Real>>& samples, std::span<const Real> frequencies,
                                     At at) {
  using W = Wide<Real>;
  return [&samples, frequencies, at](std::size_t row, std::size_t from, std::size_t count,
                                     const std::array<const W*, 4>& sums, bool again) {
    samples.for_each(from, count, [&](std::size_t k, std::size_t i) {
      const W sign = frequencies[i] < 0 ? -1 : 1;  // the strain is real
      const std::complex<Real> plus(Real(sums[0][k]), Real(sign * sums[2][k]));
      const std::complex<Real> cross(Real(0 - sums[3][k]), Real(sign * sums[1][k]));
      const auto [to_plus, to_cross] = at(row, i);
      to_plus = again ? to_plus + plus : plus;
      to_cross = again ? to_cross + cross : cross;
    });
  };
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
