"""A Dask client: of a cluster that it starts on this machine, or of one that exists."""

from __future__ import annotations

import logging
import os
import re
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from seahold.core.errors import InputError, SeaholdError

_LOOPBACK = "127.0.0.1"
_ADDRESS = re.compile(r"(?:(?:tcp|tls)://)?(?:[\w.-]+|\[[0-9a-fA-F:]+\]):(\d{1,5})")
_LOCAL = {
    # With no dashboard, Dask's watch on itself would only take time from the runs.
    "distributed.worker.profile.enabled": False,
    "distributed.admin.system-monitor.interval": "10s",
    "distributed.admin.tick.interval": "500ms",
    # Compiling holds the interpreter's lock for longer than Dask expects of a healthy worker.
    "distributed.admin.tick.limit": "1h",
    "distributed.admin.low-level-log-length": 100,
    # Dask's own 64 kB has the heap shrink and grow again for every run.
    "distributed.nanny.pre-spawn-environ.MALLOC_TRIM_THRESHOLD_": 1 << 26,
}


def check_choice(scheduler: str | None, workers: int | None) -> None:
    if scheduler is not None and workers is not None:
        raise InputError("a cluster has its own workers: leave this out", "--workers")
    if workers is not None and not 1 <= workers <= 1024:
        raise InputError(f"must be from 1 to 1024, not {workers}", "--workers")
    if scheduler is not None:
        address = _ADDRESS.fullmatch(scheduler)
        if not address or not 0 < int(address[1]) < 1 << 16:
            raise InputError(f"'{scheduler}' is no address such as tcp://host:8786", "--scheduler")


@contextmanager
def connect(scheduler: str | None, workers: int | None, runs: int) -> Iterator[Any]:
    """With no `scheduler`: a process for each core, on loopback, and no more than `runs`."""
    import dask
    from dask.system import CPU_COUNT
    from distributed import Client

    check_choice(scheduler, workers)
    with ExitStack() as stack:
        stack.enter_context(_quiet())
        if scheduler is None:
            stack.enter_context(dask.config.set(_LOCAL))
            stack.enter_context(_same_environment())
            where = stack.enter_context(_local_cluster(workers or min(CPU_COUNT, runs), stack))
        try:
            client = Client(scheduler or where, set_as_default=False)  # type: ignore[no-untyped-call]
        except (OSError, TypeError, AssertionError) as error:
            cause = f"no Dask scheduler could be reached at {scheduler or _LOOPBACK}: {error}"
            raise (InputError(cause, "--scheduler") if scheduler else SeaholdError(cause)) from None
        yield stack.enter_context(client)


def _local_cluster(workers: int, stack: ExitStack) -> Any:
    from distributed import LocalCluster

    return LocalCluster(  # type: ignore[no-untyped-call]
        n_workers=workers,
        threads_per_worker=1,
        host=_LOOPBACK,
        # Each part serves a status page even with no dashboard.
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": f"{_LOOPBACK}:0"},
        memory_limit=0,
        silence_logs=logging.CRITICAL,
        local_directory=stack.enter_context(tempfile.TemporaryDirectory(prefix="seahold-")),
    )


@contextmanager
def _quiet() -> Iterator[None]:
    """Dask logs a traceback for each lost connection. What matters of them is reported anyway."""
    loggers = [logging.getLogger(name) for name in ("distributed", "tornado")]
    levels = [logger.level for logger in loggers]
    for logger in loggers:
        logger.setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        for logger, level in zip(loggers, levels, strict=True):
            logger.setLevel(level)


@contextmanager
def _same_environment() -> Iterator[None]:
    """Dask passes settings to its workers through this process's environment, and leaves them."""
    before = dict(os.environ)
    try:
        yield
    finally:
        for name in set(os.environ) - set(before):
            del os.environ[name]
        os.environ.update(before)
