// The amplitudes of a line of a precessing orbit, as an observer in the inertial frame sees them.
//
// Each mode of the orbit's own frame is weighted by W_lm(t), an element of Wigner's matrix for the rotation from that
// frame to the observer's. W changes too fast for plain stationary phase. So for a spectrum it is sampled at five times
// about t (Klein, Cornish and Yunes, arXiv:1408.5158). With T^-2 and eps T^-3 the second and third derivative of the
// phase,
//
//     B(t) W(t)   becomes   sum over k of w_k [B + k (T dB/dt - eps B / 3)] W(t + k T (1 - k eps / 6)).
//
// The terms in dB/dt and eps complete the first correction.
#pragma once

#include "../../numerics/special/wigner.hpp"
#include "../inspiral/view.hpp"
#include "line_phase.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

template <class Real>
class Twist {
 public:
  using Amplitudes = std::array<AtPoints<Real>, 4>;

  Twist(const Trajectory<Real>& trajectory, const TwistedView<Real>& view) : trajectory_(trajectory), view_(view) {
    for (std::size_t row = 0; row < mode_count; ++row) {
      const auto [l, m] = mode_table[row];
      if (view.size[row] == 0) continue;
      elements_[row] = {
          {{l, m, view.s, view.size[row]}, {l, -m, view.s, static_cast<Real>(parity(l)) * view.size[row]}}};
    }
  }

  /// For the lines to come. If `shifted`, t must be the Chebyshev points of a span.
  void move_to(const AtPoints<Real>& t, bool shifted) {
    t_ = t;
    shifted_ = shifted;
    if (shifted) phases_ = phases_at(trajectory_, t);
    for (std::size_t j = 0; j < line_points; j += width) {
      const auto [a, b] = rotor_at(load_points<V>(t, j));
      store_points(a, a_, j);
      store_points(b, b_, j);
    }
    is_known_ = 0;
  }

  /// From the envelopes of the terms of one line, which are already without their factor i for odd m.
  void project(std::span<const Term> terms, std::span<const Envelope<Real>> envelopes, Amplitudes& out) {
    if (shifted_) find_shifts(terms[0].harmonic, envelopes);
    for (std::size_t j = 0; j < line_points; j += width) {
      Pair sum{{{V(0), V(0)}, {V(0), V(0)}}};
      const Complex<V> centre = shifted_ ? weight(0, j) : Complex<V>{V(1), V(0)};
      for (std::size_t i = 0; i < terms.size(); ++i) {
        const auto& known = central_factors(terms[i].row);
        add(centre * load_points<V>(envelopes[i], j), {load_points<V>(known[0], j), load_points<V>(known[1], j)}, sum);
      }
      for (const int k : {-2, -1, 1, 2}) {
        if (shifted_) add_shifted(k, j, terms, envelopes, sum);
      }
      for (std::size_t part = 0; part < 2; ++part) {
        store_points(sum[part].re, out[part], j);
        store_points(sum[part].im, out[part + 2], j);
      }
    }
  }

 private:
  using V = LanesOf<Real>;
  using Pair = std::array<Complex<V>, 2>;  ///< for the two outputs
  static constexpr auto width = static_cast<std::size_t>(width_of<V>);

  ECCMODES_DETAIL_INLINE static void add(const Complex<V>& envelope, const Pair& factors, Pair& sum) {
    sum[0] = sum[0] + envelope * factors[0];
    sum[1] = sum[1] + envelope * factors[1];
  }

  /// The a and b of wigner.hpp.
  [[nodiscard]] Pair rotor_at(const V& t) const {
    const auto R = values_at<4>(trajectory_.frame, of_rotation, t);
    const auto& [w, v] = view_.observer;
    const Quaternion<V> r = Quaternion<V>{R[0], {R[1], R[2], R[3]}}.conjugate() * Quaternion<V>{w, {v.x, v.y, v.z}};
    return {{{r.w, r.v.z}, {r.v.y, -r.v.x}}};
  }

  /// What View::factor is for an orbit in a fixed plane.
  [[nodiscard]] ECCMODES_DETAIL_INLINE Pair factors(std::size_t row, const RotorPowers<V>& rotor) const {
    const Complex<V> own = elements_[row][0](rotor), mirror = elements_[row][1](rotor);
    return {{{mirror.re + own.re, own.im - mirror.im},
             {view_.second_sign * (mirror.re - own.re), -view_.second_sign * (mirror.im + own.im)}}};
  }

  const std::array<Envelope<Real>, 2>& central_factors(std::size_t row) {
    for (std::size_t j = 0; j < line_points && !contains(is_known_, row); j += width) {
      const Pair both =
          factors(row, {load_points<V>(a_, j), load_points<V>(b_, j), mode_table[row].m + std::abs(view_.s)});
      for (std::size_t part = 0; part < 2; ++part) store_points(both[part], central_[row][part], j);
    }
    is_known_ |= ModeSet{1} << row;
    return central_[row];
  }

  /// The sum of w_k k^(2n) is (2n - 1)!! i^n, for a line that rises. Envelopes take the conjugate.
  [[nodiscard]] ECCMODES_DETAIL_INLINE Complex<V> weight(int k, std::size_t j) const {
    const Exact<Real> Q;
    const std::array<Complex<Real>, 3> w{{{Q(1, 4), Q(-5, 4)}, {Q(1, 2), Q(2, 3)}, {Q(-1, 8), Q(-1, 24)}}};
    const auto& [re, im] = w[static_cast<std::size_t>(std::abs(k))];
    return {V(re), -im * load_points<V>(direction_, j)};
  }

  void add_shifted(int k, std::size_t j, std::span<const Term> terms, std::span<const Envelope<Real>> envelopes,
                   Pair& sum) const {
    const V reach = static_cast<Real>(k) * load_points<V>(T_, j),
            skew = static_cast<Real>(k) / 6 * load_points<V>(eps_, j);
    const auto [a, b] = rotor_at(load_points<V>(t_, j) + reach * (1 - skew));
    const RotorPowers<V> rotor(a, b, terms[0].harmonic.m + std::abs(view_.s));
    for (std::size_t i = 0; i < terms.size(); ++i) {
      const Complex<V> B = load_points<V>(envelopes[i], j), slope = load_points<V>(slopes_[i], j);
      const Complex<V> moved{B.re * (1 - 2 * skew) + reach * slope.re, B.im * (1 - 2 * skew) + reach * slope.im};
      add(weight(k, j) * moved, factors(terms[i].row, rotor), sum);
    }
  }

  /// T goes to 0 where a line turns, which has a form of its own, and near the two ends, so that the samples fit.
  void find_shifts(Harmonic line, std::span<const Envelope<Real>> envelopes) {
    AtPoints<Real> chirps, bends, orbit;
    for (std::size_t j = 0; j < line_points; ++j) {
      const LinePhase<Real> at = phases_[j](line.m, line.p);
      chirps[j] = at.chirp, bends[j] = at.bend, orbit[j] = phases_[j](1, 1).chirp;
    }
    const Real least = std::numeric_limits<Real>::min();
    const Real &first = trajectory_.frame.breaks.front(), &last = trajectory_.frame.breaks.back();
    for (std::size_t j = 0; j < line_points; j += width) {
      const V chirp = load_points<V>(chirps, j), t = load_points<V>(t_, j), sign = if_less(chirp, 0, -1, 1);
      const V unit = sqrt(sqrt(power(chirp, 4) + power(V(load_points<V>(orbit, j) / 3), 4)) + least);
      const V free = sqrt(power(V(sign * chirp / unit), 3) / (2 * pi<Real>() * unit));
      const V room = greater(lesser(V(t - first), V(last - t)), 0) * (Real(2) / 5);
      const V T = free * room / sqrt(sqrt(sqrt(power(V(free * free), 4) + power(V(room * room), 4) + least)));
      store_points(T, T_, j);
      store_points(
          lesser(greater(V(2 * pi<Real>() * power(T, 3) * sign * load_points<V>(bends, j)), -Real(1) / 2), Real(1) / 2),
          eps_, j);
      store_points(sign, direction_, j);
    }
    const Real scale = 2 / (t_.back() - t_.front());
    for (std::size_t i = 0; i < envelopes.size(); ++i)
      slopes_[i] = {slope_of(envelopes[i].re, scale), slope_of(envelopes[i].im, scale)};
  }

  [[nodiscard]] AtPoints<Real> slope_of(const AtPoints<Real>& values, const Real& scale) const {
    const AtPoints<Real> powers = grid_.polynomial(values);
    AtPoints<Real> slope;
    for (std::size_t j = 0; j < line_points; j += width)
      store_points(V(scale * with_derivatives<2>(powers.data(), line_points, load_points<V>(x_, j))[1]), slope, j);
    return slope;
  }

  const ChebyshevGrid<Real, line_points>& grid_ = ChebyshevGrid<Real, line_points>::get();
  const AtPoints<Real> x_ = grid_.points(-1, 1);
  const Trajectory<Real>& trajectory_;
  const TwistedView<Real>& view_;
  std::array<std::array<WignerElement<Real>, 2>, mode_count> elements_;  ///< of (l, m), and of its mirror image

  AtPoints<Real> t_;
  bool shifted_ = false;
  AtPoints<OrbitPhases<Real>> phases_;
  Envelope<Real> a_;
  Envelope<Real> b_;
  ModeSet is_known_ = 0;
  std::array<std::array<Envelope<Real>, 2>, mode_count> central_;

  AtPoints<Real> T_;  ///< this and the rest are of the line at hand
  AtPoints<Real> eps_;
  AtPoints<Real> direction_;
  std::array<Envelope<Real>, mode_table.back().l> slopes_;
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
