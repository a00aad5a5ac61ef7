"""Writing a recording, beside the `mcap` library's own writer, and the memory that it takes.

python bench/recording.py          with memory over a simulated hour
python bench/recording.py --day    memory over a simulated day
"""

from __future__ import annotations

import argparse
import tempfile
import time
from pathlib import Path

import psutil
from mcap.writer import Writer

from seahold.formats.rosbag.reader import BagReader
from seahold.formats.rosbag.writer import BagWriter, Topic
from seahold.sim.scenario import load_scenario
from seahold.stack.request import Request
from seahold.tools.recorder import sail_and_record
from seahold.tools.replay import replay

_SAILED_S = 120
_NMEA = Path(__file__).resolve().parents[2] / "shared/data/nmea/irene_lake_geneva.log"


def _sample(folder: Path):
    path = folder / "sample.mcap"
    sail_and_record(load_scenario(Request("circuit", changes=(f"duration_s={_SAILED_S}",))), path)
    reader = BagReader(path)
    messages = list(reader.messages())
    topics = list({name: Topic(name, kind) for name, kind, _, _ in messages}.values())
    names = [topic.name for topic in topics]
    return reader.label, topics, [(names.index(name), t, data) for name, _, t, data in messages]


def _ours(path, label, topics, messages, laps, each_lap=lambda: None):
    """Flushed at every second of the run, as on board."""
    writer, due = BagWriter(path, topics, label), 1.0
    for lap in range(laps):
        for topic, t, data in messages:
            writer.write(topic, t + lap * _SAILED_S, data)
            if t + lap * _SAILED_S >= due:
                writer.flush()
                due += 1.0
        each_lap()
    writer.close()


def _library(path, topics, messages, laps):
    writer = Writer(str(path))
    writer.start("ros2")
    channels = [writer.register_channel(topic.name, "cdr", 0) for topic in topics]
    for lap in range(laps):
        for topic, t, data in messages:
            stamp = round((t + lap * _SAILED_S) * 1e9)
            writer.add_message(channels[topic], stamp, data, stamp)
    writer.finish()


def _cpu(work, path, *arguments) -> float:
    began = time.process_time()
    work(path, *arguments)
    return time.process_time() - began


def measure(day: bool = False) -> list[tuple[str, str, str, str]]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        label, topics, messages = _sample(folder)
        pairs = [
            (
                _cpu(_ours, folder / f"ours{run}.mcap", label, topics, messages, 5),
                _cpu(_library, folder / "library.mcap", topics, messages, 5),
            )
            for run in range(3)
        ]
        ours, peer = (1e6 * min(times) / (5 * len(messages)) for times in zip(*pairs, strict=True))
        rows = [
            ("Recording a message", f"{ours:.1f} µs", f"{peer:.1f} µs mcap", f"{ours / peer:.2f}")
        ]
        held, laps, process = [], (86_400 if day else 3600) // _SAILED_S, psutil.Process()
        path = folder / "long.mcap"
        _ours(path, label, topics, messages, laps, lambda: held.append(process.memory_info().rss))
        hours = laps * _SAILED_S / 3600
        what = f"Recording {hours:g} h, {path.stat().st_size / 1e6 / hours:.0f} MB an hour: memory"
        rows.append((what, f"{(max(held) - held[0]) / 1e6:+.1f} MB", "", ""))
    if _NMEA.exists():
        scores = replay(_NMEA).summary["withheld"]
        for figure in ("median", "p95", "rms"):
            ours, peer = scores[f"filter_{figure}_m"], scores[f"held_velocity_{figure}_m"]
            what = f"Lake Geneva, {scores['fixes']} withheld fixes: {figure} error"
            rows.append(
                (what, f"{ours:.2f} m", f"{peer:.2f} m velocity held", f"{ours / peer:.2f}")
            )
    return rows


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--day", action="store_true", help="record for a day, and not an hour")
    for row in measure(parser.parse_args().day):
        print(" | ".join(row))
