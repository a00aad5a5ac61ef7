"""`seahold check-board`."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from seahold.cli.console import Force, Json, print_json, print_notices, print_table
from seahold.core.errors import InputError


def check_board(
    settings: Annotated[
        str, typer.Argument(metavar="SETTINGS", help="Bundled on-board settings, or a file.")
    ],
    vessel: Annotated[str, typer.Option(metavar="V", help="Use this vessel file instead.")] = "",
    changes: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="KEY=VALUE", help="Change a setting. Repeatable."),
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE.param", help="Write the right values here.")
    ] = None,
    force: Force = False,
    as_json: Json = False,
) -> None:
    """List an ArduPilot board's wrong parameters, each with its right value."""
    from seahold.drivers import board_check
    from seahold.formats.output import check_file, write_file
    from seahold.stack.request import Request
    from seahold.stack.setup import load_setup, whole_path

    setup = load_setup(whole_path(Request(settings, vessel, changes=tuple(changes or ()))))
    drivers = setup.settings.drivers
    if not (drivers and drivers.mavlink):
        raise InputError("it has no `drivers.mavlink` section", settings)
    if out:
        check_file(out, force)
    found = board_check.check_board(drivers, setup.vessel)
    if out:
        write_file(out, board_check.parameter_file(found.faults), force)
    if as_json:
        wrong = [fault._asdict() for fault in found.faults]
        print_json({"ready": not wrong, "wrong": wrong, "notices": found.notices})
        raise typer.Exit(1 if wrong else 0)
    print_notices(found.notices)
    if not found.faults:
        print("The board's parameters are right.")
        return
    rows = [
        (name, f"{value:g}", "by hand" if right is None else f"{right:g}", why)
        for name, value, right, why in found.faults
    ]
    print_table(f"To change on {drivers.mavlink.label}", rows, ("Parameter", "Is", "Set to", "Why"))
    if out:
        print(f"Load {out} with a ground station, restart the board, and check again.")
    raise typer.Exit(1)
