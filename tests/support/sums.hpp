// Sums over all harmonics of a mode, term by term.
#pragma once

#include <eccmodes/estimates.hpp>

#include "accuracy.hpp"

using namespace eccmodes;

template <class Real>
Real power_of(const std::complex<Real>& z) {
  return z.real() * z.real() + z.imag() * z.imag();
}

/// The sums of |N|^2, (p - m) |N|^2 and (p - m)^2 |N|^2.
template <class Real>
std::map<Mode, std::array<Real, 3>> summed(const Binary<Real>& binary, Order order) {
  const int p_max =
      12 + static_cast<int>((15 - std::log(eps<Real>) * 0.7) / static_cast<double>(decay_exponent(binary.e)));
  const auto modes = modes_at(order);
  std::vector<std::complex<Real>> n(modes.size() * static_cast<std::size_t>(2 * p_max + 1));
  amplitudes_in_range(binary, {-p_max, p_max}, n, order);
  std::map<Mode, std::array<Real, 3>> sums;
  auto value = n.begin();
  for (const Mode mode : modes) {
    auto& sum = sums[mode] = {Real(0), Real(0), Real(0)};
    for (int p = -p_max; p <= p_max; ++p, ++value) {
      const Real offset = p - mode.m;
      sum = {sum[0] + power_of(*value), sum[1] + offset * power_of(*value),
             sum[2] + offset * offset * power_of(*value)};
    }
  }
  return sums;
}
