// What goes into a whole signal, and what comes out of it.
#pragma once

#include <complex>
#include <optional>
#include <span>
#include <vector>

#include "../numerics/base/scalar.hpp"
#include "angles.hpp"
#include "body_options.hpp"
#include "harmonic.hpp"

namespace eccmodes {

/// One mode of a circular binary, as r h / M in LALSuite's convention. Either overall sign will do.
template <class Real>
struct CircularMode {
  Mode mode{};
  std::span<const std::complex<Real>> values{};
};

/// Another model's signal of the same masses and aligned spins, from inspiral to ringdown. It needs the (2,2) mode.
template <class Real>
struct CircularModes {
  std::span<const Real> t{};  ///< rising, in units of the total mass
  std::vector<CircularMode<Real>> modes{};
};

/// What lies at t = 0.
enum class Origin { source, peak };

/// Frequencies are orbital ones, in Hz. For float all of these are doubles.
template <class Real>
struct CoalesceOptions {
  Phases<detail::Wide<Real>> phases{};  ///< at the source

  /// The strain has its full size from this frequency on, which may lie before or after the source, and at the latest
  /// from 300 M before the peak. It fades in before that. By default it is the source's.
  std::optional<detail::Wide<Real>> start_frequency{};

  BodyOptions<detail::Wide<Real>> bodies{};
  /// In place of the built-in circular model. It is read only during the call.
  std::optional<CircularModes<detail::Wide<Real>>> circular{};
  Origin origin = Origin::source;

  /// A black hole may tear its neutron star apart, which is not modelled. Such a source is refused, unless this is set.
  bool ignore_disruption = false;

  /// In place of the source's orbital_frequency, which is then left at 0: e, the phases and the spins hold at this time
  /// of the circular model. It is in total masses, counts from the peak, and is negative. -500 suits a sampler.
  std::optional<detail::Wide<Real>> reference_time{};

  /// The signal starts later where it would otherwise last longer than this before its peak, in seconds, fade included.
  /// But it is never full from later than latest_start_frequency.
  std::optional<detail::Wide<Real>> max_duration{};
  std::optional<detail::Wide<Real>> latest_start_frequency{};
};

/// The black hole that is left.
template <class Real>
struct Remnant {
  Real mass = 0;  ///< in solar masses
  Real spin = 0;  ///< its size, negative if it points against the last orbit
};

/// An eccentricity, and the mean anomaly that goes with it.
template <class Real>
struct Eccentricity {
  Real e = 0;
  Real mean_anomaly = 0;
};

}  // namespace eccmodes
