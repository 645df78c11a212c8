// Strains as values, and measures of their difference.
#pragma once

#include <eccmodes/waveform.hpp>

#include "real_types.hpp"

using namespace eccmodes;

/// The waveform engine takes long to compile, so one multiprecision type stands for all.
#ifdef ECCMODES_TEST_VECTOR_TYPES
#define WAVEFORM_TYPES float, double
#else
#define WAVEFORM_TYPES float, double, Quad
#endif

template <class Real>
using Spectrum = std::vector<Polarizations<std::complex<Real>>>;

inline const Observer<double> oblique{400, {0.8, 0.3}};

template <class Real = double>
std::vector<Real> evenly(const detail::Given<Real>& first, const detail::Given<Real>& last, std::size_t size) {
  std::vector<Real> x(size, last);
  for (std::size_t i = 0; i + 1 < size; ++i)
    x[i] = first + (last - first) * static_cast<Real>(i) / static_cast<Real>(size - 1);
  return x;
}

template <template <class> class Signal, class Real>
auto in_time(const Signal<Real>& inspiral, const std::vector<Real>& times,
             const StrainOptions<detail::Given<Real>>& options = {}, const Observer<double>& observer = oblique) {
  std::vector<Polarizations<Real>> h(times.size(), {1, 1});
  time_domain_strain(inspiral,
                     {Real(observer.distance), {Real(observer.direction.theta), Real(observer.direction.phi)}}, times,
                     h, options);
  return h;
}

template <template <class> class Signal, class Real>
auto in_frequency(const Signal<Real>& inspiral, const std::vector<Real>& frequencies,
                  const StrainOptions<detail::Given<Real>>& options = {}, const Observer<double>& observer = oblique) {
  Spectrum<Real> h(frequencies.size(), {Real(1), Real(1)});
  frequency_domain_strain(inspiral,
                          {Real(observer.distance), {Real(observer.direction.theta), Real(observer.direction.phi)}},
                          frequencies, h, options);
  return h;
}

template <class Signal>
std::vector<std::complex<double>> mode_of(const Signal& signal, Mode mode, const std::vector<double>& times,
                                          double tolerance = 1e-4) {
  std::vector<std::complex<double>> h(times.size());
  time_domain_mode(signal, oblique.distance, mode, times, h, {tolerance});
  return h;
}

/// The polarizations from all modes through the highest l.
template <class Signal>
std::vector<Polarizations<double>> from_modes(const Signal& signal, int highest_l, const std::vector<double>& times,
                                              double tolerance) {
  std::vector<Polarizations<double>> sum(times.size());
  for (int l = 2; l <= highest_l; ++l) {
    for (int m = -l; m <= l; ++m) {
      const auto mode = mode_of(signal, {l, m}, times, tolerance);
      for (std::size_t i = 0; i < times.size(); ++i) {
        const auto term = mode[i] * spin_weighted_harmonic({l, m}, oblique.direction);
        sum[i] = {sum[i].plus + term.real(), sum[i].cross - term.imag()};
      }
    }
  }
  return sum;
}

/// A source whose total mass is one second.
template <class Real>
Source<Real> source_of(const Binary<Real>& b) {
  const Real mass = 1 / mass_in_seconds(Real(1));
  return {mass / (1 + b.q), mass * b.q / (1 + b.q), b.e, orbital_frequency(b, mass), b.chi1, b.chi2};
}

/// The power of the difference, over that of the reference. It is at least twice the mismatch.
template <class A, class B>
double error_power(const std::vector<Polarizations<A>>& h, const std::vector<Polarizations<B>>& reference) {
  double error = 0;
  double power = 0;
  for (std::size_t i = 0; i < h.size(); ++i) {
    for (const auto& [a, b] : {std::pair(h[i].plus, reference[i].plus), std::pair(h[i].cross, reference[i].cross)}) {
      error += std::pow(magnitude(B(convert<typename RealPart<B>::Type>(a) - b)), 2);
      power += std::pow(magnitude(b), 2);
    }
  }
  return error / power;
}
