// A binary in the parameters of other codes, and what a slowly evolving one sends out.
#pragma once

#include <optional>

namespace eccmodes {

/// With G = c = M = 1.
template <class Real>
struct Parameters {
  Real e_squared = 0;
  Real nu = 0;                 ///< m1 m2 / M^2
  Real chi_eff = 0;            ///< (m1 chi1 + m2 chi2) / M
  Real dchi = 0;               ///< (m1 chi1 - m2 chi2) / M
  Real x = 0;                  ///< (M omega)^(2/3)
  Real mean_motion = 0;        ///< n = omega / (1 + k)
  Real orbital_frequency = 0;  ///< omega / 2 pi
};

/// Give at most one entry of each group. What is left out is as in Binary, but the last group is needed.
template <class Real>
struct Description {
  std::optional<Real> e{};
  std::optional<Real> e_squared{};

  std::optional<Real> q{};
  std::optional<Real> nu{};  ///< then m1 >= m2

  /// The first two, or the last two.
  std::optional<Real> chi1{};
  std::optional<Real> chi2{};
  std::optional<Real> chi_eff{};
  std::optional<Real> dchi{};

  std::optional<Real> y{};
  std::optional<Real> x{};
  std::optional<Real> mean_motion{};
  std::optional<Real> orbital_frequency{};

  /// In solar masses. With it the mean motion is in rad/s and the frequency in Hz; without it, M = 1.
  std::optional<Real> total_mass{};
};

/// One harmonic of a source, with its mirror image.
template <class Real>
struct HarmonicSignal {
  Real frequency = 0;   ///< in Hz, without its sign
  Real power = 0;       ///< in units of c^5 / G = 3.628e52 W
  Real rms_strain = 0;  ///< the root of h+^2 + hx^2, averaged over time and over the source's orientation
};

}  // namespace eccmodes
