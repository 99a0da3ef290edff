#include "engine/crew.h"

#include <stdlib.h>

#include "engine/step.h"
#include "support/error.h"

bool hsopt_crew_may_grow(const hsopt_run *run) {
    return run->crew.lanes < MAX_LANES &&
           (uint64_t)run->crew.lanes * (run->arena_size + sizeof *run) <= MAX_CREW_BYTES;
}

hsopt_status hsopt_crew_add(hsopt_run *run, hsopt_run *helper, hsopt_error *error) {
    hsopt_run **helpers = realloc(run->crew.helpers, (size_t)run->crew.lanes * sizeof *helpers);
    if (!helpers) {
        hsopt_run_free(helper);
        return out_of_memory(error);
    }
    helpers[run->crew.lanes++ - 1] = helper;
    run->crew.helpers = helpers;
    return HSOPT_OK;
}

void hsopt_crew_free(hsopt_run *run) {
    for (int64_t i = 1; i < run->crew.lanes; i++)
        hsopt_run_free(lane_at(run, i));
    free(run->crew.helpers);
    free(run->crew.hints);
}

bool hsopt_crew_is_busy(const hsopt_run *run) {
    for (int64_t i = 0; i < run->crew.lanes; i++) {
        if (lane_at(run, i)->told < lane_at(run, i)->due)
            return true;
    }
    return false;
}

static bool shares_method(const hsopt_run *run) {
    return run->choice.method->handles & HANDLES_ANY_ORDER;
}

/* What a lane has of its own, while it works with what the run lends it. */
typedef struct {
    int64_t evaluations;
    double budget;
    void *state;
    visited_points visited;
} belongings;

/* A lane plans as if it were alone, for its own part of the evaluations that are left. */
static void set_own_clock(const hsopt_run *run, hsopt_run *lane) {
    double fed = (double)lane->clock.fed, born = lane->clock.born;
    double all = (double)run->search.evaluations, limit = (double)run->max_evals;
    if (run->search.timed && lane != run)
        lane->seconds =
            run->max_time * fmax(run->seconds - born, 0) / fmax(run->max_time - born, 1e-9);
    if (!run->search.timed && run->crew.lanes > 1) {
        double part = fmin((fed + 8) / (fmax(all - born, 0) + 16), 1);
        lane->search.budget = fed + fmax(part * (limit - all), 1);
    }
    lane->search.evaluations = lane->clock.fed;
}

static belongings lend(hsopt_run *run, hsopt_run *lane, shared_best *best) {
    belongings own = {lane->search.evaluations, lane->search.budget, lane->state, lane->visited};
    *best = (shared_best){run->best_point, run->best_constraints, run->best};
    lane->search.shared = run->crew.lanes > 1 && !is_nan_score(run->best) ? best : NULL;
    lane->visited = run->visited;
    if (shares_method(run)) {
        lane->state = run->state;
        lane->seconds = run->seconds;
        lane->search.budget = run->search.budget;
        lane->search.evaluations = run->search.evaluations;
    } else {
        set_own_clock(run, lane);
    }
    return own;
}

static void take_back(hsopt_run *run, hsopt_run *lane, belongings own) {
    run->visited = lane->visited;
    if (lane != run)
        lane->visited = own.visited;
    lane->state = own.state;
    lane->search.shared = NULL;
    lane->search.evaluations = own.evaluations;
    lane->search.budget = own.budget;
}

int64_t hsopt_lane_ready(hsopt_run *run, hsopt_run *lane) {
    if (lane->told == lane->due && !hsopt_has_visited_all(run)) {
        shared_best best;
        belongings own = lend(run, lane, &best);
        update_progress(lane);
        hsopt_begin_any_batch(lane, is_closing(&lane->noise) ? CLOSING_WIDTH : lane->sizes.batch);
        take_back(run, lane, own);
    }
    return lane->due - lane->told - lane->given;
}

void hsopt_lane_feed(hsopt_run *run, hsopt_run *lane) {
    if (!lane->given || lane->ids[lane->told] >= 0)
        return;
    shared_best best;
    belongings own = lend(run, lane, &best);
    for (; lane->given && lane->ids[lane->told] < 0; lane->given--) {
        lane->clock.fed++;
        hsopt_pass_on(lane, lane->values + (size_t)lane->told * run->search.objectives,
                      lane->violations[lane->told]);
    }
    take_back(run, lane, own);
    run->iterations += lane->told == lane->due;
}
