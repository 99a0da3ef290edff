"""Named variables, integers, choices and permutations, wherever bounds go."""

import collections
import csv
import ctypes
import itertools
import pickle
import sys
import traceback

import numpy as np
import pytest
from scipy.optimize import LinearConstraint, NonlinearConstraint
from scipy.stats import chisquare

import hsopt
from hsopt import Choice, Integer, Permutation, Real

SPACE = {
    "rate": Real(1e-6, 1, log=True),
    "weights": Real(0, 1, size=3),
    "layers": Integer(1, 8),
    "gauge": Choice([1.5, 2.5, 4, 6], ordered=True),
    "alloy": Choice(["steel", "brass", "=tin"]),
    "route": Permutation(5),
    "shift": (-1, 1),
}
START = {
    "rate": 1e-3,
    "weights": [0.1, 0.2, 0.3],
    "layers": 2,
    "gauge": 6,
    "alloy": "steel",
    "route": [4, 0, 3, 1, 2],
    "shift": 0.5,
}


def design(x):
    """Takes one point or columns. Its least value is 0."""
    return (
        (np.log10(x["rate"]) + 2) ** 2
        + ((x["weights"] - np.array(0.5)) ** 2).sum(axis=-1)
        + abs(x["layers"] - 3)
        + abs(x["gauge"] - 2.5)
        + (x["alloy"] != "brass")
        + abs(x["route"] - np.arange(5)).sum(axis=-1)
        + x["shift"] ** 2
    )


def plain(point):
    return {name: np.asarray(value).tolist() for name, value in point.items()}


def check(x):
    assert list(x) == list(SPACE)
    assert (type(x["rate"]), type(x["layers"]), x["weights"].shape) == (float, int, (3,))
    assert 1e-6 <= x["rate"] <= 1
    assert 1 <= x["layers"] <= 8
    assert x["gauge"] in (1.5, 2.5, 4, 6)
    assert x["alloy"] in ("steel", "brass", "=tin")
    assert (x["route"].dtype, sorted(x["route"])) == (np.int64, [0, 1, 2, 3, 4])


@pytest.mark.parametrize("method", hsopt.methods())
def test_every_method_gives_only_valid_points(method):
    seen = []

    def watched(x):
        check(x)
        seen.append(plain(x))
        return design(x)

    result = hsopt.minimize(watched, SPACE, method, x0=START, max_evals=300, seed=1)
    check(result.x)
    assert seen[0] == START
    assert result.fun == design(result.x) < design(START)
    assert plain(result.x) in seen


@pytest.mark.parametrize("method", ["auto", "hs", "cmaes"])
def test_every_way_of_calling_gives_the_same_bits(method):
    options = {"max_evals": 400, "seed": 3}
    expected = plain(hsopt.minimize(design, SPACE, method, **options).x)
    for way in ({"vectorized": True}, {"on_error": "skip", "keep_evaluations": True}):
        assert plain(hsopt.minimize(design, SPACE, method, **options, **way).x) == expected
    optimizer = hsopt.Optimizer(method, SPACE, **options)
    turns = itertools.count()
    while not optimizer.done:
        points = optimizer.ask()
        if next(turns) % 29 == 0:
            optimizer = pickle.loads(pickle.dumps(optimizer))
            assert list(map(plain, optimizer.pending)) == list(map(plain, points))
        optimizer.tell([design(x) for x in points])
    assert plain(optimizer.result.x) == expected


def test_workers_and_islands():
    options = {"max_evals": 2000, "seed": 3, "islands": 2}
    here = hsopt.minimize(design, SPACE, "lshade", **options)
    assert plain(hsopt.minimize(design, SPACE, "lshade", workers=2, **options).x) == plain(here.x)


def test_named_points_are_told_in_any_order():
    optimizer = hsopt.Optimizer("auto", SPACE, max_evals=20, seed=1)
    assert optimizer.result.x == dict.fromkeys(SPACE)
    points = optimizer.ask(20)
    optimizer.tell([design(points[7])], points=points[7])
    rest = [plain(x) for x in reversed(points[:7] + points[8:])]
    optimizer.tell([design(x) for x in rest], points=rest)
    assert optimizer.done
    assert optimizer.result.fun == min(map(design, points))


@pytest.mark.parametrize(
    ("bounds", "kind", "values"),
    [
        ([Permutation(3)], np.int64, set(itertools.permutations(range(3)))),
        (Permutation(["a", "b"]), object, {("a", "b"), ("b", "a")}),
        ([Integer(0, 1, size=2)], np.int64, set(itertools.product((0, 1), repeat=2))),
        ([Choice([1.5, 4]), Integer(1, 2)], float, {(1.5, 1), (1.5, 2), (4, 1), (4, 2)}),
        ([Choice([None, (1, 2)]), Integer(7, 7)], object, {(None, 7), ((1, 2), 7)}),
        ([Choice(["only"]), Permutation(1)], object, {("only", 0)}),
        ([Permutation(2), Choice([9, 5]), Permutation(3)], np.int64, 24),
    ],
)
def test_a_list_gives_an_array_and_no_point_comes_twice(bounds, kind, values):
    seen = []
    result = hsopt.minimize(lambda x: seen.append(x) or 0.0, bounds, keep_evaluations=True)
    assert {x.dtype for x in (*seen, result.x, result.evaluations.x)} == {np.dtype(kind)}
    distinct = {tuple(x) for x in seen}
    assert (result.stop_reason, len(seen)) == ("exhausted", len(distinct))
    assert values in (distinct, len(distinct))
    again = hsopt.minimize(lambda x: 0.0, bounds, x0=result.x, known=result, max_evals=1)
    assert again.x.tolist() == result.x.tolist()


def test_random_points_are_uniform():
    bounds = [Permutation(4), Choice([3, 1, 2])]
    points = hsopt.Optimizer(hsopt.HS(hmcr=0, batch_size=7200, memory_size=7200), bounds, seed=1)
    counts = collections.Counter(map(tuple, points.ask()))
    assert len(counts) == 72
    assert chisquare(list(counts.values())).pvalue > 1e-6


def test_the_order_of_choices_is_left_to_chance():
    """Annealing steps to a neighbour, which for an ordered choice is next in the list."""

    def steps(ordered, seed):
        optimizer = hsopt.Optimizer("sa", [Choice(range(9), ordered)], x0=[4], seed=seed)
        values = []
        for _ in range(400):
            values.append(optimizer.ask()[0, 0])
            optimizer.tell([0.0 if values[-1] == 4 else np.inf])
        return set(values[200:])

    assert set().union(*(steps(True, seed) for seed in range(5))) == {3, 4, 5}
    assert set().union(*(steps(False, seed) for seed in range(60))) == set(range(9))


def test_constraints_see_the_values():
    space = {"gauge": Choice([6, 1.5, 4, 2.5]), "length": (0, 10), "route": Permutation(3)}
    constraints = [
        LinearConstraint([1, 1, 0, 0, 0], ub=5),
        LinearConstraint([0, 0, 1, 0, 0], 2, 2),
        NonlinearConstraint(lambda x: x["route"][1], 1, 1),
    ]

    def area(x):
        return x["gauge"] * x["length"]

    options = {"constraints": constraints, "maximize": True, "max_evals": 5000, "seed": 1}
    result = hsopt.minimize(area, space, **options)
    assert plain(result.x) == {"gauge": 2.5, "length": pytest.approx(2.5, 0.01), "route": [2, 1, 0]}
    assert result.constraints == pytest.approx([5, 2, 1], 0.01)


def test_linear_equalities_hold_beside_other_kinds():
    total = LinearConstraint([0, 1, 1, 1, *[0] * 9], 1, 1)
    options = {"constraints": total, "max_evals": 300, "keep_evaluations": True}
    points = hsopt.minimize(design, SPACE, **options).evaluations.x
    assert points["weights"].sum(axis=1) == pytest.approx(1)
    assert (np.sort(points["route"]) == np.arange(5)).all()


@pytest.mark.parametrize("constrained", [False, True])
def test_a_compiled_function_gets_numbers_or_else_indices(constrained):
    pointer, seen = ctypes.POINTER(ctypes.c_double), set()

    def note(n, x, *more):
        seen.add(tuple(x[:n]))
        if constrained:
            more[0][0] = x[0] - 5
        return x[0] + x[1]

    types = [ctypes.c_int, pointer, *[pointer] * constrained, ctypes.c_void_p]
    compiled = ctypes.CFUNCTYPE(ctypes.c_double, *types)(note)
    space = {"gauge": Choice([6, 1.5, 4]), "alloy": Choice(["steel", "brass"])}
    fun = hsopt.Compiled(compiled, le=1) if constrained else compiled
    result = hsopt.minimize(fun, space, maximize=True)
    assert seen == set(itertools.product([6, 1.5, 4], [0, 1]))
    assert result.x == {"gauge": 4 if constrained else 6, "alloy": "brass"}


def test_a_built_in_problem_on_a_catalogue():
    sphere = hsopt.problems.classic("sphere", 2)
    result = hsopt.minimize(sphere, {"a": Choice([7, -0.5, 3]), "b": Integer(2, 9)})
    assert (result.x, result.fun) == ({"a": -0.5, "b": 2}, 4.25)


def test_a_command_gets_the_names():
    program = "import sys; print(len(sys.argv[1]) + int(sys.argv[2]))"
    command = hsopt.Command([sys.executable, "-S", "-c", program, "{alloy}", "{route}"])
    result = hsopt.minimize(command, {"alloy": Choice(["steel", "tin"]), "route": Permutation(2)})
    assert plain(result.x) == {"alloy": "tin", "route": [0, 1]}


def test_kept_evaluations(tmp_path):
    space = SPACE | {"fun": Integer(0, 1)}
    options = {"max_evals": 60, "seed": 1, "keep_evaluations": True}
    result = hsopt.minimize(design, space, hsopt.HS(hmcr=0), **options)
    kept = pickle.loads(pickle.dumps(result)).evaluations
    assert [design(x) for x in kept.x] == kept.fun.tolist()
    assert plain(kept[kept.fun == result.fun].x[0]) == plain(result.x)
    assert kept.x == result.evaluations.x != kept.x[1:]
    assert repr(kept) == "<Evaluations: 60 of 8 variables, 0 failed>"
    frame = kept.to_pandas()
    assert frame["alloy"].tolist() == kept.x["alloy"].tolist()
    assert frame["route[4]"].tolist() == kept.x["route"][:, 4].tolist()
    kept.to_csv(tmp_path / "all.csv")
    with open(tmp_path / "all.csv") as file:
        rows = list(csv.DictReader(file))
    assert list(rows[0]) == list(frame)
    assert {row["alloy"] for row in rows} == {"steel", "brass", "'=tin"}
    assert [int(row["x.fun"]) for row in rows] == kept.x["fun"].tolist()
    assert hsopt.minimize(design, space, known=kept, max_evals=1).fun <= result.fun


def test_a_checkpoint_holds_the_names_and_values(tmp_path):
    space = SPACE | {"shape": Choice([(64,), (8, 8), None]), "rule": Choice([min, object()])}
    options = {"max_evals": 600, "seed": 1, "keep_evaluations": True}
    whole = hsopt.minimize(design, space, **options)
    options["checkpoint"] = tmp_path / "run.ckpt"
    part = hsopt.minimize(design, space, callback=lambda result: result.nfev > 200, **options)
    loaded = hsopt.load(options["checkpoint"])
    assert plain(loaded.x | {"rule": 0}) == plain(part.x | {"rule": 0})
    assert set(loaded.evaluations.x["shape"]) == {(64,), (8, 8), None}
    assert set(loaded.evaluations.x["rule"]) == {"min", "<object object>"}
    other = space | {"alloy": Choice(["brass", "steel", "=tin"])}
    with pytest.raises(ValueError, match="variable 'alloy' is different"):
        hsopt.minimize(design, other, **options)
    assert hsopt.minimize(design, space, **options).evaluations.x == whole.evaluations.x


@pytest.mark.parametrize("vectorized", [False, True])
def test_an_error_names_the_point_by_its_values(vectorized):
    with pytest.raises(KeyError) as caught:
        hsopt.minimize(lambda x: x["typo"], SPACE, "hs", x0=START, vectorized=vectorized)
    assert plain(caught.value.points[0]) == START
    assert "'alloy': 'steel'" in caught.value.__notes__[0]
    assert "'alloy': 'steel'" in "".join(traceback.format_exception(caught.value))


def test_a_named_start_needs_no_bounds():
    def bowl(x):
        return (x["a"] - 3) ** 2 + ((x["b"] + 1) ** 2).sum()

    result = hsopt.minimize(bowl, x0={"a": 1, "b": [0.5, 2]}, tol=1e-9, seed=1)
    assert [result.x["a"], *result.x["b"]] == pytest.approx([3, -1, -1], abs=1e-3)


def test_integers_on_a_log_scale():
    method = hsopt.HS(batch_size=4000, memory_size=4000)
    values = hsopt.Optimizer(method, [Integer(1, 10**6, log=True)], seed=1).ask()
    assert 0.45 < (values < 700).mean() < 0.55  # the geometric middle of 0.5 and 1e6


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Choice([]), r"Choice\(\[\]\) is empty"),
        (lambda: Choice(["a", "b", "a"]), "repeated value 'a'"),
        (lambda: Choice([[1], [2], [1]]), r"repeated value \[1\]"),
        (lambda: Choice(np.eye(2)[[0, 1, 0]]), "repeated value"),
        (lambda: Choice("abc"), "needs a list"),
        (lambda: Choice({1, 2}), "sorted"),
        (lambda: Choice([1], size=0), "size"),
        (lambda: Permutation(0), "Permutation"),
        (lambda: Permutation([1, 1]), "repeated"),
        (lambda: Integer(0, 9, log=True), "positive lower bound, unlike Integer"),
        (lambda: Real(-1, 1, log=True), "positive lower bound, unlike Real"),
        (lambda: Integer(0.2, 0.8), "hold no integer"),
    ],
)
def test_a_wrong_variable_is_refused(make, message):
    with pytest.raises((TypeError, ValueError), match=message):
        make()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"bounds": {}}, "empty dict"),
        ({"bounds": {1: (0, 1)}}, "name must be text"),
        ({"bounds": {"alloy": ["a", "b"]}}, "'alloy' must be .* a Choice"),
        ({"bounds": {"a": (2, 1)}}, "'a': .* reversed"),
        ({"bounds": [Permutation(60_000)] * 2}, "120,000 variables"),
        ({"integrality": True}, "hsopt.Integer"),
        ({"x0": [0.0] * 13}, "must be a dict"),
        ({"x0": START | {"alloy": "gold"}}, "'alloy' of x0 is 'gold', not one of"),
        ({"x0": START | {"rate": "1"}}, "'rate' of x0 is '1', not a number"),
        ({"x0": START | {"weights": [0, 2, 0]}}, r"'weights'\[1\] of x0 is 2, outside"),
        ({"x0": START | {"weights": 0.5}}, "'weights' of x0 must have 3 values"),
        ({"x0": [START, START | {"route": [0, 0, 1, 2, 3]}]}, "'route' of x0 must hold each"),
        ({"x0": START | {"more": 1}}, "unknown variable 'more'"),
        ({"x0": {"rate": 1}}, "lacks the variable 'weights'"),
        ({"known": ([START | {"layers": 9}], [1])}, "'layers' of a known point is 9"),
        ({"bounds": [Permutation(3)], "x0": [0, 2, 2]}, "0 to 2 of x0 must hold each"),
        ({"constraints": LinearConstraint(np.ones(13), ub=1)}, "'alloy', whose values are not"),
    ],
)
def test_a_wrong_argument_names_its_variable(options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        hsopt.minimize(design, **{"bounds": SPACE} | options)
