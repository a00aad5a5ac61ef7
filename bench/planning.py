"""The route planner on two real lakes: its routes, orders, predictions and speed.

    pip install pyvisgraph tqdm && python bench/planning.py [--full] [PART ...]

The parts are routes, energy, shear, order and speed. With --full there are 100 pairs on each lake,
more weathers and more orders. The lakes are read from ../shared/data/charts.
"""

from __future__ import annotations

import json
import multiprocessing
import resource
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import planning_references as references
import shapely

from seahold.core.errors import InputError
from seahold.formats.charts import read_chart
from seahold.formats.vessels import load_vessel
from seahold.geo.geodesy import LocalFrame
from seahold.gnc.guidance.path import places_of
from seahold.gnc.guidance.task import Place
from seahold.gnc.planning.planner import NoRoute, Planner, spot
from seahold.gnc.planning.settings import Settings, Weather
from seahold.sim.scenario import load_scenario
from seahold.sim.simulator import sail
from seahold.stack.request import Request
from seahold.stack.route_check import plan_mission
from seahold.tools.planning.exports import WRITERS

Row = tuple[str, str, str, str]

CHARTS = Path(__file__).resolve().parents[2] / "shared/data/charts"
MILLINOCKET, VASSIVIERE = "millinocket_lake", "lac_de_vassiviere"
ORIGINS = {MILLINOCKET: (45.769176, -68.810833), VASSIVIERE: (45.802176, 1.900405)}
CLEARANCE_M = 15.0
PEER_LIMIT_S = 10
WEATHERS = ((4, 320, 0.15, 110), (7, 200, 0.3, 45), (2, 90, 0.05, 180), (6, 30, 0.2, 250))
"""Wind and where it is from; current and where it goes."""


def planner_for(lake: str, chart: Path | None = None, **choices) -> Planner:
    areas = read_chart(chart or CHARTS / f"{lake}.geojson").areas(LocalFrame(*ORIGINS[lake]))
    return Planner(load_vessel("catamaran"), Settings(tuple(areas), CLEARANCE_M, **choices))


def outline(lake: str):
    return references.water_of(CHARTS / f"{lake}.geojson", *ORIGINS[lake])


def open_places(lake: str, count: int, seed: int) -> np.ndarray:
    """In the lake's largest stretch of water, 25 m or more from the shore."""
    parts = shapely.get_parts(outline(lake).buffer(-25))
    return references.scattered(max(parts, key=lambda part: part.area), count, seed)


def goal(at: complex) -> Place:
    return Place(at.real, at.imag, "goal", 3.0)


def judged(planner: Planner, water, pairs: int) -> tuple[float, float, int, int]:
    """The least clearance, the worst length over the shortest, and right and wrong refusals."""
    free = water.buffer(-planner.waters.clearance, quad_segs=8)
    places = references.scattered(free, 2 * pairs, seed=0)
    shortest, shore = references.shortest_lengths(free, places), water.boundary
    least, worst, refused = np.inf, 0.0, [0, 0]
    for i in range(0, len(places), 2):
        try:
            route = planner.route(places[i], [goal(places[i + 1])])
        except NoRoute:
            refused[int(shortest[i, i + 1] < np.inf)] += 1
            continue
        points = np.concatenate([places_of(stretch.path) for stretch in route])
        line = shapely.LineString(np.c_[points.real, points.imag]).simplify(1e-4)
        assert abs(points[0] - places[i]) + abs(points[-1] - places[i + 1]) < 0.01
        least = min(least, line.distance(shore))
        worst = max(worst, line.length / shortest[i, i + 1])
    return least, worst, *refused


def routes(full: bool) -> list[Row]:
    rows, pairs = [], 100 if full else 25
    for lake in (VASSIVIERE, MILLINOCKET)[: 1 + full]:
        least, worst, right, wrong = judged(planner_for(lake), outline(lake), pairs)
        what = f"Routes, {lake}, {pairs} pairs"
        rows += [
            (f"{what}: least clearance", f"{least:.2f} m", "15 m asked", ""),
            (f"{what}: longest", "", "the shortest path", f"{100 * (worst - 1):+.2f} %"),
            (f"{what}: refused", str(right + wrong), f"{right} have no route", ""),
        ]
    return rows


def energy(full: bool) -> list[Row]:
    """Planned, written as a .plan, and sailed from that file."""
    rows, frame = [], LocalFrame(*ORIGINS[VASSIVIERE])
    keys = ("wind_mps", "wind_from_deg", "current_mps", "current_to_deg")
    with tempfile.TemporaryDirectory() as folder:
        stations, planned = Path(folder, "stations.csv"), Path(folder, "route.plan")
        for seed, weather in enumerate(WEATHERS if full else WEATHERS[:1]):
            places = (frame.to_geodetic(z.real, z.imag) for z in open_places(VASSIVIERE, 20, seed))
            stations.write_text("lat,lon,hold_s\n" + "".join(f"{a},{b},60\n" for a, b in places))
            changes = [f"environment.{k}={v}" for k, v in zip(keys, weather, strict=True)]
            given = {"changes": (*changes, f"planner.clearance_m={CLEARANCE_M}"), "seed": seed}
            given |= {"world": "lake-survey", "chart": str(CHARTS / f"{VASSIVIERE}.geojson")}
            passage = plan_mission(load_scenario(Request(mission=str(stations), **given)), True)
            planned.write_text(WRITERS[".plan"](passage, []))
            run = sail(load_scenario(Request(mission=str(planned), **given))).summary
            ahead = passage.figures()
            what = f"20 stations, wind {weather[0]} m/s, current {weather[2]} m/s"
            aground = any(event["kind"] == "grounded" for event in run["events"])
            safety = "aground" if aground else f"{run['min_clearance_m']:.1f} m from the shore"
            rows.append((f"{what}: samples", str(run["samples_taken"]), "20", safety))
            for key, unit in (("energy_wh", "Wh"), ("duration_s", "s")):
                figures = f"{run[key]:,.0f} {unit} sailed", f"{ahead[key]:,.0f} {unit} predicted"
                rows.append(
                    (f"{what}: {unit}", *figures, f"{100 * (run[key] / ahead[key] - 1):+.1f} %")
                )
    return rows


def write_shear(path: Path, frame: LocalFrame, stream: float) -> None:
    """A stream that sets west along north = 0, is slack at 100 m and turns beyond."""
    lines = ["lat,lon,east_mps,north_mps"]
    for north in range(-200, 301, 25):
        lat = frame.to_geodetic(0.0, float(north))[0]
        for east in range(-200, 1401, 200):
            lon = frame.to_geodetic(float(east), 0.0)[1]
            lines.append(f"{lat},{lon},{stream * np.clip(north / 100 - 1, -1.4, 0.6)},0")
    path.write_text("\n".join(lines))


def upstream(grid: Path, cost: str, seconds: float, length: float = 1200.0) -> dict:
    """Sailed at the speed that takes so many seconds, from rest with the bow along the route."""
    speed, heading = length / seconds, 90.0
    for _ in range(4):
        changes = (
            "origin={lat: 45, lon: 5}",
            f"start.heading_deg={heading}",
            f"environment.current_grid={grid}",
            f"planner.cost={cost}",
            f"task.waypoints=[{{east_m: {length}, north_m: 0, speed_mps: {speed}}}]",
        )
        result = sail(load_scenario(Request("", changes=changes)))
        speed *= result.summary["duration_s"] / seconds
        heading = float(np.degrees(np.arctan2(*(result.path[20] - result.path[0]))))
    return result.summary


def shear(full: bool) -> list[Row]:
    rows = []
    for stream, seconds in ((1.0, 1200.0), (0.5, 900.0), (0.5, 1400.0)):
        with tempfile.TemporaryDirectory() as folder:
            write_shear(grid := Path(folder, "shear.csv"), LocalFrame(45.0, 5.0), stream)
            runs = [upstream(grid, cost, seconds) for cost in ("energy", "distance")]
        figures = [
            f"{r['energy_wh']:.1f} Wh, {r['distance_m']:,.0f} m, {r['duration_s']:,.0f} s"
            for r in runs
        ]
        change = runs[0]["energy_wh"] / runs[1]["energy_wh"] - 1
        what = f"Against {stream} m/s, sheared: energy route, shortest"
        rows.append((what, *figures, f"{100 * change:+.0f} %"))
    return rows


def excess(planner: Planner, places: np.ndarray, solver) -> float:
    """How much more the planner's round trip from the first place costs than the solver's."""
    home = Place(places[0].real, places[0].imag, "home", 3.0, kind="home")
    order = planner.reordered(places[0], [*map(goal, places[1:]), home])
    costs = planner.matrix(np.array([places[0], *map(spot, order)]), planner.speed_to(home))
    return float(np.trace(costs, 1) / solver(costs) - 1)


def order(full: bool) -> list[Row]:
    rows, seeds = [], range(5 if full else 1)
    windy = {"weather": Weather.from_compass(*WEATHERS[1]), "cost": "energy"}
    for cost, choices in (("distance", {}), ("energy", windy))[: 1 + full]:
        planner = planner_for(VASSIVIERE, **choices)
        for count, solver, peer in (
            (10, references.by_brute_force, "brute force"),
            (50, references.by_integer_program, "HiGHS, proven"),
        ):
            worst = max(
                excess(planner, open_places(VASSIVIERE, count + 1, s), solver) for s in seeds
            )
            what = f"Order of {count} by {cost}, worst of {len(seeds)}"
            rows.append((what, "", peer, f"{round(100 * worst, 6) + 0:+.2f} %"))
    return rows


def write_finer(path: Path, times: int) -> int:
    """Millinocket with each side cut in so many, and each new vertex moved by about 0.3 m."""
    rings = json.loads((CHARTS / f"{MILLINOCKET}.geojson").read_text())["geometry"]["coordinates"]
    random, finer = np.random.default_rng(0), []
    for ring in map(np.array, rings):
        points = np.linspace(ring[:-1], ring[1:], times, endpoint=False, axis=1)
        spacing = np.hypot(*np.diff(ring, axis=0).T)[:, None, None] / times
        points += random.normal(size=points.shape) * np.minimum(spacing / 5, 3e-6)
        finer.append(points.reshape(-1, 2).round(8).tolist())
    path.write_text(json.dumps({"type": "Polygon", "coordinates": [r + r[:1] for r in finer]}))
    return sum(map(len, finer))


def _ours(chart: Path | None, places: np.ndarray) -> tuple[float, float, float]:
    """CPU seconds from the file to the first route, the mean of later ones, and peak megabytes."""
    from seahold.stack.routing import router

    router(load_scenario(Request("lake-survey")).setup).warm_up()
    times = [time.process_time()]
    planner = planner_for(MILLINOCKET, chart)
    for start, end in places.reshape(-1, 2):
        planner.route(start, [goal(end)])
        times.append(time.process_time())
    status = Path("/proc/self/status").read_text()
    peak = int(status.split("VmHWM:")[1].split()[0]) / 1024
    return times[1] - times[0], float(np.diff(times[1:]).mean()), peak


def _peer(rings: list[np.ndarray], start: complex, end: complex) -> None:
    import pyvisgraph

    limit = int(time.process_time()) + PEER_LIMIT_S + 1
    resource.setrlimit(resource.RLIMIT_CPU, (limit, limit))
    graph = pyvisgraph.VisGraph()
    graph.build([[pyvisgraph.Point(*xy) for xy in ring[:-1]] for ring in rings], status=False)
    graph.shortest_path(*(pyvisgraph.Point(z.real, z.imag) for z in (start, end)))


def speed(full: bool) -> list[Row]:
    """Each in a process of its own, with its libraries and kernels already loaded."""
    planner, places = planner_for(MILLINOCKET), open_places(MILLINOCKET, 200, 0).reshape(-1, 2)
    places = places[~planner.roadmap.sight.sees(*places.T)][:30]  # Only pairs with land between.
    context = multiprocessing.get_context("spawn")
    with tempfile.TemporaryDirectory() as folder, context.Pool(1, maxtasksperchild=1) as pool:
        first, later, peak = pool.apply(_ours, (None, places))
        count = write_finer(fine := Path(folder, "fine.geojson"), 10)
        fine_first, fine_later, fine_peak = pool.apply(_ours, (fine, places))
        too_many, started = write_finer(fine, 30), time.process_time()
        try:
            read_chart(fine)
            refusal = "not refused"
        except InputError:
            refusal = f"refused in {time.process_time() - started:.2f} s"
    basin = max(planner.waters.basins, key=lambda part: part.area)
    rings = [shapely.get_coordinates(ring) for ring in shapely.get_rings(basin)]
    peer = context.Process(target=_peer, args=(rings, *places[0]))
    peer.start()
    peer.join()
    stopped = (peer.exitcode or 0) < 0
    verdict = (f"pyvisgraph: stopped after {PEER_LIMIT_S} s", "not the same work")
    if not stopped:
        verdict = ("pyvisgraph: " + ("failed" if peer.exitcode else f"under {PEER_LIMIT_S} s"), "")
    return [
        ("Millinocket, chart to route", f"{first:.2f} s, {peak:.0f} MB", *verdict),
        (
            "Millinocket, later routes",
            f"{1000 * later:.0f} ms",
            "the first",
            f"{first / later:.0f}× faster",
        ),
        (
            f"With {count:,} vertices, chart to route",
            f"{fine_first:.2f} s, {fine_peak:.0f} MB",
            "",
            "",
        ),
        (f"With {count:,} vertices, later routes", f"{1000 * fine_later:.0f} ms", "", ""),
        (f"With {too_many:,} vertices", refusal, "", ""),
    ]


PARTS = {part.__name__: part for part in (routes, energy, shear, order, speed)}


def measure() -> list[Row]:
    """Rows of what was measured, our figure, the peer's, and their ratio."""
    if not CHARTS.is_dir():
        return [*shear(False), ("Planning on real lakes", "no charts at ../shared/data", "", "")]
    return [row for part in PARTS.values() for row in part(False)]


if __name__ == "__main__":
    for name in [word for word in sys.argv[1:] if word != "--full"] or PARTS:
        for row in PARTS[name]("--full" in sys.argv):
            print("{:<58}{:<28}{:<28}{}".format(*row), flush=True)
