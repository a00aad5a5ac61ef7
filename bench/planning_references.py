"""What the planner is judged against. None of it uses the planner, or seahold's own geometry."""

from __future__ import annotations

import itertools
import json
from pathlib import Path

import numpy as np
import pyproj
import shapely
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components, dijkstra


def water_of(chart: Path, lat: float, lon: float):
    """The polygons of a GeoJSON file, in metres east and north of a place."""
    project = pyproj.Proj(proj="ortho", ellps="WGS84", lat_0=lat, lon_0=lon)
    document = json.loads(chart.read_text("utf-8"))
    shapes = [shapely.geometry.shape(f["geometry"]) for f in document.get("features", [document])]
    return shapely.transform(shapely.union_all(shapes), lambda xy: np.column_stack(project(*xy.T)))


def scattered(shape, count: int, seed: int) -> np.ndarray:
    """Places in a shape, as east + i north."""
    west, south, east, north = shape.bounds
    xy = np.random.default_rng(seed).uniform((west, south), (east, north), (50 * count, 2))
    return (xy @ [1, 1j])[shapely.contains_xy(shape, *xy.T)][:count]


def _xy(points: np.ndarray) -> np.ndarray:
    return np.stack([points.real, points.imag], axis=-1)


def shortest_lengths(free, places: np.ndarray) -> np.ndarray:
    """Between each two places, within a shape, on its visibility graph. GEOS tests each line."""
    corners, before, after = [], [], []
    for polygon in shapely.get_parts(free):
        for ring in shapely.get_rings(shapely.geometry.polygon.orient(polygon)):
            points = shapely.get_coordinates(ring)[:-1] @ [1, 1j]
            back, on = np.roll(points, 1) - points, np.roll(points, -1) - points
            reflex = (back.conj() * on).imag > 0
            corners += [points[reflex]]
            before += [back[reflex]]
            after += [on[reflex]]
    nodes = np.concatenate([places, *corners])
    back, on = (np.concatenate([0 * places, *sides]) for sides in (before, after))
    pairs = []
    for i, node in enumerate(nodes):
        line = (nodes[i + 1 :] - node).conj()
        here = (line * back[i]).imag * (line * on[i]).imag
        there = (line * back[i + 1 :]).imag * (line * on[i + 1 :]).imag
        pairs += [(i, i + 1 + j) for j in np.flatnonzero((here >= -1e-9) & (there >= -1e-9))]
    one, other = np.array(pairs).T
    roomy = free.buffer(1e-3, join_style="mitre")
    shapely.prepare(roomy)
    # A line with a sample of its points ashore needs no closer look.
    for share in (0.5, 0.25, 0.75, 0.1, 0.9):
        sample = nodes[one] + share * (nodes[other] - nodes[one])
        afloat = shapely.contains_xy(roomy, sample.real, sample.imag)
        one, other = one[afloat], other[afloat]
    seen = shapely.contains_properly(roomy, shapely.linestrings(_xy(nodes[np.c_[one, other]])))
    lengths = np.abs(nodes[one] - nodes[other])[seen]
    graph = coo_matrix((lengths, (one[seen], other[seen])), (len(nodes),) * 2).tocsr()
    return dijkstra(graph, directed=False, indices=range(len(places)))[:, : len(places)]


def by_brute_force(costs: np.ndarray) -> float:
    """The least cost from the first place, through every other, to the last."""
    count = len(costs) - 2
    rest = np.array(list(itertools.permutations(range(count - 1))), np.int8).reshape(-1, count - 1)
    least = np.inf
    for first in range(1, count + 1):
        order = np.delete(np.arange(1, count + 1, dtype=np.int8), first - 1)[rest]
        total = costs[0, first] + costs[first, order[:, 0]] + costs[order[:, -1], -1]
        least = min(least, (total + costs[order[:, :-1], order[:, 1:]].sum(axis=1)).min())
    return float(least)


def by_integer_program(costs: np.ndarray) -> float:
    """The same, proven by HiGHS: an assignment, with loops cut until one is left."""
    size = len(costs) - 1
    tour = costs[:-1, :-1].copy()
    tour[:, 0] = costs[:-1, -1]
    sums = np.vstack([np.kron(np.eye(size), np.ones(size)), np.kron(np.ones(size), np.eye(size))])
    rules, bounds = [LinearConstraint(sums, 1, 1)], Bounds(0, 1 - np.eye(size).ravel())
    one, other = np.triu_indices(size, 1)
    both = np.append(one * size + other, other * size + one)
    pairs = coo_matrix(
        (np.ones(len(both)), (np.tile(range(len(one)), 2), both)), (len(one), size**2)
    )
    rules.append(LinearConstraint(pairs, 0, 1))
    while True:
        found = milp(tour.ravel(), integrality=1, bounds=bounds, constraints=rules)
        loops, label = connected_components(found.x.reshape(size, size) > 0.5)
        if loops == 1:
            return float(found.fun)
        for inside in label == np.arange(loops)[:, None]:
            rules.append(LinearConstraint(np.outer(inside, inside).ravel(), 0, inside.sum() - 1))
