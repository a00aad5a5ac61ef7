"""Seeded random mooring systems, and MoorPy's answer to a MoorDyn file. Tests use them too."""

import contextlib
import io
import math
import tempfile
from pathlib import Path

import numpy as np

from seahold.formats.moorings.system import LineType, Point, Segment, System
from seahold.formats.moorings.writer import moordyn_text
from seahold.mooring.statics import Statics

KINDS = ("plain", "taut", "composite", "buoy", "clump", "bridle")
PIECES = 20_000


def _chain(d):
    return LineType("chain", 1.8 * d, 20e3 * d * d, 85e9 * d * d)


def _rope(name, d):
    if name == "wire":
        return LineType(name, 0.9 * d, 4800 * d * d, 80e9 * d * d)
    return LineType(name, 1.6 * d, 2700 * d * d, 17e9 * d * d)


def random_system(seed, kind=None, count=None):
    """A spread of 3 to 8 uneven lines in 50 to 1,000 m of water, and a load for it."""
    random = np.random.default_rng(seed)
    between = random.uniform
    kind = kind or KINDS[seed % len(KINDS)]
    count = count or int(random.integers(3, 9))
    depth, size, radius = math.exp(between(math.log(50), math.log(1000))), between(0.06, 0.14), 30
    chain, rope = _chain(size), _rope(random.choice(["wire", "polyester"]), size)
    weight = 0.87 * chain.mass * depth
    points, segments = [], []

    def add(kind, distance, angle, z, **more):
        points.append(
            Point(kind, (distance * math.cos(angle), distance * math.sin(angle), z), **more)
        )
        return len(points) - 1

    def join(kind, a, b, length):
        segments.append(Segment(len(segments) + 1, str(len(segments) + 1), kind, a, b, length))

    for line in range(count):
        angle, z = math.tau * (line + between(-0.2, 0.2)) / count, -between(3, 20)
        height = depth + z
        span = height * (between(1, 2) if kind == "taut" else between(2, 6))
        chord = math.hypot(span, height)
        slack = between(0.05, 0.6) * (span + height - chord)
        length = chord * between(0.985, 1.0) if kind == "taut" else chord + slack
        last = add("anchor", radius + span, angle, -depth)
        parts = [(_rope("polyester", size) if kind == "taut" else chain, 1.0)]
        if kind not in ("plain", "taut"):
            bottom, top = between(0.4, 0.7), between(0.05, 0.15)
            parts = [(chain, bottom), (rope, 1 - bottom - top), (chain, top)]
        done = 0.0
        for index, (material, share) in enumerate(parts[:-1]):
            done += share
            mass = between(0.05, 0.4) * weight if (kind, index) == ("clump", 1) else 0.0
            volume = between(0.02, 0.2) * weight / 1025 if (kind, index) == ("buoy", 0) else 0.0
            place = (radius + (1 - done) * span, angle, done * height - depth)
            joint = add("free", *place, mass=mass, volume=volume)
            join(material, last, joint, share * length)
            last = joint
        for turn in (-0.2, 0.2) if kind == "bridle" else (between(-0.3, 0.3),):
            join(
                parts[-1][0], last, add("fairlead", radius, angle + turn, z), parts[-1][1] * length
            )
    force, towards = between(0.2, 3) * weight * 9.81, between(0, math.tau)
    load = (force * math.cos(towards), force * math.sin(towards), force * between(-2, 2))
    return System(tuple(points), tuple(segments), depth), load


def moorpy_system(text, load):
    """A MoorDyn file's text in MoorPy, its fairleads on a body free in surge, sway and yaw."""
    import moorpy

    with tempfile.TemporaryDirectory() as folder, contextlib.redirect_stdout(io.StringIO()):
        path = Path(folder) / "system.dat"
        path.write_text(text)
        peer = moorpy.System(file=str(path))
    if not peer.bodyList:
        peer.addBody(0, np.zeros(6))
        for point in peer.pointList:
            if point.type == -1:
                point.type = 1
                peer.bodyList[0].attachPoint(point.number, point.r.copy())
    body = peer.bodyList[0]
    body.type, body.DOFs, body.nDOF = 0, [0, 1, 5], 3
    body.f6Ext = np.array([load[0], load[1], 0, 0, 0, load[2]], float)
    peer.initialize()
    return peer


def moorpy_solve(peer, **settings):
    """False if it gives up."""
    from moorpy.helpers import CatenaryError, SolveError

    try:
        with contextlib.redirect_stdout(io.StringIO()):
            peer.solveEquilibrium(**settings)
    except (CatenaryError, SolveError):
        return False
    return True


def moorpy_tensions(peer):
    return np.array([(line.TA, line.TB) for line in peer.lineList])


def moorpy_residual(peer):
    """The largest net force that is left on a free point or the vessel, in N."""
    forces = peer.mooringEq(peer.getPositions(), tol=1e-8)
    return float(np.abs(np.delete(forces, 2)).max())


def compare(system, load):
    """Solves in both, from the vessel at rest. Gives MoorPy's system, ours, and how they differ.

    The differences are the offset's in m, and the largest tension's as a share of that tension.
    """
    ours = Statics(system)
    peer = moorpy_system(moordyn_text(ours.at_rest()), load)
    ours.solve(load)
    converged = moorpy_solve(peer, tol=1e-4)
    return peer, ours, converged, differences(peer, ours)


def differences(peer, ours):
    tensions = ours.tensions()
    apart = np.abs(moorpy_tensions(peer) - tensions) / np.maximum(tensions, 1.0)
    return math.dist(peer.bodyList[0].r6[:2], ours.pose[:2]), float(apart.max())


def misclosure(ours, load):
    """Judges our answer without either solver, for lines under water on a smooth seabed.

    Each segment is summed in small pieces from the force on its end A. Gives by how many metres
    the worst one misses its end B or the seabed, and the largest net force left on any point.
    """
    system, at = ours.system, ours.points["at"]
    horizontal, upward = ours.end_forces()
    worst, net = 0.0, np.zeros((len(at), 3))
    for segment, (h, _), (v, v_b) in zip(system.segments, horizontal, upward, strict=True):
        a, b, w = at[segment.a], at[segment.b], system.wet_weight(segment.type)
        span, resting = math.dist(a[:2], b[:2]), segment.length + (v + v_b) / w
        s = (np.arange(PIECES) + 0.5) / PIECES * segment.length
        rising = np.minimum(v + w * s, 0.0) + np.maximum(v + w * (s - resting), 0.0)
        give = (1 / np.hypot(h + 1e-9, rising) + 1 / segment.type.stiffness) * s[0] * 2
        run, z = np.sum((h + 1e-9) * give), a[2] + np.cumsum(rising * give)
        clear = min(z.min(), a[2]) + system.depth
        misses = [span - run if h else max(span - run, 0), b[2] - z[-1], min(resting, 0)]
        worst = max(worst, *np.abs(misses), abs(clear) if resting > 1e-6 else -clear)
        along = h * (b - a)[:2] / span
        net[segment.a] += (*along, v)
        net[segment.b] += (*-along, v_b)
    left, vessel = [], np.array(load, float)
    for point, place, force in zip(system.points, at, net, strict=True):
        if point.kind == "fairlead":
            x, y = place[:2] - ours.pose[:2]
            vessel += (*force[:2], x * force[1] - y * force[0])
        elif point.kind == "free":
            force[2] += (point.volume * system.density - point.mass) * system.gravity
            left += [*force[:2], max(force[2], 0) if place[2] <= -system.depth else force[2]]
    return worst, float(np.abs([*left, *vessel[:2], vessel[2] / ours.arm]).max())
