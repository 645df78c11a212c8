// The strain of an inspiral, in time and in frequency. Its options are in types/strain_options.hpp.
//
// Times are in seconds and frequencies in Hz, in any order. All input is checked before anything is written.
#pragma once

#include "eccmodes.hpp"
#include "engine/strain/waveform.hpp"
#include "inspiral.hpp"

namespace eccmodes {
inline namespace ECCMODES_TARGET {

/// out[i] is h+ and hx at times[i], and zero outside the inspiral.
template <class Real>
void time_domain_strain(const Inspiral<Real>& inspiral, const Observer<detail::Given<Real>>& observer,
                        std::span<const detail::Given<Real>> times, std::span<Polarizations<detail::Given<Real>>> out,
                        const StrainOptions<detail::Given<Real>>& options = {}) {
  using namespace detail;
  constexpr Caller caller = "time_domain_strain";
  const auto& trajectory = InspiralAccess::of(inspiral);
  check_size(caller, "out.size()", out.size(), times.size());
  write_in_time(caller, trajectory, view_of(caller, trajectory, observer), times, options,
                [&](std::size_t i, const Real& plus, const Real& cross) {
                  out[i] = {plus, cross};
                });
}

/// out[i] is the integral of h exp(-2 pi i f t) over t, at frequencies[i], by stationary phase. It is zero where no
/// harmonic reaches. An inspiral of under two orbits is transformed directly instead, and reaches everywhere.
template <class Real>
void frequency_domain_strain(const Inspiral<Real>& inspiral, const Observer<detail::Given<Real>>& observer,
                             std::span<const detail::Given<Real>> frequencies,
                             std::span<Polarizations<std::complex<detail::Given<Real>>>> out,
                             const StrainOptions<detail::Given<Real>>& options = {}) {
  using namespace detail;
  constexpr Caller caller = "frequency_domain_strain";
  check_size(caller, "out.size()", out.size(), frequencies.size());
  const auto& trajectory = InspiralAccess::of(inspiral);
  write_in_frequency(caller, trajectory, view_of(caller, trajectory, observer), frequencies, options,
                     [&](std::size_t i) { return std::tie(out[i].plus, out[i].cross); });
}

/// The mode h_lm at a distance in Mpc: h+ - i hx is the sum of these times their spin-weighted harmonics. The
/// tolerance is relative to this mode's own power, and options.modes is not used.
template <class Real>
void time_domain_mode(const Inspiral<Real>& inspiral, const detail::Given<Real>& distance, Mode mode,
                      std::span<const detail::Given<Real>> times, std::span<std::complex<detail::Given<Real>>> out,
                      StrainOptions<detail::Given<Real>> options = {}) {
  using namespace detail;
  constexpr Caller caller = "time_domain_mode";
  const auto& trajectory = InspiralAccess::of(inspiral);
  checked(caller, mode);
  check_size(caller, "out.size()", out.size(), times.size());
  options.modes = {mode};
  write_in_time(caller, trajectory, {strain_over_x(caller, trajectory, distance), mode}, times, options,
                [&](std::size_t i, const Real& re, const Real& im) {
                  out[i] = {re, im};
                });
}

/// The highest frequency, in Hz, of any harmonic that the strain holds under these options, for any observer. Sample at
/// twice this.
template <class Real>
[[nodiscard]] Real highest_frequency(const Inspiral<Real>& inspiral,
                                     const StrainOptions<detail::Given<Real>>& options = {}) {
  using namespace detail;
  const View<Wide<Real>> edge_on(1, Direction<Real>{pi<Real>() / 2});  // the view that needs the most harmonics
  Schedule<Wide<Real>> schedule("highest_frequency", InspiralAccess::of(inspiral), widened(options), edge_on.loudness);
  return Real(highest_line_frequency(schedule));
}

ECCMODES_DETAIL_COMPILED(void time_domain_strain(const Inspiral<double>&, const Observer<double>&,
                                                 std::span<const double>, std::span<Polarizations<double>>,
                                                 const StrainOptions<double>&))
ECCMODES_DETAIL_COMPILED(void frequency_domain_strain(const Inspiral<double>&, const Observer<double>&,
                                                      std::span<const double>,
                                                      std::span<Polarizations<std::complex<double>>>,
                                                      const StrainOptions<double>&))
ECCMODES_DETAIL_COMPILED(void time_domain_mode(const Inspiral<double>&, const double&, Mode, std::span<const double>,
                                               std::span<std::complex<double>>, StrainOptions<double>))
ECCMODES_DETAIL_COMPILED(double highest_frequency(const Inspiral<double>&, const StrainOptions<double>&))

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes
