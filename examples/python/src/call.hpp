// One call from Python: its arguments broadcast against each other, and its errors in their terms.
#pragma once

#include <nanobind/stl/tuple.h>

#include <eccmodes/types/outside_model.hpp>

#include "arguments.hpp"

namespace binding {

class Call {
 public:
  const char* function;

  explicit Call(const char* name) : function(name) {}

  /// Adds an argument that broadcasts, and returns its number.
  std::size_t add(const char* name, nb::handle value, const char* unit = "") {
    arguments_.reserve(8);
    const Shape& own = arguments_.emplace_back(function, name, value, unit).shape();
    if (own.size() > shape_.size()) shape_.insert(shape_.begin(), own.size() - shape_.size(), 1);
    for (std::size_t k = 1; k <= own.size(); ++k) {
      Py_ssize_t& size = shape_[shape_.size() - k];
      if (size == 1) size = own[own.size() - k];
      if (own[own.size() - k] != size && own[own.size() - k] != 1) {
        refuse(function, std::string(name) + " has the shape " + text(own, "()") +
                             ", which does not broadcast with the other arguments");
      }
    }
    return arguments_.size() - 1;
  }

  /// Adds the tuple (e, y, q, chi1, chi2). It must come first.
  void add_binary(nb::handle fields) {
    constexpr std::array names{"e", "y", "q", "chi1", "chi2"};
    for (std::size_t k = 0; k < names.size(); ++k) add(names[k], fields[k]);
  }

  [[nodiscard]] const Shape& shape() const { return shape_; }
  [[nodiscard]] const Reals& argument(std::size_t number) const { return arguments_[number]; }

  [[nodiscard]] std::size_t size() const {
    std::size_t size = 1;
    for (const Py_ssize_t one : shape_) size *= static_cast<std::size_t>(one);
    return size;
  }

  /// Calls f(i, x) for each element i, where x holds the value of each argument.
  template <class F>
  void for_each(F f) {
    const std::size_t count = size();
    std::array<double, 16> x{};
    std::array<std::size_t, 16> varying{};
    std::size_t varying_count = 0;
    for (std::size_t k = 0; k < arguments_.size() && count > 0; ++k) {
      x[k] = arguments_[k].values()[0];
      if (arguments_[k].values().size() > 1) varying[varying_count++] = k;
    }
    for (std::size_t i = 0; i < count; ++i) {
      for (const std::size_t k : std::span(varying).first(varying_count)) {
        const auto values = arguments_[k].values();
        x[k] = values[values.size() == count ? i : place_in(arguments_[k].shape(), i)];
      }
      if (i % 256 == 255) ECCMODES_DETAIL_WORK(4096);
      element_ = i;
      f(i, x.data());
    }
    element_.reset();
  }

  static Binary<double> binary(const double* x) { return {x[0], x[1], x[2], x[3], x[4]}; }

  std::vector<Binary<double>> binaries() {
    std::vector<Binary<double>> all(size());
    for_each([&](std::size_t i, const double* x) { all[i] = binary(x); });
    return all;
  }

  /// Where element i lies in an array of a shape that broadcasts to this call's.
  [[nodiscard]] std::size_t place_in(const Shape& own, std::size_t i) const {
    std::size_t place = 0;
    std::size_t stride = 1;
    for (std::size_t k = 1; k <= own.size(); ++k) {
      const auto size = static_cast<std::size_t>(shape_[shape_.size() - k]);
      if (own[own.size() - k] != 1) place += i % size * std::exchange(stride, stride * size);
      i /= size;
    }
    return place;
  }

  /// As one of the errors of eccmodes/_errors.py.
  [[noreturn]] void raise(nb::handle type, const std::exception& error) const {
    PyErr_SetString(type.ptr(), in_own_terms(error.what()).c_str());
    throw nb::python_error();
  }

  [[noreturn]] void raise(const OutsideModel& error) const {
    raise(helpers.outside_model(in_own_terms(error.what(), true).c_str(), static_cast<int>(error.cause),
                                error.parameter, error.value, error.limit));
  }

  [[noreturn]] void raise(const detail::Refused<std::domain_error>& error) const {
    const auto part = [&](const detail::Refusal::Part& at) { return nb::str(error.what() + at.first, at.size); };
    const bool is_unnamed = error.container != nullptr && part(error.name).equal(nb::str("the value"));
    raise(helpers.refused_input(in_own_terms(error.what()).c_str(),
                                is_unnamed ? nb::str(error.container) : part(error.name), part(error.value),
                                part(error.range)));
  }

  /// "eccmodes::f: binaries[7]: e = ..." becomes "eccmodes.function: e[1, 3] = ...". With `rests_on_all`, an
  /// argument's limit depends on the others, so the element is named even if that argument is one number.
  [[nodiscard]] std::string in_own_terms(std::string message, bool rests_on_all = false) const {
    if (!message.starts_with("eccmodes::")) return message;
    message.erase(0, message.find(": ") + 2);
    std::optional<std::size_t> element = element_;
    for (const std::string container : {"binaries", "sources", "nodes", "phases", "times", "frequencies"}) {
      if (!message.starts_with(container + "[")) continue;
      if (shape_.empty() && container == "sources") break;  // those of a bank are not broadcast here
      element = std::stoull(message.substr(container.size() + 1));
      message.erase(0, message.find(": ") + 2);
      if (const std::string unnamed = "the value"; message.starts_with(unnamed))
        message.replace(0, unnamed.size(), container);
    }
    if (element && !shape_.empty()) {
      const std::string name = message.substr(0, message.find(" = "));
      const auto named =
          std::find_if(arguments_.begin(), arguments_.end(), [&](const Reals& x) { return name == x.name; });
      if (named == arguments_.end() || (rests_on_all && named->shape().empty())) {
        message.insert(0, "at " + text(index_in(shape_, *element), "[]") + ", ");
      } else if (!named->shape().empty()) {
        message.insert(name.size(), text(index_in(named->shape(), place_in(named->shape(), *element)), "[]"));
      }
    }
    return std::string("eccmodes.") + function + ": " + message;
  }

 private:
  [[noreturn]] static void raise(const nb::object& error) {
    PyErr_SetObject(error.type().ptr(), error.ptr());
    throw nb::python_error();
  }

  static Shape index_in(Shape shape, std::size_t place) {
    for (auto size = shape.rbegin(); size != shape.rend(); ++size) {
      const auto count = static_cast<std::size_t>(*size);
      *size = static_cast<Py_ssize_t>(place % count);
      place /= count;
    }
    return shape;
  }

  static std::string text(const Shape& numbers, const char* brackets) {
    std::string joined(1, brackets[0]);
    for (const Py_ssize_t n : numbers) joined += (joined.size() > 1 ? ", " : "") + std::to_string(n);
    return joined + brackets[1];
  }

  std::vector<Reals> arguments_;
  Shape shape_;
  std::optional<std::size_t> element_;  ///< the one in hand
};

template <class F>
auto without_gil(F f) {
  const nb::gil_scoped_release release;
  return f();
}

/// The positional arguments of a call. The Python side always passes them all.
using Arguments = const nb::args&;

/// Defines a function, whose errors then carry its name.
inline void define(nb::module_& module, const char* name, nb::object (*body)(Call&, Arguments)) {
  module.def(name, [name, body](const nb::args& arguments) {
    Call call(name);
    try {
      return body(call, arguments);
    } catch (const OutsideModel& error) {
      call.raise(error);
    } catch (const detail::Refused<std::domain_error>& error) {
      call.raise(error);
    } catch (const std::length_error& error) {
      call.raise(helpers.limit_error, error);
    } catch (const std::logic_error& error) {
      call.raise(helpers.input_error, error);
    }
  });
}

/// The arrays of f(x), which returns one value or a tuple of them, over all elements.
template <class F>
nb::object map(Call& call, F f) {
  using Value = decltype(f(nullptr));
  if constexpr (requires { std::tuple_size<Value>::value; } && !std::is_same_v<Value, Complex>) {
    return [&]<std::size_t... k>(std::index_sequence<k...>)->nb::object {
      std::tuple results{Result<std::tuple_element_t<k, Value>>(call.shape())...};
      without_gil(
          [&] { call.for_each([&](std::size_t i, const double* x) { std::tie(std::get<k>(results)[i]...) = f(x); }); });
      return nb::make_tuple(std::get<k>(results).get()...);
    }
    (std::make_index_sequence<std::tuple_size_v<Value>>());
  } else {
    Result<Value> result(call.shape());
    without_gil([&] { call.for_each([&](std::size_t i, const double* x) { result[i] = f(x); }); });
    return result.get();
  }
}

inline Order order_of(const Call& call, nb::handle value) {
  return member<Order>(call.function, "order", value, "Order");
}

/// From the two last items of the arguments, memory and tail_scale.
inline Effects effects_of(const Call& call, nb::handle arguments) {
  const Py_ssize_t size = PyTuple_GET_SIZE(arguments.ptr());
  const nb::handle memory = PyTuple_GET_ITEM(arguments.ptr(), size - 2);
  const double flag = PyBool_Check(memory.ptr()) ? double(memory.is(Py_True)) : scalar(call.function, "memory", memory);
  if (flag != 0 && flag != 1) refuse(call.function, "memory must be True or False");
  return {flag == 1,
          member<TailScale>(call.function, "tail_scale", PyTuple_GET_ITEM(arguments.ptr(), size - 1), "TailScale")};
}

/// The shape of a result with one row for each of `rows` things.
inline Shape with_rows(std::size_t rows, Shape shape) {
  shape.insert(shape.begin(), static_cast<Py_ssize_t>(rows));
  return shape;
}

}  // namespace binding
