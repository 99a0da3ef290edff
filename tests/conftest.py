import compileall
import os
import signal
import subprocess
import sys
from pathlib import Path

import installs
import pytest
from hypothesis import HealthCheck, settings

pytest_plugins = ["no_skips_in_ci"]

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")
os.environ.setdefault("MPLBACKEND", "Agg")


def pytest_configure(config):
    """Where Python writes no bytecode, hundreds of subprocesses would each compile the package."""
    if not hasattr(config, "workerinput"):
        compileall.compile_dir(installs.ROOT / "hsopt", quiet=2)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        for mark in item.iter_markers("slow_unless"):
            names = [item.callspec.id, *item.callspec.params.values()]
            if not any(isinstance(name, str) and name in mark.args for name in names):
                item.add_marker("slow")


@pytest.fixture(autouse=True)
def ctrl_c_is_handled():
    """A background job starts with SIGINT ignored, and CP-SAT leaves it at the default."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session")
def data_dir():
    """The folder of public benchmark data. Tests that need it skip where it is absent."""
    default = Path(__file__).resolve().parents[2] / "shared" / "data"
    folder = Path(os.environ.get("HSOPT_DATA", default))
    if not folder.is_dir():
        pytest.skip("no benchmark data; set HSOPT_DATA")
    return folder


@pytest.fixture(scope="session")
def c_library(tmp_path_factory):
    """An installed C library. Its tests are one xdist group, so that it is compiled once."""
    return installs.install_c_library(tmp_path_factory.mktemp("c_library"))


@pytest.fixture
def python(tmp_path):
    """Runs the interpreter in a scratch folder."""

    def run(*arguments, stdin=None, env=None):
        return subprocess.run(
            [sys.executable, *map(str, arguments)],
            input=stdin,
            cwd=tmp_path,
            env={**os.environ, **(env or {})},
            capture_output=True,
            encoding="utf-8",
            timeout=300,
            check=False,
        )

    return run


@pytest.fixture
def cli(python):
    """Runs the command line in a scratch folder."""
    return lambda *arguments, **options: python("-m", "hsopt", *arguments, **options)
