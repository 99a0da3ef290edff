/* Monotonic basin hopping, as pagmo's manual describes it. Nothing tells the size of a basin, so
 * the steps grow when a descent falls back, and shrink when it does not. */
#include "methods/auto/hopping.h"

#include "methods/common/normals.h"

#define RETURNS 0.2 /* the share of hops that should fall back; the rest then land close by */
#define RETURN_DISTANCE 0.4 /* of a hop's length: nearer than that lies no other bottom */
#define REACH_RATE 0.3      /* so that ten hops can double or halve the steps */
#define FIRST_REACH 0.03    /* steps grow four times as fast as they shrink, so they begin small */
#define MOST_REACH 0.5      /* longer steps end on the bounds */

void hopping_open(hopping *h) { h->reach[0] = h->reach[1] = FIRST_REACH; }

void hopping_fields(hopping *h, const hsopt_search *search, hsopt_fields *f) {
    hsopt_field_values(f, "hop.reach", ENTRY_REALS, h->reach, 2);
    hsopt_field_count(f, "hop.moves_all", &h->moves_all, 0, 1);
    hsopt_field_real(f, "hop.length", &h->length);
    hsopt_field_row(f, "hop.origin", &h->origin, search);
}

static double distance(const hsopt_search *search, const double *a, const double *b) {
    double sum = 0;
    for (size_t j = 0; j < search->dim; j++)
        sum += (a[j] - b[j]) * (a[j] - b[j]);
    return sqrt(sum);
}

void hop_from(hopping *h, hsopt_search *search, const double *origin, double *row) {
    h->moves_all = random_below(&search->random, 2);
    size_t chosen = random_below(&search->random, (uint32_t)search->dim);
    draw_normals(&search->vectors, row, search->stride);
    for (size_t j = 0; j < search->stride; j++) {
        bool moves = j < search->dim && (h->moves_all || is_among_few(search, j, chosen));
        double step = row[j] * h->reach[h->moves_all] * search->range[j];
        row[j] = moves ? clamp(origin[j] + step, search->lower[j], search->upper[j]) : origin[j];
    }
    copy_row(h->origin, origin, search->stride);
    h->length = distance(search, origin, row);
}

bool hop_has_returned(const hopping *h, const hsopt_search *search, const double *row) {
    return distance(search, h->origin, row) <= RETURN_DISTANCE * h->length;
}

void hop_end(hopping *h, bool has_returned) {
    double *reach = &h->reach[h->moves_all];
    *reach = fmin(*reach * exp(REACH_RATE * (has_returned - RETURNS)), MOST_REACH);
}
