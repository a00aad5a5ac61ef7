"""The `keep_out` topic, as each node that listens to it understands it."""

from __future__ import annotations

from typing import Any

import numpy as np

from seahold.geo.areas import Area
from seahold.gnc.guidance.zones import with_zone
from seahold.ros.messages import MAP


def zones_after(zones: tuple[Area, ...], message: Any) -> tuple[Area, ...]:
    """Raises ValueError, with the cause, for a PolygonStamped that cannot be used."""
    if (frame := message.header.frame_id) not in ("", MAP):
        raise ValueError(f"it is in the frame '{frame}', not '{MAP}'")
    return with_zone(zones, np.array([complex(p.x, p.y) for p in message.polygon.points], complex))
