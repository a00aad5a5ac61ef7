"""What a Dask worker does: a few runs, from the client's files."""

from __future__ import annotations

import json
import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass, field
from importlib.metadata import version
from typing import Any

from seahold.core.errors import InputError, SeaholdError
from seahold.sim.scenario import Scenario, load_scenario
from seahold.stack.request import Request
from seahold.tools.campaigns.shipping import Missing, Need, Parcel, reading_from

Job = tuple[int, Request]
Row = dict[str, Any]
"""A run's summary, with `error`: None, or why there is no summary."""

VERSION = version("seahold")
_one_at_a_time = threading.Lock()  # A second thread would only wait for the interpreter's lock.


@dataclass
class Outcome:
    version: str = VERSION
    rows: dict[int, Row] = field(default_factory=dict)
    needs: set[Need] = field(default_factory=set)
    """For the runs that have no row."""
    seconds: float = 0.0


def run_batch(jobs: Sequence[Job], parcel: Parcel) -> Outcome:
    outcome = Outcome()
    with _one_at_a_time, reading_from(parcel):
        started = time.perf_counter()
        for number, request in jobs:
            try:
                outcome.rows[number] = _run(request)
            except Missing as missing:
                outcome.needs.add(missing.need)
        outcome.seconds = time.perf_counter() - started
    return outcome


def load_run(request: Request) -> Scenario:
    scenario = load_scenario(request)
    if scenario.world.supervisor.progress_folder is not None:
        cause = "runs would resume each other's missions: set supervisor.progress_folder to null"
        raise InputError(cause, request.world)
    return scenario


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
