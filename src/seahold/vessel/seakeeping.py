"""How a vessel answers waves and current, and how it holds station."""

from __future__ import annotations

from typing import Annotated

from pydantic import Field, model_validator

from seahold.core.schema import Number, Positive, Section, invalid

TABLE_ROWS = 721

Bearing = Annotated[float, Field(strict=True, ge=0, le=360)]
Coefficient = Annotated[float, Field(strict=True, ge=-10, le=10)]
LoadTable = Annotated[
    list[tuple[Bearing, Coefficient, Coefficient, Coefficient]],
    Field(min_length=3, max_length=TABLE_ROWS),
]
"""Rows of the bearing that the flow comes from, clockwise from the bow, and C_X, C_Y and C_N."""


class Seakeeping(Section):
    """Current and wave loads in the form of DNV-ST-0111, level 1, unless tables are given."""

    draft_m: Positive
    """The draft from which the areas under water are reckoned."""
    current_surge_coefficient: Positive = 0.07
    """The drag coefficient in surge, on beam × draft. A blunt barge has about 1."""
    current_sway_coefficient: Positive = 0.6
    """The drag coefficient in sway, on length × draft."""
    centre_x_m: Number = 0.0
    """How far forward the centre of the side area under water lies."""
    bow_angle_deg: Annotated[float, Field(strict=True, gt=0, le=90)] = 25.0
    """The angle of the waterline at the bow, which sets the wave drift in head seas."""
    aft_waterplane_coefficient: Annotated[float, Field(strict=True, ge=0.85, le=1.15)] = 1.0
    """The fullness of the aft waterplane, which sets the wave drift in following seas."""
    current_table: LoadTable | None = None
    """Measured coefficients of the current's load, in place of the formulas. Each row has the
    bearing that the flow comes from, C_X, C_Y and C_N. The name of a CSV file may stand in their
    place.
    """
    wind_table: LoadTable | None = None
    """Measured coefficients of the wind's load, in the same form as `current_table`."""

    @model_validator(mode="after")
    def _tables_make_sense(self) -> Seakeeping:
        for key in ("current_table", "wind_table"):
            rows = sorted(getattr(self, key) or ())
            if not rows:
                continue
            bearings = [row[0] for row in rows]
            if len(set(bearings)) < len(bearings):
                raise invalid("a bearing is given twice", key)
            if bearings[0] > 0 or not (bearings[-1] == 180 or bearings[-1] >= 300):
                raise invalid("bearings must run from 0 to 180, or from 0 all the way round", key)
            abeam = min(rows, key=lambda row: abs(row[0] - 90))
            if rows[0][1] >= 0 or abeam[2] <= 0:
                raise invalid(
                    "check the signs: a flow from ahead pushes astern (C_X < 0), and one from "
                    "starboard pushes to port (C_Y > 0)",
                    key,
                )
        return self


class Positioning(Section):
    """Makes a vessel a DP vessel. What is left out follows from its model and its thrusters."""

    bandwidth_radps: Annotated[float, Field(strict=True, ge=0.001, le=5)] | None = None
    """The bandwidth of the position loop. A higher one holds closer and works the thrusters harder.
    By default it follows from the vessel's model.
    """
    damping_ratio: Annotated[float, Field(strict=True, ge=0.3, le=3)] = 1.0
    """The damping ratio of the position loop, where 1 is critical damping."""
    turn_rate_dps: Annotated[float, Field(strict=True, ge=0.001, le=90)] | None = None
    """The rate at which the heading is changed. By default the bow swings at the cruise speed, up
    to 0.2 rad/s.
    """
