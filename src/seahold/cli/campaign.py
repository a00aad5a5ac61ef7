"""`seahold campaign`."""

from __future__ import annotations

import json
import shlex
import sys
import tempfile
from collections.abc import Iterable
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, TextIO

import typer

from seahold.cli.cluster import Scheduler, Workers, stoppable, tell
from seahold.cli.console import Json, Parts, print_notices, print_table, progress, unused_folder
from seahold.core.errors import SeaholdError

if TYPE_CHECKING:
    from seahold.tools.campaigns.digest import Digest
    from seahold.tools.campaigns.journal import Journal

_SHOWN = 3
_FILES = ("runs.csv", "summary.json", "report.html")


def campaign(
    case: Annotated[
        str, typer.Argument(metavar="CASE", help="A bundled campaign's name, or a campaign file.")
    ],
    scheduler: Scheduler = None,
    workers: Workers = None,
    parts: Parts = None,
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR",
            help="For the results. A campaign that was interrupted there resumes. "
            "[default: a new one in runs/; none with --json]",
        ),
    ] = None,
    force: Annotated[
        bool, typer.Option("--force", help="Start afresh, and replace what is at --out.")
    ] = False,
    as_json: Json = False,
) -> None:
    """Run a world over grids and distributions of its keys, on every core or on a cluster."""
    from seahold.formats.output import check_folder
    from seahold.tools.campaigns import journal as journals
    from seahold.tools.campaigns.campaign import Campaign
    from seahold.tools.campaigns.cluster import check_choice
    from seahold.tools.campaigns.digest import Digest
    from seahold.tools.campaigns.file_transfer import FileRecorder, reading_from
    from seahold.tools.campaigns.runner import finish, identity

    check_choice(scheduler, workers)
    study, files = Campaign(case, parts or ()), FileRecorder()
    with reading_from(files):
        study.check()
    print_notices(study.notices)
    with ExitStack() as stack:
        if out or not as_json:
            out = out or unused_folder(study.file.name)
            check_folder(out, force or (out / journals.NAME).is_file())
        folder = out or Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="seahold-")))
        journal = stack.enter_context(journals.open_journal(folder, identity(study), force))
        if (before := len(journal)) == study.count:
            tell(f"Every run is done already in {out}. --force runs them again.")
        elif before:
            tell(f"Resuming: {before:,} of {study.count:,} runs are done.")
        try:
            with stoppable(), progress(study.file.name) as show:
                finish(study, journal, files, scheduler, workers, show, tell)
        except SeaholdError:
            if out and (kept := len(journal)):
                again = f"run the command again with --out {shlex.quote(str(out))}"
                tell(f"{kept:,} of {study.count:,} runs are kept. To resume, {again}")
            raise
        digest = Digest(study, journal.rows())
        if out:
            _write(digest, journal, out)
        if as_json:
            _write_json(digest.summary(), journal.texts(), sys.stdout)
        else:
            _print(digest)
            print(f"Table: {out}/runs.csv\nReport: {out}/report.html")
    raise typer.Exit(0 if digest.completed.all() else 1)


def _write(digest: Digest, journal: Journal, out: Path) -> None:
    from seahold.formats.output import new_folder
    from seahold.report.campaign import campaign_page, write_table

    # Once written they are the user's: only one that is missing is made again.
    names = [name for name in _FILES if not (journal.reported and (out / name).exists())]
    with new_folder(out, replace=True) as folder:
        if "runs.csv" in names:
            write_table(digest, journal.rows(), folder / "runs.csv")
        if "summary.json" in names:
            with (folder / "summary.json").open("w", encoding="utf-8") as file:
                _write_json(digest.summary(), journal.texts(), file)
        if "report.html" in names:
            campaign_page(digest).write(folder / "report.html")
    journal.mark_reported()


def _write_json(summary: dict[str, Any], runs: Iterable[str], file: TextIO) -> None:
    """One object, whose runs are never all in memory."""
    file.write(json.dumps(summary, allow_nan=False).removesuffix("}") + ', "runs": [')
    for index, run in enumerate(runs):
        file.write(f", {run}" if index else run)
    file.write("]}\n")


def _print(digest: Digest) -> None:
    from seahold.formats.text import clean_label, counted
    from seahold.report import campaign as report

    file = digest.campaign.file
    title = f"{file.name}: {counted(file.count, 'run')} of {file.world}"
    print_table(title, report.outcome_rows(digest))
    for title, (rows, header) in (
        ("Figures", report.statistics_rows(digest)),
        ("Compared, by their means", report.group_rows(digest, _SHOWN)),
    ):
        if rows:
            print_table(title, rows, header)
    lines = [(f"Run {row['run']} failed: {row['error']}", row) for row in digest.failures[:_SHOWN]]
    lines += [(report.verdict(digest, row), row) for row in digest.worst[:_SHOWN]]
    print("Worst runs")
    for text, row in lines:
        print(f" {clean_label(text)}\n   {row['command']}")
