// The caller's circular modes as a baseline.
//
// Lambda is a fit of long polynomials to their phase, and the envelopes take up whatever that leaves. Before the first
// sample, where a signal may only fade in, the inspiral is Newtonian.
#pragma once

#include "circular_samples.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

template <class Real>
class SampledBaseline final : public Baseline<Real> {
 public:
  using typename Baseline<Real>::Reading;

  SampledBaseline(const Caller& caller, const CircularModes<Real>& given, const Binary<Real>& binary)
      : caller_(caller), samples_(caller, given), factor_(-1 / (4 * sqrt(pi<Real>() / 5) * symbols_of(binary).nu)) {
    this->modes = samples_.modes;
    this->known_from = samples_.first;
    this->why_unknown = samples_.are_noisy ? "noisy, as the phase of their (2,2) mode falls back" : "too short";
    fit_phase();
    this->breaks.u = phase_.breaks;
    // A Newtonian inspiral has dtau/dlog y = -8 tau. Within a factor 2 of that, the first samples say how it goes on.
    const auto [lambda, rate, chirp] = PieceView<Real>(phase_, 0).template derivatives<3>(0, samples_.first);
    first_y_ = y_at(samples_.first + epsilon<Real>());
    first_pace_ = std::clamp(Real(3 * rate / greater(chirp, epsilon<Real>() * rate)), Real(-4 * samples_.first),
                             Real(-16 * samples_.first));
    find_convention(symbols_of(binary));
  }

  [[nodiscard]] Real y_at(const Real& u) const override {
    if (u < samples_.first) return first_y_ * exp((u - samples_.first) / units_per_log);
    return cube_root(rate_at(phase_.find(u), u));
  }

  [[nodiscard]] Reading read(const Real& from, const Real& to) const override {
    AtNodes<Real> u = StepGrid<Real>::get().points(from, to);
    if (to > samples_.first) {
      for (Real& x : u) x = rate_at(phase_.find((from + to) / 2), x);
      return this->reading_of(u, from, to);
    }
    Reading reading;
    reading.u = u;
    reading.log_y_rate.fill(Real(1) / units_per_log);
    for (std::size_t j = 0; j < step_nodes; ++j) {
      reading.y[j] = y_at(u[j]);
      reading.tau_rate[j] = first_pace_ * power(Real(first_y_ / reading.y[j]), 8) / units_per_log;
    }
    return reading;
  }

  void envelopes(const AtNodes<Real>& u, const AtNodes<Real>& y, std::span<Complex<AtNodes<Real>>> out) const override {
    for (std::size_t j = 0; j < step_nodes; ++j) {
      const auto H = envelopes_at(greater(u[j], samples_.first));
      for_each_lane(this->modes, [&](int bit) {
        const auto row = static_cast<std::size_t>(bit);
        const Real size =
            u[j] < samples_.first ? power(Real(y[j] / first_y_), 2 + mode_table[row].leading_order()) : Real(1);
        out[place_in(this->modes, row)].re[j] = size * H[row].real();
        out[place_in(this->modes, row)].im[j] = size * H[row].imag();
      });
    }
  }

 private:
  [[nodiscard]] Real rate_at(std::size_t piece, const Real& tau) const {
    const Real rate = PieceView<Real>(phase_, piece).template derivatives<2>(0, tau)[1];
    require(rate > 0, caller_, "the frequency of the circular (2,2) mode", rate,
            "positive throughout: it is too noisy");
    return rate;
  }

  void fit_phase() {
    // In M: about two damping times, and two orbits. A shorter polynomial would follow noise.
    constexpr int longest_in_ringdown = 24, shortest_in_inspiral = 100;
    const Real smooth = Real(1) / 20'000;  // radians; the envelopes take up what is left
    std::vector<Real> ends{samples_.faint, 0, end_of_forcing, start_of_fade, plunge_checkpoint, start_of_plunge};
    while (ends.back() * 5 / 2 > samples_.first) ends.push_back(2 * ends.back());
    for (Real from = samples_.first; !ends.empty();) {
      const Real to = ends.back();
      AtNodes<Real> values = StepGrid<Real>::get().points(from, to);
      const Real offset = samples_.phase(from);
      for (Real& x : values) x = samples_.phase(x) - offset;
      const AtNodes<Real> series = StepGrid<Real>::get().series(values);
      const Real rough = StepGrid<Real>::unresolved(series) + abs(series[step_nodes - 3]);
      if ((from >= 0 && to - from > longest_in_ringdown) || (rough > smooth && to - from > shortest_in_inspiral)) {
        ends.push_back((from + to) / 2);
        continue;
      }
      add_piece(from, to, offset, StepGrid<Real>::get().powers(series));
      from = to;
      ends.pop_back();
    }
    // What is fainter may be noise, so there the rate is held.
    const auto [lambda, rate] = PieceView<Real>(phase_, phase_.size() - 1).template derivatives<2>(0, samples_.faint);
    const Real rest = samples_.last - samples_.faint, count = ceil(rest / longest_in_ringdown);
    for (Real k = 0; k < count; k += 1) {
      const Real from = phase_.breaks.back(), half = rest / count / 2;
      add_piece(from, from + 2 * half, lambda + rate * (from + half - samples_.faint), {0, rate * half});
    }
  }

  void add_piece(const Real& from, const Real& to, const Real& offset, AtNodes<Real> powers) {
    powers[0] += offset;
    phase_.append(from, to, (from + to) / 2, 2 / (to - from), std::span(&powers, 1));
  }

  [[nodiscard]] std::array<std::complex<Real>, mode_count> envelopes_at(const Real& tau) const {
    const auto stencil = samples_.around(tau);
    std::array<Complex<Real>, stencil_size> turn;
    for (std::size_t k = 0; k < turn.size(); ++k) {
      const Real t = samples_.time(stencil.first + k);
      turn[k] = phasor(Real(PieceView<Real>(phase_, phase_.find(t)).value(0, t) + quarter_turns_ * pi<Real>() / 2));
    }
    std::array<std::complex<Real>, mode_count> H{};
    for_each_lane(this->modes, [&](int bit) {
      const auto row = static_cast<std::size_t>(bit);
      H[row] = static_cast<Real>(parity(quarter_turns_)) * factor_ * stencil.of([&](std::size_t i) {
        return std::complex<Real>(samples_.value(row, i) * to_std(turned(turn[i - stencil.first], mode_table[row].m)));
      });
    });
    return H;
  }

  /// The (2,2) mode leaves open which body is which, and the sign of all modes. The others settle both, by how they
  /// agree with their leading order.
  void find_convention(const Symbols<Real>& bodies) {
    const Real y = y_at(start_of_plunge);
    std::pair<Real, int> best{std::numeric_limits<Real>::lowest(), 0};
    for (quarter_turns_ = 0; quarter_turns_ < 4; ++quarter_turns_) {
      const auto H = envelopes_at(start_of_plunge);
      Real agreement = 0;
      for (std::size_t row = 0; row < mode_count; ++row) {
        Complex<Real> leading = leading_circular_amplitude(row, bodies);
        if (row == find_mode(2, 1)) leading.im -= y * bodies.dchi;  // all that equal masses have
        agreement += (H[row] * conj(to_std(leading))).real() * power(y, mode_table[row].leading_order());
      }
      if (agreement > best.first + sqrt(epsilon<Real>())) best = {agreement, quarter_turns_};
    }
    quarter_turns_ = best.second;
  }

  Caller caller_;
  CircularSamples<Real> samples_;
  Real factor_;  ///< from LALSuite's r h / M
  Piecewise<Real, 1> phase_{step_nodes, {}, {}};
  int quarter_turns_ = 0;
  Real first_y_ = 0;
  Real first_pace_ = 0;  ///< dtau / dlog y
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
