"""`auto` on one thread beside minionpy's RDEx and another build, and how its cost grows."""

import pickle
import time

import minionpy
import numpy as np
import pytest
from other_build import compare, listed
from scipy.stats import gmean
from timing import best_seconds

import hsopt

DIM, EVALUATIONS = 30, 300_000


def rdex_seconds(number):
    """On minionpy's own suite, scaled to the whole budget if it stops early."""
    function = minionpy.CEC2014Functions(number, DIM)
    x = np.linspace(-70, 90, DIM)
    assert function([x.tolist()])[0] == pytest.approx(hsopt.problems.cec2014(number, DIM)(x))
    settings = {"maxevals": EVALUATIONS, "seed": 1, "options": {"x_tol": -1.0, "f_tol": -1.0}}
    solver = minionpy.Minimizer(function, [(-100, 100)] * DIM, algo="RDEX", **settings)
    started = time.perf_counter()
    result = solver.optimize()
    return (time.perf_counter() - started) * EVALUATIONS / result.nfev


def auto_seconds(problem, evaluations=EVALUATIONS, rounds=1):
    def run():
        assert hsopt.minimize(problem, max_evals=evaluations, seed=1).nfev == evaluations

    return best_seconds(run, rounds)


def test_auto_on_cec2014(benchmark, report):
    suite = [hsopt.problems.cec2014(number, DIM) for number in range(1, 31)]
    ours = benchmark.pedantic(lambda: np.array([auto_seconds(problem) for problem in suite]))
    theirs = np.array([rdex_seconds(number) for number in range(1, 31)])
    report(
        f"auto on CEC 2014: {theirs.sum() / ours.sum():.1f} times RDEx on the total "
        f"({ours.sum():.1f} s against {theirs.sum():.0f} s), {gmean(theirs / ours):.1f} as a "
        f"geometric mean, least {(theirs / ours).min():.1f}"
    )


@pytest.mark.parametrize("name", ["sphere", "rosenbrock", "ackley", 9, 17, 25])
def test_long_budgets_beside_another_build(benchmark, report, builds, name):
    dims = (10, 30) if isinstance(name, int) else (2, 10, 30, 100, 250)
    jobs = [(name, dim, "auto", min(10_000 * dim, 500_000)) for dim in dims]
    times = benchmark.pedantic(compare, (builds, jobs, 3))
    report(f"auto on {name}, D, ns (times as fast): " + listed(dims, *times))


@pytest.mark.parametrize("name", ["sphere", "ackley"])
def test_auto_time_grows_with_the_dimension(benchmark, report, name):
    def nanoseconds(dim):
        problem = hsopt.problems.classic(name, dim, shift=True)
        return auto_seconds(problem, 500 * dim) / (500 * dim) * 1e9

    times = benchmark.pedantic(lambda: {dim: nanoseconds(dim) for dim in (100, 250, 1000)})
    report(f"auto on {name}: " + ", ".join(f"{ns:.0f} ns at {dim}" for dim, ns in times.items()))


def test_auto_memory_grows_with_the_dimension(benchmark, report):
    def megabytes(dim):
        problem, sizes = hsopt.problems.classic("ackley", dim, shift=True), []
        optimizer = hsopt.Optimizer("auto", problem.bounds, max_evals=100 * dim, seed=1)
        while not optimizer.done:
            optimizer.tell(problem(optimizer.ask()))
            if optimizer.result.nfev > 2 * dim * len(sizes):
                sizes.append(len(pickle.dumps(optimizer)))
        return max(sizes) / 2**20

    sizes = benchmark.pedantic(lambda: {dim: megabytes(dim) for dim in (100, 250, 1000)})
    report(
        "auto's largest saved state: "
        + ", ".join(f"{size:.1f} MB at {dim}" for dim, size in sizes.items())
    )


def test_the_model_s_cost_on_a_short_budget(benchmark, report):
    def nanoseconds(dim, per_variable):
        problem = hsopt.problems.classic("rastrigin", dim, shift=True, rotate=True)
        return auto_seconds(problem, per_variable * dim, rounds=3) / (per_variable * dim) * 1e9

    jobs = [(dim, per_variable) for dim in (10, 16) for per_variable in (1000, 10_000)]
    times = benchmark.pedantic(lambda: {job: nanoseconds(*job) for job in jobs})
    report(
        "auto on Rastrigin's function: "
        + ", ".join(f"{ns:.0f} ns at D = {dim}, {each} D" for (dim, each), ns in times.items())
    )
