"""What all allocators share: time, stopping, bad demands and failed thrusters."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod

import numpy as np

from seahold.core.signals import AZIMUTH, SHAFT, Array, Estimate, Event, Thrusters, Wrench
from seahold.gnc.allocation.monitor import Monitor
from seahold.vessel.description import Vessel
from seahold.vessel.model import Triple
from seahold.vessel.propulsion import pack_thrusters

_STILL = (0.0, 0.0, 0.0)


class Allocator(ABC):
    """Turns each demand into a command that the thrusters can reach from the last one."""

    def __init__(self, vessel: Vessel, step_s: float) -> None:
        self.events: list[Event] = []
        self._step = float(step_s)
        self._thrusters = pack_thrusters(vessel)
        self._monitor = Monitor(vessel, self._thrusters, step_s)
        self.reset()

    @abstractmethod
    def _solve(self, values: Array, demand: Triple, motion: Triple, dt: float) -> Triple:
        """Move `values` on by `dt` and return the wrench. An infinite `dt` lifts rate limits."""

    def reset(self) -> None:
        """Back to stopped shafts at the mounted azimuths, with every thruster in use."""
        self._values = np.zeros((3, len(self._thrusters)))
        self._values[AZIMUTH] = self._thrusters["mounting"]
        self._command = Thrusters(-math.inf, self._values)
        self._monitor.reset()

    def warm_up(self) -> None:
        """Compile or load every kernel, and reset."""
        self.settle((1.0, 0.0, 0.0))
        self.observe(self.stop(0.0))
        self._monitor.warm_up()
        self.reset()

    def allocate(self, demand: Wrench, estimate: Estimate) -> tuple[Thrusters, Wrench]:
        """The command, and the wrench that this allocator's own model expects of it."""
        yaw = estimate.yaw if -1e9 < estimate.yaw < 1e9 else math.nan
        cos, sin = math.cos(yaw), math.sin(yaw)
        motion = (
            estimate.surge - cos * estimate.current_east - sin * estimate.current_north,
            estimate.sway + sin * estimate.current_east - cos * estimate.current_north,
            estimate.yaw_rate,
        )
        return self.follow(demand, motion)

    def follow(self, demand: Wrench, motion: Triple = _STILL) -> tuple[Thrusters, Wrench]:
        """As `allocate`, given surge, sway and yaw rate through the water."""
        t, wrench = demand.t, (demand.x, demand.y, demand.moment)
        size = math.hypot(*wrench)
        if not (size < 1e100 and math.hypot(*motion) < 1e3):
            return self.stop(t), Wrench(t, 0.0, 0.0, 0.0)
        self._values = values = self._values.copy()
        x, y, moment = self._solve(values, wrench, motion, self._elapsed(t))
        if self._monitor.failed and size:
            values = self._monitor.with_trials(t, values)
        self._command = command = Thrusters(t, values)
        return command, Wrench(t, x, y, moment)

    def settle(self, demand: Triple, motion: Triple = _STILL) -> tuple[Array, Triple]:
        """Values and wrench for one demand, free of rate limits. `follow` goes on from them."""
        self._values = values = np.zeros((3, len(self._thrusters)))
        values[AZIMUTH] = self._thrusters["mounting"]
        if sum(map(abs, demand)) < 1e100 and sum(map(abs, motion)) < 1e3:
            return values, self._solve(values, demand, motion, math.inf)
        return values, _STILL

    def stop(self, t: float) -> Thrusters:
        """Zero thrust at the present azimuths."""
        # The shafts take time to run down, and the next command starts from where they are.
        self._values = running = self._values.copy()
        ramp = self._thrusters["shaft_rate"] * self._elapsed(t)
        running[SHAFT] -= np.clip(running[SHAFT], -ramp, ramp)
        running[SHAFT, ~(self._thrusters["shaft_rate"] < 1e15)] = 0.0
        values = np.zeros_like(running)
        values[AZIMUTH] = running[AZIMUTH]
        self._command = Thrusters(t, values)
        return self._command

    def idle(self, t: float) -> Thrusters:
        """As `stop`, but a thruster that has failed is still tried from time to time."""
        self._command = Thrusters(t, self._monitor.with_trials(t, self.stop(t).values))
        return self._command

    def observe(self, state: Thrusters) -> None:
        """Take the thrusters' feedback. One that does not follow its commands is left out."""
        if state.values.shape != self._values.shape:
            return
        if self._command.t == -math.inf:
            self._take_azimuths(state, self._thrusters["working"] != 0)
        if self._monitor.watch(state, self._command, self.events):
            self._take_azimuths(state, self._thrusters["working"] == 0)
            self._values[SHAFT:, self._thrusters["working"] == 0] = 0.0

    def leave_out(self, index: int) -> None:
        """Do without a thruster until `take_back` or `reset`."""
        self._monitor.leave_out(index)
        self._values = self._values.copy()
        self._values[SHAFT:, index] = 0.0

    def take_back(self, index: int) -> None:
        self._monitor.take_back(index)

    def _take_azimuths(self, state: Thrusters, chosen: Array) -> None:
        units, azimuths = self._thrusters, state.values[AZIMUTH]
        turning = (units["steers"] != 0) | (abs(azimuths) <= units["helm"]) & (units["helm"] > 0)
        self._values = self._values.copy()
        np.copyto(self._values[AZIMUTH], azimuths, where=chosen & turning & (abs(azimuths) < 1e3))

    def _elapsed(self, t: float) -> float:
        """A stamp that repeats or goes back allows no change."""
        elapsed = t - self._command.t
        if 0.0 < elapsed < 1e6:
            return elapsed
        return self._step if self._command.t == -math.inf else 1e6 * (elapsed > 0)
