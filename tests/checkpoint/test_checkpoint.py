import ctypes
import errno
import hashlib
import json
import math
import os
import signal
import subprocess
import sys
import time

import killed_runs
import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import LinearConstraint, NonlinearConstraint

import hsopt
from hsopt._checkpoint.layout import unpack

BOX = [(-5.0, 5.0)] * 3


def bowl(x, centre=1.0):
    return float(((x - centre) ** 2).sum())


class Counted:
    def __init__(self, function=bowl):
        self.function, self.calls = function, 0

    def __call__(self, x):
        self.calls += 1
        return self.function(x)


def bits(result):
    return result.x.tobytes(), result.fun, result.nfev, result.nit, result.history.tobytes()


def saved_evaluations(path):
    with open(path, "rb") as file:
        return unpack(file).run.outcome().evaluations


def search(fun=bowl, **options):
    usual = {"bounds": BOX, "method": "hs", "max_evals": 600, "seed": 1}
    return hsopt.minimize(fun, **{**usual, **options})


def begin(path, fun=bowl, **options):
    """Leaves half a run in the file."""
    return search(fun, checkpoint=path, callback=lambda so_far: so_far.nfev >= 300, **options)


def assert_refused(path, reason, fun=bowl, **options):
    before = path.read_bytes(), path.stat().st_mtime_ns, sorted(path.parent.iterdir())
    with pytest.raises(ValueError, match=reason) as caught:
        search(fun, checkpoint=path, **options)
    assert str(path) in str(caught.value)
    assert (path.read_bytes(), path.stat().st_mtime_ns, sorted(path.parent.iterdir())) == before


@pytest.fixture
def path(tmp_path):
    return tmp_path / "run.ckpt"


@pytest.mark.slow_unless("auto", "hs", "cmaes")
@pytest.mark.parametrize("method", hsopt.methods())
def test_killed_at_random_moments_ends_with_the_unbroken_bits(method, path, python):
    lives = python(killed_runs.__file__, method, path)
    assert lives.returncode == 0, lives.stderr
    saved = [int(line) for line in lives.stdout.split()]
    assert saved == sorted(saved)
    assert len({count for count in saved if 0 < count < killed_runs.OPTIONS["max_evals"]}) >= 3
    options = {"method": method, **killed_runs.OPTIONS}
    resumed = hsopt.minimize(killed_runs.PROBLEM, checkpoint=path, **options)
    assert bits(resumed) == bits(hsopt.minimize(killed_runs.PROBLEM, **options))


def test_command_resumes_after_a_kill_with_other_workers(path, cli):
    (path.parent / "model.py").write_text(
        "import os, time\n"
        "def f(x):\n"
        "    time.sleep(float(os.environ.get('DELAY', 0)))\n"
        "    return x @ x\n"
    )
    command = "minimize model.py:f --bounds -5:5 --dim 3 --method hs --set batch_size=8 --json"
    words = [*command.split(), "--max-evals", "2000", "--seed", "3"]
    with subprocess.Popen(
        [sys.executable, "-m", "hsopt", *words, "--workers", "2", "--checkpoint", path],
        cwd=path.parent,
        env={**os.environ, "DELAY": "0.05"},
    ) as process:
        while process.poll() is None and not (path.exists() and saved_evaluations(path)):
            time.sleep(0.05)
        process.kill()
    assert process.returncode == -signal.SIGKILL
    resumed, unbroken = (json.loads(cli(*words, *x).stdout) for x in (["--checkpoint", path], []))
    assert {**resumed, "seconds": 0} == {**unbroken, "seconds": 0}


def test_command_refuses_in_one_line_and_can_be_overruled(path, cli):
    options = ["--dim", 10, "--max-evals", 100, "--checkpoint", path]
    assert cli("minimize", "cec2014:1", *options).returncode == 0
    refused = cli("minimize", "cec2014:2", *options)
    assert (refused.returncode, refused.stdout, refused.stderr.count("\n")) == (2, "", 1)
    assert "was cec2014:1 with 10 variables and is now cec2014:2" in refused.stderr
    assert cli("minimize", "cec2014:2", *options, "--no-checkpoint-verify").returncode == 0


def test_no_evaluation_is_repeated_or_added(path):
    objective = Counted()
    begin(path, objective)
    resumed = search(objective, checkpoint=path)
    assert objective.calls == resumed.nfev == 600
    assert bits(resumed) == bits(search())
    written = path.stat().st_mtime_ns
    for same in (objective, Counted()):
        before = same.calls
        assert bits(search(same, checkpoint=path)) == bits(resumed)
        assert same.calls == before
    assert (path.stat().st_mtime_ns, list(path.parent.iterdir())) == (written, [path])


@pytest.mark.parametrize("failure", [KeyboardInterrupt, ZeroDivisionError])
@pytest.mark.parametrize("good_calls", [0, 123])
def test_exception_loses_nothing_and_the_mended_function_resumes(path, failure, good_calls):
    def faulty(x):
        if objective.calls > good_calls:
            raise failure
        return bowl(x)

    objective = Counted(faulty)
    with pytest.raises(failure) as caught:
        search(objective, checkpoint=path, checkpoint_interval=3600)
    assert caught.value.result.nfev == saved_evaluations(path) == good_calls
    assert bits(search(checkpoint=path)) == bits(search())


def test_without_a_seed_the_saved_one_is_kept(path):
    seed = begin(path, seed=None).seed
    assert bits(search(checkpoint=path, seed=None)) == bits(search(seed=seed))


def test_time_already_spent_counts(path):
    problem = hsopt.problems.classic("sphere", 3)
    options = {"max_evals": None, "max_time": 1000}
    first = search(problem, checkpoint=path, callback=lambda r: r.seconds > 0.05, **options)
    second = search(problem, checkpoint=path, callback=lambda r: True, **options)
    assert second.seconds >= first.seconds > 0.05
    assert second.nit == first.nit + 1


def test_interval_spaces_the_saves(path):
    for interval, expected in ((3600, [0, 0, 0]), (0, [1, 2, 3])):
        path.unlink(missing_ok=True)
        seen = []
        search(
            method=hsopt.HS(batch_size=1),
            max_evals=3,
            checkpoint=path,
            checkpoint_interval=interval,
            callback=lambda _, seen=seen: seen.append(saved_evaluations(path)),
        )
        assert (seen, saved_evaluations(path)) == (expected, 3)


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"bounds": BOX[:2]}, "dimension was 3 and is now 2"),
        ({"bounds": [(-5, 5), (-5, 6), (-5, 5)]}, "upper bound of variable 1 was 5 and is now 6"),
        ({"method": "ihs"}, "method was hs and is now ihs"),
        ({"method": hsopt.HS(hmcr=0.5)}, "hmcr was .* and is now 0.5"),
        ({"max_evals": 500}, "max_evals was 600 and is now 500"),
        ({"max_time": 9}, "max_time was not set and is now 9"),
        ({"target": 0.5}, "target"),
        ({"seed": 2}, "seed was 1 and is now 2"),
        ({"maximize": True}, "maximize"),
        ({"integrality": [0, 0, 1]}, "integrality of variable 2"),
        ({"x0": [0, 0, 0]}, "x0"),
        ({"args": (2.0,)}, "objective is different"),
        ({"fun": lambda x: bowl(x) + 1e-3}, "objective is different"),
        ({"fun": hsopt.problems.classic("sphere", 3)}, "objective is different"),
        ({"constraints": LinearConstraint([1, 1, 1], ub=99)}, "constraints are different"),
    ],
)
def test_another_problem_is_refused(path, change, reason):
    begin(path)
    assert_refused(path, reason, **change)


def test_changed_data_is_noticed(path):
    settings = {"centre": [1.0]}

    def objective(x):
        return bowl(x, settings["centre"][0])

    begin(path, objective)
    settings["centre"][0] = 2.0
    assert_refused(path, "objective is different", objective)


def test_changed_input_file_is_noticed(path):
    source = path.with_name("centre.txt")

    def objective(x):
        return bowl(x, float(source.read_text()))

    source.write_text("2")
    begin(path, objective)
    search(objective, checkpoint=path)
    source.write_text("3")
    assert_refused(path, "objective is different", objective)


def test_functions_that_share_a_best_value_are_told_apart(path):
    assert search(checkpoint=path, integrality=True).fun == 0
    assert_refused(path, "its first point gave", lambda x: 2 * bowl(x), integrality=True)
    assert search(lambda x: bowl(x), checkpoint=path, integrality=True).fun == 0


def test_function_with_no_values_is_not_taken_for_another(path):
    begin(path, lambda x: math.nan)
    assert_refused(path, "gave nan and now gives")


def test_compiled_functions_are_told_apart_by_their_values(path):
    kind = ctypes.CFUNCTYPE(
        ctypes.c_double, ctypes.c_int, ctypes.POINTER(ctypes.c_double), ctypes.c_void_p
    )
    first, again = (kind(lambda n, x, data: x[0] ** 2) for _ in range(2))
    begin(path, first)
    assert_refused(path, "objective is different", kind(lambda n, x, data: x[1] ** 2))
    assert bits(search(again, checkpoint=path)) == bits(search(first))


def test_constraints_that_the_best_point_still_meets_are_told_apart(path):
    def pair(function=lambda x: x[0], limit=4, rows=((1, 1, 0),)):
        return [NonlinearConstraint(function, -9, limit), LinearConstraint(rows, ub=8)]

    begin(path, constraints=pair())
    for other in (pair(function=lambda x: x[1]), pair(limit=4.5), pair(rows=[[1, 0, 1]])):
        assert_refused(path, "constraints are different", constraints=other)
    same = pair(function=lambda x: float(x[0]), rows=sparse.csr_array([[1.0, 1, 0]]))
    assert bits(search(checkpoint=path, constraints=same)) == bits(search(constraints=pair()))


@pytest.mark.parametrize("calls_out", [False, True])
def test_noisy_function_resumes_unless_its_code_changed(path, calls_out):
    def noisy():
        rng = np.random.default_rng()
        if calls_out:
            return lambda x: bowl(x) + os.urandom(1)[0] + rng.random()
        return lambda x: bowl(x) + rng.random()

    begin(path, noisy())
    assert_refused(path, "checkpoint_verify=False", lambda x: bowl(x) + os.urandom(1)[0])
    assert search(noisy(), checkpoint=path).nfev == 600


def test_check_can_be_waived_but_not_that_of_the_options(path):
    begin(path)
    assert_refused(path, "seed was", seed=2, checkpoint_verify=False)
    other = Counted(lambda x: bowl(x, 2))
    assert search(other, checkpoint=path, checkpoint_verify=False).nfev == 600
    assert other.calls == 300


def test_damage_anywhere_is_refused(path):
    begin(path)
    content = path.read_bytes()
    places = [*range(20), *range(20, len(content), 97), len(content) - 1]
    flipped = [content[:at] + bytes([content[at] ^ 1]) + content[at + 1 :] for at in places]
    for damaged in [*flipped, *(content[:at] for at in places), content + b"\n"]:
        path.write_bytes(damaged)
        assert_refused(path, "damaged|not an hsopt checkpoint|empty")


def test_later_format_is_named(path):
    begin(path)
    body = b"HSOPTCKP\x03" + path.read_bytes()[9:-32]
    path.write_bytes(body + hashlib.sha256(body).digest())
    assert_refused(path, "format version 3 and needs a newer hsopt\\.")


def test_unusable_path_fails_before_any_evaluation(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    objective = Counted()
    for bad in (tmp_path / "missing" / "run", tmp_path, tmp_path / "pipe"):
        with pytest.raises(OSError, match="the checkpoint") as caught:
            search(objective, checkpoint=bad)
        assert caught.value.filename == str(bad)
    with pytest.raises(TypeError, match="checkpoint must be a file's path, not True"):
        search(objective, checkpoint=True)
    assert objective.calls == 0


def test_second_run_on_one_file_is_turned_away(path):
    def intrude(so_far):
        with pytest.raises(OSError, match="another run is using it"):
            search(checkpoint=path)

    first = search(max_evals=60, checkpoint=path, checkpoint_interval=0, callback=intrude)
    assert bits(search(max_evals=60, checkpoint=path)) == bits(first)


def test_full_disk_keeps_the_last_checkpoint_and_the_run(path, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    def fill(so_far):
        monkeypatch.setattr(os, "fsync", full)

    begin(path)
    with pytest.warns(RuntimeWarning, match="No space left.*previous one is kept"):
        result = search(checkpoint=path, checkpoint_interval=3600, callback=fill)
    assert bits(result) == bits(search())
    assert (saved_evaluations(path), list(path.parent.iterdir())) == (300, [path])


def test_link_permissions_and_folder_are_kept(path, monkeypatch):
    begin(path)
    path.chmod(0o600)
    path.with_name("link").symlink_to(path)
    path.with_name(f".{path.name}.partial").write_bytes(bytes(100_000))  # left by a kill
    (path.parent / "elsewhere").mkdir()
    monkeypatch.chdir(path.parent)
    search(checkpoint="link", callback=lambda _: os.chdir(path.parent / "elsewhere"))
    assert (saved_evaluations(path), path.stat().st_mode & 0o777) == (600, 0o600)
    assert path.with_name("link").is_symlink()
    assert {each.name for each in path.parent.rglob("*")} == {path.name, "link", "elsewhere"}
