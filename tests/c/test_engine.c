/* The engine, through the public header, for every registered method. */
#include <math.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "check.h"

enum { DIM = 5, BUDGET = 900 };
static const double lower[DIM] = {-5, -5, 0, 2, -1e-3}, upper[DIM] = {5, 5, 9, 2, 1e-3};
static const uint8_t integer[DIM] = {0, 0, 1, 0, 0};

static double bowl(int n, double *x, void *data) {
    (void)data;
    double sum = 0;
    for (int j = 0; j < n; j++) {
        CHECK(x[j] >= lower[j] && x[j] <= upper[j] && (!integer[j] || x[j] == rint(x[j])));
        sum += fabs(x[j] - 0.3);
    }
    return x[0] < -4 ? NAN : sum;
}

static hsopt_options options_for(const char *method) {
    hsopt_options options = box_options(DIM, lower, upper, method, BUDGET);
    options.integer = integer;
    options.seed = 3;
    return options;
}

static hsopt_objective bowl_objective(void) {
    hsopt_objective objective = HSOPT_OBJECTIVE_INIT;
    objective.function = bowl;
    return objective;
}

typedef struct {
    double x[DIM];
    hsopt_result result;
} outcome;

static outcome minimized(hsopt_objective objective, hsopt_options options) {
    outcome found = {.result = HSOPT_RESULT_INIT};
    CHECK(hsopt_minimize(&objective, &options, found.x, &found.result, NULL) == HSOPT_OK);
    CHECK(found.result.evaluations == BUDGET && found.result.stop_reason == HSOPT_STOP_MAX_EVALS);
    CHECK(found.result.value == bowl(DIM, found.x, NULL));
    return found;
}

static outcome finished(hsopt_run *run) {
    outcome found = {.result = HSOPT_RESULT_INIT};
    CHECK(hsopt_run_result(run, found.x, &found.result, NULL) == HSOPT_OK);
    hsopt_run_free(run);
    return found;
}

static void check_same(outcome a, outcome b) {
    CHECK(memcmp(a.x, b.x, sizeof a.x) == 0 && a.result.value == b.result.value);
    CHECK(a.result.evaluations == b.result.evaluations);
    CHECK(a.result.iterations == b.result.iterations);
}

static hsopt_run *created(hsopt_options options) {
    hsopt_run *run;
    CHECK(hsopt_run_create(&options, &run, NULL) == HSOPT_OK);
    return run;
}

static unsigned char *saved(const hsopt_run *run, size_t *size) {
    *size = hsopt_run_saved_size(run);
    unsigned char *bytes = malloc(*size);
    CHECK(hsopt_run_save(run, bytes, *size - 1, NULL) == HSOPT_ERROR_ARGUMENT);
    CHECK(hsopt_run_save(run, bytes, *size, NULL) == HSOPT_OK);
    return bytes;
}

static hsopt_run *reloaded(hsopt_run *run) {
    size_t size;
    unsigned char *bytes = saved(run, &size);
    hsopt_run *loaded;
    CHECK(hsopt_run_load(bytes, size, &loaded, NULL) == HSOPT_OK);
    CHECK(hsopt_run_compare(loaded, run, NULL) == HSOPT_OK);
    hsopt_run_free(run);
    free(bytes);
    return loaded;
}

/* Takes batches in pieces, and passes through the saved form between an ask and its tell. */
static outcome stepped(hsopt_options options) {
    hsopt_run *run = created(options);
    double points[3 * DIM], values[3];
    for (size_t turn = 0, count; (count = hsopt_ask(run, points, 3)); turn++) {
        if (turn % 17 == 1)
            run = reloaded(run);
        for (size_t i = 0; i < count; i++)
            values[i] = bowl(DIM, points + i * DIM, NULL);
        CHECK(hsopt_tell(run, values, NULL, count, NULL) == HSOPT_OK);
    }
    return finished(run);
}

static size_t flaky_batch(size_t count, int n, const double *points, size_t stride, double *values,
                          double *violations, void *data) {
    (void)violations;
    for (size_t i = 0; i < count; i++) {
        if (++*(int *)data % 101 == 0)
            return i;
        double x[DIM];
        values[i] = bowl(n, memcpy(x, points + i * stride, sizeof x), NULL);
    }
    return count;
}

static outcome despite_failures(hsopt_options options) {
    int calls = 0, failures = 0;
    hsopt_objective objective = HSOPT_OBJECTIVE_INIT;
    objective.batch = flaky_batch;
    objective.data = &calls;
    hsopt_pause pause = HSOPT_PAUSE_INIT;
    pause.evaluations = 37;
    hsopt_run *run = created(options);
    while (hsopt_run_stop_reason(run) == HSOPT_RUNNING)
        failures += hsopt_advance(run, &objective, &pause, NULL) == HSOPT_ERROR_OBJECTIVE;
    CHECK(failures == calls / 101 && calls == BUDGET + failures);
    return finished(run);
}

static void test_every_way_of_driving_agrees(const char *method) {
    hsopt_options options = options_for(method);
    options.parameters = &(hsopt_parameter){"batch_size", 8, NULL};
    for (; options.parameter_count < 2; options.parameter_count++) {
        hsopt_objective objective = bowl_objective();
        outcome expected = minimized(objective, options);
        check_same(stepped(options), expected);
        check_same(despite_failures(options), expected);
        objective.workers = 2;
        check_same(minimized(objective, options), expected);
    }
}

static hsopt_status minimize_save_and_load(void *method) {
    hsopt_options options = options_for(method);
    hsopt_objective objective = bowl_objective();
    hsopt_error error = {""};
    hsopt_run *run = NULL, *loaded = NULL;
    options.max_evals = 100;
    hsopt_status status = hsopt_minimize(&objective, &options, NULL, NULL, &error);
    if (status == HSOPT_OK)
        status = hsopt_run_create(&options, &run, &error);
    if (status == HSOPT_OK)
        status = hsopt_run_load(saved_bytes, save(run), &loaded, &error);
    if (status == HSOPT_OK)
        status = hsopt_advance(loaded, &objective, NULL, &error);
    CHECK(status == HSOPT_OK || strstr(error.message, "memory"));
    hsopt_run_free(run);
    hsopt_run_free(loaded);
    return status;
}

static void test_each_parameter_at_its_ends(const char *method) {
    hsopt_parameter_info info = HSOPT_PARAMETER_INFO_INIT;
    for (size_t i = 0; hsopt_method_parameter(method, i, &info, NULL) == HSOPT_OK && info.name;
         i++) {
        double ends[] = {info.least, info.whole ? fmin(info.most, info.least + 200) : info.most};
        for (int end = 0; end < 2; end++) {
            hsopt_options options = options_for(method);
            options.parameters = &(hsopt_parameter){info.name, ends[end], NULL};
            options.parameter_count = 1;
            minimized(bowl_objective(), options);
        }
        hsopt_parameter below = {info.name, -fabs(info.least) * 2 - 1, NULL};
        hsopt_error error;
        CHECK(hsopt_method_check(method, &below, 1, &error) == HSOPT_ERROR_ARGUMENT);
        CHECK(strstr(error.message, info.name));
    }
}

typedef struct {
    const hsopt_problem *problem;
    size_t first_method;
    double values[64];
} tour;

static void *visit_every_method(void *data) {
    tour *trip = data;
    size_t count = 0;
    while (hsopt_method_name(count))
        count++;
    CHECK(count <= 64);
    for (size_t turn = 0; turn < count; turn++) {
        size_t index = (trip->first_method + turn) % count;
        hsopt_objective objective = HSOPT_OBJECTIVE_INIT;
        hsopt_options options = HSOPT_OPTIONS_INIT;
        hsopt_result result = HSOPT_RESULT_INIT;
        objective.problem = trip->problem;
        options.method = hsopt_method_name(index);
        options.max_evals = 4000;
        CHECK(hsopt_minimize(&objective, &options, NULL, &result, NULL) == HSOPT_OK);
        trip->values[index] = result.value;
    }
    return NULL;
}

static void test_threads_share_a_problem_and_nothing_else(void) {
    hsopt_problem *problem;
    CHECK(hsopt_classic_create("rastrigin", 7, NULL, NULL, &problem, NULL) == HSOPT_OK);
    tour trips[4], alone = {.problem = problem};
    pthread_t threads[4];
    for (size_t i = 0; i < 4; i++) {
        trips[i] = (tour){.problem = problem, .first_method = i / 2};
        CHECK(pthread_create(&threads[i], NULL, visit_every_method, &trips[i]) == 0);
    }
    visit_every_method(&alone);
    for (size_t i = 0; i < 4; i++) {
        CHECK(pthread_join(threads[i], NULL) == 0);
        CHECK(memcmp(trips[i].values, alone.values, sizeof alone.values) == 0);
    }
    hsopt_problem_free(problem);
}

static void check_refused(hsopt_options options, hsopt_status status, const char *words) {
    hsopt_run *run = (hsopt_run *)&options;
    hsopt_error error;
    CHECK(hsopt_run_create(&options, &run, &error) == status);
    CHECK(!run && strstr(error.message, words));
}

#define CHECK_REFUSED(member, value, status, words)                                                \
    do {                                                                                           \
        hsopt_options changed = options_for("hs");                                                 \
        changed.member = value;                                                                    \
        check_refused(changed, HSOPT_ERROR_##status, words);                                       \
    } while (0)

static void test_bad_options(void) {
    static const double outside[DIM] = {0, 7, 0, 2, 0};
    CHECK_REFUSED(size, 0, ARGUMENT, "_INIT");
    CHECK_REFUSED(dim, 0, ARGUMENT, "not 0");
    CHECK_REFUSED(dim, HSOPT_MAX_DIM + 1, LIMIT, "100,000");
    CHECK_REFUSED(lower, NULL, ARGUMENT, "lower");
    CHECK_REFUSED(lower, outside, ARGUMENT, "bounds[1]");
    CHECK_REFUSED(x0, outside, ARGUMENT, "x0[1]");
    CHECK_REFUSED(method, "nonesuch", ARGUMENT, "nonesuch");
    CHECK_REFUSED(parameter_count, 1, ARGUMENT, "parameters");
    CHECK_REFUSED(max_evals, -1, ARGUMENT, "max_evals");
    CHECK_REFUSED(max_time, NAN, ARGUMENT, "max_time");
}

static void test_calls_out_of_order(void) {
    hsopt_options options = options_for("hs");
    options.max_evals = 1;
    hsopt_run *run = created(options);
    double x[DIM], again[DIM], values[2] = {1, 2};
    hsopt_objective nothing = HSOPT_OBJECTIVE_INIT;
    CHECK(hsopt_advance(run, &nothing, NULL, NULL) == HSOPT_ERROR_ARGUMENT);
    CHECK(hsopt_tell(run, values, NULL, 1, NULL) == HSOPT_ERROR_ORDER);
    CHECK(hsopt_ask(run, x, 1) == 1 && hsopt_ask(run, again, 1) == 1);
    CHECK(memcmp(x, again, sizeof x) == 0);
    CHECK(hsopt_tell(run, values, NULL, 2, NULL) == HSOPT_ERROR_ARGUMENT);
    CHECK(hsopt_tell(run, values, NULL, 1, NULL) == HSOPT_OK);
    CHECK(hsopt_ask(run, x, 1) == 0);
    CHECK(hsopt_tell(run, values, NULL, 1, NULL) == HSOPT_ERROR_ORDER);
    CHECK(finished(run).result.value == 1);
}

/* Each struct lies in a block of exactly its stated size, so ASan sees any step past it. */
static void test_callers_of_other_releases(void) {
    hsopt_options options = options_for("hs");
    hsopt_objective objective = bowl_objective();
    options.seed = 0;
    outcome expected = minimized(objective, options);

    options.seed = 99;
    options.size = offsetof(hsopt_options, seed);
    size_t result_size = offsetof(hsopt_result, violation);
    void *older = memcpy(malloc(options.size), &options, options.size);
    char *result = memcpy(malloc(result_size), &result_size, sizeof result_size);
    CHECK(hsopt_minimize(&objective, older, NULL, (void *)result, NULL) == HSOPT_OK);
    CHECK(memcmp(result + offsetof(hsopt_result, value), &expected.result.value, 8) == 0);
    free(older);
    free(result);

    struct {
        hsopt_result known;
        double later;
    } newer = {{.size = sizeof newer}, 42};
    CHECK(hsopt_minimize(&objective, &options, NULL, &newer.known, NULL) == HSOPT_OK);
    CHECK(newer.known.evaluations == BUDGET && newer.later == 42);
}

static void check_unloadable(unsigned char *bytes, size_t size, int sealed, const char *words) {
    unsigned char *copy = memcpy(malloc(size + !size), bytes, size);
    if (sealed)
        seal(copy, size);
    hsopt_run *run;
    hsopt_error error;
    CHECK(hsopt_run_load(copy, size, &run, &error) == HSOPT_ERROR_FORMAT);
    CHECK(!run && strstr(error.message, words));
    free(copy);
}

static void test_damaged_state(void) {
    hsopt_run *run = created(options_for("hs"));
    size_t size;
    unsigned char *bytes = saved(run, &size);
    for (size_t at = 0; at < size; at++) {
        check_unloadable(bytes, at, 0, "saved");
        if (at >= 24)
            check_unloadable(bytes, at, 1, "cannot load");
        bytes[at] ^= 0x10;
        check_unloadable(bytes, size, 0, "saved");
        bytes[at] ^= 0x10;
    }
    bytes[8] = 200;
    check_unloadable(bytes, size, 1, "format version 200");
    free(bytes);
    hsopt_run_free(run);
}

int main(void) {
    test_threads_share_a_problem_and_nothing_else(); /* first, so that they race to start up */
    for (size_t i = 0; hsopt_method_name(i); i++) {
        const char *method = hsopt_method_name(i);
        test_every_way_of_driving_agrees(method);
        test_each_parameter_at_its_ends(method);
        check_each_allocation_failing(minimize_save_and_load, (void *)method);
    }
    test_bad_options();
    test_calls_out_of_order();
    test_callers_of_other_releases();
    test_damaged_state();
    return 0;
}
