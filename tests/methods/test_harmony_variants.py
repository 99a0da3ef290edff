"""The steps that set each harmony method, and annealing, apart from the others."""

import dataclasses
import math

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
    named,
    recalls,
)
from scipy import stats

import hsopt


def test_ghs_copies_a_random_coordinate_of_the_best_through_the_unit_box():
    search = Search(hsopt.GHS(hmcr=1), dim=1001, budget=200)
    memory = list(search.steps([3, 1, 0, 4, 2]))
    best = memory[2]
    for t in (0.1, 0.5, 0.9):
        search.skip_to(t)
        point = search.step()
        copied = ~recalls(point, memory).any(axis=0)
        assert_share(copied, 0.01 + 0.98 * t)
        distances = abs(point[copied, None] - best)
        assert distances.min(axis=1).max() < 1e-12
        assert_uniform(distances.argmin(axis=1), 0, 1000)
    memory[3] = best = search.step(-1)
    point = search.step()
    copied = ~recalls(point, memory).any(axis=0)
    assert abs(point[copied, None] - best).min(axis=1).max() < 1e-12


def test_ghs_can_copy_every_coordinate():
    search = Search(hsopt.GHS(par_start=1, par_end=1, **ALONE), dim=3)
    best = search.step(0)
    sources = abs(search.steps([REJECTED] * 500)[..., None] - best).argmin(axis=-1)
    for coordinate in range(3):
        assert_share(sources == coordinate, 1 / 3)


TINY_STEPS = {"bandwidth_start": 1e-9, "bandwidth_end": 1e-9}


def rates_of(point, memory, adjusted):
    """The HMCR and PAR that a harmony shows, given which of its variables were adjusted."""
    recalled = (abs(point - memory) < 2e-9).any(axis=0)
    return recalled.mean(), adjusted[recalled].mean()


def test_saghs_draws_its_rates_for_each_harmony():
    search = Search(hsopt.SAGHS(**TINY_STEPS), dim=10_000)
    memory = search.steps([3, 1, 0, 4, 2])
    points = search.steps([REJECTED] * 150)
    hmcr, par = np.transpose([rates_of(x, memory, x == memory[2]) for x in points])
    rng = np.random.default_rng(1)
    assert stats.ks_2samp(hmcr, rng.normal(0.98, 0.01, 5000).clip(0.9, 1)).pvalue > 1e-4
    assert stats.ks_2samp(par, rng.normal(0.9, 0.05, 5000).clip(0, 1)).pvalue > 1e-4
    assert abs(np.corrcoef(hmcr, par)[0, 1]) < 0.3


def test_saghs_learns_the_mean_rates_of_accepted_harmonies():
    method = hsopt.SAGHS(memory_size=1, hmcr=0.95, par=0.5, learning_period=60, **TINY_STEPS)
    search = Search(method)
    best, means = search.step(0), (0.95, 0.5)
    for _ in range(4):
        drawn, accepted = [], []
        for _ in range(60):
            point = (search.optimizer.ask()[0] - search.lower) / search.range
            drawn.append(rates_of(point, best[None], point == best))
            if drawn[-1][0] < means[0] and drawn[-1][1] > means[1]:
                accepted.append(drawn[-1])
                best = search.step(-search.count)
            else:
                search.step()
        assert (abs(np.mean(drawn, axis=0) - means) < [0.005, 0.025]).all()
        means = np.mean(accepted, axis=0)
    assert means[1] > 0.6


def log_odds(rates):
    return np.log(np.divide(rates, 1 - np.asarray(rates)))


def test_ahs_takes_normal_steps_in_the_log_odds_of_the_memorys_mean_rates():
    search = Search(hsopt.AHS(memory_size=3, hmcr=0.6, bandwidth=1e-9), dim=5000)
    memory, rates = search.fill(3), np.array([[0.6, 0.3]] * 3)

    def next_rates(point):
        return rates_of(point, memory, ~recalls(point, memory).any(axis=0))

    for worst in (2, 1, 0):
        drawn = [next_rates(search.step()) for _ in range(120)]
        normals = (log_odds(drawn) - log_odds(rates.mean(axis=0))) / 0.35
        assert min(stats.kstest(normals, "norm").pvalue) > 1e-4
        assert abs(np.corrcoef(normals.T)[0, 1]) < 0.35
        while True:  # accept only a harmony whose rates pull both means up
            point = (search.optimizer.ask()[0] - search.lower) / search.range
            if (log_odds(next_rates(point)) > log_odds(rates.mean(axis=0)) + 0.45).all():
                break
            search.step()
        rates[worst] = next_rates(point)
        memory[worst] = search.step(worst - 3)


def test_sahs_starts_more_evenly_than_chance():
    start = Search(hsopt.SAHS(), dim=8).fill(50)
    rng = np.random.default_rng(1)
    chance = [stats.qmc.discrepancy(rng.random((50, 8))) for _ in range(20)]
    assert stats.qmc.discrepancy(start) < np.quantile(chance, 0.25)


def test_sahs_steps_towards_the_extremes_of_the_memory():
    search, rng = Search(hsopt.SAHS(memory_size=4, hmcr=1), budget=200), np.random.default_rng(1)
    memory, values = search.fill(4), [0, 1, 2, 3]
    for t in (0.05, 0.3, 0.6, 0.9):
        search.skip_to(t)
        point = search.step(-t)
        low, high = memory.min(axis=0), memory.max(axis=0)
        assert ((point > low - 1e-12) & (point < high + 1e-12)).all()
        trial = np.take_along_axis(memory, rng.integers(4, size=(10, 4000)), axis=0)
        goal = np.where(rng.random(trial.shape) < 0.5, low, high)
        plain = trial + (rng.random(trial.shape) < 1 - t) * rng.random(trial.shape) * (goal - trial)
        assert_share(
            recalls(point, memory).any(axis=0), recalls(plain[:, None], memory).any(1).mean()
        )
        spread = high > low
        ours, theirs = ((x - low)[..., spread] / (high - low)[spread] for x in (point, plain))
        assert stats.ks_2samp(ours, theirs.ravel()).pvalue > 1e-5
        worst = np.argmax(values)
        memory[worst], values[worst] = point, -t


def test_sahs_forgets_an_extreme_when_its_member_leaves():
    search = Search(hsopt.SAHS(memory_size=3, hmcr=1, par_end=1), dim=501)
    memory = list(search.fill(3)[::-1])
    for turn in range(1, 30):
        point = search.step(-turn)
        assert (point > np.min(memory, axis=0) - 1e-12).all()
        assert (point < np.max(memory, axis=0) + 1e-12).all()
        memory = [*memory[1:], point]


def test_sa_moves_one_random_coordinate():
    search = Search(hsopt.SA(), dim=7, budget=3000)
    start = search.fill(10)[0]
    steps = search.steps([REJECTED] * 2000) - start
    assert ((steps != 0).sum(axis=1) == 1).all()
    assert stats.chisquare((steps != 0).sum(axis=0)).pvalue > 1e-5
    assert_uniform(steps[steps != 0], -0.005, 0.005)


@pytest.mark.parametrize(
    "method",
    [hsopt.SA(step=1e-9), hsopt.HSSA(par=1, bandwidth=1e-9, **ALONE)],
    ids=named,
)
def test_a_rise_is_accepted_by_the_boltzmann_rule_as_the_temperature_falls(method):
    """Each rise is a multiple of the temperature that the stated schedule gives at that step."""
    budget, odds = 3000, (0.2, 0.5, 0.9)
    search = Search(dataclasses.replace(method, cooling=0.999), dim=100, budget=budget)
    current, value = search.steps([0, 3, -2, 1, 8, math.inf, 2, 2, 5, 1])[0], 0.0
    first_temperature = (8 + 2) / -math.log(0.95)
    accepted = []
    while search.count + 2 <= budget:
        temperature = first_temperature * 0.999 ** (3333 * search.count // budget)
        higher = value - temperature * math.log(odds[len(accepted) % 3])
        trial, probe = search.step(higher), search.step()
        if method.name == "sa":  # the probe differs from its parent in one coordinate
            moved = np.flatnonzero(trial != current)[0]
            accepted.append(probe[moved] != current[moved])
            if (probe != current).sum() == (probe != trial).sum() == 1:  # the same one twice
                accepted[-1] = (search.steps([REJECTED] * 2)[:, moved] == trial[moved]).any()
        else:
            accepted.append(abs(probe - trial).max() <= 1.001e-9)
        if accepted[-1]:
            current, value = trial, higher
    accepted = np.array(accepted)
    for index, probability in enumerate(odds):
        for part in np.array_split(accepted[index::3], 2):
            assert_share(part, probability)


def test_tphs_redraws_all_but_the_best_after_a_twentieth_of_the_budget_without_a_new_best():
    search = Search(hsopt.TPHS(hmcr=1, **NO_PAR), dim=300, budget=1024)
    memory = search.steps([3, 1, 0, 4, 2])
    search.skip_to(30 / 1024)
    memory[3] = best = search.step(-1)
    memory[0] = search.step(0.5)  # enters the memory, but is no new best
    for _ in range(3):
        waited = 0
        while recalls(point := search.step(9), memory).any():
            waited += 1
        assert waited in (51, 52)  # of 51.2
        memory = np.array([best, point, *search.steps([9, 9, 9])])
        assert_uniform(memory[1:])
        sources = recalls((search.optimizer.ask()[0] - search.lower) / search.range, memory)
        assert sources.any(axis=0).all()
        assert sources.any(axis=1).all()


def test_tphs_ends_with_a_local_search_that_replaces_only_its_parent():
    search = Search(hsopt.TPHS(hmcr=1, patience=1, **NO_PAR), dim=500, budget=1000)
    memory, values, rng = search.fill(5), np.arange(5.0), np.random.default_rng(1)
    search.skip_to(0.749)
    assert recalls(search.step(), memory).any(axis=0).all()
    parents = []
    while not search.optimizer.done:
        assert recalls(search.step(), memory).any(axis=0).all()
        value = rng.uniform(0, 5)
        point = search.step(value)
        parents.append(parent := np.median(abs(point - memory), axis=1).argmin())
        assert_moved(point, memory[parent], 1, 0.005)
        if value < values[parent]:
            memory[parent], values[parent] = point, value
    assert stats.chisquare(np.bincount(parents, minlength=5)).pvalue > 1e-5


@pytest.mark.parametrize(("size", "dim"), [(6, 4000), (12, 4000)], ids=["small", "prefetched"])
def test_smhs_takes_half_of_its_values_as_the_mean_of_two_members(size, dim):
    search = Search(hsopt.SMHS(memory_size=size, final_memory_size=size, hmcr=1, **NO_PAR), dim)
    memory = search.fill(size)
    first, second = np.triu_indices(size)
    distances = abs(search.step() - (memory[first] + memory[second]) / 2)
    assert distances.min(axis=0).max() < 1e-12
    expected = np.where(first == second, 0.5 / size + 0.5 / size**2, 1 / size**2)
    counts = np.bincount(distances.argmin(axis=0), minlength=len(first))
    assert stats.chisquare(counts, dim * expected).pvalue > 1e-5


PURE_RECALL = {"hmcr": 1, "mean_rate": 0, **NO_PAR}


@pytest.mark.parametrize(
    ("dim", "budget", "size"), [(2, 10**6, 200), (30, 300_000, 3000), (30, 4321, 43), (9, 50, 5)]
)
def test_smhs_starts_with_100_members_a_variable_or_a_hundredth_of_the_budget(dim, budget, size):
    search = Search(hsopt.SMHS(**PURE_RECALL), dim, budget)
    memory = search.fill(size)
    assert len(np.unique(memory[:, 0])) == size
    assert recalls(search.step(), memory).any(axis=0).all()


@pytest.mark.parametrize(
    ("dim", "budget", "settings", "interval"),
    [
        (400, 2000, {}, 75),  # 0.75 of the budget over 20 members
        (400, 10**6, {"memory_size": 8}, 400),  # the dimension
        (600, 2000, {"shrink_interval": 3}, 3),
    ],
)
def test_smhs_loses_its_worst_member_at_each_interval(dim, budget, settings, interval):
    search = Search(hsopt.SMHS(**PURE_RECALL, **settings), dim, budget)
    size = settings.get("memory_size", 20)
    ranks = np.random.default_rng(1).permutation(size)
    memory = search.steps(ranks)
    for turn in range((size - 3) * interval):
        present = recalls(search.step(), memory).any(axis=1)
        assert (present == (ranks < max(size - turn // interval, 5))).all()


def test_smhs_ends_with_a_local_search_around_the_best():
    search = Search(hsopt.SMHS(memory_size=5, **PURE_RECALL), dim=2000, budget=200)
    memory = search.steps([3, 1, 0, 4, 2])
    search.skip_to(0.745)
    assert recalls(search.step(), memory).any(axis=0).all()
    for turn in range(25):
        sources = recalls(search.step(), memory)
        assert sources.any(axis=0).all()
        assert sources.any(axis=1).all()
        point = search.step(-turn if turn % 2 else 0.5)  # 0.5 beats all members but the best
        assert_moved(point, memory[2], 0.3, 5e-4)
        if turn % 2:
            memory[2] = point
