// Whole signals on the baseline of the caller's circular modes.
#include "support/whole_signals.hpp"

namespace {

/// Modes that own their samples, with M = 1 s.
struct OwnModes {
  std::vector<double> t;
  std::map<Mode, std::vector<std::complex<double>>> modes;

  [[nodiscard]] CircularModes<double> view() const {
    CircularModes<double> circular{t};
    for (const auto& [mode, values] : modes) circular.modes.push_back({mode, values});
    return circular;
  }
};

/// No binary's signal: a chirp that levels off, under a peak at t = 0.
OwnModes toy_model(double first, double last, double step) {
  OwnModes toy{evenly(first, last, static_cast<std::size_t>((last - first) / step) + 1), {}};
  double phase = 0;
  const auto rate = [](double t) {
    return std::pow(12.8 * (3 + 10 * std::log1p(std::exp(std::min(-t / 10, 30.0))) + std::max(-t - 300, 0.0)), -0.375);
  };
  for (const double t : toy.t) {
    phase += step / 6 * (rate(t - step) + 4 * rate(t - step / 2) + rate(t));
    const double size = std::pow(rate(t), 2.0 / 3) / std::sqrt(1 + std::exp(t / 6));
    toy.modes[{2, 2}].push_back(-std::polar(size, -2 * phase));
    toy.modes[{3, 3}].push_back(std::polar(0.3 * size * std::cbrt(rate(t)), 1.4 + rate(t) - 3 * phase));
  }
  return toy;
}

/// r h / M over the strain.
const double to_geometric = oblique.distance * 1.029271250543e14;

}  // namespace

TEST_CASE("at e = 0 a whole signal is the caller's circular model", "[merger]") {
  const OwnModes fine = toy_model(-20, 20, 1e-3);
  const auto& dominant = fine.modes.at({2, 2});
  const auto top = std::max_element(dominant.begin(), dominant.end(), [](auto a, auto b) { return norm(a) < norm(b); });
  const double peak = fine.t[static_cast<std::size_t>(top - dominant.begin())];
  for (const double step : {0.25, 2.0}) {
    const OwnModes toy = toy_model(-6000, 130, step);
    const auto signal =
        coalesce(source_of(Binary<double>{0, 0.26, 0.5}), {.circular = toy.view(), .origin = Origin::peak});
    const auto first = std::lower_bound(toy.t.begin(), toy.t.end(), peak + signal.full_from()) - toy.t.begin();
    std::vector<double> t(toy.t.begin() + first, toy.t.end());
    for (double& x : t) x -= peak;
    for (const auto& [mode, values] : toy.modes) {
      auto h = mode_of(signal, mode, t);
      for (auto& value : h) value *= to_geometric;
      CAPTURE(step, mode.l);
      CHECK(error_at_best_phase(h, {values.begin() + first, values.end()}) / 2 < 1e-6);
    }
    CHECK(mismatch_with_fft(signal, oblique, 0) < 1e-4);
  }
}

TEST_CASE("the built-in modes, given as the caller's, make the same eccentric signal in any convention", "[merger]") {
  const auto round = coalesce(source_of(Binary<double>{0, 0.2, 0.4, 0.5, -0.3}), {.origin = Origin::peak});
  const Source<double> source = source_of(Binary<double>{0.3, 0.24, 0.4, 0.5, -0.3});
  const auto expected = coalesce(source, {.phases = {1, 2}});
  const auto times = evenly(0, expected.end(), 2000);
  for (int convention = 0; convention < 4; ++convention) {
    OwnModes own{evenly(round.full_from(), round.end(), 30'000), {}};
    for (const auto [l, m] : round.modes()) {
      const Mode mode{l, convention == 3 ? -m : m};
      own.modes[mode] = mode_of(round, mode, own.t);
      for (auto& value : own.modes[mode])
        value *= to_geometric * std::polar(1.0, 2.0 * convention * mode.m) * (convention % 2 == 0 ? -1.0 : 1.0);
    }
    CAPTURE(convention);
    // The fit's own peak lies a fraction of M from its tau = 0, which moves the plunge's terms.
    CHECK(error_power(in_time(coalesce(source, {.phases = {1, 2}, .circular = own.view()}), times),
                      in_time(expected, times)) < 1e-4);
  }
}

TEST_CASE("circular modes that cannot serve get an error that says why", "[merger]") {
  const auto why = [](const OwnModes& own, double y = 0.3) {
    return refusal([&] { return coalesce(source_of(Binary<double>{0.1, y, 0.5}), {.circular = own.view()}); });
  };
  const auto changed = [](auto change) {
    OwnModes own = toy_model(-3000, 130, 1);
    change(own);
    return own;
  };
  CHECK(why(toy_model(-3000, 130, 1)).empty());
  CHECK(mentions(why(toy_model(-3000, 130, 1), 0.2), "too short, and start at"));
  CHECK(mentions(why(toy_model(-200, 130, 1)), "too short"));
  CHECK(mentions(why(toy_model(-3000, 15, 1)), "ringdown is too short"));
  CHECK(mentions(why(toy_model(-3000, 130, 6)), "too coarse"));
  CHECK(mentions(why(toy_model(-3000, -100, 1)), "no peak"));
  CHECK(mentions(why(changed([](OwnModes& own) { own.modes[{3, 3}][7] = std::nan(""); })), "(3,3) at sample 7"));
  CHECK(mentions(why(changed([](OwnModes& own) { own.modes[{3, 3}].pop_back(); })), "the size of"));
  CHECK(mentions(why(changed([](OwnModes& own) { own.modes.erase({2, 2}); })), "missing"));
  CHECK(mentions(why(changed([](OwnModes& own) { own.t[9] = own.t[8]; })), "circular.t[9]"));
  CHECK(mentions(why(changed([](OwnModes& own) { own.modes[{2, -2}] = own.modes[{2, 2}]; })), "asymmetry"));
  CHECK(mentions(why(changed([](OwnModes& own) { own.modes[{2, 0}] = own.modes[{2, 2}]; })), "mode = (2,0)"));
  CHECK(mentions(why(changed([](OwnModes& own) {
                   for (auto& value : own.modes[{2, 2}]) value = conj(value);
                 })),
                 "conjugate"));
}

TEST_CASE("circular modes with a gap, or with noise, are refused by name", "[merger]") {
  const Source<double> source = source_of(Binary<double>{0, 0.26, 0.5});
  for (const double last : {1e3, 1e9}) {
    OwnModes toy = toy_model(-6000, 100, 1);
    toy.t.push_back(last);
    for (auto& [mode, values] : toy.modes) values.push_back(values.back() * 1e-9);
    CHECK_REFUSED(coalesce(source, {.circular = toy.view()}), "gap");
  }
  Random random(59);
  OwnModes toy = toy_model(-6000, 100, 1);
  for (auto& value : toy.modes[{2, 2}]) value *= std::polar(1.0, random.uniform(-0.03, 0.03));
  CHECK_REFUSED(coalesce(source, {.circular = toy.view()}), "nois");
}
