// The derivatives of a spectrum by the parameters of its source and its observer, and a Fisher matrix from them.
#pragma once

#include "engine/strain/outputs/derivatives.hpp"
#include "spectra.hpp"

namespace eccmodes {
inline namespace ECCMODES_TARGET {

/// Row k of `out` is the derivative of h+ and hx by parameters[k], with all else in the source and in `signal` fixed.
/// That is a CoalesceOptions for a whole signal, or an EvolveOptions for an inspiral, whose sharp start and end are
/// held.
template <detail::Supported Real, template <class> class Options>
void frequency_domain_derivatives(const Source<Real>& source, const Options<Real>& signal,
                                  const Observer<detail::Given<Real>>& observer, std::span<const Parameter> parameters,
                                  std::span<const detail::Given<Real>> frequencies,
                                  std::span<Polarizations<std::complex<detail::Given<Real>>>> out,
                                  const StrainOptions<detail::Given<Real>>& options = {}) {
  using W = detail::Wide<Real>;
  detail::check_size("frequency_domain_derivatives", "out.size()", out.size(), parameters.size() * frequencies.size());
  const detail::Recipe<W, Options<W>> recipe{detail::bodies_of(source, signal.bodies), W(source.e),
                                             W(source.orbital_frequency), detail::widened(signal)};
  detail::derivatives_at_frequencies(recipe, observer, parameters, detail::Unshared(frequencies, out).values(), options,
                                     detail::rows_in(out, frequencies.size()));
}

/// The sum over detectors of 4 Re of the integral of dh_i conj(dh_j) / S, row after row. `derivatives` are the rows of
/// frequency_domain_derivatives(), at two or more rising frequencies.
template <class Real>
[[nodiscard]] std::vector<detail::Wide<Real>> fisher_matrix(
    const std::vector<Polarizations<std::complex<Real>>>& derivatives, std::span<const detail::Given<Real>> frequencies,
    std::span<const Detector<detail::Given<Real>>> detectors) {
  using W = detail::Wide<Real>;
  constexpr detail::Caller caller = "fisher_matrix";
  const std::size_t size = frequencies.size();
  if (size < 2) detail::refuse(caller, "frequencies.size()", size, "at least 2");
  const std::size_t count = derivatives.size() / size;
  detail::check_size(caller, "derivatives.size()", derivatives.size(), count * size);
  std::vector<W> matrix(count * count);
  std::vector<std::complex<W>> seen(count);
  for (const auto& [plus, cross, noise] : detectors) {
    detail::check_size(caller, "noise.size()", noise.size(), size);
    detail::require_finite(caller, "plus + cross", Real(plus + cross));
    for (std::size_t i = 0; i < size; ++i) {
      detail::require(i == 0 ? frequencies[i] >= 0 : frequencies[i] > frequencies[i - 1],
                      {caller.function, "frequencies", i}, "the value", frequencies[i],
                      "finite, >= 0, and above the one before");
      if (!(noise[i] > 0)) detail::refuse({caller.function, "noise", i}, "the value", noise[i], "> 0");
      const W width = (W(frequencies[std::min(i + 1, size - 1)]) - W(frequencies[std::max<std::size_t>(i, 1) - 1])) / 2;
      const W root = detail::sqrt(4 * width / W(noise[i]));
      for (std::size_t k = 0; k < count; ++k) {
        const auto& slope = derivatives[k * size + i];
        seen[k] = (std::complex<W>(slope.plus) * W(plus) + std::complex<W>(slope.cross) * W(cross)) * root;
      }
      for (std::size_t k = 0; k < matrix.size(); ++k) {
        const std::complex<W>&a = seen[k / count], &b = seen[k % count];
        matrix[k] += a.real() * b.real() + a.imag() * b.imag();
      }
    }
  }
  return matrix;
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes
