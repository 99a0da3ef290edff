"""The package under test, as C, C++ and Cython programs meet it."""

import importlib.metadata
import shutil
import sys
from pathlib import Path

import installs
import pytest

import hsopt
from hsopt import cmake_dir

LIB = Path(hsopt.get_include()).parent / "lib"


def test_c_example(tmp_path, cli):
    installs.check_c_example(tmp_path, f"-Dhsopt_DIR={cli('--cmake-dir').stdout.strip()}")


def test_cpp_project_links_without_enabling_c(tmp_path):
    installs.check_cpp_caller(tmp_path, f"-Dhsopt_DIR={cmake_dir()}")


def test_pkg_config(tmp_path):
    installs.check_pkg_config(tmp_path, LIB)


@pytest.mark.slow
def test_cython_example(tmp_path):
    pytest.importorskip("Cython")
    installs.check_cython_example(tmp_path, sys.executable)


@pytest.mark.skipif(sys.platform != "linux", reason="reads GNU nm's output")
def test_library_defines_only_its_own_names():
    names = installs.exported(LIB / "libhsopt.a")
    assert "hsopt_minimize" in names
    assert {name for name in names if not name.startswith("hsopt_")} == set()


def test_one_version_everywhere():
    header = Path(hsopt.get_include(), "hsopt", "core.h").read_text()
    assert f'#define HSOPT_VERSION "{hsopt.__version__}"' in header
    assert f"Version: {hsopt.__version__}\n" in (LIB / "pkgconfig" / "hsopt.pc").read_text()
    assert importlib.metadata.version("hsopt") == hsopt.__version__


def test_unbuilt_checkout_says_what_to_do(tmp_path, python):
    built = shutil.ignore_patterns("*.so", "lib", "__pycache__")
    shutil.copytree(installs.ROOT / "hsopt", tmp_path / "hsopt", ignore=built)
    done = python("-S", "-c", "import hsopt")  # -S hides an editable install's import hook
    assert done.returncode == 1
    assert "pip install -e ." in done.stderr.splitlines()[-1]


def test_module_first_used_in_a_forked_child_does_not_hang(python):
    script = """
import os, signal, numpy as np, hsopt
hsopt.problems.cec2014(27, 10)(np.zeros((4000, 10)), workers=2)
if os.fork() == 0:
    signal.alarm(120)
    print(len(hsopt.sudoku.solve_many(np.zeros((2000, 9, 9), int), workers=2)), flush=True)
    os._exit(0)
os.wait()
"""
    assert python("-c", script).stdout == "2000\n"
