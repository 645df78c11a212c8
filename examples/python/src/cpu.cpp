// Tells which builds of the module this processor and its operating system can run. It uses no special instructions.
#include <nanobind/nanobind.h>

NB_MODULE(_cpu, module) {  // NOLINT(performance-unnecessary-value-param): the macro declares it
#if defined(__x86_64__)
  __builtin_cpu_init();
  const bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") && __builtin_cpu_supports("bmi") &&
                    __builtin_cpu_supports("bmi2");
  const bool avx512 = avx2 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
                      __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512bw");
#else
  const bool avx2 = false;
  const bool avx512 = false;
#endif
  module.attr("avx2") = avx2;
  module.attr("avx512") = avx512;
}
