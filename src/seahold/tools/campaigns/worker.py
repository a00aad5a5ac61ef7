"""What a Dask worker does: a few runs, from the client's files."""

from __future__ import annotations

import json
import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass
from importlib.metadata import version
from typing import Any

from seahold.core.errors import SeaholdError
from seahold.stack.request import Request
from seahold.tools.campaigns.file_transfer import FileSnapshot, reading_from
from seahold.tools.campaigns.inputs import load_run

Job = tuple[int, Request]
Row = dict[str, Any]
"""A run's summary, with `error`: None, or why there is no summary."""

VERSION = version("seahold")
_one_at_a_time = threading.Lock()  # A second thread would only wait for the interpreter's lock.


@dataclass(frozen=True)
class Outcome:
    """A batch's rows by their jobs' numbers, the time that they took, and the worker's version."""

    rows: dict[int, Row]
    seconds: float
    version: str


def run_batch(jobs: Sequence[Job], files: FileSnapshot) -> Outcome:
    with _one_at_a_time, reading_from(files):
        started = time.perf_counter()
        rows = {number: _run(request) for number, request in jobs}
        return Outcome(rows, time.perf_counter() - started, VERSION)


def failed(request: Request, reason: str) -> Row:
    return {"completed": False, "error": reason, "command": request.command()}


def _run(request: Request) -> Row:
    from seahold.sim.simulator import sail

    try:
        summary = sail(load_run(request), timed=False).summary
        del summary["loop_wall_s"]  # The one figure that a repeat would not give again.
        return {**json.loads(json.dumps(summary, allow_nan=False)), "error": None}
    except SeaholdError as error:
        return failed(request, str(error))
    except Exception as error:  # Not even a fault of seahold's own may cost the other runs.
        return failed(request, f"{type(error).__name__}: {error}")
