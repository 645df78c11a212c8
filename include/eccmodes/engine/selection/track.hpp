// The union of selections along a track.
#pragma once

#include "../../types/selection_options.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// Merges the selection at a node into the sorted harmonics of the earlier nodes.
template <class Selected>
void merge_node(std::vector<TrackHarmonic>& track, const Selected& selection, std::size_t node) {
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

ECCMODES_DETAIL_COMPILED(void merge_node(std::vector<TrackHarmonic>&, const std::vector<HarmonicAmplitude<double>>&,
                                         std::size_t))

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
