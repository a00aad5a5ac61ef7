"""Newton's method for the balance of a mooring's free points and its vessel, all at once.

A stiff segment that swings is stretched by every straight step, which makes a line search creep.
So the first steps may be rough: taken whole, with each segment's tension carried forward as an
unknown of its own. The last steps are always exact, and so is the test of the net forces.
"""

from __future__ import annotations

import math
from typing import Any

from seahold.core.jit import kernel
from seahold.core.signals import Array
from seahold.mooring.forces import assemble, eliminate, substitute

BALANCED, SPINS, DRIFTS, STALLED = 0, 1, 2, 3
TOLERANCE = 1e-10  # On each net force, as a share of the largest force.
ROUGH_TOLERANCE = 1e-3
ROUGH_STEPS = 20
MAX_STEPS = 1000
MAX_TURN = 0.3  # In one step, in radians.
FAR_M = 1e7


@kernel
def _advance(state: Any, share: float, depth: float) -> None:
    for i in range(len(state)):
        state[i].value = state[i].start + share * state[i].step
        if i % 3 == 2 and i < len(state) - 3:
            state[i].value = max(state[i].value, -depth)


@kernel
def _work(state: Any, load: Array, depth: float) -> float:
    """The net forces times the step: the rate at which the energy falls along it."""
    body, work = len(state) - 3, 0.0
    for i in range(body + 3):
        if i >= body:
            work += (state[i].force + load[i - body]) * state[i].step
        elif not (i % 3 == 2 and state[i].value <= -depth and state[i].step < 0):
            work += state[i].force * state[i].step
    return work


@kernel
def _residual(state: Any, load: Array, depth: float, free: bool) -> float:
    """Begin a step with the net forces, and give the largest that nothing holds."""
    body, largest = len(state) - 3, 0.0
    for i in range(body + 3):
        here = state[i]
        here.start = here.value
        if i < body:
            here.step = here.force
            here.held = i % 3 == 2 and here.value <= -depth and here.force <= 0
        else:
            here.step = here.force + load[i - body]
            here.held = not free
        if not here.held and not abs(here.step) <= largest:
            largest = abs(here.step) if math.isfinite(here.step) else math.inf
    return largest


@kernel
def balance(
    points: Any,
    lines: Any,
    state: Any,
    k: Array,
    depth: float,
    arm: float,
    load: Array,
    free: bool,
    rough: bool,
) -> tuple[int, int]:
    """Move the free points, and the vessel if it is `free`, until no net force is left.

    `load` is on the vessel's three coordinates. Gives the outcome and the number of steps.
    In balance, the last three rows and columns of `k` are the vessel's stiffness.
    """
    body = len(state) - 3
    first_yaw = state[body + 2].value
    size = state[body].stride + abs(state[body].value) + abs(state[body + 1].value)
    largest, stale = 0.0, True
    for count in range(MAX_STEPS):
        if stale:
            largest, stale = (
                assemble(points, lines, state, k, depth, arm, rough and count > 0),
                False,
            )
        residual = _residual(state, load, depth, free)
        if not math.isfinite(largest + residual):
            break
        scale = max(largest, abs(load[0]), abs(load[1]), abs(load[2]), 1e-6)
        if rough and (residual < ROUGH_TOLERANCE * scale or count >= ROUGH_STEPS):
            rough, stale = False, count > 0
            continue
        least, stiffest = 1e-12 * scale / size, 0.0
        for i in range(body + 3):
            stiffest = max(stiffest, k[i, i])
        # A stiff line turns the rounding of a position into a force.
        tolerance = TOLERANCE * scale + min(4e-15 * size * stiffest, 1e-5 * scale)
        if residual <= tolerance:
            eliminate(state, k, body, least)
            if not (free and _unstable(k, body, 1e-6 * scale / arm)):
                return BALANCED, count
            state[body + 2].value += 0.05 * arm
            stale = True
            continue

        # A spring that fades with the net force keeps the step finite where lines are slack.
        for i in range(body + 3):
            k[i, i] += (abs(state[i].step) + tolerance) / state[i].stride
        eliminate(state, k, body + 3, least)
        substitute(state, k)
        share = min(1.0, MAX_TURN * arm / abs(state[body + 2].step))
        downhill = _work(state, load, depth)
        for _ in range(40):
            _advance(state, share, depth)
            largest = assemble(points, lines, state, k, depth, arm, rough)
            work = _work(state, load, depth)
            if rough or work >= -0.5 * downhill:
                break
            share *= min(max(downhill / (downhill - work), 0.3), 0.9) if work < 0 else 0.3
        turned = abs(state[body + 2].value - first_yaw) / arm
        if rough and turned > 2 * MAX_TURN:
            break  # It may be on its way to another equilibrium than the nearest.
        if turned > 2 * math.pi:
            return SPINS, count
        if abs(state[body].value) + abs(state[body + 1].value) > FAR_M:
            return DRIFTS, count
    return STALLED, count


@kernel
def _unstable(k: Array, body: int, margin: float) -> bool:
    """Whether the vessel would swing away, as one does that is pushed against its bow turret."""
    x, y, yaw = body, body + 1, body + 2
    xx, yy = k[x, x] * (1 + 1e-9), k[y, y] * (1 + 1e-9)
    area = xx * yy - k[x, y] * k[y, x]
    eased = 0.0
    if area > 0:
        eased = k[yaw, x] * (yy * k[x, yaw] - k[x, y] * k[y, yaw]) / area
        eased += k[yaw, y] * (xx * k[y, yaw] - k[y, x] * k[x, yaw]) / area
    return bool(k[yaw, yaw] - eased < -margin)
