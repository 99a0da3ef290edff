/* The run handle. */
#ifndef HSOPT_ENGINE_RUN_H
#define HSOPT_ENGINE_RUN_H

#include "engine/constraints.h"
#include "engine/front/archive.h"
#include "engine/history.h"
#include "engine/migration.h"
#include "engine/noise.h"
#include "engine/registry.h"
#include "engine/visited.h"

#define EVALS_PER_VARIABLE 10000
#define NO_LIMIT INT64_MAX

/* Points with known scores, which take the place of a method's first sample. */
typedef struct {
    int64_t capacity, count, used;
    int64_t gathers; /* the generation under way is the user's starts, and will join them */
    double *points;
    score *scores;
    double *objectives; /* if there are several; the points are then in no order */
} known_points;

/* How things stood at the last gain beyond the tolerance. */
typedef struct {
    score level;
    int64_t evaluations, convergences;
    int64_t settled; /* the method has said so since */
} gain_watch;

/* See crew.h. A run that is asked and told in order has no lanes. */
typedef struct {
    int64_t lanes, next_id, out;
    hsopt_run **helpers;
    uint16_t *hints; /* by an id's low bits, the lane that probably has it; not saved */
} run_crew;

typedef struct {
    int64_t fed; /* results that the lane has had */
    double born; /* the run's evaluations when it began, or in a timed run its seconds */
} lane_clock;

/* See islands.h. Counts of evaluations are those of one island. */
typedef struct {
    int64_t count; /* 0 in a run without islands, and in an island */
    hsopt_run **runs;
    int64_t leader; /* has the best point */
    int64_t turn;   /* no earlier one waits for a value */
    int64_t leg_end, next_exchange;
} archipelago;

struct hsopt_run {
    /* The settings. */
    method_choice choice;
    hsopt_variables variables;
    constraint_set constraints;
    double sign; /* -1 when maximizing the first objective */
    int64_t max_evals;
    int64_t last_evaluation; /* the run stops after the batch with it; an island's is its leg's */
    double max_time;         /* 0: none */
    double target;           /* times `sign`; NaN: none */
    uint64_t seed;
    uint8_t maximized[HSOPT_MAX_OBJECTIVES];

    void *state;
    hsopt_sizes sizes;
    hsopt_search search;

    /* The generation under way. Of its `asked` points, those from `told` to `due` are the batch
     * that is out. An orphaned one was proposed by a search that is no more. */
    hsopt_records records;
    int64_t capacity, asked, told, due, orphaned;
    int64_t given; /* of that batch, to a caller who asked */
    int64_t *ids;
    double *values, *violations; /* a batch's, as they come in */
    bool is_plain;               /* see step.h; false is always safe */
    known_points known;
    visited_points visited;
    int32_t *order;  /* with those, where each point of the generation was proposed */
    int64_t repeats; /* of visited points, in a row */

    run_crew crew;
    lane_clock clock;
    noise_control noise;
    archipelago islands;
    migration migration;

    void *arena;
    size_t arena_size;
    double *room; /* the workers' scratch */
    size_t room_size;

    /* The outcome so far. */
    double seconds;
    double started; /* the clock's reading at 0 seconds; NaN until this process first works */
    int64_t iterations, stop;
    int64_t convergences; /* that the method has reported */
    gain_watch gains;
    score best; /* with the plain sum of its violations */
    double *best_point, *best_constraints;
    hsopt_history history;
    front_archive front; /* helpers have none, and islands stand in for their run's */
};

/* What a saved run needs room for, beyond what its settings say. */
typedef struct {
    int64_t pending, known, front;
    int64_t lane;   /* which helper it is, if any */
    int64_t island; /* which island, counted from 1 */
} run_room;

/* A known point may be the best before any is evaluated. */
static inline bool has_best(const hsopt_run *run) {
    return run->search.evaluations || !is_nan_score(run->best);
}

/* As hsopt_run_create. */
hsopt_status hsopt_run_build(const hsopt_options *options, run_room room, hsopt_run **run,
                             hsopt_error *error);

/* As hsopt_run_compare, but for the budget and the islands. */
hsopt_status hsopt_same_job(const hsopt_run *saved, const hsopt_run *wanted, hsopt_error *error);

/* Moves `made` to the address of `run`, and frees what was there. */
void hsopt_run_replace(hsopt_run *run, hsopt_run *made);

/* Lets the method begin a run of its own choosing. */
void hsopt_run_start_method(hsopt_run *run);

/* Everything that changes during a run. The first list holds whatever becomes of the method. */
void hsopt_outcome_fields(hsopt_run *run, hsopt_fields *f);
void hsopt_search_fields(hsopt_run *run, hsopt_fields *f);

#endif
