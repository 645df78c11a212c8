// The early part of any envelopes, which fades out as something else takes over.
#pragma once

#include <functional>

#include "envelopes.hpp"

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

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
