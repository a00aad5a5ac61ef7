"""Ties a process's life to that of the one that started it, by means that need no Python to run."""

from __future__ import annotations

import contextlib
import ctypes
import os
import signal
import threading

PARENT = "SEAHOLD_PARENT_PID"
"""Where this is set, a process ends when that one does, even by `kill -9`."""

_PR_SET_PDEATHSIG = 1
_GRACE_S = 5


def signal_at_parents_death(number: int) -> None:
    """Only Linux can. It holds across `exec`, and the parent is the thread that started us."""
    with contextlib.suppress(AttributeError):
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, ctypes.c_ulong(number))


def is_orphan() -> bool:
    return os.getppid() != int(os.environ.get(PARENT) or os.getppid())


def end_with_parent() -> None:
    """A process has 3 s to see that it `is_orphan` and tidy up. Then the kernel ends it.

    It may be stuck in a library that holds the interpreter's lock, so the handler is libc's
    `alarm`. That is called with the signal's number, which is 3, and SIGALRM is fatal.
    """
    if not os.environ.get(PARENT):
        return
    libc = ctypes.CDLL(None)
    signal.signal(signal.SIGALRM, signal.SIG_DFL)
    libc.signal(signal.SIGQUIT, libc.alarm)
    signal_at_parents_death(signal.SIGQUIT)
    if is_orphan():
        raise SystemExit(1)


def end_after_signal() -> None:
    """A signal that Python catches leaves some seconds, though the main thread never sees it."""
    heard, tell = os.pipe()
    os.set_blocking(tell, False)
    signal.set_wakeup_fd(tell, warn_on_full_buffer=False)

    def watch() -> None:
        while os.read(heard, 1)[0] not in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            pass
        end_soon()

    threading.Thread(target=watch, daemon=True).start()


def end_soon() -> None:
    """An earlier deadline stays."""
    if left := signal.alarm(_GRACE_S):
        signal.alarm(left)
