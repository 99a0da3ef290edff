"""hsopt minimize."""

import argparse
import functools

import numpy as np

import hsopt
from hsopt.cli import _searching, _shared, _variables
from hsopt.problems import Problem


def add_arguments(parser: argparse.ArgumentParser) -> None:
    examples = "cec2014:N, a name such as rastrigin or lycopene"
    _searching.add_arguments(parser, examples, "the convergence curve")
    parser.add_argument("--target", type=float, help="stop at this value")
    parser.add_argument("--noisy", action="store_true", help="repeated calls differ")
    parser.add_argument("--maximize", action="store_true", help="search for the maximum")


def _report(arguments: argparse.Namespace, result: hsopt.Result, optimum: float | None) -> None:
    problem = arguments.problem or arguments.program
    error = None if optimum is None else result.fun - optimum
    if arguments.json:
        fields = {name: value for name, value in vars(result).items() if name != "evaluations"}
        _shared.print_json({"problem": problem, **fields, "error": error})
        return
    print(f"problem      {problem}, {len(result.x)} variable{'s' * (len(result.x) > 1)}")
    print(f"method       {result.method}, seed {result.seed}")
    print(f"value        {result.fun:.15g}")
    if not np.isnan(result.fun_error):
        print(f"std. error   {result.fun_error:.3g}")
    if error is not None:
        print(f"error        {error:.6g}")
    if len(result.constraints):
        print(f"constraints  {' '.join(f'{value:.6g}' for value in result.constraints)}")
    print(f"evaluations  {result.nfev:,} in {result.seconds:.3g} s")
    print(f"stopped      {result.message}")
    print(f"x            {' '.join(_variables.shown(result.x))}")


def run(arguments: argparse.Namespace) -> int:
    with _shared.stray_output(arguments):
        fun, bounds = _searching.load_problem(arguments)
    known = isinstance(fun, Problem) and not arguments.maximize and not arguments.bounds
    optimum = fun.optimum if known else None
    own = {"maximize": arguments.maximize, "target": arguments.target, "noisy": arguments.noisy}
    return _searching.carry_out(
        arguments,
        functools.partial(hsopt.minimize, fun, **own),
        bounds,
        lambda result: _report(arguments, result, optimum),
        lambda result, figure: result.plot(figure.subplots(), optimum),
    )
