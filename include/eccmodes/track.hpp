// Selection along an inspiral.
#pragma once

#include <concepts>

#include "engine/selection/track.hpp"
#include "selection.hpp"

namespace eccmodes {
inline namespace ECCMODES_TARGET {

/// The union of the optimal selections at the nodes, in (l, m, p) order. At each node, the harmonics whose range
/// holds it meet the tolerance. options_at(k) gives the options of node k, for a weight that moves with the orbit.
template <class Binaries, std::invocable<std::size_t> OptionsAt>
[[nodiscard]] std::vector<TrackHarmonic> select_along(const Binaries& binaries,
                                                      const detail::RealOfAll<Binaries>& tolerance,
                                                      OptionsAt options_at) {
  using namespace detail;
  using Real = RealOfAll<Binaries>;
  constexpr const char* name = "select_along";
  const std::span<const Binary<Real>> nodes(std::data(binaries), std::size(binaries));
  check_selection_tolerance(name, tolerance);
  for (std::size_t k = 0; k < nodes.size(); ++k) check({name, "binaries", k}, nodes[k]);
  std::vector<TrackHarmonic> track;
  for (std::size_t k = 0; k < nodes.size(); ++k) {
    const SelectionOptions<Real>& options = options_at(k);
    merge_node(track, select({name, "binaries", k}, nodes[k], tolerance, options).items, k);
    if (track.size() > options.max_harmonics) {
      refuse_count(name, "the number of harmonics", static_cast<double>(track.size()), options.max_harmonics);
    }
  }
  return track;
}

/// The same with one set of options for all nodes.
template <class Binaries>
[[nodiscard]] std::vector<TrackHarmonic> select_along(
    const Binaries& binaries, const detail::RealOfAll<Binaries>& tolerance,
    const SelectionOptions<detail::RealOfAll<Binaries>>& options = {}) {
  return select_along(
      binaries, tolerance, [&](std::size_t /*node*/) -> const auto& { return options; });
}

/// The harmonics alone, as the batches take them.
[[nodiscard]] inline std::vector<Harmonic> harmonics_of(std::span<const TrackHarmonic> track) {
  std::vector<Harmonic> list(track.size());
  std::transform(track.begin(), track.end(), list.begin(), [](const TrackHarmonic& x) { return x.harmonic; });
  return list;
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes
