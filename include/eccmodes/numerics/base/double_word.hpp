// Numbers held as the sum of two reals, for the few factors that the user's input can make cancel. They carry about
// one and a half times the working precision. Boost has no such type for lanes, nor for all real types.
#pragma once

#include "lane_functions.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// x with the lower half of its digits cleared, so that the product of two such numbers is exact.
template <class S>
ECCMODES_DETAIL_INLINE S upper_digits(const S& x) {
  using Real = ScalarOf<S>;
  constexpr int cleared = (std::numeric_limits<Real>::digits + 1) / 2;
  if constexpr (Vectorised<Real>) {
    // By the bits: a compiler that fuses multiplications would break Veltkamp's splitting below.
    using Word = typename Bits<Real>::Word;
    constexpr Word mask = -(Word{1} << cleared);
    if constexpr (width_of<S> == 1) {
      return std::bit_cast<Real>(std::bit_cast<Word>(x) & mask);
    } else {
      using Register = typename S::Register;
      return S::map(
          [](Register a) { return std::bit_cast<Register>(std::bit_cast<typename Bits<Real>::Words>(a) & mask); }, x);
    }
  } else {
    const Real scaled = x + ldexp(x, cleared);
    return scaled - (scaled - x);
  }
}

template <class S>
struct DoubleWord {
  S high;
  S low = S(0);

  [[nodiscard]] S value() const { return high + low; }

  friend DoubleWord operator+(const DoubleWord& a, const DoubleWord& b) {
    const S sum = a.high + b.high;
    const S from_b = sum - a.high;
    return {sum, ((a.high - (sum - from_b)) + (b.high - from_b)) + (a.low + b.low)};
  }

  friend DoubleWord operator*(const DoubleWord& a, const S& b) {
    const S a_upper = upper_digits(a.high);
    const S b_upper = upper_digits(b);
    return {a_upper * b_upper, a_upper * (b - b_upper) + ((a.high - a_upper) + a.low) * b};
  }
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
