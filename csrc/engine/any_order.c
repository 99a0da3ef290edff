/* The calls that hand out points at any time, and take their values in any order. A lane holds the
 * id of each point that it has given, and the id's complement once the value is in. */
#include <stdlib.h>

#include "engine/crew.h"
#include "engine/islands.h"
#include "engine/saved/saved.h"
#include "engine/step.h"
#include "support/error.h"

enum { FEW_LANES = 64, HINTS = 1 << 16 };

static hsopt_status add_helper(hsopt_run *run, hsopt_error *error) {
    hsopt_run *helper;
    TRY(hsopt_run_spawn(run, run->crew.lanes, &helper, error));
    helper->clock.born = run->search.timed ? run->seconds : (double)run->search.evaluations;
    helper->constraints.opaque = run->constraints.opaque;
    for (size_t i = 0; i < run->constraints.total; i++)
        helper->constraints.weights[i] = run->constraints.weights[i];
    return hsopt_crew_add(run, helper, error);
}

static void write_point(const hsopt_run *lane, int64_t place, double *points, int64_t *ids,
                        size_t at) {
    size_t dim = lane->variables.dim;
    memcpy(points + at * dim, point_at(lane, place), dim * sizeof *points);
    ids[at] = lane->ids[place];
}

static int64_t allowance(const hsopt_run *run) {
    bool is_one_point =
        (run->search.dim == 0 && !run->search.noise) || run->constraints.admits_no_point;
    int64_t limit = is_one_point ? 1 : hsopt_search_limit(run);
    return run->stop ? 0 : most_of(limit - run->search.evaluations - run->crew.out, 0);
}

static hsopt_status leave_order(hsopt_run *run, hsopt_error *error) {
    if (has_islands(run) || is_island(run))
        return hsopt_fail(error, HSOPT_ERROR_ORDER,
                          "islands take their values in the order asked; without them, a run that "
                          "takes values in any order starts searches side by side as it needs");
    if (!run->crew.lanes) {
        run->crew.lanes = 1;
        run->clock.fed = run->search.evaluations;
        run->given = run->is_plain = false;
    }
    return HSOPT_OK;
}

hsopt_status hsopt_ask_new(hsopt_run *run, double *points, int64_t *ids, size_t capacity,
                           size_t *count, hsopt_error *error) {
    REQUIRE(count);
    *count = 0;
    REQUIRE(run);
    REQUIRE(points);
    REQUIRE(ids);
    TRY(leave_order(run, error));
    if (!run->stop) {
        read_clock(run);
        apply_time_limit(run);
    }
    if (!run->crew.out)
        hsopt_close_if_due(run);
    size_t wanted = (uint64_t)allowance(run) < capacity ? (size_t)allowance(run) : capacity;
    for (int64_t index = 0; *count < wanted && !(index && is_closing(&run->noise)); index++) {
        if (index == run->crew.lanes) {
            if (!hsopt_crew_may_grow(run) || hsopt_has_visited_all(run))
                break;
            hsopt_status status = add_helper(run, error);
            if (status != HSOPT_OK)
                return *count ? HSOPT_OK : status;
        }
        hsopt_run *lane = lane_at(run, index);
        for (int64_t ready = hsopt_lane_ready(run, lane); ready-- && *count < wanted;) {
            int64_t place = lane->told + lane->given++;
            lane->ids[place] = run->crew.next_id++;
            write_point(lane, place, points, ids, (*count)++);
            run->crew.out++;
        }
    }
    return HSOPT_OK;
}

size_t hsopt_run_outstanding(const hsopt_run *run, double *points, int64_t *ids, size_t capacity) {
    size_t count = 0;
    for (int64_t index = 0; index < run->crew.lanes && count < capacity; index++) {
        const hsopt_run *lane = lane_at(run, index);
        for (int64_t place = lane->told; place < lane->told + lane->given; place++) {
            if (lane->ids[place] >= 0 && count < capacity)
                write_point(lane, place, points, ids, count++);
        }
    }
    return (size_t)run->crew.out;
}

int hsopt_run_in_any_order(const hsopt_run *run) { return run->crew.lanes > 0; }

typedef struct {
    hsopt_run *lane; /* NULL: no lane has that id */
    int64_t place;
} whereabouts;

static int64_t id_at(const hsopt_run *lane, int64_t place) {
    return lane->ids[place] < 0 ? ~lane->ids[place] : lane->ids[place];
}

static whereabouts find_in(hsopt_run *lane, int64_t id) {
    int64_t low = lane->told, end = low + lane->given;
    for (int64_t high = end; low < high;) {
        int64_t middle = low + (high - low) / 2;
        if (id_at(lane, middle) < id)
            low = middle + 1;
        else
            high = middle;
    }
    return (whereabouts){low < end && id_at(lane, low) == id ? lane : NULL, low};
}

/* Without memory for them, the search for an id is only slower. */
static void renew_hints(hsopt_run *run) {
    if (!run->crew.hints)
        run->crew.hints = calloc(HINTS, sizeof *run->crew.hints);
    for (int64_t index = 0; run->crew.hints && index < run->crew.lanes; index++) {
        const hsopt_run *lane = lane_at(run, index);
        for (int64_t place = lane->told; place < lane->told + lane->given; place++)
            run->crew.hints[(uint64_t)id_at(lane, place) % HINTS] = (uint16_t)index;
    }
}

static whereabouts find(hsopt_run *run, int64_t id) {
    int64_t hint = run->crew.hints ? run->crew.hints[(uint64_t)id % HINTS] : 0;
    whereabouts at = run->crew.lanes ? find_in(lane_at(run, hint), id) : (whereabouts){NULL, 0};
    if (!at.lane && run->crew.lanes > FEW_LANES && run->crew.out <= HINTS)
        renew_hints(run);
    for (int64_t index = 0; !at.lane && index < run->crew.lanes; index++)
        at = find_in(lane_at(run, index), id);
    return at;
}

/* Marks all of them as told, or none. */
static hsopt_status claim(hsopt_run *run, const int64_t *ids, size_t count, hsopt_error *error) {
    for (size_t i = 0; i < count; i++) {
        whereabouts at = find(run, ids[i]);
        if (at.lane && at.lane->ids[at.place] >= 0) {
            at.lane->ids[at.place] = ~ids[i];
            continue;
        }
        for (size_t k = 0; k < i; k++) {
            at = find(run, ids[k]);
            at.lane->ids[at.place] = ids[k];
        }
        return hsopt_fail(error, HSOPT_ERROR_ORDER,
                          "point %lld was not asked, or has been told already", (long long)ids[i]);
    }
    return HSOPT_OK;
}

static void apply_rules(hsopt_run *run) {
    int64_t before = run->stop;
    if (!before)
        read_clock(run);
    if (run->search.tolerance > 0)
        hsopt_watch_gains(run);
    apply_batch_rules(run);
    hsopt_apply_rare_rules(run);
    apply_time_limit(run);
    if (before && run->stop != HSOPT_STOP_TARGET)
        run->stop = before;
}

static hsopt_status check_results(const hsopt_run *run, const double *values,
                                  const double *constraints, size_t count, hsopt_error *error) {
    REQUIRE(run);
    REQUIRE(values);
    return constraints ? HSOPT_OK : hsopt_check_bare_values(run, values, count, error);
}

/* NULL stands for NaN. The lane learns of it when it is next fed. */
static void hand_in(hsopt_run *run, whereabouts at, const double *values, double violation,
                    const double *constraints) {
    size_t m = run->search.objectives;
    for (size_t k = 0; k < run->constraints.count; k++)
        constraints_at(at.lane, at.place)[k] = constraints ? constraints[k] : NAN;
    for (size_t k = 0; k < m; k++)
        at.lane->values[(size_t)at.place * m + k] = values ? values[k] : NAN;
    at.lane->violations[at.place] = violation;
    run->crew.out--;
}

hsopt_status hsopt_tell_ids(hsopt_run *run, const int64_t *ids, const double *values,
                            const double *violations, const double *constraints, size_t count,
                            hsopt_error *error) {
    REQUIRE(ids);
    TRY(check_results(run, values, constraints, count, error));
    size_t width = run->constraints.count, m = run->search.objectives;
    TRY(claim(run, ids, count, error));
    for (size_t i = 0; i < count; i++) {
        whereabouts at = find(run, ids[i]);
        double violation = violations ? violations[i] : 0;
        hand_in(run, at, values + i * m, violation, constraints ? constraints + i * width : NULL);
        hsopt_count_result(run, point_at(at.lane, at.place), constraints_at(at.lane, at.place),
                           values + i * m, violation);
    }
    if (count == 1)
        hsopt_lane_feed(run, find(run, *ids).lane);
    for (int64_t index = 0; count > 1 && index < run->crew.lanes; index++)
        hsopt_lane_feed(run, lane_at(run, index));
    if (count)
        apply_rules(run);
    return HSOPT_OK;
}

/* Gives up points that are out until the budget has room for the rest: the last helper's first. */
static void withdraw_excess(hsopt_run *run) {
    int64_t room = run->max_evals - run->search.evaluations;
    for (int64_t index = run->crew.lanes; index-- && run->crew.out > room;) {
        hsopt_run *lane = lane_at(run, index);
        for (int64_t place = lane->told + lane->given; place-- > lane->told;) {
            if (lane->ids[place] >= 0 && run->crew.out > room) {
                lane->ids[place] = ~lane->ids[place];
                hand_in(run, (whereabouts){lane, place}, NULL, 0, NULL);
            }
        }
        hsopt_lane_feed(run, lane);
    }
}

hsopt_status hsopt_tell_unasked(hsopt_run *run, const double *points, const double *values,
                                const double *violations, const double *constraints, size_t count,
                                hsopt_error *error) {
    REQUIRE(points);
    TRY(check_results(run, values, constraints, count, error));
    if (count > (uint64_t)(run->max_evals - run->search.evaluations))
        return hsopt_fail(error, HSOPT_ERROR_LIMIT, "the budget has no room for %zu more", count);
    TRY(hsopt_check_points(&run->variables, points, count, true, error));
    TRY(leave_order(run, error));
    for (size_t i = 0; i < count; i++) {
        /* A NaN's constraint values are never reported, so any will do. */
        const double *own =
            constraints ? constraints + i * run->constraints.count : run->best_constraints;
        hsopt_count_result(run, points + i * run->variables.dim, own,
                           values + i * run->search.objectives, violations ? violations[i] : 0);
    }
    withdraw_excess(run);
    if (count)
        apply_rules(run);
    return HSOPT_OK;
}
