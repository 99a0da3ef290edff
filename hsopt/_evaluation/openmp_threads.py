"""Lets a forked worker use OpenMP, as scikit-learn does, after this process has used it too.

GCC's runtime keeps its threads between uses. They do not survive a fork, and the child would wait
for them for ever. Each wheel brings its own copy of the runtime.
"""

import contextlib
import ctypes
import os
from pathlib import Path

_FORKED_WITHOUT_EXEC = 0x40  # PF_FORKNOEXEC, among a Linux process's flags
_SOFT_PAUSE = 1  # omp_pause_soft


def _runtimes() -> list[ctypes.CDLL]:
    found = []
    with contextlib.suppress(OSError):
        mapped = Path("/proc/self/maps").read_bytes().splitlines()
        for path in {line[line.index(b"/") :] for line in mapped if b"/libgomp" in line}:
            with contextlib.suppress(OSError):
                found.append(ctypes.CDLL(os.fsdecode(path), os.RTLD_NOLOAD))
    return found


def _may_be_a_fork() -> bool:
    flags = int(Path("/proc/self/stat").read_bytes().rpartition(b")")[2].split()[6])
    return not flags or bool(flags & _FORKED_WITHOUT_EXEC)  # sandboxes report no flags


def _pause(runtime: ctypes.CDLL) -> bool:
    """The call came with GCC 9. In a fork it might itself wait for ever."""
    pause = getattr(runtime, "omp_pause_resource_all", None)
    return pause is not None and not _may_be_a_fork() and pause(_SOFT_PAUSE) == 0


def end_idle_threads() -> list[ctypes.CDLL]:
    """Those of the calling thread, which start again when needed. Returns the runtimes that may
    still have some."""
    return [runtime for runtime in _runtimes() if not _pause(runtime)]


def keep_to_one_thread(runtimes: list[ctypes.CDLL]) -> None:
    for runtime in runtimes:
        with contextlib.suppress(AttributeError):  # a plugin of the runtime, not the runtime
            runtime.omp_set_num_threads(1)
