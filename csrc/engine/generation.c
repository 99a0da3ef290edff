/* The steps of a run that is not plain: its first generations, points that must be repaired or are
 * known already, and constraints. */
#include "engine/frames.h"
#include "engine/islands.h"
#include "engine/step.h"

/* After so many repeats in a row, the next is moved to a new point, or the run would never end. */
#define MOST_REPEATS 30

static double *row_at(const hsopt_run *run, int64_t place) {
    return run->records.rows + (size_t)place * run->search.stride;
}

static void replace_point(hsopt_run *run, int64_t place, const double *point) {
    memcpy(point_at(run, place), point, run->variables.dim * sizeof *point);
    hsopt_row_of_point(&run->search, point, row_at(run, place));
}

/* Only its score is known. Without its several `objectives`, it is of no use to the method. */
static void take_known(hsopt_run *run, score s, const double *objectives) {
    for (size_t k = 0; k < run->records.objective_count; k++)
        objectives_at(run, run->told)[k] = objectives ? objectives[k] : INFINITY;
    for (size_t i = 0; i < run->constraints.count; i++)
        constraints_at(run, run->told)[i] = NAN;
    run->records.scores[run->told++] = objectives || !seeks_front(run) ? s : WORST_SCORE;
}

/* The best point so far leads them. */
static void put_in_known_points(hsopt_run *run) {
    known_points *known = &run->known;
    if (known->used == 0 && !seeks_front(run)) {
        memcpy(known->points, run->best_point, run->variables.dim * sizeof(double));
        known->scores[0] = run->best;
    }
    for (; run->told < run->asked && known->used < known->count; known->used++) {
        replace_point(run, run->told, known->points + (size_t)known->used * run->variables.stride);
        take_known(run, known->scores[known->used],
                   known->objectives + (size_t)known->used * run->records.objective_count);
    }
    run->search.known = known->count - known->used;
}

static void put_in_migrant(hsopt_run *run) {
    migration *m = &run->migration;
    double violation = m->at.violation;
    if (violation > 0 && !run->constraints.opaque)
        violation = hsopt_violation(&run->constraints, m->point, m->constraints).weighted;
    replace_point(run, 0, m->point);
    take_known(run, make_score(m->at.value, violation), NULL);
    m->is_new = false;
}

static void begin_any_generation(hsopt_run *run) {
    hsopt_search *search = &run->search;
    if (is_closing(&run->noise)) {
        hsopt_noise_propose(run);
        return;
    }
    run->orphaned = search->dim == 0; /* the one point needs no method */
    if (search->dim) {
        begin_generation(run);
    } else {
        run->asked = 1;
        replace_point(run, 0, run->variables.lower);
    }
    for (int32_t i = 0; run->visited.capacity && i < run->asked; i++)
        run->order[i] = i;
    if (search->known)
        put_in_known_points(run);
    else if (search->evaluations == 0 && search->has_start && !search->lane && !search->island)
        replace_point(run, 0, run->variables.x0);
    else if (run->migration.is_new && !search->migration)
        put_in_migrant(run);
}

static void swap_bytes(void *a, void *b, size_t size) {
    for (unsigned char *x = a, *y = b, kept; size--; x++, y++)
        kept = *x, *x = *y, *y = kept;
}

static void swap_places(hsopt_run *run, int64_t a, int64_t b) {
    if (a == b)
        return;
    swap_bytes(row_at(run, a), row_at(run, b), run->search.dim * sizeof(double));
    swap_bytes(point_at(run, a), point_at(run, b), run->variables.dim * sizeof(double));
    swap_bytes(constraints_at(run, a), constraints_at(run, b),
               run->constraints.count * sizeof(double));
    swap_bytes(objectives_at(run, a), objectives_at(run, b),
               run->records.objective_count * sizeof(double));
    swap_bytes(&run->records.scores[a], &run->records.scores[b], sizeof(score));
    swap_bytes(&run->order[a], &run->order[b], sizeof *run->order);
}

static void end_any_generation(hsopt_run *run) {
    for (int32_t i = 0; run->visited.capacity && !run->orphaned && i < run->asked; i++) {
        while (run->order[i] != i && run->order[run->order[i]] != run->order[i])
            swap_places(run, i, run->order[i]);
    }
    if (run->known.gathers)
        hsopt_gather_starts(run);
    if (run->orphaned)
        close_generation(run);
    else
        end_generation(run);
    const hsopt_method *method = run->choice.method;
    if (method->report && !run->orphaned && !run->crew.lanes && !run->search.lane &&
        !run->search.known)
        method->report(run->state, &run->search, &run->front);
    run->orphaned = false;
}

static void repair(hsopt_run *run, int64_t place) {
    polytope *held = run->constraints.polytope;
    if (held && hsopt_polytope_repair(held, point_at(run, place)))
        hsopt_row_of_point(&run->search, point_at(run, place), row_at(run, place));
}

/* Extends the batch by one point if that is new. A known one joins those that are told, and one
 * that is still out waits at the generation's end. Returns the end of what is left to look at. */
static int64_t sort_out(hsopt_run *run, int64_t end) {
    double *point = point_at(run, run->due);
    const score *known = hsopt_visited_find(&run->visited, &run->search, point);
    if (known && ++run->repeats > MOST_REPEATS) {
        bool has_left = hsopt_visited_leave(&run->visited, &run->search, point);
        hsopt_row_of_point(&run->search, point, row_at(run, run->due));
        known = has_left || run->due == run->told
                    ? NULL
                    : hsopt_visited_find(&run->visited, &run->search, point);
    }
    if (!known) {
        run->repeats = 0;
        hsopt_visited_add(&run->visited, &run->search, point, STILL_OUT);
        run->due++;
    } else if (known->value == STILL_OUT.value && is_nan_score(*known) && run->due > run->told) {
        swap_places(run, run->due, --end);
    } else {
        swap_places(run, run->due++, run->told);
        take_known(run, is_nan_score(*known) ? WORST_SCORE : *known, NULL);
    }
    return end;
}

void hsopt_begin_any_batch(hsopt_run *run, int64_t most) {
    if (lets_islands_search(run))
        hsopt_islands_gather(run, most);
    while (run->due == run->told) {
        if (run->asked == 0)
            begin_any_generation(run);
        run->due = run->told;
        for (int64_t end = run->asked; run->due < end && run->due - run->told < most;) {
            repair(run, run->due);
            if (run->visited.capacity && !run->orphaned)
                end = sort_out(run, end);
            else
                run->due++;
        }
        if (run->told == run->asked)
            end_any_generation(run);
    }
}

void hsopt_keep_best(hsopt_run *run, const double *point, const double *constraints, score found) {
    if (is_island(run) && run->best.violation > 0 && found.violation == 0)
        run->history.size = 0;
    run->best = found;
    memcpy(run->best_point, point, run->variables.dim * sizeof(double));
    if (constraints)
        memmove(run->best_constraints, constraints, run->constraints.count * sizeof(double));
    if (!is_nan_score(found))
        history_add(&run->history, most_of(run->search.evaluations, 1), run->sign * found.value);
}

static violation_sums sums_at(hsopt_run *run, const double *point, const double *constraints,
                              double violation) {
    violation = clean_violation(violation);
    run->constraints.opaque |= violation > 0;
    violation_sums sums = hsopt_violation(&run->constraints, point, constraints);
    return (violation_sums){violation + sums.plain, violation + sums.weighted};
}

static void count(hsopt_run *run, const double *point, const double *objectives,
                  const double *constraints, score found) {
    bool is_first = !has_best(run);
    run->search.evaluations++;
    if (is_closing(&run->noise))
        return;
    if (is_first || better(found, run->best))
        hsopt_keep_best(run, point, constraints, found);
    if (run->search.noise)
        hsopt_noise_see(run, point, found);
    if (seeks_front(run) && !is_nan_score(found))
        hsopt_offer_to_front(run, (candidate){point, objectives, constraints, found.violation});
}

static void store(hsopt_run *run, double value, violation_sums sums) {
    score ranked = run->records.scores[run->told] = make_score(run->sign * value, sums.weighted);
    if (run->visited.capacity)
        hsopt_visited_add(&run->visited, &run->search, next_point(run), ranked);
    if (is_closing(&run->noise))
        hsopt_noise_take(run, run->sign * value, sums.plain);
    run->told++;
}

void hsopt_count_result(hsopt_run *run, const double *point, const double *constraints,
                        const double *values, double violation) {
    double objectives[HSOPT_MAX_OBJECTIVES], value = leading_value(run, values, objectives);
    double sum = sums_at(run, point, constraints, violation).plain;
    count(run, point, objectives, constraints, make_score(run->sign * value, sum));
}

void hsopt_pass_on(hsopt_run *run, const double *values, double violation) {
    double value = leading_value(run, values, objectives_at(run, run->told));
    run->search.evaluations++;
    store(run, value, sums_at(run, next_point(run), next_constraints(run), violation));
    if (run->told == run->asked)
        end_any_generation(run);
}

void hsopt_record_any(hsopt_run *run, double value, double violation) {
    if (lets_islands_search(run)) {
        hsopt_islands_record(run, value, violation);
        return;
    }
    /* Some ways of evaluating have no constraint values to give with a NaN, and all must agree. */
    for (size_t i = 0; isnan(value) && i < run->constraints.count; i++)
        next_constraints(run)[i] = NAN;
    violation_sums sums = sums_at(run, next_point(run), next_constraints(run), violation);
    count(run, next_point(run), objectives_at(run, run->told), next_constraints(run),
          make_score(run->sign * value, sums.plain));
    store(run, value, sums);
    if (run->told < run->due)
        return;
    if (run->search.tolerance > 0)
        hsopt_watch_gains(run);
    if (run->told == run->asked)
        end_any_generation(run);
    run->iterations++;
    apply_batch_rules(run);
    hsopt_apply_rare_rules(run);
    run->is_plain = is_plain(run);
}
