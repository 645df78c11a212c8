// The harmonics of many sources, a block of sources at a time.
#pragma once

#include "../../types/description.hpp"
#include "../input/units.hpp"
#include "batches.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// Checks everything, then calls emit(i * n + k, signal) for harmonic i of source k of n. The signals are in Wide.
template <class Real, class Harmonics, class Emit>
void for_each_signal(const Caller& caller, std::span<const Source<Real>> sources, std::span<const Real> distances,
                     std::span<const Listed> sorted, Harmonics harmonics, Order order, Emit emit) {
  using W = Wide<Real>;
  const int y_order = checked(caller, order);
  check_size(caller, "distances.size()", distances.size(), sources.size());
  std::vector<Binary<Real>> binaries;
  constexpr auto width = static_cast<std::size_t>(width_of<LanesOf<Real>>);
  binaries.reserve(sources.size() + width);
  for (std::size_t k = 0; k < sources.size(); ++k) {
    const Caller element(caller.function, "sources", k);
    binaries.push_back(binary_of(element, sources[k]));
    require_positive(element, "distance", distances[k]);
    if (!sorted.empty()) check_work(element, binaries[k].e, sorted.back().magnitude);
    ECCMODES_DETAIL_WORK(16);
  }
  binaries.resize(sources.size() + width);
  std::vector<std::complex<Real>> values(sorted.size() * width);
  for (std::size_t first = 0; first < sources.size() && !sorted.empty(); first += width) {
    evaluate_across(&binaries[first], static_cast<int>(width), sorted, y_order, {}, values.data(), width);
    for (std::size_t k = first; k < std::min(first + width, sources.size()); ++k) {
      const Symbols<W> b = wide_symbols_of(binaries[k]);
      const FrequencyLadder<W> frequency(caller, binaries[k], Real(sources[k].m1 + sources[k].m2), order);
      const W mass = in_seconds(W(W(sources[k].m1) + W(sources[k].m2)));
      const W nu_x = b.nu * b.s2 * b.y * b.y;
      for (std::size_t i = 0; i < sorted.size(); ++i) {
        const std::complex<Real>& n = values[i * width + k - first];
        const W f = abs(frequency(harmonics[static_cast<std::ptrdiff_t>(i)]));
        // The distance times the strain, in units of M: (4 sqrt(pi / 5))^2 of Eq. (7), twice, over 4 pi.
        const W strength = nu_x * sqrt((square(W(n.real())) + square(W(n.imag()))) * 8 / 5);
        emit(i * sources.size() + k,
             HarmonicSignal<W>{f, square(W(pi<W>() * f * mass * strength)),
                               strength * mass / (W(distances[k]) * megaparsec_in_seconds<W>())});
      }
    }
  }
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
