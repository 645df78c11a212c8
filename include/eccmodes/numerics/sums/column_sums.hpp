// The spectra of some columns, at a block of frequencies.
//
// A column is a complex function of time. Its real part is the first output, and its imaginary part the second. Its
// four sums are the real parts of the spectrum of the first and of that of the second over i, and then their imaginary
// parts.
#pragma once

#include <functional>
#include <span>

#include "../base/complex_lanes.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

struct ColumnCount {
  std::size_t count = 1;
  /// They then come in pairs u, v, for the outputs Re u and Im v. The sums of u take what the conjugates of u and v add
  /// to those outputs, and the sums of v take the rest.
  bool is_split = false;
};

/// Those from `first` on.
template <class Real>
struct ColumnSums {
  std::size_t first;
  std::size_t count;
  Real* data;
  std::size_t stride;

  [[nodiscard]] ECCMODES_DETAIL_INLINE Real* of(std::size_t column, std::size_t part) const {
    return data + (4 * (column - first) + part) * stride;
  }
};

/// Takes the sums of one column at samples first, first + 1, ... With `again` they add to what it was given before.
/// It may read whole lanes past their end.
template <class Real>
using SpectrumSink = std::function<void(std::size_t column, std::size_t first, std::size_t count,
                                        const std::array<const Real*, 4>& sums, bool again)>;

/// Adds to the sums at some samples, in the same order. It may write whole lanes past their end.
template <class Real>
using MoreTerms = std::function<void(std::span<const Real> f, const ColumnSums<Real>& sums)>;

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
