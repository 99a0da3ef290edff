"""Writes real inputs for the fuzz targets: python tests/fuzz/make_seeds.py FOLDER

Each target gets a folder of its name there. The inputs are small, so that a run of one is quick.
"""

import io
import itertools
import sys
from pathlib import Path

import numpy as np
from scipy.optimize import LinearConstraint

import hsopt

TESTS = Path(__file__).parents[1]
LARGEST = 100_000  # bytes
BOX = [(-5, 5), (0, 9), (-1, 1)]
KINDS = [hsopt.Real(0.1, 4, log=True), hsopt.Integer(0, 5), hsopt.Choice(range(4))]
JOBS = {
    "plain": {},
    "islands": {"islands": 2},
    "noisy": {"noisy": True},
    "kinds": {"bounds": dict(zip("abcd", [*KINDS, hsopt.Permutation(4)], strict=True))},
    "order": {"bounds": {"a": hsopt.Permutation(6)}},
    "whole": {"integrality": [True] * 3},
    "linear": {"constraints": LinearConstraint([[1, 1, 0], [0, 1, 1]], [1, 2], [4, 2])},
    "unbounded": {"bounds": [(None, None)] * 3, "x0": [[1, 2, 0], [0, 1, 0]], "tol": 1e-9},
    "known": {"known": ([[1, 2, 0], [0, 1, 0]], [7, 5]), "max_time": 1e6},
    "constrained": {},
    "any-order": {},
}
FRONT_JOBS = ["plain", "islands", "kinds", "constrained", "any-order"]
NEED_EXACT_VALUES = ("lbfgs", "sqp")


def evaluate(point, objectives, constrained):
    x = np.hstack(list(point.values()) if isinstance(point, dict) else point)
    values = [np.sum((x - k) ** 2 - np.cos(5 * x)) + x[0] * x[1] for k in range(objectives)]
    value = values if objectives > 1 else values[0]
    return hsopt.Evaluation(value, le=[x[0] - x[1]], eq=[x[2] ** 2 - 0.5]) if constrained else value


def states(method, job, objectives):
    """Of one run at longer and longer intervals, with points out."""
    options = {"bounds": BOX, "max_evals": 2000 if method == "auto" else 400} | JOBS[job]
    if objectives > 1:
        options |= {"objectives": objectives, "front_size": 6}
    optimizer, due = hsopt.Optimizer(method, seed=1, **options), 10 if method == "auto" else 150
    while not optimizer.done:
        if job == "any-order":
            optimizer.ask(3 - len(optimizer.pending))
        points = optimizer.pending[-1:] if job == "any-order" else optimizer.ask()
        if (count := optimizer.result.nfev) >= due:
            yield count, optimizer.__getstate__()["run"]
            due = count * (2 if method == "auto" else 10)
        values = [evaluate(point, objectives, job == "constrained") for point in points]
        optimizer.tell(values, points=points if job == "any-order" else None)


def saved_runs():
    for path in [*TESTS.glob("samples/*/*.run"), *TESTS.glob("samples/*/*.seed")]:
        yield path.name, path.read_bytes()
    single = itertools.product(hsopt.methods(), JOBS, [1])
    several = itertools.product(hsopt.pareto_methods(), FRONT_JOBS, [2, 3])
    for method, job, objectives in itertools.chain(single, several):
        if job == "noisy" and method in NEED_EXACT_VALUES:
            continue
        for count, state in states(method, job, objectives):
            yield f"{method}-{job}-{objectives}-{count}", state


def graph_bodies():
    """Each starts with the six bytes of a layout: see fuzz_graph_scanner.c."""
    pairs = [(u, v) for u in range(1, 13) for v in range(1, u) if (u + v) % 3]
    near = [[v for v in range(1, 13) if (u, v) in pairs or (v, u) in pairs] for u in range(1, 13)]
    bodies = [
        "c a comment\n" + "".join(f"e {u} {v}\n" for u, v in pairs),
        "".join(f"{u} {v} {u / v:.2e}\n" for u, v in pairs),
        "".join(f"{int(v in row)}\n" for row in near for v in range(1, 13)),
        "\n".join(" ".join(map(str, row)) for row in near),
        "".join(f'{"n" * u},"a ""long"" name {v}"\n' for u, v in pairs),
        "\0\x40\x20\x10",
    ]
    for kind, body in enumerate(bodies):
        yield f"kind{kind}", bytes([kind, 12, kind in (1, 2), 2, 0, 30]) + body.encode()
    for path, delimiter in itertools.product(TESTS.glob("clique/cases/*"), range(3)):
        yield f"{path.name}-{delimiter}", bytes([4, 0, 0, delimiter, 0, 30]) + path.read_bytes()


def cec_files():
    """Each starts with the byte of a shape: see fuzz_cec_file.c."""
    numbers = np.random.default_rng(0).uniform(-80, 80, (8, 10))
    for rows, form, ending in itertools.product([1, 3, 8], ["%24.16e", "%d"], ["\n", "\r\n"]):
        np.savetxt(text := io.BytesIO(), numbers[:rows], form, newline=ending)
        shape = rows - 1 | 9 << 3 | (rows == 3) << 7
        yield f"{rows}{form[-1]}{len(ending)}", bytes([shape]) + text.getvalue()


if __name__ == "__main__":
    targets = {"cec_file": cec_files, "graph_scanner": graph_bodies, "saved_run": saved_runs}
    for target, seeds in targets.items():
        folder = Path(sys.argv[1], target)
        folder.mkdir(parents=True, exist_ok=True)
        for name, content in seeds():
            if len(content) <= LARGEST:
                (folder / name).write_bytes(content)
