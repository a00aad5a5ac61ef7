"""`thrusters/command` in; sensors, the truth and `/clock` out.

The plant owns simulated time. It waits for the command that answers each step, so the result
does not depend on how fast the machine is. When none comes it sails on alone.
"""

from __future__ import annotations

import time
from typing import Any

from std_msgs.msg import Float64MultiArray, MultiArrayDimension

from seahold.core.errors import SeaholdError
from seahold.core.timing import Every
from seahold.ros import cdr
from seahold.ros.node import SEES, BaseNode
from seahold.sim.recording import truth_columns
from seahold.sim.scenario import load_scenario
from seahold.sim.sensing import Sensing
from seahold.stack import topics
from seahold.stack.block import Health, Level
from seahold.stack.bus import Bus

_START_PATIENCE_S = 60.0
_SETTLE_S = 0.3  # For the other nodes to find each other too.
# How long a step's command is waited for: from seahold's nodes, and where a user's is among them.
_LOCKSTEP_PATIENCE_S, _PATIENCE_S = 5.0, 0.25
_OWED_S = 0.03


class Node(BaseNode):
    """It alone holds the truth."""

    vital = False

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self._rate = self.setting("rate", 1.0, "Times real time. 0 is as fast as can be.", 0.0)
        awaited = self.setting("wait_for", [""], "Nodes to hear from before the clock starts.")
        self._awaited = {"/" + self.frame(name) for name in awaited if name}
        self._company = frozenset(self._awaited)
        meaning = "Topics that must have a publisher before the clock starts."
        self._unpublished = list(filter(None, self.setting("wait_for_topics", [""], meaning)))
        self._is_racing = self.lockstep and not (self._unpublished or self._rate)
        self._patience = _PATIENCE_S if self._unpublished or self._rate else _LOCKSTEP_PATIENCE_S
        scenario = load_scenario(self.request)
        self._plant = scenario.plant()
        self._plant.timeout = self.timeout

        bus, actual = Bus(), scenario.actual_vessel
        bus.listen(topics.EVENTS, lambda event: self.announce([event]))
        written: list[Any] = [*topics.SENSORS, topics.BATTERY, topics.GROUND_TRUTH]
        if not actual.sensors.speed_log:
            written.remove(topics.WATER_SPEED)
        for topic in filter(self.setup.has, written):
            bus.listen(topic, self.sender(topic))
        self._sensing = Sensing(self._plant, bus, actual.battery is not None)
        self._clock, self._log = self.sender(topics.CLOCK), self.publisher(topics.TRUTH_LOG)
        self._tick = self.sender(topics.TICK)
        self._clock_ticks, self._clock_is_owed = Every(self.timeout / 2), False
        self._log_head = _log_head(truth_columns(actual.thruster_names))
        self._decode = self.conversion(topics.THRUSTERS_COMMAND).decode
        self.subscribe(topics.THRUSTERS_COMMAND, self._on_command)
        self.subscribe(topics.DIAGNOSTICS, self._on_diagnostics)

        self._failure: SeaholdError | None = None
        self._running = False
        self._in_step = True
        self._answered = False
        self._command_t = 0.0
        self._sent_at = time.monotonic()
        self._due_at = self._sent_at + (_START_PATIENCE_S if self._awaited else _SETTLE_S)

    def now(self) -> float:
        return self._plant.t

    def health(self) -> Health:
        for info in self.ros.get_publishers_info_by_topic("/" + self.frame("thrusters/state")):
            if info.node_name not in (self.ros.get_name(), "_NODE_NAME_UNKNOWN_"):
                raise SeaholdError(
                    f"the node '{info.node_name}' also reports thrusters/state: a simulation must "
                    "not share a ROS domain with a real vessel"
                )
        figures = {"battery_charge": round(self._plant.charge, 3)}
        if not self._running:
            missing = ", ".join([*sorted(self._awaited), *self._unpublished])
            return Level.WARN, f"waiting for {missing or 'discovery'}", figures
        if not self._plant.charge:
            return Level.ERROR, "the battery is empty", figures
        return (
            (Level.OK, "running", figures)
            if self._in_step
            else (Level.WARN, "no commands", figures)
        )

    def tend(self) -> float:
        if self._failure:
            raise self._failure
        wall = time.monotonic()
        if self._unpublished:
            self._unpublished = [t for t in self._unpublished if not self.ros.count_publishers(t)]
            self._due_at = max(self._due_at, wall + 3 * _SETTLE_S)
        if self._running and self._in_step and not self._answered:
            if self._clock_is_owed and wall >= self._sent_at + _OWED_S:
                self._send_clock()
            self._in_step = wall < self._sent_at + self._patience
        self._step_if_due()
        wait = self._due_at - time.monotonic()
        return min(wait, _OWED_S) if wait > 0 else _OWED_S if self._in_step else 0.0

    def _step_if_due(self) -> None:
        wall = time.monotonic()
        if self._running and self._in_step and not self._answered:
            return
        if wall < self._due_at and not (self._answered and self._rate == 0):
            return
        if self._running:
            self._plant.step()
        self._running, self._answered = True, False
        # The time follows the readings, so that navigation has them when it acts.
        self._sensing.publish()
        self._tick(self._plant.t)
        self._clock_is_owed = True
        if not (self._is_racing and self._in_step) or self._clock_ticks.due(self._plant.t):
            self._send_clock()
        self._log(self._log_head + self._plant.truth.tobytes())
        # A little lateness is made up, so that the pace holds on average; a long wait is not.
        self._due_at = max(self._due_at, wall - 0.1) if self._rate and self._in_step else wall
        self._due_at += self.step / (self._rate or 1.0)
        self._sent_at = wall

    def _send_clock(self) -> None:
        """Waking every node for `/clock` costs a quarter of a step, so a racing plant skips some.

        A node that has lost its inputs goes by the clock, so a step that takes long is told too.
        """
        self._clock(self._plant.t)
        self._clock_is_owed = False

    def _on_diagnostics(self, data: bytes) -> None:
        if self._awaited and not self._running:
            for status in cdr.parse(data, topics.DIAGNOSTICS.ros_type).status:
                seen = (pair.value.split() for pair in status.values if pair.key == SEES)
                if all(self._company <= set(names) for names in seen):
                    self._awaited.discard(status.name)
            if not self._awaited:
                self._due_at = time.monotonic() + _SETTLE_S

    def _on_command(self, data: bytes) -> None:
        plant, command = self._plant, self._decode(data)
        t = (command and self.exact(command.t)) or plant.t
        if command is None:
            names = ", ".join(self.setup.vessel.thruster_names)
            plant.stop(f"a command did not give one value for each of {names}")
        else:
            command.t = t
            plant.command(command)
        if self._running:
            self._answered = self._answered or t >= plant.t - 1e-6
            # Fresh stamps mean that the controllers are back, even if they are steps behind.
            self._in_step = self._in_step or self._answered or t > self._command_t
        self._command_t = t
        if self._answered:
            try:
                self._step_if_due()
            except SeaholdError as error:  # Raised here, the executor would print a traceback.
                self._failure = error


def _log_head(columns: list[str]) -> bytes:
    """A serialised row of the log, up to its numbers."""
    size = len(columns)
    log = Float64MultiArray(data=[0.0] * size)
    log.layout.dim = [MultiArrayDimension(label=",".join(columns), size=size, stride=size)]
    return cdr.serialise(log)[: -8 * size]
