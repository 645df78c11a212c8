// How many harmonics does a population need? Every function is safe to call from many threads.
#include <algorithm>
#include <cstdio>
#include <eccmodes/eccmodes.hpp>
#include <random>

int main() {
  using namespace eccmodes;
  std::mt19937_64 engine(1);  // NOLINT(bugprone-random-generator-seed): every run gives the same sources
  std::uniform_real_distribution<double> unit;
  std::vector<Binary<double>> population(20000);
  for (auto& binary : population) {  // thermal eccentricities, up to 0.95
    binary = {.e = 0.95 * std::sqrt(unit(engine)), .y = 0.05 + 0.25 * unit(engine), .q = 0.1 + 0.9 * unit(engine)};
  }

  // An exception must not leave a parallel region. These binaries are all valid.
  std::vector<std::size_t> counts(population.size());
#pragma omp parallel for schedule(dynamic, 64)
  for (std::size_t i = 0; i < population.size(); ++i) {
    counts[i] = select_harmonics(population[i], tolerance_for_snr(100.0)).size();
  }

  std::sort(counts.begin(), counts.end());
  for (const std::size_t percent : {10U, 50U, 90U, 99U}) {
    std::printf("%2zu%% of the binaries need at most %zu harmonics\n", percent, counts[counts.size() * percent / 100]);
  }
}
