// The equations of an inspiral, for one state or for lanes of them. Rates are by t / M.
#pragma once

#include "../../formulas/rates/radiation_reaction.hpp"
#include "trajectory.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

inline int checked(const Caller& caller, Phasing phasing) {
  if (phasing < Phasing::newtonian || phasing > Phasing::three_and_half_pn) {
    refuse(caller, "phasing", static_cast<int>(phasing), "a value of Phasing");
  }
  return static_cast<int>(phasing);
}

template <class V>
ECCMODES_DETAIL_INLINE Rates<V> rates_from(const RateSeries<V>& sums, const ScalarOf<V>& nu, const V& e, const V& s,
                                           const V& y) {
  const V omega = power(V(s * y), 3);
  const V loss = nu * omega * power(y, 5);
  return {-loss * e * sums.b / 2, loss * y * sums.a, omega / (1 + sums.k), omega};
}

template <class Real>
Rates<Real> rates_of(const Binary<Real>& binary, int order) {
  const Symbols<Real> b = symbols_of(binary);
  if (b.y == 0) return {};
  return rates_from(RadiationReaction<Real>(b, order)(b.e, b.s, b.y), b.nu, b.e, b.s, b.y);
}

/// The functions of the path, and after them those of the frame.
template <class Real>
using Unknowns = std::array<Real, path_functions + frame_functions>;

template <class Real>
class InspiralEquations {
 public:
  const bool precess;
  /// Those of a state that are in use.
  const std::size_t functions = precess ? path_functions + frame_functions : path_functions;
  const BodyPair<Real> bodies;
  /// Without the spins, if they precess.
  const RadiationReaction<Real> reaction;

  InspiralEquations(const Bodies<Real>& given, const Real& mean_phase, int order)
      : precess(given.precess()),
        bodies(pair_of(given, mean_phase)),
        reaction(reaction_of(given, order)),
        order_(order) {}

  [[nodiscard]] RateSeries<Real> sums(const Unknowns<Real>& x) const {
    const RateSeries<Real> fixed = reaction(x[of_e], minor_axis(x[of_e]), x[of_y]);
    return precess ? fixed + spin_sums(x) : fixed;
  }

  /// This and the next three are for an orbit that precesses.
  [[nodiscard]] RateSeries<Real> spin_sums(const Unknowns<Real>& x) const {
    return reaction.spin_sums(bodies_at(x), x[of_e], minor_axis(x[of_e]), x[of_y]);
  }

  [[nodiscard]] Real fastest_turning(const Unknowns<Real>& x) const { return fastest(turning(x)); }

  [[nodiscard]] FrameState<Real> frame_rates_at(const Unknowns<Real>& x) const {
    return frame_rates(frame_of(x), turning(x));
  }

  /// The rate of the mean phase, over s^3 y^3.
  [[nodiscard]] Real phase_factor(const Unknowns<Real>& x) const {
    return order_ < 6 ? Real(1) : Real(1 + lag_of_phase(bodies_at(x)) * power(x[of_y], 6));
  }

 private:
  [[nodiscard]] RadiationReaction<Real> reaction_of(const Bodies<Real>& given, int order) const {
    Binary<Real> binary = binary_of(given);
    BodyPair<Real> fixed = bodies;
    if (precess) {
      binary.chi1 = binary.chi2 = 0;
      fixed[0].u = fixed[1].u = {0, 0, 0};
    }
    return {symbols_of(binary), order, fixed, tides_of_inspiral};
  }

  static FrameState<Real> frame_of(const Unknowns<Real>& x) {
    FrameState<Real> frame;
    std::copy_n(&x[path_functions], frame_functions, frame.begin());
    return frame;
  }

  [[nodiscard]] BodyPair<Real> bodies_at(const Unknowns<Real>& x) const {
    BodyPair<Real> now = bodies;
    for (std::size_t i = 0; i < 2; ++i) now[i].u = spin_in(frame_of(x), i);
    return now;
  }

  [[nodiscard]] Turning<Real> turning(const Unknowns<Real>& x) const {
    return turning_of(bodies, frame_of(x), minor_axis(x[of_e]), x[of_y], order_);
  }

  int order_;
};

ECCMODES_DETAIL_COMPILED(Rates<double> rates_of(const Binary<double>&, int))

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
