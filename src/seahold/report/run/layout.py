"""A run's page: its headline figures, its tables, and the order of its sections."""

from __future__ import annotations

import json
from importlib import metadata
from typing import Any

from seahold.report.page import Block, Headline, Page, Section, Table, Text
from seahold.report.run import events, histories
from seahold.report.run.track_map import excursion, track_map
from seahold.report.units import duration, position, quantity
from seahold.sim.result import Result

_MOST_ROWS = 500


def run_page(result: Result) -> Page:
    summary = result.summary
    on_station = "position_error_m" in result.track
    chart = Section("Track", track_map(result))
    ended_by = summary.get("aborted_by")
    failure = f"Not completed: {_words(ended_by)}" if ended_by else "Not completed"
    sections = [
        Section("Excursion", excursion(result)) if on_station else chart,
        Section("Errors", histories.errors(result)),
        *([chart] if on_station else []),
        *_mooring(result),
        Section("Speeds", histories.speeds(result)),
        Section("Force and moment", histories.wrench(result)),
        Section("Thrust", histories.thrust(result)),
        Section("Azimuths", histories.azimuths(result)),
        Section("Power and energy", histories.energy(result)),
        Section("Modes", _modes(result), wide=True),
        Section("Samples", _samples(result), wide=True),
        Section("Events and notices", _events(result)),
        Section("Settings", _settings(result)),
    ]
    return Page(
        result.scenario.setup.title,
        f"Sailed by {summary['vessel']} in simulation ({summary['mode']}), seed {summary['seed']}.",
        "Completed" if summary["completed"] else failure,
        summary["completed"],
        _headlines(result),
        sections,
    )


def _mooring(result: Result) -> list[Section]:
    if result.scenario.setup.mooring is None:
        return []
    from seahold.report.run.lines import mooring_sections

    return mooring_sections(result)


def _headlines(result: Result) -> list[Headline]:
    summary = result.summary
    sailed = None if "position_error_mean_m" in summary else summary.get("distance_m")
    note = f"{quantity(sailed, 'm')} sailed" if sailed else ""
    headlines = [Headline("Time", duration(summary["duration_s"]), note)]
    for name, verb in (("waypoints", "reached"), ("samples", "taken")):
        total = summary.get(f"{name}_total")
        # Where every waypoint is a station, the samples say it all.
        if total and (name == "samples" or total != summary.get("samples_total")):
            count = f"{summary[f'{name}_{verb}']:,} of {total:,}"
            doubtful = summary.get(f"{name}_doubtful")
            note = f"{verb}, {doubtful:,} in doubt" if doubtful else verb
            headlines.append(Headline(name.capitalize(), count, note))
    for name, typical, worst in (
        ("Cross-track, RMS", "cross_track_rms_m", "cross_track_max_m"),
        ("Offset, mean", "position_error_mean_m", "position_error_max_m"),
    ):
        if summary.get(typical) is not None:
            note = f"{quantity(summary[worst], 'm')} at most"
            headlines.append(Headline(name, quantity(summary[typical], "m"), note))
    if (heading := summary.get("heading_error_max_deg")) is not None:
        headlines.append(Headline("Heading error", quantity(heading, "°"), "at most"))
    if (least := summary.get("min_clearance_m")) is not None:
        headlines.append(Headline("Clearance", quantity(least, "m"), "at least"))
    if (tension := summary.get("tension_max_n")) is not None:
        headlines.append(Headline("Line tension", quantity(tension, "N"), "at most"))
    battery = result.scenario.setup.vessel.battery
    note = f"{100 * summary['energy_wh'] / battery.capacity_wh:.1f} % of battery" if battery else ""
    headlines.append(Headline("Energy", quantity(summary["energy_wh"], "Wh"), note))
    note = f"{quantity(float(result.track['power_w'].max()), 'W')} at most"
    headlines.append(Headline("Power, mean", quantity(summary["power_mean_w"], "W"), note))
    return headlines


def _modes(result: Result) -> list[Block]:
    """Nothing for a run that kept to one mode."""
    summary = result.summary
    changes = [event for event in summary["events"] if event["kind"] == "mode"]
    if not changes:
        return []
    first = "auto" if result.scenario.world.start.armed else "disarmed"
    start: dict[str, Any] = {"t_s": 0.0, "mode": first, "drifting": False, "reason": "the start"}
    spans = [start, *changes]
    ends = [*(change["t_s"] for change in changes), summary["duration_s"]]
    rows = [
        (
            f"{span['t_s']:,.1f}",
            f"{end - span['t_s']:,.1f}",
            _words(span["mode"]) + ", drifting" * span["drifting"],
            _words(span["reason"]),
        )
        for span, end in zip(spans, ends, strict=True)
    ]
    header = "From (s)", "For (s)", "Mode", "Because of"
    return [Table(header, rows[:_MOST_ROWS], {0, 1}), *_left_out(len(rows))]


def _words(name: str) -> str:
    return name.replace("_", " ").replace("gnss", "GNSS")


def _samples(result: Result) -> list[Block]:
    samples = events.samples(result)
    header = (
        "Station",
        "Time (s)",
        "Latitude",
        "Longitude",
        "Held (s)",
        "Off (m)",
        "Most (m)",
        "Uncertainty (m)",
        "",
    )
    rows = [
        (
            sample["name"],
            f"{sample['t_s']:,.1f}",
            f"{sample['lat']:.7f}",
            f"{sample['lon']:.7f}",
            f"{sample['hold_s']:g}",
            f"{sample['distance_m']:.2f}",
            f"{sample['distance_max_m']:.2f}",
            "" if sample["uncertainty_m"] is None else f"{sample['uncertainty_m']:.2f}",
            "in doubt" * sample["doubtful"],
        )
        for sample in samples[:_MOST_ROWS]
    ]
    if not rows:
        return []
    note = "Positions are the vessel's estimate. Distances are from the station: "
    note += "when the sample was taken, and the greatest during the hold. The uncertainty is the "
    note += "RMS error that navigation allowed for its own position."
    return [Table(header, rows, range(1, 8)), Text(note), *_left_out(len(samples))]


def _events(result: Result) -> list[Block]:
    every, notices = result.summary["events"], result.summary["notices"]
    # If there are too many, the last and the trouble go in first.
    rank = sorted(
        range(len(every)), key=lambda i: (i != len(every) - 1, not events.is_trouble(every[i]))
    )
    shown = [every[index] for index in sorted(rank[:_MOST_ROWS])]
    rows = [(f"{event['t_s']:,.1f}", event["message"]) for event in shown]
    flagged = {row for row, event in enumerate(shown) if events.is_trouble(event)}
    blocks: list[Block] = []
    if notices:
        blocks.append(Table(("Notice",), [(notice,) for notice in notices[:_MOST_ROWS]]))
        blocks += _left_out(len(notices))
    blocks.append(Table(("Time (s)", "Event"), rows, {0}, flagged) if rows else Text("No events."))
    return blocks + _left_out(len(every))


def _left_out(count: int) -> list[Block]:
    if count <= _MOST_ROWS:
        return []
    return [Text(f"{_MOST_ROWS} of {count:,} are shown. All are in summary.json.")]


def _settings(result: Result) -> list[Block]:
    """The summary may hold the `command` that was typed, and further `settings` by name."""
    summary, scenario = result.summary, result.scenario
    settings: dict[str, Any] = {key: summary[key] for key in ("world", "vessel")}
    if scenario.setup.title != summary["world"]:
        settings["mission"] = scenario.setup.title
    settings |= {key: summary[key] for key in ("mode", "seed", "step_s")}
    settings["origin"] = position(summary["origin"]["lat"], summary["origin"]["lon"])
    settings["environment"] = scenario.world.environment.model_dump(mode="json")
    settings |= summary.get("settings", {})
    settings["seahold"] = metadata.version("seahold")
    command: list[Block] = [Text(summary["command"], code=True)] if "command" in summary else []
    return [*command, Table((), _flattened(settings))]


def _flattened(settings: dict[str, Any], prefix: str = "") -> list[tuple[str, str]]:
    """Keys and values as `--set` takes them."""
    rows = []
    for key, value in settings.items():
        if isinstance(value, dict):
            rows += _flattened(value, f"{prefix}{key}.")
        else:
            text = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
            rows.append((prefix + key, text))
    return rows
