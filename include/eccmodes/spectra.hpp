// Spectra beyond h+ and hx: of each m, of each mode, of each harmonic, and of what a moving detector records.
//
// Each function takes an Inspiral or a Coalescence. Frequencies are in Hz, in any order and of either sign, and `out`
// has one row of them after the other. All input is checked before anything is written.
#pragma once

#include "engine/strain/outputs/spectra.hpp"
#include "merger.hpp"

namespace eccmodes {

/// A spectrum as a sum of single chirps. Row k has the phase m[k] (lambda - ell) + p[k] ell.
template <class Real>
struct HarmonicSpectra {
  std::vector<int> m;
  std::vector<int> p;
  std::vector<Polarizations<std::complex<Real>>> values;  ///< one row after the other
};

inline namespace ECCMODES_TARGET {

/// The m that frequency_domain_strain_by_m() gives, rising.
template <class Real, template <class> class Signal>
[[nodiscard]] std::vector<int> m_values_of(const Signal<Real>& signal,
                                           const StrainOptions<detail::Given<Real>>& options = {},
                                           bool negative_m = true) {
  return detail::m_values("m_values_of", detail::engine_of(signal), options, negative_m);
}

/// Row k is the part of the spectrum with the m of m_values_of()[k], in the orbit's own frame. The sum of the rows
/// times exp(i m d) is the spectrum of the same binary with its bodies further on by d, and its spins where they were.
/// Without `negative_m` it leaves out the faint part that turns against the orbit, and no frequency may be negative.
template <class Real, template <class> class Signal>
void frequency_domain_strain_by_m(const Signal<Real>& signal, const Observer<detail::Given<Real>>& observer,
                                  std::span<const detail::Given<Real>> frequencies,
                                  std::span<Polarizations<std::complex<detail::Given<Real>>>> out,
                                  const StrainOptions<detail::Given<Real>>& options = {}, bool negative_m = true) {
  using namespace detail;
  constexpr Caller caller = "frequency_domain_strain_by_m";
  const std::size_t size = frequencies.size();
  check_size(caller, "out.size()", out.size(), m_values(caller, engine_of(signal), options, negative_m).size() * size);
  strain_by_m(engine_of(signal), observer, Unshared(frequencies, out).values(), options, negative_m,
              rows_in(out, size));
}

/// The modes that frequency_domain_modes() gives, with either sign of m, by l and then m. Under precession they are
/// those of the inertial frame, and options.modes are those of the orbit's.
template <class Real, template <class> class Signal>
[[nodiscard]] std::vector<Mode> modes_of(const Signal<Real>& signal,
                                         const StrainOptions<detail::Given<Real>>& options = {}) {
  return detail::inertial_modes("modes_of", detail::engine_of(signal), options);
}

/// Row k is the Fourier transform of time_domain_mode() for modes_of()[k], at a distance in Mpc.
template <class Real, template <class> class Signal>
void frequency_domain_modes(const Signal<Real>& signal, const detail::Given<Real>& distance,
                            std::span<const detail::Given<Real>> frequencies,
                            std::span<std::complex<detail::Given<Real>>> out,
                            const StrainOptions<detail::Given<Real>>& options = {}) {
  detail::modes_at_frequencies(detail::engine_of(signal), distance, detail::Unshared(frequencies, out).values(), out,
                               options);
}

/// The rows add up to the spectrum. To get the same rows for every signal, give the
/// harmonics of one in the options.
template <class Real, template <class> class Signal>
[[nodiscard]] HarmonicSpectra<Real> frequency_domain_harmonics(const Signal<Real>& signal,
                                                               const Observer<detail::Given<Real>>& observer,
                                                               std::span<const detail::Given<Real>> frequencies,
                                                               const StrainOptions<detail::Given<Real>>& options = {}) {
  HarmonicSpectra<Real> rows;
  const auto make_room = [&](const auto& pairs) {
    for (const auto& [m, p] : pairs) rows.m.push_back(m), rows.p.push_back(p);
    rows.values.resize(pairs.size() * frequencies.size());
    return detail::rows_in(std::span(rows.values), frequencies.size());
  };
  detail::harmonics_at_frequencies(detail::engine_of(signal), observer, frequencies, options, make_room);
  return rows;
}

/// Row k has the first time at which the harmonic (m[k], p[k]) passes each |f|, or else the time at which it comes
/// nearest.
template <class Real, template <class> class Signal>
void harmonic_times(const Signal<Real>& signal, std::span<const detail::Given<Real>> frequencies,
                    std::span<const int> m, std::span<const int> p, std::span<detail::Wide<Real>> out) {
  detail::times_of_harmonics(detail::engine_of(signal), detail::Unshared(frequencies, out).values(), m, p, out);
}

/// The spectrum of what a moving detector records. Its samples must cover the signal, from start() to end().
template <class Real, template <class> class Signal>
void frequency_domain_response(const Signal<Real>& signal, const Observer<detail::Given<Real>>& observer,
                               const Response<detail::Given<Real>>& response,
                               std::span<const detail::Given<Real>> frequencies,
                               std::span<std::complex<detail::Given<Real>>> out,
                               const StrainOptions<detail::Given<Real>>& options = {}) {
  using detail::Unshared;
  const Unshared t(response.t, out), plus(response.plus, out), cross(response.cross, out), delay(response.delay, out);
  detail::response_at_frequencies(detail::engine_of(signal), observer,
                                  {t.values(), plus.values(), cross.values(), delay.values()},
                                  Unshared(frequencies, out).values(), out, options);
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes
