// Selection against a full sort of amplitudes that come from elsewhere.
#include <numeric>

#include "support/accuracy.hpp"
#include "support/catch.hpp"

using namespace eccmodes;

namespace {

struct Sorted {
  std::vector<Harmonic> harmonics;
  double error;
};

/// The optimum by its definition. The powers are added from the smallest, so nothing cancels.
Sorted by_sorting(std::vector<std::pair<double, Harmonic>> powers, double tolerance) {
  std::sort(powers.begin(), powers.end(),
            [](auto a, auto b) { return a.first != b.first ? a.first > b.first : a.second < b.second; });
  long double total = 0;
  for (auto item = powers.rbegin(); item != powers.rend(); ++item) total += item->first;
  long double omitted = 0;
  for (; !powers.empty() && omitted + powers.back().first <= tolerance * total; powers.pop_back())
    omitted += powers.back().first;
  Sorted sorted{{}, total > 0 ? static_cast<double>(omitted / total) : 0};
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
  const auto values = batch(binary, list, options.order);
  std::vector<std::pair<double, Harmonic>> powers;
  for (std::size_t i = 0; i < list.size(); ++i) {
    powers.emplace_back(std::norm(convert<double>(values[i])) * (options.weight ? options.weight(list[i]) : 1),
                        list[i]);
  }
  return by_sorting(powers, tolerance);
}

void fft(std::vector<std::complex<double>>& x) {  // NOLINT(misc-no-recursion)
  if (x.size() == 1) return;
  std::array<std::vector<std::complex<double>>, 2> halves;
  for (std::size_t i = 0; i < x.size(); ++i) halves.at(i % 2).push_back(x[i]);
  for (auto& half : halves) fft(half);
  for (std::size_t k = 0; k < x.size() / 2; ++k) {
    const auto odd =
        std::polar(1.0, 2 * std::numbers::pi * static_cast<double>(k) / static_cast<double>(x.size())) * halves[1][k];
    x[k] = halves[0][k] + odd;
    x[k + x.size() / 2] = halves[0][k] - odd;
  }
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
  REQUIRE(selection.size() == expected.harmonics.size());
  CHECK((selection.harmonics() == expected.harmonics));
  CHECK(selection.strain_error() <= Real(tolerance));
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
  for (int trial = 0; trial < 400; ++trial) {
    auto binary = random.binary(trial % 5 == 0 ? random.log_uniform(1e-6, 0.1) : random.uniform(0, 0.93));
    if (trial % 7 == 0) binary.y = random.uniform(0.4, 0.57);
    const double tolerance = random.log_uniform(1e-12, 0.9);
    SelectionOptions<double> options{.order = all_orders.at(static_cast<std::size_t>(random.integer(0, 3)))};
    if (trial % 2 == 0)
      options.modes = {modes_at(Order::one_and_half_pn).at(static_cast<std::size_t>(random.integer(0, 14)))};
    CAPTURE(trial, binary.e, tolerance, options.order);
    check_same(select_harmonics(binary, tolerance, options), brute_force(binary, tolerance, options), tolerance);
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

TEST_CASE("a selection describes itself", "[selection]") {
  const Binary<double> binary{.e = 0.7, .y = 0.2, .q = 0.25};
  const auto selection = select_harmonics(binary, 1e-4);
  CHECK(selection.size() == 179);
  std::map<Mode, std::vector<int>> by_mode;
  for (const auto& [h, value] : selection) by_mode[{h.l, h.m}].push_back(h.p);
  REQUIRE(selection.summary().size() == by_mode.size());
  for (const auto& [mode, count, range] : selection.summary()) {
    CHECK(count == by_mode.at(mode).size());
    CHECK(range == PRange{by_mode.at(mode).front(), by_mode.at(mode).back()});
    CHECK(selection.of({mode.l, -mode.m}).size() == count);
    CHECK(range.max <= selection.searched().max);
  }
  CHECK(selection.of({5, 5}).empty());
  CHECK(select_harmonics(binary, 1e-4, {.modes = {{3, -3}, {2, 2}, {3, 3}}}).harmonics() ==
        select_harmonics(binary, 1e-4, {.modes = {{2, 2}, {3, 3}}}).harmonics());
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
        .order = trial % 2 == 0 ? Order::one_pn : Order::one_and_half_pn,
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
  CHECK(mentions(too_large(0.99, {.max_harmonics = 30000}), "estimated number of harmonics = 3"));
  CHECK(mentions(too_large(0.5, {.max_harmonics = 76}), "harmonics = 77"));
  CHECK(too_large(0.99, {.max_harmonics = 39153}).empty());
}

TEMPLATE_TEST_CASE("the strain error of a list counts each harmonic once", "[selection]", ALL_TYPES) {
  using Real = TestType;
  const auto binary = convert<Real>(Binary<double>{0.5, 0.25, 0.25, 0.5, 0});
  for (const Order order : {Order::one_pn, Order::one_and_half_pn}) {
    const auto selection = select_harmonics(binary, Real(1e-3), {.order = order});
    auto list = selection.harmonics();
    for (const auto& [h, value] : selection) list.push_back({h.l, -h.m, -h.p});
    CHECK(magnitude(Real(strain_error(binary, list, {.order = order}) - selection.strain_error())) <=
          64 * eps<Real> + 1e-3 * std::cbrt(eps<Real>));
  }
  CHECK(strain_error(binary, {}) == 1);
  CHECK(strain_error(binary, {{2, 2, 2}}, {.modes = {{3, 3}}}) == 1);
}

TEST_CASE("a track meets the tolerance at every node", "[selection]") {
  std::vector<Binary<double>> nodes;
  nodes.reserve(25);
  for (int k = 0; k < 25; ++k) nodes.push_back({0.8 - 0.03 * k, 0.1 + 0.01 * k, 0.3});
  const auto track = select_along(nodes, 1e-4);
  std::map<Harmonic, std::vector<std::size_t>> needed;
  for (std::size_t k = 0; k < nodes.size(); ++k) {
    for (const auto& [h, value] : select_harmonics(nodes[k], 1e-4)) needed[h].push_back(k);
    std::vector<Harmonic> active;
    for (const auto& [h, first, last] : track) {
      if (first <= k && k <= last) active.push_back(h);
    }
    CHECK(strain_error(nodes[k], active) <= 1e-4);
  }
  std::vector<TrackHarmonic> expected;
  expected.reserve(needed.size());
  for (const auto& [h, at] : needed) expected.push_back({h, at.front(), at.back()});
  CHECK((track == expected));
  const auto moving = select_along(nodes, 1e-2, [](std::size_t k) {
    return SelectionOptions<double>{.modes = {k < 9 ? Mode{2, 0} : Mode{3, 3}}};
  });
  CHECK((moving.front().last == 8 && moving.back().first >= 9));
  CHECK(select_along(std::vector<Binary<float>>{}, 1e-3F).empty());
  nodes[20].y = -1;
  CHECK_REFUSED(select_along(nodes, 1e-4), "binaries[20]: y = -1");
}
