"""Gives a loading condition's mass and draft to a vessel file, for the simulator."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from seahold.ballast import clipping
from seahold.ballast.floating import Afloat
from seahold.ballast.loading import Loading
from seahold.ballast.wording import number
from seahold.core.errors import InputError
from seahold.formats.bundled import locate
from seahold.formats.documents import Document
from seahold.formats.vessels import vessel_from, vessel_text
from seahold.vessel.description import Vessel
from seahold.vessel.hydrodynamics import hydrodynamics

_KG_PER_TONNE = 1000
# Shares by which mass, length and draft may differ without a notice.
_OTHER_MASS, _OTHER_LENGTH, _OTHER_DRAFT = 0.1, 0.2, 0.02


class VesselExport:
    """Reads the vessel at once, so that a bad one is refused before any planning."""

    def __init__(self, name: str | Path) -> None:
        self.path = locate("vessel", name)
        self.vessel = vessel_from(Document(self.path))

    def text(self, loading: Loading, state: Afloat) -> str:
        """A vessel file that needs no other. What to know goes to the case's notices."""
        ship, vessel = state.ship, self.vessel
        outside = sum(weight.mass for weight in ship.weights if not weight.aboard)
        # The sea in a damaged tank moves with the hull, and keeps it as deep as it is.
        displaced = ship.density * ship.hull.cut(state.axes, state.level)[clipping.VOLUME]
        mass = _tidy(_KG_PER_TONNE * (displaced - outside))
        draft = _tidy(state.attitude.draft - loading.case.keel_z_m)
        if draft <= 0:
            raise loading.file.error("the keel is not below the waterline", ("keel_z_m",))

        changes: dict[str, Any] = {
            "mass_kg": mass,
            "water_density_kgpm3": _tidy(_KG_PER_TONNE * ship.density),
        }
        if vessel.coefficients:
            ratio = mass / vessel.mass_kg
            matrix = [[_tidy(ratio * v) for v in row] for row in vessel.coefficients.mass_matrix]
            changes["coefficients"] = {"mass_matrix": matrix}
        if vessel.seakeeping:
            changes["seakeeping"] = {"draft_m": draft}
        document = Document(self.path)
        document.merge(changes, str(self.path))
        try:
            loaded = vessel_from(document)
        except InputError as error:
            cause = f"it cannot be loaded to {number(mass)} kg: {error.cause}"
            raise InputError(cause, self.path, error.place) from None
        loading.file.notices += self._cautions(loaded, float(ship.hull.size[0]), draft)
        return vessel_text(loaded)

    def _cautions(self, loaded: Vessel, length: float, draft: float) -> list[str]:
        cautions, name = [], loaded.name
        if abs(length / loaded.length_m - 1) > _OTHER_LENGTH:
            cautions.append(
                f"The case's hull is {length:.4g} m long and {name} {loaded.length_m:g} m: "
                "check that they are the same vessel."
            )
        floats = hydrodynamics(loaded).draft
        if floats and abs(floats / draft - 1) > _OTHER_DRAFT:
            cautions.append(
                f"The simulator floats {name} at {floats:.3g} m, by its `hull` section. "
                f"The case's hull floats at {draft:.3g} m."
            )
        if not floats and not loaded.seakeeping:
            cautions.append(f"{name} has no `seakeeping` section, so only its mass changed.")
        change = loaded.mass_kg / self.vessel.mass_kg - 1
        if abs(change) > _OTHER_MASS and loaded.gains:
            cautions.append(f"The mass changed by {change:+.0%}: run `seahold tune` on the copy.")
        return cautions


def _tidy(value: float) -> float:
    return float(f"{value:.7g}")
