"""A ballast plan's page and tables."""

from __future__ import annotations

import json
from pathlib import Path

from seahold.ballast.outcome import Outcome
from seahold.ballast.wording import number
from seahold.formats.text import counted
from seahold.report import ballast_plots as plots
from seahold.report import ballast_tables as tables
from seahold.report.page import Block, Headline, Page, Section, Text
from seahold.report.tables import write_csv
from seahold.report.units import duration

_OPERATION = (
    *("start_s", "end_s", "from", "to", "liquid", "mass_t", "volume_m3", "rate_m3ph"),
    *("draft_m", "heel_deg", "trim_deg", "gm_m"),
)
_TANK = ("name", "liquid", "state", "capacity_t", "mass_before_t", "mass_t", "fill")


def write_plan(outcome: Outcome, folder: Path) -> None:
    """Write summary.json, report.html, plan.csv and tanks.csv into a folder that exists."""
    summary = outcome.summary
    text = json.dumps(summary, indent=2, allow_nan=False)
    (folder / "summary.json").write_text(text + "\n", encoding="utf-8")
    plan_page(outcome).write(folder / "report.html")
    steps = [
        {**step, "from": step["from"] or "sea", "to": step["to"] or "sea"}
        for step in summary["operations"]
    ]
    columns = {key: [step[key] for step in steps] for key in _OPERATION}
    decimals = {"start_s": 1, "end_s": 1} | dict.fromkeys(_OPERATION[-4:], 4)
    write_csv(folder / "plan.csv", {"step": range(1, len(steps) + 1), **columns}, decimals)
    write_csv(folder / "tanks.csv", {key: [t[key] for t in summary["tanks"]] for key in _TANK})


def plan_page(outcome: Outcome) -> Page:
    summary = outcome.summary
    troubles, steps = tables.troubles(summary), summary["operations"]
    status = "Reaches the target" if summary["converged"] else "Target not reached"
    if summary["on_the_way"]["breaches"]:
        status += ", unsafe while pumping"
    if not summary["criteria_passed"]:
        status += ", criteria not met"
    angles = f"heel {number(summary['heel_deg'], 2)}°, trim {number(summary['trim_deg'], 2)}°"
    met = sum(criterion["passed"] for criterion in summary["criteria"])
    headlines = [
        Headline("Draft", f"{number(summary['draft_m'], 3)} m", angles),
        Headline("GM", f"{number(summary['gm_m'], 2)} m", "with free surfaces"),
        Headline("Moved", f"{number(summary['moved_t'])} t", f"objective: {summary['objective']}"),
        Headline("Pumping", duration(summary["pumping_time_s"]), counted(len(steps), "operation")),
        Headline("Slack tanks", str(summary["slack_tanks"]), f"of {len(summary['tanks'])}"),
        Headline("IS Code", f"{met} of {len(summary['criteria'])}", "general criteria met"),
    ]
    pumping: list[Block] = [tables.operations_table(steps)] if steps else [Text("Nothing to pump.")]
    sections = [
        Section("What stands in the way", [Text(line) for line in troubles], wide=True),
        Section("Condition", [tables.plan_table(summary)]),
        Section("Pump operations", pumping),
        Section("Tanks", plots.tank_plots(outcome), wide=True),
        Section("Stability", [plots.gz_plot(outcome), tables.criteria_table(summary["criteria"])]),
        Section("Shear and bending", [plots.strength_plot(outcome)]),
        Section("While pumping", [plots.way_plot(outcome)] if steps else []),
        Section("Fillings", [tables.tanks_table(summary["tanks"])]),
        Section("Notices", [Text(notice) for notice in summary["notices"]], wide=True),
    ]
    good = not troubles and summary["criteria_passed"]
    return Page(
        summary["name"], outcome.loading.case.description, status, good, headlines, sections
    )
