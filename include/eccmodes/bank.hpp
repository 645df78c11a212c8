// The spectra of many whole signals at once, for template banks and training sets. Link your system's threads.
#pragma once

#include "engine/strain/outputs/bank.hpp"
#include "merger.hpp"

namespace eccmodes {

/// What coalesce() and frequency_domain_strain() take for one signal.
template <class Real>
struct BankSource {
  Source<Real> source{};
  CoalesceOptions<Real> options{};
  Observer<Real> observer{};
};

inline namespace ECCMODES_TARGET {

/// Row k of `out` is the spectrum of source k, with the same bits on any number of threads; 0 means one for each core.
/// Returns the indices of the sources that are outside the model or past a limit, whose rows are zero.
template <detail::Supported Real>
[[nodiscard]] std::vector<std::size_t> frequency_domain_bank(
    const std::vector<BankSource<Real>>& sources, std::span<const detail::Given<Real>> frequencies,
    std::span<Polarizations<std::complex<detail::Given<Real>>>> out,
    const StrainOptions<detail::Given<Real>>& options = {}, std::size_t threads = 0) {
  using W = detail::Wide<Real>;
  const std::size_t size = frequencies.size();
  detail::check_size("frequency_domain_bank", "out.size()", out.size(), sources.size() * size);
  const auto entry = [&](std::size_t k) {
    const auto& [source, own, observer] = sources[k];
    return detail::BankEntry<W>{detail::bodies_of(source, own.bodies), W(source.e), W(source.orbital_frequency),
                                detail::widened(own), detail::widened(observer)};
  };
  const auto at = [&](std::size_t k, std::size_t i) {
    return std::tie(out[k * size + i].plus, out[k * size + i].cross);
  };
  const std::vector<unsigned char> marks =
      detail::spectra_of_bank(sources.size(), entry, detail::Unshared(frequencies, out).values(), options, threads, at);
  std::vector<std::size_t> refused;
  for (std::size_t k = 0; k < marks.size(); ++k) {
    if (marks[k] == detail::refused_mark) refused.push_back(k);
  }
  return refused;
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes
