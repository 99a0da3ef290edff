"""Reads `known`: points whose values the user has already."""

from typing import Any

import numpy as np

from hsopt._common import batch
from hsopt._common.types import Floats
from hsopt._core.native import SEVERAL, Run
from hsopt._evaluation.constraints import BARE_KNOWN, Constraints
from hsopt._evaluation.evaluations import Evaluations
from hsopt._search.front import Front
from hsopt._search.result import Result
from hsopt._space.bounds import Box
from hsopt._space.space import codes_of


def _points(given: Any, box: Box) -> Floats:
    points, dim = codes_of(box.space, given, "the points of known"), len(box.lower)
    if points.size == 0:
        return np.empty((0, dim))
    if points.shape == (dim,):
        return points[None]
    if points.ndim != 2 or points.shape[1] != dim:
        raise ValueError(f"the points of known must have shape (count, {dim}), not {points.shape}")
    return points


def _columns(
    known: Any, box: Box, limits: Constraints, several: bool
) -> tuple[Floats, Floats, Floats | None]:
    if isinstance(known, Front) and known.evaluations is not None:
        known = known.evaluations
    if isinstance(known, Result):
        if known.evaluations is None:
            return _points([known.x], box), np.array([known.fun]), np.array([known.violation])
        known = known.evaluations
    if isinstance(known, (Evaluations, Front)):
        return _points(known.x, box), known.fun, known.violation
    if not isinstance(known, (tuple, list)) or len(known) != 2:
        raise TypeError(
            f"known must be (points, values), a result or its evaluations, not {known!r:.80}"
        )
    points = _points(known[0], box)
    values, own, sizes = batch.of_points(known[1], len(points), "the values of known", several)
    if limits.nonlinear and sizes is not None:
        raise ValueError(BARE_KNOWN)
    if sizes is None or not any(sizes):
        limits.has_bare_known = sizes is not None
        return points, values, None
    return points, values, limits.measure(points, own, sizes)[1]


def add_known(run: Run, known: Any, box: Box, limits: Constraints) -> None:
    """Call it once the run has its linear constraints."""
    if known is None:
        return
    points, values, violations = _columns(known, box, limits, run.front_size > 0)
    if not (has_value := ~batch.lack_values(values)).any():
        return
    if (count := batch.objective_count(values)) > 1 and run.objectives == SEVERAL:
        run.objectives = count
    if count != run.objectives:
        wanted = "several" if run.objectives == SEVERAL else run.objectives
        raise ValueError(f"the number of objectives is {count} in known, but {wanted} here")
    box.check_inside(points[has_value], "a known point")
    missed = None if violations is None else violations[has_value]
    run.add_known(points[has_value], values[has_value], missed)
