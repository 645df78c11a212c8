// Batches against single amplitudes.
#include <climits>

#include "support/accuracy.hpp"
#include "support/catch.hpp"

using namespace eccmodes;

namespace {

/// The peak of the mode.
template <class Real>
double mode_scale(const Binary<Real>& binary, Harmonic h, Order order) {
  const auto wide = convert<double>(binary);
  Random random(1);
  std::vector<Harmonic> list;
  for (const int p : telling_p(wide.e, random)) list.push_back({h.l, std::abs(h.m), p});
  return peaks(list, batch(wide, list, order)).begin()->second;
}

}  // namespace

TEMPLATE_TEST_CASE("a list in any order gives the single amplitudes", "[batches]", ALL_TYPES) {
  Random random(10);
  const auto modes = modes_at(Order::one_and_half_pn);
  for (const Order order : all_orders) {
    const auto binary = random.binary<TestType>(random.uniform(0.1, 0.9));
    std::vector<Harmonic> list{{2, 2, 0}, {2, 2, 3}, {2, 2, 3}};
    if (sizeof(TestType) <= 8) list.insert(list.end(), {{2, -2, INT_MIN}, {4, 0, INT_MAX}});
    for (int i = 0; i < 60; ++i) {
      const auto [l, m] = modes.at(static_cast<std::size_t>(random.integer(0, 14)));
      list.push_back({l, i % 2 == 0 ? m : -m, random.integer(-30, 30) * (i % 10 == 0 ? 40 : 1)});
    }
    const auto values = batch(binary, list, order);
    for (std::size_t i = 0; i < list.size(); ++i) {
      CAPTURE(order, i);
      CHECK(error_in_eps(values[i], amplitude(binary, list[i], order), mode_scale(binary, list[i], order)) <= 16);
    }
  }
}

TEMPLATE_TEST_CASE("a range of p gives the single amplitudes", "[batches]", ALL_TYPES) {
  const auto binary = convert<TestType>(Binary<double>{0.96875, 0.25, 0.25, 0.5, 0.5});
  const Order order = Order::one_and_half_pn;
  const auto modes = modes_at(order);
  for (const auto [low, high] : {PRange{-20, 5}, PRange{0, 0}, PRange{-900, -480}, PRange{600, 1100}}) {
    const auto count = static_cast<std::size_t>(high - low) + 1;
    std::vector<std::complex<TestType>> out(modes.size() * count, std::complex<TestType>(7));
    amplitudes_in_range(binary, {low, high}, out, order);
    const std::size_t stride = count > 100 ? 211 : 7;
    for (std::size_t i = 0; i < out.size(); i += stride) {
      const Harmonic h{modes[i / count].l, modes[i / count].m, low + static_cast<int>(i % count)};
      CAPTURE(h.l, h.m, h.p);
      CHECK(error_in_eps(out[i], amplitude(binary, h, order), mode_scale(binary, h, order)) <= 64);
    }
  }
}

TEMPLATE_TEST_CASE("lanes across unlike binaries give the single amplitudes", "[batches]", ALL_TYPES) {
  Random random(11);
  std::vector<Binary<TestType>> binaries{
      random.binary<TestType>(0), random.binary<TestType>(0.999), {TestType(0.5), 0, 1}};
  for (int k = 0; k < (sizeof(TestType) <= 8 ? 34 : 1); ++k)
    binaries.push_back(random.binary<TestType>(random.uniform(0, 0.97)));
  const std::vector<Harmonic> list{{2, 2, 2}, {2, 2, -1}, {2, 0, -3}, {3, -3, -7},
                                   {2, 1, 0}, {5, 5, 60}, {3, 2, 4},  {2, 2, 3000}};
  for (const Order order : {Order::half_pn, Order::one_and_half_pn}) {
    std::vector<std::complex<TestType>> out(list.size() * binaries.size());
    amplitudes_along(binaries, list, out, order);
    for (std::size_t i = 0; i < out.size(); ++i) {
      const auto& binary = binaries[i % binaries.size()];
      const Harmonic h = list[i / binaries.size()];
      CAPTURE(order, i);
      CHECK(error_in_eps(out[i], amplitude(binary, h, order), mode_scale(binary, h, order)) <=
            16 / (1 - static_cast<double>(binary.e)));
    }
  }
}

TEST_CASE("a bad element is named, and nothing is written", "[batches]") {
  std::vector<Binary<double>> binaries(40, {0.5, 0.2, 0.5});
  binaries[37].e = 1;
  const std::vector<std::complex<double>> before(40, 7.0);
  auto out = before;
  const auto refused = [](auto call) { return refusal([&] { return call(), 0; }); };
  CHECK(mentions(refused([&] { amplitudes_along(binaries, {{2, 2, 2}}, out); }), "binaries[37]: e = 1"));
  std::vector<Harmonic> list(40, {2, 2, 2});
  list[39].m = 3;
  CHECK(mentions(refused([&] { amplitudes(binaries[0], list, out); }), "harmonics[39]: mode = (2,3)"));
  CHECK(mentions(refused([&] { amplitudes(binaries[0], {{2, 2, 2}}, out); }), "out.size() = 40, but it must be 1"));
  CHECK(mentions(refused([&] { amplitudes_in_range(binaries[0], {INT_MIN, INT_MAX}, out); }), "out.size() = 40"));
  CHECK(mentions(refused([&] { amplitudes_in_range(binaries[0], {3, 2}, out); }), "range.max = 2"));
  CHECK(out == before);
  amplitudes_in_range(binaries[0], {INT_MIN, INT_MIN + 3}, out);
  CHECK(out == std::vector<std::complex<double>>(40));
}
