"""A moored run's lines."""

from __future__ import annotations

from seahold.mooring.statics import Statics
from seahold.report.mooring import views
from seahold.report.mooring.rows import fixed
from seahold.report.page import Section, Table, Text
from seahold.report.run import events
from seahold.report.timeline import Line, Panel, timeline
from seahold.report.units import quantity
from seahold.sim.plant.moored import broken_lines
from seahold.sim.result import Result

_LINES_A_PANEL = 4
_MOST_PANELS = 6


def mooring_sections(result: Result) -> list[Section]:
    scenario, track, lines = result.scenario, result.track, result.summary["lines"]
    assert scenario.setup.mooring is not None
    statics = Statics(scenario.setup.mooring)
    statics.set_broken(broken_lines(scenario.world.faults, track["t_s"][-1]))
    statics.hold(*(track[key][-1] for key in ("east_m", "north_m", "yaw_rad")))

    drawn = [Line(track[f"{line['name']}_tension_n"], line["name"]) for line in lines]
    size = max(_LINES_A_PANEL, -(-len(drawn) // _MOST_PANELS))
    stack = [Panel("Tension", "N", drawn[i : i + size]) for i in range(0, len(drawn), size)]
    marks = [event["t_s"] for event in events.marked(result)]
    history = timeline("Tension at each fairlead against time", track["t_s"], stack, marks, 5.1)

    keys = ("pretension_n", "tension_mean_n", "tension_max_n")
    rows = [
        [line["name"], *(quantity(line[key], "N") for key in keys), fixed(line["safety_factor"], 2)]
        for line in lines
    ]
    table = Table(("Line", "At rest", "Mean", "Peak", "Safety factor"), rows, range(1, 5))
    note = Text("True tensions at the fairleads, without wave-frequency motion or line dynamics.")
    return [
        Section("Mooring, at the end", [views.plan(statics)]),
        Section("Line tensions", [history]),
        Section("Lines", [table, note]),
    ]
