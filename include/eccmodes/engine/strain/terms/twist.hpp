// The amplitudes of a harmonic of a precessing orbit, as stationary phase needs them.
//
// The factors W of link_factors.hpp change too fast for plain stationary phase, so it takes their derivatives into
// account (Klein, Cornish and Yunes, arXiv:1408.5158). With T^-2 and eps T^-3 the second and third derivative of the
// phase, and sigma = -i for a harmonic that rises and i for one that falls, B W becomes
//
//     B W + sigma [B T^2 W2 / 2 + (T B1 - eps B / 2) T W1] - [B T^4 W4 / 8 + (T B1 / 2 - 5 eps B / 12) T^3 W3],
//
// where a digit counts derivatives by t. Those of W are differences over five times, which all harmonics share. Their
// step is the T of the main harmonic.
//
// That fails once W turns by a radian in T, as with the spin of a light body. A wide twist writes W as a sum of waves
// exp(i x t / T), and holds to x = 4.5. Each wave only moves the stationary point, so with u = i sigma x it gets
//
//     [B + u (T B1 - eps B / 2)] exp(-sigma [u^2 / 2 - eps u^3 / 6 + 7 eps^2 u^4 / 132]).
//
// The last term is that of a Newtonian chirp. Near the two ends there is no room for it, and the five times take over.
#pragma once

#include "../../../numerics/approximation/wave_stencil.hpp"
#include "harmonic_phase.hpp"
#include "link_factors.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

template <class Real>
class Twist {
 public:
  Twist(const Trajectory<Real>& trajectory, const LinkFactors<Real>& factors, bool is_wide)
      : trajectory_(trajectory), factors_(factors), W_(factors.links.size()), waves_(is_wide ? W_.size() : 0) {}

  /// With `for_spectrum`, t must be Chebyshev points. Without, the amplitudes are B W.
  void move_to(const AtPoints<Real>& t, bool for_spectrum) {
    for_spectrum_ = for_spectrum, has_five_ = true, has_waves_ = false;
    if (for_spectrum) find_step(t);
    for (std::size_t j = 0; j < envelope_points && has_five_; j += width) {
      sample(W_, t, j, for_spectrum ? 2 : 0, for_spectrum ? load_points<V>(step_, j) : V(0));
      for (std::size_t link = 0; link < W_.size() && for_spectrum; ++link)
        differentiate(W_[link][0], j), differentiate(W_[link][1], j);
    }
    for (std::size_t j = 0; j < envelope_points && has_waves_; j += width) {
      sample(waves_, t, j, reach,
             if_less(V(0), load_points<V>(wide_share_, j), load_points<V>(step_, j) * wide_step(), 0));
      for (std::size_t k = 0; k < 2 * waves_.size(); ++k) {
        Waves& W = waves_[k / 2][k % 2];
        Stencil::get().template decompose<V>([&](std::size_t i) { return load_points<V>(W[i], j); },
                                             [&](std::size_t n, const Complex<V>& z) { store_points(z, W[n], j); });
      }
    }
  }

  /// For add(). The envelope is without its factor i for odd m.
  void take(const Term& term, const Envelope<Real>& envelope) {
    of_W_[value] = envelope;
    if (!for_spectrum_) return;
    const Envelope<Real> slope{grid_.slope(envelope.re), grid_.slope(envelope.im)};
    for (std::size_t j = 0; j < envelope_points; j += width) {
      const auto [sign, rho, eps] = scales_of(term.harmonic, j);
      const auto by_sigma = [s = sign](const Complex<V>& z) { return Complex<V>{s * z.im, -s * z.re}; };
      Complex<V> B = load_points<V>(envelope, j);
      Complex<V> B1 = V(rho * per_time_ * load_points<V>(step_, j)) * load_points<V>(slope, j);
      if (has_waves_) {
        const V share = load_points<V>(wide_share_, j);
        take_waves(share * B, share * (B1 - V(eps / 2) * B), {sign, rho, eps}, j);
        store_points(B = V(1 - share) * B, of_W_[value], j), B1 = V(1 - share) * B1;
      }
      store_points(by_sigma(B1 - V(eps / 2) * B), of_W_[first], j);
      store_points(by_sigma(V(rho / 2) * B), of_W_[second], j);
      store_points(V(-rho / 2) * (B1 - V(eps * (Real(5) / 6)) * B), of_W_[third], j);
      store_points(V(-rho * rho / 8) * B, of_W_[fourth], j);
    }
  }

  /// Adds what the term gives through one of its links to the amplitudes of a SeenHarmonic.
  void add(std::size_t link, std::array<AtPoints<Real>, 4>& to) const {
    for (std::size_t j = 0; j < envelope_points; j += width) {
      for (std::size_t part = 0; part < 2; ++part) {
        Complex<V> sum{load_points<V>(to[part], j), load_points<V>(to[part + 2], j)};
        for (std::size_t k = for_spectrum_ ? first : value; k <= (for_spectrum_ ? fourth : value) && has_five_; ++k)
          sum = sum + load_points<V>(of_W_[k], j) * load_points<V>(W_[link][part][k], j);
        for (std::size_t n = 0; n < Stencil::size && has_waves_; ++n)
          sum = sum + load_points<V>(of_waves_[n], j) * load_points<V>(waves_[link][part][n], j);
        store_points(sum.re, to[part], j), store_points(sum.im, to[part + 2], j);
      }
    }
  }

 private:
  using V = PointLanes<Real>;
  static constexpr auto width = static_cast<std::size_t>(width_of<V>);

  /// W at five times, and then in their place W itself and its derivatives, in units of the step.
  using Samples = std::array<Envelope<Real>, 5>;
  enum : std::size_t { first, second, value, third, fourth };

  static constexpr int reach = 16;
  using Stencil = WaveStencil<Real, reach>;
  using Waves = std::array<Envelope<Real>, Stencil::size>;

  /// In T. With a shorter one, the stationary points of a harmonic with p = 1 would leave the stencil.
  static Real wide_step() { return Real(3) / 5; }

  /// So many steps to each side of t, into the middle of W.
  template <class Some>
  void sample(std::vector<std::array<Some, 2>>& W, const AtPoints<Real>& t, std::size_t j, int steps, const V& step) {
    for (int k = -steps; k <= steps; ++k) {
      const RotorPowers<V> rotor =
          factors_.rotor_of(factors_.rotation_at(V(load_points<V>(t, j) + static_cast<Real>(k) * step)));
      for (std::size_t link = 0; link < W.size(); ++link) {
        const Pair<V> both = factors_.at(link, rotor);
        for (std::size_t part = 0; part < 2; ++part)
          store_points(both[part], (&W[link][part][std::tuple_size_v<Some> / 2])[k], j);
      }
    }
  }

  /// The factor of each wave is (B + u slope) times its phasor.
  [[gnu::noinline]] void take_waves(const Complex<V>& B, const Complex<V>& slope, const std::array<V, 3>& scales,
                                    std::size_t j) {
    const auto& [sign, rho, eps] = scales;
    const V size = sign * rho * (1 / (2 * pi<Real>())), per_step = sign / wide_step();
    const std::array<V, 3> turns{size / 2, size * eps / -6, size * eps * eps * (Real(7) / 132)};
    for (std::size_t n = 0; const Real& theta : Stencil::get().theta) {
      const V u = per_step * theta;
      store_points((B + u * slope) * turn_phasor(V(u * u * (turns[0] + u * (turns[1] + u * turns[2])))), of_waves_[n++],
                   j);
    }
  }

  static void differentiate(Samples& W, std::size_t j) {
    const auto at = [&](std::size_t k) { return load_points<V>(W[k], j); };
    const Complex<V> odd = at(3) - at(1), far_odd = at(4) - at(0), even = at(3) + at(1) - V(2) * at(2),
                     far_even = at(4) + at(0) - V(2) * at(2);
    store_points(V(Real(1) / 12) * (V(8) * odd - far_odd), W[first], j);
    store_points(V(Real(1) / 12) * (V(16) * even - far_even), W[second], j);
    store_points(V(Real(1) / 2) * far_odd - odd, W[third], j);
    store_points(far_even - V(4) * even, W[fourth], j);
  }

  /// It goes to 0 near the two ends, so that the five times fit. The waves come in over a third of their reach.
  void find_step(const AtPoints<Real>& t) {
    phases_ = {trajectory_, t};
    per_time_ = 2 / (t.back() - t.front());
    const Real &start = trajectory_.frame.breaks.front(), &end = trajectory_.frame.breaks.back();
    for (std::size_t j = 0; j < envelope_points; j += width) {
      const V at = load_points<V>(t, j), orbit = phases_(1, 1, j).chirp;
      const V room = greater(lesser(V(at - start), V(end - at)), 0) * (Real(2) / 5);
      const V steps = sqrt(sqrt(sqrt(1 + power(V(4 * pi<Real>() * orbit * room * room), 4))));
      store_points(V(room / steps), step_, j);
      store_points(smooth_step(V(steps * (Real(15) / 2 / (reach * wide_step())) - 3)), wide_share_, j);
    }
    const auto [least, most] = std::minmax_element(wide_share_.begin(), wide_share_.end());
    has_waves_ = !waves_.empty() && *most > 0, has_five_ = !has_waves_ || *least < 1;
  }

  /// The sign of a harmonic's chirp, T^2, and eps T, in units of the step. T goes to 0 where a harmonic turns, which
  /// has a form of its own.
  [[nodiscard]] ECCMODES_DETAIL_INLINE std::array<V, 3> scales_of(Harmonic harmonic, std::size_t j) const {
    constexpr int slowest = 3;  // a harmonic that chirps so many times slower than the orbit counts as turning
    const HarmonicPhase<V> at = phases_(harmonic.m, harmonic.p, j);
    const V orbit = phases_(1, 1, j).chirp, sign = if_less(at.chirp, 0, -1, 1);
    const V size = sign * at.chirp + magnitude(orbit) + std::numeric_limits<Real>::min();
    const V own = sign * at.chirp / size, main = 1 - own;
    const V rho = 2 * main * power(own, 3) / (power(own, 4) + power(V(main * (Real(1) / slowest)), 4));
    const V eps = 2 * pi<Real>() * rho * rho * power(load_points<V>(step_, j), 3) * sign * at.bend;
    return {sign, rho, eps / sqrt(1 + 4 * eps * eps)};  // the series in eps means nothing beyond 1/2
  }

  const ChebyshevGrid<Real, envelope_points>& grid_ = ChebyshevGrid<Real, envelope_points>::get();
  const Trajectory<Real>& trajectory_;
  const LinkFactors<Real>& factors_;

  bool for_spectrum_ = false;  ///< this and the rest are of the points at hand
  bool has_five_ = true;
  bool has_waves_ = false;
  Real per_time_ = 0;
  AtPoints<Real> step_;
  AtPoints<Real> wide_share_;
  PhasesAtPoints<Real> phases_;
  std::vector<std::array<Samples, 2>> W_;    ///< by link and output
  Samples of_W_;                             ///< the factors of those, for the term at hand
  std::vector<std::array<Waves, 2>> waves_;  ///< this and the next are the same for a wide twist
  Waves of_waves_;
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
