"""What a campaign may draw a value from. Each turns a share of 0 to 1 into a value."""

from __future__ import annotations

import math
from statistics import NormalDist
from typing import Annotated, Literal

from pydantic import Field, JsonValue, model_validator

from seahold.core.schema import Number, Positive, Section, invalid

_FIGURES = 6  # A drawn number is short enough to read in the command that repeats its run.
_LEAST_SHARE = 1e-12


class _Continuous(Section):
    """Cut off at `min` and `max`, with no pile of values at either."""

    min: Number | None = None
    max: Number | None = None

    def share_below(self, value: float) -> float:
        raise NotImplementedError

    def quantile(self, share: float) -> float:
        raise NotImplementedError

    @model_validator(mode="after")
    def _not_empty(self) -> _Continuous:
        if self.min is not None and self.max is not None and self.min >= self.max:
            raise invalid(f"this must be above min, which is {self.min:g}", "max")
        low, high = self._shares()
        if high - low < 1e3 * _LEAST_SHARE:
            raise invalid("min and max leave nothing of this distribution")
        return self

    def draw(self, share: float) -> JsonValue:
        low, high = self._shares()
        share = min(max(low + share * (high - low), _LEAST_SHARE), 1 - _LEAST_SHARE)
        value = float(f"{self.quantile(share):.{_FIGURES}g}")
        value = value if self.min is None else max(value, self.min)
        return value if self.max is None else min(value, self.max)

    def _shares(self) -> tuple[float, float]:
        return (
            0.0 if self.min is None else self.share_below(self.min),
            1.0 if self.max is None else self.share_below(self.max),
        )


class Uniform(_Continuous):
    """Every value between `min` and `max` is as likely as any other."""

    kind: Literal["uniform"]
    min: Number
    max: Number

    def share_below(self, value: float) -> float:
        return (value - self.min) / (self.max - self.min)

    def quantile(self, share: float) -> float:
        return self.min + share * (self.max - self.min)


class Normal(_Continuous):
    """A Gaussian of mean `mean` and standard deviation `sd`."""

    kind: Literal["normal"]
    mean: Number
    sd: Positive

    def share_below(self, value: float) -> float:
        return NormalDist(self.mean, self.sd).cdf(value)

    def quantile(self, share: float) -> float:
        return NormalDist(self.mean, self.sd).inv_cdf(share)


class Weibull(_Continuous):
    """The usual law of wind speed and wave height, by its `shape` and `scale`."""

    kind: Literal["weibull"]
    shape: Annotated[float, Field(strict=True, ge=0.1, le=20)]
    scale: Annotated[float, Field(strict=True, ge=1e-9, le=1e15)]

    def share_below(self, value: float) -> float:
        return -math.expm1(-math.pow(min(max(value, 0.0) / self.scale, 1e15), self.shape))

    def quantile(self, share: float) -> float:
        return self.scale * math.pow(-math.log1p(-share), 1 / self.shape)


class Choice(Section):
    """One of a list of values, each as likely as any other."""

    kind: Literal["choice"]
    values: Annotated[list[JsonValue], Field(min_length=1)]

    def draw(self, share: float) -> JsonValue:
        return self.values[int(share * len(self.values))]


Distribution = Annotated[Uniform | Normal | Weibull | Choice, Field(discriminator="kind")]
