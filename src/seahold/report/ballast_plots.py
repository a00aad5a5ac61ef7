"""Pictures of a ballast plan."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
import shapely

from seahold.ballast.outcome import Outcome
from seahold.ballast.ship import SEA, Ship
from seahold.ballast.solids import Solid
from seahold.ballast.strength import Girder
from seahold.core.signals import Array
from seahold.report.figures import BLUE, GREY, INK, ORANGE, RED, Plot, label, legend, panels, plot
from seahold.report.timeline import Line, Panel, timeline

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_LAYERS = 6


def tank_plots(outcome: Outcome) -> list[Plot]:
    """From above, now and as planned. Tanks that would hide others go in a view of their own."""
    ship, tanks = outcome.loading.ship, outcome.summary["tanks"]
    outlines = [_outline(tank.solid) for tank in ship.tanks]
    layers, hull = _layers(ship, outlines), _outline(ship.hull)
    height = len(layers) * (min(4.7 * ship.hull.size[1] / ship.hull.size[0], 2.9) + 0.3) + 0.5

    def view(title: str, key: str) -> Plot:
        def draw(figure: Figure) -> None:
            for axes, layer in zip(panels(figure, len(layers)), layers, strict=True):
                for part in getattr(hull, "geoms", [hull]):
                    axes.fill(*part.exterior.xy, facecolor="#f2f5f7", edgecolor=GREY, lw=0.6)
                for k in layer:
                    _draw_tank(axes, outlines[k], tanks[k], tanks[k][key], ship)
                low, high = (
                    f([ship.tanks[k].solid.bounds[:, 2] for k in layer]) for f in (np.min, np.max)
                )
                span = f"z = {round(low, 3):.4g} to {round(high, 3):.4g} m"
                axes.set_title(f"{title}, % full: tanks from {span}", loc="left")
                axes.set(aspect="equal", ylabel="y (m)")
                axes.grid(False)
            axes.set_xlabel("x (m), bow to the right. Pumped tanks have a heavy edge.")

        return plot(f"Tanks from above: {title.lower()}", draw, height)

    return [view("Now", "fill_before"), view("Planned", "fill")]


def _outline(solid: Solid) -> Any:
    flat = solid.triangles[:, :, :2]
    if len(flat) > 20_000:
        return shapely.convex_hull(shapely.multipoints(flat.reshape(-1, 2)))
    shadows = np.asarray(shapely.polygons(flat))
    return shapely.union_all(shadows[shapely.area(shadows) > 1e-9 * solid.size[:2].prod()])


def _layers(ship: Ship, outlines: list[Any]) -> list[list[int]]:
    """The highest first. Each tank goes in the layer above the highest that it covers."""
    layer_of: dict[int, int] = {}
    for k in np.argsort(ship.centres[:, 2], kind="stable").tolist():
        shared = shapely.area(shapely.intersection(outlines[k], [outlines[j] for j in layer_of]))
        covered = [
            n for n, a in zip(layer_of.values(), shared, strict=True) if a > 0.05 * outlines[k].area
        ]
        layer_of[k] = min(max(covered, default=-1) + 1, _MOST_LAYERS - 1)
    numbers = sorted(set(layer_of.values()), reverse=True)
    return [[k for k, layer in layer_of.items() if layer == number] for number in numbers]


def _draw_tank(axes: Axes, outline: Any, tank: dict[str, Any], fill: float, ship: Ship) -> None:
    from matplotlib.colors import to_rgb

    breached = tank["state"] in ("flooded", "damaged")
    full = to_rgb(RED if breached else BLUE if tank["liquid"] == SEA else ORANGE)
    colour = 1 - 0.6 * min(fill, 1) * (1 - np.array(full))
    pumped = tank["state"] == "free" and abs(tank["fill"] - tank["fill_before"]) > 1e-6
    edge = 1.5 if pumped else 0.4
    for part in getattr(outline, "geoms", [outline]):
        axes.fill(*part.exterior.xy, fc=tuple(colour), ec=INK, lw=edge, zorder=1 + edge / 2)
    aft, starboard, fore, port = outline.bounds
    points = min(330 / ship.hull.size[0], 205 / ship.hull.size[1])
    width, height = points * (fore - aft), points * (port - starboard)
    if width > 11 and height > 7:
        name = label(tank["name"], 12)
        named = height > 17 and width > 4.3 * len(name)
        text = f"{name}\n{100 * fill:.0f}" if named else f"{100 * fill:.0f}"
        at = outline.representative_point()
        axes.text(at.x, at.y, text, ha="center", va="center", fontsize=6.5)


def gz_plot(outcome: Outcome) -> Plot:
    stability, end = outcome.stability, outcome.plan.afloat

    def draw(figure: Figure) -> None:
        axes = figure.subplots()
        sides = (("to starboard", stability.starboard, "-"), ("to port", stability.port, "--"))
        for name, curve, style in sides:
            axes.plot(curve.heel_deg, curve.gz, style, label=name)
        floods = [curve.flooding_deg for _, curve, _ in sides if curve.flooding_deg is not None]
        if floods:
            axes.axvline(min(floods), color=RED, lw=0.8, label="floods")
        if lever := abs(end.ship.couple[0]) / end.mass:
            axes.axhline(lever, color=RED, lw=0.8, ls=":", label="heeling lever")
        axes.axhline(0, color=GREY, lw=0.6)
        axes.set(xlabel="Heel (°)", ylabel="GZ (m)", xlim=(0, 90))
        legend(axes)

    return plot("The planned righting lever against heel", draw, 3.0)


def strength_plot(outcome: Outcome) -> Plot:
    girder, limits = Girder(outcome.loading.ship), outcome.loading.case.limits
    states = (
        ("now", outcome.passage.checks[0].state, GREY),
        ("planned", outcome.plan.afloat, BLUE),
    )
    kinds = (("Shear", "t", limits.shear_max_t), ("Hogging", "t·m", limits.bending_max_tm))

    def draw(figure: Figure) -> None:
        column = panels(figure, 2)
        curves = [(name, girder.afloat(state), colour) for name, state, colour in states if state]
        for kind, (axes, (title, unit, limit)) in enumerate(zip(column, kinds, strict=True)):
            scale = 1000 if np.abs(curves[-1][1][kind]).max() > 2000 else 1
            for name, values, colour in curves:
                axes.plot(girder.stations, values[kind] / scale, color=colour, label=name)
            for bound in (-limit, limit) if limit else ():
                axes.axhline(bound / scale, color=RED, lw=0.7, ls="--")
            axes.set_ylabel(f"{title} ({'1,000 ' if scale > 1 else ''}{unit})")
        legend(column[0])
        column[1].set_xlabel("x (m)")
        figure.align_ylabels()

    return plot("Shear and bending along the hull", draw, 4.4)


def way_plot(outcome: Outcome) -> Plot:
    checks = outcome.passage.checks

    def series(key: str) -> Array:
        states = [check.state for check in checks]
        return np.array(
            [{**s.attitude.figures(), "gm": s.gm}[key] if s else np.nan for s in states]
        )

    stack = [
        Panel("Angle", "°", [Line(series("heel_deg"), "heel"), Line(series("trim_deg"), "trim")]),
        Panel("Draft", "m", [Line(series("draft_m"))]),
        Panel("GM", "m", [Line(series("gm"))]),
    ]
    return timeline("Attitude and GM while pumping", np.array([c.t for c in checks]), stack)
