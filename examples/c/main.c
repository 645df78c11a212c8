/* Uses eccmodes from C: a selection, a norm, one amplitude, two spectra, and the handling of an error. */
#include <stdio.h>

#include "eccmodes_c.h"

int main(void) {
  struct eccmodes_binary binary = {.e = 0.7, .y = 0.2, .q = 0.25};
  struct eccmodes_selection selection = {0};
  struct eccmodes_term term = {.l = 2, .m = 2, .p = 5};
  struct eccmodes_message message;
  double norm = 0;

  if (eccmodes_amplitudes(&binary, ECCMODES_ONE_PN, &term, 1, &message) != ECCMODES_OK ||
      eccmodes_norm_squared(&binary, ECCMODES_ONE_PN, 2, 2, &norm, &message) != ECCMODES_OK ||
      eccmodes_select(&binary, ECCMODES_ONE_PN, 1e-4, &selection, &message) != ECCMODES_OK) {
    fprintf(stderr, "%s\n", message.text);
    return 1;
  }
  printf("%zu harmonics, strain error %.3e\n", selection.size, selection.strain_error);
  printf("N(2,2,5) = %.12f holds %.1f%% of its mode\n", term.re, 100 * term.re * term.re / norm);
  eccmodes_selection_free(&selection);

  const struct eccmodes_source source = {.m1 = 10, .m2 = 5, .e = 0.4, .orbital_frequency = 10};
  const struct eccmodes_observer observer = {.distance = 400, .theta = 0.8};
  const double frequency = 50;
  double plus[2];
  double cross[2];
  struct eccmodes_inspiral* inspiral = NULL;
  if (eccmodes_evolve(&source, ECCMODES_THREE_AND_HALF_PN_PHASING, NULL, &inspiral, &message) != ECCMODES_OK ||
      eccmodes_frequency_domain_strain(inspiral, &observer, ECCMODES_ONE_PN, 1e-4, &frequency, 1, plus, cross,
                                       &message) != ECCMODES_OK) {
    fprintf(stderr, "%s\n", message.text);
    return 1;
  }
  printf("h+(50 Hz) = %.3e%+.3ei / Hz\n", plus[0], plus[1]);
  eccmodes_inspiral_free(inspiral);

  const struct eccmodes_bodies bodies = {.chi1x = 0.3};
  struct eccmodes_coalescence* signal = NULL;
  if (eccmodes_coalesce(&source, &bodies, NULL, &signal, &message) != ECCMODES_OK ||
      eccmodes_coalescence_frequency_domain_strain(signal, &observer, 1e-4, &frequency, 1, plus, cross, &message) !=
          ECCMODES_OK) {
    fprintf(stderr, "%s\n", message.text);
    return 1;
  }
  printf("With precession and the merger, %.3e%+.3ei / Hz\n", plus[0], plus[1]);
  eccmodes_coalescence_free(signal);

  binary.e = 1.2;
  const enum eccmodes_status status = eccmodes_select(&binary, ECCMODES_ONE_PN, 1e-4, &selection, &message);
  printf("status %d: %s\n", (int)status, message.text);
  return status == ECCMODES_BAD_INPUT ? 0 : 1;
}
