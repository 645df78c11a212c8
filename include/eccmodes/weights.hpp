// Weights for SelectionOptions::weight. To use two, multiply them in a lambda.
#pragma once

#include <concepts>
#include <functional>

#include "sky.hpp"
#include "units.hpp"

namespace eccmodes {
inline namespace ECCMODES_TARGET {

/// 1 / S(|f|), with f the frequency of the harmonic in Hz. `noise` is the power spectral density, and is copied. It
/// must be positive, and may be infinite outside the band. For a float binary it takes and returns double.
template <class Real, std::invocable<detail::Wide<Real>> Noise>
[[nodiscard]] std::function<detail::Wide<Real>(Harmonic)> noise_weight(const Binary<Real>& binary,
                                                                       const detail::Given<Real>& total_mass,
                                                                       Noise noise, Order order = Order::one_pn) {
  using namespace detail;
  using W = Wide<Real>;
  static constexpr Caller caller = "noise_weight";
  return
      [frequency = FrequencyLadder<W>(caller, binary, total_mass, order), noise = std::move(noise)](Harmonic h) -> W {
        const W f = abs(frequency(h));
        const auto density = static_cast<W>(noise(f));
        if (!(density > 0)) refuse(caller, Text("S(") << f << " Hz)", density, "> 0");
        return 1 / density;
      };
}

/// The power that a harmonic and its mirror image send in a direction, over its average on the sky. It does not depend
/// on phi. The interference of modes that share a frequency is left out.
template <detail::Supported Real>
[[nodiscard]] std::function<detail::Wide<Real>(Harmonic)> direction_weight(const Direction<Real>& direction) {
  using namespace detail;
  using W = Wide<Real>;
  static constexpr Caller caller = "direction_weight";
  check(caller, direction);
  return [sky = SkyFactors<W>(direction.theta)](Harmonic h) -> W {
    const std::size_t row = checked(caller, Mode{h.l, h.m});
    return 2 * pi<W>() * (square(sky.own[row]) + square(sky.mirror[row]));
  };
}

ECCMODES_DETAIL_COMPILED(std::function<double(Harmonic)> direction_weight(const Direction<double>&))

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes
