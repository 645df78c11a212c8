// The exceptions for bad input. Internal.
#pragma once

#include <array>
#include <charconv>
#include <cstddef>
#include <stdexcept>
#include <string>
#include <string_view>

#include "numerics/scalar.hpp"

namespace eccmodes::detail::inline ECCMODES_TARGET {

template <class T>
std::string to_text(const T& value) {
  if constexpr (std::is_arithmetic_v<T>) {
    std::array<char, 64> text{};
    return {text.data(), std::to_chars(text.data(), text.data() + text.size(), value).ptr};
  } else if constexpr (std::is_convertible_v<T, std::string_view>) {
    return std::string(value);
  } else {
    return value.str(std::numeric_limits<T>::digits10);
  }
}

/// The function that is checking and, in a batch, the element.
struct Caller {
  const char* function;
  const char* container = nullptr;
  std::size_t index = 0;

  constexpr Caller(const char* name) : function(name) {}
  constexpr Caller(const char* name, const char* of, std::size_t at) : function(name), container(of), index(at) {}

  [[nodiscard]] std::string prefix() const {
    std::string text = std::string("eccmodes::") + function + ": ";
    if (container != nullptr) text.append(container).append("[").append(to_text(index)).append("]: ");
    return text;
  }
};

template <class Error = std::domain_error, class T>
[[noreturn, gnu::cold, gnu::noinline]] void refuse(const Caller& caller, std::string_view name, const T& value,
                                                   std::string_view range) {
  throw Error(
      caller.prefix().append(name).append(" = ").append(to_text(value)).append(", but it must be ").append(range));
}

/// Refuses a value that is out of range, or not finite.
template <class Real>
void require(bool in_range, const Caller& caller, const char* name, const Real& value, const char* range) {
  if (!is_finite(value) || !in_range) refuse(caller, name, value, range);
}

template <class Real>
void require_finite(const Caller& caller, const char* name, const Real& value) {
  require(true, caller, name, value, "finite");
}

template <class Real>
void require_positive(const Caller& caller, const char* name, const Real& value) {
  require(value > 0, caller, name, value, "finite and > 0");
}

template <class Real>
void check_eccentricity(const Caller& caller, const Real& e) {
  require(e >= 0 && e < 1, caller, "e", e, "in [0, 1)");
}

template <class Real>
void check_tolerance(const Caller& caller, const Real& tolerance) {
  require(tolerance > 0 && tolerance < 1, caller, "tolerance", tolerance, "in (0, 1)");
}

inline void check_size(const Caller& caller, const char* name, std::size_t size, std::size_t needed) {
  if (size != needed) refuse(caller, name, size, to_text(needed));
}

}  // namespace eccmodes::detail::inline ECCMODES_TARGET
