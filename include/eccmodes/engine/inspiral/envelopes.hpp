// All that the synthesis of a strain knows of its source:
//
//     h_lm = (h0 / x) sum over p of envelope_lmp(t) exp(-i (m (lambda - ell) + p ell)),
//
// with h0 of Eq. (7) and the two phases of a trajectory. In an inspiral the envelope is x N^{lm}_p. If the orbit
// precesses, these are the modes in its own frame.
#pragma once

#include <bit>
#include <span>
#include <tuple>
#include <vector>

#include "../../numerics/approximation/chebyshev.hpp"
#include "../../numerics/approximation/wave_stencil.hpp"
#include "trajectory.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

inline constexpr std::size_t envelope_points = 8;

template <class Real>
using AtPoints = std::array<Real, envelope_points>;

template <class Real>
using Envelope = Complex<AtPoints<Real>>;

/// Lanes that are no wider than the points.
template <class Real>
using PointLanes =
    std::conditional_t<(width_of<LanesOf<Real>> > envelope_points), Lanes<double, envelope_points>, LanesOf<Real>>;

/// Lanes from point j on.
template <class V>
ECCMODES_DETAIL_INLINE V load_points(const AtPoints<ScalarOf<V>>& from, std::size_t j) {
  return load<V>(&from[j]);
}

template <class V>
ECCMODES_DETAIL_INLINE void store_points(const V& v, AtPoints<ScalarOf<V>>& to, std::size_t j) {
  store(v, &to[j]);
}

template <class V>
ECCMODES_DETAIL_INLINE Complex<V> load_points(const Envelope<ScalarOf<V>>& from, std::size_t j) {
  return {load_points<V>(from.re, j), load_points<V>(from.im, j)};
}

template <class V>
ECCMODES_DETAIL_INLINE void store_points(const Complex<V>& z, Envelope<ScalarOf<V>>& to, std::size_t j) {
  store_points(z.re, to.re, j);
  store_points(z.im, to.im, j);
}

/// A harmonic within one interval, and whether it is whole or nothing at the two ends.
struct Term {
  Harmonic harmonic;
  std::size_t row;
  bool at_start;
  bool at_end;
};

/// Whose power a tolerance is relative to. That of the sidebands is for derivatives, some of which have nothing else.
enum class Share { of_all, of_degree, of_mode, of_sidebands };

/// Rows of the mode table with the same group are measured against their common power.
inline std::size_t group_of(Share share, std::size_t row) {
  return share == Share::of_mode ? row : share == Share::of_degree ? static_cast<std::size_t>(mode_table[row].l) : 0;
}

/// The derivative by e is then that of the first sidebands, more than of the phase.
template <class Real>
bool is_nearly_round(const Real& e) {
  constexpr int parts = 50;
  return parts * e < 1;
}

/// What a selection at this e has of its tolerance. A derivative by the anomaly or by a small e has only the sidebands,
/// and weighs each by p - m.
template <class V>
V strictness_of(Share share, const V& e) {
  constexpr int first_sidebands = 10;       // their power, over e^2
  constexpr int weakest_parts = 1'000'000;  // of the whole; the second sidebands then no longer count beside the first
  constexpr int margin = 50;                // measured: it holds 99% of the derivatives to the tolerance
  const V sidebands = first_sidebands * e * e + ScalarOf<V>(1) / weakest_parts;
  return share == Share::of_sidebands ? V(sidebands / (margin * (1 + sidebands))) : V(1);
}

/// Stationary phase holds the sidebands less well than the (2,2) mode.
template <class Real>
Real stationary_tolerance(Share share, const Real& tolerance) {
  constexpr int for_sidebands = 32;
  return share == Share::of_sidebands ? Real(tolerance / for_sidebands) : tolerance;
}

/// A share of each tolerance goes to interpolation: one part in so many, for each of its few steps.
inline constexpr int interpolation_parts = 64;

/// By m, then p, then l.
inline bool comes_before(const Term& a, const Term& b) {
  const auto key = [](const Harmonic& x) { return std::tie(x.m, x.p, x.l); };
  return key(a.harmonic) < key(b.harmonic);
}

/// Each is left only once.
inline void sort_terms(std::vector<Term>& terms) {
  std::sort(terms.begin(), terms.end(), [](const Term& a, const Term& b) { return comes_before(a, b); });
  const auto is_same = [](const Term& a, const Term& b) { return a.harmonic == b.harmonic; };
  terms.erase(std::unique(terms.begin(), terms.end(), is_same), terms.end());
}

/// The ends of intervals from `first` to `last`, at the breaks and at one more time. None is so short as to be lost in
/// rounding.
template <class Real>
std::vector<Real> intervals_with(std::span<const Given<Real>> breaks, const Real& first, const Real& last,
                                 const Real& more) {
  std::vector<Real> all(breaks.begin(), breaks.end()), ends{first};
  all.insert(std::upper_bound(all.begin(), all.end(), more), more);
  for (std::size_t i = 1; i + 1 < all.size(); ++i) {
    const Real least = (all[i + 1] - all[i - 1]) / 1'000'000;
    if (all[i] > ends.back() + least && all[i] < last - least) ends.push_back(all[i]);
  }
  ends.push_back(last);
  return ends;
}

/// Under precession, so much of the twist is wide, from 0 to 1, and with that reach at most.
template <class Real>
struct TwistChoice {
  Real wide;
  std::size_t reach = least_reach;
  std::array<Real, std::bit_width(most_reach / least_reach) - 1> until{};  ///< when each doubling of the least ends

  [[nodiscard]] std::size_t reach_at(const Real& t) const {
    return std::min(reach,
                    least_reach << std::count_if(until.begin(), until.end(), [&](const Real& end) { return t < end; }));
  }
};

/// How a signal is cut up in time, and how closely its envelopes must be followed.
template <class Real>
struct Intervals {
  const Trajectory<Real>& trajectory;
  /// Within an interval the set of terms is fixed, and their envelopes are smooth.
  std::span<const Real> ends;
  /// What each interpolation may add to the strain error.
  Real interpolation_share;
  /// If not, the envelopes are real for even m and imaginary for odd m.
  bool is_complex;
  Share share = Share::of_all;
  ModeSet modes = 0;  ///< all terms belong to these
  /// Into which an interval is split. A jump in the caller's data is never resolved.
  Real most_subintervals = 4096;
  /// By group, the rounding error of the amplitudes that were sampled last, where that is not slight.
  std::span<const Real> noise{};
  TwistChoice<Real> twist{Real(is_quick() ? 0 : 1)};

  /// The terms of a derivative have rows beyond the mode table. Each further table of those is a group.
  [[nodiscard]] std::size_t group_of(std::size_t row) const {
    return row < mode_count ? detail::group_of(share, row) : row / mode_count;
  }
  [[nodiscard]] Real noise_of(std::size_t group) const { return group < noise.size() ? noise[group] : Real(0); }

  /// Under a smaller tolerance, stationary phase takes more care.
  [[nodiscard]] bool is_quick() const { return interpolation_share * 100'000'000 >= 1; }

  [[nodiscard]] std::size_t intervals() const { return ends.size() - 1; }

  /// The one that holds t, or the nearest.
  [[nodiscard]] std::size_t interval_at(const Real& t) const {
    return static_cast<std::size_t>(std::upper_bound(ends.begin() + 1, ends.end() - 1, t) - ends.begin()) - 1;
  }
  [[nodiscard]] Real middle_of(std::size_t interval) const { return (ends[interval] + ends[interval + 1]) / 2; }
  [[nodiscard]] AtPoints<Real> points_of(std::size_t interval) const {
    return ChebyshevGrid<Real, envelope_points>::get().points(ends[interval], ends[interval + 1]);
  }

  /// The index of the end that is nearest to t.
  [[nodiscard]] std::size_t end_near(const Real& t) const {
    const std::size_t interval = interval_at(t);
    return t < middle_of(interval) ? interval : interval + 1;
  }
};

/// One of these serves one call, and may keep what it has computed.
template <class Real>
class TermsInTime : public Intervals<Real> {
 public:
  explicit TermsInTime(const Intervals<Real>& layout) : Intervals<Real>(layout) {}
  TermsInTime(const TermsInTime&) = delete;
  TermsInTime& operator=(const TermsInTime&) = delete;
  virtual ~TermsInTime() = default;

  /// The terms of an interval, by m, then p, then l.
  virtual void terms_of(std::size_t interval, std::vector<Term>& terms) = 0;
};

template <class Real>
class Envelopes : public TermsInTime<Real> {
 public:
  using TermsInTime<Real>::TermsInTime;

  /// The envelopes of some of those terms, at times in the interval.
  virtual void sample(std::size_t interval, std::span<const Term> terms, const AtPoints<Real>& t,
                      std::span<Envelope<Real>> out) = 0;

  /// Turns what sample() gave into its slopes by the nutation, the z of u_1 - u_2. Most envelopes do not follow that.
  virtual void nutate(std::size_t /*interval*/, std::span<const Term> /*terms*/, const AtPoints<Real>& /*t*/,
                      std::span<Envelope<Real>> values) {
    std::fill(values.begin(), values.end(), Envelope<Real>{});
  }
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
