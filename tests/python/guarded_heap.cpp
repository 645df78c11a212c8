// Replaces operator new so that each block ends where an unreadable page begins. It is for LD_PRELOAD.
//
// A sanitizer changes what the compiler vectorises. This leaves the code as it ships, and a load past a block faults.
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cstddef>
#include <cstring>
#include <new>

namespace {

/// It is kept just before the block.
struct Mapping {
  void* first;
  std::size_t bytes;
};

std::size_t rounded_up(std::size_t size, std::size_t unit) { return (size + unit - 1) / unit * unit; }

void* guarded(std::size_t size, std::size_t alignment) {
  const auto page = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
  const std::size_t block = rounded_up(size, alignment), open = rounded_up(block + sizeof(Mapping), page);
  const Mapping mapping{mmap(nullptr, open + page, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0), open + page};
  if (mapping.first == MAP_FAILED || mprotect(mapping.first, open, PROT_READ | PROT_WRITE) != 0) throw std::bad_alloc();
  std::byte* start = static_cast<std::byte*>(mapping.first) + open - block;
  std::memcpy(start - sizeof mapping, &mapping, sizeof mapping);
  return start;
}

void unmap(void* block) {
  if (block == nullptr) return;
  Mapping mapping{};
  std::memcpy(&mapping, static_cast<std::byte*>(block) - sizeof mapping, sizeof mapping);
  munmap(mapping.first, mapping.bytes);
}

}  // namespace

// The standard library's other forms call these.
void* operator new(std::size_t size) { return guarded(size, alignof(std::max_align_t)); }
void* operator new(std::size_t size, std::align_val_t alignment) {
  return guarded(size, std::max(static_cast<std::size_t>(alignment), alignof(std::max_align_t)));
}
void operator delete(void* block) noexcept { unmap(block); }
void operator delete(void* block, std::size_t /*size*/) noexcept { unmap(block); }
void operator delete(void* block, std::align_val_t /*alignment*/) noexcept { unmap(block); }
void operator delete(void* block, std::size_t /*size*/, std::align_val_t /*alignment*/) noexcept { unmap(block); }
