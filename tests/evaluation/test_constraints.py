"""Constraints whose values the search sees: linear, nonlinear, and from `Evaluation`."""

import pickle
import threading
from concurrent.futures import ThreadPoolExecutor

import numba
import numpy as np
import pytest
import scipy.optimize
import scipy.sparse
from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint, rosen

import hsopt
from hsopt import Evaluation

BOX = [(-3, 3)] * 3


def simulate(x):
    """Its optimum is on the sphere and the plane, and above the floor."""
    a, b, c = x.T
    return Evaluation(a + 2 * b + 3 * c, le=[a * a + b * b + c * c - 4], ge=[c + 9], eq=[a - b])


OPTIMUM = -2 * np.sqrt(4.5 + 9)


def watched(fun):
    seen = []

    def watching(x):
        seen.append(x.copy())
        return fun(x)

    return watching, seen


@numba.cfunc("float64(intc, CPointer(float64), CPointer(float64), voidptr)")
def compiled(n, x, constraints, data):
    constraints[0] = x[0] * x[0] + x[1] * x[1] + x[2] * x[2] - 4
    constraints[1] = x[2] + 9
    constraints[2] = x[0] - x[1]
    return x[0] + 2 * x[1] + 3 * x[2]


def in_tables(points):
    found = simulate(points)
    return Evaluation(found.fun, *(np.transpose(kind) for kind in (found.le, found.ge, found.eq)))


def by_ask_and_tell(**options):
    optimizer = hsopt.Optimizer(bounds=BOX, **options)
    while not optimizer.done:
        points = optimizer.ask()
        optimizer = pickle.loads(pickle.dumps(optimizer))
        optimizer.tell([simulate(x) for x in points])
    return optimizer.result


SEPARATE = [
    NonlinearConstraint(lambda x: simulate(x).le, -np.inf, 0),
    {"type": "INEQ", "fun": lambda x: x[2] + 9},
    {"type": "eq", "fun": lambda x: x[0] - x[1]},
]
WAYS = {
    "vectorized": lambda **o: hsopt.minimize(simulate, BOX, vectorized=True, **o),
    "tables": lambda **o: hsopt.minimize(in_tables, BOX, vectorized=True, **o),
    "list": lambda **o: hsopt.minimize(lambda p: list(map(simulate, p)), BOX, vectorized=True, **o),
    "processes": lambda **o: hsopt.minimize(simulate, BOX, workers=2, **o),
    "map": lambda **o: hsopt.minimize(simulate, BOX, workers=map, **o),
    "compiled": lambda **o: hsopt.minimize(hsopt.Compiled(compiled, 1, 1, 1), BOX, workers=2, **o),
    "compiled on a map": lambda **o: hsopt.minimize(
        hsopt.Compiled(compiled, 1, 1, 1), BOX, workers=map, **o
    ),
    "separate": lambda **o: hsopt.minimize(
        lambda x: simulate(x).fun, BOX, constraints=SEPARATE, **o
    ),
    "tell": by_ask_and_tell,
}


@pytest.mark.parametrize("method", ["auto", "lshade"])
@pytest.mark.parametrize("way", WAYS)
def test_every_way_of_giving_constraints_makes_the_same_run(way, method):
    options = {"method": method, "max_evals": 700, "seed": 3}
    plain, other = hsopt.minimize(simulate, BOX, **options), WAYS[way](**options)
    assert (other.x.tolist(), other.nfev, other.nit) == (plain.x.tolist(), 700, plain.nit)
    found = simulate(plain.x)
    assert other.constraints.tolist() == [*found.le, *found.ge, *found.eq]
    if method == "auto":
        assert (plain.fun, plain.violation) == (pytest.approx(OPTIMUM, abs=1e-5), 0)


def test_the_result_lists_constraints_in_their_order():
    constraints = [
        LinearConstraint([[1, 0, 0], [0, 1, 1]], -5, 5),
        NonlinearConstraint(lambda x: x**2, 0, 9),
        Bounds(-2, 2),
    ]
    result = hsopt.minimize(simulate, BOX, constraints=constraints, max_evals=50, seed=1)
    x, own = result.x, simulate(result.x)
    expected = [*own.le, *own.ge, *own.eq, x[0], x[1] + x[2], *x**2, *x]
    np.testing.assert_allclose(result.constraints, expected, rtol=1e-15)
    assert hsopt.minimize(sum, BOX, max_evals=1).constraints.shape == (0,)


def test_one_simulation_behind_a_cache_runs_once_a_point():
    local, runs = threading.local(), []

    def cached(x):
        if getattr(local, "key", None) != x.tobytes():
            local.key, local.found = x.tobytes(), simulate(x)
            runs.append(1)
        return local.found

    constraint = NonlinearConstraint(lambda x: cached(x).le, -np.inf, 0)
    with ThreadPoolExecutor(4) as pool:
        result = hsopt.minimize(
            lambda x: cached(x).fun, BOX, constraints=constraint, workers=pool, max_evals=500
        )
    assert len(runs) <= result.nfev


@pytest.mark.parametrize("vectorized", [False, True])
def test_a_failed_simulation_may_return_a_bare_nan(vectorized):
    def fails(x):
        return np.nan if x[0] > 0 else simulate(x)

    fun = (lambda points: [fails(x) for x in points]) if vectorized else fails
    result = hsopt.minimize(fun, BOX, x0=[1, 1, 1], vectorized=vectorized, max_evals=2000, seed=1)
    assert result.fun == pytest.approx(OPTIMUM, abs=1e-5)


@pytest.mark.parametrize("workers", [1, map])
@pytest.mark.parametrize(
    ("first", "later"),
    [
        (Evaluation(1.0, le=[1.0]), Evaluation(1.0, le=[1.0, 2.0])),
        (Evaluation(1.0, le=[1.0]), Evaluation(1.0, ge=[1.0])),
        (Evaluation(1.0, le=[1.0]), 1.0),
        (1.0, Evaluation(1.0, eq=0.0)),
    ],
)
def test_a_changing_number_of_constraints_is_refused(first, later, workers):
    answers = iter([first] * 30)
    with pytest.raises(ValueError, match="number of constraint values must not change") as caught:
        hsopt.minimize(lambda x: next(answers, later), BOX, workers=workers)
    assert caught.value.result.nfev == 30


@pytest.mark.parametrize("found", [Evaluation(1.0, le=["a"]), Evaluation(1.0, eq=None)])
def test_constraint_values_that_are_no_numbers_are_explained(found):
    with pytest.raises(TypeError, match=r"an Evaluation's (le|eq) must be real numbers"):
        hsopt.minimize(lambda x: found, BOX)


def test_a_compiled_function_with_constraints_says_how_many():
    with pytest.raises(TypeError, match=r"hsopt.Compiled\(fun, le=2\)"):
        hsopt.minimize(compiled, BOX)


def test_a_checkpoint_keeps_the_constraints(tmp_path):
    options = {"constraints": LinearConstraint([1, 1, 1], -2.5, -2.5), "max_evals": 900, "seed": 1}
    whole, path = hsopt.minimize(simulate, BOX, **options), tmp_path / "run.ckpt"
    for stop in (1, 40, 333, 901):
        resumed = hsopt.minimize(
            simulate, BOX, checkpoint=path, callback=lambda r, n=stop: r.nfev >= n, **options
        )
    assert resumed.history.tolist() == whole.history.tolist()
    assert resumed.constraints.tolist() == whole.constraints.tolist()


def portfolio(dim, seed):
    factors = np.random.default_rng(seed).normal(size=(dim, dim))
    covariance = factors @ factors.T / dim + 0.1 * np.eye(dim)
    peer = scipy.optimize.minimize(
        lambda w: w @ covariance @ w,
        np.full(dim, 1 / dim),
        jac=lambda w: 2 * covariance @ w,
        bounds=[(0, 1)] * dim,
        constraints=LinearConstraint(np.ones(dim), 1, 1),
        method="SLSQP",
        tol=1e-14,
    )
    return lambda w: w @ covariance @ w, peer.fun


@pytest.mark.parametrize("has_start", [False, True])
@pytest.mark.parametrize(("dim", "seed"), [(4, 0), (20, 1), (20, 2), (50, 3)])
def test_weights_that_sum_to_one(dim, seed, has_start):
    variance, least = portfolio(dim, seed)
    result = hsopt.minimize(
        variance,
        [(0, 1)] * dim,
        x0=np.full(dim, 1 / dim) if has_start else None,
        constraints=LinearConstraint(np.ones(dim), 1, 1),
        target=least * (1 + 1e-6),
        max_evals=40 * dim,
        seed=seed,
    )
    assert result.stop_reason == "target"


@pytest.mark.parametrize("method", hsopt.methods())
def test_every_method_searches_inside_linear_equalities(method):
    matrix, wanted = np.array([[1, 1, 1, 1, 1], [1e6, -2e6, 0, 0, 5e5]]), np.array([1, 1e5])
    fun, seen = watched(lambda x: x @ x)
    constraint = LinearConstraint(scipy.sparse.csr_array(matrix), wanted, wanted)
    result = hsopt.minimize(
        fun, [(0, 1)] * 5, method, constraints=constraint, max_evals=3000, seed=1
    )
    assert abs(np.array(seen) @ matrix.T - wanted).max() < 1e-8
    assert 0 <= np.min(seen) <= np.max(seen) <= 1
    nearest = np.linalg.lstsq(matrix, wanted, rcond=None)[0]
    assert result.fun == pytest.approx(nearest @ nearest, abs=2e-3)


@pytest.mark.parametrize("x0", [None, [2, 2]])
@pytest.mark.parametrize("method", hsopt.methods())
def test_keep_feasible_is_never_broken(method, x0):
    fun, seen = watched(rosen)
    kept = LinearConstraint([1, 1], ub=1.9, keep_feasible=True)
    result = hsopt.minimize(
        fun, [(0, 2)] * 2, method, x0=x0, constraints=kept, max_evals=2000, seed=1
    )
    assert max(x[0] + x[1] for x in seen) <= 1.9
    if method in ("auto", "sqp"):
        assert result.fun == pytest.approx(0.0011352, abs=1e-7)


@pytest.mark.parametrize("seed", range(24))
def test_random_linear_programs_agree_with_highs(seed):
    """Of any scale, with rows that are kept or equalities, and some with no point at all."""
    random = np.random.default_rng(seed)
    dim, rows = random.integers(2, 9), random.integers(1, 8)
    units, row_units = 10 ** random.uniform(-4, 4, dim), 10 ** random.uniform(-3, 3, rows)
    matrix, costs = random.normal(size=(rows, dim)), random.normal(size=dim)
    upper = matrix @ random.uniform(-0.3, 1.3, dim) + random.normal(size=rows) / 3
    lower = np.where(random.random(rows) < 0.3, upper, -np.inf)
    peer = scipy.optimize.milp(costs, constraints=(matrix, lower, upper), bounds=(0, 1))
    scaled = row_units[:, None] * matrix / units
    kept = LinearConstraint(scaled, lower * row_units, upper * row_units, keep_feasible=True)
    fun, seen = watched(lambda x: costs @ (x / units))
    options = {
        "bounds": np.column_stack([0 * units, units]),
        "constraints": kept,
        "max_evals": 1500,
        "seed": 1,
    }
    if peer.status == 2:
        with pytest.raises(ValueError, match="linear constraints are infeasible"):
            hsopt.minimize(fun, **options)
        assert not seen
        return
    assert hsopt.minimize(fun, **options).fun == pytest.approx(peer.fun, abs=1e-7)
    values = np.array(seen) @ scaled.T
    assert (values <= kept.ub + 1e-9 * (lower == upper)).all()
    assert (values >= kept.lb - 1e-9).all()


def test_integers_keep_to_their_rows():
    fun, seen = watched(lambda x: ((x - [7.2, 1, 3.3, 0.4]) ** 2).sum())
    rows = LinearConstraint([[1, 1, 1, 0], [3, 0, 2, 1]], [9, -np.inf], [9, 20], keep_feasible=True)
    result = hsopt.minimize(
        fun, [(0, 9)] * 4, integrality=[1, 1, 1, 0], constraints=rows, max_evals=3000, seed=1
    )
    values = np.array(seen) @ rows.A.T
    assert (values[:, 0] == 9).all()
    assert (values[:, 1] <= 20).all()
    assert result.x.round(6).tolist() == [5, 2, 2, 0.4]


def test_a_kept_nonlinear_inequality_spares_the_objective():
    fun, seen = watched(lambda x: x[0] + x[1] - 1e-3 * np.sqrt(2 - x @ x))
    disc = NonlinearConstraint(lambda x: x @ x, -np.inf, 2, keep_feasible=True)
    result = hsopt.minimize(fun, [(-3, 3)] * 2, constraints=disc, x0=[3, 1], max_evals=3000, seed=1)
    assert max(x @ x for x in seen) <= 2
    assert result.fun == pytest.approx(-2, abs=1e-5)


def beam(x, factors):
    """Hock and Schittkowski's problem 71, whose minimum is 17.0140173."""
    value = x[0] * x[3] * x[:3].sum() + x[2]
    return Evaluation(value, ge=factors[0] * (x.prod() - 25), le=factors[1] * (x @ x - 40))


@pytest.mark.parametrize("x0", [None, [1, 5, 5, 1]])
@pytest.mark.parametrize("method", ["auto", "lshade"])
@pytest.mark.parametrize("factors", [(1e6, 1), (1e-6, 1), (1, 1e6), (1e-6, 1e6)])
def test_the_units_of_a_constraint_do_not_matter(factors, method, x0):
    def cost(factors):
        options = {"x0": x0, "target": 17.0141, "max_evals": 8000, "args": (factors,)}
        results = [
            hsopt.minimize(beam, [(1, 5)] * 4, method, seed=seed, **options) for seed in range(3)
        ]
        assert all(result.success for result in results)
        return sum(result.nfev for result in results)

    assert cost(factors) <= 2 * cost((1, 1))


def test_contradictory_curves_end_at_the_least_violation():
    result = hsopt.minimize(
        lambda x: Evaluation(x[1], le=[x @ x - 1], ge=[x[0] - 2]),
        [(-3, 3)] * 2,
        max_evals=3000,
        seed=1,
    )
    assert not result.success
    assert result.violation < 1.01


def test_an_optimizer_calls_no_constraint():
    with pytest.raises(TypeError, match=r"tell it hsopt\.Evaluation"):
        hsopt.Optimizer("auto", BOX, constraints=SEPARATE)


@pytest.mark.parametrize("method", ["auto", "sqp", "lshade"])
def test_constraint_values_that_come_with_a_nan_change_no_bit(method):
    def points_of(**options):
        def fun(x):
            seen.append(x)
            return Evaluation(np.nan if int(1e6 * x[0]) % 3 else x @ x, ge=x[0] + x[1] - 4)

        seen, floor = [], NonlinearConstraint(lambda x: x[2] ** 3, 2, np.inf)
        hsopt.minimize(fun, BOX, method, constraints=floor, max_evals=300, seed=1, **options)
        return np.array(seen)

    np.testing.assert_array_equal(points_of(), points_of(workers=map))
