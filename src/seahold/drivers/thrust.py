"""What every thruster driver does: guard its commands, and say what the thrusters are doing."""

from __future__ import annotations

import math

import numpy as np

from seahold.core.angles import wrap
from seahold.core.signals import AZIMUTH, SHAFT, THRUST, Array, Thrusters
from seahold.vessel.description import Vessel
from seahold.vessel.motor import Drive, drive_of

_STEP_S, _MOST_STEPS = 0.06, 50  # A motor's current is limited anew at each step.


def at_rest(vessel: Vessel) -> Array:
    values = np.zeros((3, len(vessel.thrusters)))
    values[AZIMUTH] = [math.radians(unit.azimuth_deg) for unit in vessel.thrusters]
    return values


class Watchdog:
    """Passes on a command that is fresh and finite, within each thruster's limits. Else neutral.

    `steady` is a clock that cannot be set, and `now` the one that stamps commands.
    """

    def __init__(self, vessel: Vessel, timeout: float) -> None:
        self.trouble = "no command yet"
        self._timeout = timeout
        self._most = np.array([unit.max_thrust_n for unit in vessel.thrusters])
        self._least = -self._most * [unit.astern for unit in vessel.thrusters]
        self._turns = [unit.kind == "azimuth" or bool(unit.rudder) for unit in vessel.thrusters]
        self._values = at_rest(vessel)
        self._expires = -math.inf

    def take(self, command: Thrusters | None, now: float, steady: float) -> None:
        """`command` is None if it did not name the vessel's thrusters."""
        if command is None:
            self.cut("a command did not give one value for each thruster")
            return
        azimuth, thrust = command.values[AZIMUTH], command.values[THRUST]
        age = now - (command.t or now)
        if not (np.isfinite(azimuth).all() and np.isfinite(thrust).all()):
            self.cut("a command was not finite")
        elif not abs(age) <= self._timeout:
            self.cut(f"a command's stamp was {abs(age):.1f} s off this clock")
        else:
            self._values[AZIMUTH, self._turns] = [wrap(angle) for angle in azimuth[self._turns]]
            self._values[THRUST] = np.clip(thrust, self._least, self._most)
            self.trouble, self._expires = "", steady + self._timeout - max(age, 0.0)

    def cut(self, cause: str) -> None:
        """Neutral until the next good command. Azimuths stay."""
        self._values[THRUST] = 0.0
        self.trouble = cause

    def values(self, steady: float) -> Array:
        """Azimuth and thrust. The shaft's row is zero."""
        if not self.trouble and not 0 <= self._expires - steady <= self._timeout + 1e-6:
            self.cut(f"no fresh thruster command for {self._timeout:g} s")
        return self._values.copy()


class ShaftModel:
    """Stands in for feedback: shafts and azimuths follow what they are sent, as the vessel file
    says that they do."""

    def __init__(self, vessel: Vessel) -> None:
        self._units = vessel.thrusters
        self._gains = [unit.thrust_gain(vessel.water_density_kgpm3) for unit in self._units]
        density = vessel.water_density_kgpm3
        self._drives = [(drive_of(u, density), u.torque_gain(density)) for u in self._units]
        self._state = at_rest(vessel)
        self._sent = self._state.copy()
        self._t = math.inf

    def follow(self, t: float, sent: Array) -> Thrusters:
        """The state at `t`, from when on the drives are given `sent`."""
        dt, self._t = max(t - self._t, 0.0), t
        for i, (unit, gain) in enumerate(zip(self._units, self._gains, strict=True)):
            azimuth, shaft, _ = self._state[:, i].tolist()
            aim, _, thrust = self._sent[:, i].tolist()
            swing = (
                math.radians(unit.rudder.rate_dps if unit.rudder else unit.azimuth_rate_dps) * dt
            )
            azimuth = wrap(azimuth + min(max(wrap(aim - azimuth), -swing), swing))
            strength = gain * (unit.astern if thrust < 0 else 1.0)
            target = math.copysign(math.sqrt(abs(thrust) / strength), thrust) if strength else 0.0
            ramp = (unit.shaft_rate_radps2 or 1e15) * dt
            shaft += min(max(_spun(*self._drives[i], shaft, target, dt) - shaft, -ramp), ramp)
            thrust = gain * shaft * abs(shaft) * (unit.astern if shaft < 0 else 1.0)
            self._state[[AZIMUTH, SHAFT, THRUST], i] = azimuth, shaft, thrust
        self._sent = sent
        return Thrusters(t, self._state.copy())


def _spun(drive: Drive, torque_gain: float, shaft: float, target: float, dt: float) -> float:
    """A shaft's speed after `dt` at the bollard. The filter is misled if a motor is left out."""
    if not drive.constant:
        return shaft + (target - shaft) * -math.expm1(-dt / drive.lag)
    braking, most = drive.constant**2 / drive.resistance, drive.constant * drive.current_limit
    steps = min(math.ceil(dt / _STEP_S), _MOST_STEPS)
    for _ in range(steps):
        holding, load = (torque_gain * n * abs(n) + drive.friction * n for n in (target, shaft))
        surplus = min(max(holding + braking * (target - shaft), -most), most) - load
        stiffness = braking + drive.friction + 2 * torque_gain * abs(shaft)
        shaft += surplus / stiffness * -math.expm1(-stiffness * dt / steps / drive.inertia)
    return shaft
