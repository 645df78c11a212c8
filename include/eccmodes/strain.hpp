// From harmonics to the modes in time, Eq. (9), and to the two polarizations, Eq. (5). All in units of h0.
#pragma once

#include "numerics/fourier_sum.hpp"
#include "selection_types.hpp"
#include "sky.hpp"
#include "time_domain.hpp"

namespace eccmodes {

template <class Real>
struct Polarizations {
  Real plus = 0;
  Real cross = 0;
};

}  // namespace eccmodes

namespace eccmodes::detail::inline ECCMODES_TARGET {

template <class Real>
using Terms = std::span<const HarmonicAmplitude<Real>>;

/// The sum of Eq. (9) over terms of one mode, without the factor in front.
template <class V, class Real>
Complex<V> sum_over_p(const FourierSum<V>& sum, Terms<Real> terms) {
  return sum(terms.size(), [&](std::size_t i) { return std::pair(std::int64_t{terms[i].harmonic.p}, terms[i].value); });
}

/// Adds modes, each with its mirror image, as seen from one direction.
template <class V>
struct Projection {
  const SkyFactors<ScalarOf<V>>& sky;
  Complex<V> rotation;  ///< exp(i (phi - lambda + ell))
  V plus = V(0);
  V cross = V(0);

  /// `f` is the periodic part of the mode, or for m = 0 the half of it whose mirror image is the rest.
  void add(std::size_t row, int m, const Complex<V>& f) {
    const Complex<V> seen = f * turned(rotation, m);
    const auto& own = m < 0 ? sky.mirror[row] : sky.own[row];
    const auto mirror = static_cast<ScalarOf<V>>(parity(mode_table[row].l)) * (m < 0 ? sky.own[row] : sky.mirror[row]);
    plus = plus + (own + mirror) * seen.re;
    cross = cross + (mirror - own) * seen.im;
  }
};

template <class Real>
Phases<Wide<Real>> widened(const Phases<Real>& phases) {
  return {Wide<Real>(phases.mean_anomaly), Wide<Real>(phases.mean_phase)};
}

/// Lanes across the phases. for_each_stretch(f) calls f(row, m, terms). Float is summed in double.
template <class V, class Real, class ForEachStretch>
void synthesise(ForEachStretch for_each_stretch, std::span<const Phases<Real>> phases, const Direction<Real>& direction,
                std::span<Polarizations<Real>> out) {
  using W = Wide<Real>;
  const SkyFactors<W> sky(direction.theta);
  const W phi = principal_angle(W(direction.phi));
  constexpr auto width = static_cast<std::size_t>(width_of<V>);
  for (std::size_t first = 0; first < phases.size(); first += width) {
    std::array<W, width> ell;
    std::array<W, width> angle;
    for (std::size_t i = 0; i < width; ++i) {
      const Phases<W> at = widened(phases[std::min(first + i, phases.size() - 1)]);
      ell[i] = principal_angle(at.mean_anomaly);
      angle[i] = phi - precession(Phases<W>{ell[i], at.mean_phase});
    }
    const FourierSum<V> sum(load<V>(ell.data()));
    Projection<V> seen{sky, phasor(load<V>(angle.data()))};
    for_each_stretch([&](std::size_t row, int m, Terms<Real> terms) { seen.add(row, m, sum_over_p(sum, terms)); });
    for (std::size_t i = 0; i < width && first + i < phases.size(); ++i) {
      out[first + i] = {Real(lane(seen.plus, static_cast<int>(i))), Real(lane(seen.cross, static_cast<int>(i)))};
    }
  }
}

template <class Real>
auto stretches_of(const Selection<Real>& selection) {
  std::array<Terms<Real>, mode_count> parts;
  for (std::size_t row = 0; row < mode_count; ++row) parts[row] = selection.of({mode_table[row].l, mode_table[row].m});
  return [parts](auto f) {
    for (std::size_t row = 0; row < mode_count; ++row) {
      if (!parts[row].empty()) f(row, mode_table[row].m, parts[row]);
    }
  };
}

template <class Real, class ForEachStretch>
Polarizations<Real> at_one_phase(ForEachStretch stretches, const Phases<Real>& phases,
                                 const Direction<Real>& direction) {
  check("polarizations", phases);
  check("polarizations", direction);
  Polarizations<Real> h;
  synthesise<Wide<Real>, Real>(stretches, std::span(&phases, 1), direction, std::span(&h, 1));
  return h;
}

}  // namespace eccmodes::detail::inline ECCMODES_TARGET

namespace eccmodes::inline ECCMODES_TARGET {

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
  h = mode.m == 0 ? h + mirror_image(mode.l, h) : h * unit_phasor(W(-mode.m * precession(at)));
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
  const SkyFactors<Real> sky(direction.theta);
  Projection<Real> seen{sky, phasor(Real(principal_angle(direction.phi) - precession(phases)))};
  for (std::size_t row = 0; row < mode_count; ++row) {
    const std::complex<Real> f = now.mode(row) / Real(mode_table[row].m == 0 ? 2 : 1);
    seen.add(row, mode_table[row].m, {f.real(), f.imag()});
  }
  return {seen.plus, seen.cross};
}

}  // namespace eccmodes::inline ECCMODES_TARGET
