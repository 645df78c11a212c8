// The options of a selection, and its entries.
#pragma once

#include <complex>
#include <functional>
#include <optional>
#include <vector>

#include "../numerics/base/scalar.hpp"
#include "harmonic.hpp"

namespace eccmodes::detail {

/// Powers and weights of float selections are doubles: a weight such as 1 / S(f) is beyond the range of float.
template <class Real>
using WeightFunction = std::function<Wide<Real>(Harmonic)>;

}  // namespace eccmodes::detail

namespace eccmodes {

template <class Real>
struct SelectionOptions {
  Order order = Order::one_pn;
  /// The modes to choose from, and whose power the error is relative to. None means all; (l, -m) means (l, m).
  std::vector<Mode> modes{};
  /// A factor >= 0 on |N|^2. It is called with m >= 0, and p > 0 where m = 0, and counts for (l, -m, -p) too.
  detail::WeightFunction<Real> weight{};
  /// A promise that no weight is larger. It lets the search stop early.
  std::optional<detail::Wide<Real>> max_weight{};
  /// A larger selection is refused with std::length_error.
  std::size_t max_harmonics = 10'000'000;
  /// As in Effects.
  bool memory = false;
  TailScale tail_scale = TailScale::frequency;
};

template <class Real>
struct HarmonicAmplitude {
  Harmonic harmonic{};
  std::complex<Real> value{};
};

/// A harmonic, and the first and the last node that need it.
struct TrackHarmonic {
  Harmonic harmonic{};
  std::size_t first = 0;
  std::size_t last = 0;

  friend constexpr bool operator==(const TrackHarmonic&, const TrackHarmonic&) = default;
};

}  // namespace eccmodes
