// An inspiral under Peters' equations, with G = c = M = 1. The phasing is leading order, with periastron advance added:
// it shows how the amplitudes are used, and is no waveform model.
#pragma once

#include <array>
#include <boost/numeric/odeint/stepper/runge_kutta4.hpp>
#include <eccmodes/eccmodes.hpp>
#include <vector>

struct Inspiral {
  std::vector<double> time;
  std::vector<eccmodes::Binary<double>> binaries;
  std::vector<eccmodes::Phases<double>> phases;
};

/// Steps evenly in the eccentric anomaly, which puts nodes where the signal is fast, until y reaches y_end.
inline Inspiral evolve(const eccmodes::Binary<double>& start, double y_end, int nodes_per_orbit) {
  using State = std::array<double, 5>;  // e, y, ell, lambda, t
  const double nu = start.q / ((1 + start.q) * (1 + start.q));
  const auto rates = [nu](const State& x, State& rate, double u) {
    const double e2 = x[0] * x[0];
    const double y = x[1];
    const double omega = std::pow((1 - e2) * y * y, 1.5);
    const double n = omega / (1 + 3 * y * y);
    const double dt = (1 - x[0] * std::cos(u)) / n;
    const double loss = nu * omega * std::pow(y, 5) * dt;
    rate = {-loss * x[0] * (304 + 121 * e2) / 15, loss * y * (32 + 28 * e2) / 5, n * dt, omega * dt, dt};
  };
  Inspiral track;
  boost::numeric::odeint::runge_kutta4<State> stepper;
  const double step = 2 * std::numbers::pi / nodes_per_orbit;
  State x{start.e, start.y, 0, 0, 0};
  for (int k = 0; x[1] < y_end; stepper.do_step(rates, x, step * k++, step)) {
    track.time.push_back(x[4]);
    track.binaries.push_back({x[0], x[1], start.q, start.chi1, start.chi2});
    track.phases.push_back({x[2], x[3]});
  }
  return track;
}

/// Selects at every `stride`-th node and the last, then evaluates those harmonics at all nodes.
inline std::vector<eccmodes::Polarizations<double>> waveform(const Inspiral& track, double tolerance,
                                                             std::size_t stride,
                                                             const eccmodes::Direction<double>& direction) {
  const std::size_t nodes = track.binaries.size();
  std::vector<eccmodes::Binary<double>> sparse;
  for (std::size_t k = 0; k < nodes + stride - 1; k += stride) sparse.push_back(track.binaries[std::min(k, nodes - 1)]);
  const auto chosen = eccmodes::select_along(sparse, tolerance);

  std::vector<std::complex<double>> amplitudes(chosen.size() * nodes);
  eccmodes::amplitudes_along(track.binaries, eccmodes::harmonics_of(chosen), amplitudes);

  std::vector<eccmodes::Polarizations<double>> h;
  std::vector<eccmodes::HarmonicAmplitude<double>> terms;
  for (std::size_t k = 0; k < nodes; ++k) {
    terms.clear();
    for (std::size_t i = 0; i < chosen.size(); ++i) {
      // Between two nodes of the selection, a harmonic is on if either of them needs it.
      const bool on = (k + stride - 1) / stride >= chosen[i].first && k / stride <= chosen[i].last;
      if (on) terms.push_back({chosen[i].harmonic, amplitudes[i * nodes + k]});
    }
    h.push_back(eccmodes::polarizations(terms, track.phases[k], direction));
  }
  return h;
}
