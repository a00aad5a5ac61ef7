"""Tables of a thruster's efficiency against its azimuth, from tank tests or CFD."""

from __future__ import annotations

from pathlib import Path

from seahold.core.errors import InputError
from seahold.formats.quantities import ANGLE, SHARE
from seahold.formats.tables import Column, read_table
from seahold.vessel.thruster import TABLE_ROWS

_COLUMNS = (
    Column("azimuth_deg", ("angle", "alpha", "α"), ANGLE),
    Column("efficiency", ("eta", "η"), SHARE),
)
_WIDEST_GAP_DEG = 120.0


def read_efficiency(path: Path, notices: list[str]) -> list[list[float]]:
    """Pairs of azimuth, in degrees counter-clockwise from the bow, and efficiency."""
    table = read_table(path, _COLUMNS, notices, max_bytes=1_000_000, max_rows=TABLE_ROWS)
    points: dict[float, tuple[float, str]] = {}
    columns = table.numbers("azimuth_deg"), table.numbers("efficiency")
    for row, azimuth, value in zip(table.rows, *columns, strict=True):
        if abs(azimuth) > 360.01:
            raise table.error(row, "azimuth_deg", f"{azimuth:g}° is more than a full turn")
        if not 0 < value <= 1:
            hint = ". For percentages, head the column 'efficiency (%)'" * (2 < value <= 100)
            raise table.error(row, "efficiency", f"{value:g} is not above 0 and at most 1{hint}")
        earlier, place = points.setdefault(round(azimuth, 2) % 360, (value, row.place))
        if earlier != value:
            cause = f"{place} gives {earlier:g} for the same azimuth, {azimuth:g}°"
            raise table.error(row, "efficiency", cause)
    angles = sorted(points)
    for start, end in zip(angles, [*angles[1:], angles[0]], strict=True):
        gap = (end - start) % 360 or 360
        if gap > _WIDEST_GAP_DEG and min(points[start][0], points[end][0]) < 1:
            cause = (
                f"there is no row between {start:g}° and {start + gap:g}°: give the whole circle"
            )
            raise InputError(cause + ", in degrees" * (angles[-1] < 7), path)
    return [[angle, points[angle][0]] for angle in angles]
