"""The `seahold` command. Each command imports its heavy libraries when it runs."""

from __future__ import annotations

import typer

from seahold.cli import mission
from seahold.cli.console import reporting_errors

app = typer.Typer(
    help="Guidance, navigation and control for surface vessels.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


@app.callback()
def _options() -> None:
    pass


for _command in (mission.mission,):
    app.command()(reporting_errors(_command))


def main() -> None:
    app(prog_name="seahold")
