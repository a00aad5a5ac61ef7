"""How the supervisor knows which nodes are alive."""

from __future__ import annotations

import threading
import time
from collections.abc import Iterable

from seahold.ros import cdr
from seahold.ros.conversions import Stamped
from seahold.ros.node import BaseNode
from seahold.stack.topics import HEARTBEAT

SILENCE_S = 0.6
"""A node that is not heard for this long is taken for dead."""

_PERIOD_S = 0.1
_HUNG_S = 5.0
_MOST_NODES = 100


class Heartbeat:
    """It beats in a thread of its own, so a node that is only busy for a moment is not missed."""

    def __init__(self, nodes: Iterable[BaseNode]) -> None:
        self._beats = [
            (node.publisher(HEARTBEAT), cdr.encode_text(node.ros.get_name()))
            for node in nodes
            if node.vital
        ]
        self._stopped = threading.Event()
        self._thread = threading.Thread(target=self._beat, daemon=True)
        self.turned()
        if self._beats:
            self._thread.start()

    def turned(self) -> None:
        """The node's own loop is running. Without this, the beat stops."""
        self._turned_at = time.monotonic()

    def stop(self) -> None:
        self._stopped.set()
        if self._thread.is_alive():
            self._thread.join()

    def _beat(self) -> None:
        while not self._stopped.wait(_PERIOD_S):
            if time.monotonic() - self._turned_at < _HUNG_S:
                for publish, name in self._beats:
                    publish(name)


class Watchlist:
    """Watches the `expected` nodes, and any other from its first heartbeat until a `disarm`."""

    def __init__(self, node: BaseNode, expected: Iterable[str]) -> None:
        self._node = node
        self._expected = set(expected)
        # This clock stands still while the supervisor does, which then is no other node's fault.
        self._listened, self._called_at = 0.0, time.monotonic()
        self._heard: dict[str, tuple[float, float]] = {}
        node.listen(HEARTBEAT, self._on_beat)

    def silent(self) -> list[str]:
        wall, now = time.monotonic(), self._node.now()
        self._listened += min(wall - self._called_at, 2 * _PERIOD_S)
        self._called_at = wall
        lost = {
            name
            for name, (listened, t) in self._heard.items()
            if self._listened - listened > SILENCE_S and abs(now - t) > SILENCE_S
        }
        # A simulation is armed from its start, when a first beat may still be on its way.
        if self._listened > _HUNG_S or not self._node.simulated:
            lost |= self._expected - self._heard.keys()
        return sorted(lost)

    def excuse(self) -> None:
        """Stop watching the silent nodes that the graph can do without."""
        for name in set(self.silent()) - self._expected:
            del self._heard[name]

    def _on_beat(self, beat: Stamped) -> None:
        if beat.content in self._heard or len(self._heard) < _MOST_NODES:
            self._heard[beat.content] = self._listened, self._node.now()
