"""SciPy's constraints, read without importing SciPy."""

import dataclasses
import math
import warnings
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hsopt._common.batch import KINDS, Sizes, are_truths, flat_values
from hsopt._common.types import Floats
from hsopt._core import native
from hsopt._evaluation.decoding import decoding
from hsopt._space.bounds import Box
from hsopt._space.space import Space

BARE_KNOWN = (
    "known has values alone, which do not say whether its points meet the constraints: pass an "
    "earlier result's evaluations, or an hsopt.Evaluation for each point, or put the points in x0"
)
_LIMITS_OF_KINDS = ((-math.inf, 0.0), (0.0, math.inf), (0.0, 0.0))


def _limits(lower: Any, upper: Any, name: str) -> tuple[Floats, Floats]:
    low, high = np.broadcast_arrays(np.asarray(lower, float), np.asarray(upper, float))
    if not (low <= high).all():
        raise ValueError(f"{name} has reversed or NaN limits: {lower!r}, {upper!r}")
    return np.ravel(low), np.ravel(high)


@dataclasses.dataclass(frozen=True)
class Nonlinear:
    """A constraint function. One pair of limits serves any number of values."""

    name: str
    function: Callable[..., Any]
    args: tuple[Any, ...]
    lower: Floats
    upper: Floats
    kept: NDArray[np.bool_] | None  # inequalities outside which the objective is not to be called

    def __call__(self, x: Floats) -> Floats:
        found = self.function(x.copy(), *self.args)
        values = flat_values(found, f"the values of {self.name}")
        if are_truths(found) and (self.lower <= 0).all() and (self.upper >= 1).all():
            warnings.warn(
                f"{self.name} gave True or False, and its limits admit both, so it excludes "
                "nothing: for mass <= 5 return 5 - mass, which must be at least 0",
                RuntimeWarning,
                stacklevel=1,
            )
        if len(self.lower) not in (1, len(values)):
            raise ValueError(f"{self.name} gave {len(values)} values for {len(self.lower)} limits")
        return values

    def forbids(self, values: Floats) -> bool:
        inside = (values >= self.lower) & (values <= self.upper)
        return self.kept is not None and bool((self.kept & ~inside).any())


class Rows(NamedTuple):
    """Linear constraints, as compressed sparse rows."""

    counts: NDArray[np.integer[Any]]
    columns: NDArray[np.integer[Any]]
    entries: Floats
    lower: Floats
    upper: Floats
    kept: NDArray[np.bool_]

    def values(self, points: Floats) -> Floats:
        """Summed in the core's order, so that both agree on a point at a limit."""
        from scipy.sparse import csr_array

        starts = np.concatenate([[0], np.cumsum(self.counts)])
        matrix = csr_array((self.entries, self.columns, starts), (len(starts) - 1, points.shape[1]))
        return np.asarray((matrix @ points.T).T, float)


class Constraints:
    """Linear rows, which C evaluates, and nonlinear functions, which Python does. `box` is needed
    if its variables are more than numbers."""

    def __init__(
        self, constraints: Any, dim: int, tolerance: float, box: Box | None = None
    ) -> None:
        self._dim, self.tolerance = dim, tolerance
        self.has_bare_known = False  # known points came with values alone
        if isinstance(constraints, (Mapping, str)) or not isinstance(constraints, Iterable):
            constraints = [] if constraints is None else [constraints]
        self._given = [
            _on_values(self._read(constraint, name := f"constraints[{index}]"), name, box)
            for index, constraint in enumerate(constraints)
        ]
        self.linear = [each for each in self._given if isinstance(each, Rows) and len(each.counts)]
        self.nonlinear = tuple(each for each in self._given if isinstance(each, Nonlinear))

    def _read(self, constraint: Any, name: str) -> Rows | Nonlinear:
        if isinstance(constraint, Mapping):
            kind = str(constraint.get("type")).lower()
            if kind in ("eq", "ineq"):
                args, upper = tuple(constraint.get("args", ())), 0 if kind == "eq" else math.inf
                return _nonlinear(name, constraint.get("fun"), args, 0, upper, False)
        elif hasattr(constraint, "fun") and hasattr(constraint, "lb"):
            kept = getattr(constraint, "keep_feasible", False)
            return _nonlinear(name, constraint.fun, (), constraint.lb, constraint.ub, kept)
        elif hasattr(constraint, "lb") and hasattr(constraint, "ub"):
            return self._rows(constraint, name)
        raise TypeError(
            f"{name} must be a scipy.optimize.LinearConstraint, a NonlinearConstraint, a Bounds or "
            f"a dict of type 'eq' or 'ineq', not {constraint!r}. Or let the objective return "
            "hsopt.Evaluation(value, le=[...])"
        )

    def _rows(self, constraint: Any, name: str) -> Rows:
        matrix = getattr(constraint, "A", None)
        if matrix is None:  # a Bounds
            width, counts = self._dim, np.ones(self._dim, int)
            columns, entries = np.arange(self._dim), np.ones(self._dim)
        elif hasattr(matrix, "tocsr"):
            matrix = matrix.tocsr()
            if not matrix.has_canonical_format:
                matrix = matrix.copy()
                matrix.sum_duplicates()
            width, counts = matrix.shape[1], np.diff(matrix.indptr)
            columns, entries = matrix.indices, matrix.data
        else:
            matrix = np.atleast_2d(np.asarray(matrix, float))
            width, counts = matrix.shape[1], np.count_nonzero(matrix, axis=1)
            columns, entries = np.nonzero(matrix)[1], matrix[matrix != 0]
        if width != self._dim:
            raise ValueError(f"{name} has {width} columns for {self._dim} variables")
        low, high = _limits(constraint.lb, constraint.ub, name)
        if len(low) not in (1, len(counts)):
            raise ValueError(f"{name} has {len(low)} limits for {len(counts)} rows")
        kept = np.asarray(getattr(constraint, "keep_feasible", False), bool)
        low, high, kept = (np.broadcast_to(each, len(counts)) for each in (low, high, kept))
        return Rows(counts, columns, entries, low, high, kept)

    def declare_linear(self, run: native.Run) -> None:
        """Raises ValueError if the rows admit no point."""
        if not self.linear:
            return
        counts, columns, entries, low, high, kept = map(
            np.concatenate, zip(*self.linear, strict=True)
        )
        starts = np.concatenate([[0], np.cumsum(counts)]).astype(np.int64)
        run.add_linear(
            starts,
            columns.astype(np.int32),
            entries.astype(float),
            low,
            high,
            kept.astype(np.uint8),
            self.tolerance,
        )

    def declare_values(self, run: native.Run, sizes: Sizes) -> None:
        """Tells the run what comes with each evaluation, which only the first one shows."""
        if self.has_bare_known and any(sizes):
            raise ValueError(BARE_KNOWN)
        limits = [
            np.tile(pair, (size, 1)) for pair, size in zip(_LIMITS_OF_KINDS, sizes, strict=False)
        ]
        is_value, later = [np.ones(sum(sizes[: len(KINDS)]), bool)], iter(sizes[len(KINDS) :])
        for each in self._given:
            size = len(each.counts) if isinstance(each, Rows) else next(later)
            is_value.append(np.full(size, isinstance(each, Nonlinear)))
            if isinstance(each, Nonlinear):
                limits.append(np.broadcast_to(np.column_stack([each.lower, each.upper]), (size, 2)))
        lower, upper = np.concatenate(limits).T.copy()
        places = np.flatnonzero(np.concatenate(is_value)).astype(np.int32)
        if len(places):
            run.add_values(lower, upper, places, self.tolerance)
        elif run.value_count:
            raise ValueError(f"the run has {run.value_count} constraint values, but now none came")

    def measure(self, points: Floats, own: Floats, sizes: Sizes) -> tuple[Floats, Floats]:
        """For each point, every constraint's value in a result's order, and the violation."""
        if not self._given and not any(sizes):
            return own, np.zeros(len(points))
        parts = iter(np.split(own, np.cumsum(sizes)[:-1], axis=1))
        groups: list[tuple[Floats, Any, Any]] = [(next(parts), *pair) for pair in _LIMITS_OF_KINDS]
        for each in self._given:
            values = each.values(points) if isinstance(each, Rows) else next(parts)
            groups.append((values, each.lower, each.upper))
        violations = np.zeros(len(points))
        for values, lower, upper in groups:
            if values.size:
                slack = np.where(lower == upper, self.tolerance, 0)
                with np.errstate(invalid="ignore"):
                    misses = np.fmax(np.fmax(lower - slack - values, values - (upper + slack)), 0)
                violations += np.where(np.isnan(values), math.inf, misses).sum(axis=1)
        return np.hstack([values for values, _, _ in groups]), violations


@dataclasses.dataclass(frozen=True)
class RowsOfNumbers:
    """Rows over choices or permutations, whose codes have no sum that means anything."""

    rows: Rows
    space: Space | None

    def __call__(self, x: Floats) -> Floats:
        values: Floats = self.rows.values((self.space.numbers(x) if self.space else x)[None])[0]
        return values


def _on_values(constraint: Rows | Nonlinear, name: str, box: Box | None) -> Rows | Nonlinear:
    if box is None or (box.space is None and box.permutations is None):
        return constraint
    if isinstance(constraint, Nonlinear):
        function = decoding(constraint.function, box.space, False)
        return dataclasses.replace(constraint, function=function)
    is_coded = np.zeros(len(box.lower), bool)
    for place in box.permutation_places():
        is_coded[place] = True
    if box.space:
        options = box.space.options_by_code()
        for column in constraint.columns:
            if (each := options[column]) and not each.are_numbers:
                label = box.space.label(column)
                raise ValueError(f"{name} has variable {label}, whose values are not numbers")
            is_coded[column] |= each is not None
    if not is_coded[constraint.columns].any():
        return constraint
    function = RowsOfNumbers(constraint, box.space)
    return _nonlinear(name, function, (), constraint.lower, constraint.upper, constraint.kept)


def _nonlinear(
    name: str, function: Any, args: tuple[Any, ...], lower: Any, upper: Any, keep: Any
) -> Nonlinear:
    if not callable(function):
        raise TypeError(f"the function of {name} must be callable, not {function!r}")
    low, high = _limits(lower, upper, name)
    kept = np.asarray(keep, bool) & (low < high)
    return Nonlinear(name, function, args, low, high, kept if kept.any() else None)
