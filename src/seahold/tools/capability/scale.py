"""The weather of DNV-ST-0111's DP numbers, and of any wind speed between them."""

from __future__ import annotations

import bisect
from dataclasses import dataclass

import numpy as np

WIND_MPS = (0.0, 1.5, 3.4, 5.4, 7.9, 10.7, 13.8, 17.1, 20.7, 24.4, 28.4, 32.6)
"""By DP number, as are the three below."""
WAVE_HEIGHT_M = (0.0, 0.1, 0.4, 0.8, 1.3, 2.1, 3.1, 4.2, 5.7, 7.4, 9.5, 12.1)
WAVE_PERIOD_S = (3.5, 3.5, 4.5, 5.5, 6.5, 7.5, 8.5, 9.0, 10.0, 10.5, 11.5, 12.0)
CURRENT_MPS = (0.0, 0.25, 0.5, *[0.75] * 9)

MOST_WIND_MPS = 70.0
"""Past the scale's end only the wind grows, and no limit is sought beyond this."""


def dp_number(wind_mps: float) -> int:
    """The highest number whose wind is no stronger."""
    return bisect.bisect_right(WIND_MPS, wind_mps) - 1


@dataclass(frozen=True)
class Scale:
    """Wind, waves and current come from one direction. What is None grows with the wind."""

    current_mps: float | None = None
    wave_height_m: float | None = None

    def environment(self, wind_mps: float, from_deg: float) -> dict[str, float]:
        """By the keys of a world's `environment`."""

        def at(column: tuple[float, ...], given: float | None = None) -> float:
            return (
                round(float(np.interp(wind_mps, WIND_MPS, column)), 6) if given is None else given
            )

        height = at(WAVE_HEIGHT_M, self.wave_height_m)
        return {
            "wind_mps": wind_mps,
            "wind_from_deg": from_deg,
            "current_mps": at(CURRENT_MPS, self.current_mps),
            "current_to_deg": (from_deg + 180) % 360,
            "wave_height_m": height,
            "wave_period_s": round(float(np.interp(height, WAVE_HEIGHT_M, WAVE_PERIOD_S)), 6),
        }
