"""Prints the tables of docs/benchmarks/integer-programs.md and docs/papers/ibach.md.

Every point is checked against its program.

python bench/ilp/ilp_quality.py --data FOLDER miplib knapsack generated
python bench/ilp/ilp_quality.py --data FOLDER paper
"""

import argparse
import csv
import math
import os
import statistics
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple

import integer_programs
import numpy as np
from scipy import optimize

from hsopt import ilp
from hsopt.ilp._program import standard_form

ALONE = "auto without HiGHS"
SOLVERS = ("auto", ALONE, "ibach", "HiGHS")
PACKED_OPTIMA = {"misc06": 12850.8607, "dsbmip": -305.198175, "p2756": 3124, "l152lav": 4722}
MIPLIB_SECONDS = {"auto": 10, ALONE: 10, "ibach": 1, "HiGHS": 5}
PAPER_BEST = {"hs": 405, "ihs": 422, "ba": 440, "ibach": 446}  # Table 1, problem 6


class Outcome(NamedTuple):
    value: float  # NaN without a feasible point
    proven: bool
    seconds: float


def checked_value(model, x):
    activity, whole = model.matrix @ x, x[model.integer]
    assert np.all((activity >= model.row_lower - 1e-5) & (activity <= model.row_upper + 1e-5))
    assert np.all((x >= model.lower - 1e-6) & (x <= model.upper + 1e-6))
    assert np.allclose(whole, np.round(whole), atol=1e-5)
    return round(float(model.value(model.cost @ x)), 4)


def attempt(program, solver, seconds, seed=1):
    model, started = standard_form(program), time.perf_counter()
    if solver == "HiGHS":
        found = optimize.milp(
            model.cost,
            integrality=model.integer,
            bounds=optimize.Bounds(model.lower, model.upper),
            constraints=optimize.LinearConstraint(model.matrix, model.row_lower, model.row_upper),
            options={"time_limit": seconds, "mip_rel_gap": 0},
        )
        x, proven = found.x, found.status == 0
    else:
        options = {"use_highs": False} if solver == ALONE else {"method": solver}
        found = ilp.solve(program, max_time=seconds, seed=seed, **options)
        x, proven = found.x if found.success else None, found.optimal
    spent = time.perf_counter() - started
    return Outcome(math.nan if x is None else checked_value(model, x), proven, spent)


def silence():
    """HiGHS prints some lines whatever its options say, and they would land in the tables."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)


def attempt_all(pool, jobs):
    return [future.result() for future in [pool.submit(attempt, *job) for job in jobs]]


def row(*cells):
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def header(*names):
    print()
    row(*names)
    print("|---" * len(names) + "|")


def described(outcome):
    if math.isnan(outcome.value):
        return "none"
    return f"{outcome.value:.10g}" + f", proven in {outcome.seconds:.2f} s" * outcome.proven


def paper(pool, data, solvers):
    first = ilp.Program([7, 9], [[-1, 3], [7, 1]], [6, 35], maximize=True)
    sixth = ilp.read(data / "ibach_problem6.json")
    header("Solver", "Runs at 55", "Runs at 446", "Median", "Best", "The paper's best", "Time")
    for solver in solvers or ("auto", "HiGHS", *PAPER_BEST):
        seeds = range({"auto": 100, "HiGHS": 1}.get(solver, 10))
        small = attempt_all(pool, [(first, solver, 0.1, seed) for seed in seeds])
        large = attempt_all(pool, [(sixth, solver, 1, seed) for seed in seeds])
        values = np.nan_to_num([outcome.value for outcome in large])
        row(
            solver,
            f"{sum(outcome.value == 55 for outcome in small)} of {len(seeds)}",
            f"{np.sum(values == 446)} of {len(seeds)}",
            f"{np.median(values):g}",
            f"{values.max():g}",
            PAPER_BEST.get(solver, ""),
            f"{statistics.median(outcome.seconds for outcome in large):.2g} s",
        )


def knapsack(pool, data, solvers):
    with open(data / "knapsack_optima.csv") as file:
        known = list(csv.DictReader(file))
    header("File", "Solver", "At the best known", "Proven", "Mean gap", "Worst gap")
    for name in ("mknap1.txt", "mknapcb1.txt"):
        best = np.array([float(entry["best_known"]) for entry in known if entry["file"] == name])
        for solver in solvers or ("auto", ALONE, "HiGHS"):
            found = attempt_all(pool, [(p, solver, 1) for p in ilp.read_all(data / name)])
            gaps = 1 - np.nan_to_num([outcome.value for outcome in found]) / best
            reached, proven = np.sum(gaps < 1e-9), sum(outcome.proven for outcome in found)
            shares = f"{gaps.mean():.4%}", f"{gaps.max():.3%}"
            row(name, solver, f"{reached} of {len(best)}", proven, *shares)


def side_by_side(pool, labelled, seconds):
    for labels, program in labelled:
        found = attempt_all(pool, [(program, *job) for job in seconds.items()])
        row(*labels, *map(described, found))


def miplib(pool, data, solvers):
    with open(data / "optima.csv") as file:
        optima = {f"{entry['name']}.mps": float(entry["optimum"]) for entry in csv.DictReader(file)}
    if "ibach" not in (solvers or ()):  # it needs finite bounds, which some of these lack
        optima |= {f"{name}.mps.gz": optimum for name, optimum in PACKED_OPTIMA.items()}
    seconds = {solver: MIPLIB_SECONDS[solver] for solver in solvers or ("auto", "HiGHS")}
    header("File", "Optimum", *(f"{solver}, {limit} s" for solver, limit in seconds.items()))
    labelled = [
        ((name.partition(".")[0], f"{round(optimum, 4):.10g}"), ilp.read(data / name))
        for name, optimum in optima.items()
    ]
    side_by_side(pool, labelled, seconds)


def generated(pool, data, solvers):
    solvers = solvers or ("auto", ALONE, "HiGHS")
    header("Kind", "Variables", "Goal", *solvers)
    programs = {kind.__name__: kind(np.random.default_rng(0)) for kind in integer_programs.KINDS}
    labelled = [
        ((name.replace("_", " "), f"{len(p.c):,}", "most" if p.maximize else "least"), p)
        for name, p in programs.items()
    ]
    side_by_side(pool, labelled, dict.fromkeys(solvers, 3))


def main():
    tables = {table.__name__: table for table in (paper, knapsack, miplib, generated)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="+", choices=tables)
    parser.add_argument("--data", type=Path, required=True, help="holds the folder ilp")
    parser.add_argument("--solvers", nargs="+", choices=SOLVERS)
    parser.add_argument(
        "--workers", type=int, default=1, help="runs at a time; auto uses two cores"
    )
    arguments = parser.parse_args()
    with ProcessPoolExecutor(arguments.workers, initializer=silence) as pool:
        for name in arguments.tables:
            tables[name](pool, arguments.data / "ilp", arguments.solvers)


if __name__ == "__main__":
    main()
