// Polynomials in s = sqrt(1 - e^2), 1/s and nu, with exact rational coefficients.
//
// The norms and moments cancel in their printed form as e -> 0. Typed as printed but in this type, they are expanded
// by the compiler in powers of 1/s - 1, so what would cancel at run time cancels exactly. An overflow of the
// coefficients is a compile error.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <numeric>

#include "../base/scalar.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// s^top times a polynomial in x = 1/s - 1 and nu.
struct Expanded {
  static constexpr std::size_t max_terms = 14;
  int top = 0;
  std::size_t terms = 0;
  std::int64_t denominator = 1;
  std::array<std::array<std::int64_t, 3>, max_terms> numerator{};  ///< of x^k nu^j
};

class Polynomial {
 public:
  constexpr Polynomial(std::int64_t numerator = 0, std::int64_t denominator = 1) : denominator_(denominator) {
    add({numerator, 0, 0});
  }

  static constexpr Polynomial monomial(int s_power, int nu_power) {
    Polynomial result;
    result.add({1, s_power, nu_power});
    return result;
  }

  constexpr friend Polynomial operator+(const Polynomial& a, const Polynomial& b) { return combine(a, b, 1); }
  constexpr friend Polynomial operator-(const Polynomial& a, const Polynomial& b) { return combine(a, b, -1); }
  constexpr friend Polynomial operator-(const Polynomial& a) { return combine(0, a, -1); }

  constexpr friend Polynomial operator*(const Polynomial& a, const Polynomial& b) {
    Polynomial result(0, a.denominator_ * b.denominator_);
    for (std::size_t i = 0; i < a.size_; ++i) {
      for (std::size_t j = 0; j < b.size_; ++j) {
        const Term &x = a.terms_[i], &y = b.terms_[j];
        result.add({x.numerator * y.numerator, x.s_power + y.s_power, x.nu_power + y.nu_power});
      }
    }
    return result;
  }

  [[nodiscard]] constexpr Expanded expand() const {
    Expanded result;
    result.denominator = denominator_;
    result.top = terms_[0].s_power;
    for (std::size_t i = 0; i < size_; ++i)
      result.top = terms_[i].s_power > result.top ? terms_[i].s_power : result.top;
    for (std::size_t i = 0; i < size_; ++i) {
      const auto n = static_cast<std::size_t>(result.top - terms_[i].s_power);  // s^-n = (1 + x)^n
      std::int64_t binomial = 1;
      for (std::size_t k = 0; k <= n; ++k) {
        result.numerator.at(k).at(static_cast<std::size_t>(terms_[i].nu_power)) += binomial * terms_[i].numerator;
        binomial = binomial * static_cast<std::int64_t>(n - k) / static_cast<std::int64_t>(k + 1);
      }
      result.terms = n + 1 > result.terms ? n + 1 : result.terms;
    }
    return result;
  }

 private:
  struct Term {
    std::int64_t numerator;
    int s_power;
    int nu_power;
  };

  constexpr void add(const Term& term) {
    if (term.numerator == 0) return;
    std::size_t i = 0;
    while (i < size_ && (terms_[i].s_power != term.s_power || terms_[i].nu_power != term.nu_power)) ++i;
    if (i == size_) {
      terms_[size_++] = term;
    } else {
      terms_[i].numerator += term.numerator;
    }
  }

  static constexpr Polynomial combine(const Polynomial& a, const Polynomial& b, int sign) {
    Polynomial result = a;
    result.denominator_ = std::lcm(a.denominator_, b.denominator_);
    for (std::size_t i = 0; i < a.size_; ++i) result.terms_[i].numerator *= result.denominator_ / a.denominator_;
    for (std::size_t i = 0; i < b.size_; ++i) {
      const Term& term = b.terms_[i];
      result.add({sign * term.numerator * (result.denominator_ / b.denominator_), term.s_power, term.nu_power});
    }
    return result;
  }

  Term terms_[40]{};  // NOLINT(modernize-avoid-c-arrays): compilers evaluate std::array several times more slowly
  std::size_t size_ = 0;
  std::int64_t denominator_;
};

/// Where an Expanded is evaluated.
template <class Real>
struct ExpansionPoint {
  Real s;
  Real x;
  Real nu;

  ExpansionPoint(const Real& e, const Real& minor_axis, const Real& mass_ratio)
      : s(minor_axis), x(e * e / (s * (1 + s))), nu(mass_ratio) {}

  Real operator()(const Expanded& f) const {
    Real sum = 0;
    for (std::size_t k = f.terms; k-- > 0;) {
      const auto& c = f.numerator[k];
      sum = sum * x + (static_cast<Real>(c[0]) + nu * (static_cast<Real>(c[1]) + nu * static_cast<Real>(c[2])));
    }
    const auto denominator = static_cast<Real>(f.denominator);
    return f.top < 0 ? sum / (denominator * power(s, -f.top)) : sum * power(s, f.top) / denominator;
  }
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
