"""Reads `bounds` and `integrality`."""

import math
import numbers
import reprlib
from collections.abc import Iterator, Mapping, Sized
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hsopt._common.types import Floats
from hsopt._common.values import floats
from hsopt._core.native import MAX_DIM
from hsopt._space.kinds import Choice, Integer, Permutation, Real
from hsopt._space.options import Options
from hsopt._space.space import Slot, Space

Marks = NDArray[np.uint8]

_KINDS = (Real, Integer, Choice, Permutation)
_LARGEST_INTEGER = 2**53


class Box(NamedTuple):
    """The variables as the core takes them, which checks the values. None marks no variable.

    Attributes:
        space: None if the user's point is the core's.
    """

    lower: Floats
    upper: Floats
    logarithmic: Marks | None = None
    integer: Marks | None = None
    unordered: Marks | None = None
    permutations: NDArray[np.int32] | None = None
    space: Space | None = None

    def permutation_places(self) -> list[slice]:
        firsts = () if self.permutations is None else np.flatnonzero(self.permutations).tolist()
        return [slice(first, first + int(self.upper[first]) + 1) for first in firsts]

    def check_inside(self, codes: Floats, what: str) -> None:
        """The core does so too, but knows no names."""
        if self.space is None or not self.space.is_named:
            return
        for row, index in np.argwhere(~((codes >= self.lower) & (codes <= self.upper)))[:1]:
            raise ValueError(
                f"variable {self.space.label(index)} of {what} is {codes[row, index]:.15g}, "
                f"outside its bounds ({self.lower[index]:.15g}, {self.upper[index]:.15g})"
            )
        for place in self.permutation_places():
            if (np.sort(codes[:, place]) != np.arange(place.stop - place.start)).any():
                name = self.space.label(place.start).removesuffix("[0]")
                raise ValueError(f"variable {name} of {what} must hold each of its items once")


class _Entry(NamedTuple):
    slot: Slot
    limits: Any
    is_logarithmic: bool = False
    is_unordered: bool = False
    is_permutation: bool = False


def _pair(item: Any) -> Any:
    if isinstance(item, (tuple, list, np.ndarray)) and len(item) == 2:
        lower, upper = item
        return -math.inf if lower is None else lower, math.inf if upper is None else upper
    return item


def _entry(name: str | None, item: Any) -> _Entry:
    size = getattr(item, "size", None) if isinstance(item, _KINDS) else None
    size = None if size is None else int(size)
    if isinstance(item, Choice):
        slot = Slot(name, size, True, Options(item.values))
        return _Entry(slot, (0, len(item.values) - 1), is_unordered=not item.ordered)
    if isinstance(item, Permutation):
        options = Options(item.items) if isinstance(item.items, tuple) else None
        size = item.items if isinstance(item.items, int) else len(item.items)
        return _Entry(Slot(name, size, True, options), (0, size - 1), is_permutation=True)
    if isinstance(item, Integer):  # past these, an array of integers would not hold it
        limits = [x if abs(x) < 2**63 else math.copysign(_LARGEST_INTEGER, x) for x in item.limits]
        return _Entry(Slot(name, size, True, None), limits, item.log)
    if isinstance(item, Real):
        return _Entry(Slot(name, size, False, None), item.limits, item.log)
    return _Entry(Slot(name, None, False, None), _pair(item))


def _named_entry(name: object, item: Any) -> _Entry:
    if not isinstance(name, str):
        raise TypeError(f"a variable's name must be text, not {name!r}")
    if not isinstance(item, _KINDS):
        try:
            if not isinstance(item, (tuple, list, np.ndarray)) or len(item) != 2:
                raise TypeError
            item = Real(*item)
        except TypeError:
            raise TypeError(
                f"variable {name!r} must be a (lower, upper) pair, or a Real, an Integer, a Choice "
                f"or a Permutation, not {reprlib.repr(item)}{_advice_for(item)}"
            ) from None
        except ValueError as error:
            raise ValueError(f"variable {name!r}: {error}") from None
    return _entry(name, item)


def _advice_for(item: Any) -> str:
    if isinstance(item, (numbers.Number, str)):
        return f"; to fix it, write hsopt.Choice([{item!r}])"
    if isinstance(item, (list, tuple, range, set)):
        return "; for one of these values, write hsopt.Choice([...])"
    return ""


def _check_count(count: int) -> None:
    if count > MAX_DIM:
        raise ValueError(f"bounds has {count:,} variables; the limit is {MAX_DIM:,}")


def _from_pairs(pairs: Any) -> Box:
    pairs = floats("bounds", pairs)
    if pairs.ndim == 2 and pairs.shape[1] == 2 and len(pairs):
        return Box(np.array(pairs[:, 0]), np.array(pairs[:, 1]))
    fault = f"bounds must be a (lower, upper) pair for each variable, not shape {pairs.shape}"
    if pairs.shape == (2,):
        fault += f"; for n such variables write [({pairs[0]:g}, {pairs[1]:g})] * n"
    if pairs.ndim == 1 and pairs.size:
        fault += "; a starting point goes in x0="
    if pairs.ndim == 2 and len(pairs) == 2:
        fault += "; for a row of each, write zip(lower, upper)"
    raise ValueError(fault)


def _from_entries(entries: list[_Entry]) -> Box:
    lower, upper, *_ = _from_pairs([each.limits for each in entries])
    slots, _, logarithmic, unordered, ordering = zip(*entries, strict=True)
    sizes = np.array([slot.size or 1 for slot in slots])
    _check_count(sizes.sum())

    def marks(flags: Any) -> Marks | None:
        return np.repeat(np.array(flags, np.uint8), sizes) if any(flags) else None

    permutations = np.zeros(sizes.sum(), np.int32)
    permutations[sizes.cumsum() - sizes] = sizes * np.array(ordering)
    whole = [slot.is_whole for slot in slots]
    needs_space = all(whole) or any(slot.name is not None or slot.options for slot in slots)
    return Box(
        np.repeat(lower, sizes),
        np.repeat(upper, sizes),
        marks(logarithmic),
        marks(whole),
        marks(unordered),
        permutations if any(ordering) else None,
        Space(slots) if needs_space else None,
    )


def has_kinds(bounds: Any) -> bool:
    """Whether they are more than pairs of numbers."""
    if isinstance(bounds, (list, tuple)) or getattr(bounds, "dtype", None) == np.object_:
        return any(isinstance(item, _KINDS) for item in bounds)
    return isinstance(bounds, (Mapping, *_KINDS))


def read_box(bounds: Any, dim: int | None = None) -> Box:
    """`dim` stretches a scipy Bounds of scalars, and lets the bounds be left out."""
    if bounds is None and not dim:
        raise ValueError("bounds are needed, a (lower, upper) pair for each variable, or else x0")
    if bounds is None:
        bounds = np.broadcast_to([-math.inf, math.inf], (dim or 0, 2))
    elif hasattr(bounds, "lb") and hasattr(bounds, "ub"):
        bounds = np.column_stack(np.broadcast_arrays(bounds.lb, bounds.ub))
        if len(bounds) == 1 and dim:
            bounds = np.broadcast_to(bounds, (dim, 2))
    elif isinstance(bounds, (Iterator, *_KINDS)):
        bounds = list(bounds) if isinstance(bounds, Iterator) else [bounds]
    if isinstance(bounds, Sized):
        _check_count(len(bounds))
    if isinstance(bounds, Mapping):
        if not bounds:
            raise ValueError("bounds is an empty dict, and so has no variable")
        return _from_entries([_named_entry(*each) for each in bounds.items()])
    if has_kinds(bounds):
        return _from_entries([_entry(None, item) for item in bounds])
    if isinstance(bounds, (list, tuple)) or getattr(bounds, "dtype", None) == np.object_:
        bounds = [_pair(item) for item in bounds]
    return _from_pairs(bounds)


def with_integrality(box: Box, integrality: ArrayLike | None) -> Box:
    """A variable is an integer if either says so."""
    if integrality is None:
        return box
    if box.space and box.space.is_named:
        raise ValueError("named variables take no integrality: make each a hsopt.Integer")
    marks = read_integrality(integrality, len(box.lower))
    return box._replace(integer=marks if box.integer is None else marks | box.integer)


def read_integrality(integrality: ArrayLike, dim: int) -> Marks:
    marks = floats("integrality", integrality)
    if marks.shape not in ((), (1,), (dim,)) or not np.isin(marks, (0, 1)).all():
        raise ValueError(
            f"integrality must be one boolean, or one for each of the {dim} variables, "
            f"not {reprlib.repr(integrality)}"
        )
    return np.ascontiguousarray(np.broadcast_to(marks, dim), dtype=np.uint8)
