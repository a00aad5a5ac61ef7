"""Where on a chart a vessel can lie, and how far it is from home over water."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from seahold.geo.room import Room

if TYPE_CHECKING:
    from seahold.geo.shore import Shore

_AROUND = np.exp(2j * np.pi * np.arange(16) / 16)
_MOST_STEPS = 12
_SPACING_M = 10.0


class SafeWater:
    """Places are east + i north. With no `shore`, all is open water."""

    def __init__(self, shore: Shore | None, clearance: float) -> None:
        self._shore, self._clearance = shore, clearance
        self.room = Room(shore)
        self._turns: list[tuple[complex, float]] = []
        self._last = 0j

    def berth(self, wanted: complex, home: complex) -> complex:
        """`wanted`, moved away from the edge until it has the clearance, or as much as there is."""
        if not self.room.is_bounded:
            return wanted
        room, at_home = self.room.each(np.array([wanted, home])).tolist()
        enough = self._clearance
        if abs(wanted - home) < enough:  # Home may be a jetty.
            enough = min(enough, at_home)
        for _ in range(_MOST_STEPS):
            if room >= enough - 0.1:
                break
            # From inside, a step no longer than the room cannot cross land.
            step = min(max(room, 0.5), enough - room) if room > 0 else 0.5 - room
            trials = np.asarray(wanted + step * _AROUND, complex)
            rooms = self.room.each(trials)
            if rooms.max() < room + 0.1 * step:
                break
            wanted, room = complex(trials[rooms.argmax()]), float(rooms.max())
        return wanted

    def distance_home(self, here: complex, home: complex) -> float:
        """Along the vessel's own track pulled taut, which is never shorter than the best way."""
        if self._shore is None:
            return abs(here - home)
        turns = self._turns
        if not turns or turns[0][0] != home:
            turns[:], self._last = [(home, 0.0)], here
        if abs(here - self._last) > _SPACING_M:
            if (seen := self._first_in_sight(here)) is not None:
                del turns[seen + 1 :]
            else:
                turns.append((self._last, turns[-1][1] + abs(self._last - turns[-1][0])))
            self._last = here
        return turns[-1][1] + abs(here - turns[-1][0])

    def _first_in_sight(self, here: complex) -> int | None:
        from seahold.geo.shore import line_of

        assert self._shore is not None
        for index, (turn, _) in enumerate(self._turns):
            if self._shore.water.covers(line_of(np.array([turn, here]))):
                return index
        return None
