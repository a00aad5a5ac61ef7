"""Mean wave drift, and the whole steady load of a weather on a vessel at rest."""

from __future__ import annotations

import math

from seahold.core.angles import wrap, yaw_from_compass
from seahold.core.errors import InputError
from seahold.vessel.description import Vessel
from seahold.vessel.hydrodynamics import GRAVITY, hydrodynamics
from seahold.vessel.model import Triple, pack_model
from seahold.vessel.seakeeping import Seakeeping
from seahold.vessel.trim import flow_load

PEAK_OVER_MEAN_PERIOD = 1.4049


def seakeeping(vessel: Vessel) -> Seakeeping:
    """The vessel's own section, or what its twin hulls imply."""
    if vessel.seakeeping:
        return vessel.seakeeping
    draft = hydrodynamics(vessel).draft
    if draft is None:
        raise InputError(f"waves need a draft: give '{vessel.name}' a `seakeeping` section")
    return Seakeeping(draft_m=draft, bow_angle_deg=10)


class WaveDrift:
    """DNV-ST-0111's level 1 formulas, for one sea."""

    def __init__(self, vessel: Vessel, height: float, peak_period: float) -> None:
        shape, self._length = seakeeping(vessel), vessel.length_m
        beam = 2 * vessel.hull.beam_m if vessel.hull else vessel.beam_m
        pressure = 0.09 * 0.5 * vessel.water_density_kgpm3 * GRAVITY * height**2
        period = peak_period / PEAK_OVER_MEAN_PERIOD
        self._surge = pressure * beam * _reflected(period / (0.9 * self._length**0.33))
        self._sway = pressure * self._length * _reflected(period / (0.75 * math.sqrt(beam)))
        self._bow = 0.8 * math.radians(shape.bow_angle_deg) ** 0.45
        self._stern = 0.7 * shape.aft_waterplane_coefficient**2

    def load(self, towards: float) -> Triple:
        """In `base_link`, for waves that travel `towards` an angle to port of the bow."""
        off_bow = math.pi - abs(wrap(towards))
        bluntness = self._bow + (self._stern - self._bow) * off_bow / math.pi
        side = self._sway * math.sin(towards)
        return (
            self._surge * bluntness * (0.05 + 0.95 * math.atan(1.45 * (off_bow - 1.75))),
            side,
            side * (0.05 - 0.14 * off_bow / math.pi) * self._length,
        )


def _reflected(period: float) -> float:
    return 1.0 if period < 1 else period**-3 * math.exp(1 - period**-3)


def steady_load(
    vessel: Vessel,
    heading_deg: float,
    *,
    wind_mps: float = 0.0,
    wind_from_deg: float = 0.0,
    current_mps: float = 0.0,
    current_to_deg: float = 0.0,
    wave_height_m: float = 0.0,
    wave_period_s: float = 8.0,
    waves_from_deg: float | None = None,
) -> Triple:
    """Force east and north, and yaw moment. Waves come with the wind unless told otherwise."""
    yaw = yaw_from_compass(heading_deg)
    air, water = yaw_from_compass(wind_from_deg + 180) - yaw, yaw_from_compass(current_to_deg) - yaw
    x, y, moment = flow_load(
        pack_model(vessel),
        (wind_mps * math.cos(air), wind_mps * math.sin(air)),
        (current_mps * math.cos(water), current_mps * math.sin(water)),
    )
    if wave_height_m:
        source = wind_from_deg if waves_from_deg is None else waves_from_deg
        drift = WaveDrift(vessel, wave_height_m, wave_period_s)
        more = drift.load(yaw_from_compass(source + 180) - yaw)
        x, y, moment = x + more[0], y + more[1], moment + more[2]
    return x * math.cos(yaw) - y * math.sin(yaw), x * math.sin(yaw) + y * math.cos(yaw), moment
