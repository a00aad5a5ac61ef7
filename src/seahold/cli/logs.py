"""`seahold identify` and `seahold replay`."""

from __future__ import annotations

import math
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from seahold.cli.console import (
    Force,
    Json,
    ReportFolder,
    print_json,
    print_notices,
    print_table,
    progress,
    unused_folder,
)
from seahold.core.errors import InputError

if TYPE_CHECKING:
    from seahold.vessel.description import Vessel

_LONGEST_OUTAGE_S = 300

VesselOption = Annotated[
    str, typer.Option("--vessel", metavar="V", help="Use this vessel, and not the recording's.")
]


def replay(
    log: Annotated[Path, typer.Argument(metavar="LOG", help="A recording, or an NMEA 0183 log.")],
    vessel: VesselOption = "",
    withhold: Annotated[
        float, typer.Option(metavar="S", help="Score the filter over GNSS outages this long, or 0.")
    ] = 10.0,
    out: ReportFolder = None,
    force: Force = False,
    as_json: Json = False,
) -> None:
    """Run the navigation filter over a log, and report on it."""
    from seahold.formats.output import check_folder, new_folder
    from seahold.report.replay import write_replay
    from seahold.tools import replay as replays

    if withhold and not 1 <= withhold <= _LONGEST_OUTAGE_S:
        raise InputError(f"give 0, or from 1 to {_LONGEST_OUTAGE_S} seconds", "--withhold")
    out = out or (None if as_json else unused_folder(log.stem))
    if out:
        check_folder(out, force)
    with progress(log.name) as show:
        result = replays.replay(log, _load(vessel), withhold, show)
    summary = result.summary
    print_notices(summary["notices"])
    if out:
        with new_folder(out, force) as folder:
            write_replay(result, folder)
    if as_json:
        print_json(summary)
    else:
        _print_replay(summary)
        print(f"Report: {out}/report.html")
    raise typer.Exit(0 if summary["estimated"] else 1)


def identify(
    log: Annotated[Path, typer.Argument(metavar="LOG", help="The recording of a trial.")],
    vessel: VesselOption = "",
    start: Annotated[float, typer.Option(metavar="S", help="Leave out the first S seconds.")] = 0.0,
    end: Annotated[
        float | None, typer.Option(metavar="S", help="Leave out all after S seconds.")
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="For the fitted vessel. [default: LOG-vessel.yaml]"),
    ] = None,
    force: Force = False,
    as_json: Json = False,
) -> None:
    """Fit a vessel's inertia and damping to a recording, and write its vessel file."""
    from seahold.formats.output import check_file, write_file
    from seahold.formats.vessels import vessel_text
    from seahold.tools import identification

    end = math.inf if end is None else end
    if not 0 <= start < end:
        raise InputError("give seconds from the recording's start, in order", "--start and --end")
    out = out or Path(f"{log.stem}-vessel.yaml")
    _keep_apart(log, out)
    check_file(out, force)
    with progress(log.name) as show:
        found = identification.identify(log, _load(vessel), start, end, show)
    summary = found.summary
    if not summary["problem"]:
        write_file(out, vessel_text(found.vessel), force)
    print_notices(summary["notices"])
    if as_json:
        print_json({**summary, "file": None if summary["problem"] else str(out)})
    else:
        _print_fit(summary, out)
    raise typer.Exit(1 if summary["problem"] else 0)


def _load(name: str) -> Vessel | None:
    from seahold.formats.vessels import load_vessel

    return load_vessel(name) if name else None


def _keep_apart(log: Path, out: Path) -> None:
    if out.exists() and log.exists() and out.samefile(log):
        raise InputError("this is the recording itself; choose another name", out)


def _print_replay(summary: dict[str, Any]) -> None:
    from seahold.report.replay import WITHHELD_HEADER, withheld_rows
    from seahold.report.units import duration, position

    bad = "Bad sentences" if summary["kind"] == "nmea" else "Bad messages"
    rows = [
        ("Time", duration(summary["duration_s"])),
        ("Fixes", f"{summary['fixes']:,}"),
        (bad, f"{summary['bad_sentences']:,}"),
        ("First fix", position(**summary["first_fix"])),
        ("Last fix", position(**summary["last_fix"])),
        (
            "Filter",
            f"events: {len(summary['events'])}" if summary["estimated"] else "never started",
        ),
    ]
    for name, label in (("recorded", "From the recorded estimate"), ("true", "From the truth")):
        if (apart := summary.get(f"from_{name}_rms_m")) is not None:
            rows.append((label, f"{apart:,.3f} m RMS"))
    print_table(summary["log"], rows)
    if scores := summary["withheld"]:
        title = f"At {scores['fixes']:,} fixes withheld, {scores['outage_s']:g} s at a time"
        print_table(title, withheld_rows(scores), WITHHELD_HEADER)


def _print_fit(summary: dict[str, Any], out: Path) -> None:
    def row(name: str, entry: dict[str, Any]) -> tuple[str, ...]:
        start, value = (f"{entry[key]:,.5g}" for key in ("start", "value"))
        return name, start, value, _rough(entry["sigma"]), "" if entry["determined"] else "?"

    header = ("", "Was", "Fitted", "± 1σ", "")
    speed, rate = summary["speed_max_mps"], math.degrees(summary["turn_rate_max_radps"])
    title = f"{summary['vessel']}, from {summary['duration_s']:,.0f} s"
    title += f" at up to {speed:.2g} m/s and {rate:.2g} °/s"
    print_table(title, [row(entry["meaning"], entry) for entry in summary["figures"]], header)
    print_table("Keys of its file", [row(e["name"], e) for e in summary["parameters"]], header)
    rows = [
        (name, *(_percent(summary[misfit][key]) for misfit in ("misfit_before", "misfit")))
        for name, key in (("Speed", "speed"), ("Turn rate", "turn_rate"))
    ]
    print_table("RMS error of the model, run on the trial's thrust and wind", rows, header[:3])
    if summary["undetermined"]:
        print("? The trial could not determine this. It rests largely on what it was.")
    print("Every figure scales with the thrusters' max_thrust_n, which motion cannot check.")
    if summary["problem"]:
        print(f"Nothing was written: {summary['problem']}.")
    else:
        print(f"Written to {out}. Next: seahold tune {out}")


def _rough(value: float) -> str:
    return f"{float(f'{value:.2g}'):,.10g}"


def _percent(share: float | None) -> str:
    return "unstable" if share is None else f"{100 * share:.1f} %"
