"""Keeps count of the places done, and calls the sampler at each station."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Sequence
from typing import Any, NamedTuple, Protocol

from seahold.core.errors import InputError
from seahold.core.signals import Estimate, Event
from seahold.geo.geodesy import LocalFrame
from seahold.gnc.guidance.events import sample
from seahold.gnc.guidance.progress import Progress, ProgressFile
from seahold.gnc.guidance.task import Place


class Answer(NamedTuple):
    """Whether the sampler took its sample, and what it had to say."""

    taken: bool
    message: str = ""


class Sampler(Protocol):
    """A user's sampler. Neither method may block."""

    def start(self, station: dict[str, Any]) -> None:
        """Begin to take a sample. `station` is as `Itinerary.station` gives it."""

    def answer(self) -> Answer | None:
        """None until the sample that was last started is taken, or has failed."""


class Itinerary:
    """Progress is saved before it is told, so what has been told is never done again."""

    def __init__(
        self, places: Sequence[Place], frame: LocalFrame, timeout: float, file: ProgressFile | None
    ) -> None:
        self.events: list[Event] = []
        self.sampler: Sampler | None = None
        self.places = places
        self._frame, self._timeout, self._file = frame, timeout, file
        self._start_from(Progress())
        try:
            self._start_from(file.load() if file else Progress())
        except InputError as error:
            self.obstacle = f"the saved progress is damaged ({error}): restart the mission"

    def _start_from(self, progress: Progress) -> None:
        self.progress, self.obstacle = progress, ""
        self.complete = False
        self.waiting = False
        """True from the call of the sampler to its answer."""
        self._cursor, self._arrived = progress.done, -1
        self._in_doubt = progress.done if progress.asked else -1
        self._asked_t = self._farthest = 0.0
        self._saving_fails = False

    def restart(self) -> None:
        """Forget the progress. Raises OSError if its file cannot be removed."""
        if self._file:
            self._file.forget()
        self._start_from(Progress())

    def begin(self, t: float, here: complex) -> None:
        """The vessel has been armed."""
        if self.progress.home is None:
            self.progress.home = here
            self._save(t)

    def station(self) -> dict[str, Any] | None:
        """The next sampling station. With `retry`, the sampler may have taken it already."""
        progress = self.progress
        for index in range(progress.done, len(self.places)):
            if _is_station(place := self.places[index]):
                lat, lon = self._frame.to_geodetic(place.east, place.north)
                return {
                    "name": place.name,
                    "number": sum(map(_is_station, self.places[: index + 1])),
                    "lat": round(float(lat), 8),
                    "lon": round(float(lon), 8),
                    "hold_s": place.hold,
                    "retry": index == self._in_doubt,
                }
        return None

    def note(self, event: Event) -> None:
        """Take an event of guidance's, and pass it on unless it has been told before."""
        t, kind, index = event.t, event.kind, self._index_of(event)
        if kind == "completed":
            self._complete(event)
        elif index is None:
            self.events.append(event)
        elif kind == "sample":
            self._cursor = index + 1
            if index >= self.progress.done:
                self._done(index, event)
        elif _is_station(self.places[index]):
            self._cursor = index
            if index > self._arrived:
                self._arrived = index
                self.events.append(event)
            if self.sampler and index >= self.progress.done and not self.waiting:
                self._ask(t, index, self.sampler)
        else:
            self._cursor = index + 1
            self._done(index, event)

    def rewind(self) -> int:
        """Guidance is to plan afresh. Returns the index of the first place that it must visit."""
        self._cursor = self.progress.done
        return self._cursor

    def listen(self, estimate: Estimate) -> None:
        """Call this each step while `waiting`. An answer counts in any mode."""
        assert self.sampler is not None
        t, index = estimate.t, self.progress.done
        place, waited = self.places[index], t - self._asked_t
        off = math.hypot(place.east - estimate.east, place.north - estimate.north)
        self._farthest = max(self._farthest, off)
        answer = self.sampler.answer()
        if answer is None and abs(waited) < self._timeout:
            return
        answer = answer or Answer(False, f"the sampler did not answer within {self._timeout:g} s")
        self.waiting = False
        if answer.taken:
            held = dataclasses.replace(place, hold=round(waited, 2))
            event = sample(estimate, held, self._farthest, self._frame)
        else:
            message = f"No sample at {place.name}: {answer.message or 'the sampler failed'}."
            event = Event(t, "sample_failed", message, {"name": place.name})
        event.details["answer"] = answer.message
        self._done(index, event)

    def _index_of(self, event: Event) -> int | None:
        if event.kind == "sample" or event.kind.endswith(("_reached", "_missed")):
            for index in range(self._cursor, len(self.places)):
                place = self.places[index]
                kinds = "sample", f"{place.kind}_reached", f"{place.kind}_missed"
                if place.name == event.details["name"] and event.kind in kinds:
                    return index
        return None

    def _ask(self, t: float, index: int, sampler: Sampler) -> None:
        self.progress.done, self.progress.asked = index, True
        self._save(t)
        self.waiting, self._asked_t, self._farthest = True, t, 0.0
        sampler.start(self.station() or {})

    def _done(self, index: int, event: Event) -> None:
        self.progress.done, self.progress.asked = index + 1, False
        self._save(event.t)
        self.events.append(event)

    def _complete(self, event: Event) -> None:
        self.complete = True
        self._save(event.t)
        self.events.append(event)

    def _save(self, t: float) -> None:
        """A mission that is complete leaves nothing, so it can be sailed again another day."""
        if self._file is None:
            return
        try:
            self._file.forget() if self.complete else self._file.save(self.progress)
            self._saving_fails = False
        except OSError as error:
            if not self._saving_fails:
                message = f"Progress is not saved to {self._file.path}: {error.strerror}."
                self.events.append(Event(t, "progress_not_saved", message))
            self._saving_fails = True


def _is_station(place: Place) -> bool:
    return place.hold > 0 and place.kind == "waypoint"
