"""What a block declares, and what a runner may ask of it."""

from __future__ import annotations

import importlib
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from enum import IntEnum
from pathlib import Path
from typing import Any, ClassVar, NamedTuple

from seahold.core.commands import Reply
from seahold.core.orders import Mode, Order
from seahold.core.signals import Event
from seahold.core.timing import Every
from seahold.stack.bus import Bus
from seahold.stack.setup import Setup
from seahold.stack.table import BLOCKS
from seahold.stack.topics import EVENTS, Topic

Topics = tuple[Topic[Any], ...]


class Level(IntEnum):
    """How well a block is, numbered as in ROS diagnostics."""

    OK = 0
    WARN = 1
    ERROR = 2


Health = tuple[Level, str, dict[str, Any]]
"""A level, a few words, and figures by name."""


class Gain(NamedTuple):
    """An attribute of a block's law that may be changed under way."""

    meaning: str
    least: float = 0.0


@dataclass(frozen=True)
class Options:
    """How a runner has its blocks run."""

    timeout_s: float
    """The age at which a command is stale."""
    armed: bool = False
    supervised: bool = True
    simulated: bool = False
    live: bool = False
    """The loop cannot pause, so all that it may need later is loaded at the start."""
    progress_folder: Path | None = None
    """Where the mission's progress is kept, unless the settings name a folder."""

    @property
    def without_orders(self) -> Order:
        """The order that holds while the supervisor gives none."""
        return Order(Mode.DISARMED if self.supervised else Mode.AUTO)


class Block(ABC):
    """One part of the loop. It takes signals from its bus and puts signals on it.

    In one process, each block is updated once a step in the order of the table. As a node, it is
    updated when the topic that it `follows` and those that it `awaits` have come for one instant,
    and by the clock if they stop coming. So `update` must allow for inputs that are not new.
    """

    reads: ClassVar[Topics] = ()
    """The topics whose newest signal it takes from the bus."""
    flows: ClassVar[Topics] = ()
    """Those of `FLOWS` whose fields it uses in the estimate. As a node it gets zero for others."""
    hears: ClassVar[Topics] = ()
    """The topics whose every signal it is given, by its `listener`."""
    writes: ClassVar[Topics] = ()
    """Besides `events`. In a step, the topic that the next block follows is written last."""
    follows: ClassVar[Topic[Any] | None] = None
    """None is the clock."""
    awaits: ClassVar[Topics] = ()
    period_s: ClassVar[float] = 0.0
    """0 is every step."""
    services: ClassVar[tuple[str, ...]] = ()
    gains: ClassVar[Mapping[str, Gain]] = {}

    law: Any = None
    """The object that does the block's work."""

    def __init__(self, name: str, setup: Setup, bus: Bus, options: Options) -> None:
        self.name, self.setup, self.bus, self.options = name, setup, bus, options
        self.read, self.timeout = bus.read, options.timeout_s
        self.build()

    @abstractmethod
    def build(self) -> None:
        """Make the law, from `setup` and `options`."""

    @abstractmethod
    def update(self, t: float) -> None: ...

    @abstractmethod
    def reset(self) -> None:
        """The clock went back: forget the past."""

    def start(self, t: float) -> None:  # noqa: B027
        """Publish what is known before the first step."""

    def warm_up(self) -> None:  # noqa: B027
        """Compile or load the kernels, so that none does under way."""

    def listener(self, topic: Topic[Any]) -> Callable[[Any], None]:
        """What to pass each signal of one of the topics that it `hears`."""
        raise NotImplementedError

    def serve(self, service: str, t: float) -> Reply:
        raise NotImplementedError

    def health(self, t: float) -> Health:
        return Level.OK, "running", {}

    def announce(self, events: list[Event]) -> None:
        """Publish `events`, and empty the list."""
        for event in events:
            self.bus.publish(EVENTS, event)
        events.clear()


def paced(block: Block) -> Callable[[float], None]:
    """What a runner calls at each step: the block's `update`, as often as its period asks."""
    if not block.period_s:
        return block.update
    every = Every(block.period_s)
    return lambda t: block.update(t) if every.due(t) else None


def block_class(name: str) -> type[Block]:
    """It is imported only now, so that a node loads no other node's libraries."""
    module, _, attribute = BLOCKS[name].source.partition(".")
    found: type[Block] = getattr(
        importlib.import_module(f"seahold.stack.blocks.{module}"), attribute
    )
    return found
