// Hansen coefficients at large |p|, by steepest descent. This is Debye's expansion, carried out on the whole
// integrand. Putting Eq. (E1) into Eq. (E3) gives the same series, but at p < 0 its first four orders cancel.
//
// For p > 0 the saddle is at z = beta. With z = beta exp(x), in the notation of hansen_plan.hpp,
//
//     ip ell = -alpha p + p s x^2 / 2 + p x^3 g(x),      t' = 1 - exp(-x),      t = 1 - beta^2 exp(x),
//
// and the path runs upward, to the right of x = 0, where the logarithm has its branch point.
#pragma once

#include <array>

#include "../special/ellipse.hpp"
#include "hansen_plan.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// Supplies X, L and M as HansenTable does, without the factor beta^(-m sign p) exp(-alpha |p|).
template <class Real>
class SaddleExpansion {
 public:
  Real p;
  Real inverse_p;

  SaddleExpansion(const Ellipse<Real>& orbit, const Real& signed_p) : p(signed_p), inverse_p(1 / p), orbit_(orbit) {
    // x is measured in units of the width of the saddle.
    width_ = 1 / sqrt(abs(p) * orbit.s);
    const Series rising = exponential(width_);
    Real factorial = 2;
    for (std::size_t k = 0; k < size; ++k) {
      const auto n = static_cast<Real>(k);
      factorial *= n + 3;
      g_[k] = (k % 2 == 0 ? -1 / orbit.s : Real(1)) * power(width_, static_cast<int>(k) + 1) / factorial;
      t_[k] = k == 0 ? Real(1) : -orbit.beta2 / orbit.gamma * rising[k];
      t_prime_[k] = static_cast<Real>(parity(static_cast<int>(k))) * rising[k] / (n + 1);
    }
    // The integrals of x^k exp(x^2 / 2) dx / (2 pi i), and their derivatives by k, which hold powers of log x.
    const Real euler = euler_constant<Real>();
    const Real log_two = log(Real(2));
    const Real gaussian = 1 / sqrt(2 * pi<Real>());
    const Real slope = -(euler + log_two) / 2;
    moment_[0] = {Real(1) / 2, (log_two - euler) / 4, square(Real(log_two - euler)) / 8 - square(pi<Real>()) / 48};
    moment_[1] = {gaussian, gaussian * slope, gaussian * (slope * slope - square(pi<Real>()) / 8)};
    for (std::size_t i = 2; i < moment_.size(); ++i) {
      const auto& [plain, single, squared] = moment_[i - 2];
      const Real factor = -static_cast<Real>(i - 2);
      moment_[i] = {factor * plain, factor * single - plain, factor * squared - 2 * single};
    }
  }

  template <int n, int m>
  [[nodiscard]] Real X() const {
    return evaluate(hansen_integral(n, m), n);
  }

  template <int n, int m>
  [[nodiscard]] Real L() const {
    return evaluate(hansen_integral(n, m, 1), n);
  }

  template <int n, int m>
  [[nodiscard]] Real M() const {
    return evaluate(hansen_integral(n, m, 2), n);
  }

 private:
  static constexpr std::size_t size = 13;  ///< half powers of 1/p: through 1/p^6
  using Series = std::array<Real, size>;

  static Series exponential(const Real& rate) {
    Series f;
    f[0] = 1;
    for (std::size_t k = 1; k < size; ++k) f[k] = f[k - 1] * rate / static_cast<Real>(k);
    return f;
  }

  static Series product(const Series& a, const Series& b) {
    Series c;
    for (std::size_t k = 0; k < size; ++k) {
      c[k] = 0;
      for (std::size_t i = 0; i <= k; ++i) c[k] += a[i] * b[k - i];
    }
    return c;
  }

  /// a^n, for a[0] = 1 and n >= -1.
  static Series raised(const Series& a, int n) {
    Series f = exponential(0);
    for (int k = 0; k < n; ++k) f = product(f, a);
    for (std::size_t k = 1; n < 0 && k < size; ++k) {
      for (std::size_t i = 0; i < k; ++i) f[k] -= f[i] * a[k - i];
    }
    return f;
  }

  /// For a[0] = 1.
  static Series logarithm(const Series& a) {
    Series f;
    f[0] = 0;
    for (std::size_t k = 1; k < size; ++k) {
      Real sum = 0;
      for (std::size_t i = 1; i < k; ++i) sum += static_cast<Real>(i) * f[i] * a[k - i];
      f[k] = a[k] - sum / static_cast<Real>(k);
    }
    return f;
  }

  /// Adds, order by order, the integral of x^b log(x)^logs f(x) exp(x^2 / 2 + x^3 g(x)).
  void integrate(Series f, int b, int logs, Series& orders) const {
    for (std::size_t j = 0; j < size; ++j) {
      for (std::size_t i = 0; i + j < size; ++i)
        orders[i + j] +=
            f[i] * moment_.at(static_cast<std::size_t>(b + 1) + 3 * j + i).at(static_cast<std::size_t>(logs));
      f = product(f, g_);
      for (Real& c : f) c /= static_cast<Real>(j + 1);
    }
  }

  [[nodiscard]] Real evaluate(Integral x, int power_of_p) const {
    if (p < 0) x = {x.b, x.a, -x.n, x.log};  // z -> 1/z, under which the logarithm is odd
    Series f = product(exponential(-static_cast<Real>(x.n) * width_), product(raised(t_, x.a), raised(t_prime_, x.b)));
    Series orders;
    orders.fill(Real(0));
    if (x.log > 0) {
      Series smooth = logarithm(t_prime_);
      const Series log_t = logarithm(t_);
      for (std::size_t k = 0; k < size; ++k) smooth[k] -= log_t[k];
      smooth[0] = log(width_ / orbit_.gamma);
      for (int logs = x.log; logs > 0; --logs) {  // the binomial expansion of (log x + smooth)^x.log
        integrate(f, x.b, logs, orders);
        f = product(f, smooth);
        for (Real& c : f) c = c * logs / (x.log - logs + 1);
      }
    }
    integrate(f, x.b, 0, orders);

    // The series diverges in the end, so orders that grow are dropped from its end. The first few can vanish exactly.
    const auto whole_order = [&](std::size_t end) { return Real(abs(orders[end - 1]) + abs(orders[end - 2])); };
    std::size_t used = size;
    while (used > 5 && whole_order(used) > whole_order(used - 2)) used -= 2;
    Real sum = 0;
    while (used > 0) sum += orders[--used];
    // (p / (1 + beta^2))^n gamma^a width^(b+1) / (1 + beta^2), with the large and the small factors interleaved.
    const Real radius_unit = (1 + orbit_.s) / 2;
    sum *= radius_unit * width_ * (x.log == 1 && p < 0 ? Real(-1) : Real(1));
    if (x.a < 0 || x.b < 0) sum *= x.a < 0 ? width_ / orbit_.gamma : orbit_.gamma / width_;
    for (int k = 0; k < x.a + x.b; ++k) {
      sum *= k < x.a ? orbit_.gamma : width_;
      if (k % 2 == 0 && k / 2 < power_of_p) sum *= radius_unit * p;
    }
    return sum;
  }

  const Ellipse<Real>& orbit_;
  Real width_;
  Series g_;
  Series t_;                                               ///< t / gamma
  Series t_prime_;                                         ///< t' / x
  std::array<std::array<Real, 3>, 3 * size + 16> moment_;  ///< from k = -1
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
