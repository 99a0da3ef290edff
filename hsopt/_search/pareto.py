"""The entry point for several objectives."""

import inspect
from types import SimpleNamespace
from typing import Any

from hsopt._methods.base import Method
from hsopt._search.conduct import conduct
from hsopt._search.front import Front
from hsopt._search.front_search import read_front_size
from hsopt._search.minimize import minimize
from hsopt._search.ported import unexpected_keyword

_DEFAULTS = {
    name: parameter.default
    for name, parameter in inspect.signature(minimize).parameters.items()
    if parameter.default is not parameter.empty
}


def pareto(
    fun: Any,
    bounds: Any = None,
    method: str | Method = "auto",
    front_size: int = 100,
    **options: Any,
) -> Front:
    """Searches for the points that no other beats in all of several objectives.

    Args:
        fun: As for `minimize`, but it returns 2 to 64 values, or an `Evaluation` of them. A
            vectorized one returns an array of shape (count, objectives), or an array for each
            objective. A NaN among them leaves the point without a value.
        bounds: As for `minimize`.
        method: "auto", "nsga2" or "mohs", or an instance such as `hsopt.NSGA2(population=50)`.
        front_size: The most points in the answer, up to 10,000.
        options: Any keywords of `minimize` but `target` and `noisy`. `maximize` is one flag, or one
            for each objective; `callback` gets the `Front` so far; `known` may be an earlier one.

    Whatever `fun` raises, and KeyboardInterrupt, carry the front so far as `result`.

    >>> front = pareto(lambda x: (x[0] ** 2, (x[0] - 2) ** 2), [(-5, 5)], front_size=3, seed=1)
    >>> front.fun.round(1).tolist()
    [[0.0, 4.0], [1.0, 1.0], [4.0, 0.0]]
    """
    for name in options.keys() - _DEFAULTS.keys():
        raise unexpected_keyword("pareto", name, [*_DEFAULTS, "front_size"])
    given = _DEFAULTS | options | {"fun": fun, "bounds": bounds, "method": method}
    front: Front = conduct(SimpleNamespace(**given), read_front_size(front_size))
    return front
