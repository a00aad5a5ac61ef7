"""The table and the page of `seahold campaign`."""

from __future__ import annotations

import functools
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from seahold.formats.text import counted
from seahold.report.figures import BLUE, INK, RED, SERIES, label, legend, plot
from seahold.report.page import Block, Headline, Page, Section, Table, Text
from seahold.report.tables import write_rows
from seahold.report.units import MISSING, peak, prefixed, quantity
from seahold.tools.campaigns.campaign import written
from seahold.tools.campaigns.digest import Column, Digest
from seahold.tools.campaigns.figures import FIGURES
from seahold.tools.campaigns.worker import Row

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Rows = tuple[list[list[str]], list[str]]
"""A table's rows, and its header."""

_MOST_DOTS = 400
_MOST_GROUPS = 40
_LEGEND_ROOM = 14
_MOST_PLOTS = 12
_LOG_RATIO = 15
_STATISTICS = {"min": "Least", "median": "Median", "mean": "Mean", "p95": "95 %", "max": "Most"}


def write_table(digest: Digest, rows: Iterable[Row], path: Path) -> None:
    first = ["run", "completed", "error"]
    rest = [key for key in digest.scalars if key not in (*first, "command")] + ["command"]
    varied = digest.campaign.varied

    def cells(row: Row) -> list[Any]:
        values = [*map(row.get, first), *map(row["settings"].get, varied), *map(row.get, rest)]
        return [written(v) if isinstance(v, bool | dict | list) else v for v in values]

    write_rows(path, [*first, *(f"set.{key}" for key in varied), *rest], map(cells, rows))


def campaign_page(digest: Digest) -> Page:
    file, count = digest.campaign.file, digest.campaign.count
    completed = int(digest.completed.sum())
    headlines = [Headline("Runs", f"{count:,}", f"of {file.world}")]
    headlines += [Headline(name, value) for name, value in outcome_rows(digest)]
    effects: list[Block] = []
    if key := digest.rank_by:
        figure, statistics = FIGURES[key], digest.statistics(key)
        worst = quantity(statistics["max" if figure.worse > 0 else "min"], figure.unit)
        median = f"at worst; median {quantity(statistics['median'], figure.unit)}"
        headlines.append(Headline(figure.label, worst, median))
        for setting in digest.campaign.varied[:_MOST_PLOTS]:
            draw = functools.partial(_draw_effect, digest, key, setting)
            effects.append(plot(f"{figure.label} against {setting}", draw, 2.6))
        note = (
            "A dot is a run, and a red cross one that was not completed. Lines and bars are means."
        )
        effects += [Text(note)] * bool(effects) + _numbered_colours(digest)
    histograms: list[Block] = [
        plot(f"Distribution of {name}", functools.partial(_draw_histogram, digest, name), 1.9)
        for name, column in digest.figures.items()
        if np.nanmin(column) < np.nanmax(column)
    ]
    return Page(
        f"Campaign {file.name}",
        file.description,
        "Every run completed" if completed == count else f"{count - completed:,} not completed",
        completed == count,
        headlines,
        [
            Section("Failed runs", _failures(digest), wide=True),
            Section(
                "Compared, by their means", _table(group_rows(digest), len(digest.words)), True
            ),
            Section("What each setting does", effects, wide=True),
            Section("Distributions", [*_table(statistics_rows(digest), 1), *histograms], wide=True),
            Section("Worst runs, and the commands that repeat them", _worst(digest), wide=True),
        ],
    )


def outcome_rows(digest: Digest) -> list[tuple[str, str]]:
    completed = int(digest.completed.sum())
    return [
        ("Completed", f"{completed:,}"),
        ("Not completed", f"{digest.campaign.count - completed - digest.failed:,}"),
        ("Failed to run", f"{digest.failed:,}"),
    ]


def statistics_rows(digest: Digest) -> Rows:
    rows = []
    for key in digest.figures:
        figure, statistics = FIGURES[key], digest.statistics(key)
        rows.append([figure.label, *(quantity(statistics[s], figure.unit) for s in _STATISTICS)])
    return rows, ["", *_STATISTICS.values()]


def group_rows(digest: Digest, most_figures: int = len(FIGURES)) -> Rows:
    """Empty unless some settings are words, in few enough combinations."""
    groups, keys = digest.groups(), list(digest.figures)[:most_figures]
    rows = [
        [
            *(label(word, 60) for word in words),
            f"{digest.completed[runs].sum():,} of {len(runs):,}",
            *(quantity(_mean(digest.figures[key][runs]), FIGURES[key].unit) for key in keys),
        ]
        for words, runs in (groups.items() if len(groups) <= _MOST_GROUPS else ())
    ]
    return rows, [*digest.words, "Completed", *(FIGURES[key].label for key in keys)]


def verdict(digest: Digest, row: Row) -> str:
    """A run's number, and why it is among the worst."""
    figure = FIGURES[str(digest.rank_by)]
    value = quantity(row[str(digest.rank_by)], figure.unit)
    last = row["events"][-1]["message"] if row["events"] else ""
    lost = next((e["message"] for e in row["events"] if e["kind"] == "position_lost"), last)
    ending = "" if row["completed"] else f" Not completed. {lost}"
    return f"Run {row['run']}: {figure.label} {value}.{ending}"


def _table(content: Rows, words: int) -> list[Block]:
    rows, header = content
    return [Table(header, rows, range(words, len(header)))] if rows else []


def _worst(digest: Digest) -> list[Block]:
    return _with_commands([(verdict(digest, row), row) for row in digest.worst])


def _failures(digest: Digest) -> list[Block]:
    blocks = _with_commands([(f"Run {row['run']}: {row['error']}", row) for row in digest.failures])
    more = digest.failed - len(digest.failures)
    return blocks + [Text(f"runs.csv has the reasons for {counted(more, 'more run')}.")] * (
        more > 0
    )


def _with_commands(runs: Sequence[tuple[str, Row]]) -> list[Block]:
    return [block for text, row in runs for block in (Text(text), Text(row["command"], code=True))]


def _mean(values: Column) -> float:
    known = values[np.isfinite(values)]
    return float(known.mean(dtype=float)) if len(known) else np.nan


def _scaled(digest: Digest, key: str) -> tuple[Any, str]:
    """A figure's values, and the title of their axis."""
    figure, values = FIGURES[key], digest.figures[key].astype(float)
    plain = figure.unit in ("°", "s")
    divisor, unit = (1.0, figure.unit) if plain else prefixed(peak(values), figure.unit)
    return values / divisor, f"{figure.label} ({unit})"


def _spans_decades(values: Column) -> bool:
    """Whether a few large values would crowd the rest against zero."""
    return bool(np.nanmax(values) > _LOG_RATIO * np.nanmedian(values) and np.nanmin(values) > 0)


def _logarithmic(axes: Axes, name: str) -> None:
    axes.set(**{f"{name}scale": "log"})
    axis = getattr(axes, f"{name}axis")
    axis.set_major_formatter("{x:g}")
    axis.set_minor_formatter("")


def _draw_histogram(digest: Digest, key: str, figure: Figure) -> None:
    axes, (values, title) = figure.subplots(), _scaled(digest, key)
    values = values[np.isfinite(values)]
    bins: Any = min(int(3 * len(values) ** 0.4) + 1, 40)
    if _spans_decades(values):
        bins = np.geomspace(values.min(), values.max(), bins + 1)
        _logarithmic(axes, "x")
    axes.hist(values, bins, color=BLUE, edgecolor="white", linewidth=0.5)
    axes.axvline(np.median(values), color=INK, label="Median")
    axes.axvline(np.percentile(values, 95), color=INK, ls="--", label="95 %")
    axes.locator_params(axis="y", integer=True, nbins=4)
    axes.set(xlabel=title, ylabel="Runs")
    legend(axes)


def _draw_effect(digest: Digest, key: str, setting: str, figure: Figure) -> None:
    axes, x, (y, title) = figure.subplots(), digest.settings[setting], _scaled(digest, key)
    words, levels = digest.words.get(setting), np.unique(x[np.isfinite(x)])
    drawn = digest.campaign.file.random.get(setting)
    few = (drawn is None or drawn.kind == "choice") and len(levels) <= _MOST_DOTS
    random = np.random.default_rng(0)
    shown = np.zeros(len(x), bool)
    shown[random.permutation(len(x))[:_MOST_DOTS]] = True
    shown[[row["run"] - 1 for row in digest.worst]] = True
    series = _series(digest, setting)
    for index, (name, runs) in enumerate(series.items()):
        colour, shift = SERIES[index], (index - (len(series) - 1) / 2) * 0.18 * bool(words)
        dots = runs & shown & digest.completed
        axes.plot(x[dots] + shift, y[dots], ".", color=colour, alpha=0.5, mew=0, ms=6)
        crosses = runs & shown & ~digest.completed
        axes.plot(x[crosses] + shift, y[crosses], "x", color=RED, ms=4)
        if few:
            means = [_mean(y[runs & (x == level)]) for level in levels]
            style = "_" if words else "-"
            axes.plot(levels + shift, means, style, color=colour, ms=14, mew=2, lw=1.5, label=name)
        else:
            axes.plot([], [], ".", color=colour, label=name)
    if words and len(words) <= _MOST_PLOTS:
        room = max(60 // len(words), 5)
        axes.set_xticks(range(len(words)), [label(word, room) or MISSING for word in words])
        axes.set_xlim(-0.6, len(words) - 0.4)
    if _spans_decades(y):
        _logarithmic(axes, "y")
    axes.set(xlabel=label(setting, 60), ylabel=title)
    legend(axes)


def _series(digest: Digest, along: str) -> dict[str | None, Any]:
    """The runs of each colour."""
    key = _coloured_by(digest, along)
    if key is None:
        return {None: np.ones(digest.campaign.count, bool)}
    words = digest.words[key].items()
    return {_colour_name(key, word, i): digest.settings[key] == i for word, i in words}


def _coloured_by(digest: Digest, along: str) -> str | None:
    """The first other setting that has a few words for values."""
    few = (key for key, words in digest.words.items() if 1 < len(words) <= len(SERIES))
    return next((key for key in few if key != along), None)


def _colour_name(key: str, word: str, index: int) -> str:
    short = label(key.rpartition(".")[2], _LEGEND_ROOM)
    return f"{short} {index + 1 if len(word) > _LEGEND_ROOM else word}"


def _numbered_colours(digest: Digest) -> list[Block]:
    """The values that were too long for a legend."""
    keys = dict.fromkeys(_coloured_by(digest, s) for s in digest.campaign.varied[:_MOST_PLOTS])
    return [
        Text(f"In the legends, {_colour_name(key, word, index)} is {label(word, 200)}.")
        for key in filter(None, keys)
        for word, index in digest.words[key].items()
        if len(word) > _LEGEND_ROOM
    ]
