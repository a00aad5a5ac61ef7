"""What a boat makes of MAVLink mission items, from a plan or a QGC WPL file."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

from seahold.core.errors import InputError
from seahold.formats.coordinates import check_position
from seahold.formats.mission import Waypoint
from seahold.formats.missions.draft import Draft, check_speed
from seahold.formats.text import counted

WAYPOINT = 16
LOITER_UNLIMITED = 17
LOITER_TURNS = 18
LOITER_TIME = 19
RETURN_TO_LAUNCH = 20
SPLINE_WAYPOINT = 82
NAV_DELAY = 93
JUMP = 177
CHANGE_SPEED = 178
SET_HOME = 179
TAG = 600
JUMP_TO_TAG = 601

_PLACES = (WAYPOINT, LOITER_UNLIMITED, LOITER_TURNS, LOITER_TIME, SPLINE_WAYPOINT)
_TIMED = (WAYPOINT, LOITER_TIME, SPLINE_WAYPOINT)
_GLOBAL_FRAMES = (0, 3, 5, 6, 10, 11)
_SKIPPED = {
    "take-off": (22, 24, 84),
    "landing": (21, 23, 85, 189),
    "altitude": (30, 31, 83, 113, 186),
    "orbit or arc": (34, 35, 36),
    "yaw": (115, 213),
    "set-home": (SET_HOME,),
    "servo, relay or gripper": (181, 182, 183, 184, 187, 211),
    "camera or gimbal": (80, *range(195, 199), *range(200, 207), 214, 530, 531, 532, 1000, 1001,
                         2000, 2001, 2500, 2501),
    "fence (only a plan's geoFence section is read)": (207, *range(5000, 5005)),
    "conditional delay (it does not stop a boat; a hold time or command 93 does)": (112,),
}  # fmt: skip
_KINDS = {command: kind for kind, commands in _SKIPPED.items() for command in commands}


@dataclass(frozen=True)
class Item:
    """One command with its parameters, and its place in the file for messages to name."""

    command: int
    frame: int
    params: tuple[float, ...]
    """MAVLink's seven. NaN is 'not given'."""
    place: str
    jump_id: float
    """What a jump calls this item."""
    autocontinue: bool = True


def whole_number(value: float, what: str) -> int:
    if not (value.is_integer() and 0 <= value <= 65_535):
        raise ValueError(f"the {what} must be a whole number from 0 to 65,535, not {value:g}")
    return int(value)


def set_home(draft: Draft, lat: float, lon: float, place: str) -> None:
    """Ground stations write 0, 0 where no home is set."""
    if (lat, lon) != (0, 0) and not (math.isnan(lat) and math.isnan(lon)):
        with draft.at(place):
            draft.home = check_position(lat, lon)


def follow(items: Sequence[Item], draft: Draft) -> None:
    """Goes through the items once, in order, and adds what they ask for to the draft."""
    speed: float | None = None
    jumps = _Jumps(items, draft)
    for index, item in enumerate(items):
        if item.command in _PLACES:
            _visit(item, speed, draft)
        elif item.command == CHANGE_SPEED:
            speed = _changed_speed(item, speed, draft)
        elif item.command == NAV_DELAY and item.params[0] == -1:
            draft.note("Skipped a wait for a time of day", item.place)
        elif item.command == NAV_DELAY:
            _hold_here(_or_zero(item.params[0]), item, draft)
        elif item.command in (JUMP, JUMP_TO_TAG):
            jumps.skip(index)
        elif item.command == RETURN_TO_LAUNCH:
            draft.return_home, draft.return_speed_mps = True, speed
            if draft.home is None:
                draft.note("The file has no home, so the boat returns to its start", item.place)
        elif item.command != TAG:
            kind = f", {_KINDS[item.command]}" if item.command in _KINDS else ""
            draft.note(f"Skipped command {item.command}{kind}", item.place)

        if item.command in (RETURN_TO_LAUNCH, LOITER_UNLIMITED):
            _end(item, items[index + 1 :], draft)
            return
        if not item.autocontinue:
            draft.note("Autocontinue is off, but the boat goes on without waiting", item.place)


def _visit(item: Item, speed: float | None, draft: Draft) -> None:
    first, second, _, _, lat, lon, _ = item.params
    hold_s = _or_zero(first) if item.command in _TIMED else 0.0
    if item.command == LOITER_TURNS:
        draft.note("The boat goes to the centre of a loiter circle and does not circle", item.place)
    if lat == lon == 0:
        _hold_here(hold_s, item, draft)
        return
    if item.frame not in _GLOBAL_FRAMES:
        cause = f"frame {item.frame} does not give latitude and longitude. Use frame 0 or 3"
        raise InputError(cause, draft.source, item.place)
    acceptance = _or_zero(second) if item.command == WAYPOINT else None
    draft.add(Waypoint(lat, lon, "", speed, hold_s, acceptance, item.place))


def _hold_here(seconds: float, item: Item, draft: Draft) -> None:
    """A delay, or an item at 0, 0, which autopilots take for the present position."""
    if not draft.waypoints:
        draft.note("Skipped a wait or a position of 0, 0 before the first waypoint", item.place)
        return
    draft.hold_longer(seconds, item.place)
    if item.command != NAV_DELAY:
        draft.note("A position of 0, 0 was taken as the waypoint before it", item.place)


def _changed_speed(item: Item, speed: float | None, draft: Draft) -> float | None:
    kind, asked, throttle = item.params[:3]
    if kind in (2, 3):
        draft.note("Skipped a climb or descent speed", item.place)
        return speed
    if throttle > 0:
        draft.note("Ignored the throttle setting of a speed change", item.place)
    if asked == 0:
        draft.note("Skipped a speed change to 0", item.place)
    if asked in (0, -1) or math.isnan(asked):
        return speed
    if asked == -2:
        return None
    with draft.at(item.place):
        check_speed(asked)
    return asked


def _end(item: Item, rest: Sequence[Item], draft: Draft) -> None:
    what = "return to launch" if item.command == RETURN_TO_LAUNCH else "unlimited loiter"
    notice = f"The mission ends at the {what} of {item.place}"
    if rest:
        places = counted(sum(later.command in _PLACES for later in rest), "waypoint")
        notice += f". Left out after it: {counted(len(rest), 'item')}, with {places}"
    if not draft.waypoints:
        cause = f"the mission ends at this {what}, before any waypoint"
        raise InputError(cause, draft.source, item.place)
    if rest or item.command == LOITER_UNLIMITED:
        draft.notices.append(f"{notice}.")


def _or_zero(value: float) -> float:
    return 0.0 if math.isnan(value) else value


class _Jumps:
    """Skipping a jump back only saves laps. Skipping one ahead adds places, so it is refused."""

    def __init__(self, items: Sequence[Item], draft: Draft) -> None:
        self._items = items
        self._draft = draft
        self._targets: dict[tuple[int, float], int] = {}
        self._places_before = [0]
        for index, item in enumerate(items):
            self._targets.setdefault((JUMP, item.jump_id), index)
            if item.command == TAG:
                self._targets.setdefault((JUMP_TO_TAG, item.params[0]), index)
            self._places_before.append(self._places_before[-1] + (item.command in _PLACES))

    def skip(self, index: int) -> None:
        item = self._items[index]
        target = self._targets.get((item.command, item.params[0]), index)
        if item.params[1] != 0 and self._places_before[target] > self._places_before[index]:
            cause = "this jump leads past waypoints, and jumps are not followed. Remove it or them"
            raise InputError(cause, self._draft.source, item.place)
        what = f"Skipped command {item.command}, jump (the boat sails each leg once)"
        self._draft.note(what, item.place)
