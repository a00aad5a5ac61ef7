"""The base of every section of a vessel or world file."""

from __future__ import annotations

from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field, model_validator
from pydantic_core import PydanticCustomError

from seahold.core.errors import suggest

# Strict, so that `true` is not read as 1. Bounded, so that no product of them overflows.
Number = Annotated[float, Field(strict=True, ge=-1e15, le=1e15)]
Positive = Annotated[float, Field(strict=True, gt=0, le=1e15)]
NonNegative = Annotated[float, Field(strict=True, ge=0, le=1e15)]
Fraction = Annotated[float, Field(strict=True, gt=0, le=1)]
Degrees = Annotated[float, Field(strict=True, ge=-360, le=360)]
Offset = Annotated[float, Field(strict=True, ge=-50_000, le=50_000)]
Name = Annotated[str, Field(min_length=1, max_length=200, coerce_numbers_to_str=True)]
Triple = tuple[Number, Number, Number]


class Section(BaseModel):
    """Immutable, finite, and with no key that it does not know."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, data: Any) -> Any:
        if isinstance(data, dict):
            for key in data:
                if key not in cls.model_fields:
                    raise invalid(f"unknown key. {suggest(str(key), cls.model_fields)}", str(key))
        return data

    def require_one_of(self, *keys: str) -> None:
        if sum(getattr(self, key) is not None for key in keys) != 1:
            raise invalid(f"give exactly one of: {', '.join(keys)}")


def invalid(cause: str, *keys: str | int) -> PydanticCustomError:
    """An error to raise from a validator. `keys` lead from its section to the value at fault."""
    return PydanticCustomError("seahold", "{cause}", {"cause": cause, "keys": keys})
