#pragma once

#include <boost/math/quadrature/gauss.hpp>
#include <eccmodes/sky.hpp>

/// The average over the sphere, exact for the products of harmonics with l <= 8.
template <class F>
double sky_average(F f) {
  const auto ring = [&](double cosine) {
    double sum = 0;
    for (int k = 0; k < 17; ++k)
      sum += f(eccmodes::Direction<double>{std::acos(cosine), 2 * std::numbers::pi * k / 17});
    return sum / 17;
  };
  return boost::math::quadrature::gauss<double, 10>::integrate(ring) / 2;
}
