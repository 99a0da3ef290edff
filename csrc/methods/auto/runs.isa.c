/* Under constraints whose values are known, descents by SQP take the lead, and CMA-ES searches an
 * augmented Lagrangian. */
#include "methods/auto/runs.h"

#include "methods/cmaes/folding.h"

/* Steps are fractions of each range. */
#define WIDE_SIGMA 0.2     /* Hansen's advice for a search of the whole box */
#define CLOSE_SIGMA 0.002  /* stays in the basin, and still sees past kinks */
#define FINAL_SIGMA 1e-7   /* too small a step grows sooner than too large a one shrinks */
#define HANDOVER 5e-3      /* the step at which SQP finishes sooner than CMA-ES */
#define LATE_HANDOVER 1e-9 /* where descents have been already */
#define STEP_DECADES 1.2   /* below WIDE_SIGMA, for a step that suits basins of any usual size */

/* times DESCENT_MOST; descents that took longer have met a rough function */
#define LABORIOUS 1.5
#define CROSSING_SHARE 0.75 /* of the short runs; the others bring new results to cross */
#define DEAR_SHARE 0.3 /* if a run of CMA-ES takes more, no time is left for one of evolution */

#define EVALUATIONS_A_MEMBER 120.0 /* so that differential evolution has converged by its end */
#define MEMBERS_A_VARIABLE 25.0    /* at most; the papers have 18 and 20 */
/* of L-SHADE's first F: steps along a kink are long, and across it short */
#define KINKED_SHIFT 0.2
#define SRTDE_VARIABLES 15 /* L-SRTDE beats L-SHADE only from so many variables on, */
#define SRTDE_LEAST 1000.0 /* and from so many evaluations for each */

typedef portfolio state;

part portfolio_part_for(state *p, int64_t use) {
    switch ((portfolio_part)use) {
    case USES_DESCENT:
        return PART_OF(lbfgs, p->descent);
    case USES_SQP:
        return PART_OF(sqp, p->sqp);
    case USES_CMA:
        return PART_OF(cmaes, &p->cma);
    case USES_SURROGATE:
        return PART_OF(surrogate, &p->model);
    case USES_SHADE:
        return PART_OF(lshade, &p->shade);
    default:
        return PART_OF(lsrtde, &p->srtde);
    }
}

void open_run(state *p, const hsopt_search *search, int64_t kind, portfolio_part part, double end) {
    p->kind = kind;
    p->part = part;
    p->is_placed = p->is_penalized = false;
    p->run_start = spent(search);
    p->run_end = end;
    p->to_beat = p->best.at;
    p->checked_spread = 0;
}

/* Constraints, integers and kinks make edges, at which descents and CMA-ES stall. */
static bool has_edges(const state *p, const hsopt_search *search) {
    return p->best.constrained || p->is_kinked || count_integers(search);
}

static evolution_leaning evolution_leaning_of(const state *p, const hsopt_search *search) {
    double usual_run = USUAL_GENERATIONS(search->dim) * (double)usual_size(p, search);
    if (p->revisits)
        return EVOLVES_LONG;
    if (!has_edges(p, search) || follows_constraints(p, search))
        return p->is_whole ? EVOLVES_ON_TRIAL : EVOLVES_SOON; /* a group is small, and rugged */
    double length = (p->ledger.end - p->ledger.start) * search->budget;
    double trials = length / (TRIAL_MOST * (double)search->dim);
    bool has_no_rival = usual_run > DEAR_SHARE * length || (p->ledger.creeps && trials < 2);
    if (p->is_kinked ? has_no_rival : trials < 1)
        return EVOLVES_ONLY;
    return p->is_kinked || search->tolerance > 0 ? EVOLVES_SOON : EVOLVES_LONG;
}

/* Descents cannot fill the large batches of a user with many workers. A hop must start from the
 * bottom of a basin, which a paused run has not reached. */
static leanings leanings_of(const state *p, const hsopt_search *search) {
    bool descends = p->least_population <= cma_usual_population(search->dim);
    bool is_guided = follows_constraints(p, search) || (p->is_whole && has_own_scales(search));
    bool hops = !is_guided && !has_edges(p, search) && !p->paused.population;
    return (leanings){!descends, is_guided, hops, evolution_leaning_of(p, search)};
}

/* Only a step in all variables stays on an oblique kink, and there it can be long. */
static void expect_kinks(lshade *shade) {
    for (int k = 0; k < SHADE_HISTORY; k += 2) {
        shade->mean_cr[k] = 1;
        shade->mean_f[k] += KINKED_SHIFT;
        shade->mean_f[k + 1] -= KINKED_SHIFT;
    }
}

void start_evolution(state *p, hsopt_search *search, double length, int64_t size) {
    double evaluations = length * search->budget, n = (double)search->dim;
    double members = fmin(MEMBERS_A_VARIABLE * n, evaluations / EVALUATIONS_A_MEMBER);
    bool suits_srtde = !size && n >= SRTDE_VARIABLES && evaluations >= SRTDE_LEAST * n &&
                       !has_edges(p, search) && !p->ledger.creeps;
    open_run(p, search, RUN_EVOLUTION, suits_srtde ? USES_SRTDE : USES_SHADE,
             spent(search) + length);
    p->ledger.last_evolution = length;
    int64_t least = most_of(2 * cma_usual_population(search->dim), p->least_population);
    part_start(part_in_use(p), search,
               (hsopt_start){.population = size ? size : whole_within(members, least, MAX_MEMBERS),
                             .least_population = p->least_population,
                             .end = p->run_end,
                             .relaxes = !size});
    if (p->is_kinked)
        expect_kinks(&p->shade);
}

/* The surrogate makes small batches, where a user who sets their size wants full ones. */
static bool screens(const state *p, const hsopt_search *search) {
    return surrogate_pays(&p->model, search) && !p->best.constrained && !p->least_population;
}

static void start_cma(state *p, hsopt_search *search, run_kind kind, const double *mean,
                      double sigma, int64_t population) {
    open_run(p, search, kind, screens(p, search) ? USES_SURROGATE : USES_CMA, p->ledger.end);
    hsopt_start from = {.row = mean, .rival = WORST_SCORE, .step = sigma, .population = population};
    p->is_penalized = follows_constraints(p, search) && kind != RUN_POLISH;
    if (p->is_penalized) {
        penalty_start(&p->penalty, search);
        from.least_step = sigma == CLOSE_SIGMA ? LATE_HANDOVER : HANDOVER;
        from.rival = sigma == CLOSE_SIGMA ? WORST_SCORE : p->best.at;
    }
    part_start(part_in_use(p), search, from);
}

static int64_t affordable_size(const state *p, const hsopt_search *search, double wanted) {
    double evaluations = affordable_length(&p->ledger, search) * search->budget;
    return whole_within(fmin(wanted, evaluations / USUAL_GENERATIONS(search->dim)),
                        usual_size(p, search), p->cma.capacity);
}

/* If it can, the first costs as much as the trial of differential evolution, to be judged alike. */
static void start_wide(state *p, hsopt_search *search, const double *mean) {
    double grown = GROWTH * p->wide_population;
    double trial =
        trial_length(&p->ledger, search) * search->budget / USUAL_GENERATIONS(search->dim);
    int64_t size = p->ledger.spent[RUN_WIDE] == 0 && trial > grown && !p->best.constrained
                       ? whole_within(trial, usual_size(p, search), p->cma.capacity)
                       : affordable_size(p, search, grown);
    p->wide_population = (double)size;
    start_cma(p, search, RUN_WIDE, mean, WIDE_SIGMA, size);
}

/* L-BFGS steps the integer variables too, but needs a box that fits the problem. */
static portfolio_part descent_for(const state *p, const hsopt_search *search, bool polishes) {
    bool suits = p->is_whole && !p->best.constrained && sqp_fits(search) && !count_integers(search);
    bool gains = has_own_scales(search) || (polishes && search->dim <= SQP_USUAL_VARIABLES);
    return follows_constraints(p, search) || (suits && gains) ? USES_SQP : USES_DESCENT;
}

/* From `point` if it `is_placed`, and else from anywhere. */
static void descend(state *p, hsopt_search *search, int64_t kind, bool is_placed,
                    bool is_contrary) {
    open_run(p, search, kind, descent_for(p, search, false), descent_end(search, p->ledger.end));
    p->is_placed = is_placed;
    bool in_logarithms = p->is_whole && hsopt_spans_decades(search, p->best.point) != is_contrary;
    part_start(part_in_use(p), search,
               (hsopt_start){.rival = p->best.at, .in_logarithms = in_logarithms});
}

void descend_from_best(state *p, hsopt_search *search, int64_t kind, double latest) {
    open_run(p, search, kind, descent_for(p, search, true), descent_end(search, latest));
    part_start(part_in_use(p), search, start_at(&p->best, search));
}

void descend_from_mean(state *p, hsopt_search *search) {
    box b = box_of(search);
    for (size_t j = 0; j < search->stride; j += LANES)
        vstore(p->point + j, fold_into_box(&b, j, vload(p->cma.mean + j)));
    descend(p, search, p->kind, true, false);
}

static double random_step(hsopt_search *search) {
    return WIDE_SIGMA * pow(10, -STEP_DECADES * random_unit(&search->random));
}

/* A few variables or all of them take a random step. Unlike a hop's it is not learned, since
 * constraints pull a descent back from any distance. */
static void descend_from_near_best(state *p, hsopt_search *search) {
    double reach = random_step(search);
    bool moves_all = random_below(&search->random, 2);
    size_t chosen = random_below(&search->random, (uint32_t)search->dim);
    copy_row(p->point, p->best.row, search->stride);
    for (size_t j = 0; j < search->dim; j++) {
        double step = (2 * random_unit(&search->random) - 1) * reach * search->range[j];
        if (moves_all || is_among_few(search, j, chosen))
            p->point[j] +=
                copysign(fmax(fabs(step), j == chosen ? search->whole_step[j] : 0), step);
    }
    descend(p, search, RUN_DESCENT, true, false);
}

static void start_narrow(state *p, hsopt_search *search, const double *mean) {
    start_cma(p, search, RUN_SHORT, mean, random_step(search) / 2, usual_size(p, search));
}

/* Only descents are cheap enough to try the contrary frame. */
static void start_anywhere(state *p, hsopt_search *search, run_kind kind) {
    bool is_contrary = kind == RUN_DESCENT && fmod(p->ledger.runs[kind], CONTRARY_EVERY) == 0;
    reframe(p, search, is_contrary);
    sample_uniformly(search, p->point, 1);
    if (kind == RUN_DESCENT)
        descend(p, search, kind, false, is_contrary);
    else if (kind == RUN_WIDE)
        start_wide(p, search, p->point);
    else
        start_narrow(p, search, p->point);
}

/* Where large populations have been paying, some of these runs get one too. */
static void start_between(state *p, hsopt_search *search) {
    double usual = (double)usual_size(p, search);
    double size = usual * pow(p->wide_population / usual, random_unit(&search->random));
    results_cross(&p->results, search, p->point, p->sides);
    start_cma(p, search, RUN_SHORT, p->point, WIDE_SIGMA, affordable_size(p, search, size));
    cma_use_sides(&p->cma, search, p->sides);
}

void start_restart(state *p, hsopt_search *search) {
    leanings lean = leanings_of(p, search);
    run_kind kind = next_kind(&p->ledger, search, lean);
    double earlier = p->ledger.runs[kind]++;
    if (kind == RUN_EVOLUTION) {
        start_evolution(p, search, evolution_length(&p->ledger, search, lean), 0);
    } else if (kind == RUN_HOP) {
        hop_from(&p->hopping, search, p->best.row, p->point);
        descend(p, search, kind, true, false);
    } else if (kind == RUN_DESCENT && lean.favours_descents && fmod(earlier, 2) == 1) {
        descend_from_near_best(p, search);
    } else if (kind == RUN_SHORT && lean.favours_descents) { /* they try the rest of the box */
        start_narrow(p, search, p->best.row);
    } else if (kind == RUN_SHORT && random_unit(&search->random) < CROSSING_SHARE) {
        start_between(p, search);
    } else {
        start_anywhere(p, search, kind);
    }
}

void start_first(state *p, hsopt_search *search) {
    leanings lean = leanings_of(p, search);
    bool is_left_to_helper = search->shared && search->lane != FIRST_HELPER;
    bool evolves_first = (p->revisits || lean.evolution == EVOLVES_ONLY) &&
                         evolution_length(&p->ledger, search, lean) > 0;
    p->wide_population = (double)usual_size(p, search);
    if (follows_constraints(p, search) && !search->lane &&
        p->ledger.start > per_variable(search, LABORIOUS * DESCENT_MOST(search->dim))) {
        start_cma(p, search, RUN_WIDE, p->best.row, CLOSE_SIGMA, usual_size(p, search));
    } else if (evolves_first || is_left_to_helper || lean.favours_descents) {
        reframe(p, search, false);
        start_restart(p, search);
    } else if (screens(p, search)) { /* behind the surrogate a large population costs little */
        start_wide(p, search, p->best.row);
    } else {
        start_cma(p, search, RUN_SHORT, p->best.row, WIDE_SIGMA, usual_size(p, search));
    }
}

void polish_by_cma(state *p, hsopt_search *search) {
    start_cma(p, search, RUN_POLISH, p->best.row, FINAL_SIGMA, usual_size(p, search));
    if (p->paused.population)
        cma_resume(&p->cma, search, &p->paused);
}
