"""The command line. Each command is a module with `add_arguments(parser)` and `run(arguments)`.

`run` returns the exit status: 0, or 1 for a problem left unsolved. It reports a user's mistake by
raising ValueError or OSError, which becomes one line and exit status 2.
"""

import argparse
import contextlib
import importlib
import os
import sys
import warnings
from collections.abc import Iterator, Sequence
from typing import Any, NoReturn

import hsopt

_COMMANDS = {
    "minimize": "minimize a built-in problem, a function in a Python file or a program",
    "pareto": "find the best trade-offs between several objectives",
    "study": "compare solvers over many problems and runs",
    "sudoku": "solve Sudoku puzzles",
    "clique": "find a maximum clique or independent set",
    "ilp": "search for the optimum of an integer linear program",
    "calibrate": "calibrate a camera from world and pixel points",
    "surface": "fit a quadratic response surface and optimize it",
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: error: {message}\n")


class _PrintCMakeDir(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> NoReturn:
        print(hsopt.cmake_dir())
        parser.exit()


def _build_parser(chosen: str | None) -> argparse.ArgumentParser:
    parser = _Parser(prog="hsopt", description=hsopt.__doc__)
    parser.add_argument("--version", action="version", version=f"hsopt {hsopt.__version__}")
    parser.add_argument(
        "--cmake-dir",
        action=_PrintCMakeDir,
        nargs=0,
        help="show the folder of the C library's CMake package and exit",
    )
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name, summary in _COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary)
        if name == chosen:  # importing only this command keeps the start quick
            module = importlib.import_module(f"hsopt.cli.{name}")
            module.add_arguments(command)
            command.set_defaults(run=module.run)
    return parser


def _describe(error: Exception) -> str:
    if isinstance(error, OSError) and error.filename is not None:
        return f"{error.filename}: {error.strerror}"
    return " ".join(str(error).splitlines()) or type(error).__name__


@contextlib.contextmanager
def _warnings_in_a_line(command: str) -> Iterator[None]:
    """Those of hsopt itself, whose place in the source tells a user nothing."""
    usual = warnings.formatwarning

    def formatted(message: Warning | str, category: type[Warning], path: str, *rest: Any) -> str:
        if path.startswith(os.path.dirname(hsopt.__file__) + os.sep):
            return f"hsopt {command}: warning: {message}\n"
        return usual(message, category, path, *rest)

    warnings.formatwarning = formatted  # type: ignore[assignment]
    try:
        yield
    finally:
        warnings.formatwarning = usual


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    arguments = _build_parser(words[0] if words else None).parse_args(words)
    try:
        with _warnings_in_a_line(arguments.command):
            status: int = arguments.run(arguments)
        sys.stdout.flush()
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except KeyboardInterrupt:
        print(f"hsopt {arguments.command}: interrupted", file=sys.stderr)
        return 130
    except (ValueError, OSError, ImportError, MemoryError) as error:
        print(f"hsopt {arguments.command}: error: {_describe(error)}", file=sys.stderr)
        return 2
    return status
