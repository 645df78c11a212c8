// A list of harmonics, prepared for batches.
#pragma once

#include <algorithm>
#include <initializer_list>

#include "engine/amplitudes/symmetry.hpp"
#include "modes.hpp"

namespace eccmodes::detail {

struct ListAccess;

}  // namespace eccmodes::detail

namespace eccmodes {

/// Harmonics in the caller's order, checked, and grouped by |p|. Any order, repeats and either sign of m are fine.
/// A vector or a braced list converts to it; make it once, and repeated batches allocate nothing.
class HarmonicList {
 public:
  HarmonicList() = default;
  HarmonicList(std::initializer_list<Harmonic> harmonics) : HarmonicList(std::vector<Harmonic>(harmonics)) {}
  HarmonicList(std::span<const Harmonic> harmonics) : HarmonicList(std::vector(harmonics.begin(), harmonics.end())) {}

  HarmonicList(std::vector<Harmonic> harmonics) : harmonics_(std::move(harmonics)), by_magnitude_(harmonics_.size()) {
    for (std::size_t i = 0; i < size(); ++i) {
      by_magnitude_[i] = {detail::canonical({"HarmonicList", "harmonics", i}, harmonics_[i]), i};
    }
    std::sort(by_magnitude_.begin(), by_magnitude_.end(), [](const detail::Listed& a, const detail::Listed& b) {
      return a.magnitude != b.magnitude ? a.magnitude < b.magnitude : a.series < b.series;
    });
  }

  [[nodiscard]] std::size_t size() const noexcept { return harmonics_.size(); }
  [[nodiscard]] bool empty() const noexcept { return harmonics_.empty(); }
  [[nodiscard]] const Harmonic& operator[](std::size_t i) const { return harmonics_[i]; }
  [[nodiscard]] auto begin() const noexcept { return harmonics_.begin(); }
  [[nodiscard]] auto end() const noexcept { return harmonics_.end(); }

 private:
  friend struct detail::ListAccess;

  std::vector<Harmonic> harmonics_;
  std::vector<detail::Listed> by_magnitude_;
};

struct detail::ListAccess {
  /// By |p|, and then by series.
  static std::span<const Listed> sorted(const HarmonicList& list) { return list.by_magnitude_; }
};

}  // namespace eccmodes
