/* The state of the portfolio, which shares a stretch of the budget among several searches.
 * portfolio.isa.c ends each run and says what follows, and runs.isa.c starts them. */
#ifndef HSOPT_METHODS_AUTO_PORTFOLIO_H
#define HSOPT_METHODS_AUTO_PORTFOLIO_H

#include "methods/auto/hopping.h"
#include "methods/auto/incumbent.h"
#include "methods/auto/ledger.h"
#include "methods/auto/penalty.h"
#include "methods/auto/results.h"
#include "methods/auto/surrogate.h"
#include "methods/cmaes/paused.h"
#include "methods/common/part.h"
#include "methods/evolution/lshade.h"
#include "methods/evolution/lsrtde.h"
#include "methods/local/lbfgs.h"

/* Evaluations for each variable: BFGS needs a few iterations a variable on a hard valley. */
#define DESCENT_MOST(dim) fmax(150, 15 * (double)(dim))
#define DESCENT_LEAST 20 /* enough to finish, after an easy start */

typedef enum {
    USES_DESCENT,
    USES_CMA,
    USES_SHADE,
    USES_SRTDE,
    USES_SQP,
    USES_SURROGATE, /* and the CMA-ES behind it */
    USES_KINK_TEST
} portfolio_part;

/* Its owner sets the first four members before setup, and lists the descents' fields. It keeps
 * `best` up to date, and before a start sets `is_whole` unless it is for a group, and `revisits` if
 * an earlier stretch has searched here. Times are shares of the whole budget. */
typedef struct {
    int64_t capacity, least_population;
    lbfgs *descent;
    sqp *sqp;
    incumbent best;
    int64_t revisits, is_whole, is_kinked, is_polished;
    double wide_population;
    ledger ledger;
    results results;
    hopping hopping;
    paused_run paused; /* it holds the record, and has not converged */
    double owed;       /* to that run */

    int64_t kind, part, is_placed, is_penalized; /* these are of the run under way */
    double run_start, run_end;
    score to_beat;
    double checked_spread; /* of CMA-ES's values, when its progress was last judged */
    double *point;         /* where a descent starts, if it `is_placed` */
    double *sides;

    cmaes cma;
    surrogate model;
    adaptive_penalty penalty;
    lshade shade;
    lsrtde srtde;
} portfolio;

extern const hsopt_method METHOD_NAMED(portfolio);

/* Begins a stretch with a run of differential evolution, whose first population is given. */
void portfolio_evolve(portfolio *p, hsopt_search *search, const hsopt_records *population)
    ISA_SYMBOL(portfolio_evolve);

/* Takes what another island's portfolio has found. Both must be on the whole problem. */
void portfolio_adopt(portfolio *p, const hsopt_search *search, const portfolio *other)
    ISA_SYMBOL(portfolio_adopt);

/* The best point is now one that no earlier run has worked on. */
static inline void portfolio_forget_record(portfolio *p) {
    p->is_polished = false;
    p->paused.population = 0;
    p->owed = 0;
}

/* L-BFGS turns to central differences to finish. If it needs them early, the function is noisy or
 * kinked, and the descent would crawl. So it gets as long again as it has taken until then. */
static inline double descent_deadline(const lbfgs *d, const hsopt_search *search, double start,
                                      double end) {
    if (!d->started || d->probe != PROBES_CENTRAL || count_integers(search))
        return end;
    return fmin(end, 2 * spent(search) - start + per_variable(search, DESCENT_LEAST));
}

#endif
