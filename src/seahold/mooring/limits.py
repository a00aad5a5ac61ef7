"""How far a layout is within each of its limits.

A margin is a share of its limit, and negative beyond it. Each changes smoothly with the layout,
also where the figure itself stays at zero, so that a search can follow it.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from seahold.core.signals import Array
from seahold.mooring.layout import Layout
from seahold.mooring.statics import Statics
from seahold.mooring.survey import States

Axis = Literal["broken", "load", "leg", "line", "neighbour", "zone"]


@dataclass(frozen=True)
class Measure:
    """The figures that one limit bounds and their margins, as arrays along `axes`."""

    key: str
    """Of the limit, as in the file."""
    limit: float | Array
    figures: Array
    margins: Array
    axes: tuple[Axis, ...]


class Gauge:
    """Turns a layout's equilibria into a `Measure` for each limit that its case sets."""

    def __init__(self, layout: Layout, statics: Statics) -> None:
        self._layout, self._limits = layout, layout.case.limits
        self._order = np.concatenate([leg.segments for leg in statics.legs])
        self._leg_starts = np.cumsum([0, *(len(leg.segments) for leg in statics.legs[:-1])])
        self._strength = np.array([s.type.breaking_load for s in statics.system.segments])
        first = statics.lines["a"].tolist()
        self._bottoms = np.array([first.index(point) for point in layout.anchor_points])
        tops = {leg.name: leg.segments[-1] for leg in statics.legs}
        self._tops = np.array([tops[line.name] for line in layout.lines])
        self._zones = None
        if self._limits.keep_out:
            from seahold.mooring.zones import Zones

            self._zones = Zones(self._limits.keep_out)

    def utilisation(self, states: States) -> Array:
        """The greatest tension over breaking load, by condition, load and leg. NaN if unknown."""
        lines = states.lines
        down = np.maximum(np.abs(lines["down_a"]), np.abs(lines["down_b"]))
        used = np.hypot(lines["h"], down) * lines["intact"] / self._strength
        return np.asarray(np.fmax.reduceat(used[..., self._order], self._leg_starts, axis=-1))

    def measures(self, values: Array, states: States) -> Iterator[Measure]:
        limits, used = self._limits, np.fmax(self.utilisation(states), 1e-9)
        yield from self._loaded("", states, used, 0, ("load",))
        if limits.breaks_lines:
            yield from self._loaded("broken_", states, used, slice(1, None), ("broken", "load"))
        if least := limits.min_horizontal_tension_n:
            pull = states.lines["h"][0][:, self._tops]
            # The root keeps a taut line's margin of the size of the others.
            margins = np.sqrt(pull / least + 0.01) - np.sqrt(1.01)
            yield Measure("min_horizontal_tension_n", least, pull, margins, ("load", "line"))
        if most := limits.yaw_deg:
            yaw = np.degrees(states.motion[0, :, 2])
            yield Measure("yaw_deg", most, np.abs(yaw), (1 - (yaw / most) ** 2) / 2, ("load",))
        if (least := limits.line_angle_deg) and len(self._tops) > 1:
            bearings = values[self._layout.starts + 1]
            apart = np.abs((bearings[:, None] - bearings + 180) % 360 - 180)
            apart[np.tril_indices(len(apart))] = 180.0
            margins = np.minimum(apart / least - 1, 1.0)
            yield Measure("line_angle_deg", least, apart, margins, ("line", "neighbour"))
        if self._zones:
            gaps = self._zones.gaps(self.footprints(values, states))
            margins = gaps / self._layout.case.depth_m
            clear = self._zones.clearances
            yield Measure("keep_out", clear, np.maximum(gaps + clear, 0), margins, ("line", "zone"))

    def _loaded(
        self, prefix: str, states: States, used: Array, rows: int | slice, axes: tuple[Axis, ...]
    ) -> Iterator[Measure]:
        if factor := getattr(self._limits, key := prefix + "safety_factor"):
            yield Measure(key, factor, 1 / used[rows], 1 - factor * used[rows], (*axes, "leg"))
        if most := getattr(self._limits, key := prefix + "offset_m"):
            offsets = states.offsets[rows]
            yield Measure(key, most, offsets, 1 - offsets / most, axes)
        if (most := getattr(self._limits, key := prefix + "anchor_uplift_n")) is not None:
            lines = states.lines[rows][..., self._bottoms]
            uplift = -lines["down_a"] * lines["intact"]
            weight = np.abs(lines["wet"])
            spare = most - uplift + weight * lines["laid"] * (lines["hung_a"] == 0)
            margins = np.where(lines["intact"], spare / (most + weight * lines["length"]), 1.0)
            yield Measure(key, most, np.maximum(uplift, 0.0), margins, (*axes, "line"))

    def footprints(self, values: Array, states: States) -> Array:
        """For each line, its anchor and then where it leaves the seabed under each load."""
        lines, motion = states.lines[0], states.motion[0]
        anchors, tops = self._layout.anchors(values)[:, :2], self._layout.fairleads
        before = np.cumsum(lines["length"], axis=1) - lines["length"]
        rests = (lines["laid"] > 0) & (lines["wet"] > 0)
        reach = np.maximum.reduceat(
            (before + lines["hung_a"] + lines["laid"]) * rests, self._bottoms, axis=1
        )
        reach = np.maximum(reach - before[:, self._bottoms], 0.0)
        start = anchors[:, 0] + 1j * anchors[:, 1]
        moved = (tops[:, 0] + 1j * tops[:, 1]) * np.exp(1j * motion[:, 2:])
        along = moved + motion[:, :1] + 1j * motion[:, 1:2] - start
        ends = np.vstack([start, start + along * np.minimum(reach / (np.abs(along) + 1e-9), 1.0)])
        return np.stack([ends.real.T, ends.imag.T], axis=-1)
