"""Gives a loading condition's mass and draft to a vessel file, for the simulator."""

from __future__ import annotations

import io
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML

from seahold.ballast import clipping
from seahold.ballast.floating import Afloat
from seahold.ballast.loading import Loading
from seahold.core.errors import InputError
from seahold.formats.bundled import locate
from seahold.formats.documents import MAX_BYTES, Document
from seahold.formats.text import read_bytes
from seahold.formats.vessels import vessel_from
from seahold.vessel.hydrodynamics import hydrodynamics

_RETUNE = 0.1
"""The change of mass beyond which the gains no longer suit."""


class Handover:
    """Reads the vessel at once, so that a bad one is refused before any planning."""

    def __init__(self, name: str | Path) -> None:
        self.path = locate("vessel", name)
        self.vessel = vessel_from(Document(self.path))

    def files(self, loading: Loading, state: Afloat, shown_as: Path) -> dict[str, bytes]:
        """vessel.yaml and the tables that it names. What to know goes to the case's notices."""
        ship, vessel, notices = state.ship, self.vessel, loading.file.notices
        outside = sum(weight.mass for weight in ship.weights if not weight.aboard)
        # The sea in a damaged tank moves with the hull, and keeps it as deep as it is.
        displaced = ship.density * ship.hull.cut(state.axes, state.level)[clipping.VOLUME]
        mass = _tidy(1000 * (displaced - outside))
        draft = _tidy(state.attitude.draft - loading.case.keel_z_m)
        if draft <= 0:
            raise loading.file.error("the keel is not below the waterline", ("keel_z_m",))

        editor = YAML()
        editor.preserve_quotes, editor.width = True, 4096
        editor.indent(mapping=2, sequence=4, offset=2)
        document = Document(self.path)
        content = editor.load(document.text)
        changes: dict[str, Any] = {"mass_kg": mass, "water_density_kgpm3": 1000 * ship.density}
        ratio = mass / vessel.mass_kg
        if vessel.coefficients:
            matrix = [[_tidy(ratio * v) for v in row] for row in vessel.coefficients.mass_matrix]
            changes["coefficients"] = {"mass_matrix": matrix}
            if vessel.seakeeping is not None:
                changes["seakeeping"] = {"draft_m": draft}
        _update(content, changes)
        document.merge(changes, str(self.path))
        try:
            model = hydrodynamics(vessel_from(document))
        except InputError as error:
            cause = f"it cannot be loaded to {mass:,.6g} kg: {error.cause}"
            raise InputError(cause, self.path, error.place) from None

        files = {}
        for index, thruster in enumerate(content["thrusters"]):
            if isinstance(table := thruster.get("efficiency"), str):
                name = f"efficiency-{index + 1}.csv"
                files[name] = read_bytes(self.path.parent / table, MAX_BYTES)
        for index, thruster in enumerate(content["thrusters"]):
            if (name := f"efficiency-{index + 1}.csv") in files:
                thruster["efficiency"] = name
        text = io.StringIO()
        editor.dump(content, text)

        length = float(ship.hull.size[0])
        if not 0.8 < length / vessel.length_m < 1.25:
            notices.append(
                f"The case's hull is {length:.4g} m long and {vessel.name} {vessel.length_m:g} m: "
                "check that they are the same vessel."
            )
        if model.draft and vessel.hull and abs(model.draft / draft - 1) > 0.02:
            notices.append(
                f"The simulator floats {vessel.name} at {model.draft:.3g} m, by its `hull` "
                f"section. The case's hull floats at {draft:.3g} m."
            )
        if vessel.coefficients and vessel.seakeeping is None:
            notices.append(f"{vessel.name} has no `seakeeping` section, so only its mass changed.")
        if abs(ratio - 1) > _RETUNE and vessel.gains:
            notices.append(
                f"The mass changed by {ratio - 1:+.0%}: run `seahold tune {shown_as}` first."
            )
        return {"vessel.yaml": text.getvalue().encode(), **files}


def _tidy(value: float) -> float:
    return float(f"{value:.7g}")


def _update(content: Any, changes: Any) -> None:
    """Value by value, which keeps the comments and the layout of lists."""
    for key, value in changes.items() if isinstance(changes, dict) else enumerate(changes):
        if isinstance(value, dict | list):
            _update(content[key], value)
        elif isinstance(content, list) or content.get(key) != value:
            content[key] = int(value) if value.is_integer() else value
