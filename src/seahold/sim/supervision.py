"""Builds the supervisor for a scenario, and the pilot that takes its orders."""

from __future__ import annotations

import functools
import os
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from seahold.core.orders import Order
from seahold.gnc.guidance.task import Station
from seahold.sim import parts
from seahold.sim.scenario import Scenario

if TYPE_CHECKING:
    from seahold.gnc.guidance.pilot import Guide, Pilot
    from seahold.gnc.supervision.fence import Fence
    from seahold.gnc.supervision.supervisor import Supervisor


def supervisor(scenario: Scenario, armed: bool) -> Supervisor:
    from seahold.gnc.supervision.battery import WayHome
    from seahold.gnc.supervision.failsafes import Failsafes
    from seahold.gnc.supervision.manual import ManualControl
    from seahold.gnc.supervision.policy import rules
    from seahold.gnc.supervision.supervisor import Supervisor

    vessel, settings = scenario.vessel, scenario.world.supervisor
    chosen, reserve = rules(settings, vessel), settings.battery_low.reserve_percent / 100
    way_home = WayHome(vessel) if vessel.battery else None
    failsafes = Failsafes(chosen, _fence(scenario), way_home, reserve)
    manual = functools.cache(lambda: ManualControl(vessel, settings.manual))
    return Supervisor(settings, chosen, failsafes, manual, armed)


def pilot(scenario: Scenario, guide: Guide, order: Order, keeps: Path | None = None) -> Pilot:
    """`keeps` is the folder for the mission's progress, where the world names none."""
    from seahold.gnc.guidance.itinerary import Itinerary
    from seahold.gnc.guidance.pilot import Pilot
    from seahold.gnc.guidance.progress import ProgressFile
    from seahold.gnc.guidance.refuge import Refuge

    settings, frame, places = scenario.world.supervisor, scenario.frame, scenario.places
    if isinstance(scenario.task, Station) and scenario.task.moves:
        places = [move.place for move in parts.pose_moves(scenario)]
    if settings.progress_folder:
        keeps = Path(os.path.expanduser(settings.progress_folder))  # noqa: PTH111 (never raises)
    file = ProgressFile(keeps, places, frame) if keeps and places else None
    itinerary = Itinerary(places, frame, settings.sampler.timeout_s, file)
    refuge = Refuge(scenario.surroundings.shore, scenario.clearance)
    return Pilot(guide, itinerary, refuge, scenario.home.radius, order)


def _fence(scenario: Scenario) -> Fence | None:
    from seahold.gnc.supervision.fence import Fence

    shore, clearance = scenario.surroundings.shore, scenario.clearance
    if shore is None:
        return None
    if scenario.places and not scenario.surroundings.chart_file:
        # A mission that keeps within its own fence is sailed as drawn, however near that goes.
        spots = np.array([complex(place.east, place.north) for place in scenario.places])
        drawn = shore.room(spots) or float(shore.rooms(spots).min())
        clearance = min(clearance, max(drawn, 0.0))

    def room(place: complex) -> float:
        return float(shore.rooms(np.array([place]))[0])

    return Fence(room, scenario.vessel, clearance, scenario.world.supervisor.fence.limit_m)
