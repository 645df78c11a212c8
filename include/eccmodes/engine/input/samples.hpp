// The caller's times or frequencies, checked and in rising order.
#pragma once

#include <algorithm>
#include <span>
#include <tuple>
#include <utility>
#include <vector>

#include "../../numerics/base/sorted_keys.hpp"
#include "checks.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// Samples that already rise, and need no conversion, are not copied.
template <class Real>
class SortedSamples {
 public:
  /// With `by_size`, the keys are the absolute values.
  template <class Narrow>
  SortedSamples(const Caller& caller, const char* name, std::span<const Narrow> given, bool by_size) {
    bool rising =
        given.empty() || (is_finite(given.front()) && is_finite(given.back()) && (!by_size || given.front() >= 0));
    std::size_t falls = 0;  // NaN counts as a fall, unless the compiler assumes that there is none
    for (std::size_t i = 1; i < given.size(); ++i) falls += given[i] >= given[i - 1] ? 0U : 1U;
    rising = rising && falls == 0;
    for (std::size_t i = 0; (!rising || ECCMODES_DETAIL_FINITE_MATH != 0) && i < given.size(); ++i) {
      require_finite({caller.function, name, i}, "the value", given[i]);
    }
    if constexpr (std::is_same_v<Narrow, Real>) {
      keys_ = given;
      if (rising) return;
    }
    copy_.assign(given.begin(), given.end());
    keys_ = copy_;
    if (!rising) sort(by_size);
  }

  SortedSamples(const SortedSamples&) = delete;
  SortedSamples& operator=(const SortedSamples&) = delete;
  ~SortedSamples() = default;

  [[nodiscard]] std::span<const Real> keys() const { return keys_; }

  /// Calls f(k, the caller's index) for the samples first + k, k < count.
  template <class F>
  void for_each(std::size_t first, std::size_t count, F f) const {
    if (index_.empty()) {
      for (std::size_t k = 0; k < count; ++k) f(k, first + k);
    } else {
      for (std::size_t k = 0; k < count; ++k) f(k, index_[first + k]);
    }
  }

  /// Calls f(k, the caller's index, the sign of the sample, again). The usual cases are loops without choices.
  template <class Narrow, class F>
  void for_each_signed(std::span<const Narrow> given, std::size_t first, std::size_t count, bool again, F f) const {
    if (index_.empty() && !again) {
      for (std::size_t k = 0; k < count; ++k) f(k, first + k, 1, false);
    } else if (index_.empty()) {
      for (std::size_t k = 0; k < count; ++k) f(k, first + k, 1, true);
    } else {
      for_each(first, count, [&](std::size_t k, std::size_t i) { f(k, i, given[i] < 0 ? -1 : 1, again); });
    }
  }

 private:
  void sort(bool by_size) {
    std::vector<std::pair<Real, std::size_t>> order(copy_.size());
    for (std::size_t i = 0; i < order.size(); ++i) order[i] = {by_size ? Real(abs(copy_[i])) : copy_[i], i};
    // A merge sort: the frequencies of an FFT are two runs, which are a bad case for std::sort.
    std::stable_sort(order.begin(), order.end(), [](const auto& a, const auto& b) {
      ECCMODES_DETAIL_WORK(1);
      return a.first < b.first;
    });
    index_.resize(order.size());
    for (std::size_t i = 0; i < order.size(); ++i) std::tie(copy_[i], index_[i]) = order[i];
  }

  std::span<const Real> keys_;
  std::vector<Real> copy_;
  std::vector<std::size_t> index_;
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
