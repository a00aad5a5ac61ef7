"""Keeps count of the places done, and calls the sampler at each station."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Sequence
from typing import Any, NamedTuple, Protocol

from seahold.core.errors import InputError
from seahold.core.orders import Quality
from seahold.core.signals import Estimate, Event
from seahold.geo.geodesy import LocalFrame
from seahold.gnc.guidance.events import sample
from seahold.gnc.guidance.progress import Progress, ProgressFile
from seahold.gnc.guidance.task import Place

_BLIND_S = 2.0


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
        self._quality, self._accepted, self.doubt = Quality(), 0j, 0.0
        """The error that the estimate may have, over that of honest fixes."""
        self._frame, self._timeout, self._file = frame, timeout, file
        self._start_from(Progress())
        try:
            self._start_from(file.load() if file else Progress())
        except InputError as error:
            self.obstacle = f"the saved progress is damaged ({error}): restart the mission"

    def _start_from(self, progress: Progress) -> None:
        self.progress, self.obstacle = progress, ""
        self.ended = False
        self._jumps: dict[int, complex] = {}
        """For each sample that is sound unless a jump says otherwise: the jumps before it."""
        self.waiting = False
        """True from the call of the sampler to its answer."""
        self._cursor, self._arrived = progress.done, -1
        self._in_doubt = progress.done if progress.asked else -1
        self._asked_t = self._farthest = 0.0
        self._saving_fails = self._has_skipped = False

    @property
    def complete(self) -> bool:
        return self.ended and not self.progress.missed

    def review(self, t: float, quality: Quality, accepted: complex) -> None:
        """Take navigation's latest report, and the jumps of the fixes that a person has accepted.

        Nothing tells whether the fixes were right before a jump or after it. So a sample is in
        doubt while a jump stands, and for good if it was taken before one that was accepted.
        """
        changed = (quality.jump, accepted) != (self._quality.jump, self._accepted)
        self._quality, self._accepted = quality, accepted
        reckoned = quality.position_sigma if math.inf > quality.fix_age > _BLIND_S else 0.0
        self.doubt = max(reckoned, abs(quality.jump - accepted))
        for index, before in self._jumps.items() if changed else ():
            off = max(abs(before - accepted), abs(quality.jump - accepted))
            if (off > self.places[index].radius) != (index in self.progress.missed):
                self.progress.missed ^= {index}
                self._save(t)
                self._tell_doubt(t, index, f"the fixes have jumped by {off:.1f} m")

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
                    "number": self._number(index),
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
            self._has_skipped |= kind == "waypoint_skipped"
            self.events.append(event)
        elif kind == "sample":
            self._cursor = index + 1
            if index >= self.progress.done:
                self._done(index, event)
        elif kind.endswith("_missed") and index < self.progress.done:
            self._cursor = index + 1
        elif _is_station(self.places[index]) and kind.endswith("_reached"):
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
        self._pass_over(index)
        self.progress.done, self.progress.asked = index, True
        self._save(t)
        self.waiting, self._asked_t, self._farthest = True, t, 0.0
        sampler.start(self.station() or {})

    def _done(self, index: int, event: Event) -> None:
        doubt = self._judge(index, event) if event.kind == "sample" else ""
        self._pass_over(index)
        if doubt or event.kind.endswith(("_missed", "_failed")):
            self.progress.missed.add(index)
        self.progress.done, self.progress.asked = index + 1, False
        self._save(event.t)
        self.events.append(event)
        if doubt:
            self._tell_doubt(event.t, index, doubt)

    def _pass_over(self, index: int) -> None:
        """The places before `index` that are not done were skipped. Names may repeat, so count."""
        if self._has_skipped:
            self.progress.missed.update(range(self.progress.done, index))

    def _judge(self, index: int, event: Event) -> str:
        """Give a sample its number and uncertainty. Returns why it is in doubt, if it is."""
        radius, sigma = self.places[index].radius, self._quality.position_sigma
        event.details["number"] = self._number(index)
        event.details["uncertainty_m"] = (
            round(max(sigma, self.doubt), 2) if sigma < math.inf else None
        )
        if (farthest := event.details["distance_max_m"]) > radius:
            return f"the vessel was up to {farthest:.1f} m off, outside the {radius:g} m"
        if self.doubt > radius:
            return f"the position was uncertain by {self.doubt:.1f} m"
        self._jumps[index] = self._quality.jump
        return ""

    def _tell_doubt(self, t: float, index: int, why: str) -> None:
        name = self.places[index].name
        kind, message = "sample_doubtful", f"The sample at {name} is in doubt: {why}."
        if index not in self.progress.missed:
            kind, message = "sample_confirmed", f"The sample at {name} is no longer in doubt."
        self.events.append(Event(t, kind, message, {"name": name, "number": self._number(index)}))

    def _number(self, index: int) -> int:
        return sum(map(_is_station, self.places[: index + 1]))

    def _complete(self, event: Event) -> None:
        self._pass_over(len(self.places))
        self.ended = True
        self._save(event.t)
        if names := [self.places[index].name for index in sorted(self.progress.missed)]:
            listed = ", ".join(names[:10]) + f" and {len(names) - 10} more" * (len(names) > 10)
            message = f"The task has ended, but is not complete. Missed or in doubt: {listed}."
            event = Event(event.t, "incomplete", message, {"names": names})
        self.events.append(event)

    def _save(self, t: float) -> None:
        """A mission that has ended leaves nothing, so it can be sailed again another day."""
        if self._file is None:
            return
        try:
            self._file.forget() if self.ended else self._file.save(self.progress)
            self._saving_fails = False
        except OSError as error:
            if not self._saving_fails:
                message = f"Progress is not saved to {self._file.path}: {error.strerror}."
                self.events.append(Event(t, "progress_not_saved", message))
            self._saving_fails = True


def _is_station(place: Place) -> bool:
    return place.hold > 0 and place.kind == "waypoint"
