/* Asking and telling in any order, added points, noise and a raised budget. */
#include <math.h>
#include <stdbool.h>
#include <string.h>

#include "check.h"
#include "support/error.h"

enum { DIM = 3, WORKERS = 6 };
static const double lower[DIM] = {-5, -5, -5}, upper[DIM] = {5, 5, 5};

static double bowl(const double *x) { return x[0] * x[0] + x[1] * x[1] + fabs(x[2]); }

static hsopt_options options_for(const char *method, int64_t budget, int noisy) {
    hsopt_options options = box_options(DIM, lower, upper, method, budget);
    options.noisy = noisy;
    return options;
}

/* Fills the free places, and tells one of the points that are out. */
static hsopt_status step(hsopt_run *run, size_t turn) {
    double points[WORKERS][DIM];
    int64_t ids[WORKERS];
    size_t count = hsopt_run_outstanding(run, *points, ids, WORKERS), more;
    count = count < WORKERS ? count : WORKERS;
    TRY(hsopt_ask_new(run, *points + count * DIM, ids + count, WORKERS - count, &more, NULL));
    if (count + more == 0)
        return HSOPT_ERROR_ORDER;
    size_t chosen = turn * turn / 3 % (count + more);
    double value = bowl(points[chosen]) + 0.01 * (double)(turn % 7);
    return hsopt_tell_ids(run, &ids[chosen], &value, NULL, NULL, 1, NULL);
}

static hsopt_status use_everything(hsopt_run **run, hsopt_run **longer, hsopt_options options) {
    TRY(hsopt_run_create(&options, run, NULL));
    TRY(hsopt_run_add_starts(*run, (double[]){1, 2, 3, 3, 2, 1}, 2, NULL));
    TRY(hsopt_run_add_known(*run, (double[]){1, 1, 1}, (double[]){3}, NULL, NULL, 1, NULL));
    for (size_t turn = 0; turn < (size_t)options.max_evals; turn++) {
        TRY(step(*run, turn));
        if (turn % 29 == 28)
            TRY(reload(run));
    }
    CHECK(hsopt_run_stop_reason(*run) == HSOPT_STOP_MAX_EVALS);
    options.max_evals += 10;
    TRY(hsopt_run_create(&options, longer, NULL));
    TRY(hsopt_run_extend(*run, *longer, NULL));
    for (size_t turn = 0; turn < 10; turn++)
        TRY(step(*run, turn));
    CHECK(hsopt_run_stop_reason(*run) == HSOPT_STOP_MAX_EVALS);
    return HSOPT_OK;
}

static hsopt_status whole_run(void *options) {
    hsopt_run *run = NULL, *longer = NULL;
    hsopt_status status = use_everything(&run, &longer, *(hsopt_options *)options);
    hsopt_run_free(run);
    hsopt_run_free(longer);
    return status;
}

static hsopt_status add_helpers(void *options) {
    hsopt_run *run, *copy = NULL;
    TRY(hsopt_run_create(options, &run, NULL));
    hsopt_status status = HSOPT_OK;
    double x[DIM];
    int64_t id;
    for (size_t i = 0, count; i < 4 && status == HSOPT_OK; i++)
        status = hsopt_ask_new(run, x, &id, 1, &count, NULL);
    if (status == HSOPT_OK)
        status = hsopt_run_load(saved_bytes, save(run), &copy, NULL);
    if (status == HSOPT_OK)
        status = hsopt_run_extend(copy, run, NULL);
    hsopt_run_free(run);
    hsopt_run_free(copy);
    return status;
}

static void test_calls_out_of_order(void) {
    hsopt_options options = options_for("lshade", 1000, 0);
    hsopt_run *run;
    double points[5][DIM], values[5] = {5, 4, 3, 2, 1};
    int64_t ids[5];
    size_t count;
    CHECK(hsopt_run_create(&options, &run, NULL) == HSOPT_OK);
    CHECK(hsopt_ask(run, *points, 4) == 4);
    CHECK(hsopt_tell(run, values, NULL, 5, NULL) == HSOPT_ERROR_ORDER);
    CHECK(hsopt_run_add_starts(run, *points, 1, NULL) == HSOPT_ERROR_ORDER);
    CHECK(hsopt_tell(run, values, NULL, 4, NULL) == HSOPT_OK);
    CHECK(hsopt_tell(run, values, NULL, 1, NULL) == HSOPT_ERROR_ORDER);

    CHECK(hsopt_ask_new(run, *points, ids, 2, &count, NULL) == HSOPT_OK && count == 2);
    CHECK(hsopt_ask(run, *points, 1) == 0);
    CHECK(hsopt_tell(run, values, NULL, 1, NULL) == HSOPT_ERROR_ORDER);
    int64_t wrong[][2] = {{ids[0], ids[0]}, {ids[1], 99}, {ids[0], ~ids[0]}};
    for (int i = 0; i < 3; i++)
        CHECK(hsopt_tell_ids(run, wrong[i], values, NULL, NULL, 2, NULL) == HSOPT_ERROR_ORDER);
    CHECK(hsopt_tell_ids(run, ids, values, NULL, NULL, 2, NULL) == HSOPT_OK);
    CHECK(hsopt_tell_unasked(run, *points, &values[4], NULL, NULL, 1, NULL) == HSOPT_OK);
    hsopt_result result = HSOPT_RESULT_INIT;
    CHECK(hsopt_run_result(run, NULL, &result, NULL) == HSOPT_OK);
    CHECK(result.evaluations == 7 && result.value == 1 && isnan(result.value_error));
    hsopt_run_free(run);
}

/* Results from before a resume count, even if the points that are out fill the budget. */
static void test_unasked_points_displace_those_that_are_out(const char *method) {
    hsopt_options options = options_for(method, 5, 0);
    hsopt_run *run;
    double points[5][DIM], values[5] = {5, 4, 3, 2, 1};
    int64_t ids[5];
    size_t count;
    CHECK(hsopt_run_create(&options, &run, NULL) == HSOPT_OK);
    CHECK(hsopt_ask_new(run, *points, ids, 5, &count, NULL) == HSOPT_OK && count == 5);
    CHECK(hsopt_tell_ids(run, &ids[4], values, NULL, NULL, 1, NULL) == HSOPT_OK);
    CHECK(hsopt_tell_unasked(run, *points, values, NULL, NULL, 5, NULL) == HSOPT_ERROR_LIMIT);
    CHECK(hsopt_tell_unasked(run, *points, &values[3], NULL, NULL, 2, NULL) == HSOPT_OK);
    CHECK(hsopt_tell_ids(run, &ids[3], values, NULL, NULL, 1, NULL) == HSOPT_ERROR_ORDER);
    CHECK(reload(&run) == HSOPT_OK && hsopt_run_outstanding(run, *points, ids, 5) == 2);
    CHECK(hsopt_tell_ids(run, ids, values, NULL, NULL, 2, NULL) == HSOPT_OK);
    hsopt_result result = HSOPT_RESULT_INIT;
    CHECK(hsopt_run_result(run, NULL, &result, NULL) == HSOPT_OK);
    CHECK(result.evaluations == 5 && result.value == 1 &&
          result.stop_reason == HSOPT_STOP_MAX_EVALS);
    hsopt_run_free(run);
}

static void test_many_lanes_find_their_points(void) {
    enum { MANY = 300 };
    hsopt_options options = options_for("hs", 2 * MANY, 0);
    hsopt_run *run;
    double points[MANY][DIM];
    int64_t ids[MANY];
    size_t count;
    CHECK(hsopt_run_create(&options, &run, NULL) == HSOPT_OK);
    for (int round = 0; round < 2; round++) {
        CHECK(hsopt_ask_new(run, *points, ids, MANY, &count, NULL) == HSOPT_OK && count == MANY);
        for (size_t turn = 0; turn < MANY; turn++) {
            size_t i = 7 * turn % MANY;
            double value = bowl(points[i]);
            CHECK(hsopt_tell_ids(run, &ids[i], &value, NULL, NULL, 1, NULL) == HSOPT_OK);
            CHECK(hsopt_tell_ids(run, &ids[i], &value, NULL, NULL, 1, NULL) == HSOPT_ERROR_ORDER);
        }
    }
    double x[DIM];
    hsopt_result result = HSOPT_RESULT_INIT;
    CHECK(hsopt_run_result(run, x, &result, NULL) == HSOPT_OK && result.value == bowl(x));
    hsopt_run_free(run);
}

static void go_on(hsopt_run *run) {
    for (size_t turn = 0; turn < 20; turn++)
        step(run, turn);
}

static void test_mutated_state(hsopt_options options, size_t steps) {
    hsopt_run *run;
    CHECK(hsopt_run_create(&options, &run, NULL) == HSOPT_OK);
    for (size_t turn = 0; turn < steps; turn++)
        CHECK(step(run, turn) == HSOPT_OK);
    check_damaged_copies(run, 700, 0x03, go_on);
}

int main(void) {
    for (size_t i = 0; hsopt_method_name(i); i++) {
        const char *method = hsopt_method_name(i);
        hsopt_options plain = options_for(method, 400, 0), noisy = options_for(method, 400, 1);
        bool takes_differences = !strcmp(method, "lbfgs") || !strcmp(method, "sqp");
        test_unasked_points_displace_those_that_are_out(method);
        CHECK(whole_run(&plain) == HSOPT_OK);
        CHECK(whole_run(&noisy) == (takes_differences ? HSOPT_ERROR_ARGUMENT : HSOPT_OK));
    }
    hsopt_options small = options_for("hs", 100, 0);
    check_each_allocation_failing(add_helpers, &small);
    test_calls_out_of_order();
    test_many_lanes_find_their_points();
    test_mutated_state(options_for("hs", 100, 1), 85);
    test_mutated_state(options_for("auto", 500, 0), 100);
    test_mutated_state(options_for("auto", 500, 1), 100);
    return 0;
}
