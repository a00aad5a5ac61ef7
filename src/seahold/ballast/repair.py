"""Meshes as they come: welds their corners, turns their faces outward and finds their holes."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from seahold.ballast.clipping import Indices
from seahold.ballast.solids import Rim, Solid, overlaps, place_of
from seahold.core.errors import InputError
from seahold.core.signals import Array
from seahold.formats.meshes import read_mesh
from seahold.formats.text import counted

# As shares of the mesh's greatest extent:
_WELD = 1e-7
_SEAM = 1e-4
_MOST_OPEN_EDGES = 100_000
_MOST_BODIES = 1000
_LONGEST_M = 500


def load_solid(
    path: Path, notices: list[str], units: str = "m", offset: Sequence[float] = (0.0, 0.0, 0.0)
) -> Solid:
    solid = repaired(read_mesh(path, units) + np.array(offset), str(path), notices)
    if units == "m" and solid.size.max() > _LONGEST_M:
        size = f"{solid.size.max():,.0f} m"
        notices.append(f"{path}: read in metres, it is {size} across. If it is in mm, say so.")
    return solid


def repaired(triangles: Array, source: str, notices: list[str]) -> Solid:
    """Each body of the mesh faces outward. Seams between patches are not holes."""
    extent = float(np.ptp(triangles, axis=(0, 1)).max())
    points, faces = _welded(triangles, extent)
    if not len(faces):
        raise InputError("the mesh encloses no volume", source)
    edges, names = _edges(faces)
    loose = np.flatnonzero(np.bincount(names)[names] == 1)
    if len(loose) > _MOST_OPEN_EDGES:
        cause = f"the mesh has {len(loose):,} open edges: weld its faces, and export it again"
        raise InputError(cause, source)
    seams = loose[_seams(points[edges[loose]], _SEAM * extent)]
    loose = np.setdiff1d(loose, seams[:, 0])

    turn, bodies = _agree(points, edges, np.vstack([_shared(names), seams]))
    faces[turn] = faces[turn, ::-1]
    volumes = _volumes(points[faces], bodies, points[edges[loose, 0]], bodies[loose // 3])
    real = np.abs(volumes) > 1e-9 * extent**3
    if not real.any():
        raise InputError("the mesh encloses no volume", source)
    if real.sum() > _MOST_BODIES:
        raise InputError(f"the mesh has more than {_MOST_BODIES:,} separate bodies", source)
    inward = np.where(real, volumes < 0, volumes.sum() < 0)[bodies]
    faces[inward] = faces[inward, ::-1]
    if turned := int((turn ^ inward).sum()):
        notices.append(f"{source}: turned {counted(turned, 'triangle')} to face outward.")

    parts = [Solid.of(points[faces[bodies == body]]) for body in np.flatnonzero(real)]
    for *_, point in overlaps(parts):
        cause = "two bodies of the mesh overlap. Unite them, or remove the inner one"
        raise InputError(cause, source, place_of(point))
    edges, names = _edges(faces)
    unmatched = np.bincount(names, np.sign(edges[:, 1] - edges[:, 0]))[names] != 0
    rim = points[edges[unmatched]]
    rim = np.delete(rim, _seams(rim, _SEAM * extent, opposed=True)[:, 0], axis=0).reshape(-1, 3)
    return Solid.of(points[faces], [Rim(source, rim)] if len(rim) else [])


def _welded(triangles: Array, extent: float) -> tuple[Array, Indices]:
    """Points, and faces by their numbers. Faces that are repeated or have collapsed are dropped."""
    corners = triangles.reshape(-1, 3)
    cells = np.rint((corners - corners.min(axis=0)) / (_WELD * extent or 1.0)).astype(np.int64)
    first, numbers = _distinct(cells)
    faces = numbers.reshape(-1, 3)
    faces = faces[(faces != np.roll(faces, 1, axis=1)).all(axis=1)]
    faces = np.take_along_axis(faces, (faces.argmin(axis=1)[:, None] + np.arange(3)) % 3, axis=1)
    return corners[first], faces[np.sort(_distinct(faces)[0])]


def _distinct(rows: Indices) -> tuple[Indices, Indices]:
    """One index for each distinct row, and which of those each row is."""
    order = np.lexsort(rows.T)
    new = np.ones(len(rows), bool)
    new[1:] = np.diff(rows[order], axis=0).any(axis=1)
    numbers = np.empty(len(rows), np.int64)
    numbers[order] = np.cumsum(new) - 1
    return order[new], numbers


def _edges(faces: Indices) -> tuple[Indices, Indices]:
    """Three edges a face, and a number that is the same for edges between the same two points."""
    edges = faces[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)
    return edges, _distinct(np.sort(edges, axis=1))[1]


def _shared(names: Indices) -> Indices:
    """The pairs of edges where exactly two faces meet."""
    twice = np.flatnonzero(np.bincount(names)[names] == 2)
    return twice[np.argsort(names[twice], kind="stable")].reshape(-1, 2)


def _seams(ends: Array, gap: float, opposed: bool = False) -> Indices:
    """Pairs of open edges, of which the first has its middle on the second and runs along it."""
    if not len(ends):
        return np.zeros((0, 2), np.int64)
    middles, along = ends.mean(axis=1), ends[:, 1] - ends[:, 0]
    lengths = np.linalg.norm(along, axis=1)
    near = KDTree(middles).query_ball_point(middles, lengths / 2 + gap)
    second = np.repeat(np.arange(len(ends)), [len(found) for found in near])
    first = np.concatenate(near).astype(np.int64)
    offset, unit = middles[first] - middles[second], along[second] / lengths[second, None]
    cosine = (along[first] * unit).sum(axis=1) / lengths[first]
    keep = (first != second) & ((-cosine if opposed else np.abs(cosine)) > 0.9)
    keep &= np.linalg.norm(np.cross(offset, unit), axis=1) < gap
    keep &= np.abs((offset * unit).sum(axis=1)) < lengths[second] * (0.5 + 1e-6)
    return np.column_stack([first[keep], second[keep]])


def _agree(points: Array, edges: Indices, pairs: Indices) -> tuple[Indices, Indices]:
    """Which faces to turn so that neighbours agree, and the body that each face belongs to.

    In a graph with each face twice, as given and turned, a body falls into two components.
    """
    count = len(edges) // 3
    along = points[edges[:, 1]] - points[edges[:, 0]]
    clash = (along[pairs[:, 0]] * along[pairs[:, 1]]).sum(axis=1) > 0
    one, other = (pairs // 3).T
    rows = np.concatenate([one, one + count])
    columns = np.concatenate([other + count * clash, other + count * ~clash])
    graph = coo_matrix((np.ones(len(rows)), (rows, columns)), shape=(2 * count, 2 * count))
    given, turned = connected_components(graph, directed=False)[1].reshape(2, count)
    bodies = np.unique(np.minimum(given, turned), return_inverse=True)[1]
    return given > turned, bodies


def _volumes(triangles: Array, bodies: Indices, rim: Array, rim_bodies: Indices) -> Array:
    """Signed, with each body's openings closed by a cone to their middle."""
    count = int(bodies.max()) + 1

    def mean(values: Array, groups: Indices) -> Array:
        sums = [np.bincount(groups, column, count) for column in values.T]
        return np.asarray(np.transpose(sums / np.maximum(np.bincount(groups, None, count), 1)))

    apex = mean(triangles.mean(axis=1), bodies)
    apex[rim_bodies] = mean(rim, rim_bodies)[rim_bodies]
    return np.asarray(np.bincount(bodies, np.linalg.det(triangles - apex[bodies, None])) / 6)
