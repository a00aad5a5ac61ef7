"""Runs both checks of the thrusters, and tells of each fault once."""

from __future__ import annotations

import math

from seahold.core.signals import Estimate, Event
from seahold.gnc.navigation.integrity.logbook import Logbook
from seahold.gnc.navigation.integrity.probe import Probe
from seahold.gnc.navigation.integrity.thrust import Diagnosis, ThrustCheck
from seahold.vessel.capacity import capacity
from seahold.vessel.description import Vessel

_CAUSES = {
    "dead": "gives no thrust",
    "reversed": "pushes the wrong way",
    "runaway": "runs at full thrust",
    "swapped": "is swapped with another",
}
_QUIET_S = 6.0  # For which the thrusters must have seemed sound, to be named again.
_CRUISING, _STRAIGHT_RADPS = 0.3, 0.1  # A probe needs this share of cruise speed, and no more turn.
_PROMPT_S = 0.2  # A gyro that is later than this cannot follow a short push.


class ThrusterWatch:
    """Call `check` for each entry of the logbook at which the sensors are in no dispute."""

    def __init__(self, vessel: Vessel) -> None:
        self._vessel, self._thrust = vessel, ThrustCheck(vessel)
        self.probe = Probe(len(vessel.thrusters), capacity(vessel).moment)
        self._faulty_t = -math.inf

    def reset(self) -> None:
        self._thrust.reset()
        self.probe.stop()

    def are_sound(self, t: float) -> bool:
        return not 0 <= t - self._faulty_t <= _QUIET_S

    def check(
        self, book: Logbook, estimate: Estimate, rejected: frozenset[str], turns_agree: bool
    ) -> list[Event]:
        now, reckoning = book.entries[-1], book.reckoning
        diagnosis = self._thrust.check(book, rejected)
        is_cruising = estimate.surge > _CRUISING * self._vessel.cruise_speed_mps
        is_cruising &= abs(estimate.yaw_rate) < _STRAIGHT_RADPS
        if "gyro" in rejected or book.gyro_age > _PROMPT_S or not turns_agree:
            self.probe.stop()
        elif (dead := self.probe.watch(reckoning.latest, is_cruising)) is not None:
            diagnosis = diagnosis or Diagnosis((dead,), "dead")
        were_sound = self.are_sound(now.t)
        if diagnosis or not (were_sound or self._thrust.agrees):
            self._faulty_t = now.t
        return self._failures(now.t, diagnosis) if diagnosis and were_sound else []

    def _failures(self, t: float, diagnosis: Diagnosis) -> list[Event]:
        events, cause = [], _CAUSES[diagnosis.cause]
        if diagnosis.cause == "dead" and len(diagnosis.thrusters) == len(self._vessel.thrusters):
            cause += " (or the vessel is held)"
        for name in (self._vessel.thruster_names[i] for i in diagnosis.thrusters):
            details = {"thruster": name, "cause": cause, "found_by": "motion"}
            message = f"By the vessel's motion, thruster {name} {cause}."
            events.append(Event(t, "thruster_failed", message, details))
        return events
