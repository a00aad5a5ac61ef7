"""How a vessel answers waves and current, and how it holds station."""

from __future__ import annotations

from seahold.core.schema import Section


class Seakeeping(Section):
    pass


class Positioning(Section):
    pass
