"""The main entry point."""

from collections.abc import Callable
from types import SimpleNamespace
from typing import Any, Literal

from numpy.typing import ArrayLike

from hsopt._common.arguments import Seed
from hsopt._files.text import PathLike
from hsopt._methods.base import Method
from hsopt._search.conduct import conduct
from hsopt._search.ported import refuse_keywords
from hsopt._search.result import Result


def minimize(
    fun: Any,
    bounds: Any = None,
    method: str | Method = "auto",
    args: Any = (),
    x0: Any = None,
    maximize: bool = False,
    integrality: ArrayLike | None = None,
    constraints: Any = (),
    max_evals: float | None = None,
    max_time: float | None = None,
    target: float | None = None,
    seed: Seed = None,
    vectorized: bool = False,
    workers: Any = 1,
    callback: Callable[[Result], Any] | None = None,
    progress: bool = False,
    checkpoint: PathLike | None = None,
    *,
    rng: Seed = None,
    equality_tolerance: float = 1e-6,
    checkpoint_interval: float = 1.0,
    checkpoint_verify: bool = True,
    tol: float | None = None,
    on_error: Literal["raise", "skip"] = "raise",
    timeout: float | None = None,
    keep_evaluations: bool = False,
    asynchronous: bool = False,
    noisy: bool = False,
    known: Any = None,
    islands: int = 1,
    **others: Any,
) -> Result:
    """Searches for the minimum of a function, without derivatives.

    Args:
        fun: `fun(x, *args)`, a problem from `hsopt.problems`, or a compiled function (numba
            cfunc, ctypes, cffi, scipy.LowLevelCallable) with the signature
            `double (int n, double *x, void *data)`. Return NaN where there is no value, and an
            `Evaluation` to give constraint values too. A compiled function must not raise: numba
            would turn the exception into the value 0.
        bounds: For each variable a (lower, upper) pair, or a `Real`, an `Integer`, a `Choice` or a
            `Permutation`; or a scipy.optimize.Bounds. In a dict they have names, and every point is
            then a dict. A bound may be None or infinite, and with `x0` all may be left out. Equal
            bounds fix a variable. A built-in problem brings its own.
        method: A name from `hsopt.methods()`, or an instance such as `hsopt.SMHS(hmcr=0.95)`.
        args: More arguments for `fun`.
        x0: A point inside the bounds, or several in rows, to evaluate first.
        maximize: Search for the maximum. Values, target and history keep the function's sign.
        integrality: For each variable, whether it takes only whole values.
        constraints: scipy.optimize.LinearConstraint or NonlinearConstraint, one or several.
            Constraint functions always take one point. Every point lies on the linear equalities,
            and within the constraints that have `keep_feasible`.
        max_evals: Never exceeded. The default is 10,000 for each variable, unless `max_time` is
            given. Methods plan for their budget, so a longer run is not a shorter one continued.
        max_time: Seconds.
        target: Stop after the batch in which a feasible point is this good.
        seed: An int, SeedSequence or Generator. The same seed, version and instruction set give
            the same bits for any `workers`, unless a time limit takes effect.
        vectorized: `fun` takes an array of shape (count, dim), or a dict with an array for each
            name, and returns `count` values.
        workers: What evaluates a batch: a count (-1 for all cores), a
            concurrent.futures.Executor or a Dask client. A count means threads for built-in and
            compiled objectives and processes for Python ones. The method's `batch_size` decides
            how many points there are to share.
        callback: Gets the `Result` so far after each batch. Returning True or raising
            StopIteration stops the run.
        progress: Show a bar on standard error.
        checkpoint: A file in which the run is kept. The same call resumes from it.
        rng: SciPy's name for `seed`.
        equality_tolerance: How far a feasible point may miss an equality constraint.
        checkpoint_interval: Seconds between checkpoints; longer if writing would take over 5% of
            the time. 0 saves at every chance, whatever that costs.
        checkpoint_verify: Refuse a checkpoint that another objective or other constraints made.
            The check may call `fun` a few times, and those calls are not counted.
        tol: Stop once the search has converged, and restarts gain less than this (times the value's
            size, if that is over 1). Without it the budget is spent.
        on_error: With "skip", an evaluation that raises, times out or kills its worker counts as
            NaN, and is recorded. A run whose first 50 evaluations all fail raises RuntimeError.
        timeout: Seconds for one evaluation, which then runs in a worker process that can be ended.
        keep_evaluations: List every evaluation in `result.evaluations`, up to 4 GiB.
        asynchronous: Give each worker a new point as soon as it is free, from several searches side
            by side if need be. The result then depends on the order in which calls finish.
        noisy: Repeated calls differ. The last 7% or so of the budget choose `x` and measure `fun`
            by fresh calls, with `fun_error` as its standard error. It excludes `target` and `tol`.
        known: (points, values), or an earlier result's evaluations. The search starts from the best
            of them, and one may be the answer. They are not evaluated or counted.
        islands: So many searches share the budget, run side by side on the workers, and exchange
            what they have found at fixed counts. It excludes `asynchronous`.
        others: Refused; for the keywords of SciPy's differential_evolution, with what to write.

    Raises:
        Exception: Whatever `fun` raises, with the best so far as its `result`, and a note that
            names the point.
        KeyboardInterrupt: It carries `result` too.

    >>> result = minimize(lambda x: (x[0] - 1) ** 2 + x[1] ** 2, [(-5, 5)] * 2, seed=1)
    >>> result.fun < 1e-6
    True
    """
    refuse_keywords(others, locals().keys() - {"others"})
    result: Result = conduct(SimpleNamespace(**locals()))
    return result
