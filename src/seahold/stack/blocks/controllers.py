"""The controllers: a command and the estimate in, the next command out."""

from __future__ import annotations

import math
from abc import abstractmethod
from collections.abc import Callable
from typing import Any, ClassVar

from msgspec.structs import replace

from seahold.core.signals import Wrench
from seahold.gnc.control.dynamic import VelocityController
from seahold.stack.adapters import OwnController
from seahold.stack.block import Block, Gain, Health, Level
from seahold.stack.guard import Guard
from seahold.stack.topics import (
    ACHIEVED_WRENCH,
    CMD_VEL,
    CMD_WRENCH,
    CURRENT,
    FLOWS,
    ODOM,
    REFERENCE,
    TENSIONS,
    Topic,
)
from seahold.vessel.capacity import capacity


class Control(Block):
    """Acts once on each estimate, with the newest command. It awaits one topic, and writes one.

    A stale command is not acted on, so its silence travels on down the loop. What is written has
    the stamp of the older input, so that time-outs do not add up.
    """

    follows = ODOM

    @abstractmethod
    def built_in(self) -> Any:
        """seahold's own law."""

    def build(self) -> None:
        (self._input,), (self._output,) = self.awaits, self.writes
        if self.name in self.setup.parts:
            self.law = OwnController(Guard(self, "update"), self._output.signal)
        else:
            self.law = self.built_in()
        self._acted_t = -math.inf

    def reset(self) -> None:
        self.law.reset()
        self._acted_t = -math.inf

    def update(self, t: float) -> None:
        command, estimate = self.read(self._input), self.read(ODOM)
        if command is None or estimate is None:
            return
        now, timeout = estimate.t, self.timeout
        since, age = now - self._acted_t, now - command.t
        if not since or abs(age) > timeout:
            return
        if not 0 < since <= timeout:
            self.law.reset()
        self._acted_t = now
        output = self.law.update(command, estimate)
        self.bus.publish(self._output, replace(output, t=command.t) if age > 0 else output)

    def listener(self, topic: Topic[Any]) -> Callable[[Any], None]:
        listener: Callable[[Any], None] = self.law.observe if topic is TENSIONS else self._achieved
        return listener

    def _achieved(self, wrench: Wrench) -> None:
        if (demand := self.read(self._output)) and abs(wrench.t - demand.t) < 1e-6:
            self.law.achieved(wrench)

    def health(self, t: float) -> Health:
        timeout, estimate = self.timeout, self.read(ODOM)
        if t - self._acted_t <= timeout:
            return Level.OK, "running", {}
        lacking = self._input if estimate and abs(t - estimate.t) <= timeout else ODOM
        return Level.WARN, f"no fresh {lacking.name}", {}


class KinematicControl(Control):
    """From where to be, to a speed and a turn rate."""

    reads = (ODOM, REFERENCE)
    flows = (CURRENT,)
    awaits = (REFERENCE,)
    writes = (CMD_VEL,)
    gains: ClassVar = {
        "bandwidth": Gain("The path loop's bandwidth in rad/s. More follows closer.", 1e-4),
        "max_turn_rate": Gain("The greatest turn rate commanded, in rad/s."),
    }

    def warm_up(self) -> None:
        if not isinstance(self.law, OwnController):
            self.law.warm_up()

    def built_in(self) -> Any:
        from seahold.gnc.control.kinematic import KinematicController

        setup = self.setup
        law = setup.settings.controller.law
        return KinematicController(setup.gains, setup.vessel.cruise_speed_mps, law)


class DynamicControl(Control):
    """From a speed and a turn rate, to a wrench."""

    reads = (ODOM, CMD_VEL)
    hears = (ACHIEVED_WRENCH,)
    awaits = (CMD_VEL,)
    writes = (CMD_WRENCH,)
    gains: ClassVar = {
        "surge_p": Gain("Newtons for each m/s of speed error."),
        "surge_i": Gain("Newtons for each m of integrated speed error."),
        "yaw_p": Gain("Newton metres for each rad/s of turn-rate error."),
        "yaw_i": Gain("Newton metres for each rad of integrated turn-rate error."),
    }

    def built_in(self) -> VelocityController:
        return VelocityController(self.setup.gains, capacity(self.setup.vessel))


class PositionControl(Control):
    """From a pose to a wrench. On a mooring it assists the lines, and holds no position."""

    reads = (ODOM, REFERENCE)
    flows = FLOWS
    hears = (ACHIEVED_WRENCH, TENSIONS)
    awaits = (REFERENCE,)
    writes = (CMD_WRENCH,)
    gains: ClassVar = {
        "bandwidth": Gain("The loop's bandwidth in rad/s. More holds closer.", 1e-3),
        "damping_ratio": Gain("1 is critical damping.", 0.1),
        "integral_ratio": Gain("The integral's rate over the bandwidth. 0 is PD."),
    }

    def built_in(self) -> Any:
        setup, integral = self.setup, self.setup.settings.controller.integral
        if setup.mooring and (chosen := setup.settings.mooring):
            from seahold.gnc.control.assistance import MooringAssistance
            from seahold.mooring.spread import Spread

            spread = Spread(setup.mooring)
            return MooringAssistance(
                setup.vessel, spread, chosen.assist, chosen.relief_above_n, integral
            )
        from seahold.gnc.control.positioning import PositionController

        return PositionController(setup.vessel, integral)
