"""Hydrostatics and GZ against NavalToolbox, and the growth to ten times the triangles and tanks.

    pip install navaltoolbox && python bench/ballast.py [DTMB5415.stl]

NavalToolbox is AGPL, and is imported here alone. Both read the same file, outside the timing, and
take turns. Times are the least of several, of CPU. The peer has threads, so GZ is also timed by
the clock, which means little on a busy machine.
"""

from __future__ import annotations

import math
import sys
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np
from trimesh.remesh import subdivide

from seahold.ballast import solids
from seahold.ballast.case import WayLimits
from seahold.ballast.hydrostatics import Attitude, hydrostatics
from seahold.ballast.loading import load_case
from seahold.ballast.planner import plan
from seahold.ballast.repair import load_solid
from seahold.ballast.sequence import pump
from seahold.ballast.ship import Ship, Weight
from seahold.ballast.stability import gz_curve

Row = tuple[str, str, str, str]

MESH = Path(__file__).resolve().parents[2] / "shared/data/hulls/dtmb5415.stl"
DRAFT_M, MASS_T, CENTRE_M = 6.15, 8635.0, (71.67, 0.0, 7.555)
HEELS_DEG = [float(angle) for angle in range(0, 61, 5)]
GROWTH = 10


def least_ms(
    repeats: int, *calls: Callable[[], object], clock: Callable[[], float] = time.process_time
) -> list[float]:
    least = [math.inf] * len(calls)
    for _ in range(repeats):
        for index, call in enumerate(calls):
            started = clock()
            call()
            least[index] = min(least[index], 1e3 * (clock() - started))
    return least


def volume(hull: solids.Solid) -> float:
    return hydrostatics(hull, Attitude(DRAFT_M), kg=CENTRE_M[2])["volume_m3"]


def levers(hull: solids.Solid) -> np.ndarray:
    return gz_curve(Ship(hull, [Weight(MASS_T, CENTRE_M)]), np.zeros(0), HEELS_DEG).gz


def verdict(what: str, ratio: float) -> str:
    """The peer's hydrostatics include form coefficients and sectional areas. Ours do not."""
    return "not the same work" if "hydrostatics" in what else f"{ratio:.0f}× faster"


def against_peer(mesh: Path, hull: solids.Solid) -> list[Row]:
    import navaltoolbox as peer

    vessel = peer.Vessel(peer.Hull(str(mesh)))
    statics, stability = peer.HydrostaticsCalculator(vessel), peer.StabilityCalculator(vessel)

    def its_volume() -> float:
        return statics.from_draft(DRAFT_M, vcg=CENTRE_M[2]).volume

    def its_levers() -> list[float]:
        return stability.gz_curve(1000 * MASS_T, CENTRE_M, HEELS_DEG).values()

    np.testing.assert_allclose(volume(hull), its_volume(), rtol=1e-4)
    np.testing.assert_allclose(levers(hull), its_levers(), atol=0.002)
    times = {
        "DTMB 5415 hydrostatics": least_ms(50, lambda: volume(hull), its_volume),
        "DTMB 5415 GZ at 13 angles": least_ms(15, lambda: levers(hull), its_levers),
        "DTMB 5415 GZ, by the clock": least_ms(
            15, lambda: levers(hull), its_levers, clock=time.perf_counter
        ),
    }
    return [
        (what, f"{ours:.3g} ms", f"NavalToolbox {its:.3g} ms", verdict(what, its / ours))
        for what, (ours, its) in times.items()
    ]


def finer(hull: solids.Solid) -> solids.Solid:
    """Every face in four, and half of those in four again."""
    points = hull.triangles.reshape(-1, 3)
    points, faces = subdivide(points, np.arange(len(points)).reshape(-1, 3))
    points, faces = subdivide(points, faces, np.arange(0, len(faces), 2))
    return solids.Solid.of(points[faces])


def planning(slices: int) -> Callable[[], None]:
    """The platform heeled by 2°, with each tank cut across into `slices`."""
    loading = load_case("semisub", ["target.heel_deg=2"])
    tanks = []
    for tank in loading.ship.tanks:
        low, high = tank.solid.bounds
        step = np.array([(high[0] - low[0]) / slices, 0, 0])
        boxes = [solids.box(low + k * step, high - (slices - 1 - k) * step) for k in range(slices)]
        tanks += [replace(tank, solid=box) for box in boxes]
    ship, fills = replace(loading.ship, tanks=tanks), np.repeat(loading.fills, slices)

    def work() -> None:
        found = plan(ship, fills, loading.target())
        assert not found.stopped_by
        pump(ship, fills, found.afloat, WayLimits(), together=False)

    return work


def measure(mesh: Path = MESH) -> list[Row]:
    hull = load_solid(mesh, [])
    fine = finer(hull)
    faces = f"{len(hull.triangles):,} to {len(fine.triangles):,} triangles"
    growths = {
        f"Hydrostatics, {faces}": least_ms(50, lambda: volume(hull), lambda: volume(fine)),
        f"GZ, {faces}": least_ms(15, lambda: levers(hull), lambda: levers(fine)),
        f"Ballast plan, 44 to {44 * GROWTH} tanks": least_ms(5, planning(1), planning(GROWTH)),
    }
    return against_peer(mesh, hull) + [
        (what, f"{small:.3g} to {large:.4g} ms", "", f"{large / small:.1f}× as long")
        for what, (small, large) in growths.items()
    ]


if __name__ == "__main__":
    for row in measure(*map(Path, sys.argv[1:2])):
        print("{:<44}{:<22}{:<26}{}".format(*row))
