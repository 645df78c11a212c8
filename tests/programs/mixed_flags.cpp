// One program from translation units built for the baseline, for this CPU, and with -ffast-math.
#include "mixed_flags.hpp"

#include <cmath>
#include <cstdio>
#include <map>

using namespace eccmodes;

namespace {

/// The largest difference from the baseline, as a share of the mode's peak; 1 if the harmonics differ.
double difference(const Part& part, const Binary<double>& binary, Order order) {
  const auto expected = baseline_part.select(binary, order);
  const auto selection = part.select(binary, order);
  if (selection.harmonics() != expected.harmonics()) return 1;
  const auto values = part.evaluate(binary, expected.harmonics(), order);
  std::map<Mode, double> peak;
  for (const auto& [h, value] : expected) peak[{h.l, h.m}] = std::max(peak[{h.l, h.m}], std::abs(value));
  double worst = 0;
  for (std::size_t i = 0; i < expected.size(); ++i) {
    const auto& [h, value] = expected[i];
    for (const auto& other : {selection[i].value, values[i], values[expected.size() + i]}) {
      const double error = std::abs(other - value) / peak[{h.l, h.m}];
      worst = std::isnan(error) ? 1 : std::max(worst, error);
    }
  }
  return worst;
}

bool refuses(const Part& part, const Binary<double>& binary) {
  try {
    part.evaluate(binary, {{2, 2, 2}}, Order::one_pn);
  } catch (const std::domain_error&) {
    return true;
  }
  return false;
}

}  // namespace

/// (1 - q - 3 y chi1 / 2) / (1 - q) at the doubles nearest to 0.88, 0.2 and 0.4, in exact arithmetic.
constexpr double cancelled_share = 1.4802973661668756e-16;

int main() {
  bool good = true;
  for (const auto& [name, part, bound] :
       {std::tuple("native", &native_part, 1e-13), std::tuple("fast-math", &fast_math_part, 1e-10),
        std::tuple("reordered", &reordered_part, 1e-10)}) {
    double worst = 0;
    for (const double e : {0.0, 1e-6, 0.3, 0.8, 0.97}) {
      for (const Order order : {Order::one_pn, Order::one_and_half_pn}) {
        worst = std::max(worst, difference(*part, {e, 0.25, 0.2, 0.6, -0.3}, order));
      }
    }
    // Where the spins cancel the masses, the bound is a share of the mode without spins.
    const HarmonicList current{{2, 1, 1}};
    const auto at = [&](const Part& by, double chi1) {
      return by.evaluate({0.5, 0.2, 0.88, chi1}, current, Order::one_pn)[0];
    };
    worst = std::max(worst, std::abs(at(*part, 0.4) - at(baseline_part, 0.4)) / std::abs(at(baseline_part, 0)));
    // The baseline keeps one and a half times the digits there, unless the linker gave it reordered code.
    good = good && std::abs(std::abs(at(baseline_part, 0.4) / at(baseline_part, 0)) - cancelled_share) < 0x1p-78;
    bool refused = true;
    for (const double bad : {std::nan(""), HUGE_VAL}) {
      refused = refused && refuses(*part, {bad}) && refuses(*part, {0.5, bad}) && refuses(*part, {0.5, 0.2, bad}) &&
                refuses(*part, {0.5, 0.2, 1, bad});
    }
    std::printf("%s: within %.1e of the peak; NaN and infinity %s\n", name, worst, refused ? "refused" : "ACCEPTED");
    good = good && refused && worst <= bound;
  }
  return good ? 0 : 1;
}
