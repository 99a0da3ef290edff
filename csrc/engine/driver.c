/* The loop that evaluates: on this thread, across threads, or through a batch function. */
#include "engine/islands.h"
#include "engine/linear.h"
#include "engine/look_ahead.h"
#include "engine/step.h"
#include "support/aligned.h"
#include "support/parallel.h"
#include "support/sized.h"

typedef struct {
    hsopt_run *run;
    hsopt_objective objective;
    size_t room_stride;
    size_t chunk; /* evaluations between looks at the clock */
    int threads;
    bool is_plain;    /* one thread, a point at a time, and no constraints */
    double pause_at;  /* in the run's seconds */
    bool fills_lanes; /* a plain run may evaluate several points at once */
    lookout *lookout;
} drive;

static hsopt_status check_value_count(const hsopt_objective *objective, const hsopt_run *run,
                                      hsopt_error *error) {
    int wanted = hsopt_run_objectives(run, NULL);
    if (wanted == HSOPT_SEVERAL)
        return hsopt_fail(error, HSOPT_ERROR_ORDER, "the run needs its number of objectives");
    if (objective->vector_function && wanted == 1) /* it would write past the one value */
        return hsopt_fail(error, HSOPT_ERROR_ARGUMENT,
                          "vector_function needs options.objectives of 2 or more");
    int given = objective->problem ? objective->problem->objectives
                : objective->function || objective->constrained_function ? 1
                                                                         : wanted;
    if (given == wanted)
        return HSOPT_OK;
    return hsopt_fail(error, HSOPT_ERROR_ARGUMENT,
                      "the number of objectives is %d for the run, but %d for the %s", wanted,
                      given, objective->problem ? "problem" : "function; use vector_function");
}

static hsopt_status check_objective(const hsopt_objective *objective, const hsopt_run *run,
                                    hsopt_error *error) {
    int dim = (int)run->variables.dim,
        constrained = !!objective->constrained_function + !!objective->constrained_batch;
    int is_vector = !!objective->vector_function;
    if (!!objective->function + !!objective->batch + !!objective->problem + constrained +
            is_vector !=
        1)
        return hsopt_fail(error, HSOPT_ERROR_ARGUMENT,
                          "an objective needs exactly one of function, batch and problem, or of "
                          "their constrained or vector forms");
    TRY(check_value_count(objective, run, error));
    if (!is_vector && constrained != (run->constraints.count > 0))
        return hsopt_fail(error, HSOPT_ERROR_ARGUMENT,
                          "the run has %zu constraint values, but the objective is %s",
                          run->constraints.count,
                          constrained ? "a constrained one; set options.constraints"
                                      : "not a constrained one; use constrained_function");
    if (objective->problem && objective->problem->dim != dim)
        return hsopt_fail(error, HSOPT_ERROR_ARGUMENT,
                          "the problem has %d variables, but the bounds have %d",
                          objective->problem->dim, dim);
    if (objective->linear && objective->linear->dim != dim)
        return hsopt_fail(
            error, HSOPT_ERROR_ARGUMENT,
            "the linear constraints have %d columns, but the bounds have %d variables",
            objective->linear->dim, dim);
    return HSOPT_OK;
}

static hsopt_status prepare(drive *d, hsopt_error *error) {
    hsopt_run *run = d->run;
    const hsopt_problem *problem = d->objective.problem;
    TRY(check_objective(&d->objective, run, error));
    /* Nothing is known of what the caller's own functions cost. */
    bool constrained = d->objective.violation || d->objective.linear;
    d->chunk = problem && !constrained && !run->constraints.total ? problem_chunk(problem) : 1;
    d->threads = (int)least_of(hsopt_worker_count(d->objective.workers), run->sizes.batch);
    d->is_plain =
        d->threads == 1 && (problem || d->objective.function) && !constrained && !seeks_front(run);
    d->room_stride = worker_room(run->variables.stride + (problem ? problem_scratch(problem) : 0));
    size_t workers_room = d->room_stride * (size_t)d->threads;
    size_t needed = workers_room + (d->is_plain ? lookout_room(run, problem) : 0);
    if (needed > run->room_size) {
        hsopt_aligned_free(run->room);
        run->room = hsopt_aligned_new(needed, sizeof(double));
        run->room_size = run->room ? needed : 0;
    }
    if (!run->room)
        return out_of_memory(error);
    d->fills_lanes =
        needed > workers_room || (problem && lanes_to_fill(problem, (size_t)run->sizes.batch));
    lookout_open(d->lookout, run, problem, needed > workers_room ? run->room + workers_room : NULL);
    return HSOPT_OK;
}

static inline double call_on_copy(const drive *d, hsopt_function function, const double *x,
                                  double *room) {
    size_t dim = d->run->variables.dim;
    return function((int)dim, memcpy(room, x, dim * sizeof *x), d->objective.data);
}

static inline double value_at(const drive *d, const double *x, double *room) {
    const hsopt_problem *problem = d->objective.problem;
    return problem ? problem->evaluate(problem, x, room)
                   : call_on_copy(d, d->objective.function, x, room);
}

/* Writes the values of pending point `i`, and its constraint values. */
static void evaluate_pending(const drive *d, size_t i, double *room) {
    const hsopt_run *run = d->run;
    const hsopt_objective *objective = &d->objective;
    const double *x = next_point(run) + i * run->variables.stride;
    double *values = run->values + i * run->search.objectives;
    if (objective->problem && seeks_front(run)) {
        objective->problem->evaluate_several(objective->problem, x, values);
        return;
    }
    if (objective->problem || objective->function) {
        *values = value_at(d, x, room);
        return;
    }
    double *constraints = next_constraints(run) + i * run->constraints.count;
    for (size_t k = 0; k < run->constraints.count; k++)
        constraints[k] = NAN;
    for (size_t k = 0; k < run->search.objectives; k++)
        values[k] = NAN;
    int dim = (int)run->variables.dim;
    memcpy(room, x, run->variables.dim * sizeof *x);
    if (objective->vector_function)
        objective->vector_function(dim, room, values, constraints, objective->data);
    else
        *values = objective->constrained_function(dim, room, constraints, objective->data);
}

static inline double violation_at(const drive *d, const double *x, double *room) {
    double sum = d->objective.linear ? hsopt_linear_violation(d->objective.linear, x) : 0;
    if (d->objective.violation) {
        double own = call_on_copy(d, d->objective.violation, x, room);
        sum += own < 0 ? 0 : own;
    }
    return sum;
}

static void evaluate_range(void *context, size_t begin, size_t end, int worker) {
    const drive *d = context;
    hsopt_run *run = d->run;
    double *room = run->room + (size_t)worker * d->room_stride;
    const size_t stride = run->variables.stride;
    size_t evaluated = begin;
    if (d->objective.problem)
        evaluated += hsopt_evaluate_in_lanes(d->objective.problem, next_point(run) + begin * stride,
                                             stride, end - begin, run->values + begin, room);
    for (size_t i = begin; i < end; i++) {
        if (i >= evaluated)
            evaluate_pending(d, i, room);
        run->violations[i] = violation_at(d, next_point(run) + i * stride, room);
    }
}

static size_t evaluate_on_threads(drive *d, size_t count) {
    hsopt_run *run = d->run;
    hsopt_watch watch;
    hsopt_watch_start(&watch, 0, NULL, NULL);
    watch.deadline =
        run->started + (run->max_time > 0 ? fmin(d->pause_at, run->max_time) : d->pause_at);
    /* Cheap points go out several at a time, in enough chunks for the threads to end together. */
    size_t chunk = d->chunk;
    if (!d->objective.problem && run->search.evaluations > 0)
        chunk = (size_t)whole_within(2e-5 * (double)run->search.evaluations / run->seconds, 1,
                                     (int64_t)count / (4 * d->threads) + 1);
    return hsopt_parallel_for(count, chunk, d->threads, evaluate_range, d, &watch);
}

static size_t evaluate_batch(const drive *d, size_t count) {
    hsopt_run *run = d->run;
    const double *points = next_point(run);
    memset(run->violations, 0, count * sizeof(double));
    hsopt_batch_function batch =
        d->objective.batch ? d->objective.batch : d->objective.constrained_batch;
    size_t done =
        batch(count, (int)run->variables.dim, points, run->variables.stride, run->values,
              d->objective.batch ? run->violations : next_constraints(run), d->objective.data);
    done = done < count ? done : count;
    for (size_t i = 0; i < done; i++) {
        double own = run->violations[i] < 0 ? 0 : run->violations[i];
        run->violations[i] = own + violation_at(d, points + i * run->variables.stride, run->room);
    }
    return done;
}

static void record_all(hsopt_run *run, size_t count) {
    for (size_t i = 0; i < count; i++)
        record_values(run, run->values + i * run->search.objectives, run->violations[i]);
}

/* Up to `most` steps on a built-in problem, with a point in each lane where there are enough. */
static void step_in_lanes(const drive *d, int64_t most, int64_t most_iterations) {
    hsopt_run *run = d->run;
    const hsopt_problem *problem = d->objective.problem;
    if (look_ahead(d->lookout, run, least_of(most, most_iterations)))
        return;
    size_t count = lanes_to_fill(problem, (size_t)least_of((int64_t)pending_points(run), most));
    if (!count) {
        record(run, problem->evaluate(problem, next_point(run), run->room), 0);
        return;
    }
    double values[MOST_LANES];
    hsopt_points points = {next_point(run), NULL, run->variables.stride, count};
    problem->evaluate_lanes(problem, &points, values, run->room);
    for (size_t i = 0; i < count; i++)
        record(run, values[i], 0);
}

/* The loop of a plain run, which has little to decide for each point. It may pass `next_look`. */
static void evaluate_plainly(const drive *d, int64_t next_look, int64_t last_evaluation,
                             int64_t last_iteration) {
    hsopt_run *run = d->run;
    next_look = least_of(next_look, last_evaluation);
    do {
        if (d->fills_lanes) {
            step_in_lanes(d, last_evaluation - run->search.evaluations,
                          last_iteration - run->iterations);
            continue;
        }
        pending_points(run);
        record(run, value_at(d, next_point(run), run->room), 0);
    } while (!run->stop && run->search.evaluations < next_look && run->iterations < last_iteration);
}

/* Evaluates one or more of the pending points. False if the batch function fails. */
static bool evaluate_some(drive *d, int64_t last_evaluation) {
    hsopt_run *run = d->run;
    size_t count =
        (size_t)least_of((int64_t)pending_points(run), last_evaluation - run->search.evaluations);
    if (d->objective.batch || d->objective.constrained_batch) {
        if (d->objective.batch_limit && count > d->objective.batch_limit)
            count = d->objective.batch_limit;
        size_t done = evaluate_batch(d, count);
        record_all(run, done);
        return done == count;
    }
    if (d->threads > 1 && count >= 2 * d->chunk) {
        record_all(run, evaluate_on_threads(d, count));
    } else {
        const double *x = next_point(run);
        evaluate_pending(d, 0, run->room);
        record_values(run, run->values, violation_at(d, x, run->room));
    }
    return true;
}

static hsopt_status run_until(drive *d, int64_t last_evaluation, int64_t last_iteration,
                              hsopt_error *error) {
    hsopt_run *run = d->run;
    int64_t tick = hsopt_clock_tick(), next_look = 0;
    while (!run->stop && run->search.evaluations < last_evaluation &&
           run->iterations < last_iteration) {
        if (d->is_plain)
            evaluate_plainly(d, next_look, last_evaluation, last_iteration);
        else if (!evaluate_some(d, last_evaluation))
            return hsopt_fail(error, HSOPT_ERROR_OBJECTIVE, "the batch function failed");

        if (run->search.evaluations < next_look)
            continue;
        next_look = run->search.evaluations + (int64_t)d->chunk;
        /* A time limit gets the exact clock; pauses make do with the cheaper tick. */
        int64_t previous = tick;
        if (run->max_time > 0 || (tick = hsopt_clock_tick()) != previous) {
            read_clock(run);
            apply_time_limit(run);
            if (run->seconds >= d->pause_at)
                break;
        }
    }
    return HSOPT_OK;
}

static int64_t after(int64_t now, int64_t more) {
    return more > 0 && more < NO_LIMIT - now ? now + more : NO_LIMIT;
}

/* Islands go their own ways, unless each round is watched or there are threads to spare. */
static hsopt_status run_islands_until(drive *d, int64_t last_evaluation, hsopt_error *error) {
    hsopt_run *run = d->run;
    const hsopt_objective *objective = &d->objective;
    bool has_spare_threads = d->threads > run->islands.count && !objective->problem;
    if (!objective->batch && !objective->constrained_batch && !has_spare_threads) {
        int64_t before = run->search.evaluations;
        TRY(run_until(d, least_of(last_evaluation, before + run->due - run->told), NO_LIMIT,
                      error));
        TRY(hsopt_islands_advance(run, objective, last_evaluation, d->pause_at, error));
        if (run->seconds >= d->pause_at && run->search.evaluations > before)
            return HSOPT_OK;
    }
    return run_until(d, last_evaluation, NO_LIMIT, error);
}

hsopt_status hsopt_advance(hsopt_run *run, const hsopt_objective *objective,
                           const hsopt_pause *pause, hsopt_error *error) {
    REQUIRE(run);
    REQUIRE(objective);
    lookout ahead;
    drive d = {.run = run, .lookout = &ahead};
    hsopt_pause until;
    TRY(sized_read(&d.objective, sizeof d.objective, objective, "objective", error));
    TRY(sized_read(&until, sizeof until, pause, "pause", error));
    TRY(prepare(&d, error));
    if (run->stop)
        return HSOPT_OK;
    if (run->crew.lanes)
        return hsopt_fail(error, HSOPT_ERROR_ORDER, "after hsopt_ask_new, a run takes only that");
    int64_t before = run->search.evaluations;
    read_clock(run);
    apply_time_limit(run);
    d.pause_at = until.seconds > 0 ? run->seconds + until.seconds : INFINITY;
    int64_t last = after(before, until.evaluations);
    hsopt_status status =
        has_islands(run) && until.iterations <= 0
            ? run_islands_until(&d, last, error)
            : run_until(&d, last, after(run->iterations, until.iterations), error);
    read_clock(run);
    run->given = most_of(run->given - (run->search.evaluations - before), 0);
    return status;
}

/* The answer goes to `front`, if there is one. */
static hsopt_status search_whole(const hsopt_objective *objective, const hsopt_options *options,
                                 double *x, hsopt_front *front, hsopt_result *result,
                                 hsopt_error *error) {
    REQUIRE(objective);
    hsopt_objective what;
    hsopt_options how;
    TRY(sized_read(&what, sizeof what, objective, "objective", error));
    TRY(sized_read(&how, sizeof how, options, "options", error));
    if (result)
        TRY(sized_check(result, "result", error));
    if (what.problem && !how.lower && !how.upper) {
        how.dim = what.problem->dim;
        how.lower = what.problem->lower;
        how.upper = what.problem->upper;
    }
    if (what.problem && !how.objectives)
        how.objectives = what.problem->objectives;
    if (wants_front(&how) != (front != NULL))
        return hsopt_fail(error, HSOPT_ERROR_ARGUMENT,
                          front ? "hsopt_pareto needs several objectives; use hsopt_minimize"
                                : "hsopt_minimize takes one objective; use hsopt_pareto");
    hsopt_run *run;
    TRY(hsopt_run_create(&how, &run, error));
    hsopt_status status = hsopt_advance(run, &what, NULL, error);
    hsopt_run_result(run, x, result, NULL);
    hsopt_status reading = front ? hsopt_run_front(run, front, status ? NULL : error) : HSOPT_OK;
    hsopt_run_free(run);
    return status ? status : reading;
}

hsopt_status hsopt_minimize(const hsopt_objective *objective, const hsopt_options *options,
                            double *x, hsopt_result *result, hsopt_error *error) {
    return search_whole(objective, options, x, NULL, result, error);
}

hsopt_status hsopt_pareto(const hsopt_objective *objective, const hsopt_options *options,
                          hsopt_front *front, hsopt_result *result, hsopt_error *error) {
    TRY(sized_check(front, "front", error));
    return search_whole(objective, options, NULL, front, result, error);
}
