/* The pollination, tabu and bat methods at the ends of their settings, and from altered saves. */
#include <math.h>
#include <string.h>

#include "check.h"

#define DIM 5

static const char *const methods[] = {"fpa", "ddifpa", "ts", "ts-fpa", "fpchs", "ba", "ibach"};
static const double lower[DIM] = {-5, 0, 2, -1e9, 1}, upper[DIM] = {5, 3, 3, 1e9, 1.5};
static const uint8_t integer[DIM] = {0, 1, 0, 1, 0};

static double bowl(int n, double *x, void *data) {
    (void)data;
    double sum = 0;
    for (int j = 0; j < n; j++)
        sum += x[j] * x[j];
    CHECK(isfinite(sum));
    return sum;
}

static const hsopt_objective objective = {.size = sizeof objective, .function = bowl};

static hsopt_options options_for(const char *method, const hsopt_parameter *settings,
                                 size_t count) {
    hsopt_options options = box_options(DIM, lower, upper, method, 700);
    options.integer = integer;
    options.parameters = settings;
    options.parameter_count = count;
    return options;
}

static hsopt_status minimize(void *options) {
    hsopt_result result = HSOPT_RESULT_INIT;
    hsopt_status status = hsopt_minimize(&objective, options, NULL, &result, NULL);
    CHECK(status != HSOPT_OK || result.evaluations == 700);
    return status;
}

static void each_setting_at_both_ends(const char *method) {
    hsopt_parameter_info info = HSOPT_PARAMETER_INFO_INIT;
    for (size_t i = 0; !hsopt_method_parameter(method, i, &info, NULL) && info.name; i++) {
        for (int end = 0; end < 2; end++) {
            hsopt_parameter setting = {info.name, end ? fmin(info.most, 1000) : info.least, NULL};
            hsopt_options options = options_for(method, &setting, 1);
            CHECK(minimize(&options) == HSOPT_OK);
        }
    }
}

/* Whatever passes for a state must run on without touching memory that is not its own. */
static void altered_saves_are_refused_or_run(const char *method) {
    const hsopt_parameter small[] = {{"batch_size", 3, NULL},  {"population_size", 4, NULL},
                                     {"memory_size", 4, NULL}, {"neighbours", 4, NULL},
                                     {"tenure", 2, NULL},      {"tabu_steps", 2, NULL}};
    hsopt_parameter settings[sizeof small / sizeof *small];
    size_t count = 0;
    for (size_t i = 0; i < sizeof small / sizeof *small; i++) {
        if (hsopt_method_check(method, &small[i], 1, NULL) == HSOPT_OK)
            settings[count++] = small[i];
    }
    hsopt_options options = options_for(method, settings, count);
    options.max_evals = 45;
    hsopt_pause pause = {.size = sizeof pause, .evaluations = 24};
    hsopt_run *run;
    CHECK(hsopt_run_create(&options, &run, NULL) == HSOPT_OK);
    CHECK(hsopt_advance(run, &objective, &pause, NULL) == HSOPT_OK);
    size_t size = save(run), refused = 0, resumed = 0;
    hsopt_run_free(run);

    size_t at = 0;
    while (memcmp(saved_bytes + at, "run.asked", 9) != 0)
        at++;
    for (; at < size - 8; at++) {
        const unsigned char own = saved_bytes[at], others[] = {own + 1, own - 1};
        for (size_t i = 0; i < sizeof others; i++) {
            saved_bytes[at] = others[i];
            seal(saved_bytes, size);
            if (hsopt_run_load(saved_bytes, size, &run, NULL) != HSOPT_OK) {
                refused++;
                continue;
            }
            CHECK(hsopt_advance(run, &objective, NULL, NULL) == HSOPT_OK);
            resumed += hsopt_run_stop_reason(run) == HSOPT_STOP_MAX_EVALS;
            hsopt_run_free(run);
        }
        saved_bytes[at] = own;
    }
    CHECK(refused > 100 && resumed > 100);
}

int main(void) {
    for (size_t i = 0; i < sizeof methods / sizeof *methods; i++) {
        hsopt_options options = options_for(methods[i], NULL, 0);
        check_each_allocation_failing(minimize, &options);
        each_setting_at_both_ends(methods[i]);
        altered_saves_are_refused_or_run(methods[i]);
    }
    return 0;
}
