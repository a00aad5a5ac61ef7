"""A ballast summary as rows of text, for the terminal and for the page."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from seahold.ballast.wording import number
from seahold.report.page import Table

Figures = Mapping[str, Any]

_CONDITION = {
    "draft_m": ("Draft (m)", 3),
    "heel_deg": ("Heel, starboard down (°)", 2),
    "trim_deg": ("Trim, bow down (°)", 2),
    "displacement_t": ("Displacement (t)", None),
    "gm_m": ("GM (m)", 3),
    "gm_solid_m": ("GM without free surface (m)", 3),
    "slack_tanks": ("Slack tanks", 0),
    "free_surface_m2": ("Free surface (m²)", None),
    "shear_max_t": ("Largest shear (t)", None),
    "bending_max_tm": ("Largest bending (t·m)", None),
}


def clock(seconds: float) -> str:
    minutes, seconds = divmod(round(seconds), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"


def conditions_table(columns: Mapping[str, Figures | None]) -> Table:
    rows = [
        (name, *(number((figures or {}).get(key), decimals) for figures in columns.values()))
        for key, (name, decimals) in _CONDITION.items()
    ]
    return Table(("", *columns), rows, range(1, len(columns) + 1))


def plan_table(summary: Figures) -> Table:
    columns = {"Now": summary["start"], "Planned": summary, "Target": summary["target"]}
    return conditions_table(columns)


def operations_table(operations: Sequence[Figures]) -> Table:
    """The attitude is that at the end of each operation."""
    rows = [
        (
            *(str(step), clock(each["start_s"]), clock(each["end_s"])),
            *(each["from"] or "sea", each["to"] or "sea", number(each["mass_t"])),
            *(number(each[key], 2) for key in ("heel_deg", "trim_deg", "gm_m")),
        )
        for step, each in enumerate(operations, 1)
    ]
    header = ("", "Start", "End", "From", "To", "t", "Heel °", "Trim °", "GM m")
    return Table(header, rows, (0, 1, 2, 5, 6, 7, 8))


def criteria_table(criteria: Sequence[Figures]) -> Table:
    rows = [
        (
            f"{each['name']} ({each['unit']})",
            *(
                number(each[k], 0 if each["unit"] == "°" else 3)
                for k in ("value", "least", "margin")
            ),
            "met" if each["passed"] else "NOT met",
        )
        for each in criteria
    ]
    failed = [index for index, each in enumerate(criteria) if not each["passed"]]
    return Table(("Criterion", "Value", "Least", "Margin", ""), rows, (1, 2, 3), failed)


def tanks_table(tanks: Sequence[Figures]) -> Table:
    rows = [
        (
            tank["name"] + f" ({tank['state']})" * (tank["state"] != "free"),
            tank["liquid"],
            *(number(tank[key]) for key in ("mass_before_t", "mass_t")),
            *(number(100 * tank[key], 1) for key in ("fill_before", "fill")),
        )
        for tank in tanks
    ]
    breached = [k for k, tank in enumerate(tanks) if tank["state"] in ("flooded", "damaged")]
    header = ("Tank", "Liquid", "Now t", "Planned t", "Now %", "Planned %")
    return Table(header, rows, (2, 3, 4, 5), breached)


def troubles(summary: Figures) -> list[str]:
    """What keeps the plan from its target, or makes the way there unsafe."""
    found = [f"Stopped by {key}: {cause}." for key, cause in summary["stopped_by"].items()]
    if found:
        found.append(
            f"This plan gives a draft of {number(summary['draft_m'], 3)} m, "
            f"{number(summary['heel_deg'], 2)}° of heel and {number(summary['trim_deg'], 2)}° of "
            + ("trim, the nearest within the limits." if summary["within_limits"] else "trim.")
            + " No attitude was found that meets the limits." * (not summary["within_limits"])
        )
    breaches = summary["on_the_way"]["breaches"].items()
    return found + [f"Unsafe while pumping, by {key}: {cause}." for key, cause in breaches]
