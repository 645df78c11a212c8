#include "eccmodes_c.h"

#include <cstdio>
#include <eccmodes/eccmodes.hpp>
#include <new>

namespace {

template <class T>
T& required(T* pointer, const char* name) {
  if (pointer == nullptr) throw std::domain_error(std::string("eccmodes: ") + name + " is a null pointer");
  return *pointer;
}

eccmodes::Binary<double> from_c(const eccmodes_binary* binary) {
  const eccmodes_binary& b = required(binary, "binary");
  return {b.e, b.y, b.q, b.chi1, b.chi2};
}

template <class F>
eccmodes_status guarded(eccmodes_message* message, F f) noexcept {
  const auto report = [message](eccmodes_status status, const char* text) {
    if (message != nullptr) std::snprintf(message->text, sizeof message->text, "%s", text);
    return status;
  };
  try {
    f();
    return report(ECCMODES_OK, "");
  } catch (const std::domain_error& error) {
    return report(ECCMODES_BAD_INPUT, error.what());
  } catch (const std::length_error& error) {
    return report(ECCMODES_TOO_LARGE, error.what());
  } catch (const std::bad_alloc&) {
    return report(ECCMODES_NO_MEMORY, "eccmodes: out of memory");
  } catch (...) {
    return report(ECCMODES_FAILED, "eccmodes: unexpected error");
  }
}

}  // namespace

eccmodes_status eccmodes_amplitudes(const eccmodes_binary* binary, int order, eccmodes_term* terms, size_t size,
                                    eccmodes_message* message) {
  return guarded(message, [&] {
    if (size > 0) required(terms, "terms");
    std::vector<eccmodes::Harmonic> list(size);
    for (size_t i = 0; i < size; ++i) list[i] = {terms[i].l, terms[i].m, terms[i].p};
    std::vector<std::complex<double>> values(size);
    eccmodes::amplitudes(from_c(binary), std::move(list), values, static_cast<eccmodes::Order>(order));
    for (size_t i = 0; i < size; ++i) {
      terms[i].re = values[i].real();
      terms[i].im = values[i].imag();
    }
  });
}

eccmodes_status eccmodes_norm_squared(const eccmodes_binary* binary, int order, int l, int m, double* norm,
                                      eccmodes_message* message) {
  return guarded(message, [&] {
    required(norm, "norm") = eccmodes::norm_squared(from_c(binary), {l, m}, static_cast<eccmodes::Order>(order));
  });
}

eccmodes_status eccmodes_select(const eccmodes_binary* binary, int order, double tolerance,
                                eccmodes_selection* selection, eccmodes_message* message) {
  return guarded(message, [&] {
    eccmodes_selection& out = required(selection, "selection");
    const auto chosen =
        eccmodes::select_harmonics(from_c(binary), tolerance, {.order = static_cast<eccmodes::Order>(order)});
    out = {chosen.size(), new eccmodes_term[chosen.size()], chosen.strain_error()};
    for (size_t i = 0; i < chosen.size(); ++i) {
      const auto& [h, value] = chosen[i];
      out.terms[i] = {h.l, h.m, h.p, value.real(), value.imag()};
    }
  });
}

void eccmodes_selection_free(eccmodes_selection* selection) {
  if (selection == nullptr) return;
  delete[] selection->terms;
  *selection = {};
}
