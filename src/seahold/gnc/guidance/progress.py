"""How far a mission has got, kept on disk so that it outlasts a crash or a power cut."""

from __future__ import annotations

import hashlib
import json
import math
import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from seahold.core.errors import InputError
from seahold.formats.json_tree import parse_json
from seahold.formats.text import read_text
from seahold.geo.geodesy import LocalFrame
from seahold.gnc.guidance.task import Place

MAX_BYTES = 1_000_000


@dataclass
class Progress:
    """All that is needed to take up a mission again where it was cut off."""

    done: int = 0
    """The number of places that lie behind."""
    asked: bool = False
    """The sampler has been called at the next place, and its answer is not on record."""
    home: complex | None = None
    """Where the mission began, as east + i north."""
    missed: set[int] = field(default_factory=set)
    """The indices of the places that were missed or skipped, or whose sample is in doubt."""


class ProgressFile:
    """It is named for the mission's places, so no mission can take another's progress."""

    def __init__(self, folder: Path, places: Sequence[Place], frame: LocalFrame) -> None:
        self._frame, self._total = frame, len(places)
        spots = [
            [round(float(angle), 6) for angle in frame.to_geodetic(place.east, place.north)]
            + [bool(place.hold)]
            for place in places
        ]
        digest = hashlib.sha256(json.dumps(spots).encode()).hexdigest()[:16]
        self.path = folder / f"progress-{digest}.json"

    def load(self) -> Progress:
        if not os.path.exists(self.path):  # noqa: PTH110 (Path.exists raises if it may not look.)
            return Progress()
        saved = parse_json(read_text(self.path, MAX_BYTES), self.path)
        if saved["format"].number() != 1:
            raise saved["format"].error("this version of seahold reads format 1")
        done = saved["done"].number()
        if not 0 <= done <= self._total or done % 1:
            raise saved["done"].error(f"this should be a whole number from 0 to {self._total}")
        lat, lon = saved["home_lat"].number(), saved["home_lon"].number()
        east, north = self._frame.to_local(lat, lon)
        if not (abs(lat) <= 90 and math.isfinite(east + north)):
            raise InputError("its home is nowhere near the mission", self.path)
        missed = saved["missed"].entries(optional=True)
        for index in missed:
            if index.number() not in range(self._total):
                raise index.error(f"this should be a whole number under {self._total}")
        asked, home = saved["sampler_asked"].flag(False), complex(east, north)
        return Progress(int(done), asked, home, {int(index.number()) for index in missed})

    def save(self, progress: Progress) -> None:
        """Whole or not at all, and on the disk itself by the time that this returns."""
        home = progress.home or 0j
        lat, lon = self._frame.to_geodetic(home.real, home.imag)
        saved = {
            "format": 1,
            "done": progress.done,
            "sampler_asked": progress.asked,
            "missed": sorted(progress.missed),
        }
        self.path.parent.mkdir(parents=True, exist_ok=True)
        draft = self.path.with_suffix(".new")
        with draft.open("w", encoding="utf-8") as file:
            json.dump({**saved, "home_lat": float(lat), "home_lon": float(lon)}, file)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(self.path)
        folder = os.open(self.path.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)

    def forget(self) -> None:
        self.path.unlink(missing_ok=True)
