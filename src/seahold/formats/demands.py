"""Tables of demanded wrenches."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from seahold.core.signals import Array
from seahold.formats.quantities import FORCE, MOMENT
from seahold.formats.tables import Column, read_table

_COLUMNS = (
    Column("fx_n", ("surge", "surge force"), FORCE),
    Column("fy_n", ("sway", "sway force"), FORCE),
    Column("mz_nm", ("yaw moment", "moment"), MOMENT),
)
_LARGEST = 1e15


def read_demands(path: Path, notices: list[str]) -> Array:
    """A row a demand: force forward and to port in N, and moment counter-clockwise in N·m."""
    table = read_table(path, _COLUMNS, notices, max_bytes=20_000_000, max_rows=200_000)
    demands = np.array([table.numbers(column.name) for column in _COLUMNS]).T
    for row, axis in np.argwhere(np.abs(demands) > _LARGEST)[:1].tolist():
        cause = f"{demands[row, axis]:g} is too large: the limit is {_LARGEST:g}"
        raise table.error(table.rows[row], _COLUMNS[axis].name, cause)
    return demands
