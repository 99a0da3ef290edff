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


def end_idle_threads() -> None:
    """Those of the calling thread. A runtime starts them again when it needs them."""
    try:
        flags = int(Path("/proc/self/stat").read_bytes().rpartition(b")")[2].split()[6])
        mapped = Path("/proc/self/maps").read_bytes().splitlines()
    except OSError:
        return
    # A process that is itself a fork might wait here for ever. Sandboxes report no flags.
    if not flags or flags & _FORKED_WITHOUT_EXEC:
        return
    for path in {line[line.index(b"/") :] for line in mapped if b"/libgomp" in line}:
        with contextlib.suppress(OSError, AttributeError):  # the call came with GCC 9
            ctypes.CDLL(os.fsdecode(path), os.RTLD_NOLOAD).omp_pause_resource_all(_SOFT_PAUSE)
