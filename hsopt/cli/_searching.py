"""What `hsopt minimize` and `hsopt pareto` share."""

import argparse
import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

import hsopt
from hsopt.cli import _cluster, _program, _references, _shared, _variables
from hsopt.frontend import parse_method, whole_number
from hsopt.problems import Problem

_MOST_VALUES_SHOWN = 20


def add_arguments(parser: argparse.ArgumentParser, examples: str, picture: str) -> None:
    parser._negative_number_matcher = re.compile(r"-\.?\d|-inf")  # so that -5:5 is not a flag
    parser.add_argument(
        "problem",
        nargs="?",
        help=f"{examples}, or FILE.py:FUNCTION",
    )
    parser.add_argument("--dim", type=int, help="the number of variables")
    _variables.add_bounds_option(parser)
    _shared.add_search_options(parser)
    _shared.add_set_option(parser)
    parser.add_argument("--tol", type=float, help="stop once the search has converged to this")
    parser.add_argument(
        "--x0", nargs="+", metavar="X", help="a starting point; NAME=VALUE if they have names"
    )
    parser.add_argument(
        "--integer",
        type=int,
        nargs="*",
        metavar="INDEX",
        help="integer variables, counted from 0; all if none is listed",
    )
    parser.add_argument(
        "--vectorized", action="store_true", help="the function takes a (count, dim) array"
    )
    parser.add_argument(
        "--islands", type=int, default=1, metavar="N", help="searches that share the budget"
    )
    _shared.add_workers_option(parser)
    _cluster.add_scheduler_option(parser)
    parser.add_argument(
        "--asynchronous", action="store_true", help="give each worker a point as soon as it is free"
    )
    parser.add_argument(
        "--on-error",
        choices=["raise", "skip"],
        default="raise",
        help="with skip, an evaluation that fails, times out or crashes counts as NaN",
    )
    parser.add_argument("--timeout", type=float, metavar="SECONDS", help="for one evaluation")
    parser.add_argument("--evaluations", metavar="FILE.csv", help="list every evaluation here")
    parser.add_argument("--checkpoint", metavar="FILE", help="keep the run here, and resume it")
    parser.add_argument(
        "--no-checkpoint-verify", action="store_true", help="resume even if the function differs"
    )
    parser.add_argument("--plot", metavar="FILE", help=f"save {picture} as an image")
    parser.add_argument("--data-dir", metavar="FOLDER", help="a CEC suite's official input_data")
    _program.add_options(parser)


def _read_integers(indices: list[int] | None, bounds: Any) -> Any:
    if indices is None:
        return None
    if isinstance(bounds, dict):
        raise ValueError("--integer counts variables; for named ones write NAME=LOW:HIGH:int")
    dim = len(bounds)
    for index in indices:
        whole_number("--integer", index, least=0, most=dim - 1)
    return np.isin(np.arange(dim), indices) if indices else True


def _built_in(arguments: argparse.Namespace) -> Problem:
    try:
        return hsopt.problems.by_name(arguments.problem, arguments.dim, arguments.data_dir)
    except ValueError as error:
        stem, _, name = arguments.problem.partition(":")
        if not os.path.isfile(f"{stem}.py"):
            raise
        raise ValueError(f"{error}; for your file, write {stem}.py:{name or 'FUNCTION'}") from None


def load_problem(arguments: argparse.Namespace, several: bool = False) -> tuple[Any, Any]:
    if arguments.problem is None and arguments.program is None:
        advice = "; a problem goes before --bounds and --x0" * bool(
            arguments.bounds or arguments.x0
        )
        raise ValueError(f"the following arguments are required: problem, or --command{advice}")
    if arguments.problem is not None and arguments.program is not None:
        raise ValueError("give either a problem or --command, not both")
    fun: Any
    if command := _program.read_command(arguments, several):
        fun = command
    elif _references.names_a_file(arguments.problem):
        fun = _cluster.UserFiles(arguments).load(arguments.problem)
    else:
        fun = _built_in(arguments)
    if arguments.bounds:
        dim = fun.dim if isinstance(fun, Problem) else arguments.dim
        return fun, _variables.read_bounds(arguments.bounds, dim)
    if not isinstance(fun, Problem) and arguments.x0:
        return fun, [(None, None)] * len(arguments.x0)
    if not isinstance(fun, Problem):
        name = arguments.problem or "--command"
        raise ValueError(f"{name} needs --bounds, as in --bounds -5:5 --dim 3, or --x0")
    return fun, fun.bounds


def _search(
    arguments: argparse.Namespace, solve: Callable[..., Any], bounds: Any, workers: Any
) -> Any:
    try:
        return solve(
            bounds,
            parse_method(arguments.method, arguments.set, arguments.command == "pareto"),
            x0=_variables.read_start(arguments.x0, bounds),
            integrality=_read_integers(arguments.integer, bounds),
            max_evals=arguments.max_evals,
            max_time=arguments.max_time,
            tol=arguments.tol,
            asynchronous=arguments.asynchronous,
            islands=arguments.islands,
            seed=arguments.seed,
            vectorized=arguments.vectorized,
            workers=workers,
            progress=_shared.shows_progress(),
            checkpoint=arguments.checkpoint,
            checkpoint_verify=not arguments.no_checkpoint_verify,
            on_error=arguments.on_error,
            timeout=arguments.timeout,
            keep_evaluations=arguments.evaluations is not None,
        )
    except Exception as error:
        _save_evaluations(arguments, getattr(error, "result", None))
        from_function = hasattr(error, "result") or not isinstance(error, (ValueError, OSError))
        if from_function and _references.names_a_file(arguments.problem or ""):
            text = _references.describe_failure(error, _references.file_of(arguments.problem))
        elif hasattr(error, "result") and isinstance(error, (RuntimeError, TimeoutError)):
            text = " ".join(str(error).split())
        else:
            raise
        raise ValueError(text + _point_of(error)) from error


def _point_of(error: Exception) -> str:
    points = getattr(error, "points", None)
    is_table = isinstance(points, np.ndarray) and points.ndim == 2
    if (
        points is None
        or not (is_table or isinstance(points, hsopt.NamedPoints))
        or len(points) != 1
    ):
        return ""
    words = _variables.shown(points[0], exactly=True)
    more = " ..." if len(words) > _MOST_VALUES_SHOWN else ""
    return f" (at x = {' '.join(words[:_MOST_VALUES_SHOWN])}{more})"


def _check_files(files: dict[str, str | None]) -> None:
    """Before the run, which may take days."""
    seen: dict[Path, str] = {}
    for option, name in files.items():
        if name is not None and seen.setdefault(Path(name).resolve(), option) != option:
            raise ValueError(f"{seen[Path(name).resolve()]} and {option} must be different files")
    for option, name in files.items():
        if name is not None and option != "--checkpoint":
            _check_writable(Path(name))


def _check_writable(path: Path) -> None:
    existed = os.path.lexists(path)
    path.open("a").close()
    if not existed:
        path.unlink()


def _save_evaluations(arguments: argparse.Namespace, result: object) -> None:
    if (
        arguments.evaluations
        and isinstance(result, (hsopt.Result, hsopt.Front))
        and result.evaluations
    ):
        result.evaluations.to_csv(arguments.evaluations)


def carry_out(
    arguments: argparse.Namespace,
    solve: Callable[..., Any],
    bounds: Any,
    report: Callable[[Any], None],
    draw: Callable[[Any, Any], object],
) -> int:
    """`solve` takes the arguments of `minimize` from the bounds on. `draw` gets the result and a
    figure."""
    files = {"--evaluations": arguments.evaluations, "--csv": getattr(arguments, "csv", None)}
    _check_files(files | {"--checkpoint": arguments.checkpoint})
    try:
        with _shared.stray_output(arguments), _cluster.open_workers(arguments) as workers:
            result = _search(arguments, solve, bounds, workers)
    except KeyboardInterrupt as interrupt:
        if hasattr(interrupt, "result"):
            report(interrupt.result)
            _save_evaluations(arguments, interrupt.result)
        raise
    report(result)
    _save_evaluations(arguments, result)
    if arguments.plot:
        from matplotlib.figure import Figure

        figure = Figure(layout="constrained")
        draw(result, figure)
        figure.savefig(arguments.plot, dpi=150)
    return 0 if result.success else 1
