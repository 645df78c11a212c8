// The exceptions for bad input.
#pragma once

#include <array>
#include <cstddef>
#include <cstdio>
#include <cstdlib>
#include <stdexcept>
#include <string>

#include "../../numerics/base/scalar.hpp"

namespace eccmodes::detail {

/// Where the three parts of a refusal lie in its message, for bindings that give them as fields.
struct Refusal {
  struct Part {
    std::size_t first;
    std::size_t size;
  };

  Part name;
  Part value;
  Part range;
  const char* container;  ///< that of Caller
};

template <class Error>
struct Refused final : Error, Refusal {
  Refused(const char* message, const Refusal& parts) : Error(message), Refusal(parts) {}
};

inline namespace ECCMODES_TARGET {

/// Part of a message. Its few operations stay out of line: those of std::string would be compiled at every check.
class Text {
 public:
  template <class T>
  [[gnu::cold, gnu::noinline]] Text(const T& value) {
    if constexpr (std::is_integral_v<T>) {
      append(std::to_string(value).c_str());
    } else if constexpr (std::is_floating_point_v<T>) {
      // The fewest digits that read back as the value. std::to_chars would do this, but macOS lacks it before 13.3.
      std::array<char, 64> text{};
      for (int digits = std::numeric_limits<T>::digits10; digits <= std::numeric_limits<T>::max_digits10; ++digits) {
        std::snprintf(text.data(), text.size(), "%.*Lg", digits, static_cast<long double>(value));
        if (static_cast<T>(std::strtold(text.data(), nullptr)) == value) break;
      }
      append(text.data());
    } else {
      append(value.str(std::numeric_limits<T>::digits10).c_str());
    }
  }
  [[gnu::cold, gnu::noinline]] Text(const char* words) { append(words); }
  [[gnu::cold, gnu::noinline]] Text(const Text& other) { append(other.c_str()); }
  [[gnu::cold, gnu::noinline]] ~Text() = default;
  Text& operator=(const Text&) = delete;

  [[gnu::cold, gnu::noinline]] Text& operator<<(const Text& more) { return append(more.c_str()); }
  [[nodiscard]] const char* c_str() const { return text_.c_str(); }
  [[nodiscard]] std::size_t size() const { return text_.size(); }

 private:
  [[gnu::cold, gnu::noinline]] Text& append(const char* more) {
    text_ += more;
    return *this;
  }

  std::string text_;
};

/// The function that is checking and, in a batch, the element.
struct Caller {
  const char* function;
  const char* container = nullptr;
  std::size_t index = 0;

  constexpr Caller(const char* name) : function(name) {}
  constexpr Caller(const char* name, const char* of, std::size_t at) : function(name), container(of), index(at) {}
};

template <class Error = std::domain_error>
[[noreturn, gnu::cold, gnu::noinline]] void refuse(const Caller& caller, const Text& name, const Text& value,
                                                   const Text& range) {
  Text message = "eccmodes::";
  message << caller.function << ": ";
  if (caller.container != nullptr) message << caller.container << "[" << caller.index << "]: ";
  const auto add = [&](const char* before, const Text& part) {
    return Refusal::Part{(message << before << part).size() - part.size(), part.size()};
  };
  const Refusal parts{add("", name), add(" = ", value), add(", but it must be ", range), caller.container};
  throw Refused<Error>(message.c_str(), parts);
}

template <class Real>
[[noreturn, gnu::cold, gnu::noinline]] void refuse_real(const Caller& caller, const char* name, const Real& value,
                                                        const char* range) {
  refuse(caller, name, value, range);
}

/// Refuses a value that is out of range, or not finite.
template <class Real>
[[gnu::always_inline]] inline void require(bool in_range, const Caller& caller, const char* name, const Real& value,
                                           const char* range) {
  static_assert(
      !Differentiable<Real>,
      "eccmodes: this function cannot carry a derivative, because it makes discrete choices or stops an iteration by "
      "the value alone. Those that can are amplitude, tail_amplitude, spin_orbit_amplitude, the batches and "
      "norm_squared.");
  if constexpr (!Differentiable<Real>) {
    if (!is_finite(value) || !in_range) refuse_real(caller, name, value, range);
  }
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
  if (size != needed) refuse(caller, name, size, needed);
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
