// A stretch of a signal, as a transform from samples takes it.
#pragma once

#include <array>
#include <functional>

#include "../base/complex_lanes.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// Samples at even times, and what their sums are multiplied by.
template <class Real>
class Segment {
 public:
  Real first;  ///< the time of the first sample
  Real step;
  std::size_t count;
  Real flat_below;  ///< the gain is 1 below this frequency, and 0 from the next on
  Real highest;

  /// From two functions of lanes: the weight of the samples by their time, and the complex gain of their sums by f.
  template <class Weight, class Gain>
  Segment(const Real& from, const Real& interval, std::size_t samples, Weight of_time, Gain of_frequency,
          const Real& flat, const Real& top)
      : first(from),
        step(interval),
        count(samples),
        flat_below(flat),
        highest(top),
        weight_([of_time](Real* x) { store(of_time(load<LanesOf<Real>>(x)), x); }),
        gain_([of_frequency](Real* x, Real* im) {
          const auto z = of_frequency(load<LanesOf<Real>>(x));
          store(z.re, x), store(z.im, im);
        }) {}

  template <class V>
  [[nodiscard]] V weight(const V& t) const {
    std::array<Real, width_of<V>> x;
    store(t, x.data()), weight_(x.data());
    return load<V>(x.data());
  }

  template <class V>
  [[nodiscard]] Complex<V> gain(const V& f) const {
    std::array<Real, width_of<V>> x, im;
    store(f, x.data()), gain_(x.data(), im.data());
    return {load<V>(x.data()), load<V>(im.data())};
  }

 private:
  // They work in place, since nvcc refuses a std::vector of anything whose type names lanes.
  std::function<void(Real*)> weight_;
  std::function<void(Real*, Real*)> gain_;
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
