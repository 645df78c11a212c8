#include "references.hpp"

#include <boost/math/special_functions/bessel.hpp>
#include <boost/math/special_functions/factorials.hpp>
#include <boost/math/special_functions/spherical_harmonic.hpp>

namespace {

using eccmodes::Binary;
using eccmodes::Mode;
using T = Precise;
using Z = std::complex<T>;

T pi() { return boost::math::constants::pi<T>(); }

Z times(const Z& a, const Z& b) {
  return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}

Z raised(Z z, int n) {
  Z result(1);
  for (; n > 0; n /= 2, z = times(z, z)) {
    if (n % 2 != 0) result = times(result, z);
  }
  return result;
}

Z turn(const T& angle) { return {cos(angle), sin(angle)}; }

/// How many terms it takes for beta^n to fall to 1e-60, with room for a power of n.
int decay_length(const T& e) {
  const auto x = static_cast<double>(e);
  return 12 + static_cast<int>(170 / std::log((1 + std::sqrt(1 - x * x)) / x));
}

constexpr std::array<Mode, 15> modes{{{2, 0},
                                      {2, 1},
                                      {2, 2},
                                      {3, 0},
                                      {3, 1},
                                      {3, 2},
                                      {3, 3},
                                      {4, 0},
                                      {4, 1},
                                      {4, 2},
                                      {4, 3},
                                      {4, 4},
                                      {5, 1},
                                      {5, 3},
                                      {5, 5}}};

bool is_current(Mode mode) { return (mode.l + mode.m) % 2 != 0; }
int leading_power(Mode mode) { return is_current(mode) ? mode.l - 1 : mode.l - 2; }

/// The orbit of Eqs. (1) and (2), unexpanded.
struct Orbit {
  T e, y, nu, x, a, n, k, e_r, e_phi, s_phi;

  Orbit(const T& eccentricity, const T& pn, const T& mass_ratio) : e(eccentricity), y(pn), nu(mass_ratio) {
    x = (1 - e * e) * y * y;
    a = (1 + (-1 + nu / 3 + (3 - nu / 3) * e * e) * y * y) / x;
    k = 3 * y * y;
    n = x * sqrt(x) * (1 - k);
    e_r = e * sqrt(1 + (8 - 3 * nu) * x);
    e_phi = e * sqrt(1 + (8 - 2 * nu) * x);
    s_phi = sqrt(1 - e_phi * e_phi);
  }

  /// For each mode, its moment over nu sigma, contracted with the harmonic apart from a constant, and periodic in u.
  [[nodiscard]] std::array<Z, modes.size()> moments(const Z& phasor, const T& ell) const {
    const T &cosine = phasor.real(), &sine = phasor.imag();
    const T r = a * (1 - e_r * cosine), rate = n / (1 - e * cosine), r_dot = a * e_r * sine * rate;
    const T phi_dot = (1 + k) * s_phi / (1 - e_phi * cosine) * rate, v2 = r_dot * r_dot + r * r * phi_dot * phi_dot;
    // k is so small that exp(-ik(v - ell)) is linear in it, and v is needed only to the digits that then count.
    const Z true_phasor((cosine - e_phi) / (1 - e_phi * cosine), s_phi * sine / (1 - e_phi * cosine));
    const T v = y * y < T("1e-100") ? ell : T(atan2(abs(true_phasor.imag()), true_phasor.real()));
    const Z back = times(std::conj(true_phasor), Z(1, -k * (v - ell)));
    const Z w(r_dot / r, -phi_dot);  // the velocity over the position, of r exp(-i phi)

    std::array<Z, modes.size()> result;
    for (std::size_t i = 0; i < modes.size(); ++i) {
      const auto [l, m] = modes[i];
      const int rank = is_current(modes[i]) ? l - 1 : l, up = (rank + m) / 2, down = (rank - m) / 2;
      Z factor(1);
      if (leading_power(modes[i]) <= 1) {
        // One or two of the positions in the trace-free product replaced by velocities.
        const Z one = (T(up) * w + T(down) * std::conj(w)) * T(r * r_dot / rank);
        const Z w2 = times(w, w);
        const Z two = (T(up * (up - 1)) * w2 + T(down * (down - 1)) * std::conj(w2) +
                       T(2 * up * down * (w.real() * w.real() + w.imag() * w.imag()))) *
                      T(r * r / std::max(1, rank * (rank - 1)));
        if (rank == 1)
          factor += T((27 + 30 * nu) / (14 * r) + (13 - 68 * nu) * v2 / 28) + T(5 * (1 - 2 * nu) / 28) * one;
        if (rank == 2) {
          factor += T(29 * (1 - 3 * nu) * v2 / 42 - (5 - 8 * nu) / (7 * r)) +
                    T((1 - 3 * nu) / 21) * (T(11) * two - T(12) * one);
        }
        if (rank == 3) factor += T(((5 - 19 * nu) * v2 - (5 - 13 * nu) / r) / 6) + T(1 - 2 * nu) * (two - one);
      }
      const T size = pow(r, rank) * (rank < l ? T(r * r * phi_dot) : T(1));
      result[i] = times(factor, raised(back, m)) * T(size * (1 - e * cosine));
    }
    return result;
  }

  /// What turns the Fourier coefficient of a moment into N / y^leading_power.
  [[nodiscard]] Z radiation(Mode mode, int p, const T& q) const {
    const auto [l, m] = mode;
    const int index = is_current(mode) ? l + 1 : l;
    const T sigma = pow(q / (1 + q), index - 1) + (index % 2 == 0 ? 1 : -1) * pow(1 / (1 + q), index - 1);
    return radiation_constant(mode) * T(sigma * pow(n * (p + m * k), l) / (x * pow(y, leading_power(mode))));
  }
};

}  // namespace

Z tail_factor(const Binary<T>& b, Mode mode, int p) {
  const int l = mode.l;
  T c = is_current(mode) ? T(T(l - 1) / (l * (l + 1))) : T(T(2 * l * l + 5 * l + 4) / (l * (l + 1) * (l + 2)));
  for (int k = 1; k <= leading_power(mode); ++k) c += T(1) / k;
  return T(p * pow(sqrt(1 - b.e * b.e) * b.y, 3)) *
         Z(p > 0 ? pi() : T(-pi()), 2 * log(abs(T(p)) / 2) + T(11) / 6 - 2 * c);
}

Z radiation_constant(Mode mode) {
  const auto [l, m] = mode;
  const auto at_equator = [l = l](int order) {
    return boost::math::spherical_harmonic_r(static_cast<unsigned>(l), order, T(pi() / 2), T(0));
  };
  const Z u_minus_iv = is_current(mode) ? Z(0, -32 * sqrt(T(l + 2) / (2 * l * (l + 1) * (l - 1))) *
                                                   sqrt(T((l - m) * (l + m + 1))) * at_equator(m + 1))
                                        : Z(16 * sqrt(T((l + 1) * (l + 2)) / (2 * l * (l - 1))) * at_equator(m), 0);
  const T scale =
      -pi() / boost::math::double_factorial<T>(static_cast<unsigned>(2 * l + 1)) / (sqrt(T(2)) * 4 * sqrt(pi() / 5));
  return times(u_minus_iv, raised(Z(0, -1), l)) * scale;
}

Precise precise_bessel(int order, const Precise& x) { return boost::math::cyl_bessel_j(order, x); }

std::array<PrintedAmplitudes<Precise>, 2> printed_at(const Binary<Precise>& binary, int p) {
  // The terms with J_{p-n} fall off only as exp(-n^2 / 2p) at first.
  const int terms = decay_length(binary.e) + static_cast<int>(std::sqrt(280.0 * p));
  const T x = p * binary.e;
  // Boost gives the two highest orders, and the recurrence, which is stable downward, the rest.
  const int top = p + terms;
  std::map<int, T> j{{top + 1, precise_bessel(top + 1, x)}, {top, precise_bessel(top, x)}};
  for (int order = top; order > std::max(0, p - terms); --order) {
    j[order - 1] = x == 0 ? T(order == 1 ? 1 : 0) : T(2 * order / x * j[order] - j[order + 1]);
  }
  const auto at = [&](int order) { return order >= 0 || order % 2 == 0 ? j.at(std::abs(order)) : T(-j.at(-order)); };
  std::array result{PrintedAmplitudes<T>(binary, terms), PrintedAmplitudes<T>(binary, terms)};
  result[0].set(p, [&](int n) { return at(p + n); });
  result[1].set(-p, [&](int n) { return at(p - n); });
  return result;
}

std::map<eccmodes::Harmonic, ReferenceTerms> reference_amplitudes(const Binary<Precise>& binary,
                                                                  const std::vector<int>& magnitudes) {
  // The leading term comes from y = 1e-60, and its correction from the difference at y = 1e-30.
  const T nu = binary.q / ((1 + binary.q) * (1 + binary.q));
  const std::array orbits{Orbit(binary.e, T("1e-60"), nu), Orbit(binary.e, T("1e-30"), nu)};
  const int highest = *std::max_element(magnitudes.begin(), magnitudes.end());
  const int points = highest + 25 * static_cast<int>(std::cbrt(highest)) + 20 + decay_length(binary.e) / 2;

  // The midpoint rule on [0, pi]; the other half of the orbit gives the complex conjugate.
  std::map<eccmodes::Harmonic, std::array<T, 2>> sums;
  const Z step = turn(pi() / points);
  Z phasor = turn(pi() / (2 * points));
  for (int point = 0; point < points; ++point, phasor = times(phasor, step)) {
    const T ell = pi() * (2 * point + 1) / (2 * points) - binary.e * phasor.imag();
    const Z wave = turn(ell);
    const std::array values{orbits[0].moments(phasor, ell), orbits[1].moments(phasor, ell)};
    for (const int p : magnitudes) {
      const Z z = raised(wave, p);
      for (std::size_t i = 0; i < modes.size(); ++i) {
        for (std::size_t k = 0; k < (leading_power(modes[i]) <= 1 ? 2 : 1); ++k) {
          const T even = values[k][i].real() * z.real(), odd = values[k][i].imag() * z.imag();
          sums[{modes[i].l, modes[i].m, p}][k] += even - odd;
          sums[{modes[i].l, modes[i].m, -p}][k] += even + odd;
        }
      }
    }
  }

  std::map<eccmodes::Harmonic, ReferenceTerms> result;
  for (const int size : magnitudes) {
    const auto printed = printed_at(binary, size);
    for (const Mode mode : modes) {
      for (const int p : {size, -size}) {
        const auto& sum = sums.at({mode.l, mode.m, p});
        const auto& paper = printed[p > 0 ? 0 : 1];
        const auto first = static_cast<std::size_t>(leading_power(mode));
        const T power = pow(binary.y, leading_power(mode)) / points;
        const Z leading = orbits[0].radiation(mode, p, binary.q) * T(sum[0] * power);
        const Z shifted = orbits[1].radiation(mode, p, binary.q) * T(sum[1] * power);
        ReferenceTerms& terms = result[{mode.l, mode.m, p}];
        terms.tail = times(leading, tail_factor(binary, mode, p));
        terms.spin_orbit = Z(paper.spin_orbit(mode.l, mode.m));
        auto& through = terms.through;
        through[first] = leading;
        if (first <= 1) through[first + 2] = (shifted - leading) * T(pow(binary.y / orbits[1].y, 2));
        if (mode == Mode{2, 1}) through[2] += Z(0, paper.spin_21());
        through[3] += terms.spin_orbit + (first == 0 ? terms.tail : Z());
        for (std::size_t order = 1; order < through.size(); ++order) through[order] += through[order - 1];
      }
    }
  }
  return result;
}
