#include <math.h>
#include <string.h>

#include "check.h"

#define SIZE 12
#define DIM 7
#define MOST_OBJECTIVES 5

typedef struct {
    hsopt_front front;
    double points[SIZE * DIM], values[SIZE * MOST_OBJECTIVES], constraints[SIZE];
} answer;

static hsopt_front *room_in(answer *a) {
    memset(a, 0, sizeof *a);
    a->front = (hsopt_front){sizeof a->front, SIZE, a->points, a->values, a->constraints, 0, 0};
    return &a->front;
}

/* Two reals, a choice and a permutation. `data` points to the number of objectives. */
static void design(int n, double *x, double *values, double *constraints, void *data) {
    for (int k = 0; k < *(int *)data; k++)
        values[k] = pow(x[0] - cos(k), 2) + pow(x[1] - sin(k), 2) + x[2] + 0.1 * x[n - 1 - k % 4];
    constraints[0] = x[0] + x[1];
}

static hsopt_options options_for(const char *method, int objectives, int islands) {
    static const double lower[DIM] = {-2, -2}, upper[DIM] = {2, 2, 4, 3, 3, 3, 3},
                        limits[] = {0, 1};
    static const uint8_t unordered[DIM] = {0, 0, 1};
    static const int32_t permutations[DIM] = {0, 0, 0, 4};
    static const hsopt_constraints sum = {
        .size = sizeof sum, .count = 1, .lower = limits, .upper = limits + 1};
    return (hsopt_options){.size = sizeof(hsopt_options),
                           .dim = DIM,
                           .lower = lower,
                           .upper = upper,
                           .method = method,
                           .max_evals = 1500,
                           .seed = 1,
                           .constraints = &sum,
                           .islands = islands,
                           .unordered = unordered,
                           .permutations = permutations,
                           .objectives = objectives,
                           .front_size = SIZE};
}

static hsopt_objective objective_for(int *objectives) {
    return (hsopt_objective){
        .size = sizeof(hsopt_objective), .vector_function = design, .data = objectives};
}

static void check_front(answer *a, int m) {
    CHECK(a->front.count > 1 && a->front.violation == 0);
    for (size_t i = 0; i < a->front.count; i++) {
        double values[MOST_OBJECTIVES], sum;
        design(DIM, a->points + i * DIM, values, &sum, &m);
        CHECK(sum >= 0 && sum <= 1 && sum == a->constraints[i]);
        for (size_t j = 0; j < a->front.count; j++) {
            int wins = 0;
            for (int k = 0; k < m; k++)
                wins += values[k] < a->values[j * m + k] - 1e-13;
            CHECK(i == j ? wins == 0 : wins > 0);
        }
    }
}

static void test_threads_saving_and_reading_change_no_bit(const char *method, int m, int islands) {
    hsopt_options options = options_for(method, m, islands);
    hsopt_objective objective = objective_for(&m);
    answer whole, broken;
    CHECK(hsopt_pareto(&objective, &options, room_in(&whole), NULL, NULL) == HSOPT_OK);
    check_front(&whole, m);
    hsopt_run *run;
    CHECK(hsopt_run_create(&options, &run, NULL) == HSOPT_OK);
    objective.workers = islands;
    hsopt_pause pause = {sizeof pause, 211, 0, 0};
    while (!hsopt_run_stop_reason(run)) {
        CHECK(hsopt_advance(run, &objective, &pause, NULL) == HSOPT_OK);
        CHECK(reload(&run) == HSOPT_OK && hsopt_run_front(run, room_in(&broken), NULL) == HSOPT_OK);
    }
    CHECK(!memcmp(whole.points, broken.points, sizeof whole.points));
    hsopt_run_free(run);
}

static void test_a_late_number_of_objectives_in_any_order(const char *method) {
    enum { OUT = 45 };
    int m = 3;
    hsopt_options options = options_for(method, HSOPT_SEVERAL, 1);
    hsopt_run *run;
    CHECK(hsopt_run_create(&options, &run, NULL) == HSOPT_OK);
    double points[OUT * DIM], values[MOST_OBJECTIVES] = {INFINITY}, sum = 2;
    int64_t ids[OUT];
    size_t count;
    CHECK(hsopt_ask_new(run, points, ids, OUT, &count, NULL) == HSOPT_OK && count == OUT);
    while (count > 10)
        CHECK(hsopt_tell_ids(run, &ids[--count], values, NULL, &sum, 1, NULL) == HSOPT_OK);
    CHECK(hsopt_run_objectives(run, NULL) == HSOPT_SEVERAL);
    CHECK(hsopt_run_set_objectives(run, m, NULL) == HSOPT_OK);
    CHECK(hsopt_run_set_objectives(run, m + 1, NULL) == HSOPT_ERROR_ARGUMENT);
    while (count) {
        while (count--) {
            design(DIM, points + count * DIM, values, &sum, &m);
            CHECK(hsopt_tell_ids(run, ids + count, values, NULL, &sum, 1, NULL) == HSOPT_OK);
        }
        CHECK(hsopt_ask_new(run, points, ids, OUT, &count, NULL) == HSOPT_OK);
    }
    answer a;
    CHECK(hsopt_run_front(run, room_in(&a), NULL) == HSOPT_OK);
    check_front(&a, m);
    hsopt_run_free(run);
}

static void test_a_problem_brings_its_objectives(void) {
    hsopt_problem *problem;
    CHECK(hsopt_dtlz_create(2, DIM, 4, &problem, NULL) == HSOPT_OK);
    hsopt_objective objective = {.size = sizeof objective, .problem = problem};
    hsopt_options options = {.size = sizeof options, .max_evals = 2000};
    answer a;
    hsopt_error error;
    double values[SIZE * 4];
    CHECK(hsopt_pareto(&objective, &options, room_in(&a), NULL, NULL) == HSOPT_OK);
    CHECK(hsopt_problem_evaluate(problem, a.points, SIZE, values, 1, NULL) == HSOPT_OK);
    CHECK(a.front.count == SIZE && !memcmp(values, a.values, sizeof values));
    CHECK(hsopt_minimize(&objective, &options, NULL, NULL, &error) == HSOPT_ERROR_ARGUMENT);
    CHECK(strstr(error.message, "use hsopt_pareto"));
    options.objectives = 3;
    CHECK(hsopt_pareto(&objective, &options, room_in(&a), NULL, &error) == HSOPT_ERROR_ARGUMENT);
    CHECK(strstr(error.message, "3 for the run, but 4 for the problem"));
    options.objectives = HSOPT_MAX_OBJECTIVES + 1;
    CHECK(hsopt_pareto(&objective, &options, room_in(&a), NULL, NULL) == HSOPT_ERROR_LIMIT);
    hsopt_problem_free(problem);
}

/* Each point is 0 in one objective and 1 in the rest, so each adds a cube of its own to a shared
 * one.
 */
static void test_hypervolume(void) {
    for (int m = 2; m <= 20; m += 3) {
        double values[20 * 20], reference[20], volume;
        for (int i = 0; i < m * m; i++)
            values[i] = i % m != i / m, reference[i % m] = 2;
        CHECK(hsopt_hypervolume(values, m, m, reference, NULL, NULL, &volume, NULL) == HSOPT_OK);
        CHECK(fabs(volume - (m + 1)) < 1e-6);
    }
}

static hsopt_status search_on_islands(void *data) {
    int m = 2;
    hsopt_options options = options_for("auto", m, 2);
    hsopt_objective objective = objective_for(&m);
    options.max_evals = 60;
    return hsopt_pareto(&objective, &options, room_in(data), NULL, NULL);
}

static void test_a_vector_function_needs_its_objectives_declared(void) {
    int m = 2;
    hsopt_options options = options_for("auto", 0, 1);
    hsopt_objective objective = objective_for(&m);
    hsopt_error error;
    options.front_size = 0;
    CHECK(hsopt_minimize(&objective, &options, NULL, NULL, &error) == HSOPT_ERROR_ARGUMENT);
    CHECK(strstr(error.message, "options.objectives"));
}

int main(void) {
    const char *method;
    for (size_t i = 0; (method = hsopt_pareto_method_name(i)); i++) {
        for (int m = 2; m <= MOST_OBJECTIVES; m += m - 1)
            test_threads_saving_and_reading_change_no_bit(method, m, 1 + m % 2);
        test_a_late_number_of_objectives_in_any_order(method);
    }
    test_a_problem_brings_its_objectives();
    test_a_vector_function_needs_its_objectives_declared();
    test_hypervolume();
    check_each_allocation_failing(search_on_islands, &(answer){.front.size = 0});
    return 0;
}
