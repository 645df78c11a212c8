// The gradient of the amplitudes. Derivatives do not use vector lanes, so this module is built only once.
#include "interrupts.hpp"
// The line above must come first.
#include <boost/math/differentiation/autodiff.hpp>

#include "call.hpp"

namespace binding {
namespace {

using Dual = boost::math::differentiation::autodiff_fvar<double, 1>;

/// Returns one array, whose rows are the value and the five derivatives.
nb::object gradient(Call& call, Arguments a) {
  const HarmonicList list = harmonics_of(call.function, a[0]);
  const Order order = order_of(call, a[2]);
  const Effects effects = effects_of(call, a);
  call.add_binary(a[1]);
  constexpr std::array parameters{&Binary<Dual>::e, &Binary<Dual>::y, &Binary<Dual>::q, &Binary<Dual>::chi1,
                                  &Binary<Dual>::chi2};
  Result<Complex> result(with_rows(1 + parameters.size(), with_rows(list.size(), call.shape())));
  without_gil([&] {
    std::vector<std::complex<Dual>> values(list.size());
    const std::size_t count = call.size();
    call.for_each([&](std::size_t element, const double* x) {
      for (std::size_t k = 0; k < parameters.size(); ++k) {
        Binary<Dual> binary{x[0], x[1], x[2], x[3], x[4]};
        binary.*parameters[k] = boost::math::differentiation::make_fvar<double, 1>(x[k]);
        amplitudes(binary, list, values, order, effects);
        for (std::size_t i = 0; i < list.size(); ++i) {
          const auto part = [&](std::size_t n) {
            return Complex(values[i].real().derivative(n), values[i].imag().derivative(n));
          };
          result[i * count + element] = part(0);
          result[((k + 1) * list.size() + i) * count + element] = part(1);
        }
      }
    });
  });
  return result.get();
}

}  // namespace
}  // namespace binding

NB_MODULE(_gradient, module) {
  binding::find_helpers();
  binding::define(module, "amplitudes_gradient", binding::gradient);
}
