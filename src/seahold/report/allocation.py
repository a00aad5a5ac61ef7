"""The tables and the page of `seahold allocate`."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from seahold.core.signals import AZIMUTH, SHAFT, Array
from seahold.gnc.allocation.trial import MET, Trial
from seahold.report.figures import BLUE, GREY, HALO, INK, ORANGE, RED, SERIES, label, legend, plot
from seahold.report.page import Block, Headline, Page, Section, Table, Text
from seahold.report.tables import write_csv
from seahold.report.timeline import Line, Panel, timeline
from seahold.report.units import MISSING, peak, prefixed, quantity
from seahold.vessel.description import Vessel
from seahold.vessel.propulsion import delivered, pack_thrusters, through_water, thrust_wrench

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Rows = tuple[list[list[str]], list[str]]
"""A table's rows, and its header."""
Comparison = Sequence[Mapping[str, Any]]

_AXES = (("Fx", "fx_n", "N"), ("Fy", "fy_n", "N"), ("Mz", "mz_nm", "N·m"))
_ROWS_SHOWN = 30


def write_allocation(trial: Trial, comparison: Comparison, folder: Path) -> None:
    """`report.html` and `steps.csv`."""
    columns = {"t_s": _times(trial)} if trial.dt_s else {}
    for prefix, wrenches in (("", trial.demands), ("achieved_", trial.achieved)):
        columns |= {prefix + key: wrenches[:, k] for k, (_, key, _) in enumerate(_AXES)}
    columns["power_w"] = trial.power_w
    for i, name in enumerate(trial.vessel.thruster_names):
        columns[f"{name}_thrust_n"] = trial.thrust_n[:, i]
        columns[f"{name}_azimuth_rad"] = trial.azimuth_rad[:, i]
    write_csv(folder / "steps.csv", columns)
    allocation_page(trial, comparison).write(folder / "report.html")


def allocation_page(trial: Trial, comparison: Comparison) -> Page:
    count, unmet = len(trial.demands), int(trial.summary()["demands_unmet"])
    hardest = int(trial.power_w.argmax())
    compared: list[Block] = []
    if comparison:
        compared = [_table(comparison_rows(comparison)), Text(comparison_note(comparison))]
    on_hull: list[Block] = [
        plot("Thrust vectors on the hull", lambda figure: _draw_hull(figure, trial, hardest), 2.6),
        _table(thruster_rows(trial, hardest)),
    ]
    height = 0.7 + 1.15 * math.ceil(len(trial.vessel.thrusters) / 2)
    curves = plot("Efficiency against azimuth", lambda f: _draw_curves(f, trial), height)
    alone = "each on its own" if count > 1 else "on its own"
    series = f"a series at {trial.dt_s:g} s, from rest" if trial.dt_s else alone
    return Page(
        f"Thrust allocation for {trial.vessel.name}",
        f"{count:,} demand{'s' * (count > 1)}, {series}, by {trial.method}",
        f"{unmet:,} missed by more than {100 * MET:g} %" if unmet else "Every demand met",
        not unmet,
        [Headline(name, value) for name, value in summary_rows(trial)],
        [
            Section("All allocators", compared, wide=True),
            Section(f"Row {hardest + 1}, which takes most power", on_hull),
            Section("Efficiency at full thrust in still water", [curves]),
            Section("Time series", _series(trial), wide=True)
            if trial.dt_s
            else Section(
                "Demands" + f", the first {_ROWS_SHOWN}" * (count > _ROWS_SHOWN),
                [_table(demand_rows(trial, _ROWS_SHOWN))],
                wide=True,
            ),
        ],
    )


def summary_rows(trial: Trial) -> list[tuple[str, str]]:
    figures = trial.summary()
    return [
        ("Median error", _percent(figures["error_median"])),
        ("Largest error", _percent(figures["error_max"])),
        ("Demands missed", f"{figures['demands_unmet']:,} of {len(trial.demands):,}"),
        ("Mean power", quantity(figures["power_mean_w"], "W")),
        ("Median time", _microseconds(figures["solve_median_s"])),
    ]


def thruster_rows(trial: Trial, row: int) -> Rows:
    rows = []
    for i, unit in enumerate(trial.vessel.thrusters):
        thrust, degrees = trial.thrust_n[row, i], math.degrees(trial.azimuth_rad[row, i])
        load = abs(thrust) / unit.max_thrust_n / (unit.astern if thrust < 0 else 1.0)
        angle = "rudder " * bool(unit.rudder) + f"{round(degrees, 1) + 0.0:.1f}°"
        rows.append([unit.name, quantity(thrust, "N"), angle, f"{100 * load:.0f} %"])
    return rows, ["Thruster", "Thrust", "Azimuth", "Load"]


def demand_rows(trial: Trial, most: int) -> Rows:
    force, force_unit = prefixed(peak(trial.demands[:, :2]) / 100, "N")
    size = max(peak(trial.demands[:, 2]), peak(trial.demands[:, :2]) * trial.vessel.length_m / 2)
    moment, moment_unit = prefixed(size / 100, "N·m")
    places = 0 if peak(trial.demands) / force >= 100 else 2

    def cells(wrench: Array) -> list[str]:
        scaled = np.round(wrench / (force, force, moment), places) + 0.0
        return [f"{value:,.{places}f}" for value in scaled]

    errors = trial.errors
    power, power_unit = prefixed(peak(trial.power_w[:most]), "W")
    rows = [
        [
            *(str(row + 1), *cells(trial.demands[row]), *cells(trial.achieved[row])),
            *(_percent(errors[row]), f"{trial.power_w[row] / power:,.2f} {power_unit}"),
        ]
        for row in range(min(len(errors), most))
    ]
    asked = [f"Fx ({force_unit})", f"Fy ({force_unit})", f"Mz ({moment_unit})"]
    return rows, ["Row", *asked, "Got Fx", "Fy", "Mz", "Error", "Power"]


def comparison_rows(comparison: Comparison) -> Rows:
    least = comparison[0]["power_equal_force_w"]
    rows = [
        [
            *(row["allocator"], _percent(row["error_median"]), _percent(row["error_max"])),
            quantity(row["power_mean_w"], "W"),
            f"{100 * (row['power_equal_force_w'] / least - 1):+.1f} %" if least else MISSING,
            _microseconds(row["solve_median_s"]),
        ]
        for row in comparison
    ]
    return rows, ["Allocator", "Median error", "Largest", "Mean power", "At equal force", "Time"]


def comparison_note(comparison: Comparison) -> str:
    count = comparison[0]["equal_force_demands"]
    if not count:
        return "No demand could be met by every allocator, so power is not compared at equal force."
    return (
        "An allocator that falls short draws less. 'At equal force' is its power against sqp's "
        f"when it is asked for more until it delivers, over {count:,} of the demands."
    )


def _percent(share: float) -> str:
    return f"{100 * share:.2f} %"


def _microseconds(seconds: float) -> str:
    return f"{1e6 * seconds:,.0f} µs"


def _table(content: Rows) -> Table:
    rows, header = content
    return Table(header, rows, range(1, len(header)))


def _times(trial: Trial) -> Array:
    return (trial.dt_s or 1.0) * np.arange(1.0, len(trial.demands) + 1)


def _series(trial: Trial) -> list[Block]:
    t, units = _times(trial), trial.vessel.thrusters
    wrench = [
        Panel(
            name,
            unit,
            [
                Line(trial.achieved[:, k], "" if k else "achieved"),
                Line(trial.demands[:, k], "" if k else "demanded", reference=True),
            ],
        )
        for k, (name, _, unit) in enumerate(_AXES)
    ]
    cost = [
        Panel("Error", "%", [Line(100 * trial.errors)]),
        Panel("Power", "W", [Line(trial.power_w)]),
    ]
    blocks: list[Block] = [timeline("The wrench", t, wrench), timeline("Error and power", t, cost)]
    # No more lines to a panel than there are colours.
    groups = np.array_split(np.arange(len(units)), math.ceil(len(units) / len(SERIES)))
    for group in (group.tolist() for group in groups):
        thrusts = [Line(trial.thrust_n[:, i], units[i].name) for i in group]
        stack = [Panel("Thrust", "N", thrusts)]
        if any(units[i].kind == "azimuth" or units[i].rudder for i in group):
            angles = [Line(np.degrees(trial.azimuth_rad[:, i])) for i in group]
            stack.append(Panel("Azimuth", "°", angles, circular=True))
        blocks.append(timeline(f"Thrusters {group[0] + 1} to {group[-1] + 1}", t, stack))
    return blocks


def _draw_hull(figure: Figure, trial: Trial, row: int) -> None:
    vessel, axes = trial.vessel, figure.subplots()
    half, side = vessel.length_m / 2, vessel.beam_m / 2
    along = half * np.array([-1, 0.8, 1, 1, 0.8, -1])
    axes.fill(along, side * np.array([1, 1, 0.3, -0.3, -1, -1]), fc="#eef2f5", ec=GREY, lw=0.8)
    force = trial.demands[row, :2]
    metres = 0.3 * half / (peak(trial.thrust_n[row]) or 1.0)

    def arrow(x: float, y: float, vector: Array, colour: str, name: str) -> None:
        axes.quiver(
            *(x, y, *vector), color=colour, angles="xy", scale_units="xy", scale=1, width=0.006
        )
        axes.plot([], [], color=colour, lw=2, label=name)
        axes.update_datalim([(x + vector[0], y + vector[1])])

    for i, unit in enumerate(vessel.thrusters):
        thrust, angle = trial.thrust_n[row, i], trial.azimuth_rad[row, i]
        way = (1.0, 0.0) if unit.rudder else (math.cos(angle), math.sin(angle))
        if unit.rudder and thrust > 0:
            lift = unit.rudder_lift * math.degrees(angle)
            way = (1 - 0.02 * lift * math.degrees(angle), lift)
        vector = thrust * metres * np.asarray(way)
        arrow(unit.x_m, unit.y_m, vector, BLUE, "" if i else "thrust")
        axes.plot(unit.x_m, unit.y_m, "o", color=INK, ms=3)
        axes.annotate(
            str(label(unit.name, 16)),
            (unit.x_m, unit.y_m),
            (0, (-9 if vector[1] > 0 else 9)),
            textcoords="offset points",
            ha="center",
            va="center",
            fontsize=7,
            gid=HALO,
        )
    if force.any():
        arrow(0, 0, 0.3 * half * force / np.hypot(*force), ORANGE, "direction of the demand")
    axes.set(xlabel="Forward (m)", ylabel="To port (m)")
    axes.set_aspect("equal", "datalim")
    axes.margins(0.08, 0.15)
    legend(axes)


def _draw_curves(figure: Figure, trial: Trial) -> None:
    units = trial.vessel.thrusters
    degrees = np.arange(-180.0, 181.0)
    grid = figure.subplots(math.ceil(len(units) / 2), 2, sharex=True, sharey=True, squeeze=False)
    curves = _efficiencies(trial.vessel, degrees)
    for i, (axes, unit) in enumerate(zip(grid.flat, units, strict=False)):
        axes.plot(degrees, curves[i])
        thrust = trial.thrust_n[:, i]
        azimuths = np.degrees(trial.azimuth_rad[:, i]) * (unit.rudder is None) + 180 * (thrust < 0)
        used = np.unique(np.round(azimuths[abs(thrust) > 0.01 * unit.max_thrust_n] + 180) % 360)
        axes.plot(
            used - 180,
            curves[i, used.astype(int)],
            ".",
            color=ORANGE,
            ms=2.5 if len(used) > 30 else 7,
        )
        for start, end in unit.forbidden_deg or []:
            for turn in (-720, -360, 0, 360):
                edges = start + turn, start + turn + (end - start) % 360
                axes.axvspan(*edges, color=RED, alpha=0.12, lw=0)
        axes.set(xlim=(-180, 180), xticks=range(-180, 181, 90), title=label(unit.name))
    grid[0, 0].set_ylim(min(curves.min() - 0.05, 0.7), 1.04)
    for axes in grid.flat[len(units) :]:
        axes.set_visible(False)
    caption = "Direction of thrust (°, counter-clockwise from the bow). Dots mark those used."
    figure.supxlabel(caption, fontsize=9)


def _efficiencies(vessel: Vessel, degrees: Array) -> Array:
    """Each thruster's curve. A jet's toll on neighbours that push the same way is charged to it."""
    thrusters = pack_thrusters(vessel)
    thrusters["helm"] = 0.0
    curves = np.zeros((len(thrusters), len(degrees)))
    values = np.zeros((3, len(thrusters)))
    for k, angle in enumerate(np.radians(degrees).tolist()):
        values[AZIMUTH], values[SHAFT] = angle, thrusters["max_shaft"]
        together = np.array(thrust_wrench(thrusters, values, 0.0, 0.0, 0.0)[:2])
        for i, unit in enumerate(thrusters):
            water = through_water(thrusters, values, i, 0.0, 0.0, 0.0)
            washed = np.subtract(
                delivered(unit, angle, unit["max_shaft"], *water),
                delivered(unit, angle, 0.0, *water),
            )
            alone = delivered(unit, angle, unit["max_shaft"], 0.0, 0.0)
            values[SHAFT, i] = 0.0
            toll = together - thrust_wrench(thrusters, values, 0.0, 0.0, 0.0)[:2] - washed
            added = toll + alone
            curves[i, k] = added @ (math.cos(angle), math.sin(angle)) / thrusters["max_thrust"][i]
            values[SHAFT, i] = thrusters["max_shaft"][i]
    return curves
