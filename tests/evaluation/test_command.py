"""An external program as the objective."""

import csv
import json
import os
import pickle
import re
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from processes import assert_all_end, logged, wait_until

import hsopt
from hsopt import Command, CommandError

BOX = [(-2, 2)] * 2
BOWL = """#!/bin/sh
awk -v a="$1" -v b="$2" 'BEGIN { printf "f = %.17g\\nsum = %.17g\\n", (a-1)^2 + (b-1)^2, a+b }'
"""


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    script("bowl", BOWL)


def script(name, text):
    Path(name).write_text(text)
    Path(name).chmod(0o755)


def received(arguments, point):
    script("echo", f'#!/bin/sh\nprintf "%s\\n" "$@" > "{Path.cwd()}/got"; echo 0')
    Command(["./echo", *arguments])(point)
    return Path("got").read_text().splitlines()


def test_values_in_arguments():
    x = np.array([3.0, 0.1 + 0.2, -1e-300])
    exact = ["3", "0.30000000000000004", "-1e-300"]
    assert received(["{0}", "{x1}", "{x[2]}"], x) == received(["{x}"], x) == exact
    assert received(["-x={x}", "{x,}"], x) == ["-x=" + " ".join(exact), ",".join(exact)]
    assert received(["{0:03d}", "{x:5.2f}"], x[:2]) == ["003", " 3.00", " 0.30"]
    others = ["{{0}}", "${HOME}", "{ a }", "$(x); *", "{here}", 5]
    assert received(['{"a":{0}}', *others], [2]) == [
        '{"a":2}', "{0}", "${HOME}", "{ a }", "$(x); *", str(Path.cwd()), "5",
    ]  # fmt: skip


def test_named_values():
    point = {"rate": 0.5, "alloy": "cast iron", "n": np.int64(4), "w": np.array([1.5, 2.0])}
    words = received(["--rate={rate}", "{alloy}", "{n}", "{w}", "{w[1]}"], point)
    assert words == ["--rate=0.5", "cast iron", "4", "1.5", "2", "2"]
    with pytest.raises(ValueError, match=r"\{rte\}: no such variable; there are rate, alloy"):
        received(["{rte}"], point)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["{1}", "{2}"], r"\{2\}: no such variable; there are \{0\} to \{1\}"),
        (["{0}"], "never gets variable 1"),
        (["{x:d}"], r"\{x:d\}: "),
    ],
)
def test_placeholders_that_do_not_fit_the_point(arguments, message):
    with pytest.raises(ValueError, match=message):
        received(arguments, [0.5, 1])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-16-be"])
def test_a_template_keeps_its_bytes(encoding):
    text = "! W\xe4rme {{0}}\r\nblock {\r\n  a = A; b = B\r\n}\r\n"
    Path("in.dat.tmpl").write_bytes(text.replace("A", "{0}").replace("B", "{x1}").encode(encoding))
    Command(["sh", "-c", 'cp in.dat "$0"; echo 0', "{here}/got"], template="in.dat.tmpl")([2, 0.5])
    filled = text.replace("A", "2").replace("B", "0.5").replace("{{0}}", "{0}")
    assert Path("got").read_bytes() == filled.encode(encoding)


def test_a_mistake_in_a_template_names_its_line():
    Path("deck").write_text("a {0}\n\nb {7}\n")
    with pytest.raises(ValueError, match=r"deck, line 3: \{7\}"):
        Command(["cat", "deck"], template="deck")([1])


def test_files_come_along_and_the_originals_are_safe():
    Path("case").mkdir()
    for name, text in {"mesh": "10", "case/load": "200", "case/out": "999", "deck": "{0}"}.items():
        Path(name).write_text(text + "\n")
    Path("run.sh").write_text(
        'read x; echo $((x + $(cat "${1#*=}") + $(cat case/load) + MORE)) >> case/out; echo 0 >mesh'
    )
    options = {"files": "case", "stdin": "in", "output": "case/out", "env": {"MORE": 3000}}
    command = Command(["sh", "run.sh", "--mesh=mesh"], template={"in": "deck"}, **options)
    os.chdir("/")
    assert [command([1]), command([2])] == [3211, 3212]


def test_an_old_output_file_is_never_read():
    Path("out").write_text("1\n")
    with pytest.raises(CommandError, match="left no out to read"):
        Command(["true", "{0}", "out"], output="out")([1])


def test_a_failure_keeps_the_last_words():
    script("fails", "#!/bin/sh\nseq 100000; echo 1.5; echo mesh is tangled >&2; exit 4")
    with pytest.raises(CommandError) as caught:
        hsopt.minimize(Command(["./fails", "{x}"]), BOX, x0=[1, 0.5], workers=2)
    message = str(caught.value)
    assert "fails 1 0.5 exited with status 4" in message
    assert "  100000\n  1.5\nstandard error:\n  mesh is tangled" in message
    assert len(message) < 500
    with pytest.raises(CommandError, match="killed by SIGTERM"):
        Command(["sh", "-c", "echo {0}; kill $$"])([1])
    script("windows", "#!/bin/sh\r\necho 1\r\n")
    with pytest.raises(CommandError, match="carriage return"):
        Command(["./windows", "{0}"])([1])


@pytest.mark.parametrize(("keep", "left"), [("none", 0), ("failed", 1), ("all", 2)])
def test_which_folders_stay(keep, left):
    command = Command(["sh", "-c", "echo 1; exit {0}"], scratch="runs", keep=keep)
    command([0])
    with pytest.raises(CommandError) as caught:
        command([1])
    assert len(os.listdir("runs")) == left
    assert ("its folder is" in str(caught.value)) == bool(left)


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        ("./bowl {x}", {}, "takes a list"),
        ([], {}, "empty"),
        (["./bowl"], {}, "would get no values"),
        (["bowl", "{x}"], {}, r"write \./bowl"),
        (["./bowl", "{x}", ">", "out"], {}, "not run by a shell"),
        (["./bowl", "{x}"], {"output": "../out"}, "inside the scratch folder"),
        (["./bowl", "{x}"], {"template": "bowl"}, "no placeholder"),
        (["./bowl", "{x}"], {"files": "absent"}, "absent"),
        (["./bowl", "{x}"], {"files": ".", "scratch": "runs"}, "lie inside it"),
        (["./bowl", "{x}"], {"value": re.compile("f")}, "needs a group"),
        (["./bowl", "{x}"], {"le": {"sum": "1"}}, "finite number"),
        (["./bowl", "{x}"], {"le": 2}, "takes a label"),
        (["./bowl", "{x}"], {"keep": True}, "keep must be"),
    ],
)
def test_mistakes_are_named_at_once(arguments, options, message):
    with pytest.raises((TypeError, ValueError, OSError), match=message):
        Command(arguments, **options)


def test_threads_processes_and_pickles_give_the_same_run():
    command = Command(["./bowl", "{x}"], value=re.compile(r"f = (\S+)"), le={"sum": 1})
    options = {"bounds": BOX, "method": "lshade", "max_evals": 40, "seed": 1}
    alone = hsopt.minimize(command, **options)
    assert alone.constraints == [alone.x.sum() - 1]
    assert b"hsopt._" not in pickle.dumps(command)
    with ThreadPoolExecutor(3) as threads:
        for workers in (threads, 2):
            result = hsopt.minimize(pickle.loads(pickle.dumps(command)), workers=workers, **options)
            assert np.array_equal(result.history, alone.history)


def test_a_checkpoint_knows_its_command(python):
    show = "import hsopt; from hsopt._checkpoint.fingerprint import fingerprint as f; "
    show += "print(f(hsopt.Command(['./bowl', '{x}'], value='%s', le='sum')).digest)"
    first, again, other = (python("-c", show % label).stdout for label in "ffg")
    assert first == again != other

    def search():
        command = Command(["./bowl", "{x}"], value="f")
        return hsopt.minimize(command, BOX, max_evals=10, seed=1, checkpoint="run.ckpt").fun

    assert search() == search()
    script("bowl", BOWL.replace("(a-1)", "(a-2)"))
    with pytest.raises(ValueError, match="objective is different"):
        search()


def test_what_a_program_leaves_running_is_ended_and_not_waited_for():
    assert Command(["sh", "-c", 'sleep 300 & echo $! > "$0"; echo {0}', "{here}/log"])([1]) == 1
    assert_all_end(logged(Path("log"), 1))


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
@pytest.mark.parametrize(("workers", "count"), [("1", 1), ("8", 8), ("threads", 8)])
def test_no_program_or_folder_outlives_the_run(workers, count, number):
    source = f"""
import concurrent.futures, hsopt
slow = ["sh", "-c", 'sleep 300 & echo $$ $! >> "$0"; wait', "{{here}}/log", "{{x}}"]
with concurrent.futures.ThreadPoolExecutor(8) as threads:
    hsopt.minimize(hsopt.Command(slow, scratch="runs"), [(0, 1)] * 20, "lshade", workers={workers})
"""
    with subprocess.Popen([sys.executable, "-c", source], stderr=subprocess.DEVNULL) as run:
        try:
            pids = logged(Path("log"), 2 * count)
            assert len(os.listdir("runs")) == count
            run.send_signal(number)
            run.wait(60)
        finally:
            run.kill()
    assert_all_end(pids)
    wait_until(lambda: not os.listdir("runs"), 20)


@pytest.mark.skipif(sys.platform != "linux", reason="it needs /proc")
def test_a_program_ends_even_if_its_owner_dies_in_starting_it(python):
    source = """
import os, time, hsopt
from hsopt._evaluation import programs
def watch(what, tell=programs.warden.watch):
    if not isinstance(what, int):
        return tell(what)
    while not os.path.exists("log"):
        time.sleep(0.01)
    os._exit(9)
programs.warden.watch = watch
hsopt.Command(["sh", "-c", 'sleep 300 & echo $$ $! > "$0"; wait', "{here}/log", "{x}"])([1])
"""
    assert python("-c", source).returncode == 9
    assert_all_end(logged(Path("log"), 2))


def test_the_command_line(cli):
    Path("deck").write_text("{0} {1}\n")
    script("solver", f'#!/bin/sh\nread a b; "{Path.cwd()}/bowl" $a $b > out')
    words = ["--command", "./solver", "--template", "deck:in", "--stdin", "in", "--output", "out"]
    words += ["--value", r"/f = (\S+)/", "--le", "sum=1", "--bounds", "-2:2", "-2:2"]
    done = cli("minimize", *words, "--max-evals", 80, "--seed", 1, "--workers", 2, "--json")
    result = json.loads(done.stdout)
    assert result["problem"] == "./solver"
    assert result["x"] == pytest.approx([0.5, 0.5], abs=1e-4)


def test_the_command_line_skips_failures_and_lists_evaluations(cli):
    script("moody", "#!/bin/sh\ncase $1 in 0) echo bad >&2; exit 1;; 1) sleep 300;; esac; echo $1")
    words = ["minimize", "--command", "./moody {0}", "--bounds", "0:3", "--integer", "--seed", 1]
    words += ["--timeout", 2, "--evaluations", "all.csv"]

    def errors():
        with open("all.csv") as file:
            return {float(row["x0"]): row["error"] for row in csv.DictReader(file)}

    result = json.loads(cli(*words, "--on-error", "skip", "--json").stdout)
    assert (result["x"], result["failures"]) == ([2], 2)
    assert "bad" in errors()[0]
    assert "more than 2 s" in errors()[1]
    assert errors()[2] == errors()[3] == ""
    done = cli(*words, "--x0", 3)
    assert done.returncode == 2
    assert re.fullmatch(r".*(bad \(at x = 0.0\)|was stopped \(at x = 1.0\))\n", done.stderr)
    assert 3 in errors()
    assert not any(errors().values())


@pytest.mark.slow_unless("LABEL=LIMIT", "no such variable")
@pytest.mark.parametrize(
    ("words", "message"),
    [
        ([], "required: problem, or --command"),
        (["sphere", "--command", "./bowl {x}"], "either a problem or --command"),
        (["sphere", "--value", "f"], "--value needs --command"),
        (["--command", "./bowl {x}", "--timeout", "0"], "timeout must be a positive"),
        (["--command", "./bowl {x}", "--evaluations", "absent/all.csv"], "absent/all.csv: No such"),
        (
            ["--command", "./bowl {x}", "--evaluations", "f", "--checkpoint", "./f"],
            "different files",
        ),
        (["--command", "./absent {x}"], "./absent: no such program"),
        (["--command", "./bowl '{x}"], "no closing quotation"),
        (["--command", "./bowl {3}"], "no such variable"),
        (["--command", "./bowl {x}"], "--value standard output: f = "),
        (["--command", "./bowl {x}", "--value", "/(/"], "not a regular expression"),
        (["--command", "./bowl {x}", "--le", "sum<=1"], "LABEL=LIMIT"),
        (["--command", "sh -c 'echo no licence >&2; exit 9' {x}"], "9 standard error: no licence"),
    ],
)
def test_a_mistake_on_the_command_line_gets_one_line(cli, words, message):
    done = cli("minimize", *words, "--bounds", "0:1", "0:1")
    assert (done.returncode, len(done.stderr.splitlines())) == (2, 1)
    assert message in done.stderr
