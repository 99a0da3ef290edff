/* Results that agree on a variable have probably found its value, so a run between two of them
 * spends its evaluations on the other variables. After the coordinated retry of Wolz's fcmaes. */
#include "methods/auto/results.h"

#include "engine/frames.h"

#define SAME_PLACE 0.05  /* of each range: closer results would crowd out the others */
#define CENTRE_RANK 1.5  /* the mean ranks of the two results: the box should hold a good one, */
#define PARTNER_RANK 4.0 /* and take many shapes */
#define REACH 1.8        /* times their distance, so that the box holds more than both */
#define LEAST_REACH 0.03 /* of a range, so that a variable on which they agree can still move */

static size_t width_of(const results *m, const hsopt_search *search) {
    return m->holds_points ? search->variables->dim : search->dim;
}

static double *entry_at(const results *m, const hsopt_search *search, int64_t index) {
    return m->entries + (size_t)index * search->variables->stride;
}

void results_fields(results *m, const hsopt_search *search, bool holds_points, hsopt_fields *f) {
    m->holds_points = holds_points;
    hsopt_field_count(f, "results.count", &m->count, 0, MOST_RESULTS);
    hsopt_field_table(f, "results.entries", &m->entries, m->count + 1, MOST_RESULTS + 2,
                      width_of(m, search), search->variables->stride);
    hsopt_field_values(f, "results.values", ENTRY_REALS, m->scores, 2 * (size_t)m->count);
    hsopt_field_score(f, "results.latest", &m->latest);
    SCRATCH(f, m->rows, 2 * search->stride);
}

void results_note(results *m, const hsopt_search *search, const double *row, const double *point,
                  score at) {
    if (!better(at, m->latest))
        return;
    m->latest = at;
    memcpy(entry_at(m, search, m->count), m->holds_points ? point : row,
           width_of(m, search) * sizeof *row);
}

/* Each `slot`, 0 or 1, holds one row at a time. */
static const double *row_of(results *m, const hsopt_search *search, const double *entry,
                            size_t slot) {
    if (!m->holds_points)
        return entry;
    hsopt_row_of_point(search, entry, m->rows + slot * search->stride);
    return m->rows + slot * search->stride;
}

static bool is_near(results *m, const hsopt_search *search, const double *row, int64_t index) {
    const double *other = row_of(m, search, entry_at(m, search, index), 1);
    for (size_t j = 0; j < search->dim; j++) {
        if (fabs(row[j] - other[j]) > SAME_PLACE * search->range[j])
            return false;
    }
    return true;
}

/* Moves the entries from `from` on, and the latest with them. */
static void shift(results *m, const hsopt_search *search, int64_t to, int64_t from) {
    size_t count = (size_t)(m->count - from);
    memmove(entry_at(m, search, to), entry_at(m, search, from),
            (count + 1) * search->variables->stride * sizeof(double));
    memmove(m->scores + to, m->scores + from, count * sizeof(score));
    m->count += to - from;
}

static void insert(results *m, const hsopt_search *search, const double *entry, score at) {
    if (is_nan_score(at) || (m->count == MOST_RESULTS && no_worse(m->scores[m->count - 1], at)))
        return;
    const double *row = row_of(m, search, entry, 0);
    int64_t place = 0;
    for (; place < m->count && no_worse(m->scores[place], at); place++) {
        if (is_near(m, search, row, place))
            return;
    }
    for (int64_t i = m->count; i-- > place;) {
        if (is_near(m, search, row, i))
            shift(m, search, i, i + 1);
    }
    if (m->count == MOST_RESULTS)
        shift(m, search, MOST_RESULTS - 1, MOST_RESULTS);
    shift(m, search, place + 1, place);
    memcpy(entry_at(m, search, place), entry, width_of(m, search) * sizeof *entry);
    m->scores[place] = at;
}

void results_keep_latest(results *m, const hsopt_search *search) {
    double *spare = entry_at(m, search, MOST_RESULTS + 1);
    memcpy(spare, entry_at(m, search, m->count), width_of(m, search) * sizeof *spare);
    insert(m, search, spare, m->latest);
    m->latest = WORST_SCORE;
}

void results_merge(results *m, const hsopt_search *search, const results *other) {
    for (int64_t i = 0; i < other->count && other->scores[i].violation == 0; i++)
        insert(m, search, entry_at(other, search, i), other->scores[i]);
}

static int64_t draw_rank(hsopt_search *search, double mean, int64_t count) {
    return (int64_t)(-mean * log(1 - random_unit(&search->random))) % most_of(count, 1);
}

void results_cross(results *m, hsopt_search *search, double *row, double *sides) {
    int64_t first = draw_rank(search, CENTRE_RANK, m->count);
    int64_t second = draw_rank(search, PARTNER_RANK, m->count - 1);
    second += second >= first && m->count > 1;
    const double *centre = row_of(m, search, entry_at(m, search, first), 0);
    const double *partner = row_of(m, search, entry_at(m, search, second), 1);
    for (size_t j = 0; j < search->dim; j++) {
        double least = fmax(LEAST_REACH * search->range[j], search->whole_step[j]);
        double reach = fmax(REACH * fabs(centre[j] - partner[j]), least);
        double lower = fmax(centre[j] - reach, search->lower[j]);
        sides[j] = fmin(centre[j] + reach, search->upper[j]) - lower;
        row[j] = lower + sides[j] * random_unit(&search->random);
    }
}
