// Sums harmonics of fixed amplitude into the two polarizations.
#pragma once

#include "../../numerics/sums/fourier_sum.hpp"
#include "../../types/selection_options.hpp"
#include "../amplitudes/time_domain.hpp"
#include "../orbit/sky.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

template <class Real>
using Terms = std::span<const HarmonicAmplitude<Real>>;

/// The sum of Eq. (9) over terms of one mode, without the factor in front.
template <class V, class Real>
Complex<V> sum_over_p(const FourierSum<V>& sum, Terms<Real> terms) {
  return sum(terms.size(), [&](std::size_t i) { return std::pair(std::int64_t{terms[i].harmonic.p}, terms[i].value); });
}

/// Adds modes, each with its mirror image, as seen from one direction.
template <class V>
struct Projection {
  const SkyFactors<ScalarOf<V>>& sky;
  Complex<V> rotation;  ///< exp(i (phi - lambda + ell))
  V plus = V(0);
  V cross = V(0);

  /// `f` is the periodic part of the mode, or for m = 0 the half of it whose mirror image is the rest.
  void add(std::size_t row, int m, const Complex<V>& f) {
    const Complex<V> seen = f * turned(rotation, m);
    const auto& own = m < 0 ? sky.mirror[row] : sky.own[row];
    const auto mirror = static_cast<ScalarOf<V>>(parity(mode_table[row].l)) * (m < 0 ? sky.own[row] : sky.mirror[row]);
    plus = plus + (own + mirror) * seen.re;
    cross = cross + (mirror - own) * seen.im;
  }
};

template <class Real>
Phases<Wide<Real>> widened(const Phases<Real>& phases) {
  return {Wide<Real>(phases.mean_anomaly), Wide<Real>(phases.mean_phase)};
}

/// Lanes across the phases. for_each_stretch(f) calls f(row, m, terms). Float is summed in double.
template <class V, class Real, class ForEachStretch>
[[gnu::noinline]] void synthesise(ForEachStretch for_each_stretch, std::span<const Phases<Real>> phases,
                                  const Direction<Real>& direction, std::span<Polarizations<Real>> out) {
  using W = Wide<Real>;
  ModeSet modes = 0;
  for_each_stretch([&](std::size_t row, int /*m*/, Terms<Real> /*terms*/) { modes |= ModeSet{1} << row; });
  const SkyFactors<W> sky(direction.theta, modes);
  const W phi = principal_angle(W(direction.phi));
  constexpr auto width = static_cast<std::size_t>(width_of<V>);
  for (std::size_t first = 0; first < phases.size(); first += width) {
    std::array<W, width> ell;
    std::array<W, width> angle;
    for (std::size_t i = 0; i < width; ++i) {
      const Phases<W> at = widened(phases[std::min(first + i, phases.size() - 1)]);
      ell[i] = principal_angle(at.mean_anomaly);
      angle[i] = phi - periastron_angle(Phases<W>{ell[i], at.mean_phase});
    }
    const FourierSum<V> sum(load<V>(ell.data()));
    Projection<V> seen{sky, phasor(load<V>(angle.data()))};
    for_each_stretch([&](std::size_t row, int m, Terms<Real> terms) { seen.add(row, m, sum_over_p(sum, terms)); });
    for (std::size_t i = 0; i < width && first + i < phases.size(); ++i) {
      out[first + i] = {Real(lane(seen.plus, static_cast<int>(i))), Real(lane(seen.cross, static_cast<int>(i)))};
    }
  }
}

template <class Selected>
auto stretches_of(const Selected& selection) {
  std::array<std::span<const typename Selected::value_type>, mode_count> parts;
  for (std::size_t row = 0; row < mode_count; ++row) parts[row] = selection.of({mode_table[row].l, mode_table[row].m});
  return [parts](auto f) {
    for (std::size_t row = 0; row < mode_count; ++row) {
      if (!parts[row].empty()) f(row, mode_table[row].m, parts[row]);
    }
  };
}

template <class Real, class ForEachStretch>
Polarizations<Real> at_one_phase(ForEachStretch stretches, const Phases<Real>& phases,
                                 const Direction<Real>& direction) {
  check("polarizations", phases);
  check("polarizations", direction);
  Polarizations<Real> h;
  synthesise<Wide<Real>, Real>(stretches, std::span(&phases, 1), direction, std::span(&h, 1));
  return h;
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
