"""The parts of `auto`'s portfolio: what each is there for, and their saved state."""

import itertools
import pickle
import struct

import numpy as np
import pytest
from saved_runs import fields_v2, run_from, run_of
from scipy.stats import special_ortho_group

import hsopt
from hsopt._core import native

COSTS = np.linspace(1, 3, 12)
ROTATION = special_ortho_group.rvs(6, random_state=0)


def dispatch(x):
    """A penalty holds the sum at 20, where the least cost is 20**2 / sum(1 / COSTS)."""
    return (COSTS * x**2).sum(axis=1) + 1e6 * abs(x.sum(axis=1) - 20)


def winding_valley(x):
    return 100 * abs(x[:, 1:] - np.sin(2 * x[:, :-1])).sum(axis=1) ** 0.5 + (x[:, 0] - 4) ** 2


def egg_box(x):
    """Rastrigin's function, rotated. Its least value is 0, and the next 0.995."""
    z = 2 * (x - 1.3) @ ROTATION
    return (z**2 + 10 * (1 - np.cos(2 * np.pi * z))).sum(axis=1)


def solve(function, dim, **options):
    return hsopt.minimize(function, [(-5, 5)] * dim, vectorized=True, **options)


def states(function, dim, budget, path, **options):
    """The saved fields at some counts along one run."""
    options |= {"max_evals": budget, "checkpoint": path}
    for stop in np.linspace(0, budget, 13)[1:-1]:
        solve(function, dim, callback=lambda now, stop=stop: now.nfev >= stop, **options)
        yield fields_v2(run_of(path.read_bytes()))


def test_a_penalty_s_kink_does_not_stall_the_search():
    runs = [solve(dispatch, 12, max_evals=30_000, seed=seed) for seed in range(7)]
    assert np.median([run.fun for run in runs]) < 1.01 * 20**2 / (1 / COSTS).sum()


def test_a_model_saves_evaluations_on_a_short_budget_only():
    def bowl(x):
        """It has terraces, which stop a descent."""
        return np.floor((np.logspace(0, 4, 6) * ((x - 1) @ ROTATION) ** 2).sum(axis=1) * 10)

    def cost(budget):
        runs = (solve(bowl, 6, max_evals=budget, target=0, seed=s) for s in range(21))
        return np.median([result.nfev for result in runs])

    assert cost(6000) < 0.85 * cost(12_000)


def test_hops_find_the_best_of_many_close_basins():
    runs = [solve(egg_box, 6, max_evals=30_000, target=1e-8, seed=seed) for seed in range(20)]
    assert sum(run.fun <= 1e-8 for run in runs) >= 12


JOBS = {
    "hop.reach": (egg_box, 6, 8000),
    "surrogate.count": (winding_valley, 5, 4000),
    "paused.sigma": (winding_valley, 5, 20_000),
    "shade.rows": (dispatch, 12, 8000),
}


@pytest.mark.parametrize("islands", [1, 3])
@pytest.mark.parametrize("field", JOBS)
def test_every_part_resumes_bit_for_bit(field, islands):
    function, dim, budget = JOBS[field]
    options = {"max_evals": budget * islands, "seed": 2, "islands": islands}
    whole, broken = (hsopt.Optimizer("auto", [(-5, 5)] * dim, **options) for _ in range(2))
    for step in itertools.takewhile(lambda _: not whole.done, itertools.count()):
        points = whole.ask()
        assert np.array_equal(points, broken.ask())
        broken = pickle.loads(pickle.dumps(broken)) if step % 14 == 0 else broken
        whole.tell(values := function(points))
        broken.tell(values)
        broken = pickle.loads(pickle.dumps(broken)) if step % 14 == 7 else broken


def state_with(field, folder):
    function, dim, budget = JOBS[field]
    for seed in range(20):
        for fields in states(function, dim, budget, folder / f"{seed}.ckpt", seed=seed):
            if field in fields:
                return fields
    raise AssertionError(f"no run had {field}")


@pytest.mark.parametrize(
    ("field", "names"),
    [
        ("surrogate.count", ["surrogate.count", "surrogate.next", "surrogate.order"]),
        ("paused.sigma", ["paused.population", "results.count", "portfolio.kind", "ledger.creeps"]),
    ],
)
def test_a_state_with_a_damaged_count_is_set_aside(field, names, tmp_path):
    fields = state_with(field, tmp_path)
    assert field in fields_v2(native.load_run(run_from(fields)).save())
    for name, change in itertools.product(names, (10**6, -(10**6))):
        damaged = run_from(fields | {name: fields[name] + change})
        assert field not in fields_v2(native.load_run(damaged).save())


def test_islands_pool_their_results(tmp_path):
    """Two islands can hold the very same point only by an exchange."""

    def kept_by_islands(fields):
        runs, at = fields["islands.runs"].tobytes(), 0
        while at < len(runs):
            (size,) = struct.unpack_from("<Q", runs, at)
            at += 8 + size
            entries = fields_v2(bytes(16) + runs[at - size : at] + bytes(8))["results.entries"][:-1]
            yield {entry.tobytes() for entry in entries}

    *_, last = states(winding_valley, 5, 60_000, tmp_path / "run.ckpt", seed=1, islands=3)
    assert len(set.intersection(*kept_by_islands(last))) > 3
