// Python objects as numbers and arrays. Plain floats and arrays are read here, and the rest by eccmodes/_arguments.py.
#pragma once

#include <nanobind/nanobind.h>

#include <array>
#include <complex>
#include <cstring>
#include <eccmodes/eccmodes.hpp>
#include <optional>
#include <string>
#include <vector>

namespace binding {

namespace nb = nanobind;
using namespace eccmodes;
using Complex = std::complex<double>;
using Shape = std::vector<Py_ssize_t>;

/// What the module takes from Python. It is looked up on import, and lives as long as the process.
struct Helpers {
  nb::handle as_array, refuse_array, refuse_enum, empty, ndarray, real_type, complex_type, int_type;
  nb::handle input_error, refused_input, outside_model, limit_error;
};
inline Helpers helpers;

inline void find_helpers() {
  const auto from = [](const char* module, const char* name) {
    return nb::object(nb::module_::import_(module).attr(name)).release();
  };
  const auto type = [&](const char* code) { return from("numpy", "dtype")(code).release(); };
  helpers = {from("eccmodes._arguments", "as_array"),
             from("eccmodes._arguments", "refuse_array"),
             from("eccmodes._arguments", "refuse_enum"),
             from("numpy", "empty"),
             from("numpy", "ndarray"),
             type("d"),
             type("D"),
             type("i"),
             from("eccmodes._errors", "InputError"),
             from("eccmodes._errors", "refused_input"),
             from("eccmodes._errors", "outside_model"),
             from("eccmodes._errors", "LimitError")};
}

[[noreturn]] inline void refuse(const char* function, const std::string& what) {
  throw std::domain_error(std::string("eccmodes.") + function + ": " + what);
}

/// The memory of a C-contiguous array. The array is kept alive, and NumPy never moves the memory of one that is.
struct Memory {
  nb::object owner;
  void* data = nullptr;
  std::size_t bytes = 0;
  Shape shape;

  /// False unless the array holds items of this format.
  bool open(nb::handle array, const char* format) {
    Py_buffer view;
    if (PyObject_GetBuffer(array.ptr(), &view, PyBUF_RECORDS_RO) != 0) {
      PyErr_Clear();
      return false;
    }
    const bool fits = std::strcmp(view.format, format) == 0 && PyBuffer_IsContiguous(&view, 'C') != 0 &&
                      reinterpret_cast<std::uintptr_t>(view.buf) % alignof(double) == 0;
    if (fits)
      *this = {nb::borrow(array), view.buf, static_cast<std::size_t>(view.len),
               Shape(view.shape, view.shape + view.ndim)};
    PyBuffer_Release(&view);
    return fits;
  }
};

/// A real argument: one number, or an array. `unit` is what a quantity is converted to.
class Reals {
 public:
  const char* name;

  Reals(const char* function, const char* of, nb::handle value, const char* unit) : name(of) {
    if (PyFloat_Check(value.ptr())) {
      single_ = PyFloat_AS_DOUBLE(value.ptr());
    } else if (long whole = 0; PyLong_CheckExact(value.ptr()) && nb::try_cast(value, whole)) {
      single_ = static_cast<double>(whole);
    } else if (!value.type().is(helpers.ndarray) || !array_.open(value, "d")) {
      if (!array_.open(helpers.as_array(function, name, value, unit), "d"))
        refuse(function, std::string(name) + " cannot be read");
    }
  }

  [[nodiscard]] const Shape& shape() const { return array_.shape; }
  [[nodiscard]] std::span<const double> values() const {
    if (!array_.owner.is_valid()) return {&single_, 1};
    return {static_cast<const double*>(array_.data), array_.bytes / sizeof(double)};
  }

 private:
  double single_ = 0;
  Memory array_;
};

/// `instead` names the function that takes an array there, if there is one.
inline double scalar(const char* function, const char* name, nb::handle value, const char* unit = "",
                     const char* instead = "") {
  if (PyFloat_Check(value.ptr())) return PyFloat_AS_DOUBLE(value.ptr());
  const Reals given(function, name, value, unit);
  if (!given.shape().empty()) helpers.refuse_array(function, name, instead);
  return given.values()[0];
}

inline std::optional<double> optional_scalar(const char* function, const char* name, nb::handle value,
                                             const char* unit = "") {
  return value.is_none() ? std::nullopt : std::optional(scalar(function, name, value, unit));
}

/// It throws the library's kind of error, so that a Call can name the element.
inline int whole(const char* name, double x) {
  if (!(x >= -0x1p31 && x < 0x1p31 && x == std::floor(x)))
    detail::refuse("", name, x, "a whole number that fits 32 bits");
  return static_cast<int>(x);
}

/// A limit on work. Infinity means none.
inline std::size_t limit(const char* function, const char* name, nb::handle value) {
  const double x = scalar(function, name, value);
  if (!(x >= 0 && x == std::floor(x))) detail::refuse("", name, x, "a whole number >= 0");
  return x < 0x1p63 ? static_cast<std::size_t>(x) : std::numeric_limits<std::size_t>::max();
}

/// A bare 1 would look like 1PN and mean 0.5PN, so only members of the enumeration are taken.
template <class Enum>
Enum member(const char* function, const char* name, nb::handle value, const char* enumeration) {
  if (std::strcmp(Py_TYPE(value.ptr())->tp_name, enumeration) != 0 || !PyLong_Check(value.ptr()))
    helpers.refuse_enum(function, name, value, enumeration);
  return static_cast<Enum>(PyLong_AsLong(value.ptr()));
}

/// n whole numbers.
template <std::size_t n>
std::array<int, n> integers(const char* function, const char* name, nb::handle value) {
  std::array<int, n> result{};
  bool plain = PyTuple_CheckExact(value.ptr()) && PyTuple_GET_SIZE(value.ptr()) == n;
  for (std::size_t k = 0; plain && k < n; ++k) {
    PyObject* item = PyTuple_GET_ITEM(value.ptr(), k);
    plain = PyLong_CheckExact(item) && nb::try_cast(nb::handle(item), result[k]);
  }
  if (plain) return result;
  const Reals given(function, name, value, "");
  if (given.shape() != Shape{n})
    refuse(function, std::string(name) + (n == 2 ? " must be given as (l, m)" : " must be given as (l, m, p)"));
  for (std::size_t k = 0; k < n; ++k) result[k] = whole(name, given.values()[k]);
  return result;
}

inline Mode mode_of(const char* function, nb::handle value, const char* name = "mode") {
  const auto [l, m] = integers<2>(function, name, value);
  return {l, m};
}

/// None, or anything that yields pairs.
inline std::vector<Mode> modes_of(const char* function, nb::handle value) {
  std::vector<Mode> modes;
  if (value.is_none() || (PyTuple_CheckExact(value.ptr()) && PyTuple_GET_SIZE(value.ptr()) == 0)) return modes;
  for (const nb::handle item : value) modes.push_back(mode_of(function, item, "modes"));
  if (modes.empty() && PyIter_Check(value.ptr()) != 0)  // it has been used up, and no pairs would mean all
    detail::refuse("", "modes", "an iterator that yields nothing", "a list, or None for all");
  return modes;
}

/// An array of shape (n, 3), anything with the arrays l, m and p, or anything that yields triples.
inline std::vector<Harmonic> harmonics_of(const char* function, nb::handle value) {
  std::vector<Harmonic> list;
  const auto add = [&](double l, double m, double p) { list.push_back({whole("l", l), whole("m", m), whole("p", p)}); };
  if (!PyList_CheckExact(value.ptr()) && nb::hasattr(value, "p")) {
    const std::array<Reals, 3> columns{{{function, "l", value.attr("l"), ""},
                                        {function, "m", value.attr("m"), ""},
                                        {function, "p", value.attr("p"), ""}}};
    const auto& [l, m, p] = columns;
    if (l.shape() != p.shape() || m.shape() != p.shape()) refuse(function, "l, m and p differ in shape");
    for (std::size_t i = 0; i < p.values().size(); ++i) add(l.values()[i], m.values()[i], p.values()[i]);
  } else if (value.type().is(helpers.ndarray)) {
    const Reals rows(function, "harmonics", value, "");
    const auto x = rows.values();
    if (!x.empty() && (rows.shape().size() != 2 || rows.shape()[1] != 3))
      refuse(function, "harmonics must have the shape (n, 3)");
    for (std::size_t i = 0; i < x.size(); i += 3) add(x[i], x[i + 1], x[i + 2]);
  } else {
    for (const nb::handle item : value) {
      const auto [l, m, p] = integers<3>(function, "harmonics", item);
      list.push_back({l, m, p});
    }
  }
  return list;
}

/// A new NumPy array, which C++ fills in place.
template <class T>
class Result {
 public:
  explicit Result(std::size_t size) : Result(nb::int_(size)) {}
  explicit Result(const Shape& shape) : Result(as_tuple(shape)) { single_ = shape.empty(); }

  T& operator[](std::size_t i) { return items_[i]; }
  std::span<T> items() { return items_; }

  /// With no dimensions, it is a NumPy scalar.
  [[nodiscard]] nb::object get() const { return single_ ? nb::object(array_[nb::tuple()]) : array_; }

 private:
  explicit Result(const nb::object& shape)
      : array_(helpers.empty(shape, std::is_same_v<T, double> ? helpers.real_type
                                    : std::is_same_v<T, int>  ? helpers.int_type
                                                              : helpers.complex_type)) {
    Py_buffer view;
    if (PyObject_GetBuffer(array_.ptr(), &view, PyBUF_WRITABLE) != 0) throw nb::python_error();
    items_ = {static_cast<T*>(view.buf), static_cast<std::size_t>(view.len) / sizeof(T)};
    PyBuffer_Release(&view);
  }

  static nb::object as_tuple(const Shape& shape) {
    nb::list sizes;
    for (const Py_ssize_t size : shape) sizes.append(size);
    return nb::tuple(sizes);
  }

  nb::object array_;
  std::span<T> items_;
  bool single_ = false;
};

/// The array of get(item) over a container.
template <class Items, class Get>
nb::object column(const Items& items, Get get) {
  Result<decltype(get(*items.begin()))> result(items.size());
  std::transform(items.begin(), items.end(), result.items().begin(), get);
  return result.get();
}

}  // namespace binding
