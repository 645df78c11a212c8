// The place of a number among rising keys, which are often evenly spaced.
#pragma once

#include <algorithm>
#include <span>
#include <utility>

#include "scalar.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// The number of keys at the front for which `is_before` holds. It first looks where evenly spaced keys would have
/// their place, and gallops from there.
template <class Real, class IsBefore>
std::size_t count_while(std::span<const Real> keys, const Real& x, IsBefore is_before) {
  if (keys.empty() || !is_before(keys.front())) return 0;
  if (is_before(keys.back())) return keys.size();
  const std::size_t last = keys.size() - 1;
  const Real share =
      (x / 2 - keys.front() / 2) / (keys.back() / 2 - keys.front() / 2 + std::numeric_limits<Real>::min());
  std::size_t low = std::min(static_cast<std::size_t>(share * static_cast<Real>(last)), last - 1);
  std::size_t high = low + 1;
  // Among a few uneven keys, halving without branches is quicker.
  constexpr std::size_t few = 1024;
  if (keys.size() <= few && (!is_before(keys[low]) || is_before(keys[high]))) {
    low = 0;
    for (std::size_t size = keys.size(); size > 1; size -= size / 2)
      low += is_before(keys[low + size / 2]) ? size / 2 : 0;
    return low + 1;
  }
  for (std::size_t step = 1; !is_before(keys[low]); step *= 8) high = std::exchange(low, low - std::min(step, low));
  for (std::size_t step = 1; is_before(keys[high]); step *= 8) low = std::exchange(high, std::min(high + step, last));
  return static_cast<std::size_t>(std::partition_point(&keys[low] + 1, &keys[high], is_before) - keys.data());
}

/// The number of keys below x.
template <class Real>
std::size_t count_below(std::span<const Real> keys, const Given<Real>& x) {
  return count_while(keys, x, [&](const Real& key) { return key < x; });
}

/// The number of keys up to x.
template <class Real>
std::size_t count_through(std::span<const Real> keys, const Given<Real>& x) {
  return count_while(keys, x, [&](const Real& key) { return key <= x; });
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
