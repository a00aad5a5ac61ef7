"""The chart, the fences and the forecast's current grid."""

from __future__ import annotations

import functools
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from seahold.formats.chart import Chart, Shape
from seahold.geo.areas import Area
from seahold.geo.currents import CurrentField
from seahold.geo.geodesy import LocalFrame

if TYPE_CHECKING:
    from seahold.geo.shore import Shore


class ChartData:
    """Its files are read when first needed, and then kept."""

    def __init__(
        self,
        frame: LocalFrame,
        chart_file: Path | None = None,
        grid_file: Path | None = None,
        mission_fences: Chart | None = None,
    ) -> None:
        self.chart_file, self.grid_file = chart_file, grid_file
        self._frame, self._mission_fences = frame, mission_fences
        self._notices: list[str] = []

    @functools.cached_property
    def areas(self) -> tuple[Area, ...]:
        """The chart's water, land, zones and fences, and the mission's fences, in `map`."""
        return tuple(area for chart in self._charts for area in chart.areas(self._frame))

    @functools.cached_property
    def shore(self) -> Shore | None:
        """The areas as one shape. None if there are none."""
        if not self.areas:
            return None
        from seahold.geo.shore import Shore

        return Shore(self.areas)

    @functools.cached_property
    def current_grid(self) -> CurrentField | None:
        if self.grid_file is None:
            return None
        from seahold.formats.current_grid import read_current_grid

        return read_current_grid(self.grid_file, self._frame, self._notices)

    @property
    def fences(self) -> Sequence[Shape]:
        """The fences and zones as their files gave them, for a ground station."""
        shapes = (shape for chart in self._charts for shape in chart.shapes)
        return [shape for shape in shapes if shape.kind in ("fence", "keep_out")]

    def with_grid(self, grid_file: Path) -> ChartData:
        return ChartData(self._frame, self.chart_file, grid_file, self._mission_fences)

    def read(self) -> list[str]:
        """Read the files now. Returns their notices."""
        _ = self.areas, self.current_grid
        return [notice for chart in self._charts for notice in chart.notices] + self._notices

    @functools.cached_property
    def _charts(self) -> list[Chart]:
        charts = []
        if self.chart_file:
            from seahold.formats.charts import read_chart

            charts.append(read_chart(self.chart_file))
        fences = self._mission_fences
        # A plan may be given as both mission and chart.
        if fences and all(chart.shapes != fences.shapes for chart in charts):
            charts.append(fences)
        return charts
