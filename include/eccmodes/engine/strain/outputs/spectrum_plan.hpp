// How the spectrum of one signal is made: stationary phase takes one share of it, and a direct transform the other. All
// columns of a call share one plan.
#pragma once

#include "../../../numerics/sums/sampled_transform.hpp"
#include "../stationary/stationary_phase.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// Some envelopes up to a time, with a weight that is 1 before another time. It must not be empty.
template <class Real>
class EarlyPart final : public Envelopes<Real> {
 public:
  using V = PointLanes<Real>;

  EarlyPart(Envelopes<Real>& whole, const Real& from, const Real& to, std::function<V(const V&)> weight)
      : Envelopes<Real>(static_cast<const Intervals<Real>&>(whole)),
        whole_(whole),
        from_(from),
        weight_(std::move(weight)),
        ends_(intervals_with(whole.ends, whole.ends.front(), to, greater(from, whole.ends.front()))) {
    this->ends = ends_;
  }

  /// The same part of envelopes that are close to those of another.
  EarlyPart(Envelopes<Real>& whole, const EarlyPart& held)
      : EarlyPart(whole, held.from_, held.ends_.back(), held.weight_) {}

  void terms_of(std::size_t interval, std::vector<Term>& terms) override {
    whole_.terms_of(whole_.interval_at(this->middle_of(interval)), terms);
  }

  void sample(std::size_t interval, std::span<const Term> terms, const AtPoints<Real>& t,
              std::span<Envelope<Real>> out) override {
    whole_.sample(whole_.interval_at(this->middle_of(interval)), terms, t, out);
    for (std::size_t j = 0; j < envelope_points && ends_[interval + 1] > from_; j += width_of<V>) {
      const V share = weight_(load_points<V>(t, j));
      for (Envelope<Real>& value : out) store_points(share * load_points<V>(value, j), value, j);
    }
  }

 private:
  Envelopes<Real>& whole_;
  Real from_;
  std::function<V(const V&)> weight_;
  std::vector<Real> ends_;
};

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
