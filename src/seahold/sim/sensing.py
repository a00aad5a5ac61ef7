"""What the simulated plant puts on the bus, in one process and as a node alike."""

from __future__ import annotations

from seahold.core.signals import Battery, Motion
from seahold.core.timing import Every
from seahold.sim.plant.plant import Plant
from seahold.stack.bus import Bus
from seahold.stack.topics import BATTERY, EVENTS, GROUND_TRUTH, TOPIC_OF_READING


class Sensing:
    """Call `publish` after each step of the plant. Whoever wants the truth must listen already."""

    def __init__(self, plant: Plant, bus: Bus, has_battery: bool) -> None:
        self._plant, self._bus = plant, bus
        self._gauge = Every(BATTERY.period_s) if has_battery else None
        self._tells_truth = bus.is_heard(GROUND_TRUTH)

    def publish(self) -> None:
        plant, bus = self._plant, self._bus
        while plant.events:
            bus.publish(EVENTS, plant.events.pop(0))
        for reading in plant.readings:
            bus.publish(TOPIC_OF_READING[type(reading)], reading)
        if self._gauge and self._gauge.due(plant.t):
            current = plant.power / plant.voltage if plant.voltage else 0.0
            bus.publish(BATTERY, Battery(plant.t, plant.voltage, current, plant.charge))
        if self._tells_truth:
            bus.publish(GROUND_TRUTH, Motion(plant.t, *plant.motion))
