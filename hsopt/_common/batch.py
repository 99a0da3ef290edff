"""What objectives and constraint functions return, as arrays."""

import dataclasses
import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hsopt._common.evaluation import Evaluation
from hsopt._common.types import Floats
from hsopt._common.values import many_values, one_value, real_array

KINDS = ("le", "ge", "eq")
NO_CONSTRAINTS = (0, 0, 0)
IN_ROWS = "Points come in rows, not in columns as in SciPy: pass lambda points: fun(points.T)"

Sizes = tuple[int, ...]
"""How many values an Evaluation has of each kind, and then each constraint function."""


class Batch(NamedTuple):
    """The values of some points, and a row of constraint values for each.

    `sizes` is None if the objective gave only a bare NaN, which says nothing of its constraints.
    Several objectives have a row for each point, but a NaN or an infinity may stand for all.
    """

    values: Floats
    constraints: Floats
    sizes: Sizes | None


def flat_values(found: Any, source: str) -> Floats:
    """One point's values, from a number, an array or a list of those."""
    if isinstance(found, (list, tuple)) and not all(isinstance(item, float) for item in found):
        return np.concatenate([real_array(item, source).ravel() for item in found])
    return real_array(found, source).ravel()


def are_truths(found: Any) -> bool:
    """Whether it is or holds True or False, as a comparison gives."""
    if isinstance(found, (list, tuple)):
        return any(are_truths(item) for item in found if not isinstance(item, float))
    return isinstance(found, bool) or getattr(found, "dtype", None) == np.bool_


def _constraints_of(found: Evaluation) -> list[tuple[Any, str]]:
    """Each kind with its name. `le=[mass <= 5]` would hold just where the mass is too great."""
    kinds = [(getattr(found, kind), f"an Evaluation's {kind}") for kind in KINDS]
    for values, source in kinds:
        if are_truths(values):
            raise TypeError(
                f"{source} must be numbers, not True or False: for mass <= 5 write le=[mass - 5], "
                "and for a fault that has no measure le=[float(is_faulty)]"
            )
    return kinds


def _columns(found: Any, count: int, source: str) -> Floats:
    if isinstance(found, (list, tuple)):
        return np.hstack([np.empty((count, 0)), *(_columns(item, count, source) for item in found)])
    array = real_array(found, source)
    if array.ndim > 2 or len(array) != count:
        raise ValueError(
            f"{source} must have shape ({count},) or ({count}, constraints), a row for each "
            f"point, not {array.shape}"
        )
    return array.reshape(count, -1)


def describe(sizes: Sizes) -> str:
    counts = [f"{size} in {kind}" for kind, size in zip(KINDS, sizes, strict=False) if size]
    counts += [f"{size} from a constraint function" for size in sizes[len(KINDS) :]]
    return ", ".join(counts) or "none"


class SizesError(ValueError):
    """The number of constraint values changed."""


def changed(before: Sizes, now: Sizes) -> SizesError:
    is_one_bare = any(before[: len(KINDS)]) != any(now[: len(KINDS)])
    return SizesError(
        f"the number of constraint values must not change: earlier calls gave {describe(before)}, "
        f"and this one gave {describe(now)}"
        + "; where a point cannot be evaluated, return NaN and not a penalty"
        * is_one_bare
    )


class ObjectivesError(ValueError):
    """The number of objectives is not what it must be."""


def objective_count(values: Floats) -> int:
    return values.shape[1] if values.ndim == 2 else 1


def lack_values(values: Floats) -> NDArray[np.bool_]:
    """For each point, whether a value is NaN."""
    lacking: NDArray[np.bool_] = np.isnan(values if values.ndim == 1 else values.max(axis=1))
    return lacking


def widened(values: Floats, objectives: int) -> Floats:
    """With so many for each point, if that is more than one."""
    if objectives <= 1 or values.shape[1:] == (objectives,):
        return values
    if values.ndim == 1:
        return np.repeat(values[:, None], objectives, axis=1)
    raise ObjectivesError(
        f"the number of objectives must not change: earlier calls gave {objectives} values, and "
        f"this one gave {values.shape[1]}"
    )


def _several(rows: Floats) -> Floats:
    if rows.shape[1] > 1:
        return np.array(rows, order="C")  # the function may fill the same array again
    if rows.size and np.isnan(rows).all():
        return np.full(len(rows), np.nan)
    raise ObjectivesError(
        f"this call gave {('no value', 'one value')[rows.shape[1]]} for a point, but a front needs "
        "the same number of objectives, two or more, from every call; for one objective, use "
        "hsopt.minimize"
    )


def _rows(found: Any, count: int, source: str) -> Floats:
    array = real_array(found, source)
    if array.ndim == 1 and count in (1, len(array)):
        array = array.reshape(count, -1)
    if array.ndim != 2 or len(array) != count:
        raise ValueError(
            f"{source} must have shape ({count}, objectives), a row for each point, not "
            f"{array.shape}"
        )
    return _several(array)


def of_point(found: Any, several: bool = False) -> Batch:
    """What an objective returned for one point."""
    if several:
        found = found if isinstance(found, Evaluation) else Evaluation(found)
    elif not isinstance(found, Evaluation):
        value = one_value(found)
        return Batch(
            np.array([value]), np.empty((1, 0)), None if math.isnan(value) else NO_CONSTRAINTS
        )
    parts = [flat_values(each, source) for each, source in _constraints_of(found)]
    if several:
        values = _several(flat_values(found.fun, "the objective's values")[None])
    else:
        values = np.array([one_value(found.fun)])
    sizes = tuple(map(len, parts))
    is_bare = not any(sizes) and lack_values(values)[0]
    return Batch(values, np.concatenate(parts)[None], None if is_bare else sizes)


def has_evaluations(found: Any) -> bool:
    if isinstance(found, (list, tuple)):
        return Evaluation in map(type, found)
    return isinstance(found, Evaluation)


def _is_uneven(rows: Sequence[Any]) -> bool:
    return len({len(row) if isinstance(row, (list, tuple)) else np.size(row) for row in rows}) > 1


def of_points(found: Any, count: int, source: str, several: bool = False) -> Batch:
    """The values of several points, in any form that a vectorized objective may return."""
    if isinstance(found, (list, tuple)) and (
        has_evaluations(found) or (several and _is_uneven(found))
    ):
        if len(found) != count:
            raise ValueError(f"{source} must be {count}, one for each point, not {len(found)}")
        return joined([of_point(item, several) for item in found])
    if not isinstance(found, Evaluation):
        found = Evaluation(found)
    elif count == 1 and np.ndim(found.fun) <= several:
        return of_point(found, several)
    # A copy, in case the function fills the same array again before this one is read.
    values = (
        _rows(found.fun, count, source) if several else many_values(found.fun, count, source).copy()
    )
    parts = [_columns(each, count, name) for each, name in _constraints_of(found)]
    sizes = tuple(part.shape[1] for part in parts)
    is_bare = not any(sizes) and lack_values(values).all()
    return Batch(values, np.ascontiguousarray(np.hstack(parts)), None if is_bare else sizes)


def _stacked(found: Any, count: int) -> Any:
    """Arrays in a list are objectives, as an Evaluation's are constraints. Told apart by their
    lengths, they would be taken for points in a batch with as many points as objectives."""
    if isinstance(found, Evaluation):
        return dataclasses.replace(found, fun=_stacked(found.fun, count))
    if not isinstance(found, (list, tuple)) or not found:
        return found
    if any(isinstance(each, (list, tuple)) for each in found) and isinstance(found, list):
        return found
    if not all(np.ndim(each) for each in found):
        return found
    if any(np.shape(each) not in ((count,), (count, 1)) for each in found):
        raise ValueError(
            f"a vectorized objective must return an array of shape ({count}, objectives), or for "
            f"each objective an array of {count} values; np.array(rows) makes the first of rows"
        )
    return np.column_stack(found)


def of_objective(found: Any, count: int, dim: int, several: bool = False) -> Batch:
    """`of_points`, with advice if the objective seems written for SciPy's `vectorized`."""
    try:
        return of_points(
            _stacked(found, count) if several else found,
            count,
            "the values of a vectorized objective",
            several,
        )
    except ValueError as error:
        if getattr(found, "shape", None) != (dim,):
            raise
        raise ValueError(f"{error}. {IN_ROWS}") from None


def shaped(batch: Batch, sizes: Sizes, objectives: int = 1) -> Batch:
    """`batch` with those sizes, which a bare NaN takes on."""
    if objectives > 1:
        batch = batch._replace(values=widened(batch.values, objectives))
    if batch.sizes is None:
        return Batch(batch.values, np.full((len(batch.values), sum(sizes)), np.nan), sizes)
    if batch.sizes != sizes:
        raise changed(sizes, batch.sizes)
    return batch


def joined(batches: Sequence[Batch]) -> Batch:
    if len(batches) == 1:
        return batches[0]
    sizes = next((batch.sizes for batch in batches if batch.sizes is not None), None)
    objectives = next((batch.values.shape[1] for batch in batches if batch.values.ndim == 2), 1)
    parts = [shaped(batch, sizes or NO_CONSTRAINTS, objectives) for batch in batches]
    values, constraints, _ = zip(*parts, strict=True)
    return Batch(np.concatenate(values), np.concatenate(constraints), sizes)
