"""What thrusters deliver: propeller curves with inflow, losses, and the wrench of any layout."""

from __future__ import annotations

import math
from typing import Any

from seahold.core.jit import kernel
from seahold.core.signals import AZIMUTH, SHAFT, Array, Records
from seahold.vessel.description import Vessel
from seahold.vessel.interactions import NODES, efficiency_curve
from seahold.vessel.model import Triple, pack
from seahold.vessel.open_water import PARABOLA, curve_fields, given_thrust, given_torque

TORQUE_RELIEF = 0.8
"""The share of its bollard torque that a propeller has shed when its thrust reaches zero."""

JET_REACH = 20.0  # Diameters.
JET_DECAY = 10.0  # Diameters after which a jet that did not spread would have half its speed.
JET_SPREAD = math.tan(math.radians(5.0))

Pair = tuple[float, float]


def pack_thrusters(vessel: Vessel) -> Records:
    """A record a thruster, for this module's kernels."""
    density, losses = vessel.water_density_kgpm3, vessel.interactions
    rows = []
    for thruster in vessel.thrusters:
        rudder, curves = thruster.rudder, curve_fields(thruster.propeller)
        efficiency, slope = efficiency_curve(thruster, vessel.thrusters, losses)
        lossy = efficiency.min() < 1
        jets = losses.loss_scale * (losses.neighbours == "jets" and thruster.kind != "tunnel")
        disc = math.pi * thruster.propeller.diameter_m**2 / 4
        rows.append(
            {
                "x": thruster.x_m,
                "y": thruster.y_m,
                "mounting": math.radians(thruster.azimuth_deg),
                "steers": float(thruster.kind == "azimuth"),
                "working": 1.0,
                "azimuth_rate": math.radians(
                    rudder.rate_dps if rudder else thruster.azimuth_rate_dps
                ),
                "shaft_rate": thruster.shaft_rate_radps2 or 1e15,
                "max_thrust": thruster.max_thrust_n,
                "max_shaft": thruster.max_shaft(density),
                "astern": thruster.astern,
                "thrust_gain": thruster.thrust_gain(density),
                "torque_gain": thruster.torque_gain(density),
                "drive_efficiency": thruster.drive_efficiency,
                "exposure": losses.loss_scale * losses.inflow,
                "helm": math.radians(rudder.max_angle_deg) if rudder else 0.0,
                "rudder_lift": math.degrees(thruster.rudder_lift),
                "rudder_drag": 0.02 * thruster.rudder_lift * math.degrees(1) ** 2,
                "lossy": float(lossy),
                "jets": jets,
                "jet_shift": math.radians(losses.loss_shift_deg),
                "jet_gain": 2 / (density * disc),
                **curves,
                "efficiency": efficiency,
                "slope": slope,
            }
        )
    plain = not any(row[key] for row in rows for key in ("lossy", "jets", "helm", "form"))
    return pack([{"all_plain": float(plain), **row} for row in rows])


@kernel
def inflow(thruster: Any, azimuth: float, u: float, v: float, r: float) -> float:
    """The thruster's speed through the water, along the way that its propeller pushes."""
    axis = 0.0 if thruster.helm else azimuth
    along = (u - r * thruster.y) * math.cos(axis) + (v + r * thruster.x) * math.sin(axis)
    return float(thruster.exposure * along)


@kernel
def thrust(thruster: Any, shaft: float, advance: float) -> float:
    """Open-water thrust at an inflow of `advance`."""
    if thruster.form != PARABOLA:
        return float(thruster.thrust_gain * given_thrust(thruster, shaft, advance))
    return _parabola(thruster, shaft, advance)


@kernel
def _parabola(thruster: Any, shaft: float, advance: float) -> float:
    """K_T = K_T0 (1 − (J/J0)²), continued to all four quadrants."""
    idle = thruster.idle_shaft * advance
    force: float = thruster.thrust_gain * (shaft * abs(shaft) - idle * abs(idle))
    return force if force >= 0 else float(force * thruster.astern)


@kernel
def torque(thruster: Any, shaft: float, advance: float) -> float:
    if thruster.form != PARABOLA:
        return float(thruster.torque_gain * given_torque(thruster, shaft, advance))
    idle = thruster.idle_shaft * advance
    return float(thruster.torque_gain * (shaft * abs(shaft) - TORQUE_RELIEF * idle * abs(idle)))


@kernel
def bollard_thrust(thruster: Any, shaft: float) -> float:
    """`thrust` in still water."""
    return float(thruster.thrust_gain * shaft * (shaft if shaft >= 0 else -shaft * thruster.astern))


@kernel
def bollard_shaft(thruster: Any, force: float) -> float:
    """The shaft speed that gives `force` in still water, or the nearest within the limits."""
    gain = thruster.thrust_gain * (thruster.astern if force < 0 else 1.0)
    if gain == 0:
        return 0.0
    return math.copysign(min(math.sqrt(abs(force) / gain), thruster.max_shaft), force)


@kernel
def shaft_for(thruster: Any, force: float, advance: float) -> float:
    """The shaft speed at which `thrust` gives `force`, or the nearest within the limits."""
    if thruster.form != PARABOLA:
        low, high = -thruster.max_shaft * (thruster.astern > 0), thruster.max_shaft
        for _ in range(45):
            middle = (low + high) / 2
            low, high = (
                (middle, high) if thrust(thruster, middle, advance) < force else (low, middle)
            )
        return float(low)
    if force < 0:
        if thruster.astern == 0:
            return 0.0
        force /= thruster.astern
    idle = thruster.idle_shaft * advance
    square = force / thruster.thrust_gain + idle * abs(idle)
    if square < 0 and thruster.astern == 0:
        return 0.0
    return math.copysign(min(math.sqrt(abs(square)), thruster.max_shaft), square)


@kernel
def bollard_power(thrusters: Records, values: Array) -> float:
    """What all drives draw at these shaft speeds in still water."""
    power = 0.0
    for i in range(len(thrusters)):
        unit, shaft = thrusters[i], values[SHAFT, i]
        power += shaft * torque(unit, shaft, 0.0) / unit.drive_efficiency
    return power


@kernel
def efficiency(thruster: Any, azimuth: float) -> float:
    """The share of its thrust that is left when it pushes along `azimuth`."""
    place = azimuth * (NODES / math.tau)
    if not abs(place) < 1e9:
        return math.nan
    whole = math.floor(place)
    t, i = place - whole, whole % NODES
    j = i + 1 if i + 1 < NODES else 0
    start, rise = thruster.efficiency[i], thruster.efficiency[j] - thruster.efficiency[i]
    bend = (1 - t) * (thruster.slope[i] - rise) - t * (thruster.slope[j] - rise)
    return float(start + t * (rise + (1 - t) * bend))


@kernel
def delivered(thruster: Any, azimuth: float, shaft: float, surge: float, sway: float) -> Pair:
    """One thruster's force on the hull, as it moves at `surge` and `sway` through its water."""
    axis = 0.0 if thruster.helm else azimuth
    cos, sin = math.cos(axis), math.sin(axis)
    force = thrust(thruster, shaft, surge * cos + sway * sin)
    if thruster.lossy:
        force *= efficiency(thruster, axis if force >= 0 else axis + math.pi)
    if thruster.helm and force > 0:
        lift, drag = thruster.rudder_lift * azimuth, thruster.rudder_drag * azimuth**2
        return force * (1 - drag), force * lift
    return force * cos, force * sin


@kernel
def jet(
    maker: Any, victim: Any, azimuth: float, shaft: float, u: float, v: float, r: float
) -> Pair:
    """The velocity that one thruster's jet adds to the water at another (Arditti 2019)."""
    dx, dy = victim.x - maker.x, victim.y - maker.y
    if not victim.jets or not 0 < dx * dx + dy * dy <= (JET_REACH * maker.diameter) ** 2:
        return 0.0, 0.0
    axis = (0.0 if maker.helm else azimuth) - maker.jet_shift
    sense = 1.0 if shaft < 0 else -1.0
    jet_x, jet_y = sense * math.cos(axis), sense * math.sin(axis)
    along, across = dx * jet_x + dy * jet_y, dx * jet_y - dy * jet_x
    radius = maker.diameter / 2 + along * JET_SPREAD
    if along <= 0 or abs(across) >= radius:
        return 0.0, 0.0
    advance = inflow(maker, azimuth, u, v, r)
    push = max(-sense * thrust(maker, shaft, advance), 0.0)
    # Less the inflow, which the victim has already: a stopped propeller makes no jet.
    leaving = math.sqrt(advance**2 + maker.jet_gain * push) - abs(advance)
    decay = JET_DECAY * maker.diameter
    mean = leaving * (maker.diameter / (2 * radius)) ** 2 * decay / (decay + along)
    speed = maker.jets * 2 * mean * (1 - (across / radius) ** 2)
    return speed * jet_x, speed * jet_y


@kernel
def through_water(thrusters: Records, values: Array, i: int, u: float, v: float, r: float) -> Pair:
    """How thruster `i` moves through the water around it, which the others' jets stir."""
    unit = thrusters[i]
    surge, sway = unit.exposure * (u - r * unit.y), unit.exposure * (v + r * unit.x)
    for j in range(len(thrusters) if unit.jets else 0):
        if thrusters[j].jets:
            stirred = jet(thrusters[j], unit, values[AZIMUTH, j], values[SHAFT, j], u, v, r)
            surge, sway = surge - stirred[0], sway - stirred[1]
    return surge, sway


@kernel
def thrust_wrench(thrusters: Records, values: Array, u: float, v: float, r: float) -> Triple:
    """The wrench of thrusters at the azimuths and shaft speeds in `values`, after all losses."""
    if not thrusters[0].all_plain:
        return _wrench_with_losses(thrusters, values, u, v, r)
    x = y = n = 0.0
    for i in range(len(thrusters)):
        unit = thrusters[i]
        cos, sin = math.cos(values[AZIMUTH, i]), math.sin(values[AZIMUTH, i])
        advance = unit.exposure * ((u - r * unit.y) * cos + (v + r * unit.x) * sin)
        force = _parabola(unit, values[SHAFT, i], advance)
        x, y, n = x + force * cos, y + force * sin, n + force * (unit.x * sin - unit.y * cos)
    return x, y, n


@kernel
def _wrench_with_losses(thrusters: Records, values: Array, u: float, v: float, r: float) -> Triple:
    x = y = n = 0.0
    for i in range(len(thrusters)):
        unit = thrusters[i]
        surge, sway = through_water(thrusters, values, i, u, v, r)
        along, across = delivered(unit, values[AZIMUTH, i], values[SHAFT, i], surge, sway)
        x, y, n = x + along, y + across, n + unit.x * across - unit.y * along
    return x, y, n
