"""Forked workers, in a process where another library has started OpenMP's threads."""

import ctypes.util
import sys

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only there are workers forked")

SCRIPT = """
import ctypes, multiprocessing, os, signal, sys, hsopt
multiprocessing.set_start_method("fork")
runtime = ctypes.CDLL(sys.argv[1])
runtime.omp_set_num_threads(2)
def count_threads(x):
    seen = []
    body = ctypes.CFUNCTYPE(None, ctypes.c_void_p)(seen.append)
    runtime.GOMP_parallel(body, None, 0, 0)
    return len(seen)
def search(fun):
    return hsopt.minimize(fun, [(0, 1)], "lshade", max_evals=4, workers=2, timeout=60).fun
print(count_threads(None), flush=True)
"""


@pytest.fixture
def after_openmp(python):
    runtime = ctypes.util.find_library("gomp") or pytest.skip("needs libgomp")
    return lambda script: python("-c", SCRIPT + script, runtime).stdout.split()


def test_the_workers_and_the_caller_still_get_their_threads(after_openmp):
    script = "print(search(count_threads), count_threads(None))"
    assert after_openmp(script) == ["2", "2.0", "2"]


def test_a_caller_that_was_forked_does_not_wait_for_its_parents_threads(after_openmp):
    script = """
if os.fork() == 0:
    signal.alarm(120)
    print(search(count_threads), flush=True)
    os._exit(0)
os.wait()
"""
    assert after_openmp(script) == ["2", "1.0"]
