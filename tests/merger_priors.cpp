// Whole signals over a prior of aligned and precessing black holes, and of neutron stars.
#include <boost/math/quaternion.hpp>
#include <deque>

#include "support/whole_signals.hpp"

namespace {

/// Both strains, at samples that follow the masses of `base`.
std::pair<Spectrum<double>, std::vector<Polarizations<double>>> strains_of(const WholeDraw& draw,
                                                                           const WholeDraw& base) {
  const double mass = mass_in_seconds(base.source.m1 + base.source.m2);
  const auto signal = draw.signal();
  return {in_frequency(signal, band_of(base, 128), {}, draw.observer),
          in_time(signal, evenly(-250 * mass, 30 * mass, 64), {}, draw.observer)};
}

double gap(const WholeDraw& draw, const WholeDraw& base) {
  const auto [spectrum, strain] = strains_of(draw, base);
  const auto expected = strains_of(base, base);
  return std::max(error_power(spectrum, expected.first), error_power(strain, expected.second));
}

/// Its power over that of the spectrum, on the path of move(draw, x) from x = 0 to 1. A jump stands out in the fifth
/// difference, where it is six times its size.
double largest_jump(const WholeDraw& base, const std::function<void(WholeDraw&, double)>& move,
                    std::size_t points = 1500) {
  std::deque<Spectrum<double>> last;
  double worst = 0;
  for (const double x : evenly(0, 1, points)) {
    WholeDraw draw = base;
    move(draw, x);
    last.push_back(strains_of(draw, base).first);
    if (last.size() < 6) continue;
    Spectrum<double> foreseen = last[0];
    for (std::size_t i = 0; i < foreseen.size(); ++i) {
      foreseen[i].plus += 5.0 * (last[4][i].plus - last[1][i].plus) + 10.0 * (last[2][i].plus - last[3][i].plus);
      foreseen[i].cross += 5.0 * (last[4][i].cross - last[1][i].cross) + 10.0 * (last[2][i].cross - last[3][i].cross);
    }
    worst = std::max(worst, error_power(foreseen, last[5]) / 36);
    last.pop_front();
  }
  return worst;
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
    const double step = random.log_uniform(1e-16, 1e-5);
    // An effect that sets in brings other steps and terms, and so other errors within a tenth of the tolerance.
    const double floor = *numbers[which] == 0 ? 1e-3 : 1e-6;
    *numbers[which] += step * (*numbers[which] == 0 ? 1 : *numbers[which]);
    CAPTURE(trial, which, step);
    // No phase is above 1e4 rad, nor does it go as more than the square of a parameter.
    CHECK(std::sqrt(gap(draw, base)) < 2e4 * step + floor);
  }
}

TEST_CASE("a sample at the very frequency of the source is counted once", "[merger][slow]") {
  Random random(65);
  for (int trial = 0; trial < 600; ++trial) {
    const WholeDraw draw = whole_draw(random, static_cast<Kind>(trial % 2), 0.3, random.log_uniform(30'000, 100'000));
    const double f = 2 * draw.source.orbital_frequency;
    const auto h = in_frequency(draw.signal(), {f, f * (1 + 1e-7)}, {.harmonics = {{2, 2, 2}}}, draw.observer);
    CAPTURE(trial);
    CHECK(error_power<std::complex<double>, std::complex<double>>({h[0]}, {h[1]}) < 1e-4);
  }
}

TEST_CASE("a path through the masses, the spins and e meets no jump", "[merger][slow]") {
  Random random(53);
  for (int path = 0; path < 9; ++path) {
    const WholeDraw base = whole_draw(random, static_cast<Kind>(path % 3), 0, 6000);
    const auto move = [](WholeDraw& draw, double x) {
      draw.source.m1 *= 1 + 0.03 * x;
      draw.source.m2 *= 1 - 0.02 * x;
      draw.source.e = 0.2 * x;
      draw.source.chi1 *= 1 - 0.1 * x;
      draw.source.orbital_frequency *= 1 + 0.05 * x;
    };
    CAPTURE(path);
    CHECK(largest_jump(base, move) < 1e-4 / 64);  // the share of one interpolation
  }
}

TEST_CASE("nothing jumps on the way from a black hole to a neutron star", "[merger][slow]") {
  Random random(58);
  std::vector<double> at_onset, at_end;
  for (int trial = 0; trial < 40; ++trial) {
    WholeDraw draw = whole_draw(random, Kind::stars, 0.3, 20'000);
    draw.options.ignore_disruption = true;
    if (trial % 4 == 3) draw.options.bodies = {.lambda2 = draw.options.bodies.lambda2};
    const auto with = [&](double lambda) {
      WholeDraw other = draw;
      other.options.bodies.lambda1 = lambda;
      return other;
    };
    const auto between = [&](double first, double last, std::size_t points) {
      const auto move = [&](WholeDraw& moved, double x) { moved = with(std::lerp(first, last, x)); };
      return std::sqrt(largest_jump(draw, move, points));
    };
    CAPTURE(trial);
    // The taper sets in at 0.01, and the ringdown ends at 1.
    CHECK(std::sqrt(gap(with(0.01 - 1e-9), with(0.01 + 1e-5))) < 1e-6);
    CHECK(std::sqrt(gap(with(1 - 1e-9), with(1))) < 1e-6);
    CHECK((with(1 - 1e-9).signal().remnant() && !with(1).signal().remnant()));
    at_onset.push_back(between(0, 0.02, 100));
    at_end.push_back(between(0.98, 1.02, 200));
    for (const double lambda : {random.uniform(0.01, 0.09), random.uniform(0.09, 0.99), random.uniform(0.99, 1)})
      CHECK(mismatch_with_fft(with(lambda).signal(), draw.observer, 2 * draw.source.orbital_frequency) < 2e-4);
    // Any path meets changes of sampling, each within the share of one interpolation.
    if (trial < 8) CHECK(between(0, 1.2, 1500) < 1e-2 / 8);
  }
  // Those fall elsewhere for each source, so few lie near either place.
  for (std::vector<double>& steps : {std::ref(at_onset), std::ref(at_end)}) {
    std::sort(steps.begin(), steps.end());
    CAPTURE(steps);
    CHECK(steps[steps.size() * 9 / 10] < 1e-6);
    CHECK(steps.back() < 1e-2 / 8);
  }
}

TEST_CASE("the tables of the sidebands hold the strain error at every time", "[merger]") {
  Random random(59);
  const std::vector<Harmonic> listed{{2, 2, 0}, {2, 2, 1}, {2, 2, 2}, {2, 2, 3}, {2, 2, 4}, {2, 2, 5}};
  for (int trial = 0; trial < 200; ++trial) {
    const WholeDraw draw = whole_draw(random, Kind::aligned, 0.3, random.log_uniform(3000, 30'000));
    const auto signal = draw.signal();
    const double last = -20 * mass_in_seconds(draw.source.m1 + draw.source.m2);
    auto t = evenly(0, 1, 100);
    for (double& x : t) x = last * std::pow(signal.full_from() / last, x);
    std::vector<std::complex<double>> h(t.size()), exact(t.size());
    time_domain_mode(signal, 400, {2, 2}, t, h, {.harmonics = listed});
    time_domain_mode(signal, 400, {2, 2}, t, exact, {.tolerance = 1e-10, .harmonics = listed});
    double worst = 0;
    for (std::size_t i = 0; i < t.size(); ++i) worst = std::max(worst, norm(h[i] - exact[i]) / norm(exact[i]));
    CAPTURE(trial);
    CHECK(worst < 1e-4 / 4);  // what the selection leaves of the tolerance
  }
}

TEST_CASE("a whole signal that is described at another time is the same", "[merger][slow]") {
  Random random(54);
  for (int trial = 0; trial < 1000; ++trial) {
    WholeDraw base = whole_draw(random, static_cast<Kind>(trial % 3), 0.4, random.log_uniform(8000, 100'000));
    base.options.start_frequency = base.source.orbital_frequency;
    const auto signal = base.signal();
    const double late = -100 * mass_in_seconds(base.source.m1 + base.source.m2) * (trial % 3 == 2 ? 10 : 1);
    const double t =
        std::lerp(signal.start(), late, trial % 2 == 0 ? random.uniform(0, 1) : 1 - random.log_uniform(1e-3, 1));
    WholeDraw other = base;
    const auto [source, phases, bodies] = signal.source_at(t);
    other.source = source, other.options.phases = phases, other.options.bodies = bodies;
    // The observer is now seen from the orbit's frame at t, and the polarizations turn, which keeps h+^2 + hx^2.
    const auto [w, x, y, z] = signal.orientation(t).frame;
    const auto [theta, phi] = base.observer.direction;
    using Quaternion = boost::math::quaternion<double>;
    const Quaternion frame(w, x, y, z),
        seen = conj(frame) * Quaternion(0, sin(theta) * cos(phi), sin(theta) * sin(phi), cos(theta)) * frame;
    other.observer.direction = {std::acos(seen.R_component_4()),
                                std::atan2(seen.R_component_3(), seen.R_component_2())};
    const auto circular = [&](const WholeDraw& draw) {
      std::vector<std::complex<double>> h;
      for (const auto& [plus, cross] :
           in_time(draw.signal(), evenly(signal.full_from(), signal.end(), 500), {}, draw.observer))
        h.emplace_back(plus, -cross);
      return h;
    };
    CAPTURE(trial);
    CHECK(error_at_best_phase(circular(other), circular(base)) / 2 < 1e-6);
  }
}

TEST_CASE("no source is refused for e up to 0.3 at 500 M before the peak", "[merger][slow]") {
  Random random(56);
  for (int trial = 0; trial < 3000; ++trial) {
    const double mass = random.log_uniform(20, 600), q = random.log_uniform(1, 20);
    const auto spin = [&] {
      const double size = trial % 2 == 0 ? 0.99 : random.uniform(0, 0.99),
                   z = trial % 3 == 0 ? 2 * random.integer(0, 1) - 1 : random.uniform(-1, 1);
      return std::pair(size * z, std::polar(size * std::sqrt(1 - z * z), random.uniform(0, two_pi)));
    };
    const auto [chi1, across1] = spin();
    const auto [chi2, across2] = spin();
    const double e = trial % 5 == 0 ? 0.3 : random.uniform(0, 0.3);
    CAPTURE(trial, mass, q, chi1, chi2, e);
    const auto signal = coalesce(Source<double>{mass * q / (1 + q), mass / (1 + q), e, 0, chi1, chi2},
                                 {.phases = {random.uniform(0, two_pi), 0},
                                  .start_frequency = 10,
                                  .bodies = {across1.real(), across1.imag(), across2.real(), across2.imag()},
                                  .reference_time = -500});
    CHECK((signal.start() > 0 || std::abs(signal(0).e - e) < 1e-6));
    CHECK(std::isfinite(norm(in_frequency(signal, {40.0})[0].plus)));
  }
}

TEST_CASE("no periastron passage is much louder than the merger", "[merger][slow]") {
  const auto loudest = [](const Source<double>& source, double anomaly) {
    const auto signal = coalesce(source, {.phases = {anomaly, 0}, .origin = Origin::peak});
    const double mass = mass_in_seconds(source.m1 + source.m2);
    const auto top = [&](double first, double last) {
      double size = 0;
      for (const auto& h : mode_of(signal, {2, 2}, evenly(first * mass, last * mass, 2000), 1e-3))
        size = std::max(size, abs(h));
      return size;
    };
    return top(-4000, -60) / top(-30, 30);
  };
  CHECK(loudest({32, 3, 0.77, 11, 0.8}, 0.9) < 1.25);
  Random random(57);
  int refused = 0;
  for (int trial = 0; trial < 400; ++trial) {
    const double q = random.log_uniform(1, 20);
    const Source<double> source{35 * q / (1 + q),
                                35 / (1 + q),
                                random.uniform(0.2, 0.8),
                                random.uniform(3, 12),
                                random.uniform(-0.99, 0.99),
                                random.uniform(-0.99, 0.99)};
    CAPTURE(trial);
    double ratio = 0;
    refused += refusal<OutsideModel>([&] { return ratio = loudest(source, random.uniform(0, 6)); }).empty() ? 0 : 1;
    CHECK(ratio < 1.5);
  }
  CHECK(refused < 60);  // an eighth of this box plunges before it is round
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
