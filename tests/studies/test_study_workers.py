"""Threads, processes, executors and a real Dask cluster."""

import contextlib
import functools
import json
import os
import signal
import threading
import time
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest
import study_solvers as solvers
from clusters import local_cluster
from study_solvers import assert_same_runs, bowl, random_search

import hsopt
from hsopt.studies import FailedRunsWarning, Function

BOX = [(-2, 3)] * 3


def mixed(workers):
    problems = ["cec2014:6,17", hsopt.problems.classic("ackley", 4, True), Function(bowl, BOX)]
    methods = ["smhs", hsopt.TPHS(batch_size=3), random_search]
    return hsopt.study(methods, problems, runs=3, max_evals=500, dim=10, workers=workers)


def of(solver, workers, runs=12):
    return hsopt.study({"mine": solver}, "ackley", runs, 50, dim=3, workers=workers)


@pytest.fixture(scope="module")
def client():
    with local_cluster(n_workers=2, threads_per_worker=1) as client:
        yield client


@pytest.mark.parametrize("workers", [2, 5, ProcessPoolExecutor, ThreadPoolExecutor])
def test_workers_change_no_bit(workers):
    with workers(2) if callable(workers) else contextlib.nullcontext(workers) as pool:
        assert_same_runs(mixed(1), mixed(pool))


def test_dask_changes_no_bit(client):
    assert_same_runs(mixed(1), mixed(client))


def test_more_runs_than_c_is_given_at_once():
    one, two = (hsopt.study("hs", "ackley", 1100, 20, dim=2, workers=count) for count in (1, 2))
    assert_same_runs(one, two)


def test_a_lambda_works_on_processes_and_is_explained_on_an_executor():
    solver = lambda *arguments: random_search(*arguments)  # noqa: E731
    assert_same_runs(of(solver, 2), of(random_search, 1))
    with ProcessPoolExecutor(1) as executor, pytest.raises(TypeError, match="cannot be pickled"):
        of(solver, executor)


def test_only_the_runs_that_crash_their_process_fail():
    with pytest.warns(FailedRunsWarning, match="the worker process died"):
        study = of(solvers.crashes_on_some_seeds, 2)
    crashes = study.seeds % 4 == 0
    assert crashes.sum() == len(study.failures) == 3
    assert np.array_equal(study.errors[~crashes], of(random_search, 1).errors[~crashes])


def test_a_process_killed_from_outside_costs_no_run(tmp_path):
    study = of(functools.partial(solvers.kills_one_worker, tmp_path / "killed"), 2)
    assert (tmp_path / "killed").exists()
    assert_same_runs(study, of(random_search, 1))


def test_a_broken_executor_is_explained():
    with ProcessPoolExecutor(1) as executor, pytest.raises(BrokenExecutor, match="Resume"):
        of(solvers.crashes_on_some_seeds, executor)


@pytest.mark.slow
def test_a_study_that_loses_a_dask_worker_ends_the_same(client, tmp_path):
    study = of(functools.partial(solvers.kills_one_worker, tmp_path / "killed"), client, runs=30)
    assert (tmp_path / "killed").exists()
    assert_same_runs(study, of(random_search, 1, runs=30))


@pytest.mark.slow
def test_on_dask_too_only_the_runs_that_crash_fail(client):
    with pytest.warns(FailedRunsWarning, match="the worker process died"):
        study = of(solvers.crashes_on_some_seeds, client, runs=8)
    crashes = study.seeds % 4 == 0
    assert crashes.sum() == len(study.failures) == 2
    assert np.array_equal(study.errors[~crashes], of(random_search, 1, runs=8).errors[~crashes])


@pytest.mark.slow
@pytest.mark.parametrize("ballast", [1, 100_000])
def test_minimize_on_dask_outlives_a_worker(client, tmp_path, ballast):
    options = {"method": hsopt.HS(batch_size=8), "max_evals": 40, "seed": 1}
    arguments = (tmp_path / "killed", np.zeros(ballast))
    remote = hsopt.minimize(
        solvers.bowl_that_kills_one_worker, BOX, args=arguments, workers=client, **options
    )
    assert (tmp_path / "killed").exists()
    assert np.array_equal(remote.history, hsopt.minimize(bowl, BOX, **options).history)
    plugins = client.run_on_scheduler(lambda dask_scheduler: list(dask_scheduler.worker_plugins))
    assert not [name for name in plugins if name.startswith("hsopt")]


def test_errors_on_dask_reach_the_caller(client):
    with pytest.raises(ZeroDivisionError) as caught:
        hsopt.minimize(lambda x: 1 / 0, BOX, workers=client)
    assert caught.value.result.nfev == 0
    lock = threading.Lock()
    with pytest.raises(TypeError, match="cannot be pickled for Dask"):
        hsopt.minimize(lambda x: lock.locked(), BOX, workers=client)


@pytest.mark.slow
def test_the_command_line_sends_the_users_files_to_the_cluster(client, cli, tmp_path):
    (tmp_path / "beside.py").write_text("def square(x):\n    return float(x @ x)\n")
    (tmp_path / "own.py").write_text(
        "import beside\n"
        "def f(x):\n    return beside.square(x)\n"
        "def corner(fun, bounds, max_evals, seed):\n    fun(bounds[:, 1])\n"
    )
    shared = ["own.py:f", "--bounds", "-1:2", "--dim", 2, "--max-evals", 24, "--seed", 1, "--json"]
    shared += ["--scheduler", client.scheduler.address]
    done = cli("study", *shared, "--runs", 2, "--methods", "own.py:corner")
    assert json.loads(done.stdout)["errors"] == [[[8, 8]]], done.stderr
    done = cli("minimize", *shared, "--method", "hs", "--set", "batch_size=8")
    alone = hsopt.minimize(
        lambda x: x @ x, [(-1, 2)] * 2, hsopt.HS(batch_size=8), max_evals=24, seed=1
    )
    assert json.loads(done.stdout)["fun"] == alone.fun, done.stderr


def test_a_closed_client_is_explained_and_keeps_the_finished_runs(tmp_path):
    log = tmp_path / "log"
    with local_cluster(n_workers=1, threads_per_worker=1, processes=False) as client:

        def close_when_under_way():
            while not log.exists() or len(log.read_text().split()) < 20:
                time.sleep(0.01)
            client.close()

        closer = threading.Thread(target=close_when_under_way, daemon=True)
        closer.start()
        with pytest.raises(ConnectionError, match="scheduler is gone") as caught:
            of(functools.partial(solvers.logs_its_seed, log), client, runs=200)
        closer.join()
        assert 0 < caught.value.result.finished.sum() < 200
        with pytest.raises(ConnectionError, match="client is closed"):
            of(random_search, client)


@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.parametrize("problem", ["cec2014:26", Function(bowl, BOX)])
def test_ctrl_c_stops_endless_runs(problem, workers):
    timer = threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT))
    try:
        timer.start()
        with pytest.raises(KeyboardInterrupt):
            hsopt.study("hs", problem, max_evals=10**12, workers=workers)
    finally:
        timer.cancel()
    assert not [thread for thread in threading.enumerate() if "hsopt" in thread.name]
