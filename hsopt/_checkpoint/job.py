"""Tells whether a saved run belongs to the objective and constraints at hand."""

import base64
import dataclasses
import hashlib
import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hsopt._checkpoint import digested
from hsopt._checkpoint.fingerprint import fingerprint
from hsopt._common.types import Floats
from hsopt._core import native
from hsopt._evaluation.constraints import Constraints
from hsopt._evaluation.failures import Failed
from hsopt._evaluation.objective import Evaluator
from hsopt._evaluation.runner import Runner
from hsopt._evaluation.trial import Finished
from hsopt._space.space import Space
from hsopt.problems import Problem

_NOISE_TRIALS = 3


def _encode(numbers: ArrayLike) -> str:
    return base64.b64encode(np.asarray(numbers, "<f8").tobytes()).decode()


def _decode(text: str) -> Floats:
    return np.frombuffer(base64.b64decode(text), "<f8").copy()


def _agree(saved: ArrayLike, now: ArrayLike) -> bool:
    """Allows for another machine's rounding."""
    return np.shape(saved) == np.shape(now) and np.allclose(
        saved, now, rtol=1e-9, atol=0, equal_nan=True
    )


@dataclasses.dataclass(frozen=True)
class Record:
    """What a checkpoint says of its problem. Arrays are doubles in base64.

    Attributes:
        problem: The identity of a built-in problem.
        limits: A digest of the linear constraints and of the other constraints' limits.
        fingerprints: Digests by which the functions have been known.
        first_point: The first point of the run.
        first_constraints: The values of the constraint functions there.
        space: The variables' names and the values of choices, if there are any.
        began_with_known: The history starts with a known point, and not with the first.
    """

    problem: str | None
    limits: str
    fingerprints: list[str]
    first_point: str
    first_constraints: str
    space: list[Any] | None = None
    began_with_known: bool = False


class Job:
    """The objective and constraints of one call."""

    def __init__(
        self, evaluator: Evaluator, runner: Runner, constraints: Constraints, space: Space | None
    ) -> None:
        self._space = space.to_json() if space else None
        self._functions = digested.functions(evaluator, constraints.tolerance)
        self._value, self._nonlinear = runner.evaluate, runner.evaluator.nonlinear
        function = evaluator.function
        self._problem = function.identity if isinstance(function, Problem) else None
        self._fingerprint = fingerprint(self._functions)
        arrays = digested.limits(constraints)
        self._limits = hashlib.sha256(" ".join(map(_encode, arrays)).encode()).hexdigest()

    def new_record(self, unbegun: native.Run) -> Record:
        first_point = unbegun.ask()[0]
        return Record(
            self._problem,
            self._limits,
            [self._fingerprint.digest],
            _encode(first_point),
            _encode(self._constraint_values(first_point)),
            self._space,
            not math.isnan(unbegun.outcome().value),
        )

    def check_variables(self, saved: Record) -> None:
        """The core has compared their bounds, but knows no names and no choices' values."""
        for before, now in zip(saved.space or [None], self._space or [None], strict=False):
            if before != now:
                name = (now or before or [None])[0]
                raise ValueError(
                    f"variable {name!r} is different" if name else "the variables are different"
                )

    def adopt(self, saved: Record) -> Record:
        """`saved`, for functions that were found to be the same."""
        digests = [*saved.fingerprints[:1], self._fingerprint.digest]
        return dataclasses.replace(saved, problem=self._problem, fingerprints=digests)

    def with_present_state(self, record: Record) -> Record:
        """`record`, for functions whose counters and logs have since moved on."""
        digests = [*record.fingerprints, fingerprint(self._functions).digest]
        return dataclasses.replace(record, fingerprints=digests)

    def difference(self, saved: Record, made: native.Run | Finished) -> str | None:
        """How this job differs from the one that made a run or an evaluation, if it does."""
        if saved.problem and self._problem and saved.problem != self._problem:
            return f"the problem was {saved.problem} and is now {self._problem}"
        if saved.limits != self._limits:
            return "the constraints are different"
        known = self._fingerprint.digest in saved.fingerprints
        if known and self._fingerprint.complete:
            return None
        first_point = _decode(saved.first_point)
        if not _agree(_decode(saved.first_constraints), self._constraint_values(first_point)):
            noisy = known and any(
                not _agree(*(self._constraint_values(first_point) for _ in range(2)))
                for _ in range(_NOISE_TRIALS)
            )
            if not noisy:
                return "the constraints are different"
        for name, x, value in self._witnesses(made, saved):
            now = self._value(x)
            if _agree(value, now):
                continue
            if known and any(self._value(x) != now for _ in range(_NOISE_TRIALS)):
                return None  # the same code, and noisy: its values prove nothing
            return f"the objective is different: its {name} point gave {value} and now gives {now}"
        return None

    @staticmethod
    def _witnesses(
        run: native.Run | Finished, saved: Record
    ) -> Iterator[tuple[str, Floats, float | list[float]]]:
        """Points that the objective has seen, with its values."""
        if isinstance(run, Finished):
            yield "first", run.points[0], run.batch.values[0].tolist()
            return
        if run.front_size:
            points, values, _, _ = native.read_front(run, 2)
            for x, row in zip(points, values, strict=True):
                if np.isfinite(row).any():  # or else the objective was not called
                    yield "best", x, row.tolist()
            return
        best = run.outcome()
        if best.evaluations:
            yield "best", best.x, best.value
        # Many functions share a best value such as 0.
        history = run.history()
        is_in_order = not (saved.began_with_known or run.in_any_order)
        if best.value.is_integer() and is_in_order and len(history) and history[0, 0] == 1:
            yield "first", _decode(saved.first_point), float(history[0, 1])

    def _constraint_values(self, x: Floats) -> Floats:
        try:
            return np.concatenate([np.empty(0), *(each(x) for each in self._nonlinear)])
        except Failed:
            return np.array([np.nan])
