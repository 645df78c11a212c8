// The three strains as the public functions take them, for a Trajectory and a WholeSignal alike. Each of those
// has its own sum_in_time() and spectrum_plan(), in the working type.
#pragma once

#include "../../input/overlap.hpp"
#include "../../inspiral/view.hpp"
#include "../../merger/whole_signal.hpp"
#include "../sampled/time_synthesis.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// The harmonics that a strain holds at any time, by m, then p, then l.
template <class Real>
std::vector<Harmonic> harmonics_in(Envelopes<Real>& envelopes) {
  std::vector<Term> all, terms, earlier;
  for (std::size_t interval = 0; interval < envelopes.intervals(); ++interval) {
    envelopes.terms_of(interval, terms);
    earlier.swap(all), all.clear();
    std::set_union(earlier.begin(), earlier.end(), terms.begin(), terms.end(), std::back_inserter(all), comes_before);
  }
  std::vector<Harmonic> harmonics(all.size());
  std::transform(all.begin(), all.end(), harmonics.begin(), [](const Term& term) { return term.harmonic; });
  return harmonics;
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

/// at(i) gives references to the two outputs of frequency i.
template <class Real, class Signal, class At>
void strain_at_frequencies(const Signal& signal, const Observer<Real>& observer, std::span<const Real> frequencies,
                           const StrainOptions<Real>& options, At at) {
  constexpr Caller caller = "frequency_domain_strain";
  const auto view = view_of(caller, trajectory_in(signal), observer);
  const SortedSamples<Wide<Real>> samples(caller, "frequencies", frequencies, true);
  const auto sink = frequency_sink(samples, frequencies, [&at](std::size_t, std::size_t i) { return at(i); });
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
