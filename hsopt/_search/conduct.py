"""Conducts a search from the arguments to the answer, for `minimize` and `pareto`."""

import contextlib
import dataclasses
import functools
import math
import sys
from collections.abc import Callable, Iterator
from types import SimpleNamespace
from typing import Any

import numpy as np

from hsopt._common.arguments import (
    evaluation_limit,
    flag,
    real_number,
    time_limit,
)
from hsopt._core.native import SEVERAL, Run
from hsopt._evaluation.asynchronous import BusyWorkers
from hsopt._evaluation.failures import Policy, restate_points, skips_errors
from hsopt._evaluation.kept import Kept, blank, check_room
from hsopt._evaluation.ledger import Ledger
from hsopt._evaluation.objective import make_evaluator, stated_objectives
from hsopt._evaluation.runner import open_runner
from hsopt._search.front_search import Advance, FrontSearch
from hsopt._search.ported import check_callback, note_parameters, note_rows, read_args
from hsopt._search.progress import progress_bar
from hsopt._search.result import with_books
from hsopt._search.search import Search, one_seed
from hsopt._space.bounds import has_kinds, read_box
from hsopt.problems import Problem

# Python gets control back this often, which is when it notices Ctrl-C.
_SLICE_SECONDS = 0.04


def conduct(call: SimpleNamespace, front_size: int = 0) -> Any:
    """`call` has the arguments of `minimize`. The answer is a Result, or with a size a Front."""
    fun, bounds, integrality = call.fun, call.bounds, call.integrality
    objectives = _objectives(fun, front_size)
    if isinstance(fun, Problem):
        bounds = fun.bounds if bounds is None else _bounds_for(fun, bounds)
        integrality = fun.integrality if integrality is None else integrality
    check_callback(call.callback)
    interval = real_number("checkpoint_interval", call.checkpoint_interval)
    if interval < 0:
        raise ValueError(
            f"checkpoint_interval must not be negative, not {call.checkpoint_interval!r}"
        )
    policy = Policy(
        skips_errors(call.on_error), _timeout(call.timeout), time_limit(call.max_time) or None
    )
    seed = one_seed(call.seed, call.rng)
    start = functools.partial(
        (FrontSearch if front_size else Search).start,
        call.method,
        _listed(bounds),
        x0=call.x0,
        maximize=call.maximize,
        integrality=integrality,
        max_evals=call.max_evals,
        max_time=call.max_time,
        target=call.target,
        tol=call.tol,
        noisy=call.noisy,
        islands=call.islands,
        constraints=_listed(call.constraints),
        equality_tolerance=call.equality_tolerance,
        known=call.known,
        objectives=objectives,
        front_size=front_size,
    )
    search, limits = start(seed=seed)
    if flag("asynchronous", call.asynchronous) and search.run.islands > 1:
        raise ValueError(
            "give islands or asynchronous=True, not both: an asynchronous run starts searches side "
            "by side as it needs them"
        )
    arguments = read_args(fun, call.args)
    evaluator = make_evaluator(
        fun,
        arguments,
        call.vectorized,
        limits.nonlinear,
        call.maximize,
        search.space,
        front_size > 0,
    )
    ledger = Ledger(
        limits, _kept(call.keep_evaluations, search.run.dim, call.max_evals, call.max_time)
    )

    def restart(saved_seed: int) -> Run:
        return start(seed=saved_seed)[0].run

    with contextlib.ExitStack() as stack:
        if call.checkpoint is not None:
            from hsopt._checkpoint.termination import orderly_termination

            # Outermost, so that the process ends only once the file is saved and workers are gone.
            termination = stack.enter_context(orderly_termination())
        most = sys.maxsize if call.asynchronous else search.run.batch_size
        runner = stack.enter_context(
            open_runner(evaluator, limits, call.workers, most, ledger, policy)
        )
        if call.asynchronous and runner.dispatcher.mapper:
            raise ValueError(
                "a map takes whole batches: with asynchronous=True, pass a count, an Executor or "
                "a Dask client as workers"
            )
        between_slices: list[Callable[[], None]] = []
        if call.checkpoint is not None:
            from hsopt._checkpoint.checkpoint import Checkpoint
            from hsopt._checkpoint.job import Job

            job = Job(evaluator, runner, limits, search.space)
            file = Checkpoint(
                call.checkpoint, interval, call.checkpoint_verify, job, ledger, termination
            )
            kept = file.keep(search.run, restart if seed is None else None)
            run, save_if_due = stack.enter_context(kept)
            search = dataclasses.replace(search, run=run)
            limits.declare_linear(search.run)  # a run from 0.1.0 does not hold them
            between_slices.append(save_if_due)
        if call.progress:
            between_slices.append(stack.enter_context(progress_bar(search.run, search.method)))
        advance: Advance = runner.advance
        # A journal may come from several workers, though the saved run has not yet asked them.
        may_be_shuffled = runner.dispatcher.pool or ledger.can_recall
        if search.run.in_any_order or (call.asynchronous and may_be_shuffled):
            advance = stack.enter_context(
                contextlib.closing(BusyWorkers(runner, policy.skip))
            ).advance
        if isinstance(search, FrontSearch):
            advance = search.guarding(advance)
        try:
            return _drive(search, advance, ledger, call.callback, between_slices)
        except BaseException as error:
            reason = "interrupted" if isinstance(error, KeyboardInterrupt) else "error"
            with contextlib.suppress(AttributeError):  # an exception may be frozen
                error.result = _result(search, ledger, reason)  # type: ignore[attr-defined]
                if search.space:
                    restate_points(error, search.space)
                if call.vectorized and isinstance(error, (IndexError, ValueError)):
                    note_rows(error, search.run.outcome().evaluations)
                if isinstance(error, TypeError):
                    note_parameters(error, fun, arguments, search.space)
            raise


def _objectives(fun: Any, front_size: int) -> int:
    stated = stated_objectives(fun)
    if stated is None:
        return SEVERAL if front_size else 1
    name = fun.name if isinstance(fun, Problem) else "the compiled function"
    if front_size and stated == 1:
        advice = "" if isinstance(fun, Problem) else ", or write them through hsopt.Compiled"
        raise ValueError(
            f"{name} has one objective, and pareto needs several: use minimize{advice}"
        )
    if stated > 1 and not front_size:
        raise ValueError(f"{name} has {stated} objectives, and minimize takes one: use pareto")
    return stated


def _listed(items: Any) -> Any:
    """They may be read again, for a checkpoint's seed."""
    return list(items) if isinstance(items, Iterator) else items


def _timeout(timeout: object) -> float | None:
    if timeout is None or (seconds := real_number("timeout", timeout)) == math.inf:
        return None
    if seconds <= 0:
        raise ValueError(f"timeout must be a positive number of seconds, not {timeout!r}")
    return seconds


def _kept(keep: object, dim: int, max_evals: object, max_time: object) -> Kept | None:
    if not flag("keep_evaluations", keep):
        return None
    check_room(evaluation_limit(max_evals) or (0 if max_time else 10_000 * dim), dim)
    return Kept(blank(0, dim, 0))


def _result(search: Search, ledger: Ledger, stopped_by: str | None = None) -> Any:
    return _with_ledger(search.result(stopped_by), search, ledger)


def _with_ledger(result: Any, search: Search, ledger: Ledger) -> Any:
    kept = ledger.kept.until(result.nfev) if ledger.kept else None
    return with_books(result, ledger.failures(result.nfev), kept, search.space)


def _bounds_for(problem: Problem, bounds: Any) -> Any:
    lower, upper, *_ = read_box(bounds := _listed(bounds), problem.dim)
    if len(lower) != problem.dim:
        raise ValueError(f"{problem.name} has {problem.dim} variables, but bounds has {len(lower)}")
    return bounds if has_kinds(bounds) else np.column_stack([lower, upper])


def _drive(
    search: Search,
    advance: Advance,
    ledger: Ledger,
    callback: Callable[[Any], Any] | None,
    between_slices: list[Callable[[], None]],
) -> Any:
    run, is_watched, glimpse = search.run, callback is not None, search.glimpse
    reported = run.outcome().iterations
    while not run.done:
        advance(run, is_watched, _SLICE_SECONDS)
        if between_slices:
            for action in between_slices:
                action()
        if callback is None:
            continue
        result = glimpse() if ledger.is_blank else _with_ledger(glimpse(), search, ledger)
        if (batches := result.nit) > reported:
            reported = batches
            try:
                stop = callback(result)
            except StopIteration:
                stop = True
            # Only True stops: a callback may end with a call that happens to return something.
            if stop is not None and (stop is True or stop is np.True_) and not run.done:
                return _result(search, ledger, "callback")
        del result  # a front that nobody holds need never be chosen
    return _result(search, ledger)
