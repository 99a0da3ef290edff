"""Searches that share a budget and exchange what they have found."""

import ctypes
import json
import os
import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from clusters import local_cluster
from scipy.optimize import LinearConstraint

import hsopt

PROBLEM = hsopt.problems.classic("rastrigin", 6, shift=True, rotate=True)
BOX = [(-5.0, 5.0)] * 4


def bowl(x):
    return float(((x - 1) ** 2).sum())


def ring(x):
    """The optimum is 1, at (0.5, 0.5, 0.5, 0.5)."""
    return hsopt.Evaluation(bowl(x), le=[x @ x - 1])


def bits(result):
    counts = result.nfev, result.nit, result.stop_reason, result.violation
    return result.x.tolist(), result.fun, counts, result.history.tolist()


def asked_and_told(optimizer, fun, pickle_every=0):
    batches = []
    while not optimizer.done:
        batches.append(optimizer.ask())
        if pickle_every and len(batches) % pickle_every == 0:
            optimizer = pickle.loads(pickle.dumps(optimizer))
        optimizer.tell([fun(x) for x in batches[-1]])
    return optimizer.result, batches


@pytest.mark.parametrize("method", hsopt.methods())
def test_every_way_of_running_gives_the_same_bits(method):
    options = {"max_evals": 3001, "seed": 5, "islands": 3}
    alone = hsopt.minimize(PROBLEM, method=method, **options)
    assert alone.nfev == 3001
    optimizer = hsopt.Optimizer(method, PROBLEM.bounds, **options)
    told, batches = asked_and_told(optimizer, PROBLEM, pickle_every=37)
    points = np.concatenate(batches)
    assert (len(points), PROBLEM(points).min()) == (3001, alone.fun)
    assert bits(told) == bits(alone)
    for way in ({"workers": 2}, {"workers": 5}, {"callback": lambda _: None}):
        assert bits(hsopt.minimize(PROBLEM, method=method, **options, **way)) == bits(alone)
    with ThreadPoolExecutor(2) as threads:
        sent = hsopt.minimize(
            lambda x: PROBLEM(x), PROBLEM.bounds, method, workers=threads, **options
        )
    assert bits(sent) == bits(alone)


@pytest.mark.slow_unless("auto")
@pytest.mark.parametrize("method", ["auto", "ihs", "lshade", "sqp"])
@pytest.mark.parametrize(
    "more",
    [{}, {"target": 1.2}, {"tol": 1e-4}, {"noisy": True}, {"x0": np.eye(4), "maximize": True}],
    ids=["plain", "target", "tol", "noisy", "starts"],
)
def test_processes_and_constraints_change_no_bit(method, more):
    if method == "sqp" and "noisy" in more:
        method = "cmaes"
    line = LinearConstraint([1, -1, 0, 0], 0, 0)
    options = {"max_evals": 4000, "seed": 2, "islands": 4, "constraints": line, **more}
    here = hsopt.minimize(ring, BOX, method, **options)
    assert here.violation == 0
    assert bits(hsopt.minimize(ring, BOX, method, workers=2, **options)) == bits(here)


@pytest.mark.slow
def test_on_dask():
    options = {"max_evals": 5000, "seed": 1, "islands": 4}
    with local_cluster() as client:
        there = hsopt.minimize(lambda x: x @ x, BOX, "smhs", workers=client, **options)
    assert bits(there) == bits(hsopt.minimize(lambda x: x @ x, BOX, "smhs", **options))


def test_a_quick_function_travels_as_whole_islands():
    class Counting(ThreadPoolExecutor):
        tasks = 0

        def submit(self, *arguments):
            self.tasks += 1
            return super().submit(*arguments)

    with Counting(1) as pool:
        hsopt.minimize(bowl, BOX, "hs", max_evals=40_000, seed=1, islands=4, workers=pool)
    assert pool.tasks < 10_000


def test_a_compiled_function_on_threads():
    signature = ctypes.CFUNCTYPE(
        ctypes.c_double, ctypes.c_int, ctypes.POINTER(ctypes.c_double), ctypes.c_void_p
    )
    compiled = signature(lambda n, x, _: bowl(np.array(x[:n])))
    options = {"max_evals": 1500, "seed": 1, "islands": 3}
    expected = bits(hsopt.minimize(bowl, BOX, "lshade", **options))
    for workers in (1, 2, 5):
        assert bits(hsopt.minimize(compiled, BOX, "lshade", workers=workers, **options)) == expected


def test_a_vectorized_function_gets_a_point_from_each_island():
    sizes = []

    def rows(points):
        sizes.append(len(points))
        return (points**2).sum(axis=1)

    hsopt.minimize(rows, BOX, "hs", max_evals=803, islands=8, vectorized=True)
    assert sizes == [8] * 100 + [3]


def test_the_best_point_goes_round_a_ring():
    """A memory of one that is only recalled repeats its best point, and so shows what it holds."""
    method = hsopt.HS(memory_size=1, hmcr=1, par=0)
    optimizer = hsopt.Optimizer(method, BOX, max_evals=5 * 96, seed=3, islands=5)
    rounds = np.array([[bowl(x) for x in batch] for batch in asked_and_told(optimizer, bowl)[1]])
    held = rounds[0]
    assert len(set(held)) == 5
    for leg in rounds.reshape(-1, 16, 5):
        assert (leg == held).all()
        held = np.minimum(held, np.roll(held, 1))
    assert len(set(held)) == 1


@pytest.mark.parametrize("method", ["lbfgs", "sqp", "coordinate"])
def test_a_method_that_restarts_begins_between_two_islands_best_points(method):
    problem = hsopt.problems.classic("schwefel226", 6, rotate=True)
    optimizer = hsopt.Optimizer(method, problem.bounds, max_evals=20_000, seed=1, islands=2)
    seen = np.concatenate(asked_and_told(optimizer, problem)[1])
    known, crosses = [set() for _ in range(6)], 0
    for place, x in enumerate(seen):
        is_new = place and not (seen[max(place - 300, 0) : place] == x).sum(axis=1).max() >= 5
        crosses += is_new and all(value in values for value, values in zip(x, known, strict=True))
        for value, values in zip(x, known, strict=True):
            values.add(value)
    assert crosses > 0


def test_the_history_is_that_of_islands_in_turn():
    optimizer = hsopt.Optimizer("ihs", BOX, max_evals=120, seed=1, islands=4)
    result, batches = asked_and_told(optimizer, bowl)
    best = np.minimum.accumulate([bowl(x) for x in np.concatenate(batches)])
    assert len(result.history) > 5
    assert result.history[:, 1].tolist() == best[result.history[:, 0].astype(int) - 1].tolist()


def test_a_target_costs_at_most_an_eighth_more():
    optimizer = hsopt.Optimizer("ihs", BOX, max_evals=10**6, target=1, seed=1, islands=4)
    result, batches = asked_and_told(optimizer, bowl)
    first = np.argmax([bowl(x) <= 1 for x in np.concatenate(batches)]) + 1
    assert (result.stop_reason, result.success) == ("target", True)
    assert first <= result.nfev <= 1.125 * first + 8


@pytest.mark.parametrize("noisy", [False, True])
@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.parametrize("fun", [PROBLEM, lambda x: PROBLEM(x)], ids=["built-in", "python"])
def test_a_time_limit_ends_them_all(fun, workers, noisy):
    options = {"max_time": 0.1, "islands": 4, "workers": workers, "noisy": noisy}
    result = hsopt.minimize(fun, PROBLEM.bounds, "ihs", **options)
    assert result.stop_reason == "max_time"
    assert result.fun == pytest.approx(PROBLEM(result.x))


def test_a_noisy_answer_is_measured_afresh():
    noise = np.random.default_rng(1)
    options = {"max_evals": 8000, "seed": 1, "islands": 4, "noisy": True}
    result = hsopt.minimize(lambda x: bowl(x) + noise.normal(), BOX, **options)
    assert result.nfev == 8000
    assert abs(result.fun - bowl(result.x)) < 5 * result.fun_error < 1


def test_starts_and_known_points_are_dealt_out():
    starts = np.arange(20.0).reshape(5, 4) / 10
    kept = hsopt.minimize(bowl, BOX, x0=starts, max_evals=90, islands=3, keep_evaluations=True)
    assert all(x in kept.evaluations.x.tolist()[:9] for x in starts.tolist())
    known = hsopt.minimize(
        bowl, BOX, "hs", known=(starts, [3, 2, 1, -1, 4]), max_evals=9, islands=3
    )
    assert (known.fun, known.x.tolist(), known.nfev) == (-1, starts[3].tolist(), 9)


@pytest.mark.slow_unless("1-auto", "1-smhs", "1-lshade", "2-lshade")
@pytest.mark.parametrize("method", ["auto", "smhs", "lshade"])
@pytest.mark.parametrize("workers", [1, 2])
def test_a_checkpoint_resumes_with_the_same_bits(method, workers, tmp_path):
    options = {"max_evals": 3000, "seed": 4, "islands": 3}
    whole = hsopt.minimize(ring, BOX, method, **options)
    options |= {"checkpoint": tmp_path / "run.ckpt", "workers": workers}
    for stop in (100, 1700):
        part = hsopt.minimize(ring, BOX, method, callback=lambda r, n=stop: r.nfev > n, **options)
        assert hsopt.load(options["checkpoint"]).nfev == part.nfev < 3000
    assert bits(hsopt.minimize(ring, BOX, method, **options)) == bits(whole)
    with pytest.raises(ValueError, match="islands was 3 and is now 2"):
        hsopt.minimize(ring, BOX, method, **options | {"islands": 2})


@pytest.mark.parametrize("noisy", [False, True])
@pytest.mark.parametrize("method", ["auto", "ihs", "lshade"])
def test_the_budget_can_be_raised(method, noisy, tmp_path):
    options = {"seed": 1, "islands": 3, "checkpoint": tmp_path / "run.ckpt", "noisy": noisy}
    for budget in (500, 501, 4000):
        result = hsopt.minimize(PROBLEM, method=method, max_evals=budget, **options)
        assert (result.nfev, result.stop_reason) == (budget, "max_evals")
        assert result.fun == pytest.approx(PROBLEM(result.x))


def fails_near_the_optimum(x):
    if bowl(x) < 0.01:
        raise ZeroDivisionError("too good")
    return bowl(x)


@pytest.mark.parametrize("workers", [1, 2])
def test_a_failure_names_its_point_or_is_skipped(workers):
    options = {"max_evals": 3000, "seed": 1, "islands": 2}
    with pytest.raises(ZeroDivisionError) as caught:
        hsopt.minimize(fails_near_the_optimum, BOX, "cmaes", workers=workers, **options)
    assert bowl(caught.value.points[0]) < 0.01 <= caught.value.result.fun
    assert "_hsopt_island" not in vars(caught.value)
    options |= {"on_error": "skip", "keep_evaluations": True}
    result = hsopt.minimize(fails_near_the_optimum, BOX, "cmaes", workers=workers, **options)
    assert result.failures == np.isnan(result.evaluations.fun).sum() > 0
    assert len(result.evaluations) == 3000


def test_a_worker_that_dies_ends_the_run_with_its_result():
    parent = os.getpid()

    def dies(x):
        return os._exit(3) if bowl(x) < 1e-9 and os.getpid() != parent else bowl(x)

    with pytest.raises(RuntimeError, match="worker process") as caught:
        hsopt.minimize(dies, BOX, "cmaes", seed=1, islands=2, workers=2)
    assert caught.value.result.nfev > 0


def test_a_discrete_problem_is_exhausted_and_one_point_needs_no_islands():
    result = hsopt.minimize(bowl, [(0, 3)] * 2, integrality=True, islands=2)
    assert (result.fun, result.stop_reason) == (0, "exhausted")
    assert result.nfev <= 32
    assert hsopt.minimize(bowl, [(2, 2)], islands=4).nfev == 1


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"islands": 0}, "islands"),
        ({"islands": 1.5}, "islands"),
        ({"islands": 1025}, "islands"),
        ({"islands": 8, "max_evals": 7}, "max_evals is 7, which is too few for 8 islands"),
        ({"islands": 2, "asynchronous": True}, "islands or asynchronous"),
        ({"islands": 1000, "method": hsopt.HS(memory_size=10**6)}, "1000 islands of hs need"),
    ],
)
def test_refusals(options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        hsopt.minimize(bowl, BOX, **options)


def test_points_are_told_in_order():
    with pytest.raises(RuntimeError, match="islands take their values in the order asked"):
        hsopt.Optimizer("hs", BOX, islands=2).ask(3)


def test_the_command(cli):
    words = ["rastrigin", "--dim", 5, "--max-evals", 2000, "--seed", 1, "--islands", 4, "--json"]
    found = json.loads(cli("minimize", *words, "--workers", 2).stdout)
    problem = hsopt.problems.by_name("rastrigin", 5)
    expected = hsopt.minimize(problem, max_evals=2000, seed=1, islands=4)
    assert (found["x"], found["nit"]) == (expected.x.tolist(), expected.nit)
