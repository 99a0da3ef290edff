"""COCO's suites in a box: the share of 51 targets from 1e2 to 1e-8 that is reached."""

import numpy as np

import hsopt
from auto_suites.peers import peer_results
from auto_suites.tasks import coco_tasks
from auto_suites.verdicts import share_reached

INSTANCES = range(11, 16)
GROUPS = {"Separable": 5, "Moderate": 9, "Ill-conditioned": 14, "Rugged": 19, "Weak structure": 24}
HEAD = "Budget", "Solver", "All", *GROUPS


def own_errors(method, suite, dim, budget, instances, first_seed):
    def error(task, seed):
        options = {"max_evals": budget, "target": task.goal, "vectorized": True, "seed": seed}
        whole = np.arange(dim) < task.integers
        return hsopt.minimize(task.values, task.bounds, method, integrality=whole, **options).fun

    tasks = coco_tasks(suite, dim, instances)
    return [error(task, seed) for seed, task in enumerate(tasks, first_seed)]


def contests(options, suite, dim, multiples, peers, instances=INSTANCES):
    """No peer here plans by its budget, so one run of it serves for all."""
    budgets = [multiple * dim for multiple in multiples]
    theirs = {
        peer: np.concatenate(
            [peer_results(peer, task, budgets) for task in coco_tasks(suite, dim, instances)]
        )
        for peer in peers
    }
    yield HEAD
    for index, budget in enumerate(budgets):
        ours = own_errors(options.method, suite, dim, budget, instances, options.first_seed)
        errors = {options.method: ours} | {peer: theirs[peer][:, index] for peer in peers}
        for solver, each in errors.items():
            groups = np.split(np.reshape(each, (24, -1)), list(GROUPS.values())[:-1])
            shares = (f"{share_reached(group):.3f}" for group in (each, *groups))
            yield f"{multiples[index]:,} D", solver, *shares


def bbob(options):
    """Targets reached at D = 10."""
    return contests(options, "bbob", 10, [100, 1000, 10_000], ["pycma BIPOP"])


def largescale(options):
    """Targets reached on bbob-largescale at D = 320, on one instance."""
    peers = ["pycma diagonal", "CR-FM-NES"]
    return contests(options, "bbob-largescale", 320, [100, 500], peers, INSTANCES[:1])


def mixint(options):
    """Targets reached on bbob-mixint at D = 10, where eight variables are integers."""
    return contests(options, "bbob-mixint", 10, [1000], [])
