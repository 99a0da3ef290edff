"""`keep_evaluations`."""

import csv
import ctypes
import math
import pickle

import numpy as np
import pytest
from sample_jobs import SAMPLES
from scipy.optimize import LinearConstraint, NonlinearConstraint

import hsopt
from hsopt._evaluation import in_core, kept

BOX = [(-5, 5)] * 3
DOUBLES = ctypes.POINTER(ctypes.c_double)
COLUMNS = ("x", "fun", "violation", "error", "constraints")


def search(fun, **options):
    usual = {"method": hsopt.HS(batch_size=16), "max_evals": 200, "seed": 1}
    return hsopt.minimize(fun, BOX, **{"keep_evaluations": True, **usual, **options})


def bowl(x):
    return abs(x[..., 0] - 1) + abs(x[..., 1] - 1) + abs(x[..., 2] - 1)


def assert_same(ours, theirs):
    for name in COLUMNS:
        np.testing.assert_array_equal(getattr(ours, name), getattr(theirs, name), name)


@pytest.fixture(autouse=True)
def short_tape(monkeypatch):
    monkeypatch.setattr(in_core, "_TAPE_NUMBERS", 100)


@pytest.mark.parametrize("method", hsopt.methods())
def test_every_call_is_listed_in_order_and_the_run_is_the_same(method):
    calls = []

    def spoiling(x):
        calls.append(x.copy())
        x[:] = 0
        return -bowl(calls[-1])

    result = search(spoiling, method=method, maximize=True)
    listed = result.evaluations
    np.testing.assert_array_equal(listed.x, calls)
    np.testing.assert_array_equal(listed.fun, -bowl(listed.x))
    assert (len(listed), listed.constraints.shape) == (result.nfev, (result.nfev, 0))
    assert not listed.violation.any()
    assert not listed.error.any()
    plain = search(spoiling, method=method, maximize=True, keep_evaluations=False)
    assert (plain.history.tolist(), plain.evaluations) == (result.history.tolist(), None)


@ctypes.CFUNCTYPE(ctypes.c_double, ctypes.c_int, DOUBLES, ctypes.c_void_p)
def compiled(n, x, data):
    value = bowl(np.array(x[:3]))
    x[0] = math.nan
    return value


@ctypes.CFUNCTYPE(ctypes.c_double, ctypes.c_int, DOUBLES, DOUBLES, ctypes.c_void_p)
def compiled_with_limit(n, x, limits, data):
    limits[0] = x[0]
    return bowl(np.array(x[:3]))


@pytest.mark.parametrize("workers", [1, 2])
def test_every_kind_of_objective_gives_the_same_list(workers):
    sphere = hsopt.problems.classic("sphere", 3)
    pairs = [
        (bowl, bowl, {}),
        (bowl, bowl, {"vectorized": True}),
        (compiled, bowl, {}),
        (hsopt.Compiled(compiled_with_limit, le=1), lambda x: hsopt.Evaluation(bowl(x), x[0]), {}),
        (sphere, lambda x: sphere(x), {}),
    ]
    for ours, plain, options in pairs:
        listed = search(ours, workers=workers, **options).evaluations
        assert_same(listed, search(plain).evaluations)
        assert (listed.seconds >= 0).all()
        assert listed.seconds.sum() > 0


@pytest.mark.parametrize("workers", [1, 2])
def test_constraints_are_listed_as_in_the_result(workers):
    def simulate(x):
        if not x.any() or x[2] > 4:
            raise ValueError("no mesh")
        return hsopt.Evaluation(bowl(x), le=[x[0]], ge=[x[1]], eq=[0.25])

    given = [LinearConstraint([[1, 1, 0]], ub=-1), NonlinearConstraint(lambda x: x[2], 2, 3)]
    options = {"x0": [0, 0, 0], "on_error": "skip", "equality_tolerance": 0.125}
    result = search(simulate, constraints=given, workers=workers, **options)
    failed = np.isnan(result.evaluations.fun)
    assert failed[0]
    assert np.isnan(result.evaluations.constraints[failed]).all()
    assert np.isnan(result.evaluations.violation[failed]).all()
    listed = result.evaluations[~failed]
    a, b, c = listed.x.T
    np.testing.assert_array_equal(listed.constraints.T, [a, b, 0.25 + 0 * a, a + b, c])
    misses = np.maximum([a, -b, 0.125 + 0 * a, a + b + 1, 2 - c, c - 3], 0)
    np.testing.assert_allclose(listed.violation, misses.sum(axis=0))
    best = np.lexsort([listed.fun, listed.violation])[0]
    assert listed.constraints[best].tolist() == result.constraints.tolist()
    assert listed.violation[best] == pytest.approx(result.violation)


def test_callbacks_and_exceptions_see_the_list_so_far():
    whole, seen, calls = search(bowl).evaluations, [], iter(range(150))
    with pytest.raises(KeyboardInterrupt) as caught:
        search(lambda x: bowl(x) if next(calls, -1) >= 0 else interrupt(), callback=seen.append)
    assert caught.value.result.nfev == 150
    for result in [*seen, caught.value.result]:
        assert_same(result.evaluations, whole[: result.nfev])
    with pytest.raises(ValueError, match="read-only"):
        seen[0].evaluations.x[0] = 0


def interrupt():
    raise KeyboardInterrupt


def with_failures():
    def fails(x):
        if x[0] == 5:
            raise type("=cmd", (Exception,), {})('a, "b";\n=1+1 é')
        return hsopt.Evaluation(-bowl(x), le=x[1])

    return search(fails, on_error="skip", max_evals=20, x0=[5, 0, 0]).evaluations


def test_csv_keeps_every_digit_and_text_stays_text(tmp_path):
    listed = with_failures()
    listed.to_csv(tmp_path / "all.csv")
    with open(tmp_path / "all.csv", encoding="utf-8", newline="") as file:
        head, *rows = csv.reader(file)
    assert head == ["x0", "x1", "x2", "fun", "violation", "constraint0", "seconds", "error"]
    columns = [listed.x, listed.fun, listed.violation, listed.constraints, listed.seconds]
    numbers = [[float(cell or "nan") for cell in row[:-1]] for row in rows]
    np.testing.assert_array_equal(numbers, np.column_stack(columns))
    assert {row[-1] for row in rows} == {"", '\'=cmd: a, "b";\n=1+1 é'}


def test_pandas():
    pytest.importorskip("pandas")
    listed = with_failures()
    frame = listed.to_pandas()
    np.testing.assert_array_equal(frame[["x0", "x1", "x2"]], listed.x)
    assert frame["error"].notna().tolist() == frame["fun"].isna().tolist()
    assert frame["error"].notna().any()


def test_pickles_hold_the_list():
    result = search(bowl)
    assert_same(pickle.loads(pickle.dumps(result)).evaluations, result.evaluations)
    pytest.importorskip("numpy", "1.26.1", "older ones cannot read the arrays of NumPy 2")
    stored = pickle.loads((SAMPLES / "journal-v2" / "evaluations.pickle").read_bytes())
    assert stored[:1].x.tolist() == [[1, 2]]
    assert stored.error.tolist() == [None, "ValueError: no mesh"]


def test_one_evaluation_is_not_a_list():
    with pytest.raises(TypeError, match="a slice, a mask or a list, not 0"):
        search(bowl).evaluations[0]


def test_too_long_a_list_is_refused_at_once():
    with pytest.raises(ValueError, match="at most 4 GiB, which is 76,695,844 evaluations"):
        search(lambda x: pytest.fail("called"), max_evals=10**8)


@pytest.mark.parametrize("vectorized", [False, True])
def test_a_timed_run_stops_at_the_limit_with_all_that_it_has(vectorized, monkeypatch):
    monkeypatch.setattr(kept, "MAX_BYTES", 56 * 101)
    with pytest.raises(ValueError, match="101 evaluations") as caught:
        search(bowl, max_evals=None, max_time=600, vectorized=vectorized)
    result = caught.value.result
    assert len(result.evaluations) == result.nfev == 101
    np.testing.assert_array_equal(result.evaluations.fun, bowl(result.evaluations.x))
