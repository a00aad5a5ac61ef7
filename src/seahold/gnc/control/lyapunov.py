"""The thesis's path-following law, on the course error φ and with the path's own turn fed forward.

With ε the distance to port of the path, κ its curvature and U the speed over ground:

    course rate = κ U cos φ / (1 − κ ε) − 2 ω φ − α U sinc(φ) ε,   α = (ω / U)²

With it V = (α ε² + φ²) / 2 falls as −2 ω φ², and both poles lie at −ω.
"""

from __future__ import annotations

import math

from seahold.core.jit import kernel


@kernel
def follow_path(
    omega: float,
    steerage: float,
    offset: float,
    path_yaw: float,
    curvature: float,
    asked: float,
    yaw: float,
    surge: float,
    sway: float,
    current_east: float,
    current_north: float,
) -> tuple[float, float]:
    """The surge and the turn rate to command. Below the `steerage` speed, a course means little."""
    surge = max(steerage, surge)
    speed = math.hypot(surge, sway)
    error = (yaw + math.atan2(sway, surge) - path_yaw + math.pi) % math.tau - math.pi
    cosine, sinc = math.cos(error), math.sin(error) / error if error else 1.0
    pull = min(max(omega * offset / speed, -2.0), 2.0)  # Far off, approach at a steady 50°.
    course_rate = curvature * speed * cosine / max(1.0 - curvature * offset, 0.3)
    course_rate -= omega * (2.0 * error + sinc * pull)

    # Turning swings only the velocity through the water. So in a current the course follows
    # the heading in the ratio of the two speeds, and not at all without way through the water.
    carried = current_east * math.cos(yaw) + current_north * math.sin(yaw)
    rate = course_rate * surge / max(surge - carried, 0.5 * surge)
    abeam = abs(sway)
    wanted = math.sqrt(asked**2 - abeam**2) if asked > abeam else 0.0
    wanted *= cosine  # Off course, speed only takes it further off.
    # Against a drift abeam, the course cannot be held at a crawl.
    least = 0.4 * asked if asked > 1.5 * abeam else 0.6 * abeam
    if carried > 0.0:
        least = max(least, carried + min(steerage, 2.0 * carried))
    return max(wanted, least), rate
