// Working memory that is on the stack unless it is large.
#pragma once

#include <array>
#include <vector>

#include "target.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

template <class T, std::size_t usual>
class Scratch {
 public:
  /// The items are not initialised, and earlier ones are lost.
  T* take(std::size_t size) {
    if (size <= usual) return on_stack_.data();
    on_heap_.resize(size);
    return on_heap_.data();
  }

 private:
  std::array<T, usual> on_stack_;
  std::vector<T> on_heap_;
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
