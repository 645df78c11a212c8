// The expansions at large |p|, against exact values.
#include "support/accuracy.hpp"
#include "support/catch.hpp"
#include "support/references.hpp"

using namespace eccmodes;

TEST_CASE("asymptotic amplitudes converge for both signs of p", "[asymptotics]") {
  Random random(7);
  for (const double e : {1e-12, 0.002, 0.05, 0.43, 0.9, 0.99}) {
    const auto binary = random.binary<Quad>(e);
    for (const Order order : {Order::one_pn, Order::one_and_half_pn, Order::two_pn}) {
      for (const auto& [exponent, bound] :
           {std::pair(100, e < 0.01 ? 0.05 : 2e-3), std::pair(600, e < 0.01 ? 0.05 : 1e-7)}) {
        const auto list = both_signs({static_cast<int>(exponent / decay_exponent(e)) + 1}, order);
        const auto exact = batch(binary, list, order);
        for (std::size_t i = 0; i < list.size(); ++i) {
          CAPTURE(e, order, list[i].l, list[i].m, list[i].p);
          CHECK(relative_gap(asymptotic_amplitude(binary, list[i], order), exact[i]) < bound);
        }
      }
    }
  }
}

TEMPLATE_TEST_CASE("asymptotic amplitudes exist in every type", "[asymptotics]", ALL_TYPES) {
  const Binary<double> binary{0.75, 0.25, 0.25};
  for (const Harmonic h : {Harmonic{2, 2, 300}, Harmonic{2, -2, 300}, Harmonic{3, 0, -300}}) {
    CHECK(relative_gap(convert<double>(asymptotic_amplitude(convert<TestType>(binary), h)), amplitude(binary, h)) <
          1e-4);
  }
  CHECK(magnitude(asymptotic_amplitude(Binary<TestType>{}, {2, 2, 30})) == 0);
  CHECK(magnitude(leading_asymptotic_amplitude(Binary<TestType>{}, {2, 2, 30})) == 0);
  CHECK(asymptotic_form(convert<TestType>(binary), {4, 4}).positive.exponent == 3);
}

TEST_CASE("the leading forms and their power laws are the limits", "[asymptotics]") {
  // So far out only a type with a wide exponent holds the amplitudes.
  const Binary<Fifty> binary = convert<Fifty>(Binary<double>{0.43, 0.27, 0.28, 0.5, 0.1});
  const Fifty alpha = decay_exponent(binary.e);
  const int far = 1'000'000'000;
  for (const Order order : {Order::newtonian, Order::one_pn}) {
    for (const auto [l, size] : modes_at(order)) {
      for (const Harmonic h :
           {Harmonic{l, size, far}, Harmonic{l, size, -far}, Harmonic{l, -size, far}, Harmonic{l, -size, -far}}) {
        CAPTURE(order, h.l, h.m, h.p);
        const auto leading = leading_asymptotic_amplitude(binary, h, order);
        // The corrected (2,2) mode approaches its limit as 1 / sqrt(p), the others as 1 / p.
        const double bound = l == 2 && size == 2 && order == Order::one_pn ? 1e-2 : 1e-6;
        CHECK(relative_gap(leading, asymptotic_amplitude(binary, h, order)) < bound);
        const auto form = asymptotic_form(binary, {h.l, h.m}, order);
        const auto& law = h.p > 0 ? form.positive : form.negative;
        CHECK(relative_gap(law.prefactor * Fifty(pow(Fifty(far), law.exponent - 0.5) * exp(-alpha * far)), leading) <
              1e-5);
      }
    }
  }
  CHECK_REFUSED(asymptotic_form(Binary<double>{}, {2, 2}), "e = 0");
  CHECK_REFUSED(leading_asymptotic_amplitude(Binary<double>{}, {2, 2, 9}, Order::one_and_half_pn), "1.5PN");
}
