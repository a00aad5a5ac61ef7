"""`seahold mission`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from seahold.cli.console import Json, print_json, print_notices, print_table

if TYPE_CHECKING:
    from seahold.formats.mission import Mission, Waypoint

_MAX_ROWS = 500
_HEADER = ("#", "Name", "Latitude", "Longitude", "Speed m/s", "Hold s", "Radius m")


def mission(
    file: Annotated[
        Path,
        typer.Argument(
            metavar="FILE",
            help="A QGroundControl plan, or a QGC WPL, GPX, KML, KMZ, GeoJSON or CSV file.",
            readable=False,  # The reader reports this, like any other fault of the file.
        ),
    ],
    as_json: Json = False,
) -> None:
    """List the places that a mission file sends the boat to."""
    from seahold.formats.missions import read_mission
    from seahold.formats.text import clean_label, counted

    found = read_mission(file)
    print_notices(found.notices)
    if as_json:
        print_json(_as_json(found))
        return
    count = len(found.waypoints)
    rows = [_row(n, waypoint) for n, waypoint in enumerate(found.waypoints[:_MAX_ROWS], 1)]
    print_table(clean_label(file.name), rows, _HEADER)
    if count > _MAX_ROWS:
        print(f"... and {count - _MAX_ROWS:,} more, which --json lists.")
    print(f"{counted(count, 'waypoint')}, {found.length_m:,.1f} m along them.")
    if holds := [waypoint.hold_s for waypoint in found.waypoints if waypoint.hold_s]:
        print(f"{counted(len(holds), 'sampling station')}, {sum(holds):,.10g} s in all.")
    if found.home:
        print(f"Home is at {found.home[0]:.7f}, {found.home[1]:.7f}.")
    print(f"The boat {'returns home' if found.return_home else 'stops at the last waypoint'}.")


def _as_json(found: Mission) -> dict[str, Any]:
    keys = ("lat", "lon", "name", "speed_mps", "hold_s", "acceptance_m")
    return {
        "waypoints": [{key: getattr(w, key) for key in keys} for w in found.waypoints],
        "length_m": found.length_m,
        "home": {"lat": found.home[0], "lon": found.home[1]} if found.home else None,
        "return_home": found.return_home,
        "return_speed_mps": found.return_speed_mps,
        "notices": list(found.notices),
    }


def _row(number: int, waypoint: Waypoint) -> list[str]:
    settings = (waypoint.speed_mps, waypoint.hold_s, waypoint.acceptance_m)
    position = [f"{waypoint.lat:.7f}", f"{waypoint.lon:.7f}"]
    return [
        str(number),
        waypoint.name,
        *position,
        *(f"{round(v, 3):g}" if v else "" for v in settings),
    ]
