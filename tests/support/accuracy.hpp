// The error of the amplitudes of one binary, as a share of each mode's largest amplitude.
#pragma once

#include <eccmodes/batches.hpp>
#include <eccmodes/debye.hpp>
#include <map>
#include <set>

#include "real_types.hpp"

/// The lowest |p|, and more across the peaks of the modes, which lie at alpha |p| < 5.
inline std::vector<int> telling_p(double e, Random& random) {
  std::set<int> p{1, 2, 3, 4, 5, 6};
  const double alpha = eccmodes::decay_exponent(e);
  for (const double x : {0.003, 0.03, 0.15, 0.4, 0.8, 1.4, 2.2, 3.2, 4.5, 7.0}) {
    p.insert(1 + static_cast<int>(x * random.uniform(0.9, 1.1) / alpha));
  }
  return {p.begin(), p.end()};
}

inline std::vector<eccmodes::Harmonic> both_signs(const std::vector<int>& magnitudes, eccmodes::Order order) {
  std::vector<eccmodes::Harmonic> list;
  for (const auto [l, m] : eccmodes::modes_at(order)) {
    for (const int p : magnitudes) {
      list.push_back({l, m, p});
      list.push_back({l, m, -p});
    }
  }
  return list;
}

/// The largest of the values for each mode. Over a sample of p it understates the peak, which only makes a test harder.
template <class Real>
std::map<eccmodes::Mode, double> peaks(const std::vector<eccmodes::Harmonic>& list,
                                       const std::vector<std::complex<Real>>& values) {
  std::map<eccmodes::Mode, double> peak;
  for (std::size_t i = 0; i < list.size(); ++i) {
    double& largest = peak[{list[i].l, list[i].m}];
    largest = std::max(largest, magnitude(values[i]));
  }
  return peak;
}

struct ErrorTally {
  double largest = 0;
  double squares = 0;
  std::size_t count = 0;
  eccmodes::Harmonic worst;

  void add(double error, eccmodes::Harmonic at) {
    if (error > largest) worst = at;
    largest = std::max(largest, error);
    squares += error * error;
    ++count;
  }
  [[nodiscard]] double rms() const { return std::sqrt(squares / static_cast<double>(count)); }
};

template <class Real>
std::vector<std::complex<Real>> batch(const eccmodes::Binary<Real>& binary, const std::vector<eccmodes::Harmonic>& list,
                                      eccmodes::Order order) {
  std::vector<std::complex<Real>> values(list.size());
  eccmodes::amplitudes(binary, list, values, order);
  return values;
}

/// In units of epsilon. Where the type has lanes, the single amplitude and the batch are different code, and both
/// count.
template <class Real, class Reference>
ErrorTally amplitude_errors(const eccmodes::Binary<Real>& binary, const std::vector<eccmodes::Harmonic>& list,
                            const std::vector<std::complex<Reference>>& reference, eccmodes::Order order) {
  const auto values = batch(binary, list, order);
  const auto peak = peaks(list, reference);
  ErrorTally tally;
  for (std::size_t i = 0; i < list.size(); ++i) {
    const double scale = peak.at({list[i].l, list[i].m});
    tally.add(error_in_eps(values[i], reference[i], scale), list[i]);
    if (sizeof(Real) <= sizeof(double) || i % 23 == 0) {
      tally.add(error_in_eps(eccmodes::amplitude(binary, list[i], order), reference[i], scale), list[i]);
    }
  }
  return tally;
}
