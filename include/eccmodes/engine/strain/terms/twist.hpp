// The amplitudes of a harmonic of a precessing orbit, as an observer in the inertial frame sees them.
//
// Each mode of the orbit's own frame is weighted by W_lm(t), an element of Wigner's matrix for the rotation from that
// frame to the observer's. W changes too fast for plain stationary phase, so a spectrum takes its derivatives into
// account (Klein, Cornish and Yunes, arXiv:1408.5158). With T^-2 and eps T^-3 the second and third derivative of the
// phase, and sigma = -i for a harmonic that rises and i for one that falls, B W becomes
//
//     B W + sigma [B T^2 W2 / 2 + (T B1 - eps B / 2) T W1] - [B T^4 W4 / 8 + (T B1 / 2 - 5 eps B / 12) T^3 W3],
//
// where a digit counts derivatives by t. Those of W are differences over five times, which all harmonics share. Their
// step is the T of the main harmonic.
#pragma once

#include "../../../numerics/special/wigner.hpp"
#include "../../inspiral/view.hpp"
#include "harmonic_phase.hpp"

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

  /// For the harmonics of these terms. With `for_spectrum`, t must be Chebyshev points.
  void move_to(const AtPoints<Real>& t, bool for_spectrum, std::span<const Term> terms) {
    for_spectrum_ = for_spectrum;
    ModeSet rows = 0;
    int highest_m = 0;
    for (const Term& term : terms) rows |= ModeSet{1} << term.row, highest_m = std::max(highest_m, term.harmonic.m);
    if (for_spectrum) find_step(t);
    for (std::size_t j = 0; j < envelope_points; j += width) {
      for (int k = for_spectrum ? -2 : 0; k <= (for_spectrum ? 2 : 0); ++k) {
        const V later = k == 0 ? V(0) : static_cast<Real>(k) * load_points<V>(step_, j);
        const auto [a, b] = rotor_at(load_points<V>(t, j) + later);
        const RotorPowers<V> rotor(a, b, highest_m + std::abs(view_.s));
        for_each_lane(rows, [&](int row) {
          const Pair both = factors(static_cast<std::size_t>(row), rotor);
          for (std::size_t part = 0; part < 2; ++part) store_points(both[part], W_.data()[row][part].data()[k + 2], j);
        });
      }
      if (!for_spectrum) continue;
      for_each_lane(rows, [&](int row) {
        for (auto& samples : W_.data()[row]) differentiate(samples, j);
      });
    }
  }

  /// From the envelopes of the terms of one harmonic, which are already without their factor i for odd m.
  void project(std::span<const Term> terms, std::span<const Envelope<Real>> envelopes, Amplitudes& out) const {
    for (std::size_t j = 0; j < envelope_points; j += width) {
      Pair sum{{{V(0), V(0)}, {V(0), V(0)}}};
      const auto add = [&](std::size_t row, std::size_t place, const Complex<V>& factor)
          __attribute__((always_inline)) {
        sum[0] = sum[0] + factor * load_points<V>(W_[row][0][place], j);
        sum[1] = sum[1] + factor * load_points<V>(W_[row][1][place], j);
      };
      for (std::size_t i = 0; i < terms.size(); ++i) add(terms[i].row, value, load_points<V>(envelopes[i], j));
      if (for_spectrum_) {
        const auto [sign, rho, eps] = scales_of(terms[0].harmonic, j);
        const auto times = [](const V& x, const Complex<V>& z) { return Complex<V>{x * z.re, x * z.im}; };
        const auto by_sigma = [&, s = sign](const Complex<V>& z) { return Complex<V>{s * z.im, -s * z.re}; };
        for (std::size_t i = 0; i < terms.size(); ++i) {
          const Complex<V> B = load_points<V>(envelopes[i], j);
          const Envelope<Real> slope{grid_.slope(envelopes[i].re), grid_.slope(envelopes[i].im)};
          const Complex<V> B1 = times(V(rho * per_time_ * load_points<V>(step_, j)), load_points<V>(slope, j));
          add(terms[i].row, first, by_sigma(B1 + times(V(-eps / 2), B)));
          add(terms[i].row, second, by_sigma(times(V(rho / 2), B)));
          add(terms[i].row, third, times(V(-rho / 2), B1 + times(V(eps * (Real(-5) / 6)), B)));
          add(terms[i].row, fourth, times(V(-rho * rho / 8), B));
        }
      }
      for (std::size_t part = 0; part < 2; ++part) {
        store_points(sum[part].re, out[part], j);
        store_points(sum[part].im, out[part + 2], j);
      }
    }
  }

 private:
  using V = PointLanes<Real>;
  using Pair = std::array<Complex<V>, 2>;  ///< for the two outputs
  static constexpr auto width = static_cast<std::size_t>(width_of<V>);

  /// W at five times, and then in their place W itself and its derivatives, in units of the step.
  using Samples = std::array<Envelope<Real>, 5>;
  enum : std::size_t { first, second, value, third, fourth };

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

  static void differentiate(Samples& W, std::size_t j) {
    for (AtPoints<Real> Envelope<Real>::*part : {&Envelope<Real>::re, &Envelope<Real>::im}) {
      const auto at = [&](std::size_t k) { return load_points<V>(W[k].*part, j); };
      const V odd = at(3) - at(1), far_odd = at(4) - at(0), even = at(3) + at(1) - 2 * at(2),
              far_even = at(4) + at(0) - 2 * at(2);
      store_points(V((8 * odd - far_odd) * (Real(1) / 12)), W[first].*part, j);
      store_points(V((16 * even - far_even) * (Real(1) / 12)), W[second].*part, j);
      store_points(V(far_odd / 2 - odd), W[third].*part, j);
      store_points(V(far_even - 4 * even), W[fourth].*part, j);
    }
  }

  /// It goes to 0 near the two ends, so that the five times fit.
  void find_step(const AtPoints<Real>& t) {
    const auto phases = phases_at(trajectory_, t);
    for (std::size_t j = 0; j < envelope_points; ++j) {
      const HarmonicPhase<Real> periastron = phases[j](1, 0), anomaly = phases[j](0, 1);
      chirp_[0][j] = periastron.chirp, chirp_[1][j] = anomaly.chirp;
      bend_[0][j] = periastron.bend, bend_[1][j] = anomaly.bend;
    }
    per_time_ = 2 / (t.back() - t.front());
    const Real &start = trajectory_.frame.breaks.front(), &end = trajectory_.frame.breaks.back();
    for (std::size_t j = 0; j < envelope_points; j += width) {
      const V at = load_points<V>(t, j), orbit = load_points<V>(chirp_[0], j) + load_points<V>(chirp_[1], j);
      const V room = greater(lesser(V(at - start), V(end - at)), 0) * (Real(2) / 5);
      store_points(V(room / sqrt(sqrt(sqrt(1 + power(V(4 * pi<Real>() * orbit * room * room), 4))))), step_, j);
    }
  }

  /// The sign of a harmonic's chirp, T^2, and eps T, in units of the step. T goes to 0 where a harmonic turns, which
  /// has a form of its own.
  [[nodiscard]] std::array<V, 3> scales_of(Harmonic harmonic, std::size_t j) const {
    const auto of = [&](const std::array<AtPoints<Real>, 2>& x, int m, int p) {
      return static_cast<Real>(m) * load_points<V>(x[0], j) + static_cast<Real>(p) * load_points<V>(x[1], j);
    };
    constexpr int slowest = 3;  // a harmonic that chirps so many times slower than the orbit counts as turning
    const V chirp = of(chirp_, harmonic.m, harmonic.p), orbit = of(chirp_, 1, 1), sign = if_less(chirp, 0, -1, 1);
    const V per_size = 1 / (sign * chirp + greater(orbit, -orbit) + std::numeric_limits<Real>::min());
    const V own = sign * chirp * per_size, main = 1 - own;
    const V rho = 2 * main * power(own, 3) / (power(own, 4) + power(V(main * (Real(1) / slowest)), 4));
    const V eps =
        2 * pi<Real>() * rho * rho * power(load_points<V>(step_, j), 3) * sign * of(bend_, harmonic.m, harmonic.p);
    return {sign, rho, eps / sqrt(1 + 4 * eps * eps)};  // the series in eps means nothing beyond 1/2
  }

  const ChebyshevGrid<Real, envelope_points>& grid_ = ChebyshevGrid<Real, envelope_points>::get();
  const Trajectory<Real>& trajectory_;
  const TwistedView<Real>& view_;
  std::array<std::array<WignerElement<Real>, 2>, mode_count> elements_;  ///< of (l, m), and of its mirror image

  bool for_spectrum_ = false;  ///< this and the rest are of the points at hand
  Real per_time_ = 0;
  AtPoints<Real> step_;
  std::array<AtPoints<Real>, 2> chirp_;  ///< of the periastron, and of ell
  std::array<AtPoints<Real>, 2> bend_;
  std::array<std::array<Samples, 2>, mode_count> W_;  ///< by row and output
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
