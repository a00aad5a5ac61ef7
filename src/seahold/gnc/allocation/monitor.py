"""Notices a thruster that does not follow its commands, and tries it again from time to time."""

from __future__ import annotations

import math
from typing import Any

from seahold.core.jit import kernel
from seahold.core.signals import AZIMUTH, SHAFT, THRUST, Array, Event, Records, Thrusters
from seahold.core.timing import command_timeout
from seahold.gnc.allocation.sectors import nearest_allowed, sector_fields, wrapped
from seahold.vessel.description import Vessel
from seahold.vessel.model import pack
from seahold.vessel.propulsion import bollard_thrust

SOUND, SLOW, RUNAWAY, STUCK = range(4)
_CAUSES = {
    SLOW: "its shaft does not follow its command",
    RUNAWAY: "its shaft runs faster than commanded",
    STUCK: "it does not turn as commanded",
}

STUCK_ANGLE = math.radians(10.0)
STUCK_S = 2.0
_TRIAL_SPEED = 0.15  # Of the top shaft speed, so 2 % of the thrust.
_TRIAL_TURN = math.radians(5.0)
_PROOF_S = 1.0


class Monitor:
    """Clears and sets `working` in the allocator's thruster records."""

    def __init__(self, vessel: Vessel, thrusters: Records, step_s: float) -> None:
        self._thrusters = thrusters
        self._names = vessel.thruster_names
        self._retry = vessel.allocation.retry_s or math.inf
        timeout = command_timeout(step_s)
        self._sectors = pack([sector_fields(t.forbidden_deg or []) for t in vessel.thrusters])
        state = dict.fromkeys(("low", "high", "doubts", "azimuth", "still_s", "verdict"), 0.0)
        # A motor's lag grows as it slows, and commands and feedback both take time to arrive.
        lags = [t.lag_s * (6 if t.motor else 2) + timeout for t in vessel.thrusters]
        state |= {"delay": timeout, "t": -math.inf, "sense": 0.0, "asked_s": 0.0}
        self._fresh = pack([{"lag": lag, **state} for lag in lags])
        self.reset()

    def reset(self) -> None:
        self.failed: dict[int, _Trial] = {}
        self._thrusters["working"] = 1.0
        self._watches = self._fresh.copy()

    def leave_out(self, i: int, retry_at: float = math.inf) -> None:
        self._thrusters["working"][i] = 0.0
        self.failed[i] = _Trial(retry_at)

    def take_back(self, i: int) -> None:
        self.failed.pop(i, None)
        self._thrusters["working"][i] = 1.0
        self._watches[i] = self._fresh[i]

    def warm_up(self) -> None:
        bollard_thrust(self._thrusters[0], 0.0)
        nearest_allowed(self._sectors[0], 0.0)

    def watch(self, state: Thrusters, command: Thrusters, events: list[Event]) -> bool:
        """Returns whether any thruster is out."""
        t, age = state.t, state.t - command.t
        if _watch(self._thrusters, self._watches, command.values, state.values, t, age):
            for i, verdict in enumerate(self._watches["verdict"].tolist()):
                if verdict and i not in self.failed:
                    self.leave_out(i, t + self._retry)
                    message = f"Thruster {self._names[i]} is left out: {_CAUSES[int(verdict)]}."
                    events.append(self._event(t, "thruster_failed", message, i))
        if not self.failed:
            return False
        for i in list(self.failed):
            if self._passes(i, state):
                self.take_back(i)
                message = f"Thruster {self._names[i]} follows its commands again, and is in use."
                events.append(self._event(t, "thruster_restored", message, i))
        return True

    def with_trials(self, t: float, values: Array) -> Array:
        """The command, with each thruster that is on trial turned a little and then run slowly."""
        values = values.copy()
        for i, trial in self.failed.items():
            unit = self._thrusters[i]
            if math.inf > trial.start > t + self._retry:  # The clock went back.
                trial.start = t + self._retry
            if t < trial.start:
                continue
            if trial.azimuth is None:
                trial.start, trial.azimuth = t, self._trial_azimuth(i, values[AZIMUTH, i])
            values[AZIMUTH, i] = trial.azimuth
            if trial.turned:
                values[SHAFT, i] = _TRIAL_SPEED * unit["max_shaft"]
                values[THRUST, i] = bollard_thrust(unit, values[SHAFT, i])
        return values

    def _trial_azimuth(self, i: int, azimuth: float) -> float:
        unit = self._thrusters[i]
        if unit["helm"]:
            return azimuth - math.copysign(min(_TRIAL_TURN, unit["helm"]), azimuth)
        if not unit["steers"]:
            return azimuth
        sides = [nearest_allowed(self._sectors[i], azimuth + s * _TRIAL_TURN) for s in (1, -1)]
        return math.remainder(max(sides, key=lambda side: abs(side - azimuth)), math.tau)

    def _passes(self, i: int, state: Thrusters) -> bool:
        trial, unit = self.failed[i], self._thrusters[i]
        if trial.azimuth is None:
            return False
        speed = _TRIAL_SPEED * unit["max_shaft"]
        off = abs((float(state.values[AZIMUTH, i]) - trial.azimuth + math.pi) % math.tau - math.pi)
        trial.turned = not (unit["steers"] or unit["helm"]) or off < _TRIAL_TURN / 2
        if not (trial.turned and abs(state.values[SHAFT, i] - speed) < 0.4 * speed):
            trial.following_since = math.inf
            allowed = _PROOF_S + 3 * self._watches["lag"][i] + 2 * speed / unit["shaft_rate"]
            if state.t > trial.start + allowed + 2 * _TRIAL_TURN / unit["azimuth_rate"]:
                self.failed[i] = _Trial(state.t + self._retry)
            return False
        trial.following_since = min(trial.following_since, state.t)
        return state.t - trial.following_since >= _PROOF_S

    def _event(self, t: float, kind: str, message: str, i: int) -> Event:
        return Event(t, kind, message, {"thruster": self._names[i]})


class _Trial:
    """A failed thruster's next chance."""

    def __init__(self, start: float) -> None:
        self.start = start
        self.azimuth: float | None = None
        self.turned = False
        self.following_since = math.inf


@kernel
def _watch(
    thrusters: Records, watches: Records, command: Array, state: Array, t: float, age: float
) -> bool:
    """Whether a thruster has just failed. `age` is the command's."""
    found = False
    for i in range(len(thrusters)):
        unit, watch = thrusters[i], watches[i]
        dt, watch.t, stale = t - watch.t, t, not age <= watch.delay
        if not unit.working or dt == 0:
            continue
        if not 0 < dt <= 4 * watch.delay:
            dt = 0.0  # Start afresh from the feedback.
        verdict = _shaft_verdict(
            unit, watch, 0.0 if stale else command[SHAFT, i], state[SHAFT, i], dt
        )
        watch.doubts = watch.doubts + 1 if verdict else 0.0
        if watch.doubts >= 2:  # One bad sample is no failure.
            watch.verdict = verdict
        if unit.steers or unit.helm:
            azimuth = state[AZIMUTH, i]
            moved = not abs(wrapped(azimuth - watch.azimuth)) < 0.1 * STUCK_S * unit.azimuth_rate
            if moved or stale or not abs(wrapped(command[AZIMUTH, i] - azimuth)) > STUCK_ANGLE:
                watch.azimuth, watch.still_s = azimuth, 0.0
            else:
                watch.still_s += dt
            if watch.still_s > STUCK_S + watch.lag:
                watch.verdict = STUCK
        found |= watch.verdict != SOUND
    return found


@kernel
def _shaft_verdict(unit: Any, watch: Any, wanted: float, shaft: float, dt: float) -> int:
    """`low` and `high` close in on the command more slowly than any sound drive would."""
    if not abs(shaft) < math.inf:  # The drive does not report its speed.
        return SOUND
    if dt == 0:
        watch.low = watch.high = shaft
    share, ramp = dt / (dt + watch.lag), 0.7 * unit.shaft_rate * dt
    watch.low = min(wanted, watch.low + min((wanted - watch.low) * share, ramp))
    watch.high = max(wanted, watch.high - min((watch.high - wanted) * share, ramp))
    if dt == 0:
        watch.low, watch.high = min(watch.low, shaft), max(watch.high, shaft)
    least = 0.03 * unit.max_shaft
    # A shaft that has only just been told to turn this way may not have heard yet.
    sense = math.copysign(1.0, wanted) if abs(wanted) > 2 * least else 0.0
    watch.sense, watch.asked_s = sense, watch.asked_s + dt if sense == watch.sense else 0.0
    heard = watch.asked_s > watch.delay
    if heard and watch.low > 2 * least and shaft < watch.low / 2 - least:
        return SLOW
    if heard and watch.high < -2 * least and shaft > watch.high / 2 + least:
        return SLOW
    if abs(shaft) > max(abs(watch.low), abs(watch.high)) + 0.4 * unit.max_shaft:
        return RUNAWAY
    return SOUND
