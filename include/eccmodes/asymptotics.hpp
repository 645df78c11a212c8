// The amplitudes at large |p|, with no Bessel function.
#pragma once

#include "amplitudes.hpp"
#include "debye.hpp"
#include "engine/amplitudes/asymptotics.hpp"

namespace eccmodes {

/// N tends to prefactor |p|^(exponent - 1/2) exp(-alpha |p|), Eq. (47).
template <class Real>
struct PowerLaw {
  std::complex<Real> prefactor{};
  int exponent = 0;
};

template <class Real>
struct AsymptoticForm {
  PowerLaw<Real> positive{};  ///< p -> +infinity, Eq. (E8)
  PowerLaw<Real> negative{};  ///< p -> -infinity, Eq. (E9)
};

}  // namespace eccmodes

namespace eccmodes {
inline namespace ECCMODES_TARGET {

/// N^{lm}_p from Debye's expansion, carried to as many orders as help. It is good once alpha |p| is large, and costs
/// the same at every p. Below |p| = 16, or 32 at 2PN order, a series in 1/p is of no use, whatever alpha is, and this
/// is amplitude().
template <class Real, std::same_as<Order> Level>
[[nodiscard]] std::complex<Real> asymptotic_amplitude(const Binary<Real>& binary, Harmonic harmonic, Level order,
                                                      Effects effects) {
  using namespace detail;
  using W = Wide<Real>;
  constexpr Caller caller = "asymptotic_amplitude";
  check(caller, binary);
  const Canonical at = canonical(caller, harmonic);
  const int y_order = checked(caller, order);
  if (at.magnitude < (y_order < 4 ? 16 : 32) || needs_no_run(at, y_order))
    return amplitude(binary, harmonic, order, effects);
  const Symbols<W> b = wide_symbols_of(binary, y_order, checked(caller, effects));
  const Ellipse<W> orbit(b.e);
  const auto size = static_cast<W>(at.magnitude);
  const AsymptoticTable<W> table(orbit, at.negative() ? W(-size) : size);
  Parts<W> parts{0, 0};
  for_each_mode(at.mode(), [&](auto mode, std::size_t /*row*/) {
    parts = whole<highest_order>(mode, b, table, y_order, W(2 * log(size / 2) + b.tail_shift));
  });
  const int k = inverse_power_of_e(at);
  const W from_beta = pow(1 + b.s, static_cast<W>(k));
  const auto finish = [&](const W& part) {
    return narrow_result<Real>(caller, times_decay(W(part * from_beta), b.e, size, k));
  };
  return value_of(at, finish(parts.along), finish(parts.across));
}

template <class Real>
[[nodiscard]] std::complex<Real> asymptotic_amplitude(const Binary<Real>& binary, Harmonic harmonic,
                                                      Order order = Order::one_pn) {
  return asymptotic_amplitude(binary, harmonic, order, {});
}

/// Eq. (E8) or (E9), as printed, for the modes of Table I.
template <class Real>
[[nodiscard]] std::complex<Real> leading_asymptotic_amplitude(const Binary<Real>& binary, Harmonic harmonic,
                                                              Order order = Order::one_pn) {
  using namespace detail;
  using W = Wide<Real>;
  constexpr Caller caller = "leading_asymptotic_amplitude";
  check(caller, binary);
  const Canonical at = canonical(caller, harmonic);
  const int y_order = checked(caller, order, Order::one_pn);
  check_large_p(caller, harmonic.p);
  const Symbols<W> b = wide_symbols_of(binary);
  const LeadingForm<W> form = leading_form(at, b, y_order);
  const auto size = static_cast<W>(at.magnitude);
  const W p = at.negative() ? W(-size) : size;
  const W factor = (form.newtonian + form.correction * p) * power(p, form.n + 1) / p * debye_scale(b.s, size);
  return value_of(at, narrow_result<Real>(caller, times_decay(factor, b.e, size, inverse_power_of_e(at))), Real(0));
}

/// The exponents and prefactors of Eq. (47), for the modes of Table I and e > 0.
template <class Real>
[[nodiscard]] AsymptoticForm<Real> asymptotic_form(const Binary<Real>& binary, Mode mode, Order order = Order::one_pn) {
  using namespace detail;
  using W = Wide<Real>;
  constexpr Caller caller = "asymptotic_form";
  check(caller, binary);
  check_not_circular(caller, binary.e);
  const int y_order = checked(caller, order, Order::one_pn);
  const Symbols<W> b = wide_symbols_of(binary);
  const auto law = [&](int sign) -> PowerLaw<Real> {
    const Canonical at = canonical(caller, {mode.l, mode.m, sign});
    const LeadingForm<W> form = leading_form(at, b, y_order);
    const bool corrected = form.correction != 0;
    const int n = form.n + (corrected ? 1 : 0);
    const W factor = (corrected ? form.correction : form.newtonian) * (at.negative() ? parity(n) : 1);
    const W prefactor = factor * debye_scale(b.s, W(1)) * pow(b.e, static_cast<W>(-inverse_power_of_e(at)));
    return {value_of(at, narrow_result<Real>(caller, prefactor), Real(0)), n};
  };
  return {law(1), law(-1)};
}

ECCMODES_DETAIL_COMPILED(std::complex<double> asymptotic_amplitude(const Binary<double>&, Harmonic, Order, Effects))
ECCMODES_DETAIL_COMPILED(std::complex<double> leading_asymptotic_amplitude(const Binary<double>&, Harmonic, Order))
ECCMODES_DETAIL_COMPILED(AsymptoticForm<double> asymptotic_form(const Binary<double>&, Mode, Order))

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes
