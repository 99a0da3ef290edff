"""The SQLite file: resuming, refusing, crashes and full disks."""

import contextlib
import errno
import os
import random
import shutil
import signal
import sqlite3
import subprocess
import sys
import time
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from study_solvers import assert_same_runs, bowl, query, random_search

import hsopt
from hsopt import studies
from hsopt.studies import FailedRunsWarning, Function, _store

BOX = [(-2, 3)] * 3
TESTS = Path(__file__).parents[1]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "it's 100% ?#.db"


def study_in(path, **changes):
    options = {"methods": ["hs", random_search], "problems": ["cec2014:1", Function(bowl, BOX)]}
    options |= {"runs": 2, "max_evals": 100, "dim": 10, "workers": 1, "out": path}
    return hsopt.study(**options | changes)


def test_running_again_does_only_what_is_missing(path):
    first = study_in(path)
    more = {"methods": ["ihs", "hs", random_search], "runs": 4}
    grown = study_in(path, **more)
    assert_same_runs(grown, study_in(None, **more))
    assert np.array_equal(grown.seconds[1:, :, :2], first.seconds)
    assert_same_runs(study_in(path), first)
    assert studies.load(path).errors.shape == (3, 2, 4)
    assert list(path.parent.iterdir()) == [path]


def test_a_fresh_seed_is_resumed(path):
    assert_same_runs(study_in(path, seed=None), study_in(path, seed=None))


def other_search(fun, bounds, max_evals, seed):
    random_search(fun, bounds, max_evals, seed + 1)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"seed": 5}, "seed was 0 and is now 5"),
        ({"tolerance": 0}, "tolerance was 1e-08 and is now 0"),
        ({"max_evals": 200}, "max_evals was 100 and is now 200"),
        ({"dim": 30}, "problem 'cec2014:1', dimension was 10 and is now 30"),
        ({"methods": hsopt.HS(par=0.5)}, "method 'hs', par was 0.3 and is now 0.5"),
        ({"methods": {"hs": "ihs"}}, "method 'hs', solver was hs and is now ihs"),
        ({"methods": {"random_search": other_search}}, "'random_search' has changed: run 0 on"),
        ({"problems": Function(bowl, [(-2, 4)] * 3)}, "the bounds changed"),
        ({"problems": Function(bowl, BOX, optimum=0)}, "optimum was not set and is now 0"),
        ({"problems": Function(np.sum, BOX, "bowl")}, "has changed: a stored point gave"),
    ],
)
def test_other_settings_are_refused_by_name(path, changes, message):
    study_in(path)
    before = path.read_bytes()
    with pytest.raises(ValueError, match=f"holds a different study: .*{message}"):
        study_in(path, **changes)
    assert path.read_bytes() == before


def test_variants_may_stand_side_by_side(path):
    study_in(path)
    assert study_in(path, methods=["hs", hsopt.HS(par=0.5)]).finished.all()


def test_code_that_was_edited_but_behaves_the_same_is_accepted(path):
    first = study_in(path)
    methods = {"hs": "hs", "random_search": lambda *arguments: random_search(*arguments)}
    problems = ["cec2014:1", Function(lambda x: bowl(x), BOX, "bowl")]
    assert_same_runs(study_in(path, methods=methods, problems=problems), first)


def test_a_function_that_reads_a_file_is_checked_unless_it_is_trusted(path):
    data = path.with_name("centre.txt")
    problem = Function(lambda x: bowl(x - np.loadtxt(data)), BOX)
    data.write_text("1")
    first = study_in(path, problems=problem, max_evals=5)
    assert_same_runs(study_in(path, problems=problem, max_evals=5), first)
    data.write_text("2")
    with pytest.raises(ValueError, match=r"has changed.*trust_code=True"):
        study_in(path, problems=problem, max_evals=5)
    assert_same_runs(study_in(path, problems=problem, max_evals=5, trust_code=True), first)


def test_a_solver_that_counts_its_calls_is_not_called_again(path):
    calls = 0

    def counting(*arguments):
        nonlocal calls
        calls += 1
        random_search(*arguments)

    for _ in range(3):
        study_in(path, methods=counting)
    assert calls == 4


def test_failed_runs_stay_until_they_are_retried(path):
    broken = [True]

    def flaky(fun, bounds, max_evals, seed):
        if broken and seed % 2:
            raise OSError("licence server is down")
        random_search(fun, bounds, max_evals, seed)

    for _ in range(2):
        with pytest.warns(FailedRunsWarning, match="2 of 4 runs failed"):
            study_in(path, methods=flaky)
        broken.clear()
    assert_same_runs(
        study_in(path, methods=flaky, retry_failed=True), study_in(None, methods=flaky)
    )


def test_a_solver_that_only_ever_failed_can_be_corrected(path):
    with pytest.warns(FailedRunsWarning):
        study_in(path, methods={"mine": lambda *_: 1 / 0})
    assert not study_in(path, methods={"mine": random_search}).failures


def test_other_files_are_left_alone(path):
    path.write_text("method,function\n" * 50)
    with pytest.raises(ValueError, match="is not an hsopt study"):
        study_in(path)
    assert path.read_text() == "method,function\n" * 50
    path.unlink()
    query(path, "CREATE TABLE mine (x)")
    with pytest.raises(ValueError, match="is not an hsopt study"):
        study_in(path)
    assert query(path, "SELECT name FROM sqlite_master") == [("mine",)]


def test_unusable_paths_are_named(tmp_path):
    with pytest.raises(FileNotFoundError, match=r"missing\.db"):
        studies.load(tmp_path / "missing.db")
    with pytest.raises(FileNotFoundError, match=r"nowhere/runs\.db'"):
        study_in(tmp_path / "nowhere" / "runs.db")
    (tmp_path / "folder").mkdir()
    with pytest.raises(IsADirectoryError):
        study_in(tmp_path / "folder")
    assert [one.name for one in tmp_path.iterdir()] == ["folder"]


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        ("PRAGMA user_version = 3", "format version 3 and needs a newer hsopt"),
        ("DROP TABLE runs", "is damaged"),
        ("DELETE FROM settings", "is damaged"),
        ("UPDATE methods SET settings = '{'", "is damaged"),
        ("UPDATE runs SET curve = x'00'", "is damaged"),
        (None, "is damaged"),
    ],
)
def test_damage_is_named(path, damage, message):
    study_in(path)
    query(path, damage) if damage else os.truncate(path, path.stat().st_size // 2)
    with pytest.raises(ValueError, match=message):
        studies.load(path).table("html")


def test_save_copies_a_study_that_had_no_file(path):
    study = study_in(None)
    study.save(path)
    assert np.array_equal(study_in(path).seconds, study.seconds)
    with pytest.raises(FileExistsError):
        study.save(path)


def test_a_version_1_file_opens_and_grows(path):
    shutil.copy(TESTS / "samples" / "study_v1.db", path)
    study, seeds = studies.load(path), [1977557888, 337026353]
    assert (study.methods, study.problems) == (["hs", "corner", "fails"], ["cec2014:1", "sphere"])
    assert study.errors[1, 1].tolist() == [20_000, 20_000]
    assert study.seeds[0, 0].tolist() == seeds
    assert hsopt.problems.cec2014(1, 10)(study.points(0, 0)) == pytest.approx(study.values[0, 0])
    assert np.array_equal(study.curves(0, 0)[:, -1], study.errors[0, 0])
    assert study.failures[0].message.startswith("ZeroDivisionError")
    assert study.complexity[0].method == "hs"
    assert "<svg" in study.table("html")
    assert hsopt.study("ihs", "cec2014:1", 2, 100, seed=7, dim=10, out=path).finished.all()
    assert studies.load(path).methods[-1] == "ihs"
    assert hsopt.study("hs", "cec2014:1", 2, 100, seed=7, dim=10).seeds.ravel().tolist() == seeds


# Imports once, and then forks a study for each line of input: starting Python would be most of the
# test's time.
LAUNCHER = """
import functools, os, sys, hsopt, hsopt.studies, study_solvers
path, log, workers, kind = sys.argv[1:]
method = {"mine": functools.partial(study_solvers.logs_its_seed, log)} if kind == "own" else "ihs"
for _ in sys.stdin:
    if child := os.fork():
        print(child, flush=True)
        print(os.waitpid(child, 0)[1], flush=True)
    else:
        budget = 50 if kind == "own" else 40_000
        hsopt.study(method, "cec2014:9", 100, budget, dim=10, workers=int(workers), out=path)
        os._exit(0)
"""


def stored(path):
    try:
        return set(query(path, "SELECT seed, seconds FROM runs"))
    except sqlite3.OperationalError:  # killed before the tables were made
        return set()


@pytest.mark.slow_unless("own-1")
@pytest.mark.parametrize(("kind", "workers"), [("built-in", 2), ("own", 1), ("own", 2)])
def test_sigkill_at_random_moments_loses_and_repeats_nothing(path, kind, workers):
    log, chance = path.with_name("log"), random.Random(workers)
    log.touch()
    path.touch()
    command = [sys.executable, "-c", LAUNCHER, path, log, str(workers), kind]
    paths = os.pathsep.join([str(TESTS / "studies"), *sys.path])
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True, "bufsize": 1}
    before, kills_midway, status = set(), 0, None
    with subprocess.Popen(command, env=os.environ | {"PYTHONPATH": paths}, **pipes) as launcher:
        for attempt in range(200):
            logged, size = len(log.read_text().split()), path.stat().st_size
            launcher.stdin.write("go\n")
            child = int(launcher.stdout.readline())
            with contextlib.suppress(ProcessLookupError):  # it has ended
                while attempt % 2 and path.stat().st_size <= size:  # until it is storing runs
                    os.kill(child, 0)
                    time.sleep(0.001)
                time.sleep(chance.uniform(0, 0.03))
                if len(before) < 100:
                    os.kill(child, signal.SIGKILL)
            status = int(launcher.stdout.readline())
            assert status in (0, signal.SIGKILL)
            now = stored(path)
            assert before <= now  # with their times, so not even replaced
            assert not {seed for seed, _ in before} & set(
                map(int, log.read_text().split()[logged:])
            )
            kills_midway += 0 < len(now) < 100
            before = now
            if status == 0:
                break
    assert status == 0
    assert kills_midway >= 2
    assert query(path, "PRAGMA integrity_check") == [("ok",)]
    if kind == "own":
        repeats = sum(count - 1 for count in Counter(log.read_text().split()).values())
        assert repeats <= attempt * (1 if workers == 1 else 2 * workers)  # under way when killed
    method, budget = ({"mine": random_search}, 50) if kind == "own" else ("ihs", 40_000)
    assert_same_runs(studies.load(path), hsopt.study(method, "cec2014:9", 100, budget, dim=10))


def test_a_second_process_may_read_but_not_run(path, cli):
    outcomes = []

    def looks(fun, bounds, max_evals, seed):
        outcomes.append(cli("study", "sphere", "--out", path))
        outcomes.append(cli("study", "--load", path))
        fun(bounds[:, 0])

    study_in(path, methods=looks, problems="sphere", runs=1)
    assert [done.returncode for done in outcomes] == [2, 0]
    assert "another process is running it" in outcomes[0].stderr


@pytest.mark.parametrize("method", ["hs", random_search])
def test_a_full_disk_is_named_and_the_file_resumes(path, monkeypatch, method):
    connect = sqlite3.connect

    def on_a_small_disk(*arguments, **options):
        db = connect(*arguments, **options)
        db.execute("PRAGMA max_page_count = 14")  # SQLite then fails as it does on a full disk
        return db

    options = {"methods": method, "problems": "cec2014:1", "runs": 70}
    study_in(path, **options | {"runs": 3})
    with monkeypatch.context() as patch:
        patch.setattr(_store.sqlite3, "connect", on_a_small_disk)
        with pytest.raises(OSError, match="the disk is full") as caught:
            study_in(path, **options)
    assert (caught.value.errno, caught.value.filename) == (errno.ENOSPC, str(path))
    assert 3 <= studies.load(path).finished.sum() == caught.value.result.finished.sum() < 70
    assert_same_runs(study_in(path, **options), study_in(None, **options))


def test_a_write_that_the_system_refuses_leaves_a_sound_file(path, python):
    study_in(path, methods="hs", problems="cec2014:1")
    limit = path.stat().st_size + 6000
    done = python(
        "-c",
        "import resource, sys, hsopt.cli\n"
        f"resource.setrlimit(resource.RLIMIT_FSIZE, ({limit}, {limit}))\n"
        "sys.exit(hsopt.cli.main(sys.argv[1:]))",
        *["study", "cec2014:1", "--dim", 10, "--methods", "hs", "--max-evals", 100, "--out", path],
    )
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert "is the disk or a quota full?" in done.stderr
    assert query(path, "PRAGMA integrity_check") == [("ok",)]
    assert studies.load(path).finished[:, :, :2].all()
