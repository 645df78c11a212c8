/* A small C interface to eccmodes, in double. No exception crosses it, and it keeps no state. */
#ifndef ECCMODES_C_H
#define ECCMODES_C_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

enum eccmodes_status {
  ECCMODES_OK = 0,
  ECCMODES_BAD_INPUT = 1, /* std::domain_error, or a null pointer */
  ECCMODES_TOO_LARGE = 2, /* std::length_error */
  ECCMODES_NO_MEMORY = 3,
  ECCMODES_FAILED = 4
};

enum eccmodes_order { ECCMODES_NEWTONIAN, ECCMODES_HALF_PN, ECCMODES_ONE_PN, ECCMODES_ONE_AND_HALF_PN };

struct eccmodes_binary {
  double e, y, q, chi1, chi2;
};

struct eccmodes_term {
  int l, m, p;
  double re, im;
};

struct eccmodes_selection {
  size_t size;
  struct eccmodes_term* terms;
  double strain_error;
};

struct eccmodes_message {
  char text[512];
};

/* On failure each function leaves its output as it was. `message` may be NULL; on success it is set to "". */

/* Fills in re and im of each term, from its l, m and p. */
enum eccmodes_status eccmodes_amplitudes(const struct eccmodes_binary* binary, int order, struct eccmodes_term* terms,
                                         size_t size, struct eccmodes_message* message);

enum eccmodes_status eccmodes_norm_squared(const struct eccmodes_binary* binary, int order, int l, int m, double* norm,
                                           struct eccmodes_message* message);

/* Release the result with eccmodes_selection_free. */
enum eccmodes_status eccmodes_select(const struct eccmodes_binary* binary, int order, double tolerance,
                                     struct eccmodes_selection* selection, struct eccmodes_message* message);

void eccmodes_selection_free(struct eccmodes_selection* selection);

#ifdef __cplusplus
}
#endif

#endif
