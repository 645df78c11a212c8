// From harmonics to the modes in time, Eq. (9), and to the two polarizations, Eq. (5). All in units of h0.
#pragma once

#include "engine/selection/strain.hpp"
#include "selection_types.hpp"
#include "sky.hpp"
#include "time_domain.hpp"

namespace eccmodes {
inline namespace ECCMODES_TARGET {

/// H^{lm} / h0 from the selected harmonics, Eq. (9). It tends to h_mode with PhaseFactor::expanded.
template <class Real>
[[nodiscard]] std::complex<Real> h_mode(const Selection<Real>& selection, Mode mode,
                                        const Phases<detail::Given<Real>>& phases) {
  using namespace detail;
  using W = Wide<Real>;
  checked("h_mode", mode);
  check("h_mode", phases);
  const Phases<W> at = widened(phases);
  const Complex<W> f = sum_over_p(FourierSum<W>(principal_angle(at.mean_anomaly)), selection.of(mode));
  std::complex<W> h = for_sign_of_m(mode, std::complex<W>(f.re, f.im));
  h = mode.m == 0 ? h + mirror_image(mode.l, h) : h * unit_phasor(W(-mode.m * periastron_angle(at)));
  return {Real(h.real()), Real(h.imag())};
}

template <class Real>
[[nodiscard]] Polarizations<Real> polarizations(const Selection<Real>& selection,
                                                const Phases<detail::Given<Real>>& phases,
                                                const Direction<detail::Given<Real>>& direction) {
  return detail::at_one_phase(detail::stretches_of(selection), phases, direction);
}

/// out[i] belongs to phases[i]. Vectorised, and it allocates nothing.
template <class Real>
void polarizations(const Selection<Real>& selection, std::span<const Phases<detail::Given<Real>>> phases,
                   const Direction<detail::Given<Real>>& direction, std::span<Polarizations<detail::Given<Real>>> out) {
  using namespace detail;
  constexpr Caller caller = "polarizations";
  check(caller, direction);
  check_size(caller, "out.size()", out.size(), phases.size());
  for (std::size_t i = 0; i < phases.size(); ++i) check({caller.function, "phases", i}, phases[i]);
  synthesise<LanesOf<Wide<Real>>, Real>(stretches_of(selection), phases, direction, out);
}

/// From harmonics of the caller's choice, such as one node of a track. Each term brings its mirror image with it.
template <class Real>
[[nodiscard]] Polarizations<Real> polarizations(const std::vector<HarmonicAmplitude<Real>>& terms,
                                                const Phases<detail::Given<Real>>& phases,
                                                const Direction<detail::Given<Real>>& direction) {
  using namespace detail;
  const auto mode_of = [&](std::size_t i) { return Mode{terms[i].harmonic.l, terms[i].harmonic.m}; };
  for (std::size_t i = 0; i < terms.size(); ++i) {
    const Caller element("polarizations", "terms", i);
    checked(element, mode_of(i));
    require_finite(element, "value.real()", terms[i].value.real());
    require_finite(element, "value.imag()", terms[i].value.imag());
  }
  const auto stretches = [&](auto f) {
    for (std::size_t first = 0, last = 0; first < terms.size(); first = last) {
      while (last < terms.size() && mode_of(last) == mode_of(first)) ++last;
      f(find_mode(mode_of(first).l, mode_of(first).m), mode_of(first).m,
        Terms<Real>(terms).subspan(first, last - first));
    }
  };
  return at_one_phase(stretches, phases, direction);
}

/// Directly from the orbit, with all modes and no sum over harmonics. Through 1PN order.
template <class Real>
[[nodiscard]] Polarizations<Real> polarizations(const Binary<Real>& binary, const Phases<detail::Given<Real>>& phases,
                                                const Direction<detail::Given<Real>>& direction,
                                                Order order = Order::one_pn, PhaseFactor form = PhaseFactor::expanded) {
  using namespace detail;
  constexpr Caller caller = "polarizations";
  check(caller, binary);
  check(caller, phases);
  check(caller, direction);
  const Instant<Real> now(caller, binary, checked(caller, order, Order::one_pn), phases.mean_anomaly, form);
  constexpr ModeSet modes = modes_through(2);
  const SkyFactors<Real> sky(direction.theta, modes);
  Projection<Real> seen{sky, phasor(Real(principal_angle(direction.phi) - periastron_angle(phases)))};
  for (std::size_t row = 0; row < mode_count; ++row) {
    if (!contains(modes, row)) continue;
    const std::complex<Real> f = now.mode(row) / Real(mode_table[row].m == 0 ? 2 : 1);
    seen.add(row, mode_table[row].m, {f.real(), f.imag()});
  }
  return {seen.plus, seen.cross};
}

ECCMODES_DETAIL_COMPILED(void polarizations(const Selection<double>&, std::span<const Phases<double>>,
                                            const Direction<double>&, std::span<Polarizations<double>>))
ECCMODES_DETAIL_COMPILED(Polarizations<double> polarizations(const Selection<double>&, const Phases<double>&,
                                                             const Direction<double>&))
ECCMODES_DETAIL_COMPILED(Polarizations<double> polarizations(const std::vector<HarmonicAmplitude<double>>&,
                                                             const Phases<double>&, const Direction<double>&))
ECCMODES_DETAIL_COMPILED(Polarizations<double> polarizations(const Binary<double>&, const Phases<double>&,
                                                             const Direction<double>&, Order, PhaseFactor))
ECCMODES_DETAIL_COMPILED(std::complex<double> h_mode(const Selection<double>&, Mode, const Phases<double>&))

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes
