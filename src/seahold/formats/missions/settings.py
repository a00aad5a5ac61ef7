"""A waypoint's name, speed, hold and acceptance radius, as CSV columns or as properties."""

from __future__ import annotations

from collections.abc import Iterable

from seahold.formats.columns import (
    Column,
    Heading,
    choose_heading,
    ignored_notice,
    match_heading,
    unit_notice,
)
from seahold.formats.mission import Waypoint
from seahold.formats.quantities import LENGTH, SPEED, TIME, could_be_thousands, parse_quantity
from seahold.formats.text import quoted

NAME = Column(
    "name",
    ("station name", "waypoint name", "site name", "station", "waypoint", "site", "label", "title",
     "point", "wp", "station id", "site id", "id"),
    required=False,
    text=True,
)  # fmt: skip
_HOLD = ("hold time", "dwell", "dwell time", "wait", "wait time", "loiter", "loiter time",
         "delay")  # fmt: skip
_ACCEPTANCE = ("acceptance radius", "accept radius", "arrival radius", "radius", "tolerance")
NUMBERS = (
    Column("speed_mps", ("planned speed", "leg speed", "velocity"), SPEED, required=False),
    Column("hold_s", _HOLD, TIME, required=False),
    Column("acceptance_m", _ACCEPTANCE, LENGTH, required=False),
)


class Properties:
    """Reads the properties of one file's features, and keeps what there is to say about them."""

    def __init__(self) -> None:
        self._headings: dict[str, Heading | None] = {}
        self._unitless: dict[str, str] = {}

    def template(self, pairs: Iterable[tuple[str, object]], place: str) -> Waypoint:
        """A waypoint with these settings and no position yet. Raises ValueError."""
        chosen: dict[str, tuple[Heading, object]] = {}
        for key, value in pairs:
            if value is None or (isinstance(value, str) and not value.strip()):
                continue
            if key not in self._headings:
                self._headings[key] = match_heading(key, (NAME, *NUMBERS))
            if heading := self._headings[key]:
                rival = chosen.get(heading.column.name)
                if rival and heading.column is NAME and rival[0].rank == heading.rank:
                    continue
                if not rival or choose_heading(rival[0], heading) is heading:
                    chosen[heading.column.name] = heading, value
        name = chosen.pop("name", (None, ""))[1]
        numbers = {key: self._number(*found) for key, found in chosen.items()}
        return Waypoint(
            0.0,
            0.0,
            name=f"{name:.15g}"
            if isinstance(name, float)
            else name
            if isinstance(name, str)
            else "",
            speed_mps=numbers.get("speed_mps"),
            hold_s=numbers.get("hold_s", 0.0),
            acceptance_m=numbers.get("acceptance_m"),
            place=place,
        )

    def notices(self) -> list[str]:
        notices = [unit_notice(key, symbol) for key, symbol in self._unitless.items()]
        if ignored := [key for key, heading in self._headings.items() if heading is None]:
            notices.append(ignored_notice("properties", ignored, (NAME, *NUMBERS)))
        return notices

    def _number(self, heading: Heading, value: object) -> float:
        units, factor = heading.column.units, heading.factor
        if not isinstance(value, (float, str)):
            raise ValueError(f"the property {quoted(heading.written)} must be a number")
        if not factor and str(value)[-1].isdigit():
            self._unitless[heading.written] = units.symbol
        if isinstance(value, float):
            return value * (factor or 1.0)
        try:
            decimal = "." if could_be_thousands(value) == "." else None
            return parse_quantity(value, units, factor, decimal)
        except ValueError as error:
            raise ValueError(f"the property {quoted(heading.written)}: {error}") from None
