"""The cheapest polyline between places in the free water.

Where the cost of a metre is the same everywhere, the cheapest path is a taut string, so the graph
of bitangents holds it exactly. In a current that varies, a lattice is added to the graph, and the
path found on it is then relaxed.
"""

from __future__ import annotations

import functools
import math

import numpy as np
import shapely
from numpy.typing import NDArray

from seahold.core.signals import Array
from seahold.geo.currents import Points
from seahold.geo.shore import coordinates, rings_of
from seahold.gnc.planning.costs import Costs
from seahold.gnc.planning.free_space import FreeSpace
from seahold.gnc.planning.search import search
from seahold.gnc.planning.visibility import Indices, Visibility

_LATTICE_NODES = 3_000
_REACH = 3.2  # In lattice steps. It gives 32 directions.
_SIDEWAYS = np.array([0.0, -1.0, -0.5, 0.5, 1.0])


class Roadmap:
    """The graph is built when a line is first found blocked, and then serves every query."""

    def __init__(self, waters: FreeSpace, costs: Costs) -> None:
        self.visibility = Visibility(rings_of(waters.free))
        self._waters, self._costs = waters, costs
        self._curved = costs.weather.grid is not None and not costs.by_length(math.inf)
        self._weights: dict[float, Array] = {}

    def direct(self, starts: Points, ends: Points, speed: float) -> Array:
        """The cost of each straight line, infinite where it is blocked."""
        starts, ends = np.broadcast_arrays(starts, ends)
        seen = self.visibility.sees(starts, ends)
        costs = np.full(len(starts), math.inf)
        costs[seen] = self._costs.of(starts[seen], ends[seen], speed)
        return costs

    def straight(self, starts: Points, ends: Points, speed: float) -> NDArray[np.bool_]:
        """Whether each straight line is the cheapest way, with no need of a search."""
        short = np.abs(ends - starts) <= (self._lattice[1] if self._curved else math.inf)
        return np.asarray(short & (self.direct(starts, ends, speed) < math.inf))

    def path(self, start: complex, end: complex, speed: float) -> Points | None:
        """With both ends. None if there is no way."""
        line = np.array([start, end])
        straight = self.direct(line[:1], line[1:], speed)[0]
        reached, previous = self._search(start, speed)
        last, closing = self._links(end, speed, leaving=False)
        totals = reached[last] + closing
        if not totals.min(initial=math.inf) < straight:
            return line if straight < math.inf else None
        nodes = [last[totals.argmin()]]
        while previous[nodes[-1]] >= 0:
            nodes.append(previous[nodes[-1]])
        line = np.concatenate([[start], self._nodes[nodes[::-1]], [end]])
        return self._relaxed(line, speed) if self._curved else line

    def matrix(self, places: Points, speed: float) -> Array:
        """The cost from each place, a row, to each other."""
        links = [self._links(place, speed, leaving=False) for place in places]
        costs = np.array([self.direct(place, places, speed) for place in places[:, None]])
        owner = np.repeat(np.arange(len(places)), [len(last) for last, _ in links])
        last, closing = (np.concatenate(part) for part in zip(*links, strict=True))
        for row, place in zip(costs, places, strict=True):
            np.minimum.at(row, owner, self._search(place, speed)[0][last] + closing)
        return costs

    def _search(self, start: complex, speed: float) -> tuple[Array, Indices]:
        sources, targets, offsets = self._edges
        key = 0.0 if self._costs.by_length(speed) else speed
        if key not in self._weights:
            if len(self._weights) >= 8:
                self._weights.clear()
            self._weights[key] = self._costs.of(self._nodes[sources], self._nodes[targets], speed)
        return search(
            offsets, targets, self._weights[key], *self._links(start, speed, leaving=True)
        )

    def _links(self, place: complex, speed: float, leaving: bool) -> tuple[Indices, Array]:
        """The nodes that a place joins the graph at, and the cost of each link."""
        corners = np.arange(len(self.visibility.corners))
        lattice, step = self._lattice
        near = np.flatnonzero(np.abs(lattice - place) <= _REACH * step)
        if len(lattice) and not len(near):
            near = np.arange(len(lattice))
        here = np.array([place])
        nodes = np.append(corners[self.visibility.touches(corners, here)], len(corners) + near)
        ends = (here, self._nodes[nodes])
        costs = self.direct(ends[not leaving], ends[leaving], speed)
        return nodes[costs < math.inf], costs[costs < math.inf]

    @functools.cached_property
    def _nodes(self) -> Points:
        return np.append(self.visibility.corners, self._lattice[0])

    @functools.cached_property
    def _lattice(self) -> tuple[Points, float]:
        """Its nodes and its step."""
        grid = self._costs.weather.grid
        if not self._curved or grid is None:
            return np.zeros(0, complex), 0.0
        low, high = grid.corner, grid.far_corner
        region = self._waters.free.intersection(
            shapely.box(low.real, low.imag, high.real, high.imag)
        )
        if not region.area:
            return np.zeros(0, complex), math.inf
        west, south, east, north = region.bounds
        step = math.sqrt(max(region.area, (east - west) * (north - south) / 100) / _LATTICE_NODES)
        x, y = np.meshgrid(
            *(np.arange(a + step / 2, b, step) for a, b in ((west, east), (south, north)))
        )
        shapely.prepare(region)
        return (x + 1j * y)[shapely.contains_xy(region, x, y)], step

    @functools.cached_property
    def _edges(self) -> tuple[Indices, Indices, Indices]:
        """Sources, targets, and where each node's edges begin."""
        one, other = self.visibility.bitangents()
        nodes, corners = self._nodes, len(self.visibility.corners)
        if len(nodes) > corners:
            reach = _REACH * self._lattice[1]
            tree = shapely.STRtree(np.asarray(shapely.points(coordinates(nodes[corners:]))))
            x, y = nodes.real, nodes.imag
            a, b = tree.query(shapely.box(x - reach, y - reach, x + reach, y + reach))
            near = np.abs(nodes[a] - nodes[b + corners]) <= reach
            a, b = a[near], b[near] + corners
            wanted, ashore = a < b, a < corners
            wanted[ashore] = self.visibility.touches(a[ashore], nodes[b[ashore]])
            wanted[wanted] = self.visibility.sees(nodes[a[wanted]], nodes[b[wanted]])
            one, other = np.append(one, a[wanted]), np.append(other, b[wanted])
        sources, targets = np.append(one, other), np.append(other, one)
        order = np.argsort(sources, kind="stable")
        offsets = np.searchsorted(sources[order], np.arange(len(nodes) + 1))
        return sources[order], targets[order], offsets

    def _relaxed(self, line: Points, speed: float) -> Points:
        """Move the vertices sideways by ever smaller steps, and drop those that save nothing."""
        for step in min(self._lattice[1], abs(line[-1] - line[0])) * 0.7 ** np.arange(12):
            across = 1j * np.exp(1j * np.angle(line[2:] - line[:-2]))
            options = line[:, None] + step * np.outer(np.pad(across, 1), _SIDEWAYS)
            count = len(_SIDEWAYS)
            starts, ends = np.repeat(options[:-1], count, axis=1), np.tile(options[1:], count)
            costs = self.direct(starts.ravel(), ends.ravel(), speed).reshape(-1, count, count)
            best, choices = np.zeros(count), []
            for leg in costs:
                choices.append((best[:, None] + leg).argmin(axis=0))
                best = (best[:, None] + leg).min(axis=0)
            chosen = [0]
            for choice in reversed(choices):
                chosen.append(choice[chosen[-1]])
            line = options[np.arange(len(line)), chosen[::-1]]
        while len(line) > 2:
            legs = self.direct(line[:-1], line[1:], speed)
            loss = self.direct(line[:-2], line[2:], speed) / (legs[:-1] + legs[1:] + 1e-12)
            if not loss.min() < 1.001:
                break
            line = np.delete(line, loss.argmin() + 1)
        return line
