/* Minimizing a function, whole or step by step. hsopt.h states the rules for all calls. */
#ifndef HSOPT_CORE_H
#define HSOPT_CORE_H

#include <stddef.h>
#include <stdint.h>

#if defined(__GNUC__)
#define HSOPT_API __attribute__((visibility("default")))
#else
#define HSOPT_API
#endif

#ifdef __cplusplus
#define HSOPT_SIZED(type) hsopt_sized<type>()
template <typename T> inline T hsopt_sized() {
    T value = T();
    value.size = sizeof(T);
    return value;
}
extern "C" {
#else
#define HSOPT_SIZED(type) {.size = sizeof(type)}
#endif

/* ---- Common ---------------------------------------------------------------------------------- */

#define HSOPT_VERSION "0.2.0"
#define HSOPT_MAX_DIM 100000
#define HSOPT_MAX_CONSTRAINTS 1000000
#define HSOPT_MAX_CHOICES 10000000 /* of all unordered variables together */
#define HSOPT_MAX_ISLANDS 1024
#define HSOPT_MAX_STATE_BYTES (UINT64_C(4) << 30)

typedef enum hsopt_status {
    HSOPT_OK = 0,
    HSOPT_ERROR_ARGUMENT = 1, /* a bad argument */
    HSOPT_ERROR_MEMORY = 2,   /* an allocation failed */
    HSOPT_ERROR_LIMIT = 3,    /* past a stated limit; nothing large was allocated */
    HSOPT_ERROR_ORDER = 4,    /* calls out of order, such as tell before ask */
    HSOPT_ERROR_FORMAT = 5,   /* damaged or unknown data */
    HSOPT_ERROR_IO = 6,       /* a file could not be read */
    HSOPT_ERROR_OBJECTIVE = 7 /* the caller's batch function failed */
} hsopt_status;

typedef struct hsopt_error {
    char message[512];
} hsopt_error;

typedef enum hsopt_stop_reason {
    HSOPT_RUNNING = 0,
    HSOPT_STOP_MAX_EVALS = 1,
    HSOPT_STOP_MAX_TIME = 2,
    HSOPT_STOP_TARGET = 3,
    HSOPT_STOP_CALLBACK = 4,    /* the caller's callback asked to stop */
    HSOPT_STOP_INTERRUPTED = 5, /* the caller's poll function asked to stop */
    HSOPT_STOP_EXHAUSTED = 6,   /* nothing is left to search: the answer is proven */
    HSOPT_STOP_CONVERGED = 7,   /* to within the tolerance, and going on found nothing better */
    HSOPT_STOP_INFEASIBLE = 8   /* the linear constraints admit no point within the bounds */
} hsopt_stop_reason;

/* Called on the calling thread about every 20 ms of a long call. Nonzero interrupts the call. */
typedef int (*hsopt_poll)(void *data);

/* The version of the linked library. */
HSOPT_API const char *hsopt_version(void);

/* The instruction set in use: "avx512", "avx2" or "baseline". HSOPT_SIMD names a narrower one. */
HSOPT_API const char *hsopt_simd(void);

/* Nonzero if the library was built with OpenMP. */
HSOPT_API int hsopt_has_openmp(void);

/* A stop reason as a word: "running", "max_evals", "max_time", "target", "callback",
 * "interrupted", "exhausted", "converged" or "infeasible". */
HSOPT_API const char *hsopt_stop_name(hsopt_stop_reason reason);

/* ---- Constraints ----------------------------------------------------------------------------- */

typedef struct hsopt_linear hsopt_linear;

/* lower <= A x <= upper, with A in compressed sparse row form: row i holds the entries
 * starts[i] .. starts[i + 1] - 1. Limits may be infinite. The arrays are copied. A point's
 * violation is the sum of the amounts by which it misses the limits. */
HSOPT_API hsopt_status hsopt_linear_create(size_t rows, int dim, const int64_t *starts,
                                           const int32_t *columns, const double *entries,
                                           const double *lower, const double *upper,
                                           hsopt_linear **linear, hsopt_error *error);

HSOPT_API void hsopt_linear_free(hsopt_linear *linear);

/* Constraints whose values the search sees one by one. Equal limits make an equality. Everything is
 * copied. */
typedef struct hsopt_constraints {
    size_t size;
    size_t count;                /* of the values that come with each evaluation */
    const double *lower, *upper; /* their limits, which may be infinite */
    /* Optional. Every point that is evaluated lies on its equalities, and within the rows that
     * `keep_feasible` marks. If no point within the bounds meets all rows, the run stops after one
     * evaluation; with a marked row that is an error. */
    const hsopt_linear *linear;
    const uint8_t *keep_feasible;
    double equality_tolerance; /* default 1e-6; negative: none. A wider one is a band to search. */
    /* Optional: where hsopt_run_constraints writes each of the `count` values, rising. The linear
     * rows fill the other places. By default they come last. */
    const int32_t *places;
} hsopt_constraints;
#define HSOPT_CONSTRAINTS_INIT HSOPT_SIZED(hsopt_constraints)

/* ---- Methods --------------------------------------------------------------------------------- */

/* A setting of a method: a number, or for a parameter with named choices one of their names. */
typedef struct hsopt_parameter {
    const char *name;
    double value;
    const char *choice;
} hsopt_parameter;

typedef struct hsopt_parameter_info {
    size_t size;
    const char *name;
    double default_value; /* NaN: chosen from the dimension and budget */
    double least, most;
    int whole;                  /* nonzero for counts and choices */
    const char *const *choices; /* NULL, or names up to a NULL; default_value is an index */
} hsopt_parameter_info;
#define HSOPT_PARAMETER_INFO_INIT HSOPT_SIZED(hsopt_parameter_info)

/* The methods' names, for index 0, 1, ... until NULL. Look-ups ignore case, "-" and "_". */
HSOPT_API const char *hsopt_method_name(size_t index);

/* Describes a method's parameter number `index`. Past the last one, `info->name` is NULL. */
HSOPT_API hsopt_status hsopt_method_parameter(const char *method, size_t index,
                                              hsopt_parameter_info *info, hsopt_error *error);

/* Checks a method's name and settings without starting a run. */
HSOPT_API hsopt_status hsopt_method_check(const char *method, const hsopt_parameter *parameters,
                                          size_t count, hsopt_error *error);

/* ---- Minimizing ------------------------------------------------------------------------------ */

/* A built-in problem, from problems.h. */
typedef struct hsopt_problem hsopt_problem;

/* `x` is the function's own copy, valid during the call. Return NaN where there is no value. */
typedef double (*hsopt_function)(int n, double *x, void *data);

/* Evaluates `count` points, point i at points + i * stride, and returns how many it did, from the
 * first. Fewer than `count` is a failure. `violations` arrive as zeros. */
typedef size_t (*hsopt_batch_function)(size_t count, int n, const double *points, size_t stride,
                                       double *values, double *violations, void *data);

/* The same two for a run with constraint values: each also writes those, point after point. */
typedef double (*hsopt_constrained_function)(int n, double *x, double *constraints, void *data);
typedef size_t (*hsopt_constrained_batch)(size_t count, int n, const double *points, size_t stride,
                                          double *values, double *constraints, void *data);

/* For several objectives: writes their values, and the constraint values if the run has any. */
typedef void (*hsopt_vector_function)(int n, double *x, double *values, double *constraints,
                                      void *data);

/* What to evaluate. Set exactly one of the five functions and `problem`. `violation` and `linear`
 * tell the search only a sum; hsopt_options.constraints serves it far better. */
typedef struct hsopt_objective {
    size_t size;
    hsopt_function function;
    hsopt_batch_function batch;
    const hsopt_problem *problem;
    void *data;                 /* passed to `function`, `batch` and `violation` */
    size_t batch_limit;         /* most points for one call of `batch`; 0: no limit */
    hsopt_function violation;   /* optional: 0 if feasible, else how far from it */
    const hsopt_linear *linear; /* optional; all violations are added */
    int workers;                /* threads for `function` or `problem`; negative: all cores */
    hsopt_constrained_function constrained_function;
    hsopt_constrained_batch constrained_batch;
    hsopt_vector_function vector_function;
} hsopt_objective;
#define HSOPT_OBJECTIVE_INIT HSOPT_SIZED(hsopt_objective)

/* Where and how to search. Zero is the default of every member. Arrays hold `dim` values and are
 * copied. */
typedef struct hsopt_options {
    size_t size;
    int dim;
    const double *lower, *upper; /* may be infinite; hsopt_minimize defaults to a problem's box */
    const uint8_t *integer;      /* nonzero marks a variable that takes whole values */
    const double *x0;            /* evaluated first */
    const char *method;          /* default "auto" */
    const hsopt_parameter *parameters;
    size_t parameter_count;
    int maximize;
    int64_t max_evals; /* default 10,000 x dim, or no limit if max_time is set */
    double max_time;   /* seconds */
    int has_target;
    double target; /* with has_target: stop after the batch with a feasible point this good */
    uint64_t seed;
    const uint8_t *logarithmic; /* nonzero marks a positive variable to search by its logarithm */
    const hsopt_constraints *constraints;
    /* Stop once gains stay below this, times the value's size if that is over 1. */
    double tolerance;
    /* Repeated calls differ. The last evaluations choose the answer, and measure its value. */
    int noisy;
    /* So many searches share the budget, and exchange what they have found at fixed counts. With
     * `function` or `problem`, they run side by side on the objective's workers. */
    int islands;
    /* Nonzero marks an integer variable whose values have no order: the number of a choice. */
    const uint8_t *unordered;
    /* n at the first of n variables that hold each of 0 .. n - 1 once, and have those bounds. */
    const int32_t *permutations;
    /* From 2 on, the run seeks a front: see pareto.h. */
    int objectives;
    int front_size;           /* the most points in it; default 100 */
    const uint8_t *maximized; /* nonzero marks an objective to maximize; `maximize` marks all */
} hsopt_options;
#define HSOPT_OPTIONS_INIT HSOPT_SIZED(hsopt_options)

typedef struct hsopt_result {
    size_t size;
    double value; /* of the best point; NaN if no number was seen */
    double violation;
    int64_t evaluations, iterations;
    double seconds;
    double progress; /* the share of the budget spent */
    hsopt_stop_reason stop_reason;
    double value_error; /* the standard error of a noisy run's value; else NaN */
} hsopt_result;
#define HSOPT_RESULT_INIT HSOPT_SIZED(hsopt_result)

/* Runs a whole search and writes the best point to `x`. `x` and `result` may be NULL. */
HSOPT_API hsopt_status hsopt_minimize(const hsopt_objective *objective,
                                      const hsopt_options *options, double *x, hsopt_result *result,
                                      hsopt_error *error);

/* ---- Step by step ---------------------------------------------------------------------------- */

typedef struct hsopt_run hsopt_run;

HSOPT_API hsopt_status hsopt_run_create(const hsopt_options *options, hsopt_run **run,
                                        hsopt_error *error);
HSOPT_API void hsopt_run_free(hsopt_run *run);

HSOPT_API int hsopt_run_dim(const hsopt_run *run);

/* The most points that one hsopt_ask can give. */
HSOPT_API size_t hsopt_run_batch_size(const hsopt_run *run);

/* HSOPT_RUNNING until a stop rule applies. */
HSOPT_API hsopt_stop_reason hsopt_run_stop_reason(const hsopt_run *run);

/* Writes up to `capacity` points of `dim` values each and returns their number: 0 once the run has
 * stopped. Until they are told, asking again gives the same points. */
HSOPT_API size_t hsopt_ask(hsopt_run *run, double *points, size_t capacity);

/* Takes the values of the first `count` points that were asked. `violations` may be NULL. */
HSOPT_API hsopt_status hsopt_tell(hsopt_run *run, const double *values, const double *violations,
                                  size_t count, hsopt_error *error);

/* The same for a run with constraint values, which come point after point. */
HSOPT_API hsopt_status hsopt_tell_constrained(hsopt_run *run, const double *values,
                                              const double *constraints, size_t count,
                                              hsopt_error *error);

/* Writes up to `capacity` new points and an id for each, whatever is still out. They are fewer only
 * as the budget or a discrete problem's points run out, or past 16,384 searches or 2 GiB. From then
 * on the run takes no hsopt_ask, hsopt_tell or hsopt_advance. */
HSOPT_API hsopt_status hsopt_ask_new(hsopt_run *run, double *points, int64_t *ids, size_t capacity,
                                     size_t *count, hsopt_error *error);

/* Takes the values of any of those points, in any order, also after the run has stopped.
 * `violations` may be NULL, and `constraints` too unless the run has constraint values. */
HSOPT_API hsopt_status hsopt_tell_ids(hsopt_run *run, const int64_t *ids, const double *values,
                                      const double *violations, const double *constraints,
                                      size_t count, hsopt_error *error);

/* The same for points that were evaluated without being asked, such as those that a run asked after
 * it was last saved. They count against the budget, and one may be the answer. Points that are out
 * and for which the budget then has no room are withdrawn: see hsopt_run_outstanding. */
HSOPT_API hsopt_status hsopt_tell_unasked(hsopt_run *run, const double *points,
                                          const double *values, const double *violations,
                                          const double *constraints, size_t count,
                                          hsopt_error *error);

/* Returns how many of the asked points have not been told, and writes up to `capacity` of them. */
HSOPT_API size_t hsopt_run_outstanding(const hsopt_run *run, double *points, int64_t *ids,
                                       size_t capacity);

/* Nonzero once hsopt_ask_new has been called. */
HSOPT_API int hsopt_run_in_any_order(const hsopt_run *run);

/* Before the first ask: more points to evaluate right after x0. The best of them take the place of
 * the method's first sample. */
HSOPT_API hsopt_status hsopt_run_add_starts(hsopt_run *run, const double *points, size_t count,
                                            hsopt_error *error);

/* The same for points whose values are known, given as to hsopt_tell_ids. They are not counted, and
 * one may be the answer. A violation here is the point's whole, linear rows included. */
HSOPT_API hsopt_status hsopt_run_add_known(hsopt_run *run, const double *points,
                                           const double *values, const double *violations,
                                           const double *constraints, size_t count,
                                           hsopt_error *error);

/* Adds constraints to a run, for a caller who learns of them only from the first evaluation. If
 * the run has own values or linear rows already, any that are given must be the same. */
HSOPT_API hsopt_status hsopt_run_constrain(hsopt_run *run, const hsopt_constraints *constraints,
                                           hsopt_error *error);

/* Returns how many constraints there are, linear rows included, and `own` gets how many of them
 * come with each evaluation. `values` gets them at the best point. Both may be NULL. */
HSOPT_API size_t hsopt_run_constraints(const hsopt_run *run, size_t *own, double *values);

/* When hsopt_advance hands control back. Pausing never changes a run's course. 0: no limit. */
typedef struct hsopt_pause {
    size_t size;
    int64_t evaluations, iterations; /* after so many more of either */
    double seconds;
} hsopt_pause;
#define HSOPT_PAUSE_INIT HSOPT_SIZED(hsopt_pause)

/* Asks, evaluates and tells until the run stops or `pause` (which may be NULL) applies. Callers
 * report progress, save state and handle signals between calls. After HSOPT_ERROR_OBJECTIVE the
 * run can go on from the point that failed. */
HSOPT_API hsopt_status hsopt_advance(hsopt_run *run, const hsopt_objective *objective,
                                     const hsopt_pause *pause, hsopt_error *error);

/* The best point so far (NaN before the first value) and the counts. `x` or `result` may be NULL.
 */
HSOPT_API hsopt_status hsopt_run_result(const hsopt_run *run, double *x, hsopt_result *result,
                                        hsopt_error *error);

/* Points `rows` at (evaluations, best value) pairs and returns their number. Improvements are
 * thinned to at most 32 for each doubling of the count. Valid until the run next changes. */
HSOPT_API size_t hsopt_run_history(const hsopt_run *run, const double **rows);

/* ---- Saved state ----------------------------------------------------------------------------- */

/* A saved run is versioned and checksummed, opens in every later release, and continues with the
 * bits of the unbroken run on the same version and instruction set. */
HSOPT_API size_t hsopt_run_saved_size(const hsopt_run *run);
HSOPT_API hsopt_status hsopt_run_save(const hsopt_run *run, void *bytes, size_t capacity,
                                      hsopt_error *error);
HSOPT_API hsopt_status hsopt_run_load(const void *bytes, size_t size, hsopt_run **run,
                                      hsopt_error *error);

/* HSOPT_OK if two runs have the same options; otherwise the error names the first difference. */
HSOPT_API hsopt_status hsopt_run_compare(const hsopt_run *saved, const hsopt_run *wanted,
                                         hsopt_error *error);

/* The same, but `wanted` may have a larger max_evals or max_time, which `run` then takes on. */
HSOPT_API hsopt_status hsopt_run_extend(hsopt_run *run, const hsopt_run *wanted,
                                        hsopt_error *error);

/* The seed that the run was created with. */
HSOPT_API uint64_t hsopt_run_seed(const hsopt_run *run);

/* ---- Islands on other machines --------------------------------------------------------------- */

/* 1 for a run without islands. */
HSOPT_API int hsopt_run_islands(const hsopt_run *run);

/* An island to save, and then to load and advance anywhere: it stops when it must meet the others.
 * NULL if it waits for them, or if the run must now be asked or advanced itself. Valid until the
 * run next changes. */
HSOPT_API const hsopt_run *hsopt_run_island(hsopt_run *run, int index);

/* Takes such an island back in its saved form, however far it has come. */
HSOPT_API hsopt_status hsopt_run_put_island(hsopt_run *run, const void *bytes, size_t size,
                                            hsopt_error *error);

#ifdef __cplusplus
}
#endif
#endif
