"""What a reader has to know before trusting a study's figures."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from hsopt._methods.base import methods
from hsopt.studies._comparison import Comparison
from hsopt.studies._entries import counted
from hsopt.studies._function import Function
from hsopt.studies._runs import Runs
from hsopt.studies._statistics import least_p_value

WARNED = ("copies", "budget", "optimum", "versions")
_LITTLE = 0.5  # of the budget
_NAMED = 3


class StudyWarning(UserWarning):
    """A study's results may mislead. `Study.caveats` lists why."""


class Caveat(NamedTuple):
    """`kind` is "copies", "budget", "optimum", "versions", "format", "runs" or "noise"."""

    kind: str
    text: str


def _some(names: Sequence[str]) -> str:
    rest = len(names) - _NAMED
    return ", ".join(names[:_NAMED]) + (f" and {rest:,} more" if rest > 0 else "")


def slack_below(optimum: float, tolerance: float) -> float:
    """How far below its optimum rounding alone may take a value."""
    return max(tolerance, 1e-12, 1e-12 * abs(optimum))


def _copies(runs: Runs, i: int) -> Iterator[Caveat]:
    counts = {j: runs._distinct(i, j) for j in range(len(runs.problems))}
    copied = {j: (distinct, made) for j, (distinct, made) in counts.items() if distinct < made}
    if copied:
        distinct, made = map(sum, zip(*copied.values(), strict=True))
        yield Caveat(
            "copies",
            f"{runs.methods[i]} made only {distinct:,} distinct of {made:,} runs on "
            f"{_some([runs.problems[j] for j in copied])}. It is deterministic or ignores its "
            "seed, and the tests take the copies for independent runs.",
        )


def _little_budget(runs: Runs, i: int) -> Iterator[Caveat]:
    if runs._method_rows[i].settings["solver"] in methods():
        return  # they stop early only when no point is left to try
    shares = runs.nfev[i] / runs.budgets[:, None]
    solved = (runs.errors[i] <= 0) & np.array([[s.optimum is not None] for s in runs._slots])
    short = ~np.isnan(runs.values[i]) & ~solved & (shares < _LITTLE)
    if short.any():
        where = [runs.problems[j] for j in np.flatnonzero(short.any(axis=1))]
        yield Caveat(
            "budget",
            f"{runs.methods[i]} stopped unsolved in {counted(int(short.sum()), 'run')} on "
            f"{_some(where)}, having used a median of {100 * np.median(shares[short]):.2g}% of the "
            "budget. A solver that stops early should be started again.",
        )


def _below_optimum(runs: Runs) -> Iterator[Caveat]:
    for j, slot in enumerate(runs._slots):
        values = np.where(runs.violations[:, j] == 0, runs.values[:, j], math.nan)
        if slot.optimum is None:
            continue
        slack = slack_below(slot.optimum, runs.tolerance)
        if runs._constrained[j]:  # a point may gain from the width of an equality
            width = runs._problem_rows[j].settings.get(
                "equality_tolerance", Function.equality_tolerance
            )
            slack += 10 * width * max(abs(slot.optimum), 1)
        if (below := values < slot.optimum - slack).any():
            i = int(np.nanargmin(values)) // values.shape[1]
            yield Caveat(
                "optimum",
                f"On {slot.label}, {counted(int(below.sum()), 'run')} ended below the stated "
                f"optimum of {slot.optimum:.12g}; {runs.methods[i]} reached "
                f"{np.nanmin(values):.12g}. The optimum is wrong, and so are its errors.",
            )


def _old_format(runs: Runs) -> Iterator[Caveat]:
    old = [i for i in range(len(runs.methods)) if runs._lacks_history(i)]
    if old:
        yield Caveat(
            "format",
            f"Runs of {_some([runs.methods[i] for i in old])} were stored by hsopt 0.1.0. Their "
            f"times to a target are rounded up to one of {len(runs.shares)} marks.",
        )
    if adapted := [runs.methods[i] for i in old if ":" in runs._method_rows[i].settings["solver"]]:
        yield Caveat(
            "versions",
            f"hsopt 0.1.0 left limits and tolerances of other libraries in place, which may have "
            f"held back {_some(adapted)}. Run them again before publishing (rerun, --rerun).",
        )


def about_runs(runs: Runs) -> list[Caveat]:
    found = list(_below_optimum(runs))
    for i, method in enumerate(runs.methods):
        found += [*_copies(runs, i), *_little_budget(runs, i)]
        if not runs._versions_agree(i):
            text = (
                f"The runs of {method} come from several versions of its code, which are not "
                "known to agree on every problem."
            )
            found.append(Caveat("versions", text))
    return [*found, *_old_format(runs)]


def about_negative_errors(source: str, pairs: Sequence[tuple[str, str]]) -> list[Caveat]:
    where = _some([f"{method} on {problem}" for method, problem in pairs])
    text = f"{source} has errors below 0, which no run can have, for {where}."
    return [Caveat("optimum", text)] if pairs else []


def about_tests(comparison: Comparison, tolerance: float) -> list[Caveat]:
    too_few, noise = [], []
    for method, row in comparison.tests.items():
        for problem, test in row.items():
            both = [comparison.samples[m, problem].errors for m in (comparison.reference, method)]
            pooled = np.concatenate(both)
            if least_p_value(*map(len, both)) >= comparison.alpha:
                too_few.append(method)
            elif test.verdict != "tie" and np.isfinite(pooled).all():
                reach = max(tolerance, 1e-12 * float(abs(pooled).max()))
                if pooled.max() <= pooled.min() + reach:
                    noise.append(f"{method} on {problem}")
    found = []
    if too_few:
        enough = next(n for n in range(1, 1000) if least_p_value(n, n) < comparison.alpha)
        text = (
            f"There are too few runs for any verdict in {counted(len(too_few), 'test')}, against "
            f"{_some(list(dict.fromkeys(too_few)))}, so those ties mean nothing. At the "
            f"{100 * comparison.alpha:g}% level each method needs at least {enough} runs."
        )
        found.append(Caveat("runs", text))
    if noise:
        text = (
            f"The verdict against {_some(noise)} rests on errors that differ by no more than the "
            "tolerance or their last digits. Round them with digits (--digits)."
        )
        found.append(Caveat("noise", text))
    return found
