"""Forks workers from a copy of this process as it was when the pool opened.

A replacement forked from the running process would inherit what its other threads hold just then:
a lock that is never released, or a pipe whose reader then waits for ever.
"""

import contextlib
import multiprocessing
import os
import signal
import threading
import weakref
from collections.abc import Callable
from ctypes import CDLL
from multiprocessing import reduction
from multiprocessing.connection import Connection, Pipe
from multiprocessing.process import BaseProcess

from hsopt._evaluation.openmp_threads import end_idle_threads, keep_to_one_thread

Serve = Callable[[Connection], None]

_UNKNOWN_STATUS = 255

private_pipes: "weakref.WeakSet[Connection]" = weakref.WeakSet()
"""A forked child closes these: its copies would hide the death of the process at either end."""


def _close_private_pipes() -> None:
    for pipe in private_pipes:
        with contextlib.suppress(OSError):
            pipe.close()


os.register_at_fork(after_in_child=_close_private_pipes)


def _fork(serve: Serve, pipe: Connection) -> BaseProcess:
    def in_child() -> None:
        os.setsid()
        signal.set_wakeup_fd(-1)
        for number in (signal.SIGINT, signal.SIGTERM):  # the parent's handlers act on its run
            signal.signal(number, signal.SIG_DFL)
        serve(pipe)

    with pipe:
        process = multiprocessing.get_context("fork").Process(target=in_child)
        process.start()
    return process


def _answer(requests: Connection, serve: Serve, unsafe_runtimes: list[CDLL]) -> None:
    """A request is None and a pipe, for a new worker, or the id of one, for its exit status."""
    keep_to_one_thread(unsafe_runtimes)
    private_pipes.add(requests)
    workers: dict[int | None, BaseProcess] = {}
    with contextlib.suppress(EOFError, ConnectionError):
        while True:
            if (pid := requests.recv()) is None:
                worker = _fork(serve, Connection(reduction.recv_handle(requests)))
                workers[worker.pid] = worker
                requests.send(worker.pid)
            else:
                status = workers[pid].exitcode
                requests.send(status)
                if status is not None:
                    workers.pop(pid).close()
    os._exit(0)  # without waiting for the workers, which are the warden's care


class Forker:
    """Each of its workers leads a session, and calls `serve` with its pipe."""

    def __init__(self, serve: Serve) -> None:
        self._serve = serve
        self._lock = threading.Lock()
        self._server: BaseProcess | None = None
        self._children: set[int] = set()

    def fork(self, pipe: Connection) -> int:
        with self._lock:
            try:
                pid = self._ask(None, pipe)
            except (EOFError, OSError):  # it was killed from outside
                pid = self._ask(None, pipe)
            assert pid is not None
            self._children.add(pid)
            return pid

    def status(self, pid: int) -> int | None:
        """None while the worker runs. An exit status is given once."""
        with self._lock, contextlib.suppress(EOFError, OSError):
            if pid in self._children:
                if (status := self._ask(pid)) is not None:
                    self._children.remove(pid)
                return status
        try:
            os.kill(pid, 0)
        except OSError:
            return _UNKNOWN_STATUS
        return None

    def close(self) -> None:
        server, self._server = self._server, None
        self._children.clear()
        if server:
            self._requests.close()
            server.kill()
            server.join()

    def _ask(self, pid: int | None, pipe: Connection | None = None) -> int | None:
        try:
            if self._server is None:
                self._requests, theirs = Pipe()
                private_pipes.add(self._requests)
                unsafe = end_idle_threads()
                self._server = _fork(
                    lambda requests: _answer(requests, self._serve, unsafe), theirs
                )
            self._requests.send(pid)
            if pipe:
                reduction.send_handle(self._requests, pipe.fileno(), self._server.pid)
            answer: int | None = self._requests.recv()
            return answer
        except BaseException:  # requests and answers are out of step
            self.close()
            raise
