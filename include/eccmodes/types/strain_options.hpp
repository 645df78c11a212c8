// The observer of an inspiral, and the options of its strain.
#pragma once

#include <vector>

#include "../numerics/base/scalar.hpp"
#include "angles.hpp"
#include "harmonic.hpp"

namespace eccmodes {

template <class Real>
struct Observer {
  Real distance = 0;  ///< the luminosity distance, in Mpc
  Direction<Real> direction{};
};

template <class Real>
struct StrainOptions {
  /// The strain error of Eq. (28), at every time. Fading and interpolation are within it.
  detail::Wide<Real> tolerance = detail::Wide<Real>(1) / 10'000;
  Order order = Order::one_pn;
  /// Only these modes, and the tolerance is relative to their power. None means all; (l, -m) means (l, m).
  std::vector<Mode> modes{};
  /// If there are any: just these, each with its mirror image, over the whole inspiral and with no selection.
  std::vector<Harmonic> harmonics{};
  /// An inspiral that needs more at any one time is refused with std::length_error.
  std::size_t max_harmonics = 200'000;
  /// The oscillatory memory and, in the time domain, the constant memory since the start of the inspiral.
  bool memory = false;
  TailScale tail_scale = TailScale::frequency;
};

}  // namespace eccmodes
