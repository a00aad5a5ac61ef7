"""Mooring lines for rviz, as the design hangs them from the estimated pose."""

from __future__ import annotations

from typing import Any

from geometry_msgs.msg import Point
from visualization_msgs.msg import Marker

from seahold.core.commands import MAP
from seahold.core.signals import Motion
from seahold.formats.moorings.system import System
from seahold.mooring.spread import Spread
from seahold.mooring.statics import NoEquilibrium, Statics
from seahold.ros.tensions import Tensions

_BROKEN = 0.01  # Of its pretension. A whole line carries at least its own weight.
_RED_AT = 3.0  # Times its pretension.
_POINTS = 15


class LineMarkers:
    """Solves the lines' shapes for each pose that is drawn."""

    def __init__(self, system: System, width: float) -> None:
        self._spread, self._statics = Spread(system), Statics(system)
        self._decode, self._width = Tensions(system).decode, width
        self._statics.hold(*system.pose)
        self._statics.shapes()  # Loaded now, not while drawing.

    def markers(self, at: Motion, measured: bytes | None) -> list[Any]:
        """A line goes from green to red with its measured tension, and is gone if it has none."""
        statics, spread = self._statics, self._spread
        tensions = self._decode(measured) if measured else None
        values = tensions.values if tensions and tensions.usable else spread.pretensions
        ratios = dict(zip(spread.names, values / (spread.pretensions + 1e-9), strict=True))
        statics.set_broken(name for name, ratio in ratios.items() if ratio < _BROKEN)
        try:
            statics.hold(at.east, at.north, at.yaw)
        except NoEquilibrium:
            return []
        shapes, found = statics.shapes(_POINTS), []
        for index, leg in enumerate(statics.legs):
            marker = Marker(ns="mooring", id=index, type=Marker.LINE_STRIP, action=Marker.DELETE)
            marker.header.frame_id = MAP
            if leg.name in shapes:
                red = min(max(float(ratios.get(leg.name, 1.0) - 1) / (_RED_AT - 1), 0.0), 1.0)
                marker.action, marker.scale.x = Marker.ADD, self._width
                marker.color.r, marker.color.g, marker.color.b, marker.color.a = (
                    red,
                    1 - red,
                    0.3,
                    1.0,
                )
                marker.points = [Point(x=x, y=y, z=z) for x, y, z in shapes[leg.name].tolist()]
            found.append(marker)
        return found
