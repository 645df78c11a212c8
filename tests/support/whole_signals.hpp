// Whole signals from a prior, and their FFT.
#pragma once

#include <eccmodes/merger.hpp>

#include "spectra.hpp"

struct WholeDraw {
  Source<double> source;
  CoalesceOptions<double> options;
  Observer<double> observer;

  [[nodiscard]] Coalescence<double> signal() const { return coalesce(source, options); }
};

enum class Kind { aligned, precessing, stars };

/// With the peak at t = 0. The source lies so many M before it, by a Newtonian count.
inline WholeDraw whole_draw(Random& random, Kind kind, double largest_e, double duration) {
  const bool stars = kind == Kind::stars;
  const double q = stars ? random.uniform(1, 1.8) : random.log_uniform(1, 19.9),
               mass = stars ? 2.8 : random.log_uniform(10, 200);
  const double e = random.integer(0, 9) == 0 ? 0 : random.uniform(0, largest_e), spin = stars                   ? 0.1
                                                                                        : kind == Kind::aligned ? 0.99
                                                                                                                : 0.55;
  const double omega = std::pow(5 * (1 + q) * (1 + q) * std::pow(1 - e * e, 3.5) / (256 * q * duration), 3.0 / 8);
  const auto chi = [&] { return random.uniform(-spin, spin); };
  WholeDraw draw{{mass * q / (1 + q), mass / (1 + q), e, omega / (two_pi * mass_in_seconds(mass)), chi(), chi()},
                 {.phases = {random.uniform(0, 6), random.uniform(0, 6)}, .origin = Origin::peak},
                 {400, {random.uniform(0, 3.14), random.uniform(0, 6)}}};
  if (kind != Kind::aligned) draw.options.bodies = {chi(), chi(), chi(), chi()};
  if (stars)
    draw.options.bodies.lambda1 = random.uniform(0, 1000), draw.options.bodies.lambda2 = random.uniform(0, 3000);
  if (random.integer(0, 1) == 0) std::swap(draw.source.m1, draw.source.m2);
  return draw;
}

/// From twice the source's frequency to past the ringdown, evenly in the logarithm.
inline std::vector<double> band_of(const WholeDraw& draw, std::size_t size) {
  const double lowest = 2 * draw.source.orbital_frequency,
               highest = 0.1 / mass_in_seconds(draw.source.m1 + draw.source.m2);
  std::vector<double> f = evenly(0, 1, size);
  for (double& x : f) x = lowest * std::pow(highest / lowest, x);
  return f;
}

/// The mismatch of the spectrum with the FFT of the strain, with no taper and nothing maximised. The noise is white
/// above twice the source's frequency.
inline double mismatch_with_fft(const Coalescence<double>& signal, const Observer<double>& observer, double lowest) {
  const double rate = 2 * highest_frequency(signal);
  const auto size = static_cast<std::size_t>((signal.end() - signal.start()) * rate) + 2;
  const auto times = evenly(signal.start(), signal.start() + static_cast<double>(size - 1) / rate, size);
  const auto [f, expected] =
      transformed(in_time(signal, times, {}, observer), signal.start(), rate, {lowest, rate / 2});
  return error_power(in_frequency(signal, f, {}, observer), expected) / 2;
}

/// The power of the difference of two modes at their best phase, over their power.
inline double error_at_best_phase(const std::vector<std::complex<double>>& h,
                                  const std::vector<std::complex<double>>& reference) {
  std::complex<double> overlap;
  double power = 0, own = 0;
  for (std::size_t i = 0; i < h.size(); ++i)
    overlap += h[i] * conj(reference[i]), power += norm(reference[i]), own += norm(h[i]);
  return (power + own - 2 * abs(overlap)) / power;
}
