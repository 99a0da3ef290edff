"""The steps that the harmony methods share: recall, replacement and pitch adjustment."""

import dataclasses
import time

import numpy as np
import pytest
from harmony_probe import (
    ALONE,
    NO_PAR,
    REJECTED,
    Search,
    assert_moved,
    assert_share,
    assert_uniform,
    first_evaluations,
    named,
    recalls,
)
from scipy import stats

import hsopt


def linear(start, end):
    return lambda t: start + (end - start) * t


def exponential(start, end):
    return lambda t: start * (end / start) ** t


def half_linear(start, end):
    return lambda t: start + (end - start) * min(2 * t, 1)


ANNEALING = {"acceptance": 0.95, "cooling": 0.99, "stages": 3333}
PUBLISHED = {
    hsopt.HS: {"memory_size": 5, "hmcr": 0.9, "par": 0.3, "bandwidth": 5e-5},
    hsopt.IHS: {"memory_size": 5, "hmcr": 0.95},
    hsopt.GHS: {"memory_size": 5, "hmcr": 0.9},
    hsopt.SAGHS: {"memory_size": 5, "learning_period": 100},
    hsopt.AHS: {"learning_rate": 0.35},
    hsopt.SA: {"step": 0.005, **ANNEALING},
    hsopt.HSSA: {"memory_size": 5, "hmcr": 0.9, "par": 0.3, "bandwidth": 5e-5, **ANNEALING},
    hsopt.TPHS: {"memory_size": 5, "hmcr": 0.9},
    hsopt.SMHS: {"final_memory_size": 5, "hmcr": 0.9},
}


@pytest.mark.parametrize("kind", PUBLISHED, ids=named)
def test_defaults_that_the_tests_below_override_are_the_published_ones(kind):
    assert PUBLISHED[kind].items() <= kind().parameters.items()


WITHOUT_PITCH = [
    hsopt.HS(par=0),
    hsopt.IHS(**NO_PAR),
    hsopt.GHS(**NO_PAR),
    hsopt.SAGHS(
        par=0, par_deviation=0, hmcr_deviation=0, bandwidth_start=1e-300, bandwidth_end=1e-300
    ),
    hsopt.AHS(par=0, learning_rate=0),
    hsopt.SAHS(memory_size=7, **NO_PAR),
    hsopt.HSSA(par=0, acceptance=1e-9, cooling=1e-9),
    hsopt.TPHS(patience=1, local_start=1, **NO_PAR),
    hsopt.SMHS(memory_size=6, final_memory_size=6, mean_rate=0, local_start=1, **NO_PAR),
    hsopt.SMHS(memory_size=64, final_memory_size=64, mean_rate=0, local_start=1, **NO_PAR),
]


@pytest.mark.parametrize("method", WITHOUT_PITCH, ids=named)
def test_variables_come_from_random_members_or_from_anywhere(method):
    search = Search(method)
    memory = search.fill(first_evaluations(method))[: method.memory_size]
    assert_uniform(memory)
    points = search.steps([REJECTED] * 6)
    sources = recalls(points[:, None], memory)
    recalled = sources.any(axis=1)
    assert_share(recalled, method.hmcr)
    assert_uniform(points[~recalled])
    members = np.where(recalled, sources.argmax(axis=1), -1)
    assert stats.chisquare(np.bincount(members[recalled])).pvalue > 1e-5
    chance = method.hmcr**2 / len(memory) + (1 - method.hmcr) ** 2
    for lag in (1, 2, 4, 8):  # variables that share a vector or a random number
        assert_share(members[:, lag:] == members[:, :-lag], chance)


@pytest.mark.parametrize("method", WITHOUT_PITCH[:-1], ids=named)
def test_a_better_harmony_replaces_the_worst_member(method):
    search, rng = Search(dataclasses.replace(method, hmcr=0.9), dim=1500), np.random.default_rng(1)
    seen = list(search.fill(first_evaluations(method)))
    memory = {index: float(index) for index in range(method.memory_size)}
    for turn in range(50):
        value = rng.uniform(0, 8) - 0.1 * turn
        point = search.step(value)
        same = recalls(point, seen)
        assert (same.any(axis=0) == same[list(memory)].any(axis=0)).all()
        only_in_one = same[list(memory)].sum(axis=0) == 1
        assert same[list(memory)][:, only_in_one].any(axis=1).all()
        if value < max(memory.values()):
            del memory[max(memory, key=memory.get)]
            memory[len(seen)] = value
        seen.append(point)


NO_PHASES = {**ALONE, "local_start": 1}
FALLING = linear(0.99, 0.3)
SCHEDULES = [
    (hsopt.HS(**ALONE), lambda t: 0.3, lambda t: 5e-5),
    (hsopt.HSSA(**ALONE), lambda t: 0.3, lambda t: 5e-5),
    (hsopt.AHS(learning_rate=0, **ALONE), lambda t: 0.3, lambda t: 5e-5),
    (hsopt.IHS(**ALONE), linear(0.01, 0.99), exponential(0.05, 5e-8)),
    (hsopt.TPHS(**NO_PHASES), FALLING, exponential(0.05, 5e-6)),
    (hsopt.TPHS(bandwidth_schedule="linear", **NO_PHASES), FALLING, linear(0.05, 5e-6)),
    (hsopt.TPHS(bandwidth_schedule="half-linear", **NO_PHASES), FALLING, half_linear(0.05, 5e-6)),
    (hsopt.SMHS(**NO_PHASES), FALLING, linear(0.05, 5e-8)),
    (
        hsopt.SAGHS(hmcr_deviation=0, par=0, par_deviation=0, **ALONE),
        lambda t: 1,
        half_linear(0.1, 2.5e-7),
    ),
]


@pytest.mark.parametrize(("method", "par", "bandwidth"), SCHEDULES, ids=named)
def test_pitch_adjustment_follows_its_schedules(method, par, bandwidth):
    search = Search(method, budget=200)
    member = search.fill(first_evaluations(method))[0]
    for t in (0.05, 0.3, 0.6, 0.995):
        search.skip_to(t)
        assert_moved(search.step(), member, par(t), bandwidth(t))


def test_schedules_follow_the_time_when_it_is_the_only_limit():
    method = hsopt.IHS(par_start=1, par_end=1, bandwidth_start=0.1, bandwidth_end=1e-300, **ALONE)
    optimizer = hsopt.Optimizer(method, [(-0.5, 0.5)] * 4000, x0=np.zeros(4000), max_time=600)
    optimizer.ask()
    optimizer.tell([0])
    for _ in range(3):
        bandwidth = exponential(0.1, 1e-300)(optimizer.result.seconds / 600)
        assert abs(optimizer.ask()).max() == pytest.approx(bandwidth, rel=0.01, abs=0)
        time.sleep(0.05)  # which shrinks the bandwidth by 5% or more
        optimizer.tell([REJECTED])


@pytest.mark.parametrize("kind", [hsopt.IHS, hsopt.SMHS, hsopt.TPHS], ids=named)
def test_a_step_out_of_the_box_is_clipped_except_by_tphs(kind):
    wide = {"par_start": 1, "par_end": 1, "bandwidth_start": 0.5, "bandwidth_end": 0.5}
    search, rng = Search(kind(**wide, **ALONE)), np.random.default_rng(1)
    member, point = search.step(0), search.step()
    plain = member + rng.uniform(-0.5, 0.5, (10, member.size))
    if kind is hsopt.TPHS:
        plain = np.where((plain < 0) | (plain > 1), rng.random(plain.shape), plain)
    assert_share((point < 1e-12) | (point > 1 - 1e-12), 0 if kind is hsopt.TPHS else 0.25)
    assert stats.ks_2samp(point - member, (plain.clip(0, 1) - member).ravel()).pvalue > 1e-5


WITH_PITCH = [
    hsopt.HS(par=1),
    hsopt.IHS(par_start=1),
    hsopt.GHS(par_start=1),
    hsopt.SAGHS(hmcr_deviation=0),
    hsopt.AHS(par=1, learning_rate=0),
    hsopt.SAHS(memory_size=7),
    hsopt.HSSA(par=1, acceptance=1e-9, cooling=1e-9),
    hsopt.TPHS(local_start=1),
    hsopt.SMHS(memory_size=5, mean_rate=1, local_start=1),
    hsopt.SMHS(memory_size=20, final_memory_size=20, mean_rate=1, local_start=1),
]


def harmonies_of_choices(method, count):
    """The memory and later harmonies. They have 1,000 choices, and then as many integers."""
    space = [*[(1, 1)] * 3, hsopt.Choice(range(1000), size=1000), hsopt.Integer(0, 999, size=1000)]
    optimizer, points = hsopt.Optimizer(method, space, max_evals=1000, seed=7), []
    for value in [*range(first_evaluations(method)), *[REJECTED] * count]:
        points.extend(optimizer.ask()[:, 3:])
        optimizer.tell([value])
    return np.array(points[: method.memory_size]), np.array(points[-count:])


@pytest.mark.parametrize("method", WITH_PITCH, ids=named)
def test_a_choice_is_recalled_or_random_and_never_adjusted(method):
    memory, points = harmonies_of_choices(method, 6)
    sources = recalls(points[:, None], memory)
    choices, recalled = sources[..., :1000], sources.any(axis=1)
    assert_share(recalled[:, :1000], method.hmcr + (1 - method.hmcr) * len(memory) / 1000)
    assert stats.chisquare(choices.sum(axis=(0, 2))).pvalue > 1e-5
    assert recalled[:, 1000:].mean() < recalled[:, :1000].mean() - 0.04


@pytest.mark.parametrize("kind", [hsopt.TPHS, hsopt.SMHS], ids=named)
def test_a_local_step_keeps_a_members_choices(kind):
    memory, points = harmonies_of_choices(kind(memory_size=5, local_start=0), 6)
    same = recalls(points[:, None], memory)
    assert same[..., :1000].all(axis=2).sum() == 3
    assert not same.all(axis=2).any()
