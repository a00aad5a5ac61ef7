"""The gyro's bias as the checks may take it: from before any lie that they could be looking at."""

from __future__ import annotations

from collections import deque

_DELAY = 60  # Entries of the logbook: the longest comparison of compass and gyro.
_LEAST_DOUBT = 0.15


class GyroBias:
    """The filter puts a slow error of the compass down to the gyro, so its word must age."""

    def __init__(self, spread: float) -> None:
        self.value = 0.0
        self.doubt = 1.0
        """Its standard deviation, as a share of the `spread` that the vessel file states."""
        self._most = 4 * spread
        self._told: deque[float] = deque()
        self._count = 0

    def learn(self, bias: float) -> None:
        self._told.append(bias)
        if len(self._told) > _DELAY:
            self.value = min(max(self._told.popleft(), -self._most), self._most)
            self._count += 1
            self.doubt = max(1 / (1 + self._count / 20), _LEAST_DOUBT)

    def unlearn(self) -> None:
        """What the filter has said of late is in doubt."""
        self._told.clear()
