"""`seahold vessel`, `seahold tune` and `seahold list`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from seahold.cli.console import (
    Force,
    Json,
    VesselArgument,
    figure_rows,
    print_json,
    print_notices,
    print_table,
)
from seahold.core.errors import InputError

if TYPE_CHECKING:
    from seahold.vessel.description import Vessel

_TRIAL_S = 300.0


def vessel(
    name: VesselArgument,
    mass: Annotated[
        float | None, typer.Option(metavar="KG", help="Load it to this mass instead.")
    ] = None,
    thrust: Annotated[
        float | None, typer.Option(metavar="N", help="Run 300 s from rest under this total thrust.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Show a vessel's model, and what it can do."""
    from seahold.formats.bundled import locate
    from seahold.formats.documents import Document
    from seahold.formats.vessels import vessel_from
    from seahold.vessel.hydrodynamics import hydrodynamics
    from seahold.vessel.trim import speed_trial

    document = Document(locate("vessel", name))
    described = vessel_from(document)
    if mass is not None:
        if described.hull is None:
            raise InputError(f"{name} gives its coefficients, which no mass changes", "--mass")
        document.change(["mass_kg"], mass, "--mass")
        described = vessel_from(document)
    model = hydrodynamics(described)
    figures = {
        "mass_kg": described.mass_kg,
        "length_m": described.length_m,
        "beam_m": described.beam_m,
        "draft_m": model.draft or (described.seakeeping.draft_m if described.seakeeping else None),
        **(_on_station if described.dp else _under_way)(described),
    }
    trial = {}
    if thrust is not None:
        if not abs(thrust) <= 10 * described.mass_kg:
            raise InputError(f"{thrust:g} N is not a thrust that this model can take", "--thrust")
        trial = dict(
            zip(("speed_mps", "distance_m"), speed_trial(described, thrust, _TRIAL_S), strict=True)
        )
    notices = document.notices
    if model.published and described.mass_kg != 300:
        notices.append("Away from 300 kg, the published model holds for straight running only.")
    print_notices(notices)
    matrix = model.mass_matrix.tolist()
    if as_json:
        names = {"name": described.name, "thrusters": described.thruster_names}
        print_json({**names, "mass_matrix": matrix, **figures, **trial, "notices": notices})
        return
    print_table(described.name, figure_rows(figures))
    axes = ("surge", "sway", "yaw")
    rows = [(axis, *(f"{v:.6g}" for v in row)) for axis, row in zip(axes, matrix, strict=True)]
    print_table("Mass matrix, with added mass (kg, kg·m, kg·m²)", rows, ("", *axes))
    if trial:
        print_table(f"After {_TRIAL_S:g} s from rest under {thrust:g} N", figure_rows(trial))


def _under_way(described: Vessel) -> dict[str, float]:
    from seahold.vessel.handling import handling

    limits = handling(described)
    return {
        "bollard_pull_n": limits.ahead,
        "cruise_speed_mps": limits.cruise_speed,
        "top_planned_speed_mps": limits.top_speed,
        "turn_radius_at_cruise_m": 1 / max(limits.curvature_at(limits.cruise_speed), 1e-9),
        "pivot_rate_radps": limits.pivot_rate,
    }


def _on_station(described: Vessel) -> dict[str, float]:
    from seahold.vessel.capacity import capacity
    from seahold.vessel.positioning import pace

    most, settings = capacity(described), pace(described)
    return {
        "bollard_pull_n": most.ahead,
        "pull_abeam_n": most.abeam,
        "cruise_speed_mps": settings.speed,
        "turn_rate_radps": settings.turn_rate,
        "bandwidth_radps": settings.bandwidth,
        "damping_ratio": settings.damping_ratio,
    }


def tune(
    name: VesselArgument,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write a tuned copy, and leave VESSEL.")
    ] = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Write nothing.")] = False,
    force: Force = False,
    as_json: Json = False,
) -> None:
    """Find a vessel's controller gains by H∞ synthesis, and store them in its file."""
    from seahold.formats.bundled import bundled, locate
    from seahold.formats.documents import Document
    from seahold.formats.output import check_file, write_file
    from seahold.formats.vessels import vessel_from, with_section
    from seahold.gnc.control import synthesis

    document = Document(locate("vessel", name))
    if out and not dry_run:
        check_file(out, force)
    print_notices(document.notices)
    document.data.pop("gains", None)
    described = vessel_from(document)
    if described.dp:
        raise InputError(
            "a DP vessel needs no tuning: its gains follow from its model, and `seahold vessel` "
            "shows them. To change them, set dp.bandwidth_radps",
            document.path,
        )
    design = synthesis.tune(described)
    gains = design.gains.model_dump(exclude_none=True)
    target = None if dry_run else out or (None if name in bundled("vessel") else document.path)
    if target:
        write_file(target, with_section(document, "gains", gains, target), force or not out)
    norms = {"norm": design.norm, "least_norm": design.least_norm}
    if as_json:
        poles = [[pole.real, pole.imag] for pole in design.poles]
        print_json({"gains": gains, **norms, "poles": poles, "file": target and str(target)})
        return
    print_table(f"Gains for {name}", [(key, f"{value:g}") for key, value in gains.items()])
    rows = [
        ("H∞ norm of these gains", f"{design.norm:.3f}"),
        ("Least norm, with every state fed back", f"{design.least_norm:.3f}"),
        ("Slowest pole, with thruster lag", f"{max(p.real for p in design.poles):.3f} /s"),
    ]
    print_table("Velocity loop", rows)
    print(f"Stored in {target}." if target else "Nothing was stored. --out FILE writes a copy.")


def list_bundled(as_json: Json = False) -> None:
    """List the bundled worlds, vessels, on-board settings, cases and campaigns."""
    from seahold.formats.bundled import bundled
    from seahold.formats.documents import Document

    found = {
        f"{kind}s".replace(" ", "_"): [
            {"name": name, "description": Document(file).data["description"], "file": str(file)}
            for name, file in bundled(kind).items()
        ]
        for kind in ("world", "vessel", "settings file", "mooring case", "ballast case", "campaign")
    }
    if as_json:
        print_json(found)
        return
    for kind, entries in found.items():
        title = f"{kind.capitalize().replace('_', ' ')}, in {Path(entries[0]['file']).parent}"
        print_table(title, [(entry["name"], entry["description"]) for entry in entries])
