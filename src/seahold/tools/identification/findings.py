"""What a fit found, how sure it is, and what the trial could not tell."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from seahold.core.errors import InputError
from seahold.core.signals import Array
from seahold.sim.result import Progress
from seahold.tools.identification.fit import NUDGE, Fit
from seahold.tools.identification.parameters import Parameter, changed, parameters, usual_motion
from seahold.tools.identification.trial import Trial
from seahold.tools.recordings import Recorded
from seahold.vessel.description import Vessel
from seahold.vessel.hydrodynamics import hydrodynamics
from seahold.vessel.model import pack_model
from seahold.vessel.trim import flow_load, holding_wrench, steady_turn

DETERMINED = 0.15
"""A figure is determined if its standard deviation is within this share of it."""
MOST_MISFIT = 0.35
"""A model that misses the trial's speed or turn rate by more than this share is not kept."""

Misfit = dict[str, float | None]

_WORSE = 0.05  # Nor is one that misses by this much more than the old model did.
_NARROWED = 0.5  # A key is determined if the trial left less than this share of its spread.
_LIGHT = 0.9  # A surge inertia under this share of the mass is remarked on.
_STRAIGHT = 0.5  # Of the usual turn rate: a misfit is judged against no less.


@dataclass(frozen=True)
class Identification:
    """The fitted vessel, and the figures that say how far to trust it."""

    vessel: Vessel
    summary: dict[str, Any]
    """As `seahold identify --json` prints it."""


def identify(
    path: Path,
    vessel: Vessel | None = None,
    start: float = 0.0,
    end: float = math.inf,
    progress: Progress = lambda fraction, words: None,
) -> Identification:
    """Fit `vessel`, or else the recording's own, to what was recorded from `start` to `end`."""
    recorded = Recorded(path, vessel)
    vessel = recorded.require_vessel()
    if vessel.hull and vessel.hull.model == "published":
        raise InputError("the published model cannot be fitted: give a physical --vessel", path)
    progress(0.0, "reading")
    trial = Trial(recorded, vessel, start, end)
    fitted = parameters(vessel)
    fit = Fit(vessel, fitted, trial.stretches)
    fit.solve(lambda fraction: progress(fraction, "fitting"))

    keys = [_key(fit, index, parameter) for index, parameter in enumerate(fitted)]
    found = changed(vessel, fitted, [key["value"] for key in keys])
    motion, before, after = fit.motions(vessel, found)
    fastest, sharpest = np.percentile(np.abs(motion[:, [0, 2]]), 99, axis=0).tolist()
    figures = _figures(fit, vessel, fastest)
    misfit, misfit_before = _misfit(vessel, motion, after), _misfit(vessel, motion, before)
    summary = {
        "vessel": vessel.name,
        "duration_s": round(trial.duration, 3),
        "speed_max_mps": fastest,
        "turn_rate_max_radps": sharpest,
        "thrust_delay_s": fit.delay,
        "figures": figures,
        "parameters": keys,
        "undetermined": [entry["name"] for entry in figures + keys if not entry["determined"]],
        "misfit_before": misfit_before,
        "misfit": misfit,
        "problem": _problem(figures, misfit, misfit_before),
        "notices": recorded.notices + trial.notices + _remarks(fit, found),
    }
    return Identification(found, summary)


def _key(fit: Fit, index: int, parameter: Parameter) -> dict[str, Any]:
    value, left = parameter.value(fit.z[index]), fit.sigma(np.eye(len(fit.z))[index])
    return {
        "name": ".".join(map(str, parameter.keys)),
        "start": parameter.start,
        "value": float(f"{value:.5g}"),
        "sigma": left * parameter.spread * (value if parameter.least is None else 1.0),
        "determined": left < _NARROWED,
    }


def _figures(fit: Fit, start: Vessel, fastest: float) -> list[dict[str, Any]]:
    """Keys may trade off against each other. These are what the vessel feels of them together."""
    vessels, figures = [fit.vessel(z) for z in fit.nudged()], []
    for name, (meaning, measure) in _measures(start, fastest).items():
        value, *others = map(measure, vessels)
        sigma = fit.sigma((np.array(others) - value) / NUDGE)
        figures.append(
            {
                "name": name,
                "meaning": meaning,
                "start": measure(start),
                "value": value,
                "sigma": sigma,
                "determined": sigma <= DETERMINED * abs(value),
            }
        )
    return figures


def _measures(start: Vessel, fastest: float) -> dict[str, tuple[str, Callable[[Vessel], float]]]:
    u, v, r = usual_motion(start).tolist()
    turning = f"{math.degrees(r):.2g} °/s"

    def inertia(axis: int) -> Callable[[Vessel], float]:
        return lambda vessel: float(hydrodynamics(vessel).mass_matrix[axis, axis])

    def drag(speed: float) -> Callable[[Vessel], float]:
        return lambda vessel: -flow_load(pack_model(vessel), (-speed, 0.0), (-speed, 0.0))[0]

    return {
        "surge_inertia_kg": ("Inertia in surge (kg)", inertia(0)),
        "sway_inertia_kg": ("Inertia in sway (kg)", inertia(1)),
        "yaw_inertia_kgm2": ("Inertia in yaw (kg·m²)", inertia(2)),
        "cruise_drag_n": (f"Drag at cruise, {u:.2g} m/s (N)", drag(u)),
        "fastest_drag_n": (f"Drag at {fastest:.2g} m/s (N)", drag(fastest)),
        "sway_drag_n": (
            f"Side force at cruise, {v:.2g} m/s abeam (N)",
            lambda vessel: holding_wrench(pack_model(vessel), u, v, 0.0)[1],
        ),
        "pivot_moment_nm": (
            f"Moment to pivot at {turning} (N·m)",
            lambda vessel: holding_wrench(pack_model(vessel), 0.0, 0.0, r)[2],
        ),
        "turn_moment_nm": (
            f"Moment to turn at cruise, {turning} (N·m)",
            lambda vessel: steady_turn(pack_model(vessel), u, r)[1][2],
        ),
    }


def _misfit(vessel: Vessel, seen: Array, modelled: Array) -> Misfit:
    """RMS error over RMS value. None for a model that ran away."""
    size = np.maximum(np.sqrt(np.mean(seen**2, axis=0)), _STRAIGHT * usual_motion(vessel))
    with np.errstate(all="ignore"):
        shares = (np.sqrt(np.mean((modelled - seen) ** 2, axis=0)) / size).tolist()
    axes = {"speed": shares[0], "turn_rate": shares[2]}
    return {name: share if math.isfinite(share) else None for name, share in axes.items()}


def _problem(figures: list[dict[str, Any]], misfit: Misfit, before: Misfit) -> str | None:
    """Why the fitted vessel should not be used, if it should not."""
    for name, share in misfit.items():
        if share is None or share > min(MOST_MISFIT, (before[name] or math.inf) + _WORSE):
            return (
                f"no model explains the {name.replace('_', ' ')} in this recording. Check the "
                "thrusters' order, places and directions, and the heading's sign, and that the "
                "vessel was free and the weather light"
            )
    if not any(figure["determined"] for figure in figures):
        return "this recording determines nothing: sail the `trial` world"
    return None


def _remarks(fit: Fit, found: Vessel) -> list[str]:
    remarks = [] if fit.settled else ["The fit had not settled when it was stopped."]
    if not (pack_model(found)["wind_beam"].any() or pack_model(found)["wind_by_table"].any()):
        remarks.append("The vessel file gives no windage, so any wind has gone into the drag.")
    inertia = float(hydrodynamics(found).mass_matrix[0, 0])
    if inertia < _LIGHT * found.mass_kg:
        remarks.append(
            f"The inertia in surge, {inertia:,.0f} kg, is under the file's mass of "
            f"{found.mass_kg:,.0f} kg: the vessel is lighter than that, or its thrusters stronger."
        )
    return remarks
