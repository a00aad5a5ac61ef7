"""Runs the table's blocks in this process."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from seahold.core.commands import Reply
from seahold.core.errors import InputError, suggest
from seahold.core.signals import Measurement
from seahold.stack.block import Options, block_class, paced
from seahold.stack.bus import Bus
from seahold.stack.setup import Setup
from seahold.stack.topics import TOPIC_OF_READING


class Stack:
    """Give it readings with `observe`, call `step`, and take its commands from the bus."""

    def __init__(self, setup: Setup, bus: Bus, options: Options) -> None:
        if "supervisor" in setup.left_out:
            options = replace(options, supervised=False)
        self.bus = bus
        self.blocks = {name: block_class(name)(name, setup, bus, options) for name in setup.blocks}
        self._updates = [paced(block) for block in self.blocks.values()]
        for block in self.blocks.values():
            for topic in filter(setup.has, block.hears):
                bus.listen(topic, block.listener(topic))

    def warm_up(self) -> None:
        for block in self.blocks.values():
            block.warm_up()

    def start(self, t: float) -> None:
        for block in self.blocks.values():
            block.start(t)

    def observe(self, reading: Any) -> None:
        if not isinstance(reading, Measurement):
            self.bus.publish(TOPIC_OF_READING[type(reading)], reading)
        elif navigation := self.blocks.get("navigation"):
            navigation.law.observe(reading)  # It holds a function, so it has no topic.

    def step(self, t: float) -> None:
        for update in self._updates:
            update(t)

    def serve(self, service: str, t: float) -> Reply:
        offered = {name: block for block in self.blocks.values() for name in block.services}
        if service not in offered:
            raise InputError(f"there is no command '{service}'. {suggest(service, offered)}")
        return offered[service].serve(service, t)
