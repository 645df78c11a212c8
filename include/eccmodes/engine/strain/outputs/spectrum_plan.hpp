// How the spectrum of one signal is made: stationary phase takes one share of it, and a direct transform the other. All
// columns of a call share one plan.
#pragma once

#include "../../../numerics/sums/sampled_transform.hpp"
#include "../../inspiral/early_part.hpp"
#include "../stationary/stationary_phase.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

template <class Real>
struct SpectrumPlan {
  /// Makes the columns of some envelopes, which are the whole or the early part.
  using See = std::function<std::unique_ptr<Columns<Real>>(Envelopes<Real>&)>;

  std::unique_ptr<Envelopes<Real>> whole;
  /// The other share of the columns of the whole. Without this, stationary phase takes all.
  std::function<std::vector<Segment<Real>>(Columns<Real>&)> direct{};
  std::unique_ptr<EarlyPart<Real>> early{};  ///< what that leaves to stationary phase, if anything
  bool may_use_float = false;                ///< as in StationaryPhase

  /// Gives the sink the spectra of the columns. Every output in frequency takes this path.
  void transform(const See& see, std::span<const Real> f, const SpectrumSink<Real>& sink) const {
    if (f.empty()) return;
    ECCMODES_DETAIL_STAGE("planning");
    const auto all = see(*whole);
    const std::vector<Segment<Real>> segments = direct ? direct(*all) : std::vector<Segment<Real>>();
    SampledTransform<Real> sampled(segments, all->shape, f, resolution_for(all->interpolation_share));
    ChirpSum<Real> sum(f, all->unit * all->trajectory.mass, sink, all->shape, sampled.batch());
    if (early || !direct) StationaryPhase<Real>(early ? *see(*early) : *all, sum, may_use_float).run();
    for (std::size_t first = 0; first < all->shape.count; first += sampled.batch()) {
      sampled.transform(
          first, [&](const auto& t, std::size_t column, auto z) { all->at(t, column, z); },
          [&](const MoreTerms<Real>& more) { sum.flush(first, more); });
    }
  }

  void transform(const View<Real>& view, std::span<const Real> f, const SpectrumSink<Real>& sink) const {
    transform([&](Envelopes<Real>& share) { return std::make_unique<Projected<Real>>(share, view); }, f, sink);
  }
};

ECCMODES_DETAIL_COMPILED(struct SpectrumPlan<double>)

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
