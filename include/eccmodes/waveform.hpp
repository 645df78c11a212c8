// The strain of an inspiral, in time and in frequency. Its options are in types/strain_options.hpp.
//
// Times are in seconds and frequencies in Hz, in any order. All input is checked before anything is written.
#pragma once

#include "eccmodes.hpp"
#include "engine/strain/outputs/inspiral_plan.hpp"
#include "inspiral.hpp"

namespace eccmodes {
inline namespace ECCMODES_TARGET {

/// out[i] is h+ and hx at times[i], and zero outside the inspiral.
template <class Real>
void time_domain_strain(const Inspiral<Real>& inspiral, const Observer<detail::Given<Real>>& observer,
                        std::span<const detail::Given<Real>> times, std::span<Polarizations<detail::Given<Real>>> out,
                        const StrainOptions<detail::Given<Real>>& options = {}) {
  detail::strain_at_times(detail::InspiralAccess::of(inspiral), observer, times, out, options);
}

/// out[i] is the integral of h exp(-2 pi i f t) over t, at frequencies[i], by stationary phase. It is zero where no
/// harmonic reaches. An inspiral of under two orbits is transformed directly instead, and reaches everywhere.
template <class Real>
void frequency_domain_strain(const Inspiral<Real>& inspiral, const Observer<detail::Given<Real>>& observer,
                             std::span<const detail::Given<Real>> frequencies,
                             std::span<Polarizations<std::complex<detail::Given<Real>>>> out,
                             const StrainOptions<detail::Given<Real>>& options = {}) {
  detail::strain_at_frequencies(detail::InspiralAccess::of(inspiral), observer, frequencies, out, options);
}

/// The mode h_lm at a distance in Mpc: h+ - i hx is the sum of these times their spin-weighted harmonics. The
/// tolerance is relative to this mode's own power, or under precession to that of its l. options.modes is not used.
template <class Real>
void time_domain_mode(const Inspiral<Real>& inspiral, const detail::Given<Real>& distance, Mode mode,
                      std::span<const detail::Given<Real>> times, std::span<std::complex<detail::Given<Real>>> out,
                      StrainOptions<detail::Given<Real>> options = {}) {
  using namespace detail;
  mode_at_times(InspiralAccess::of(inspiral), modes_through(highest_order), distance, mode, times, out,
                std::move(options));
}

/// The highest frequency, in Hz, of any harmonic that the strain holds under these options, for any observer. Sample at
/// twice this.
template <class Real>
[[nodiscard]] Real highest_frequency(const Inspiral<Real>& inspiral,
                                     const StrainOptions<detail::Given<Real>>& options = {}) {
  using namespace detail;
  Schedule<Wide<Real>> schedule("highest_frequency", InspiralAccess::of(inspiral), widened(options),
                                edge_on<Wide<Real>>());
  return Real(highest_harmonic_frequency(schedule));
}

/// The harmonics that the strain holds at any time, for any observer, by m, then p, then l. Those with one m and one p
/// share a phase, and their part of the strain is a single chirp.
template <class Real>
[[nodiscard]] std::vector<Harmonic> harmonics_of(const Inspiral<Real>& inspiral,
                                                 const StrainOptions<detail::Given<Real>>& options = {}) {
  using namespace detail;
  Schedule<Wide<Real>> schedule("harmonics_of", InspiralAccess::of(inspiral), widened(options), edge_on<Wide<Real>>());
  return harmonics_in(schedule);
}

ECCMODES_DETAIL_COMPILED(double highest_frequency(const Inspiral<double>&, const StrainOptions<double>&))

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes
