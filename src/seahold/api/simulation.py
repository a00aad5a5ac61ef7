"""`seahold run`, from Python."""

from __future__ import annotations

import copy
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from seahold.api.arguments import Parts, parts_of, reading_of, request_of
from seahold.core.signals import Array, Estimate, Motion
from seahold.formats.output import new_folder
from seahold.sim.result import Result
from seahold.sim.scenario import load_scenario
from seahold.sim.simulator import Simulator
from seahold.stack.topics import ODOM


class Run:
    """A run's summary and track, as `simulate` returns them."""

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


class Simulation:
    """A world that a program steps. It takes the arguments of `simulate`, and starts at time 0."""

    def __init__(
        self,
        world: str | Path,
        changes: Mapping[str, Any] | None = None,
        *,
        vessel: str | Path = "",
        mission: str | Path = "",
        chart: str | Path = "",
        allocator: str = "",
        seed: int | None = None,
        parts: Parts | None = None,
    ) -> None:
        parts = parts_of(parts)
        request = request_of(world, changes, vessel, mission, chart, allocator, seed, parts)
        self._simulator = Simulator(load_scenario(request, parts))
        self._loop = self._simulator.loop

    @property
    def t(self) -> float:
        return self._loop.plant.t

    @property
    def done(self) -> bool:
        """Whether the task has ended, well or badly, or the time has run out."""
        return self._simulator.done

    @property
    def estimate(self) -> Estimate | None:
        """None until there has been a fix and a heading."""
        return copy.copy(self._loop.bus.read(ODOM))

    @property
    def truth(self) -> Motion:
        """The true `t`, `east`, `north`, `yaw`, `surge`, `sway` and `yaw_rate`."""
        return Motion(self.t, *self._loop.plant.motion)

    def observe(self, reading: Any) -> None:
        """Give navigation a reading, beside those of the simulated sensors."""
        self._loop.stack.observe(reading_of(reading))

    def step(self) -> None:
        """Go on by the world's `step_s`. Once it is `done`, nothing moves."""
        self._simulator.advance(1)

    def result(self) -> Run:
        """The run so far. It is not `completed` before it is `done`."""
        return Run(self._simulator.result())


def simulate(
    world: str | Path,
    changes: Mapping[str, Any] | None = None,
    *,
    vessel: str | Path = "",
    mission: str | Path = "",
    chart: str | Path = "",
    allocator: str = "",
    seed: int | None = None,
    parts: Parts | None = None,
) -> Run:
    """Sail a world in this process.

    `changes` holds values by dotted keys, as `--set` does. `parts` holds your own classes by the
    names of the blocks that they replace, or None for a block to leave out.
    """
    parts = parts_of(parts)
    request = request_of(world, changes, vessel, mission, chart, allocator, seed, parts)
    return Run(Simulator(load_scenario(request, parts)).finish())
