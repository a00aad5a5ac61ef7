"""Reads a current from a table with a row for each node of a latitude and longitude grid."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from seahold.core.errors import InputError
from seahold.core.signals import Array
from seahold.formats.chart import far_away, to_points, within_reach
from seahold.formats.coordinates import check_position
from seahold.formats.missions.table import POSITION, coordinates
from seahold.formats.quantities import SPEED
from seahold.formats.tables import Column, read_table
from seahold.formats.text import counted
from seahold.geo.currents import CurrentField, bilinear
from seahold.geo.geodesy import MAX_RANGE_M, LocalFrame

MAX_BYTES = 10_000_000
MAX_NODES = 100_000
MAX_SPEED_MPS = 10.0

_MOST_STEPS = 500
_COLUMNS = (
    *POSITION,
    Column("east_mps", ("current east", "eastward", "u", "uo", "water u"), SPEED),
    Column("north_mps", ("current north", "northward", "v", "vo", "water v"), SPEED),
)


def read_current_grid(path: Path, frame: LocalFrame, notices: list[str]) -> CurrentField:
    """The grid, sampled at half its spacing on a square lattice in `frame`."""
    table = read_table(path, _COLUMNS, notices, max_bytes=MAX_BYTES, max_rows=MAX_NODES)
    lats, lons = coordinates(table, "lat", "latitude"), coordinates(table, "lon", "longitude")
    east, north = (np.array(table.optional_numbers(c.name), float) for c in _COLUMNS[2:])
    seen: dict[tuple[float, float], str] = {}
    for row, lat, lon, u, v in zip(table.rows, lats, lons, east, north, strict=True):
        try:
            check_position(lat, lon)
            if (first := seen.setdefault((round(lat, 7), round(lon, 7)), row.place)) != row.place:
                raise ValueError(f"this node is also in {first}. Keep one time and one depth")
            if np.isnan(u) != np.isnan(v):
                raise ValueError("give both parts of the current, or neither")
            if u * u + v * v > MAX_SPEED_MPS**2:
                raise ValueError(
                    f"{np.hypot(u, v):.4g} m/s is no current. State the unit in the heading, "
                    "and leave the cells of land empty"
                )
        except ValueError as error:
            raise InputError(str(error), path, row.place) from None

    def turned(lon: Array) -> Array:  # So that a grid may span the date line.
        return (lon - frame.lon + 180.0) % 360.0 - 180.0

    rows, row_of = np.unique(np.round(lats, 7), return_inverse=True)
    columns, column_of = np.unique(turned(np.round(lons, 7)), return_inverse=True)
    if min(len(rows), len(columns)) < 2 or len(rows) * len(columns) > 10 * len(lats):
        raise InputError(
            f"is not a grid: its {counted(len(lats), 'row')} have {counted(len(rows), 'latitude')} "
            f"and {counted(len(columns), 'longitude')}. Nodes must line up, two or more each way",
            path,
        )
    values = np.full((len(rows), len(columns)), np.nan, complex)
    values[row_of, column_of] = east + 1j * north
    if missing := int(np.isnan(values).sum()):
        notices.append(f"The current is taken as 0 at {counted(missing, 'node')} without a value.")

    corners = to_points(
        frame, [(a, frame.lon + b) for a in rows[[0, -1]] for b in columns[[0, -1]]]
    )
    if not np.isfinite(corners).all() or not within_reach(corners):
        raise far_away(path, frame, lats[0], lons[0])
    x, y = (axis.clip(-MAX_RANGE_M, MAX_RANGE_M) for axis in (corners.real, corners.imag))
    finest = min(
        abs(corners[2] - corners[0]) * np.diff(rows).min() / np.ptp(rows),
        abs(corners[1] - corners[0]) * np.diff(columns).min() / np.ptp(columns),
    )
    step = float(max(finest / 2, max(np.ptp(x), np.ptp(y)) / _MOST_STEPS))
    axes = (a.min() + step * np.arange(int(np.ptp(a) / step) + 2) for a in (x, y))
    eastings, northings = np.meshgrid(*axes)
    at_lat, at_lon = frame.to_geodetic(eastings, northings)
    sampled = bilinear(
        np.nan_to_num(values),
        np.interp(at_lat, rows, np.arange(len(rows))),
        np.interp(turned(at_lon), columns, np.arange(len(columns))),
    )
    return CurrentField(complex(x.min(), y.min()), step, sampled)
