// The spectra of some columns, at a block of frequencies.
//
// A column z is a complex function of time. Its real part is the first output, and its imaginary part the second.
#pragma once

#include <functional>
#include <span>

#include "../base/complex_lanes.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// Which spectra are made of each column.
enum class Spectra {
  of_outputs,  ///< that of the first output, and that of the second over i
  /// The same, where columns come in pairs u, v, for the outputs Re u and Im v. Those of u take what the conjugates of
  /// u and v add to those outputs, and those of v take the rest.
  split,
  direct,    ///< only the first part of that: one spectrum for each of u and v, which is that of its own output
  one_sided  ///< only that of z itself, which is the first of the two less the second
};

struct ColumnShape {
  std::size_t count = 1;
  Spectra spectra = Spectra::of_outputs;

  [[nodiscard]] std::size_t spectra_each() const {
    return spectra == Spectra::one_sided || spectra == Spectra::direct ? 1 : 2;
  }
  [[nodiscard]] bool has_pairs() const { return spectra == Spectra::split || spectra == Spectra::direct; }
};

/// The spectra of all columns are numbered in their order. These are some of them, from `first` on.
template <class Real>
struct ColumnSums {
  std::size_t first;
  std::size_t count;
  Real* data;
  std::size_t stride;

  /// The real parts. The imaginary parts follow after one stride.
  [[nodiscard]] ECCMODES_DETAIL_INLINE Real* of(std::size_t spectrum) const {
    return data + 2 * (spectrum - first) * stride;
  }
};

/// Takes the sums of one column at samples first, first + 1, ...: the real parts of its first and its last spectrum,
/// and then their imaginary parts. It may read whole lanes past their end. With `again` they add to what it was given
/// before.
template <class Real>
using SpectrumSink = std::function<void(std::size_t column, std::size_t first, std::size_t count,
                                        const std::array<const Real*, 4>& sums, bool again)>;

/// Adds to the sums at some samples, in the same order. It may write whole lanes past their end.
template <class Real>
using MoreTerms = std::function<void(std::span<const Real> f, const ColumnSums<Real>& sums)>;

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
