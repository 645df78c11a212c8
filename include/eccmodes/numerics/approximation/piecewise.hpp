// Several functions of t, as polynomials on shared pieces.
//
// Boost.Math's Hermite splines stop at the third derivative, hold one function each, and do not take lanes.
#pragma once

#include <algorithm>
#include <vector>

#include "polynomial.hpp"

namespace eccmodes::detail {

/// Plain data, the same for every instruction set.
template <class Real, std::size_t functions>
struct Piecewise {
  std::size_t terms = 0;
  std::vector<Real> breaks;  ///< rising; one more than there are pieces
  std::vector<Real> data;    ///< for each piece: its centre, 1 / its half width, and the coefficients of each function

  [[nodiscard]] std::size_t stride() const { return 2 + functions * terms; }
  [[nodiscard]] std::size_t size() const { return data.size() / stride(); }

  /// The piece that holds t, or the nearest.
  [[nodiscard]] std::size_t find(const Real& t) const {
    return static_cast<std::size_t>(std::upper_bound(breaks.begin() + 1, breaks.end() - 1, t) - breaks.begin()) - 1;
  }

  /// Adds a piece whose x is -1 at `from` and 1 at `to`. Its coefficients and its break are the caller's to add.
  void open(const Real& from, const Real& to) {
    data.push_back(from + (to - from) / 2);
    data.push_back(2 / (to - from));
  }

  /// Adds a whole piece, which follows the last one. Its x is (t - centre) scale.
  template <class Polynomials>
  void append(const Real& from, const Real& to, const Real& centre, const Real& scale, const Polynomials& powers) {
    if (breaks.empty()) breaks.push_back(from);
    breaks.push_back(to);
    data.push_back(centre);
    data.push_back(scale);
    for (const auto& one : powers) data.insert(data.end(), one.begin(), one.end());
  }

  void shift(const Real& by) {
    for (Real& t : breaks) t += by;
    for (std::size_t centre = 0; centre < data.size(); centre += stride()) data[centre] += by;
  }
};

inline namespace ECCMODES_TARGET {

template <class Real>
class PieceView {
 public:
  template <std::size_t functions>
  PieceView(const Piecewise<Real, functions>& all, std::size_t piece)
      : data_(&all.data[piece * all.stride()]), terms_(all.terms) {}

  template <class V>
  [[nodiscard]] ECCMODES_DETAIL_INLINE V value(std::size_t function, const V& t) const {
    return horner(data_ + 2 + function * terms_, terms_, V((t - data_[0]) * data_[1]));
  }

  /// Side by side, so that no step waits for the one before.
  template <std::size_t count, class V>
  [[nodiscard]] ECCMODES_DETAIL_INLINE std::array<V, count> values(std::size_t first, const V& t) const {
    const V x = (t - data_[0]) * data_[1];
    std::array<V, count> sums;
    sums.fill(V(0));
    for (std::size_t k = terms_; k-- > 0;) {
      ECCMODES_DETAIL_UNROLL(4)
      for (std::size_t i = 0; i < count; ++i) sums[i] = sums[i] * x + data_[2 + (first + i) * terms_ + k];
    }
    return sums;
  }

  /// The value, and `count` - 1 derivatives by t.
  template <std::size_t count, class V>
  [[nodiscard]] std::array<V, count> derivatives(std::size_t function, const V& t) const {
    auto d = with_derivatives<count>(data_ + 2 + function * terms_, terms_, V((t - data_[0]) * data_[1]));
    Real scale = 1;
    for (std::size_t k = 1; k < count; ++k) d[k] = d[k] * (scale *= data_[1]);
    return d;
  }

 private:
  const Real* data_;
  std::size_t terms_;
};

/// `count` functions from the `first` on, at times that may lie in several pieces.
template <std::size_t count, class V, std::size_t functions>
std::array<V, count> values_at(const Piecewise<ScalarOf<V>, functions>& all, std::size_t first, const V& t) {
  using Real = ScalarOf<V>;
  const Real latest = highest(t);
  std::size_t k = all.find(lowest(t));
  std::array<V, count> values = PieceView<Real>(all, k).template values<count>(first, lesser(t, all.breaks[k + 1]));
  for (++k; k + 1 < all.breaks.size() && all.breaks[k] < latest; ++k) {
    const V inside = lesser(greater(t, all.breaks[k]), all.breaks[k + 1]);
    const std::array<V, count> later = PieceView<Real>(all, k).template values<count>(first, inside);
    for (std::size_t i = 0; i < count; ++i) values[i] = if_less(t, all.breaks[k], values[i], later[i]);
  }
  return values;
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
