"""An objective with its arguments and its constraint functions."""

import dataclasses
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from hsopt._common import batch
from hsopt._common.arguments import flag
from hsopt._common.batch import Batch
from hsopt._common.types import Floats
from hsopt._evaluation.command.command import Command
from hsopt._evaluation.compiled import Compiled, as_compiled
from hsopt._evaluation.constraints import Nonlinear
from hsopt._evaluation.decoding import decoding
from hsopt._space.space import Space
from hsopt.problems import Problem


@dataclasses.dataclass(frozen=True)
class Evaluator:
    """Evaluates points, here or in a worker. It can be pickled if its functions can.

    Attributes:
        worst: The value of a point at which a kept constraint forbids calling the objective, or
            its values.
        several: The function gives several objectives.
    """

    function: Callable[..., Any]
    args: tuple[Any, ...]
    vectorized: bool
    nonlinear: tuple[Nonlinear, ...] = ()
    worst: float | list[float] = math.inf
    several: bool = False

    @property
    def may_skip_calls(self) -> bool:
        return any(each.kept is not None for each in self.nonlinear)

    def __call__(self, points: Floats) -> Batch:
        if self.vectorized and not self.nonlinear:
            return self._objective(points)
        if self.vectorized and not self.may_skip_calls:
            rows = [[each(x) for each in self.nonlinear] for x in points]
            return _extended(self._objective(points), rows)
        return batch.joined([self._point(x) for x in points])

    def _objective(self, points: Floats) -> Batch:
        if not self.vectorized:
            return batch.of_point(self.function(points[0].copy(), *self.args), self.several)
        count, dim = points.shape
        return batch.of_objective(
            self.function(points.copy(), *self.args), count, dim, self.several
        )

    def _point(self, x: Floats) -> Batch:
        """Constraints go first, so that every finished call of the objective is counted."""
        row = [each(x) for each in self.nonlinear]
        if self.may_skip_calls and any(map(Nonlinear.forbids, self.nonlinear, row)):
            found = Batch(np.array([self.worst]), np.empty((1, 0)), batch.NO_CONSTRAINTS)
        else:
            found = self._objective(x[None])
            if self.may_skip_calls and any(found.sizes or ()):
                raise ValueError(
                    "a constraint function with keep_feasible skips calls of the objective, so the "
                    "objective cannot return constraints too: leave out keep_feasible, and have "
                    "the objective return NaN where it must not go on"
                )
        return _extended(found, [row]) if row else found


def _extended(found: Batch, rows: list[list[Floats]]) -> Batch:
    if found.sizes is None:
        return found
    first, *others = (found.sizes + tuple(map(len, row)) for row in rows)
    for sizes in others:
        if sizes != first:
            raise batch.changed(first, sizes)
    table = np.array([np.concatenate(row) for row in rows])
    return Batch(found.values, np.hstack([found.constraints, table]), first)


def stated_objectives(fun: Any) -> int | None:
    """Their number, if it is known without a call."""
    if isinstance(fun, (Problem, Compiled)):
        return fun.objectives
    return 1 if as_compiled(fun) else None


def make_evaluator(
    fun: Any,
    args: tuple[Any, ...],
    vectorized: bool,
    nonlinear: tuple[Nonlinear, ...] | None = None,
    maximize: Any = False,
    space: Space | None = None,
    several: bool = False,
) -> Evaluator:
    compiled = fun if isinstance(fun, Compiled) else as_compiled(fun)
    if args and (compiled or isinstance(fun, Problem)):
        raise TypeError("args cannot be passed to a built-in or compiled objective")
    if not compiled and not callable(fun):
        raise TypeError(f"fun must be callable, not {fun!r}")
    in_batches = not compiled and (flag("vectorized", vectorized) or isinstance(fun, Problem))
    if several and isinstance(fun, Command):
        fun = fun._with_several_values()
    worst = np.where(maximize, -math.inf, math.inf).tolist()
    return Evaluator(
        decoding(compiled or fun, space, in_batches),
        args,
        in_batches,
        nonlinear or (),
        worst,
        several,
    )
