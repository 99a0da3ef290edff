"""Keeps a run in a file, and resumes it from there."""

import contextlib
import os
import time
import warnings
from collections.abc import Callable, Iterator

from hsopt._checkpoint import layout
from hsopt._checkpoint.held_file import HeldFile
from hsopt._checkpoint.job import Job, Record
from hsopt._checkpoint.journal import MAX_SHARE_OF_TIME, Journal
from hsopt._checkpoint.tables import Entry
from hsopt._checkpoint.termination import Termination
from hsopt._core import native
from hsopt._evaluation.ledger import FAILURES_TO_STOP, Ledger
from hsopt._files.text import PathLike

Restart = Callable[[int], native.Run]


class Checkpoint:
    """Keeps one run in one file."""

    _file: HeldFile
    _record: Record
    _run: native.Run
    _journal: Journal

    def __init__(
        self,
        path: PathLike,
        interval: float,
        verify: bool,
        job: Job,
        ledger: Ledger,
        termination: Termination,
    ) -> None:
        if not isinstance(path, (str, bytes, os.PathLike)):
            raise TypeError(f"checkpoint must be a file's path, not {path!r}")
        self._name = os.fsdecode(path)
        self._interval, self._verify, self._job = interval, verify, job
        self._ledger, self._termination = ledger, termination
        self._due = self._affordable = 0.0  # when the next save is
        self._saved = 0  # the run's evaluations at the last save

    @contextlib.contextmanager
    def keep(
        self, wanted: native.Run, restart: Restart | None
    ) -> Iterator[tuple[native.Run, Callable[[], None]]]:
        """Yields the saved run, or `wanted` if there is none, and a function that saves it when
        that is due. If no seed was given, `restart(seed)` starts the wanted run."""
        with self._naming_the_file("open"):
            self._file = HeldFile(self._name)
        with contextlib.closing(self._file):
            self._run = self._resume(wanted, restart)
            if self._run.done:
                yield self._run, lambda: None
                return
            self._journal = Journal(self._file, self._ledger, self._name)
            self._save()  # a path that cannot be written fails now, not in an hour
            self._ledger.journal = self._journal.add
            try:
                yield self._run, self._save_if_due
            finally:
                self._termination.defer()
                with self._ledger.lock:
                    self._ledger.journal = None
                self._record = self._job.with_present_state(self._record)
                self._save_or_warn(is_last=True)

    def _resume(self, wanted: native.Run, restart: Restart | None) -> native.Run:
        reader = self._file.reader()
        if reader is None:
            self._record = self._job.new_record(wanted)
            return wanted
        try:
            with self._naming_the_file("read"), reader:
                saved, run, failures, kept, entries = layout.unpack(reader)
            if restart:
                wanted = restart(run.seed)
            run.extend(wanted)
            self._job.check_variables(saved)
        except ValueError as error:
            raise self._refusal(str(error)) from None
        evaluations, untold = run.outcome().evaluations, [entry.finished for entry in entries]
        has_values = evaluations > failures.total
        witness = next((row for each in untold for row in each.rows() if not row.errors), None)
        made = run if has_values else witness
        if not self._verify or made is None:
            self._record = self._job.new_record(wanted)
        elif difference := self._job.difference(saved, made):
            advice = ", or go on all the same with checkpoint_verify=False (--no-checkpoint-verify)"
            raise self._refusal(difference, advice)
        else:
            self._record = self._job.adopt(saved)
        has_ended = run.done or evaluations >= FAILURES_TO_STOP
        if failures.total and has_ended and made is None:
            return wanted  # nothing but failures, which the function may have been mended of
        if kept is None and (kept := self._ledger.kept) is not None and evaluations:
            kept.first = evaluations
            message = f"the checkpoint {self._name} has not kept its {evaluations:,} evaluations"
            warnings.warn(f"{message}; only later ones are", RuntimeWarning, stacklevel=1)
        self._ledger.restore(failures, kept, untold)
        return run

    def _refusal(self, reason: str, advice: str = "") -> ValueError:
        return ValueError(
            f"cannot resume from the checkpoint {self._name}: {reason}. The file is untouched; "
            f"remove it or choose another path to start afresh{advice}"
        )

    @contextlib.contextmanager
    def _naming_the_file(self, verb: str) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            message = f"cannot {verb} the checkpoint: {error.strerror}"
            raise OSError(error.errno, message, self._name) from None

    def _contents(self) -> layout.Contents:
        ledger, evaluations = self._ledger, self._run.outcome().evaluations
        untold = [Entry(each, ledger.table(each)) for each in ledger.untold(evaluations)]
        failures = ledger.failures(evaluations)
        return layout.Contents(self._record, self._run, failures, ledger.kept, untold)

    def _save(self, is_last: bool = False) -> None:
        started = time.monotonic()
        try:
            with self._ledger.lock, self._naming_the_file("write"):
                self._file.replace(layout.pack(self._contents(), has_journal=not is_last))
                self._journal.restart()
            self._saved, self._ledger.is_exposed = self._run.outcome().evaluations, False
        finally:
            now = time.monotonic()
            self._affordable = now + (now - started) / MAX_SHARE_OF_TIME
            self._due = max(now + self._interval, self._affordable) if self._interval else now

    def _save_or_warn(self, is_last: bool = False) -> None:
        """A full disk is no reason to throw away a run that is under way."""
        try:
            self._save(is_last)
        except (OSError, MemoryError) as error:
            message = f"{str(error) or 'no memory for a checkpoint'}; the previous one is kept"
            warnings.warn(message, RuntimeWarning, stacklevel=1)

    def _save_if_due(self) -> None:
        self._termination.check()
        due = min(self._due, self._affordable) if self._ledger.is_exposed else self._due
        if time.monotonic() >= due and self._run.outcome().evaluations != self._saved:
            self._save_or_warn()
        self._journal.flush_if_due()
