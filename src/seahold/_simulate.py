"""`seahold run`, from Python."""

from __future__ import annotations

import json
import operator
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from seahold.core.errors import InputError
from seahold.core.signals import Array
from seahold.formats.output import new_folder
from seahold.sim.loop import sail
from seahold.sim.result import Result
from seahold.sim.scenario import load_scenario
from seahold.stack.request import Request


class Run:
    """A finished run, as `simulate` returns it."""

    def __init__(self, result: Result) -> None:
        self._result = result
        self.summary: dict[str, Any] = result.summary
        """As `seahold run --json` prints it."""
        self.track: dict[str, Array] = result.track
        """The columns of track.csv."""
        self.path: Array = result.path
        """The rows of path.csv."""

    def save(self, folder: str | Path, *, replace: bool = False) -> None:
        """Write the report and the tables, as `--out` does."""
        from seahold.report.run import write_run

        with new_folder(Path(folder), replace) as draft:
            write_run(self._result, draft)


def simulate(
    world: str | Path,
    changes: Mapping[str, Any] | None = None,
    *,
    vessel: str | Path = "",
    mission: str | Path = "",
    chart: str | Path = "",
    allocator: str = "",
    seed: int | None = None,
) -> Run:
    """Sail a world in this process. `changes` holds values by dotted keys, as `--set` does."""
    request = Request(
        str(world),
        str(vessel),
        str(mission),
        allocator,
        None if seed is None else operator.index(seed),
        tuple(
            f"{key}={json.dumps(value, default=_plain)}" for key, value in (changes or {}).items()
        ),
        str(chart),
    )
    return Run(sail(load_scenario(request)))


def _plain(value: Any) -> Any:
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, Path):
        return str(value.absolute())
    raise InputError(f"{value!r} is not a number, a text, a list or a mapping", "changes")
