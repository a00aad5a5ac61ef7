"""Finds the vessels, worlds and other files that come with seahold."""

from __future__ import annotations

import functools
from pathlib import Path

from seahold.core.errors import InputError, SeaholdError, suggest
from seahold.formats.text import is_file

_FOLDERS = {
    "vessel": "config/vessels",
    "world": "worlds",
    "settings file": "config/onboard",
    "mooring case": "config/mooring",
    "ballast case": "config/ballast",
    "campaign": "config/campaigns",
}


@functools.cache
def share_folder() -> Path:
    """The checkout, or `share/seahold` under the prefix that pip or colcon installed into."""
    package = Path(__file__).parents[1]
    for place in (package, package.resolve()):
        if place.parent.name == "src" and (place.parents[1] / "worlds").is_dir():
            return place.parents[1]
        for prefix in place.parents:
            if (prefix / "share/seahold/worlds").is_dir():
                return prefix / "share/seahold"
    raise SeaholdError(f"no share/seahold folder was found above {package}: install seahold again")


def bundled(kind: str) -> dict[str, Path]:
    """The bundled files of one of the kinds above, by name."""
    return {file.stem: file for file in sorted((share_folder() / _FOLDERS[kind]).glob("*.yaml"))}


def locate(kind: str, name: str | Path, folder: Path = Path()) -> Path:
    """The bundled file of that name, or else the file at that path from `folder`."""
    known = bundled(kind)
    if str(name) in known:
        return known[str(name)]
    path = folder / Path(name).expanduser()
    if path.suffix or len(Path(name).parts) > 1 or is_file(path):
        return path
    other = next((f": that is a {other}" for other in _FOLDERS if str(name) in bundled(other)), "")
    raise InputError(f"there is no {kind} named '{name}'{other}. {suggest(str(name), known)}")
