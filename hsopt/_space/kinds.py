"""The kinds of variable that stand in `bounds`."""

import dataclasses
import itertools
import math
import numbers
import reprlib
from collections.abc import Iterable
from typing import Any

import numpy as np

from hsopt._common.arguments import flag, real_number, whole_number
from hsopt._core.native import MAX_CHOICES, MAX_DIM
from hsopt._space.options import Options


@dataclasses.dataclass(frozen=True)
class _Range:
    lower: float | None = None
    upper: float | None = None
    log: bool = False
    size: int | None = None

    def __post_init__(self) -> None:
        lower, upper = self.limits
        _check_size(self.size)
        if lower > upper:
            raise ValueError(f"the bounds of {self} are reversed")
        if _strict_flag("log", self.log) and lower <= 0:
            raise ValueError(f"a log scale needs a positive lower bound, unlike {self}")

    @property
    def limits(self) -> tuple[float, float]:
        """The bounds as numbers."""
        return (
            -math.inf if self.lower is None else real_number("lower", self.lower),
            math.inf if self.upper is None else real_number("upper", self.upper),
        )


@dataclasses.dataclass(frozen=True)
class Real(_Range):
    """A real variable.

    Attributes:
        lower: None or infinite where there is no bound.
        upper: The same.
        log: Search its logarithm, as suits a positive variable that may span decades.
        size: So many such variables in a row; under a name, an array.

    >>> bounds = [Real(1e-12, 1e-3, log=True), (0, 5)]
    >>> result = hsopt.minimize(lambda x: (x[0] * 1e9 - 2) ** 2 + x[1], bounds, tol=1e-8, seed=1)
    >>> f"{result.x[0]:.4g}"
    '2e-09'
    """


@dataclasses.dataclass(frozen=True)
class Integer(_Range):
    """A whole number from `lower` to `upper`, both included. The arguments are those of `Real`.

    >>> hsopt.minimize(lambda x: abs(x["layers"] - 2.7), {"layers": Integer(1, 8)}).x
    {'layers': 3}
    """

    def __post_init__(self) -> None:
        super().__post_init__()
        if np.ceil(self.limits[0]) > np.floor(self.limits[1]):
            raise ValueError(f"the bounds of {self} hold no integer")


@dataclasses.dataclass(frozen=True, init=False)
class Choice:
    """One of some values, which may be any objects.

    Attributes:
        values: The values, each once.
        ordered: Neighbours in the list are alike, as catalogue sizes are. Otherwise the order of
            the list changes nothing but chance.
        size: So many such variables in a row; under a name, an array.

    >>> hsopt.minimize(lambda x: len(x["alloy"]), {"alloy": Choice(["steel", "tin", "brass"])}).x
    {'alloy': 'tin'}
    """

    values: tuple[Any, ...]
    ordered: bool
    size: int | None

    def __init__(
        self, values: Iterable[Any], ordered: bool = False, size: int | None = None
    ) -> None:
        _check_size(size)
        listed = _distinct("Choice", values, MAX_CHOICES)
        vars(self).update(values=listed, ordered=_strict_flag("ordered", ordered), size=size)


@dataclasses.dataclass(frozen=True, init=False)
class Permutation:
    """An order of 0 to `items - 1`, or of the items of a list.

    Attributes:
        items: A count, or the items, each once.

    >>> stops = {"route": Permutation(["b", "c", "a"])}
    >>> hsopt.minimize(lambda x: sum(x["route"] != ["a", "b", "c"]), stops).x["route"].tolist()
    ['a', 'b', 'c']
    """

    items: int | tuple[Any, ...]

    def __init__(self, items: int | Iterable[Any]) -> None:
        if isinstance(items, numbers.Number):
            vars(self)["items"] = whole_number("a Permutation's count", items, most=MAX_DIM)
        else:
            vars(self)["items"] = _distinct("Permutation", items, MAX_DIM)


def _strict_flag(name: str, value: Any) -> bool:
    """A number in its place is meant as a step or a size, as in `range` or `linspace`."""
    if isinstance(value, numbers.Real) and value not in (0, 1):
        raise TypeError(
            f"{name} must be True or False, not {value!r}; for several variables write size=, and "
            "for steps Choice(range(...), ordered=True)"
        )
    return flag(name, value)


def _check_size(size: object) -> None:
    if size is not None:
        whole_number("size", size, most=MAX_DIM)


def _distinct(kind: str, given: Any, most: int) -> tuple[Any, ...]:
    call = f"{kind}({reprlib.repr(given)})"
    if isinstance(given, (str, bytes)) or not isinstance(given, Iterable):
        raise TypeError(f"{call} needs a list of values")
    if isinstance(given, (set, frozenset)):
        raise TypeError(f"{call}: a set's order differs from run to run, so pass sorted(...)")
    if isinstance(given, np.ndarray) and given.ndim == 1:
        given = given.tolist()
    values = tuple(itertools.islice(given, most + 1))
    if not 0 < len(values) <= most:
        raise ValueError(
            f"{call} needs from 1 to {most:,} values" if values else f"{call} is empty"
        )
    options = Options(values)
    for index, value in enumerate(values):
        if options.index(value) != index:
            raise ValueError(f"{call} has the repeated value {reprlib.repr(value)}")
    return values
