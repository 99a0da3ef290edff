/* Islands, choices and permutations. */
#include <math.h>
#include <string.h>

#include "check.h"
#include "support/error.h"

enum { DIM = 7, ITEMS = 4, ISLANDS = 3 };
static const double lower[DIM] = {-5, -5, 2, 0, 0, 0, 0}, upper[DIM] = {5, 5, 6, 3, 3, 3, 3};
static const uint8_t unordered[DIM] = {[2] = 1};
static const int32_t permutations[DIM] = {[3] = ITEMS};

static double design(int n, double *x, void *data) {
    (void)n, (void)data;
    double sum = x[0] * x[0] + fabs(x[1]) + (x[2] != 4);
    unsigned seen = 0;
    CHECK(x[2] == rint(x[2]) && x[2] >= 2 && x[2] <= 6);
    for (int i = 0; i < ITEMS; i++) {
        seen |= 1u << (int)x[3 + i];
        sum += fabs(x[3 + i] - i);
    }
    CHECK(seen == (1u << ITEMS) - 1);
    return sum;
}

static hsopt_options options_for(const char *method, int64_t budget) {
    hsopt_options options = box_options(DIM, lower, upper, method, budget);
    options.unordered = unordered;
    options.permutations = permutations;
    options.islands = ISLANDS;
    return options;
}

static hsopt_status advance(hsopt_run *run, int workers, int64_t evaluations) {
    hsopt_objective objective = HSOPT_OBJECTIVE_INIT;
    objective.function = design;
    objective.workers = workers;
    hsopt_pause pause = HSOPT_PAUSE_INIT;
    pause.evaluations = evaluations;
    return hsopt_advance(run, &objective, &pause, NULL);
}

static hsopt_status send_away(hsopt_run *run, int index) {
    const hsopt_run *island = hsopt_run_island(run, index);
    if (!island)
        return HSOPT_OK;
    hsopt_run *copy;
    TRY(hsopt_run_load(saved_bytes, save(island), &copy, NULL));
    hsopt_status status = advance(copy, 1, 11);
    if (status == HSOPT_OK)
        status = hsopt_run_put_island(run, saved_bytes, save(copy), NULL);
    hsopt_run_free(copy);
    return status;
}

static hsopt_result finish(hsopt_run *run, double *x) {
    hsopt_result result = HSOPT_RESULT_INIT;
    CHECK(hsopt_run_result(run, x, &result, NULL) == HSOPT_OK);
    CHECK(result.stop_reason == HSOPT_STOP_MAX_EVALS);
    hsopt_run_free(run);
    return result;
}

static void test_every_way_gives_the_same_bits(hsopt_options options) {
    hsopt_run *runs[3];
    for (int i = 0; i < 3; i++)
        CHECK(hsopt_run_create(&options, &runs[i], NULL) == HSOPT_OK);
    CHECK(advance(runs[0], 2, 0) == HSOPT_OK);
    for (int64_t pause = 1; !hsopt_run_stop_reason(runs[1]); pause += 7) {
        CHECK(advance(runs[1], (int)(pause % 5), pause) == HSOPT_OK);
        size_t size = save(runs[1]);
        hsopt_run_free(runs[1]);
        CHECK(hsopt_run_load(saved_bytes, size, &runs[1], NULL) == HSOPT_OK);
    }
    for (int turn = 0; !hsopt_run_stop_reason(runs[2]); turn++)
        CHECK(send_away(runs[2], turn * turn / 2 % ISLANDS) == HSOPT_OK && turn < 10000);
    double x[3][DIM];
    hsopt_result first = finish(runs[0], x[0]);
    CHECK(first.evaluations == options.max_evals && first.value == design(DIM, x[0], NULL));
    for (int i = 1; i < 3; i++) {
        hsopt_result other = finish(runs[i], x[i]);
        CHECK(other.evaluations == first.evaluations && other.iterations == first.iterations);
        CHECK(memcmp(x[i], x[0], sizeof x[0]) == 0);
    }
}

static hsopt_status use_everything(hsopt_run **run, hsopt_run **longer, hsopt_options options) {
    TRY(hsopt_run_create(&options, run, NULL));
    TRY(hsopt_run_add_starts(*run, (double[]){1, 1, 3, 3, 2, 1, 0}, 1, NULL));
    TRY(send_away(*run, 1));
    TRY(advance(*run, 1, 0));
    options.max_evals += 10;
    TRY(hsopt_run_create(&options, longer, NULL));
    TRY(hsopt_run_extend(*run, *longer, NULL));
    return advance(*run, 1, 0);
}

static hsopt_status whole_run(void *options) {
    hsopt_run *run = NULL, *longer = NULL;
    hsopt_status status = use_everything(&run, &longer, *(hsopt_options *)options);
    hsopt_run_free(run);
    hsopt_run_free(longer);
    return status;
}

static void test_only_its_own_island_comes_back(void) {
    hsopt_options options = options_for("hs", 300);
    hsopt_run *run, *other;
    CHECK(hsopt_run_create(&options, &run, NULL) == HSOPT_OK);
    options.seed = 1;
    CHECK(hsopt_run_create(&options, &other, NULL) == HSOPT_OK);
    CHECK(hsopt_run_islands(run) == ISLANDS && !hsopt_run_island(run, ISLANDS));
    size_t size = save(hsopt_run_island(other, 0));
    CHECK(hsopt_run_put_island(run, saved_bytes, size, NULL) == HSOPT_ERROR_ARGUMENT);
    CHECK(hsopt_run_put_island(run, saved_bytes, save(run), NULL) == HSOPT_ERROR_ARGUMENT);
    size = save(hsopt_run_island(run, 0));
    CHECK(advance(run, 1, 30) == HSOPT_OK);
    CHECK(hsopt_run_put_island(run, saved_bytes, size, NULL) == HSOPT_ERROR_ORDER);
    hsopt_run_free(run);
    hsopt_run_free(other);
}

static void test_wrong_marks(void) {
    static const int32_t wrong[][DIM] = {{[3] = 5}, {[3] = 4, [4] = 2}, {[3] = -1}, {[2] = 5}, {2}};
    for (size_t i = 0; i < sizeof wrong / sizeof *wrong; i++) {
        hsopt_options options = options_for("hs", 100);
        options.permutations = wrong[i];
        hsopt_run *run;
        CHECK(hsopt_run_create(&options, &run, NULL) == HSOPT_ERROR_ARGUMENT && !run);
    }
}

static double anything(int n, double *x, void *data) {
    (void)data;
    return x[0] + x[n - 1];
}

static void go_on(hsopt_run *run) {
    hsopt_objective objective = {.size = sizeof objective, .function = anything};
    hsopt_advance(run, &objective, &(hsopt_pause){.size = sizeof(hsopt_pause), .evaluations = 60},
                  NULL);
}

static void test_mutated_state(hsopt_options options) {
    hsopt_run *run;
    CHECK(hsopt_run_create(&options, &run, NULL) == HSOPT_OK);
    CHECK(advance(run, 1, 100) == HSOPT_OK);
    check_damaged_copies(run, 900, 0x03, go_on);
}

int main(void) {
    for (size_t i = 0; hsopt_method_name(i); i++)
        test_every_way_gives_the_same_bits(options_for(hsopt_method_name(i), 700));
    hsopt_options options = options_for("hs", 100);
    check_each_allocation_failing(whole_run, &options);
    test_only_its_own_island_comes_back();
    test_wrong_marks();
    test_mutated_state(options_for("hs", 300));
    options = options_for("lshade", 300);
    options.noisy = 1;
    test_mutated_state(options);
    return 0;
}
