// Spectra that owe nothing to the library's own synthesis in frequency.
#pragma once

#include <set>

#include "catch.hpp"
#include "fft.hpp"
#include "waveforms.hpp"

inline constexpr double two_pi = 2 * std::numbers::pi;

/// Rises smoothly from 0 at x = 0 to 1 at x = 1.
inline double ramp(double x) { return x <= 0 ? 0 : x >= 1 ? 1 : 1 / (1 + std::exp(1 / x - 1 / (1 - x))); }

/// Of rows of this size, which lie one after the other.
inline Spectrum<double> sum_of(const Spectrum<double>& rows, std::size_t size) {
  Spectrum<double> sum(size);
  for (std::size_t k = 0; k < rows.size(); ++k)
    sum[k % size].plus += rows[k].plus, sum[k % size].cross += rows[k].cross;
  return sum;
}

/// Of the rows by m, each times exp(i m d).
template <class Signal>
Spectrum<double> sum_by_m(const Signal& signal, const std::vector<double>& f, const StrainOptions<double>& options,
                          const Observer<double>& observer, double d) {
  const std::vector<int> m = m_values_of(signal, options);
  Spectrum<double> rows(m.size() * f.size(), {std::nan(""), 0});
  frequency_domain_strain_by_m(signal, observer, f, rows, options);
  for (std::size_t k = 0; k < rows.size(); ++k) {
    const auto turn = std::polar(1.0, m[k / f.size()] * d);
    rows[k] = {rows[k].plus * turn, rows[k].cross * turn};
  }
  return sum_of(rows, f.size());
}

using Sampled = std::pair<std::vector<double>, Spectrum<double>>;

/// The frequencies of a band, and the FFT there of a strain that is sampled from t = `first` on.
inline Sampled transformed(const std::vector<Polarizations<double>>& h, double first, double rate,
                           std::pair<double, double> band) {
  const std::size_t size = std::bit_ceil(h.size());
  std::vector<std::complex<double>> z(size);
  for (std::size_t i = 0; i < h.size(); ++i) z[i] = {h[i].plus, h[i].cross};
  fft(z);
  Sampled sampled;
  const double step = rate / static_cast<double>(size);
  for (auto k = static_cast<std::size_t>(band.first / step); static_cast<double>(k) * step < band.second; ++k) {
    const double f = sampled.first.emplace_back(static_cast<double>(k) * step);
    const auto own = z[(size - k) % size];
    const auto factor = std::polar(1 / (2 * rate), -two_pi * f * first);
    sampled.second.push_back(
        {(own + std::conj(z[k])) * factor, (own - std::conj(z[k])) * factor / std::complex(0.0, 1.0)});
  }
  return sampled;
}

template <class Taper>
std::vector<Polarizations<double>> tapered(std::vector<Polarizations<double>> h, const std::vector<double>& times,
                                           Taper taper) {
  for (std::size_t i = 0; i < h.size(); ++i) {
    const double factor = taper(times[i]);
    h[i] = {factor * h[i].plus, factor * h[i].cross};
  }
  return h;
}

/// A taper that rises and falls within so many seconds of two times.
inline auto ramps_between(double first, double last, std::pair<double, double> ramps) {
  return [=](double t) { return ramp((t - first) / ramps.first) * ramp((last - t) / ramps.second); };
}

/// The transform of an inspiral from t = 0, which is tapered within `ramps` of its two ends.
inline Sampled by_fft(const Inspiral<double>& inspiral, const StrainOptions<double>& options, std::size_t size,
                      double rate, std::pair<double, double> ramps, std::pair<double, double> band) {
  REQUIRE(inspiral.end() < static_cast<double>(size) / rate);
  const auto times = evenly(0, static_cast<double>(size - 1) / rate, size);
  return transformed(tapered(in_time(inspiral, times, options), times, ramps_between(0, inspiral.end(), ramps)), 0,
                     rate, band);
}

/// Plain stationary phase, with a root and an amplitude of its own for each harmonic at each frequency.
inline Spectrum<double> term_by_term(const Inspiral<double>& inspiral, double total_mass, const std::vector<double>& f,
                                     double tolerance, Phasing phasing = Phasing::three_and_half_pn) {
  const auto rate_at = [&](double t) { return rates(inspiral.binary(t), phasing); };
  const auto frequency = [&](Harmonic h, const Rates<double>& rate) {
    return (h.m * rate.mean_phase + (h.p - h.m) * rate.mean_anomaly) / (two_pi * mass_in_seconds(total_mass));
  };
  const double first = inspiral.orbital_frequency(inspiral.start()), last = inspiral.orbital_frequency(inspiral.end());
  std::vector<std::pair<double, Rates<double>>> track;
  std::set<Harmonic> harmonics;
  for (const double x : evenly(0, 1, 33)) {
    const double t = inspiral.time_of_frequency(first * std::pow(last / first, x));
    track.emplace_back(t, rate_at(t));
    for (const auto& item : select_harmonics(inspiral.binary(t), tolerance)) harmonics.insert(item.harmonic);
  }
  Spectrum<double> spectrum(f.size());
  const auto add = [&](Harmonic h, std::size_t i, double signed_f, double early, double late) {
    const auto at = [&](double t) { return frequency(h, rate_at(t)); };
    const double t = detail::root_between<double>([&](double x) { return at(x) - signed_f; }, early, late);
    const double a = std::max(t - (late - early) / 4096, early), b = std::min(t + (late - early) / 4096, late);
    const double chirp = (at(b) - at(a)) / (b - a);
    const Binary<double> binary = inspiral.binary(t);
    const std::vector term{HarmonicAmplitude<double>{h, amplitude(binary, h)}};
    auto ahead = term;  // by a quarter of a cycle
    ahead[0].value *= std::complex(0.0, -1.0);
    const Phases<double> phases{inspiral(t).mean_anomaly, inspiral(t).mean_phase};
    const auto [now, later] =
        std::pair(polarizations(term, phases, oblique.direction), polarizations(ahead, phases, oblique.direction));
    const double sign = signed_f > 0 ? 1 : -1;
    const auto factor = std::polar(strain_scale(binary, total_mass, oblique.distance) / (2 * std::sqrt(abs(chirp))),
                                   two_pi * (std::copysign(0.125, sign * chirp) - f[i] * t));
    spectrum[i].plus += factor * std::complex(now.plus, -sign * later.plus);
    spectrum[i].cross += factor * std::complex(now.cross, -sign * later.cross);
  };
  for (const Harmonic h : harmonics) {
    for (std::size_t k = 1; k < track.size(); ++k) {
      const double from = frequency(h, track[k - 1].second), to = frequency(h, track[k].second);
      for (std::size_t i = 0; i < f.size(); ++i) {
        for (const double signed_f : {f[i], -f[i]}) {
          if ((from < signed_f) != (to < signed_f)) add(h, i, signed_f, track[k - 1].first, track[k].first);
        }
      }
    }
  }
  return spectrum;
}
