// Carries the outputs at sorted samples to the caller's memory, in the caller's order and type.
#pragma once

#include "../../numerics/sums/column_sums.hpp"
#include "../../types/angles.hpp"
#include "samples.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// Takes the two outputs of a column at samples first, first + 1, ...
template <class Real>
using TimeSink = std::function<void(std::size_t first, std::span<const Real>, std::span<const Real>)>;

/// Calls write(i, first, second) once for each time.
template <class Real, class Write>
TimeSink<Wide<Real>> time_sink(const SortedSamples<Wide<Real>>& samples, Write write) {
  using W = Wide<Real>;
  return [&samples, write](std::size_t from, std::span<const W> first, std::span<const W> second) {
    samples.for_each(from, first.size(),
                     [&](std::size_t k, std::size_t i) { write(i, Real(first[k]), Real(second[k])); });
  };
}

/// Writes these of the two outputs, as a SpectrumSink does. at(row, i) gives references to both at frequency i.
/// Positive frequencies go to the first of the rows, and negative ones to the second.
template <std::size_t... outputs, class Real, class At>
void write_output(const SortedSamples<Wide<Real>>& samples, std::span<const Real> frequencies, At at,
                  std::array<std::size_t, 2> rows, std::size_t from, std::size_t count,
                  const std::array<const Wide<Real>*, 4>& sums, bool again) {
  samples.for_each_signed(
      frequencies, from, count, again, [=](std::size_t k, std::size_t i, const Wide<Real>& sign, bool adds) {
        // They are real in time, so a negative frequency has the conjugate.
        const std::array<std::complex<Real>, 2> h{
            {{Real(sums[0][k]), Real(sign * sums[2][k])}, {Real(0 - sums[3][k]), Real(sign * sums[1][k])}}};
        const auto to = at(rows[sign < 0 ? 1 : 0], i);
        ((std::get<outputs>(to) = adds ? std::get<outputs>(to) + h[outputs] : h[outputs]), ...);
      });
}

/// Each column is a row, with both outputs.
template <class Real, class At>
SpectrumSink<Wide<Real>> frequency_sink(const SortedSamples<Wide<Real>>& samples, std::span<const Real> frequencies,
                                        At at) {
  return [&samples, frequencies, at](std::size_t row, const auto&... block) {
    write_output<0, 1>(samples, frequencies, at, {row, row}, block...);
  };
}

/// The `at` of frequency_sink(), for rows of this size that lie one after the other.
template <class Real>
auto rows_in(std::span<Polarizations<std::complex<Real>>> out, std::size_t size) {
  return [rows = out.data(), size](std::size_t row, std::size_t i) {
    return std::tie(rows[row * size + i].plus, rows[row * size + i].cross);
  };
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
