// Eqs. (C2), (C3), (F1) and (F3) as printed, over any source of Bessel functions. Shares no code with the library.
#pragma once

#include <cmath>
#include <eccmodes/binary.hpp>

/// Like the library's formulas, each gives the real part for even m and the imaginary part for odd m.
template <class T>
class PrintedAmplitudes {
 public:
  /// Eq. (C3) is summed to n = terms.
  PrintedAmplitudes(const eccmodes::Binary<T>& b, int terms)
      : e(b.e),
        y(b.y),
        nu(b.q / ((1 + b.q) * (1 + b.q))),
        dmu((1 - b.q) / (1 + b.q)),
        dchi((b.chi1 - b.q * b.chi2) / (1 + b.q)),
        chi((b.chi1 + b.q * b.chi2) / (1 + b.q)),
        s2(1 - e * e),
        s(root(s2)),
        beta(e / (1 + s)),
        terms_(terms) {}

  /// Moves to harmonic p. J(n) is J_{p+n}(pe).
  template <class Bessel>
  void set(int harmonic, Bessel J) {
    p = harmonic;
    C0 = 2 * J(0), C1 = J(1) + J(-1), C2 = J(2) + J(-2), C3 = J(3) + J(-3), C4 = J(4) + J(-4);
    S1 = J(1) - J(-1), S2 = J(2) - J(-2), S3 = J(3) - J(-3), S4 = J(4) - J(-4);
    const T b2 = beta * beta, b4 = b2 * b2, b6 = b4 * b2, b8 = b4 * b4, gap = (1 - b2) * (1 - b2);
    T sum = (beta * b2 * (53 + 4 * b2 - b4) * J(0) + (6 - 41 * b2 / 3 - 56 * b4 / 3) * J(1) -
             (6 + 13 * b2 + 7 * b4 + 2 * b6 / 3 - b8 / 3) * J(-1) + b4 * J(3) + J(-3)) /
                (1 + b2) -
            beta * b2 / 6 * J(2) - beta * (8 - 6 * b2 + 8 * b4 / 3 - b6 / 2) * J(-2);
    T factor = 1;
    for (int k = 3; k <= terms_; ++k, factor *= beta) {
      const T n = k;
      sum += factor * (24 * b4 / (4 - 5 * n * n + n * n * n * n) * J(k) +
                       (gap * gap + 2 / (n - 2) - 4 * b2 / (n - 1) + 4 * b6 / (n + 1) - 2 * b8 / (n + 2)) * J(-k));
    }
    f_beta = 3 * beta / ((1 + b2) * (1 + b2)) * sum;
  }

  /// Eq. (C2).
  [[nodiscard]] T one_pn(int l, int m) const {
    const T e2 = e * e, y2 = y * y, even = y2 * (1 - 3 * nu) * s2, first = s * C1 - S1;
    switch (10 * l + m) {
      case 20:
        return e / root(6) *
               ((1 - y2 * (27 + 17 * nu + e2 * (57 - 17 * nu)) / 42) * C1 + p * y2 * s2 * (26 - nu) / 7 * S1);
      case 21:
        return p * y * (dmu - 3 * y * dchi / 2) * s2 * first / 3;
      case 22:
        return e / 2 *
                   (C1 + y2 * ((-333 + 117 * nu + e2 * (-57 + 17 * nu)) / 42 * C1 + s * (111 - 25 * nu) / 21 * S1)) +
               p * (e * S1 - S2 / 2 - s * (C0 - C2) / 2 +
                    y2 * (s * (-345 - 57 * nu + e2 * (712 - 22 * nu)) / 84 * C0 +
                          e * (-262 + 65 * nu + e2 * (23 + 8 * nu)) / 42 * S1 + (111 - 67 * nu) / 84 * (S2 - s * C2) +
                          f_beta)) -
               y2 * p * p * (1 - 3 * nu) *
                   ((5 - 6 * e2 + 2 * e2 * e2) * C0 - 2 * e * s * (2 - e2) * S1 - (C2 - s * S2)) / 42;
      case 30:
        return p * even * s * C0 / (2 * root(42));
      case 31:
        return y * dmu * s * (1 - 5 * p * s / 6) * first / (2 * root(14));
      case 32:
        return root(35) / 84 * p * even * s * (C0 - p * second());
      case 33:
        return root(210) / 84 * y * dmu * s *
               (s * C1 - 3 * S1 + p / 2 * (5 * e * C0 - 13 * C1 + 7 * s * S1) -
                p * p * (s * (4 * e * C0 - 5 * C1 + C3) + (7 - 4 * e2) * S1 - S3) / 2);
      case 40:
        return even * e * (C1 + 5 * p * S1 / 6) / (14 * root(2));
      case 42:
        return root(5) / 42 * even *
               (e * C1 - p * (s * (C0 / 2 - C2) - 7 * e * S1 / 6 + S2) + p * p / 3 * s * second());
      default:
        return root(35) / 84 * even *
               (e * C1 - p * (s * (C0 - 2 * C2) - 5 * e * S1 / 6) +
                p * p / 3 * s * (2 * s * (C0 - 3 * C2) - (10 * e * S1 - 11 * S2)) -
                p * p * p / 6 * s * ((15 - 8 * e2) * C0 - 8 * C2 + C4 - s * (8 * e * S1 - 6 * S2 + S4)));
    }
  }

  /// The spin term of Eq. (C2b).
  [[nodiscard]] T spin_21() const { return -p * y * y * dchi * s2 * (s * C1 - S1) / 2; }

  /// The terms in y^3 of Eqs. (F1) and (F3).
  [[nodiscard]] T spin_orbit(int l, int m) const {
    const T y3 = y * y * y, dd = dmu * dchi;
    switch (10 * l + m) {
      case 20:
        return y3 * e / root(6) * ((7 * chi + dd) / 3 * C1 - p * s2 * (3 * chi + dd) / 2 * S1);
      case 30:
        return y3 * p * (chi - dd) * s2 * s * C0 / (2 * root(42));
      case 32:
        return y3 * root(35) / 84 * p * (chi - dd) * s2 * s * (C0 - p * second());
      case 22:
        return y3 * (e / 3 * ((7 * chi + dd) * C1 - 2 * s * (4 * chi + dd) * S1) +
                     p * (s2 * (s * ((57 * chi + 5 * dd) / 6 * C0 - (chi + dd) / 3 * C2) + e / 4 * (3 * chi + dd) * S1 +
                                (chi + dd) / 3 * S2) -
                          (7 * chi + dd) / 2 * (s * C0 - e * S1 + f_beta / 3)) +
                     p * p * s2 * s2 * (chi - dd) / 12 * (C0 - C2 + s * S2));
      default:
        return 0;
    }
  }

 private:
  static T root(const T& x) {
    using std::sqrt;
    return sqrt(x);
  }
  [[nodiscard]] T second() const { return s * (C0 - C2) - (2 * e * S1 - S2); }

  T e, y, nu, dmu, dchi, chi, s2, s, beta;
  int terms_;
  T p{}, C0{}, C1{}, C2{}, C3{}, C4{}, S1{}, S2{}, S3{}, S4{}, f_beta{};
};
