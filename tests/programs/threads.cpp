// Calls the library from several threads on shared, constant objects. CI runs it under ThreadSanitizer.
#include <cstdio>
#include <eccmodes/eccmodes.hpp>
#include <thread>
#include <vector>

using namespace eccmodes;

int main() {
  const std::vector<Binary<double>> nodes{{0.92, 0.1, 0.3, 0.5, 0}, {0.5, 0.2, 0.3, 0.5, 0}};
  const HarmonicList list{{2, 2, 2}, {3, -3, 9}};
  const SelectionOptions<double> options{.order = Order::one_and_half_pn,
                                         .weight = noise_weight(nodes[1], 20, [](double f) { return 1 + f; })};
  const auto shared = select_harmonics(nodes[1], 1e-3);
  const auto work = [&] {
    const auto& b = nodes[0];
    std::vector<std::complex<double>> out(10);
    amplitudes_in_range(b, {3, 3}, out);
    amplitudes(b, list, std::span(out).first(2));
    amplitudes_along(nodes, list, std::span(out).subspan(2, 4));
    out.insert(out.end(),
               {amplitude(b, {2, 2, 40}), tail_amplitude(b, {2, 2, 4}), spin_orbit_amplitude(b, {2, 2, 4}),
                asymptotic_amplitude(b, {2, 2, 900}), h_mode(b, {2, 2}, {1, 2}), h_mode(shared, {2, 2}, {1, 2}),
                norm_squared(b, Order::one_and_half_pn), moments(b, {2, 2}).mean, orbit_state(b, 1).phi,
                estimate_counts(b, 1e-3)[0].count, select_harmonics(b, 1e-4).strain_error(),
                select_harmonics(nodes[1], 1e-4, options).strain_error(), strain_error(b, list),
                static_cast<double>(select_along(nodes, 1e-2).size()), polarizations(shared, {1, 2}, {1, 2}).plus});
    return out;
  };

  std::vector<std::vector<std::complex<double>>> results(8);
  {
    std::vector<std::jthread> threads;
    threads.reserve(results.size());
    for (auto& result : results) threads.emplace_back([&] { result = work(); });
  }
  const bool same = std::count(results.begin(), results.end(), work()) == 8;
  std::puts(same ? "all threads agree" : "the threads disagree");
  return same ? 0 : 1;
}
