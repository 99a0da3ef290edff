"""hsopt inside scipy.optimize.minimize."""

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, OptimizeResult, minimize, rosen, rosen_der

import hsopt

BOX = [(-2, 2)] * 2
OPTIONS = {"method": "smhs", "seed": 1, "max_evals": 400}


def through_scipy(fun=rosen, x0=(0, 0), options=None, **arguments):
    arguments = {"bounds": BOX, "options": {**OPTIONS, **(options or {})}, **arguments}
    return minimize(fun, x0, method=hsopt.scipy_method, **arguments)


@pytest.mark.parametrize("bounds", [BOX, Bounds(-2, 2), Bounds([-2, -2], [2, 2])])
def test_it_is_the_same_run_as_an_optimize_result(bounds):
    theirs, ours = through_scipy(bounds=bounds), hsopt.minimize(rosen, BOX, x0=[0, 0], **OPTIONS)
    assert isinstance(theirs, OptimizeResult)
    assert (theirs.x == ours.x).all()
    assert (theirs.fun, theirs.nfev, theirs.status, theirs.maxcv) == (ours.fun, 400, 0, 0)
    assert "success: True" in repr(theirs)


def test_x0_is_clipped_and_left_alone():
    x0 = np.array([9.0, 1.0])
    assert through_scipy(x0=x0, options={"max_evals": 1}).x.tolist() == [2, 1]
    assert x0.tolist() == [9, 1]


def test_a_misspelt_option_gets_a_warning():
    with pytest.warns(UserWarning, match="max_eval is ignored; did you mean max_evals"):
        through_scipy(options={"max_eval": 1})


def test_derivatives_and_unknown_options_are_ignored():
    expected = through_scipy().fun
    assert through_scipy(jac=rosen_der, tol=1e-3, options={"gtol": 1}).fun == expected
    assert through_scipy(lambda x: (rosen(x), rosen_der(x)), jac=True).fun == expected
    assert through_scipy(lambda x, a: a * rosen(x), args=(2,)).fun == 2 * expected


def test_scipys_own_limits():
    options = {"method": "hs", "maxfev": 77}
    assert (
        minimize(rosen, [0, 0], method=hsopt.scipy_method, bounds=BOX, options=options).nfev == 77
    )
    result = through_scipy(options={"maxiter": 9})
    assert (result.nit, result.message) == (9, "maxiter was reached.")


@pytest.mark.parametrize(
    "constraints",
    [LinearConstraint([1, 1], ub=-1), [{"type": "ineq", "fun": lambda x: -1 - sum(x)}]],
)
def test_constraints(constraints):
    result = through_scipy(constraints=constraints)
    assert result.success
    assert sum(result.x) <= -1


def test_failure_has_a_status():
    result = through_scipy(constraints=LinearConstraint([1, 0], lb=3))
    assert (result.success, result.status, result.maxcv) == (False, 1, 3 - result.x[0])


def test_both_kinds_of_callback():
    points = []
    result = through_scipy(callback=points.append)
    assert len(points) == result.nit
    assert (points[-1] == result.x).all()

    def stops(intermediate_result):
        if intermediate_result.fun < 0.9:
            raise StopIteration

    result = through_scipy(callback=stops)
    assert result.stop_reason == "callback"
    assert result.history[-2, 1] >= 0.9 > result.fun
