"""Looks at single steps of a harmony method.

A harmony with thousands of variables is a large sample of one step. Telling a value that no
method accepts holds the memory still. Points are looked at in the unit box.
"""

import math

import numpy as np
import pytest
from scipy import stats

import hsopt

REJECTED = math.nan
NO_PAR = {"par_start": 0, "par_end": 0}
ALONE = {"memory_size": 1, "hmcr": 1}


class Search:
    """An Optimizer on a box whose ranges all differ."""

    def __init__(self, method, dim=4000, budget=1000):
        self.lower, self.range = np.linspace(-30, 7, dim), np.geomspace(0.3, 500, dim)
        bounds = np.column_stack([self.lower, self.lower + self.range])
        self.optimizer = hsopt.Optimizer(method, bounds, max_evals=budget, seed=7)
        self.budget, self.count = budget, 0

    def step(self, value=REJECTED):
        (point,) = self.optimizer.ask()
        self.optimizer.tell([value])
        self.count += 1
        return (point - self.lower) / self.range

    def steps(self, values):
        return np.array([self.step(value) for value in values])

    def fill(self, size):
        """The first members, the best first."""
        return self.steps(range(size))

    def skip_to(self, share):
        while self.count < share * self.budget:
            self.optimizer.ask()
            self.optimizer.tell([REJECTED])
            self.count += 1


def assert_share(marks, probability):
    spread = math.sqrt(probability * (1 - probability) / marks.size)
    assert marks.mean() == pytest.approx(probability, abs=4.5 * spread + 1e-12)


def assert_uniform(values, low=0.0, high=1.0):
    shares = (np.ravel(values) - low) / (high - low)
    assert -1e-6 <= shares.min() <= shares.max() <= 1 + 1e-6
    assert stats.kstest(shares, "uniform").pvalue > 1e-5


def assert_moved(point, parent, probability, width):
    """Each variable moved with this probability, uniformly within `width`."""
    steps = (point - parent)[..., (parent > width) & (parent < 1 - width)]
    assert_share(steps != 0, probability)
    assert_uniform(steps[steps != 0], -width, width)


def recalls(point, memory):
    """For each member, which variables have its value."""
    return point == np.asarray(memory)


def first_evaluations(method):
    return max(method.memory_size, 10 * (method.name == "hs-sa"))


def named(value):
    return getattr(value, "name", "")
