"""Known points, several starts, and a budget that is raised."""

import pickle

import numpy as np
import pytest
from scipy.optimize import LinearConstraint, NonlinearConstraint

import hsopt

BOX = [(-5.0, 5.0)] * 4
POINTS = np.array([[4.0, 4, 4, 4], [1.01, 1, 1, 1], [-3, 0, 2, 1]])


def bowl(x):
    return float(((x - 1) ** 2).sum())


def ring(x):
    return hsopt.Evaluation(bowl(x), le=[x @ x - 1])


def listed(function=bowl, bounds=BOX, method="auto", **options):
    usual = {"max_evals": 60, "seed": 1, "keep_evaluations": True}
    return hsopt.minimize(function, bounds, method, **usual | options)


@pytest.mark.parametrize("method", hsopt.methods())
def test_several_starts_are_evaluated_first(method):
    result = listed(method=method, x0=POINTS)
    assert np.array_equal(result.evaluations.x[:3], POINTS)
    assert result.nfev == 60
    assert result.fun <= bowl(POINTS[1])


@pytest.mark.parametrize("method", hsopt.methods())
@pytest.mark.parametrize("sign", [1, -1])
def test_a_known_point_may_be_the_answer(method, sign):
    known = (POINTS, [sign * 9.0, sign * -1.0, np.nan])
    result = listed(lambda x: sign * bowl(x), method=method, known=known, maximize=sign < 0)
    assert (result.fun, result.x.tolist(), result.nfev) == (-sign, POINTS[1].tolist(), 60)


@pytest.mark.parametrize("method", ["auto", "cmaes", "lbfgs", "sqp", "hs", "lshade"])
def test_the_search_goes_on_from_known_points(method):
    points = 1 + 0.01 * np.random.default_rng(0).normal(size=(200, 4))
    known = (points, [bowl(x) for x in points])
    warm, cold = listed(method=method, known=known, max_evals=4), listed(method=method, max_evals=4)
    assert np.median(warm.evaluations.fun) < np.median(cold.evaluations.fun) / 1.5


def test_x0_is_evaluated_beside_known_points():
    result = listed(x0=[2, 2, 2, 2], known=(POINTS, [bowl(x) for x in POINTS]))
    assert result.evaluations.x[0].tolist() == [2, 2, 2, 2]
    assert result.fun < 1e-10


@pytest.mark.parametrize("form", ["result", "evaluations", "list"])
def test_an_infeasible_known_point_is_not_the_answer(form):
    earlier = listed(ring, x0=[1, 1, 1, 1], max_evals=3)
    points = earlier.evaluations.x
    known = {"result": earlier, "evaluations": earlier.evaluations}
    result = listed(ring, known=known.get(form, (points, [ring(x) for x in points])), max_evals=400)
    assert (result.fun, result.violation) == (pytest.approx(1), 0)


def test_linear_rows_judge_known_points():
    result = listed(known=([[1, 1, 1, 1]], [0]), constraints=LinearConstraint(np.ones(4), ub=2))
    assert result.x.sum() <= 2


def test_known_discrete_points_are_not_evaluated():
    options = {"bounds": [(0, 2)] * 2, "integrality": True}
    result = listed(known=([[0, 0], [1, 2]], [2, 1]), **options)
    assert (result.nfev, result.stop_reason, result.fun) == (7, "exhausted", 0)


def test_an_optimizer_keeps_them_in_its_pickle():
    made = hsopt.Optimizer("lshade", BOX, x0=POINTS, known=([[1, 1, 1, 1]], [0]), seed=1)
    copy = pickle.loads(pickle.dumps(made))
    for _ in range(3):
        assert np.array_equal(made.ask(), copy.ask())
        for each in (made, copy):
            each.tell([bowl(x) for x in each.ask()])
    assert copy.result.fun == 0


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"known": ([[9, 0, 0, 0]], [1])}, "variable 0 of a known point is 9, outside"),
        ({"known": ([[0.5, 0, 0, 0]], [1]), "integrality": True}, "not an integer"),
        ({"known": ([[0, 0]], [1])}, r"shape \(count, 4\)"),
        ({"known": (POINTS, [1, 2])}, "values of known"),
        ({"known": 3}, "known must be"),
        ({"x0": [[0, 0, 0, 0], [0, np.nan, 0, 0]]}, "variable 1 of a starting point is nan"),
        ({"known": (POINTS, [1, 2, 3]), "function": ring}, "values alone"),
        ({"known": (POINTS, [1, 2, 3]), "constraints": NonlinearConstraint(sum, 0, 1)}, "alone"),
    ],
)
def test_bad_points(options, words):
    with pytest.raises((ValueError, TypeError), match=words):
        listed(**options)


@pytest.mark.parametrize("method", hsopt.methods())
def test_a_larger_budget_goes_on(tmp_path, method):
    calls = []

    def counted(x):
        calls.append(x)
        return bowl(x + np.arange(4) / 2)

    options = {"method": method, "checkpoint": tmp_path / "run.ckpt", "checkpoint_verify": False}
    first = listed(counted, max_evals=200, **options)
    second = listed(counted, max_evals=3000, **options)
    assert second.nfev == len(calls) == len(second.evaluations) == 3000
    assert second.fun < first.fun or first.fun < 1e-12
    with pytest.raises(ValueError, match="max_evals was 3000 and is now 200"):
        listed(counted, max_evals=200, **options)


@pytest.mark.parametrize("method", ["auto", "lshade", "lsrtde", "cmaes"])
def test_a_raised_budget_is_put_to_use(tmp_path, method):
    problem = hsopt.problems.classic("ackley", dim=6, shift=True, rotate=True)
    for budget in (600, 30_000):
        result = hsopt.minimize(
            problem, method=method, max_evals=budget, seed=1, checkpoint=tmp_path / "run.ckpt"
        )
    assert result.fun - problem.optimum < 1e-6


def test_a_run_that_began_with_a_known_point_is_recognised_after_a_mend(tmp_path):
    options = {"known": ([[0.0]], [0.0]), "checkpoint": tmp_path / "run", "seed": 1}
    hsopt.minimize(lambda x: np.ceil(x[0]), [(0, 9)], max_evals=20, **options)
    assert hsopt.minimize(lambda x: -np.floor(-x[0]), [(0, 9)], max_evals=30, **options).nfev == 30
