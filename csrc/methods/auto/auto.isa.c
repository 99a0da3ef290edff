/* hsopt's default. It runs one search after another, and keeps the best point that any has seen. */
#include "methods/auto/auto.h"

#ifndef LARGEST_POPULATION
#define LARGEST_POPULATION 600 /* a larger one would not converge on any usual budget */
#endif

#define ROOM_A_VARIABLE 20 /* for a population: that of L-SRTDE's authors */
#define LEAST_ROOM 400     /* for the populations that a rugged function of few variables needs */
#define FEWEST_GENERATIONS 50 /* no population converges in fewer, so none needs more room */
#define LEAST_SAMPLE 4        /* points, that say anything of a spread */
#define LINE_SHARED_WIDTH 8   /* points of a line at a time, so that it keeps some workers busy */

typedef auto_state state;

static const parameter_spec parameters[] = {BATCH_SIZE(NAN)};

static hsopt_sizes setup(void *self, const hsopt_search *search) {
    state *s = self;
    double wanted = fmin(fmax(ROOM_A_VARIABLE * (double)search->dim, LEAST_ROOM),
                         search->budget / FEWEST_GENERATIONS);
    int64_t capacity =
        whole_within(wanted, 2 * cma_usual_population(search->dim), LARGEST_POPULATION);
    s->capacity = most_of(least_of(capacity, rows_that_fit(search)), s->batch_size);
    part_defaults(PART_OF(lbfgs, &s->descent));
    s->descent.capacity = s->grouping.capacity = s->portfolio.capacity = s->capacity;
    s->line.capacity = LINE_USUAL_POINTS;
    s->line.shared_width = LINE_SHARED_WIDTH;

    s->line.width = s->portfolio.least_population = s->batch_size;
    s->valley.descent = s->portfolio.descent = &s->descent;
    s->portfolio.sqp = &s->sqp;
    s->sqp.is_part = true;
    s->noisy = (noisy_search){
        .cma = &s->portfolio.cma, .capacity = s->capacity, .least_population = s->batch_size};
    for (int when = DESCENDING; when <= IN_GROUP; when++)
        part_setup(part_for(s, when), search);
    int64_t probes = part_setup(PART_OF(sqp, &s->sqp), search).generation;
    return (hsopt_sizes){most_of(s->capacity, probes), s->batch_size, s->capacity};
}

static void best_fields(state *s, const hsopt_search *search, hsopt_fields *f) {
    const hsopt_variables *v = search->variables;
    int64_t own = (int64_t)search->constraints->count;
    hsopt_field_count(f, "has_best", &s->has_best, 0, 1);
    hsopt_field_row(f, "best", &s->best.row, search);
    hsopt_field_table(f, "best_point", &s->best.point, 1, 1, v->dim, v->stride);
    hsopt_field_reals(f, "best_constraints", &s->best.constraints, s->has_best ? own : 0, own);
    hsopt_field_score(f, "best_score", &s->best.at);
    hsopt_field_count(f, "constrained", &s->best.constrained, 0, 1);
    hsopt_field_score(f, "stage_first", &s->stage_first);
    hsopt_field_score(f, "stage_best", &s->stage_best);
}

static void group_fields(state *s, const hsopt_search *search, hsopt_fields *f) {
    int64_t dim = (int64_t)search->dim;
    part_fields(part_for(s, GROUPING), s->stage >= GROUPING, search, f);
    hsopt_field_count(f, "group", &s->group, 0, dim);
    hsopt_field_require(f, "group", !in_group(s) || s->group < s->grouping.count);
    hsopt_field_count(f, "first_pass", &s->first_pass, 0, 1);
    hsopt_field_indices(f, "solved", &s->solved, dim, dim, 2);
    hsopt_field_real(f, "unsolved", &s->unsolved);
    hsopt_field_real(f, "waiting", &s->waiting);
    hsopt_field_real(f, "pass_end", &s->pass_end);
    hsopt_field_real(f, "groups_end", &s->groups_end);
    subspace_fields(&s->subspace, search, s->capacity, f);
}

static bool uses_portfolio(const state *s) { return s->stage == IN_GROUP || s->stage == IN_WHOLE; }

static void fields(void *self, const hsopt_search *search, hsopt_fields *f) {
    state *s = self;
    hsopt_field_count(f, "stage", &s->stage, SAMPLING, search->noise ? IN_NOISE : REPEATING);
    hsopt_field_require(f, "stage", !search->noise || s->stage == SAMPLING || s->stage == IN_NOISE);
    hsopt_field_real(f, "stage_start", &s->stage_start);
    hsopt_field_real(f, "stage_end", &s->stage_end);
    hsopt_field_count(f, "sample", &s->sample, AT_START, SAMPLED);
    hsopt_field_count(f, "has_descended", &s->has_descended, 0, 1);
    hsopt_field_count(f, "uses_sqp", &s->uses_sqp, 0, 1);
    hsopt_field_count(f, "repeats", &s->repeats, 0, INT32_MAX);
    hsopt_field_count(f, "is_confirmed", &s->is_confirmed, 0, 1);
    hsopt_field_score(f, "confirmed", &s->confirmed);
    best_fields(s, search, f);
    group_fields(s, search, f);
    if (f->bad[0])
        return;
    const hsopt_search *view = enter(s, search);
    part_fields(part_for(s, ON_LINE), s->stage == ON_LINE, view, f);
    part_fields(part_for(s, TESTING_GROUP), s->stage == TESTING_GROUP, view, f);
    part_fields(part_for(s, IN_WHOLE), uses_portfolio(s), view, f);
    hsopt_field_require(f, "portfolio.is_whole",
                        !uses_portfolio(s) || s->portfolio.is_whole == (s->stage == IN_WHOLE));
    if (search->noise)
        part_fields(part_for(s, IN_NOISE), s->stage == IN_NOISE, view, f);
    bool descends = s->stage == DESCENDING || s->stage == REPEATING;
    int64_t use = descends                    ? (s->uses_sqp ? USES_SQP : USES_DESCENT)
                  : uses_portfolio(s)         ? s->portfolio.part
                  : s->stage == TESTING_GROUP ? USES_DESCENT
                                              : USES_CMA;
    part_fields(PART_OF(lbfgs, &s->descent), use == USES_DESCENT, view, f);
    part_fields(PART_OF(sqp, &s->sqp), use == USES_SQP, view, f);
}

static void start(void *self, hsopt_search *search, const hsopt_start *from) {
    state *s = self;
    (void)from;
    bool has_x0 = search->has_start && !search->known && !search->lane && !search->island;
    s->sample = has_x0 ? AT_START : IN_FIRST_FRAME;
    s->stage_end = 1;
    s->best.at = WORST_SCORE;
    if ((search->variables->unbounded || (search->lane && search->has_start)) && !search->known)
        hsopt_use_window(search, search->variables->x0, false);
}

/* A timed run does not yet know what it can afford, and so samples a few points at a time. */
static int64_t sample_size(const state *s, const hsopt_search *search) {
    double wanted = s->sample == AT_START ? 1
                    : search->timed       ? LEAST_SAMPLE
                                          : sample_share(search) * search->budget + 0.5;
    if (search->lane)
        wanted = (double)cma_usual_population(search->dim);
    return search->known ? search->known
                         : whole_within(wanted, most_of(s->batch_size, 1), s->capacity);
}

/* Takes over a better point that another search has found. Groups and lines hold on to their own.
 */
static void take_over(state *s, hsopt_search *search, const shared_best *shared) {
    if (in_group(s) || s->stage == GROUPING || s->stage == ON_LINE)
        return;
    constraint_set *set = search->constraints;
    score at = shared->at;
    if (at.violation > 0 && !set->opaque)
        at =
            make_score(at.value, hsopt_violation(set, shared->point, shared->constraints).weighted);
    if (s->has_best && !better(at, s->best.at))
        return;
    s->has_best = true;
    s->best.at = at;
    portfolio_forget_record(&s->portfolio);
    s->best.constrained |= search->lane && (set->total || set->opaque);
    memcpy(s->best.point, shared->point, search->variables->dim * sizeof(double));
    memcpy(s->best.constraints, shared->constraints, set->count * sizeof(double));
    hsopt_row_of_point(search, s->best.point, s->best.row);
}

static void adopt(void *self, hsopt_search *search, const void *from, const hsopt_search *there) {
    state *s = self;
    const state *other = from;
    (void)there;
    if (s->stage == SAMPLING || s->stage == IN_NOISE || !other->has_best)
        return;
    take_over(s, search,
              &(shared_best){other->best.point, other->best.constraints, other->best.at});
    if (s->stage == IN_WHOLE && other->stage == IN_WHOLE)
        portfolio_adopt(&s->portfolio, search, &other->portfolio);
}

static size_t propose(void *self, hsopt_search *search, double *rows) {
    state *s = self;
    if (s->stage == SAMPLING && search->lane && search->shared && !search->known) {
        take_over(s, search, search->shared);
        skip_descent(s, search);
    }
    if (s->stage == SAMPLING)
        return sample_uniformly(search, rows, sample_size(s, search));
    if (!in_group(s))
        return part_propose(part_for(s, s->stage), search, rows);
    hsopt_search *view = enter(s, search);
    size_t count = part_propose(part_for(s, s->stage), view, s->subspace.rows);
    leave(s, search);
    for (size_t i = 0; i < count; i++, rows += search->stride) {
        copy_row(rows, s->best.row, search->stride);
        subspace_scatter(&s->subspace, s->subspace.rows + i * view->stride, rows);
    }
    return count;
}

static void keep(state *s, const hsopt_search *search, const hsopt_records *told, size_t i) {
    s->best.at = told->scores[i];
    copy_row(s->best.row, told->rows + i * search->stride, search->stride);
    copy_row(s->best.point, told->points + i * told->point_stride, told->point_stride);
    for (size_t k = 0; k < told->constraint_count; k++)
        s->best.constraints[k] = told->constraints[i * told->constraint_count + k];
}

/* The first sample sets the constraints' weights, and so changes the score of an infeasible best.
 */
static void weigh_constraints(state *s, hsopt_search *search, const hsopt_records *sample) {
    hsopt_reweigh(search->constraints, sample);
    if (s->has_best && s->best.at.violation > 0 && s->best.at.violation < DBL_MAX)
        s->best.at = make_score(
            s->best.at.value,
            hsopt_violation(search->constraints, s->best.point, s->best.constraints).weighted);
}

static void observe(state *s, hsopt_search *search, const hsopt_records *told) {
    const score *scores = told->scores;
    if (s->stage == SAMPLING && s->sample == IN_FIRST_FRAME && told->count >= LEAST_SAMPLE &&
        has_constraint_values(search) && !isnan(told->constraints[0]))
        weigh_constraints(s, search, told);
    s->best.constrained |= search->constraints->polytope != NULL;
    for (size_t i = 0; !s->best.constrained && i < told->count; i++)
        s->best.constrained = scores[i].violation > 0 && !is_nan_score(scores[i]);
    size_t best = s->stage == SAMPLING && s->sample == AT_START ? 0 : best_of(scores, told->count);
    bool is_record = !s->has_best || better(scores[best], s->best.at);
    if (s->stage == REPEATING) {
        s->stage_first = is_nan_score(s->stage_first) ? scores[best] : s->stage_first;
        s->stage_best = better(scores[best], s->stage_best) ? scores[best] : s->stage_best;
    }
    if (!is_record)
        return;
    s->has_best = true;
    s->has_descended &= s->stage != SAMPLING;
    keep(s, search, told, best);
}

static verdict let_stage_learn(state *s, hsopt_search *search, const hsopt_records *told) {
    if (s->stage == SAMPLING)
        return search->timed && s->sample != AT_START && spent(search) < sample_share(search)
                   ? GOES_ON
                   : CONVERGED;
    hsopt_search *view = enter(s, search);
    if (!in_group(s))
        return part_learn(part_for(s, s->stage), search, told);
    hsopt_records narrowed = *told;
    narrowed.rows = s->subspace.rows;
    for (size_t i = 0; i < told->count; i++)
        subspace_gather(&s->subspace, told->rows + i * search->stride,
                        narrowed.rows + i * view->stride);
    verdict said = part_learn(part_for(s, s->stage), view, &narrowed);
    leave(s, search);
    return said;
}

/* A first sample that cost nothing is the population of an earlier search, which goes on. */
static bool is_inherited(const state *s, const hsopt_search *search, const hsopt_records *told) {
    return !s->has_best && !search->noise && search->evaluations > (int64_t)told->count &&
           told->count >= LEAST_POPULATION;
}

static verdict learn(void *self, hsopt_search *search, const hsopt_records *told) {
    state *s = self;
    bool inherits = is_inherited(s, search, told);
    observe(s, search, told);
    if (search->shared && s->stage != SAMPLING)
        take_over(s, search, search->shared);
    if (inherits) {
        s->stage = IN_WHOLE;
        s->stage_end = INFINITY;
        portfolio_evolve(&s->portfolio, enter(s, search), told);
        return GOES_ON;
    }
    verdict said = let_stage_learn(s, search, told);
    if (s->stage == DESCENDING && !s->uses_sqp)
        s->stage_end = descent_deadline(&s->descent, search, s->stage_start, s->stage_end);
    if (s->stage == IN_WHOLE || s->stage == IN_NOISE)
        return said == SETTLED ? SETTLED : GOES_ON;
    return said != GOES_ON || spent(search) >= s->stage_end ? next_stage(s, search) : GOES_ON;
}

METHOD(auto, .name = "auto", .revision = 5, .start = start, .adopt = adopt,
       .handles = HANDLES_CONSTRAINT_VALUES | HANDLES_SCALES | HANDLES_TOLERANCE |
                  HANDLES_KNOWN_SCORES);
