// The two factors W by which a link takes a mode h to its column, whose outputs gain Re(W0 h) and Im(W1 h).
//
// In a fixed plane they are constant. Under precession they come from elements of Wigner's matrix, for the rotation
// from the orbit's frame to the observer's.
#pragma once

#include "../../../numerics/special/turns.hpp"
#include "../../../numerics/special/wigner.hpp"
#include "../../inspiral/view.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// For the two outputs.
template <class V>
using Pair = std::array<Complex<V>, 2>;

template <class Real>
class LinkFactors {
 public:
  using V = LanesOf<Real>;

  const View<Real>& view;
  std::vector<Link<Real>> links;  ///< those of the modes; with every m, only those with s >= 0
  /// Those of a row are from links[first[row]] to before links[first[row + 1]].
  std::array<std::size_t, mode_count + 1> first{};

  LinkFactors(const Frame<Real>& frame, const View<Real>& of, ModeSet modes) : view(of), frame_(frame) {
    for (const Link<Real>& link : view.links) {
      if (!contains(modes, link.row) || (view.has_every_m && link.s < 0)) continue;
      links.push_back(link);
      std::fill(first.begin() + 1 + static_cast<std::ptrdiff_t>(link.row), first.end(), links.size());
      const auto [l, m] = mode_table[link.row];
      highest_power_ = std::max(highest_power_, m + std::abs(link.s));
      if (view.precesses)
        elements_.push_back({{{l, m, link.s, link.size}, {l, -m, link.s, static_cast<Real>(parity(l)) * link.size}}});
    }
  }

  /// From the orbit's frame to the observer's.
  template <class U>
  [[nodiscard]] ECCMODES_DETAIL_INLINE Quaternion<U> rotation_at(const U& t) const {
    return seen(values_at<4>(frame_, of_rotation, t));
  }

  /// The same, from the rotation of a frame.
  template <class U>
  [[nodiscard]] ECCMODES_DETAIL_INLINE Quaternion<U> seen(const std::array<U, 4>& R) const {
    const auto& [w, v] = view.observer;
    return Quaternion<U>{R[0], {R[1], R[2], R[3]}}.conjugate() * Quaternion<U>{w, {v.x, v.y, v.z}};
  }

  /// The a and b of wigner.hpp.
  template <class U>
  [[nodiscard]] ECCMODES_DETAIL_INLINE RotorPowers<U> rotor_of(const Quaternion<U>& r) const {
    return {{r.w, r.v.z}, {r.v.y, -r.v.x}, highest_power_};
  }

  /// Of links[k], under precession.
  template <class U>
  [[nodiscard]] ECCMODES_DETAIL_INLINE Pair<U> at(std::size_t k, const RotorPowers<U>& rotor) const {
    const Complex<U> own = elements_[k][0](rotor), mirror = elements_[k][1](rotor);
    return {{{mirror.re + own.re, own.im - mirror.im},
             {view.second_sign * (mirror.re - own.re), -view.second_sign * (mirror.im + own.im)}}};
  }

  /// For add(), under precession.
  void turn_to(const Quaternion<V>& rotation) {
    const RotorPowers<V> rotor = rotor_of(rotation);
    now_.resize(links.size());
    for (std::size_t k = 0; k < links.size(); ++k) now_[k] = at(k, rotor);
  }

  /// For add().
  void move_to(const V& t) {
    if (view.precesses) {
      turn_to(rotation_at(greater(t, frame_.breaks.front())));
    } else if (now_.empty()) {
      for (const Link<Real>& link : links) {
        const Complex<V> turn = turn_phasor(V(static_cast<Real>(mode_table[link.row].m) * view.phi));
        now_.push_back({V(link.factor[0]) * turn, V(link.factor[1]) * turn});
      }
    }
  }

  /// Adds part of a mode to the columns z. A link's column plus the shift is its place there, if it has any.
  ECCMODES_DETAIL_INLINE void add(std::size_t row, const Complex<V>& h, std::size_t shift,
                                  std::span<Complex<V>> z) const {
    const bool has_pairs = view.columns.has_pairs();
    const Pair<V>* W = now_.data() + first[row];
    for (const Link<Real>& link : std::span(links).first(first[row + 1]).subspan(first[row])) {
      const auto& [W0, W1] = *W++;
      const std::size_t place = link.column + shift;
      if (place < z.size() / 2 * 2 && has_pairs) z[place] = z[place] + W0 * h, z[place + 1] = z[place + 1] + W1 * h;
      if (place < z.size() && !has_pairs)
        z[place] = {z[place].re + W0.re * h.re - W0.im * h.im, z[place].im + W1.re * h.im + W1.im * h.re};
    }
  }

  /// The link with -s has W0 times this, and W1 times the opposite.
  [[nodiscard]] static Real sign_of_mirror(std::size_t row, int s) {
    return parity(mode_table[row].l + mode_table[row].m + s);
  }

  /// As add(), for all modes at once, if the view has every m. It keeps no factors, since so many would crowd the
  /// cache.
  void add_to_every_m(const V& t, const std::array<Complex<V>, mode_count>& modes, std::size_t shift,
                      std::span<Complex<V>> z) const {
    const RotorPowers<V> rotor = rotor_of(rotation_at(greater(t, frame_.breaks.front())));
    for (std::size_t k = 0; k < links.size(); ++k) {
      const auto& [row, column, factor, s, size] = links[k];
      const auto [W0, W1] = at(k, rotor);
      const Complex<V> part{(W0 * modes[row]).re, (W1 * modes[row]).im};
      const std::size_t place = column + shift, mirror = place - 2 * static_cast<std::size_t>(s);
      if (place < z.size()) z[place] = z[place] + part;
      if (s > 0 && mirror < z.size()) z[mirror] = z[mirror] + V(sign_of_mirror(row, s)) * Complex<V>{part.re, -part.im};
    }
  }

 private:
  const Frame<Real>& frame_;
  std::vector<std::array<WignerElement<Real>, 2>> elements_;  ///< of (l, m), and of its mirror image
  int highest_power_ = 0;
  std::vector<Pair<V>> now_;
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
