/* A small C interface to eccmodes, in double. No exception crosses it, and it keeps no state. */
#ifndef ECCMODES_C_H
#define ECCMODES_C_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

enum eccmodes_status {
  ECCMODES_OK = 0,
  ECCMODES_BAD_INPUT = 1, /* std::domain_error, a source outside the model too, or a null pointer */
  ECCMODES_TOO_LARGE = 2, /* std::length_error */
  ECCMODES_NO_MEMORY = 3,
  ECCMODES_FAILED = 4
};

enum eccmodes_order {
  ECCMODES_NEWTONIAN,
  ECCMODES_HALF_PN,
  ECCMODES_ONE_PN,
  ECCMODES_ONE_AND_HALF_PN,
  ECCMODES_TWO_PN
};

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

/* Complex numbers are pairs of doubles, laid out as `double complex` is. */

struct eccmodes_harmonic {
  int l, m, p;
};

/* Complex number i * binary_count + k of `out` is harmonic i at binary k. */
enum eccmodes_status eccmodes_amplitudes_along(const struct eccmodes_binary* binaries, size_t binary_count, int order,
                                               const struct eccmodes_harmonic* harmonics, size_t harmonic_count,
                                               double* out, struct eccmodes_message* message);

/* Inspirals. Masses are in solar masses, times in seconds, frequencies in Hz and distances in Mpc. */

/* The phasing is twice the post-Newtonian order, from 0 to this. */
enum { ECCMODES_THREE_AND_HALF_PN_PHASING = 7 };

enum eccmodes_ending {
  ECCMODES_REACHED_Y,
  ECCMODES_REACHED_FREQUENCY,
  ECCMODES_REACHED_TIME,
  ECCMODES_Y_SERIES,
  ECCMODES_E_SERIES,
  ECCMODES_K_SERIES,
  ECCMODES_CONTACT = 7
};

struct eccmodes_source {
  double m1, m2, e, orbital_frequency, chi1, chi2, mean_anomaly, mean_phase;
};

/* As in EvolveOptions of the C++ library. 0 stands for the default. */
struct eccmodes_evolve_options {
  double end_y, end_frequency, end_time, start_frequency, start_time, phase_tolerance;
  size_t max_steps;
};

struct eccmodes_span {
  double start, end;
  enum eccmodes_ending ending;
};

struct eccmodes_state {
  double e, y, mean_anomaly, mean_phase;
};

struct eccmodes_observer {
  double distance, theta, phi;
};

struct eccmodes_inspiral;

/* `options` may be NULL. Release the result with eccmodes_inspiral_free. Threads may share it. */
enum eccmodes_status eccmodes_evolve(const struct eccmodes_source* source, int phasing,
                                     const struct eccmodes_evolve_options* options, struct eccmodes_inspiral** inspiral,
                                     struct eccmodes_message* message);

/* As in BodyOptions of the C++ library. A kappa of 0 follows from lambda. */
struct eccmodes_bodies {
  double chi1x, chi1y, chi2x, chi2y, lambda1, lambda2, kappa1, kappa2;
};

/* The same, with spins in the plane and tides. `bodies` may be NULL. */
enum eccmodes_status eccmodes_evolve_bodies(const struct eccmodes_source* source, const struct eccmodes_bodies* bodies,
                                            int phasing, const struct eccmodes_evolve_options* options,
                                            struct eccmodes_inspiral** inspiral, struct eccmodes_message* message);

void eccmodes_inspiral_free(struct eccmodes_inspiral* inspiral);

enum eccmodes_status eccmodes_inspiral_span(const struct eccmodes_inspiral* inspiral, struct eccmodes_span* span,
                                            struct eccmodes_message* message);

enum eccmodes_status eccmodes_inspiral_state(const struct eccmodes_inspiral* inspiral, double t,
                                             struct eccmodes_state* state, struct eccmodes_message* message);

/* As in Orientation of the C++ library. */
struct eccmodes_orientation {
  double chi1[3], chi2[3], normal[3], frame[4];
};

enum eccmodes_status eccmodes_inspiral_orientation(const struct eccmodes_inspiral* inspiral, double t,
                                                   struct eccmodes_orientation* orientation,
                                                   struct eccmodes_message* message);

/* `plus` and `cross` take `size` doubles each. */
enum eccmodes_status eccmodes_time_domain_strain(const struct eccmodes_inspiral* inspiral,
                                                 const struct eccmodes_observer* observer, int order, double tolerance,
                                                 const double* times, size_t size, double* plus, double* cross,
                                                 struct eccmodes_message* message);

/* `plus` and `cross` take `size` complex numbers each. */
enum eccmodes_status eccmodes_frequency_domain_strain(const struct eccmodes_inspiral* inspiral,
                                                      const struct eccmodes_observer* observer, int order,
                                                      double tolerance, const double* frequencies, size_t size,
                                                      double* plus, double* cross, struct eccmodes_message* message);

/* Whole signals: inspiral, merger and ringdown. */

/* `values` are complex numbers, r h / M in LALSuite's convention, one for each time. */
struct eccmodes_circular_mode {
  int l, m;
  const double* values;
};

/* Another model's circular signal. `t` is in units of the total mass. */
struct eccmodes_circular_modes {
  const double* t;
  size_t size;
  const struct eccmodes_circular_mode* modes;
  size_t mode_count;
};

/* As in CoalesceOptions of the C++ library. 0 and NULL stand for the defaults. */
struct eccmodes_coalesce_options {
  double start_frequency;
  const struct eccmodes_circular_modes* circular;
  int peak_at_zero, ignore_disruption;
};

struct eccmodes_times {
  double start, full_from, source, peak, end;
};

struct eccmodes_coalescence;

/* `bodies` and `options` may be NULL. Release the result with eccmodes_coalescence_free. Threads may share it. */
enum eccmodes_status eccmodes_coalesce(const struct eccmodes_source* source, const struct eccmodes_bodies* bodies,
                                       const struct eccmodes_coalesce_options* options,
                                       struct eccmodes_coalescence** coalescence, struct eccmodes_message* message);

/* The same, with the source given at a time before the peak, such as -500, in total masses. Its orbital_frequency is 0.
 */
enum eccmodes_status eccmodes_coalesce_at(const struct eccmodes_source* source, const struct eccmodes_bodies* bodies,
                                          double reference_time, const struct eccmodes_coalesce_options* options,
                                          struct eccmodes_coalescence** coalescence, struct eccmodes_message* message);

void eccmodes_coalescence_free(struct eccmodes_coalescence* coalescence);

enum eccmodes_status eccmodes_coalescence_times(const struct eccmodes_coalescence* coalescence,
                                                struct eccmodes_times* times, struct eccmodes_message* message);

/* Either output may be NULL. */
enum eccmodes_status eccmodes_coalescence_state(const struct eccmodes_coalescence* coalescence, double t,
                                                struct eccmodes_state* state, struct eccmodes_orientation* orientation,
                                                struct eccmodes_message* message);

enum eccmodes_status eccmodes_coalescence_time_domain_strain(const struct eccmodes_coalescence* coalescence,
                                                             const struct eccmodes_observer* observer, double tolerance,
                                                             const double* times, size_t size, double* plus,
                                                             double* cross, struct eccmodes_message* message);

enum eccmodes_status eccmodes_coalescence_frequency_domain_strain(const struct eccmodes_coalescence* coalescence,
                                                                  const struct eccmodes_observer* observer,
                                                                  double tolerance, const double* frequencies,
                                                                  size_t size, double* plus, double* cross,
                                                                  struct eccmodes_message* message);

/* `out` takes `size` complex numbers. */
enum eccmodes_status eccmodes_coalescence_mode(const struct eccmodes_coalescence* coalescence, double distance, int l,
                                               int m, double tolerance, const double* times, size_t size, double* out,
                                               struct eccmodes_message* message);

#ifdef __cplusplus
}
#endif

#endif
