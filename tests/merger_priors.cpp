// Whole signals over a prior of aligned and precessing black holes, and of neutron stars.
#include <deque>

#include "support/whole_signals.hpp"

namespace {

/// Both strains, at samples that follow the masses of `base`.
std::pair<Spectrum<double>, std::vector<Polarizations<double>>> strains_of(const WholeDraw& draw,
                                                                           const WholeDraw& base) {
  const double mass = mass_in_seconds(base.source.m1 + base.source.m2);
  const auto signal = draw.signal();
  std::vector<double> f = evenly(0, 1, 128);
  for (double& x : f)
    x = 2 * base.source.orbital_frequency * std::pow(0.05 / (mass * base.source.orbital_frequency), x);
  return {in_frequency(signal, f, {}, draw.observer),
          in_time(signal, evenly(-250 * mass, 30 * mass, 64), {}, draw.observer)};
}

double gap(const WholeDraw& draw, const WholeDraw& base) {
  const auto [spectrum, strain] = strains_of(draw, base);
  const auto expected = strains_of(base, base);
  return std::max(error_power(spectrum, expected.first), error_power(strain, expected.second));
}

}  // namespace

TEST_CASE("both strains of a whole signal are continuous in every parameter", "[merger][slow]") {
  Random random(52);
  for (int trial = 0; trial < 1500; ++trial) {
    WholeDraw draw = whole_draw(random, static_cast<Kind>(trial % 3), 0.4, random.log_uniform(8000, 100'000));
    auto& [source, options, observer] = draw;
    auto& [chi1x, chi1y, chi2x, chi2y, lambda1, lambda2, kappa1, kappa2] = options.bodies;
    options.start_frequency = source.orbital_frequency * (trial % 2 == 0 ? 1 : random.uniform(0.7, 1.5));
    options.ignore_disruption = true;
    if (trial % 7 == 0) source.m1 = source.m2 = (source.m1 + source.m2) / 2, source.e /= 2;
    const std::vector numbers{&source.m1,
                              &source.m2,
                              &source.e,
                              &source.chi1,
                              &source.chi2,
                              &source.orbital_frequency,
                              &chi1x,
                              &chi1y,
                              &chi2x,
                              &chi2y,
                              &lambda1,
                              &lambda2,
                              &options.phases.mean_anomaly,
                              &options.phases.mean_phase,
                              &*options.start_frequency,
                              &observer.direction.theta};
    const WholeDraw base = draw;
    const auto which = static_cast<std::size_t>(random.integer(0, static_cast<int>(numbers.size()) - 1));
    const double step = random.log_uniform(1e-16, 1e-10);
    *numbers[which] += step * (*numbers[which] == 0 ? 1 : *numbers[which]);
    CAPTURE(trial, which, step);
    CHECK(gap(draw, base) < 1e-6);
  }
}

TEST_CASE("a path through the masses, the spins and e meets no jump", "[merger][slow]") {
  // A jump would stand out in the third difference of the spectrum, which otherwise falls as the cube of the step.
  Random random(53);
  for (int path = 0; path < 3; ++path) {
    const WholeDraw base = whole_draw(random, static_cast<Kind>(path), 0, 6000);
    std::deque<Spectrum<double>> last;
    double worst = 0;
    for (const double x : evenly(0, 1, 1500)) {
      WholeDraw draw = base;
      draw.source.e = 0.2 * x;
      draw.source.chi1 *= 1 - 0.1 * x;
      draw.source.orbital_frequency *= 1 + 0.05 * x;
      last.push_back(strains_of(draw, base).first);
      if (last.size() < 4) continue;
      Spectrum<double> foreseen = last[0];
      for (std::size_t i = 0; i < foreseen.size(); ++i) {
        foreseen[i].plus += 3.0 * (last[2][i].plus - last[1][i].plus);
        foreseen[i].cross += 3.0 * (last[2][i].cross - last[1][i].cross);
      }
      worst = std::max(worst, error_power(foreseen, last[3]));
      last.pop_front();
    }
    CAPTURE(path);
    CHECK(worst < 1e-5);  // a tenth of the tolerance
  }
}

TEST_CASE("a whole signal that is described at a later time is the same", "[merger][slow]") {
  Random random(54);
  for (int trial = 0; trial < 1000; ++trial) {
    WholeDraw base = whole_draw(random, Kind::aligned, 0.4, random.log_uniform(8000, 100'000));
    base.options.start_frequency = base.source.orbital_frequency;
    const auto signal = base.signal();
    const double plunge = -400 * mass_in_seconds(base.source.m1 + base.source.m2);
    const double t =
        std::lerp(signal.source(), plunge, trial % 2 == 0 ? random.uniform(0, 1) : random.log_uniform(1e-16, 0.1));
    WholeDraw later = base;
    later.source.e = signal(t).e;
    later.source.orbital_frequency =
        std::pow(signal(t).y, 3) * std::pow(1 - later.source.e * later.source.e, 1.5) / (two_pi * -plunge / 400);
    later.options.phases = {signal(t).mean_anomaly, signal(t).mean_phase};
    CAPTURE(trial);
    CHECK(gap(later, base) < 1e-6);
  }
}

TEST_CASE("the spectrum of a whole signal is the transform of its strain, over a prior", "[merger][slow]") {
  Random random(55);
  for (int trial = 0; trial < 240; ++trial) {
    const auto kind = static_cast<Kind>(trial % 3);
    WholeDraw draw = whole_draw(random, kind, 0.5, random.log_uniform(15'000, 200'000));
    draw.options.ignore_disruption = true;
    CAPTURE(trial);
    CHECK(mismatch_with_fft(draw.signal(), draw.observer, 2 * draw.source.orbital_frequency) <
          (kind == Kind::aligned ? 1e-4 : 2e-4));
  }
}

TEST_CASE("the signal is continuous where J passes through zero, and where the remnant's spin lies in the plane",
          "[merger]") {
  // At this mass ratio the aligned remnant has no spin near chi1 = -0.58.
  WholeDraw base{{60, 10, 0.1, 6, 0}, {.bodies = {.chi1x = 0.3}, .origin = Origin::peak}, oblique};
  const auto spin = [&](double chi1) {
    return coalesce(Source<double>{60, 10, 0, 6, chi1}).remnant().value_or(Remnant<double>()).spin;
  };
  base.source.chi1 = detail::root_between<double>(spin, -0.9, 0) - 1e-10;
  for (const double chi1x : {0.3, 1e-3, 1e-9}) {
    base.options.bodies.chi1x = chi1x;
    WholeDraw other = base;
    other.source.chi1 += 2e-10;
    CAPTURE(chi1x);
    CHECK(gap(other, base) < 1e-8);
    CHECK(mismatch_with_fft(base.signal(), oblique, 12) < 2e-4);
  }
}
