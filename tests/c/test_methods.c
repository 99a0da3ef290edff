/* The protocol between the engine and its methods. */
#include <string.h>

#include "check.h"
#include "engine/run.h"

enum { DIM = 3 };
static const double lower[DIM] = {-5, 2, 0}, upper[DIM] = {5, 2, 900};
static const uint8_t integer[DIM] = {0, 0, 1};

static double bowl(int n, double *x, void *data) {
    (void)n, (void)data;
    return (x[0] - 1) * (x[0] - 1) + (x[2] - 7) * (x[2] - 7);
}

static hsopt_run *created(const char *method) {
    hsopt_options options = box_options(DIM, lower, upper, method, 20000);
    options.integer = integer;
    hsopt_run *run;
    CHECK(hsopt_run_create(&options, &run, NULL) == HSOPT_OK);
    return run;
}

static void test_what_the_engine_cannot_adapt_is_refused_by_name(void) {
    const hsopt_method *method;
    for (size_t i = 0; (method = hsopt_method_at(i)); i++) {
        hsopt_error error;
        CHECK(hsopt_method_admits(method, HANDLES_CONSTRAINT_VALUES | HANDLES_ANY_ORDER, &error) ==
              HSOPT_OK);
        CHECK(hsopt_method_admits(method, HANDLES_SEVERAL_OBJECTIVES, &error) ==
              HSOPT_ERROR_ARGUMENT);
        CHECK(strstr(error.message, method->name) && strstr(error.message, "several objectives"));
        CHECK(method->start || !(method->handles & HANDLES_RESTARTS));
    }
}

static int64_t convergences(const char *method) {
    hsopt_run *run = created(method);
    hsopt_objective objective = {.size = sizeof objective, .function = bowl};
    CHECK(hsopt_advance(run, &objective, NULL, NULL) == HSOPT_OK);
    int64_t count = run->convergences;
    hsopt_run_free(run);
    return count;
}

static void test_convergence_is_reported(void) {
    CHECK(convergences("cmaes") > 1 && convergences("coordinate") > 1);
    CHECK(convergences("lbfgs") > 1 && convergences("lshade") > 1);
    CHECK(convergences("hs") == 0);
}

static void test_records_hold_ids_and_the_points_as_seen(void) {
    hsopt_run *run = created("fpa");
    enum { FLOWERS = 50 };
    double points[FLOWERS * DIM], values[FLOWERS] = {0};
    for (int64_t generation = 0; generation < 3; generation++) {
        CHECK(hsopt_ask(run, points, FLOWERS) == FLOWERS);
        const hsopt_records *r = &run->records;
        CHECK(r->count == FLOWERS && r->first_id == generation * FLOWERS);
        for (size_t i = 0; i < FLOWERS; i++) {
            const double *seen = r->points + i * r->point_stride;
            CHECK(memcmp(seen, points + i * DIM, sizeof(double[DIM])) == 0);
            CHECK(seen[1] == 2 && seen[2] == rint(512 * r->rows[i * run->search.stride + 1]));
        }
        CHECK(hsopt_tell(run, values, NULL, FLOWERS, NULL) == HSOPT_OK);
    }
    hsopt_run_free(run);
}

int main(void) {
    test_what_the_engine_cannot_adapt_is_refused_by_name();
    test_convergence_is_reported();
    test_records_hold_ids_and_the_points_as_seen();
    return 0;
}
