// Finite differences by the parameters of a source.
#pragma once

#include <eccmodes/derivatives.hpp>

#include "whole_signals.hpp"

inline constexpr std::array all_parameters{
    Parameter::m1,           Parameter::m2,         Parameter::chi1,     Parameter::chi2,  Parameter::chi1x,
    Parameter::chi1y,        Parameter::chi2x,      Parameter::chi2y,    Parameter::e,     Parameter::orbital_frequency,
    Parameter::mean_anomaly, Parameter::mean_phase, Parameter::distance, Parameter::theta, Parameter::phi,
    Parameter::lambda1,      Parameter::lambda2};

inline bool is_tilt(std::size_t which) { return which >= 4 && which < 8; }

/// Returns the step, which is relative for a number that has a scale.
inline double move(WholeDraw& draw, std::size_t which, double step) {
  auto& [source, options, observer] = draw;
  auto& [chi1x, chi1y, chi2x, chi2y, lambda1, lambda2, kappa1, kappa2] = options.bodies;
  const std::array places{&source.m1,
                          &source.m2,
                          &source.chi1,
                          &source.chi2,
                          &chi1x,
                          &chi1y,
                          &chi2x,
                          &chi2y,
                          &source.e,
                          &source.orbital_frequency,
                          &options.phases.mean_anomaly,
                          &options.phases.mean_phase,
                          &observer.distance,
                          &observer.direction.theta,
                          &observer.direction.phi,
                          &lambda1,
                          &lambda2};
  if (which < 2 || which == 9 || which == 12 || which > 14) step *= *places[which];
  *places[which] += step;
  return step;
}

/// Central, or of the same order from three points beside e = 0.
template <class Strain>
auto difference(const WholeDraw& base, std::size_t which, double step, Strain strain) {
  using Stencil = std::vector<std::pair<double, double>>;
  const bool at_edge = all_parameters[which] == Parameter::e && base.source.e == 0;
  WholeDraw probe = base;
  const double size = move(probe, which, step);
  decltype(strain(base)) slope;
  for (const auto& [steps, weight] : at_edge ? Stencil{{1, -2.5}, {2, 4}, {3, -1.5}} : Stencil{{-1, -0.5}, {1, 0.5}}) {
    WholeDraw draw = base;
    move(draw, which, steps * step);
    const auto h = strain(draw);
    slope.resize(h.size());
    for (std::size_t i = 0; i < h.size(); ++i)
      slope[i].plus += weight / size * h[i].plus, slope[i].cross += weight / size * h[i].cross;
  }
  return slope;
}
