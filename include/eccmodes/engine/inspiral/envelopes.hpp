// All that the synthesis of a strain knows of its source:
//
//     h_lm = (h0 / x) sum over p of envelope_lmp(t) exp(-i (m (lambda - ell) + p ell)),
//
// with h0 of Eq. (7) and the two phases of a trajectory. In an inspiral the envelope is x N^{lm}_p.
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

/// A harmonic within one panel, and whether it is whole or nothing at the two ends.
struct Term {
  Harmonic harmonic;
  std::size_t row;
  bool at_start;
  bool at_end;
};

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
