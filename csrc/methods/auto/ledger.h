/* What each kind of run has cost and found in a stretch of the budget, and which is owed a turn. */
#ifndef HSOPT_METHODS_AUTO_LEDGER_H
#define HSOPT_METHODS_AUTO_LEDGER_H

#include "methods/common/budget.h"

#define GROWTH 4 /* from one large run to the next, so that all before it cost a third of it */
#define POLISH_SHARE 0.12 /* enough for a few hundred generations on a budget of 2,000 D */
/* evaluations a variable, which show what differential evolution can do */
#define TRIAL_MOST 2000

typedef enum {
    RUN_DESCENT,   /* from a random point; where descents are favoured, also from near the best */
    RUN_SHORT,     /* CMA-ES with a small population, mostly between earlier results */
    RUN_WIDE,      /* CMA-ES over the whole box, with a population that grows */
    RUN_HOP,       /* a descent from near the best point, with steps that are learned */
    RUN_EVOLUTION, /* differential evolution, in runs that grow */
    RIVAL_KINDS,
    RUN_POLISH = RIVAL_KINDS, /* more work on the best point */
    RUN_KINDS
} run_kind;

/* Times are shares of the whole budget. */
typedef struct {
    double start, end;
    double last_evolution; /* its length */
    double spent[RUN_KINDS], runs[RUN_KINDS];
    score found[RUN_KINDS];
    int64_t creeps; /* the best run so far has once failed to converge in its usual time */
} ledger;

/* Differential evolution shows its worth only in a long run, so where there is reason to expect it
 * the first run is more than a trial. */
typedef enum { EVOLVES_ON_TRIAL, EVOLVES_SOON, EVOLVES_LONG, EVOLVES_ONLY } evolution_leaning;

/* What is known of the problem apart from the runs' results. */
typedef struct {
    bool bars_descents, favours_descents, hops;
    evolution_leaning evolution;
} leanings;

void ledger_open(ledger *l, const hsopt_search *search, double end) ISA_SYMBOL(ledger_open);
void ledger_fields(ledger *l, hsopt_fields *f) ISA_SYMBOL(ledger_fields);

static inline void ledger_credit(ledger *l, int64_t kind, score found) {
    l->found[kind] = better(found, l->found[kind]) ? found : l->found[kind];
}

static inline double ledger_restarts(const ledger *l) {
    return l->runs[RUN_DESCENT] + l->runs[RUN_SHORT] + l->runs[RUN_WIDE];
}

/* What is left until the end of the stretch is kept for polishing. */
static inline double time_to_explore(const ledger *l, const hsopt_search *search) {
    return l->end - POLISH_SHARE * (l->end - l->start) - spent(search);
}

/* How long a kind's first large run may take, and a later one. */
double trial_length(const ledger *l, const hsopt_search *search) ISA_SYMBOL(trial_length);
double affordable_length(const ledger *l, const hsopt_search *search) ISA_SYMBOL(affordable_length);

/* The length of the next run of differential evolution; 0 if it would be too short to pay. */
double evolution_length(const ledger *l, const hsopt_search *search, leanings lean)
    ISA_SYMBOL(evolution_length);

run_kind next_kind(const ledger *l, const hsopt_search *search, leanings lean)
    ISA_SYMBOL(next_kind);

#endif
