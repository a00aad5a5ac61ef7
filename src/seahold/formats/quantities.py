"""Numbers and units as people type them.

The functions here raise ValueError with a cause; the caller knows the file and the place.
"""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass

from seahold.formats.text import quoted

KNOT_MPS = 1852 / 3600
NAUTICAL_MILE_M = 1852.0

_DASHES = dict.fromkeys(map(ord, "\u2010\u2011\u2012\u2013\u2212"), "-")
_QUANTITY = re.compile(
    r"(?P<sign>[-+]?)(?P<digits>[.,]?[0-9](?:[0-9.,'’ ]*[0-9.,])?)(?P<exponent>[eE][-+]?[0-9]+)?"
    r" ?(?P<unit>(?:[^\W\d]|[%°]).*)?"
)
_EITHER_WAY = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([.,'’ ])[0-9]{3}(?:\1[0-9]{3})*")
_LONGEST = 100


def words(text: str) -> list[str]:
    """The lower-case words of a name or a unit: 'holdTime (s)' gives hold, time and s."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", text))
    return re.findall(r"[^\W_]+|%", text.casefold())


@dataclass(frozen=True)
class Units:
    """The unit that values are returned in, and the factor to it from each accepted spelling."""

    symbol: str
    factors: Mapping[str, float]

    @classmethod
    def of(cls, symbol: str, spellings: Mapping[str, float]) -> Units:
        """Each key of `spellings` lists the spellings of one unit, parted by spaces."""
        groups = {symbol: 1.0, **spellings}.items()
        return cls(symbol, {"".join(words(s)): f for group, f in groups for s in group.split()})

    def factor(self, spelling: str) -> float | None:
        """Letter case and punctuation do not count. None for a unit of something else."""
        return self.factors.get("".join(words(spelling)))


NO_UNIT = Units("", {})
LENGTH = Units.of(
    "m",
    {
        "metre metres meter meters": 1,
        "mm": 1e-3,
        "cm": 0.01,
        "km": 1e3,
        "ft feet": 0.3048,
        "nm nmi": NAUTICAL_MILE_M,
    },
)
TIME = Units.of(
    "s",
    {
        "sec secs second seconds": 1,
        "ms": 1e-3,
        "min mins minute minutes": 60,
        "h hr hrs hour hours": 3600,
    },
)
SPEED = Units.of(
    "m/s",
    {
        "mps m/sec ms-1": 1,
        "kn kt kts knot knots": KNOT_MPS,
        "km/h kph kmph": 1 / 3.6,
        "cm/s": 0.01,
        "mph": 0.44704,
    },
)
FORCE = Units.of("N", {"newton newtons": 1, "kN": 1e3, "MN": 1e6, "kgf": 9.80665})
MOMENT = Units.of("N·m", {"kN·m": 1e3, "MN·m": 1e6})
ANGLE = Units.of("deg", {"° degree degrees": 1, "rad radian radians": math.degrees(1)})
SHARE = Units("", {"": 1.0, "%": 0.01, "percent": 0.01, "pct": 0.01})


def plain(text: str) -> str:
    """With ordinary digits, spaces and minus signs, and no space around it."""
    if not text.isascii():
        # NFKC would turn 10² into 102.
        text = "".join(c if c in "¹²³" else unicodedata.normalize("NFKC", c) for c in text)
    return text.translate(_DASHES).strip()


def shown_mark(text: str) -> str | None:
    """The decimal mark that a number proves its writer uses: '12,5' proves one, '1,250' none."""
    match = _QUANTITY.fullmatch(plain(text[:_LONGEST]))
    return _decimal_mark(match["digits"]) if match else None


def could_be_thousands(text: str) -> str | None:
    """The mark in a number such as '1,250', which reads in two ways. None for any other."""
    match = _QUANTITY.fullmatch(plain(text[:_LONGEST]))
    if match and not match["exponent"] and _EITHER_WAY.fullmatch(match["digits"]):
        return match["digits"][-4]
    return None


def parse_quantity(
    text: str, units: Units = NO_UNIT, factor: float | None = None, decimal: str | None = None
) -> float:
    """A finite number in `units.symbol`.

    `factor` is that of a unit stated elsewhere, as in a header; one beside the number must agree.
    `decimal` is the writer's decimal mark, where known. Without it '1.250' and '1,250' are refused.
    """
    match = _QUANTITY.fullmatch(plain(text)) if len(text) <= _LONGEST else None
    if not match:
        raise ValueError(f"{quoted(text)} is not a number")
    digits = match["digits"]
    mark = _decimal_mark(digits)
    if _EITHER_WAY.fullmatch(digits):
        mark = digits[-4] if match["exponent"] else decimal
        if mark is None:
            whole = digits[:-4] + digits[-3:]
            raise ValueError(
                f"{quoted(text)} is ambiguous. Write {whole} for thousands, "
                f"or {digits}0 for a fraction"
            )
    whole, _, fraction = digits.partition(mark or ".")
    if _GROUPED.fullmatch(whole):
        whole = re.sub(r"\D", "", whole)
    if not (whole + fraction).isdigit():
        raise ValueError(f"{quoted(text)} is not a number")
    if match["unit"]:
        own = units.factor(match["unit"])
        if own is None:
            expected = f" in {units.symbol} or a unit like it" if units.symbol else ""
            raise ValueError(f"{quoted(text)} is not a number{expected}")
        if factor not in (None, own):
            raise ValueError(f"{quoted(text)} is not in the unit that its heading states")
        factor = own
    value = float(f"{match['sign']}0{whole}.{fraction}{match['exponent'] or ''}") * (factor or 1.0)
    if not math.isfinite(value):
        raise ValueError(f"{quoted(text)} is too large")
    return value


def _decimal_mark(digits: str) -> str | None:
    marks = [letter for letter in digits if letter in ".,"]
    if not marks or _EITHER_WAY.fullmatch(digits):
        return None
    if marks.count(marks[-1]) == 1:
        return marks[-1]
    return ("," if marks[-1] == "." else ".") if _GROUPED.fullmatch(digits) else None
