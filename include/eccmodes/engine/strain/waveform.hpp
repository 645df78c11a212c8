// Checks a request for a strain, and carries the results to the caller's memory.
#pragma once

#include "stationary_phase.hpp"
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
View<Wide<Real>> view_of(const Caller& caller, const Trajectory<Wide<Real>>& trajectory,
                         const Observer<Real>& observer) {
  check(caller, observer.direction);
  return {strain_over_x(caller, trajectory, observer.distance), observer.direction};
}

/// Calls write(i, first, second) once for each time.
template <class Real, class Write>
void write_in_time(const Caller& caller, const Trajectory<Wide<Real>>& trajectory, const View<Wide<Real>>& view,
                   std::span<const Real> times, const StrainOptions<Real>& options, Write write) {
  using W = Wide<Real>;
  const SortedSamples<W> samples(caller, "times", times, false);
  const Schedule<W> schedule(caller, trajectory, widened(options), view.loudness);
  const TimeSink<W> sink = [&](std::size_t from, std::span<const W> first, std::span<const W> second) {
    samples.for_each(from, first.size(),
                     [&](std::size_t k, std::size_t i) { write(i, Real(first[k]), Real(second[k])); });
  };
  TimeSynthesis<W>(schedule, view, samples.keys(), sink).run();
}

/// at(i) gives references to the two outputs of frequency i.
template <class Real, class At>
void write_in_frequency(const Caller& caller, const Trajectory<Wide<Real>>& trajectory, const Observer<Real>& observer,
                        std::span<const Real> frequencies, const StrainOptions<Real>& options, At at) {
  using W = Wide<Real>;
  const View<W> view = view_of(caller, trajectory, observer);
  const SortedSamples<W> samples(caller, "frequencies", frequencies, true);
  check_chirp(caller, trajectory);
  const Schedule<W> schedule(caller, trajectory, widened(options), view.loudness);
  const ChirpSink<W> sink = [&](std::size_t from, std::size_t count, const std::array<const W*, 4>& sums, bool again) {
    samples.for_each(from, count, [&](std::size_t k, std::size_t i) {
      const W sign = frequencies[i] < 0 ? -1 : 1;  // the strain is real
      const std::complex<Real> plus(Real(sums[0][k]), Real(sign * sums[2][k]));
      const std::complex<Real> cross(Real(0 - sums[3][k]), Real(sign * sums[1][k]));
      const auto [to_plus, to_cross] = at(i);
      to_plus = again ? to_plus + plus : plus;
      to_cross = again ? to_cross + cross : cross;
    });
  };
  StationaryPhase<W>(schedule, view, samples.keys(), sink).run();
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
