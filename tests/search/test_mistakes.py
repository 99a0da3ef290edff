"""What newcomers write: it works, or a message says what to write."""

import math

import numpy as np
import pytest
from scipy.optimize import NonlinearConstraint

import hsopt
from hsopt import Choice, Evaluation, Integer, Real

BOX = [(-1, 2)] * 2
NAMED = {"a": (0, 1), "n": Integer(1, 5)}


def bowl(x):
    return x @ x


def search(fun, bounds=BOX, **options):
    return hsopt.minimize(fun, bounds, max_evals=60, seed=1, **options)


@pytest.mark.parametrize("kind", ["le", "ge", "eq"])
@pytest.mark.parametrize("wrap", [lambda truth: truth, lambda truth: [truth]])
@pytest.mark.parametrize("vectorized", [False, True])
def test_a_comparison_is_no_constraint_value(kind, wrap, vectorized):
    def fun(x):
        return Evaluation(x.sum(axis=-1), **{kind: wrap(x.T[0] > 1)})

    with pytest.raises(TypeError, match=f"{kind} must be numbers, not True or False"):
        search(fun, vectorized=vectorized)


def test_a_constraint_s_truths_get_a_warning_unless_its_limits_tell_them_apart():
    with pytest.warns(RuntimeWarning, match="its limits admit both"):
        search(bowl, constraints={"type": "ineq", "fun": lambda x: x[0] > 1})
    assert search(bowl, constraints=NonlinearConstraint(lambda x: x[0] > 0.2, 1, 1)).x[0] > 0.2


def test_a_penalty_in_place_of_an_evaluation_gets_advice():
    with pytest.raises(ValueError, match="return NaN"):
        search(lambda x: Evaluation(x[0], le=x[1]) if x[0] > 0 else math.inf)


@pytest.mark.parametrize("x0", [[1, 1], [-1, 1]])
def test_an_objective_that_may_be_skipped_cannot_give_constraints(x0):
    calls, kept = [], NonlinearConstraint(lambda x: x[0], 0, 2, keep_feasible=True)
    with pytest.raises(ValueError, match="leave out keep_feasible"):
        search(lambda x: calls.append(x) or Evaluation(x[0], le=x[1]), constraints=kept, x0=x0)
    assert len(calls) == 1


@pytest.mark.parametrize(
    ("make", "advice"),
    [
        (lambda: Integer(1, 100, 5), "log must be True or False, not 5"),
        (lambda: Choice(["a", "b"], 3), "ordered must be True or False, not 3"),
        (lambda: search(bowl, (0, 1)), r"write \[\(0, 1\)\] \* n"),
        (lambda: search(bowl, [1.0, 2.0, 3.0]), "goes in x0="),
        (lambda: search(bowl, ([0, 0, 0], [1, 1, 1])), r"zip\(lower, upper\)"),
        (lambda: search(bowl, {"metal": ["tin", "lead"]}), r"hsopt.Choice\(\[...\]\)"),
        (lambda: search(bowl, {"ribs": 3}), r"hsopt.Choice\(\[3\]\)"),
        (lambda: search(bowl, constraints=bowl), "return hsopt.Evaluation"),
        (lambda: search(bowl, n_jobs=2), "did you mean workers"),
        (lambda: search(bowl, maximise=True), "did you mean maximize"),
        (lambda: hsopt.pareto(bowl, BOX, n_trials=9), "did you mean max_evals"),
    ],
)
def test_arguments_get_advice(make, advice):
    with pytest.raises((TypeError, ValueError), match=advice):
        make()


@pytest.mark.skipif(not hasattr(Exception, "add_note"), reason="notes came with Python 3.11")
@pytest.mark.parametrize(("bounds", "advice"), [(BOX, "fun(*x)"), (NAMED, "fun(**x)")])
def test_a_parameter_for_each_variable_gets_advice(bounds, advice):
    with pytest.raises(TypeError) as caught:
        search(lambda a, n: a * n, bounds)
    assert advice in caught.value.__notes__[-1]


@pytest.mark.parametrize("bounds", [BOX, NAMED, [Choice([2, 7]), Real(0, 1)]])
def test_points_in_place_of_values_get_advice(bounds):
    optimizer = hsopt.Optimizer("auto", bounds, seed=1)
    points = optimizer.ask()
    with pytest.raises(TypeError, match=r"tell\(values, points=points\)"):
        optimizer.tell(points, np.ones(len(points)))


@pytest.mark.parametrize("values", [[4, 2, 8], ["four", "to", "eight"]])
def test_the_results_of_a_lone_choice_can_be_known(values):
    def fun(x):
        return float(x[0] != values[1])

    first = search(fun, [Choice(values)], keep_evaluations=True)
    assert search(fun, [Choice(values)], known=first, x0=first.evaluations.x).x[0] == values[1]


def test_one_known_point_needs_no_list():
    assert search(bowl, known=([2, 2], -1)).fun == -1
