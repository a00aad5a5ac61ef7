"""What a table is asked for, and how a heading or a property's name is matched to it."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cached_property

from seahold.formats.quantities import NO_UNIT, Units, words
from seahold.formats.text import listed, quoted


@dataclass(frozen=True)
class Column:
    """A column that a reader wants, such as `Column("fx_n", ("surge",), FORCE)`."""

    name: str
    """The heading in a clean file. Where it ends in its unit, other units may stand there."""
    aliases: tuple[str, ...] = ()
    """Other headings, without a unit. Any of them may be followed by one of `units`."""
    units: Units = NO_UNIT
    required: bool = True
    text: bool = False
    """Its cells are not plain numbers: names, or coordinates."""

    @property
    def is_label(self) -> bool:
        return self.text and not self.units.symbol

    @property
    def unit_advice(self) -> str:
        return f"Use {self.units.symbol}" if self.units.symbol else "This value takes no unit"

    @cached_property
    def named_unit(self) -> str:
        """The unit that `name` ends in, if any."""
        last = self.name.partition("_")[2].rpartition("_")[2]
        return last if last and self.units.factor(last) == 1 else ""

    @cached_property
    def stems(self) -> list[str]:
        """The name, the name without its unit and the aliases, each as one lower-case word."""
        names = (self.name, self.name.removesuffix(f"_{self.named_unit}"), *self.aliases)
        return ["".join(words(name)) for name in names]


@dataclass(frozen=True)
class Heading:
    """A wanted column, as one file heads it."""

    column: Column
    written: str
    unit: str
    """Empty where the heading states none."""
    rank: int
    """0 for the column's own name, then by the order of its aliases."""

    @property
    def factor(self) -> float | None:
        """From the stated unit to the column's own. Raises ValueError for an unknown unit."""
        if not self.unit:
            return None
        factor = self.column.units.factor(self.unit)
        if factor is None and not self.column.is_label:
            advice = self.column.unit_advice
            raise ValueError(f"{quoted(self.written)} has a unit that is not known. {advice}")
        return factor


def match_heading(written: str, columns: Sequence[Column]) -> Heading | None:
    """The column that a heading means, in any letter case and with any punctuation.

    Whatever stands in brackets is taken for a unit, so that an unknown one is not overlooked.
    """
    if len(written) > 100:
        return None
    found = words(written)
    outside = words(re.split(r"[(\[]", written)[0])
    for cut in range(len(found), 0, -1):
        stem, rest = "".join(found[:cut]), found[cut:]
        unit = "".join(rest[1:] if rest[:1] == ["in"] and rest[1:] else rest)
        for column in columns:
            if stem not in column.stems:
                continue
            rank = column.stems.index(stem)
            if not unit:
                return Heading(column, written, column.named_unit if rank == 0 else "", rank)
            if cut == len(outside) or column.units.factor(unit) is not None:
                return Heading(column, written, unit, rank)
    return None


def choose_heading(one: Heading, other: Heading) -> Heading:
    """Of two headings for one column, the better name for a label. Raises ValueError for others."""
    if not one.column.is_label or one.rank == other.rank:
        both = f"{quoted(one.written)} and {quoted(other.written)}"
        raise ValueError(f"{both} both give {one.column.name}. Remove one")
    return min(one, other, key=lambda heading: heading.rank)


def unit_notice(written: str, symbol: str) -> str:
    return f"{quoted(written)} states no unit and was read in {symbol}."


def ignored_notice(kind: str, ignored: Sequence[str], columns: Sequence[Column]) -> str:
    """Headings that nearly name a column come first, so that a long list does not hide them."""
    stems = [stem for column in columns for stem in column.stems]
    near = [h for h in ignored[:500] if get_close_matches("".join(words(h[:100])), stems, n=1)]
    names = [quoted(heading) for heading in dict.fromkeys([*near, *ignored])]
    known = ", ".join(column.name for column in columns)
    return f"Ignored {kind}: {listed(names)}. Known ones: {known}."
