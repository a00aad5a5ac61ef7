"""The composed form's processes, forked from one that has loaded the libraries.

They share those libraries' memory, and start in a fraction of the time. The process that they are
forked from starts no thread, never joins DDS, and runs none of a user's code.
"""

from __future__ import annotations

import contextlib
import ctypes
import gc
import importlib
import multiprocessing
import os
import subprocess
import sys
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from seahold.core import lifetime
from seahold.core.errors import SeaholdError
from seahold.ros import main
from seahold.ros.graph import JOIN, OWN_NODES, Answer
from seahold.ros.processes import Processes, how_it_ended
from seahold.stack.request import Request

_FORK = multiprocessing.get_context("fork")


def _load_what_nodes_share(request: Request) -> None:
    """The libraries, and the kernels of seahold's own blocks for this vessel."""
    from seahold.stack.block import Options
    from seahold.stack.bus import Bus
    from seahold.stack.runner import Stack
    from seahold.stack.setup import load_setup, whole_path

    for module in OWN_NODES.values():
        if module.startswith("nodes."):
            importlib.import_module(f"seahold.ros.{module}")
    with contextlib.suppress(SeaholdError):  # The preparation says what is wrong.
        setup = load_setup(whole_path(request), parts={})
        Stack(setup, Bus(), Options(1.0, live=True)).warm_up()
        if setup.settings.drivers and setup.settings.drivers.mavlink:
            importlib.import_module("seahold.drivers.autopilot")
    gc.collect()
    # Loading leaves the heap full of holes, whose pages each child would copy as it filled them.
    with contextlib.suppress(AttributeError):  # Only glibc has this.
        ctypes.CDLL(None).malloc_trim(0)
    gc.freeze()  # A later collection would write to every page, and so copy it.


def ask_forked(
    preparation: str, question: dict[str, Any], environment: Mapping[str, str]
) -> Answer:
    """Prepare a graph in a child, as `graph.ask_command` does, and load this process meanwhile."""
    main.use_one_blas_thread()
    (ours, theirs), parent = _FORK.Pipe(duplex=False), os.getpid()

    def answer() -> None:
        os.environ.update({**environment, lifetime.PARENT: str(parent)})
        lifetime.end_with_parent()
        sys.stdout = sys.stderr
        with contextlib.suppress(KeyboardInterrupt):
            theirs.send(main.preparation(preparation).answer(question))

    child = _Forked("prepare", answer)
    theirs.close()
    try:
        _load_what_nodes_share(Request(**question["request"]))
        found: Answer = ours.recv()
    except EOFError:
        ended = how_it_ended(child.wait(None))
        raise SeaholdError(f"the nodes cannot start: their preparation {ended}") from None
    except KeyboardInterrupt:
        child.kill()
        raise
    child.wait(None)
    return found


class ForkedProcesses(Processes):
    """Each takes its node's name in `ps` and `top`, and logs to standard error."""

    def spawn(self, name: str, arguments: list[str]) -> Any:
        def run() -> None:
            os.environ.update(self.environment)
            os.dup2(sys.stderr.fileno(), 1)
            sys.argv = ["seahold-node", name, *arguments]
            main.main()

        return _Forked("seahold-loop" if JOIN in name else name, run)


class _Forked:
    """A forked child, with the methods of `subprocess.Popen` that the runners use."""

    def __init__(self, name: str, run: Callable[[], None]) -> None:
        def named() -> None:
            with contextlib.suppress(OSError):
                Path("/proc/self/comm").write_text(name)
            run()

        self._process = _FORK.Process(target=named, name=name)
        self._process.start()
        self.terminate, self.kill = self._process.terminate, self._process.kill

    def poll(self) -> int | None:
        return self._process.exitcode

    def wait(self, timeout: float | None = None) -> int:
        self._process.join(timeout)
        if (status := self.poll()) is None:
            raise subprocess.TimeoutExpired(self._process.name, timeout or 0.0)
        return status
