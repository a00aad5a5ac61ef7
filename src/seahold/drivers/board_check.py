"""Reads a board's parameters, and says which are wrong. It commands nothing."""

from __future__ import annotations

import time
from collections.abc import Sequence
from dataclasses import dataclass

from seahold.core.errors import SeaholdError
from seahold.core.signals import GnssFix
from seahold.drivers.autopilot import UNWATCHED_RADIO, RoverLink
from seahold.drivers.lines import Line
from seahold.drivers.rover_setup import Fault
from seahold.drivers.settings import Drivers
from seahold.vessel.description import Vessel

_PATIENCE_S, _READING_S = 10.0, 60.0
_USUAL_STATION_ID = 255


@dataclass(frozen=True)
class Findings:
    """The wrong parameters, and what else the owner should know."""

    faults: list[Fault]
    notices: list[str]


def check_board(drivers: Drivers, vessel: Vessel) -> Findings:
    assert drivers.mavlink is not None
    line, began = Line(drivers.mavlink), time.monotonic()
    link = RoverLink(drivers.mavlink, vessel, line, listens=True)
    try:
        while True:
            now = time.monotonic()
            link.feed(line.read(), now, now)
            board = link.board
            if not (cause := board.why_unknown() or board.why_unread()):
                return Findings(board.faults(), _notices(link, drivers, now))
            is_reading = not (board.why_unknown() or board.parameters.overdue)
            if now - began > (_READING_S if is_reading else _PATIENCE_S):
                raise SeaholdError(f"{line.label}: {line.trouble or cause}")
            time.sleep(0.01)
    finally:
        line.close()


def parameter_file(faults: Sequence[Fault]) -> str:
    """As Mission Planner and MAVProxy load it. It changes nothing but the wrong parameters."""
    lines = ["# The parameters that seahold needs changed. Restart the board after loading them."]
    for fault in faults:
        if fault.right is None:
            lines.append(f"# Set by hand: {fault}.")
        else:
            lines.append(f"{fault.name},{fault.right:.9g}")
    return "\n".join(lines) + "\n"


def _notices(link: RoverLink, drivers: Drivers, now: float) -> list[str]:
    assert drivers.mavlink is not None
    board, notices = link.board, []
    if "attitude" in drivers.mavlink.read and (cause := board.telemetry.why_no_heading(now)):
        notices.append(f"The autopilot's heading would not be used: {cause}.")
    if board.radio.has_receiver:
        notices.append(UNWATCHED_RADIO)
    if drivers.mavlink.own_id == _USUAL_STATION_ID:
        notices.append(
            f"own_id is {_USUAL_STATION_ID}, as a ground station's usually is. While one is "
            "connected, the board cannot tell that seahold has died: give seahold another id."
        )
    if GnssFix not in drivers.from_board() + drivers.from_topics() and board.talks_nmea():
        notices.append(
            "The autopilot puts out NMEA, whose RMC has a mirrored course. If that is what "
            "seahold hears, add gnss to mavlink.read instead."
        )
    return notices
