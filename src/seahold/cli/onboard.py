"""`seahold onboard`."""

from __future__ import annotations

from typing import Annotated

import typer

from seahold.cli.console import Json, Parts, print_json, print_notices


def onboard(
    settings: Annotated[
        str, typer.Argument(metavar="SETTINGS", help="Bundled on-board settings, or a file.")
    ],
    mission: Annotated[str, typer.Option(metavar="FILE", help="Sail this mission.")] = "",
    chart: Annotated[str, typer.Option(metavar="FILE", help="Keep within this chart.")] = "",
    vessel: Annotated[str, typer.Option(metavar="V", help="Use this vessel file instead.")] = "",
    changes: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="KEY=VALUE", help="Change a setting. Repeatable."),
    ] = None,
    parts: Parts = None,
    composed: Annotated[
        bool,
        typer.Option("--composed", help="Run the loop's nodes in one process, to save memory."),
    ] = False,
    rehearse: Annotated[
        bool, typer.Option("--rehearse", help="Put a simulated vessel behind the drivers.")
    ] = False,
    sitl: Annotated[
        str, typer.Option(metavar="ARDUROVER", help="Rehearse with this ArduPilot SITL program.")
    ] = "",
    record: Annotated[
        str, typer.Option(metavar="PATH", help="The .mcap file, or the folder, to record in.")
    ] = "recordings",
    no_record: Annotated[bool, typer.Option("--no-record", help="Record nothing.")] = False,
    namespace: Annotated[str, typer.Option(metavar="NAME", help="A ROS namespace.")] = "",
    network: Annotated[
        bool, typer.Option("--network", help="Let other machines see and command the vessel.")
    ] = False,
    as_json: Json = False,
) -> None:
    """Run a real vessel, until Ctrl-C. It starts disarmed."""
    from seahold.ros.graph import Boarding
    from seahold.ros.onboard import run_on_board
    from seahold.stack.request import Request

    request = Request(
        settings,
        vessel,
        mission,
        changes=tuple(changes or ()),
        chart=chart,
        parts=tuple(parts or ()),
    )
    boarding = Boarding(rehearse, network, "" if no_record else record, namespace, composed, sitl)
    restarts = run_on_board(request, boarding, lambda notice: print_notices([notice]))
    if as_json:
        print_json({"restarts": restarts})
