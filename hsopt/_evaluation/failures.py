"""What becomes of an exception from an objective or a constraint function."""

import dataclasses
import sys
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from hsopt._common.types import Floats
from hsopt._evaluation.objective import Evaluator
from hsopt._space.space import Space

_LONGEST_TEXT = 2000
_MOST_NUMBERS_SHOWN = 200
_MOST_POINTS_SHOWN = 5
_EVALUATING = "hsopt was evaluating"


class Policy(NamedTuple):
    """Whether failures are skipped, and the seconds that an evaluation and the run may take."""

    skip: bool = False
    timeout: float | None = None
    max_time: float | None = None


def skips_errors(on_error: object) -> bool:
    if not isinstance(on_error, str) or on_error not in ("raise", "skip"):
        raise ValueError(f"on_error must be 'raise' or 'skip', not {on_error!r}")
    return on_error == "skip"


def describe(error: BaseException) -> str:
    """Its type and text. A long text keeps both ends: a program's last words are at the end."""
    try:
        text = str(error)
    except Exception:
        text = ""
    if len(text) > _LONGEST_TEXT:
        text = f"{text[: _LONGEST_TEXT // 2]} ... {text[-_LONGEST_TEXT // 2 :]}"
    text = text.encode(errors="backslashreplace").decode()  # lone surrogates cannot be stored
    return type(error).__name__ + (f": {text}" if text else "")


class Failed(Exception):
    """A user's function raised, as opposed to returning something that cannot be read."""


class _Guarded:
    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function

    def call(self, *arguments: Any) -> Any:
        try:
            return self._function(*arguments)
        except Exception as error:
            raise Failed(describe(error)) from error


def guarded(evaluator: Evaluator) -> Evaluator:
    """`evaluator`, with functions that raise nothing but `Failed`, interrupts aside."""
    others = tuple(
        dataclasses.replace(each, function=_Guarded(each.function).call)
        for each in evaluator.nonlinear
    )
    function = _Guarded(evaluator.function).call
    return dataclasses.replace(evaluator, function=function, nonlinear=others)


class Note(Exception):
    """Python 3.10 prints no notes, but it prints the exceptions that came before."""


def _shown(points: Floats) -> str:
    """With all their digits, so that the call can be repeated."""
    return np.array2string(
        points,
        max_line_width=sys.maxsize,
        separator=", ",
        formatter={"float": lambda value: repr(float(value))},
        threshold=_MOST_NUMBERS_SHOWN,
    )


def name_points(error: BaseException, points: Floats) -> None:
    """Adds a note on where `error` arose, and sets its `points`, unless it has its own."""
    if len(points) == 1:
        note = f"{_EVALUATING} x = {_shown(points[0])}"
    else:
        note = f"{_EVALUATING} these {len(points)} points in one call:\n{_shown(points)}"
    add_note(error, note)
    vars(error).setdefault("points", points.copy())


def add_note(error: BaseException, note: str) -> None:
    """Once, and so that every Python shows it."""
    notes = vars(error).setdefault("__notes__", [])  # an exception may be frozen
    if note in notes:
        return
    notes.append(note)
    if not hasattr(error, "add_note"):
        _chain(error, Note(note))


def restate_points(error: BaseException, space: Space) -> None:
    """Turns what `name_points` added into the user's names and values."""
    attributes = vars(error)
    notes, codes = attributes.get("__notes__", [""]), attributes.get("points")
    is_ours = isinstance(codes, np.ndarray) and codes.shape[1:] == (space.dim,)
    if not (is_ours and notes and str(notes[-1]).startswith(_EVALUATING)):
        return
    points = attributes["points"] = space.points(attributes["points"])
    with np.printoptions(floatmode="unique", threshold=_MOST_NUMBERS_SHOWN):
        shown = [repr(x if space.is_named else x.tolist()) for x in points[:_MOST_POINTS_SHOWN]]
    head = "x = " if len(points) == 1 else f"{len(points)} points in one call, among them:\n"
    coded, notes[-1] = notes[-1], f"{_EVALUATING} {head}" + "\n".join(shown)
    for each in _and_earlier(error):
        if isinstance(each, Note) and each.args == (coded,):
            each.args = (notes[-1],)


def _earlier(error: BaseException) -> BaseException | None:
    return error.__cause__ or (None if error.__suppress_context__ else error.__context__)


def _and_earlier(error: BaseException) -> list[BaseException]:
    """The exceptions that a traceback shows, the last first. They may form a ring."""
    chain = [error]
    while (earlier := _earlier(chain[-1])) and not any(earlier is each for each in chain):
        chain.append(earlier)
    return chain


def _chain(error: BaseException, first: BaseException) -> None:
    earliest = _and_earlier(error)[-1]
    if not _earlier(earliest):
        BaseException.__setattr__(earliest, "__cause__", first)
