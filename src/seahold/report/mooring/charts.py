"""Plots of a layout under its loads, and of the search for it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from seahold.mooring.assessment import Assessment
from seahold.mooring.statics import Statics
from seahold.mooring.survey import Survey
from seahold.report.figures import BLUE, GREY, INK, ORANGE, RED, SERIES, Plot, label, legend, plot

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from seahold.mooring.search import Design

_ROUND = np.linspace(0.0, math.tau, 73)
_LEAST_OFFSET_M = 1e-3


def envelope(assessment: Assessment) -> Plot:
    problem, motion = assessment.problem, assessment.states.motion
    limits, layout = problem.layout.case.limits, problem.layout
    largest = float(np.hypot(*problem.loads.forces[:, :2].T).max())
    turning = largest * np.column_stack([np.cos(_ROUND), np.sin(_ROUND), 0 * _ROUND])
    swept = Survey(Statics(layout.system()), turning, break_lines=False).run()

    def draw(figure: Figure) -> None:
        axes = figure.subplots()
        if largest and swept.balanced:
            axes.plot(*swept.motion[0, :, :2].T, color=GREY, label="largest force, all round")
        if len(motion) > 1:
            broken = motion[1:, :, :2].reshape(-1, 2)
            axes.plot(*broken.T, "x", color=ORANGE, ms=4, label="a line broken")
        axes.plot(*motion[0, :, :2].T, "o", color=BLUE, ms=5, label="load cases")
        for limit, style, name in (
            (limits.offset_m, "-", "limit"),
            (limits.broken_offset_m, "--", "limit, broken"),
        ):
            if limit:
                axes.plot(limit * np.cos(_ROUND), limit * np.sin(_ROUND), style, c=RED, label=name)
        axes.plot(0, 0, "+", color=INK)
        axes.set_aspect("equal", "datalim")
        axes.set(xlabel="East (m)", ylabel="North (m)")
        legend(axes)

    return plot("Where the vessel lies under each load", draw, 4.4)


def utilisation(assessment: Assessment) -> Plot:
    used = 100 * np.fmax.reduce(assessment.utilisation, axis=1)
    limits = assessment.problem.layout.case.limits
    names = [label(leg.name, 16) for leg in assessment.problem.statics.legs]

    def draw(figure: Figure) -> None:
        axes, rows = figure.subplots(), np.arange(len(names))
        if len(used) > 1:
            axes.barh(rows, np.fmax.reduce(used[1:]), 0.7, color=ORANGE, label="another broken")
        axes.barh(rows, used[0], 0.45, color=BLUE, label="intact")
        for factor, style, name in (
            (limits.safety_factor, "-", "limit"),
            (limits.broken_safety_factor, "--", "limit, broken"),
        ):
            if factor:
                axes.axvline(100 / factor, color=RED, ls=style, label=name)
        axes.set_yticks(rows, names)
        axes.invert_yaxis()
        axes.grid(axis="y", visible=False)
        axes.set(xlabel="Greatest tension (% of breaking load)")
        legend(axes)

    return plot("How hard each line works", draw, max(1.2 + 0.22 * len(names), 4.4))


def convergence(designs: Sequence[Design]) -> Plot:
    def draw(figure: Figure) -> None:
        from matplotlib.ticker import FuncFormatter, NullFormatter

        axes = figure.subplots()
        for design, colour in zip(designs, SERIES, strict=False):
            if history := design.tally.history:
                count, offset, ok = np.array(
                    [*history, (design.tally.evaluations, *history[-1][1:])]
                ).T
                offset = np.maximum(offset, _LEAST_OFFSET_M)
                within = np.where(ok + np.append(0, ok[:-1]), offset, np.nan)
                axes.step(count, offset, ":", where="post", color=colour)
                axes.step(count, within, where="post", color=colour, lw=1.6, label=design.method)
        axes.plot([], [], ":", color=GREY, label="outside limits")
        axes.set(yscale="log", xlabel="Evaluations", ylabel="Summed offset of the best (m)")
        low, high = axes.get_ylim()
        plain = FuncFormatter(lambda value, _: f"{value:g}")
        axes.yaxis.set_major_formatter(plain)
        axes.yaxis.set_minor_formatter(plain if high < 10 * low else NullFormatter())
        legend(axes)

    return plot("The search's progress", draw)
