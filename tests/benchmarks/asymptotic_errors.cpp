// Prints the largest relative error of asymptotic_amplitude against alpha |p|, over all modes from 1PN to 2PN order.
#include <cstdio>
#include <eccmodes/asymptotics.hpp>

#include "../support/accuracy.hpp"

namespace {

using namespace eccmodes;

/// In quad, where the amplitudes neither underflow nor round at the level that is measured.
double largest_error(double e, int p) {
  const Binary<Quad> binary{e, 0.2, 0.25, 0.5, -0.3};
  double largest = 0;
  for (const Order order : {Order::one_pn, Order::one_and_half_pn, Order::two_pn}) {
    std::vector<Harmonic> list;
    for (const auto [l, m] : modes_at(order)) list.push_back({l, m, p});
    const auto exact = batch(binary, list, order);
    for (std::size_t i = 0; i < list.size(); ++i) {
      largest = std::max(largest, relative_gap(asymptotic_amplitude(binary, list[i], order), exact[i]));
    }
  }
  return largest;
}

}  // namespace

int main() {
  std::puts("| e | Sign of p | α\\|p\\| = 10 | 30 | 100 | 300 | 600 |\n| --- | --- | --- | --- | --- | --- | --- |");
  for (const double e : {0.01, 0.1, 0.5, 0.9, 0.99}) {
    for (const int sign : {1, -1}) {
      std::printf("| %g | %s |", e, sign > 0 ? "+" : "−");
      for (const int exponent : {10, 30, 100, 300, 600}) {
        std::printf(" %.1g |", largest_error(e, sign * (1 + static_cast<int>(exponent / decay_exponent(e)))));
      }
      std::puts("");
    }
  }
}
