"""The coefficients of the 3-DOF model, from a vessel's hull and mass (Oliveira 2013, chapter 3)."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace

import numpy as np

from seahold.core.errors import InputError
from seahold.core.signals import Array
from seahold.vessel.description import Hull, Vessel

GRAVITY = 9.81
_LAMB = 0.01  # Surge added mass over mass, for a hull this slender.


@dataclass(frozen=True)
class WaveDrag:
    """Holtrop-Mennen, for one hull: scale · exp(m1 Fn^-0.9 + m2 exp(-0.1/Fn²) cos(λ/Fn²))."""

    scale: float = 0.0
    m1: float = 0.0
    m2: float = 0.0
    wavelength: float = 0.0


@dataclass(frozen=True)
class Hydrodynamics:
    """A hull's inertia, drag and lift in surge, sway and yaw, at its loaded draft."""

    mass_matrix: Array
    linear_damping: Array
    quadratic_damping: Array = field(default_factory=lambda: np.zeros(3))
    munk_moment: bool = True
    draft: float | None = None
    half_spacing: float = 0.0
    friction: float = 0.0
    """For one hull: friction · u² / (log10 Re − 2)²."""
    waves: WaveDrag = WaveDrag()
    cross_flow: float = 0.0
    """ρ C_D T, which is ½ρ C_D T for each of two hulls."""
    lift: float = 0.0
    """Sectional added mass of both hulls."""
    published: bool = False


def hydrodynamics(vessel: Vessel) -> Hydrodynamics:
    if vessel.hull is not None:
        derive = _published if vessel.hull.model == "published" else _physical
        model = derive(vessel.hull, vessel.mass_kg, vessel.water_density_kgpm3)
        return _corrected(model, vessel.hull)
    given = vessel.coefficients
    assert given is not None
    return Hydrodynamics(
        mass_matrix=np.array(given.mass_matrix, float),
        linear_damping=np.array(given.linear_damping, float),
        quadratic_damping=np.array(given.quadratic_damping, float),
        munk_moment=given.munk_moment,
    )


def _corrected(model: Hydrodynamics, hull: Hull) -> Hydrodynamics:
    factors = np.array(hull.inertia_factors)
    return replace(
        model,
        mass_matrix=model.mass_matrix * np.sqrt(np.outer(factors, factors)),
        waves=replace(model.waves, scale=model.waves.scale * hull.wave_drag_factor),
        lift=model.lift * hull.lift_factor,
    )


def _physical(hull: Hull, mass: float, density: float) -> Hydrodynamics:
    length, half_spacing = hull.length_m, hull.spacing_m / 2
    volume = mass / (2 * density)
    draft, prismatic = _float(hull, volume)
    slenderness = length / volume ** (1 / 3)
    c15 = min(-1.69385 + max(slenderness - 8.0, 0.0) / 2.36, 0.0)
    sectional = density * math.pi * draft**2
    wetted_area = 1.7 * length * draft + volume / draft  # Mumford
    added = [
        _LAMB * mass,
        sectional * length,
        sectional * length**3 / 12 + _LAMB * mass * half_spacing**2,
    ]
    return Hydrodynamics(
        mass_matrix=_rigid_body(hull, mass) + np.diag(added),
        linear_damping=np.array(hull.linear_damping, float),
        draft=draft,
        half_spacing=half_spacing,
        friction=0.075 * 0.5 * density * wetted_area * hull.form_factor,
        waves=_holtrop(hull, draft, volume, prismatic, c15, density),
        cross_flow=density * hull.cross_flow_coefficient * draft,
        lift=sectional,
    )


def _published(hull: Hull, mass: float, density: float) -> Hydrodynamics:
    """The model that the thesis simulated, with the errors that docs/methods.md lists."""
    length, beam, block = hull.length_m, hull.beam_m, hull.block_coefficient
    volume = mass / (2 * density)
    draft = volume / (block * length * beam)
    both = math.pi * density * draft**3  # Equation 3.31, for two hulls.
    y_v = both * (1 + 0.16 * block * beam / draft - 5.1 * (beam / length) ** 2)
    y_r = both * length**2 * (0.67 * beam / length - 0.0033 * (beam / draft) ** 2)
    n_v = both * length * (1.1 * beam / length - 0.041 * beam / draft)
    n_r = both * length**2 * (1 / 12 + (0.017 * block - 0.33) * beam / length)
    arm = length / 2
    added = np.array([[_LAMB * mass, 0, 0], [0, y_v, y_r], [0, n_v + arm * y_v, n_r + arm * y_r]])
    c15 = -1.69385 + ((length / volume) ** (1 / 3) - 8.0) / 2.36
    return Hydrodynamics(
        mass_matrix=_rigid_body(hull, mass) - added,
        linear_damping=np.array(hull.linear_damping, float),
        draft=draft,
        half_spacing=hull.spacing_m / 2,
        friction=0.075 * density * 2 * draft * length,
        waves=_holtrop(hull, draft, volume, hull.prismatic_coefficient, c15, density),
        cross_flow=density * hull.cross_flow_coefficient * draft,
        published=True,
    )


def _rigid_body(hull: Hull, mass: float) -> Array:
    """Each hull is a uniform rod that carries half of the mass."""
    return np.diag([mass, mass, mass * (hull.length_m**2 / 12 + hull.spacing_m**2 / 4)])


def _float(hull: Hull, volume: float) -> tuple[float, float]:
    """Draft and prismatic coefficient of one hull that displaces `volume`."""
    design = hull.design_draft_m
    if volume < hull.design_volume_m3:
        # The power law that meets the design volume with the design waterplane.
        exponent = hull.block_coefficient / hull.waterplane_coefficient
        return design * (volume / hull.design_volume_m3) ** exponent, hull.prismatic_coefficient
    draft = design + (volume - hull.design_volume_m3) / hull.waterplane_area_m2  # Wall-sided.
    midship_area = hull.beam_m * (draft - design * (1 - hull.midship_coefficient))
    return draft, volume / (hull.length_m * midship_area)


def _holtrop(
    hull: Hull, draft: float, volume: float, prismatic: float, c15: float, density: float
) -> WaveDrag:
    """Equations 3.39 to 3.52, with no bulb or transom, and buoyancy amidships."""
    length, beam = hull.length_m, hull.beam_m
    fullness = beam / length
    if fullness < 0.11:
        c7 = 0.229577 * fullness**0.33333
    else:
        c7 = fullness if fullness < 0.25 else 0.5 - 0.0625 / fullness
    run = (1 - prismatic) * length
    entrance_deg = 1 + 89 * math.exp(
        -(fullness**-0.80856)
        * (1 - hull.waterplane_coefficient) ** 0.30484
        * (1 - prismatic) ** 0.6367
        * (run / beam) ** 0.34574
        * (100 * volume / length**3) ** 0.16302
    )
    c1 = 2223105 * c7**3.78613 * (draft / beam) ** 1.07961 * (90 - entrance_deg) ** -1.37565
    if prismatic < 0.8:
        c16 = 8.07981 * prismatic - 13.8673 * prismatic**2 + 6.984388 * prismatic**3
    else:
        c16 = 1.73014 - 0.7067 * prismatic
    m1 = 0.0140407 * length / draft - 1.75254 * volume ** (1 / 3) / length
    m1 -= 4.79323 * fullness + c16
    if m1 > -0.5 or not 0.01 < draft / beam < 10 or fullness > 0.5:
        raise InputError(
            f"a hull {length:g} m long and {beam:g} m wide that floats {draft:.3g} m deep is "
            "outside Holtrop and Mennen's wave formula. Check the mass and the hull's size, or "
            "give `coefficients`",
            place="hull",
        )
    return WaveDrag(
        scale=c1 * volume * density * GRAVITY,
        m1=m1,
        m2=c15 * prismatic**2,
        wavelength=1.446 * prismatic - 0.03 * min(length / beam, 12.0),
    )
