// The spectra beyond h+ and hx, as the public functions take them, for a Trajectory and a WholeSignal alike.
#pragma once

#include "../terms/harmonic_times.hpp"
#include "inspiral_plan.hpp"
#include "moving_detector.hpp"
#include "whole_plan.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

template <class Real>
const Real& start_of(const Trajectory<Real>& trajectory) {
  return trajectory.start();
}

template <class Real>
const Real& start_of(const WholeSignal<Real>& signal) {
  return signal.start;
}

/// The modes that a signal has in the orbit's own frame.
template <class Real>
ModeSet modes_in(const Caller& caller, const Trajectory<Real>& /*inspiral*/, Order order) {
  return modes_through(checked(caller, order));
}

template <class Real>
ModeSet modes_in(const Caller& /*caller*/, const WholeSignal<Real>& signal, Order /*order*/) {
  return signal.modes;
}

/// The modes of the inertial frame that these make, with either sign of m, by l and then m.
template <class Signal, class Real>
std::vector<Mode> inertial_modes(const Caller& caller, const Signal& signal, const StrainOptions<Real>& options) {
  const ModeSet asked = asked_modes(caller, options.modes, modes_in(caller, signal, options.order));
  std::vector<Mode> modes;
  for (const auto [l, own] : list_modes(asked)) {
    for (int m = -l; m <= l; ++m) {
      if (trajectory_in(signal).precesses() || std::abs(m) == own) modes.push_back({l, m});
    }
  }
  std::sort(modes.begin(), modes.end());
  modes.erase(std::unique(modes.begin(), modes.end()), modes.end());
  return modes;
}

/// A plan for each mode, whose tolerance is relative to that mode's own power, or under precession to that of its l.
/// Those of a whole signal share their tables.
template <class Signal, class Real>
auto plans_for(const Caller& caller, const Signal& signal, std::span<const Mode> modes,
               const StrainOptions<Real>& options) {
  const bool precesses = trajectory_in(signal).precesses();
  std::vector<std::shared_ptr<SpectrumPlan<Real>>> plans;
  for (std::size_t k = 0; k < modes.size(); ++k) {
    if constexpr (std::is_same_v<Signal, WholeSignal<Real>>) {
      plans.push_back(
          k > 0 ? plans[0] : spectrum_plan(caller, signal, options, {}, precesses ? Share::of_degree : Share::of_mode));
    } else {
      StrainOptions<Real> own = options;
      if (own.modes.empty()) own.modes = list_modes(modes_in(caller, signal, options.order));
      std::erase_if(own.modes,
                    [&](Mode x) { return x.l != modes[k].l || (!precesses && std::abs(x.m) != std::abs(modes[k].m)); });
      const bool is_known = precesses && k > 0 && modes[k - 1].l == modes[k].l;
      plans.push_back(is_known                       ? plans.back()
                      : !precesses && modes[k].m < 0 ? nullptr
                                                     : spectrum_plan(caller, signal, own, {}));
    }
  }
  return plans;
}

/// Row k of `out` is mode k of inertial_modes().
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
  const auto plans = plans_for(caller, signal, modes, widened(options));
  for (std::size_t k = 0; k < modes.size(); ++k) {
    const auto [l, m] = modes[k];
    if (m < 0 && !trajectory.precesses()) continue;
    // Without precession h_{l,-m} is (-1)^l times the conjugate of h_lm, and comes from the same sums.
    const auto mirror = static_cast<std::size_t>(std::find(modes.begin(), modes.end(), Mode{l, -m}) - modes.begin());
    const bool has_mirror = m > 0 && !trajectory.precesses();
    const auto mirror_sign = static_cast<W>(parity(l));
    const ChirpSink<W> sink = [&](std::size_t, std::size_t from, std::size_t count, const auto& sums, bool again) {
      samples.for_each(from, count, [&](std::size_t j, std::size_t i) {
        const W sign = frequencies[i] < 0 ? -1 : 1;
        const auto write = [&](std::size_t row, const W& factor, const W& imaginary) {
          const std::complex<Real> value(Real(factor * (sums[0][j] - imaginary * sign * sums[1][j])),
                                         Real(factor * (sign * sums[2][j] - imaginary * sums[3][j])));
          out[row * size + i] = again ? out[row * size + i] + value : value;
        };
        write(k, 1, 1);
        if (has_mirror) write(mirror, mirror_sign, -1);
      });
    };
    plans[k]->transform(View<W>(scale, modes[k], trajectory.precesses()), {}, samples.keys(), sink);
  }
}

/// make_room(pairs) is told the (m, p) of the rows, and gives `at` for frequency_sink().
template <class Real, class Signal, class MakeRoom>
void harmonics_at_frequencies(const Signal& signal, const Observer<Real>& observer, std::span<const Real> frequencies,
                              const StrainOptions<Real>& options, MakeRoom make_room) {
  constexpr Caller caller = "frequency_domain_harmonics";
  const auto view = view_of(caller, trajectory_in(signal), observer);
  const SortedSamples<Wide<Real>> samples(caller, "frequencies", frequencies, true);
  const auto plan = spectrum_plan(caller, signal, widened(options), view.loudness);
  Rows rows;
  for (const Harmonic& harmonic : harmonics_in(plan->whole())) {
    if (rows.pairs.empty() || rows.pairs.back() != std::pair(harmonic.m, harmonic.p))
      rows.pairs.emplace_back(harmonic.m, harmonic.p);
  }
  const auto sink = frequency_sink(samples, frequencies, make_room(rows.pairs));
  if (!rows.pairs.empty()) plan->transform(view, rows, samples.keys(), sink);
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
  const auto record = [&](Envelopes<W>& share, bool) { return std::make_unique<Recorded<W>>(share, view, detector); };
  spectrum_plan(caller, signal, widened(options), view.loudness)->transform(record, {}, samples.keys(), sink);
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
