"""`seahold capability`."""

from __future__ import annotations

import json
from typing import TYPE_CHECKING, Annotated, Any

import typer

from seahold.cli.cluster import Scheduler, Workers, stoppable, tell
from seahold.cli.console import (
    Force,
    Json,
    ReportFolder,
    VesselArgument,
    check_range,
    print_json,
    print_notices,
    print_table,
    progress,
    unused_folder,
)
from seahold.core.errors import InputError

if TYPE_CHECKING:
    from seahold.tools.capability.dynamic import Limits
    from seahold.tools.capability.scale import Scale

_RANGES = {
    "--step": (1, 90),
    "--load-factor": (0.1, 10),
    "--current": (0, 10),
    "--waves": (0, 20),
    "--position-limit": (0.01, 1000),
    "--heading-limit": (0.01, 180),
}


def capability(
    name: VesselArgument,
    step: Annotated[float, typer.Option(metavar="DEG", help="Between directions.")] = 10,
    load_factor: Annotated[float, typer.Option(metavar="X", help="On static loads.")] = 1.25,
    current: Annotated[
        float | None, typer.Option(metavar="MPS", help="Hold the current at this speed.")
    ] = None,
    waves: Annotated[
        float | None, typer.Option(metavar="M", help="Hold the waves at this significant height.")
    ] = None,
    dynamic: Annotated[
        bool, typer.Option("--dynamic", help="Also find the limits in closed-loop runs.")
    ] = False,
    position_limit: Annotated[
        float | None, typer.Option(metavar="M", help="With --dynamic. [default: 5]")
    ] = None,
    heading_limit: Annotated[
        float | None, typer.Option(metavar="DEG", help="With --dynamic. [default: 3]")
    ] = None,
    scheduler: Scheduler = None,
    workers: Workers = None,
    out: ReportFolder = None,
    force: Force = False,
    as_json: Json = False,
) -> None:
    """Plot the weather in which a DP vessel can hold station, intact and after a failure."""
    from seahold.formats.bundled import locate
    from seahold.formats.documents import Document
    from seahold.formats.output import check_folder, new_folder
    from seahold.formats.vessels import vessel_from
    from seahold.tools.campaigns.cluster import check_choice

    numbers = (step, load_factor, current, waves, position_limit, heading_limit)
    for (option, (least, most)), value in zip(_RANGES.items(), numbers, strict=True):
        check_range(option, value, least, most)
    if not dynamic:
        options = ("--position-limit", "--heading-limit", "--scheduler", "--workers")
        for option, given in zip(options, (*numbers[-2:], scheduler, workers), strict=True):
            if given is not None:
                raise InputError("this is for closed-loop runs, so it needs --dynamic", option)
    check_choice(scheduler, workers)
    document = Document(locate("vessel", name))
    vessel = vessel_from(document)
    if dynamic and vessel.dp is None:
        raise InputError("closed-loop runs need a `dp` section: add `dp: {}`", document.path)
    if out or not as_json:
        check_folder(out or unused_folder(vessel.name), force)
    print_notices(document.notices)

    from seahold.report import capability as report
    from seahold.tools.capability.dynamic import Limits
    from seahold.tools.capability.scale import Scale
    from seahold.tools.capability.static import capability as static_capability

    scale = Scale(current, waves)
    with progress(vessel.name) as show:
        result = static_capability(vessel, scale, load_factor, step, show)
    if dynamic:
        limits = Limits(position_limit or Limits.position_m, heading_limit or Limits.heading_deg)
        _add_dynamic(result, name, scale, limits, scheduler, workers)
    result["notices"] = document.notices
    if out or not as_json:
        out = out or unused_folder(f"{vessel.name}-capability")
        with new_folder(out, force) as folder:
            report.write_capability(result, folder)
            text = json.dumps(result, indent=2, allow_nan=False)
            (folder / "summary.json").write_text(text + "\n", encoding="utf-8")
    if as_json:
        print_json(result)
        return
    print_table(report.HEADINGS_TITLE, *report.heading_rows(result))
    print_table(
        f"DP numbers of {vessel.name}",
        _number_rows(result),
        ["", "Within 30° of the bow", "All round"],
    )
    print(f"{report.conditions(result)}\n{report.DISCLAIMER}\nReport: {out}/report.html")


def _add_dynamic(
    result: dict[str, Any],
    name: str,
    scale: Scale,
    limits: Limits,
    scheduler: str | None,
    workers: int | None,
) -> None:
    from seahold.tools.campaigns.cluster import connect
    from seahold.tools.campaigns.engine import Engine
    from seahold.tools.campaigns.file_transfer import FileRecorder
    from seahold.tools.capability.dynamic import add_dynamic

    at_once = 2 * len(result["headings"])
    with stoppable(), progress(name) as show, connect(scheduler, workers, at_once) as client:
        add_dynamic(result, name, scale, limits, Engine(client, FileRecorder(), tell), show)


def _number_rows(result: dict[str, Any]) -> list[list[str]]:
    sources = [("", result)] + [(", closed loop", result.get("dynamic", {}))] * (
        "dynamic" in result
    )
    return [
        [case + kind, *(str(source["dp_numbers"][key + suffix]) for key in ("bow", "all_round"))]
        for kind, source in sources
        for case, suffix in (("Intact", ""), ("Worst failure", "_worst_failure"))
    ]
