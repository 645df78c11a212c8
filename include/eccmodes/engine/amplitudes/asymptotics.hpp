// The amplitudes at large |p|, from the saddle-point expansion and from the leading forms.
#pragma once

#include "../../formulas/amplitudes/leading_forms.hpp"
#include "../../numerics/hansen/saddle.hpp"
#include "amplitudes.hpp"
#include "debye.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// What the formulas ask of a Hansen table, from the expansions.
template <class Real>
struct AsymptoticTable : SaddleExpansion<Real> {
  Real j;
  Real e_dj;

  AsymptoticTable(const Ellipse<Real>& orbit, const Real& signed_p) : SaddleExpansion<Real>(orbit, signed_p) {
    const Real t = 1 / orbit.s;
    const Real size = abs(signed_p);
    j = debye_scale(orbit.s, size) * debye_u(t, Real(t / size));
    e_dj = debye_scale(orbit.s, size) * orbit.s * debye_v(t, Real(t / size));
  }

  [[nodiscard]] Real J() const { return j; }
  [[nodiscard]] Real edJ() const { return e_dj; }
};

/// The leading form of a computed series, with the masses and y put in.
template <class Real>
LeadingForm<Real> leading_form(const Canonical& at, const Symbols<Real>& b, int order) {
  LeadingForm<Real> form{0, 0};
  for_each_mode<2>(at.mode(), [&]<int l, int m>(Lm<l, m> mode, std::size_t /*row*/) {
    form = at.negative() ? form_below(mode, b) : form_above(mode, b);
    form.newtonian *= ModeRow{l, m}.leading_order() <= order ? amplitude_factor(mode, b, order) : Real(0);
    form.correction *= order >= 2 ? b.y * b.y : Real(0);
  });
  return form;
}

/// The k for which the series holds the factor e^-k.
inline int inverse_power_of_e(const Canonical& at) { return (at.negative() ? -1 : 1) * mode_table[at.row()].m; }

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
