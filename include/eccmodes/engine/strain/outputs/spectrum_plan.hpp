// How the spectrum of one signal is made: stationary phase takes one share of it, and a direct transform the other. All
// outputs of a call share one plan.
#pragma once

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

  void terms_of(std::size_t interval, std::vector<Term>& terms) override {
    whole_.terms_of(whole_.interval_at(this->middle_of(interval)), terms);
  }

  void sample(std::size_t interval, std::span<const Term> terms, const AtPoints<Real>& t,
              std::span<Envelope<Real>> out) override {
    whole_.sample(whole_.interval_at(this->middle_of(interval)), terms, t, out);
    for (std::size_t j = 0; j < envelope_points && ends_[interval + 1] > from_; j += width_of<V>) {
      const V share = weight_(load_points<V>(t, j));
      for (Envelope<Real>& value : out)
        store_points(Complex<V>{share * load_points<V>(value.re, j), share * load_points<V>(value.im, j)}, value, j);
    }
  }

 private:
  Envelopes<Real>& whole_;
  Real from_;
  std::function<V(const V&)> weight_;
  std::vector<Real> ends_;
};

template <class Real>
class SpectrumPlan {
 public:
  bool may_use_float = false;      ///< as in StationaryPhase
  std::size_t usual_chirps = 256;  ///< for which there is room at first

  SpectrumPlan() = default;
  SpectrumPlan(const SpectrumPlan&) = delete;
  SpectrumPlan& operator=(const SpectrumPlan&) = delete;
  virtual ~SpectrumPlan() = default;

  virtual Envelopes<Real>& whole() = 0;
  /// The share of stationary phase, or null.
  virtual Envelopes<Real>* early() = 0;
  /// The other share of some harmonics of whole(), for as many of the first rows as fit in memory. It is empty if
  /// there is none.
  virtual std::vector<MoreTerms<Real>> direct(SeenHarmonics<Real>& harmonics, const Rows& rows) = 0;

  /// Gives the sink the spectrum of what see(envelopes, is_early) makes of each share.
  void transform(const std::function<std::unique_ptr<SeenHarmonics<Real>>(Envelopes<Real>&, bool)>& see,
                 const Rows& rows, std::span<const Real> f, const ChirpSink<Real>& sink) {
    if (f.empty()) return;
    const auto all = see(whole(), false);
    ChirpSum<Real> sum(f, all->unit * all->trajectory.mass, sink, rows.size(), usual_chirps);
    if (Envelopes<Real>* share = early()) StationaryPhase<Real>(*see(*share, true), rows, sum, may_use_float).run();
    sum.row = 0;
    for (Rows left = rows; sum.row < rows.size();) {
      std::vector<MoreTerms<Real>> more = direct(*all, left);
      if (more.empty()) more.resize(left.size());
      for (const MoreTerms<Real>& terms : more) sum.flush(terms), ++sum.row;
      if (sum.row < rows.size()) left.pairs.erase(left.pairs.begin(), left.pairs.begin() + std::ssize(more));
    }
  }

  void transform(const View<Real>& view, const Rows& rows, std::span<const Real> f, const ChirpSink<Real>& sink) {
    transform([&](Envelopes<Real>& share, bool) { return std::make_unique<Projected<Real>>(share, view); }, rows, f,
              sink);
  }
};

ECCMODES_DETAIL_COMPILED(class SpectrumPlan<double>)

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
