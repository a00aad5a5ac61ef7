"""The tables and the page of `seahold capability`."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from seahold.report.figures import BLUE, GREY, HALO, ORANGE, Plot, label, plot
from seahold.report.page import Block, Headline, Page, Section, Table, Text
from seahold.report.tables import write_csv
from seahold.report.units import MISSING, peak, prefixed, quantity
from seahold.tools.capability.scale import MOST_WIND_MPS, WIND_MPS

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Capability = Mapping[str, Any]

DISCLAIMER = "This is an engineering estimate. It is not a class-approved capability analysis."
HEADINGS_TITLE = "Limiting wind in m/s (and DP number), by direction from the bow"
_FAILED = "_worst_failure"
_CASES = (("", "Intact", BLUE), (_FAILED, "Worst failure", ORANGE))
_MOST_FAILURES_DRAWN = 8
_MOST_WIND_DRAWN = 50.0


class _Curve(NamedTuple):
    """One line of a capability plot, with a value for each direction of the weather."""

    name: str
    values: Sequence[float | None]
    colour: str | None = None
    style: str = "-"


def write_capability(result: Capability, folder: Path) -> None:
    """`report.html` and `headings.csv`."""
    headings = result["headings"]
    keys = [key for key, value in headings[0].items() if not isinstance(value, dict)]
    columns = {key: _column(result, key) for key in keys}
    for suffix, _, _ in _CASES:
        limits = _column(result, f"at_limit{suffix}")
        columns[f"power_at_limit{suffix}_w"] = [limit["power_w"] for limit in limits]
        for i, name in enumerate(result["thrusters"]):
            columns[f"{name}_use_at_limit{suffix}"] = [at["thruster_use"][i] for at in limits]
    write_csv(folder / "headings.csv", columns)
    capability_page(result).write(folder / "report.html")


def capability_page(result: Capability) -> Page:
    numbers, headlines = result["dp_numbers"], []
    for suffix, name, _ in _CASES:
        weakest = min(result["headings"], key=lambda h: h[f"wind_limit{suffix}_mps"])
        note = f"all round; {numbers[f'bow{suffix}']} within 30° of the bow"
        wind, angle = weakest[f"wind_limit{suffix}_mps"], weakest["weather_from_deg"]
        headlines += [
            Headline(f"{name}: DP number", str(numbers[f"all_round{suffix}"]), note),
            Headline(f"{name}: least wind", f"{wind:.1f} m/s", f"from {angle:g}°"),
        ]
    rows, header = heading_rows(result)
    return Page(
        f"DP capability of {result['vessel']}",
        f"{conditions(result)} {DISCLAIMER}",
        headlines=headlines,
        sections=[
            Section("Limiting wind speed", _limits(result)),
            Section("DP number", _numbers(result)),
            Section("Each failure", _failures(result)),
            Section(HEADINGS_TITLE, [Table(header, rows, range(len(header) - 1))]),
            Section("In closed loop", _dynamic(result), wide=True),
            Section("Thrust and power at the all-round DP numbers", _effort(result), wide=True),
            Section("Thrusters at the limit", _thrusters(result), wide=True),
        ],
    )


def conditions(result: Capability) -> str:
    held = [
        f"{name} held at {result[key]:g} {unit}"
        for key, name, unit in (("current_mps", "current", "m/s"), ("wave_height_m", "waves", "m"))
        if result[key] is not None
    ]
    scale = f"'s winds, but with {' and '.join(held)}" if held else "'s scale"
    return (
        f"Wind, waves and current come from one direction, on DNV-ST-0111{scale}. "
        f"Static loads are multiplied by {result['load_factor']:g}."
    )


def heading_rows(result: Capability) -> tuple[list[list[str]], list[str]]:
    """The rows and the header of `HEADINGS_TITLE`. The last column is words."""

    def limit(heading: Mapping[str, Any], prefix: str, suffix: str) -> str:
        wind = heading[f"{prefix}wind_limit{suffix}_mps"]
        at_least = "≥" * (wind >= (WIND_MPS[-1] if prefix else MOST_WIND_MPS))
        return f"{at_least}{wind:.1f} ({heading[f'{prefix}dp_number{suffix}']})"

    prefixes, header = [""], ["From", "Intact", "Failed"]
    if "dynamic" in result:
        prefixes, header = ["", "dynamic_"], [*header, "Dynamic", "Failed"]
    rows = [
        [
            f"{heading['weather_from_deg']:g}°",
            *(limit(heading, prefix, suffix) for prefix in prefixes for suffix in ("", _FAILED)),
            heading["worst_failure"],
        ]
        for heading in result["headings"]
    ]
    return rows, [*header, "Worst failure"]


def _column(result: Capability, key: str) -> list[Any]:
    return [heading[key] for heading in result["headings"]]


def _limits(result: Capability) -> list[Block]:
    curves = []
    for suffix, name, colour in _CASES:
        ideal = _column(result, f"wind_limit{suffix}_no_losses_mps")
        curves.append(_Curve(name, _column(result, f"wind_limit{suffix}_mps"), colour))
        curves.append(_Curve(f"{name}, no losses", ideal, colour, "--"))
    note = (
        "The bow is up. Dashed curves leave out the thrust that is lost to the hull, the current "
        f"and other thrusters. Past DP 11 only the wind grows, up to {MOST_WIND_MPS:g} m/s. "
        f"The plot ends at {_MOST_WIND_DRAWN:g} m/s at most."
    )
    return [
        _polar("Limiting wind speed by direction", result, curves, "m/s", _MOST_WIND_DRAWN),
        Text(note),
    ]


def _numbers(result: Capability) -> list[Block]:
    curves = [_Curve(name, _column(result, f"dp_number{s}"), colour) for s, name, colour in _CASES]
    winds = ", ".join(f"{wind:g}" for wind in WIND_MPS[1:])
    note = f"DP numbers 1 to 11 have winds of {winds} m/s."
    return [_polar("DP number by direction", result, curves, ""), Text(note)]


def _failures(result: Capability) -> list[Block]:
    limits = _column(result, "wind_limit_by_failure_mps")
    winds = {name: [limit[name] for limit in limits] for name in result["failures"]}
    drawn = sorted(winds, key=lambda name: min(winds[name]))[:_MOST_FAILURES_DRAWN]
    curves = [
        _Curve(label(name), winds[name], style="-" if i < _MOST_FAILURES_DRAWN // 2 else "--")
        for i, name in enumerate(drawn)
    ]
    rows = [
        [name, ", ".join(lost), f"{min(winds[name]):.1f} m/s"]
        for name, lost in result["failures"].items()
    ]
    return [
        _polar("Limiting wind speed after each failure", result, curves, "m/s", _MOST_WIND_DRAWN),
        Table(["Failure", "Thrusters lost", "Least wind"], rows, [2]),
    ]


def _dynamic(result: Capability) -> list[Block]:
    if not (dynamic := result.get("dynamic")):
        return []
    blocks: list[Block] = []
    for suffix, name, colour in _CASES:
        curves = [
            _Curve(
                f"{name}, closed loop", _column(result, f"dynamic_wind_limit{suffix}_mps"), colour
            ),
            _Curve("Static", _column(result, f"wind_limit{suffix}_mps"), GREY, "--"),
        ]
        blocks.append(
            _polar(f"Closed-loop wind limit: {name}", result, curves, "m/s", WIND_MPS[-1])
        )
    numbers = dynamic["dp_numbers"]
    note = (
        f"The most weather, up to DP 11, in which the vessel kept within "
        f"{dynamic['position_limit_m']:g} m and {dynamic['heading_limit_deg']:g}°, from "
        f"{dynamic['runs']} runs in one sea for each weather. All round, that is DP "
        f"{numbers['all_round']} intact and DP {numbers[f'all_round{_FAILED}']} after the failure "
        "that is worst in the static balance. headings.csv has the command for each point."
    )
    return [*blocks, Text(note)]


def _effort(result: Capability) -> list[Block]:
    shares, powers = [], []
    watts = {s: np.array(_column(result, f"power{s}_w"), float) for s, _, _ in _CASES}
    divisor, unit = prefixed(peak(*watts.values()), "W")
    for suffix, name, colour in _CASES:
        name += f", DP {result['dp_numbers'][f'all_round{suffix}']}"
        share = 100 * np.array(_column(result, f"utilisation{suffix}"), float)
        shares.append(_Curve(name, share.tolist(), colour))
        powers.append(_Curve(name, (watts[suffix] / divisor).tolist(), colour))
    note = (
        "Thrust in use is the load over the most that the thrusters could balance in that "
        "direction. Power is what the sqp allocator draws for the load, reckoned at the bollard."
    )
    return [
        _polar("Share of thrust in use", result, shares, "%"),
        _polar("Thruster power", result, powers, unit),
        Text(note),
    ]


def _thrusters(result: Capability) -> list[Block]:
    header = ["From", "Case", "Wind", "Power", *result["thrusters"]]
    rows = []
    for heading in result["headings"]:
        for suffix, name, _ in _CASES:
            at, failure = heading[f"at_limit{suffix}"], heading["worst_failure"]
            lost = result["failures"][failure] if suffix else ()
            cells = [
                MISSING
                if unit in lost
                else f"{100 * use * np.sign(thrust):.0f} % at {np.degrees(angle):.0f}°"
                for unit, use, thrust, angle in zip(
                    result["thrusters"],
                    at["thruster_use"],
                    at["thrust_n"],
                    at["azimuth_rad"],
                    strict=True,
                )
            ]
            wind = f"{heading[f'wind_limit{suffix}_mps']:.1f} m/s"
            angle = f"{heading['weather_from_deg']:g}°"
            rows.append(
                [angle, "Failure" if suffix else name, wind, quantity(at["power_w"], "W"), *cells]
            )
    note = (
        "Each thruster's share of its rating, negative astern, and its azimuth or rudder angle, "
        "counter-clockwise from the bow."
    )
    return [Table(header, rows, {0, *range(2, len(header))}), Text(note)]


def _polar(
    description: str, result: Capability, curves: Sequence[_Curve], unit: str, most: float = np.inf
) -> Plot:
    """A curve leaves the plot beyond `most`."""
    from matplotlib.ticker import MaxNLocator

    angles = np.radians([*_column(result, "weather_from_deg"), 360.0])

    def draw(figure: Figure) -> None:
        axes: Any = figure.add_subplot(projection="polar")
        axes.set_theta_zero_location("N")
        axes.set_theta_direction(-1)
        axes.set_thetagrids(range(0, 360, 30))
        axes.spines["polar"].set_visible(False)
        axes.grid(color=GREY, alpha=0.45)
        values = [np.array([*curve.values, curve.values[0]], float) for curve in curves]
        for curve, radii in zip(curves, values, strict=True):
            width = 1.8 if curve.style == "-" else 1.0
            axes.plot(angles, radii, curve.style, color=curve.colour, lw=width, label=curve.name)
        top = 1.04 * min(peak(*values) or 1.0, most)
        axes.set_ylim(0, top)
        rings = [
            ring
            for ring in MaxNLocator(7, steps=[1, 2, 5, 10], integer=not unit).tick_values(0, top)
            if 0 < ring <= top
        ]
        axes.set_yticks(rings, [])
        for ring in rings:
            text = f"{ring:g} {unit}" if unit else f"DP {ring:g}"
            axes.text(np.radians(135), ring, text, ha="center", va="center", size=8, gid=HALO)
        figure.legend(loc="outside upper center", ncol=2)

    return plot(description, draw, 4.6 + 0.2 * ((len(curves) + 1) // 2))
