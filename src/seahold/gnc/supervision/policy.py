"""What each failsafe does and when: the settings, with defaults that suit the vessel."""

from __future__ import annotations

import itertools
import math
from typing import NamedTuple

from seahold.gnc.guidance.task import default_radius
from seahold.gnc.supervision.modes import Action
from seahold.gnc.supervision.settings import Limited, Supervision, Timed
from seahold.vessel.description import Vessel


class Rule(NamedTuple):
    """One failsafe's action, whether the task resumes after it, and its threshold."""

    action: Action
    resume: bool
    limit: float = 0.0
    """Seconds or metres."""


def rules(settings: Supervision, vessel: Vessel) -> dict[str, Rule]:
    length, crippled = vessel.length_m, not _steers_after_any_loss(vessel)
    defaults = {
        "gnss_lost": Rule("hold", True, max(15.0, 5 / vessel.sensors.gnss.rate_hz)),
        "gnss_jump": Rule("hold", True, min(5.0, default_radius(length, vessel.dp is not None))),
        "heading_lost": Rule("hold", True, max(10.0, 5 / vessel.sensors.imu.rate_hz)),
        "estimate_diverged": Rule("drift", True, max(25.0, length)),
        "fence": Rule("hold", False),
        "runaway": Rule("drift", False, max(15.0, 3 * length)),
        "battery_low": Rule("return_home", False),
        "link_lost": Rule("return_home", False, 30.0),
        "node_dead": Rule("drift", False),
        "thruster_failed": Rule("drift", True) if crippled else Rule("return_home", False),
        "thrusters_not_ready": Rule("drift", False),
        "no_progress": Rule("hold", False, max(120.0, 20 * length / vessel.cruise_speed_mps)),
        "watch_circle": Rule("warn", True, length / 5),
    }
    if vessel.dp:
        # It may be tied to a pipe or lie beside a platform: leaving or letting go is for a person.
        for name in ("estimate_diverged", "link_lost", "thruster_failed", "runaway"):
            defaults[name] = defaults[name]._replace(action="warn")
    # No setting makes it safe to go on after these.
    chosen = {"part_failed": Rule("drift", False), "motors_stopped": Rule("disarm", False)}
    for name, rule in defaults.items():
        given, limit = getattr(settings, name), None
        if isinstance(given, Timed | Limited):
            limit = given.after_s if isinstance(given, Timed) else given.limit_m
        chosen[name] = Rule(
            given.action or rule.action,
            rule.resume if given.resume is None else given.resume,
            rule.limit if limit is None else limit,
        )
    return chosen


def _steers_after_any_loss(vessel: Vessel) -> bool:
    """Whether, with any one thruster gone, the rest can set surge force and yaw moment apart."""
    pushes = []
    for index, unit in enumerate(vessel.thrusters):
        axis = math.radians(unit.azimuth_deg)
        turns = unit.kind == "azimuth" or unit.rudder is not None
        for angle in (axis, axis + math.pi / 2)[: 1 + turns]:
            moment = unit.x_m * math.sin(angle) - unit.y_m * math.cos(angle)
            pushes.append((index, math.cos(angle), moment / vessel.length_m))
    pairs = [
        (first[0], second[0])
        for first, second in itertools.combinations(pushes, 2)
        if abs(first[1] * second[2] - first[2] * second[1]) > 0.01
    ]
    return all(any(lost not in pair for pair in pairs) for lost in range(len(vessel.thrusters)))
