/* Helpers for the C tests. */
#ifndef HSOPT_TESTS_CHECK_H
#define HSOPT_TESTS_CHECK_H

#include "hsopt.h"

_Noreturn void check_failed(const char *file, int line, const char *condition);

#define CHECK(condition) ((condition) ? (void)0 : check_failed(__FILE__, __LINE__, #condition))

/* Runs `scenario` with its first allocation failing, then its second, and so on. Each such run
 * must return HSOPT_ERROR_MEMORY, and the last, with no failure, HSOPT_OK. LeakSanitizer finds
 * what a failed run leaves behind. */
void check_each_allocation_failing(hsopt_status (*scenario)(void *data), void *data);

/* The options that every test sets. */
hsopt_options box_options(int dim, const double *lower, const double *upper, const char *method,
                          int64_t budget);

/* Writes the run to `saved_bytes`, which one thread at a time may use, and returns its size. */
extern unsigned char saved_bytes[1 << 22];
size_t save(const hsopt_run *run);

/* Puts a loaded copy in the run's place. */
hsopt_status reload(hsopt_run **run);

/* Mends the checksum of saved bytes that were changed. */
void seal(unsigned char *bytes, size_t size);

/* Frees the run, after flipping `bits` in about so many places of its saved form, one at a time. A
 * damaged run with a mended checksum may load, but `go_on` must then stay within its memory. */
void check_damaged_copies(hsopt_run *run, size_t places, unsigned char bits,
                          void (*go_on)(hsopt_run *copy));

#endif
