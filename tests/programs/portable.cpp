// A short run for other compilers, libraries and processors, under the macros that other headers leave defined.
#include <complex.h>  // NOLINT: it defines I, as in any program that includes LALSuite

#include <cstdio>
#include <vector>

#ifdef WINDOWS_MACROS
#define small char
#define near
#define far
#define interface struct
#endif

#include <eccmodes/eccmodes.hpp>

using namespace eccmodes;

template <class Real>
bool selects_well() {
  const Binary<Real> binary{.e = Real(7) / 10, .y = Real(1) / 5, .q = Real(1) / 4};
  const auto selection = select_harmonics(binary, Real(1) / 10000);
  const auto all = select_harmonics(binary, min_tolerance<Real>(), {.order = Order::one_and_half_pn});
  long double sum = 0;
  for (const auto& item : all) sum += 2 * static_cast<long double>(std::norm(item.value));
  const Real missing = 1 - static_cast<Real>(sum) / norm_squared(binary, Order::one_and_half_pn);
  const auto track = select_along(std::vector{binary}, Real(1) / 10000);
  return selection.size() == 179 && harmonics_of(track) == selection.harmonics() &&
         selection[0].harmonic < selection[1].harmonic && std::abs(missing) < 2 * min_tolerance<Real>();
}

int main() {
  const bool good = selects_well<float>() && selects_well<double>() && selects_well<long double>();
  std::puts(good ? "ok" : "WRONG");
  return good ? 0 : 1;
}
