"""Recognises the points that a user tells, among those that were asked."""

import numpy as np
from numpy.typing import NDArray

from hsopt._common.types import Floats
from hsopt._core.native import Run

Ids = NDArray[np.int64]

# A point that went through a text file with 15 digits still counts as the same.
_ROUNDING = 1e-14
_COARSE_BITS = 20


def _cell(x: Floats) -> bytes:
    """Its first nine digits or so, which such rounding seldom changes."""
    return ((x.view(np.int64) + (1 << (_COARSE_BITS - 1))) >> _COARSE_BITS).tobytes()


class Asked:
    """An index of the points that are out. Equal ones are taken in the order asked."""

    def __init__(self, run: Run) -> None:
        self._run = run
        self._cells: dict[bytes, dict[bytes, dict[int, None]]] = {}
        self._points: dict[int, Floats] = {}
        ids, points = run.outstanding()
        order = np.argsort(ids)
        self.add(ids[order], points[order])

    def add(self, ids: Ids, points: Floats) -> None:
        for identifier, x in zip(ids.tolist(), points.copy(), strict=True):
            self._points[identifier] = x
            self._cells.setdefault(_cell(x), {}).setdefault(x.tobytes(), {})[identifier] = None

    def remove(self, ids: Ids) -> None:
        for identifier in ids.tolist():
            if (x := self._points.pop(identifier, None)) is None:
                continue
            cell = self._cells[key := _cell(x)]
            del cell[x.tobytes()][identifier]
            if not cell[x.tobytes()]:
                del cell[x.tobytes()]
            if not cell:
                del self._cells[key]

    def ids_of(self, told: Floats) -> Ids:
        points, dim = np.ascontiguousarray(told), self._run.dim
        if points.size == 0 or points.shape == (dim,):
            points = points.reshape(-1, dim)
        if points.ndim != 2 or points.shape[1] != dim:
            raise ValueError(f"points must have shape (count, {dim}), not {points.shape}")
        cells = [self._cells.get(_cell(x), {}) for x in points]
        equals = {
            x.tobytes(): iter(cell.get(x.tobytes(), ()))
            for x, cell in zip(points, cells, strict=True)
        }
        found = [next(equals[x.tobytes()], -1) for x in points]
        taken = set(found)
        for row in (row for row, identifier in enumerate(found) if identifier < 0):
            ids = [each for same in cells[row].values() for each in same if each not in taken]
            near = _near(points[row], np.array(ids, np.int64), [self._points[i] for i in ids])
            near = near or [
                i for i in _near(points[row], *self._run.outstanding()) if i not in taken
            ]
            if not near:
                raise ValueError(
                    f"points[{row}] = {points[row].tolist()} was not asked, or has been told "
                    "already; a point must come back with all its digits, and points of your own "
                    "go in Optimizer(known=...)"
                )
            found[row] = min(near)
            taken.add(found[row])
        return np.array(found, np.int64)


def _near(x: Floats, ids: Ids, points: Floats | list[Floats]) -> list[int]:
    asked = np.reshape(points, (len(ids), len(x)))
    near: list[int] = ids[(abs(asked - x) <= _ROUNDING * abs(asked)).all(axis=1)].tolist()
    return near
