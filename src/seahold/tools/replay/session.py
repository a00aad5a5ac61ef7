"""One replay: from a file to a summary and a track."""

from __future__ import annotations

import datetime
import itertools
import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from seahold.core.errors import InputError
from seahold.core.signals import Array, Event, Motion, Thrusters
from seahold.formats.rosbag.reader import is_mcap
from seahold.geo.geodesy import LocalFrame, geodesic_length
from seahold.sim.result import Progress
from seahold.tools.recordings import SENSORS, Recorded
from seahold.tools.replay.kinematic_model import STAND_IN, for_log
from seahold.tools.replay.nmea_log import NmeaLog
from seahold.tools.replay.tracker import Rows, Tracker
from seahold.vessel.description import Vessel

_RECORDING_PERIOD_S, _NMEA_PERIOD_S = 0.1, 0.5
_PEEK = 20_000  # Signals among which the thrusters and the compass must speak, to be counted on.
_POSES = {"odom": "recorded", "ground_truth": "true"}
_MOST_EVENTS = 10_000
_NEED_HEADING = (
    *("est_yaw_rad", "est_surge_mps", "est_sway_mps", "est_yaw_rate_radps"),
    *("est_current_east_mps", "est_current_north_mps"),
)

Columns = dict[str, Array]


@dataclass(frozen=True)
class Replay:
    """What the filter made of a log, beside the log's own fixes and headings."""

    summary: dict[str, Any]
    """As `seahold replay --json` prints it."""
    track: Columns
    """The columns of track.csv."""
    fixes: Columns
    headings: Columns


def replay(
    path: Path,
    vessel: Vessel | None = None,
    outage: float = 10.0,
    progress: Progress = lambda fraction, words: None,
) -> Replay:
    """`outage` is how many seconds of GNSS at a time a second filter is denied. 0 is none."""
    return (_recording if is_mcap(path) else _nmea)(path, vessel, outage, progress)


def _nmea(path: Path, vessel: Vessel | None, outage: float, progress: Progress) -> Replay:
    log = NmeaLog(path)
    readings = log.readings()
    if not (first := list(itertools.islice(readings, _PEEK))):
        raise log.no_fix()
    model, notices = for_log(vessel, first)
    tracker, first_t = Tracker(path, model, None, _NMEA_PERIOD_S, outage), first[0].t
    for count, reading in enumerate(itertools.chain(first, readings)):
        if not count % 1000:
            progress(log.progress, "")
        tracker.observe(reading)
    counts, midnight = log.decoder.counts, log.decoder.midnight
    about = {
        "kind": "nmea",
        "vessel": None,
        "start_utc": None if midnight is None else _utc(midnight + first_t),
        "fixes": counts.fixes,
        "bad_sentences": counts.bad_sentences,
        "sentences": dict(sorted(counts.kinds.items())),
        "notices": log.notices() + notices,
    }
    return _result(path, tracker, None, about)


def _recording(path: Path, vessel: Vessel | None, outage: float, progress: Progress) -> Replay:
    recorded = Recorded(path, vessel)
    signals = recorded.signals((*SENSORS, *_POSES, "events"))
    first = list(itertools.islice(signals, _PEEK))
    model, notices = for_log(recorded.vessel, (signal for _, signal in first))
    driven = model.name != STAND_IN
    tracker = Tracker(path, model, recorded.frame, _RECORDING_PERIOD_S, outage)
    simulated = recorded.label is not None and recorded.label.simulated
    tracker.start = start = 0.0 if simulated or not first else first[0][1].t
    poses = {name: Rows("t_s", "east_m", "north_m") for name in _POSES.values()}
    events: list[Event] = []
    for count, (topic, signal) in enumerate(itertools.chain(first, signals)):
        if not count % 5000:
            progress(recorded.progress, "")
        if isinstance(signal, Event):
            signal.t -= tracker.start
            events += [signal] * (len(events) < _MOST_EVENTS)
        elif isinstance(signal, Motion):
            poses[_POSES[topic]].add((signal.t - tracker.start, signal.east, signal.north))
        elif driven or not isinstance(signal, Thrusters):
            tracker.observe(signal)
    if not len(tracker.fixes):
        raise InputError(" ".join(["there is no GNSS fix in it.", *recorded.notices]), path)
    about = {
        "kind": "recording",
        "vessel": model.name if driven else None,
        "start_utc": None if simulated else _utc(start),
        "fixes": len(tracker.fixes),
        "bad_sentences": recorded.unreadable,
        "recorded_events": [event.to_json() for event in events],
        "notices": recorded.notices + notices,
    }
    result = _result(path, tracker, recorded.frame, about)
    for name, rows in poses.items() if recorded.frame else ():
        _compare(result, name, rows.columns())
    return result


def _result(
    path: Path, tracker: Tracker, frame: LocalFrame | None, about: dict[str, Any]
) -> Replay:
    tracker.finish()
    track, fixes = tracker.track.columns(), tracker.fixes.columns()
    lats, lons = fixes["lat"].tolist(), fixes["lon"].tolist()
    frame = frame or LocalFrame(lats[0], lons[0])
    track["est_east_m"], track["est_north_m"] = _local(frame, track["est_lat"], track["est_lon"])
    fixes["east_m"], fixes["north_m"] = _local(frame, fixes["lat"], fixes["lon"])
    heading_known = bool(len(tracker.headings) or about["vessel"])
    _add_course(track, heading_known)
    events = [e for e in tracker.events if heading_known or not e.kind.startswith("heading")]
    summary = {
        "log": path.name,
        **about,
        "first_fix": {"lat": lats[0], "lon": lons[0]},
        "last_fix": {"lat": lats[-1], "lon": lons[-1]},
        "duration_s": round(float(fixes["t_s"][-1] - fixes["t_s"][0]), 3),
        "fix_track_m": geodesic_length(lats, lons),
        "origin": {"lat": frame.lat, "lon": frame.lon},
        "estimated": bool(np.isfinite(track["est_lat"]).any()),
        "withheld": tracker.outages.scores() if tracker.outages else None,
        "events": [event.to_json() for event in events[:_MOST_EVENTS]],
    }
    return Replay(summary, track, fixes, tracker.headings.columns())


def _add_course(track: Columns, heading_known: bool) -> None:
    """With neither compass nor thrust, the filter's heading is only a means to its velocity."""
    velocity = track["est_surge_mps"] + 1j * track["est_sway_mps"]
    velocity *= np.exp(1j * track["est_yaw_rad"])
    track["est_speed_mps"] = np.abs(velocity)
    track["est_course_deg"] = (90 - np.degrees(np.angle(velocity))) % 360
    for name in () if heading_known else _NEED_HEADING:
        track[name] = np.full(len(velocity), math.nan)


def _local(frame: LocalFrame, lats: Array, lons: Array) -> tuple[Array, Array]:
    pairs = map(frame.to_local, map(float, lats), map(float, lons))
    places = np.fromiter(itertools.chain.from_iterable(pairs), float).reshape(-1, 2)
    places[~np.isfinite(places)] = math.nan
    return places[:, 0], places[:, 1]


def _compare(result: Replay, name: str, poses: Columns) -> None:
    """Add another track, that recorded or the true one, and how far the estimate lies from it."""
    track = result.track
    if not len(poses["t_s"]):
        return
    for axis in ("east_m", "north_m"):
        at = track["t_s"]
        track[f"{name}_{axis}"] = np.interp(at, poses["t_s"], poses[axis], math.nan, math.nan)
    apart = np.hypot(
        *(track[f"est_{axis}"] - track[f"{name}_{axis}"] for axis in ("east_m", "north_m"))
    )
    if len(apart := apart[apart < 1e15]):
        result.summary[f"from_{name}_rms_m"] = float(np.sqrt(np.mean(apart**2)))


def _utc(posix: float) -> str | None:
    """None for a clock that was never set."""
    if not 86_400 * 365 < posix < 2**33:
        return None
    moment = datetime.datetime.fromtimestamp(posix, datetime.timezone.utc)
    return moment.strftime("%Y-%m-%dT%H:%M:%SZ")
