"""The `seahold` command. Each command imports its heavy libraries when it runs."""

from __future__ import annotations

from collections.abc import Callable
from typing import Annotated

import typer

from seahold.cli import (
    allocate,
    ballast,
    board,
    campaign,
    capability,
    hull,
    hydrostatics,
    logs,
    mission,
    moor,
    onboard,
    operate,
    plan,
    run,
    vessel,
)
from seahold.cli.console import reporting_errors

app = typer.Typer(
    help="Guidance, navigation and control for surface vessels.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"seahold {version('seahold')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Print the version.")
    ] = False,
) -> None:
    pass


_COMMANDS: dict[str, Callable[..., None]] = {
    "run": run.run,
    "onboard": onboard.onboard,
    "check-board": board.check_board,
    "mission": mission.mission,
    "plan": plan.plan,
    "vessel": vessel.vessel,
    "hull": hull.hull,
    "tune": vessel.tune,
    "identify": logs.identify,
    "replay": logs.replay,
    "allocate": allocate.allocate,
    "capability": capability.capability,
    "campaign": campaign.campaign,
    "hydrostatics": hydrostatics.hydrostatics,
    "ballast": ballast.ballast,
    "status": operate.status,
    **operate.commands(),
    "list": vessel.list_bundled,
}
for _name, _command in _COMMANDS.items():
    app.command(_name)(reporting_errors(_command))
app.add_typer(moor.app, name="moor")
