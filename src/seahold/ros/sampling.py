"""A user's sampler as a Trigger service, `sampler/take`, and the station that it is called at."""

from __future__ import annotations

import json
import time
from typing import Any

from std_srvs.srv import Trigger

from seahold.gnc.guidance.itinerary import Answer, Itinerary
from seahold.ros.node import BaseNode
from seahold.stack.topics import SAMPLER_STATION

SERVICE = "sampler/take"
_MOST_CHARACTERS = 500
_HEAD_START_S = 0.3  # For the station to reach the sampler before the call does.


class ServiceSampler:
    """Once seen it is expected at every station, so one that has died is not passed over."""

    def __init__(self, node: BaseNode, itinerary: Itinerary) -> None:
        self._itinerary = itinerary
        self._client = node.ros.create_client(Trigger, SERVICE)
        self._publish = node.sender(SAMPLER_STATION)
        self._announced, self._announced_at = "", 0.0
        self._call: Any = None
        if node.setup.settings.supervisor.sampler.required:
            itinerary.sampler = self

    def tend(self) -> str:
        """Look for the service, and announce the next station. Returns what is amiss."""
        itinerary = self._itinerary
        self._announce(itinerary.station() or {})
        if self._client.service_is_ready():
            itinerary.sampler = self
        elif itinerary.sampler:
            return f"no sampler offers the service {SERVICE}"
        return ""

    def start(self, station: dict[str, Any]) -> None:
        if self._call is not None and not self._call.done():
            self._client.remove_pending_request(self._call)  # Its answer is for another station.
        self._call = None
        self._announce(station)

    def answer(self) -> Answer | None:
        is_known = time.monotonic() > self._announced_at + _HEAD_START_S
        if self._call is None and is_known and self._client.service_is_ready():
            self._call = self._client.call_async(Trigger.Request())
        if self._call is None or not self._call.done():
            return None
        reply = self._call.result()
        return Answer(reply.success, reply.message[:_MOST_CHARACTERS])

    def _announce(self, station: dict[str, Any]) -> None:
        if (text := json.dumps(station)) != self._announced:
            self._announced, self._announced_at = text, time.monotonic()
            self._publish(station)
