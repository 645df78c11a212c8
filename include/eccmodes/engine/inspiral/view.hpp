// How the modes of a source reach the columns of a strain.
#pragma once

#include "../../numerics/sums/column_sums.hpp"
#include "../../types/strain_options.hpp"
#include "../orbit/sky.hpp"
#include "trajectory.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// The way of one mode of the orbit's frame into one column.
template <class Real>
struct Link {
  std::size_t row;
  std::size_t column;
  /// In a fixed plane, the factors of the two outputs.
  std::array<Real, 2> factor;
  /// Under precession, the second index of Wigner's matrix and its factor: see link_factors.hpp.
  int s;
  Real size;
};

/// All that an output says of itself.
template <class Real>
struct View {
  std::vector<Link<Real>> links;  ///< by row, and then by column
  ColumnShape columns;
  /// If there are any, each of these pairs (m, p) has a column, in their order.
  std::vector<std::pair<int, int>> harmonics;
  std::array<Real, mode_count> loudness{};  ///< the power that each mode sends this way, in any unit
  Real phi = 0;                             ///< in turns

  bool precesses;  ///< only then do the next three count
  Quaternion<Real> observer{1, {0, 0, 0}};
  Real second_sign = 1;
  bool has_every_m = false;  ///< its columns are modes, from m = -l to l for each l

  /// Towards an observer, as h+ and hx. The angle may have a narrower type.
  template <class Narrow>
  View(const Real& scale, const Direction<Narrow>& direction, bool turns = false)
      : phi(principal_angle(Real(direction.phi)) / (2 * pi<Real>())), precesses(turns) {
    const SkyFactors<Real> sky(direction.theta);
    links.reserve(mode_count);
    for (std::size_t row = 0; row < mode_count; ++row) {
      const int l = mode_table[row].l;
      const Real mirror = static_cast<Real>(parity(l)) * sky.mirror[row];
      links.push_back({row,
                       0,
                       {scale * (mirror + sky.own[row]), scale * (mirror - sky.own[row])},
                       2,
                       scale * sqrt(static_cast<Real>(2 * l + 1) / (4 * pi<Real>()))});
      loudness[row] = square(mirror) + square(sky.own[row]);
    }
    if (!precesses) return;
    const Real half = Real(direction.theta) / 2;
    observer = about_z(Real(2 * pi<Real>() * std::exchange(phi, 0))) * Quaternion<Real>{cos(half), {0, sin(half), 0}};
  }

  /// A column for each of these modes of the inertial frame, which must come by l.
  View(const Real& scale, std::span<const Mode> modes, bool turns)
      : columns{modes.size()}, precesses(turns), second_sign(-1) {
    for (std::size_t row = 0; row < mode_count; ++row) {
      for (std::size_t column = 0; column < modes.size(); ++column) {
        const auto [l, m] = modes[column];
        const Real own = m >= 0 ? scale : Real(0),
                   mirror = m <= 0 ? Real(static_cast<Real>(parity(l)) * scale) : Real(0);
        if (l == mode_table[row].l && (precesses || std::abs(m) == mode_table[row].m))
          links.push_back({row, column, {own + mirror, own - mirror}, m, scale});
      }
    }
  }

  /// What a harmonic adds to the column of its links.
  [[nodiscard]] std::size_t shift_of(int m, int p) const {
    return static_cast<std::size_t>(std::lower_bound(harmonics.begin(), harmonics.end(), std::pair(m, p)) -
                                    harmonics.begin());
  }

  /// The size of the factors, by which to divide where amplitudes could leave the range of a type.
  [[nodiscard]] Real unit() const {
    Real largest = 0;
    for (const Link<Real>& link : links) largest = greater(largest, abs(link.factor[0]) + abs(link.factor[1]));
    return largest * epsilon<Real>() > std::numeric_limits<Real>::min() ? largest : Real(1);
  }
};

/// The options as the working type takes them.
template <class Real>
StrainOptions<Wide<Real>> widened(const StrainOptions<Real>& options) {
  const auto& [tolerance, order, modes, harmonics, max_harmonics, memory, tail_scale] = options;
  return {tolerance, order, modes, harmonics, max_harmonics, memory, tail_scale};
}

template <class Real>
Observer<Wide<Real>> widened(const Observer<Real>& observer) {
  return {Wide<Real>(observer.distance), {Wide<Real>(observer.direction.theta), Wide<Real>(observer.direction.phi)}};
}

/// The loudness of the view that needs the most harmonics.
template <class Real>
std::array<Real, mode_count> edge_on() {
  return View<Real>(1, Direction<Real>{pi<Real>() / 2}).loudness;
}

/// The share of the tolerance that a selection gets: three quarters, which leaves the rest to interpolation. The strain
/// error is an average over the sky. Seen edge-on, the (2,2) mode is faint and what is left out may be loud, so there
/// the share is less, to bound the mismatch too.
///
/// For derivatives it is also less face-on. There the (2,2) mode hardly changes with the direction or with a tilt, and
/// the fainter modes count for as much more. The loudness of the (2,1) mode measures that change.
template <class Real>
Real selection_share(ModeSet modes, const std::array<Real, mode_count>& loudness, bool for_derivatives) {
  constexpr int margin = 4;          // that of strictness_of() covers angles above a third of a radian
  constexpr int floor_parts = 1000;  // of the (2,2) mode's power, which the fainter modes have of their own
  Real share = Real(3) / 4;
  if (!contains(modes, find_mode(2, 2))) return share;
  const auto bound = [&](const Real& seen, const Real& left_out) {
    const Real allowed = seen * 3 / 2;  // the mismatch is half the error
    if (share * left_out > allowed) share = allowed / left_out;
  };
  const Real& dominant = loudness[find_mode(2, 2)];
  for (std::size_t row = 0; row < mode_count; ++row) bound(dominant, contains(modes, row) ? loudness[row] : Real(0));
  if (for_derivatives) bound(margin * loudness[find_mode(2, 1)] + dominant / floor_parts, dominant);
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
  if (!view.precesses) return view;
  // The inclination to the last orbit that is heard does not depend on where the source is described.
  const auto [w, x, y, z] = values_at<4>(trajectory.frame, of_rotation, W(trajectory.end() - trajectory.unheard));
  const auto [a, v] = Quaternion<W>{w, {x, y, z}}.conjugate() * view.observer;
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
