// A whole signal: inspiral, merger and ringdown. Its options are in types/coalesce_options.hpp.
//
// A circular model is the baseline, and the eccentric rates and amplitudes modulate it. The built-in one is fitted to
// SEOBNRv5HM (arXiv:2303.18039), and the eccentric terms to SEOBNRv5EHM (arXiv:2412.12823) and to simulations of the
// SXS collaboration (arXiv:2505.13378). Please cite all three.
#pragma once

#include "engine/merger/coalescence.hpp"
#include "engine/merger/measured_eccentricity.hpp"
#include "engine/merger/periods_left.hpp"
#include "engine/strain/outputs/whole_plan.hpp"
#include "waveform.hpp"

namespace eccmodes::detail {

struct CoalescenceAccess;

}  // namespace eccmodes::detail

namespace eccmodes {

/// A binary against time, in seconds. It never changes, so threads can share it. For float, times are doubles.
template <class Real>
class Coalescence {
 public:
  using Time = detail::Wide<Real>;

  /// The strain is zero before start(), fades in until full_from(), and has died away by end().
  [[nodiscard]] Time start() const { return signal_.start; }
  [[nodiscard]] Time full_from() const { return signal_.full_from; }
  /// That of the circular (2,2) mode, in the orbit's own frame. For two neutron stars it is where they merge.
  [[nodiscard]] Time peak() const { return signal_.peak; }
  [[nodiscard]] Time end() const { return signal_.trajectory.end(); }
  /// When the binary is as its Source says.
  [[nodiscard]] Time source() const { return signal_.source; }

  /// True if the orbit, traced back, became too eccentric for its series, so that the signal begins later than was
  /// asked.
  [[nodiscard]] bool starts_late() const { return signal_.starts_late; }

  /// With m >= 0. If the orbit precesses, they are those of its own frame.
  [[nodiscard]] std::vector<Mode> modes() const { return detail::list_modes(signal_.modes); }
  /// Of a black hole. There is none after two neutron stars, nor for the caller's modes of aligned spins.
  [[nodiscard]] std::optional<Remnant<Time>> remnant() const { return signal_.remnant; }
  /// True if the black hole would tear its neutron star apart, which the signal ignores.
  [[nodiscard]] bool is_disrupted() const { return signal_.is_disrupted; }

  /// For t from start() to end(), as with the next two. The mean phase is half that of the circular (2,2) mode, and y
  /// follows its frequency through the ringdown. e fades to 0 over the last 60 M before the peak.
  [[nodiscard]] InspiralState<Real> operator()(const Time& t) const {
    detail::check_inside("Coalescence", signal_, t);
    const auto [e, y, mean_anomaly, mean_phase] =
        detail::values_at<detail::path_functions>(signal_.trajectory.path, 0, t);
    return {Real(detail::greater(e, 0)), Real(y), mean_anomaly, mean_phase};
  }

  /// The rate of the mean phase over 2 pi, in Hz.
  [[nodiscard]] Real orbital_frequency(const Time& t) const {
    detail::check_inside("Coalescence::orbital_frequency", signal_, t);
    return Real(detail::frequency_at(signal_, t));
  }

  /// The spins, and the frame of the orbit. After the peak they all turn about the remnant's spin.
  [[nodiscard]] Orientation<Real> orientation(const Time& t) const {
    detail::check_inside("Coalescence::orientation", signal_, t);
    return detail::orientation_at<Real>(signal_.trajectory, t);
  }

  /// The same binary, described in the orbit's frame at a time up to the peak. That frame is the inertial one of the
  /// new description.
  [[nodiscard]] DescribedSource<Real> source_at(const Time& t) const {
    return detail::source_at<Real>("Coalescence::source_at", signal_, t);
  }

  /// The first time at which the orbit has this frequency.
  [[nodiscard]] Time time_of_frequency(const Real& orbital_frequency) const {
    return detail::time_at_frequency("Coalescence::time_of_frequency", signal_, Time(orbital_frequency));
  }

  /// The same signal, this many seconds later.
  [[nodiscard]] Coalescence shifted(const Time& seconds) const {
    Coalescence later = *this;
    detail::shift("Coalescence::shifted", later.signal_, seconds);
    return later;
  }

 private:
  friend struct detail::CoalescenceAccess;

  Coalescence() = default;

  detail::WholeSignal<Time> signal_;
};

struct detail::CoalescenceAccess {
  template <class Real>
  static Coalescence<Real> make(WholeSignal<Wide<Real>> signal) {
    Coalescence<Real> coalescence;
    coalescence.signal_ = std::move(signal);
    return coalescence;
  }

  template <class Real>
  static const WholeSignal<Wide<Real>>& of(const Coalescence<Real>& coalescence) {
    return coalescence.signal_;
  }
};

namespace detail {

/// What the engine takes of either kind of signal.
template <class Real>
const auto& engine_of(const Inspiral<Real>& inspiral) {
  return InspiralAccess::of(inspiral);
}

template <class Real>
const auto& engine_of(const Coalescence<Real>& signal) {
  return CoalescenceAccess::of(signal);
}

}  // namespace detail

inline namespace ECCMODES_TARGET {

/// The whole signal of a source, which is at t = 0 unless the options say otherwise. Throws OutsideModel for mass
/// ratios above 20 and aligned spins above 0.99, unless `circular` is given, and for an orbit that plunges too soon.
template <detail::Supported Real>
[[nodiscard]] Coalescence<Real> coalesce(const Source<Real>& source,
                                         const CoalesceOptions<detail::Given<Real>>& options = {}) {
  using W = detail::Wide<Real>;
  return detail::CoalescenceAccess::make<Real>(
      detail::coalesced<W>("coalesce", detail::bodies_of(source, options.bodies), W(source.e),
                           W(source.orbital_frequency), detail::widened(options)));
}

/// The e and the mean anomaly, in [0, 2 pi], that gw_eccentricity would measure in the source's whole signal, where the
/// (2,2) mode's mean frequency is twice the source's orbital one. Near the merger it is an extrapolation: ask
/// is_measurable().
template <detail::Supported Real>
[[nodiscard]] Eccentricity<Real> measured_eccentricity(const Source<Real>& source,
                                                       const detail::Given<Real>& mean_anomaly = 0) {
  using W = detail::Wide<Real>;
  const auto found =
      detail::converted_eccentricity<W>("measured_eccentricity", detail::bodies_of(source), W(source.orbital_frequency),
                                        {W(source.e), W(mean_anomaly)}, false);
  return {Real(found.e), Real(found.mean_anomaly)};
}

/// Its inverse: the source's e and this mean anomaly are measured ones, and the result is what coalesce() takes.
template <detail::Supported Real>
[[nodiscard]] Eccentricity<Real> model_eccentricity(const Source<Real>& source,
                                                    const detail::Given<Real>& mean_anomaly = 0) {
  using W = detail::Wide<Real>;
  const auto found =
      detail::converted_eccentricity<W>("model_eccentricity", detail::bodies_of(source), W(source.orbital_frequency),
                                        {W(source.e), W(mean_anomaly)}, true);
  return {Real(found.e), Real(found.mean_anomaly)};
}

/// False if the source is eccentric, and no whole period of its radius is left before the peak. Those two then only
/// extrapolate. The source's e and this mean anomaly are the ones that coalesce() takes.
template <detail::Supported Real>
[[nodiscard]] bool is_measurable(const Source<Real>& source, const detail::Given<Real>& mean_anomaly = 0) {
  using W = detail::Wide<Real>;
  return detail::has_period_left<W>("is_measurable", detail::bodies_of(source), W(source.e),
                                    W(source.orbital_frequency), W(mean_anomaly));
}

// The rest are as for an inspiral, in waveform.hpp. The amplitudes are at 2PN order, and there is no memory.

template <class Real>
void time_domain_strain(const Coalescence<Real>& signal, const Observer<detail::Given<Real>>& observer,
                        std::span<const detail::Given<Real>> times, std::span<Polarizations<detail::Given<Real>>> out,
                        const StrainOptions<detail::Given<Real>>& options = {}) {
  detail::strain_at_times(detail::CoalescenceAccess::of(signal), observer, times, out, options);
}

/// The Fourier transform of the strain in time.
template <class Real>
void frequency_domain_strain(const Coalescence<Real>& signal, const Observer<detail::Given<Real>>& observer,
                             std::span<const detail::Given<Real>> frequencies,
                             std::span<Polarizations<std::complex<detail::Given<Real>>>> out,
                             const StrainOptions<detail::Given<Real>>& options = {}) {
  detail::strain_at_frequencies(detail::CoalescenceAccess::of(signal), observer, frequencies, out, options);
}

template <class Real>
void time_domain_mode(const Coalescence<Real>& signal, const detail::Given<Real>& distance, Mode mode,
                      std::span<const detail::Given<Real>> times, std::span<std::complex<detail::Given<Real>>> out,
                      const StrainOptions<detail::Given<Real>>& options = {}) {
  const auto& whole = detail::CoalescenceAccess::of(signal);
  detail::mode_at_times(whole, whole.modes, distance, mode, times, out, options);
}

/// Above this frequency, in Hz, the spectrum is zero. Sample at twice this.
template <class Real>
[[nodiscard]] Real highest_frequency(const Coalescence<Real>& signal,
                                     const StrainOptions<detail::Given<Real>>& options = {}) {
  using namespace detail;
  EccentricModes<Wide<Real>> modes("highest_frequency", CoalescenceAccess::of(signal), widened(options),
                                   edge_on<Wide<Real>>());
  return Real(nyquist_frequencies(modes, signal.peak()).back());
}

template <class Real>
[[nodiscard]] std::vector<Harmonic> harmonics_of(const Coalescence<Real>& signal,
                                                 const StrainOptions<detail::Given<Real>>& options = {}) {
  using namespace detail;
  EccentricModes<Wide<Real>> modes("harmonics_of", CoalescenceAccess::of(signal), widened(options),
                                   edge_on<Wide<Real>>());
  return harmonics_in(modes);
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes
