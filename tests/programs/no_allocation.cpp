// Repeated batches must not allocate. This program counts calls of operator new.
#include <cstdio>
#include <cstdlib>
#include <eccmodes/eccmodes.hpp>
#include <new>

namespace {
std::size_t allocations = 0;
}

[[gnu::noinline]] void* operator new(std::size_t size) {
  ++allocations;
  if (void* memory = std::malloc(size)) return memory;
  throw std::bad_alloc();
}
[[gnu::noinline]] void operator delete(void* memory) noexcept { std::free(memory); }
[[gnu::noinline]] void operator delete(void* memory, std::size_t /*size*/) noexcept { std::free(memory); }

int main() {
  using namespace eccmodes;
  const std::vector<Binary<double>> nodes(20, {0.95, 0.2, 0.5});
  const auto selection = select_harmonics(nodes[0], 1e-2);
  const HarmonicList list = selection.harmonics();
  std::vector<std::complex<double>> out(list.size() * nodes.size());
  const std::vector<Phases<double>> phases(5);
  std::vector<Polarizations<double>> h(5);

  const std::size_t before = allocations;
  amplitudes(nodes[0], list, std::span(out).first(list.size()));
  amplitudes_along(nodes, list, out);
  amplitudes_in_range(nodes[0], {1, 500}, std::span(out).first(5000));
  polarizations(selection, phases, {1, 1}, h);
  const std::size_t during = allocations - before;
  std::printf("%zu allocations to prepare, %zu in the batches\n", before, during);
  return before > 0 && during == 0 ? 0 : 1;
}
