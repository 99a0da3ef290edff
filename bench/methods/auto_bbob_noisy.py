"""The true error of the answer on COCO's bbob-noisy suite, and on a noisy bowl.

    python bench/methods/auto_bbob_noisy.py auto plain pycma --dim 5 --budget 1000

The score is the share of 51 targets from 1e2 to 1e-8 that the point returned at the end reaches
without its noise. The columns are the moderate, the severe and the multimodal functions. `plain` is
`auto` without `noisy=True`. pycma returns its mean, restarts with twice the population, and has the
best of three populations to begin with, each with and without its noise handler.
"""

import argparse
import contextlib
import itertools
import os
import tempfile

import cma
import cocoex
import numpy as np
from auto_suites.verdicts import TARGETS

import hsopt

GROUPS = (slice(0, 6), slice(6, 21), slice(21, 30))


def run_auto(noisy, function, dim, budget, seed):
    return hsopt.minimize(function, [(-5, 5)] * dim, max_evals=budget, seed=seed, noisy=noisy).x


def run_pycma(setting, function, dim, budget, seed):
    """Between restarts, the one with the lower last median wins."""
    (population, handles_noise), random, ends = setting, np.random.default_rng(seed), []
    while budget > 0:
        options = {"bounds": [-5, 5], "popsize": population << len(ends), "maxfevals": budget}
        _, search = cma.fmin2(
            function,
            random.uniform(-4, 4, dim),
            2,
            options | {"verbose": -9, "seed": seed + len(ends) + 1, "verb_log": 0},
            noise_handler=cma.NoiseHandler(dim) if handles_noise else None,
        )
        ends.append((np.median(search.fit.fit), search.result.xfavorite))
        budget -= search.countevals
    return min(ends, key=lambda end: end[0])[1]


def true_error(problem, x):
    """COCO's logger is the only one to see values without their noise."""
    cocoex.log_level("warning")
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        problem.observe_with(cocoex.Observer("bbob-noisy", "result_folder: x"))
        problem(x)
        problem.free()
        (path,) = (
            os.path.join(place, name)
            for place, _, names in os.walk(".")
            for name in names
            if name.endswith(".dat")
        )
        return np.loadtxt(path, comments="%", ndmin=2)[0, 2]


def shares(run, setting, dim, budget, instances):
    suite = cocoex.Suite("bbob-noisy", f"instances: {','.join(instances)}", f"dimensions: {dim}")
    reached = []
    for index in range(len(suite)):
        problem = suite.get_problem(index)
        x = run(setting, lambda x, problem=problem: problem(x), dim, budget, index)
        problem.free()
        reached.append(np.mean(true_error(suite.get_problem(index), x) <= TARGETS))
    return np.reshape(reached, (30, -1))


def bowl(runs=200):
    errors, covered = [], 0
    for seed in range(runs):
        random = np.random.default_rng(seed)
        centre = random.uniform(-3, 3, 8)

        def noisy(points, centre=centre, random=random):
            return ((points - centre) ** 2).sum(axis=1) + random.normal(0, 0.5, len(points))

        options = {"max_evals": 8000, "vectorized": True, "noisy": True, "seed": seed}
        result = hsopt.minimize(noisy, [(-5, 5)] * 8, **options)
        errors.append(((result.x - centre) ** 2).sum())
        covered += abs(result.fun - errors[-1]) <= 2 * result.fun_error
    print(f"bowl: median error {np.median(errors):.3f}; {covered} of {runs} within two errors")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("solvers", nargs="+")
    parser.add_argument("--dim", type=int, default=5)
    parser.add_argument("--budget", type=int, default=1000, help="for each variable")
    parser.add_argument("--instances", nargs="+", default=["1", "2", "3"])
    arguments = parser.parse_args()
    cocoex.log_level("error")
    bowl()
    solvers = {
        "auto": (run_auto, [True]),
        "plain": (run_auto, [False]),
        "pycma": (run_pycma, list(itertools.product((8, 24, 64), (False, True)))),
    }
    job = (arguments.dim, arguments.budget * arguments.dim, arguments.instances)
    for name in arguments.solvers:
        run, settings = solvers[name]
        tables = {setting: shares(run, setting, *job) for setting in settings}
        best = max(tables, key=lambda setting: tables[setting].mean())
        groups = " ".join(f"{tables[best][group].mean():.3f}" for group in GROUPS)
        print(f"{name:<6} {tables[best].mean():.3f} | {groups} | {best}", flush=True)


if __name__ == "__main__":
    main()
