"""Times searches in a process of their own, so that two builds of hsopt can take turns.

Run as a script, this reads one job a line and prints what `Build.search` returns.
"""

import json
import os
import subprocess
import sys
import time

import numpy as np


class Build:
    """The hsopt that a Python command imports."""

    def __init__(self, command, folder):
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        self.process = subprocess.Popen([*command, __file__], cwd=folder, **pipes)
        if hasattr(os, "sched_setaffinity"):  # cores may differ in speed, so all builds get one
            os.sched_setaffinity(self.process.pid, [min(os.sched_getaffinity(0))])
        self.simd = self._answer()

    def _answer(self):
        line = self.process.stdout.readline()
        assert line, f"{self.process.args} has ended"
        return json.loads(line)

    def search(self, problem, dim, method, evaluations):
        """The seconds, and the value at a fixed point. A problem is a CEC 2014 number or a name."""
        print(json.dumps([problem, dim, method, evaluations]), file=self.process.stdin, flush=True)
        return self._answer()

    def close(self):
        self.process.communicate()


def compare(builds, jobs, rounds):
    """For each job, the least nanoseconds of an evaluation here, and the median ratio to them of
    the other build's, right after. Rounds go through all the jobs, so that a slow spell of the
    machine spoils only one of a job's pairs."""
    found = np.array(
        [[[build.search(*job) for build in builds] for job in jobs] for _ in range(rounds)]
    )
    (ours, our_values), (theirs, their_values) = found.transpose(2, 3, 0, 1)
    np.testing.assert_allclose(our_values, their_values, rtol=1e-10)
    return ours.min(axis=0) / [job[-1] for job in jobs] * 1e9, np.median(theirs / ours, axis=0)


def listed(names, times, ratios):
    rows = zip(names, times, ratios, strict=True)
    return ", ".join(f"{name} {time:.0f} ({ratio:.2f})" for name, time, ratio in rows)


def serve():
    import hsopt

    print(json.dumps(hsopt.simd()), flush=True)
    for line in sys.stdin:
        name, dim, method, evaluations = json.loads(line)
        if isinstance(name, int):
            problem = hsopt.problems.cec2014(name, dim)
        else:
            problem = hsopt.problems.classic(name, dim, shift=True)
        started = time.perf_counter()
        result = hsopt.minimize(problem, method=method, max_evals=evaluations, seed=1)
        seconds = time.perf_counter() - started
        assert result.nfev == evaluations
        assert result.fun == problem(result.x)
        print(json.dumps([seconds, problem([j % 7 - 3.3 for j in range(dim)])]), flush=True)


if __name__ == "__main__":
    serve()
