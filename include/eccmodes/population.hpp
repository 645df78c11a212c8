// The harmonics of sources that hardly evolve while they are observed, as space detectors and pulsar timing see them.
#pragma once

#include <concepts>

#include "batches.hpp"
#include "engine/amplitudes/population.hpp"
#include "units.hpp"

namespace eccmodes {
inline namespace ECCMODES_TARGET {

/// out[i * n + k] is harmonics[i] of source k of n, at distances[k] in Mpc. `sources` is any contiguous container.
template <class Sources, class Real = detail::RealOfAll<Sources>>
void harmonic_signals(const Sources& sources, std::span<const detail::Given<Real>> distances,
                      const HarmonicList& harmonics, std::span<HarmonicSignal<detail::Wide<detail::Given<Real>>>> out,
                      Order order = Order::one_pn) {
  using namespace detail;
  constexpr Caller caller = "harmonic_signals";
  check_size(caller, "out.size()", out.size(), harmonics.size() * std::size(sources));
  for_each_signal<Real>(caller, sources, distances, ListAccess::sorted(harmonics), harmonics.begin(), order,
                        [&](std::size_t at, const auto& signal) { out[at] = signal; });
}

/// The signal-to-noise ratios, in the same places, over a duration in seconds: rms_strain sqrt(2 duration / S(f)).
/// `noise` is the sensitivity curve S, with the detector's average response in it. It may be infinite.
template <class Sources, class Real = detail::RealOfAll<Sources>, std::invocable<detail::Wide<Real>> Noise>
void harmonic_snrs(const Sources& sources, std::span<const detail::Given<Real>> distances,
                   const HarmonicList& harmonics, const detail::Given<Real>& duration, Noise noise,
                   std::span<detail::Given<Real>> out, Order order = Order::one_pn) {
  using namespace detail;
  using W = Wide<Real>;
  constexpr Caller caller = "harmonic_snrs";
  check_size(caller, "out.size()", out.size(), harmonics.size() * std::size(sources));
  require_positive(caller, "duration", duration);
  std::vector<Real> ratios(out.size());  // the noise can still be refused
  for_each_signal<Real>(caller, sources, distances, ListAccess::sorted(harmonics), harmonics.begin(), order,
                        [&](std::size_t at, const auto& signal) {
                          if (signal.rms_strain == 0) return;
                          const auto density = static_cast<W>(noise(signal.frequency));
                          if (!(density > 0)) refuse(caller, Text("S(") << signal.frequency << " Hz)", density, "> 0");
                          ratios[at] = Real(signal.rms_strain * sqrt(2 * W(duration) / density));
                        });
  std::copy(ratios.begin(), ratios.end(), out.begin());
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes
