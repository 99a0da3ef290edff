"""hsopt as a method of scipy.optimize.minimize."""

import dataclasses
import inspect
import warnings
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hsopt._common.arguments import whole_number
from hsopt._methods.base import as_method
from hsopt._search.minimize import minimize
from hsopt._search.ported import closest_name
from hsopt._search.result import Result
from hsopt._space.bounds import has_kinds, read_box

_USUAL_TOL = 1e-8
_ALIKE = 0.87  # more than SciPy's gtol and tol are
# Their line searches try one point a batch, which nobody would call an iteration.
_DESCENDING = ("auto", "sqp", "lbfgs")


def _for_scipy(result: Result) -> Any:
    from scipy.optimize import OptimizeResult

    return OptimizeResult({name: result[name] for name in result.keys()})  # noqa: SIM118


def _takes_result(callback: Callable[..., Any]) -> bool:
    try:
        return set(inspect.signature(callback).parameters) == {"intermediate_result"}
    except ValueError:  # a built-in without a signature
        return False


class _Iterations:
    """A callback that groups batches into SciPy's iterations, of `least` evaluations or more."""

    def __init__(self, callback: Callable[..., Any] | None, maxiter: object, least: int) -> None:
        self.count, self.reached_limit = 0, False
        self._callback, self._least, self._due = callback, least, least
        self._last = np.inf if maxiter is None else whole_number("maxiter", maxiter)
        self._takes_result = callback is not None and _takes_result(callback)

    def __call__(self, result: Result) -> bool:
        if result.nfev < self._due and result.stop_reason == "running":
            return False
        self.count, self._due, stop = self.count + 1, result.nfev + self._least, None
        if self._callback and self._takes_result:
            stop = self._callback(
                intermediate_result=_for_scipy(dataclasses.replace(result, nit=self.count))
            )
        elif self._callback:
            stop = self._callback(result.x)
        stops = stop is True or stop is np.True_
        self.reached_limit = not stops and self.count >= self._last
        return stops or self.reached_limit


def _start_and_bounds(x0: ArrayLike, bounds: Any) -> tuple[Any, Any]:
    start = np.array(x0, dtype=float, ndmin=1)
    box = read_box(bounds := list(bounds) if isinstance(bounds, Iterator) else bounds, len(start))
    count = len(box.lower)
    if box.space is None and count in (1, len(start)) and (box.lower <= box.upper).all():
        start = start.clip(box.lower, box.upper)
    if not has_kinds(bounds):
        bounds = list(zip(box.lower, box.upper, strict=True))
    if count == 1 and len(start) > 1:
        bounds = (list(bounds) if isinstance(bounds, Iterable) else [bounds]) * len(start)
    return start, bounds


def _unfinished(result: Result, limit: str) -> Result:
    """As in SciPy, a search that one of its limits cut short has not succeeded."""
    _, _, faults = result.message.partition(".")
    message = f"{limit} was reached.{faults}"
    return dataclasses.replace(result, success=False, message=message)


def scipy_method(
    fun: Callable[..., Any],
    x0: ArrayLike,
    args: Any = (),
    bounds: Any = None,
    constraints: Any = (),
    callback: Callable[..., Any] | None = None,
    **options: Any,
) -> Any:
    """Pass this as `method` to scipy.optimize.minimize.

    `options` takes the arguments of `hsopt.minimize`, and SciPy's `maxfev`, `maxfun`, `maxiter` and
    `disp`. Others, such as `jac`, are ignored. With one of SciPy's limits, the search ends when it
    has converged to `tol` (by default 1e-8), and fails if the limit comes first. `x0` is clipped to
    the bounds, as in SciPy.

    >>> from scipy.optimize import minimize, rosen
    >>> minimize(rosen, [-1.2, 1], method=scipy_method, tol=1e-8).x.round(4).tolist()
    [1.0, 1.0]
    """
    start, box = _start_and_bounds(x0, bounds)
    budget = next((name for name in ("maxfev", "maxfun") if options.get(name) is not None), None)
    maxiter = options.get("maxiter")
    known = inspect.signature(minimize).parameters
    settings: dict[str, Any] = {
        "max_evals": budget and options[budget],
        "progress": bool(options.get("disp")),
    }
    settings.update((key, value) for key, value in options.items() if key in known)
    for name in options.keys() - known.keys():
        for meant in closest_name(name, known, _ALIKE):
            warnings.warn(f"the option {name} is ignored; did you mean {meant}?", stacklevel=3)
    converges = not settings.get("noisy")
    if converges and (budget or maxiter is not None) and settings.get("tol") is None:
        settings["tol"] = _USUAL_TOL
    descends = as_method(settings.get("method", "auto")).name in _DESCENDING
    iterations = _Iterations(callback, maxiter, len(start) + 1 if descends else 1)
    watched = callback is not None or maxiter is not None
    result = minimize(
        fun,
        box,
        args=args,
        x0=start,
        constraints=constraints,
        callback=iterations if watched else None,
        **settings,
    )
    if watched:
        result = dataclasses.replace(result, nit=iterations.count)
    if result.stop_reason == "callback" and iterations.reached_limit:
        result = _unfinished(result, "maxiter")
    elif converges and result.stop_reason == "max_evals" and budget and "max_evals" not in options:
        result = _unfinished(result, budget)
    return _for_scipy(result)
