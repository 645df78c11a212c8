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

  /// The value, and `count` - 1 derivatives by t.
  template <std::size_t count>
  [[nodiscard]] std::array<Real, count> derivatives(std::size_t function, const Real& t) const {
    auto d = with_derivatives<count>(data_ + 2 + function * terms_, terms_, Real((t - data_[0]) * data_[1]));
    Real scale = 1;
    for (std::size_t k = 1; k < count; ++k) d[k] *= scale *= data_[1];
    return d;
  }

 private:
  const Real* data_;
  std::size_t terms_;
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
