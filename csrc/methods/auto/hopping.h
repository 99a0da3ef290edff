/* Where to start a descent so that it ends in a basin next to the best one. */
#ifndef HSOPT_METHODS_AUTO_HOPPING_H
#define HSOPT_METHODS_AUTO_HOPPING_H

#include "methods/common/budget.h"

typedef struct {
    double reach[2]; /* as fractions of each range: of a few variables' steps, and of all's */
    int64_t moves_all;
    double length, *origin; /* of the hop under way */
} hopping;

void hopping_open(hopping *h) ISA_SYMBOL(hopping_open);
void hopping_fields(hopping *h, const hsopt_search *search, hsopt_fields *f)
    ISA_SYMBOL(hopping_fields);

/* A step in a few variables moves the `chosen` one, and about one more. */
static inline bool is_among_few(hsopt_search *search, size_t j, size_t chosen) {
    return j == chosen || random_below(&search->random, (uint32_t)search->dim) == 0;
}

/* Writes `origin` with a few variables, or all of them, moved by normal steps. */
void hop_from(hopping *h, hsopt_search *search, const double *origin, double *row)
    ISA_SYMBOL(hop_from);

/* Whether a descent that has come to `row` is back in the basin that it left. */
bool hop_has_returned(const hopping *h, const hsopt_search *search, const double *row)
    ISA_SYMBOL(hop_has_returned);

void hop_end(hopping *h, bool has_returned) ISA_SYMBOL(hop_end);

#endif
