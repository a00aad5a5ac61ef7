"""A block that uses what it has not declared works in one process, and fails as a node."""

import pytest
from sailing import scenario

from seahold.sim.simulator import Simulator
from seahold.stack import table
from seahold.stack.block import block_class
from seahold.stack.topics import EVENTS


class Declared:
    """A bus that lets a block at its own topics alone."""

    def __init__(self, block):
        self.kind, self.bus, self.written = type(block), block.bus, set()
        self.is_heard = lambda _: True

    def read(self, topic):
        assert topic in (*self.kind.reads, *self.kind.writes), (self.kind, topic.name)
        return self.bus.read(topic)

    def publish(self, topic, signal):
        assert topic in (*self.kind.writes, EVENTS), (self.kind, topic.name)
        self.written.add(topic)
        self.bus.publish(topic, signal)


@pytest.mark.parametrize("world", ["lake-survey", "line-break"])
def test_blocks_keep_to_their_declarations(world):
    simulator = Simulator(scenario(world, "duration_s=30"))
    blocks = simulator.loop.stack.blocks.values()
    for block in blocks:
        block.bus = Declared(block)
        block.read = block.bus.read
    simulator.finish()
    for block in blocks:
        assert block.writes[-1] in block.bus.written


@pytest.mark.parametrize("dp", [False, True])
def test_what_a_block_waits_for_is_written_before_it(dp):
    written = set()
    for kind in map(block_class, table.blocks_for(dp)):
        waited = {*kind.awaits, *filter(None, [kind.follows])}
        assert waited <= written & set(kind.reads), kind
        assert not written & set(kind.writes)
        written |= set(kind.writes)
