/* `auto` on choices and permutations: valid points, exact resume, and damaged states. */
#include <math.h>
#include <string.h>

#include "check.h"
#include "engine/saved/saved.h"
#include "support/random.h"

/* Two reals, an integer, two choices, and permutations of 2 and of 6 items. */
enum { DIM = 13, BUDGET = 1500, MOST_BATCH = 512 };
static const double all_lower[DIM] = {-INFINITY, 1e-3, 1, -1, 0};
static const double all_upper[DIM] = {5, 10, 30, 1, 3, 1, 1, 5, 5, 5, 5, 5, 5};
static const uint8_t integer[DIM] = {[2] = 1}, logarithmic[DIM] = {[1] = 1, [2] = 1};
static const uint8_t unordered[DIM] = {[3] = 1, [4] = 1};
static const int32_t permutations[DIM] = {[5] = 2, [7] = 6};
static unsigned char damaged[sizeof saved_bytes];

typedef enum { SMOOTH, KINKED, RIPPLED, HOLED, CONSTRAINED, OPAQUE, NOISY, SHAPES } shape;

/* It has the variables from `first` to before `end`. */
typedef struct {
    shape shape;
    int first, end;
    double batch_size;
} job;

static double evaluate(job j, const double *given, int64_t call, double *constraint) {
    double x[DIM] = {0, 1, 4, 0, 0, 0, 1, 0, 1, 2, 3, 4, 5};
    memcpy(x + j.first, given, (size_t)(j.end - j.first) * sizeof *x);
    unsigned seen = 0;
    double a = x[0] - x[3], b = log(x[1]) - x[4] / 2, sum = fabs(x[2] - 4 - x[4]) + x[5] + x[3];
    for (int k = 0; k < DIM; k++)
        CHECK(x[k] >= all_lower[k] && x[k] <= all_upper[k] && (k < 2 || x[k] == rint(x[k])));
    for (int place = 0; place < 6; place++) {
        seen |= 1u << (int)x[7 + place];
        sum += fabs(x[7 + place] - place);
    }
    CHECK(seen == 63 && x[5] != x[6]);
    *constraint = 0.5 - a - x[4] - x[12] / 10;
    sum += j.shape == KINKED ? fabs(a + b) + fabs(a - b) : a * a + b * b;
    sum += j.shape == RIPPLED ? 3 - 2 * cos(9 * a) - cos(9 * b) : 0;
    sum += j.shape == NOISY ? (double)(mix_bits((uint64_t)call) % 100) / 1000 : 0;
    return j.shape != HOLED ? sum : x[4] == 2 || x[8] == 3 ? NAN : a > 0.1 ? INFINITY : sum;
}

static hsopt_run *create(job j) {
    hsopt_constraints constraints = HSOPT_CONSTRAINTS_INIT;
    constraints.count = 1;
    constraints.lower = &(double){-INFINITY};
    constraints.upper = &(double){0};
    hsopt_options options = HSOPT_OPTIONS_INIT;
    options.dim = j.end - j.first;
    options.lower = all_lower + j.first;
    options.upper = all_upper + j.first;
    options.integer = integer + j.first;
    options.logarithmic = logarithmic + j.first;
    options.unordered = unordered + j.first;
    options.permutations = permutations + j.first;
    options.constraints = j.shape == CONSTRAINED ? &constraints : NULL;
    options.parameters = &(hsopt_parameter){"batch_size", j.batch_size, NULL};
    options.parameter_count = j.batch_size > 0;
    options.noisy = j.shape == NOISY;
    options.max_evals = BUDGET;
    hsopt_run *run;
    CHECK(hsopt_run_create(&options, &run, NULL) == HSOPT_OK);
    return run;
}

/* Adds the batch's values to `trace`. False once the run is over. */
static bool step(job j, hsopt_run *run, uint64_t *trace) {
    static double points[MOST_BATCH * DIM], values[MOST_BATCH], constraints[MOST_BATCH];
    size_t count = hsopt_ask(run, points, MOST_BATCH);
    for (size_t i = 0; i < count; i++) {
        values[i] = evaluate(j, points + i * (size_t)(j.end - j.first),
                             run->search.evaluations + (int64_t)i, &constraints[i]);
        *trace = mix_bits(*trace ^ hsopt_checksum(&values[i], sizeof *values));
    }
    if (count && j.shape == CONSTRAINED)
        hsopt_tell_constrained(run, values, constraints, count, NULL);
    else if (count)
        hsopt_tell(run, values, j.shape == OPAQUE ? constraints : NULL, count, NULL);
    return count;
}

/* One of the method's own fields gets a wild value. */
static void survive_damage(job j, const hsopt_run *run, size_t size, random_stream *random) {
    static const double reals[] = {NAN, INFINITY, -INFINITY, 1e308, -1e308, 0, -1, 1e-320};
    static saved_entries saved;
    memset(&saved, 0, sizeof saved);
    memcpy(damaged, saved_bytes, size);
    CHECK(hsopt_read_version2(damaged + 16, size - 24, &saved, NULL) == HSOPT_OK);
    size_t first = (size_t)(hsopt_entry_find(&saved, "auto.revision", ENTRY_COUNTS) - saved.items);
    const saved_entry *e =
        &saved.items[first + random_below(random, (uint32_t)(saved.count - first))];
    size_t width = hsopt_entry_value_size(e->type), count = e->rows * e->columns;
    if (!count)
        return;
    void *to = damaged + (e->data - damaged) + width * random_below(random, (uint32_t)count);
    int64_t whole = (int64_t)random_below(random, 16) - 2;
    memcpy(to, e->type == ENTRY_REALS ? (const void *)&reals[whole & 7] : &whole, width);
    seal(damaged, size);
    hsopt_run *copy;
    CHECK(hsopt_run_load(damaged, size, &copy, NULL) == HSOPT_OK);
    while (copy->search.evaluations < run->search.evaluations + 30 && step(j, copy, &(uint64_t){0}))
        continue;
    hsopt_run_free(copy);
}

static uint64_t trace_of(job j, bool resumes) {
    hsopt_run *run = create(j);
    random_stream random = random_seeded(1, j.shape);
    uint64_t trace = 0;
    while (step(j, run, &trace)) {
        if (!resumes || random_below(&random, j.batch_size ? 6 : 24))
            continue;
        hsopt_ask(run, (double[DIM]){0}, random_below(&random, 2));
        size_t size = save(run);
        survive_damage(j, run, size, &random);
        hsopt_run_free(run);
        CHECK(hsopt_run_load(saved_bytes, size, &run, NULL) == HSOPT_OK);
    }
    CHECK(run->best.violation == 0 && run->best.value < 3);
    hsopt_run_free(run);
    return trace;
}

int main(void) {
    static const int spans[][2] = {{0, DIM}, {0, 5}, {2, 7}, {5, DIM}};
    for (shape s = 0; s < SHAPES; s++) {
        for (int k = 0; k < 4; k++) {
            job j = {s, spans[k][0], spans[k][1], (s + k) % 3 ? 0 : 5};
            CHECK(trace_of(j, false) == trace_of(j, true));
        }
    }
    return 0;
}
