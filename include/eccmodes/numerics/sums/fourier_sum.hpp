// Sums of c_p exp(-ip ell) over many p, at one angle in each lane, with no sine or cosine for each term.
#pragma once

#include <array>

#include "../base/complex_lanes.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// Terms are taken in runs of 16 values of p against a table, and the runs are joined by Horner's rule. The error
/// grows as p eps / 16, which is less than what rounding ell itself causes.
template <class V>
class FourierSum {
 public:
  explicit FourierSum(const V& ell) : stride_(phasor(V(run_length * ell))) {
    table_[0] = {V(1), V(0)};
    table_[1] = phasor(V(-ell));
    for (std::size_t k = 2; k < table_.size(); ++k) table_[k] = table_[k / 2] * table_[k - k / 2];
  }

  /// term(i) gives the pair of p and c_p for i < count. It is fastest if p rises.
  template <class Term>
  Complex<V> operator()(std::size_t count, Term term) const {
    using Real = ScalarOf<V>;
    Complex<V> sum{V(0), V(0)};
    std::int64_t base = 0;  // the sum so far lacks the factor exp(-i base ell)
    for (std::size_t i = 0; i < count;) {
      const std::int64_t next = term(i).first & -std::int64_t{run_length};
      if (i > 0) sum = sum * (next == base + run_length ? stride_ : turned(stride_, (next - base) / run_length));
      base = next;
      Complex<V> real_part{V(0), V(0)};
      Complex<V> imaginary_part{V(0), V(0)};
      for (; i < count; ++i) {
        const auto [p, c] = term(i);
        const auto offset = static_cast<std::size_t>(p - base);
        if (offset >= table_.size()) break;
        const Complex<V>& z = table_[offset];
        real_part = {real_part.re + Real(c.real()) * z.re, real_part.im + Real(c.real()) * z.im};
        imaginary_part = {imaginary_part.re + Real(c.imag()) * z.re, imaginary_part.im + Real(c.imag()) * z.im};
      }
      sum = sum + Complex<V>{real_part.re - imaginary_part.im, real_part.im + imaginary_part.re};
    }
    return sum * turned(stride_, -base / run_length);
  }

 private:
  static constexpr int run_length = 16;
  Complex<V> stride_;                         ///< exp(i run_length ell)
  std::array<Complex<V>, run_length> table_;  ///< exp(-ik ell)
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
