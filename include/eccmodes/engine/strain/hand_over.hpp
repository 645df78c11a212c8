// The smooth partition of a whole signal: stationary phase takes its early part, and a direct transform the rest.
//
// The partition is laid out in q, the integral of sqrt(F') dt up to the peak, for the (2,2) mode. One unit of q is the
// time over which a stationary point gathers its term, so a ramp over seven of them is slow at any mass ratio and spin.
#pragma once

#include "../../numerics/special/wigner.hpp"
#include "../merger/whole_signal.hpp"
#include "line_phase.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// The mean squared error that the five samples of twist.hpp leave in the (2,2) mode, for any observer. It goes as the
/// sixth difference of W over steps of T, which is taken at eight times between these two.
template <class Real>
Real error_of_twist(const WholeSignal<Real>& signal, const Real& from, const Real& to) {
  constexpr std::array difference{1, -6, 15, -20, 15, -6, 1};
  const Frame<Real>& frame = signal.trajectory.frame;
  std::array<WignerElement<Real>, 5> elements;
  for (int s = -2; auto& element : elements) element = {2, 2, s++, Real(1) / 25};
  Real error = 0;
  for (int point = 1; point < 16; point += 2) {
    const Real t =
        signal.peak - (signal.peak - from) * pow((signal.peak - to) / (signal.peak - from), Real(point) / 16);
    const Real T = 1 / sqrt(4 * pi<Real>() * abs(OrbitPhases<Real>(signal.trajectory, t)(1, 1).chirp) +
                            16 / square(Real(signal.peak - t)));
    std::array<Complex<Real>, 5> sums{};
    for (std::size_t k = 0; k < difference.size(); ++k) {
      const auto [w, x, y, z] =
          values_at<4>(frame, of_rotation, Real(greater(Real(t - 3 * T), signal.start) + static_cast<Real>(k) * T));
      const RotorPowers<Real> rotor({w, -z}, {-y, x}, 4);
      for (std::size_t i = 0; i < sums.size(); ++i)
        sums[i] = sums[i] + Complex<Real>{Real(difference[k]), 0} * elements[i](rotor);
    }
    for (const Complex<Real>& sum : sums) error += norm(to_std(sum)) / 8;
  }
  return error;
}

template <class Real>
class HandOver {
 public:
  /// Stationary phase has all before `from`, and nothing after `to`.
  Real from;
  Real to;

  HandOver(const WholeSignal<Real>& signal, const Real& tolerance) : peak_(signal.peak) {
    // Each has q, and the root of the time left.
    std::vector<std::pair<Real, Real>> table{{0, 0}};
    const std::vector<Real>& breaks = signal.trajectory.path.breaks;
    Real later = peak_;
    for (auto t = breaks.rbegin(); later > signal.start; ++t) {
      const Real earlier = t + 1 == breaks.rend() ? signal.start : greater(*t, signal.start);
      if (earlier >= later) continue;
      const Real rise = frequency_at(signal, later) - frequency_at(signal, earlier);
      table.emplace_back(table.back().first + sqrt(2 * abs(rise) * (later - earlier)), root_of(earlier));
      later = earlier;
    }
    const auto root_at = [&](const Real& q) -> Real {
      const auto b =
          std::partition_point(table.begin() + 1, table.end(), [&](const auto& row) { return row.first < q; });
      if (b == table.end()) return table.back().second * q / table.back().first;
      return b[-1].second + (b->second - b[-1].second) * (q - b[-1].first) / (b->first - b[-1].first);
    };
    // The error of stationary phase goes as q^-4. A signal that is hardly longer than the ramp is transformed whole.
    const Real unit = std::clamp(Real(1 / sqrt(sqrt(tolerance * 10'000))), Real(1), Real(8));
    const Real whole = table.back().first;
    Real early = 9 * greater(Real(18 * unit - whole), 0) / 4;
    if (signal.trajectory.precesses() && whole > 5 * unit) {
      // So is one that precesses too fast, up to some 15000 cycles.
      const Real error = error_of_twist(signal, signal.start, Real(peak_ - power(root_at(5 * unit), 4)));
      early += lesser(whole, 200) * smooth_step(Real((8 * error / tolerance - 1) / 3));
    }
    late_root_ = root_at(early + 5 * unit);
    early_root_ = root_at(early + 25 * unit / 2);
    from = peak_ - power(early_root_, 4);
    to = peak_ - power(late_root_, 4);
  }

  /// That of the direct transform.
  template <class V>
  [[nodiscard]] V share(const V& t) const {
    return smooth_step(V((early_root_ - root_of(t)) / (early_root_ - late_root_)));
  }

 private:
  template <class V>
  [[nodiscard]] V root_of(const V& t) const {
    return sqrt(sqrt(greater(V(peak_ - t), 0)));
  }

  Real peak_;
  Real early_root_;
  Real late_root_;
};

/// The share of some envelopes that is left to stationary phase. It must not be empty.
template <class Real>
class EarlyPart final : public Envelopes<Real> {
 public:
  EarlyPart(Envelopes<Real>& whole, const HandOver<Real>& hand_over)
      : Envelopes<Real>(whole.trajectory, {}, whole.interpolation_share, whole.is_complex),
        whole_(whole),
        hand_over_(hand_over),
        ends_(panels_with(whole.ends, whole.ends.front(), hand_over.to, greater(hand_over.from, whole.ends.front()))) {
    this->ends = ends_;
    this->most_spans = whole.most_spans;
  }

  void terms_of(std::size_t panel, std::vector<Term>& terms) override { whole_.terms_of(panel_of(panel), terms); }

  void sample(std::size_t panel, std::span<const Term> terms, const AtPoints<Real>& t,
              std::span<Envelope<Real>> out) override {
    using V = LanesOf<Real>;
    whole_.sample(panel_of(panel), terms, t, out);
    for (std::size_t j = 0; j < line_points && ends_[panel + 1] > hand_over_.from; j += width_of<V>) {
      const V share = 1 - hand_over_.share(load_points<V>(t, j));
      for (Envelope<Real>& value : out)
        store_points(Complex<V>{share * load_points<V>(value.re, j), share * load_points<V>(value.im, j)}, value, j);
    }
  }

 private:
  [[nodiscard]] std::size_t panel_of(std::size_t panel) const {
    const auto after =
        std::upper_bound(whole_.ends.begin() + 1, whole_.ends.end() - 1, (ends_[panel] + ends_[panel + 1]) / 2);
    return static_cast<std::size_t>(after - whole_.ends.begin()) - 1;
  }

  Envelopes<Real>& whole_;
  const HandOver<Real>& hand_over_;
  std::vector<Real> ends_;
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
