"""Loads what a run reads, and so finds the files that its worker will need."""

from __future__ import annotations

import json
from contextlib import suppress
from dataclasses import replace

from seahold.core.errors import InputError
from seahold.sim.scenario import Scenario, load_scenario
from seahold.stack.parts import load_part
from seahold.stack.request import Request
from seahold.tools.campaigns.file_transfer import FileRecorder, reading_from


def load_run(request: Request) -> Scenario:
    """Load everything that this request reads.

    A worker gets only the files that are read here, through `formats.text`. So whatever a run
    would read later, when it first needs it, must be read now.
    """
    scenario = load_scenario(request)
    if scenario.world.supervisor.progress_folder is not None:
        cause = "runs would resume each other's missions: set supervisor.progress_folder to null"
        raise InputError(cause, request.world)
    scenario.setup.charts.read()
    scenario.currents.read()
    for name, choice in scenario.setup.parts.items():
        load_part(name, choice)
    return scenario


class FileFinder:
    """Records the files of runs. Of runs that differ only in numbers, it loads just one."""

    def __init__(self, recorder: FileRecorder) -> None:
        self._recorder = recorder
        self._loaded: set[Request] = set()

    def record(self, request: Request) -> None:
        kind = replace(request, seed=None, changes=tuple(map(_without_numbers, request.changes)))
        if kind in self._loaded:
            return
        # A run that fails here fails at the same place on its worker, which gives the reason. It
        # may not have reached all of its files, so it cannot stand for the others of its kind.
        with suppress(Exception), reading_from(self._recorder):
            load_run(request)
            self._loaded.add(kind)


def _without_numbers(change: str) -> str:
    """`key=value` with each number in the value made zero, since no number names a file."""
    key, _, value = change.partition("=")
    try:
        masked = json.loads(value, parse_int=_zero, parse_float=_zero, parse_constant=str)
    except ValueError:  # A bare word, or YAML that is not JSON.
        return change
    return f"{key}={json.dumps(masked)}"


def _zero(number: str) -> int:
    return 0
