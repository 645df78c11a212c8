// The two transforms of columns, against their sums term by term.
#include <eccmodes/numerics/sums/chirp_sum.hpp>
#include <eccmodes/numerics/sums/sampled_transform.hpp>

#include "support/catch.hpp"
#include "support/waveforms.hpp"

namespace {

using detail::Spectra;
using V = detail::LanesOf<double>;
using Exact = std::complex<long double>;
using ByColumn = std::vector<std::vector<std::array<std::complex<double>, 2>>>;  ///< by column, frequency and spectrum

constexpr long double long_turn = 2 * std::numbers::pi_v<long double>;

/// What is not written stays NaN.
detail::SpectrumSink<double> sink_into(ByColumn& table, std::size_t columns, std::size_t size) {
  table.assign(columns, ByColumn::value_type(size, {std::nan(""), std::nan("")}));
  return [&table](std::size_t column, std::size_t first, std::size_t count, const auto& sums, bool again) {
    for (std::size_t i = 0; i < count; ++i) {
      for (std::size_t k = 0; k < 2; ++k)
        table[column][first + i][k] =
            (again ? table[column][first + i][k] : 0.0) + std::complex(sums[k][i], sums[k + 2][i]);
    }
  };
}

/// Some lie between two bins, some a few bins apart, and some far apart, up to a number of cycles for each sample.
std::vector<double> uneven_frequencies(Random& random, std::size_t samples, double highest) {
  std::vector<double> f{0};
  for (const double gap : {0.01, 0.3, 40.0}) {
    for (int k = 0; k < 37; ++k)
      f.push_back(std::min(f.back() + random.uniform(0, gap) / static_cast<double>(samples), highest));
  }
  f.push_back(highest);
  return f;
}

}  // namespace

TEST_CASE("the sampled transform of any number of columns is the sum over their samples", "[sums]") {
  Random random(80);
  struct Case {
    std::size_t columns;
    std::size_t samples;
    double highest;
  };
  // The last has more columns than a batch, and more samples than an FFT.
  for (const auto [columns, samples, highest] :
       {Case{2, 1, 3}, {2, 432, 0.5}, {6, 100, 7.3}, {70, 50, 0.2}, {10, 15'000, 0.5}}) {
    std::vector<std::complex<double>> z(columns * samples);
    for (auto& x : z) x = std::polar(1.0, random.uniform(0, 7));
    const auto f = uneven_frequencies(random, samples, highest);
    constexpr double start = -3;
    std::vector<std::array<Exact, 2>> exact(columns * f.size());  // Z(f) and conj Z(-f)
    for (std::size_t i = 0; i < f.size(); ++i) {
      Exact phasor = std::polar(1.0L, -long_turn * f[i] * start);
      const Exact step = std::polar(1.0L, -long_turn * f[i]);
      for (std::size_t j = 0; j < samples; ++j, phasor *= step) {
        for (std::size_t c = 0; c < columns; ++c) {
          auto& [own, mirror] = exact[c * f.size() + i];
          own += Exact(z[c * samples + j]) * phasor, mirror += conj(Exact(z[c * samples + j])) * phasor;
        }
      }
    }
    const auto sampler = [&, size = samples](const V& t, std::size_t first, std::span<detail::Complex<V>> out) {
      for (std::size_t c = 0; c < out.size(); ++c) {
        const auto at = [&](int i) {
          return z[(first + c) * size + static_cast<std::size_t>(detail::lane(t, i) - start)];
        };
        out[c] = {detail::gather<V>([&](int i) { return at(i).real(); }),
                  detail::gather<V>([&](int i) { return at(i).imag(); })};
      }
    };
    const auto gain = [](const V&) { return detail::Complex<V>{V(1), V(0)}; };
    const std::vector<detail::Segment<double>> segments{
        {start, 1, samples, [](const V&) { return V(1); }, gain, 0.1, 1e9}};
    for (const Spectra spectra : {Spectra::of_outputs, Spectra::split, Spectra::direct, Spectra::one_sided}) {
      for (const double share : {1e-6, 1e-12, 1e-16}) {
        const std::size_t count = columns == 2 && spectra == Spectra::of_outputs ? 1 : columns;
        ByColumn table;
        const auto sink = sink_into(table, count, f.size());
        detail::SampledTransform<double> transform(segments, {count, spectra}, f, detail::resolution_for(share));
        detail::ChirpSum<double> sum(f, 1, sink, {count, spectra}, transform.batch());
        for (std::size_t first = 0; first < count; first += transform.batch())
          transform.transform(first, sampler, [&](const auto& more) { sum.flush(first, more); });
        long double error = 0;
        for (std::size_t k = 0; k < count * f.size(); ++k) {
          const std::size_t c = k / f.size(), i = k % f.size();
          const auto& [own, mirror] = exact[k];
          const auto &u = exact[(c - c % 2) * f.size() + i], &v = exact[(c | 1U) * f.size() + i];
          const std::array<Exact, 2> twice = spectra == Spectra::of_outputs  ? std::array{mirror + own, mirror - own}
                                             : spectra == Spectra::one_sided ? std::array{own + own, own + own}
                                             : spectra == Spectra::direct    ? std::array{mirror, mirror}
                                             : c % 2 == 0                    ? std::array{u[1], v[1]}
                                                                             : std::array{u[0], -v[0]};
          for (std::size_t j = 0; j < 2; ++j) error += norm(Exact(table[c][i][j]) - twice[j] / 2.0L) / 2;
        }
        CAPTURE(count, z.size(), spectra, share);
        CHECK(error / static_cast<long double>(count * f.size() * samples) < share);
      }
    }
  }
}

TEST_CASE("more chirps than are held at once add up, each in its own columns", "[sums]") {
  Random random(81);
  constexpr std::size_t columns = 11, chirps = 20'000;
  const auto f = evenly(0, 1, 1203);
  ByColumn table;
  const auto sink = sink_into(table, columns, f.size());
  detail::ChirpSum<double> sum(f, 1, sink, {columns}, 8);
  std::vector<std::array<Exact, 2>> exact(columns * f.size());
  for (std::size_t n = 0; n < chirps; ++n) {
    const auto first = static_cast<std::size_t>(random.integer(0, 1150)),
               last = first + static_cast<std::size_t>(random.integer(1, 53));
    const detail::Chirp<double> chirp{first, last, f[first], 1, true, detail::Care::full, {random.uniform(0, 1), 9, 2}};
    std::vector<detail::ChirpAmplitude<double>> amplitudes;
    for (std::size_t c = n % 7; c < columns; c += 5) {
      const double a = random.uniform(-1, 1), b = random.uniform(-1, 1);
      amplitudes.push_back({c, {{{a}, {0, b}, {b}, {a}}}});
      for (std::size_t i = first; i < last; ++i) {
        const double x = f[i] - f[first];
        const Exact phasor = std::polar(1.0L, long_turn * (chirp.phase[0] + x * (9 + 2 * x)));
        exact[c * f.size() + i][0] += Exact(a, b) * phasor, exact[c * f.size() + i][1] += Exact(b * x, a) * phasor;
      }
    }
    sum.add(chirp, amplitudes);
  }
  sum.flush(0), sum.flush(8);
  std::size_t wrong = 0;
  for (std::size_t k = 0; k < exact.size(); ++k) {
    for (std::size_t j = 0; j < 2; ++j)  // a value has some hundred terms
      wrong += abs(Exact(table[k / f.size()][k % f.size()][j]) - exact[k][j]) < 1000 * eps<double> ? 0U : 1U;
  }
  CHECK(wrong == 0);
}
