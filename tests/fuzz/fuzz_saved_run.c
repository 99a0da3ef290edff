/* The loader of saved runs. Seed it with make_seeds.py. The checksum is mended first, or no
 * mutation would get past it. Whatever loads must save again, and go on inside its box. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "engine/run.h"
#include "engine/saved/saved.h"

#define EVALUATIONS 60

/* A mutated size may ask for gigabytes, which take seconds to clear. libFuzzer needs 20 MB. */
const char *__asan_default_options(void) __attribute__((visibility("default")));
const char *__asan_default_options(void) {
    return "max_allocation_size_mb=24:allocator_may_return_null=1";
}

static void require(int condition) {
    if (!condition)
        abort();
}

static bool succeeded(hsopt_status status) {
    require(status == HSOPT_OK || status == HSOPT_ERROR_MEMORY);
    return status == HSOPT_OK;
}

static double checked_slope(int n, double *x, void *data) {
    const hsopt_variables *variables = data;
    double sum = 0;
    for (int j = 0; j < n; j++) {
        require(x[j] >= variables->lower[j] && x[j] <= variables->upper[j]);
        require(!variables->integer[j] || x[j] == rint(x[j]));
        sum += fabs(x[j] - 0.3);
    }
    return sum;
}

static void checked_slopes(int n, double *x, double *values, double *constraints, void *data) {
    hsopt_run *run = data;
    for (size_t k = 0; k < run->search.objectives; k++)
        values[k] = checked_slope(n, x, &run->variables) + (double)k * x[k % (size_t)n];
    for (size_t i = 0; i < run->constraints.count; i++)
        constraints[i] = x[i % (size_t)n] - 0.5;
}

static double constrained_slope(int n, double *x, double *constraints, void *data) {
    double value;
    checked_slopes(n, x, &value, constraints, data);
    return value;
}

static void read_front(hsopt_run *run) {
    double values[5 * HSOPT_MAX_OBJECTIVES];
    hsopt_front front = {.size = sizeof front, .capacity = 5, .values = values};
    require(hsopt_run_front(run, &front, NULL) == HSOPT_OK && front.count <= front.capacity);
    for (size_t i = 0; i < front.count * run->search.objectives; i++)
        require(!isnan(values[i]));
}

static void save_and_load(const hsopt_run *run) {
    size_t size = hsopt_run_saved_size(run);
    void *bytes = malloc(size);
    if (!bytes)
        return;
    hsopt_run *again;
    require(hsopt_run_save(run, bytes, size, NULL) == HSOPT_OK);
    if (succeeded(hsopt_run_load(bytes, size, &again, NULL)))
        require(hsopt_run_compare(again, run, NULL) == HSOPT_OK);
    hsopt_run_free(again);
    free(bytes);
}

static void go_on_in_order(hsopt_run *run) {
    hsopt_objective objective = HSOPT_OBJECTIVE_INIT;
    objective.data = run;
    if (hsopt_run_front_size(run)) {
        objective.vector_function = checked_slopes;
    } else if (run->constraints.count) {
        objective.constrained_function = constrained_slope;
    } else {
        objective.function = checked_slope;
        objective.data = &run->variables;
    }
    hsopt_pause pause = HSOPT_PAUSE_INIT;
    pause.evaluations = EVALUATIONS;
    succeeded(hsopt_advance(run, &objective, &pause, NULL));
}

/* The points that were out when it was saved come first. */
static void go_on_in_any_order(hsopt_run *run) {
    double *x = malloc(run->variables.dim * sizeof *x), values[HSOPT_MAX_OBJECTIVES];
    double *constraints = calloc(run->constraints.count + 1, sizeof *constraints);
    for (int i = 0; x && constraints && i < EVALUATIONS; i++) {
        int64_t id;
        size_t count;
        if (!succeeded(hsopt_ask_new(run, x, &id, 1, &count, NULL)) ||
            !hsopt_run_outstanding(run, x, &id, 1))
            break;
        checked_slopes(hsopt_run_dim(run), x, values, constraints, run);
        if (hsopt_tell_ids(run, &id, values, NULL, constraints, 1, NULL) != HSOPT_OK)
            break; /* a mutation may have put the ids out of order */
    }
    free(constraints);
    free(x);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    uint8_t *bytes = memcpy(malloc(size + !size), data, size);
    if (size >= 8)
        memcpy(bytes + size - 8, &(uint64_t){hsopt_checksum(bytes, size - 8)}, 8);
    hsopt_run *run;
    hsopt_error error = {""};
    hsopt_status status = hsopt_run_load(bytes, size, &run, &error);
    free(bytes);
    if (status != HSOPT_OK) {
        require(!run && error.message[0]);
        return 0;
    }
    save_and_load(run);
    if (hsopt_run_objectives(run, NULL) == HSOPT_SEVERAL &&
        hsopt_run_set_objectives(run, 3, NULL) != HSOPT_OK) { /* it may pass the limit on state */
        hsopt_run_free(run);
        return 0;
    }
    (hsopt_run_in_any_order(run) ? go_on_in_any_order : go_on_in_order)(run);
    if (hsopt_run_front_size(run))
        read_front(run);
    require(hsopt_run_result(run, NULL, &(hsopt_result)HSOPT_RESULT_INIT, NULL) == HSOPT_OK);
    hsopt_run_free(run);
    return 0;
}

size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t max_size);

static uint64_t telling_word(uint64_t old, uint64_t dice) {
    static const double reals[] = {NAN, INFINITY, -INFINITY, 1e308, -1e308, 5e-324, -1, 0.5, 1e18};
    static const int64_t wholes[] = {0, 1, -1, INT32_MAX, INT64_MAX / 2, INT64_MAX, INT64_MIN};
    uint64_t word, pick = dice >> 8;
    switch (dice % 5) {
    case 0:
        memcpy(&word, &reals[pick % (sizeof reals / sizeof *reals)], 8);
        return word;
    case 1:
        return (uint64_t)wholes[pick % (sizeof wholes / sizeof *wholes)];
    case 2:
        return pick % 16;
    case 3:
        return old + pick % 9 - 4;
    default:
        return old ^ UINT64_C(1) << pick % 64;
    }
}

static bool holds_runs(const uint8_t *name) {
    return name[0] == 12 &&
           (!memcmp(name + 1, "islands.runs", 12) || !memcmp(name + 1, "crew.helpers", 12));
}

/* Most bytes belong to a few arrays of reals, so this picks among fields, not among bytes. It steps
 * into the helpers and islands, each of which starts with its size. */
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t max_size, unsigned seed) {
    uint64_t dice = seed, length;
    size_t start = 0, words = 0, inner_end = 0;
    bool has_shapes = size > 8 && data[8] != 1; /* version 1 gave only a size */
    size_t head = has_shapes ? 18 : 9;
    for (size_t at = 16, seen = 0; at < size && size - at > head + data[at]; at += length) {
        const uint8_t *name = data + at, *sizes = name + 1 + name[0];
        uint64_t columns = 1;
        memcpy(&length, sizes + has_shapes, 8);
        if (has_shapes)
            memcpy(&columns, sizes + 9, 8);
        length *= columns * (has_shapes ? hsopt_entry_value_size(sizes[0]) : 1);
        at += head + name[0];
        if (length > size - at)
            break;
        if (holds_runs(name))
            inner_end = at + length;
        if (holds_runs(name) || !memcmp(name, "\3end", 4))
            length = at < inner_end ? 8 : 0;
        else if (length >= 8 && (dice = mix_bits(dice + 1)) % ++seen == 0)
            start = at, words = length / 8;
    }
    dice = mix_bits(dice + 1);
    if (!words || dice % 8 == 0)
        return LLVMFuzzerMutate(data, size, max_size);
    size_t first = dice % 8 == 1 ? 0 : (dice >> 8) % words, count = dice % 8 == 1 ? words : 1;
    for (uint8_t *at = data + start + 8 * first; count--; at += 8) {
        uint64_t word;
        memcpy(&word, at, 8);
        memcpy(at, &(uint64_t){telling_word(word, mix_bits(dice))}, 8);
    }
    return size;
}
