"""The quality of `auto`.

A job that some seeds miss is judged on many. Each least count is set from the measured rate, so
that new random streams of the same quality fall short of it about once in 500 times.
"""

import collections
import time

import numpy as np
import pytest
from constrained_problems import PROBLEMS
from scipy.optimize import LinearConstraint
from scipy.stats import ks_2samp, special_ortho_group

import hsopt

SEEDS = range(1, 21)


def rastrigin(z):
    return (z**2 + 10 - 10 * np.cos(2 * np.pi * z)).sum(axis=-1)


def ellipsoid(z):
    return (np.logspace(0, 6, z.shape[-1]) * z**2).sum(axis=-1)


def hidden(function, dim, seed=0):
    """The function, rotated around an optimum that is away from the centre."""
    rotation = special_ortho_group.rvs(dim, random_state=seed)
    optimum = np.random.default_rng(seed).uniform(-4, 4, dim)
    return lambda x: function((x - optimum) @ rotation)


def solve(function, dim, method="auto", **options):
    """The result, and the batches that were evaluated."""
    batches = []

    def watched(points):
        batches.append(points.copy())
        return function(points)

    options = {"seed": 1, "vectorized": True} | options
    return hsopt.minimize(watched, [(-5, 5)] * dim, method, **options), batches


def varied(batch):
    return frozenset(np.flatnonzero(np.ptp(batch, axis=0)).tolist())


def test_it_is_the_default():
    assert hsopt.minimize(lambda x: x[0] ** 2, [(-1, 2)], max_evals=5).method == "auto"


def test_a_smooth_function_takes_few_evaluations():
    assert solve(hidden(ellipsoid, 10), 10, max_evals=1000)[0].fun < 1e-6


def test_a_kinked_function_is_solved():
    function = hidden(lambda z: np.abs(z).max(axis=-1), 8)
    assert solve(function, 8, max_evals=16_000)[0].fun < 1e-8


def test_a_rugged_function_of_interacting_variables_is_solved():
    function = hidden(rastrigin, 4)
    results = [solve(function, 4, max_evals=100_000, target=1e-8, seed=seed)[0] for seed in SEEDS]
    assert sum(result.fun <= 1e-8 for result in results) >= 15  # measured: 139 of 150


def test_a_rugged_separable_function_is_solved_in_high_dimension():
    optimum = np.linspace(-4, 4, 60)
    result, _ = solve(lambda x: rastrigin(x - optimum), 60, max_evals=30_000, target=1e-8)
    assert result.fun <= 1e-8


def test_noise_does_not_stop_the_search():
    noise, clean = np.random.default_rng(0), hidden(lambda z: (z**2).sum(axis=-1), 6)
    result, _ = solve(lambda x: clean(x) * noise.lognormal(0, 0.2, len(x)), 6, max_evals=6000)
    assert clean(result.x) < 1e-8


GROUPS = [[0, 4, 7], [1, 2, 5, 8], [3, 6]]


def sum_of_groups(x):
    return sum(part(x[:, group]) for part, group in zip(PARTS, GROUPS, strict=True))


PARTS = [hidden(rastrigin, len(group), seed) for seed, group in enumerate(GROUPS)]


@pytest.mark.slow
def test_independent_groups_are_searched_apart():
    groups, solved = {frozenset(group) for group in GROUPS}, 0
    for seed in SEEDS:
        result, batches = solve(sum_of_groups, 9, max_evals=90_000, seed=seed)
        spent = collections.Counter()
        for batch in batches:
            spent[varied(batch)] += len(batch)
        assert groups <= spent.keys()
        assert sum(spent[group] for group in groups) > 0.8 * result.nfev
        solved += result.fun < 1e-8
    assert solved >= 12  # measured: 84 of 100


@pytest.mark.slow
def test_a_vast_budget_is_not_all_promised_to_the_first_group():
    def too_long(result):
        return result.nfev > 200_000

    options = {"max_evals": 10**12, "target": 1e-8, "callback": too_long}
    results = [solve(sum_of_groups, 9, seed=seed, **options)[0] for seed in SEEDS]
    assert sum(result.stop_reason == "target" for result in results) >= 14  # measured: 91 of 100


def two_basins(x):
    """It adds up over the variables within each basin, but not as a whole."""
    return np.minimum(rastrigin(x - 2), rastrigin(x + 3))


@pytest.mark.slow_unless("two basins", "flat")
@pytest.mark.parametrize(
    ("function", "least", "runs"),
    [
        (hidden(rastrigin, 6), 92, 100),  # measured: 970 of 1,000
        (two_basins, 14, 20),  # measured: 120 of 130
        (lambda x: np.zeros(len(x)), 20, 20),
    ],
    ids=["rotated", "two basins", "flat"],
)
def test_variables_that_interact_are_searched_together(function, least, runs):
    def share_together(seed):
        result, batches = solve(function, 6, max_evals=12_000, seed=seed)
        return sum(len(batch) for batch in batches if len(varied(batch)) == 6) / result.nfev

    assert sum(share_together(seed) > 0.85 for seed in range(1, runs + 1)) >= least


def test_the_centre_is_not_evaluated():
    for seed in range(10):
        _, batches = solve(hidden(rastrigin, 5), 5, max_evals=5000, seed=seed)
        assert np.abs(np.concatenate(batches)).max(axis=1).min() > 1e-3


@pytest.mark.slow
def test_an_optimum_at_the_centre_is_no_easier():
    def errors(shift):
        problem = hsopt.problems.classic("rastrigin", 6, shift=shift, rotate=True)
        return [hsopt.minimize(problem, max_evals=1200, seed=seed).fun for seed in range(1000)]

    # The greatest gap between the two distributions. Measured: 0.055, on 5,000 seeds.
    assert ks_2samp(errors(False), errors(True)).statistic < 0.12


@pytest.mark.parametrize("name", PROBLEMS)
def test_constrained_optima_are_found(name):
    problem, seeds, least = PROBLEMS[name], 30, 28
    results = [problem.solve("auto", seed) for seed in range(1, seeds + 1)]
    for result in results:
        assert problem.at_most_zero is None or max(problem.at_most_zero(result.x)) <= 0
        assert problem.zero is None or np.abs(problem.zero(result.x)).max() <= 1e-6
    optimum = pytest.approx(problem.optimum, rel=1e-4)
    assert sum(result.fun == optimum for result in results) >= least


def test_an_equality_with_mixed_variables():
    """The nearest point of x0 + x1 + x2 + x3 = 10, found by trying each pair of integers."""
    wanted = np.array([1.3, 4.6, 0.2, 2.1])
    best = min(
        (a - wanted[0]) ** 2 + (b - wanted[1]) ** 2 + (10 - a - b - wanted[2:].sum()) ** 2 / 2
        for a in range(11)
        for b in range(11)
    )
    result = hsopt.minimize(
        lambda x: ((x - wanted) ** 2).sum(axis=1),
        [(0, 10)] * 4,
        integrality=[True, True, False, False],
        constraints=LinearConstraint(np.ones(4), 10, 10),
        vectorized=True,
        seed=1,
    )
    assert result.violation == 0
    assert result.fun == pytest.approx(best, rel=1e-4)


def test_interacting_integer_and_real_variables():
    rotation = special_ortho_group.rvs(8, random_state=2)
    optimum = np.array([3, -2, 0, 4, 0.7, -1.2, 3.3, -4.1])
    result, _ = solve(
        lambda x: (np.logspace(0, 2, 8) * ((x - optimum) @ rotation) ** 2).sum(axis=1),
        8,
        integrality=np.arange(8) < 4,
        max_evals=16_000,
    )
    np.testing.assert_allclose(result.x, optimum, atol=1e-5)


@pytest.mark.parametrize(
    "function", [hidden(rastrigin, 5), rastrigin], ids=["rotated", "separable"]
)
def test_a_large_batch_size_fills_most_batches(function):
    result, batches = solve(function, 5, hsopt.Auto(batch_size=48), max_evals=10_000)
    assert sum(len(batch) for batch in batches if len(batch) == 48) > 0.8 * result.nfev


def test_a_short_time_for_a_slow_function_is_not_spent_on_sampling():
    optimizer = hsopt.Optimizer("auto", [(-5, 5)] * 30, max_time=1, seed=1)
    sampled = 0
    while not optimizer.done and np.ptp(points := optimizer.ask(), axis=0).max() > 1e-6:
        sampled += len(points)
        time.sleep(0.015 * len(points))
        optimizer.tell(rastrigin(points))
    assert 0 < sampled <= 8


def test_a_timed_run_solves_a_rugged_function():
    problem = hsopt.problems.classic("rastrigin", 10, shift=True)
    assert hsopt.minimize(problem, max_time=100, target=1e-8, seed=1).stop_reason == "target"
