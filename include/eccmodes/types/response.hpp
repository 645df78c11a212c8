// A detector, as a moving one records a signal and as a Fisher matrix takes it.
#pragma once

#include <span>

#include "../numerics/base/scalar.hpp"

namespace eccmodes {

/// The detector records plus(t) h+(t - delay(t)) + cross(t) hx(t - delay(t)). All are samples at the rising times t, in
/// seconds on the signal's clock, and are interpolated by polynomials through the nearest eight.
template <class Real>
struct Response {
  std::span<const detail::Wide<Real>> t{};
  std::span<const detail::Wide<Real>> plus{};
  std::span<const detail::Wide<Real>> cross{};
  std::span<const detail::Wide<Real>> delay{};  ///< none means 0
};

/// One at rest. `noise` is S(f) in 1/Hz at each frequency, and infinite where nothing is heard.
template <class Real>
struct Detector {
  Real plus = 1;
  Real cross = 0;
  std::span<const Real> noise{};
};

}  // namespace eccmodes
