// The spectrum of an inspiral and its derivatives, up to its two ends. There each harmonic is that of a longer
// inspiral, cut to its band.
#include <map>
#include <numeric>

#include "support/differences.hpp"

namespace {

EvolveOptions<double> options_of(const WholeDraw& draw, EvolveOptions<double> options) {
  options.phases = draw.options.phases, options.bodies = draw.options.bodies;
  return options;
}

/// Of the harmonic, about t.
double frequency_of(const Inspiral<double>& inspiral, std::pair<int, int> harmonic, double t) {
  const auto [m, p] = harmonic;
  const double step = 1e-4 / inspiral.orbital_frequency(t);
  const auto a = inspiral(t - step), b = inspiral(t + step);
  return std::abs(m * (b.mean_phase - a.mean_phase) + (p - m) * (b.mean_anomaly - a.mean_anomaly)) /
         (2 * two_pi * step);
}

/// The time over which a stationary point of the (2,2) mode gathers its term, between two near times.
double gathering_time(const Inspiral<double>& inspiral, double from, double to) {
  return std::sqrt((to - from) / (2 * two_pi * (inspiral.orbital_frequency(to) - inspiral.orbital_frequency(from))));
}

/// Takes each harmonic of a longer inspiral in time, tapers it outside the one that is judged, and keeps its band of
/// the FFT.
class Judge {
 public:
  Judge(const WholeDraw& draw, const EvolveOptions<double>& options)
      : draw_(draw), options_(options_of(draw, options)) {
    WholeDraw eccentric = draw;  // the derivative by e has sidebands, also at e = 0
    eccentric.source.e = std::max(draw.source.e, 0.003);
    for (const Harmonic h : harmonics_of(evolve(eccentric.source, options_), {1e-8}))
      harmonics_[{h.m, h.p}].push_back(h);
  }

  /// That of the default derivative over its norm, in white noise above the source's orbital frequency.
  [[nodiscard]] double error_by(std::size_t which) const {
    const double cycles = (longer_(last_).mean_phase - longer_(first_).mean_phase) / two_pi;
    const double step = which < 4 || which == 8 || which == 9 ? 1e-4 / cycles : 1e-4;
    std::map<std::size_t, Inspiral<double>> moved;
    const auto [f, expected] = spectrum_of([&](const std::vector<double>& times, const StrainOptions<double>& options) {
      return difference(draw_, which, step, [&, n = std::size_t{0}](const WholeDraw& draw) mutable {
        if (!moved.contains(n)) moved.emplace(n, evolve(draw.source, options_of(draw, longer_options_)));
        return in_time(moved.at(n++), times, options, draw.observer);
      });
    });
    Spectrum<double> row(f.size());
    frequency_domain_derivatives(draw_.source, options_, draw_.observer, std::array{all_parameters.at(which)}, f, row);
    return std::sqrt(error_power(row, expected));
  }

  /// The same for the default spectrum.
  [[nodiscard]] double error() const {
    const auto [f, expected] = spectrum_of([&](const std::vector<double>& times, const StrainOptions<double>& options) {
      return in_time(longer_, times, options, draw_.observer);
    });
    return std::sqrt(error_power(in_frequency(own_, f, {}, draw_.observer), expected));
  }

 private:
  /// strain(times, options) is what is transformed.
  template <class Strain>
  [[nodiscard]] Sampled spectrum_of(Strain strain) const {
    const double step = 0.999 / (last_ - first_);
    std::map<long, Polarizations<std::complex<double>>> sums;  // by bin
    std::set<long> on_edges;                                   // which the library rounds off
    for (const auto& [harmonic, list] : harmonics_) {
      double low = std::numeric_limits<double>::max(), high = 0;
      for (const double t : evenly(0, own_.end(), 64))
        low = std::min(low, frequency_of(longer_, harmonic, t)),
        high = std::max(high, frequency_of(longer_, harmonic, t));
      const double top = std::max(frequency_of(longer_, harmonic, last_), high) + longer_.orbital_frequency(last_);
      const std::size_t size = std::bit_ceil(static_cast<std::size_t>(1.05 * (top + high) / step));
      const double rate = static_cast<double>(size) * step;
      const auto times = evenly(first_, first_ + static_cast<double>(size - 1) / rate, size);
      const auto h = tapered(strain(times, StrainOptions<double>{.tolerance = 1e-12, .harmonics = list}), times,
                             [&](double t) { return taper_at(t); });
      const auto [f, values] = transformed(h, first_, rate, {low + step, high});
      for (std::size_t i = 0; i < f.size(); ++i) {
        auto& [plus, cross] = sums[std::lround(f[i] / step)];
        plus += values[i].plus, cross += values[i].cross;
      }
      for (const double edge : {low, high}) {
        if (std::abs(std::remainder(edge, step)) * last_gathering_ < 1e-3) on_edges.insert(std::lround(edge / step));
      }
    }
    Sampled sampled;
    for (const auto& [bin, sum] : sums) {
      const double f = static_cast<double>(bin) * step;
      if (f >= draw_.source.orbital_frequency && !on_edges.contains(bin))
        sampled.first.push_back(f), sampled.second.push_back(sum);
    }
    return sampled;
  }

  /// It takes the outer half of what lies past each end. Toward the merger that is counted in cycles.
  [[nodiscard]] double taper_at(double t) const {
    if (t < own_.end()) return ramp(2 - 2 * t / first_);
    return t < last_ ? ramp(2 * (last_phase_ - longer_(t).mean_phase) / (last_phase_ - end_phase_)) : 0;
  }

  WholeDraw draw_;
  EvolveOptions<double> options_;
  Inspiral<double> own_ = evolve(draw_.source, options_);
  double first_gathering_ = gathering_time(own_, 0, own_.end() / 1000);
  double last_gathering_ = gathering_time(own_, 0.999 * own_.end(), own_.end());
  EvolveOptions<double> longer_options_{
      .end_y = 0.577, .end_time = own_.end() + 40 * last_gathering_, .start_time = -36 * first_gathering_};
  Inspiral<double> longer_ = evolve(draw_.source, options_of(draw_, longer_options_));
  double first_ = longer_.start();
  double last_ = longer_.end() - last_gathering_ / 1000;
  double end_phase_ = longer_(own_.end()).mean_phase;
  double last_phase_ = longer_(last_).mean_phase;
  std::map<std::pair<int, int>, std::vector<Harmonic>> harmonics_;
};

}  // namespace

TEST_CASE("the default derivatives of an inspiral hold over its whole band", "[derivatives][slow]") {
  Random random(70);
  std::vector<double> all, of_spectra;
  for (int trial = 0; trial < 48; ++trial) {
    // The shortest end a dozen orbits before y = 1/sqrt(6), which the judge needs for its taper.
    WholeDraw draw = whole_draw(random, static_cast<Kind>(trial % 2), 0.4, random.log_uniform(10'000, 500'000));
    if (trial % 5 == 0) draw.source.chi2 = draw.options.bodies.chi2x = draw.options.bodies.chi2y = 0;
    for (double* chi : {&draw.source.chi1, &draw.source.chi2}) *chi *= 0.99;  // leaves room for the steps
    const Judge judge(draw, {.end_frequency = random.uniform(1.2, 1.5) * draw.source.orbital_frequency});
    of_spectra.push_back(judge.error());
    for (std::size_t k = 0; k < 15; ++k) {
      if (draw.source.e > 0 || all_parameters.at(k) != Parameter::mean_anomaly) all.push_back(judge.error_by(k));
    }
  }
  std::sort(all.begin(), all.end()), std::sort(of_spectra.begin(), of_spectra.end());
  CAPTURE(all[all.size() / 2], of_spectra[of_spectra.size() / 2]);
  CHECK(all[all.size() * 99 / 100] < 0.01);
  CHECK(all.back() < 0.05);
  CHECK(std::pow(of_spectra.back(), 2) / 2 < StrainOptions<double>().tolerance);  // the mismatch
}

TEST_CASE("the default derivatives of an inspiral hold to a mass ratio of 200", "[derivatives][slow]") {
  Random random(74);
  std::vector<double> all;
  double worst_of_others = 0;  // than the light body's tilts
  for (int trial = 0; trial < 20; ++trial) {
    WholeDraw draw = whole_draw(random, static_cast<Kind>(trial % 2), 0.2, 1);
    const double q = trial < 16 ? random.log_uniform(20, 100) : random.log_uniform(100, 200),
                 omega = std::pow(5 * q / (256 * random.log_uniform(1e5, 1e6)), 3.0 / 8);
    draw.source.m1 = q, draw.source.m2 = 1, draw.source.orbital_frequency = omega / (two_pi * mass_in_seconds(q + 1));
    const Judge judge(draw, {.end_frequency = 1.3 * draw.source.orbital_frequency});
    for (const std::size_t k : {0U, 3U, 4U, 6U, 7U, 8U, 13U}) {
      all.push_back(judge.error_by(k));
      if (k != 6 && k != 7) worst_of_others = std::max(worst_of_others, all.back());
    }
  }
  CHECK(worst_of_others < 0.01);
  std::sort(all.begin(), all.end());
  CAPTURE(all[all.size() / 2]);
  CHECK(all[all.size() * 99 / 100] < 0.01);
  CHECK(all.back() < 0.05);
}

TEST_CASE("the default derivatives of an inspiral to y = 1/sqrt(6) are those of its spectrum", "[derivatives][slow]") {
  // No longer inspiral can judge the last orbits, so differences of spectra at a tight tolerance do.
  Random random(73);
  std::vector<double> all;
  std::size_t on_edges = 0;
  for (int trial = 0; trial < 40; ++trial) {
    WholeDraw draw = whole_draw(random, static_cast<Kind>(trial % 2), 0.4, random.log_uniform(3000, 500'000));
    for (double* chi : {&draw.source.chi1, &draw.source.chi2}) *chi *= 0.99;
    draw.source.e += 0.01;
    auto f = band_of(draw, 200);
    const auto inspiral = evolve(draw.source, options_of(draw, {}));
    for (const Harmonic h : harmonics_of(inspiral, {1e-10})) {  // derivatives hold their edges in place
      for (const double t : {0.0, inspiral.end()}) {
        const double inside = t + (t == 0 ? 2e-4 : -2e-4) / inspiral.orbital_frequency(t);
        const double edge = frequency_of(inspiral, {h.m, h.p}, inside);
        on_edges += std::erase_if(f, [&](double x) { return std::abs(x / edge - 1) < 3e-4; });
      }
    }
    for (std::size_t k = 0; k < 15; ++k) {
      const double step = k < 2 || k == 8 || k == 9 ? 1e-6 : is_tilt(k) ? 3e-4 : 1e-5;
      const auto expected = difference(draw, k, step, [&](const WholeDraw& one) {
        return in_frequency(evolve(one.source, options_of(one, {})), f, {1e-12}, one.observer);
      });
      Spectrum<double> row(f.size());
      frequency_domain_derivatives(draw.source, options_of(draw, {}), draw.observer, std::array{all_parameters.at(k)},
                                   f, row);
      all.push_back(std::sqrt(error_power(row, expected)));
    }
  }
  std::sort(all.begin(), all.end());
  CAPTURE(all[all.size() / 2]);
  CHECK(20 * on_edges < std::size_t{40} * 200);
  CHECK(all[all.size() * 99 / 100] < 0.01);
  CHECK(all.back() < 0.05);
}

TEST_CASE("the derivatives of an inspiral hold where each of their parts is hard to follow", "[derivatives]") {
  const auto check = [](const WholeDraw& draw, double rise, std::size_t which) {
    CAPTURE(draw.source.m1, which);
    CHECK(Judge(draw, {.end_frequency = rise * draw.source.orbital_frequency}).error_by(which) < 0.005);
  };
  // The (2,1) mode follows the nutation.
  check({{9, 3, 0, 30, 0.3, 0.4}, {.bodies = {0.5, -0.3, 0.2, 0.5}}, oblique}, 1.4, 6);
  // A light body's spin changes the chirp by little more than its rounding error.
  check({{56.39, 3.09, 0.031, 3.19, 0.35, -0.364}, {.bodies = {0.532, 0.005, -0.204, -0.098}}, {400, {2, 5}}}, 1.3, 3);
  // The spin of a very light body turns by six radians in the time that a stationary point gathers.
  check({{100, 1, 0.02, 1.5, 0.3}, {}, oblique}, 1.3, 6);
  // Against a tilted heavy spin, the phases nutate as well.
  check({{60, 1, 0.02, 4.3, 0.23, 0.08}, {.bodies = {-0.14, 0.48, -0.13, 0.35}}, oblique}, 1.3, 6);
  // In a narrow band, a later end nearly cancels the change of phase.
  check({{19, 1.6, 0.25, 7, 0.1, 0.4}, {.bodies = {0.45, 0, -0.5, -0.5}}, {400, {2.6, 0.5}}}, 1.2, 0);
  // Face-on, only the faint modes change with the direction.
  check({{10.8, 9.7, 0.21, 6, 0.3, -0.8}, {}, {400, {0.03, 1}}}, 1.4, 13);
  // The last term of one Chebyshev series vanishes by chance.
  check({{9.5051, 98.709, 0.26081, 1.67545, 0.33189},
         {.phases = {3.679, 1.1146}, .bodies = {0.53474, -0.52218}},
         {400, {2.0971, 3.7363}}},
        1.36545, 12);
}

TEST_CASE("the derivative of a harmonic that turns is that of its strain in time", "[derivatives]") {
  const WholeDraw draw{{100, 0.2, 0.5, 1.3}, {}, oblique};
  const StrainOptions<double> one{.harmonics = {{2, 2, -1}}};  // it turns near -1.8 Hz
  const double last = evolve(draw.source).end() - 0.01, rate = 64;
  const auto size = static_cast<std::size_t>(last * rate);
  const auto times = evenly(0, static_cast<double>(size - 1) / rate, size);
  auto slope =
      difference(draw, 0, 1e-8, [&](const WholeDraw& moved) { return in_time(evolve(moved.source), times, one); });
  slope = tapered(slope, times, ramps_between(0, last, {200, 0.3}));
  const auto [f, expected] = transformed(slope, 0, rate, {1.6, 2});
  Spectrum<double> row(f.size());
  frequency_domain_derivatives(draw.source, EvolveOptions<double>{}, oblique, std::array{Parameter::m1}, f, row, one);
  CHECK(error_power(row, expected) < one.tolerance);
}

TEST_CASE("the derivatives of a harmonic that turns near the end are those of its spectrum", "[derivatives]") {
  // The tapers of an FFT would reach into so short a turn.
  const std::vector<std::pair<Source<double>, Harmonic>> cases{
      {{12, 4, 0.4, 8, 0.2}, {2, 2, -1}}, {{30, 1, 0.4, 4, 0.2}, {2, 2, -1}}, {{1.4, 1.4, 0.6, 30}, {2, 2, -1}},
      {{12, 4, 0.6, 5, 0.2}, {2, 2, -2}}, {{12, 4, 0.6, 5, 0.2}, {3, 3, -1}}, {{12, 4, 0.6, 5, 0.2}, {4, 4, -1}}};
  for (const auto& [source, harmonic] : cases) {
    const StrainOptions<double> one{.tolerance = 1e-10, .harmonics = {harmonic}};
    const auto inspiral = evolve(source);
    double extreme = 0;
    for (const double t : evenly(inspiral.end() / 1000, 0.9999 * inspiral.end(), 20'000)) {
      const double next = frequency_of(inspiral, {harmonic.m, harmonic.p}, t);
      if (next < extreme) break;
      extreme = next;
    }
    // Beyond the extreme frequency, the form is only of first order in f.
    for (const auto& [last, bound] : {std::pair(0.999, 0.01), std::pair(1.1, 0.05)}) {
      const auto f = evenly(0.9 * extreme, last * extreme, 100);
      for (const std::size_t k : {0U, 2U, 8U, 9U}) {
        const auto expected = difference({source, {}, oblique}, k, 1e-7, [&](const WholeDraw& moved) {
          return in_frequency(evolve(moved.source), f, one, oblique);
        });
        Spectrum<double> row(f.size());
        frequency_domain_derivatives(source, EvolveOptions<double>{}, oblique, std::array{all_parameters.at(k)}, f, row,
                                     one);
        CAPTURE(source.m1, harmonic.m, harmonic.p, last, k);
        CHECK(std::sqrt(error_power(row, expected)) < bound);
      }
    }
  }
}

TEST_CASE("a spin that is all but extremal has its derivative by a tilt", "[derivatives]") {
  const auto f = evenly(30, 60, 20);
  const auto slope = [&](double chi2) {
    Spectrum<double> row(f.size());
    frequency_domain_derivatives(Source<double>{18, 1, 0.1, 14, 0.5, chi2}, EvolveOptions<double>{}, oblique,
                                 std::array{Parameter::chi2x}, f, row);
    return row;
  };
  CHECK(error_power(slope(1 - 1e-10), slope(1 - 1e-6)) < StrainOptions<double>().tolerance);
}

TEST_CASE("a precessing harmonic does not depend on where its inspiral is cut", "[derivatives]") {
  Random random(71);
  for (int trial = 0; trial < 42; ++trial) {
    const WholeDraw draw =
        whole_draw(random, trial % 3 == 0 ? Kind::stars : Kind::precessing, 0.3, random.log_uniform(50'000, 500'000));
    const double lowest = draw.source.orbital_frequency;
    const auto phasing = trial % 2 == 0 ? Phasing::three_and_half_pn : static_cast<Phasing>(random.integer(3, 6));
    const auto cut = options_of(draw, {.phasing = phasing, .end_frequency = 1.5 * lowest});
    const auto longer = options_of(draw, {.phasing = phasing, .start_frequency = lowest / 2});
    const auto own = evolve(draw.source, cut), other = evolve(draw.source, longer);
    const auto f =
        evenly(1.0001 * frequency_of(other, {2, 2}, 0), 0.9999 * frequency_of(other, {2, 2}, own.end()), 300);
    const StrainOptions<double> one{.harmonics = {{2, 2, 2}}}, wide{.tolerance = 1e-7, .harmonics = one.harmonics};
    const auto slope = [&](const EvolveOptions<double>& options) {
      Spectrum<double> row(f.size());
      frequency_domain_derivatives(draw.source, options, oblique, std::array{Parameter::chi2x}, f, row, wide);
      return row;
    };
    CAPTURE(trial);
    CHECK(error_power(in_frequency(own, f, one), in_frequency(other, f, one)) < one.tolerance);
    CHECK(error_power(in_frequency(own, f, wide), in_frequency(other, f, wide)) < wide.tolerance);
    CHECK(error_power(slope(cut), slope(longer)) < one.tolerance / 64);
  }
}

TEST_CASE("the spectrum of a precessing inspiral keeps its power at every kind of end", "[derivatives]") {
  Random random(72);
  std::set<Ending> endings;
  int refused = 0;
  constexpr int trials = 300;
  for (int trial = 0; trial < trials; ++trial) {
    WholeDraw draw = whole_draw(random, trial % 4 == 0 ? Kind::stars : Kind::precessing, 0.8, 30'000);
    if (trial % 4 == 1) {  // large aligned spins stall the series
      draw.source.chi1 = draw.source.chi2 = 0.97, draw.source.e *= 0.1 * random.integer(0, 1);
      draw.options.bodies = {random.uniform(0, 0.2), 0, 0, random.uniform(0, 0.2)};
    }
    const EvolveOptions<double> options = options_of(draw, {.phasing = static_cast<Phasing>(random.integer(2, 7)),
                                                            .end_y = std::min(random.uniform(0.4, 0.7), 0.577)});
    try {
      const auto inspiral = evolve(draw.source, options);
      const double end = inspiral.end(), cycles = (inspiral(end).mean_phase - inspiral(0).mean_phase) * 2 / two_pi;
      const auto t = evenly(end / 1000, end * 0.999, 8000);
      std::vector<double> f(t.size());
      std::transform(t.begin(), t.end(), f.begin(), [&](double at) { return frequency_of(inspiral, {2, 2}, at); });
      const StrainOptions<double> wide{.tolerance = 1e-7, .harmonics = {{2, 2, 2}}};
      const auto spectrum = in_frequency(inspiral, f, wide);
      const auto strain = in_time(inspiral, t, wide);
      double in_band = 0, in_span = 0;
      for (std::size_t i = 1; i + 1 < t.size(); ++i) {
        in_band += std::abs(f[i + 1] - f[i - 1]) * (norm(spectrum[i].plus) + norm(spectrum[i].cross));
        in_span += (t[i] - t[i - 1]) * (std::pow(strain[i].plus, 2) + std::pow(strain[i].cross, 2));
      }
      CAPTURE(trial, cycles, inspiral.ending());
      // Precession moves power across the ends, over a few times the root of the number of cycles.
      CHECK(std::abs(in_band / in_span - 1) < 1 / std::sqrt(cycles));
      endings.insert(inspiral.ending());
    } catch (const OutsideModel&) {
      ++refused;
    }
  }
  CHECK(5 * refused < trials);
  for (const Ending ending : {Ending::reached_y, Ending::y_series, Ending::e_series, Ending::contact}) {
    CAPTURE(ending);
    CHECK(endings.contains(ending));
  }
}
