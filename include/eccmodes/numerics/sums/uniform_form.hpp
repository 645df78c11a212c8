// The transform of a chirp near a time where its frequency turns back, and plain stationary phase would be infinite.
//
// There two times share each frequency. With their plain terms g+ exp(i psi+ + i pi/4) and g- exp(i psi- - i pi/4), the
// uniform form of Chester, Friedman and Ursell (1957) is, with (4/3) z^(3/2) = psi- - psi+,
//
//     sqrt(pi) exp(i (psi+ + psi-) / 2) [(g+ + g-) z^(1/4) Ai(-z) - i (g+ - g-) z^(-1/4) Ai'(-z)].
#pragma once

#include <array>

#include "../base/complex_lanes.hpp"
#include "../special/airy.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// A phase in turns, the frequency in Hz, and its first two derivatives.
template <class V>
struct ChirpPhase {
  V turns;
  V frequency;
  V chirp;
  V bend;
};

/// At one frequency. Its two sides are the time at which the frequency rises, and that at which it falls.
template <class Real>
class UniformForm {
 public:
  using Sides = std::array<ChirpPhase<Real>, 2>;

  std::array<Real, 2> t{};
  Real turns = 0;  ///< the mean of the two psi
  Real z = 0;

  UniformForm() = default;

  /// At the turn itself, where a unit of z is so many Hz wide.
  UniformForm(const Real& turn, const Real& width) : t{turn, turn}, even_{1 / abs(width), 0} {}

  UniformForm(const Real& f, const std::array<Real, 2>& times, const Sides& phases) : t(times), at_(phases) {
    constexpr int close_parts = 1000;  // of a turn
    for (std::size_t side = 0; side < 2; ++side) at_[side].turns -= f * t[side], at_[side].frequency = 0;
    is_close_ = close_parts * abs(gap_of(at_)) < 1;
    const Real root_z = cube_root(Real(3 * pi<Real>() / 2 * abs(gap_of(at_))));
    turns = (at_[0].turns + at_[1].turns) / 2, z = root_z * root_z;
    for (std::size_t side = 0; side < 2; ++side) even_[side] = sqrt(pi<Real>() * root_z / abs(at_[side].chirp));
    odd_ = {even_[0] / root_z, -even_[1] / root_z};
  }

  /// Those of the amplitudes of the two sides, with Ai taken at any z.
  [[nodiscard]] std::array<Complex<Real>, 2> factors(const Real& at_z) const {
    const auto [ai, slope] = airy_and_slope(-static_cast<double>(at_z));
    return {{{Real(ai) * even_[0], Real(-slope) * odd_[0]}, {Real(ai) * even_[1], Real(-slope) * odd_[1]}}};
  }

  /// The derivative of the form by a parameter is that of the amplitude da - i a dpsi, and two more terms on each
  /// side. These are their factors, of a and of its slope by t, where the phases have these derivatives.
  [[nodiscard]] std::array<Complex<Real>, 2> changes(std::size_t side, const Complex<Real>& factor,
                                                     const Sides& slopes) const {
    const Real later = -slopes[side].frequency / at_[side].chirp;
    const Real gain = -(slopes[side].chirp + at_[side].bend * later) / (2 * at_[side].chirp);
    const Real of_z = gap_of(slopes) / (6 * gap_of(at_));  // the logarithmic derivative of z^(1/4)
    return {{{factor.re * (gain + of_z), factor.im * (gain - of_z)}, later * factor}};
  }

 private:
  /// The turns from one side to the other. Close to the turn their difference cancels, and Hermite's rule gives it.
  [[nodiscard]] Real gap_of(const Sides& sides) const {
    const auto& [a, b] = sides;
    if (!is_close_) return b.turns - a.turns;
    const Real h = t[1] - t[0];
    return h * ((a.frequency + b.frequency) / 2 + h * ((a.chirp - b.chirp) / 10 + h * (a.bend + b.bend) / 120));
  }

  Sides at_{};                  ///< less the phase of the frequency f
  std::array<Real, 2> even_{};  ///< what makes the amplitudes the factor of Ai
  std::array<Real, 2> odd_{};   ///< and that of -i Ai'
  bool is_close_ = false;
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
