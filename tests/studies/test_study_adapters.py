"""Other libraries' solvers under the counted budget."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import scipy
from study_solvers import assert_same_runs, bowl, random_search

import hsopt
from hsopt import studies

PROBLEM = studies.Function(bowl, [(-2, 3), (0, 10), (-1, 1)], optimum=0)


def peer(*values):
    return pytest.param(*values, marks=pytest.mark.peers)


ADAPTERS = [studies.SciPy, peer(studies.Pygmo), peer(studies.CMA), peer(studies.Minion)]


@pytest.fixture(params=ADAPTERS)
def adapter(request):
    pytest.importorskip(request.param.package)
    return request.param


def every_algorithm(adapter):
    too_new = ["COBYQA"] if np.lib.NumpyVersion(scipy.__version__) < "1.14.0" else []
    return [adapter(name) for name in adapter.algorithms if name not in too_new]


def test_every_algorithm_spends_exactly_the_budget_in_silence(
    adapter, capfd, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    methods = every_algorithm(adapter)
    study = hsopt.study(methods, PROBLEM, runs=1, max_evals=257, tolerance=0, workers=1)
    assert not study.failures
    assert (study.nfev == 257).all()
    assert capfd.readouterr() == ("", "")
    assert not list(tmp_path.iterdir())


def test_the_default_algorithm_solves_a_bowl_and_follows_its_seed(adapter):
    before = np.random.get_state()[1].copy()  # noqa: NPY002
    options = {"methods": [adapter(), random_search], "problems": PROBLEM, "runs": 2}
    study = hsopt.study(**options, max_evals=6000, tolerance=1e-5, workers=1)
    assert not study.errors[0].any()
    assert study.errors[1].all()
    assert study.values[0, 0, 0] != study.values[0, 0, 1]
    with ThreadPoolExecutor(2) as threads:
        assert_same_runs(
            study, hsopt.study(**options, max_evals=6000, tolerance=1e-5, workers=threads)
        )
    assert np.array_equal(np.random.get_state()[1], before)  # noqa: NPY002


def test_an_error_in_the_objective_fails_the_run(adapter):
    problem = studies.Function(lambda x: 1 / 0, PROBLEM.bounds)
    with pytest.warns(studies.FailedRunsWarning, match="ZeroDivisionError"):
        hsopt.study(adapter(), problem, runs=1, max_evals=500, workers=1)


@pytest.mark.parametrize(
    ("package", "plain", "option"),
    [
        ("scipy", "scipy:differential_evolution", "popsize=4"),
        ("scipy", "scipy:Nelder-Mead", "maxiter=3"),
        peer("pygmo", "pygmo:de", "population=9"),
        peer("pygmo", "pygmo:de", "F=0.3"),
        peer("cma", "cma:plain", "sigma=0.05"),
        peer("minionpy", "minionpy:DE", "population_size=11"),
    ],
)
def test_options_reach_the_solver(package, plain, option):
    pytest.importorskip(package)
    one, other = (
        hsopt.study({"same name": spec}, PROBLEM, runs=1, max_evals=200, workers=1, tolerance=0)
        for spec in (plain, f"{plain}:{option}")
    )
    assert one.seeds == other.seeds
    assert not np.array_equal(one.curves(0, 0), other.curves(0, 0))


@pytest.mark.parametrize(("dim", "budget"), [(1, 120), (3, 1), (10, 9)])
def test_every_algorithm_takes_one_variable_and_a_tiny_budget(adapter, dim, budget):
    methods, problem = every_algorithm(adapter), studies.Function(bowl, [(-2, 3)] * dim)
    study = hsopt.study(methods, problem, runs=1, max_evals=budget, workers=1)
    assert not study.failures
    assert (study.nfev == budget).all()
