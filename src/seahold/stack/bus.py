"""Carries signals among the blocks of one process."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, Protocol

from seahold.stack.topics import Signal, Topic


class Reader(Protocol):
    """Gives a topic's newest signal, or None."""

    def __call__(self, topic: Topic[Signal], /) -> Signal | None: ...


class Bus:
    """Keeps each topic's newest signal, and hands every signal to the topic's listeners."""

    def __init__(self) -> None:
        self._newest: dict[Topic[Any], Any] = {}
        self._listeners: dict[Topic[Any], list[Callable[[Any], None]]] = {}
        self.read: Reader = self._newest.get

    def publish(self, topic: Topic[Signal], signal: Signal) -> None:
        self._newest[topic] = signal
        if topic in self._listeners:
            for listener in self._listeners[topic]:
                listener(signal)

    def forget(self, topic: Topic[Any]) -> None:
        self._newest.pop(topic, None)

    def listen(self, topic: Topic[Signal], listener: Callable[[Signal], None]) -> None:
        self._listeners.setdefault(topic, []).append(listener)

    def is_heard(self, topic: Topic[Any]) -> bool:
        """A signal that only a listener would use need not be made if there is none."""
        return topic in self._listeners
