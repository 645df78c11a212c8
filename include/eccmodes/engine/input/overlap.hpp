// Input that shares its memory with an output.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "../../numerics/base/target.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// The caller's input, which is copied if one of the outputs lies over it.
template <class T>
class Unshared {
 public:
  template <class... Out>
  explicit Unshared(std::span<const T> given, std::span<Out>... out) : given_(given) {
    const auto meets = [&](const void* first, const void* last) {
      const std::less<const void*> before;
      return before(first, given.data() + given.size()) && before(given.data(), last);
    };
    if ((meets(out.data(), out.data() + out.size()) || ...)) copy_.assign(given.begin(), given.end());
  }

  [[nodiscard]] std::span<const T> values() const { return copy_.empty() ? given_ : copy_; }

 private:
  std::span<const T> given_;
  std::vector<T> copy_;
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
