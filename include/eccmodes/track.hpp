// Selection along an inspiral.
#pragma once

#include <concepts>

#include "selection.hpp"

namespace eccmodes {

/// A harmonic, and the first and the last node that need it.
struct TrackHarmonic {
  Harmonic harmonic{};
  std::size_t first = 0;
  std::size_t last = 0;

  friend constexpr bool operator==(const TrackHarmonic&, const TrackHarmonic&) = default;
};

}  // namespace eccmodes

namespace eccmodes::detail::inline ECCMODES_TARGET {

/// Merges the selection at a node into the sorted harmonics of the earlier nodes.
template <class Real>
void merge_node(std::vector<TrackHarmonic>& track, const Selection<Real>& selection, std::size_t node) {
  std::vector<TrackHarmonic> merged;
  merged.reserve(track.size() + selection.size());
  auto earlier = track.begin();
  for (const auto& item : selection) {
    while (earlier != track.end() && earlier->harmonic < item.harmonic) merged.push_back(*earlier++);
    const bool known = earlier != track.end() && earlier->harmonic == item.harmonic;
    merged.push_back({item.harmonic, known ? (earlier++)->first : node, node});
  }
  merged.insert(merged.end(), earlier, track.end());
  track = std::move(merged);
}

}  // namespace eccmodes::detail::inline ECCMODES_TARGET

namespace eccmodes::inline ECCMODES_TARGET {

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
    merge_node(track, select({name, "binaries", k}, nodes[k], tolerance, options), k);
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

}  // namespace eccmodes::inline ECCMODES_TARGET
