"""A study's speed on threads, beside pygmo, and its memory."""

import subprocess
import sys

import numpy as np
import pygmo
import pytest
from timing import benchmarked_seconds, best_seconds

import hsopt

DIM, RUNS, BUDGET = 30, 2, 50_000
SUITE = [hsopt.problems.cec2014(number, DIM) for number in range(1, 31)]


def run_pygmo(number, seed):
    population = pygmo.population(pygmo.cec2014(number, DIM), 5, seed=seed)
    algorithm = pygmo.ihs(BUDGET - 5, 0.95, 0.01, 0.99, 5e-8, 0.05, seed=seed)
    return pygmo.algorithm(algorithm).evolve(population)


def checked_error(problem, population):
    assert population.problem.get_fevals() == BUDGET
    assert problem(population.champion_x) == pytest.approx(population.champion_f[0], rel=1e-9)
    return population.champion_f[0] - problem.optimum


def run_study(path, workers):
    """Without a tolerance no run ends early, as none of pygmo's does."""
    path.unlink(missing_ok=True)
    study = hsopt.study("ihs", SUITE, RUNS, BUDGET, workers=workers, out=path, tolerance=0)
    assert (study.nfev == BUDGET).all()
    return study.errors[0]


def test_ihs_on_threads_against_pygmo(benchmark, report, tmp_path):
    errors, populations = {}, []

    def ours(workers):
        errors[workers] = run_study(tmp_path / "runs.db", workers)

    def theirs():
        populations.extend([run_pygmo(n, seed) for seed in range(RUNS)] for n in range(1, 31))

    one = best_seconds(lambda: ours(1))
    two = benchmarked_seconds(benchmark, lambda: ours(2))
    assert np.array_equal(errors[1], errors[2])
    peer = best_seconds(theirs, 1)
    pairs = zip(SUITE, populations, strict=True)
    peer_errors = [[checked_error(problem, run) for run in runs] for problem, runs in pairs]
    ratio = np.median(np.mean(errors[1], axis=1) / np.mean(peer_errors, axis=1))
    report(
        f"{errors[1].size} runs of ihs: pygmo {peer:.1f} s; a study {one:.2f} s on one thread "
        f"({peer / one:.0f} times as fast) and {two:.2f} s on two ({peer / two:.0f} times); "
        f"its error on the median function is {ratio:.2f} times pygmo's"
    )


# ru_maxrss would start from the parent's peak, which an exec inherits.
PEAK = """
import pathlib, sys, hsopt
study = hsopt.study(["smhs", "ihs"], "cec2014", int(sys.argv[1]), 100, workers=2, out=sys.argv[2])
assert study.finished.all()
print(pathlib.Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])
"""


def test_memory_at_ten_times_the_runs(benchmark, report, tmp_path):
    def peak_mib(runs):
        command = [sys.executable, "-c", PEAK, str(runs), tmp_path / f"{runs}.db"]
        return int(subprocess.run(command, capture_output=True, check=True).stdout) / 1024

    few, many = peak_mib(51), benchmark.pedantic(peak_mib, (510,))
    report(f"peak memory: {few:.1f} MiB for 3,060 runs, {many:.1f} MiB for 30,600")
    assert many < few + 5  # the further runs hold 1.3 MiB, and their curves stay on disk
