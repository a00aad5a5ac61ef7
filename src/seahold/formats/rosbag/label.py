"""What a recording says of itself, in an MCAP metadata record.

This is a stored format: keys may be added, but none may change its meaning within a `format`.
"""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from pydantic import ValidationError

from seahold.core.errors import InputError
from seahold.vessel.description import Vessel

NAME = "seahold"
FORMAT = 1


@dataclass(frozen=True)
class Label:
    """The vessel, origin and clock of a recording, so that replay needs no other file."""

    title: str
    vessel_json: str
    """As the controllers knew it. Defaults are spelled out, as a later release may change them."""
    origin_lat: float
    origin_lon: float
    simulated: bool

    def to_metadata(self) -> dict[str, str]:
        return {
            "format": str(FORMAT),
            "title": self.title,
            "vessel": self.vessel_json,
            "origin_lat": repr(self.origin_lat),
            "origin_lon": repr(self.origin_lon),
            "clock": "simulated" if self.simulated else "wall",
        }

    @classmethod
    def from_metadata(cls, data: Mapping[str, str], path: Path) -> Label:
        try:
            if (version := int(data["format"])) > FORMAT:
                cause = f"recording format {version} needs a newer seahold; this one reads {FORMAT}"
                raise InputError(cause, path)
            lat, lon = float(data["origin_lat"]), float(data["origin_lon"])
            if not (abs(lat) <= 90 and abs(lon) <= 180):
                raise ValueError("the origin is not on earth")
            return cls(data["title"], data["vessel"], lat, lon, data["clock"] == "simulated")
        except (KeyError, ValueError) as error:
            raise InputError(f"it is damaged: {error}", path, f"metadata '{NAME}'") from None

    def vessel(self, path: Path) -> Vessel:
        try:
            return Vessel.model_validate(json.loads(self.vessel_json))
        except ValidationError as failure:
            problem = failure.errors()[0]
            keys = (*problem["loc"], *problem.get("ctx", {}).get("keys", ()))
            cause = f"{'.'.join(map(str, keys))}: {problem['msg'].rstrip('.')}"
        except (ValueError, RecursionError):
            cause = "it is not JSON"
        raise InputError(f"{cause}. Give the vessel's file with --vessel", path, "its vessel")
