/* The kinds of run are ranked by the best that each has found, and the budget goes by rank. Only
 * the order of values counts, so no rescaling of the objective changes the shares. */
#include "methods/auto/ledger.h"

#define RANK_RATIO 2.0     /* of two neighbours' shares: a few runs are weak evidence */
#define CREEPING_SHARE 3.0 /* of short runs where runs creep, against the leader's 1 */
#define TRIAL_SHARE 0.2    /* what a large run may risk without having led */

/* These are evaluations for each variable. */
#define EVOLUTION_LEAST 200.0 /* below this it has not converged */
#define GUIDED_WAIT 60.0      /* descents that constraints guide have mostly succeeded by then */

void ledger_open(ledger *l, const hsopt_search *search, double end) {
    *l = (ledger){.start = spent(search), .end = end};
    for (int kind = 0; kind < RUN_KINDS; kind++)
        l->found[kind] = WORST_SCORE;
}

void ledger_fields(ledger *l, hsopt_fields *f) {
    hsopt_field_real(f, "ledger.start", &l->start);
    hsopt_field_real(f, "ledger.end", &l->end);
    hsopt_field_real(f, "ledger.last_evolution", &l->last_evolution);
    hsopt_field_values(f, "ledger.spent", ENTRY_REALS, l->spent, RUN_KINDS);
    hsopt_field_values(f, "ledger.runs", ENTRY_REALS, l->runs, RUN_KINDS);
    hsopt_field_values(f, "ledger.found", ENTRY_REALS, l->found, 2 * RUN_KINDS);
    hsopt_field_count(f, "ledger.creeps", &l->creeps, 0, 1);
}

/* 1 for the leader. */
static double share_by_rank(const ledger *l, run_kind kind) {
    double share = 1;
    for (run_kind other = 0; other < RIVAL_KINDS; other++)
        share /= better(l->found[other], l->found[kind]) ? RANK_RATIO : 1;
    return share;
}

double trial_length(const ledger *l, const hsopt_search *search) {
    return fmin(TRIAL_SHARE * (l->end - l->start), per_variable(search, TRIAL_MOST));
}

/* A larger population cures converging too soon. Where runs creep, it only makes them dearer. */
double affordable_length(const ledger *l, const hsopt_search *search) {
    double left = time_to_explore(l, search);
    return l->creeps ? fmin(left, TRIAL_SHARE * (spent(search) - l->start)) : left;
}

double evolution_length(const ledger *l, const hsopt_search *search, leanings lean) {
    double last = l->last_evolution, most = per_variable(search, TRIAL_MOST);
    double length = (1 - TRIAL_SHARE) * time_to_explore(l, search);
    if (last > 0)
        length = fmin(fmin(length * share_by_rank(l, RUN_EVOLUTION), GROWTH * last),
                      lean.evolution == EVOLVES_ON_TRIAL ? affordable_length(l, search) : 1);
    else if (lean.evolution == EVOLVES_ON_TRIAL)
        length = fmin(length, trial_length(l, search));
    else if (lean.evolution == EVOLVES_ONLY)
        length = (1 - POLISH_SHARE / GROWTH) * (l->end - spent(search));
    else
        length = fmin(length, lean.evolution == EVOLVES_LONG ? GROWTH * most : most);
    return length > fmax(last, per_variable(search, EVOLUTION_LEAST)) ? length : 0;
}

static double lead_over_share(const ledger *l, const hsopt_search *search, leanings lean,
                              run_kind kind) {
    if (l->creeps && kind == RUN_SHORT)
        return l->spent[kind] / CREEPING_SHARE;
    double lead = l->spent[kind];
    if (lean.favours_descents && kind != RUN_DESCENT)
        lead += per_variable(search, GUIDED_WAIT);
    return lead / share_by_rank(l, kind);
}

static bool may_run(const ledger *l, const hsopt_search *search, leanings lean, run_kind kind) {
    switch (kind) {
    case RUN_DESCENT:
        return !lean.bars_descents;
    case RUN_WIDE:
        return time_to_explore(l, search) > 0;
    case RUN_HOP:
        return !lean.bars_descents && lean.hops;
    case RUN_EVOLUTION:
        return evolution_length(l, search, lean) > 0;
    default:
        return true;
    }
}

/* The kind that is furthest behind its share; a tie goes to the one listed first. */
run_kind next_kind(const ledger *l, const hsopt_search *search, leanings lean) {
    if (l->last_evolution == 0 && lean.evolution != EVOLVES_ON_TRIAL &&
        may_run(l, search, lean, RUN_EVOLUTION))
        return RUN_EVOLUTION;
    run_kind next = RUN_SHORT;
    double least = INFINITY;
    for (run_kind kind = 0; kind < RIVAL_KINDS; kind++) {
        double lead = lead_over_share(l, search, lean, kind);
        if (lead < least && may_run(l, search, lean, kind))
            next = kind, least = lead;
    }
    return next;
}
