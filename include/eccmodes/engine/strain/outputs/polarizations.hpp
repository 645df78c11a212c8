// The three strains as the public functions take them, for a Trajectory and a WholeSignal alike. Each of those
// has its own sum_in_time() and spectrum_plan(), in the working type.
#pragma once

#include "../../../numerics/sums/column_sums.hpp"
#include "../../input/overlap.hpp"
#include "../../input/samples.hpp"
#include "../../inspiral/view.hpp"
#include "../sampled/time_synthesis.hpp"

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
  return [&samples, write](std::size_t from, std::span<const W> first, std::span<const W> second) {
    samples.for_each(from, first.size(),
                     [&](std::size_t k, std::size_t i) { write(i, Real(first[k]), Real(second[k])); });
  };
}

/// at(column, i) gives references to the two outputs of frequency i.
template <class Real, class At>
SpectrumSink<Wide<Real>> frequency_sink(const SortedSamples<Wide<Real>>& samples, std::span<const Real> frequencies,
                                        At at) {
  using W = Wide<Real>;
  return [&samples, frequencies, at](std::size_t column, std::size_t from, std::size_t count,
                                     const std::array<const W*, 4>& sums, bool again) {
    samples.for_each(from, count, [&](std::size_t k, std::size_t i) {
      const W sign = frequencies[i] < 0 ? -1 : 1;  // the strain is real
      const std::complex<Real> plus(Real(sums[0][k]), Real(sign * sums[2][k]));
      const std::complex<Real> cross(Real(0 - sums[3][k]), Real(sign * sums[1][k]));
      const auto [to_plus, to_cross] = at(column, i);
      to_plus = again ? to_plus + plus : plus;
      to_cross = again ? to_cross + cross : cross;
    });
  };
}

/// The loudness of the view that needs the most harmonics.
template <class Real>
std::array<Real, mode_count> edge_on() {
  return View<Real>(1, Direction<Real>{pi<Real>() / 2}).loudness;
}

/// The harmonics that a strain holds at any time, by m, then p, then l.
template <class Real>
std::vector<Harmonic> harmonics_in(Envelopes<Real>& envelopes) {
  std::vector<Term> all, terms;
  for (std::size_t interval = 0; interval < envelopes.intervals(); ++interval) {
    envelopes.terms_of(interval, terms);
    all.insert(all.end(), terms.begin(), terms.end());
    sort_terms(all);
  }
  std::vector<Harmonic> harmonics(all.size());
  std::transform(all.begin(), all.end(), harmonics.begin(), [](const Term& term) { return term.harmonic; });
  return harmonics;
}

template <class Signal>
auto& trajectory_in(Signal& signal) {
  if constexpr (requires { signal.trajectory; }) {
    return signal.trajectory;
  } else {
    return signal;
  }
}

/// Calls write(i, plus, cross) once for each time.
template <class Real, class Signal, class Write>
void strain_at_times(const Signal& signal, const Observer<Real>& observer, std::span<const Real> times,
                     const StrainOptions<Real>& options, Write write) {
  constexpr Caller caller = "time_domain_strain";
  const auto view = view_of(caller, trajectory_in(signal), observer);
  const SortedSamples<Wide<Real>> samples(caller, "times", times, false);
  sum_in_time(caller, signal, view, widened(options), samples.keys(), time_sink<Real>(samples, write));
}

template <class Real, class Signal>
void strain_at_times(const Signal& signal, const Observer<Real>& observer, std::span<const Real> times,
                     std::span<Polarizations<Real>> out, const StrainOptions<Real>& options) {
  check_size("time_domain_strain", "out.size()", out.size(), times.size());
  strain_at_times(signal, observer, Unshared(times, out).values(), options,
                  [&](std::size_t i, const Real& plus, const Real& cross) {
                    out[i] = {plus, cross};
                  });
}

/// The `at` of frequency_sink(), for rows of this size that lie one after the other.
template <class Real>
auto rows_in(std::span<Polarizations<std::complex<Real>>> out, std::size_t size) {
  return [rows = out.data(), size](std::size_t row, std::size_t i) {
    return std::tie(rows[row * size + i].plus, rows[row * size + i].cross);
  };
}

/// at(i) gives references to the two outputs of frequency i.
template <class Real, class Signal, class At>
void strain_at_frequencies(const Signal& signal, const Observer<Real>& observer, std::span<const Real> frequencies,
                           const StrainOptions<Real>& options, At at) {
  constexpr Caller caller = "frequency_domain_strain";
  const auto view = view_of(caller, trajectory_in(signal), observer);
  const SortedSamples<Wide<Real>> samples(caller, "frequencies", frequencies, true);
  const auto sink =
      frequency_sink(samples, frequencies, [&at](std::size_t /*column*/, std::size_t i) { return at(i); });
  spectrum_plan(caller, signal, widened(options), view.loudness).transform(view, samples.keys(), sink);
}

template <class Real, class Signal>
void strain_at_frequencies(const Signal& signal, const Observer<Real>& observer, std::span<const Real> frequencies,
                           std::span<Polarizations<std::complex<Real>>> out, const StrainOptions<Real>& options) {
  check_size("frequency_domain_strain", "out.size()", out.size(), frequencies.size());
  strain_at_frequencies(signal, observer, Unshared(frequencies, out).values(), options,
                        [&](std::size_t i) { return std::tie(out[i].plus, out[i].cross); });
}

/// `present` are the modes that the signal has in the orbit's own frame.
template <class Real, class Signal>
void mode_at_times(const Signal& signal, ModeSet present, const Real& distance, Mode mode, std::span<const Real> times,
                   std::span<std::complex<Real>> out, StrainOptions<Real> options) {
  constexpr Caller caller = "time_domain_mode";
  const auto& trajectory = trajectory_in(signal);
  options.modes = sources_of(caller, mode, trajectory.precesses(), present);
  check_size(caller, "out.size()", out.size(), times.size());
  const View<Wide<Real>> view(strain_over_x(caller, trajectory, distance), {&mode, 1}, trajectory.precesses());
  const Unshared own_times(times, out);
  const SortedSamples<Wide<Real>> samples(caller, "times", own_times.values(), false);
  sum_in_time(caller, signal, view, widened(options), samples.keys(),
              time_sink<Real>(samples, [&](std::size_t i, const Real& re, const Real& im) {
                out[i] = {re, im};
              }));
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
