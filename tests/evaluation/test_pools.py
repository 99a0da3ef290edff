"""What a pool promises when a task raises, dies or hangs, on processes and on Dask."""

import concurrent.futures
import contextlib
import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import zlib
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import pool_tasks
import pytest
from clusters import local_cluster
from pool_tasks import FAMILY, Picky, act
from processes import assert_all_end, logged, running, wait_until

import hsopt
from hsopt._evaluation.pool import TimedOut, WorkerLost
from hsopt._evaluation.workers import open_pool

SUPPORT = {"PYTHONPATH": str(Path(pool_tasks.__file__).parent)}


@pytest.fixture(scope="module")
def client():
    with local_cluster(n_workers=2, threads_per_worker=1) as client:
        yield client


@pytest.fixture(params=["fork", "spawn", pytest.param("dask", marks=pytest.mark.slow)])
def workers(request, monkeypatch):
    if request.param == "dask":
        client = request.getfixturevalue("client")
        client.wait_for_workers(2)
        before = set(client.nthreads())
        yield client
        assert set(client.nthreads()) == before, "the cluster lost a worker"
    else:
        monkeypatch.setattr(multiprocessing, "get_start_method", lambda **_: request.param)
        yield 2


def test_a_death_fails_only_its_own_task(workers):
    with open_pool(act, workers, may_crash=True) as pool:
        calls = [("sleep", 0.3), ("exit",), ("echo", 1), ("signal",), ("echo", 2), ("echo", 3)]
        futures = [pool.submit(*call) for call in calls]
        assert not concurrent.futures.wait(futures, 120).not_done
        assert [futures[index].result() for index in (0, 2, 4, 5)] == [0.3, 1, 2, 3]
        for index, words in ((1, "exited with status 3"), (3, "killed by SIGKILL")):
            with pytest.raises(WorkerLost, match=words):
                futures[index].result()


@pytest.mark.slow_unless("fork")
def test_a_hung_task_ends_with_all_it_started_and_waiting_is_not_counted(workers, tmp_path):
    with open_pool(act, workers, timeout=2) as pool:
        hung = [pool.submit("hang", tmp_path / "log") for _ in range(2)]
        queued = [pool.submit("echo", index) for index in range(4)]
        for future in hung:
            with pytest.raises(TimedOut, match="more than 2 s"):
                future.result(120)
        assert_all_end(logged(tmp_path / "log", 2 * FAMILY))
        assert [future.result(120) for future in queued] == [0, 1, 2, 3]


def test_a_dead_workers_children_end(workers, tmp_path):
    with open_pool(act, workers, may_crash=True) as pool:
        assert isinstance(pool.submit("abandon", tmp_path / "log").exception(120), WorkerLost)
        assert_all_end(logged(tmp_path / "log", FAMILY - 1))


def test_an_exception_in_the_caller_ends_what_is_under_way(workers, tmp_path):
    with contextlib.suppress(KeyError), open_pool(act, workers, may_crash=True) as pool:
        futures = [pool.submit("hang", tmp_path / "log") for _ in range(5)]
        pids = logged(tmp_path / "log", 2 * FAMILY)
        assert len(running(pids)) == len(pids)
        raise KeyError
    assert_all_end(pids)
    assert not concurrent.futures.wait(futures, 20).not_done
    for future in futures:  # and not WorkerLost, which would blame the point
        with pytest.raises(concurrent.futures.CancelledError):
            future.result()
    assert not [thread for thread in threading.enumerate() if "hsopt" in thread.name]


@pytest.mark.parametrize("may_crash", [False, True])
def test_an_exception_keeps_its_type_and_traceback(workers, may_crash):
    class Local(OSError):
        pass

    def task(what):
        if what == "local":
            raise Local(2, "gone")
        return threading.Lock() if what == "lock" else act(what)

    with open_pool(task, workers, may_crash=may_crash) as pool:
        picky, local, lock = (
            pool.submit(each).exception(120) for each in ("raise", "local", "lock")
        )
    assert (type(picky), str(picky), picky.code) == (Picky, "code 7 at the inlet", 7)
    assert 'raise Picky(7, "the inlet")' in str(picky.__cause__)
    assert isinstance(local, Local)
    assert "gone" in str(local)
    assert "cannot pickle" in str(lock)


def test_a_worker_killed_while_idle_costs_no_task():
    with open_pool(act, 1) as pool:
        first = pool.submit("pid").result()
        os.kill(first, signal.SIGKILL)
        assert_all_end([first])
        second = pool.submit("pid").result(120)
    assert second != first
    assert not running([second])


def test_a_replacement_inherits_nothing_that_the_caller_took_meanwhile():
    lock = threading.Lock()
    with open_pool(lambda dies: os._exit(1) if dies else lock.locked(), 1) as pool, lock:
        assert isinstance(pool.submit(True).exception(120), WorkerLost)
        assert pool.submit(False).result(120) is False


def test_the_pool_outlives_the_process_that_forks_its_workers():
    lock = threading.Lock()  # which only a fork can hand over
    with open_pool(lambda dies: os._exit(1) if dies else lock and os.getppid(), 1) as pool:
        forker = pool.submit(False).result(120)
        assert forker != os.getpid()
        os.kill(forker, signal.SIGKILL)
        assert isinstance(pool.submit(True).exception(120), WorkerLost)
        assert pool.submit(False).result(120) != forker


@pytest.mark.slow
def test_an_unexpected_crash_costs_the_cluster_one_worker(client, tmp_path):
    client.wait_for_workers(2)
    before = set(client.run(os.getpid).values())
    with open_pool(act, client) as pool:
        assert pool.submit("pid").result() in before  # where get_worker() and the like work
        innocent = [pool.submit("sleep", 0.05) for _ in range(6)]
        assert isinstance(pool.submit("log and exit", tmp_path / "log").exception(120), WorkerLost)
        assert isinstance(pool.submit("log and exit", tmp_path / "log").exception(120), WorkerLost)
        assert [future.result(120) for future in innocent] == [0.05] * 6
    assert [pid in before for pid in logged(tmp_path / "log", 5)] == [True] + 4 * [False]


@pytest.mark.slow
def test_a_killed_client_leaves_nothing_on_the_cluster(client, tmp_path):
    script = (
        "import sys, distributed, pool_tasks\n"
        "from hsopt._evaluation.workers import open_pool\n"
        "with open_pool(pool_tasks.act, distributed.Client(sys.argv[1]), 300) as pool:\n"
        "    pool.submit('hang', sys.argv[2]).result()"
    )
    words = [sys.executable, "-c", script, client.scheduler.address, tmp_path / "log"]
    with subprocess.Popen(words, env=os.environ | SUPPORT) as caller:
        try:
            pids = logged(tmp_path / "log", FAMILY)
        finally:
            caller.kill()
    assert_all_end(pids)

    def plugins(dask_scheduler):
        return str([*dask_scheduler.plugins, *dask_scheduler.worker_plugins])

    wait_until(lambda: "hsopt" not in client.run_on_scheduler(plugins))


def test_a_cluster_without_workers_is_not_waited_for_in_silence(monkeypatch, recwarn):
    with local_cluster(n_workers=0, processes=False) as empty:
        monkeypatch.setattr("hsopt._evaluation.dask_pool._EMPTY_SECONDS", 0.01)
        with open_pool(act, empty) as pool:
            future = pool.submit("echo", 1)
            wait_until(lambda: any("has no workers" in str(each.message) for each in recwarn))
            empty.cluster.scale(1)
            assert future.result(120) == 1


@pytest.mark.slow
def test_a_run_with_raising_crashing_and_hanging_points_finds_the_optimum(workers):
    options = {"max_evals": 400, "seed": 2, "on_error": "skip", "keep_evaluations": True}
    fun = pool_tasks.troubled_bowl
    result = hsopt.minimize(fun, [(-5, 5)] * 3, workers=workers, timeout=1.5, **options)
    assert (result.nfev, result.fun < 1e-8) == (400, True)
    kinds = 5 * ["ArithmeticError"] + 2 * ["WorkerLost"] + ["TimedOut"] + 92 * ["None"]
    expected = [kinds[zlib.crc32(x.tobytes()) % 100] for x in result.evaluations.x]
    assert [str(error).partition(":")[0] for error in result.evaluations.error] == expected
    assert set(expected) == set(kinds)


@pytest.mark.parametrize("kind", [ThreadPoolExecutor, ProcessPoolExecutor])
def test_a_timeout_is_refused_where_it_cannot_be_kept(kind):
    with kind(1) as executor, pytest.raises(ValueError, match=f"cannot stop .* {kind.__name__}"):
        open_pool(act, executor, timeout=1)


@pytest.mark.parametrize(
    ("method", "count", "number"),
    [
        ("fork", 8, signal.SIGINT),
        ("fork", 8, signal.SIGKILL),
        ("fork", 2, signal.SIGTERM),
        ("spawn", 2, signal.SIGINT),
        ("spawn", 2, signal.SIGKILL),
    ],
)
def test_no_process_outlives_the_run(method, count, number, tmp_path):
    script = f"""
import multiprocessing, hsopt, pool_tasks
multiprocessing.set_start_method({method!r})
hsopt.minimize(lambda x: pool_tasks.act("hang", "log"), [(0, 1)] * 20, "lshade", workers={count})
"""
    options = {"cwd": tmp_path, "env": os.environ | SUPPORT, "stderr": subprocess.DEVNULL}
    with subprocess.Popen([sys.executable, "-c", script], start_new_session=True, **options) as run:
        try:
            pids = logged(tmp_path / "log", count * FAMILY)
            os.killpg(run.pid, number)  # as a terminal does
            run.wait(60)
        finally:
            run.kill()
    assert_all_end(pids)


NOTEBOOK = """
import multiprocessing, os, sys, hsopt
from hsopt.studies import Function
multiprocessing.set_start_method(sys.argv[1])
centre, parent, box = 0.25, os.getpid(), [(-1, 1)] * 2
class Mine(Exception): pass
def bowl(x):
    if x[0] == 9:
        raise Mine("here")
    return ((x - centre) ** 2).sum()
def away(x):
    assert os.getpid() != parent
    assert ("_only_inherited" in vars(hsopt)) == (multiprocessing_method == "fork")
    return bowl(x)
multiprocessing_method, hsopt._only_inherited = sys.argv[1], True
def search(fun, box=box, **options):
    return hsopt.minimize(fun, box, "lshade", max_evals=60, seed=1, **options).fun
assert search(lambda x: away(x), workers=2) == search(bowl)
try:
    search(bowl, [(9, 9), (0, 1)], workers=2)
except Mine:
    print("caught")
def errors(fun, workers):
    return hsopt.study("hs", Function(fun, box, name="f"), 3, 50, workers=workers).errors.tolist()
assert errors(away, 2) == errors(bowl, 1)
"""


@pytest.mark.slow_unless("fork", "unguarded script")
@pytest.mark.parametrize(
    ("method", "source"),
    [("fork", "stdin"), ("spawn", "stdin"), ("forkserver", "-c"), ("spawn", "unguarded script")],
)
def test_functions_without_a_module_work_under_every_start_method(method, source, python, tmp_path):
    (tmp_path / "script.py").write_text(NOTEBOOK)
    words = {"stdin": ["-"], "-c": ["-c", NOTEBOOK], "unguarded script": ["script.py"]}[source]
    done = python(*words, method, stdin=NOTEBOOK)
    assert (done.returncode, done.stdout, done.stderr) == (0, "caught\n", "")


@pytest.mark.parametrize("ending", ["worker.close()", "process.pipe.close(); process.wait(60)"])
def test_a_new_interpreter_that_gets_no_work_ends_in_silence(python, ending):
    script = f"""
from hsopt._evaluation.warden import Warden
from hsopt._evaluation.worker_process import Worker
worker = Worker(b"", Warden())
process = worker.start()
{ending}
assert process.status() is not None
"""
    done = python("-c", script)
    assert (done.returncode, done.stderr) == (0, "")


def test_the_start_method_can_be_set_after_a_run(python):
    script = """
import multiprocessing, hsopt
hsopt.minimize(lambda x: x[0], [(0, 1)] * 2, "lshade", max_evals=40, workers=2)
hsopt.study({"mine": lambda fun, *_: fun([0, 0])}, "ackley", 2, 10, dim=2, workers=2)
multiprocessing.set_start_method("spawn")
"""
    done = python("-c", script)
    assert done.returncode == 0, done.stderr


class LoadsNowhere:
    def __reduce__(self):
        return __import__, ("a_module_that_is_not_there",)


@pytest.mark.parametrize("held", [threading.Lock(), LoadsNowhere()], ids=["dump", "load"])
def test_what_cannot_be_sent_is_inherited(held, monkeypatch):
    monkeypatch.setattr(multiprocessing, "get_start_method", lambda **_: "spawn")
    with open_pool(lambda: type(held).__name__, 2) as pool:
        assert pool.submit().result(120) == type(held).__name__


def test_a_managers_proxy_works_in_a_new_interpreter(monkeypatch):
    with multiprocessing.get_context("fork").Manager() as manager:
        seen = manager.list()
        monkeypatch.setattr(multiprocessing, "get_start_method", lambda **_: "spawn")
        with open_pool(
            lambda: seen.append(1) or multiprocessing.parent_process() is None, 1
        ) as pool:
            assert pool.submit().result(120)
        assert list(seen) == [1]


def test_what_earlier_calls_printed_survives_a_crash(python):
    script = """
import os
from hsopt._evaluation.workers import open_pool
with open_pool(lambda dies: os._exit(1) if dies else print("called"), 1) as pool:
    pool.submit(False), pool.submit(True).exception()
"""
    assert python("-c", script, env={"PYTHONUNBUFFERED": ""}).stdout == "called\n"
