"""The closed loop in one process: the plant and the stack on one bus."""

from __future__ import annotations

from seahold.core.signals import Estimate
from seahold.core.timing import command_timeout
from seahold.sim.recording import Recording
from seahold.sim.scenario import Scenario
from seahold.sim.sensing import Sensing
from seahold.stack.block import Options
from seahold.stack.bus import Bus
from seahold.stack.runner import Stack
from seahold.stack.topics import CMD_WRENCH, EVENTS, ODOM, PATH, REFERENCE, THRUSTERS_COMMAND


class Loop:
    """Call `control` and `plant.step` in turn. A listener on `bus` hears every topic."""

    def __init__(self, scenario: Scenario, bus: Bus | None = None) -> None:
        world = scenario.world
        self.bus = bus = bus or Bus()
        self.plant = scenario.plant()
        self.recording = Recording(scenario.setup.vessel.thruster_names)
        self._sensing = Sensing(self.plant, bus, scenario.actual_vessel.battery is not None)
        bus.listen(THRUSTERS_COMMAND, self.plant.command)
        bus.listen(EVENTS, self.recording.events.append)
        bus.listen(PATH, self.recording.routes.append)
        options = Options(command_timeout(world.step_s), world.start.armed, simulated=True)
        self.stack = Stack(scenario.setup, bus, options)
        self.stack.start(0.0)

    def control(self) -> Estimate | None:
        """Record the plant, and command it from what its sensors last gave."""
        bus, recording = self.bus, self.recording
        recording.truth.write(self.plant.truth)
        self._sensing.publish()
        self.stack.step(self.plant.t)
        estimate = bus.read(ODOM)
        recording.signals(estimate, bus.read(REFERENCE), bus.read(CMD_WRENCH))
        return estimate
