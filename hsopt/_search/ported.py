"""Calls that were written for another library: accepted, or told what to write."""

import inspect
from collections.abc import Callable, Collection
from typing import Any

import numpy as np

from hsopt._common.batch import IN_ROWS
from hsopt._evaluation.failures import add_note
from hsopt._space.space import Space

_NO_SUCH_SETTING = "leave it out: the methods adapt their own steps, and hsopt.LSHADE has the rest"
_ADVICE = {
    "func": "write fun=",
    "maxiter": "write max_evals=; SciPy's budget is (maxiter + 1) * popsize * len(bounds)",
    "maxfun": "write max_evals=",
    "maxfev": "write max_evals=",
    "popsize": "leave it out, or write method=hsopt.LSHADE(population=popsize * len(bounds))",
    "polish": "leave it out: the default method polishes its best point",
    "disp": "write progress=True, or print from a callback",
    "atol": "write tol=, which is absolute for values below 1",
    "init": "write x0= for a starting point",
    "updating": "leave it out: workers share each batch",
    "strategy": _NO_SUCH_SETTING,
    "mutation": _NO_SUCH_SETTING,
    "recombination": _NO_SUCH_SETTING,
}
_OTHER_NAMES = {
    "max_evals": ("budget", "n_trials", "n_calls", "n_iter", "n_eval", "iterations", "max_iter"),
    "workers": ("n_jobs", "num_workers", "processes", "threads"),
    "seed": ("random_state", "random_seed"),
    "progress": ("verbose", "show_progress_bar"),
    "maximize": ("direction", "directions", "sense"),
    "bounds": ("space", "search_space", "dimensions"),
    "args": ("kwargs",),
}


def closest_name(name: str, offered: Collection[str], likeness: float) -> list[str]:
    """The one that it resembles so much, or none."""
    import difflib

    return difflib.get_close_matches(name, offered, 1, likeness)


def unexpected_keyword(caller: str, name: str, offered: Collection[str]) -> TypeError:
    meant = [ours for ours, theirs in _OTHER_NAMES.items() if name in theirs]
    meant = meant or closest_name(name, offered, 0.75)
    advice = f"; did you mean {meant[0]}?" if meant else ""
    return TypeError(f"{caller}() got an unexpected keyword argument {name!r}{advice}")


def refuse_keywords(keywords: dict[str, Any], offered: Collection[str]) -> None:
    for name in keywords:
        if name not in _ADVICE:
            raise unexpected_keyword("minimize", name, offered)
    if keywords:
        advice = "; ".join(f"for {name}, {_ADVICE[name]}" for name in keywords)
        raise TypeError(f"hsopt.minimize does not take SciPy's {', '.join(keywords)}: {advice}")


def _takes(function: Any, count: int) -> bool:
    try:
        inspect.signature(function).bind(*range(count))
    except ValueError:  # a built-in without a signature
        return True
    except TypeError:
        return False
    return True


def read_args(fun: Any, args: Any) -> tuple[Any, ...]:
    """Anything but a tuple is one argument, as in scipy.optimize.minimize, unless `fun` could not
    be called so."""
    if isinstance(args, tuple):
        return args
    is_sequence = isinstance(args, list) or (isinstance(args, np.ndarray) and args.ndim > 0)
    if (args is None or is_sequence) and not _takes(fun, 2):
        return tuple(args) if is_sequence else ()
    return (args,)


def check_callback(callback: Callable[..., Any] | None) -> None:
    if callback is None:
        return
    if not callable(callback):
        raise TypeError(f"callback must be callable, not {callback!r}")
    if not _takes(callback, 1):
        raise TypeError(
            "callback gets one argument, the result so far: in place of callback(xk, convergence) "
            "write callback(result), and read result.x and result.fun"
        )


def note_parameters(error: TypeError, fun: Any, args: tuple[Any, ...], space: Space | None) -> None:
    """The function may have a parameter for each variable."""
    if callable(fun) and not _takes(fun, 1 + len(args)):
        whole, spread = ("a dict", "**x") if space and space.is_named else ("an array", "*x")
        add_note(
            error,
            f"The objective gets all variables as {whole}, and then args. If it has a parameter "
            f"for each variable, pass lambda x: fun({spread})",
        )


def note_rows(error: BaseException, evaluations: int) -> None:
    """A vectorized function that fails at once may have expected its points in columns."""
    if evaluations == 0 and IN_ROWS not in str(error):
        add_note(error, IN_ROWS)
