// Room for a large vector, in huge pages where the system has them.
#pragma once

#include <cstdint>
#include <vector>

#if defined(__linux__)
#include <sys/mman.h>
#endif

#include "target.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// Faulting in a result page by page takes longer than computing it. The advice changes nothing but that time.
template <class T>
void reserve_large(std::vector<T>& items, std::size_t size) {
  items.reserve(size);
#if defined(MADV_HUGEPAGE)
  constexpr std::size_t huge_page = std::size_t{1} << 21;
  const std::size_t bytes = items.capacity() * sizeof(T);
  if (bytes < 4 * huge_page) return;
  const std::size_t to_boundary = -reinterpret_cast<std::uintptr_t>(items.data()) % huge_page;
  madvise(reinterpret_cast<char*>(items.data()) + to_boundary, (bytes - to_boundary) / huge_page * huge_page,
          MADV_HUGEPAGE);
#endif
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
