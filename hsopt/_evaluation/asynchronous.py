"""Advances a run by giving each worker a new point as soon as it is free."""

import contextlib
import queue
import time
from concurrent.futures import Future

import numpy as np

from hsopt._core.native import Run
from hsopt._evaluation.runner import Runner
from hsopt._evaluation.trial import Finished


class BusyWorkers:
    """Each result is told alone, and the free places are filled at once. A checkpoint's journal can
    therefore be replayed: the same results in the same order lead to the same points."""

    def __init__(self, runner: Runner, skips_errors: bool) -> None:
        self._runner, self._skips_errors = runner, skips_errors
        self._under_way: dict[Future[Finished], int] = {}
        self._finished: queue.SimpleQueue[Future[Finished]] = queue.SimpleQueue()
        self._has_begun = False

    def advance(self, run: Run, one_batch: bool, seconds: float) -> None:
        """Returns a run that has stopped only once no evaluation is under way."""
        if not self._has_begun:
            self._has_begun = True
            self._begin(run)
        until = time.monotonic() + seconds
        while self._under_way:
            with contextlib.suppress(queue.Empty):
                self._take(run, self._finished.get(timeout=seconds))
            if not run.done and (one_batch or time.monotonic() >= until):
                return

    def close(self) -> None:
        for future in self._under_way:
            future.cancel()

    def _begin(self, run: Run) -> None:
        self._replay(run)
        if not run.done:
            self._submit(*run.outstanding())
            self._fill(run)

    def _replay(self, run: Run) -> None:
        """With other workers or another clock, the points may differ. Their values still count."""
        ledger, follows = self._runner.ledger, True
        for finished in ledger.untold(run.outcome().evaluations):
            ledger.recall(finished.points[0])
            if follows:
                run.ask_new(max(self._runner.dispatcher.size - len(run.outstanding()[0]), 0))
            ids, points = run.outstanding()
            same = ids[(points == finished.points[0]).all(axis=1)]
            follows &= len(same) > 0
            found = self._runner.accept(run, [finished])
            if len(same):
                run.tell_ids(same.min(keepdims=True), found.values, None, found.constraints)
            else:
                run.tell_unasked(finished.points, found.values, found.constraints)

    def _fill(self, run: Run) -> None:
        self._submit(*run.ask_new(max(self._runner.dispatcher.size - len(self._under_way), 0)))

    def _submit(self, ids: np.ndarray, points: np.ndarray) -> None:
        for identifier, x in zip(ids.tolist(), points, strict=True):
            future = self._runner.dispatcher.submit(x)
            self._under_way[future] = identifier
            future.add_done_callback(self._finished.put)

    def _take(self, run: Run, future: "Future[Finished]") -> None:
        ids = np.array([self._under_way.pop(future)], np.int64)
        found = self._runner.accept(run, [future.result()])
        run.tell_ids(ids, found.values, None, found.constraints)
        if self._skips_errors and not run.done:
            self._runner.ledger.check_hope(run.outcome().evaluations)
        self._fill(run)
