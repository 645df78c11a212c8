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

inline constexpr std::size_t huge_page = std::size_t{1} << 21;

template <class T>
constexpr bool is_large(std::size_t size) {
  return size >= 4 * huge_page / sizeof(T);
}

/// Faulting in a result page by page takes longer than computing it. The advice changes nothing but that time.
template <class T>
void reserve_large(std::vector<T>& items, std::size_t size) {
  items.reserve(size);
#if defined(MADV_HUGEPAGE)
  if (!is_large<T>(size)) return;
  const std::size_t to_boundary = -reinterpret_cast<std::uintptr_t>(items.data()) % huge_page;
  madvise(reinterpret_cast<char*>(items.data()) + to_boundary, (size * sizeof(T) - to_boundary) / huge_page * huge_page,
          MADV_HUGEPAGE);
#endif
}

template <class T>
std::vector<T> large_vector(std::size_t size) {
  if (!is_large<T>(size)) return std::vector<T>(size);
  std::vector<T> items;
  reserve_large(items, size);
  items.resize(size);
  return items;
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
