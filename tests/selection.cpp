// Selection against a full sort of amplitudes that come from elsewhere.
#include <numeric>

#include "support/accuracy.hpp"
#include "support/catch.hpp"
#include "support/fft.hpp"

using namespace eccmodes;

namespace {

struct Sorted {
  std::vector<Harmonic> harmonics;
  double error;
  std::vector<std::pair<double, Harmonic>> shares;  ///< of the power, for every harmonic, from the smallest
};

/// The optimum by its definition. The powers are added from the smallest, so nothing cancels.
Sorted by_sorting(std::vector<std::pair<double, Harmonic>> powers, double tolerance) {
  std::sort(powers.begin(), powers.end(),
            [](auto a, auto b) { return a.first != b.first ? a.first > b.first : a.second < b.second; });
  long double total = 0;
  for (auto item = powers.rbegin(); item != powers.rend(); ++item) total += item->first;
  Sorted sorted{{}, 0, {powers.rbegin(), powers.rend()}};
  for (auto& item : sorted.shares) item.first = total > 0 ? static_cast<double>(item.first / total) : 0;
  long double omitted = 0;
  for (; !powers.empty() && omitted + powers.back().first <= tolerance * total; powers.pop_back())
    omitted += powers.back().first;
  sorted.error = total > 0 ? static_cast<double>(omitted / total) : 0;
  for (const auto& item : powers) sorted.harmonics.push_back(item.second);
  std::sort(sorted.harmonics.begin(), sorted.harmonics.end());
  return sorted;
}

/// From the list batch, which neither interpolates nor stops early.
template <class Real>
Sorted brute_force(const Binary<Real>& binary, double tolerance, const SelectionOptions<double>& options,
                   double reach = 25) {
  const int p_max =
      12 + static_cast<int>((reach - std::log(tolerance) / 2) / static_cast<double>(decay_exponent(binary.e)));
  std::vector<Harmonic> list;
  for (const auto [l, m] : options.modes.empty() ? modes_at(options.order) : options.modes) {
    for (int p = m == 0 ? 1 : -p_max; p <= p_max; ++p) list.push_back({l, m, p});
  }
  std::vector<std::complex<Real>> values(list.size());
  amplitudes(binary, list, values, options.order, {options.memory, options.tail_scale});
  std::vector<std::pair<double, Harmonic>> powers;
  powers.reserve(list.size());
  for (std::size_t i = 0; i < list.size(); ++i) {
    powers.emplace_back(std::norm(convert<double>(values[i])) * (options.weight ? options.weight(list[i]) : 1),
                        list[i]);
  }
  return by_sorting(powers, tolerance);
}

/// From the time-domain modes of Eq. (A1), with no Bessel function.
Sorted from_fft(const Binary<double>& binary, double tolerance) {
  const int size = static_cast<int>(std::bit_ceil(static_cast<unsigned>(32 + 48 / decay_exponent(binary.e))));
  std::vector<std::pair<double, Harmonic>> powers;
  for (const Mode mode : modes_at()) {
    std::vector<std::complex<double>> f;
    f.reserve(size);
    for (int i = 0; i < size; ++i) {
      f.push_back(f_mode(binary, mode, 2 * std::numbers::pi * (i < size / 2 ? i : i - size) / size));
    }
    fft(f);
    for (int p = mode.m == 0 ? 1 : -size / 2; p < size / 2; ++p) {
      powers.emplace_back(std::norm(f[static_cast<std::size_t>((p + size) % size)]), Harmonic{mode.l, mode.m, p});
    }
  }
  return by_sorting(powers, tolerance);
}

template <class Real>
void check_same(const Selection<Real>& selection, const Sorted& expected, double tolerance) {
  const auto kept = selection.harmonics();
  long double omitted = 0;
  for (const auto& [share, harmonic] : expected.shares)
    omitted += std::binary_search(kept.begin(), kept.end(), harmonic) ? 0 : share;
  CHECK(omitted <= tolerance);
  REQUIRE(selection.size() == expected.harmonics.size());
  CHECK((kept == expected.harmonics));
  CHECK(std::abs(static_cast<double>(selection.strain_error()) - expected.error) <=
        (std::cbrt(eps<Real>) + 1e-12) * tolerance);
}

}  // namespace

TEST_CASE("selection finds what an FFT of the time-domain modes finds", "[selection]") {
  for (const auto& [e, count] :
       std::map<double, std::size_t>{{0.1, 15}, {0.3, 36}, {0.5, 77}, {0.7, 197}, {0.9, 1180}, {0.99, 39153}}) {
    CAPTURE(e);
    const Binary<double> binary{.e = e, .y = 0.2, .q = 0.1};
    const auto selection = select_harmonics(binary, 1e-4);
    CHECK(selection.size() == count);
    check_same(selection, from_fft(binary, 1e-4), 1e-4);
  }
}

TEST_CASE("random selections are optimal", "[selection]") {
  Random random(8);
  for (int trial = 0; trial < 500; ++trial) {
    auto binary = random.binary(trial % 5 == 0 ? random.log_uniform(1e-6, 0.1) : random.uniform(0, 0.93));
    if (trial % 7 == 0) binary.y = random.uniform(0.4, 0.57);
    const double tolerance = random.log_uniform(1e-12, 0.9);
    SelectionOptions<double> options{.order = all_orders.at(static_cast<std::size_t>(random.integer(0, 4)))};
    const auto modes = modes_at(options.order);
    if (trial % 2 == 0) options.modes = {modes.at(static_cast<std::size_t>(random.integer(0, 21)) % modes.size())};
    options.memory = trial % 3 == 0;
    if (trial % 4 == 1) options.tail_scale = TailScale::periastron;
    CAPTURE(trial, binary.e, tolerance, options.order);
    const Sorted expected = brute_force(binary, tolerance, options);
    REQUIRE(!expected.harmonics.empty());
    check_same(select_harmonics(binary, tolerance, options), expected, tolerance);
  }
}

TEST_CASE("nearly circular selections are optimal, whether or not they need negative p", "[selection]") {
  Random random(12);
  for (int trial = 0; trial < 600; ++trial) {
    const auto binary = random.binary(random.uniform(0, 0.35));
    const double tolerance = std::min(std::pow(binary.e, 6) * random.log_uniform(0.1, 100) + 1e-9, 0.5);
    CAPTURE(trial);
    check_same(select_harmonics(binary, tolerance), brute_force(binary, tolerance, {}), tolerance);
  }
}

TEMPLATE_TEST_CASE("each type honours tolerances down to its floor", "[selection]", ALL_TYPES) {
  using Real = TestType;
  for (const double e : {0.125, 0.8125}) {
    const Binary<double> exact{e, 0.25, 0.125, 0.5, 0};
    const auto binary = convert<Real>(exact);
    for (const double tolerance : {1e-3, static_cast<double>(min_tolerance<Real>())}) {
      const Order order = tolerance < 1e-3 && e > 0.5 ? Order::one_pn : Order::one_and_half_pn;
      CAPTURE(e, tolerance, order);
      const auto selection = select_harmonics(binary, Real(tolerance), {.order = order});
      using Reference = std::conditional_t<(sizeof(Real) <= 8), double, Quad>;
      check_same(selection, brute_force(convert<Reference>(exact), tolerance, {.order = order}), tolerance);
      const auto list = selection.harmonics();
      const auto values = batch(binary, list, order);
      const auto peak = peaks(list, values);
      double worst = 0;
      for (std::size_t i = 0; i < list.size(); ++i) {
        worst = std::max(worst, error_in_eps(selection[i].value, values[i], peak.at({list[i].l, list[i].m})));
      }
      CHECK(worst <= 16 / (1 - e));
    }
  }
  CHECK_REFUSED(select_harmonics(Binary<Real>{}, min_tolerance<Real>() / 2), "in this precision");
  CHECK(select_harmonics(Binary<Real>{}, Real(1e-3)).harmonics() == std::vector<Harmonic>{{2, 2, 2}});
}

TEST_CASE("2PN selections are optimal up to e = 0.99", "[selection][slow]") {
  for (const auto& [e, y] : {std::pair(0.95, 0.35), std::pair(0.99, 0.2)}) {
    const Binary<double> binary{e, y, 0.25, 0.7, -0.4};
    const SelectionOptions<double> options{.order = Order::two_pn, .memory = true};
    check_same(select_harmonics(binary, 1e-4, options), brute_force(binary, 1e-4, options), 1e-4);
  }
}

TEST_CASE("selection works at e = 0.999", "[selection][slow]") {
  const Binary<double> binary{.e = 0.999, .y = 0.2, .q = 0.1};
  const auto selection = select_harmonics(binary, 1e-4);
  long double kept = 0;
  double weakest = 1;
  for (const auto& [harmonic, value] : selection) {
    kept += 2 * std::norm(value);
    weakest = std::min(weakest, 2 * std::norm(value));
  }
  const double norm = norm_squared(binary);
  CHECK(std::abs(static_cast<double>(1 - kept / norm) - selection.strain_error()) < 64 * eps<double>);
  CHECK(selection.strain_error() + weakest / norm > 1e-4);
  for (const auto& [mode, count, range] : selection.summary()) {
    CHECK(2 * std::norm(amplitude(binary, {mode.l, mode.m, range.max + 1})) <= weakest);
    const auto& [harmonic, value] = selection.of(mode)[count / 3];
    CHECK(error_in_eps(value, amplitude(binary, harmonic)) <= 1000);
  }
  const auto narrow = select_harmonics(convert<float>(binary), 1e-5F);
  CHECK(std::abs(static_cast<double>(narrow.size()) /
                     static_cast<double>(select_harmonics(convert<double>(convert<float>(binary)), 1e-5).size()) -
                 1) < 1e-3);
}

TEST_CASE("modes with no power give an empty set, and modes with very little a right one", "[selection]") {
  for (const auto& selection :
       {select_harmonics(Binary<double>{0.999999, 0.2, 1}, 1e-4, {.modes = {{2, 1}, {3, 3}}}),
        select_harmonics(Binary<double>{0, 0.2, 0.5}, 1e-4, {.modes = {{2, 0}}}),
        select_harmonics(Binary<double>{0.5, 0, 0.5}, 1e-4, {.modes = {{4, 4}}}),
        select_harmonics(Binary<double>{0.5, 0.2, 0.5}, 1e-4, {.order = Order::newtonian, .modes = {{4, 4}}}),
        select_harmonics(Binary<double>{0.5, 0.2, 0.5}, 1e-4, {.weight = [](Harmonic) { return 0.0; }})}) {
    CHECK(selection.empty());
    CHECK(selection.strain_error() == 0);
  }
  CHECK(select_harmonics(Binary<double>{1e-200, 0.2, 0.5}, 1e-4, {.modes = {{2, 0}}}).harmonics() ==
        std::vector<Harmonic>{{2, 0, 1}});
  const auto at = [](double y) {
    return select_harmonics(Binary<double>{0.6, y, 0.5}, 1e-6, {.modes = {{4, 4}}}).harmonics();
  };
  CHECK(at(1e-100) == at(0.1));
}

TEST_CASE("equal powers are taken in (l, m, p) order", "[selection]") {
  // Each weight is nudged until it gives its harmonic the same power, exactly.
  const Binary<double> binary{0.5, 0.2, 0.1};
  const std::vector<Harmonic> tied{{2, 2, -3}, {2, 2, -2}, {2, 2, 4}, {3, 3, 2}};
  std::map<Harmonic, double> weights;
  for (const auto& [h, value] : select_harmonics(binary, 1e-12)) {
    if (std::find(tied.begin(), tied.end(), h) == tied.end()) continue;
    double w = 1.25 / std::norm(value);
    if (w * std::norm(value) != 1.25) w = std::nextafter(w, w * std::norm(value) < 1.25 ? 2 * w : 0);
    if (w * std::norm(value) == 1.25) weights[h] = w;
  }
  REQUIRE(weights.size() >= 3);
  const auto weight = [&](Harmonic h) { return weights.count(h) != 0 ? weights.at(h) : 0.0; };
  std::vector<Harmonic> expected;
  for (const auto& entry : weights) {
    expected.push_back(entry.first);
    const double tolerance = 1.01 - static_cast<double>(expected.size()) / static_cast<double>(weights.size());
    CHECK(select_harmonics(binary, tolerance, {.weight = weight}).harmonics() == expected);
  }
}

TEST_CASE("weighted selections are optimal, however far out the weight lies", "[selection]") {
  Random random(9);
  for (int trial = 0; trial < 40; ++trial) {
    const auto binary = random.binary(random.uniform(0.05, 0.8));
    const int edge = static_cast<int>(random.log_uniform(1, 250) / decay_exponent(binary.e));
    SelectionOptions<double> options{
        .order = all_orders.at(static_cast<std::size_t>(2 + trial % 3)),
        .weight = [=](Harmonic h) { return std::abs(h.p) > edge ? 1e40 / (h.l + std::abs(h.p)) : 0.0; }};
    CAPTURE(trial, edge);
    const Sorted expected = brute_force(binary, 1e-5, options, 300);
    check_same(select_harmonics(binary, 1e-5, options), expected, 1e-5);
    options.max_weight = 1e40;
    const auto bounded = select_harmonics(binary, 1e-5, options);
    check_same(bounded, expected, 1e-5);
    CHECK(bounded.searched().max < edge + 32 + 30 / decay_exponent(binary.e));
    CHECK(std::abs(strain_error(binary, bounded.harmonics(), options) - expected.error) < 4096 * eps<double>);
  }
  const auto weight = [](Harmonic h) { return h.p > 3 ? 1.0 : 0.1; };
  const Binary<double> binary{0.625, 0.25, 0.25};
  check_same(select_harmonics(convert<float>(binary), 1e-3F, {.weight = weight}),
             brute_force(binary, 1e-3, {.weight = weight}), 1e-3);
  check_same(select_harmonics(convert<Quad>(binary), 1e-3, {.weight = weight}),
             brute_force(binary, 1e-3, {.weight = weight}), 1e-3);
}

TEST_CASE("bad or oversized selections are refused", "[selection]") {
  const Binary<double> binary{0.5, 0.2, 0.1};
  for (const double bad : {0.0, 1.0, -1.0, std::nan("")}) CHECK_REFUSED(select_harmonics(binary, bad), "tolerance = ");
  for (const double bad : {-1.0, std::nan(""), HUGE_VAL}) {
    CHECK_REFUSED(select_harmonics(binary, 1e-4,
                                   {.weight =
                                        [=](Harmonic h) {
                                          return h == Harmonic{3, 1, -90} ? bad : 1;
                                        }}),
                  "weight({3, 1, -90})");
  }
  CHECK_REFUSED(select_harmonics(binary, 1e-4, {.weight = [](Harmonic) { return 2.0; }, .max_weight = 1}),
                "max_weight = 1");
  CHECK_REFUSED(select_harmonics(binary, 1e-4, {.modes = {{2, 2}, {7, 7}}}), "modes[1]");
  const auto too_large = [](double e, const SelectionOptions<double>& options) {
    return refusal<std::length_error>([&] { return select_harmonics(Binary<double>{e, 0.2, 0.1}, 1e-4, options); });
  };
  CHECK(mentions(too_large(0.9999, {}), "estimated number of harmonics = 39"));
  CHECK(mentions(too_large(1 - 1e-15, {}), "estimated number of harmonics"));
  CHECK(mentions(too_large(0.99999, {.weight = [](Harmonic) { return 1.0; }}), "estimated number of harmonics"));
  CHECK(mentions(too_large(0.99, {.max_harmonics = 30000}), "at most max_harmonics = 30000"));
  CHECK(mentions(too_large(0.5, {.max_harmonics = 76}), "harmonics = 77"));
  CHECK(too_large(0.99, {.max_harmonics = 39153}).empty());
}

TEST_CASE("float selections meet their tolerance where terms cancel or underflow", "[selection]") {
  const Binary<float> cancelling{0.5F, 0.2F, 0.88F, 0.4F};
  const auto selection = select_harmonics(cancelling, 1e-4F, {.modes = {{2, 1}}});
  CHECK(selection.size() == 17);
  CHECK(std::abs(selection.strain_error() - 8.0e-5F) < 0.05e-5F);
  Random random(10);
  for (int trial = 0; trial < 1500; ++trial) {
    auto binary = random.binary<float>(trial % 3 == 0 ? random.log_uniform(1e-30, 0.1) : random.uniform(0, 0.6));
    if (trial % 5 == 0) binary.y = static_cast<float>(random.log_uniform(1e-30, 0.1));
    if (trial % 5 == 1) binary.y = static_cast<float>(random.uniform(0.35, 0.57));
    SelectionOptions<double> options{.order = all_orders.at(static_cast<std::size_t>(random.integer(0, 4)))};
    const auto modes = modes_at(options.order);
    if (trial % 2 == 0) options.modes = {modes.at(static_cast<std::size_t>(trial / 2) % modes.size())};
    const auto tolerance = static_cast<float>(random.log_uniform(1e-5, 0.1));
    const auto narrow = select_harmonics(binary, tolerance, {.order = options.order, .modes = options.modes});
    CAPTURE(trial);
    CHECK(narrow.strain_error() >= 0);
    // Float amplitudes move the powers that are left out by a few epsilon of the total.
    CHECK(strain_error(convert<double>(binary), narrow.harmonics(), options) <= tolerance + 8 * eps<float>);
  }
}

TEST_CASE("the scale of a weight or of a mode does not matter", "[selection]") {
  const Binary<double> binary{0.5, 0.2, 0.25};
  const auto plain = select_harmonics(binary, 1e-4);
  CHECK(plain.size() == 70);
  for (const double scale : {5e-324, 1e-320, 1e-300, 1e-46, 1e300, 1.7e308}) {
    CAPTURE(scale);
    SelectionOptions<double> options{.weight = [=](Harmonic) { return scale; }};
    for (const auto& bound : {std::optional<double>(), std::optional(scale)}) {
      options.max_weight = bound;
      CHECK(select_harmonics(binary, 1e-4, options).harmonics() == plain.harmonics());
      CHECK(std::abs(strain_error(binary, plain.harmonics(), options) - plain.strain_error()) < 64 * eps<double>);
    }
  }
  const SelectionOptions<double> weak{.modes = {{3, 3}, {4, 4}}};
  const auto small_y = select_harmonics(Binary<double>{0.5, 1e-20, 0.25}, 1e-4, weak);
  const auto tiny_y = select_harmonics(Binary<double>{0.5, 1e-300, 0.25}, 1e-4, weak);
  REQUIRE(tiny_y.harmonics() == small_y.harmonics());
  CHECK(error_in_eps(tiny_y[3].value * 1e280, small_y[3].value) < 16);
  CHECK(select_harmonics(Binary<double>{0.5, 1e-300, 0.25}, 1e-4, {.modes = {{4, 4}}}).harmonics() ==
        select_harmonics(Binary<double>{0.5, 0.1, 0.25}, 1e-4, {.modes = {{4, 4}}}).harmonics());
}

TEST_CASE("max_harmonics admits exactly what fits, with a weight too", "[selection]") {
  const auto one = [](Harmonic) { return 1.0; };
  Random random(11);
  for (int trial = 0; trial < 12; ++trial) {
    const auto binary = random.binary(random.uniform(0.5, 0.97));
    const double tolerance = random.log_uniform(1e-6, 0.9);
    SelectionOptions<double> options;
    if (trial % 3 != 0) options.weight = one;
    if (trial % 3 == 1) options.max_weight = 1;
    const auto unlimited = select_harmonics(binary, tolerance, options);
    options.max_harmonics = unlimited.size();
    CHECK(select_harmonics(binary, tolerance, options).harmonics() == unlimited.harmonics());
    --options.max_harmonics;
    CHECK(mentions(refusal<std::length_error>([&] { return select_harmonics(binary, tolerance, options); }),
                   "max_harmonics"));
  }
  for (const double w : {0.0, 1.0}) {
    const SelectionOptions<double> options{.weight = [=](Harmonic) { return w; }, .max_weight = 1};
    CHECK(mentions(refusal<std::length_error>([&] {
                     return select_harmonics(Binary<double>{0.9999, 0.1, 0.25}, 1e-4, options);
                   }),
                   "max_harmonics"));
  }
}

TEST_CASE("a count just within the limit is returned", "[selection][slow]") {
  CHECK(select_harmonics(Binary<double>{0.9999, 0.3, 0.25}, 1e-2, {.max_harmonics = 9816505}).size() == 9816505);
}

TEST_CASE("a bounded weight that needs too many harmonics is refused before it is called for them all", "[selection]") {
  std::size_t calls = 0;
  const SelectionOptions<double> options{.weight = [&](Harmonic) { return ++calls, 1.0; }, .max_weight = 1};
  const auto select = [&] { return select_harmonics(Binary<double>{0.9999, 0.2, 0.5}, 1e-4, options); };
  CHECK(mentions(refusal<std::length_error>(select), "max_harmonics"));
  CHECK(calls < options.max_harmonics / 100);
}
