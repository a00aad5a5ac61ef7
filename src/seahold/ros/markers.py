"""Markers for rviz. All are in `map`, so that they show with or without `/tf`."""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from geometry_msgs.msg import Point
from visualization_msgs.msg import Marker

from seahold.core.commands import MAP
from seahold.core.signals import AZIMUTH, THRUST, Array, Motion
from seahold.geo.areas import Area, circle
from seahold.gnc.guidance.task import Place
from seahold.vessel.description import Vessel

Colour = tuple[float, float, float, float]
_HULL, _TRACK, _THRUST = (1.0, 0.75, 0.1, 1.0), (0.2, 0.7, 1.0, 1.0), (1.0, 0.25, 0.2, 1.0)
_STATION, _WAYPOINT, _TEXT = (0.2, 0.9, 0.5, 0.5), (0.8, 0.8, 0.8, 0.3), (1.0, 1.0, 1.0, 1.0)
_OUTLINE = (0.5, 0.25 + 0.5j, -0.5 + 0.5j, -0.5 - 0.5j, 0.25 - 0.5j, 0.5)  # Of a unit hull.
_SHORE = (0.9, 0.82, 0.55, 1.0)
_AREAS = {"water": _SHORE, "land": _SHORE, "keep_out": _THRUST, "fence": (0.75, 0.5, 0.9, 1.0)}
_MOST_LABELS = 200
_MOST_VERTICES = 5_000


def vessel_markers(vessel: Vessel, at: Motion, thrusters: Array) -> list[Any]:
    """The hulls, and an arrow for each thruster: half the vessel's length at full thrust."""
    length, turn = vessel.length_m, cmath.exp(1j * at.yaw)

    def placed(points: Iterable[complex]) -> list[complex]:
        return [complex(at.east, at.north) + turn * point for point in points]

    hull = vessel.hull
    sides = (-hull.spacing_m / 2, hull.spacing_m / 2) if hull else (0.0,)
    beam = hull.beam_m if hull else vessel.beam_m
    markers = []
    for index, side in enumerate(sides):
        outline = placed(complex(p.real * length, p.imag * beam + side) for p in _OUTLINE)
        markers.append(_marker("vessel", index, Marker.LINE_STRIP, _HULL, length / 40, outline))
    for index, unit in enumerate(vessel.thrusters):
        share = float(thrusters[THRUST, index]) / unit.max_thrust_n
        foot = complex(unit.x_m, unit.y_m)
        tip = foot + cmath.rect((share or 1e-3) * length / 2, thrusters[AZIMUTH, index])
        arrow = _marker("thrust", index, Marker.ARROW, _THRUST, length / 30, placed([foot, tip]))
        arrow.scale.y, arrow.scale.z = length / 12, 0.0
        markers.append(arrow)
    return markers


def track_marker(vessel: Vessel, track: Sequence[complex]) -> Any:
    return _marker("track", 0, Marker.LINE_STRIP, _TRACK, vessel.length_m / 50, track)


def place_markers(vessel: Vessel, places: Sequence[Place]) -> list[Any]:
    """A disc the size of each acceptance radius, with its name. Past a few hundred, only dots."""
    if len(places) > _MOST_LABELS:
        dots = [complex(place.east, place.north) for place in places]
        return [_marker("stations", 0, Marker.POINTS, _STATION, vessel.length_m / 4, dots)]
    markers = []
    for index, place in enumerate(places):
        colour = _STATION if place.hold else _WAYPOINT
        disc = _marker("stations", index, Marker.CYLINDER, colour, 2 * place.radius)
        label = _marker("names", index, Marker.TEXT_VIEW_FACING, _TEXT, vessel.length_m / 2)
        disc.scale.z, label.text = 0.05, place.name
        for marker, above in ((disc, 0.0), (label, place.radius + vessel.length_m / 3)):
            marker.pose.position.x = float(place.east)
            marker.pose.position.y = float(place.north + above)
        markers += [disc, label]
    return markers


def chart_markers(vessel: Vessel, areas: Sequence[Area]) -> list[Any]:
    """The outlines of the areas, in one marker for each kind, after one that clears the rest."""
    markers = [Marker(action=Marker.DELETEALL)]
    markers[0].header.frame_id = MAP
    every = sum(len(ring) for area in areas for ring in area.rings) // _MOST_VERTICES + 1
    for kind, colour in _AREAS.items():
        ends: list[complex] = []
        for ring in (ring for area in areas if area.kind == kind for ring in area.rings):
            if len(ring) == 1:
                ring = circle(ring[0], vessel.length_m / 6)
            kept = ring[:: min(every, len(ring) // 4) or 1]
            ends += np.column_stack([kept, np.roll(kept, -1)]).ravel().tolist()
        if ends:
            markers.append(_marker(kind, 0, Marker.LINE_LIST, colour, vessel.length_m / 10, ends))
    return markers


def _marker(
    group: str, index: int, kind: int, colour: Colour, size: float, points: Iterable[complex] = ()
) -> Any:
    marker = Marker(ns=group, id=index, type=kind, action=Marker.ADD)
    marker.header.frame_id = MAP
    marker.color.r, marker.color.g, marker.color.b, marker.color.a = colour
    marker.scale.x = marker.scale.y = marker.scale.z = float(size)
    finite = (point for point in points if math.isfinite(abs(point)))
    marker.points = [Point(x=float(point.real), y=float(point.imag)) for point in finite]
    return marker
