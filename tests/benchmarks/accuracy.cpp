// Writes, as CSV, the errors of the amplitudes and norms of seeded random binaries against the library in 50 digits.
// The tests tie that to quadrature. Columns: type, order, e, largest and RMS amplitude error, largest norm error.
#include "../support/accuracy.hpp"

#include <cstdio>
#include <eccmodes/norms.hpp>

namespace {

using namespace eccmodes;

template <class Real>
void measure(const char* type, const Binary<Real>& binary, Order order, const std::vector<Harmonic>& list) {
  const auto exact = convert<Fifty>(binary);
  const ErrorTally errors = amplitude_errors(binary, list, batch(exact, list, order), order);
  double norm_error = 0;
  // Summing a 1.5PN norm in 50 digits takes too long near e = 1.
  for (const Mode mode :
       order < Order::one_and_half_pn || binary.e < Real(0.8) ? modes_at(order) : std::vector<Mode>{}) {
    norm_error =
        std::max(norm_error, error_in_eps(norm_squared(binary, mode, order), norm_squared(exact, mode, order)));
  }
#pragma omp critical
  std::printf("%s,%d,%.9g,%.3f,%.3f,%.3f\n", type, static_cast<int>(order), static_cast<double>(binary.e),
              errors.largest, errors.rms(), norm_error);
}

}  // namespace

int main() {
  const int binaries = 240;
#pragma omp parallel for schedule(dynamic)
  for (int seed = 0; seed < binaries; ++seed) {
    Random random(static_cast<unsigned>(seed));
    const std::array choices{random.log_uniform(1e-8, 0.1), random.uniform(0.1, 0.5), random.uniform(0.5, 0.9),
                             1 - random.log_uniform(1e-3, 0.1)};
    const double e = choices.at(static_cast<std::size_t>(seed % 4));
    const auto binary = random.binary(e);
    const auto magnitudes = telling_p(e, random);
    for (const Order order : all_orders) {
      const auto list = both_signs(magnitudes, order);
      measure("float", convert<float>(binary), order, list);
      measure("double", binary, order, list);
      measure("long double", convert<long double>(binary), order, list);
      measure("quad", convert<Quad>(binary), order, list);
    }
  }
}
