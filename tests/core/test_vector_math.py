"""The vector math against NumPy, on every instruction set that it is written for."""

import ctypes
import os
import shutil
import subprocess
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import hsopt

TESTS = Path(__file__).parents[1]
EIGHT_LANES = ["-DHSOPT_ISA_AVX512", "-mavx2", "-mfma", "-Wno-psabi"]
FLAGS = {
    "baseline": [],
    "generic": ["-DHSOPT_GENERIC_VECTORS"],
    "avx2": ["-DHSOPT_ISA_AVX2", "-mavx2", "-mfma"],
    "eight generic lanes": [*EIGHT_LANES, "-DHSOPT_GENERIC_VECTORS"],
    # SIMDe's portable intrinsics run the header of AVX-512 on any processor.
    "avx512": [*EIGHT_LANES, "-I", TESTS / "c" / "simde"],
}
AVX2 = pytest.mark.skipif(hsopt.simd() == "baseline", reason="needs a processor with AVX2")
EPSILON = np.finfo(float).eps
PI = 4 * np.arctan(np.longdouble(1))


@pytest.fixture(
    scope="module",
    params=[pytest.param(name, marks=[AVX2] * ("-mavx2" in FLAGS[name])) for name in FLAGS],
)
def library(request, tmp_path_factory):
    compiler = shutil.which(os.environ.get("CC", "cc")) or pytest.skip("needs a C compiler")
    flags = FLAGS[request.param]
    if "-I" in flags and not Path("/usr/include/simde").is_dir():
        pytest.skip("needs SIMDe")
    path = tmp_path_factory.mktemp("vectors") / "probe.so"
    options = ["-O1", "-ffp-contract=off", "-shared", "-fPIC", *flags]
    sources = ["-I", TESTS.parent / "csrc", TESTS / "c" / "vector_probe.c"]
    subprocess.run([compiler, *options, *sources, "-o", path, "-lm"], check=True)
    return ctypes.CDLL(path)


def call(library, name, source, count, dtype=float):
    out = np.empty(count, dtype)
    getattr(library, f"probe_{name}")(source.ctypes, out.ctypes, ctypes.c_size_t(count))
    return out


def apply(library, name, x):
    padded = np.resize(np.asarray(x, float), (len(x) + 7) // 8 * 8)
    return call(library, name, padded, len(padded))[: len(x)]


def both_signs(least, most):
    sizes = np.concatenate([np.geomspace(least, most, 20_000), np.linspace(least, 4, 20_001)])
    return np.concatenate([sizes, -sizes])


def test_exp(library):
    x = both_signs(1e-20, 708)
    assert abs(apply(library, "vexp", x) / np.exp(np.longdouble(x)) - 1).max() < 3 * EPSILON
    edges = apply(library, "vexp", [0, -709, -np.inf, np.nan, 1e300])
    np.testing.assert_array_equal(edges[:4], [1, 0, 0, np.nan])
    assert 8e307 < edges[4] < np.inf


def test_log(library):
    x = np.concatenate([np.geomspace(2.3e-308, 1e308, 40_000), 1 + both_signs(1e-15, 4) / 5])
    exact = np.log(np.longdouble(x))
    assert (abs(apply(library, "vlog", x) - exact) <= 4 * EPSILON * abs(exact)).all()


def test_sines_stay_accurate_for_tiny_and_huge_angles(library):
    turns = both_signs(1e-150, 1e17)
    angle = PI * (turns - np.round(turns))
    assert abs(apply(library, "vcos_turns", turns) - np.cos(2 * angle)).max() < 10 * EPSILON
    squares = np.sin(angle) ** 2
    assert (abs(apply(library, "vsin_pi_squared", turns) - squares) <= 8 * EPSILON * squares).all()


def test_exact_operations(library):
    edges = [0, np.inf, -np.inf, np.nan, 2.0**52 - 0.5, 2.0**52 + 1, -(2.0**51) - 0.5, 0.5 - 2e-17]
    x = np.concatenate([both_signs(1e-300, 1e300), np.arange(-8, 8) / 2, edges])
    np.testing.assert_array_equal(apply(library, "vround", x), np.round(x))
    np.testing.assert_array_equal(apply(library, "vfloor", x), np.floor(x))
    np.testing.assert_array_equal(apply(library, "vsqrt", abs(x)), np.sqrt(abs(x)))
    np.testing.assert_array_equal(apply(library, "clamp_to_unit", x), np.nan_to_num(x).clip(0, 1))


def test_choices_and_comparisons(library):
    edges = [0, -0.0, 1, -2.5, np.inf, -np.inf, np.nan, 2.0**-1074]
    x = np.concatenate([np.random.default_rng(0).normal(size=4000), edges])
    bits = x.view(np.uint64)
    other = (bits ^ (bits & 0xFFFF) << 47).view(float)
    low_product = (bits & 0xFFFFFFFF) * (bits >> 9 & 0xFFFFFFFF) >> 2
    expected = {
        "least": np.where(x < other, x, other),
        "greatest": np.where(x > other, x, other),
        "if_less": np.where(x < other, x, 7),
        "if_equal": np.where(x == other, 7.0, 0.0),
        "by_bit": np.where(bits >> 33 & 1, x, other),
        "low_product": low_product.view(float),
    }
    for name, values in expected.items():
        assert apply(library, name, x).tobytes() == values.tobytes(), name


def test_four_and_eight_lanes_round_a_product_and_sum_once(library):
    x = np.random.default_rng(0).uniform(1, 1.5, 400)
    x = (x.view(np.uint64) & ~np.uint64(0xFFF0)).view(float)
    other = (x.view(np.uint64) ^ (x.view(np.uint64) & 0xFFFF) << 47).view(float)
    exact = [float(Fraction(a) * Fraction(b) - Fraction(a)) for a, b in zip(x, other, strict=True)]
    allowed = 0 if library.probe_lanes() > 2 else 2 * EPSILON
    assert abs(apply(library, "fused", x) - exact).max() <= allowed


def test_moves_between_lanes(library):
    lanes, x = library.probe_lanes(), np.arange(-40.0, 120)
    transposed = call(library, "transpose", x, 96).reshape(-1, lanes)
    np.testing.assert_array_equal(transposed, x[:96].reshape(lanes, -1).T)
    lane = np.arange(lanes)
    kept = np.where(lane < 3, x[np.arange(96).reshape(-1, lanes) + 3 * lane], 0)
    expected = np.where((kept < 0).any(axis=1, keepdims=True), -kept, kept)
    np.testing.assert_array_equal(call(library, "gather", x, 96), expected.ravel())


def lane_generators():
    generators = [np.random.SFC64(seed) for seed in range(4)]
    return generators, np.array([each.state["state"]["state"] for each in generators]).T.copy()


def test_each_lane_is_numpys_sfc64(library):
    generators, stream = lane_generators()
    lanes = min(library.probe_lanes(), 4)
    bits = call(library, "bits", stream, 4000, np.uint64).reshape(-1, lanes)
    for lane in range(lanes):
        assert (bits[:, lane] == generators[lane].random_raw(len(bits))).all()


def test_normals_are_standard_and_independent(library):
    normals = call(library, "normals", lane_generators()[1], 200_000)
    assert stats.kstest(normals, "norm").pvalue > 1e-4
    assert (abs(normals) > 3).sum() == pytest.approx(540, abs=100)
    for power in (1, 2):
        correlations = np.corrcoef(normals.reshape(-1, 8).T ** power)
        assert abs(correlations - np.eye(8)).max() < 0.03
