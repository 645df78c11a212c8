// The amplitudes of a harmonic of a precessing orbit, as stationary phase needs them.
//
// The factors W of link_factors.hpp change too fast for plain stationary phase. So they are sampled about each
// stationary point, also past the two ends of the signal, and summed with the weights of chirp_weights.hpp. All
// harmonics share the samples, whose unit of time is the T of the main harmonic. A plain twist has five. A wide one has
// 33 or more, for a W that turns by more than a radian in T, as with the spin of a light body.
#pragma once

#include "../../../numerics/sums/chirp_weights.hpp"
#include "../../inspiral/nutation.hpp"
#include "harmonic_phase.hpp"
#include "link_factors.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// The radians by which the orbit turns in T, and by which the spin of a light body does. They stay bounded where the
/// chirp stalls, and stationary phase means little.
template <class V>
std::array<V, 2> radians_in_T(const Trajectory<ScalarOf<V>>& trajectory, const V& t, const HarmonicPhase<V>& orbit) {
  using Real = ScalarOf<V>;
  constexpr int least_chirp = 6;  // about a sixth of a round orbit's, which is 192/5 in these units
  const V y = values_at<1>(trajectory.path, of_y, t)[0];
  const V least = least_chirp * symbols_of(trajectory.binary).nu * power(y, 5);
  const V excess = orbit.chirp / (pi<Real>() * square(orbit.frequency) * least);
  const V radians = 1 / sqrt(V(least * sqrt(sqrt(sqrt(1 + power(excess, 8))))));
  return {radians, radians * y * y * (Real(3) / 2)};
}

/// A derivative may have only the part of a light body's spin, so an inspiral's twist holds that part by itself. Toward
/// the merger more samples find no room, and in the last orbits the twist is that of a spectrum.
template <class Real>
TwistChoice<Real> twist_for_derivatives(const Trajectory<Real>& orbit) {
  constexpr int mixing = 4;          // W has three harmonics of the heavy spin, which is 4 chi y / 3 times as fast
  constexpr int least_radians = 12;  // for 65 samples, whose span grows as the root of their number
  const Body<Real> heavy = pair_of(orbit.bodies)[orbit.bodies.m1 < orbit.bodies.m2 ? 1 : 0];
  TwistChoice<Real> choice{1};
  choice.until.fill(orbit.end());
  for (const Real& t : orbit.intervals) {
    const auto [radians, of_spin] = radians_in_T(orbit, t, OrbitPhases<Real>(orbit, t)(1, 1));
    for (std::size_t k = 0; k < choice.until.size(); ++k)
      if (square(radians) < (least_radians * least_radians << k)) choice.until[k] = lesser(choice.until[k], t);
    const Real more = mixing * sqrt(dot(heavy.u, heavy.u)) / heavy.X * values_at<1>(orbit.path, of_y, t)[0];
    if (t < choice.until[0]) choice.reach = std::max(choice.reach, reach_for(Real((1 + more) * of_spin)));
  }
  return choice;
}

template <class Real>
class Twist {
 public:
  Twist(const Trajectory<Real>& trajectory, const LinkFactors<Real>& factors, const TwistChoice<Real>& choice)
      : trajectory_(trajectory), factors_(factors), choice_(choice) {}

  [[nodiscard]] bool is_wide() const { return count_ > plain_count_; }

  /// With `for_spectrum`, t must be Chebyshev points. Without, the amplitudes are B W.
  void move_to(const AtPoints<Real>& t, bool for_spectrum) {
    const std::size_t reach = choice_.reach_at(t[1]);
    plain_count_ = !for_spectrum ? 1 : choice_.wide < 1 ? 5 : 0;
    count_ = plain_count_ + (for_spectrum && choice_.wide > 0 ? 2 * reach + 1 : 0);
    if (for_spectrum) phases_ = {trajectory_, t}, per_time_ = 2 / (t.back() - t.front());
    AtPoints<Real> nutation;
    for (std::size_t j = 0; j < envelope_points; j += width) {
      Block& block = blocks_[j / width];
      const V at = load_points<V>(t, j);
      block.W.resize(factors_.links.size() * count_), block.weights.resize(count_), block.T = V(0);
      if (for_spectrum) lay_times(block, at, phases_(1, 1, j), reach);
      for (std::size_t k = 0; k < plain_count_; ++k)
        sample(block, k, frame_.rotation_at(V(at + (static_cast<Real>(k) - 2) * block.T)));
      if (is_wide()) store_points(block.nutation.own(), nutation, j);
      for (std::size_t k = plain_count_; k < count_; ++k) sample(block, k, block.nutation.rotation(k - plain_count_));
    }
    if (is_wide()) nutation_slope_ = grid_.slope(nutation), weighed_ = {-1, 0};
  }

  /// For add(). Only a wide twist reads the envelope's slope by the nutation.
  void take(Harmonic harmonic, const Envelope<Real>& envelope, const Envelope<Real>* by_nutation) {
    const auto slope = count_ == 1 ? envelope : Envelope<Real>{grid_.slope(envelope.re), grid_.slope(envelope.im)};
    for (std::size_t j = 0; j < envelope_points; j += width) {
      Block& block = blocks_[j / width];
      const Complex<V> B = block.weights[0] = load_points<V>(envelope, j);
      if (count_ == 1) continue;
      const V per_T = per_time_ * block.T, wide(choice_.wide), rest(1 - choice_.wide);
      const Complex<V> B1 = per_T * load_points<V>(slope, j);
      const HarmonicPhase<V> at = phases_(harmonic.m, harmonic.p, j);
      if (plain_count_ > 0)
        std::copy_n(five_weights(scales_of(at, j), rest * B, rest * B1).begin(), 5, block.weights.begin());
      if (!is_wide()) continue;
      const ChirpScales<V> scales = scales_of(block.nutation.without_ripple(harmonic, at), j);
      if (weighed_ != std::pair(harmonic.m, harmonic.p)) block.wide.weigh(scales);
      // B nutates as fast as W turns. The rest of its change is slow, and must add nothing where W is constant.
      const Complex<V> a = wide * B, b = wide * load_points<V>(*by_nutation, j);
      const Complex<V> drift = wide * B1 - V(per_T * load_points<V>(nutation_slope_, j)) * b;
      const Complex<V> own = block.nutation.gain(harmonic, scales.sign * scales.rho) * a - block.wide.mean_time * drift;
      for (std::size_t k = 0; plain_count_ + k < count_; ++k)
        block.weights[plain_count_ + k] =
            block.wide.weights[k] * (own + block.wide.times[k] * drift + block.nutation.change(k, harmonic, a, b));
    }
    weighed_ = {harmonic.m, harmonic.p};
  }

  /// Adds what the term gives through one of its links to the amplitudes of a SeenHarmonic.
  void add(std::size_t link, std::array<AtPoints<Real>, 4>& to) const {
    for (std::size_t j = 0; j < envelope_points; j += width) {
      const Block& block = blocks_[j / width];
      Complex<V> first{load_points<V>(to[0], j), load_points<V>(to[2], j)},
          second{load_points<V>(to[1], j), load_points<V>(to[3], j)};
      for (std::size_t k = 0; k < count_; ++k) {
        const auto& [W0, W1] = block.W[link * count_ + k];
        first = first + block.weights[k] * W0, second = second + block.weights[k] * W1;
      }
      store_points(first.re, to[0], j), store_points(second.re, to[1], j);
      store_points(first.im, to[2], j), store_points(second.im, to[3], j);
    }
  }

 private:
  using V = PointLanes<Real>;
  static constexpr auto width = static_cast<std::size_t>(width_of<V>);

  /// For one block of lanes among the points.
  struct Block {
    V T;
    std::vector<Pair<V>> W;           ///< by link, and then by sample: the plain ones first
    std::vector<Complex<V>> weights;  ///< of the samples, for the term at hand
    WideWeights<V> wide;
    Nutation<V> nutation;
  };

  /// W runs away toward the merger, so wide times reach through only 5/8 of what a Newtonian chirp has left. That is
  /// 3/4 of the orbit's radians, in T.
  void lay_times(Block& block, const V& t, const HarmonicPhase<V>& orbit, std::size_t reach) {
    const auto [radians, of_spin] = radians_in_T(trajectory_, t, orbit);
    block.T = radians / (2 * pi<Real>() * orbit.frequency);
    if (!is_wide()) return;
    block.wide.lay(reach, of_spin, V(radians * (Real(15) / 32)));
    block.nutation.find(frame_, t, block.T, block.wide.times, reach > least_reach);
  }

  void sample(Block& block, std::size_t k, const std::array<V, 4>& rotation) const {
    const RotorPowers<V> rotor = factors_.rotor_of(factors_.seen(rotation));
    for (std::size_t link = 0; link < factors_.links.size(); ++link)
      block.W[link * count_ + k] = factors_.at(link, rotor);
  }

  /// A harmonic's own T goes to 0 where it turns, which has a form of its own.
  [[nodiscard]] ECCMODES_DETAIL_INLINE ChirpScales<V> scales_of(const HarmonicPhase<V>& at, std::size_t j) const {
    constexpr int slowest = 3;  // a harmonic that chirps so many times slower than the orbit counts as turning
    const V orbit = phases_(1, 1, j).chirp, sign = if_less(at.chirp, 0, -1, 1);
    const V size = sign * at.chirp + magnitude(orbit) + std::numeric_limits<Real>::min();
    const V own = sign * at.chirp / size, main = 1 - own;
    const V rho = 2 * main * power(own, 7) / (power(own, 8) + power(V(main * (Real(1) / slowest)), 8));
    const V eps = 2 * pi<Real>() * rho * rho * power(blocks_[j / width].T, 3) * sign * at.bend;
    return {sign, rho, eps / sqrt(sqrt(1 + power(V(2 * eps), 4)))};  // the series in eps means nothing beyond 1/2
  }

  const ChebyshevGrid<Real, envelope_points>& grid_ = ChebyshevGrid<Real, envelope_points>::get();
  const Trajectory<Real>& trajectory_;
  const LinkFactors<Real>& factors_;
  TwistChoice<Real> choice_;
  ContinuedFrame<Real> frame_{trajectory_};

  std::size_t count_ = 0;  ///< of the samples; this and the rest are of the points at hand
  std::size_t plain_count_ = 0;
  Real per_time_ = 0;
  PhasesAtPoints<Real> phases_;
  AtPoints<Real> nutation_slope_;
  std::pair<int, int> weighed_;  ///< the m and p that the wide weights are for
  std::array<Block, envelope_points / width> blocks_;
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
