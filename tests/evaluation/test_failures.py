"""Evaluations that raise, hang or kill their worker."""

import dataclasses
import math
import os
import signal
import time
import traceback
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy.optimize import NonlinearConstraint

import hsopt
from hsopt._evaluation import failures
from hsopt._evaluation.constraints import Constraints
from hsopt._evaluation.ledger import Ledger
from hsopt._evaluation.objective import make_evaluator
from hsopt._evaluation.runner import open_runner

BOX = [(-5, 5)] * 3
WAYS = {
    "serial": {},
    "vectorized": {"vectorized": True},
    "processes": {"workers": 2},
    "vectorized on processes": {"workers": 2, "vectorized": True},
    "map": {"workers": map},
    "threads": {"workers": ThreadPoolExecutor(3)},
}
each_way = pytest.mark.parametrize("way", WAYS.values(), ids=WAYS)


def search(fun, **options):
    usual = {"method": hsopt.HS(batch_size=16), "max_evals": 300, "seed": 1}
    return hsopt.minimize(fun, BOX, **{**usual, **options})


def bits(result):
    return result.x.tobytes(), result.fun, result.nfev, result.nit, result.history.tobytes()


def bowl(x):
    return abs(x[..., 0] - 1) + abs(x[..., 1] - 1) + abs(x[..., 2] - 1)


def is_bad(x):
    return np.floor(1000 * x[..., 0] + 1000 * x[..., 1] + 1000 * x[..., 2]) % 20 == 0


def holed(x):
    return math.nan if is_bad(x) else bowl(x)


def raising(x):
    if is_bad(x).any():
        raise FloatingPointError("the mesh is tangled")
    return bowl(x)


def dying(x):
    if is_bad(x).any():
        os.kill(os.getpid(), signal.SIGKILL)
    return bowl(x)


@pytest.fixture(scope="module")
def unbroken():
    return search(holed, keep_evaluations=True)


@pytest.fixture(scope="module")
def first_bad(unbroken):
    points = unbroken.evaluations.x
    return points[is_bad(points)][0]


@each_way
@pytest.mark.parametrize("keep", [False, True])
def test_a_skipped_exception_is_a_nan_and_is_counted(way, keep, unbroken):
    result = search(raising, on_error="skip", keep_evaluations=keep, **way)
    bad = is_bad(unbroken.evaluations.x)
    assert bits(result) == bits(unbroken)
    assert result.success
    assert result.failures == bad.sum() > 3
    why = "FloatingPointError: the mesh is tangled"
    assert result.message.endswith(f"{bad.sum()} of 300 evaluations failed, the first with {why}")
    if keep:
        assert result.evaluations.error.tolist() == [why if each else None for each in bad]
        assert (result.evaluations.seconds > 0).all()


@pytest.mark.slow_unless("False")
@pytest.mark.parametrize("vectorized", [False, True])
def test_a_dead_worker_costs_only_its_own_point(vectorized, unbroken):
    result = search(dying, on_error="skip", workers=2, vectorized=vectorized)
    assert bits(result) == bits(unbroken)
    assert result.failures == is_bad(unbroken.evaluations.x).sum()
    assert "WorkerLost" in result.message


@pytest.mark.parametrize("workers", [1, 2])
def test_a_constraint_function_may_fail_too(workers, unbroken):
    limit = NonlinearConstraint(raising, -np.inf, 100)
    result = search(bowl, constraints=limit, on_error="skip", workers=workers)
    assert (result.fun, result.violation) == (unbroken.fun, 0)
    assert result.failures == is_bad(unbroken.evaluations.x).sum()


@each_way
def test_by_default_the_error_keeps_its_type_and_names_the_point(way, first_bad):
    with pytest.raises(FloatingPointError, match="tangled") as caught:
        search(raising, **way)
    (note,) = caught.value.__notes__
    assert repr(first_bad.tolist()) in note
    assert first_bad.tolist() in caught.value.points.tolist()
    assert way.get("vectorized") or note == f"hsopt was evaluating x = {first_bad.tolist()}"
    assert note in "".join(traceback.format_exception(caught.value))
    assert caught.value.result.stop_reason == "error"


def test_by_default_a_dead_worker_names_the_point(first_bad):
    with pytest.raises(RuntimeError, match="SIGKILL") as caught:
        search(dying, workers=2)
    assert caught.value.points.tolist() == [first_bad.tolist()]


def test_a_frozen_exception_is_named_as_well(first_bad):
    @dataclasses.dataclass(frozen=True)
    class FrozenError(Exception):
        pass

    failures.name_points(error := FrozenError(), first_bad[None])
    assert repr(first_bad.tolist()) in error.__notes__[0]


def test_without_notes_the_traceback_still_shows_the_point():
    class OldError(Exception):
        """As in Python 3.10."""

        @property
        def add_note(self):
            raise AttributeError

    error = OldError()
    error.__cause__ = cause = KeyError("its own cause")
    failures.name_points(error, np.array([[0.1, 2.0]]))
    del error.__notes__
    assert error.__cause__ is cause
    assert "x = [0.1, 2.0]" in "".join(traceback.format_exception(error))


@each_way
@pytest.mark.parametrize("good_calls", [0, 100])
def test_mistakes_and_interrupts_are_not_skipped(way, good_calls):
    def after(action):
        calls = iter(range(good_calls))
        return lambda x: bowl(x) if next(calls, None) is not None else action()

    def interrupt():
        raise KeyboardInterrupt

    with pytest.raises(TypeError, match="return statement"):
        search(after(lambda: None), on_error="skip", max_evals=10_000, **way)
    with pytest.raises(KeyboardInterrupt):
        search(after(interrupt), on_error="skip", max_evals=10_000, **way)


@each_way
def test_a_run_in_which_everything_fails_says_why_early(way):
    with (
        pytest.warns(RuntimeWarning, match="all failed.*NameError: name 'solver'") as warned,
        pytest.raises(RuntimeError, match=r"all failed.*NameError: name 'solver'") as caught,
    ):
        search(lambda x: solver(x), on_error="skip", max_evals=10**6, **way)  # noqa: F821
    assert len(warned) == 1
    assert 50 <= caught.value.result.failures == caught.value.result.nfev < 50 + 16


def test_one_success_is_reason_to_go_on():
    result = search(lambda x: 1 / int((x == 0).all()), x0=[0, 0, 0], on_error="skip")
    assert (result.fun, result.nfev, result.failures) == (1, 300, 299)


def test_a_short_run_of_failures_is_no_success():
    result = search(lambda x: 1 / 0, on_error="skip", max_evals=3)
    assert not result.success
    assert "3 of 3 evaluations failed, the first with ZeroDivisionError" in result.message


def test_any_text_of_an_error_can_be_recorded():
    class MuteError(Exception):
        def __str__(self):
            raise ValueError

    assert failures.describe(MuteError()) == "MuteError"
    assert failures.describe(OSError("\udcff")) == "OSError: \\udcff"
    long = failures.describe(OSError(f"first{' ' * 10**6}last"))
    assert (long[:14], long[-4:], len(long) < 2100) == ("OSError: first", "last", True)


def hangs_at_the_origin(x):
    if not x.any():
        time.sleep(600)
    return bowl(x)


@pytest.mark.parametrize("workers", [1, 2])
def test_a_hung_call_is_given_up(workers):
    options = {"x0": [0, 0, 0], "timeout": 1, "max_evals": 12, "workers": workers}
    result = search(hangs_at_the_origin, on_error="skip", keep_evaluations=True, **options)
    assert (result.nfev, result.failures, result.evaluations.seconds[0]) == (12, 1, 1)
    assert result.evaluations.error[0].startswith("TimedOut")


def test_by_default_a_timeout_names_the_point():
    with pytest.raises(TimeoutError, match=r"x = \[0\.0, 0\.0, 0\.0\]"):
        search(hangs_at_the_origin, x0=[0, 0, 0], timeout=0.2)


def test_no_call_starts_after_max_time_and_those_under_way_count():
    method = hsopt.LSHADE(population=40)
    options = {"timeout": 1.0, "max_time": 0.9, "workers": 2, "on_error": "skip"}
    result = search(lambda x: time.sleep(600), method=method, **options)
    assert (result.stop_reason, result.nfev, result.failures) == ("max_time", 2, 2)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"on_error": "ignore"}, "on_error must be 'raise' or 'skip', not 'ignore'"),
        ({"timeout": 0}, "timeout must be a positive"),
        ({"timeout": math.nan}, "timeout"),
        ({"timeout": "1"}, "timeout"),
        ({"timeout": 1, "workers": map}, "timeout cannot stop"),
        ({"timeout": 1, "workers": ThreadPoolExecutor(2)}, "timeout cannot stop"),
        ({"keep_evaluations": "yes"}, "keep_evaluations"),
    ],
)
def test_bad_arguments_are_refused_before_any_call(options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        search(lambda x: pytest.fail("called"), **options)


@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.parametrize("skip", [False, True])
def test_single_points_go_through_the_policy_and_the_journal(workers, skip, first_bad):
    limits, journal = Constraints((), 3, 0), []
    ledger, policy = Ledger(limits, None), failures.Policy(skip)
    ledger.journal = journal.append
    with open_runner(make_evaluator(raising, (), False), limits, workers, 8, ledger, policy) as on:
        assert on.dispatcher.size == workers
        good = on.dispatcher.submit(np.full(3, 1.001)).result()
        assert journal == [good]
        assert good.batch.values[0] == bowl(np.full(3, 1.001))
        bad = on.dispatcher.submit(first_bad)
        if skip:
            assert "tangled" in bad.result().errors[0]
        else:
            assert bad.exception().points.tolist() == [first_bad.tolist()]
        ledger.restore(ledger.failures(0), None, [good])
        assert on.dispatcher.submit(good.points[0]).result().seconds == good.seconds
        assert len(journal) == 1 + skip
