// The built-in circular binary, with M = 1: a fit to SEOBNRv5HM (Pompili et al., arXiv:2303.18039).
//
// Its time tau is 0 at the peak of the (2,2) mode, whose phase is 2 Lambda. Omega = y^3 is the rate of Lambda, and the
// envelopes are H_lm = h_lm exp(i m Lambda), in the units of x N. Each of three regions takes over the last one's
// value:
//
//     inspiral, to tau = -300    in x = y / y(-300), and post-Newtonian as x -> 0
//     plunge, to tau = 0         in the logarithm of 15 - tau
//     ringdown                   in z = 1 - exp(-gamma tau / 2), about the remnant's quasinormal modes
//
// The coefficients of their Chebyshev series are polynomials in the masses and spins.
#pragma once

#include <vector>

#include "../../numerics/special/turns.hpp"
#include "../amplitudes/fourier_amplitudes.hpp"
#include "../rates/radiation_reaction.hpp"
#include "circular_table.hpp"
#include "remnant.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

inline constexpr int start_of_plunge = -300;
inline constexpr int largest_mass_ratio = 20;
inline constexpr int largest_spin_percent = 99;

/// In the order of the tables.
inline constexpr std::array<ModeRow, 7> circular_modes{{{2, 2}, {2, 1}, {3, 3}, {3, 2}, {4, 4}, {4, 3}, {5, 5}}};

/// T_i(log nu) T_j(chi_eff) T_k(chi1 - chi2) for 3i + 2j + 6k <= degree, each on the model's range. A factor dmu makes
/// them even, or odd, under an exchange of the bodies, so that a fit is smooth through equal masses.
template <class Real>
std::vector<Real> mass_and_spin_basis(const Symbols<Real>& b, const Real& spin_difference, std::size_t degree,
                                      bool odd) {
  const Exact<Real> Q;
  const auto polynomials = [](const Real& x) {
    std::array<Real, 24> T{1, x};
    for (std::size_t n = 2; n < T.size(); ++n) T[n] = 2 * x * T[n - 1] - T[n - 2];
    return T;
  };
  const Real range = Q(largest_spin_percent, 100);
  const auto mass = polynomials(1 + 2 * log(4 * b.nu) / log(Q(square(1 + largest_mass_ratio), 4 * largest_mass_ratio)));
  const auto spin = polynomials(b.chi_eff / range), difference = polynomials(spin_difference / (2 * range));
  std::vector<Real> basis;
  basis.reserve(degree * degree / 2);
  for (std::size_t k = 0; 6 * k <= degree; ++k) {
    const Real outer = (k % 2 != 0) == odd ? difference[k] : Real(difference[k] * b.dmu);
    for (std::size_t j = 0; 2 * j + 6 * k <= degree; ++j) {
      for (std::size_t i = 0; 3 * i + 2 * j + 6 * k <= degree; ++i) basis.push_back(mass[i] * spin[j] * outer);
    }
  }
  return basis;
}

/// A table has a row of n whole numbers, in units of 1 / unit, for each function of the basis.
template <std::size_t n, class Real, class Table>
std::array<Real, n> fitted(const Table& table, const std::vector<Real>& basis, int unit) {
  std::array<Real, n> sums{};
  for (std::size_t row = 0; row < table.size() / n; ++row) {
    const Real weight = basis[row] / static_cast<Real>(unit);
    for (std::size_t i = 0; i < n; ++i) sums[i] += weight * static_cast<Real>(table[row * n + i]);
  }
  return sums;
}

/// (32/5) nu y^9 dtau/dy: the series of 1 / a, through y^7.
template <class V>
V post_newtonian_slowness(const RadiationReaction<ScalarOf<V>>& reaction, const V& y) {
  const RateTerms<V> terms = reaction.circular_terms(y);
  std::array<V, 8> inverse{V(1), V(0)};
  for (std::size_t n = 2; n < inverse.size(); ++n) {
    V sum(0);
    for (std::size_t k = 2; k <= n; ++k) sum = sum + terms[k].a * inverse[n - k];
    inverse[n] = -sum * Exact<V>()(5, 32);
  }
  V sum(0);
  for (std::size_t n = inverse.size(); n-- > 0;) sum = sum * y + inverse[n];
  return sum;
}

/// N^{lm}_m of a circular orbit over y^(leading order), as y -> 0.
template <class Real>
Complex<Real> leading_circular_amplitude(std::size_t row, const Symbols<Real>& b) {
  Complex<Real> value{0, 0};
  for_each_mode(ModeSet{1} << row, [&]<int l, int m>(Lm<l, m> mode, std::size_t /*row*/) {
    (m % 2 == 0 ? value.re : value.im) = coefficient(mode, Exact<Real>()) * masses(mode, b) * power(Real(m), l);
  });
  return value;
}

template <class Real>
AlignedRemnant<Real> aligned_remnant(const std::vector<Real>& coarse_basis) {
  const auto [mass, spin] = fitted<2>(remnant_table, coarse_basis, rate_unit);
  return {mass, spin};
}

template <class Real>
class CircularModel {
 public:
  /// The envelopes are most of the work, and a survey needs none.
  CircularModel(const Symbols<Real>& b, const Real& spin_difference, bool has_envelopes) : nu_(b.nu), reaction_(b) {
    const auto fine = mass_and_spin_basis(b, spin_difference, phase_degree, false);
    const std::array coarse{mass_and_spin_basis(b, spin_difference, envelope_degree, false),
                            mass_and_spin_basis(b, spin_difference, envelope_degree, true)};
    plunge_ = fitted<plunge_terms>(plunge_table, fine, rate_unit);
    inspiral_ = fitted<inspiral_terms>(inspiral_table, fine, slowness_unit);
    ringdown_ = fitted<ringdown_terms>(ringdown_table, coarse[0], rate_unit);
    last_y_ = cube_root(plunge_rate(Real(start_of_plunge)));
    peak_rate_ = plunge_rate(Real(0));
    const AlignedRemnant<Real> remnant = aligned_remnant(coarse[0]);
    std::size_t k = 0;
    const auto add_mode = [&](const auto& table) {
      const auto [l, m] = circular_modes[k];
      const QuasinormalMode<Real> ringing = fundamental_mode(k, remnant.spin);
      Shape& shape = shapes_[k];
      shape.ringing = {ringing.omega / remnant.mass, ringing.gamma / remnant.mass};
      if (!has_envelopes) return;
      shape.leading = leading_circular_amplitude(find_mode(l, m), b);
      shape.c = fitted<2 * envelope_terms>(table, coarse[static_cast<std::size_t>(m % 2)], envelope_unit);
      shape.at_join = series<plunge_envelope_terms>(k, 0, Real(-1));
      shape.at_peak = series<plunge_envelope_terms>(k, 0, Real(1));
      ++k;
    };
    add_mode(envelope_22_table);  // the orbit needs its ringing
    if (!has_envelopes) return;
    add_mode(envelope_21_table), add_mode(envelope_33_table), add_mode(envelope_32_table);
    add_mode(envelope_44_table), add_mode(envelope_43_table), add_mode(envelope_55_table);
  }

  [[nodiscard]] const Real& last_y() const { return last_y_; }
  [[nodiscard]] const Real& damping() const { return shapes_[0].ringing.gamma; }

  /// dtau / dlog y.
  template <class V>
  [[nodiscard]] V inspiral_pace(const V& y) const {
    const V beyond = power(y, 7) * chebyshev_sum<inspiral_terms>(inspiral_.data(), V(2 * y / last_y_ - 1));
    return (post_newtonian_slowness(reaction_, y) + beyond) * 5 / (32 * nu_ * power(y, 8));
  }

  template <class V>
  [[nodiscard]] V plunge_rate(const V& tau) const {
    return chebyshev_sum<plunge_terms>(plunge_.data(), plunge_variable(tau));
  }

  template <class V>
  [[nodiscard]] V ringdown_rate(const V& tau) const {
    const V z = ringdown_variable(tau);
    const Real last = shapes_[0].ringing.omega / 2;
    return last + (1 - z) * (peak_rate_ - last + z * chebyshev_sum<ringdown_terms>(ringdown_.data(), V(2 * z - 1)));
  }

  /// The envelopes are those of circular_modes[k].
  template <class V>
  [[nodiscard]] Complex<V> inspiral_envelope(std::size_t k, const V& y) const {
    const Shape& shape = shapes_[k];
    const V x = y / last_y_, first = circular_modes[k].l == circular_modes[k].m ? V(x * x) : x;
    const auto [re, im] = series<inspiral_envelope_terms>(k, plunge_envelope_terms, V(2 * x - 1));
    return scaled(k, y,
                  {shape.leading.re + first * (shape.at_join.re - shape.leading.re + (1 - x) * re),
                   shape.leading.im + first * (shape.at_join.im - shape.leading.im + (1 - x) * im)});
  }

  template <class V>
  [[nodiscard]] Complex<V> plunge_envelope(std::size_t k, const V& tau, const V& y) const {
    return scaled(k, y, series<plunge_envelope_terms>(k, 0, plunge_variable(tau)));
  }

  template <class V>
  [[nodiscard]] Complex<V> ringdown_envelope(std::size_t k, const V& tau) const {
    const Shape& shape = shapes_[k];
    const V z = ringdown_variable(tau), size = exp(V(-shape.ringing.gamma * tau));
    const Real beat = shape.ringing.omega - static_cast<Real>(circular_modes[k].m) * shapes_[0].ringing.omega / 2;
    const auto [re, im] = series<ringdown_envelope_terms>(k, envelope_terms - ringdown_envelope_terms, V(2 * z - 1));
    return scaled(k, V(cube_root(peak_rate_)),
                  {size * (shape.at_peak.re + z * re), size * (shape.at_peak.im + z * im)}) *
           turn_phasor(V(-beat / (2 * pi<Real>()) * tau));
  }

 private:
  static constexpr std::size_t envelope_terms =
      plunge_envelope_terms + inspiral_envelope_terms + ringdown_envelope_terms;

  struct Shape {
    QuasinormalMode<Real> ringing;
    Complex<Real> leading;
    Complex<Real> at_join;
    Complex<Real> at_peak;
    std::array<Real, 2 * envelope_terms> c;  ///< the real parts, and then the imaginary ones
  };

  template <class V>
  static V plunge_variable(const V& tau) {
    return 1 - 2 * log(V(1 - tau / 15)) / log(Real(1 - Real(start_of_plunge) / 15));
  }

  template <class V>
  [[nodiscard]] V ringdown_variable(const V& tau) const {
    return 1 - exp(V(-damping() / 2 * tau));
  }

  template <std::size_t terms, class V>
  [[nodiscard]] Complex<V> series(std::size_t k, std::size_t first, const V& x) const {
    return {chebyshev_sum<terms>(&shapes_[k].c[first], x),
            chebyshev_sum<terms>(&shapes_[k].c[envelope_terms + first], x)};
  }

  template <class V>
  static Complex<V> scaled(std::size_t k, const V& y, const Complex<Given<V>>& reduced) {
    const V size = power(y, 2 + circular_modes[k].leading_order());
    return {size * reduced.re, size * reduced.im};
  }

  Real nu_;
  RadiationReaction<Real> reaction_;
  std::array<Real, plunge_terms> plunge_;
  std::array<Real, inspiral_terms> inspiral_;
  std::array<Real, ringdown_terms> ringdown_;
  std::array<Shape, circular_modes.size()> shapes_;
  Real last_y_;
  Real peak_rate_;
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
