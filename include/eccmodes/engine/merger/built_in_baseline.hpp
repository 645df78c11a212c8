// The baseline of formulas/merger/circular_model.hpp.
#pragma once

#include "baseline.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// `use` says what needs the fits.
template <class Real>
void check_fitted_range(const Caller& caller, const Binary<Real>& binary, const char* use) {
  const Real slack = 1 + 8 * Real(std::numeric_limits<float>::epsilon());  // what was given in float, or as a ratio
  if (const Real ratio = greater(binary.q, 1 / binary.q); ratio > largest_mass_ratio * slack) {
    refuse_outside(caller, Cause::mass_ratio, "the mass ratio", ratio, largest_mass_ratio,
                   Text("at most ") << largest_mass_ratio << use);
  }
  const Real largest = Exact<Real>()(largest_spin_percent, 100);
  const std::array<std::pair<const char*, Real>, 2> spins{{{"chi1", binary.chi1}, {"chi2", binary.chi2}}};
  for (const auto& [name, chi] : spins) {
    if (abs(chi) > largest * slack) {
      refuse_outside(caller, Cause::spin, name, chi, chi < 0 ? Real(-largest) : largest,
                     Text("at most 0.") << largest_spin_percent << " in size" << use);
    }
  }
}

template <class Real>
class BuiltInBaseline final : public Baseline<Real> {
 public:
  using typename Baseline<Real>::Reading;

  BuiltInBaseline(const Binary<Real>& binary, bool has_envelopes)
      : model_(symbols_of(binary), binary.chi1 - binary.chi2, has_envelopes) {
    for (const auto [l, m] : circular_modes) this->modes |= ModeSet{1} << find_mode(l, m);
    this->modes |= ModeSet{1} << find_mode(2, 0);  // which is all sidebands
    this->breaks.u = {start_of_plunge, plunge_checkpoint, start_of_fade, end_of_forcing, 0};
    for (const int foldings : {1, 2, 4, 6, 9, ringdown_foldings}) this->breaks.u.push_back(foldings / model_.damping());
  }

  [[nodiscard]] Real y_at(const Real& u) const override {
    if (u <= start_of_plunge) return inspiral_y(u);
    return cube_root(u <= 0 ? model_.plunge_rate(u) : model_.ringdown_rate(u));
  }

  [[nodiscard]] Reading read(const Real& from, const Real& to) const override {
    const AtNodes<Real> u = StepGrid<Real>::get().points(from, to);
    if (to > start_of_plunge) {
      AtNodes<Real> rate;
      for (std::size_t j = 0; j < step_nodes; j += width_of<V>)
        store(to <= 0 ? model_.plunge_rate(load<V>(&u[j])) : model_.ringdown_rate(load<V>(&u[j])), &rate[j]);
      return this->reading_of(rate, from, to);
    }
    Reading reading;
    reading.u = u;
    reading.log_y_rate.fill(Real(1) / units_per_log);
    for (std::size_t j = 0; j < step_nodes; j += width_of<V>) {
      const V y = inspiral_y(load<V>(&u[j]));
      store(y, &reading.y[j]);
      store(V(model_.inspiral_pace(y) / units_per_log), &reading.tau_rate[j]);
    }
    return reading;
  }

  void envelopes(const AtNodes<Real>& u, const AtNodes<Real>& y, std::span<Complex<AtNodes<Real>>> out) const override {
    const Real& middle = u[step_nodes / 2];
    out[place_in(this->modes, find_mode(2, 0))] = {};
    for (std::size_t k = 0; k < circular_modes.size(); ++k) {
      const std::size_t row = find_mode(circular_modes[k].l, circular_modes[k].m);
      auto& [re, im] = out[place_in(this->modes, row)];
      for (std::size_t j = 0; j < step_nodes; j += width_of<V>) {
        const V tau = load<V>(&u[j]);
        const Complex<V> H = middle < start_of_plunge ? model_.inspiral_envelope(k, load<V>(&y[j]))
                             : middle < 0             ? model_.plunge_envelope(k, tau, load<V>(&y[j]))
                                                      : model_.ringdown_envelope(k, tau);
        store(H.re, &re[j]);
        store(H.im, &im[j]);
      }
    }
  }

 private:
  using V = LanesOf<Real>;

  template <class T>
  [[nodiscard]] T inspiral_y(const T& u) const {
    return model_.last_y() * exp(T((u - start_of_plunge) / units_per_log));
  }

  CircularModel<Real> model_;
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
