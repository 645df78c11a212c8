// To and from the parameters that other codes use. The structs are in types/description.hpp.
#pragma once

#include "engine/input/parameters.hpp"
#include "units.hpp"

namespace eccmodes {
inline namespace ECCMODES_TARGET {

/// The order is that of k, in the mean motion.
template <class Real>
[[nodiscard]] Parameters<Real> parameters_of(const Binary<Real>& binary, Order order = Order::one_pn) {
  using namespace detail;
  constexpr Caller caller = "parameters_of";
  check(caller, binary);
  const Symbols<Real> b = symbols_of(binary);
  const Real omega = mean_frequency(b);
  return {b.e * b.e,
          b.nu,
          b.chi_eff,
          b.dchi,
          b.s2 * b.y * b.y,
          omega / (1 + periastron_advance(b, checked(caller, order))),
          omega / (2 * pi<Real>())};
}

/// For example, binary_from(Description<double>{.e_squared = 0.25, .nu = 0.2, .x = 0.03}).
template <detail::Supported Real>
[[nodiscard]] Binary<Real> binary_from(const Description<Real>& given, Order order = Order::one_pn) {
  using namespace detail;
  constexpr Caller caller = "binary_from";
  const auto count = [](const auto&... entries) { return ((entries ? 1 : 0) + ...); };
  check_at_most_one(caller, "e and e_squared", count(given.e, given.e_squared));
  check_at_most_one(caller, "q and nu", count(given.q, given.nu));
  check_at_most_one(caller, "(chi1, chi2) and (chi_eff, dchi)",
                    count(given.chi1 || given.chi2, given.chi_eff || given.dchi));
  Binary<Real> binary{given.e.value_or(0), 0, given.q.value_or(1), given.chi1.value_or(0), given.chi2.value_or(0)};
  if (given.e_squared) {
    require(*given.e_squared >= 0 && *given.e_squared < 1, caller, "e_squared", *given.e_squared, "in [0, 1)");
    binary.e = sqrt(*given.e_squared);
  }
  if (given.nu) binary.q = q_of_nu(caller, *given.nu);
  check(caller, binary);
  if (given.chi_eff || given.dchi) set_spins(caller, binary, given.chi_eff.value_or(0), given.dchi.value_or(0));
  binary.y = y_of(caller, given, binary, checked(caller, order));
  check(caller, binary);
  return binary;
}

ECCMODES_DETAIL_COMPILED(Binary<double> binary_from(const Description<double>&, Order))
ECCMODES_DETAIL_COMPILED(Parameters<double> parameters_of(const Binary<double>&, Order))

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes
