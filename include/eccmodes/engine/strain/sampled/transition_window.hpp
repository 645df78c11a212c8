// The smooth partition of a whole signal: stationary phase takes its early part, and a direct transform the rest.
//
// The partition is laid out in q, the integral of sqrt(F') dt up to the peak, for the (2,2) mode. One unit of q is the
// time over which a stationary point gathers its term, so a ramp over seven of them is slow at any mass ratio and spin.
#pragma once

#include "../../../types/strain_options.hpp"
#include "../../merger/whole_signal.hpp"
#include "../terms/twist_error.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

template <class Real>
class TransitionWindow {
 public:
  /// Stationary phase has all before `from`, and nothing after `to`.
  Real from;
  Real to;

  /// It lies at least so far `before` its usual place, in q.
  TransitionWindow(const WholeSignal<Real>& signal, const Real& tolerance, const Real& before = 0)
      : peak_(signal.peak) {
    // Each has q, and the root of the time left.
    std::vector<std::pair<Real, Real>> table{{0, 0}};
    const std::vector<Real>& breaks = signal.trajectory.intervals;
    Real later = peak_;
    for (auto t = breaks.rbegin(); later > signal.start; ++t) {
      const Real earlier = t + 1 == breaks.rend() ? signal.start : greater(*t, signal.start);
      if (earlier >= later) continue;
      // Two pieces of the path differ in their frequency where they meet, so rounding must not choose between them.
      const Real inset = (later - earlier) / inset_parts;
      const Real rise = frequency_at(signal, Real(later - inset)) - frequency_at(signal, Real(earlier + inset));
      table.emplace_back(table.back().first + sqrt(2 * abs(rise) * (later - earlier)), root_of(earlier));
      later = earlier;
    }
    const auto root_at = [&](const Real& q) -> Real {
      const auto b =
          std::partition_point(table.begin() + 1, table.end(), [&](const auto& row) { return row.first < q; });
      if (b == table.end()) return table.back().second * q / table.back().first;
      return b[-1].second + (b->second - b[-1].second) * (q - b[-1].first) / (b->first - b[-1].first);
    };
    // The error of stationary phase goes as q^-4, so the unit of the next three grows as the tolerance falls.
    const Real unit =
        std::clamp(Real(sqrt(sqrt(StrainOptions<Real>().tolerance / tolerance))), Real(1), Real(largest_unit));
    const Real last = last_stationary * unit, first = last + ramp_halves * unit / 2, whole = table.back().first;
    // A signal that is hardly longer than the ramp is transformed whole: by q = 19 the ramp has left it.
    Real earlier = 9 * greater(Real(shortest_split * unit + cheaper_direct - whole), 0) / 4;
    if (whole > last) {
      // So is one that precesses fast.
      const Real error = error_of_twist(signal.trajectory, {signal.start, peak_ - power(root_at(last), 4), peak_});
      earlier += greater(before, Real(lesser(whole, longest_direct) * fast_share_of(error, tolerance)));
    }
    late_root_ = root_at(earlier + last);
    early_root_ = root_at(earlier + first);
    from = peak_ - power(early_root_, 4);
    to = peak_ - power(late_root_, 4);
  }

  /// That of the direct transform.
  template <class V>
  [[nodiscard]] V share(const V& t) const {
    return smooth_step(V((early_root_ - root_of(t)) / (early_root_ - late_root_)));
  }

 private:
  /// All are values of q. At the default tolerance they hold the spectrum to a mismatch of about 1e-5.
  static constexpr int last_stationary = 5;  // the merger spoils stationary phase after this
  static constexpr int ramp_halves = 15;
  static constexpr int shortest_split = 18;
  static constexpr int cheaper_direct = 8;  // so much more is sampled in the time that stationary phase takes to set up
  static constexpr int largest_unit = 8;    // for a tolerance of 2e-8, beyond which little is gained
  static constexpr int longest_direct = 200;  // some 15000 cycles, which bounds the time

  static constexpr int inset_parts = 1'000'000;  // of an interval: far above its rounding, and far below what counts

  template <class V>
  [[nodiscard]] V root_of(const V& t) const {
    return sqrt(sqrt(greater(V(peak_ - t), 0)));
  }

  Real peak_;
  Real early_root_;
  Real late_root_;
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
