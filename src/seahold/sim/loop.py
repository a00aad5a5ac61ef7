"""The control loop in one process: the classes that the ROS nodes wrap, stepped in order."""

from __future__ import annotations

import dataclasses
import math
import time
from collections.abc import Callable
from typing import Any

from seahold.core.errors import InputError
from seahold.core.orders import Mode
from seahold.core.signals import Estimate, Reference, Thrusters, VelocityCommand, Wrench
from seahold.gnc.guidance.itinerary import Sampler
from seahold.gnc.supervision.failsafes import Observation
from seahold.gnc.supervision.gate import Gate
from seahold.sim import parts, supervision
from seahold.sim.preflight import preflight
from seahold.sim.recording import ENDINGS, Recording
from seahold.sim.result import Progress, Result, score
from seahold.sim.scenario import Scenario

Signals = tuple[Estimate, Reference, Reference | VelocityCommand, Wrench, Thrusters, Wrench]
"""What passed down the loop in one step. The last is the wrench that the allocator achieved."""
Listener = Callable[["Loop", Signals | None], None]
"""Is called at every step, with None until there is an estimate."""


class Loop:
    def __init__(self, scenario: Scenario, listener: Listener | None = None) -> None:
        self._listener = listener
        self._moored = scenario.mooring is not None
        self.plant = parts.plant(scenario)
        self.navigator = parts.navigator(scenario)
        self.guidance = parts.guidance(scenario)
        dp = scenario.vessel.dp
        self._kinematic = None if dp else parts.kinematic_controller(scenario)
        self._dynamic: Any = (parts.position_controller if dp else parts.velocity_controller)(
            scenario
        )
        self.allocator = parts.allocator(scenario)
        self.supervisor = supervision.supervisor(scenario, scenario.world.start.armed)
        self._order = self.supervisor.order
        self.pilot = supervision.pilot(scenario, self.guidance, self._order)
        self._gate = Gate(self.allocator, self._order, scenario.world.step_s)
        self._check_due, self._noted = 0.0, 0
        self.recording = Recording(scenario.vessel.thruster_names)
        # Every part reports into the one list.
        events = self.recording.events
        events += self.plant.events
        self.plant.events = self.navigator.events = self.pilot.itinerary.events = events
        self.allocator.events = self.supervisor.events = events
        self.guidance.routes = self.recording.routes

    def control(self) -> Estimate | None:
        """Record the plant, and command it from what its sensors last gave."""
        plant, navigator, recording = self.plant, self.navigator, self.recording
        recording.truth.write(plant.truth)
        for reading in plant.readings:
            navigator.observe(reading)
        self.allocator.observe(plant.feedback)
        if self._moored:
            self._dynamic.observe(plant.readings[-1])
        estimate = navigator.estimate(plant.t)
        news = len(recording.events) > self._noted or self.supervisor.order is not self._order
        if news or plant.t >= self._check_due:
            self._supervise(estimate)
        if estimate is not None:
            reference = self.pilot.update(estimate)
            aim = self._kinematic.update(reference, estimate) if self._kinematic else reference
            demand = self._dynamic.update(aim, estimate)
            command, achieved = self._gate.allocate(demand, estimate)
            self._dynamic.achieved(achieved)
            plant.command(command)
            recording.signals(estimate, reference, demand)
            if self._listener:
                self._listener(self, (estimate, reference, aim, demand, command, achieved))
        elif self._listener:
            self._listener(self, None)
        return estimate

    def _supervise(self, estimate: Estimate | None) -> None:
        t, supervisor, events = self.plant.t, self.supervisor, self.recording.events
        for event in events[self._noted :]:
            supervisor.failsafes.note(event)
        self._noted = len(events)
        seen = Observation(
            t, estimate, self.navigator.quality(t), self.pilot.voyage(), self.plant.charge
        )
        supervisor.check(seen)
        self._check_due = t + supervisor.period - 1e-6
        if supervisor.order.mode is Mode.MANUAL:
            supervisor.steer(seen)
            self._check_due = t
        if (order := supervisor.order) is not self._order:
            self._order = order
            self.pilot.obey(order)
            self._gate.obey(order)


def warm_up(scenario: Scenario) -> None:
    """Compile or load every kernel, so that none does inside a loop that is timed or live."""
    # This must not touch the mission's saved progress.
    forgetful = scenario.world.supervisor.model_copy(update={"progress_folder": None})
    world = scenario.world.model_copy(update={"faults": [], "supervisor": forgetful})
    loop = Loop(dataclasses.replace(scenario, world=world))
    loop.navigator.warm_up()
    loop.allocator.warm_up()
    for _ in range(3):
        loop.control()
        loop.plant.step()
    loop.guidance.warm_up()
    loop.recording.track()


def sail(
    scenario: Scenario,
    progress: Progress | None = None,
    listener: Listener | None = None,
    sampler: Sampler | None = None,
    *,
    timed: bool = True,
) -> Result:
    """Run to the end of the task, or of the time allowed.

    Unless `timed`, `loop_wall_s` may include compilation, and a short run takes a third less.
    """
    plan = preflight(scenario)
    scenario = dataclasses.replace(scenario, notices=scenario.notices + plan.notices)
    if timed:
        warm_up(scenario)
    loop = Loop(scenario, listener)
    if obstacle := loop.pilot.itinerary.obstacle:
        raise InputError(obstacle)
    loop.pilot.itinerary.sampler = sampler
    control, step, events = loop.control, loop.plant.step, loop.recording.events
    seen = 0
    started = time.perf_counter()
    control()
    for count in range(math.ceil(plan.limit_s / scenario.world.step_s - 1e-9)):
        if len(events) > seen:
            if any(event.kind in ENDINGS for event in events[seen:]):
                break
            seen = len(events)
        if progress and not count % 2000:
            progress(loop.plant.t / plan.expected_s, events[-1].message if events else "")
        step()
        control()
    wall = time.perf_counter() - started
    return score(scenario, loop.recording, wall, "in-process")
