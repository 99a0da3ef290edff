"""CEC 2014 and 2017."""

import csv
import itertools

import numpy as np

import hsopt
from auto_suites.peers import peer_results
from auto_suites.tasks import NEGLIGIBLE, cec_problems, cec_task
from auto_suites.verdicts import verdict

DIMS, RUNS, PEERS = (10, 30), 11, ("RDEx", "L-SRTDE", "ARRDE")
PEER_RUNS = {2014: 5, 2017: 8}
HEAD = "D", "Budget", "Rival", "Wins", "Ties", "Losses", "Lost on"


def own_errors(method, problem, budget, seeds):
    options = {"method": method, "max_evals": budget, "target": problem.optimum + NEGLIGIBLE / 2}
    return [hsopt.minimize(problem, seed=seed, **options).fun - problem.optimum for seed in seeds]


def published_errors(data, algorithm, dim):
    """On CEC 2014, by the function's number."""
    with open(data / "cec2014" / "competition_final_errors.csv") as file:
        rows = [row for row in csv.reader(file) if row[:2] == [algorithm, str(dim)]]
    return {int(row[2]): np.array(row[3:], float) for row in rows}


def contests(options, problems, per_variable, rivals):
    dim = problems[1].dim
    ours = {
        number: own_errors(options.method, problem, per_variable * dim, options.seeds(RUNS))
        for number, problem in problems.items()
    }
    for name, theirs in rivals.items():
        signs = {number: verdict(ours[number], theirs[number]) for number in problems}
        lost = " ".join(f"F{number}" for number, sign in signs.items() if sign == "-")
        yield dim, f"{per_variable:,} D", name, *map(list(signs.values()).count, "+=-"), lost


def peer_errors(year, problems, per_variable):
    def errors(peer, number, problem):
        task = cec_task(year, number, problem)
        return peer_results(peer, task, [per_variable * problem.dim], PEER_RUNS[year])

    return {
        peer: {number: errors(peer, number, problem) for number, problem in problems.items()}
        for peer in PEERS
    }


def cec2017(options):
    """Functions won and lost by a rank-sum test at 5%."""
    yield HEAD
    for dim, per_variable in itertools.product(DIMS, (2000, 10_000)):
        problems = cec_problems(2017, dim)
        rivals = peer_errors(2017, problems, per_variable)
        yield from contests(options, problems, per_variable, rivals)


def cec2014(options):
    """The same, and against L-SHADE's 51 published runs."""
    yield HEAD
    for dim in DIMS:
        problems = cec_problems(2014, dim)
        rivals = {"L-SHADE": published_errors(options.data, "L-SHADE", dim)}
        yield from contests(options, problems, 10_000, rivals | peer_errors(2014, problems, 10_000))
