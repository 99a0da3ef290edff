/* Spends a stretch of the budget on one run after another: of CMA-ES, descent or differential
 * evolution. A run ends as soon as it cannot win. One that wins slowly is paused, and goes on for a
 * share of the time in which others fail to beat it. The end of the stretch polishes the best
 * point. */
#include "methods/auto/kink.h"
#include "methods/auto/runs.h"

#define CHECKS 4       /* of a run of CMA-ES in its usual time; between them its spread settles */
#define PROGRESS 5.0   /* a converging run's spread of values falls by more from check to check */
#define UNDECIDED 0.02 /* a run whose spread is more of its gap to the best may still close it */
#define PENALIZED_GRACE 60 /* generations for each variable, in which the multipliers settle */

#define HOP_PATIENCE 5.0 /* iterations, in which a hop must be able to beat the best point */

typedef portfolio state;

static hsopt_sizes setup(void *self, const hsopt_search *search) {
    state *p = self;
    for (int use = USES_CMA; use <= USES_SRTDE; use++)
        part_defaults(portfolio_part_for(p, use));
    p->cma.capacity = p->shade.population = p->srtde.population = p->capacity;
    p->shade.archive_rate = 1;
    p->model.cma = &p->cma;
    for (int use = USES_CMA; use <= USES_SRTDE; use++)
        part_setup(portfolio_part_for(p, use), search);
    return part_setup(portfolio_part_for(p, USES_SURROGATE), search);
}

static void run_fields(state *p, const hsopt_search *search, hsopt_fields *f) {
    hsopt_field_count(f, "portfolio.kind", &p->kind, 0, RUN_KINDS - 1);
    hsopt_field_require(f, "portfolio.kind", p->kind != RUN_HOP || p->part == USES_DESCENT);
    hsopt_field_count(f, "portfolio.is_placed", &p->is_placed, 0, 1);
    hsopt_field_count(f, "portfolio.is_penalized", &p->is_penalized, 0,
                      p->is_whole && p->part == USES_CMA);
    hsopt_field_real(f, "portfolio.run_start", &p->run_start);
    hsopt_field_real(f, "portfolio.run_end", &p->run_end);
    hsopt_field_score(f, "portfolio.to_beat", &p->to_beat);
    hsopt_field_real(f, "portfolio.checked_spread", &p->checked_spread);
    hsopt_field_rows(f, "portfolio.point", &p->point, p->is_placed, 1, search);
    SCRATCH(f, p->sides, search->stride);
    if (fields_wanted(f, p->is_penalized))
        penalty_fields(&p->penalty, search, p->capacity, f);
    for (int use = USES_CMA; use <= USES_SRTDE; use++)
        part_fields(portfolio_part_for(p, use), use == USES_CMA ? runs_cma(p) : p->part == use,
                    search, f);
    hsopt_field_require(f, "portfolio.part", !runs_cma(p) || p->cma.started);
    part_fields(portfolio_part_for(p, USES_SURROGATE), p->part == USES_SURROGATE, search, f);
}

static void fields(void *self, const hsopt_search *search, hsopt_fields *f) {
    state *p = self;
    hsopt_field_count(f, "portfolio.part", &p->part, USES_DESCENT, USES_KINK_TEST);
    hsopt_field_count(f, "portfolio.revisits", &p->revisits, 0, 1);
    hsopt_field_count(f, "portfolio.is_whole", &p->is_whole, p->part == USES_SQP, 1);
    hsopt_field_count(f, "portfolio.is_kinked", &p->is_kinked, 0, 1);
    hsopt_field_count(f, "portfolio.is_polished", &p->is_polished, 0, 1);
    hsopt_field_real(f, "portfolio.wide_population", &p->wide_population);
    hsopt_field_real(f, "portfolio.owed", &p->owed);
    ledger_fields(&p->ledger, f);
    results_fields(&p->results, search, p->is_whole, f);
    hopping_fields(&p->hopping, search, f);
    paused_fields(&p->paused, &p->cma, search, f);
    run_fields(p, search, f);
}

/* The stretch lasts from now until the share `end` of the budget. */
static void open_stretch(state *p, const hsopt_search *search, double end) {
    ledger_open(&p->ledger, search, end);
    portfolio_forget_record(p);
    p->is_kinked = false;
    hopping_open(&p->hopping);
    p->wide_population = (double)cma_usual_population(search->dim);
    results_open(&p->results, p->is_whole);
    results_note(&p->results, search, p->best.row, p->best.point, p->best.at);
    results_keep_latest(&p->results, search);
}

static void start(void *self, hsopt_search *search, const hsopt_start *from) {
    state *p = self;
    open_stretch(p, search, from->end);
    if (p->is_whole && !p->best.constrained && !search->lane)
        open_run(p, search, RUN_DESCENT, USES_KINK_TEST, from->end);
    else
        start_first(p, search);
}

static size_t propose(void *self, hsopt_search *search, double *rows) {
    state *p = self;
    if (p->part == USES_KINK_TEST)
        return write_kink_probes(search, p->best.row, rows);
    size_t count = part_propose(part_in_use(p), search, rows);
    if (p->is_placed) /* in place of the descent's random start */
        copy_row(rows, p->point, search->stride);
    p->is_placed = false;
    return count;
}

static bool has_new_record(const state *p) {
    return better(p->results.latest, p->to_beat) && no_worse(p->results.latest, p->best.at);
}

static bool works_on_record(const state *p) {
    return has_new_record(p) || (p->kind == RUN_POLISH && no_worse(p->to_beat, p->best.at));
}

/* Any frame but the box's moves with the best point. */
static bool can_pause(const state *p, const hsopt_search *search) {
    return !p->is_penalized && !(p->is_whole && search->variables->in_own_frame);
}

/* Island 0 polishes for all, but no island can hand over a paused run. */
static bool is_time_to_polish(const state *p, const hsopt_search *search) {
    return !p->is_polished && time_to_explore(&p->ledger, search) <= 0 &&
           (!p->is_whole || !search->island || p->paused.population);
}

static double check_interval(const hsopt_search *search) {
    return ceil(USUAL_GENERATIONS(search->dim) / CHECKS);
}

static bool cma_goes_on(state *p, const hsopt_search *search) {
    const cma_scalars *now = &p->cma.now;
    bool leads = works_on_record(p) && !p->is_penalized;
    if (!leads && is_time_to_polish(p, search))
        return false;
    if (p->is_penalized ||
        (uint64_t)whole_within(now->age, 0, INT64_MAX) % (uint64_t)check_interval(search))
        return true;
    bool converges = PROGRESS * now->recent_spread < p->checked_spread;
    p->checked_spread = now->recent_spread;
    if (!leads)
        return now->recent_spread > UNDECIDED * rise(p->best.at, p->results.latest);
    bool has_time = p->kind == RUN_POLISH ? spent(search) - p->run_start < p->owed
                                          : now->age < USUAL_GENERATIONS(search->dim);
    return has_time || converges || time_to_explore(&p->ledger, search) <= 0 ||
           !can_pause(p, search);
}

static bool is_back(const state *p, const hsopt_search *search) {
    return p->descent->started && hop_has_returned(&p->hopping, search, p->descent->x);
}

/* Most hops fail, so they are given up much sooner than other descents. */
static bool hop_goes_on(const state *p, const hsopt_search *search) {
    const descent_scalars *now = &p->descent->now;
    bool may_win =
        now->recent_gain == 0 || HOP_PATIENCE * now->recent_gain > rise(p->to_beat, now->at);
    return better(now->at, p->to_beat) || (may_win && !is_back(p, search));
}

/* Only a new basin is to its credit, and only a record is worth crossing with other results. */
static void close_hop(state *p, const hsopt_search *search) {
    bool has_returned = is_back(p, search);
    hop_end(&p->hopping, has_returned);
    if (!has_returned)
        ledger_credit(&p->ledger, RUN_HOP, p->results.latest);
    if (!has_new_record(p))
        p->results.latest = WORST_SCORE;
}

/* A run `is_cut` if it was ended before it had converged. */
static void close_run(state *p, const hsopt_search *search, bool is_cut) {
    double length = spent(search) - p->run_start;
    p->ledger.spent[p->kind] += length;
    if (p->kind == RUN_HOP)
        close_hop(p, search);
    else
        ledger_credit(&p->ledger, p->kind, p->results.latest);
    if (!works_on_record(p)) {
        p->owed += POLISH_SHARE * length;
        return;
    }
    portfolio_forget_record(p);
    p->is_polished = p->kind == RUN_POLISH && runs_cma(p) && !is_cut;
    if (is_cut && can_pause(p, search))
        cma_pause(&p->cma, search, &p->paused);
    if (p->kind == RUN_WIDE && p->wide_population >= GROWTH * (double)usual_size(p, search))
        p->ledger.creeps = false;
    else if (p->kind != RUN_POLISH && p->paused.population)
        p->ledger.creeps = true;
}

static bool is_paused_run_due(const state *p, const hsopt_search *search) {
    double turn = check_interval(search) * (double)p->paused.population / search->budget;
    return p->paused.population && (p->owed > turn || is_time_to_polish(p, search));
}

static void next_run(state *p, hsopt_search *search) {
    if (p->is_penalized) {
        descend_from_mean(p, search);
        return;
    }
    bool has_descended = p->part == USES_DESCENT || p->part == USES_SQP;
    bool has_lead = has_new_record(p) && !has_descended &&
                    (p->kind == RUN_EVOLUTION || follows_constraints(p, search));
    reframe(p, search, false);
    results_keep_latest(&p->results, search);
    if (!can_pause(p, search))
        p->paused.population = 0;
    if ((p->kind == RUN_POLISH && has_descended) || is_paused_run_due(p, search))
        polish_by_cma(p, search);
    else if (is_time_to_polish(p, search))
        descend_from_best(p, search, RUN_POLISH, (spent(search) + p->ledger.end) / 2);
    else if (has_lead)
        descend_from_best(p, search, p->kind, p->ledger.end);
    else
        start_restart(p, search);
}

static bool let_part_learn(state *p, hsopt_search *search, const hsopt_records *told) {
    hsopt_records scored;
    if (p->is_penalized && (int64_t)told->count <= p->capacity)
        scored = penalized(&p->penalty, search, told), told = &scored;
    if (p->is_penalized && p->cma.now.age < PENALIZED_GRACE * (double)search->dim)
        cma_forget_scores(&p->cma);
    if (part_learn(part_in_use(p), search, told) != GOES_ON)
        return false;
    /* A box between two results has the wrong proportions for the valley in it. */
    if (runs_cma(p) && p->kind == RUN_SHORT && p->ledger.runs[RUN_SHORT] > 0 && !p->is_kinked &&
        !p->is_penalized)
        cma_stretch(&p->cma, search);
    if (p->part == USES_DESCENT && p->kind != RUN_POLISH)
        p->run_end = descent_deadline(p->descent, search, p->run_start, p->run_end);
    return spent(search) < p->run_end && (p->kind != RUN_HOP || hop_goes_on(p, search));
}

/* It has converged once the stretch is over, and settled if the restarts have stalled. */
static verdict learn(void *self, hsopt_search *search, const hsopt_records *told) {
    state *p = self;
    if (p->part == USES_KINK_TEST) {
        p->is_kinked = shows_kink(told->scores);
        start_first(p, search);
        return GOES_ON;
    }
    size_t best = best_of(told->scores, told->count);
    results_note(&p->results, search, told->rows + best * search->stride,
                 told->points + best * told->point_stride, told->scores[best]);
    bool is_alive = let_part_learn(p, search, told);
    if (is_alive && (!runs_cma(p) || cma_goes_on(p, search)))
        return GOES_ON;
    close_run(p, search, is_alive);
    next_run(p, search);
    if (spent(search) >= p->ledger.end)
        return CONVERGED;
    return search->stalled && ledger_restarts(&p->ledger) > 1 && p->is_whole ? SETTLED : GOES_ON;
}

void portfolio_evolve(state *p, hsopt_search *search, const hsopt_records *population) {
    p->revisits = false;
    p->is_whole = true;
    open_stretch(p, search, 1);
    start_evolution(p, search, (1 - spent(search)) / 2, (int64_t)population->count);
    learn(p, search, population);
}

/* Violations are left out, since each island weighs them in its own way. */
void portfolio_adopt(state *p, const hsopt_search *search, const state *other) {
    results_merge(&p->results, search, &other->results);
    for (int kind = 0; kind < RIVAL_KINDS; kind++) {
        if (other->ledger.found[kind].violation == 0)
            ledger_credit(&p->ledger, kind, other->ledger.found[kind]);
    }
}

PART(portfolio, 3);
