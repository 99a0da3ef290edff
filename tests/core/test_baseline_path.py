"""The tests of values, of steps and of quality once more, without AVX2."""

from pathlib import Path

import pytest

import hsopt

TESTS = Path(__file__).parents[1]
BASELINE = {"HSOPT_SIMD": "baseline"}
NOT_YET_ON_THE_BASELINE = pytest.mark.skipif(
    hsopt.simd() == "baseline", reason="the whole suite runs on the baseline"
)
FILES = [
    "problems/test_cec2014.py",
    "problems/test_cec2017.py",
    "problems/test_classic_functions.py",
    "methods/test_harmony_steps.py",
    "methods/test_harmony_variants.py",
    "methods/test_auto.py",
    "methods/test_auto_parts.py",
]


def test_the_environment_forces_the_baseline(python):
    assert python("-c", "import hsopt; print(hsopt.simd())", env=BASELINE).stdout == "baseline\n"


def test_the_environment_cannot_widen_the_choice(python):
    def chosen(name):
        return python("-c", "import hsopt; print(hsopt.simd())", env={"HSOPT_SIMD": name}).stdout

    widest = chosen("")
    assert chosen("avx512") == widest
    assert chosen("avx2") == widest.replace("avx512", "avx2")


def check_on_the_baseline(python, *arguments):
    done = python("-m", "pytest", "-q", "-p", "no:cacheprovider", *arguments, env=BASELINE)
    assert done.returncode == 0, done.stdout


@pytest.mark.slow_unless("problems/test_cec2017.py")
@NOT_YET_ON_THE_BASELINE
@pytest.mark.parametrize("name", FILES)
def test_on_the_baseline(name, python):
    check_on_the_baseline(python, "-m", "not peers", TESTS / name)


@NOT_YET_ON_THE_BASELINE
@pytest.mark.peers
def test_comparisons_with_peers_on_the_baseline(python):
    check_on_the_baseline(python, "-m", "peers", *(TESTS / name for name in FILES))
