// What goes into an inspiral, and what comes out of it.
#pragma once

#include <optional>
#include <span>

#include "angles.hpp"
#include "body_options.hpp"
#include "source.hpp"

namespace eccmodes {

/// The order of the radiation reaction and of the periastron advance. The value is the highest power of y kept.
enum class Phasing {
  newtonian,
  half_pn,
  one_pn,
  one_and_half_pn,
  two_pn,
  two_and_half_pn,
  three_pn,
  three_and_half_pn
};

/// Why an inspiral ends where it does.
enum class Ending {
  reached_y,
  reached_frequency,
  reached_time,
  y_series,   ///< the series for dy/dt is about to change sign
  e_series,   ///< the series for de/dt changed sign
  k_series,   ///< the series for 1 + k is about to change sign
  last_node,  ///< the inspiral was made from nodes
  contact     ///< a neutron star touches the other body at periastron
};

/// Times are in seconds from the source, and frequencies are orbital ones, in Hz. For float they are doubles.
template <class Real>
struct EvolveOptions {
  Phasing phasing = Phasing::three_and_half_pn;
  Phases<detail::Wide<Real>> phases{};  ///< at the source

  /// The inspiral ends at the first of these. Without end_y, that is y = 1/sqrt(6).
  std::optional<detail::Wide<Real>> end_y{};
  std::optional<detail::Wide<Real>> end_frequency{};
  std::optional<detail::Wide<Real>> end_time{};

  /// With either of these it is also traced back, to the later of the two.
  std::optional<detail::Wide<Real>> start_frequency{};
  std::optional<detail::Wide<Real>> start_time{};

  /// In radians, at a given time. Rounding limits it to about 100 epsilon times the last angular frequency times t.
  detail::Wide<Real> phase_tolerance = detail::Wide<Real>(1) / 100'000;
  /// More steps are refused with std::length_error. An inspiral takes about ten for each factor 10 in frequency.
  /// Precession adds three for each turn of the faster spin.
  std::size_t max_steps = 10'000;

  BodyOptions<detail::Wide<Real>> bodies{};
};

/// The orbit at one time.
template <class Real>
struct InspiralState {
  Real e = 0;
  Real y = 0;
  detail::Wide<Real> mean_anomaly = 0;
  detail::Wide<Real> mean_phase = 0;
};

/// All that describes a binary at one moment. Give `source` to evolve() or coalesce(), and the rest as their options.
template <class Real>
struct DescribedSource {
  Source<Real> source{};
  Phases<detail::Wide<Real>> phases{};
  BodyOptions<detail::Wide<Real>> bodies{};
};

/// Derivatives by t / M, averaged over an orbit.
template <class Real>
struct Rates {
  Real e = 0;
  Real y = 0;
  Real mean_anomaly = 0;
  Real mean_phase = 0;
};

/// An inspiral from another model: the bodies, and the orbit at two or more rising times. The phases are not wrapped.
template <class Real>
struct InspiralNodes {
  Real m1 = 0;  ///< in solar masses
  Real m2 = 0;
  Real chi1 = 0;
  Real chi2 = 0;
  std::span<const detail::Wide<Real>> t{};  ///< in seconds
  std::span<const Real> e{};
  std::span<const Real> y{};
  std::span<const detail::Wide<Real>> mean_anomaly{};
  std::span<const detail::Wide<Real>> mean_phase{};
};

}  // namespace eccmodes
