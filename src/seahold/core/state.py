"""Where seahold keeps what must outlast a process."""

from __future__ import annotations

import os
from pathlib import Path


def state_folder() -> Path:
    """It may not exist yet."""
    home = os.environ.get("XDG_STATE_HOME") or os.path.expanduser("~/.local/state")  # noqa: PTH111
    return Path(home) / "seahold"
