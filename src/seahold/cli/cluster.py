"""What the commands that run on Dask share."""

from __future__ import annotations

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated

import typer

from seahold.cli.console import print_notices
from seahold.core.errors import Interrupted

Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Use the Dask cluster at tcp://host:port.")
]
Workers = Annotated[
    int | None, typer.Option(metavar="N", help="Processes on this machine. [default: one a core]")
]


def tell(notice: str) -> None:
    print_notices([notice])


@contextmanager
def stoppable() -> Iterator[None]:
    """Ctrl-C and SIGTERM unwind the work, which closes the cluster, and become `Interrupted`."""
    received = [signal.SIGINT.value]

    def stop(number: int, _: object) -> None:
        received.append(number)
        raise KeyboardInterrupt

    in_main = threading.current_thread() is threading.main_thread()
    before = signal.signal(signal.SIGTERM, stop) if in_main else None
    try:
        yield
    except KeyboardInterrupt:
        raise Interrupted(received[-1]) from None
    finally:
        if in_main:
            signal.signal(signal.SIGTERM, before)
