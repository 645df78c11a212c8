// How the modes of a source reach the two outputs of a strain.
#pragma once

#include "../../types/strain_options.hpp"
#include "../orbit/sky.hpp"
#include "trajectory.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// What a view of a precessing orbit has in place of its factors: see twist.hpp.
template <class Real>
struct TwistedView {
  Quaternion<Real> observer;
  int s;  ///< the second index of Wigner's matrix
  Real second_sign;
  std::array<Real, mode_count> size;
};

/// The factors that take each mode to the two outputs.
template <class Real>
struct View {
  std::array<std::array<Real, 2>, mode_count> factor{};
  std::array<Real, mode_count> loudness{};  ///< the power that each mode sends this way, in any unit
  Real phi = 0;                             ///< in turns

  std::optional<TwistedView<Real>> twisted;
  bool is_one_mode = false;

  /// Towards an observer, as h+ and hx. The angle may have a narrower type.
  template <class Narrow>
  View(const Real& scale, const Direction<Narrow>& direction, bool precesses = false)
      : phi(principal_angle(Real(direction.phi)) / (2 * pi<Real>())) {
    const SkyFactors<Real> sky(direction.theta);
    for (std::size_t row = 0; row < mode_count; ++row) {
      const Real mirror = static_cast<Real>(parity(mode_table[row].l)) * sky.mirror[row];
      factor[row] = {scale * (mirror + sky.own[row]), scale * (mirror - sky.own[row])};
      loudness[row] = square(mirror) + square(sky.own[row]);
    }
    if (!precesses) return;
    const Real half = Real(direction.theta) / 2;
    twisted = {about_z(Real(2 * pi<Real>() * std::exchange(phi, 0))) * Quaternion<Real>{cos(half), {0, sin(half), 0}},
               2,
               1,
               {}};
    for (std::size_t row = 0; row < mode_count; ++row)
      twisted->size[row] = scale * sqrt(static_cast<Real>(2 * mode_table[row].l + 1) / (4 * pi<Real>()));
  }

  /// One mode, as its real and imaginary part.
  View(const Real& scale, Mode mode, bool precesses) : is_one_mode(true) {
    const Real own = mode.m >= 0 ? scale : Real(0);
    const Real mirror = mode.m <= 0 ? Real(static_cast<Real>(parity(mode.l)) * scale) : Real(0);
    factor[find_mode(mode.l, precesses ? mode.l : mode.m)] = {own + mirror, own - mirror};
    if (!precesses) return;
    twisted = {{1, {0, 0, 0}}, mode.m, -1, {}};
    for (std::size_t row = 0; row < mode_count; ++row)
      twisted->size[row] = mode_table[row].l == mode.l ? scale : Real(0);
  }

  /// Whether a row of the mode table reaches the outputs.
  [[nodiscard]] bool sees(std::size_t row) const {
    return !is_one_mode || (twisted ? twisted->size[row] != 0 : factor[row][0] != 0 || factor[row][1] != 0);
  }

  /// The size of the factors, by which to divide where amplitudes could leave the range of a type.
  [[nodiscard]] Real unit() const {
    Real largest = 0;
    for (const auto& [first, second] : factor) largest = greater(largest, abs(first) + abs(second));
    return largest * epsilon<Real>() > std::numeric_limits<Real>::min() ? largest : Real(1);
  }
};

/// The share of the tolerance that a selection gets: three quarters, which leaves the rest to interpolation. The strain
/// error is an average over the sky. Seen edge-on, the (2,2) mode is faint and what is left out may be loud, so there
/// the share is less, to bound the mismatch too.
template <class Real>
Real selection_share(ModeSet modes, const std::array<Real, mode_count>& loudness) {
  constexpr std::size_t dominant = find_mode(2, 2);
  Real share = Real(3) / 4;
  for (std::size_t row = 0; row < mode_count && contains(modes, dominant); ++row) {
    const Real allowed = loudness[dominant] * 3 / 2;  // the mismatch is half the error
    if (contains(modes, row) && share * loudness[row] > allowed) share = allowed / loudness[row];
  }
  return share;
}

/// h0 of Eq. (7) over x.
template <class Real, class Narrow>
Real strain_over_x(const Caller& caller, const Trajectory<Real>& trajectory, const Narrow& distance) {
  require_positive(caller, "distance", distance);
  const Real scale = 4 * sqrt(pi<Real>() / 5) * symbols_of(trajectory.binary).nu * trajectory.mass /
                     (Real(distance) * megaparsec_in_seconds<Real>());
  require(scale * scale < Real(std::numeric_limits<Narrow>::max()), caller, "distance", distance,
          "large enough for the strain to be finite");
  return scale;
}

template <class Real>
View<Wide<Real>> view_of(const Caller& caller, const Trajectory<Wide<Real>>& trajectory,
                         const Observer<Real>& observer) {
  check(caller, observer.direction);
  using W = Wide<Real>;
  View<W> view(strain_over_x(caller, trajectory, observer.distance), observer.direction, trajectory.precesses());
  if (!view.twisted) return view;
  // The inclination to the last orbit that is heard does not depend on where the source is described.
  const auto [w, x, y, z] = values_at<4>(trajectory.frame, of_rotation, W(trajectory.end() - trajectory.unheard));
  const auto [a, v] = Quaternion<W>{w, {x, y, z}}.conjugate() * view.twisted->observer;
  view.loudness = View<W>(1, Direction<W>{2 * atan2(sqrt(v.x * v.x + v.y * v.y), sqrt(a * a + v.z * v.z))}).loudness;
  return view;
}

/// Those of the `present` modes, in the orbit's own frame, that make up one mode. Precession mixes all of one l.
inline std::vector<Mode> sources_of(const Caller& caller, Mode mode, bool precesses, ModeSet present) {
  ModeSet alike = 0;
  for (std::size_t row = 0; row < mode_count && precesses; ++row) alike |= ModeSet{mode_table[row].l == mode.l} << row;
  if ((alike & present) != 0 && -mode.l <= mode.m && mode.m <= mode.l) return list_modes(alike & present);
  checked(caller, mode, present);
  return {mode};
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
