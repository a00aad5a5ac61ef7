"""`seahold hull`."""

from __future__ import annotations

import math
from pathlib import Path
from typing import Annotated, Any

import typer

from seahold.cli.console import Force, Json, figure_rows, print_json, print_notices, print_table
from seahold.core.errors import InputError


def _option(text: str, *names: str) -> Any:
    return typer.Option(*names, help=text, metavar="X")


def hull(
    length: Annotated[float, _option("Waterline length, m.")] = 5.84,
    overall_length: Annotated[
        float | None, _option("Length over all, m. [default: 4.3 % more]")
    ] = None,
    length_to_beam: Annotated[float, _option("Of one hull, on the waterline.")] = 20.0,
    beam_to_draft: Annotated[float, _option("Of one hull.")] = 1.9,
    midship: Annotated[float, _option("Midship coefficient: 0.5 is a V, 0.785 an ellipse.")] = 0.5,
    prismatic: Annotated[float, _option("Prismatic coefficient.")] = 0.59,
    waterplane: Annotated[float, _option("Waterplane coefficient.")] = 0.71,
    length_to_spacing: Annotated[float, _option("Length over all to hull spacing.")] = 2.2,
    mass: Annotated[float | None, _option("Loaded, kg. [default: the design displacement]")] = None,
    thrust: Annotated[
        float | None, _option("Of each thruster, N. [default: from the mass]")
    ] = None,
    exact: Annotated[
        bool, typer.Option("--exact", help="Do not round beam and draft to two figures.")
    ] = False,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write a tuned vessel file.")
    ] = None,
    mesh: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write both hulls as STL or OBJ.")
    ] = None,
    force: Force = False,
    as_json: Json = False,
) -> None:
    """Size a catamaran from its ratios, and write a vessel file that can sail."""
    for name, value in dict(locals()).items():
        if isinstance(value, float) and not (math.isfinite(value) and 1e-3 <= value <= 1e9):
            raise InputError(f"{value:g} is not a usable size", "--" + name.replace("_", "-"))

    from pydantic import ValidationError

    from seahold.formats.output import check_file, write_file
    from seahold.formats.vessels import vessel_text
    from seahold.vessel.hydrodynamics import hydrodynamics
    from seahold.vessel.sizing import Ratios, fit_out, size_hull

    for path in filter(None, (out, mesh)):
        check_file(path, force)
    if out and mesh and out.resolve() == mesh.resolve():
        raise InputError("--out names the same file", "--mesh")
    overall = overall_length or length * 6.09 / 5.84
    if overall < length:
        raise InputError("this is less than the waterline length", "--overall-length")
    shape = (length_to_beam, beam_to_draft, midship, prismatic, waterplane, length_to_spacing)
    ratios = Ratios(length, overall, *shape)
    try:
        sized = size_hull(ratios, exact)
        vessel = fit_out(out.stem if out else "catamaran", sized, mass, thrust)
    except ValidationError as failure:
        problem = failure.errors()[0]
        place = ".".join(map(str, problem["loc"] or problem["ctx"]["keys"]))
        raise InputError(problem["msg"].replace("Input should", "should"), place=place) from None
    figures = {
        "length_m": length,
        "overall_length_m": overall,
        "beam_m": sized.beam_m,
        "design_draft_m": sized.design_draft_m,
        "midship_area_m2": midship * sized.beam_m * sized.design_draft_m,
        "volume_m3": sized.design_volume_m3,
        "block_coefficient": sized.block_coefficient,
        "waterplane_area_m2": sized.waterplane_area_m2,
        "spacing_m": sized.spacing_m,
        "mass_kg": vessel.mass_kg,
        "draft_m": hydrodynamics(vessel).draft,
        "max_thrust_n": vessel.thrusters[0].max_thrust_n,
    }
    texts = {}
    if mesh:
        from seahold.formats.meshes import mesh_text
        from seahold.vessel.lines import catamaran_mesh

        depth = 2 * max(sized.design_draft_m, figures["draft_m"] or 0.0)
        texts[mesh] = mesh_text(catamaran_mesh(sized, depth), mesh)
    if out:
        from seahold.gnc.control.synthesis import tune

        tuned = vessel.model_copy(update={"gains": tune(vessel).gains})
        texts[out] = vessel_text(tuned)
    for path, text in texts.items():
        write_file(path, text, force)
    print_notices(ratios.cautions())
    if as_json:
        files = {"file": str(out) if out else None, "mesh": str(mesh) if mesh else None}
        print_json({**figures, **files, "notices": ratios.cautions()})
        return
    print_table("Catamaran (areas and volume are of one hull)", figure_rows(figures))
    print(f"Sail it: seahold run lake-survey --vessel {out}" if out else "Save it with --out FILE.")
    if mesh:
        print(f"Float it: seahold hydrostatics {mesh} --draft {sized.design_draft_m:g}")
