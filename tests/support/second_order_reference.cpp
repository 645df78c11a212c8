// The amplitudes through y^4, by quadrature of the 2PN multipole moments on the unexpanded orbit.
//
// Every quantity is a power series in y. The path of integration leaves u = 0 at 30 degrees to the real axis, where
// exp(ip ell) decays, so a few hundred points serve every p and e.
#include <boost/math/quadrature/gauss.hpp>

#include "references.hpp"

namespace {

using eccmodes::Mode;
using T = Fifty;

struct Z {
  T re = 0;
  T im = 0;

  [[nodiscard]] bool is_zero() const { return re == 0 && im == 0; }
  friend Z operator+(const Z& a, const Z& b) { return {a.re + b.re, a.im + b.im}; }
  friend Z operator*(const Z& a, const Z& b) {
    if (a.im == 0) return {a.re * b.re, a.re * b.im};
    return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
  }
};

Z inverse(const Z& z) { return Z{1 / (z.re * z.re + z.im * z.im)} * Z{z.re, -z.im}; }
Z turn(const Z& z) { return Z{exp(-z.im)} * Z{cos(z.re), sin(z.re)}; }

/// The coefficients of 1, y, ... y^4.
struct Jet {
  std::array<Z, 5> c;

  Jet(const Z& constant = {}) : c{constant} {}
  Jet(const T& constant) : c{Z{constant}} {}
  Jet(int constant) : c{Z{constant}} {}

  friend Jet operator+(Jet a, const Jet& b) {
    for (std::size_t k = 0; k < 5; ++k) a.c[k] = a.c[k] + b.c[k];
    return a;
  }
  friend Jet operator-(Jet a) {
    for (Z& z : a.c) z = {-z.re, -z.im};
    return a;
  }
  friend Jet operator-(const Jet& a, const Jet& b) { return a + -b; }
  friend Jet operator*(const Jet& a, const Jet& b) {
    Jet product;
    for (std::size_t j = 0; j < 5; ++j) {
      for (std::size_t k = 0; j + k < 5 && !a.c[j].is_zero(); ++k) {
        if (!b.c[k].is_zero()) product.c[j + k] = product.c[j + k] + a.c[j] * b.c[k];
      }
    }
    return product;
  }
  /// The series over its first term, less 1. None here has a term in y, so the cube of this vanishes.
  [[nodiscard]] Jet excess() const {
    Jet x = Jet(inverse(c[0])) * *this;
    x.c[0] = {};
    return x;
  }
  friend Jet operator/(const Jet& a, const Jet& b) {
    const Jet x = b.excess();
    return Jet(inverse(b.c[0])) * (1 - x + x * x) * a;
  }
};

Jet raised(const Jet& a, int n) {
  Jet result = 1;
  for (int k = 0; k < n; ++k) result = result * a;
  return result;
}

Jet root(const Jet& a) {  // of a real series
  const Jet x = a.excess();
  return Jet(T(sqrt(a.c[0].re))) * (1 + x / 2 - x * x / 8);
}

Jet logarithm(const Jet& a) {
  const Jet x = a.excess();
  const auto& [re, im] = a.c[0];
  return Jet(Z{log(re * re + im * im) / 2, atan2(im, re)}) + x - x * x / 2;
}

/// Lengths are in units of 1/x, and speeds in units of sqrt(x).
class Orbit {
 public:
  Jet i = Z{0, 1}, y, e, s, s2, nu, delta, chi, D, S, Sigma, x, k;
  Jet radius, rdot, w, ell_by_u, delay;  // at the point last visited
  std::array<Jet, 2> phase;              // exp(-+i (phi - k ell))

  explicit Orbit(const eccmodes::Binary<T>& b) : e(b.e), s(T(sqrt(1 - b.e * b.e))), s2(s * s) {
    y.c[1] = {1};
    const T x1 = 1 / (1 + b.q), x2 = b.q * x1;
    nu = T(x1 * x2), delta = T(x1 - x2), chi = T(x1 * b.chi1 + x2 * b.chi2), Sigma = T(x2 * b.chi2 - x1 * b.chi1);
    D = -delta * Sigma, S = (chi + D) / 2, x = s2 * y * y;
    const Jet y2 = y * y, y3 = y2 * y, A = 7 * chi + D, Q = chi * chi, nu2 = nu * nu, g = 5 - 2 * nu;
    y4_ = y2 * y2;
    a_ = 1 + y2 * (2 - (9 - nu) * s2 / 3) + y3 * ((3 * chi + D) * s2 / 2 - A / 3) +
         y4_ * (Jet(33) / 2 - 9 * nu + Q - (75 - 68 * nu + 3 * Q) * s2 / 6 - g * s * s2 +
                (36 + 15 * nu + 4 * nu2) * s2 * s2 / 36);
    e_r_ = e * (1 + s2 * (y2 * (4 - 3 * nu / 2) - y3 * (3 * chi + D) / 2 +
                          y4_ * (Q / 2 - 4 - 4 * nu + 3 * g * s / 2 + (288 - 227 * nu + 21 * nu2) * s2 / 24)));
    e_phi_ = e * (1 + s2 * (y2 * (4 - nu) - 2 * chi * y3 +
                            y4_ * (Q + 1 + (197 * nu - 15 * nu2) / 32 + 3 * g * s / 2 +
                                   (1152 - 659 * nu + 41 * nu2) * s2 / 96)));
    k = 3 * y2 - A * y3 / 2 + y4_ * ((54 - 28 * nu + (51 - 26 * nu) * e * e) / 4 + 3 * Q / 2);
    s_phi_ = root(1 - e_phi_ * e_phi_);
  }

  /// Returns u - e sin u.
  Z visit(const Z& u) {
    const Jet z = turn(u), back = inverse(z.c[0]), cosine = (z + back) / 2, sine = (back - z) * i / 2;
    const Jet beta = e_phi_ / (1 + s_phi_),
              ahead = -i * (logarithm(1 - beta * back) - logarithm(1 - beta * z));  // v - u
    const Jet near = 1 / (1 - e_phi_ * cosine), v_by_u = s_phi_ * near;
    const Jet cos_v = (cosine - e_phi_) * near, sin_v = sine * v_by_u, cos_2v = 2 * cos_v * cos_v - 1;
    const Jet f = y4_ * s * s2 * nu * (15 - nu) * e / 8, g = y4_ * s * s2 * 3 * (5 - 2 * nu) / 2;
    const Jet f2 = y4_ * (1 + 19 * nu - 3 * nu * nu) * e * e / 8, f3 = y4_ * nu * (1 - 3 * nu) * e * e * e / 32;
    delay = g * ahead + f * sin_v;
    ell_by_u = 1 - e * cosine + g * (v_by_u - 1) + f * cos_v * v_by_u;
    radius = a_ * (1 - e_r_ * cosine);
    rdot = a_ * e_r_ * sine / ((1 + k) * ell_by_u);
    w = radius * v_by_u * (1 + 2 * f2 * cos_2v + 3 * f3 * cos_v * (2 * cos_2v - 1)) / ell_by_u;
    const Jet extra = k * (ahead + e * sine) + 2 * f2 * sin_v * cos_v + f3 * sin_v * (2 * cos_2v + 1);
    const Jet even = 1 - extra * extra / 2;
    phase = {(cos_v - i * sin_v) * (even - i * extra), (cos_v + i * sin_v) * (even + i * extra)};
    return (u - e * sine).c[0];
  }

 private:
  Jet y4_, a_, e_r_, e_phi_, s_phi_;
};

/// The factors of the trace-free products in one moment: with no velocity, with v, with v v, with v x z, and with v r x
/// z.
std::array<Jet, 5> moment(const Orbit& o, int l, bool current) {
  const Jet &nu = o.nu, &x = o.x, &d = o.delta, &S = o.S, &Sigma = o.Sigma;
  const auto P = [&](int c0, int c1, int c2 = 0) { return c0 + nu * (c1 + c2 * nu); };
  const Jet s4 = P(1, -3), s6 = P(1, -5, 5), xi = d * S + s4 * Sigma, root_x = o.s * o.y, spin = x * root_x,
            L = o.radius * o.w;
  const Jet rdot2 = x * o.rdot * o.rdot, v2 = rdot2 + x * o.w * o.w, u = x / o.radius;
  const Jet one = x * o.radius * o.rdot, two = x * o.radius * o.radius;
  if (!current && l == 2) {
    return {1 + 29 * s4 * v2 / 42 - P(5, -8) * u / 7 + P(253, -1835, 3545) * v2 * v2 / 504 -
                P(355, 1906, -337) * u * u / 252 + (P(2021, -5947, -4883) * v2 - P(131, -907, 1273) * rdot2) * u / 756,
            -one * (4 * s4 / 7 + P(26, -202, 418) * v2 / 63 + P(1085, -4057, -1463) * u / 378),
            two * (11 * s4 / 21 + P(41, -337, 733) * v2 / 126 + 5 * s6 * rdot2 / 63 + P(742, -335, -985) * u / 189),
            spin * 8 * (S + d * Sigma) / 3, spin * -4 * (S + d * Sigma) / 3};
  }
  if (!current && l == 3) {
    return {-d * (1 + (P(5, -19) * v2 - P(5, -13) * u) / 6), d * P(1, -2) * one, -d * P(1, -2) * two,
            spin * -3 * (3 * d * S + P(3, -11) * Sigma) / 2, spin * 3 * xi};
  }
  if (!current && l == 4)
    return {s4 + P(103, -735, 1395) * v2 / 110 - P(10, -61, 105) * u / 11, -72 * s6 * one / 55, 78 * s6 * two / 55};
  if (!current) return {l == 5 ? -d * P(1, -2) : s6};
  if (l == 2) {
    return {-d * L * (1 + P(27, 30) * u / 14 + P(13, -68) * v2 / 28) +
                root_x * (-3 * Sigma / 2 +
                          ((40 * d * S + P(61, -71) * Sigma) * u - (8 * d * S + P(29, -143) * Sigma) * v2) / 28),
            one * (-5 * d * L * P(1, -2) / 28 + root_x * (3 * d * S + P(3, -16) * Sigma) / 7)};
  }
  if (l == 3) {
    return {L * (s4 + P(41, -385, 925) * v2 / 90 + P(14, -16, -86) * u / 9) + 2 * root_x * (S + d * Sigma),
            10 * L * s6 * one / 45, 7 * L * s6 * two / 45};
  }
  return {l == 4 ? -d * P(1, -2) * L - 5 * root_x * xi / 2 : s6 * L};
}

/// The moment of n indices in the plane, contracted with the harmonic of either sign of m. Of the indices, (n + m) / 2
/// take the component rdot - iw of a velocity, and the others rdot + iw.
Jet contracted(const Orbit& o, const std::array<Jet, 5>& factor, int n, int m) {
  const int a = (n + m) / 2, b = (n - m) / 2;
  const Jet down = (o.rdot - o.i * o.w) / o.radius, up = (o.rdot + o.i * o.w) / o.radius;
  Jet sum = factor[0];
  if (n <= 4) sum = sum + (factor[1] * (a * down + b * up) + factor[3] * o.i * (a * down - b * up)) / n;
  if (n > 1 && n <= 4) {
    const Jet pairs = a * (a - 1) * down * down + 2 * a * b * down * up + b * (b - 1) * up * up;
    sum =
        sum + (factor[2] * pairs + factor[4] * o.i * (a - b - 1) * a * down + factor[4] * o.i * (a - b + 1) * b * up) /
                  (n * (n - 1));
  }
  return sum * raised(o.radius, n) * raised(o.phase[m < 0 ? 1 : 0], std::abs(m));
}

/// The points of the path, and their weights. The other half of the orbit gives the complex conjugate.
std::vector<std::pair<Z, Z>> path(const T& e) {
  using Rule = boost::math::quadrature::gauss<T, 30>;
  const T& pi = boost::math::constants::pi<T>();
  const Z direction{1, 1 / sqrt(T(3))};
  std::vector<T> ends{pi, 2 * pi / 3, 4 * pi / 9};
  while (ends.back() * ends.back() * 4 > 1 - e * e) ends.push_back(ends.back() * 2 / 3);
  ends.emplace_back(0);
  std::vector<std::pair<Z, Z>> points;
  for (std::size_t panel = 1; panel < ends.size(); ++panel) {
    const T half = (ends[panel - 1] - ends[panel]) / 2;
    for (std::size_t k = 0; k < 30; ++k) {
      const T x = ends[panel] + half * (1 + (k % 2 == 0 ? 1 : -1) * Rule::abscissa()[k / 2]);
      points.emplace_back(Z{x} * direction, Z{half * Rule::weights()[k / 2] / pi} * direction);
    }
  }
  return points;
}

}  // namespace

std::map<eccmodes::Harmonic, std::complex<Fifty>> second_order_amplitudes(const eccmodes::Binary<Fifty>& binary,
                                                                          const std::vector<int>& magnitudes) {
  const auto is_current = [](Mode mode) { return (mode.l + mode.m) % 2 != 0; };
  const auto lead = [&](Mode mode) { return is_current(mode) ? mode.l - 1 : mode.l - 2; };
  Orbit orbit(binary);
  // Harmonic -p of m is harmonic p of -m. The coefficients of y that are not needed are left at 0.
  std::map<eccmodes::Harmonic, Jet> sums;
  for (const auto& [u, weight] : path(binary.e)) {
    const Z ell = orbit.visit(u);
    std::vector<Z> waves;
    waves.reserve(magnitudes.size());
    for (const int p : magnitudes) waves.push_back(weight * turn(Z{p} * ell));
    for (int l = 2; l <= 6; ++l) {
      for (int odd = 0; odd <= (l < 6 ? 1 : 0); ++odd) {
        const auto factor = moment(orbit, l, odd != 0);
        for (int m = odd - l; m <= l - odd; m += 2) {
          const Jet f = contracted(orbit, factor, l - odd, m) * orbit.ell_by_u;
          const Z delayed = f.c[0] * orbit.delay.c[4] * Z{0, 1};
          for (std::size_t j = 0; j < magnitudes.size(); ++j) {
            auto& sum = sums[{l, m, magnitudes[j]}].c;
            for (std::size_t k = 0; static_cast<int>(k) + lead({l, m}) <= 4; ++k) {
              const Z term = k == 4 ? f.c[k] + Z{magnitudes[j]} * delayed : f.c[k];
              sum[k].re += term.re * waves[j].re - term.im * waves[j].im;
            }
          }
        }
      }
    }
  }

  std::map<eccmodes::Harmonic, std::complex<T>> result;
  for (const auto& [h, sum] : sums) {
    const Mode mode{h.l, std::abs(h.m)};
    const int p = h.m < 0 ? -h.p : h.p;
    const auto constant = convert<T>(radiation_constant(mode));
    Jet n = Jet(Z{constant.real(), constant.imag()}) * raised(orbit.s * orbit.y, lead(mode)) *
            raised((p + mode.m * orbit.k) / (1 + orbit.k), h.l) * sum;
    if (lead(mode) <= 1 && p != 0) {
      const auto tail = convert<T>(tail_factor({convert<Precise>(binary.e), 1}, mode, p));
      const auto first = static_cast<std::size_t>(lead(mode));
      n.c[first + 3] = n.c[first + 3] + n.c[first] * Z{tail.real(), tail.imag()};
    }
    Z value;
    for (std::size_t k = 5; k-- > 0;) value = Z{binary.y} * value + n.c[k];
    result[{mode.l, mode.m, p}] = std::complex<T>(value.re, value.im);
  }
  return result;
}
