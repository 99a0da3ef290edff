"""The values of a choice, or the items of a permutation."""

import functools
import numbers
from typing import Any

import numpy as np
from numpy.typing import NDArray


def _is_exact(value: object) -> bool:
    """Whether a double holds it."""
    if isinstance(value, numbers.Integral):
        return abs(int(value)) <= 2**53
    return isinstance(value, (float, np.floating))


def _same(a: Any, b: Any) -> bool:
    if isinstance(a, np.ndarray) or isinstance(b, np.ndarray):  # == would take [3] for 3
        return a is b or np.array_equal(a, b)
    try:
        return a is b or bool(a == b)
    except ValueError:
        return bool(np.array_equal(a, b))


class Options:
    """Goes from indices to values and back."""

    def __init__(self, values: tuple[Any, ...]) -> None:
        self.values = values

    def __reduce__(self) -> tuple[Any, ...]:
        return Options, (self.values,)

    @functools.cached_property
    def array(self) -> NDArray[Any]:
        """Of whole numbers or of reals if they all are; otherwise of objects."""
        if all(isinstance(value, (bool, np.bool_)) for value in self.values):
            return np.array(self.values, bool)
        if not all(map(_is_exact, self.values)):
            return np.fromiter(self.values, object, len(self.values))
        is_whole = all(isinstance(value, numbers.Integral) for value in self.values)
        return np.array(self.values, np.int64 if is_whole else float)

    @property
    def are_numbers(self) -> bool:
        return self.array.dtype != object

    @functools.cached_property
    def _places(self) -> dict[Any, int]:
        try:
            return {value: index for index, value in reversed(list(enumerate(self.values)))}
        except TypeError:
            return {}

    def index(self, value: Any) -> int | None:
        """Of the first value that equals it. One that was copied may only be equal."""
        try:
            return self._places[value]
        except (KeyError, TypeError):
            return next((i for i, each in enumerate(self.values) if _same(each, value)), None)
