"""A campaign file: a world, and grids and distributions over its keys."""

from __future__ import annotations

import json
import math
import random
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, JsonValue, model_validator

from seahold.core.errors import InputError, SeaholdError, suggest
from seahold.core.schema import Name, Section, invalid
from seahold.formats.bundled import bundled, locate
from seahold.formats.documents import Document, Keys
from seahold.formats.text import is_file
from seahold.stack.parts import with_whole_paths
from seahold.stack.request import Request
from seahold.stack.settings import FileName
from seahold.tools.campaigns.distributions import Distribution
from seahold.tools.campaigns.figures import FIGURES
from seahold.tools.campaigns.inputs import load_run

MAX_RUNS = 1_000_000
_TRIED = 20  # Runs that must all be unsound before the file itself is blamed.
_WORD = re.compile(r"(?!(?:true|false|null)$)[a-z/][\w./-]*", re.IGNORECASE | re.ASCII)

Settings = dict[str, JsonValue]


def _spread(axis: Any) -> Any:
    """The values of `{from: 0, to: 330, step: 30}`."""
    if not isinstance(axis, dict):
        return axis
    numbers = axis.get("from"), axis.get("to"), axis.get("step", 1)
    if set(axis) - {"from", "to", "step"} or not all(type(n) in (int, float) for n in numbers):
        raise invalid("give a list of values, or numbers as in {from: 0, to: 330, step: 30}")
    first, last, step = axis["from"], axis["to"], axis.get("step", 1)
    if not (max(map(abs, (first, last, step))) < 1e18 and step > 0 and first <= last):
        raise invalid("a range needs a positive step, and `to` no less than `from`")
    if (last - first) / step >= MAX_RUNS:
        raise invalid(f"this range has more than {MAX_RUNS:,} values")
    return [round(first + k * step, 10) for k in range(int((last - first) / step + 1e-9) + 1)]


Axis = Annotated[list[JsonValue], Field(min_length=1), BeforeValidator(_spread)]


class CampaignFile(Section):
    """A world, and the keys of it to set, to sweep and to draw at random."""

    format: Literal[1]
    name: Name
    description: str = ""
    world: FileName
    set: Settings = Field(default_factory=dict)
    cases: Annotated[list[Settings], Field(min_length=1)] = Field(
        default_factory=lambda: [Settings()]
    )
    grid: dict[str, Axis] = Field(default_factory=dict)
    random: dict[str, Distribution] = Field(default_factory=dict)
    samples: Annotated[int, Field(strict=True, ge=1, le=MAX_RUNS)] | None = None
    """Runs at each point of the grid. Each has its own draws, and its own seed."""
    seed: Annotated[int, Field(strict=True, ge=0, lt=2**62)] = 0
    rank_by: str | None = None

    @model_validator(mode="after")
    def _consistent(self) -> CampaignFile:
        if self.random and self.samples is None:
            raise invalid("this is required with `random`: how many draws to make", "samples")
        if self.rank_by is not None and self.rank_by not in FIGURES:
            raise invalid(f"unknown figure. {suggest(self.rank_by, FIGURES)}", "rank_by")
        if self.count > MAX_RUNS:
            raise invalid(f"this makes {self.count:,} runs, and at most {MAX_RUNS:,} are allowed")
        varied: list[str] = []
        for place in self.places():
            key = str(place[-1])
            if "=" in key or not all(key.strip().split(".")):
                raise invalid("expected a key of the world, such as environment.wind_mps", *place)
            hidden = [other for other in varied if f"{other}.".startswith(f"{key}.")]
            if hidden and place[0] in ("grid", "random"):
                raise invalid(f"this would undo {hidden[0]}, which is varied above", *place)
            varied += [key] * (place[0] != "set" and key not in varied)
        return self

    @property
    def count(self) -> int:
        return len(self.cases) * math.prod(map(len, self.grid.values())) * (self.samples or 1)

    def places(self) -> list[Keys]:
        """Where in the file each key of the world is named, in the order that they apply."""
        return [
            *(("set", key) for key in self.set),
            *(("cases", index, key) for index, case in enumerate(self.cases) for key in case),
            *(("grid", key) for key in self.grid),
            *(("random", key) for key in self.random),
        ]


class Campaign:
    """Runs are numbered from 1. Each one's settings follow from its number alone."""

    def __init__(self, name: str | Path, parts: Iterable[str] = ()) -> None:
        """`parts` are as `--part` takes them. A campaign file, being data, cannot name any."""
        self.parts = with_whole_paths(parts)
        self._document = document = Document(locate("campaign", name))
        self.file = document.validate(CampaignFile)
        self.notices = document.notices
        self._folder = document.path.parent.absolute()
        self._paths: dict[str, str] = {}
        try:
            json.dumps(document.data, allow_nan=False)
        except ValueError:
            raise InputError("a value is infinite or not a number", document.path) from None
        try:
            path = locate("world", self.file.world, self._folder)
        except InputError as error:
            raise document.error(error.cause, ("world",)) from None
        self.world = self.file.world if self.file.world in bundled("world") else str(path)
        self.count = self.file.count
        self.varied = list(dict.fromkeys(str(p[-1]) for p in self.file.places() if p[0] != "set"))

    def settings(self, number: int) -> Settings:
        file = self.file
        point, sample = divmod(number - 1, file.samples or 1)
        chosen = {}
        for key, values in reversed(file.grid.items()):
            point, index = divmod(point, len(values))
            chosen[key] = values[index]
        seed: Settings = {"seed": file.seed + sample} if file.samples else {}
        # A draw depends on the sample and the key alone, so every point meets the same weather.
        drawn = {
            key: source.draw(random.Random(f"{file.seed} {sample} {key}").random())
            for key, source in file.random.items()
        }
        return seed | file.set | file.cases[point] | dict(reversed(chosen.items())) | drawn

    def request(self, number: int) -> Request:
        settings = self._with_paths(self.settings(number))
        return Request(self.world, changes=changes(settings), parts=self.parts)

    def check(self) -> None:
        """Blame the file if no run can be loaded, as for a misspelt key. Else they are rows."""
        numbers = random.Random(0).sample(range(1, self.count + 1), min(_TRIED, self.count))
        errors = []
        for number in sorted(numbers):
            try:
                load_run(self.request(number))
                return
            except SeaholdError as error:
                errors.append(error)
        first = errors[0]
        for place in reversed(self.file.places()):
            if isinstance(first, InputError) and str(first.source).startswith(
                f"--set {place[-1]}="
            ):
                within = f"{first.place}: " if first.place not in (None, place[-1]) else ""
                raise self._document.error(within + first.cause, place)
        raise first

    def _with_paths(self, value: Any) -> Any:
        """A value that names a file beside the campaign becomes its path from anywhere."""
        if isinstance(value, dict):
            return {key: self._with_paths(item) for key, item in value.items()}
        if isinstance(value, list):
            return [self._with_paths(item) for item in value]
        if not isinstance(value, str) or not Path(value).suffix:
            return value
        if value not in self._paths:
            path = self._folder / value
            self._paths[value] = str(path) if is_file(path) else value
        return self._paths[value]


def changes(settings: Mapping[str, Any]) -> tuple[str, ...]:
    """As `--set` takes them."""
    return tuple(f"{key}={written(value)}" for key, value in settings.items())


def written(value: Any) -> str:
    """As one line of YAML."""
    plain = isinstance(value, str) and _WORD.fullmatch(value)
    return str(value) if plain else json.dumps(value, ensure_ascii=False)
