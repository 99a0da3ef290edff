"""hsopt minimize, and what all commands share."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import hsopt
from hsopt.cli import main

MODEL = """\
import numpy as np
from model_constants import CENTRE

def bowl(x):
    return ((x - CENTRE) ** 2).sum(axis=-1)

def fails(x):
    return 1 / 0

def silent(x):
    pass

def nowhere(x):
    return np.nan

def chatty(x):
    print("evaluating")
    return 1

NUMBER = 3
"""


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Runs a command line in this process, beside a user's files."""
    (tmp_path / "model.py").write_text(MODEL)
    (tmp_path / "model_constants.py").write_text("CENTRE = 1.25")
    (tmp_path / "broken.py").write_text("x = 1\ndef f(:\n")
    (tmp_path / "needy.py").write_text("\nimport no_such_module\n")
    (tmp_path / "leaves.py").write_text("import sys\nsys.exit()\n")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", sys.path.copy())

    def run(line):
        try:
            status = main(line.split())
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    yield run
    for name in ("model", "model_constants", "broken", "needy", "leaves"):
        sys.modules.pop(name, None)


def report(run, line, status=0):
    found, out, err = run(f"minimize --method ihs --seed 1 --max-evals 3e3 --json {line}")
    assert (found, err) == (status, "")
    return json.loads(out, parse_constant=pytest.fail)


def test_json_is_the_run_that_python_gives(run):
    found = report(run, "cec2014:17 --dim 10 --set hmcr=0.9 --set memory-size=7")
    method = hsopt.IHS(hmcr=0.9, memory_size=7)
    result = hsopt.minimize(hsopt.problems.cec2014(17, 10), None, method, max_evals=3000, seed=1)
    assert found.pop("seconds") > 0
    assert found == {
        "problem": "cec2014:17",
        "x": result.x.tolist(),
        "fun": result.fun,
        "constraints": [],
        "failures": 0,
        "fun_error": None,
        "error": result.fun - 1700,
        "nfev": 3000,
        "nit": 3000,
        "success": True,
        "message": result.message,
        "stop_reason": "max_evals",
        "seed": 1,
        "violation": 0,
        "history": result.history.tolist(),
        "method": "ihs",
    }


def test_text_shows_the_seed_that_repeats_the_run(cli):
    def lines(*more):
        done = cli("minimize", "rastrigin", "--dim", 2, "--method", "hs", *more)
        assert (done.returncode, done.stderr) == (0, "")
        return dict(line.split(maxsplit=1) for line in done.stdout.splitlines())

    first = lines()
    assert first["evaluations"].startswith("20,000 in")
    assert lines("--seed", first["method"].removeprefix("hs, seed "))["x"] == first["x"]


@pytest.mark.parametrize(
    ("options", "x"),
    [
        ("--bounds -5:5 --dim 2", [1.25, 1.25]),
        ("--bounds -5:-1 2:3", [-1, 2]),
        ("--bounds=-5,5 --bounds -1e-3:1", [1.25, 1]),
        ("--bounds -5:5 --dim 2 --integer", [1, 1]),
        ("--bounds -5:5 --dim 2 --integer 1", [1.25, 1]),
        ("--bounds 0:2 --dim 2 --maximize", [0, 0]),
        ("--bounds -5:5 --dim 2 --x0 -2 3 --max-evals 1", [-2, 3]),
        ("--bounds -5:5 --dim 2 --vectorized --set batch_size=4", [1.25, 1.25]),
        ("--bounds -5:5 --dim 1 --workers 2 --set batch_size=500 --set hmcr=0.5", [1.25]),
    ],
)
def test_a_function_in_a_file(run, options, x):
    found = report(run, f"model.py:bowl {options}")
    assert found["x"] == pytest.approx(x, abs=0.05)
    assert found["error"] is None


def test_a_file_may_have_the_name_of_a_loaded_module(run):
    Path("json.py").write_text("def f(x):\n    return 4\n")
    assert report(run, "json.py:f --bounds 0:1")["fun"] == 4
    assert sys.modules["json"] is json


def test_what_the_function_prints_stays_out_of_the_json(run):
    status, out, err = run("minimize model.py:chatty --bounds 0:1 --max-evals 2 --json")
    assert (status, json.loads(out)["fun"], err) == (0, 1, "evaluating\n" * 2)


def test_an_unsolved_problem_exits_with_1(run):
    assert report(run, "sphere --dim 2 --target 1")["stop_reason"] == "target"
    assert not report(run, "sphere --dim 2 --target -1", status=1)["success"]
    assert report(run, "model.py:nowhere --bounds 0:1", status=1)["fun"] is None


def test_plot(run):
    pytest.importorskip("matplotlib")
    report(run, "sphere --dim 2 --plot curve.svg")
    assert "<svg" in Path("curve.svg").read_text()


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("", "required: problem"),
        ("sphere --colour", "unrecognized arguments: --colour"),
        ("spehre", "spehre"),
        ("cec2014:31", "at most 30"),
        ("cec2014:1 --dim 7", "not 7"),
        ("cec2014:1 --data-dir nowhere", "shift_data_1.txt: No such file"),
        ("sphere --dim 0", "dim must be at least 1"),
        ("sphere --dim 1000000000000", "at most 100,000"),
        ("sphere --method simplex", "unknown method 'simplex'"),
        ("sphere --method hs --set hms=5", "memory_size, hmcr"),
        ("sphere --method hs --set hmcr=2", "hmcr must be a number from 0 to 1, not 2"),
        ("sphere --method hs --set hmcr=high", "hmcr must be a number, not 'high'"),
        ("sphere --max-evals 1.5", "invalid count value: '1.5'"),
        ("sphere --max-evals 0", "max_evals must be at least 1"),
        ("sphere --max-time -1", "max_time must be a positive"),
        ("sphere --seed -1", "seed must not be negative"),
        ("sphere --workers 0", "workers must be"),
        ("sphere --dim 2 --x0 1", "there are 2 variables"),
        ("sphere --dim 2 --integer 2", "--integer must be at most 1"),
        ("model.py", "name the function too"),
        ("missing.py:f --bounds 0:1", "missing.py: No such file"),
        ("model.py:bowl", "needs --bounds"),
        ("model.py:bowl --bounds 0", "LOW:HIGH pairs"),
        ("model.py:bowl --bounds 1:0", "bounds[0] are reversed"),
        ("model.py:bowl --bounds inf:inf", "bounds[0] are (inf, inf)"),
        ("model.py:bowl --bounds 0:1 0:1 --dim 3", "2 pairs for 3 variables"),
        ("model.py:other --bounds 0:1", "model.py defines no 'other'"),
        ("model.py:NUMBER --bounds 0:1", "must be callable"),
        ("model.py:fails --bounds 0:1", "model.py, line 8: ZeroDivisionError: division by zero"),
        ("model.py:silent --bounds 0:1", "is a return statement missing"),
        ("broken.py:f --bounds 0:1", "broken.py, line 2: SyntaxError"),
        ("needy.py:f --bounds 0:1", "needy.py, line 2: ModuleNotFoundError"),
        ("leaves.py:f --bounds 0:1", "leaves.py, line 2: SystemExit"),
    ],
)
def test_a_mistake_gets_one_line_and_status_2(run, line, message):
    status, out, err = run(f"minimize {line}")
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err


def test_help_and_version(run):
    assert run("--version") == (0, f"hsopt {hsopt.__version__}\n", "")
    assert "FILE.py:FUNCTION" in run("minimize --help")[1]
    assert run("")[0] == run("maximize")[0] == 2


def test_ctrl_c_prints_the_best_so_far(cli, tmp_path):
    (tmp_path / "slow.py").write_text(
        "import signal\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "values = iter([3, 2, 5])\n"
        "def f(x):\n"
        f"    return next(values, None) or signal.raise_signal({signal.SIGINT:d})\n"
    )
    done = cli("minimize", "slow.py:f", "--bounds", "0:1", "--json")
    assert (done.returncode, done.stderr) == (130, "hsopt minimize: interrupted\n")
    found = json.loads(done.stdout)
    assert (found["fun"], found["nfev"], found["stop_reason"]) == (2, 3, "interrupted")


def test_progress_shows_on_a_terminal(run, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    status, out, err = run("minimize sphere --dim 2 --method hs --json")
    assert (status, json.loads(out)["nfev"]) == (0, 20_000)
    assert "hs 100%" in err


def test_a_closed_pipe_is_quiet(tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-m", "hsopt", "minimize", "sphere", "--max-evals", "9"]
    done = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE, cwd=tmp_path, check=False)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("7", 7),
        ("007", 7),
        ("1_000", 1000),
        ("1e3", 1e3),
        ("-inf", float("-inf")),
        ("'7'", "7"),
        ("", ""),
    ],
)
def test_a_value_is_read_alike_by_every_command(text, value):
    found = hsopt.frontend.parse_parameters([f" memory-size = {text}"])
    assert found == {"memory_size": value}
    assert type(found["memory_size"]) is type(value)


@pytest.mark.parametrize(
    ("line", "advice"),
    [
        ("minimize model:bowl --bounds 0:1", "write model.py:bowl"),
        ("minimize --bounds 0:1 model.py:bowl", "a problem goes before --bounds"),
    ],
)
def test_a_misplaced_problem_gets_advice(run, line, advice):
    status, _, error = run(line)
    assert (status, advice in error) == (2, True)


def test_a_warning_takes_one_line(python, tmp_path):
    (tmp_path / "bad.py").write_text("def f(x): 1 / 0")
    words = "-m hsopt minimize bad.py:f --bounds 0:1 --on-error skip --max-evals 12"
    (line,) = python(*words.split()).stderr.splitlines()
    assert line.startswith("hsopt minimize: warning: the first 10 evaluations all failed")
