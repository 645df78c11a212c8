// All that the synthesis of a strain knows of its source:
//
//     h_lm = (h0 / x) sum over p of envelope_lmp(t) exp(-i (m (lambda - ell) + p ell)),
//
// with h0 of Eq. (7) and the two phases of a trajectory. In an inspiral the envelope is x N^{lm}_p. If the orbit
// precesses, these are the modes in its own frame.
#pragma once

#include <span>
#include <vector>

#include "../../numerics/approximation/chebyshev.hpp"
#include "../../numerics/base/complex_lanes.hpp"
#include "trajectory.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

inline constexpr std::size_t line_points = 8;

template <class Real>
using AtPoints = std::array<Real, line_points>;

template <class Real>
using Envelope = Complex<AtPoints<Real>>;

/// Lanes from point j on. Where they are wider than the points, the rest repeat the first.
template <class V>
ECCMODES_DETAIL_INLINE V load_points(const AtPoints<ScalarOf<V>>& from, std::size_t j) {
  if constexpr (width_of < V >> line_points) {
    return gather<V>([&](int i) { return from[static_cast<std::size_t>(i) % line_points]; });
  } else {
    return load<V>(&from[j]);
  }
}

template <class V>
ECCMODES_DETAIL_INLINE void store_points(const V& v, AtPoints<ScalarOf<V>>& to, std::size_t j) {
  if constexpr (width_of < V >> line_points) {
    std::memcpy(to.data(), &v, sizeof to);
  } else {
    store(v, &to[j]);
  }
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

/// A harmonic within one panel, and whether it is whole or nothing at the two ends.
struct Term {
  Harmonic harmonic;
  std::size_t row;
  bool at_start;
  bool at_end;
};

/// By m, then p, then l, and each only once.
inline void sort_terms(std::vector<Term>& terms) {
  const auto key = [](const Term& x) { return Harmonic{x.harmonic.m, x.harmonic.p, x.harmonic.l}; };
  std::sort(terms.begin(), terms.end(), [&](const Term& a, const Term& b) { return key(a) < key(b); });
  terms.erase(std::unique(terms.begin(), terms.end(), [&](const Term& a, const Term& b) { return key(a) == key(b); }),
              terms.end());
}

/// The ends of panels from `first` to `last`, at the breaks and at one more time. None is so short as to be lost in
/// rounding.
template <class Real>
std::vector<Real> panels_with(std::span<const Given<Real>> breaks, const Real& first, const Real& last,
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

/// One of these serves one call, and may keep what it has computed.
template <class Real>
class Envelopes {
 public:
  const Trajectory<Real>& trajectory;
  /// Of the panels. Within a panel the set of terms is fixed, and their envelopes are smooth.
  std::span<const Real> ends;
  /// What each interpolation may add to the strain error.
  Real interpolation_share;
  /// If not, the envelopes are real for even m and imaginary for odd m.
  bool is_complex;
  /// Into which a panel is split. A jump in the caller's data is never resolved.
  int most_spans = 4096;

  Envelopes(const Trajectory<Real>& of, std::span<const Real> panel_ends, const Real& share, bool complex)
      : trajectory(of), ends(panel_ends), interpolation_share(share), is_complex(complex) {}
  Envelopes(const Envelopes&) = delete;
  Envelopes& operator=(const Envelopes&) = delete;

  [[nodiscard]] std::size_t panels() const { return ends.size() - 1; }

  /// The terms of a panel, by m, then p, then l.
  virtual void terms_of(std::size_t panel, std::vector<Term>& terms) = 0;

  /// The envelopes of some of those terms, at times in the panel.
  virtual void sample(std::size_t panel, std::span<const Term> terms, const AtPoints<Real>& t,
                      std::span<Envelope<Real>> out) = 0;

 protected:
  ~Envelopes() = default;
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
