"""What a campaign's rows add up to, in one pass and a few bytes a run."""

from __future__ import annotations

import bisect
import math
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from seahold.tools.campaigns.campaign import Campaign, written
from seahold.tools.campaigns.figures import FIGURES
from seahold.tools.campaigns.worker import Row

SHOWN = 10
"""How many of the worst runs are kept, and of the failed ones."""

Column = NDArray[np.float32]


class Digest:
    """A column has a value for each run, or NaN."""

    def __init__(self, campaign: Campaign, rows: Iterable[Row]) -> None:
        self.campaign = campaign
        self.completed = np.zeros(campaign.count, bool)
        self.failed = 0
        self.failures: list[Row] = []
        self.figures: dict[str, Column] = {}
        self.settings = {key: self._column() for key in campaign.varied}
        """A number, or else the index of a value in that key's `words`."""
        self.words: dict[str, dict[str, int]] = {key: {} for key in _worded(campaign)}
        self.scalars: dict[str, None] = {}
        """Every key of a summary that holds one value."""
        self._worst: dict[str, list[tuple[tuple[bool, float, int], Row]]] = {}
        for row in rows:
            self._add(row)
        self.figures = {key: self.figures[key] for key in FIGURES if key in self.figures}
        wanted = campaign.file.rank_by
        self.rank_by = wanted if wanted in self.figures else next(iter(self.figures), None)

    @property
    def worst(self) -> list[Row]:
        """Runs that did not complete come first."""
        return [row for _, row in self._worst.get(self.rank_by or "", [])]

    def statistics(self, key: str) -> dict[str, float]:
        values = self.figures[key][np.isfinite(self.figures[key])].astype(float)
        figures = (values.mean(), *np.percentile(values, [0, 5, 50, 95, 100]))
        names = ("mean", "min", "p5", "median", "p95", "max")
        return {name: float(f"{value:.6g}") for name, value in zip(names, figures, strict=True)}

    def summary(self) -> dict[str, Any]:
        """As `seahold campaign --json` prints it, before `runs`."""
        return {
            "campaign": self.campaign.file.name,
            "world": self.campaign.file.world,
            "runs_total": self.campaign.count,
            "runs_completed": int(self.completed.sum()),
            "runs_failed": self.failed,
            "rank_by": self.rank_by,
            "worst": [row["run"] for row in self.worst],
            "statistics": {key: self.statistics(key) for key in self.figures},
        }

    def groups(self) -> dict[tuple[str, ...], NDArray[np.intp]]:
        """The runs of each combination of the settings that are words, such as allocators."""
        if not self.words:
            return {}
        codes = np.column_stack([self.settings[key] for key in self.words]).astype(int)
        found, group = np.unique(codes, axis=0, return_inverse=True)
        names = [list(words) for words in self.words.values()]
        members = np.split(group.ravel().argsort(), np.bincount(group.ravel()).cumsum()[:-1])
        labels = (tuple(words[i] for words, i in zip(names, row, strict=True)) for row in found)
        return dict(zip(labels, members, strict=True))

    def _add(self, row: Row) -> None:
        index, settings = row["run"] - 1, row["settings"]
        self.completed[index] = row["completed"]
        for key, column in self.settings.items():
            if (words := self.words.get(key)) is None:
                column[index] = settings.get(key, math.nan)
            else:
                word = written(settings[key]) if key in settings else "as in the world"
                column[index] = words.setdefault(word, len(words))
        if row["error"] is not None:
            self.failed += 1
            self.failures += [row] * (self.failed <= SHOWN)
            return
        self.scalars |= {key: None for key in row if not isinstance(row[key], dict | list)}
        for key, figure in FIGURES.items():
            if (value := row.get(key)) is None:
                continue
            if key not in self.figures:
                self.figures[key], self._worst[key] = self._column(), []
            self.figures[key][index] = value
            bisect.insort(self._worst[key], ((row["completed"], -figure.worse * value, index), row))
            del self._worst[key][SHOWN:]

    def _column(self) -> Column:
        return np.full(self.campaign.count, np.nan, np.float32)


def _worded(campaign: Campaign) -> list[str]:
    """The varied keys that take anything but a number."""
    file = campaign.file

    def values(key: str) -> list[Any]:
        given = [settings[key] for settings in (file.set, *file.cases) if key in settings]
        return [*given, *file.grid.get(key, ()), *getattr(file.random.get(key), "values", ())]

    def is_number(value: Any) -> bool:
        return type(value) in (int, float) and abs(value) < 1e30

    return [key for key in campaign.varied if not all(map(is_number, values(key)))]
