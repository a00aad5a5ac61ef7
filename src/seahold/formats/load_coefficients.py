"""Tables of a hull's wind or current load against the flow's bearing, from tank tests or CFD."""

from __future__ import annotations

from pathlib import Path

from seahold.formats.quantities import ANGLE
from seahold.formats.tables import Column, read_table
from seahold.vessel.seakeeping import TABLE_ROWS

_COLUMNS = (
    Column("from_deg", ("bearing", "direction", "angle"), ANGLE),
    Column("cx", ("c x",)),
    Column("cy", ("c y",)),
    Column("cn", ("c n", "cmz")),
)
_LIMITS = {"from_deg": (0, 360), "cx": (-10, 10), "cy": (-10, 10), "cn": (-10, 10)}


def read_load_coefficients(path: Path, notices: list[str]) -> list[list[float]]:
    """Rows of the bearing that the flow comes from, clockwise from the bow, C_X, C_Y and C_N."""
    table = read_table(path, _COLUMNS, notices, max_bytes=1_000_000, max_rows=TABLE_ROWS)
    columns = []
    for name, (low, high) in _LIMITS.items():
        columns.append([round(value, 9) for value in table.numbers(name)])
        for row, value in zip(table.rows, columns[-1], strict=True):
            if not low <= value <= high:
                raise table.error(row, name, f"{value:g} is not from {low} to {high}")
    return [list(row) for row in zip(*columns, strict=True)]
