"""Missions as GPX 1.0 or 1.1, with OpenCPN's planned speeds and arrival radii."""

from __future__ import annotations

from seahold.formats.coordinates import parse_coordinate
from seahold.formats.mission import Waypoint
from seahold.formats.missions.draft import Draft
from seahold.formats.quantities import KNOT_MPS, NAUTICAL_MILE_M, could_be_thousands, parse_quantity
from seahold.formats.text import counted, quoted
from seahold.formats.xml_tree import Element


def read(root: Element, draft: Draft) -> None:
    """The first route, else the loose waypoints, else the tracks joined."""
    routes = [route for route in root.within("rte") if any(route.within("rtept"))]
    loose = list(root.within("wpt"))
    tracks = [track for track in root.within("trk") if any(track.within("trkpt"))]
    unused = {"other route": routes[1:], "loose waypoint": loose, "track": tracks}
    speed = None
    if routes:
        points = list(routes[0].within("rtept"))
        name = routes[0].text_of("name")
        used = f"the route {quoted(name)}" if name else f"the route at {routes[0].place}"
        with draft.at(routes[0].place):
            speed = _planned_speed(routes[0])
    elif loose:
        points, used = unused.pop("loose waypoint"), counted(len(loose), "loose waypoint")
    else:
        points = [point for track in unused.pop("track") for point in track.within("trkpt")]
        used = "the tracks"
        segments = sum(any(segment.within("trkpt")) for segment in root.within("trkseg"))
        if segments > 1:
            draft.notices.append(f"Joined {segments} track segments in file order.")

    if passed := [counted(len(found), noun) for noun, found in unused.items() if found]:
        draft.notices.append(f"Read {used} and passed over {' and '.join(passed)}.")
    draft.check_count(len(points))
    for point in points:
        with draft.at(point.place):
            draft.add(
                Waypoint(
                    lat=parse_coordinate(point.attributes.get("lat", ""), "latitude"),
                    lon=parse_coordinate(point.attributes.get("lon", ""), "longitude"),
                    name=point.text_of("name"),
                    speed_mps=_planned_speed(point) or speed,
                    acceptance_m=_arrival_radius(point),
                    place=point.place,
                )
            )


def _planned_speed(holder: Element) -> float | None:
    """Of a route, or of the leg that ends at a point. OpenCPN writes knots, and 0 for none."""
    for extensions in holder.all("extensions"):
        for leg in extensions.all("rte_properties"):
            return _scaled(leg.attributes.get("planned_speed", ""), KNOT_MPS, "planned speed")
        return _scaled(extensions.text_of("planned_speed"), KNOT_MPS, "planned speed")
    return None


def _arrival_radius(point: Element) -> float | None:
    radius = next(point.within("arrival_radius"), None)
    return _scaled(radius.text, NAUTICAL_MILE_M, "arrival radius") if radius else None


def _scaled(text: str, factor: float, what: str) -> float | None:
    """OpenCPN may write its locale's decimal mark, but never one for thousands."""
    try:
        value = parse_quantity(text, decimal=could_be_thousands(text)) if text else 0.0
    except ValueError as error:
        raise ValueError(f"the {what} {error}") from None
    return value * factor or None
