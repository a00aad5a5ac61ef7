"""Short ways to run a world."""

from dataclasses import replace

import numpy as np

from seahold.sim.scenario import load_scenario
from seahold.sim.simulator import sail
from seahold.stack.request import Request


def scenario(world, *changes, **choices):
    return load_scenario(Request(world, changes=changes, **choices))


def sailed(world, *changes, **choices):
    return sail(scenario(world, *changes, **choices))


def with_setup(scenario, **changes):
    return replace(scenario, setup=replace(scenario.setup, **changes))


def law(loop, block):
    return loop.stack.blocks[block].law


def kinds(result):
    return [event["kind"] for event in result.summary["events"]]


def event(result, kind):
    return next(found for found in result.summary["events"] if found["kind"] == kind)


def between(result, start, end=np.inf):
    """The track's columns over a span of time."""
    rows = (result.track["t_s"] >= start) & (result.track["t_s"] <= end)
    return {name: column[rows] for name, column in result.track.items()}
