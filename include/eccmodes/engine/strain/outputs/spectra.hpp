// The spectra beyond h+ and hx, as the public functions take them, for a Trajectory and a WholeSignal alike.
#pragma once

#include <set>

#include "../terms/harmonic_times.hpp"
#include "inspiral_plan.hpp"
#include "moving_detector.hpp"
#include "whole_plan.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// Those of the signal's modes, in the orbit's own frame, that the options ask for.
template <class Signal, class Real>
std::vector<Mode> own_modes(const Caller& caller, const Signal& signal, const StrainOptions<Real>& options) {
  if constexpr (requires { signal.modes; })
    return list_modes(asked_modes(caller, options.modes, signal.modes));
  else
    return list_modes(asked_modes(caller, options.modes, modes_through(checked(caller, options.order))));
}

/// The modes of the inertial frame that these make, with either sign of m, by l and then m.
template <class Signal, class Real>
std::vector<Mode> inertial_modes(const Caller& caller, const Signal& signal, const StrainOptions<Real>& options) {
  std::set<Mode> modes;
  for (const auto [l, own] : own_modes(caller, signal, options)) {
    for (int m = -l; m <= l; ++m) {
      if (trajectory_in(signal).precesses() || std::abs(m) == own) modes.insert({l, m});
    }
  }
  return {modes.begin(), modes.end()};
}

/// Row k of `out` is mode k of inertial_modes(). The tolerance is relative to each mode's own power, or under
/// precession to that of its l.
template <class Real, class Signal>
void modes_at_frequencies(const Signal& signal, const Real& distance, std::span<const Real> frequencies,
                          std::span<std::complex<Real>> out, const StrainOptions<Real>& options) {
  using W = Wide<Real>;
  constexpr Caller caller = "frequency_domain_modes";
  const auto& trajectory = trajectory_in(signal);
  const std::vector<Mode> modes = inertial_modes(caller, signal, options);
  const std::size_t size = frequencies.size();
  check_size(caller, "out.size()", out.size(), modes.size() * size);
  const W scale = strain_over_x(caller, trajectory, distance);
  const SortedSamples<W> samples(caller, "frequencies", frequencies, true);
  // Without precession h_{l,-m} is (-1)^l times the conjugate of h_lm, and comes from the same column.
  const bool precesses = trajectory.precesses();
  std::vector<Mode> own = modes;
  std::erase_if(own, [&](Mode mode) { return mode.m < 0 && !precesses; });
  // With precession, frequencies of one sign need only one side of the spectrum: that of the mode, or of its conjugate.
  const auto [low, high] = std::minmax_element(frequencies.begin(), frequencies.end());
  const int side = !precesses || size == 0 ? 0 : *low >= 0 ? 1 : *high <= 0 ? -1 : 0;
  View<W> view(scale, own, precesses);
  view.has_every_m = precesses;
  if (side != 0) view.columns.spectra = Spectra::one_sided, view.second_sign *= static_cast<W>(side);
  const SpectrumSink<W> sink = [&](std::size_t column, std::size_t from, std::size_t count, const auto& sums,
                                   bool again) {
    const auto write = [&](Mode mode, const W& factor, const W& imaginary) {
      const auto row = static_cast<std::size_t>(std::lower_bound(modes.begin(), modes.end(), mode) - modes.begin());
      const auto put = [=, to = &out[row * size]](std::size_t j, std::size_t i, const W& sign, bool adds) {
        const std::complex<Real> value =
            side != 0 ? std::complex<Real>(Real(sums[0][j]), Real(static_cast<W>(side) * sums[2][j]))
                      : std::complex<Real>(Real(factor * (sums[0][j] - imaginary * sign * sums[1][j])),
                                           Real(factor * (sign * sums[2][j] - imaginary * sums[3][j])));
        to[i] = adds ? to[i] + value : value;
      };
      samples.for_each_signed(frequencies, from, count, again, put);
    };
    const auto [l, m] = own[column];
    write({l, m}, 1, 1);
    if (m > 0 && !precesses) write({l, -m}, static_cast<W>(parity(l)), -1);
  };
  spectrum_plan(caller, signal, widened(options), {}, precesses ? Share::of_degree : Share::of_mode)
      .transform(view, samples.keys(), sink);
}

/// The m of those modes in the orbit's own frame, rising.
template <class Signal, class Real>
std::vector<int> m_values(const Caller& caller, const Signal& signal, const StrainOptions<Real>& options,
                          bool negative_m) {
  std::set<int> values;
  for (const Mode mode : own_modes(caller, signal, options)) values.insert({negative_m ? -mode.m : mode.m, mode.m});
  return {values.begin(), values.end()};
}

/// at(row, i) gives references to the two outputs of frequency i, in the rows of m_values().
template <class Real, class Signal, class At>
void strain_by_m(const Signal& signal, const Observer<Real>& observer, std::span<const Real> frequencies,
                 const StrainOptions<Real>& options, bool negative_m, At at) {
  using W = Wide<Real>;
  constexpr Caller caller = "frequency_domain_strain_by_m";
  const std::vector<int> m = m_values(caller, signal, options, false);
  auto view = view_of(caller, trajectory_in(signal), observer);
  const SortedSamples<W> samples(caller, "frequencies", frequencies, true);
  for (std::size_t i = 0; i < frequencies.size() && !negative_m; ++i) {
    if (frequencies[i] < 0)
      refuse({caller.function, "frequencies", i}, "the value", frequencies[i], ">= 0 without negative_m");
  }
  // Each m >= 0 has a pair of columns: at a positive frequency its own row and that of -m, or else its two outputs.
  view.columns = {2 * m.size(), negative_m ? Spectra::split : Spectra::direct};
  for (Link<W>& link : view.links)
    link.column = 2 * static_cast<std::size_t>(std::find(m.begin(), m.end(), mode_table[link.row].m) - m.begin());
  const std::size_t last = m.size() - 1, middle = m[0] == 0 ? last : m.size();
  const SpectrumSink<W> sink = [&](std::size_t column, std::size_t from, std::size_t count, const auto& sums,
                                   bool again) {
    const std::size_t k = column / 2, own = middle + k, mirror = last - k;
    if (negative_m) {
      write_output<0, 1>(samples, frequencies, at, column % 2 == 0 ? std::array{own, mirror} : std::array{mirror, own},
                         from, count, sums, again || (column == 1 && m[0] == 0));
    } else {
      column % 2 == 0 ? write_output<0>(samples, frequencies, at, {k, k}, from, count, sums, again)
                      : write_output<1>(samples, frequencies, at, {k, k}, from, count, sums, again);
    }
  };
  spectrum_plan(caller, signal, widened(options), view.loudness).transform(view, samples.keys(), sink);
}

/// make_room(pairs) is told the (m, p) of the rows, and gives `at` for frequency_sink().
template <class Real, class Signal, class MakeRoom>
void harmonics_at_frequencies(const Signal& signal, const Observer<Real>& observer, std::span<const Real> frequencies,
                              const StrainOptions<Real>& options, MakeRoom make_room) {
  constexpr Caller caller = "frequency_domain_harmonics";
  auto view = view_of(caller, trajectory_in(signal), observer);
  const SortedSamples<Wide<Real>> samples(caller, "frequencies", frequencies, true);
  const auto plan = spectrum_plan(caller, signal, widened(options), view.loudness);
  auto& pairs = view.harmonics;
  for (const Harmonic& harmonic : harmonics_in(*plan.whole)) pairs.emplace_back(harmonic.m, harmonic.p);
  pairs.erase(std::unique(pairs.begin(), pairs.end()), pairs.end());
  view.columns.count = pairs.size();
  const auto sink = frequency_sink(samples, frequencies, make_room(pairs));
  if (!pairs.empty()) plan.transform(view, samples.keys(), sink);
}

template <class Real, class Signal>
void times_of_harmonics(const Signal& signal, std::span<const Real> frequencies, std::span<const int> m,
                        std::span<const int> p, std::span<Wide<Real>> out) {
  constexpr Caller caller = "harmonic_times";
  check_size(caller, "p.size()", p.size(), m.size());
  check_size(caller, "out.size()", out.size(), m.size() * frequencies.size());
  const SortedSamples<Wide<Real>> samples(caller, "frequencies", frequencies, true);
  const HarmonicTimes<Wide<Real>> times(trajectory_in(signal), start_of(signal));
  for (std::size_t row = 0; row < m.size(); ++row) {
    times.find(m[row], p[row], samples.keys(), [&](std::size_t k, const Wide<Real>& t) {
      samples.for_each(k, 1, [&](std::size_t, std::size_t i) { out[row * frequencies.size() + i] = t; });
    });
  }
}

template <class Real, class Signal>
void response_at_frequencies(const Signal& signal, const Observer<Real>& observer, const Response<Real>& response,
                             std::span<const Real> frequencies, std::span<std::complex<Real>> out,
                             const StrainOptions<Real>& options) {
  using W = Wide<Real>;
  constexpr Caller caller = "frequency_domain_response";
  check_size(caller, "out.size()", out.size(), frequencies.size());
  const auto view = view_of(caller, trajectory_in(signal), observer);
  const SortedSamples<W> samples(caller, "frequencies", frequencies, true);
  const Response<W> wide{response.t, response.plus, response.cross, response.delay};
  const MovingDetector<W> detector(caller, wide, trajectory_in(signal), start_of(signal));
  std::complex<Real> unused;
  const auto sink =
      frequency_sink(samples, frequencies, [&](std::size_t, std::size_t i) { return std::tie(out[i], unused); });
  const auto record = [&](Envelopes<W>& share) { return std::make_unique<Recorded<W>>(share, view, detector); };
  spectrum_plan(caller, signal, widened(options), view.loudness).transform(record, samples.keys(), sink);
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
