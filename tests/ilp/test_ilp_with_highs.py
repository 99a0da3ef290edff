"""`auto` together with HiGHS."""

import math
import signal
import subprocess
import sys

import numpy as np
import pytest
import scipy
from scipy import optimize, sparse

from hsopt import ilp
from hsopt.ilp import _adviser, _highs_process
from hsopt.ilp._highs_process import Report
from hsopt.ilp._program import standard_form


def lot_sizing(products=4, periods=12, cost_unit=1.0, row_unit=1.0):
    """Independent products with a setup cost, and the optimum by Wagner and Whitin's recursion."""
    rng = np.random.default_rng(0)
    demand, setup = rng.integers(1, 100, (products, periods)), rng.integers(100, 500, products)
    optimum = 0
    for needs, fee in zip(demand, setup, strict=True):
        least = [0]
        for end in range(1, periods + 1):
            least.append(
                min(least[t] + fee + needs[t:end] @ np.arange(end - t) for t in range(end))
            )
        optimum += least[-1]
    cells = demand.size
    each, none = sparse.eye(cells), sparse.csr_array((cells, cells))
    carried = sparse.kron(sparse.eye(products), sparse.eye(periods, k=-1))
    program = ilp.Program(
        cost_unit * np.r_[np.zeros(cells), np.ones(cells), setup.repeat(periods)],
        row_unit * sparse.hstack([each, none, -100 * periods * each]),
        np.zeros(cells),
        row_unit * sparse.hstack([each, carried - each, none]),
        row_unit * demand.ravel(),
        [(0, None)] * (2 * cells) + [(0, 1)] * cells,
        integrality=np.arange(3 * cells) >= 2 * cells,
    )
    return program, cost_unit * optimum


def hard_knapsack():
    rng = np.random.default_rng(0)
    weights = rng.integers(1, 1000, (10, 200))
    profits = weights.sum(axis=0) // 10 + rng.integers(500, size=200)
    return ilp.Program(profits, weights, weights.sum(axis=1) // 3, bounds=(0, 1), maximize=True)


@pytest.fixture
def processes(monkeypatch):
    """Every process that is started."""
    started = []

    class Recorded(subprocess.Popen):
        def __init__(self, *arguments, **options):
            super().__init__(*arguments, **options)
            started.append(self)

    monkeypatch.setattr(subprocess, "Popen", Recorded)
    return started


@pytest.fixture
def highs_says(monkeypatch):
    def pretend(told):
        class Pretender:
            report = told
            can_start = staticmethod(lambda: True)
            __init__ = wait = close = lambda *_: None

        monkeypatch.setattr(_adviser, "HighsProcess", Pretender)

    return pretend


@pytest.mark.parametrize(
    ("units", "options"), [((1, 1), {"max_time": 100}), ((1e-9, 1e-8), {}), ((1e9, 1e3), {})]
)
def test_highs_proves_what_the_search_alone_does_not(units, options, processes):
    program, optimum = lot_sizing(4, 12, *units)
    found = ilp.solve(program, seed=1, **options)
    assert (found.status, found.fun) == ("optimal", pytest.approx(optimum, rel=1e-9))
    assert found.history[-1, 1] == pytest.approx(found.fun, rel=1e-12)
    assert standard_form(program).meets_rows(found.x)
    assert not ilp.solve(program, seed=1, max_evals=50_000, use_highs=False).optimal
    assert [process.returncode is not None for process in processes] == [True]


@pytest.mark.skipif(
    np.lib.NumpyVersion(scipy.__version__) < "1.17.0", reason="HiGHS reports only at its end"
)
def test_highs_ends_when_its_parent_is_gone():
    """A parent that is killed leaves only a closed pipe behind."""
    process = _highs_process.HighsProcess(standard_form(hard_knapsack()), 0, 1000)
    try:
        while process.report.state == "running" and process.report.point is None:
            process.wait(0.02)
        process._process.stdin.close()
        assert process._process.wait(100) == 0
        assert process.report.state != "optimal"
    finally:
        process.close()


def test_one_huge_cost_hides_no_small_one():
    """With the costs shrunk by their mean, HiGHS would stop short of the optimum."""
    program, optimum = lot_sizing()
    padded = ilp.Program(
        np.r_[program.c, 1e12],
        sparse.hstack([program.A_ub, sparse.csr_array((48, 1))]),
        program.b_ub,
        sparse.hstack([program.A_eq, sparse.csr_array((48, 1))]),
        program.b_eq,
        [*program.bounds, (0, 1)],
        integrality=np.r_[program.integrality, 1],
    )
    assert ilp.solve(padded, seed=1).fun == pytest.approx(optimum)


def test_a_small_program_starts_no_process(processes):
    assert ilp.solve([7, 9], [[-1, 3], [7, 1]], [6, 35], maximize=True, max_time=100).optimal
    assert processes == []


def test_a_run_without_a_time_limit_repeats(processes):
    program, _ = lot_sizing(5, 12)
    first, again = (ilp.solve(program, seed=3, max_evals=50_000) for _ in range(2))
    assert len(processes) == 2
    assert np.array_equal(first.x, again.x)
    assert np.array_equal(first.history, again.history)
    assert (first.nfev, first.bound) == (again.nfev, again.bound)


def test_the_bound_is_tighter_than_the_relaxation():
    program, optimum = lot_sizing()
    relaxed = ilp.solve(program, max_evals=1).bound
    adviser = _adviser.Adviser(standard_form(program), 1, math.inf)
    bounds = [adviser(math.inf)[1] for _ in range(_adviser._UNTIMED_START)]
    adviser.close()
    assert relaxed < 0.9 * optimum < bounds[-1] <= optimum * (1 + 1e-9)


@pytest.mark.parametrize("binding", [True, False])
def test_points_come_as_they_are_found_or_else_at_the_end(monkeypatch, binding):
    """Without SciPy's private binding, the worker falls back on `milp`."""
    states = []
    monkeypatch.setattr(_highs_process, "Report", lambda *a: states.append(a[:2]) or Report(*a))
    if not binding:
        monkeypatch.setattr(_highs_process, "_BINDING", "absent")
    program, optimum = lot_sizing()
    process = _highs_process.HighsProcess(standard_form(program), 0, 100)
    process.wait(100)
    process.close()
    assert process.report.state == "optimal"
    assert program.c @ process.report.point == pytest.approx(optimum)
    early = any(state == "running" and point is not None for state, point in states[1:])
    assert early == binding or np.lib.NumpyVersion(scipy.__version__) < "1.17.0"


@pytest.mark.parametrize("options", [{"max_time": 100}, {"max_evals": 1e9}])
def test_ctrl_c_ends_highs_too(monkeypatch, processes, options):
    listen = _highs_process.HighsProcess._listen

    def interrupt_and_listen(process, job):
        signal.setitimer(signal.ITIMER_REAL, 0.3)
        listen(process, job)

    monkeypatch.setattr(_highs_process.HighsProcess, "_listen", interrupt_and_listen)
    usual = signal.signal(signal.SIGALRM, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt) as caught:
            ilp.solve(hard_knapsack(), **options)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, usual)
    assert (caught.value.result.stop_reason, caught.value.result.status) == (
        "interrupted",
        "feasible",
    )
    assert [process.returncode for process in processes] == [-signal.SIGKILL]


@pytest.mark.parametrize(
    ("patch", "remark"),
    [
        ((sys, "executable", "/nonexistent/python"), "could not be started"),
        ((_highs_process, "_WORKER", _highs_process._WORKER.with_name("__init__.py")), "failed"),
        ((_adviser, "PATIENCE", 0.001), "was left out"),
    ],
)
def test_the_search_goes_on_without_highs(monkeypatch, patch, remark):
    alone = ilp.solve(hard_knapsack(), seed=1, max_evals=50_000, use_highs=False)
    monkeypatch.setattr(*patch)
    found = ilp.solve(hard_knapsack(), seed=1, max_evals=50_000)
    assert np.array_equal(found.history, alone.history)
    assert f"HiGHS {remark}" in found.message


@pytest.mark.parametrize(
    "report",
    [Report("infeasible"), Report("optimal", np.zeros(200)), Report("optimal", np.ones(200))],
    ids=["infeasible", "a poor optimum", "a point that breaks rows"],
)
def test_a_wrong_claim_of_highs_is_not_passed_on(highs_says, report):
    highs_says(report)
    found = ilp.solve(hard_knapsack(), seed=1, max_evals=50_000)
    assert found.status == "feasible"
    assert found.fun < found.bound < 1.03 * found.fun


def test_a_point_within_the_tolerance_of_highs_is_made_exact(highs_says):
    """A setup of 1e-7 would let something be made for nothing."""
    program, optimum = lot_sizing()
    model = standard_form(program)
    rows = optimize.LinearConstraint(model.matrix, model.row_lower, model.row_upper)
    exact = optimize.milp(
        model.cost,
        integrality=model.integer,
        bounds=(model.lower, model.upper),
        constraints=rows,
        options={"mip_rel_gap": 0},
    )
    highs_says(Report("optimal", exact.x + np.where(model.integer, 1e-7, 9e-7)))
    found = ilp.solve(program, seed=1)
    assert (found.status, found.fun) == ("optimal", pytest.approx(optimum, rel=1e-12))


def test_an_unbounded_program_that_highs_calls_optimal():
    """HiGHS 1.12 answers -818.57. The test's own point and direction show that there is no end."""
    c = np.array([9, -2, 1, 3, -6, 7, 3])
    equal, capped = [[0, -8, -7, 0, -2, 6, 0]], [[0, 2, 0, 8, 1, 0, 9], [0, 0, 9, 2, 0, 0, -4]]
    far = np.array([0, 0, -4, 0, 3, 0, 0]) + 1000 * np.array([0, 0, -18, 0, 63, 0, -7])
    assert (equal @ far == 22).all()
    assert (capped @ far <= [16, 23]).all()
    assert c @ far < -400_000
    lower, upper = [0, 0, None, 0, 0, 0, None], [2, None, None, 6, None, 1, None]
    bounds = list(zip(lower, upper, strict=True))
    found = ilp.solve(c, capped, [16, 23], equal, [22], bounds, integrality=[0, 1, 0, 1, 1, 1, 1])
    assert found.status == "unbounded"
    assert "may be infeasible" not in found.message


def test_an_unbounded_relaxation_without_a_whole_point_is_infeasible():
    found = ilp.solve([-1, 0, 0], A_eq=[[0, 3, 5]], b_eq=[7])
    assert found.status == "infeasible"
    found = ilp.solve([-1, 0, 0], A_eq=[[0, 3, 5]], b_eq=[8])
    assert (found.status, "as x[0] rises" in found.message) == ("unbounded", True)


@pytest.mark.peers
@pytest.mark.parametrize(("name", "optimum"), [("misc06", 12850.8607), ("dsbmip", -305.198175)])
def test_miplib_programs_that_are_mostly_continuous(data_dir, name, optimum):
    pytest.importorskip("highspy")
    found = ilp.solve(ilp.read(data_dir / "ilp" / f"{name}.mps.gz"), seed=1)
    assert (found.status, found.fun) == ("optimal", pytest.approx(optimum, rel=1e-8))
