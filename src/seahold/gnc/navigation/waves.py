"""The filter's model of first-order wave motion: a damped oscillator for east, north and yaw."""

from __future__ import annotations

import math
from typing import Any

from seahold.core.jit import kernel
from seahold.core.signals import Array

DAMPING = 0.1
_MEMORY_S = 300.0  # Over which the waves' frequency is learnt.


@kernel
def oscillate(tuning: Any, x: Array, p: Array, first: int, dt: float) -> None:
    """Move on the three pairs of displacement and rate that start at `first`, exactly."""
    omega = tuning.wave_frequency
    ringing = omega * math.sqrt(1 - DAMPING**2)
    fade = math.exp(-DAMPING * omega * dt)
    cos, sin = fade * math.cos(ringing * dt), fade * math.sin(ringing * dt) / ringing
    a, b = cos + DAMPING * omega * sin, sin
    c, d = -(omega**2) * sin, cos - DAMPING * omega * sin
    for i in range(first, first + 6, 2):
        j = i + 1
        x[i], x[j] = a * x[i] + b * x[j], c * x[i] + d * x[j]
        for k in range(len(x)):
            p[i, k], p[j, k] = a * p[i, k] + b * p[j, k], c * p[i, k] + d * p[j, k]
        for k in range(len(x)):
            p[k, i], p[k, j] = a * p[k, i] + b * p[k, j], c * p[k, i] + d * p[k, j]
        # The noise that keeps the motion at its expected size.
        spread, rate = tuning.prior[i], tuning.prior[i] * omega**2
        p[i, i] += spread - a * a * spread - b * b * rate
        p[j, j] += rate - c * c * spread - d * d * rate
        p[i, j] -= a * c * spread + b * d * rate
        p[j, i] = p[i, j]

    # Rate over displacement, in the mean square, is the frequency that the vessel really feels.
    share = dt / (_MEMORY_S + dt)
    tuning.wave_square += share * (x[first] ** 2 + x[first + 2] ** 2 - tuning.wave_square)
    tuning.wave_rate_square += share * (
        x[first + 1] ** 2 + x[first + 3] ** 2 - tuning.wave_rate_square
    )
    calm, usual = 0.01 * tuning.prior[first], tuning.usual_frequency
    felt = (tuning.wave_rate_square + calm * usual**2) / (tuning.wave_square + calm)
    tuning.wave_frequency = min(max(math.sqrt(felt), usual / 2), usual * 2)
