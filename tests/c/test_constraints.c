/* Constraints, scales and stopping, through the public header. */
#include <math.h>
#include <string.h>

#include "check.h"

enum { DIM = 4, BUDGET = 1500 };
static const double lower[DIM] = {1, 1, 1, 1}, upper[DIM] = {5, 5, 5, 5}, x0[DIM] = {1, 5, 5, 1};

/* Problem 71 of Hock and Schittkowski (1981). */
#define HS71_OPTIMUM 17.0140173
static const double least[2] = {25, 40}, most[2] = {INFINITY, 40};
static const hsopt_constraints limits = {
    .size = sizeof limits, .count = 2, .lower = least, .upper = most};

static double hs71(int n, double *x, double *constraints, void *data) {
    (void)n, (void)data;
    constraints[0] = x[0] * x[1] * x[2] * x[3];
    constraints[1] = x[0] * x[0] + x[1] * x[1] + x[2] * x[2] + x[3] * x[3];
    return x[0] * x[3] * (x[0] + x[1] + x[2]) + x[2];
}

static hsopt_options options_for(const char *method, const hsopt_constraints *constraints) {
    hsopt_options options = box_options(DIM, lower, upper, method, BUDGET);
    options.x0 = x0;
    options.constraints = constraints;
    return options;
}

static void step(hsopt_run *run) {
    double x[DIM], constraints[2];
    CHECK(hsopt_ask(run, x, 1) == 1);
    double value = hs71(DIM, x, constraints, NULL);
    CHECK(hsopt_tell_constrained(run, &value, constraints, 1, NULL) == HSOPT_OK);
}

static void test_every_way_of_driving_agrees(const char *method) {
    hsopt_options options = options_for(method, &limits);
    hsopt_objective objective = HSOPT_OBJECTIVE_INIT;
    objective.constrained_function = hs71;
    objective.workers = 2;
    double whole[DIM], stepped[DIM], reported[2], expected[2];
    hsopt_result result = HSOPT_RESULT_INIT;
    CHECK(hsopt_minimize(&objective, &options, whole, &result, NULL) == HSOPT_OK);
    if (strcmp(method, "auto") == 0 || strcmp(method, "sqp") == 0)
        CHECK(result.violation == 0 && fabs(result.value - HS71_OPTIMUM) < 1e-5);

    hsopt_run *run;
    options.constraints = NULL;
    CHECK(hsopt_run_create(&options, &run, NULL) == HSOPT_OK);
    CHECK(hsopt_run_constrain(run, &limits, NULL) == HSOPT_OK);
    for (int i = 0; i < BUDGET; i++) {
        step(run);
        if (i % 37 == 0)
            CHECK(reload(&run) == HSOPT_OK);
    }
    CHECK(hsopt_run_result(run, stepped, NULL, NULL) == HSOPT_OK);
    CHECK(memcmp(whole, stepped, sizeof whole) == 0);
    hs71(DIM, whole, expected, NULL);
    CHECK(hsopt_run_constraints(run, NULL, reported) == 2);
    CHECK(memcmp(reported, expected, sizeof expected) == 0);
    hsopt_run_free(run);
}

/* The variables sum to `total`, and x0 - x1 is at most -1. */
static hsopt_status make_rows(double total, hsopt_linear **rows) {
    return hsopt_linear_create(2, DIM, (int64_t[]){0, 4, 6}, (int32_t[]){0, 1, 2, 3, 0, 1},
                               (double[]){1, 1, 1, 1, 1, -1}, (double[]){total, -INFINITY},
                               (double[]){total, -1}, rows, NULL);
}

static double bowl(int n, double *x, void *data) {
    (void)data;
    double sum = 0;
    for (int j = 0; j < n; j++)
        sum += (x[j] - 2) * (x[j] - 2);
    return sum;
}

static double bowl_inside_rows(int n, double *x, void *data) {
    CHECK(fabs(x[0] + x[1] + x[2] + x[3] - 10) <= 1e-6 && x[0] - x[1] <= -1);
    return bowl(n, x, data);
}

static hsopt_status solve_within_rows(void *method) {
    hsopt_linear *rows;
    hsopt_status status = make_rows(10, &rows);
    if (status != HSOPT_OK)
        return status;
    hsopt_constraints constraints = HSOPT_CONSTRAINTS_INIT;
    constraints.linear = rows;
    constraints.keep_feasible = (uint8_t[]){0, 1};
    hsopt_options options = options_for(method, NULL);
    options.max_evals = 300;
    hsopt_objective objective = HSOPT_OBJECTIVE_INIT;
    objective.function = bowl_inside_rows;
    hsopt_run *run;
    hsopt_result result = HSOPT_RESULT_INIT;
    if ((status = hsopt_run_create(&options, &run, NULL)) == HSOPT_OK &&
        (status = hsopt_run_constrain(run, &constraints, NULL)) == HSOPT_OK &&
        (status = reload(&run)) == HSOPT_OK &&
        (status = hsopt_advance(run, &objective, NULL, NULL)) == HSOPT_OK) {
        hsopt_run_result(run, NULL, &result, NULL);
        /* The nearest point is (2, 3, 2.5, 2.5). */
        CHECK(result.violation == 0 && (strcmp(method, "auto") || result.value < 1.5 + 1e-6));
    }
    hsopt_run_free(run);
    hsopt_linear_free(rows);
    return status;
}

static hsopt_result minimize_bowl(hsopt_options options) {
    hsopt_objective objective = HSOPT_OBJECTIVE_INIT;
    objective.function = bowl;
    hsopt_result result = HSOPT_RESULT_INIT;
    CHECK(hsopt_minimize(&objective, &options, NULL, &result, NULL) == HSOPT_OK);
    return result;
}

static void test_rows_that_admit_no_point(void) {
    hsopt_linear *rows;
    CHECK(make_rows(21, &rows) == HSOPT_OK);
    hsopt_constraints constraints = HSOPT_CONSTRAINTS_INIT;
    constraints.linear = rows;
    hsopt_options options = options_for("auto", &constraints);
    hsopt_result result = minimize_bowl(options);
    CHECK(result.stop_reason == HSOPT_STOP_INFEASIBLE && result.evaluations == 1);
    constraints.keep_feasible = (uint8_t[]){1, 1};
    hsopt_run *run;
    CHECK(hsopt_run_create(&options, &run, NULL) == HSOPT_ERROR_ARGUMENT);
    hsopt_linear_free(rows);
}

static void test_scales_and_stopping(void) {
    hsopt_options options = options_for("auto", NULL);
    options.integer = (uint8_t[]){1, 1, 1, 1};
    hsopt_result result = minimize_bowl(options);
    CHECK(result.stop_reason == HSOPT_STOP_EXHAUSTED && result.evaluations == 625);

    options.integer = NULL;
    options.lower = (double[]){-INFINITY, 0, 1e-9, -1e20};
    options.upper = (double[]){INFINITY, INFINITY, 1e9, 1e20};
    options.logarithmic = (uint8_t[]){0, 0, 1, 0};
    options.tolerance = 1e-8;
    options.max_evals = 100000;
    result = minimize_bowl(options);
    CHECK(result.stop_reason == HSOPT_STOP_CONVERGED && result.value < 1e-8);
}

static void go_on(hsopt_run *run) {
    hsopt_objective objective = {.size = sizeof objective, .constrained_function = hs71};
    hsopt_advance(run, &objective, &(hsopt_pause){.size = sizeof(hsopt_pause), .evaluations = 25},
                  NULL);
}

static void test_mutated_state(const char *method, int steps) {
    hsopt_options options = options_for(method, &limits);
    hsopt_run *run;
    CHECK(hsopt_run_create(&options, &run, NULL) == HSOPT_OK);
    for (int i = 0; i < steps; i++)
        step(run);
    check_damaged_copies(run, 1000, 0x43, go_on);
}

int main(void) {
    for (size_t i = 0; hsopt_method_name(i); i++) {
        test_every_way_of_driving_agrees(hsopt_method_name(i));
        CHECK(solve_within_rows((void *)hsopt_method_name(i)) == HSOPT_OK);
    }
    check_each_allocation_failing(solve_within_rows, "auto");
    test_rows_that_admit_no_point();
    test_scales_and_stopping();
    test_mutated_state("sqp", 12);
    test_mutated_state("auto", 700);
    return 0;
}
