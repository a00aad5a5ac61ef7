"""Builds a ship and its present loading from a case."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from seahold.ballast import clipping, solids
from seahold.ballast.case import Case, Shape, TankEntry
from seahold.ballast.case_file import CaseFile, find_tank
from seahold.ballast.floating import Afloat, incline, settle
from seahold.ballast.hydrostatics import Attitude
from seahold.ballast.ship import SEA, Ship, Tank, Weight
from seahold.ballast.solids import Solid, place_of
from seahold.ballast.wording import number
from seahold.core.errors import InputError, suggest
from seahold.core.signals import Array
from seahold.formats.bundled import locate
from seahold.formats.documents import Keys
from seahold.formats.meshes import MAX_TRIANGLES
from seahold.formats.tank_tables import AMOUNTS
from seahold.formats.text import clean_label, quoted

_KN_PER_TONNE = 9.80665
_ROUNDING = 0.005
"""Of a tank's capacity: how far a rounded amount may overfill it, or two amounts disagree."""
_SEA_NAMES = {SEA, "seawater", "sea", "sw", "ballast", "water ballast", "ballast water", "wb"}


@dataclass(frozen=True)
class Loading:
    """A ship with its tanks as they are filled now, and the case that it was built from."""

    file: CaseFile
    case: Case
    ship: Ship
    fills: Array

    def require_weights(self) -> None:
        if not sum(weight.mass_t for weight in self.case.weights):
            raise self.file.error("give the vessel's weight without its liquids", ("weights",))

    def afloat(self) -> Afloat:
        """As it is loaded now."""
        self.require_weights()
        state = settle(self.ship, self.fills)
        self.ship.hull.require_tight(state.axes[2], state.level)
        return state

    def target(self) -> Attitude:
        """Without a draft in the case, it is the one that keeps the present displacement."""
        wanted, ship = self.case.target, self.ship
        heel, trim = math.radians(wanted.heel_deg), math.radians(wanted.trim_deg)
        if wanted.draft_m is None:
            target = incline(ship, self.fills, heel, trim, None).attitude
        else:
            target = Attitude(wanted.draft_m, heel, trim, ship.draft_x)
        axes, level = target.plane()
        ship.hull.require_tight(axes[2], level)
        return target


def load_case(
    name: str | Path,
    changes: Sequence[str] = (),
    fillings: Path | None = None,
    objective: str = "",
) -> Loading:
    """A bundled case by its name, or a case file by its path. `changes` are as for `--set`."""
    path = locate("ballast case", name)
    if path.suffix.lower() in (".stl", ".obj", ".gz", ".csv"):
        raise InputError("give a case: a YAML file that names the hull, weights and tanks", path)
    file = CaseFile(path, changes, fillings)
    if objective:
        file.change(["objective"], objective, "--objective")
    case = file.validate(Case)
    shapes = _solids(file, "hull", case.hull)
    hull = solids.joined(shapes)
    tanks, fills = _tanks(file, case, hull)
    weights = [Weight(w.mass_t, w.centre_m, w.length_m) for w in case.weights]
    for load in case.loads:
        if load.force_kn and load.at_m and load.force_kn[2]:
            weights.append(Weight(-load.force_kn[2] / _KN_PER_TONNE, load.at_m, aboard=False))
    openings = np.array([opening.at_m for opening in case.openings]).reshape(-1, 3)
    density = case.water_density_tpm3
    ship = Ship(hull, weights, tanks, density, openings=openings, draft_x=case.draft_at_x_m)
    if case.loads:
        ship = replace(ship, couple=_couple(case, ship, fills))
    return Loading(file, case, ship, fills)


def _couple(case: Case, ship: Ship, fills: Array) -> tuple[float, float]:
    """A level force is resisted at half the draft, unless the case says where."""
    draft = case.target.draft_m
    if draft is None:
        draft = incline(ship, fills, 0.0, 0.0, None).attitude.draft
    heel = trim = 0.0
    for load in case.loads:
        heel, trim = heel + load.heel_moment_knm, trim + load.trim_moment_knm
        if load.force_kn and load.at_m:
            resisted = load.resisted_at_z_m
            arm = load.at_m[2] - ((case.keel_z_m + draft) / 2 if resisted is None else resisted)
            heel, trim = heel - load.force_kn[1] * arm, trim + load.force_kn[0] * arm
    return heel / _KN_PER_TONNE, trim / _KN_PER_TONNE


def _solids(file: CaseFile, key: str, shapes: Sequence[Shape]) -> list[Solid]:
    built: list[Solid] = []
    for index, shape in enumerate(shapes):
        built.append(_solid(file, (key, index), shape))
        if sum(len(solid.triangles) for solid in built) > MAX_TRIANGLES:
            raise file.error(f"together they have more than {MAX_TRIANGLES:,} triangles", (key,))
    for earlier, later, point in solids.overlaps(built) if built else ():
        other = getattr(shapes[earlier], "name", None) or f"{key}.{earlier}"
        cause = f"it overlaps {quoted(other)} {place_of(point)}. They may only touch"
        raise file.error(cause, (key, later))
    return built


def _solid(file: CaseFile, keys: Keys, shape: Shape) -> Solid:
    if shape.x_m and shape.y_m and shape.z_m:
        low, high = np.transpose([shape.x_m, shape.y_m, shape.z_m]) + shape.offset_m
        if shape.cylinder:
            return solids.cylinder(low, high, "xyz".index(shape.cylinder))
        return solids.box(low, high)
    from seahold.ballast.repair import load_solid

    return load_solid(file.beside((*keys, "mesh")), file.notices, shape.mesh_units, shape.offset_m)


def _tanks(file: CaseFile, case: Case, hull: Solid) -> tuple[list[Tank], Array]:
    names = [clean_label(entry.name) for entry in case.tanks]
    for index, name in enumerate(names):
        if name.casefold() in ("", "sea"):
            cause = "a tank needs a name, and in a plan 'sea' is the sea"
            raise file.error(cause, ("tanks", index, "name"))
        if name.casefold() in map(str.casefold, names[:index]):
            raise file.error(f"{quoted(name)} is used twice", ("tanks", index, "name"))
    densities = {_liquid(name): value for name, value in case.densities_tpm3.items()}
    if densities.setdefault(SEA, case.water_density_tpm3) != case.water_density_tpm3:
        raise file.error("sea water has water_density_tpm3", ("densities_tpm3",))
    densities.setdefault("fresh water", 1.0)
    tanks, fills = [], []
    for index, solid in enumerate(_solids(file, "tanks", case.tanks)):
        entry, keys = case.tanks[index], ("tanks", index)
        if solid.rims:
            cause = f"a tank must be closed, and this is open {place_of(solid.rims[0].points[0])}"
            raise file.error(cause, (*keys, "mesh"))
        if (point := solids.point_outside(solid, hull)) is not None:
            place = f"{quoted(entry.name)} reaches outside the hull, {place_of(point)}"
            file.notices.append(f"Tank {place}.")
            if names[index].casefold() in (clean_label(n).casefold() for n in case.damaged):
                raise file.error(f"{place}, where it has no buoyancy to lose", ("damaged",))
        liquid = _liquid(entry.liquid)
        if liquid not in densities:
            cause = f"densities_tpm3 has no {quoted(liquid)}. {suggest(liquid, densities)}"
            raise file.error(cause, (*keys, "liquid"))
        tank = Tank(
            name=names[index],
            solid=solid.times(entry.permeability),
            liquid=liquid,
            density=densities[liquid],
            least=entry.min_fill,
            most=entry.max_fill,
            rate=(entry.pump_m3ph or case.pumps.rate_m3ph) / 3600,
            state="locked" if entry.locked else "free",
        )
        tanks.append(tank)
        fills.append(_fill(file, keys, entry, tank))
    _breach(file, case, tanks, fills)
    return tanks, np.array(fills, float)


def _liquid(name: str) -> str:
    name = clean_label(name.replace("_", " ").replace("-", " ")).casefold()
    return SEA if name in _SEA_NAMES else name


def _fill(file: CaseFile, keys: Keys, entry: TankEntry, tank: Tank) -> float:
    solid, first = tank.solid, None
    full = (solid.volume * tank.density, solid.volume, 1.0, solid.size[2])
    for key, most in zip(AMOUNTS, full, strict=True):
        if (amount := getattr(entry, key)) is None:
            continue
        if amount > most * (1 + _ROUNDING):
            raise file.error(f"{amount:g} is more than full, which is {most:.6g}", (*keys, key))
        fill = min(amount / most, 1.0)
        if key == "sounding_m":
            fill = solid.cut(np.eye(3), solid.bounds[0, 2] + amount)[clipping.VOLUME] / solid.volume
        first = first or (key, fill)
        if abs(fill - first[1]) > 2 * _ROUNDING:
            cause = f"this fills the tank to {fill:.1%}, and {first[0]} to {first[1]:.1%}"
            raise file.error(cause, (*keys, key))
    return float(min(first[1], 1.0)) if first else 0.0


def _breach(file: CaseFile, case: Case, tanks: list[Tank], fills: list[float]) -> None:
    for state, names in (("flooded", case.flooded), ("damaged", case.damaged)):
        for place, name in enumerate(names):
            try:
                index = find_tank(name, (tank.name for tank in tanks))
            except ValueError as error:
                raise file.error(str(error), (state, place)) from None
            tank = tanks[index]
            if tank.state in ("flooded", "damaged"):
                raise file.error(f"{quoted(name)} is {tank.state} already", (state, place))
            if tank.liquid != SEA and fills[index]:
                lost = fills[index] * tank.solid.volume * tank.density
                file.notices.append(f"{name} loses its {number(lost)} t of {tank.liquid}.")
            sea = replace(tank, liquid=SEA, density=case.water_density_tpm3)
            tanks[index] = replace(sea, state="flooded" if state == "flooded" else "damaged")
            fills[index] = float(state == "flooded")
