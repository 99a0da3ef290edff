"""The harmony methods beside another build, such as the last release or another instruction set.

pytest bench/methods/test_harmony_speed.py --against /path/to/its/venv/bin/python
pytest bench/methods/test_harmony_speed.py --against "env HSOPT_SIMD=avx2 python"
"""

import pytest
from other_build import compare, listed
from scipy.stats import gmean

METHODS = ["sa", "hs", "ihs", "hs-sa", "ghs", "tphs", "sahs", "saghs", "smhs", "ahs"]


@pytest.mark.parametrize(("evaluations", "rounds"), [(300_000, 3), (20_000, 11)])
@pytest.mark.parametrize("method", ["ihs", "smhs"])
def test_cec2014(benchmark, report, builds, method, evaluations, rounds):
    jobs = [(number, 30, method, evaluations) for number in range(1, 31)]
    ours, ratios = benchmark.pedantic(compare, (builds, jobs, rounds))
    report(
        f"{method} on CEC 2014, {evaluations:,} evaluations, {builds[0].simd} against "
        f"{builds[1].simd}: {gmean(ours):.0f} ns, {gmean(ratios):.2f} "
        f"times as fast (geometric means), from {ratios.min():.2f} (F{ratios.argmin() + 1}) to "
        f"{ratios.max():.2f} (F{ratios.argmax() + 1})"
    )
    report("    ns (times as fast): " + listed([f"F{job[0]}" for job in jobs], ours, ratios))


def test_each_method(benchmark, report, builds):
    jobs = [("rastrigin", 30, method, 300_000) for method in METHODS]
    times = benchmark.pedantic(compare, (builds, jobs, 3))
    report("shifted Rastrigin, ns (times as fast): " + listed(METHODS, *times))


@pytest.mark.parametrize("dim", [100, 1000])
def test_many_variables(benchmark, report, builds, dim):
    methods = ["hs", "ihs", "tphs", "smhs"]
    jobs = [("sphere", dim, method, 100_000) for method in methods]
    times = benchmark.pedantic(compare, (builds, jobs, 3))
    report(f"shifted sphere in {dim} variables, ns (times as fast): " + listed(methods, *times))
