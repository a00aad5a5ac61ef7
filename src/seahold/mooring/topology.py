"""How a system's segments join up into lines."""

from __future__ import annotations

from dataclasses import dataclass

from seahold.formats.moorings.system import System


@dataclass(frozen=True)
class Leg:
    """Segments in series, from an anchor or a junction towards the vessel."""

    name: str
    segments: tuple[int, ...]
    points: tuple[int, ...]


def attached(system: System) -> list[list[int]]:
    """The segments at each point."""
    found: list[list[int]] = [[] for _ in system.points]
    for index, segment in enumerate(system.segments):
        found[segment.a].append(index)
        found[segment.b].append(index)
    return found


def legs(system: System) -> list[Leg]:
    """Each is named after its segment nearest the vessel, and they are in the order of those."""
    at, used, found = attached(system), set[int](), []
    height = {"anchor": 0, "free": 1, "fairlead": 2}
    for first, segment in enumerate(system.segments):
        if first in used:
            continue
        segments, points = [first], [segment.a, segment.b]
        used.add(first)
        for _ in range(2):
            while system.points[points[-1]].kind == "free" and len(at[points[-1]]) == 2:
                onward = next((index for index in at[points[-1]] if index not in used), None)
                if onward is None:
                    break
                used.add(onward)
                segments.append(onward)
                points.append(system.segments[onward].a + system.segments[onward].b - points[-1])
            segments, points = segments[::-1], points[::-1]
        if height[system.points[points[0]].kind] > height[system.points[points[-1]].kind]:
            segments, points = segments[::-1], points[::-1]
        found.append(Leg(system.segments[segments[-1]].name, tuple(segments), tuple(points)))
    return sorted(found, key=lambda leg: leg.segments[-1])


def groups(system: System) -> list[list[int]]:
    """The free points that are tied to each other, with neighbours close together in each list."""
    at, seen, found = attached(system), set[int](), []
    for first, point in enumerate(system.points):
        if point.kind != "free" or first in seen or not at[first]:
            continue
        group = [first]
        seen.add(first)
        for here in group:
            for index in at[here]:
                other = system.segments[index].a + system.segments[index].b - here
                if system.points[other].kind == "free" and other not in seen:
                    seen.add(other)
                    group.append(other)
        found.append(group)
    return found


def lost_with(system: System, broken: set[int]) -> set[int]:
    """These segments, and those that then lead nowhere, as the stem of a bridle without arms."""
    at, lost, ends = attached(system), set(broken), list(broken)
    for index in ends:
        for point in (system.segments[index].a, system.segments[index].b):
            left = [other for other in at[point] if other not in lost]
            if system.points[point].kind == "free" and len(left) == 1:
                lost.add(left[0])
                ends.append(left[0])
    return lost


def vessel_legs(system: System) -> list[Leg]:
    """Those that lead from elsewhere to a fairlead."""
    on_vessel = [point.kind == "fairlead" for point in system.points]
    return [leg for leg in legs(system) if on_vessel[leg.points[-1]] > on_vessel[leg.points[0]]]
