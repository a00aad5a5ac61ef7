"""Sails a scenario in this process, from its checks to its scores."""

from __future__ import annotations

import math
import time
from dataclasses import replace

from seahold.core.errors import InputError
from seahold.core.signals import Event
from seahold.sim.loop import Loop
from seahold.sim.preflight import preflight
from seahold.sim.recording import ENDINGS
from seahold.sim.result import Progress, Result, score
from seahold.sim.scenario import Scenario
from seahold.stack.blocks.guidance import Guidance
from seahold.stack.bus import Bus
from seahold.stack.topics import EVENTS

_STEPS_BETWEEN_NEWS = 2000


class Simulator:
    """It is at time 0 once made, with the first command given."""

    def __init__(self, scenario: Scenario, bus: Bus | None = None, *, timed: bool = True) -> None:
        """Unless `timed`, `loop_wall_s` may include compilation, and the start is quicker."""
        plan = preflight(scenario)
        self.scenario, self._expected_s = _noting_gaps(plan.scenario), plan.expected_s
        self.loop = loop = Loop(self.scenario, bus)
        guidance = loop.stack.blocks.get("guidance")
        if isinstance(guidance, Guidance) and guidance.itinerary.obstacle:
            raise InputError(guidance.itinerary.obstacle)
        if timed:
            loop.stack.warm_up()
        self._steps_left = math.ceil(plan.limit_s / scenario.world.step_s - 1e-9)
        self.wall_s, self._has_ended = 0.0, False
        loop.bus.listen(EVENTS, self._note)
        loop.control()

    @property
    def done(self) -> bool:
        """Whether the task has ended, or the time allowed."""
        return self._steps_left <= 0

    def advance(self, steps: int) -> None:
        """Take so many steps, or as many as are left."""
        loop, started = self.loop, time.perf_counter()
        for _ in range(steps):
            if self._steps_left <= 0:
                break
            self._steps_left -= 1
            loop.plant.step()
            loop.control()
        self.wall_s += time.perf_counter() - started

    def finish(self, progress: Progress | None = None) -> Result:
        events = self.loop.recording.events
        while not self.done:
            if progress:
                progress(self.loop.plant.t / self._expected_s, events[-1].message if events else "")
            self.advance(_STEPS_BETWEEN_NEWS)
        return self.result()

    def result(self) -> Result:
        return score(self.scenario, self.loop.recording, self.wall_s, "in-process", self.done)

    def _note(self, event: Event) -> None:
        if event.kind in ENDINGS and not self._has_ended:
            world, self._has_ended = self.scenario.world, True
            self._steps_left = math.ceil(world.linger_s / world.step_s - 1e-9)


def sail(scenario: Scenario, progress: Progress | None = None, *, timed: bool = True) -> Result:
    """Run to the end of the task, or of the time allowed."""
    return Simulator(scenario, timed=timed).finish(progress)


def _noting_gaps(scenario: Scenario) -> Scenario:
    setup = scenario.setup
    gaps = [
        f"{name} is left out, and in one process no node can take its place."
        for name in sorted(setup.left_out)
    ]
    return replace(scenario, setup=replace(setup, notices=(*setup.notices, *gaps)))
