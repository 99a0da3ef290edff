"""Points that are asked at any time and told in any order."""

import itertools
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from any_order import shuffled
from scipy.optimize import LinearConstraint

import hsopt
from hsopt._search import asked

BOX = [(-5.0, 5.0)] * 4


def bowl(x):
    return float(((x - 1) ** 2).sum())


def ring(x):
    """The optimum is 1, at (0.5, 0.5, 0.5, 0.5)."""
    return hsopt.Evaluation(bowl(x), le=[x @ x - 1])


@pytest.mark.parametrize("method", hsopt.methods())
def test_every_method_counts_and_keeps_what_it_is_told(method):
    optimizer, seen = shuffled(hsopt.Optimizer(method, BOX, max_evals=300, seed=1), bowl)
    result, values = optimizer.result, [bowl(x) for x in seen]
    assert (result.nfev, len(seen), result.stop_reason) == (300, 300, "max_evals")
    assert result.fun == min(values) == bowl(result.x)
    assert result.history[-1].tolist() == [300, result.fun]
    assert np.abs(seen).max() <= 5


@pytest.mark.parametrize("method", hsopt.methods())
def test_a_pickle_goes_on_with_the_same_points(method):
    made = [hsopt.Optimizer(method, BOX, x0=[2, 2, 2, 2], max_evals=250, seed=2) for _ in "ab"]
    assert np.array_equal(shuffled(made[0], ring)[1], shuffled(made[1], ring, 8, 23)[1])


@pytest.mark.parametrize("method", hsopt.methods())
def test_one_point_at_a_time_is_the_plain_run(method):
    optimizer, _ = shuffled(hsopt.Optimizer(method, BOX, max_evals=300, seed=3), bowl, 1)
    plain = hsopt.minimize(bowl, BOX, method, max_evals=300, seed=3)
    assert optimizer.result.x.tolist() == plain.x.tolist()


@pytest.mark.parametrize("method", hsopt.methods())
def test_there_are_always_new_points(method):
    optimizer = hsopt.Optimizer(method, BOX, x0=[0, 0, 0, 0], max_evals=500, seed=1)
    points = np.concatenate([optimizer.ask(count) for count in (1, 3, 296, 1000)])
    assert len(np.unique(points, axis=0)) == 500
    assert optimizer.ask(1).shape == (0, 4)
    optimizer.tell([bowl(x) for x in points])
    assert optimizer.done


@pytest.mark.parametrize("method", ["hs", "ihs", "ghs", "sahs", "smhs", "hs-sa", "sa"])
def test_a_method_of_single_points_stays_one_search(method):
    """Eight searches with an eighth of the budget each would do far worse."""

    def median(budget, workers):
        made = (hsopt.Optimizer(method, BOX, max_evals=budget, seed=seed) for seed in range(5))
        return np.median([shuffled(each, bowl, workers)[0].result.fun for each in made])

    assert median(800, 8) < median(100, 1) / 3


@pytest.mark.parametrize("workers", [3, 8, 40])
def test_auto_solves_under_constraints(workers):
    optimizer, _ = shuffled(hsopt.Optimizer("auto", BOX, max_evals=2500, seed=1), ring, workers)
    assert optimizer.result.fun == pytest.approx(1, abs=1e-5)
    assert optimizer.result.constraints[0] <= 0


def test_every_search_stays_on_a_linear_equality():
    plane = LinearConstraint(np.ones(4), 2, 2)
    made = hsopt.Optimizer("auto", BOX, constraints=plane, max_evals=400, seed=1)
    assert np.abs(shuffled(made, bowl)[1].sum(axis=1) - 2).max() <= 1e-6


@pytest.mark.parametrize("workers", [1, 5, 100])
def test_no_search_repeats_a_discrete_point(workers):
    made = hsopt.Optimizer("auto", [(0, 3)] * 3, integrality=True, seed=1)
    optimizer, seen = shuffled(made, bowl, workers, 11)
    assert sorted(map(tuple, seen)) == list(itertools.product(range(4), repeat=3))
    assert optimizer.result.stop_reason == "exhausted"


def test_a_wrong_point_is_refused_and_nothing_is_lost():
    optimizer = hsopt.Optimizer("auto", BOX, seed=1)
    points = optimizer.ask(3)
    for wrong in (points[[0, 0]], [points[0], points[1].round(3)]):
        with pytest.raises(ValueError, match=r"points\[1\] .* was not asked"):
            optimizer.tell([1, 2], points=wrong)
    with pytest.raises(ValueError, match="3"):
        optimizer.tell([1, 2], points=points)
    assert optimizer.result.nfev == 0
    optimizer.tell([3, 2, 1], points=[[float(f"{x:.15g}") for x in row] for row in points[::-1]])
    assert optimizer.result.x.tolist() == points[0].tolist()


def test_the_points_of_a_plain_ask_can_be_told_singly():
    optimizer = hsopt.Optimizer("lshade", BOX, seed=1)
    points = optimizer.ask()
    optimizer.tell([7], points=points[2])
    assert np.array_equal(optimizer.ask(), np.delete(points, 2, axis=0))
    assert optimizer.result.fun == 7


def test_values_that_come_after_the_target_still_count():
    optimizer = hsopt.Optimizer("auto", BOX, target=5, seed=1)
    points = optimizer.ask(2)
    optimizer.tell([4], points=points[1])
    assert optimizer.done
    optimizer.tell([3], points=points[0])
    assert (optimizer.result.fun, optimizer.result.stop_reason) == (3, "target")


@pytest.mark.parametrize("method", ["auto", "hs", "cmaes"])
def test_one_slow_call_holds_up_no_other_worker(method):
    counter, others_are_done = itertools.count(), threading.Event()

    def uneven(x):
        number = next(counter)
        if number == 199:
            others_are_done.set()
        assert number != 2 or others_are_done.wait(60)
        return bowl(x)

    with ThreadPoolExecutor(4) as pool:
        options = {"workers": pool, "asynchronous": True, "keep_evaluations": True}
        result = hsopt.minimize(uneven, BOX, method, max_evals=200, seed=1, **options)
    assert result.nfev == len(result.evaluations) == 200
    assert result.fun == result.evaluations.fun.min()


def test_on_processes_with_failures():
    def fragile(x):
        if int(1000 * x[0]) % 7 == 3 and bowl(x) > 2:
            raise ValueError("no mesh")
        return ring(x)

    options = {"workers": 3, "asynchronous": True, "seed": 1, "max_evals": 1200}
    result = hsopt.minimize(fragile, BOX, on_error="skip", **options)
    assert result.failures > 0
    assert result.fun == pytest.approx(1, abs=1e-3)
    with pytest.raises(ValueError, match="no mesh"):
        hsopt.minimize(fragile, BOX, **options)


def test_a_map_is_refused():
    with pytest.raises(ValueError, match="a map takes whole batches"):
        hsopt.minimize(bowl, BOX, workers=map, asynchronous=True)


@pytest.mark.parametrize("interval", [0, 3600])
@pytest.mark.parametrize("later_workers", [1, 4])
def test_a_resumed_run_repeats_no_finished_call(tmp_path, interval, later_workers):
    path, calls, copies, lock = tmp_path / "run.ckpt", [], [], threading.Lock()

    def slow(x):
        time.sleep(0.002 + 0.001 * (int(1000 * x[2]) % 5))
        with lock:
            calls.append(x)
            if len(calls) == 60:
                copies.append(path.read_bytes())
        return ring(x)

    def search(workers):
        options = {"checkpoint": path, "checkpoint_interval": interval, "checkpoint_verify": False}
        with ThreadPoolExecutor(workers) as pool:
            return hsopt.minimize(
                slow, BOX, max_evals=100, workers=pool, asynchronous=True, seed=1, **options
            )

    search(4)
    path.write_bytes(copies[0])
    stored = hsopt.load(path)
    assert stored.nfev >= 60 - 4
    result = search(later_workers)
    assert (result.nfev, len(calls)) == (100, 200 - stored.nfev)
    assert (result.violation, result.fun) <= (stored.violation, stored.fun)


@pytest.mark.parametrize("is_pool", [True, False])
def test_a_journal_that_fills_the_budget_is_counted_whatever_the_workers(tmp_path, is_pool):
    path, calls, copies = tmp_path / "run.ckpt", [], []

    def slow(x):
        time.sleep(0.002)
        calls.append(x)
        return bowl(x)

    def search(workers):
        options = {"checkpoint": path, "checkpoint_interval": 3600, "checkpoint_verify": False}
        options |= {"asynchronous": True, "keep_evaluations": True, "max_evals": 40, "seed": 1}
        return hsopt.minimize(slow, BOX, "hs", workers=workers, callback=copy, **options)

    def copy(_):
        copies.append(path.read_bytes())

    with ThreadPoolExecutor(3) as few, ThreadPoolExecutor(9) as many:
        first = search(few)
        path.write_bytes(copies[-1])
        assert hsopt.load(path).stop_reason == "running"
        again = search(many if is_pool else 1)
    assert again.nfev == len(calls) == 40
    assert sorted(again.evaluations.fun) == sorted(first.evaluations.fun)


@pytest.mark.parametrize("digits", [17, 15])
def test_telling_a_point_does_not_list_all_that_are_out(monkeypatch, digits):
    optimizer = hsopt.Optimizer(hsopt.LSHADE(population=300), BOX, seed=1)
    points = np.array([[float(f"{v:.{digits}g}") for v in x] for x in optimizer.ask(300)])
    compared, near = [], asked._near
    monkeypatch.setattr(asked, "_near", lambda *args: compared.append(len(args[1])) or near(*args))
    for x in points[::-1]:
        optimizer.tell([bowl(x)], points=[x])
    assert (optimizer.result.nfev, len(optimizer.pending)) == (300, 0)
    assert sum(compared) < 1000
