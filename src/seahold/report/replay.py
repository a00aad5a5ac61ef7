"""What `seahold replay` leaves in its folder."""

from __future__ import annotations

import json
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from seahold.core.signals import Array
from seahold.report.decimation import extremes
from seahold.report.figures import BLUE, GREEN, GREY, INK, ORANGE, legend, plot
from seahold.report.maps import HEIGHT_IN, Map
from seahold.report.page import Block, Headline, Page, Section, Table, Text
from seahold.report.run.events import is_trouble
from seahold.report.tables import write_csv
from seahold.report.timeline import Line, Panel, timeline
from seahold.report.units import duration, position, quantity
from seahold.tools.replay.session import Columns, Replay

if TYPE_CHECKING:
    from matplotlib.figure import Figure

WITHHELD_HEADER = ("Error (m)", "Median", "95 %", "RMS")

_MOST_ROWS = 200
_LEAST_VIEW_M = 5.0
_MOST_SIGMAS = 10  # One jump must not flatten the rest of a plot.


def write_replay(result: Replay, folder: Path) -> None:
    """Write summary.json, report.html, track.csv and fixes.csv into a folder that exists."""
    summary = json.dumps(result.summary, indent=2, allow_nan=False)
    (folder / "summary.json").write_text(summary + "\n", encoding="utf-8")
    _page(result).write(folder / "report.html")
    for name, table in (("track", result.track), ("fixes", result.fixes)):
        decimals = {key: 9 if key.endswith(("lat", "lon")) else 6 for key in table}
        write_csv(folder / f"{name}.csv", table, decimals)


def withheld_rows(scores: dict[str, Any]) -> list[tuple[str, ...]]:
    return [
        (name, *(f"{scores[f'{key}_{figure}_m']:,.2f}" for figure in ("median", "p95", "rms")))
        for key, name in (("filter", "Filter"), ("held_velocity", "Last velocity held"))
    ]


def _page(result: Replay) -> Page:
    summary = result.summary
    model = f"the model of {summary['vessel']}" if summary["vessel"] else "no knowledge of thrust"
    source = "An NMEA log" if summary["kind"] == "nmea" else "A recording"
    began = (
        f" from {summary['start_utc'].replace('T', ' ')[:-1]} UTC" if summary["start_utc"] else ""
    )
    notices: list[Block] = [Text(notice) for notice in summary["notices"]]
    counts = [(kind, f"{count:,}") for kind, count in summary.get("sentences", {}).items()]
    sections = [
        Section("Track", _map(result)),
        Section("Motion", _motion(result) if summary["estimated"] else []),
        Section("Agreement", _agreement(result) if summary["estimated"] else []),
        Section("Without GNSS", _withheld(summary["withheld"])),
        Section("The filter's events", notices + (_events(summary["events"]) or [Text("None.")])),
        Section("Recorded events", _events(summary.get("recorded_events", []))),
        Section("Sentences", [Table(("Kind", "Count"), counts, {1})] if counts else []),
    ]
    status = "Replayed" if summary["estimated"] else "The filter never started"
    subtitle = f"{source}{began}, filtered with {model}."
    return Page(
        summary["log"], subtitle, status, summary["estimated"], _headlines(summary), sections
    )


def _headlines(summary: dict[str, Any]) -> list[Headline]:
    bad = "Bad sentences" if summary["kind"] == "nmea" else "Bad messages"
    headlines = [
        Headline("Time", duration(summary["duration_s"])),
        Headline("Fixes", f"{summary['fixes']:,}"),
        Headline(bad, f"{summary['bad_sentences']:,}"),
    ]
    if scores := summary["withheld"]:
        note = f"{quantity(scores['held_velocity_median_m'], 'm')} holding the velocity"
        headlines.append(
            Headline("Without GNSS, median", quantity(scores["filter_median_m"], "m"), note)
        )
    for name, label in (("recorded", "From the recorded estimate"), ("true", "From the truth")):
        if (apart := summary.get(f"from_{name}_rms_m")) is not None:
            headlines.append(Headline(label, f"{apart:,.2f} m", "RMS"))
    return headlines


def _points(table: Columns, prefix: str) -> Array:
    east, north = (
        table.get(f"{prefix}east_m", np.zeros(0)),
        table.get(f"{prefix}north_m", np.zeros(0)),
    )
    return np.column_stack([east, north])[extremes(east, north, spans=1000)]


def _map(result: Replay) -> list[Block]:
    fixes, estimate = _points(result.fixes, ""), _points(result.track, "est_")
    true = _points(result.track, "true_")
    # A wild fix that the filter refused must not set the scale.
    shown = estimate if np.isfinite(estimate).any() else fixes
    shown = shown[np.isfinite(shown).all(axis=1)]
    if not len(shown):
        return []

    def draw(figure: Figure) -> None:
        view = Map(figure, np.vstack([shown - _LEAST_VIEW_M / 2, shown + _LEAST_VIEW_M / 2]))
        _, distinct = np.unique(np.round(view.to_points(fixes)), axis=0, return_index=True)
        view.axes.plot(*fixes[distinct].T, ".", ms=2.5, mew=0, color=GREY, label="fixes")
        for points, name, colour in ((true, "true track", BLUE), (estimate, "estimate", ORANGE)):
            if len(points):
                view.axes.plot(*points.T, color=colour, label=name)
        view.axes.plot(*shown[0], "o", ms=5, color=GREEN, label="start")
        view.axes.plot(*shown[-1], "s", ms=4, color=INK, label="end")
        view.finish([])

    origin = position(result.summary["origin"]["lat"], result.summary["origin"]["lon"])
    return [plot("Map of the track", draw, HEIGHT_IN), Text(f"The origin is at {origin}.")]


def _marks(result: Replay) -> list[float]:
    return [event["t_s"] for event in result.summary["events"] if is_trouble(event)][:_MOST_ROWS]


def _motion(result: Replay) -> list[Block]:
    track = result.track
    if np.isnan(track["est_yaw_rad"]).all():
        course = Line((track["est_course_deg"] + 180) % 360 - 180)
        stack = [
            Panel("Speed", "m/s", [Line(track["est_speed_mps"])], "Over ground"),
            Panel("Course", "°", [course], "Clockwise from north", circular=True),
        ]
        return [timeline("The estimate against time", track["t_s"], stack, _marks(result))]
    speeds = [Line(track["est_surge_mps"], "surge"), Line(track["est_sway_mps"], "sway")]
    current = [Line(track[f"est_current_{axis}_mps"], axis) for axis in ("east", "north")]
    heading = Line((270 - np.degrees(track["est_yaw_rad"])) % 360 - 180)
    stack = [
        Panel("Speed", "m/s", speeds),
        Panel("Heading", "°", [heading], circular=True),
        Panel("Turn rate", "°/s", [Line(np.degrees(track["est_yaw_rate_radps"]))]),
        Panel("Current", "m/s", current),
    ]
    note = "Speeds are over ground. Heading is clockwise from north; sway and turn rate are "
    note += "positive to port."
    if not result.summary["vessel"]:
        note += " With no model of the vessel, the current includes leeway."
    return [timeline("The estimate against time", track["t_s"], stack, _marks(result)), Text(note)]


def _agreement(result: Replay) -> list[Block]:
    track, fixes, headings, t = result.track, result.fixes, result.headings, result.track["t_s"]

    def estimate(values: Array, at: Array) -> Array:
        return np.asarray(np.interp(at, t, values, np.nan, np.nan))

    def on_track(at: Array, values: Array) -> Array:
        """Each value is held until the next."""
        return np.append(np.nan, values)[np.searchsorted(at, t + 1e-6)]

    off = [
        fixes[axis] - estimate(track[f"est_{axis}"], fixes["t_s"]) for axis in ("east_m", "north_m")
    ]
    apart, sigma = on_track(fixes["t_s"], np.hypot(*off)), track["est_sigma_m"]
    most = _MOST_SIGMAS * float(np.nanmedian(sigma))
    lines = [
        Line(apart.clip(0, most), "from the fix"),
        Line(sigma.clip(0, most), "the filter's 1σ"),
    ]
    stack = [Panel("Distance", "m", lines)]
    if len(headings["t_s"]):
        bow = np.exp(1j * track["est_yaw_rad"])
        at = headings["t_s"]
        turned = (estimate(bow.real, at) + 1j * estimate(bow.imag, at)) * np.exp(
            -1j * headings["yaw_rad"]
        )
        error = Line(on_track(at, np.degrees(np.angle(turned))))
        stack.append(Panel("Angle", "°", [error], "Compass less estimated heading"))
    note = "A fix is of the antenna, and the estimate of the vessel's centre."
    note += (
        f" Distances are cut off at {most:,.3g} m." if (np.fmax(apart, sigma) > most).any() else ""
    )
    note += " Red rules mark the filter's warnings." if _marks(result) else ""
    return [timeline("The estimate against its sensors", t, stack, _marks(result)), Text(note)]


def _withheld(scores: dict[str, Any] | None) -> list[Block]:
    if not scores:
        return []
    rows = [row for row in scores["by_time"] if row["ahead_s"] <= scores["outage_s"]]

    def draw(figure: Figure) -> None:
        axes = figure.subplots()
        for key, name in (
            ("filter_median_m", "filter"),
            ("held_velocity_median_m", "last velocity held"),
        ):
            axes.plot([r["ahead_s"] for r in rows], [r[key] for r in rows], ".-", label=name)
        axes.set(xlabel="Time since the last fix (s)", ylabel="Median error (m)")
        axes.set(xlim=(0, None), ylim=(0, None))
        legend(axes)

    outage = scores["outage_s"]
    note = f"A second filter was denied GNSS for {outage:g} s in every {3 * outage:g} s, and "
    note += f"predicted the {scores['fixes']:,} fixes that it missed. Their own noise is included."
    table = Table(WITHHELD_HEADER, withheld_rows(scores), {1, 2, 3})
    return [plot("Error at withheld fixes", draw, 3.2), table, Text(note)]


def _events(events: list[dict[str, Any]]) -> list[Block]:
    shown = events[:_MOST_ROWS]
    rows = [(f"{event['t_s']:,.1f}", event["message"]) for event in shown]
    flagged = {row for row, event in enumerate(shown) if is_trouble(event)}
    blocks: list[Block] = [Table(("Time (s)", "Event"), rows, {0}, flagged)] if rows else []
    if len(events) > len(shown):
        blocks.append(Text(f"{len(shown)} of {len(events):,} are shown. More are in summary.json."))
    return blocks
