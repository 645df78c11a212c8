// Halves an interval until polynomials through its Chebyshev points hold some amplitudes.
#pragma once

#include "../../inspiral/envelopes.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

template <class Real>
class Subintervals {
 public:
  /// Amplitudes that are measured against their common power.
  struct Group {
    AtPoints<Real> power{};
    Real unresolved = 0;
    Real size = 0;  ///< the root of the power, where that is least
  };

  AtPoints<Real> t;  ///< this and the next are of the subinterval at hand
  std::vector<Group> groups;

  /// `unit` is about the size of the amplitudes.
  Subintervals(const Intervals<Real>& layout, const Real& unit) : layout_(layout), unit_(unit), per_unit_(1 / unit) {}

  void begin(std::size_t interval) {
    from_ = layout_.ends[interval];
    waiting_.assign(1, layout_.ends[interval + 1]);
    shortest_ = (waiting_[0] - from_) / layout_.most_subintervals;
  }

  /// Moves to the next one for which wanted(from, to) holds, if there is any. sample() must measure() all that it finds
  /// at the times t.
  template <class Wanted, class Sample>
  bool next(Wanted wanted, Sample sample) {
    while (!waiting_.empty()) {
      const Real from = from_, to = waiting_.back(), middle = from + (to - from) / 2;
      const bool is_wanted = wanted(from, to);
      if (is_wanted) {
        t = ChebyshevGrid<Real, envelope_points>::get().points(from, to);
        groups.clear();
        sample();
        if (!is_resolved() && to - from > shortest_ && from < middle && middle < to) {
          waiting_.push_back(middle);
          continue;
        }
      }
      from_ = to;
      waiting_.pop_back();
      if (is_wanted) return true;
    }
    return false;
  }

  /// One real part of an amplitude. The last term of its Chebyshev series bounds its error. But where the amplitude
  /// goes round three times that can vanish by chance, so it is measured `twice`, with the term before.
  ECCMODES_DETAIL_INLINE void measure(std::size_t group, const AtPoints<Real>& a, bool twice = false) {
    using V = PointLanes<Real>;
    if (group >= groups.size()) groups.resize(group + 1);
    auto& [power, unresolved, size] = groups[group];
    unresolved += square(Real(per_unit_ * ((a[0] - a[7]) / 2 + (a[6] - a[1]) + (a[2] - a[5]) + (a[4] - a[3]))));
    if (twice) unresolved += square(Real(per_unit_ * 7 * ChebyshevGrid<Real, envelope_points>::get().series(a)[6]));
    for (std::size_t j = 0; j < envelope_points; j += width_of<V>)
      store_points(V(load_points<V>(power, j) + square(V(per_unit_ * load_points<V>(a, j)))), power, j);
  }

 private:
  bool is_resolved() {
    // The power of a single mode can pass through zero. There its error is measured against the power nearby.
    constexpr int deepest_dip = 16;
    bool all = true;
    for (std::size_t k = 0; k < groups.size(); ++k) {
      auto& [power, unresolved, size] = groups[k];
      const auto [low, high] = std::minmax_element(power.begin(), power.end());
      const Real least = greater(*low, *high / deepest_dip);
      size = sqrt(least) * unit_;
      all = all && unresolved / square(Real(envelope_points - 1)) <=
                       layout_.interpolation_share * least + square(Real(per_unit_ * layout_.noise_of(k)));
    }
    return all;
  }

  const Intervals<Real>& layout_;
  Real unit_;
  Real per_unit_;
  Real from_ = 0;
  Real shortest_ = 0;
  std::vector<Real> waiting_;  ///< the ends of the subintervals to come, the next last
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
